"""From a case to a problem for the solver: the soil of each element, and each stage's loading."""

import math
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import unchecked
from claycalc._formulas.drains import drain_factor_hansbo, drain_radius_of_influence
from claycalc._ground import stresses
from claycalc._ground.in_time.balance import Sinking, Stage
from claycalc._ground.in_time.batch import Problem
from claycalc._ground.in_time.column import ONE_DAY, Elements, Flags
from claycalc._ground.in_time.mesh import Mesh
from claycalc._ground.in_time.schedule import Schedule, Timing
from claycalc._ground.in_time.soils import FULL_CREEP, LayerSoil, anisotropy
from claycalc._ground.model import Drains, Floats, Load
from claycalc._ground.response import Response, respond
from claycalc._ground.spreading import covers
from claycalc._ground.static import SettlementResult
from claycalc._ground.submergence import Buoyancy
from claycalc._ground.zone import drains_at_point

SMALLEST_MOVEMENT = 1e-9  # m
SLIGHT = 0.02  # a share of the load, or of σ′0, that is too small to decide anything
_GREATEST_ADJUSTMENT = 0.02  # any more is no error of the mesh, and is not to be hidden
_DRAWDOWN_PIECES = 8  # the soil feels a falling water table only until it has passed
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
    """A case on its mesh. Shares are those of each of its `loads`, and then of the vacuum."""

    def __init__(self, static: SettlementResult, count: int) -> None:
        self.static, self.case = static, static.case
        case, drains = self.case, drains_at_point(self.case)
        self.drains, self.loads = drains, stresses.actions(case)
        self.mesh = mesh = Mesh(static, drains, count)
        self.initial_stress = stresses.initial_stress(case, mesh.depth)
        self._increases = stresses.Increases(case, mesh.depth)
        self._buoyancy = Buoyancy(case) if case.submergence else None
        self._element = np.arange(mesh.thickness.size)
        self._kept = self._element >= mesh.dug
        # Sand keeps the pressure of the air, unless it is the blanket under a membrane.
        sealed = (self._element < self._blanket_base(mesh.dug)) & bool(drains and drains.membrane)
        reached = self._kept & (sealed | (mesh.above_tips & ~mesh.free_draining))
        self._vacuum = ((drains and drains.vacuum) or 0.0) * reached

        timings = [*map(_timing, self.loads), _vacuum_timing(drains)]
        self.schedule = schedule = Schedule(timings, math.inf if drains is None else drains.start)
        stages = zip(schedule.first, schedule.last, schedule.dates, strict=True)
        # Δσ at the start and the end of each stage in turn
        self.history = np.array([self.increase(at, date) for *ends, date in stages for at in ends])
        sizes = self.history @ mesh.thickness
        self.placings = schedule.placings(sizes[1::2] - sizes[::2])
        # What is decided once, at the start, is decided by the first load that is not slight.
        peaks = np.abs(self.history).max(axis=1)
        self._begins = schedule.starts[int(np.argmax(peaks > SLIGHT * peaks.max())) // 2]
        self._build_elements()

    def increase(self, shares: Floats, date: float) -> Floats:
        """Δσ with a share of each load in place. A vacuum counts as the load that it equals."""
        loads: Floats = self._increases.at(shares[:-1].tolist(), date)
        return np.asarray(self._kept * loads + shares[-1] * self._vacuum)

    def shares_by(self, date: float) -> Floats:
        """The shares once every placing that has begun by a date is complete."""
        return sum((p.gain for p in self.placings if p.start <= date), 0 * self.schedule.first[0])

    def problem(self, schedule: Schedule, accuracy: Accuracy) -> Problem:
        """The column under these loads, which are its own or some of them."""
        stages = [self._stage(schedule, index) for index in range(len(schedule.starts))]
        # After a sudden change U starts as √Tv, and a step errs by a tenth of what it settles.
        # After a gentle one it starts as Tv^1.5, on top of what the stage before left going.
        gentle = accuracy.first_step ** (1 / 3) / 10
        durations = np.array(schedule.durations)
        going = np.minimum(self._quickest, np.append(np.inf, durations[:-1]))
        wanted = np.where(schedule.sudden, accuracy.first_step * self._quickest, gentle * going)
        return Problem(
            self.elements,
            self._curved,
            self.mesh.parts,
            schedule.starts,
            stages,
            np.minimum(wanted, gentle * durations).tolist(),
            accuracy.tolerance * max(self.movement, SMALLEST_MOVEMENT),
            self.case.large_strain,
            self.case.natural_strain,
        )

    def top_face(self, date: float) -> tuple[int, bool]:
        """The node of the top face at a date, and whether anything loads the soil above it.

        It is the founding level of the loads that add the most stress. Beside them, or under a
        sealed face, it lies there only if the others add less than a tenth as much.
        """
        case, mesh, shares = self.case, self.mesh, self._greatest_shares(date)
        rows = shares[:-1, None] * self._increases.of_pressures * self._kept
        total = self.increase(shares, date) + self.own_weight
        depths = np.array([load.depth for load in self.loads])
        for depth in sorted(set(depths[depths > mesh.nodes[mesh.dug]]), reverse=True):
            node, founded = mesh.node_at(depth), depths >= depth
            drains = case.drainage != "bottom"
            weights = [
                1 if drains and covers(self.loads[at], case.x, case.y) else 0.1
                for at in np.flatnonzero(founded)
            ]
            others = np.abs(total - rows[founded].sum(axis=0)).max()
            slight = SLIGHT * self.initial_stress[min(node, total.size - 1)]
            own = np.abs(rows[founded])
            if (weights @ own).max() > others and own.sum(axis=0).max() > slight:
                return node, bool(total[:node].any())
        return mesh.dug, False

    def _greatest_shares(self, date: float) -> Floats:
        """The most of each load by a date. One yet to come changes nothing; one removed did."""
        dates = {p.start for p in self.placings if p.start <= max(date, self._begins)}
        return np.asarray(np.max([self.shares_by(each) for each in (-1, *dates)], axis=0))

    def _build_elements(self) -> None:
        case, mesh = self.case, self.mesh
        least, greatest = self.history.min(axis=0), self.history.max(axis=0)
        early = np.clip(self.increase(self.shares_by(self._begins), self._begins), least, greatest)
        lasting = self.history[-1] - self.schedule.last[-1, -1] * self._vacuum
        if self._buoyancy is not None:
            lasting = lasting - self._buoyancy.loss(mesh.depth, self.static.sinking)
        troughs, firsts, peaks, finals = map(self._respond, (least, early, greatest, lasting))
        soils = [
            LayerSoil(case, at, *pair) for at, pair in enumerate(zip(troughs, peaks, strict=True))
        ]
        start = np.concatenate([soil.start for soil in soils])
        # What the water carries before any load, in underconsolidated or expansive soil
        self.own_weight = self._kept * (self.initial_stress - start)

        face, loaded = self.top_face(math.inf)
        moves = self._kept if loaded else self._element >= face
        scale = moves * self._adjustment(moves * np.concatenate([each.strain for each in finals]))
        self.isotache_share = max(soil.creep_share for soil in soils)
        tables, curves = zip(
            *(
                soil.elements(mesh.thickness[own], scale[own], first, self.isotache_share)
                for soil, first, own in zip(soils, firsts, mesh.layer_elements, strict=True)
            ),
            strict=True,
        )
        pairs = zip(mesh.layer_elements, curves, strict=True)
        self._curved = [(own.start, curve) for own, curve in pairs if curve]
        soil = Elements(*np.concatenate(tables, axis=1))
        # Above a foundation the soil creeps only as far as it is loaded.
        stressed = np.clip((greatest + self.own_weight) / (FULL_CREEP * start), 0, 1)
        self.elements = soil._replace(
            creep=soil.creep * np.where(self._element < face, stressed, 1)
        )
        self.drain_rate = self._hansbo(self._drained(face, loaded))

        strains = [np.concatenate([each.strain for each in group]) for group in (troughs, peaks)]
        moved = moves * np.abs(strains).max(axis=0) + self._creep_to_expect(greatest)
        self.movement = float(moved @ mesh.thickness)  # m; the scale of the settlement or heave
        self._quickest = self._quickest_layer()

    def _respond(self, increase: Floats) -> list[Response]:
        return [
            respond(self.case, at, self.mesh.depth[own], self.initial_stress[own], increase[own])
            for at, own in enumerate(self.mesh.layer_elements)
        ]

    def _adjustment(self, final_strain: Floats) -> Floats:
        """A factor, very near 1, that makes the mesh end at the total of the sublayers."""
        chosen = np.array([layer.sublayers is None for layer in self.case.layers])
        own = chosen[self.mesh.layer]
        on_mesh = float(final_strain[own] @ self.mesh.thickness[own])
        factor = float(np.array(self.static.by_layer)[chosen].sum()) / on_mesh if on_mesh else 1.0
        return np.where(own & (abs(factor - 1) < _GREATEST_ADJUSTMENT), factor, 1.0)

    def _hansbo(self, drained: Flags) -> Floats:
        """8/(μ·De²) times kh/kv in each element, with smear and well resistance in μ."""
        drains, mesh, soil = self.drains, self.mesh, self.elements
        if drains is None:
            return 0 * mesh.thickness
        ratio = np.take([anisotropy(layer) for layer in self.case.layers], mesh.layer)
        radius = drain_radius_of_influence(drains.spacing, drains.pattern)
        n = 2 * radius / drains.diameter
        mu = unchecked(drain_factor_hansbo)(n, drains.smear_ratio, drains.permeability_ratio)
        if drains.discharge_capacity is not None:
            # z·(2l − z) is the product of the distances to the outlets above and below. A drain
            # discharges at its top and at any drained face, and a closed tip is a mirror.
            tip = min(drains.depth or math.inf, mesh.nodes[-1])
            outlets = np.union1d([0.0], mesh.nodes[drained & (mesh.nodes <= tip * (1 + 1e-9))])
            outlets = np.append(outlets, 2 * tip - outlets[-1])
            below = np.minimum(np.searchsorted(outlets, mesh.middle), outlets.size - 1)
            paths = np.maximum(
                (mesh.middle - outlets[below - 1]) * (outlets[below] - mesh.middle), 0
            )
            swelling = (
                soil.swelling * (soil.yield_stress / soil.start_stress) ** soil.swelling_exponent
            )
            mv = soil.mv + (swelling + soil.plastic_slope) / soil.yield_stress  # at σ′p
            kh = ratio * (soil.conductivity + soil.cv * mv) * self.case.unit_weight_of_water
            mu = mu + math.pi * paths * (1 - n**-2) * kh / drains.discharge_capacity
        return np.where(mesh.above_tips, ratio * 2 / (mu * radius**2), 0.0)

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
        cv = soil.cv + np.divide(soil.conductivity, mv, 0 * mv, where=mv > 0)
        for layer, own in zip(self.case.layers, self.mesh.layer_elements, strict=True):
            if greatest := cv[own].max():
                per_area = 1 / layer.thickness**2 + self.drain_rate[own].max()
                quickest = min(quickest, 1 / (greatest * per_area))
        return quickest

    def _stage(self, schedule: Schedule, index: int) -> Stage:
        first, last, date = schedule.first[index], schedule.last[index], schedule.dates[index]
        duration, vacuum = schedule.durations[index], first[-1] * self._vacuum
        ends = (self.increase(first, date), self.increase(last, date))
        face, loaded = self.top_face(date)
        drained, boundary = self._drained(face, loaded), np.zeros(self.mesh.nodes.size)
        if self.drains is not None and self.drains.membrane:
            boundary[self.mesh.dug : self._blanket_base(face) + 1] = -vacuum.max()
        stress = self.initial_stress + ends[0] - vacuum
        return Stage(
            duration=duration,
            stress=np.where(self._kept, stress, self.elements.start_stress),
            stress_rate=(ends[1] - ends[0]) / duration,
            drain_rate=self.drain_rate * (schedule.starts[index] >= schedule.drains_start),
            vacuum=vacuum,
            time_scale=(self._element >= self._first_flowing(face, loaded)).astype(float),
            drained=drained,
            boundary=boundary * drained,
            sinking=self._sinking(first[:-1], (last - first)[:-1] / duration, date),
        )

    def _first_flowing(self, face: int, loaded: bool) -> int:
        """Soil above a founding level takes part only if it is loaded, and can drain."""
        return self.mesh.dug if loaded and self.case.drainage != "bottom" else face

    def _drained(self, face: int, loaded: bool) -> Flags:
        free, top = self.mesh.free_draining, self._first_flowing(face, loaded)
        drained: Flags = np.append(free, False) | np.append(False, free)
        drained[:top] = True
        drained[[top, face]] |= self.case.drainage != "bottom"
        drained[-1] |= self.case.drainage != "top"
        return drained

    def _blanket_base(self, node: int) -> int:
        """The foot of any free-draining soil that runs down from a node."""
        return node + int(np.append(self.mesh.free_draining[node:], False).argmin())

    def _sinking(self, shares: Floats, rates: Floats, date: float) -> Sinking | None:
        buoyancy, mesh = self._buoyancy, self.mesh
        if buoyancy is None:
            return None
        so_far = self._greatest_shares(date)[:-1].tolist()
        spread = self._kept * buoyancy.spread(so_far, shares.tolist())(mesh.depth)

        def loss(sunk: Floats, time: float) -> tuple[Floats, Floats]:
            in_place = (shares + rates * time).tolist()
            here, further = spread * buoyancy.weight_lost(mesh.depth, sunk + _NUDGES, in_place)
            return here, (further - here) / _NUDGES[1]

        below = (mesh.nodes[1:] - max(buoyancy.water_table(shares.tolist()), 0)) / mesh.thickness
        return Sinking(np.clip(below, 0, 1), loss)


def _timing(load: Load) -> Timing:
    pieces = 1 if load.drawdown is None else _DRAWDOWN_PIECES
    return Timing(load.start, load.ramp_time, math.inf if load.end is None else load.end, pieces)


def _vacuum_timing(drains: Drains | None) -> Timing:
    if drains is None or not drains.vacuum:
        return Timing()
    start = drains.start if drains.vacuum_start is None else drains.vacuum_start
    return Timing(start, 0.0, math.inf if drains.vacuum_end is None else drains.vacuum_end)
