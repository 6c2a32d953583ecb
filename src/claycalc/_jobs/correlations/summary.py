"""The first sheet: Cc of each sample by our estimate, the methods and the site; and the charts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import QUANTITIES, unchecked
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.native import formula_of
from claycalc._correlations.calibration import FEWEST_SAMPLES, beyond_reach
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of, is_number, join, where
from claycalc._formulas.index import a_line, u_line
from claycalc._jobs.correlations.calibration import Best, Predictions
from claycalc._jobs.correlations.properties import SampleCells, property_column, soil_class
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK, batches
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, equal_chart
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (4, 13, 6.5, *[5.5] * 3, 8.5, 6, 7.5, 8, 9.5, 10, 27)
_CC = "0.00"
_GROUPS = ((None, 3), ("Estimate", 3), ("Published methods", 4), ("This site", 2), (None, 1))
_COLUMNS = (
    Column("No.", style=replace(styles.NUMBER, align="center")),
    Column("Sample"),
    Column("Class"),
    Column("Cc", "", _CC, name="cc"),
    Column("5 %", "", _CC, name="low_cc"),
    Column("95 %", "", _CC, name="high_cc"),
    Column("Methods", "", "0"),
    *(Column(title, "", _CC) for title in ("Least", "Median", "Greatest", "Measured")),
    Column("Calibrated", "", _CC, name="calibrated_cc"),
    Column("Flag", style=styles.FLAG),
)
# With the columns of the summary that each spans
_INDEX_TESTS = {
    "liquid_limit": 2,
    "plastic_limit": 2,
    "plasticity_index": 1,
    "shrinkage_limit": 2,
    "specific_gravity": 1,
    "water_content": 1,
    "initial_void_ratio": 1,
}
_TOO_FEW = f"Give {FEWEST_SAMPLES} or more measured Cc to calibrate the methods to this site."
_SAMPLES_TO_A_CHART = 15
_USUAL_GS = 2.7
# For each property, the span that is always drawn, and the correlations
_DRAWN = {
    "liquid_limit": (
        (20, 90),
        (
            *("cc_skempton_1944", "cc_terzaghi_peck_1948", "cc_mayne_1980", "cc_nath_dedalal_2004"),
            *("cc_nagaraj_murthy_1985", "cc_sharma_bora", "ncl_cc1_al_badran_2022"),
        ),
    ),
    "initial_void_ratio": (
        (0.55, 2),
        (
            *("cc_nishida_1956_natural", "cc_hough_1957", "cc_cozzolino_1961", "cc_bowles_1979"),
            *("cc_rendon_herrero_1980", "cc_park_koumoto_2004"),
        ),
    ),
}
_DOT = Look(colour(1), "none", marker="circle", marker_size=7)
_GUIDE = Look(styles.GREY, width=1, in_legend=False)


class SummaryRow(NamedTuple):
    """One sample's cells, as `_COLUMNS` has them."""

    number: Ref
    name: Ref
    soil_class: Ref
    estimate: Ref
    low: Ref
    high: Ref
    methods: Ref
    least: Ref
    median: Ref
    greatest: Ref
    measured: Ref
    calibrated: Ref
    flag: Ref


def write_summary(
    book: Book, page: Page, results: Sequence[Predictions], best: Best | None
) -> tuple[list[SummaryRow], Listing, str]:
    """The table's rows, the same for the terminal, and the line about the calibration."""
    page.heading("Compression index, Cc")
    headline = page.line(replace(styles.PARAGRAPH, bold=True))
    page.note(
        "The estimate is claycalc's own, fitted to 1223 measured soils, of which nine in ten "
        "fall between its 5 % and 95 % values. The spread of the published methods shows how far "
        "they disagree, and is not a confidence interval. The class assumes that the soil is "
        "inorganic. LL and PL alone cannot tell a soft clay from a stiff one.",
        leads=True,
    )
    above, column = page.new_row(keep_with_next=True), 0
    for title, span in _GROUPS:
        page.put(above, column, title, styles.HEADER, span)
        column += span
    measured = book.column([each.sample.measured for each in results])
    answer = "cc" if best is None else "calibrated_cc"
    columns = [replace(at, style=styles.TOTAL) if at.name == answer else at for at in _COLUMNS]
    table, rows = page.table(columns, own_headers=True), []
    for number, result in enumerate(results, 1):
        sample, (median, low, high, _), published = result
        row = table.row(
            number,
            sample.name,
            soil_class(sample),
            median,
            low,
            high,
            *published.spread,
            key=str(sample.name.value),
        )
        row.add(sample.measured)
        calibrated = row.add(NO_ANSWER if best is None else _calibrated(result, best))
        row.add(_flag(result, best, calibrated, measured), lines=2)
        rows.append(SummaryRow(*row.cells))
    note = headline.put(_TOO_FEW if best is None else _calibration_line(best))
    listing = Listing(
        "Compression index", [str(each.heading) for each in _COLUMNS[1:]], [row[1:] for row in rows]
    )
    return rows, listing, str(note.value)


def write_index_tests(page: Page, samples: Sequence[SampleCells]) -> None:
    """What the Cc rest on, so that the first sheet stands alone."""
    if len(samples) > _SAMPLES_TO_A_CHART:  # they would fill a page twice
        page.note("The index tests are on the sheet Properties.")
        return
    page.heading("Index tests")
    columns = [replace(property_column(name), span=span) for name, span in _INDEX_TESTS.items()]
    table = page.table([Column("Sample", span=2), *columns, Column("Derived, not given")])
    for sample in samples:
        table.row(sample.name, *(sample.used[name] for name in _INDEX_TESTS), sample.derived)


def _calibration_line(best: Best) -> Expr:
    bias, error = (Call("ROUND", each, 2) for each in (best.bias, best.choice_error))
    words = join(
        *("The calibrated Cc is ", bias, " times that of ", best.method),
        *(". On samples left out of the calibration, its error in ln Cc was ", error),
        ", where 0.1 is about 10 %.",
    )
    return Call("IFERROR", words, _TOO_FEW)


def _of_best(best: Best, ours: Expr | str, published: list[Ref]) -> Expr:
    return where(best.place == 1, ours, Call("INDEX", Span(published), best.place - 1))


def _calibrated(result: Predictions, best: Best) -> Expr:
    return or_dash(best.bias * _of_best(best, result.estimate.median, result.published.values))


def _flag(result: Predictions, best: Best | None, calibrated: Ref, measured: Span) -> Expr:
    """The one thing most worth saying about a sample."""
    sample, estimate, published = result
    state = Call("COUNT", sample.used["initial_void_ratio"], sample.used["water_content"])
    cases: list[tuple[Expr, Expr | str]] = [
        (sample.fault != "", sample.fault),
        (~is_number(estimate.median), "There is no index test to estimate from."),
        (~estimate.in_range, "The soil is outside the estimate's range, so test it."),
        (state == 0, "Estimated from the limits alone. Give w or e0 if you can."),
    ]
    if best is not None:
        outside = Call("IFERROR", _of_best(best, "", published.marks) == OUTSIDE_MARK, False)
        reach = Call("MIN", measured), Call("MAX", measured)
        unlike = is_number(calibrated) & beyond_reach(calibrated, *reach)
        cases += [
            (outside, "The calibrated method is out of range: use the estimate."),
            (unlike, "The calibrated Cc is well outside those measured: test it."),
        ]
    return first_of(*cases, otherwise="")


def plasticity_chart(book: Book, samples: Sequence[SampleCells]) -> Chart:
    """Casagrande's chart. Its lines run as far as the most plastic sample."""
    limits = [each.used["liquid_limit"] for each in samples]
    indices = [each.used["plasticity_index"] for each in samples]
    end, named = Call("MAX", 90, book.column(limits)), replace(_GUIDE, in_legend=True)
    series = [
        Series("A-line", [4, 20 + 4 / 0.73, end], [4, 4, unchecked(a_line)(end)], named),
        Series("U-line", [16, 16, end], [0, u_line(16), u_line(end)], replace(named, line="dash")),
        Series("LL 50", [50, 50], [0, u_line(50)], _GUIDE),
    ]
    if len(samples) <= len(styles.COLOURS):
        for index, sample in enumerate(samples):
            look = replace(_DOT, colour=colour(index))
            series.append(Series(sample.name, [limits[index]], [indices[index]], look))
    else:
        series.append(Series("Samples", limits, indices, replace(_DOT, marker_size=5)))
    axes = Axis("Liquid limit, LL (%)", least=0), Axis("Plasticity index, PI (%)", least=0)
    return Chart("Plasticity chart", *axes, series)


def correlation_charts(samples: Sequence[SampleCells], rows: Sequence[SummaryRow]) -> list[Chart]:
    """Well-known correlations against LL and against e0, with the samples among them."""
    unmeasured = [where(is_number(row.measured), NO_ANSWER, row.estimate) for row in rows]
    charts = []
    for name, (usual, names) in _DRAWN.items():
        places = [sample.used[name] for sample in samples]
        greatest = max([usual[1], *(at.value for at in places if isinstance(at.value, float))])
        along = np.linspace(usual[0], 1.1 * greatest, 12).tolist()
        series = []
        for place, method in enumerate(map(formula_of, names)):
            arguments = to_arrays(method, {name: along, "specific_gravity": _USUAL_GS})
            look = Look(colour(2 + place), "dash" if place % 2 else "solid", 1.25)
            values = method.evaluate(arguments).values.tolist()
            series.append(Series(method.source.label, along, values, look))
        estimated = replace(_DOT, colour=colour(0), marker="square", hollow=True)
        series.append(Series("Measured", places, [row.measured for row in rows], _DOT))
        series.append(Series("Untested, as estimated", places, unmeasured, estimated))
        quantity = QUANTITIES[name]
        x = Axis(quantity.help, least=0)
        title = f"Correlations with the {quantity.meaning.lower()}"
        title += f", for Gs {_USUAL_GS}" * any(
            "specific_gravity" in formula_of(at).names for at in names
        )
        charts.append(Chart(title, x, Axis("Cc", least=0), series))
    return charts


def cc_charts(rows: Sequence[SummaryRow]) -> Iterator[Chart]:
    """Each sample's band beside the spread of the methods, with its measured Cc."""
    for batch in batches(range(1, len(rows) + 1), _SAMPLES_TO_A_CHART):
        part = [rows[number - 1] for number in batch]
        ours = [(row.low, row.estimate, row.high) for row in part]
        published = [(row.least, row.median, row.greatest) for row in part]
        series = [
            *_bars("Estimate, 5–95 %", [at - 0.24 for at in batch], ours, colour(0)),
            *_bars(
                "Published, least to greatest", [at - 0.08 for at in batch], published, styles.GREY
            ),
            Series("Measured", [at + 0.08 for at in batch], [row.measured for row in part], _DOT),
            Series(
                "Calibrated",
                [at + 0.24 for at in batch],
                [row.calibrated for row in part],
                replace(_DOT, colour=colour(2), marker="diamond"),
            ),
        ]
        # With fewer than six steps, Excel would put ticks between the samples.
        last = max(batch[-1] + 1, batch[0] + 5)
        x = Axis("Sample number", least=batch[0] - 1, greatest=last, number_format="0")
        yield Chart("Compression index of each sample", x, Axis("Cc", least=0), series)


def _bars(
    name: str, places: list[float], cells: Sequence[tuple[Ref, Ref, Ref]], tint: str
) -> Iterator[Series]:
    """An upright line from each low to its high, and a mark at the middle value."""
    for place, (low, _, high) in zip(places, cells, strict=True):
        yield Series(name, [place, place], [low, high], Look(tint, in_legend=place == places[0]))
    middles = [middle for _, middle, _ in cells]
    yield Series(name, places, middles, Look(tint, "none", marker="square", in_legend=False))


def calibration_chart(rows: Sequence[SummaryRow], frame: tuple[int, int]) -> Chart:
    """Measured against calibrated Cc, with the line on which they would agree."""
    measured, calibrated = [row.measured for row in rows], [row.calibrated for row in rows]
    values = [0, *(at.value for at in (*measured, *calibrated) if isinstance(at.value, float))]
    titles = "The best method, corrected", "Calibrated Cc", "Measured Cc"
    return equal_chart(*titles, values, [Series("Samples", calibrated, measured, _DOT)], frame)
