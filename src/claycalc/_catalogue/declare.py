"""The two decorators that put a function into the catalogue."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

from claycalc._catalogue.checked import checked
from claycalc._catalogue.conditions import Condition
from claycalc._catalogue.elementwise import Formula
from claycalc._catalogue.entry import Topic, register
from claycalc._catalogue.procedures import Procedure, checked_procedure
from claycalc._catalogue.quantity import Quantity
from claycalc._catalogue.sources import Source

# A number, list, array or Series to the caller; a float, array or Excel expression to the body.
Values: TypeAlias = Any
# The default of a formula's optional argument that has no fixed value: test it with np.isnan.
BLANK: Values = math.nan

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def text_results(quantity: Quantity) -> tuple[Values, ...]:
    """Its options for `np.where` to choose among, as objects: fixed-width text is slow."""
    return tuple(np.array(option, dtype=object) for option in quantity.options)


def formula(
    topic: Topic,
    returns: Quantity | str,
    source: Source,
    *,
    published_range: Sequence[Condition] = (),
    requires: Sequence[Condition] = (),
    needs_one_of: Sequence[str] = (),
    soil: str = "",
    notes: str = "",
    native: bool = True,
    quantities: Mapping[str, Quantity] | None = None,
    example: Mapping[str, Any] | None = None,
) -> Callable[[Callable[_Arguments, Values]], Callable[_Arguments, Values]]:
    """Declare an elementwise function, written with arithmetic, ufuncs and `np.where` only.

    Its arguments are looked up by name in the table of quantities, unless given in `quantities`.
    A result outside the limits of `returns` is refused, and a rule in `requires` may test it too,
    as `result`. An iterative body sets `native=False`.
    Where all the optional arguments in `needs_one_of` are blank, so is the result.
    """

    def declare(body: Callable[_Arguments, Values]) -> Callable[_Arguments, Values]:
        entry = Formula(body, topic, returns, source, notes, quantities or {}, example or {})
        entry.set_rules([_on_arguments(rule, entry) for rule in requires], published_range)
        entry.needs_one_of = tuple(needs_one_of)
        entry.soil, entry.native, entry.function = soil, native, checked(entry)
        register(entry)
        return entry.function

    return declare


def _on_arguments(rule: Condition, entry: Formula) -> Condition:
    """A rule that tests the result, as one that tests only the arguments."""
    if "result" not in rule.names:
        return rule

    def test(*values: Values) -> Values:
        given = dict(zip(entry.names, values, strict=True))
        return rule.holds({**given, "result": entry.body(*values)})

    return Condition(test, rule.text, entry.names)


def procedure(
    topic: Topic,
    returns: Quantity | str,
    source: Source,
    *,
    notes: str = "",
    quantities: Mapping[str, Quantity] | None = None,
    example: Mapping[str, Any] | None = None,
) -> Callable[[Callable[_Arguments, _Result]], Callable[..., _Result]]:
    """Declare a function of whole ranges. Each argument arrives as its quantity's `Kind` says.

    A blank required argument gives NaN, and a blank optional one its default.
    """

    def declare(body: Callable[_Arguments, _Result]) -> Callable[..., _Result]:
        entry = Procedure(body, topic, returns, source, notes, quantities or {}, example or {})
        entry.function = checked_procedure(entry)
        register(entry)
        return entry.function

    return declare
