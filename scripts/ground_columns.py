"""The list of every column and option that the CLAY_GROUND functions take."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from claycalc._catalogue import Quantity
from claycalc._catalogue.describe import literal
from claycalc._functions.ground_tables import COLUMNS, DRAIN_OPTIONS, LIMIT_OPTIONS, OPTIONS
from claycalc._ground.fields import defaults
from claycalc._ground.model import Drains, Footing, Layer, Load, Point, SettlementCase

_INTRODUCTION = """# Columns of the CLAY_GROUND functions

These functions take a table of layers from the top down, a table of loads, the depth of the water
table, and a list of options. Each table starts with a row of headings, and needs only the columns
that your case uses. The same names are the fields of `Layer` and `Load` in Python, where lists of
those may stand for the tables.

A heading may be the name below, its symbol, or the settlement template's heading, in any letter
case. A number is in the unit below unless its heading or its cell gives another, as in
`Thickness (ft)` or `10 ft`. Results are always in metres, kPa and years. An unknown column of
numbers is refused, as it may be an input under another name. Columns of words, depths and row
numbers are passed over. `CR` is the compression ratio. But beside `Cc`, in a table with no `Cs`
or `RR`, it is taken for Cr, which stands in for Cs.

This page is written by `python -m scripts.regenerate`.
"""
# The catalogue describes numbers and options; these are the other kinds of field.
_MEANINGS = {
    "name": "Any name",
    "origin": "Where the parameters came from, in any words",
    "free_draining": "The layer holds no excess pore pressure, and drains those beside it",
    "existing": "The load was there before, and the ground has settled under it",
    "excavation": "The soil above the founding depth is dug out; in place of a pressure",
    "large_strain": "Drainage paths shorten as the soil compresses",
    "rigid": "It has one settlement, wherever the point lies on it",
    "building": "Distortion is measured between the footings that share this name",
    "line": "Points that share this name are joined in order",
    "widening": "The outline includes the existing banks",
    "points": "The outline, as pairs such as 0 0; 6 3; 9 0",
    "drain_zone_points": "The corners of the zone with drains, as such pairs",
    "drain_membrane": "The vacuum acts on the surface too",
    "method": "The method that gives the whole NCL or ICL",
    "submergence": "Fill and soil lose weight as they sink below the water table",
    "natural_strain": "A slice compresses by h·(1 − exp(−ε)) in place of h·ε",
}


def columns_page() -> str:
    """The page's text."""
    drains = {option: defaults(Drains)[name] for option, name in DRAIN_OPTIONS.items()}
    options = defaults(SettlementCase) | drains | dict.fromkeys(LIMIT_OPTIONS)
    return "\n".join(
        [
            _INTRODUCTION,
            _table("Layers", COLUMNS["layer"], defaults(Layer)),
            _table("Loads", COLUMNS["load"], defaults(Load)),
            _table("Footings", COLUMNS["footing"], defaults(Footing)),
            _table("Points", COLUMNS["point"], defaults(Point)),
            _table("Options", OPTIONS, options),
            "Options are two columns, of names and values. The drains' spacing and diameter "
            "are required only if there are drains.\n",
        ]
    )


def _table(title: str, quantities: Mapping[str, Quantity | None], blank: Mapping[str, Any]) -> str:
    lines = [f"## {title}", "", "| Name | Symbol | Unit | Meaning | If blank |", "|---" * 5 + "|"]
    for name, quantity in quantities.items():
        numeric = quantity is not None and not quantity.options
        symbol, unit = (quantity.symbol, quantity.unit) if quantity and numeric else ("", "")
        cells = (symbol, unit, _meaning(name, quantity, blank[name]), _if_blank(blank[name]))
        lines.append(f"| `{name}` | " + " | ".join(cells).replace("*", r"\*") + " |")
    return "\n".join(lines) + "\n"


def _meaning(name: str, quantity: Quantity | None, default: Any) -> str:
    if quantity is not None:
        return quantity.help if quantity.options else quantity.meaning
    if name.endswith("_from"):
        estimated = "the whole NCL" if name == "ncl_from" else f"`{name.removesuffix('_from')}`"
        return f"The name of a correlation that estimates {estimated}"
    meaning = _MEANINGS.get(name, name.replace("_", " ").capitalize())
    return f"{meaning} (yes or no)" if isinstance(default, bool) else meaning


def _if_blank(default: Any) -> str:
    if default is dataclasses.MISSING:
        return "required"
    return "no" if default is False else literal(default).strip('"')
