"""Secondary compression by the classical method: Cα for each log cycle of time, added to primary.

Each load offers a slice a curve of creep, on a clock that starts with that load, and a share that
depends on how much the load stresses the slice. The slice takes the greatest curves first, until
its shares add up to 1. A further load is thus only a further offer: it changes nothing before it
starts, and takes nothing away.
"""

import dataclasses
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.in_time.assembly import Assembly
from claycalc._ground.in_time.column import ONE_DAY
from claycalc._ground.in_time.history import History
from claycalc._ground.in_time.schedule import Schedule, Timing
from claycalc._ground.in_time.soils import creeps_by_isotaches, has_creep
from claycalc._ground.model import CaseError, Layer, SettlementCase, drains_freely
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import porosity
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._ground.sublayers import Floats
from claycalc._messages import Message

END_OF_PRIMARY = 0.95  # the degree at which a soil starts to creep, unless the case says when
FULL_CREEP = 0.1  # the Δσ/σ′0 from which a slice creeps in full; the usual depth of influence
_BLOCK = 500_000  # times × loads × slices worked out together, which bounds the memory

Placing = tuple[float, float]  # the start and ramp time of a load


class ClassicalCreep(NamedTuple):
    """Tables have a row for each load and a column for each slice that can creep."""

    layer: NDArray[np.int_]  # of each slice
    thickness: Floats
    loads: list[int | None]  # in the assembly; None is the soil's own weight
    start: Floats  # yr; one column
    end: Floats
    primary_time: Floats  # yr from the start to the end of primary consolidation
    share: Floats
    slope: Floats  # strain per ln t
    limit: Floats  # the strain that would all but close the voids

    def by_layer(self, time: Floats, layers: int) -> Floats:
        """The compression of each layer, along a last axis."""
        weights = self.thickness[:, None] * (self.layer[:, None] == np.arange(layers))
        blocks = np.array_split(time.ravel(), 1 + time.size * self.share.size // _BLOCK)
        found = np.concatenate([self._strain(block) @ weights for block in blocks])
        return found.reshape(*time.shape, layers)

    def offers(self, time: Floats) -> Floats:
        """The strain that each load's curve has reached, at each of a row of times."""
        age = np.minimum(time[:, None, None], self.end) - self.start
        return np.minimum(self.slope * np.log(np.maximum(age / self.primary_time, 1)), self.limit)

    def starts(self) -> dict[int, float]:
        """When each layer that creeps begins to."""
        begins = self.start + self.primary_time
        begins = np.where((self.share > 0) & (begins < self.end), begins, math.inf)
        found = {int(at): float(begins[:, self.layer == at].min()) for at in np.unique(self.layer)}
        return {at: time for at, time in found.items() if time < math.inf}

    def _strain(self, time: Floats) -> Floats:
        offers = self.offers(time)
        order = np.argsort(-offers, axis=1)
        shares = np.take_along_axis(self.share[None], order, axis=1)
        taken = np.diff(np.minimum(np.cumsum(shares, axis=1), 1), axis=1, prepend=0)
        return np.asarray((taken * np.take_along_axis(offers, order, axis=1)).sum(axis=1))


def classical_layers(case: SettlementCase) -> list[int]:
    """The layers that creep by this method."""
    return [
        index
        for index, layer in enumerate(case.layers)
        if has_creep(layer) and not creeps_by_isotaches(case, layer)
    ]


def schedules_to_date_creep(built: Assembly) -> dict[Placing, Schedule | None]:
    """The loadings whose primary consolidation dates the creep; None where the case's own does."""
    if built.case.creep_start is not None or not classical_layers(built.case):
        return {}
    timings = [timing for _, timing, _ in _causes(built)]
    placings = {timing[:2] for timing in timings}
    every = {timing for timing in built.schedule.timings if timing.start < math.inf}
    if len(placings) == 1 and every | set(timings) == {Timing(0.0, timings[0].ramp_time)}:
        return dict.fromkeys(placings)
    return {each: built.schedule.as_if_placed_with(Timing(*each)) for each in sorted(placings)}


def classical_creep(built: Assembly, dating: Mapping[Placing, History]) -> ClassicalCreep | None:
    """The creep of a case, given the history of each of `schedules_to_date_creep`."""
    case, layers = built.case, classical_layers(built.case)
    if not layers:
        return None
    if case.creep_start is not None:
        return _from_stated_start(built, layers, case.creep_start)
    if not (causes := _causes(built)):
        return None
    if all(drains_freely(layer) or not model_of(layer).compresses for layer in case.layers):
        problem = Message(
            "`creep_start` is blank, and there is no primary consolidation to date it by."
        )
        raise CaseError(
            "case", None, "creep_start", Message("{} Give it, or use isotache creep.", problem)
        )
    loads, timings, increases = zip(*causes, strict=True)
    initial, soil = built.initial_stress, built.elements
    finals = (
        initial + np.array([built.schedule.in_place(t.start) for t in timings]) @ built.increases
    )
    stressed = np.maximum(np.minimum(increases, finals - soil.start_stress), 0)
    times = {placing: _primary_times(built, history) for placing, history in dating.items()}
    own = [built.layer_elements[index] for index in layers]
    at = np.concatenate([np.arange(each.start, each.stop) for each in own])
    laws = [
        _law(case, index, initial[each], np.maximum(finals[:, each], soil.least_stress[each]))
        for index, each in zip(layers, own, strict=True)
    ]
    share = np.minimum(stressed / (FULL_CREEP * soil.start_stress), 1)
    share[:, : built.face] = 0
    slope, limit = np.concatenate(laws, axis=-1)
    return ClassicalCreep(
        layer=np.repeat(layers, [each.stop - each.start for each in own]),
        thickness=soil.thickness[at],
        loads=list(loads),
        start=np.array([[timing.start] for timing in timings]),
        end=np.array([[timing.end] for timing in timings]),
        primary_time=np.array([times[timing[:2]][at] for timing in timings]),
        share=share[:, at],
        slope=slope,
        limit=limit,
    )


def _from_stated_start(built: Assembly, layers: list[int], start: float) -> ClassicalCreep:
    """Every sublayer of the table creeps in full from that time, as in a hand calculation."""
    rows, case = built.static.sublayers, built.case
    final = (rows.initial_stress + rows.stress_increase)[None]
    kept = np.isin(rows.layer, layers) & (rows.depth > built.dug_depth)
    own = [kept & (rows.layer == index) for index in layers]
    laws = [
        _law(case, index, rows.initial_stress[each], final[:, each])
        for index, each in zip(layers, own, strict=True)
    ]
    slope, limit = np.concatenate(laws, axis=-1)
    ones = np.ones_like(slope)
    thickness = (rows.bottom - rows.top)[kept]
    always = np.zeros((1, 1)), np.full((1, 1), math.inf)
    return ClassicalCreep(
        rows.layer[kept], thickness, [None], *always, start * ones, ones, slope, limit
    )


def _causes(built: Assembly) -> list[tuple[int | None, Timing, Floats]]:
    """Each load that compresses some soil, with its Δσ. Own weight is one, if it does."""
    own_weight = (None, Timing(0.0), built.initial_stress - built.elements.start_stress)
    timings = built.schedule.timings
    loads = zip(range(len(timings)), timings, built.increases, strict=True)
    return [cause for cause in (own_weight, *loads) if (cause[2][built.face :] > 0).any()]


def _law(case: SettlementCase, index: int, initial: Floats, final: Floats) -> Floats:
    """The slope and the limit of creep, from the void ratio at the end of primary."""
    layer = case.layers[index]
    model = model_of(layer)
    at = model.compress(layer, initial, final, case.natural_strain)
    void_ratio = at.state.void_ratio - at.strain * (1 + at.state.void_ratio)
    slope = model.creep_slope(layer, at.state._replace(void_ratio=void_ratio))
    if case.natural_strain:  # the slope is a share of the thickness that is left
        slope = slope * (1 - at.strain)
    limit = GREATEST_CLOSURE * np.maximum(porosity(at.state) - at.strain, 0)
    return np.array(np.broadcast_arrays(slope, limit))


def _primary_times(built: Assembly, history: History) -> Floats:
    """For each element, the time that its soil takes to finish; infinite if it does not settle."""
    keys = [
        (_soil_of(built.case.layers[index]), drained)
        for index, drained in zip(built.part_layers, built.part_drained, strict=True)
    ]
    firsts = [at for at, key in enumerate(keys) if at == 0 or key != keys[at - 1]]
    soils = history.primary.mapped(lambda values: np.add.reduceat(values, firsts, axis=1))
    times = []
    for at, final in enumerate(soils.final):
        own = soils.mapped(lambda values, at=at: values[:, at])  # type: ignore[misc]
        times.append(max(own.time_to(END_OF_PRIMARY * final), ONE_DAY) if final > 0 else math.inf)
    return np.repeat(times, np.diff([*built.parts[firsts], built.initial_stress.size]))


def _soil_of(layer: Layer) -> Layer:
    """A soil is the same soil when it is entered as several layers."""
    return dataclasses.replace(layer, name="", thickness=1, sublayers=None)
