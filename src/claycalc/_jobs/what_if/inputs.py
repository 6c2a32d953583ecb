"""The filled sheet as subjects and their inputs. Every fault names its cell."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from claycalc._catalogue import find
from claycalc._errors import InputError
from claycalc._excel.expression import is_number, where
from claycalc._forms.filled import Filled, Input, Record
from claycalc._ground.model import CaseError
from claycalc._jobs.settlement.forms import GROUND, LABELS, LAYERS
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.what_if.form import FIXED, SPANS, TABLES
from claycalc._labels.measures import converted
from claycalc._labels.numbers import quoted
from claycalc._labels.units import known_unit
from claycalc._messages import Message
from claycalc._what_if.case import RESULT, RESULTS, TIME, CaseSubject
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Subject, Variable
from claycalc._what_if.table import Varied, check_table, varied
from claycalc._what_if.tornado import Span, every_span, span_of
from claycalc._what_if.values import split_unit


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
