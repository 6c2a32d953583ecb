"""Steady pore pressure: the water table, and the piezometric levels that layers may have."""

from typing import Any

import numpy as np

from claycalc._catalogue import Values
from claycalc._ground.model import Layer, Load, SettlementCase, boundaries, drains_freely

_THINNEST = 1e-9  # m


def water_pressure(depth: Values, water_depth: Values, unit_weight: Values) -> Values:
    """Hydrostatic pressure, without suction, and without standing water, whose weight cancels."""
    return unit_weight * np.maximum(depth - np.maximum(water_depth, 0), 0)


def drawdown_at(load: Any, place: SettlementCase | Load) -> Values:
    """The fall of the water table under a point in plan.

    With a radius of influence it is that of steady radial flow to a well as wide as the pit.
    """
    if load.radius_of_influence is None:
        return load.drawdown
    well, reach = load.diameter / 2, load.radius_of_influence
    distance = np.sqrt((place.x - load.x) ** 2 + (place.y - load.y) ** 2)
    within = np.minimum(np.maximum(distance, well), reach)
    return load.drawdown * np.log(reach / within) / np.log(reach / well)


def pore_pressure(
    case: SettlementCase,
    depth: Values,
    index: int | None = None,
    *,
    water_depth: Values | None = None,
    final: bool = False,
) -> Values:
    """The steady pressure in one layer, or with no `index` at any depths, less standing water.

    `water_depth` moves the water table, and `final` takes the layers' final levels.
    """
    table = case.water_depth if water_depth is None else water_depth
    weight = case.unit_weight_of_water
    if index is None and piezometric_levels(case):
        pressure: Values = 0.0
        for at, top in enumerate(boundaries(case)[:-1]):
            own = pore_pressure(case, depth, at, water_depth=table, final=final)
            pressure = np.where(depth >= top, own, pressure)
        return pressure
    level = None if index is None else _level(case, index, depth, table, final)
    if level is None:
        return water_pressure(depth, table, weight)
    return weight * (np.maximum(depth - level, 0) + np.minimum(table, 0))


def piezometric_levels(case: SettlementCase) -> list[Values]:
    """The depth of every level that a layer gives, before or after."""
    pairs = ((layer.piezometric_depth, layer.final_piezometric_depth) for layer in case.layers)
    return [level for pair in pairs for level in pair if level is not None]


def seeps(case: SettlementCase, index: int) -> bool:
    """Whether a layer takes its level, before or after, from those of its neighbours."""
    return any(
        _is_between(case.layers[index], final) and _level(case, index, 0, 0, final) is not None
        for final in (False, True)
    )


def _own_level(layer: Layer, final: bool) -> Any:
    changed = final and layer.final_piezometric_depth is not None
    return layer.final_piezometric_depth if changed else layer.piezometric_depth


def _is_between(layer: Layer, final: bool) -> bool:
    return _own_level(layer, final) is None and not drains_freely(layer)


def _level(case: SettlementCase, index: int, depth: Values, table: Values, final: bool) -> Any:
    """The depth of the piezometric level, or None if it is the water table.

    Water seeps through slow layers that give no level, so theirs runs evenly from that of the
    layer above them to that of the layer below.
    """
    layers = case.layers
    if not _is_between(layers[index], final):
        return _own_level(layers[index], final)
    first, end = index, index + 1
    while first > 0 and _is_between(layers[first - 1], final):
        first -= 1
    while end < len(layers) and _is_between(layers[end], final):
        end += 1
    upper = _own_level(layers[first - 1], final) if first else None
    if end == len(layers):
        return upper
    lower = _own_level(layers[end], final)
    if upper is None and lower is None:
        return None
    depths = boundaries(case)
    upper = table if upper is None else upper
    lower = np.minimum(table if lower is None else lower, depths[end])
    wet_from = np.maximum(depths[first], upper)
    share = np.maximum(depth - wet_from, 0) / np.maximum(depths[end] - wet_from, _THINNEST)
    return upper + (lower - upper) * share
