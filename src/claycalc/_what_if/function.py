"""A function of the catalogue as the subject of a study."""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from claycalc._catalogue import Entry, Formula, Kind, Parameter
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.coerce import to_measure, to_option
from claycalc._catalogue.elementwise import Finding
from claycalc._catalogue.procedures import check_number
from claycalc._errors import BlankError, ExtrapolationWarning, InputError
from claycalc._messages import Message, joined
from claycalc._progress import Progress, silent
from claycalc._what_if.subject import Answers, Cases, Subject, Variable, label_for, spellings_for
from claycalc._what_if.values import values_of

_NO_VALUE = "These inputs do not determine a value."


class FunctionSubject(Subject):
    """Any function that gives one value. Optional arguments start at their defaults."""

    def __init__(self, entry: Entry) -> None:
        if entry.returns.kind is Kind.TABLE or any(each.repeats for each in entry.parameters):
            raise InputError(f"{entry.name} does not give a single value. Choose one that does.")
        self.entry = entry
        self.parameters = {_variable(each): each for each in entry.parameters}
        result = entry.returns
        super().__init__(entry.name, label_for(result.name, result), result, [*self.parameters])
        self.base = {
            variable: each.default
            for variable, each in self.parameters.items()
            if not each.required and not each.may_be_blank
        }

    def fix(self, variable: Variable, value: Any) -> None:
        name, quantity = variable.name, variable.quantity
        if quantity.kind is Kind.NUMBER:
            value = check_number(to_measure(value, quantity, name), quantity, name)
        elif quantity.kind is Kind.OPTION:
            value = to_option(value, quantity, name)
        elif quantity.kind in (Kind.NUMBERS, Kind.ANY) and isinstance(value, str):
            value = values_of(value, quantity)
        self.base[variable] = value

    def slow_runs(self, counts: Mapping[Variable, int]) -> int:
        return 0 if isinstance(self.entry, Formula) else math.prod(counts.values())

    def evaluate(self, cases: Cases, progress: Progress = silent) -> Answers:
        given = {**self.base, **cases}
        absent = [v.name for v, each in self.parameters.items() if each.required and v not in given]
        if absent:
            raise BlankError(f"{self.name} also needs a value for {' and '.join(absent)}.")
        arguments = {variable.name: value for variable, value in given.items()}
        if isinstance(self.entry, Formula):
            return _all_at_once(self.entry, arguments)
        return _one_by_one(self.entry, arguments, cases, progress)


def words_by_case(findings: Sequence[Finding], count: int) -> dict[int, str]:
    """The words of each case that any of the findings concerns."""
    words: dict[int, list[str]] = {}
    for mask, describe in findings:
        for position in np.flatnonzero(np.broadcast_to(mask.reshape(-1), count)).tolist():
            index = np.unravel_index(position % mask.size, mask.shape)
            words.setdefault(position, []).append(Message("{}.", describe(tuple(map(int, index)))))
    return {position: joined(" ", sentences) for position, sentences in words.items()}


def _variable(parameter: Parameter) -> Variable:
    name = parameter.name
    quantity = dataclasses.replace(parameter.quantity, name=name)
    label, spellings = label_for(name, quantity), spellings_for(name, quantity)
    return Variable(name, label, quantity, spellings, ranked=name != "unit_weight_of_water")


def _all_at_once(formula: Formula, arguments: Mapping[str, Any]) -> Answers:
    outcome = formula.evaluate(to_arrays(formula, arguments))
    count = outcome.values.size
    failures = dict.fromkeys(np.flatnonzero(outcome.blank).tolist(), _NO_VALUE)
    failures |= words_by_case(outcome.faults, count)
    return Answers(outcome.values, failures, words_by_case(outcome.extrapolations, count))


def _one_by_one(
    entry: Entry, arguments: Mapping[str, Any], cases: Cases, progress: Progress
) -> Answers:
    columns = {variable.name: values.tolist() for variable, values in cases.items()}
    count = len(next(iter(columns.values())))
    kind = float if entry.returns.kind is Kind.NUMBER else object
    answers = Answers(np.full(count, math.nan, dtype=kind), {}, {})
    for position in range(count):
        changes = {name: values[position] for name, values in columns.items()}
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                answers.values[position] = _single(entry.function(**{**arguments, **changes}))
        except InputError as error:
            answers.failures[position] = str(error)
        else:
            outside = [
                each.message for each in caught if issubclass(each.category, ExtrapolationWarning)
            ]
            if outside:
                answers.outside[position] = joined(" ", map(str, outside))
        progress(position + 1, count)
    return answers


def _single(result: Any) -> Any:
    if np.size(result) != 1:
        raise InputError(f"These inputs give {np.size(result)} values; give inputs that yield one.")
    value = np.asarray(result).item()
    if value != value:
        raise BlankError(_NO_VALUE)
    return value
