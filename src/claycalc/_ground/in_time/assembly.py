"""Build the column of the solution in time, and its stages, from a static result."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground import stresses
from claycalc._ground.in_time.balance import Sinking, Stage
from claycalc._ground.in_time.column import ONE_DAY, Elements, Flags
from claycalc._ground.in_time.drains import drain_rate, reached_by
from claycalc._ground.in_time.mesh import layer_nodes
from claycalc._ground.in_time.schedule import Schedule, Timing
from claycalc._ground.in_time.soils import CurvedLayer, LayerSoil, anisotropy, has_creep
from claycalc._ground.in_time.together import Problem
from claycalc._ground.model import CaseError, Drains, Load, drains_freely
from claycalc._ground.response import Response, respond
from claycalc._ground.soil_models import model_of
from claycalc._ground.static import SettlementResult
from claycalc._ground.sublayers import Floats
from claycalc._ground.submergence import Buoyancy
from claycalc._messages import Message

SMALLEST_MOVEMENT = 1e-9  # m
_GREATEST_ADJUSTMENT = 0.02
_NUDGES = np.array([[0], [1e-6]])  # m


class Accuracy(NamedTuple):
    """How closely a case is solved."""

    elements: int
    tolerance: float  # the error of one time step, as a share of all the movement
    first_step: float  # after a sudden change, as a time factor of the quickest layer

    def for_a_side_result(self) -> "Accuracy":
        """Enough for the date of creep, or for the settlement with no load."""
        return self._replace(tolerance=min(20 * self.tolerance, 2e-3), first_step=1e-4)


class Assembly:
    """A case on its mesh. The last row of each table of loads is the vacuum in the drains."""

    def __init__(self, static: SettlementResult, count: int) -> None:
        self.static, self.case = static, static.case
        case, nodes = self.case, layer_nodes(static, count)
        self.nodes = np.concatenate([[0], *(each[1:] for each in nodes)])
        self._thickness, self._middles = np.diff(self.nodes), (self.nodes[1:] + self.nodes[:-1]) / 2
        edges = np.cumsum([0, *(each.size - 1 for each in nodes)])
        self.layer_elements = [slice(*edges[at : at + 2]) for at in range(len(nodes))]
        self._layer = np.repeat(np.arange(len(nodes)), np.diff(edges))
        self._reached = reached_by(case.drains, self._middles)
        # A part is a layer, or what lies of it above or below the tips of the drains.
        self.parts = np.flatnonzero(np.diff(2 * self._layer - self._reached, prepend=-2))
        self.part_layers, self.part_drained = self._layer[self.parts], self._reached[self.parts]

        self.loads = stresses.actions(case)
        timings = [*map(_timing, self.loads), _vacuum_timing(case.drains)]
        self.schedule = Schedule(timings, math.inf if case.drains is None else case.drains.start)
        self._dug = self._node_at(stresses.dug_depth(case))
        self.dug_depth = float(self.nodes[self._dug])
        self._depth = np.concatenate([self._stress_depths(*each) for each in enumerate(nodes)])
        self.initial_stress = stresses.initial_stress(case, self._depth)
        self._free = self._by_layer([drains_freely(layer) for layer in case.layers])
        vacuum = (case.drains and case.drains.vacuum) or 0.0
        rows = stresses.increases_in_order(case, self._depth)
        self.increases = np.array([*rows, vacuum * (self._reached & ~self._free)])
        self.increases[:, : self._dug] = 0
        self._buoyancy = Buoyancy(case) if case.submergence else None
        self._build_elements()

    def problem(self, schedule: Schedule, accuracy: Accuracy) -> Problem:
        """The column under these loads, which are its own or some of them."""
        stages = [self._stage(schedule, index) for index in range(len(schedule.starts))]
        # After a sudden change U starts as √Tv, and a step errs by a tenth of what it settles.
        # After a gentle one it starts as Tv^1.5, on top of what the stage before left going.
        gentle = accuracy.first_step ** (1 / 3) / 10
        durations = np.array(schedule.durations)
        going = np.minimum(self._quickest, np.append(np.inf, durations[:-1]))
        wanted = np.where(schedule.sudden, accuracy.first_step * self._quickest, gentle * going)
        first_steps = np.minimum(wanted, gentle * durations).tolist()
        return Problem(
            self.elements,
            self._curved,
            self.parts,
            schedule.starts,
            stages,
            first_steps,
            accuracy.tolerance * max(self.movement, SMALLEST_MOVEMENT),
            self.case.large_strain,
            self.case.natural_strain,
        )

    def face_at(self, schedule: Schedule, time: float) -> int:
        """The node of the top face at a time. A load that is yet to come must not move it."""
        first = min(timing.start for timing in schedule.timings)
        return self._face(schedule.begun(max(time, first))) if first < math.inf else self.face

    def _build_elements(self) -> None:
        case, layers = self.case, self.case.layers
        least, greatest = self.schedule.extremes(self.increases)
        lasting = self.schedule.shares[-1, :-1] @ self.increases[:-1]
        if self._buoyancy is not None:
            lasting = lasting - self._buoyancy.loss(self._depth, self.static.sinking)
        earliest = self.schedule.in_place(min(each.start for each in self.schedule.timings))
        early = np.clip(earliest @ self.increases, least, greatest)
        troughs, firsts, peaks, finals = map(self._respond, (least, early, greatest, lasting))
        for index, (layer, peak) in enumerate(zip(layers, peaks, strict=True)):
            if has_creep(layer) and np.isnan(model_of(layer).creep_slope(layer, peak.state)).any():
                problem = Message(
                    "`void_ratio` is blank; `c_alpha` needs it. Or give `creep_ratio`."
                )
                raise CaseError("layer", index, "void_ratio", problem)
        soils = [
            LayerSoil(case, index, *pair)
            for index, pair in enumerate(zip(troughs, peaks, strict=True))
        ]
        compresses = self._by_layer([model_of(layer).compresses for layer in layers])
        start = np.concatenate([soil.start for soil in soils])
        compresses[: self._dug] = False
        # Which loads move each element; the first row is the soil's own weight, or its suction.
        self._moves = compresses & np.vstack([start != self.initial_stress, self.increases != 0])
        self.face = self._face([True] * len(self.schedule.timings))
        acts = np.arange(start.size) >= self.face
        scale = self._adjustment(acts * np.concatenate([final.strain for final in finals])) * acts

        self.isotache_share = on_virgin = max(soil.creep_share for soil in soils)
        tables = []
        self._curved: list[tuple[int, CurvedLayer]] = []
        for soil, first, own in zip(soils, firsts, self.layer_elements, strict=True):
            table, curved = soil.elements(self._thickness[own], scale[own], first, on_virgin)
            tables.append(table)
            self._curved += [(own.start, curved)] if curved else []
        soil_only = Elements(*np.concatenate(tables, axis=1))
        self.elements = self._with_drains(soil_only)

        strains = [np.concatenate([each.strain for each in group]) for group in (troughs, peaks)]
        moved = acts * np.abs(strains).max(axis=0) + self._creep_to_expect(greatest)
        self.movement = float(moved @ self._thickness)  # m; the scale of the settlement or heave
        self._quickest = self._quickest_layer()

    def _with_drains(self, soil: Elements) -> Elements:
        ratio = self._by_layer([anisotropy(layer) for layer in self.case.layers])
        swelling = soil.swelling * (soil.yield_stress / soil.start_stress) ** soil.swelling_exponent
        at_yield = soil.mv + (swelling + soil.plastic_slope) / soil.yield_stress
        permeability = ratio * (soil.seepage + soil.cv * at_yield) * self.case.unit_weight_of_water
        rate = drain_rate(self.case.drains, self.nodes, self._drained(self.face), permeability)
        return soil._replace(drain_rate=ratio * rate)

    def _creep_to_expect(self, increase: Floats) -> Floats:
        """Roughly the isotache strain of the design life, for the scale of the errors."""
        soil = self.elements
        stress = np.maximum(self.initial_stress + increase, soil.least_stress)
        short = soil.plastic_slope * np.log(np.maximum(soil.yield_stress / stress, 1))
        ageing = soil.creep * math.log(max(self.case.design_life, 1) / ONE_DAY)
        return np.asarray(np.maximum(ageing - short, soil.creep / 100))

    def _quickest_layer(self) -> float:
        """The shortest H²/cv of a layer, or the like for its drains, in years; at most a few."""
        soil = self.elements
        quickest = 1.0 if soil.creep.any() else 10.0
        mv = soil.mv + soil.flow_swelling / soil.start_stress
        cv = soil.cv + np.divide(soil.seepage, mv, 0 * mv, where=mv > 0)
        for layer, own in zip(self.case.layers, self.layer_elements, strict=True):
            if greatest := cv[own].max():
                per_area = 1 / layer.thickness**2 + soil.drain_rate[own].max()
                quickest = min(quickest, 1 / (greatest * per_area))
        return quickest

    def _stage(self, schedule: Schedule, index: int) -> Stage:
        start, shares, rates = schedule.starts[index], schedule.shares[index], schedule.rates[index]
        face = self.face_at(schedule, start)
        acts = np.arange(self._thickness.size) >= face
        stress = self.initial_stress + shares[:-1] @ self.increases[:-1]
        return Stage(
            duration=schedule.durations[index],
            stress=np.where(acts, stress, self.elements.start_stress),
            stress_rate=rates[:-1] @ self.increases[:-1],
            drained=self._drained(face),
            drains=np.where(self._reached, float(start >= schedule.drains_start), 0.0),
            vacuum=shares[-1] * self.increases[-1],
            pace=acts.astype(float),
            sinking=self._sinking(schedule.begun(start), shares[:-1], rates[:-1], acts),
        )

    def _sinking(
        self, begun: list[bool], shares: Floats, rates: Floats, acts: Flags
    ) -> Sinking | None:
        buoyancy = self._buoyancy
        if buoyancy is None:
            return None
        spread = acts * buoyancy.spread_of(begun[:-1], self._depth, shares.tolist())

        def loss(sunk: Floats, time: float) -> tuple[Floats, Floats]:
            in_place = (shares + rates * time).tolist()
            here, further = spread * buoyancy.weight_lost(self._depth, sunk + _NUDGES, in_place)
            return here, (further - here) / _NUDGES[1]

        below = (self.nodes[1:] - max(buoyancy.water_table(shares.tolist()), 0)) / self._thickness
        return Sinking(np.clip(below, 0, 1), loss)

    def _face(self, begun: list[bool]) -> int:
        """The node of the top face: the founding level, if nothing above that settles or heaves."""
        pairs = zip(self.loads, begun, strict=False)
        founded = [load.depth for load, there in pairs if there and load.pressure is not None]
        face = max(self._node_at(min(founded, default=0)), self._dug)
        return self._dug if self._moves[[True, *begun], :face].any() else face

    def _drained(self, face: int) -> Flags:
        drained: Flags = np.append(self._free, False) | np.append(False, self._free)
        drained[:face] = True
        drained[face] |= self.case.drainage != "bottom"
        drained[-1] |= self.case.drainage != "top"
        return drained

    def _adjustment(self, final_strain: Floats) -> Floats:
        """A factor, very near 1, that makes the mesh end at the total of the sublayers."""
        chosen = np.array([layer.sublayers is None for layer in self.case.layers])
        own = chosen[self._layer]
        on_mesh = float(final_strain[own] @ self._thickness[own])
        factor = float(np.array(self.static.by_layer)[chosen].sum()) / on_mesh if on_mesh else 1.0
        return np.where(own & (abs(factor - 1) < _GREATEST_ADJUSTMENT), factor, 1.0)

    def _stress_depths(self, index: int, nodes: Floats) -> Floats:
        """The middles of the elements or, so as to end at their sum, of the user's sublayers."""
        layer, depth = self.case.layers[index], (nodes[1:] + nodes[:-1]) / 2
        if layer.sublayers is None:
            return depth
        rows = self.static.sublayers
        own = rows.layer == index
        middles: Floats = rows.depth[own]
        return middles[np.searchsorted(rows.bottom[own][:-1], depth)]

    def _respond(self, increase: Floats) -> list[Response]:
        return [
            respond(self.case, index, self._depth[own], self.initial_stress[own], increase[own])
            for index, own in enumerate(self.layer_elements)
        ]

    def _by_layer(self, values: list[Any]) -> NDArray[Any]:
        return np.take(values, self._layer)

    def _node_at(self, depth: float) -> int:
        return int(np.abs(self.nodes - depth).argmin())


def _timing(load: Load) -> Timing:
    return Timing(load.start, load.ramp_time, math.inf if load.end is None else load.end)


def _vacuum_timing(drains: Drains | None) -> Timing:
    if drains is None or not drains.vacuum:
        return Timing()
    start = drains.start if drains.vacuum_start is None else drains.vacuum_start
    return Timing(start, 0.0, math.inf if drains.vacuum_end is None else drains.vacuum_end)
