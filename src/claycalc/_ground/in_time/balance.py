"""The balance of water at each node in one time step, solved by Newton's method.

With ε the strain, u the excess pore pressure and z the original depth, the soil compresses as fast
as water leaves it, by vertical flow q and by Hansbo's flow r to the drains:

    ∂ε/∂t = ∂q/∂z + r        q = −k/γw · ∂u/∂z        r = 8/(μ·De²) · kh/γw · (u + vacuum)

ε and k depend on σ′ = σ − u, where σ is the effective stress that the soil would carry if drained.

The unknowns are u at the nodes. The control volume of a node is the nearer half of the element
above it (a) and of that below (b). With h their thicknesses, its residual at the end of a step is

    R = ha/2·(ε̇ − r)a + hb/2·(ε̇ − r)b + qa − qb = 0        q = k/γw · (u_top − u_bottom)/h

where ε̇ is a backward difference. R is in volumes, so water is conserved at any step. At a drained
node u is given instead. Each R involves three nodes, so Newton's equations are tridiagonal.

Where a layer gives cv, k = γw·cv·dΦ/dσ′ with Φ its loading curve. The flows are then written with
Φ (Kirchhoff's transform), which is exact however sharply k changes at σ′p:

    q = cv·(Φ_bottom − Φ_top)/h        r = 8/(μ·De²) · ch · (Φ at the drain − Φ)
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.in_time.column import (
    ONE_DAY,
    CreepStep,
    Flags,
    Lines,
    Skeleton,
    SoilColumn,
    StressHistory,
    at_both_ends,
    at_ends,
    least_at_nodes,
    summed_at_nodes,
    thickness_left,
)
from claycalc._ground.model import Floats

_NEWTON_TOLERANCE = 0.1  # of the error allowed in a step
_UNDAMPED_ITERATIONS = 4  # a smooth law has converged by then, and damping would only slow it
_MOST_ITERATIONS = 60  # past this, a shorter step is the cheaper way
_DIVERGED = 1e12  # kPa; the step is given up before the numbers overflow


class Sinking(NamedTuple):
    """Submergence: the weight that is lost as the point that began at the water table sinks."""

    below: Floats  # the share of each element that lies below that point
    # From how far it has sunk in each case, and the time: the kPa lost, and its rise per metre.
    loss: Callable[[Floats, float], tuple[Floats, Floats]]


class Stage(NamedTuple):
    """A period in which the load is steady or changes evenly. Arrays are by element."""

    duration: float  # infinite for the last, which runs until the column is at rest
    stress: Floats  # σ at the start
    stress_rate: Floats
    drain_rate: Floats  # 8/(μ·De²) times kh/kv, 1/m²
    vacuum: Floats  # kPa in the drains
    time_scale: Floats  # years that pass for each unit of the stage's time; 0 where nothing flows
    drained: Flags  # by node
    boundary: Floats  # u at each drained node: 0, or less under a membrane
    sinking: Sinking | None = None
    outflow: float = 0.0  # m/yr drawn from the top node, which is then not drained


class Cases:
    """The cases that lie end to end in one column, and the error in metres allowed to each."""

    def __init__(self, thickness: Floats, firsts: NDArray[np.int_], allowed: Floats) -> None:
        self._half, self._firsts, self._allowed = thickness / 2, firsts, allowed
        self.of_element = np.repeat(np.arange(firsts.size), np.diff([*firsts, thickness.size]))
        self.of_node = np.append(self.of_element, firsts.size - 1)

    def compression(self, strain: Floats) -> Floats:
        """The compression of each case."""
        return np.add.reduceat((strain[0] + strain[1]) * self._half, self._firsts)

    def error(self, strain: Floats) -> float:
        """The worst case's compression under an error in strain, over what it is allowed."""
        return float((self.compression(strain) / self._allowed).max())


class ColumnState(NamedTuple):
    """The column at one time, which is counted from the start of its stage."""

    time: float
    pore_pressure: Floats
    stress: Floats  # σ′
    strain: Floats
    past: StressHistory

    @classmethod
    def at_rest(cls, column: SoilColumn) -> "ColumnState":
        """The state before any stage."""
        stress = column.ends.start_stress
        return cls(0.0, np.zeros(stress.shape[1] + 1), stress, 0 * stress, column.at_rest())


class _Step(NamedTuple):
    """What is fixed through the iterations of one step."""

    weight: float  # ε̇ = weight·ε + earlier
    earlier: Floats
    diffusion: Floats  # cv/h
    radial: Floats  # 8/(μ·De²)·ch


class _Equations(NamedTuple):
    """Newton's equations, by the end of each element."""

    residual: Floats  # its part of R, in m/yr
    storage: Floats  # the fall in that for each kPa of its own u, apart from vertical flow
    conductance: Floats  # the flow to the other end for each kPa


class Balance:
    """The equations of one stage."""

    def __init__(self, column: SoilColumn, cases: Cases, stage: Stage) -> None:
        from scipy.linalg.lapack import dgtsv

        soil, scale = column.ends, stage.time_scale
        self._column, self._cases, self._stage, self._tridiagonal = column, cases, stage, dgtsv
        self._half, self._unknown = soil.thickness / 2, (~stage.drained).astype(float)
        self._coupled = -self._unknown[:-1] * self._unknown[1:]
        self._stress, self._stress_rate = map(at_both_ends, (stage.stress, stage.stress_rate))
        self._drain_rate = scale * stage.drain_rate
        self._diffusion, self._radial = scale * soil.cv / soil.thickness, self._drain_rate * soil.cv
        self._log_days = at_both_ends(np.log(np.maximum(scale, 1e-300) / ONE_DAY))
        # Most columns have only some of the terms, and the others are skipped.
        self._per_length = scale / (2 * soil.thickness[0]) if soil.conductivity.any() else None
        self._has_drains = bool(self._drain_rate.any())
        self._drains_by_u = bool((self._radial * soil.flow_on_virgin).any())
        self._drains_by_potential = bool((self._radial * (1 - soil.flow_on_virgin)).any())
        steady = stage.sinking is None and not stage.stress_rate.any()
        self._steady_drains = self._at_drains(self._stress) if steady else None

    def undrained(self, state: ColumnState) -> ColumnState:
        """The start of the stage, when the water carries any jump in the load."""
        jump = least_at_nodes(self._drained_stress(0, state.strain)[0] - state.stress)
        return state._replace(time=0.0, pore_pressure=jump * self._unknown + self._stage.boundary)

    def solve(
        self, last: ColumnState, guess: ColumnState, weight: float, earlier: Floats
    ) -> tuple[ColumnState, Floats] | None:
        """The state at the time of a guess, and dε/dσ′ there; None if a shorter step is needed."""
        column, cases, past = self._column, self._cases, last.past
        step, creep = self._step(guess.strain, weight, earlier), None
        if column.creeps:
            creep = CreepStep(self._log_days + math.log(guess.time - last.time), not last.time)
        total, buoyancy = self._drained_stress(guess.time, guess.strain)
        sunk = self._sunk(guess.strain)
        # An extrapolated u could leave σ′ negative, where a log law has no value.
        highest = least_at_nodes(total - last.stress + column.greatest_fall(last.stress))
        pressure = np.minimum(guess.pore_pressure, highest) * self._unknown + self._stage.boundary
        previous, damping = pressure, np.ones_like(pressure)
        at_drains, yield_stress = self._steady_drains or self._at_drains(total), None
        for iteration in range(_MOST_ITERATIONS):
            if iteration and buoyancy is not None:
                at_drains = self._at_drains(total)
            ends = at_ends(pressure)
            soil = column.skeleton(total - ends, past, creep)
            equations = self._equations(soil, ends, step, at_drains)
            change = self._correction(equations, equations.residual)
            if buoyancy is None:
                fall = at_ends(change)  # of σ′
            else:
                change, further = self._sink(
                    equations, change, soil, step, at_drains, buoyancy, sunk
                )
                lost = buoyancy * further[cases.of_element]
                sunk, total, fall = sunk + further, total - lost, at_ends(change) + lost
            # The error is measured on the softer slope, as a stiff end may be about to yield.
            softer = np.maximum(soil.lines.potential_slope, soil.compliance)
            error, allowed = cases.error(np.abs(fall) * softer), column.greatest_fall(soil.stress)
            if not math.isfinite(error):
                break
            if (fall > allowed).any():
                change = np.minimum(change, least_at_nodes(allowed - fall + at_ends(change)))
                change *= self._unknown
            elif error <= _NEWTON_TOLERANCE:
                # The last correction is applied linearly, which keeps the water balance exact.
                state = (
                    pressure + change,
                    soil.stress - fall,
                    soil.strain - soil.compliance * fall,
                )
                return ColumnState(guess.time, *state, column.remember(soil, past)), soil.compliance
            if iteration:
                # The tangent below σ′p would carry a stiff end far past it, so stop just beyond.
                if yield_stress is None:
                    yield_stress = column.yield_stress(past, creep)
                gap = np.where(
                    soil.stress < yield_stress, 1.001 * yield_stress - soil.stress, np.inf
                )
                change = np.maximum(change, -least_at_nodes(gap))
            if iteration >= _UNDAMPED_ITERATIONS:
                if np.abs(change).max() > _DIVERGED:
                    break
                # A node that swings back and forth across the corner at σ′p is damped.
                damping = np.where(change * previous < 0, damping / 2, np.minimum(1.3 * damping, 1))
            pressure, previous = pressure + damping * change, change
        return None

    def _step(self, expected: Floats, weight: float, earlier: Floats) -> _Step:
        """With large strain, a given cv acts over the thickness that is expected to be left.

        The path then shortens by 1 − ε, and mv on that thickness is dΦ/dσ′ over 1 − ε, unless Φ
        is a natural strain already.
        """
        column, diffusion, radial = self._column, self._diffusion, self._radial
        if column.large_strain:
            left = thickness_left(np.minimum(expected, column.greatest_strain))
            path = (left[0] + left[1]) / 2
            diffusion = diffusion / (path if column.natural_strain else path**2)
            radial = radial * left if column.natural_strain else radial
        return _Step(weight, earlier, diffusion, radial)

    def _drained_stress(self, time: float, strain: Floats) -> tuple[Floats, Floats | None]:
        """σ at a time and strain, and with submergence its fall for each further metre sunk."""
        total = self._stress + self._stress_rate * time
        if self._stage.sinking is None:
            return total, None
        loss, slope = self._stage.sinking.loss(self._sunk(strain), time)
        return total - loss, slope

    def _at_drains(self, total: Floats) -> Lines | None:
        """The soil beside a drain, if the flow depends on it."""
        return self._column.lines(total + self._stage.vacuum) if self._drains_by_potential else None

    def _equations(
        self, soil: Skeleton, ends: Floats, step: _Step, at_drains: Lines | None
    ) -> _Equations:
        """R and its slopes, at the pore pressures `ends`.

        Where k changes with u, a slope could vanish or change sign. Each is kept above a share of
        its value at constant k: that may cost an iteration, but cannot change the solution.
        """
        column, lines, isotache = self._column, soil.lines, self._column.ends.flow_on_virgin
        residual, storage = step.weight * soil.strain + step.earlier, step.weight * soil.compliance
        flow = step.diffusion[0] * (lines.potential[1] - lines.potential[0])
        conductance = step.diffusion * lines.potential_slope
        if at_drains is not None:
            radial = step.radial * (1 - isotache)
            residual -= radial * (at_drains.potential - lines.potential)
            storage += radial * lines.potential_slope
        if self._drains_by_u:  # under isotache creep, cv stands for k on the virgin line
            radial, head = step.radial * isotache * lines.potential_slope, ends + self._stage.vacuum
            held = np.maximum(soil.stress, column.ends.least_stress)
            residual -= radial * head
            storage += radial * np.maximum(1 + head / held, 0.1)
        if self._per_length is not None:  # layers that give k
            value, slope = column.conductivity(soil)
            mean, drop = (value[0] + value[1]) * self._per_length, ends[0] - ends[1]
            flow += mean * drop
            bend = slope * (drop * self._per_length)
            bend[1] *= -1
            conductance += np.maximum(mean + bend, 0.05 * mean)
            if self._has_drains:
                # Water leaves through the height that is left, where `value` is divided by it.
                height = thickness_left(soil.strain) ** 2 if column.large_strain else 1
                radial, head = self._drain_rate * height, ends + self._stage.vacuum
                residual -= radial * value * head
                storage += radial * np.maximum(value + slope * head, value / 2)
        residual *= self._half
        residual[0] -= flow
        residual[1] += flow
        residual[0, 0] -= self._stage.outflow
        return _Equations(residual, storage * self._half, conductance)

    def _correction(self, equations: _Equations, residual: Floats) -> Floats:
        """The rise in u at each node that removes a residual; NaN if there is none."""
        diagonal = summed_at_nodes(equations.storage + equations.conductance) + self._stage.drained
        lower, upper = equations.conductance * self._coupled
        nodal = summed_at_nodes(residual) * self._unknown
        *_, change, failed = self._tridiagonal(lower, diagonal, upper, nodal, 1, 1, 1, 1)
        return np.full(nodal.size, np.nan) if failed else change.reshape(-1)

    def _sink(
        self,
        equations: _Equations,
        change: Floats,
        soil: Skeleton,
        step: _Step,
        at_drains: Lines | None,
        buoyancy: Floats,
        sunk: Floats,
    ) -> tuple[Floats, Floats]:
        """Newton's corrections to u and to the sinking, given that to u at a fixed sinking.

        The sinking is one more unknown, which lightens every node. A second solve gives the change
        in u for each metre of it, and it then follows from the compression that causes it.
        """
        slope, eased = soil.lines.potential_slope, step.weight * soil.compliance
        if at_drains is not None:
            radial = step.radial * (1 - self._column.ends.flow_on_virgin)
            eased += radial * (slope - at_drains.potential_slope)
        eased = eased * self._half + step.diffusion * (slope - slope[::-1])  # dR/dσ
        per_metre = self._correction(equations, -eased * buoyancy)
        expected = self._sunk(soil.strain - soil.compliance * at_ends(change))
        rebound = self._sunk(soil.compliance * (buoyancy + at_ends(per_metre)))
        further = (expected - sunk) / np.maximum(1 + rebound, 0.5)  # a trial slope may be wild
        return change + per_metre * further[self._cases.of_node], further

    def _sunk(self, strain: Floats) -> Floats:
        sinking = self._stage.sinking
        return np.zeros(1) if sinking is None else self._cases.compression(strain * sinking.below)
