"""The filled sheet as subjects with their inputs, and as questions. Every fault names its cell."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from claycalc._catalogue import find
from claycalc._errors import InputError
from claycalc._excel.expression import is_number, where
from claycalc._forms.filled import Filled, Input, Record
from claycalc._ground.model import CaseError, Drains, SettlementCase
from claycalc._jobs.settlement.forms import FIELD_OF, GROUND, LABELS, LAYERS
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.what_if.form import (
    FIND_FILL,
    FIND_LOAD,
    FIND_SPACING,
    FIND_SURCHARGE,
    FIXED,
    SPANS,
    TABLES,
)
from claycalc._labels.measures import converted
from claycalc._labels.numbers import quoted
from claycalc._labels.units import known_unit
from claycalc._messages import Message
from claycalc._progress import Progress
from claycalc._what_if import backwards
from claycalc._what_if.case import RESULT, RESULTS, TIME, CaseSubject
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Subject, Variable
from claycalc._what_if.table import Varied, check_table, varied
from claycalc._what_if.target import FINAL_PRIMARY, WITHIN_LIMITS, in_mm, target_of
from claycalc._what_if.tornado import Span, every_span, span_of
from claycalc._what_if.values import split_unit

# What each question reads; it needs the first.
_READS = {
    FIND_LOAD: ("settlement", "load"),
    FIND_SPACING: ("time", "degree", "remaining"),
    FIND_SURCHARGE: ("time", "degree", "remaining", "load"),
    FIND_FILL: ("level", "time", "load"),
}


class Chosen(NamedTuple):
    """A subject, the cell that names it, and the cells that give its fixed numbers."""

    subject: Subject
    cell: Input
    numbers: dict[Variable, Input]


@contextlib.contextmanager
def naming(cell: Input) -> Iterator[None]:
    """While this lasts, a fault is laid at the cell; one in the ground keeps its own."""
    try:
        yield
    except CaseError:
        raise
    except InputError as error:
        raise InputError(Message("{}: {}", cell.place, error)) from None


class Inputs:
    """The tables and the ranking that the sheet asks for, checked before any is worked out."""

    def __init__(self, filled: Filled, ground: CaseInputs | None) -> None:
        self._ground, self._fixed = ground, filled.tables[FIXED.key]
        self._units = filled.units
        self._used: set[int] = set()
        self.tables = [self._table(record) for record in filled.tables[TABLES.key]]
        self.ranking = self._ranking(filled)
        for row, record in enumerate(self._fixed):
            if row not in self._used:
                raise record["input"].error(self._why_unused(record["input"].text))

    def _why_unused(self, name: str) -> str:
        subjects = [each.subject for each, _ in (*self.tables, *filter(None, [self.ranking]))]
        if any(subject.matches(name) for subject in subjects):
            return f"{quoted(name)} is part of the ground. Change it on the ground's own sheets"
        functions = [each for each in subjects if isinstance(each, FunctionSubject)] or subjects
        advice = functions[0].advice(name) if functions else "Remove it"
        return f"{quoted(name)} belongs to nothing that is worked out. {advice}"

    def _table(self, record: Record) -> tuple[Chosen, list[Varied]]:
        chosen = self._chosen(record["result"])
        inputs = []
        for side in ("row", "column"):
            name, values = record[f"{side}_input"], record[f"{side}_values"]
            if name.given != values.given:
                raise (values if name.given else name).error("is blank. Fill it in")
            if name.given:
                with naming(name):
                    variable, unit = chosen.subject.variable_and_unit(name.text)
                with naming(values):
                    self._check_stated(variable, unit or split_unit(values.text)[1])
                    inputs.append(varied(variable, values.text, unit))
        with naming(record["row_values"]):
            check_table(chosen.subject, inputs)
        return chosen, inputs

    def _ranking(self, filled: Filled) -> tuple[Chosen, list[Span]] | None:
        result, change = filled.settings["what_if_ranked"], filled.settings["what_if_change"].number
        if not result.given:
            return None
        chosen, spans = self._chosen(result), []
        for record in filled.tables[SPANS.key]:
            with naming(record["input"]):
                variable, unit = chosen.subject.variable_and_unit(record["input"].text)
                low, high = (
                    self._measured(variable, record[end], _unit_of(record, unit)).number_if_given
                    for end in ("low", "high")
                )
                spans.append(span_of(chosen.subject, variable, change, low, high))
        return chosen, spans or every_span(chosen.subject, change)

    def _chosen(self, cell: Input) -> Chosen:
        chosen = Chosen(self._subject(cell), cell, {})
        subject, seen = chosen.subject, set()
        for row, record in enumerate(self._fixed):
            name = record["input"]
            bare, unit = subject.without_unit(name.text)
            found = subject.matches(bare)
            if not found or (isinstance(subject, CaseSubject) and TIME not in found):
                continue
            given = [record[key] for key in ("value", "text") if record[key].given]
            if len(given) != 1:
                raise name.error(f"{quoted(name.text)} needs either a number or a text beside it")
            with naming(name):
                variable = TIME if TIME in found else subject.variable(bare)
            if variable in seen:
                raise name.error(f"{quoted(name.text)} is given twice. Keep one")
            with naming(given[0]):
                if record["value"].given:
                    chosen.numbers[variable] = self._measured(
                        variable, given[0], _unit_of(record, unit)
                    )
                    subject.fix(variable, chosen.numbers[variable].value)
                else:
                    text = f"{given[0].text} {_unit_of(record, unit) or ''}".strip()
                    self._check_stated(variable, split_unit(text)[1])
                    subject.fix(variable, variable.measured(text))
            seen.add(variable)
            self._used.add(row)
        return chosen

    def _measured(self, variable: Variable, number: Input, unit: str | None) -> Input:
        """A cell whose row states its unit, as a cell in the input's own unit."""
        if not number.given:
            return number
        self._check_stated(variable, unit)
        factor = converted(1.0, unit, variable.quantity.unit)
        if factor == 1:
            return number
        cell = where(is_number(number.cell), number.cell * factor, "")
        return replace(
            number, typed=converted(number.number, unit, variable.quantity.unit), cell=cell
        )

    def _check_stated(self, variable: Variable, unit: str | None) -> None:
        """No heading gives these numbers a unit, so a change of units must not alter them."""
        own = variable.quantity.unit
        if unit is None and (shown := self._units.symbol(own)) != own:
            raise InputError(
                f"the numbers for {variable.name} have no unit, and this workbook is not in {own}. "
                f"Add their unit, such as {shown} or {own}."
            )

    def _subject(self, cell: Input) -> Subject:
        result = RESULT.option(cell.text)
        if result is None:
            try:
                entry = find(cell.text)
            except InputError as error:
                others = f" The ground's results are {', '.join(RESULTS)}." if self._ground else ""
                raise InputError(Message("{}: {}{}", cell.place, error, others)) from None
            with naming(cell):
                return FunctionSubject(entry)
        ground = needed(self._ground, cell)
        subject = CaseSubject(ground.case, result, LABELS, millimetres=True)
        if RESULTS[result].dated and ground.date is not None:
            subject.fix(TIME, ground.date)
        return subject


def _unit_of(record: Record, in_name: str | None) -> str | None:
    """The unit that a row states, in its own cell or else in the input's name."""
    cell = record["unit"]
    if not cell.given:
        return in_name
    if (unit := known_unit(cell.text)) is None:
        raise InputError(f"{quoted(cell.text)} is not a known unit. Correct it.")
    return unit


def ground_of(filled: Filled) -> CaseInputs | None:
    """The settlement case, if the workbook holds one."""
    return CaseInputs(filled) if LAYERS.key in filled.tables else None


def needed(ground: CaseInputs | None, cell: Input) -> CaseInputs:
    """The settlement case, without which the cell's request cannot be met."""
    if ground is None:
        raise cell.error(
            f"{quoted(cell.text)} needs the sheet {GROUND.name} of a settlement template. Copy "
            "that template's input sheets into this workbook"
        )
    return ground


class Question(NamedTuple):
    """One row, checked and ready to be solved."""

    find: Input
    aim: str  # in words
    unit: str
    solve: Callable[[Progress], backwards.Solution]
    allowed: float = 0.0  # m, the settlement for which a load is found


class Reply(NamedTuple):
    """The solution, or else the reason why there is none."""

    question: Question
    solution: backwards.Solution | None = None
    reason: str = ""
    checks: tuple[tuple[str, float], ...] = ()  # settlements in metres, each with its label
    cautions: tuple[str, ...] = ()
    remark: str = ""


def question_of(record: Record, ground: CaseInputs, *, design: bool) -> Question:
    """The question that a row asks. `design` says which settlement a load is found for."""
    find = record["find"]
    reads = _READS[find.text]
    for key, cell in record.items():
        if cell.given and key not in ("find", *reads):
            raise cell.error(f"plays no part in finding the {find.text}. Clear it")
    limited = find.text == FIND_LOAD and ground.case.limits is not None
    if not (record[reads[0]].given or limited):
        raise record[reads[0]].error(f"is needed to find the {find.text}. Give it")
    which, case = record["load"].text or None, ground.case
    if limited and not record["settlement"].given:
        return Question(
            find, WITHIN_LIMITS, "kPa", lambda _: backwards.solve_load(case, None, which)
        )
    if find.text == FIND_LOAD:
        allowed = record["settlement"].number / 1000
        return Question(
            find,
            _aim(allowed, design=design),
            "kPa",
            lambda _: backwards.solve_load(case, allowed, which, design=design),
            allowed=allowed,
        )
    if find.text == FIND_FILL:
        level, date = record["level"].number, record["time"].number_if_given
        when = "after primary settlement" if date is None else Message("at {:g yr}", date)
        aim = Message("a top {:g m} above the original ground {}", level, when)
        return Question(find, aim, "m", lambda _: backwards.solve_height(case, level, date, which))
    degree = record["degree"].number_if_given
    remaining = record["remaining"].number / 1000 if record["remaining"].given else None
    usual = backwards.DRAIN_DEGREE if find.text == FIND_SPACING else backwards.SURCHARGE_DEGREE
    with naming(record["remaining"]):
        target = target_of(case, record["time"].number, degree, remaining, usual)
    if find.text == FIND_SPACING:
        solve = functools.partial(backwards.solve_spacing, _with_drains(ground), target)
        return Question(find, target.text, "m", solve)
    solve = functools.partial(backwards.solve_surcharge, case, target, which)
    return Question(find, target.text, "kPa", solve)


def reply_to(question: Question, progress: Progress) -> Reply:
    """Solve, and run the case with the value found."""
    with naming(question.find):
        try:
            solution = question.solve(progress)
        except backwards.NoAnswerError as error:
            return Reply(question, reason=str(error))
    checks, warnings = solution.checked()
    cautions = tuple(map(in_sheet_words, warnings))
    if solution.by_design and question.allowed:
        question = question._replace(aim=_aim(question.allowed, design=True))
    return Reply(question, solution, "", tuple(checks), cautions, _as_fill(question, solution))


def _aim(allowed: float, *, design: bool) -> str:
    return Message("a {} settlement of {}", "design" if design else FINAL_PRIMARY, in_mm(allowed))


def _as_fill(question: Question, solution: backwards.Solution) -> str:
    """The height that a pressure stands for, where the load is a fill."""
    if question.find.text == FIND_FILL or solution.load is None:
        return ""
    load = solution.case.loads[solution.load]
    if load.height is None:
        return ""
    return Message(
        "{:.1f kPa} is {:.2f m} of fill at {:g kN/m³}.",
        solution.value,
        load.height,
        load.unit_weight,
    )


def _with_drains(ground: CaseInputs) -> SettlementCase:
    """The spacing is to be found, so its cell may be blank."""
    cells = {name: ground.settings[field.key] for name, field in FIELD_OF["drains"].items()}
    if not cells["diameter"].given:
        raise cells["diameter"].error("is needed to find the drain spacing. Give it")
    values: dict[str, Any] = {**ground.drains, "spacing": backwards.WIDEST_SPACING}
    return dataclasses.replace(ground.case, drains=Drains(**values))
