"""Secondary compression by the classical method: Cα for each log cycle of time, added to primary.

Each placing of load offers a slice a curve of creep, on a clock that starts with that placing, and
a share that depends on how much it stresses the slice. The slice takes the greatest curves first,
until its shares add up to 1. A later placing is thus only a further offer: it changes nothing
before it starts, and takes nothing away. An offer ends when its load comes off, the last first.
"""

import dataclasses
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground import stresses
from claycalc._ground.in_time.assembly import Assembly
from claycalc._ground.in_time.column import ONE_DAY
from claycalc._ground.in_time.history import History
from claycalc._ground.in_time.schedule import Placing, Schedule
from claycalc._ground.in_time.soils import FULL_CREEP, creeps_by_isotaches, has_creep
from claycalc._ground.model import CaseError, Floats, Layer, SettlementCase, drains_freely
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import porosity
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._messages import Message

END_OF_PRIMARY = 0.95  # the degree at which a soil starts to creep, unless the case says when
_BLOCK = 500_000  # times × loads × slices worked out together, which bounds the memory

Clock = tuple[float, float]  # the start and ramp time of a placing


class ClassicalCreep(NamedTuple):
    """Tables have a row for each offer and a column for each slice that can creep."""

    layer: NDArray[np.int_]  # of each slice
    thickness: Floats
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
        """The strain that each offer has reached, at each of a row of times."""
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


def schedules_to_date_creep(built: Assembly) -> dict[Clock, Schedule | None]:
    """The loadings whose primary consolidation dates the creep; None where the case's own does."""
    if built.case.creep_start is not None or not classical_layers(built.case):
        return {}
    clocks = sorted({offer.clock for offer in _offers(built)})
    if len({*clocks, *(each[:2] for each in built.placings)}) == 1 and clocks and not clocks[0][0]:
        return dict.fromkeys(clocks)
    return {at: built.schedule.as_one_placing(built.shares_by(at[0]), *at) for at in clocks}


def classical_creep(built: Assembly, dating: Mapping[Clock, History]) -> ClassicalCreep | None:
    """The creep of a case, given the history of each of `schedules_to_date_creep`."""
    case, mesh, layers = built.case, built.mesh, classical_layers(built.case)
    if layers and case.creep_start is not None:
        return _from_stated_start(built, layers, case.creep_start)
    if not layers or not (offers := _offers(built)):
        return None
    if all(drains_freely(layer) or not model_of(layer).compresses for layer in case.layers):
        problem = Message(
            "`creep_start` is blank, and there is no primary consolidation to date it by. Give it, "
            "or use isotache creep."
        )
        raise CaseError("case", None, "creep_start", problem)
    clocks, ends, stressed, finals = zip(*offers, strict=True)
    own, soil = np.isin(mesh.layer, layers), built.elements
    times = {clock: _primary_times(built, history)[own] for clock, history in dating.items()}
    final = np.maximum(finals, soil.least_stress)[:, own]
    return ClassicalCreep(
        mesh.layer[own],
        mesh.thickness[own],
        np.array(clocks)[:, :1],
        np.array(ends)[:, None],
        np.array([times[clock] for clock in clocks]),
        np.minimum(np.array(stressed) / (FULL_CREEP * soil.start_stress), 1)[:, own],
        *_law(case, mesh.layer[own], mesh.depth[own], built.initial_stress[own], final),
    )


def _from_stated_start(built: Assembly, layers: list[int], start: float) -> ClassicalCreep:
    """Every sublayer of the table creeps in full from that time, as in a hand calculation."""
    rows = built.static.sublayers
    own = np.isin(rows.layer, layers) & (rows.depth > built.mesh.nodes[built.mesh.dug])
    final = (rows.initial_stress + rows.stress_increase)[None, own]
    law = _law(built.case, rows.layer[own], rows.depth[own], rows.initial_stress[own], final)
    always, ones = (np.zeros((1, 1)), np.full((1, 1), math.inf)), np.ones_like(final)
    thickness = (rows.bottom - rows.top)[own]
    return ClassicalCreep(rows.layer[own], thickness, *always, start * ones, ones, *law)


class _Offer(NamedTuple):
    clock: Clock
    end: float
    stressed: Floats  # the rise in σ′ above its starting value that is this offer's
    final: Floats  # σ′ once its placing has drained


def _offers(built: Assembly) -> list[_Offer]:
    """Those of each placing that compresses some soil. Own weight is one, if it does."""
    start, offers = built.elements.start_stress, list[_Offer]()
    own_weight = Placing(0.0, 0.0, 0 * built.schedule.first[0])
    for placing in (own_weight, *built.placings):
        date, shares = placing.start, built.shares_by(placing.start)
        after = built.increase(shares, date)
        rise = after - built.increase(shares - placing.gain, date)
        final, taken = built.initial_stress + after, np.maximum(-rise, 0)
        for at in reversed(range(len(offers))):
            if offers[at].end == math.inf and (off := np.minimum(offers[at].stressed, taken)).any():
                offers.append(offers[at]._replace(end=date, stressed=off))
                offers[at] = offers[at]._replace(stressed=offers[at].stressed - off)
                taken = taken - off
        rise = built.own_weight if placing is own_weight else rise
        offers.append(
            _Offer(placing[:2], math.inf, np.maximum(np.minimum(rise, final - start), 0), final)
        )
    return [offer for offer in offers if (offer.stressed > 1e-9).any()]  # the rest is rounding


def _law(
    case: SettlementCase, layers: NDArray[np.int_], depth: Floats, initial: Floats, final: Floats
) -> tuple[Floats, Floats]:
    """The slope and the limit of creep in slices, from the void ratio at the end of primary."""
    slope, limit = np.empty((2, *final.shape))
    for index in np.unique(layers):
        own = layers == index
        layer = stresses.layer_at(case, index, depth[own], initial[own])
        model = model_of(layer)
        at = model.compress(layer, initial[own], final[:, own], case.natural_strain)
        void_ratio = at.state.void_ratio - at.strain * (1 + at.state.void_ratio)
        slope[:, own] = model.creep_slope(layer, at.state._replace(void_ratio=void_ratio))
        if case.natural_strain:  # the slope is a share of the thickness that is left
            slope[:, own] *= 1 - at.strain
        limit[:, own] = GREATEST_CLOSURE * np.maximum(porosity(at.state) - at.strain, 0)
    return slope, limit


def _primary_times(built: Assembly, history: History) -> Floats:
    """For each element, the time that its soil takes to finish; infinite if it does not settle."""
    mesh = built.mesh
    keys = [(_soil_of(built.case.layers[mesh.layer[at]]), mesh.above_tips[at]) for at in mesh.parts]
    firsts = [at for at, key in enumerate(keys) if at == 0 or key != keys[at - 1]]
    soils = history.primary.mapped(lambda values: np.add.reduceat(values, firsts, axis=1))
    times = []
    for at, final in enumerate(soils.final):
        own = soils.mapped(lambda values, at=at: values[:, at])  # type: ignore[misc]
        times.append(max(own.time_to(END_OF_PRIMARY * final), ONE_DAY) if final > 0 else math.inf)
    return np.repeat(times, np.diff([*mesh.parts[firsts], mesh.layer.size]))


def _soil_of(layer: Layer) -> Layer:
    """A soil is the same soil when it is entered as several layers."""
    return dataclasses.replace(layer, name="", thickness=1, sublayers=None)
