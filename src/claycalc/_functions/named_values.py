"""Values under the headings that engineers give them, as our names and in our units."""

import re
from collections.abc import Mapping
from typing import Any

from claycalc._catalogue import Kind, Quantity
from claycalc._catalogue.coerce import to_measure
from claycalc._errors import InputError, UnreadableError
from claycalc._ground.outlines import to_points
from claycalc._labels.measures import converted
from claycalc._labels.names import Meaning, advice_on, meaning_of
from claycalc._labels.numbers import quoted

Quantities = Mapping[str, Quantity | None]  # None for free text, and for yes or no


def named_values(
    pairs: Mapping[str, Any], quantities: Quantities, argument: str, *, remarks: bool = False
) -> dict[str, Any]:
    """A list of names and values. An unknown name is refused."""
    values: dict[str, Any] = {}
    for heading, value in pairs.items():
        meaning = checked_meaning(heading, quantities, argument, remarks=remarks)
        if meaning is None:
            advice = advice_on(heading, quantities) or f"use {', '.join(quantities)}."
            raise UnreadableError(f"{argument} has no {heading[:60]!r}; {advice}")
        if meaning.name in values:
            raise UnreadableError(f"{argument} gives {meaning.name} twice; keep one.")
        values[meaning.name] = in_our_unit(value, meaning, quantities)
    return values


def checked_meaning(
    heading: str, quantities: Quantities, argument: str, *, remarks: bool = False
) -> Meaning | None:
    """What a heading means. A unit of the wrong kind is refused, even over an empty column."""
    # What follows the unit is a remark, and so is all in brackets where there can be no unit.
    unitless = {name: None for name, quantity in quantities.items() if quantity is None}
    meaning = (
        meaning_of(heading, quantities, remarks=remarks)
        or meaning_of(re.sub(r"(?<=[)\]])[^(\[]*$", "", heading), quantities)
        or meaning_of(re.sub(r"[(\[].*", "", heading), unitless)
    )
    try:
        if meaning:
            in_our_unit(1.0, meaning, quantities)
    except InputError as error:
        raise UnreadableError(f"{argument}, under {quoted(heading)}: {error}") from None
    return meaning


def in_our_unit(value: Any, meaning: Meaning, quantities: Quantities) -> Any:
    """A number in its quantity's unit; anything else as it is."""
    quantity = quantities[meaning.name]
    if meaning.name.endswith("points") and meaning.unit and isinstance(value, str):
        scale = converted(1.0, meaning.unit, "m")
        return [(scale * x, scale * y) for x, y in to_points(value, meaning.name)]
    if quantity is None or quantity.kind is not Kind.NUMBER:
        return value
    return to_measure(value, quantity, meaning.name, meaning.unit)
