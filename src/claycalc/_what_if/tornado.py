"""Rank inputs by how far each, moved alone to a low and a high value, moves the result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Kind, Quantity
from claycalc._errors import BlankError, InputError
from claycalc._messages import Measure, Message, joined
from claycalc._progress import Progress, silent
from claycalc._what_if.subject import Subject, Variable
from claycalc._what_if.table import MOST_SLOW_RUNS

CHANGE = Quantity(
    "change", "change", "%", "Change up and down in each input", 10, at_least=1, below=100
)
DEFAULT_CHANGE = 10.0


class Span(NamedTuple):
    """The two values that an input is moved to."""

    variable: Variable
    low: float
    high: float


class Bar(NamedTuple):
    """One input's effect. A result that fails is NaN, and the note says why."""

    span: Span
    base: float  # the input's own value
    at_low: float
    at_high: float
    swing: float  # between the least and greatest of the three results
    note: str


@dataclass(frozen=True, eq=False)
class Tornado:
    """The bars, with the widest first, about the result of the case as given."""

    subject: Subject
    base: float
    bars: Sequence[Bar]


def span_of(
    subject: Subject,
    variable: Variable,
    change: float,
    low: float | None = None,
    high: float | None = None,
) -> Span:
    """An input's span. An end that is not given lies `change` percent from its own value."""
    base = subject.base.get(variable)
    if not isinstance(base, float | int):
        raise BlankError(f"{variable.name} has no single number to start from. Give it one.")
    if base == 0 and (low is None or high is None):
        raise InputError(f"{variable.name} is 0, which no percentage moves. Give its low and high.")
    step = abs(base) * change / 100
    if low is None:
        # A percentage is no reason to think that a clay is underconsolidated.
        floor = 1 if variable.quantity.symbol == "OCR" and base >= 1 else -math.inf
        low = max(float(f"{base - step:.12g}"), floor)
    if high is None:
        high = float(f"{base + step:.12g}")
    if low > high:
        ends = (Measure(each, variable.quantity.unit) for each in (low, high))
        raise InputError(Message("{} has its low, {}, above its high, {}.", variable.name, *ends))
    return Span(variable, low, high)


def every_span(subject: Subject, change: float) -> list[Span]:
    """Every input that is a number other than 0, and no mere count or constant."""
    return [
        span_of(subject, variable, change)
        for variable in subject.variables
        if variable.ranked and isinstance(base := subject.base.get(variable), float) and base != 0
    ]


def rank(subject: Subject, spans: Sequence[Span], progress: Progress = silent) -> Tornado:
    """Work out each span, and sort by swing."""
    _check(subject, spans)
    first = spans[0].variable
    as_given = {first: np.array([subject.base[first]], dtype=float)}
    moved = [{span.variable: np.array(span[1:], float)} for span in spans]
    start, *answers = subject.evaluate_each([as_given, *moved], progress)
    if start.failures:
        raise InputError(Message("The case as given fails: {}", start.failures[0]))
    base, bars = float(start.values[0]), []
    for span, (values, failures, outside) in zip(spans, answers, strict=True):
        notes: list[str] = [
            Message("{} fails: {}", ("Low", "High")[at], words) for at, words in failures.items()
        ]
        notes += dict.fromkeys(outside.values())
        results = [base, *values[~np.isnan(values)]]
        swing = float(max(results) - min(results))
        if swing <= 1e-9 * abs(base):  # rounding
            swing = 0.0
        own = float(subject.base[span.variable])
        bars.append(Bar(span, own, float(values[0]), float(values[1]), swing, joined(" ", notes)))
    return Tornado(subject, base, sorted(bars, key=lambda bar: -bar.swing))


def _check(subject: Subject, spans: Sequence[Span]) -> None:
    if subject.result.kind is not Kind.NUMBER:
        raise InputError(f"{subject.name} gives words, and only a number can be ranked.")
    if not spans:
        raise BlankError(f"{subject.name} has no input to rank. Give its inputs their values.")
    names = [span.variable.name for span in spans]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is listed twice. Keep one.")
    if sum(subject.slow_runs({span.variable: 2}) for span in spans) > MOST_SLOW_RUNS:
        raise InputError(f"There are more than {MOST_SLOW_RUNS // 2} inputs. List those to rank.")
