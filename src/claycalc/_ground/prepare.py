"""Turn a case as given into one that can be calculated, or say which field is at fault."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from claycalc._ground import checks, stresses
from claycalc._ground.checks import check_drains, check_loads
from claycalc._ground.estimates import Estimate, with_estimates
from claycalc._ground.fields import Place, anywhere, cleaned, updated
from claycalc._ground.footings import check_founded, checked_footings
from claycalc._ground.model import (
    Drains,
    Footing,
    Layer,
    Limits,
    Load,
    Point,
    SettlementCase,
    boundaries,
)
from claycalc._ground.response import load_size
from claycalc._ground.soil_models import INCOMPRESSIBLE, MODELS
from claycalc._ground.soil_models.base import HISTORY_FIELDS

MOST_LAYERS = 500
MOST_LOADS = 100
MOST_FOOTINGS = 200
MOST_POINTS = 100
_UNUSED = (
    *("void_ratio", "cv", "ch", *HISTORY_FIELDS),
    *("liquid_limit", "plastic_limit", "water_content", "undrained_strength"),
    *("compression_ratio", "recompression_ratio", "youngs_modulus"),
)


class Prepared(NamedTuple):
    """In `case`, every layer names its model and holds its estimates."""

    case: SettlementCase
    estimates: tuple[Estimate, ...]


def prepare(case: SettlementCase) -> Prepared:
    """Check the case, settle each layer's model, and fill in the estimates asked for."""
    case = cleaned_case(case)
    depths = boundaries(case)
    check_loads(case, depths[-1])
    check_founded(case, depths[-1])
    if case.drains is not None:
        check_drains(case.drains, case.drainage)
    named = (_named(case, index, depths[index + 1]) for index in range(len(case.layers)))
    case = updated(case, layers=tuple(named))
    layers, estimates = [], []
    actions = stresses.actions(case)
    for index in range(len(case.layers)):
        layer, found = with_estimates(case, index)
        middle = depths[index] + layer.thickness / 2
        unloaded = any(anywhere(_size(case, each, middle, index) < 0) for each in actions)
        checks.check_model(layer, Place("layer", index), unloaded=unloaded)
        layers.append(layer)
        estimates += found
    return Prepared(updated(case, layers=tuple(layers)), tuple(estimates))


def _named(case: SettlementCase, index: int, bottom: Any) -> Layer:
    layer, place = case.layers[index], Place("layer", index)
    place.enforce(layer, checks.weight_rules(case, layer, bottom))
    checks.check_alternatives(layer, place)
    return updated(layer, model=checks.chosen_model(layer, place).name)


def _size(case: SettlementCase, action: Load, middle: Any, index: int) -> Any:
    """Negative if the action unloads a layer."""
    if action.shape == stresses.PIEZOMETRIC:
        return stresses.load_increase(case, action, middle, index)
    return load_size(action)


def cleaned_case(case: SettlementCase) -> SettlementCase:
    """The case with each field checked on its own, and in its plain form."""
    whole = Place("case")
    for name, kind, least, most in (
        ("layers", Layer, 1, MOST_LAYERS),
        ("loads", Load, 0, MOST_LOADS),
        ("footings", Footing, 0, MOST_FOOTINGS),
        ("points", Point, 0, MOST_POINTS),
    ):
        records = getattr(case, name)
        if not isinstance(records, list | tuple) or not all(isinstance(r, kind) for r in records):
            raise whole.error(name, f"{name} must be a list of claycalc.{kind.__name__}.")
        if not least <= len(records) <= most:
            raise whole.error(name, f"There are {len(records)} {name}; give {least} to {most}.")
    for name, single in (("drains", Drains), ("limits", Limits)):
        if not isinstance(getattr(case, name), single | None):
            raise whole.error(name, f"{name} must be a claycalc.{single.__name__}.")
    limits = case.limits and cleaned(case.limits, "limits")
    return updated(
        cleaned(case, "case"),
        layers=tuple(
            cleaned(_unpadded(layer), "layer", index) for index, layer in enumerate(case.layers)
        ),
        loads=tuple(cleaned(load, "load", index) for index, load in enumerate(case.loads)),
        drains=case.drains and cleaned(case.drains, "drains"),
        footings=checked_footings(case.footings) if case.footings else (),
        points=tuple(_checked_points(case.points)),
        limits=None if limits == Limits() else limits,
    )


def _checked_points(given: Sequence[Point]) -> Iterator[Point]:
    """Each has a name, and each line goes somewhere."""
    points = [cleaned(point, "point", index) for index, point in enumerate(given)]
    last: dict[str, Point] = {}
    spelt = {each.line.casefold(): each.line for each in reversed(points)}
    for index, point in enumerate(points):
        line, place = spelt[point.line.casefold()], Place("point", index)
        if line and sum(each.line.casefold() == line.casefold() for each in points) < 2:
            raise place.error("line", "no other point is on this line; a line needs two or more.")
        if line in last and line and (last[line].x, last[line].y) == (point.x, point.y):
            raise place.error("x", "the point before it on the line is at the same place.")
        last[line] = updated(point, name=point.name or f"Point {index + 1}", line=line)
        yield last[line]


def _unpadded(layer: Layer) -> Layer:
    """An incompressible layer without the zeros that fill the rest of its row."""
    for model in MODELS.values():
        marker = model.rigid_at_zero
        chosen = layer.model in (None, model.name, INCOMPRESSIBLE.name)
        if marker and chosen and _is_zero(getattr(layer, marker)):
            padding = (
                name for name in _UNUSED if name != marker and _is_zero(getattr(layer, name))
            )
            return updated(layer, **dict.fromkeys(padding))
    return layer


def _is_zero(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and bool(value == 0)
