"""The site calibration, with a cell for each of its steps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from claycalc._catalogue.native import equation_text
from claycalc._correlations import calibration, scores
from claycalc._correlations.calibration import FEWEST_SAMPLES, Fit
from claycalc._correlations.methods import OUR_ESTIMATE, method_title
from claycalc._excel.expression import Call, Expr, Ref, Span, is_number, where
from claycalc._jobs.correlations.methods import MethodCells, shown_methods
from claycalc._jobs.correlations.properties import EstimateCells, SampleCells
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

_SAMPLES_ACROSS = 8
WIDTHS = (44, *[10] * _SAMPLES_ACROSS)
_RANKS_SHOWN = 10
_FIT_COLUMNS = (
    Column("Samples", "", "0"),
    Column("Bias", "", "0.000"),
    Column("Error as published", "", "0.000"),
    Column("Leave-one-out error", "", "0.000"),
)


class Predictions(NamedTuple):
    """A sample, and what our estimate and the published methods make of its Cc."""

    sample: SampleCells
    estimate: EstimateCells
    published: MethodCells

    @property
    def values(self) -> list[Ref]:
        """Our estimate, and then each published method."""
        return [self.estimate.median, *self.published.values]


class Best(NamedTuple):
    """The winning method. `place` counts from 1 in the order of `Predictions.values`."""

    place: Ref
    method: Ref
    bias: Ref
    choice_error: Ref


def write_calibration(
    book: Book, page: Page, ratios_page: Page, results: Sequence[Predictions]
) -> tuple[Best, Listing]:
    """The ranking on `page`, and its working on `ratios_page`."""
    measurements = [each for each in results if each.sample.record["cc"].given]
    published = shown_methods("cc", results[0].sample)
    names = list(map(method_title, [OUR_ESTIMATE, *(each.name for each in published)]))
    logs = _write_log_ratios(ratios_page, names, measurements)
    fits = _write_fits(ratios_page, names, logs)
    working = book.hidden_page("ranking", [12] * (2 + len(measurements)))
    keys = _write_keys(working, fits)
    columns = [Span(each) for each in zip(*fits, strict=True)]

    page.heading("Best method for this site")
    page.note(
        "Multiply a method by its bias to correct it. Errors are root mean squares of "
        "ln(measured/predicted): 0.1 is about 10 %. Among so many methods one wins partly by luck, "
        "so the error to expect is found by leaving each sample out of the choice of method as "
        "well as out of the bias. The calibration holds only for soils like those measured.",
        leads=True,
    )
    text = replace(styles.ANSWER, align="left")
    method = page.labelled("Method", style=text, span=6, name="best_method")
    equation = page.labelled("Equation", style=styles.TEXT, span=6)
    bias = page.labelled("Bias", None, "0.000", styles.ANSWER, name="bias")
    left_out = page.labelled(
        "Leave-one-out error", "Each sample is left out in turn when the bias is found.", "0.000"
    )
    choice = page.labelled(
        "Error to expect", "It is also left out when the method is chosen.", "0.000", name="error"
    )

    page.heading("Ranking")
    page.note("Only methods that have a value for every measured sample are ranked.", leads=True)
    table = page.table([Column("Method"), *_FIT_COLUMNS])
    ranking = []
    for rank in range(1, _RANKS_SHOWN + 1):
        place = working.labelled(f"Place of the method ranked {rank}").put(
            or_dash(Call("MATCH", Call("SMALL", keys, rank), keys, 0))
        )
        row = table.row(*(or_dash(Call("INDEX", column, place)) for column in columns))
        ranking.append((place, Fit(*row.cells)))
    place, first = ranking[0]
    error = _choice_error(working, keys, fits, logs)
    equations = working.table([Column("Equation")])
    for words in ("It is worked out on the sheet Properties.", *map(equation_text, published)):
        equations.row(words)
    equation.put(or_dash(Call("INDEX", equations.column(0), place)), lines=2)
    left_out.put(first.leave_one_out_error)
    best = Best(place, method.put(first.method), bias.put(first.bias), choice.put(error))
    header = [str(column.heading) for column in table.columns]
    return best, Listing("Site calibration", header, [fit for _, fit in ranking[:5]])


def _write_log_ratios(
    page: Page, names: Sequence[str], measurements: Sequence[Predictions]
) -> list[list[Span]]:
    """For each method, its cells in each table."""
    page.heading("ln(measured/predicted)")
    logs: list[list[Span]] = [[] for _ in names]
    for batch in batches(measurements, _SAMPLES_ACROSS):
        table = page.table(
            [Column("Method"), *(Column(each.sample.name, "", "0.000") for each in batch)]
        )
        for index, (name, spans) in enumerate(zip(names, logs, strict=True)):
            pairs = ((each.sample.measured, each.values[index]) for each in batch)
            ratios = (or_dash(calibration.log_ratio(*pair)) for pair in pairs)
            spans.append(Span(table.row(name, *ratios).cells[1:]))
        page.kept_with_next.update(table.rows[:-1])
        page.gap()
    return logs


def _write_fits(page: Page, names: Sequence[str], logs: Sequence[Sequence[Span]]) -> list[Fit]:
    page.heading("Every method on the measured samples")
    page.note(
        "The bias is exp(mean of ln(measured/predicted)). A sample's leave-one-out error is its "
        "distance from that mean, times n/(n − 1) for n samples.",
        leads=True,
    )
    table = page.table([Column("Method"), *_FIT_COLUMNS])
    fits = []
    for name, spans in zip(names, logs, strict=True):
        row = table.row(name)
        count = row.add(scores.count(*spans))
        for value in calibration.bias_and_errors(*spans):
            row.add(where(count >= FEWEST_SAMPLES, value, NO_ANSWER))
        fits.append(Fit(*row.cells))
    page.kept_with_next.update(table.rows[:-1])
    return fits


def _write_keys(page: Page, fits: Sequence[Fit]) -> Span:
    """A number to sort by, for each method that has the most samples."""
    counts = Span([fit.samples for fit in fits])
    most = page.labelled("Samples").put(Call("MAX", FEWEST_SAMPLES, counts))
    table = page.table([Column("Method"), Column("Sort key")])
    for place, fit in enumerate(fits):
        key = calibration.sort_key(fit, place)
        table.row(fit.method, where(fit.samples == most, key, NO_ANSWER))
    return table.column(1)


def _choice_error(
    page: Page, keys: Span, fits: Sequence[Fit], logs: Sequence[Sequence[Span]]
) -> Expr:
    cells = [[cell for span in spans for cell in span.cells] for spans in logs]
    numbers = range(1, len(cells[0]) + 1)
    columns = [Column(f"Sample {number}") for number in numbers]
    residuals, rows = page.table([Column("Residual when left out"), *columns]), []
    for fit, key, row in zip(fits, keys.cells, cells, strict=True):
        left_out = (calibration.residual_left_out(fit, log) for log in row)
        ranked = (or_dash(where(is_number(key), each, NO_ANSWER)) for each in left_out)
        rows.append(residuals.row(fit.method, *ranked).cells[1:])
    squares = page.table([Column("Sum of squares of the others"), *columns])
    for fit, row in zip(fits, rows, strict=True):
        squares.row(fit.method, *(or_dash(calibration.squares_of_others(fit, at)) for at in row))
    best = (calibration.residual_of_best(residuals.column(n), squares.column(n)) for n in numbers)
    chosen = squares.row("Residual of the best", *map(or_dash, best), total=True)
    return or_dash(scores.root_mean_square(Span(chosen.cells[1:])))
