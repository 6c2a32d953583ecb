"""Vertical stresses in the ground. Most can be printed for Excel."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from claycalc._catalogue import Values, named
from claycalc._ground.fields import anywhere, updated
from claycalc._ground.footings import felt_at_point
from claycalc._ground.model import Layer, Load, SettlementCase
from claycalc._ground.model import boundaries as boundaries
from claycalc._ground.outlines import wedge
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.yielding import preconsolidation
from claycalc._ground.spreading import (
    LONG_SHAPES,
    SHALLOWEST,
    AnyLoad,
    covers,
    cross_section,
    distance_outside,
    influence,
    rigid_places,
    surface_share,
)
from claycalc._ground.water import drawdown_at, piezometric_levels, water_pressure
from claycalc._ground.water import pore_pressure as pore_pressure

PIEZOMETRIC = "piezometric"  # the shape of the action that changes the layers' levels
_SLIGHT = 0.02  # of an unloading; less than this on the soil above does not keep it there
Shares = Sequence[float]  # the part of each of the `actions` that is in place


def soil_weight(layer: Any, top: Values, depth: Values, water_depth: Values) -> Values:
    """The weight of one layer from its top down to a depth within it."""
    weight = layer.unit_weight * (depth - top)
    if layer.unit_weight_above_water is None:
        return weight
    dry = np.maximum(np.minimum(depth, water_depth) - top, 0)
    return weight - (layer.unit_weight - layer.unit_weight_above_water) * dry


def overburden(case: SettlementCase, depth: Values, index: int | None = None) -> Values:
    """The weight of the soil above depths in one layer, or with no `index` above any depths."""
    depths = boundaries(case)
    weight: Values = 0.0
    for at, layer in enumerate(case.layers[: None if index is None else index + 1]):
        top, bottom = depths[at : at + 2]
        if index is None:
            bottom = np.minimum(np.maximum(depth, top), bottom)
        weight = weight + soil_weight(
            layer, top, depth if at == index else bottom, case.water_depth
        )
    return weight


def initial_stress(case: SettlementCase, depth: Values, index: int | None = None) -> Values:
    """σ′0, with the loads that were already there."""
    stress = overburden(case, depth, index) - pore_pressure(case, depth, index)
    return sum((load_increase(case, load, depth) for load in existing_loads(case)), stress)


def with_history(case: SettlementCase, layer: Layer, initial: Values, existing: Values) -> Layer:
    """A layer with the σ′p that it has at a depth where the existing loads give part of σ′0.

    A history measured beside those loads is that of the ground before them. Under them the soil
    has kept that σ′p, or has been pressed beyond it.
    """
    if case.history_measured != "beside" or not model_of(layer).yields:
        return layer
    virgin = initial - existing
    before = preconsolidation(layer, virgin)
    pressed = np.minimum(before, virgin) + existing
    return updated(layer, ocr=None, pop=None, preconsolidation=np.maximum(before, pressed))


def layer_at(case: SettlementCase, index: int, depth: Values, initial: Values) -> Layer:
    """`with_history`, at depths in one layer whose σ′0 is known."""
    loads = existing_loads(case) if case.history_measured == "beside" else []
    if not loads:
        return case.layers[index]
    return with_history(case, case.layers[index], initial, stress_increase(case, loads, depth))


def resolved_loads(case: SettlementCase) -> list[AnyLoad]:
    """The loads, with the pressure of each fill, widening and excavation worked out."""
    return [_resolved(case, load) for load in case.loads]


def existing_loads(case: SettlementCase) -> list[AnyLoad]:
    """The loads that are part of σ′0."""
    return [_resolved(case, load) for load in case.loads if load.existing]


def actions(case: SettlementCase) -> list[AnyLoad]:
    """All that changes the stresses: new loads, footings, and any change of piezometric level."""
    found = [_resolved(case, load) for load in case.loads if not load.existing]
    found += felt_at_point(case)
    if any(layer.final_piezometric_depth is not None for layer in case.layers):
        name = "Change of piezometric level"
        found.append(Load(shape=PIEZOMETRIC, name=name, start=case.piezometric_start))
    return found


def permanent_loads(case: SettlementCase) -> list[AnyLoad]:
    """The actions of the static total."""
    return [load for load in actions(case) if load.end is None]


def drawdowns(case: SettlementCase) -> list[AnyLoad]:
    """The loads that move the water table. Their falls add up."""
    return [load for load in case.loads if load.shape == "drawdown"]


def final_water_depth(case: SettlementCase) -> Values:
    """The depth of the water table under the point in plan, in the end."""
    falls = (drawdown_at(load, case) for load in drawdowns(case) if load.end is None)
    return sum(falls, case.water_depth)


def water_depth_with(case: SettlementCase, shares: Shares, place: AnyLoad = None) -> Values:
    """The same with a share of each action in place, or under the centre of a load."""
    new = (load for load in case.loads if not load.existing)
    falls = (
        share * drawdown_at(load, case if place is None or place.shape == "wide" else place)
        for load, share in zip(new, shares, strict=False)
        if load.shape == "drawdown"
    )
    return sum(falls, case.water_depth)


def pit_water_depth(
    case: SettlementCase, pit: AnyLoad, shares: Shares | None = None, date: float = np.inf
) -> Values:
    """The depth of the water that stands in an excavation at a date; by default, in the end.

    The water that returns when pumps stop does so under a watertight base, and floods nothing.
    """
    new = [load for load in case.loads if not load.existing]
    level = water_depth_with(case, shares or [load.end is None for load in new], pit)
    for stop in (load.end for load in drawdowns(case) if load.end is not None):
        pumped = water_depth_with(case, [_share_before(load, stop) for load in new], pit)
        counts = (pit.start < stop) & (stop <= date)
        if np.any(counts):
            level = np.maximum(level, pumped if np.all(counts) else np.where(counts, pumped, level))
    return level


def _share_before(load: AnyLoad, time: Values) -> Values:
    share = np.clip((time - load.start) / np.maximum(load.ramp_time, 1e-12), 0, 1)
    return share if load.end is None else share * (time <= load.end)


def _resolved(case: SettlementCase, load: AnyLoad) -> AnyLoad:
    if load.excavation:
        return _dug_out(case, load, pit_water_depth(case, load))
    whole = _weighed(load)
    return _widened(case, load, whole) if load.widening else whole


def _weighed(load: AnyLoad) -> AnyLoad:
    """A fill with its pressure. A section is as high as its points, unless it gives a height."""
    if load.unit_weight is None:
        return load
    height = max(up for _, up in load.points) if load.height is None else load.height
    return updated(load, height=height, pressure=height * load.unit_weight)


def _widened(case: SettlementCase, load: AnyLoad, whole: AnyLoad) -> AnyLoad:
    """The wedge of fill between a new outline and the banks that stand there before it."""
    by_date = sorted(case.loads, key=lambda each: (not each.existing, each.start))
    earlier = by_date[: next(at for at, each in enumerate(by_date) if each is load)]
    weight = load.unit_weight or 1.0  # an outline given by its pressure is drawn in kPa

    def outline(fill: AnyLoad) -> Any:
        by_height = load.unit_weight is not None and fill.height is not None
        return cross_section(fill, fill.height if by_height else fill.pressure / weight)

    banks = [_weighed(each) for each in earlier if each.shape in LONG_SHAPES and each.existing]
    old = tuple(map(outline, banks))
    for each in earlier:
        if each.widening and (each.end is None or each.end > load.start):
            old += (wedge(outline(_weighed(each)), old),)
    points = wedge(outline(whole), old)
    if not (highest := max(up for _, up in points)):
        return updated(whole, pressure=0.0, height=load.unit_weight and 0.0)
    sizes = dict.fromkeys(("width", "slope_width", "right_slope_width"))
    points = tuple((x - load.x, up) for x, up in points)
    sizes |= {"pressure": highest * weight, "height": load.unit_weight and highest}
    return updated(whole, shape="section", points=points, **sizes)


def _dug_out(case: SettlementCase, pit: AnyLoad, water_depth: Values) -> AnyLoad:
    """It takes off the soil and any wide load on it, less the water that is left standing."""
    case = updated(case, water_depth=water_depth)
    water = water_pressure(pit.depth, water_depth, case.unit_weight_of_water)
    wide = (load for load in existing_loads(case) if load.shape == "wide")
    cover = (load_increase(case, load, pit.depth) for load in wide)
    return updated(pit, pressure=-sum(cover, overburden(case, pit.depth) - water))


def dug_depth(case: SettlementCase) -> Values:
    """The depth to which the soil under the point in plan is taken away.

    A lasting negative pressure below the surface is an excavation too, unless a load stands on the
    soil above it at the point.
    """
    pressures = [load for load in permanent_loads(case) if load.pressure is not None]
    deepest: Values = 0.0
    for load in pressures:
        if isinstance(load.depth, float) and load.depth == 0:
            continue
        digs = (load.pressure < 0) & covers(load, case.x, case.y)
        for other in () if load.excavation else pressures:
            if other is not load and np.any(above := other.depth < load.depth):
                here = other.pressure * surface_share(other, case.x, case.y)
                digs = digs & ~(above & np.greater(here, -_SLIGHT * load.pressure))
        deepest = np.maximum(deepest, np.where(digs, load.depth, 0))
    return deepest


def stress_increase(
    case: SettlementCase, loads: Iterable[Load], depth: Values, index: int | None = None
) -> Values:
    """Δσ from some of the actions, under the case's point in plan."""
    increases = (load_increase(case, load, depth, index) for load in loads)
    return sum(increases, np.zeros(np.shape(depth)))


class Increases:
    """Δσ at some depths while the works go on, with any share of each action in place.

    Pressures add up. Changes in the water do not, as each acts on the level that the others leave.
    """

    def __init__(self, case: SettlementCase, depth: Values) -> None:
        self._case, self._depth, self._actions = case, depth, actions(case)
        self._water_moves = any(load.pressure is None for load in self._actions)
        rows = [
            0 * depth if load.pressure is None else load_increase(case, load, depth)
            for load in self._actions
        ]
        self.of_pressures = np.reshape(rows, (len(rows), depth.size))  # each in full

    def at(self, shares: Shares, date: float) -> Values:
        """Δσ from all of them. The date tells which pumps have stopped."""
        case, depth = self._case, self._depth
        increase = np.array(shares) @ self.of_pressures
        if not self._water_moves:
            return increase
        table = water_depth_with(case, shares)
        increase += _drawdown_increase(case, case.water_depth, table, depth, None)
        for load, share, in_full in zip(self._actions, shares, self.of_pressures, strict=True):
            if load.shape == PIEZOMETRIC:
                increase += share * _piezometric_increase(case, table, depth, None)
            elif load.excavation:
                now = _dug_out(case, load, pit_water_depth(case, load, shares, date))
                increase += share * (load_increase(case, now, depth) - in_full)
        return increase


def load_increase(
    case: SettlementCase, load: AnyLoad, depth: Values, index: int | None = None
) -> Values:
    """Δσ from one action. The ground above a founding depth feels none of it."""
    if load.shape == "drawdown":
        before = _level_before(case, load)
        return _drawdown_increase(case, before, before + drawdown_at(load, case), depth, index)
    if load.shape == PIEZOMETRIC:
        return _piezometric_increase(case, final_water_depth(case), depth, index)
    below = np.maximum(depth - load.depth, SHALLOWEST)
    return np.where(depth > load.depth, load.pressure * felt(case, load, case.spread, below), 0)


def rigid_loads(case: SettlementCase) -> list[Load]:
    """Those on which the point in plan lies."""
    rigid = (each for each in (*case.loads, *felt_at_point(case)) if each.rigid)
    return [each for each in rigid if anywhere(np.asarray(covers(each, case.x, case.y)))]


def felt(case: SettlementCase, load: AnyLoad, spread: str, below: Values) -> Values:
    """A load's influence under the point in plan. On a rigid load it is the mean of its places."""
    share = influence(load, spread, below, case.x - load.x, case.y - load.y)
    for rigid in rigid_loads(case):
        places = [at - (load.x + 1j * load.y) for at in rigid_places(rigid, case.y)]
        mean = sum(influence(load, spread, below, at.real, at.imag) for at in places) / len(places)
        share = np.where(covers(rigid, case.x, case.y), mean, share)
    return share


def _level_before(case: SettlementCase, drawdown: AnyLoad) -> Values:
    """Each lasting drawdown starts from the level that those listed before it leave."""
    listed = itertools.takewhile(lambda each: each is not drawdown, drawdowns(case))
    return final_water_depth(updated(case, loads=list(listed)))


def _piezometric_increase(
    case: SettlementCase, table: Values, depth: Values, index: int | None
) -> Values:
    before = pore_pressure(case, depth, index, water_depth=table)
    after = pore_pressure(case, depth, index, water_depth=table, final=True)
    return named("u before", before) - named("u after", after)


def _drawdown_increase(
    case: SettlementCase, first: Values, lowered: Values, depth: Values, index: int | None
) -> Values:
    before, after = (pore_pressure(case, depth, index, water_depth=at) for at in (first, lowered))
    increase = named("u before", before) - named("u after", after)
    if all(layer.unit_weight_above_water is None for layer in case.layers):
        return increase
    before, after = (
        overburden(updated(case, water_depth=at), depth, index) for at in (first, lowered)
    )
    return increase - named("σv before", before) + named("σv after", after)


def break_depths(case: SettlementCase, loads: Sequence[Load]) -> list[Values]:
    """Depths at which σ′0 or Δσ has a step or a corner."""
    falls = [drawdown_at(load, case) for load in loads if load.drawdown is not None]
    lowered = [sum(falls, case.water_depth)] if falls else []
    steps = step_depths(case, [*loads, *existing_loads(case)])
    return [case.water_depth, *lowered, *piezometric_levels(case), *steps]


def step_depths(case: SettlementCase, loads: Iterable[Load]) -> list[Values]:
    """Depths at which a pressure starts to act: its founding level, and where 2:1 arrives."""
    depths: list[Values] = []
    for load in loads:
        if load.shape in ("drawdown", PIEZOMETRIC):
            continue
        depths.append(load.depth)
        if case.spread == "2:1" and load.shape != "wide":
            depths.append(load.depth + np.maximum(2 * distance_outside(load, case.x, case.y), 0))
    return depths
