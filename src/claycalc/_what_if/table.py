"""A table of one result against one or two inputs."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import Kind
from claycalc._errors import InputError, UnreadableError
from claycalc._messages import Measure, Message, joined, pieces_of
from claycalc._progress import Progress, silent
from claycalc._what_if.subject import Subject, Value, Variable
from claycalc._what_if.values import values_of

MOST_CELLS = 50_000
MOST_SLOW_RUNS = 1000
Position = tuple[int, int]  # row and column


class Varied(NamedTuple):
    """An input and the values that it takes."""

    variable: Variable
    values: tuple[Value, ...]


@dataclass(frozen=True, eq=False)
class WhatIfTable:
    """With one input there is one column. A cell that fails holds NaN."""

    subject: Subject
    rows: Varied
    columns: Varied | None
    values: NDArray[Any]
    failures: Mapping[Position, str]
    outside: Mapping[Position, str]  # of a published range

    @property
    def varied(self) -> list[Varied]:
        """The rows, and the columns if there are any."""
        return [self.rows] if self.columns is None else [self.rows, self.columns]

    def case_at(self, position: Position) -> dict[Variable, Value]:
        """The inputs of one cell."""
        pairs = zip(self.varied, position, strict=False)
        return {variable: values[at] for (variable, values), at in pairs}

    def place(self, position: Position) -> str:
        """The words for one cell."""
        return joined(", ", (each.at(value) for each, value in self.case_at(position).items()))

    def cautions(self) -> list[tuple[Position, str]]:
        """Inputs that have no effect, and the subject's own warnings at the table's corners."""
        found = [
            ((0, 0), f"{variable.label} does not change this result.")
            for axis, (variable, values) in enumerate(self.varied)
            if len(set(values)) > 1
            and not self.failures
            and (self.values == self.values.take([0], axis)).all()
        ]
        ends = [sorted({int(np.argmin(v)), int(np.argmax(v))}) for _, v in self.varied]
        causes: dict[object, tuple[Position, str]] = {}  # alike but for their numbers
        for corner in itertools.product(ends[0], ends[1] if self.columns else [0]):
            if corner not in self.failures:
                for warning in self.subject.cautions(self.case_at(corner)):
                    cause = tuple(p for p in pieces_of(warning) if not isinstance(p, Measure))
                    words = Message("At {}: {}", self.place(corner), warning)
                    causes.setdefault(cause, (corner, words))
        return found + list(causes.values())


def varied(variable: Variable, values: Any, unit: str | None = None) -> Varied:
    """An input with the values in a text or a sequence."""
    if variable.quantity.kind in (Kind.TABLE, Kind.PAIRS, Kind.TEXT):
        raise UnreadableError(f"{variable.name} is no number or option, so it cannot be varied.")
    return Varied(variable, values_of(values, variable.quantity, unit))


def check_table(subject: Subject, inputs: Sequence[Varied]) -> None:
    """Refuse, before any work is done, a table that cannot be made."""
    counts = {variable: len(values) for variable, values in inputs}
    if not 1 <= len(inputs) <= 2:
        raise InputError(f"A table varies one or two inputs, not {len(inputs)}.")
    if len(counts) < len(inputs):
        raise InputError(f"{inputs[0].variable.name} is varied twice. Choose another input.")
    if (cells := math.prod(counts.values())) > MOST_CELLS:
        raise InputError(
            f"The table would have {cells:,} cells, and the limit is {MOST_CELLS:,}. "
            "Give fewer values."
        )
    if (runs := subject.slow_runs(counts)) > MOST_SLOW_RUNS:
        raise InputError(
            f"{subject.name} would be solved {runs:,} times, and the limit is "
            f"{MOST_SLOW_RUNS:,}. Give fewer values."
        )


def tabulate(
    subject: Subject, inputs: Sequence[Varied], progress: Progress = silent
) -> WhatIfTable:
    """The first input runs down the rows and any second along the columns."""
    check_table(subject, inputs)
    grids = np.meshgrid(*(np.array(values) for _, values in inputs), indexing="ij")
    cases = {each.variable: grid.ravel() for each, grid in zip(inputs, grids, strict=True)}
    values, failures, outside = subject.evaluate(cases, progress)
    if len(failures) == values.size:
        raise InputError(Message("Every cell of the table fails. The first: {}", failures[0]))
    values = values.reshape(len(inputs[0].values), -1)

    def by_position(words: Mapping[int, str]) -> dict[Position, str]:
        return {divmod(at, values.shape[1]): words[at] for at in sorted(words)}

    columns = inputs[1] if inputs[1:] else None
    return WhatIfTable(
        subject, inputs[0], columns, values, by_position(failures), by_position(outside)
    )
