"""A soil's own test: the line fitted to it, and its virgin points beside the predicted lines."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._correlations import scores
from claycalc._errors import InputError
from claycalc._excel.expression import Call, Expr, Ref, Span, is_number, join, where
from claycalc._forms.filled import Filled, Record
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS
from claycalc._jobs.curves import common
from claycalc._jobs.curves.common import E_FORMAT, STRESS_FORMAT
from claycalc._jobs.job import Listing
from claycalc._messages import Measure, Message, joined
from claycalc._oedometer.records import Increment, OedometerTest
from claycalc._oedometer.results import Undetermined, found
from claycalc._oedometer.virgin import STRAY, VirginLoading, virgin_loading
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, equal_chart, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Content, Page

WIDTHS = (17, *(8,) * 10)
NOT_VALID = "not valid"
_CHART_HEIGHT = 360  # pixels


class Test(NamedTuple):
    """One soil's rows of the sheet Measured, and what they show."""

    points: list[Record]
    virgin: VirginLoading


class Points(NamedTuple):
    """Stresses, and the void ratio at each; that is text where the point does not count."""

    stresses: Sequence[Ref]
    void_ratios: Sequence[Ref]


class Fit(NamedTuple):
    """The cells of one soil's measured points and of their statistics."""

    name: Ref
    test: Test
    stresses: list[Ref]
    void_ratios: list[Ref]
    predicted: list[Ref]
    counted: list[Ref]
    r_squared: Ref
    mean_error: Ref

    @property
    def stress_values(self) -> list[float]:
        """In kPa."""
        return [point["stress"].number for point in self.test.points]

    @property
    def line(self) -> tuple[Sequence[float | str], Sequence[float | str]]:
        """The stresses and void ratios at the corners of the fitted line."""
        fitted = found(self.test.virgin.line)
        return (fitted.line.x, fitted.line.y) if fitted else ([NO_ANSWER], [NO_ANSWER])

    def series(self, tint: str) -> Series:
        """The points that count."""
        name = join(self.name, ", measured")
        return Series(name, self.stresses, self.counted, measured_look(tint))


class Rival(NamedTuple):
    """A method to be judged against a test."""

    label: str
    predict: Callable[[Ref], Expr]
    remarks: Sequence[Content]


def virgin_tests(filled: Filled) -> dict[int, Test]:
    """By the soil's place in the table."""
    tests = {}
    for index, points in sorted(common.points_by_soil(filled, "measured").items()):
        rows = tuple(Increment(each["stress"].number, each["void_ratio"].number) for each in points)
        start = filled.tables["soils"][index]["virgin_from"].number_if_given
        try:
            tests[index] = Test(points, virgin_loading(OedometerTest("", rows), start))
        except InputError as error:
            raise points[0]["name"].error(Message("has a faulty test. {}", error)) from None
    return tests


def doubt_about(virgin: VirginLoading) -> str:
    """Why there is no fitted line, or why it needs care; else ""."""
    if isinstance(virgin.line, Undetermined):
        return Message("No line is fitted: {}.", virgin.line.reason)
    if virgin.may_not_have_yielded:
        return "The test may not have reached its virgin line, so take Cc1 as a lower bound."
    return ""


def strays_of(test: Test) -> str:
    """A warning of the virgin points that are taken for slips, or ""."""
    reasons = zip(test.points, test.virgin.left_out, strict=True)
    stresses = tuple(point["stress"].number for point, reason in reasons if reason == STRAY)
    words = "The void ratio at {} does not fit those beside it, and is left out. Check it."
    return Message(words, Measure(stresses, "kPa", link=" and ")) if stresses else ""


def write_fitted_lines(page: Page, tests: Mapping[Ref, Test]) -> Listing:
    """A row for each test, under its soil's name."""
    page.heading("Lines fitted to the virgin loading")
    page.note(
        "A further slope is used only where three points lie on each, and it is plainly flatter. "
        "The error is the root mean square in e.",
        leads=True,
    )
    parameters = [replace(each, name=f"fitted {each.name}") for each in common.NCL_COLUMNS]
    columns = [Column("Soil"), Column("From", "kPa", "#,##0"), *parameters]
    table = page.table([*columns, Column("Fit", span=page.columns - len(columns))])
    rows = []
    for name, test in tests.items():
        virgin = test.virgin
        line, count = found(virgin.line), virgin.left_out.count("")
        words = doubts = [each for each in (doubt_about(virgin), strays_of(test)) if each]
        if line:
            error = f", error {line.rmse:.3f}" if count > 2 else " only"
            words = [f"{count} points{error}.", *doubts]
        values = (
            (line.supported if line else {}).get(key, NO_ANSWER) for key in AL_BADRAN_PARAMETERS
        )
        row = table.row(name, virgin.start, *values)
        row.add(joined(" ", words), styles.FLAG if doubts else None)
        rows.append(row.cells)
    return Listing("Fitted lines", [str(each.heading) for each in table.columns], rows)


def write_fit(
    page: Page,
    name: Ref,
    test: Test,
    predict: Callable[[Ref], Expr],
    remark: Callable[[Ref], Expr],
) -> Fit:
    """One soil's table. A point that is not virgin, or is `NOT_VALID`, is shown but not counted."""
    page.heading(join("Measured and predicted: ", name))
    titles = ("Measured e", "Predicted e", "e, if counted")
    table = page.table(
        [
            Column("σ′", "kPa", STRESS_FORMAT),
            *(Column(title, "", E_FORMAT, span=2) for title in titles),
            *(Column(title, "", E_FORMAT) for title in ("Error", "Absolute error")),
            Column("Flag", style=styles.FLAG, span=2),
        ]
    )
    for point, reason in zip(test.points, test.virgin.left_out, strict=True):
        row = table.row(point["stress"].live(), point["void_ratio"].live())
        stress, measured = row.cells
        predicted = row.add(positive(predict(stress)))
        counted, error, absolute = row.take(3)
        flag = row.add(reason or Call("IFERROR", remark(stress), ""))
        left_out = flag == (reason or NOT_VALID)
        counted.put(where(left_out, "", measured))
        difference = error.put(where(left_out, "", or_dash(predicted - measured)))
        absolute.put(where(left_out, "", or_dash(abs(difference))))

    page.gap()
    virgin = test.virgin.left_out.count("")
    count = page.labelled("Points counted", None, "0", label_span=2).put(
        virgin - Call("COUNTIF", table.column(6), NOT_VALID)
    )
    complete = Call("COUNT", table.column(4)) == count
    explained = scores.r_squared(table.column(4), table.column(3))
    r_squared = page.labelled(
        "R²",
        "1 − Σ error² / Σ (e − mean e)². It is negative where the mean would predict better.",
        E_FORMAT,
        styles.TOTAL,
        label_span=2,
    )
    mean_error = page.labelled(
        "MAE", "Mean absolute error in e.", E_FORMAT, styles.TOTAL, label_span=2
    )
    key = str(name.value)
    return Fit(
        name,
        test,
        table.cells(0),
        table.cells(1),
        table.cells(2),
        table.cells(3),
        r_squared._replace(name=(key, "r2")).put(where(complete, or_dash(explained), NO_ANSWER)),
        mean_error._replace(name=(key, "mae")).put(
            where(complete, or_dash(scores.mean(table.column(5))), NO_ANSWER)
        ),
    )


def stacked(working: Page, contents: Iterable[Content]) -> Span:
    """New cells down the first column of a hidden page."""
    return Span([working.put(working.new_row(), 0, each, styles.PLAIN) for each in contents])


def write_ranking(
    page: Page,
    working: Page,
    columns: Sequence[Column],
    rivals: Sequence[Rival],
    name: Ref,
    points: Points | None,
) -> list[Listing]:
    """A table of each rival's label, mean error and remarks, which keeps the best at the top.

    `working` is a hidden page. With no points there are no errors, and the order is that given.
    """
    if points is None:
        label, error, *others = columns
        table = page.table([replace(label, span=label.span + error.span), *others])
        for rival in rivals:
            table.row(rival.label, *rival.remarks)
        return []

    column = functools.partial(stacked, working)
    count, means = Call("COUNT", Span(points.void_ratios)), []
    for rival in rivals:
        pairs = zip(*points, strict=True)
        errors = column([or_dash(abs(rival.predict(at) - e * 1)) for at, e in pairs])
        means.append(where(Call("COUNT", errors) == count, or_dash(scores.mean(errors)), NO_ANSWER))
    mean = column(means)
    # The rival's place parts equal errors, and puts those with no error last in their own order.
    keys = column([where(is_number(e), e, 1e3) + at * 1e-9 for at, e in enumerate(mean.cells)])
    order = column(
        [Call("MATCH", Call("SMALL", keys, at + 1), keys, 0) for at in range(len(means))]
    )
    table = page.table(columns)
    for place in order.cells:
        texts = zip(*((each.label, *each.remarks) for each in rivals), strict=True)
        label_now, *remarks = (Call("CHOOSE", place, *each) for each in texts)
        row = table.row(label_now, Call("INDEX", mean, place))
        for remark in remarks:
            row.add(remark)
    rows = [
        row for row in zip(table.cells(0), table.cells(1), strict=True) if row[1].value != NO_ANSWER
    ]
    return [Listing(f"Methods against {name.value}", ("Method", "MAE"), rows)] if rows else []


def add_charts(book: Book, page: Page, fits: Sequence[Fit], beside: Chart | None) -> None:
    """Measured against predicted void ratio on equal axes, with another chart beside it."""
    cells = (cell for each in fits for cell in (*each.void_ratios, *each.predicted))
    values = [cell.value for cell in cells if isinstance(cell.value, float)]
    series = [
        Series(each.name, each.predicted, each.counted, measured_look(colour(place)))
        for place, each in enumerate(fits)
    ]
    frame = sum(page.sheet.widths) * (2 if beside else 5) // 5, _CHART_HEIGHT
    titles = "Measured against predicted", "Predicted e", "Measured e"
    charts = [equal_chart(*titles, values, series, frame), *([beside] if beside else [])]
    book.charts(page, *charts, height=_CHART_HEIGHT, shares=(2, 3)[: len(charts)])


def chai_chart(fits: Sequence[Fit]) -> Chart | None:
    """The tests that Chai's law suits, on the axes that make it straight."""
    series = []
    for place, each in enumerate(fits):
        if law := found(each.test.virgin.chai):
            tint, ends = colour(place), np.array([law.line.x, law.line.y])[:, [0, -1]]
            logs = [or_dash(law.straightened(e * 1)) for e in each.counted]
            straight = ends[0].tolist(), law.straightened(ends[1]).tolist()
            name = join(each.name, f": ec = {law.void_ratio_shift:.2f}, λ1 = {law.log_slope:.3f}")
            series += [
                Series(name, each.stresses, logs, measured_look(tint)),
                Series("Fitted", *straight, Look(tint, in_legend=False)),
            ]
    axis = log_axis("σ′ (kPa)", (stress for each in fits for stress in each.stress_values))
    return Chart("Chai's plot", axis, Axis("ln(e + ec)"), series) if series else None


def measured_look(tint: str, *, hollow: bool = False) -> Look:
    """Measured points are squares in their soil's colour."""
    return Look(tint, line="none", marker="square", marker_size=5, hollow=hollow)


def fit_listings(curve: str, fits: Sequence[Fit]) -> list[Listing]:
    """The statistics for the terminal, if there are any."""
    rows = [(fit.name, fit.r_squared, fit.mean_error) for fit in fits]
    title = f"Measured points against the {curve}"
    return [Listing(title, ("Soil", "R²", "MAE"), rows)] if rows else []
