"""The Uncertainty job."""

from collections.abc import Iterator, Sequence

from claycalc._forecast.ensemble import Ensemble
from claycalc._forms.form import Contents
from claycalc._forms.reading import read_form
from claycalc._grid import Grid
from claycalc._ground.plan import beyond_the_point
from claycalc._jobs.job import Job, Report, Task
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement.example import example as settlement_example
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.uncertainty.drawing import BandPages
from claycalc._jobs.uncertainty.form import BUTTON, FORM, RANGES
from claycalc._jobs.uncertainty.inputs import RangedCase
from claycalc._jobs.uncertainty.sheet import Result, write_sheet
from claycalc._messages import Message, once_each
from claycalc._progress import Progress, silent

STARTING_RANGES = (
    "The ranges on the sheet Ranges are only a start: about 25 % on compressibility, and a factor "
    "of 2 on the rate. Replace them with what your site investigation supports."
)
# For each layer, the first of each group that it gives
_STARTS = (
    (("cc", "compression_ratio", "mv", "modulus_number"), "-20 %", "+25 %"),
    (("cv",), "-50 %", "+100 %"),
)


def run_uncertainty(task: Task) -> Report:
    """Describe the result sheet."""
    pages = BandPages(task, "Uncertainty", BUTTON)
    inputs = RangedCase(task.filled, pages.book.units)
    band = inputs.solved(task.progress)
    left_out = beyond_the_point(band.as_given.case, used=("total", "remaining"))
    warnings = once_each((*left_out, *band.as_given.warnings, *band.warnings))
    cautions = [in_sheet_words(each) for each in warnings]
    results = list(_results(inputs, band))
    if inputs.limit_remaining is not None and not (band.in_time and inputs.ground.date is not None):
        cautions.append("The limit after the date needs that date on Ground, and layers with cv.")
    listings = write_sheet(pages, band, results, cautions, task.filled)
    return Report(pages.book.sheets(), listings, cautions)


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
