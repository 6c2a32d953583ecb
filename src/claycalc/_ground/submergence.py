"""The weight that fill and soil lose as they sink below the water table, which stays level."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._ground import stresses
from claycalc._ground.model import SettlementCase, boundaries
from claycalc._ground.soil_models import model_of
from claycalc._ground.spreading import AnyLoad, surface_share

# A load given as a pressure is taken as fill of this weight, to tell when all of it has sunk.
NOMINAL_FILL_WEIGHT = 20  # kN/m³
_JUST_BELOW = 1e-6  # m
_ROUGH = (np.arange(8) + 0.5) / 8

Shares = Sequence[float] | None  # the part in place of each action; None for the permanent ones


class _Band(NamedTuple):
    """A thickness of fill or soil, between its depths before any settlement."""

    top: Values
    bottom: Values
    buoyancy: Values  # kN/m³ lost below water
    starts_dry: bool = False  # its weight in air was counted, even where it stands in water

    def within(self, depth: Values) -> Values:
        return np.minimum(np.maximum(depth, self.top), self.bottom)


class Buoyancy:
    """The weight lost in the column under the point in plan. It can be printed for Excel."""

    def __init__(self, case: SettlementCase) -> None:
        self._case = case
        self._actions = stresses.actions(case)
        self._surface = stresses.dug_depth(case)
        self._soil = list(_soil_bands(case, self._surface))
        new = sorted(enumerate(self._actions), key=lambda pair: pair[1].start)
        existing = [(None, load) for load in stresses.existing_loads(case)]
        self._fills = [
            (at, load, _thickness(load) * surface_share(load, case.x, case.y))
            for at, load in (*existing, *new)
            if load.pressure is not None
        ]

    def water_table(self, shares: Shares = None) -> Values:
        """The depth of the water table; negative for standing water."""
        if shares is None:
            return stresses.final_water_depth(self._case)
        return stresses.water_depth_with(self._case, shares)

    def weight_lost(self, depth: Values, sinking: Values, shares: Shares = None) -> Values:
        """The kPa lost above a depth once the point that began at the water table has sunk."""
        table = self.water_table(shares)
        before, after = np.minimum(depth, table), np.minimum(depth, table - sinking)
        losses = [
            band.buoyancy
            * ((band.bottom if band.starts_dry else band.within(before)) - band.within(after))
            for band in (*self._soil, *self._fill_bands(shares))
        ]
        return sum(losses[1:], losses[0])

    def loss(self, depth: Values, sinking: Values) -> Values:
        """The kPa to take off the permanent Δσ at some depths."""
        loss = self.spread_at(depth) * self.weight_lost(depth, sinking)
        return np.where(depth < self._surface, 0, loss)

    @functools.cached_property
    def spread_at(self) -> Callable[[Values], Values]:
        """The `spread` under the permanent loads."""
        return self.spread([load.end is None for load in self._actions], None)

    def spread(self, placed: Sequence[float], shares: Shares) -> Callable[[Values], Values]:
        """The share of the weight lost that is felt at a depth, given the most placed of each load.

        The hollow that sinks is about as wide as the loads, so the loss fades as their Δσ does. But
        a heavy footing on a fill must not hide the fill's wide hollow. So the loss is at least what
        the broadest loads would cause without the rest.
        """
        case, table = self._case, np.maximum(self.water_table(shares), 0)
        pairs = zip(self._actions, placed, strict=True)
        loads = [(load, share) for load, share in pairs if share and load.pressure is not None]

        def adds(load: AnyLoad, share: float, depth: Values) -> Values:
            return share * np.maximum(stresses.load_increase(case, load, depth), 0)

        at_water = [adds(*each, np.maximum(table, each[0].depth) + _JUST_BELOW) for each in loads]
        if len(loads) < 2:
            return lambda depth: _fade(
                sum((adds(*x, depth) for x in loads), 0 * depth), sum(at_water)
            )
        at_base = [adds(*each, boundaries(case)[-1]) for each in loads]
        order = np.argsort(-_stacked(map(_fade, at_base, at_water)), axis=0, kind="stable")

        def broadest_first(parts: Iterable[Values]) -> Values:
            return np.take_along_axis(_stacked(parts), order, axis=0).cumsum(axis=0)

        sunk = self._roughly_sunk(
            table, lambda depth: broadest_first(adds(*x, depth) for x in loads)
        )
        caused = np.where(sunk < sunk[-1], sunk / np.maximum(sunk[-1], 1e-300), 1.0)

        def spread(depth: Values) -> Values:
            here = broadest_first(adds(*each, depth) for each in loads)
            felt = (caused * _fade(here, broadest_first(at_water))).max(axis=0)
            return felt[0] if len(felt) == 1 and np.ndim(depth) < 2 else felt

        return spread

    def _roughly_sunk(self, table: Values, increase: Callable[[Values], Values]) -> Values:
        """How far each of a stack of increases in stress would sink the water table's point."""
        case, sunk = self._case, np.zeros((1, 1, 1))
        depths = [np.maximum(each, np.maximum(table, self._surface)) for each in boundaries(case)]
        for index, (layer, top, bottom) in enumerate(
            zip(case.layers, depths, depths[1:], strict=False)
        ):
            depth = top + (bottom - top) * _ROUGH**2
            initial = np.maximum(stresses.initial_stress(case, depth), _JUST_BELOW)
            layer = stresses.layer_at(case, index, depth, initial)
            at = model_of(layer).compress(layer, initial, initial + increase(depth))
            sunk = sunk + np.mean(
                np.maximum(at.strain, 0) * 2 * _ROUGH * (bottom - top), -1, keepdims=True
            )
        return sunk

    def _fill_bands(self, shares: Shares) -> Iterator[_Band]:
        """The fills in place, from the lowest up."""
        bottom = self._surface
        for at, load, thickness in self._fills:
            if shares is None and load.end is not None:
                continue
            top = bottom - (thickness if shares is None or at is None else thickness * shares[at])
            buoyancy = self._case.unit_weight_of_water
            if load.unit_weight_below_water is not None:
                buoyancy = buoyancy + load.unit_weight - load.unit_weight_below_water
            yield _Band(top, bottom, buoyancy, load.height is not None and not load.existing)
            bottom = top


def _fade(here: Values, at_water: Values) -> Values:
    return np.where(here < at_water, here / np.maximum(at_water, 1e-300), 1.0)


def _stacked(parts: Iterable[Values]) -> Values:
    """Axes for the load, for many cases at once, and for depth."""
    return np.stack(np.broadcast_arrays(*map(np.atleast_2d, parts)))


def _thickness(load: AnyLoad) -> Values:
    if load.height is not None:
        return load.height
    return np.maximum(load.pressure, 0) / NOMINAL_FILL_WEIGHT


def _soil_bands(case: SettlementCase, surface: Values) -> Iterator[_Band]:
    depths = [np.maximum(depth, surface) for depth in boundaries(case)]
    yield _Band(surface, depths[-1], case.unit_weight_of_water)
    for at, layer in enumerate(case.layers):
        if layer.unit_weight_above_water is not None:  # it takes up water, and so loses less
            yield _Band(
                depths[at], depths[at + 1], layer.unit_weight_above_water - layer.unit_weight
            )
