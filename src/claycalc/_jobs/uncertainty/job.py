"""The Uncertainty job and its sheet: the band, the chance of exceeding a limit, what matters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._constants import MM
from claycalc._correlations.methods import method_title
from claycalc._forecast.ensemble import BAND, BATCHES, Ensemble, Influence, Outcomes
from claycalc._forms.form import Contents
from claycalc._forms.listing import write_inputs
from claycalc._forms.reading import read_form
from claycalc._grid import Grid
from claycalc._ground.model import Point
from claycalc._ground.plan import beyond_the_point
from claycalc._jobs.job import Job, Listing, Report, Task
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement.example import example as settlement_example
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.settlement.section import section_chart, section_notes
from claycalc._jobs.settlement.summary import write_ground, write_loads
from claycalc._jobs.site_sheets.pages import review_of
from claycalc._jobs.uncertainty.drawing import (
    SETTLEMENT_AXIS,
    WHOLE,
    band_columns,
    band_series,
    round_times,
)
from claycalc._jobs.uncertainty.form import BUTTON, FORM, RANGES, SHEET
from claycalc._jobs.uncertainty.inputs import RangedCase
from claycalc._messages import Message, once_each
from claycalc._progress import Progress, silent
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import MUST_KNOW, Column, Page

STARTING_RANGES = (
    "The ranges on the sheet Ranges are only a start: about 25 % on compressibility, and a factor "
    "of 2 on the rate. Replace them with what your site investigation supports."
)
# For each layer, the first of each group that it gives
_STARTS = (
    (("cc", "compression_ratio", "mv", "modulus_number"), "-20 %", "+25 %"),
    (("cv",), "-50 %", "+100 %"),
)

_WIDTHS = (9,) * 12
_MOST_BARS, _SECTION_HEIGHT = 8, 280


class Result(NamedTuple):
    """One settlement that the sheet gives a band for."""

    label: str
    names: tuple[str, ...]  # for its defined names
    as_given: float  # m
    outcomes: Outcomes
    limit: float | None  # m


def run_uncertainty(task: Task) -> Report:
    """Describe the result sheet, which shows the ground too, and so stands alone."""
    book, inputs = task.book("Uncertainty", BUTTON), RangedCase(task.filled)
    band = inputs.solved(task.progress)
    design, ground, results = band.as_given, inputs.ground, list(_results(inputs, band))
    left_out = beyond_the_point(design.case, used=("total", "remaining"))
    warnings = once_each((*left_out, *design.warnings, *band.warnings, *ground.unused()))
    cautions = [in_sheet_words(each) for each in warnings]
    if inputs.limit_remaining is not None and not (band.in_time and ground.date is not None):
        cautions.append("The limit after the date needs that date on Ground, and layers with cv.")

    page = book.page("Uncertainty", "Settlement with its likely range", _WIDTHS)
    _write_headline(page, results[0])
    answers = _write_answers(page, results)
    page.warnings(cautions, MUST_KNOW)
    if band.in_time:
        book.charts(page, _time_chart(band), height=290)
    ranking = _write_ranges(book, page, results if band.in_time else results[:1])
    case, frame = design.case, (sum(page.sheet.widths), _SECTION_HEIGHT)
    section = section_chart(case, [Point(x=case.x, y=case.y)], book.units, *frame)
    book.charts(page, section, height=_SECTION_HEIGHT)
    for note in section_notes(case):
        page.note(note)
    write_ground(page, design, ground.layers, review_of(task.filled), None)
    write_loads(page, case)
    write_inputs(page, task.filled, [SHEET.name, settlement.GROUND.name, settlement.MORE_SOIL.name])
    _write_method(page, band)
    if band.in_time:
        _write_times(page, band)
    return Report(book.sheets(), [answers, ranking], cautions)


def _results(inputs: RangedCase, band: Ensemble) -> Iterator[Result]:
    design, date, limit = band.as_given, inputs.ground.date, inputs.limit_total
    label = Message("Design settlement, {}", design.period)
    if band.in_time or design.total == design.static.total:
        yield Result(label, ("total", "design"), design.total, band.outcomes(), limit)
    else:  # here the name `total` has been released as the final primary settlement
        yield Result(label, ("design",), design.total, band.outcomes(), limit)
        final, own_limit = band.final_primary(), None if design.built else limit
        yield Result("Final primary settlement", ("total",), design.static.total, final, own_limit)
    if band.in_time and date is not None:
        label, later = Message("Remaining after {:.4g yr}", date), band.outcomes(after=date)
        as_given = float(design.remaining(date))
        yield Result(label, ("remaining",), as_given, later, inputs.limit_remaining)


def _write_headline(page: Page, result: Result) -> None:
    ends = [MM * result.outcomes.quantile(each).value for each in BAND[::2]]
    words = Message("{}: nine times in ten it lies within {:.0f mm}.", result.label, ends)
    if result.limit is not None:
        chance = result.outcomes.chance_above(result.limit).value
        shown = "below 1%" if chance < 0.01 else "above 99%" if chance > 0.99 else f"{chance:.0%}"
        words += Message(" The chance of more than {:.0f mm} is {}.", MM * result.limit, shown)
    page.note(words, replace(styles.ANSWER, align="left", wrap=True))


def _write_answers(page: Page, results: Sequence[Result]) -> Listing:
    page.heading("Settlement")
    columns = [
        Column("Result", span=4),
        Column("As given", "mm", WHOLE),
        *band_columns(""),
        Column("Sampling error", "mm", WHOLE),
        Column("Limit", "mm", WHOLE),
        Column("Chance of exceeding it", "%", "0", span=2, name="chance"),
    ]
    table, rows, remarks = page.table(columns), [], []
    for label, names, as_given, outcomes, limit in results:
        values, errors = MM * np.transpose([outcomes.quantile(each) for each in BAND])
        chance = None if limit is None else outcomes.chance_above(limit)
        numbers = [MM * as_given, *values.tolist(), float(errors.max())]
        rows.append([label, *numbers, limit and MM * limit, chance and 100 * chance.value])
        cells = table.row(*rows[-1], key=names[0]).cells
        for other in names[1:]:
            for cell, column in zip(cells, columns, strict=True):
                if column.name:
                    page.name(cell, other, column.name)
        if chance:
            remarks.append(f"±{100 * chance.error:.1f} points")
        elif remarks and names == ("total",):  # the limit is on what the building feels
            page.name(table.cells(-1)[0], "total", "chance")
    page.note(
        "There is a 5, 50 and 95 % chance that the settlement stays below those figures. The "
        "sampling error is one standard error, for the least certain of the three"
        + (f"; for the chance it is {' and '.join(remarks)}." if remarks else ".")
    )
    return Listing("Settlement", [str(each.heading) for each in columns], rows)


def _time_chart(band: Ensemble) -> Chart:
    best, life = band.as_given, band.case.design_life
    times = best.timed.times()
    times = np.union1d(times[(times >= best.start) & (times < life)], [life])
    curve = band.curve(times)
    series, given = band_series("Median", times, curve[1:], colour(0)), (MM * curve[0]).tolist()
    series.append(Series("As given", times.tolist(), given, Look(colour(1), "dot")))
    return Chart("Settlement against time", log_axis("Time (yr)", times), SETTLEMENT_AXIS, series)


def _bar_chart(result: Result, influences: Sequence[Influence]) -> Chart:
    drawn = influences[:_MOST_BARS][::-1]  # a bar chart is drawn from the bottom up
    names = [each.input.variable.label for each in drawn]
    shares = [max(100 * each.share, 0) for each in drawn]
    series = [Series("Share", names, shares, Look(colour(0), in_legend=False))]
    return Chart(result.label, Axis(""), Axis("Share of the variance (%)", least=0), series, "bar")


def _write_ranges(book: Book, page: Page, results: Sequence[Result]) -> Listing:
    page.heading("The ranges, and which matter most")
    influences = [each.outcomes.influences() for each in results]
    page.kept_with_next.add(len(page.sheet.heights))
    bars = min(len(influences[0]), _MOST_BARS)
    book.charts(page, _bar_chart(results[0], influences[0]), height=100 + 18 * bars)
    later = [Column("Share after the date", "%", "0")] * (len(results) - 1)
    table = page.table(
        [
            Column("Input", span=5 - len(later)),
            *(Column(title, "", "General") for title in ("Low", "Median", "High")),
            Column("Swing", "mm", WHOLE),
            Column("Share", "%", "0"),
            *later,
            Column("Range from", span=2),
        ]
    )
    rows: list[tuple[str, float, float]] = []
    for each in influences[0]:
        variable, estimate = each.input.variable, each.input.estimate
        shown = (page.units.shown(end, variable.quantity.unit) for end in each.input.percentiles())
        shares = [
            100 * one.share for found in influences for one in found if one.input is each.input
        ]
        table.row(
            page.units.heading(variable.heading),
            *(float(f"{value:.3g}") for value in shown),
            MM * each.swing,
            *shares,
            "correlation" if estimate else "as entered",
        )
        rows.append((variable.label, round(MM * each.swing), round(shares[0])))
    page.note(
        "The swing is the change in the first result as that input alone goes from low to high. "
        "The shares come from a straight-line fit to all the inputs, which explains "
        f"{sum(each.share for each in influences[0]):.0%} of the variance. "
        "Where a share is near 0, the swing is mostly the error of sampling."
    )
    return Listing("The inputs that matter most", ("Input", "Swing (mm)", "Share (%)"), rows)


def _write_times(page: Page, band: Ensemble) -> None:
    page.heading("Settlement against time")
    best, life = band.as_given, band.case.design_life
    first = float(np.nanmin([max(best.timed.t50 / 5, life / 1e4), life / 20]))
    times = round_times(page, min(max(first, best.start), life), life)
    table = page.table(
        [Column("Time", "yr", "General"), Column("As given", "mm", WHOLE), *band_columns()]
    )
    for row in zip(times, *MM * band.curve(times), strict=True):
        table.row(*row)


def _write_method(page: Page, band: Ensemble) -> None:
    sampling = band.sampling
    page.heading("Method")
    for paragraph in (
        f"The case was solved for {sampling.samples} samples, drawn with seed {sampling.seed} as "
        f"{BATCHES} Latin hypercubes, whose spread gives the sampling error. Each input is "
        "log-normal on each side of its median, or normal if its range reaches zero.",
        "Like parameters vary together. They form three families: compressibility, with e0, w and "
        "LL; rate (cv, ch and permeability); and stress history. Two of one family have a "
        f"correlation of {sampling.within_layer:g} within a layer, and one parameter has "
        f"{sampling.between_layers:g} between layers. All else is independent. With no range of "
        "their own, Cs and Cα keep their ratio to Cc, and ch its ratio to cv.",
        "The band shows what these ranges imply. It does not cover a wrong ground model, or "
        "sideways movement of the soil.",
        *(
            f"{each.variable.label} is estimated by {method_title(each.estimate.function)}, and "
            "takes the bias and scatter that this showed on measured soils."
            for each in band.ranges
            if each.estimate
        ),
    ):
        page.note(paragraph, styles.PARAGRAPH)


def example() -> Contents:
    """The settlement template's made-up ground, with ranges on its clays."""
    ranges = (
        ("Soft clay Cc", "0.35", "0.6"),
        ("Soft clay OCR", "1.1", "2"),
        ("Soft clay cv", "-50 %", "+100 %"),
        ("Soft clay thickness", "3.5 m", "4.5 m"),
        ("Firm clay Cc", "-20 %", "+25 %"),
        ("Firm clay cv", "-50 %", "+100 %"),
    )
    return {
        **settlement_example(),
        "limit_total": 600,
        "limit_remaining": 300,
        **dict.fromkeys(map(settlement.FORM.own_key, FORM.shared)),  # they stand on Ranges alone
        "samples": 200,
        RANGES.key: [dict(zip(("input", "low", "high"), row, strict=True)) for row in ranges],
    }


UNCERTAINTY = Job(
    FORM,
    "Uncertainty",
    BUTTON,
    "The likely range of the settlement, the chance of exceeding a limit, and what matters most.",
    example,
    run_uncertainty,
)
JOBS = (UNCERTAINTY,)


def with_starting_ranges(grids: Sequence[Grid]) -> Contents:
    """The ground of a settlement workbook, with a range on each layer's main parameters."""
    filled, ranges = read_form(settlement.FORM, grids), []
    for number, layer in enumerate(CaseInputs(filled).layers, 1):
        names = [each["name"].text.casefold() for each in filled.tables[settlement.LAYERS.key]]
        own = layer["name"].text
        title = own if own and names.count(own.casefold()) == 1 else f"layer {number}"
        for keys, low, high in _STARTS:
            # A Cc that a correlation gives has its own scatter.
            typed = (
                layer[key]
                for key in keys
                if key in layer and layer[key].value and (key != "cc" or not layer[key].text)
            )
            if cell := next(typed, None):
                ranges.append({"input": f"{title} {cell.field.label}", "low": low, "high": high})
    return {
        **filled.contents(),
        **dict.fromkeys(map(FORM.own_key, FORM.shared)),
        RANGES.key: ranges,
    }


def from_settlement(grids: Sequence[Grid], progress: Progress = silent) -> Report:
    """A new workbook with the ground of a settlement workbook, and a first band for it."""
    report = UNCERTAINTY.workbook(with_starting_ranges(grids), progress)
    report.notes.insert(0, STARTING_RANGES)
    return report
