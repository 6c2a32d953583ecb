"""Carry out all that the sheet asks for, and list the results for the terminal."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from claycalc._catalogue import Quantity
from claycalc._errors import InputError
from claycalc._grid import CellValue
from claycalc._jobs.job import Listing, Report, Task
from claycalc._jobs.settlement.inputs import in_sheet_words
from claycalc._jobs.what_if.form import MEANT, QUESTIONS, SHEET
from claycalc._jobs.what_if.inputs import (
    Chosen,
    Inputs,
    Reply,
    ground_of,
    naming,
    needed,
    question_of,
    reply_to,
)
from claycalc._messages import Message, gravity_of, labelled
from claycalc._progress import Progress
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.units import Units
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.subject import Subject, Value, value_text, with_unit
from claycalc._what_if.table import Position, WhatIfTable, tabulate
from claycalc._what_if.target import FINAL_PRIMARY
from claycalc._what_if.tornado import Bar, Tornado, rank

FAILS = "fails"
MOST_COLUMNS = 8  # that a page, a chart or the terminal shows
_STEPS = 1000  # of progress, to each part of a study


class Study(NamedTuple):
    """The results, each with its subject's cells."""

    tables: list[tuple[Chosen, WhatIfTable]]
    tornado: tuple[Chosen, Tornado] | None
    replies: list[Reply]


def carry_out(task: Task) -> Study:
    """Check every request, and then work each out."""
    ground = ground_of(task.filled)
    with ground.naming_cells() if ground else contextlib.nullcontext():
        inputs = Inputs(task.filled, ground)
        design = task.filled.settings[MEANT.key].value != FINAL_PRIMARY
        questions = [
            question_of(record, needed(ground, record["find"]), design=design)
            for record in task.filled.tables[QUESTIONS.key]
        ]
        parts = len(inputs.tables) + bool(inputs.ranking) + len(questions)
        if not parts:
            raise InputError(
                f"{SHEET.name}: nothing is asked. Fill in a table, a result to rank by, or a row "
                f"of {QUESTIONS.title}."
            )
        shares = _shares(task.progress, parts)
        tables, tornado = [], None
        for chosen, varied in inputs.tables:
            with naming(chosen.cell):
                tables.append((chosen, tabulate(chosen.subject, varied, next(shares))))
        if inputs.ranking:
            chosen, spans = inputs.ranking
            with naming(chosen.cell):
                tornado = chosen, rank(chosen.subject, spans, next(shares))
        return Study(tables, tornado, [reply_to(each, next(shares)) for each in questions])


def _shares(progress: Progress, parts: int) -> Iterator[Progress]:
    def share(part: int) -> Progress:
        return lambda done, total: progress(part * _STEPS + done * _STEPS // total, parts * _STEPS)

    return map(share, range(parts))


def shown_columns(count: int) -> list[int]:
    """All of a few columns, or else an even choice that has the first and the last."""
    shown = min(count, MOST_COLUMNS)
    return [round(at * (count - 1) / max(shown - 1, 1)) for at in range(shown)]


def table_title(table: WhatIfTable, units: Units) -> str:
    """What a table gives, against what."""
    inputs = " and ".join(
        units.heading(with_unit(each.words, each.quantity)) for each, _ in table.varied
    )
    return f"{units.heading(table.subject.heading)} against {inputs}"


def _worded(subject: Subject, notes: Sequence[str]) -> list[str]:
    """The gravest first, with their inputs called as the study's sheets call them."""
    notes = sorted(notes, key=gravity_of, reverse=True)
    if isinstance(subject, CaseSubject):
        return [in_sheet_words(note) for note in notes]
    labels = {each.name: each.words for each in subject.variables}
    return [labelled(note, labels.get) for note in notes]


def tornado_notes(tornado: Tornado) -> list[str]:
    """Why a bar is cut short or marked, and the warnings of the case as given."""
    notes = (
        Message("{}: {}", bar.span.variable.label, bar.note) for bar in tornado.bars if bar.note
    )
    return _worded(tornado.subject, [*tornado.subject.cautions({}), *notes])


def table_notes(table: WhatIfTable, most: int) -> list[str]:
    """The first few failures and breaches of a range, how many there are, and any warnings."""
    notes: list[str] = []
    for found, verb in ((table.failures, "fail"), (table.outside, "are outside a range (*)")):
        first_with: dict[str, Position] = {}
        for position, words in found.items():
            first_with.setdefault(words, position)
        told = [
            Message("At {}: {}", table.place(at), words)
            for words, at in [*first_with.items()][:most]
        ]
        notes += told
        if len(found) > len(told):
            notes.append(f"In all, {len(found):,} of {table.values.size:,} cells {verb}.")
    notes += [words for _, words in table.cautions()]
    return _worded(table.subject, notes)


def summary(study: Study, units: Units) -> Report:
    """The results for the terminal, and what the user must be told; no sheets."""
    report = Report([])
    for _, table in study.tables:
        report.listings.append(_table_listing(table, units))
        report.notes += table_notes(table, 1)
    if study.tornado:
        tornado = study.tornado[1]
        report.listings.append(_tornado_listing(tornado, units))
        report.notes += tornado_notes(tornado)
    if study.replies:
        rows: list[list[CellValue]] = [
            [
                question.find.text,
                question.aim,
                *([solution.value, question.unit] if solution else ["none", None]),
            ]
            for question, solution, *_ in study.replies
        ]
        report.listings.append(Listing("Solved backwards", ("Find", "For", "Answer", "Unit"), rows))
        for reply in study.replies:
            report.notes += filter(None, (reply.reason, reply.remark, *reply.cautions))
    report.notes = list(dict.fromkeys(report.notes))
    return report


def _table_listing(table: WhatIfTable, units: Units) -> Listing:
    def cell(row: int, column: int) -> CellValue:
        value = _shown(table.values.item(row, column), table.subject.result, units)
        if (row, column) in table.outside:
            return (value if isinstance(value, str) else f"{value:.4g}") + OUTSIDE_MARK
        return FAILS if (row, column) in table.failures else value

    count, title = table.values.shape[1], table_title(table, units)
    columns = shown_columns(count)
    if len(columns) < count:
        title += f"; {len(columns)} of its {count} columns"
    header = [units.heading(table.subject.heading)]
    if table.columns:
        variable, values = table.columns
        header = [value_text(_shown(values[at], variable.quantity, units)) for at in columns]
    rows = [
        [value, *(cell(row, column) for column in columns)]
        for row, value in enumerate(table.rows.values)
    ]
    return Listing(title, [table.rows.variable.heading, *header], rows)


def _shown(value: Value, quantity: Quantity, units: Units) -> Value:
    """A listing converts only the columns whose heading holds their unit."""
    return value if isinstance(value, str) else units.shown(value, quantity.unit)


def _tornado_listing(tornado: Tornado, units: Units) -> Listing:
    subject = tornado.subject
    rows: list[list[CellValue]] = [
        [
            units.heading(variable.heading),
            *(_shown(end, variable.quantity, units) for end in ends),
            *(_shown(each, subject.result, units) for each in (*results_of(bar), bar.swing)),
        ]
        for bar in tornado.bars
        for variable, *ends in [bar.span]
    ]
    base = units.shown(tornado.base, subject.result.unit)
    title = f"{units.heading(subject.heading)}: {base:.4g} as given"
    return Listing(title, ("Input", "Low", "High", "At low", "At high", "Swing"), rows)


def results_of(bar: Bar) -> list[float | str]:
    """A bar's results at its low and its high, as a table shows them."""
    return [FAILS if math.isnan(value) else value for value in (bar.at_low, bar.at_high)]
