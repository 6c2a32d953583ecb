"""The public face of a formula: numbers, lists, arrays or pandas in, checked on the way."""

import functools
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.coerce import to_numbers, to_options
from claycalc._catalogue.conditions import Within
from claycalc._catalogue.elementwise import Arrays, Formula
from claycalc._catalogue.quantity import Kind
from claycalc._errors import ExtrapolationWarning, InputError

_PLAIN_NUMBERS = (float, int, np.float64)


def checked(formula: Formula) -> Callable[..., Any]:
    """Wrap a formula's body. A shortcut serves plain numbers of which none is amiss."""
    shortcut = functools.cache(lambda: Shortcut(formula))
    count = len(formula.parameters)

    @functools.wraps(formula.body)
    def function(*args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) != count:
            passed = {*formula.names[: len(args)], *kwargs}
            args = tuple(formula.bind(args, kwargs).values())
            if formula.needs_one_of and passed.isdisjoint(formula.needs_one_of):
                raise InputError(f"{formula.name} needs one of {', '.join(formula.needs_one_of)}.")
        result = shortcut().for_numbers(args)
        if result is not None:
            return result
        given = dict(zip(formula.names, args, strict=True))
        labelled = _labelled(given)
        values, _, faults, extrapolations = formula.evaluate(to_arrays(formula, given))
        if faults:
            raise InputError(f"{formula.name}: {faults[0].message()}")
        for each in extrapolations:
            warnings.warn(f"{formula.name}: {each.message()}", ExtrapolationWarning, stacklevel=2)
        if labelled is not None and values.shape == labelled.shape:
            axes = dict(zip(("index", "columns"), labelled.axes, strict=False))
            return type(labelled)(values, **axes)
        return values if values.ndim else values.item()

    return function


def to_arrays(formula: Formula, given: Mapping[str, Any]) -> Arrays:
    """A caller's arguments as arrays that broadcast. One that is left out is blank."""
    arrays: dict[str, NDArray[Any]] = {
        name: to_options(given.get(name), quantity, name)
        if quantity.kind is Kind.OPTION
        else to_numbers(given.get(name), name)
        for name, quantity, *_ in formula.parameters
    }
    try:
        np.broadcast(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"{formula.name}: the sizes do not match: {shapes}.") from None
    return arrays


def _labelled(given: Mapping[str, Any]) -> Any:
    """The pandas argument whose labels the result takes. Rows are never paired by position."""
    pandas = sys.modules.get("pandas")
    if pandas is None:
        return None
    found = [
        item for item in given.items() if isinstance(item[1], pandas.Series | pandas.DataFrame)
    ]
    for name, value in found[1:]:
        first_name, first = found[0]
        if value.ndim != first.ndim or not all(map(pandas.Index.equals, value.axes, first.axes)):
            raise InputError(f"{first_name} and {name} have different indexes; align them first.")
    return found[0][1] if found else None


def _strictly(function: Callable[..., Any]) -> Callable[..., Any]:
    return np.errstate(all="raise", under="ignore")(function)


class Shortcut:
    """Gives None on anything unusual, and the full evaluation then finds the words."""

    def __init__(self, formula: Formula) -> None:
        self.body = _strictly(formula.body)
        quantities = [parameter.quantity for parameter in formula.parameters]
        self.usable = all(each.kind is Kind.NUMBER for each in (*quantities, formula.returns))
        self.result_bounds = formula.returns.bounds
        bounds = {name: each.bounds for name, each in zip(formula.names, quantities, strict=True)}
        self.conditions = []
        for condition in (*formula.requires, *formula.published_range):
            if isinstance(condition, Within):
                least, greatest = bounds[condition.names[0]]
                bounds[condition.names[0]] = (
                    least if condition.low is None else max(least, condition.low),
                    greatest if condition.high is None else min(greatest, condition.high),
                )
            else:
                positions = [formula.names.index(name) for name in condition.names]
                self.conditions.append((_strictly(condition.test), positions))
        self.bounds = tuple(bounds.values())

    def for_numbers(self, args: tuple[Any, ...]) -> float | None:
        if not self.usable:
            return None
        for value, (least, greatest) in zip(args, self.bounds):  # noqa: B905 (a hot path)
            if type(value) not in _PLAIN_NUMBERS or not least <= value <= greatest:
                return None
        args = tuple(map(float, args))
        try:
            for test, positions in self.conditions:
                if not test(*[args[position] for position in positions]):
                    return None
            result = float(self.body(*args))
        except (ArithmeticError, TypeError):  # a negative float to a fractional power is complex
            return None
        least, greatest = self.result_bounds
        return result if least <= result <= greatest else None
