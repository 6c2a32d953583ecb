"""The first sheet: Cc of each sample by our estimate, the published methods and the site."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from claycalc._correlations.calibration import FEWEST_SAMPLES, beyond_reach
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of, is_number, join, where
from claycalc._jobs.correlations.calibration import Best, Predictions
from claycalc._jobs.correlations.properties import soil_class
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (4, 15, 6.5, *[6.5] * 3, 8.5, *[8] * 3, 9.5, 10, 27)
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
_TOO_FEW = f"Give {FEWEST_SAMPLES} or more measured Cc to calibrate the methods to this site."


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
        (~estimate.in_range, "The soil is outside the range that the estimate was fitted to."),
        (state == 0, "Estimated from the limits alone. Give w or e0 if you can."),
    ]
    if best is not None:
        outside = Call("IFERROR", _of_best(best, "", published.marks) == OUTSIDE_MARK, False)
        reach = Call("MIN", measured), Call("MAX", measured)
        unlike = is_number(calibrated) & beyond_reach(calibrated, *reach)
        cases += [
            (outside, "The calibrated method is outside its published range."),
            (unlike, "The calibrated Cc is well outside those measured on this site."),
        ]
    return first_of(*cases, otherwise="")
