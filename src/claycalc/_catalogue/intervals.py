"""Bounds on a formula from the bounds of its arguments, which spare a long array a second look."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def _binary(operation: Callable[[float, float], Any]) -> tuple[Any, Any]:
    """An operator's method, and its reflection."""
    return (
        lambda self, other: _at_corners(operation, self, other),
        lambda self, other: _at_corners(operation, other, self),
    )


class Interval:
    """Stands for every number from `low` to `high`. What it cannot decide raises an error."""

    def __init__(self, low: float, high: float) -> None:
        if not (math.isfinite(low) and math.isfinite(high)):
            raise ValueError("Nothing follows from a blank or infinite end.")
        self.low, self.high = low, high

    # Not NumPy's mixin, whose detour through a ufunc is slow beside a short formula.
    __add__, __radd__ = _binary(operator.add)
    __sub__, __rsub__ = _binary(operator.sub)
    __mul__, __rmul__ = _binary(operator.mul)
    __truediv__, __rtruediv__ = _binary(operator.truediv)
    __pow__, __rpow__ = _binary(operator.pow)
    __lt__, __gt__ = _binary(operator.lt)
    __le__, __ge__ = _binary(operator.le)
    __eq__, __ne__ = _binary(operator.eq)[0], _binary(operator.ne)[0]

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __bool__(self) -> bool:
        raise TypeError("An interval is neither true nor false.")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc in _RISING:
            return Interval(_RISING[ufunc](self.low), _RISING[ufunc](self.high))
        return _at_corners(_BINARY[ufunc], *inputs) if ufunc in _BINARY else NotImplemented

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return args[1 if args[0] else 2] if function is np.where else NotImplemented


_RISING: dict[np.ufunc, Callable[[float], float]] = {
    np.log10: math.log10,
    np.log: math.log,
    np.exp: math.exp,
    np.sqrt: math.sqrt,
}
_BINARY: dict[np.ufunc, Callable[[float, float], Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.power: operator.pow,
    np.minimum: min,
    np.maximum: max,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.not_equal: operator.ne,
}


def over_intervals(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """The function's `Interval` or truth value over all the arguments, or None if undecided."""
    try:
        return function(*arguments)
    except (TypeError, ValueError, ArithmeticError):
        return None


def _at_corners(operation: Callable[[float, float], Any], left: Any, right: Any) -> Any:
    """Each operation takes its extremes at the ends of its operands, with these exceptions."""
    left, right = _as_interval(left), _as_interval(right)
    overlap = left.low <= right.high and right.low <= left.high
    if (
        (operation is operator.truediv and right.low <= 0 <= right.high)
        or (operation is operator.pow and left.low <= 0)
        or (operation in (operator.eq, operator.ne) and overlap)
    ):
        raise ValueError("The ends do not tell what lies between them.")
    corners = [operation(a, b) for a in (left.low, left.high) for b in (right.low, right.high)]
    least, greatest = min(corners), max(corners)
    if not isinstance(least, bool):
        return Interval(least, greatest)
    if least != greatest:
        raise ValueError("It holds for some values only.")
    return np.bool_(least)  # ~True would be -2


def _as_interval(value: Any) -> Interval:
    return value if isinstance(value, Interval) else Interval(float(value), float(value))
