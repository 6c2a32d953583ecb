"""The What if job."""

import dataclasses
from collections.abc import Sequence

from claycalc._errors import InputError
from claycalc._forms.filled import Filled
from claycalc._forms.form import Contents
from claycalc._forms.listing import write_inputs
from claycalc._forms.reading import read_form
from claycalc._grid import Grid
from claycalc._ground.checks import size_fields
from claycalc._ground.fields import FIELDS
from claycalc._ground.model import Footing, Load, Part
from claycalc._ground.prepare import prepare
from claycalc._jobs.job import Job, Report, Task
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.job import run_settlement
from claycalc._jobs.what_if.form import (
    BUTTON,
    FIXED,
    FORM,
    MEANT,
    QUESTIONS,
    SHEET,
    SPANS,
    TABLES,
    TORNADO,
    example,
)
from claycalc._jobs.what_if.sheets import StudyPages, write_answers, write_table, write_tornado
from claycalc._jobs.what_if.study import Study, carry_out, summary
from claycalc._messages import Message
from claycalc._progress import Progress, silent


def report_of(task: Task, study: Study) -> Report:
    """The study's result sheets."""
    pages = StudyPages(task)
    for number, (chosen, table) in enumerate(study.tables, 1):
        write_table(pages, number, chosen, table)
    if study.tornado:
        write_tornado(pages, *study.tornado)
    if study.replies:
        write_answers(pages, study.replies)
    if pages.watching:  # each result states what was asked
        write_inputs(pages.watching[0], task.filled, shown=[SHEET.name])
    report = summary(study, task.units)
    return dataclasses.replace(report, sheets=pages.book.sheets())


WHAT_IF = Job(
    FORM,
    "What if",
    BUTTON,
    "Tables and charts against one or two inputs, a tornado chart, and solving backwards.",
    example,
    lambda task: report_of(task, carry_out(task)),
)
JOBS = (WHAT_IF,)


def _with_settlement(task: Task) -> Report:
    study = WHAT_IF.run(task)
    if settlement.LAYERS.key not in task.filled.tables:
        return study
    own = dataclasses.replace(task, filled=_ground_alone(task.filled))
    try:
        ground = run_settlement(own)
    except InputError as error:  # the study may need less, such as no cv
        return dataclasses.replace(
            study, notes=[*study.notes, Message("No settlement sheets: {}", error)]
        )
    return Report(
        sorted(ground.sheets + study.sheets, key=lambda sheet: sheet.hidden),
        ground.listings + study.listings,
        list(dict.fromkeys(ground.notes + study.notes)),
    )


def _ground_alone(filled: Filled) -> Filled:
    """Without the sheet What if, whose edits do not put the settlement out of date."""
    study = {each.key for each in (TABLES, FIXED, SPANS, QUESTIONS)}
    study |= {field.key for field in (*TORNADO.fields, MEANT)}
    return Filled(
        {key: each for key, each in filled.settings.items() if key not in study},
        {key: each for key, each in filled.tables.items() if key not in study},
        {key: each for key, each in filled.columns.items() if key not in study},
    )


# For a workbook that is built anew, where no earlier sheets of the other button are kept.
WITH_SETTLEMENT = dataclasses.replace(WHAT_IF, run=_with_settlement)


def first_study(grids: Sequence[Grid]) -> Contents:
    """A start for a user's own ground: its footing or first load varied, and every input ranked."""
    filled, tables = read_form(settlement.FORM, grids), []
    ground, units, inputs = filled.contents(), filled.units, CaseInputs(filled)
    with inputs.naming_cells():
        case = prepare(inputs.case).case
    sized: list[tuple[Part, int, Footing | Load, str]] = [
        ("footing", number, each, "pressure" if each.force is None else "force")
        for number, each in enumerate(case.footings, 1)
        if (each.x, each.y) == (case.x, case.y)
    ]
    sized += [
        ("load", number, each, size_fields(each)[0])
        for number, each in enumerate(case.loads, 1)
        if each.end is None and not each.existing
    ]
    for part, number, each, field in sized:
        own = FIELDS[part][field].unit
        if size := units.shown(getattr(each, field), own):
            values = f"{size / 4:.6g} to {1.5 * size:.6g} {units.symbol(own)} in 6"
            name = f"{part} {number} {field}"
            tables.append({"result": "design", "row_input": name, "row_values": values})
    return {**ground, TABLES.key: tables[:1], "what_if_ranked": "design"}


def from_settlement(grids: Sequence[Grid], progress: Progress = silent) -> Report:
    """A new workbook with the ground of a settlement workbook, and a first study of it."""
    return WHAT_IF.workbook(first_study(grids), progress)
