"""A column of soil elements: how each compresses and passes water at a given effective stress.

Pore pressure lives at the nodes. An element has uniform properties, and each of its ends takes the
pressure of its own node, so arrays of state have the shape (2, elements): top, then bottom.

The strain is ε = εe(σ′) + εp. The elastic part εe follows the swelling line. P(σ′) is the plastic
strain on the virgin line, and is negative below σ′p. Without creep, εp is the greatest P so far,
or 0. With isotache creep, εp = C·ln(1 + ∫ exp(P/C) dt/τ), where τ is one day.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._constants import DAYS_PER_YEAR
from claycalc._ground.model import Floats

Flags = NDArray[np.bool_]

ONE_DAY = 1 / DAYS_PER_YEAR  # yr; Cc and σ′p are those of loads held for this long
_NUDGE = 1e-7  # of the stress, for the tangent of a curved line
_NUDGES = np.array([1, 1 + _NUDGE])[:, None, None]
_LOG_PERMEABILITY_LIMITS = (-30, 7)  # of k/k0; only a wild trial strain reaches them
# Soil at its greatest strain keeps this much compliance. With none, no step would be short enough.
_BEYOND_LIMIT = 1e-4
_GREATEST_FALL = 0.8  # of σ′ in one iteration, as the tangent to a log law overshoots past nil
_GREATEST_EXPONENT = 50  # exp(−50) is nothing beside 1


class Elements(NamedTuple):
    """A value for each element. Strains are on the original thickness; slopes are per ln σ′.

    An element has a `cv` or a `conductivity`, not both.
    """

    thickness: Floats  # m
    start_stress: Floats  # kPa
    yield_stress: Floats  # kPa
    # Water from below can lift an element further than any unloading does, even past σ′ = 0.
    # Under this stress, swelling levels off and k stops rising, instead of running to infinity.
    least_stress: Floats
    greatest_strain: Floats  # short of closing every void; 0 if there is no limit
    swelling: Floats  # slope of εe at the starting stress
    swelling_exponent: Floats  # Janbu's j; 0 for a straight line against ln σ′
    plastic_slope: Floats  # of P, up to σ′p and, unless the element has a `VirginCurve`, beyond
    mv: Floats  # 1/kPa, in linear elements
    creep: Floats  # C, strain per ln t; 0 without isotache creep
    cv: Floats  # m²/yr
    # With a cv, k = γw·cv·dΦ/dσ′, and these three shape Φ, which is otherwise the loading curve.
    flow_swelling: Floats  # its slope below the starting stress
    flow_recompression: Floats  # its elastic slope above the starting stress
    flow_on_virgin: Floats  # 1 if it follows the virgin line below σ′p too, as under isotache creep
    conductivity: Floats  # k/γw at the start, m²/(kPa·yr)
    taylor_slope: Floats  # fall in ln k for each unit of strain

    @classmethod
    def of(cls, thickness: Floats, **given: Floats | float) -> "Elements":
        """Elements in which every property that is not given is 0."""
        table = np.zeros((len(cls._fields), thickness.size))
        for name, value in (given | {"thickness": thickness}).items():
            table[cls._fields.index(name)] = value
        return cls(*table)


class VirginCurve(NamedTuple):
    """Elements whose virgin line is not straight, and their strain on first loading."""

    elements: slice | NDArray[np.int_]
    strain: Callable[[Floats], Floats]


class StressHistory(NamedTuple):
    """What each end of an element remembers."""

    greatest_stress: Floats
    plastic: Floats  # εp
    primary_plastic: Floats  # what εp would be after the same stresses, without creep
    virgin: Floats  # P at the last step
    elastic: Floats  # εe at the last step


class Lines(NamedTuple):
    """The parts of the law that depend on the stress alone, each with its rise per kPa."""

    elastic: Floats
    elastic_slope: Floats
    virgin: Floats  # P
    virgin_slope: Floats
    potential: Floats  # Φ; with a constant cv, water flows up its gradient
    potential_slope: Floats


class Skeleton(NamedTuple):
    """The soil at a trial effective stress."""

    stress: Floats
    strain: Floats
    compliance: Floats  # dε/dσ′, the tangent mv
    plastic: Floats
    lines: Lines


class CreepStep(NamedTuple):
    """The time over which the soil creeps."""

    log_days: Floats  # of its length
    sudden: bool  # the stress may have jumped at its start


class SoilColumn:
    """The law of every element at once."""

    def __init__(
        self,
        elements: Elements,
        curves: Sequence[VirginCurve] = (),
        *,
        large_strain: bool = False,
        natural_strain: bool = False,
    ) -> None:
        self.elements, self._curves = elements, curves
        self.large_strain, self.natural_strain = large_strain, natural_strain
        self.ends = soil = Elements(*map(at_both_ends, elements))
        self._creeping = soil.creep > 0
        self.creeps = bool(self._creeping.any())
        self._creep = np.where(self._creeping, soil.creep, 1)
        self._log_yield = np.log(soil.yield_stress / soil.start_stress)
        self._linear = bool(elements.mv.any())
        self.greatest_strain = np.where(soil.greatest_strain > 0, soil.greatest_strain, np.inf)
        self._logarithmic_above = np.where(soil.swelling > 0, soil.least_stress, np.inf)
        self._powers = np.flatnonzero(elements.swelling_exponent)

    def at_rest(self) -> StressHistory:
        """The history before any load."""
        stress = self.ends.yield_stress
        return StressHistory(stress, *np.zeros((4, *stress.shape)))

    def lines(self, stress: Floats) -> Lines:
        """The swelling line, the virgin line and the flow potential at a stress."""
        soil = self.ends
        held = np.maximum(stress, soil.least_stress)
        rise, rise_slope = np.log(held / soil.start_stress), 1 / held
        virgin = soil.plastic_slope * (rise - self._log_yield)
        virgin_slope = soil.plastic_slope * rise_slope
        if self._powers.size:
            at, exponent = self._powers, soil.swelling_exponent[:, self._powers]
            rise[:, at] = np.expm1(exponent * rise[:, at]) / exponent
            rise_slope[:, at] *= 1 + exponent * rise[:, at]
        flow_slope = np.where(rise < 0, soil.flow_swelling, soil.flow_recompression)
        elastic, elastic_slope = soil.swelling * rise, soil.swelling * rise_slope
        potential, potential_slope = flow_slope * rise, flow_slope * rise_slope
        lifted = held - stress
        if lifted.any():  # below `least_stress`: on along the tangent, or flatter
            potential -= potential_slope * lifted
            virgin -= virgin_slope * lifted
            elastic -= elastic_slope * held * np.log1p(lifted / held)
            elastic_slope *= held / (held + lifted)
        yielded = stress >= soil.yield_stress
        for curved, strain in self._curves:
            high, beyond = held[:, curved], yielded[:, curved]
            loaded, nudged = strain(high * _NUDGES)
            tangent = (nudged - loaded) / (_NUDGE * high) - elastic_slope[:, curved]
            virgin[:, curved] = np.where(beyond, loaded - elastic[:, curved], virgin[:, curved])
            virgin_slope[:, curved] = np.where(beyond, tangent, virgin_slope[:, curved])
        on_virgin = np.maximum(yielded, soil.flow_on_virgin)
        potential += on_virgin * virgin
        potential_slope += on_virgin * virgin_slope
        if self._linear:
            linear = soil.mv * (stress - soil.start_stress)
            elastic += linear
            elastic_slope += soil.mv
            potential += linear
            potential_slope += soil.mv
        return Lines(elastic, elastic_slope, virgin, virgin_slope, potential, potential_slope)

    def skeleton(self, stress: Floats, past: StressHistory, step: CreepStep | None) -> Skeleton:
        """The state of each end at an effective stress, after a step of creep if there is one."""
        lines = self.lines(stress)
        yielding = stress >= past.greatest_stress
        plastic, share = np.where(yielding, lines.virgin, past.plastic), yielding
        if step is not None:
            crept, crept_share = self._crept(lines.virgin, past, step)
            plastic = np.where(self._creeping, crept, plastic)
            share = np.where(self._creeping, crept_share, share)
        law = lines.elastic + plastic
        strain = self._shortening(law)
        compliance = lines.elastic_slope + share * lines.virgin_slope
        if self.natural_strain:
            compliance *= np.exp(-law)
        compliance *= np.where(strain < self.greatest_strain, 1, _BEYOND_LIMIT)
        return Skeleton(stress, strain, compliance, plastic, lines)

    def _shortening(self, strain: Floats) -> Floats:
        """The law's strain as settlement over the original thickness."""
        free = -np.expm1(-strain) if self.natural_strain else strain
        return free - (1 - _BEYOND_LIMIT) * np.maximum(free - self.greatest_strain, 0)

    def _crept(self, virgin: Floats, past: StressHistory, step: CreepStep) -> tuple[Floats, Floats]:
        """εp after a step, and its rise with P. The integral is exact if P changes evenly.

        It is summed in logarithms, since exp(P/C) overflows for any real load.
        """
        share: Floats | float = 1.0
        peak, log_days = virgin, step.log_days
        if not step.sudden:
            change = virgin - past.virgin
            spread = np.maximum(np.abs(change) / self._creep, 1e-6)
            fall = -np.expm1(-np.minimum(spread, _GREATEST_EXPONENT))
            peak, log_days = np.maximum(virgin, past.virgin), log_days + np.log(fall / spread)
            share = 0.5 + np.copysign(1 / fall - 1 / spread - 0.5, change)
        lead = (peak - past.plastic) / self._creep + log_days
        lesser = np.exp(-np.minimum(np.abs(lead), _GREATEST_EXPONENT))
        gain = np.maximum(lead, 0) + np.log1p(lesser)
        share = share * np.maximum(lesser, lead > 0) / (1 + lesser)
        return past.plastic + self._creep * gain, share

    def greatest_fall(self, stress: Floats) -> Floats:
        """The most by which one of Newton's iterations may lower the effective stress."""
        return np.where(stress > self._logarithmic_above, _GREATEST_FALL * stress, np.inf)

    def yield_stress(self, past: StressHistory, step: CreepStep | None) -> Floats:
        """The stress at which each end will leave its swelling line in the next step."""
        if step is None:
            return past.greatest_stress
        soil = self.ends
        beyond = (past.plastic - soil.creep * step.log_days) / np.maximum(soil.plastic_slope, 1e-9)
        creeping = soil.yield_stress * np.exp(np.minimum(beyond, _GREATEST_EXPONENT))
        return np.where(self._creeping, creeping, past.greatest_stress)

    def remember(self, skeleton: Skeleton, past: StressHistory) -> StressHistory:
        """The history after a step."""
        virgin, primary = skeleton.lines.virgin, skeleton.plastic
        if self.creeps:
            primary = np.where(
                skeleton.stress >= past.greatest_stress, virgin, past.primary_plastic
            )
        greatest = np.maximum(past.greatest_stress, skeleton.stress)
        return StressHistory(greatest, skeleton.plastic, primary, virgin, skeleton.lines.elastic)

    def creep_strain(self, past: StressHistory) -> Floats:
        """The part of the strain that is due to isotache creep."""
        with_creep = self._shortening(past.elastic + past.plastic)
        return with_creep - self._shortening(past.elastic + past.primary_plastic)

    def conductivity(self, skeleton: Skeleton) -> tuple[Floats, Floats]:
        """k/γw over the original length, by Taylor's law, and its rise with pore pressure."""
        least, greatest = _LOG_PERMEABILITY_LIMITS
        decay = self.ends.taylor_slope
        exponent = np.minimum(np.maximum(-decay * skeleton.strain, least), greatest)
        value = self.ends.conductivity * np.exp(exponent)
        if self.large_strain:
            left = thickness_left(skeleton.strain)
            value, decay = value / left, decay - 1 / left
        return value, value * decay * skeleton.compliance


def thickness_left(strain: Floats) -> Floats:
    """1 − ε, kept positive for trial strains."""
    return np.maximum(1 - strain, 1e-3)


def at_both_ends(values: Floats) -> Floats:
    """Values of the elements, in the shape of their state: NumPy is slow to broadcast."""
    return np.array((values, values))


def at_ends(nodal: Floats) -> Floats:
    """Values at the nodes, as seen by the two ends of each element."""
    return np.array((nodal[:-1], nodal[1:]))


def summed_at_nodes(values: Floats) -> Floats:
    """The sum over the ends that meet at each node."""
    nodal = np.zeros(values.shape[1] + 1)
    nodal[:-1] = values[0]
    nodal[1:] += values[1]
    return nodal


def least_at_nodes(values: Floats) -> Floats:
    """The least over the ends that meet at each node."""
    nodal = np.empty(values.shape[1] + 1)
    nodal[:-1], nodal[-1] = values[0], np.inf
    np.minimum(nodal[1:], values[1], out=nodal[1:])
    return nodal
