"""A quick way through a formula's checks, for plain numbers of which none is amiss."""

from collections.abc import Callable
from typing import Any

import numpy as np

from claycalc._catalogue.conditions import Within
from claycalc._catalogue.elementwise import Formula
from claycalc._catalogue.quantity import Kind

_PLAIN_NUMBERS = (float, int, np.float64)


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
