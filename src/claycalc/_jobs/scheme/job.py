"""The Scheme job, and the opening of one section as a settlement workbook."""

from collections.abc import Sequence
from typing import Any

from claycalc._constants import MM
from claycalc._forms.form import Contents
from claycalc._forms.listing import write_inputs
from claycalc._forms.reading import read_form
from claycalc._grid import Grid
from claycalc._ground.bearing import USUAL_FACTOR
from claycalc._jobs.job import Job, Listing, Report, Task
from claycalc._jobs.scheme import pages
from claycalc._jobs.scheme.example import example
from claycalc._jobs.scheme.form import BUTTON, FORM, QUESTIONS, SOILS
from claycalc._jobs.scheme.inputs import SchemeInputs, in_words
from claycalc._jobs.scheme.long_section import write_long_section
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement import job as settlement_job
from claycalc._messages import once_each
from claycalc._progress import Progress, silent
from claycalc._scheme.road import SchemeResult
from claycalc._scheme.sections import SectionResult
from claycalc._sheets.units import Units


def run_scheme(task: Task) -> Report:
    """Describe the result sheets. A fault in one section is named there, and stops no other."""
    inputs = SchemeInputs(task.filled)
    result = inputs.solved(task.progress)
    warnings = once_each([*inputs.remarks(), *map(in_words, result.warnings_with(inputs.fault))])

    book = task.book("Scheme", BUTTON)
    summary = book.page("Scheme", "Scheme: summary", pages.WIDTHS)
    detail = book.page("By section", "Scheme: section by section", pages.WIDTHS)
    pages.write_verdict(summary, result, warnings)
    pages.write_sections(summary, result)
    write_long_section(book, summary, result)
    pages.write_totals(book, summary, result, pages.write_detail(detail, result))
    pages.write_programme(summary, result)
    all_soils = pages.write_parameters(summary, inputs, result)
    pages.write_method(summary, result)
    write_inputs(detail, task.filled, shown=[SOILS.title] * all_soils)
    return Report(book.sheets(), [_listing(result, book.units)], list(warnings))


def _listing(result: SchemeResult, units: Units) -> Listing:
    header = ("Fill (m)", "Drains at (m)", "Surcharge (m)", "Settlement (mm)", "Remaining (mm)")

    def numbers(each: SectionResult) -> Sequence[float | str]:
        if each.fault:
            return [""] * len(header)
        treatment = each.drain_spacing or "none", each.surcharge or "none"
        places = 2 if units.us_customary else 0  # so as not to round twice
        settled = (round(MM * value, places) for value in (each.settlement, each.remaining))
        return each.fill, *treatment, *settled

    rows = [(each.section.title, *numbers(each), each.verdict) for each in result.sections]
    return Listing(pages.headline(result), ("Section", *header, "Verdict"), rows)


def section_names(grids: Sequence[Grid]) -> list[str]:
    """Those of a scheme workbook, in the order of its table."""
    return [each.title for each in SchemeInputs(read_form(FORM, grids)).scheme.sections]


def section_workbook(grids: Sequence[Grid], name: str, progress: Progress = silent) -> Report:
    """One section of a scheme workbook, with its fill and treatment, in the settlement template."""
    inputs = SchemeInputs(read_form(FORM, grids))
    result = inputs.section(name)
    report = settlement_job.JOBS[0].workbook(_as_settlement(inputs, result), progress)
    ground = inputs.rows[result.position]["ground"].text.casefold()
    report.notes[:0] = [
        f"This question about the ground is still open. {each['text'].text}"
        for each in inputs.filled.tables[QUESTIONS.key]
        if each["ground"].text.casefold() in ("", ground)
    ]
    return report


def _as_settlement(inputs: SchemeInputs, result: SectionResult) -> Contents:
    case, section = result.case, result.section
    assert case is not None
    shared = {each.key for block in settlement.FORM.blocks() for each in block.fields}
    shared |= {each.key for each in settlement.FORM.title_fields}
    contents: dict[str, Any] = {
        key: each.value
        for key, each in inputs.settings.items()
        if key in shared and (case.drains or not key.startswith(settlement.DRAIN_PREFIX))
    }
    title = ", ".join(filter(None, (inputs.settings["project"].text[:200], section.title)))
    contents |= {"project": title, "water_depth": case.water_depth, "drainage": case.drainage}
    contents["limit_remaining"] = section.limit_remaining and MM * section.limit_remaining
    contents["bearing_factor"] = inputs.scheme.bearing_factor or USUAL_FACTOR
    # Its limits then hold where the scheme's do.
    contents[settlement.POINTS.key] = [{"name": "Centre line", "x": 0}]
    if case.drains:
        contents |= {"drain_spacing": case.drains.spacing, "drain_depth": case.drains.depth}
    contents[settlement.LOADS.key] = [
        {each.key: getattr(load, each.key) for each in settlement.LOADS.fields}
        for load in case.loads
    ]
    contents |= {table.key: [] for table in (settlement.LAYERS, *settlement.BY_LAYER)}
    names = [layer.name for layer in case.layers]
    for number, layer in enumerate(case.layers, 1):
        name = layer.name if names.count(layer.name) == 1 else f"{layer.name} (layer {number})"
        soil = {key: each.typed for key, each in inputs.soils[layer.name.casefold()].items()}
        contents[settlement.LAYERS.key].append(soil | {"name": name, "thickness": layer.thickness})
        for table in settlement.BY_LAYER:
            if any(soil.get(each.key) is not None for each in table.fields):
                contents[table.key].append(soil | {"layer": name})
    return contents


SCHEME = Job(
    FORM,
    "Scheme (a whole road)",
    BUTTON,
    "The settlement, fill and treatment of every section of a road, with its long section.",
    example,
    run_scheme,
)
JOBS = (SCHEME,)
