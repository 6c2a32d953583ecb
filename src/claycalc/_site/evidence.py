"""What each kind of result says of a layer: its state, its stress history and its stiffness."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import inf, log, log10, nan
from statistics import median_low
from typing import Literal

from claycalc._catalogue import unchecked
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._correlations.comparison import IN_RANGE, compare_methods
from claycalc._correlations.samples import complete
from claycalc._errors import InputError
from claycalc._formulas import history, piezocone
from claycalc._formulas.estimate import cc_estimate
from claycalc._ground.soil_models.elastic import DRAINED_POISSONS_RATIO, constrained_mv
from claycalc._oedometer.branches import split
from claycalc._oedometer.results import CurveResult, IncrementResult, found, index_of
from claycalc._site.beds import Bed, void_ratio_of
from claycalc._site.cones import Normalised
from claycalc._site.overburden import Overburden
from claycalc._site.records import StrengthTest
from claycalc._site.weighing import Estimate, Source, weigh

OEDOMETER = Source("the oedometer tests", 1.0)
CONE = Source("the cone", 0.4)
STRENGTHS: dict[StrengthTest, Source] = {
    "vane": Source("the vane strengths", 0.8),
    "triaxial": Source("the triaxial strengths", 0.6),
    "hand": Source("the hand-measured strengths", 0.3),
    "spt": Source("the SPTs", 0.3),
}
LOG = Source("the log", 0.25, "log")
INDEX = Source("the index tests", 0.1, "correlation")
SAMPLES = Source("the samples", 1.0)
WATER_CONTENTS = Source("the water contents, if saturated", 0.3)

# The ratios are strains for each log cycle of stress, so that soils of unlike e0 can be compared.
Quantity = Literal[
    "preconsolidation",  # kPa, at the middle of the layer
    "compression_ratio",
    "recompression_ratio",
    "youngs_modulus",  # MPa
    "cv",
    "creep_ratio",
]
Said = Iterator[tuple[Quantity, Estimate]]

_STRENGTH_PER_BLOW = 4.5  # kPa (Stroud)
_MODULUS_PER_STRENGTH = 100.0  # 1/mv of a firm or stiff clay (Stroud)
_FIRM = 40.0  # kPa
_MODULUS_PER_BLOW = 1.0  # MPa, for sand
_LOGGED_STRENGTH_RATIO = 0.25  # su/σ′p
_LEAST_STIFF_OCR = 2.0
_PEAT_STRENGTH_RATIO = 0.5  # S; its fibres make peat strong for its stress history
_USUAL_PEAT_POP = 8.0  # kPa
_TOO_WET_FOR_SPT = 60.0  # %; a blow count says little of such soft soil
_VIRGIN = 5.0  # a straight curve so many times steeper than its unloading is a virgin line
_VIRGIN_RATIO = 0.1  # and so is one this steep, if it has no unloading
_NORMAL_QT = 4.0  # below it, a clay is about normally consolidated
_LEAST_OVERLAP = 0.1  # of the range of stress, for an increment to count
_INDIRECT = 0.5  # the credit of a lower bound, or of a stiffness that is inferred from a strength


@dataclass(frozen=True)
class State:
    """A layer's index properties, as far as they are known."""

    water_content: float | None
    liquid_limit: float | None
    plastic_limit: float | None
    specific_gravity: float

    @property
    def plasticity(self) -> float | None:
        """PI."""
        if self.liquid_limit and self.plastic_limit and self.liquid_limit > self.plastic_limit:
            return self.liquid_limit - self.plastic_limit
        return None


def in_samples(beds: Sequence[Bed], name: str, source: Source = SAMPLES) -> list[Estimate]:
    """One field of the samples. A sample that two kinds of test report counts once."""
    return [
        Estimate(value, source, bed, depth)
        for bed in beds
        for depth, value in dict.fromkeys((s.depth, getattr(s, name)) for s in bed.samples)
        if value
    ]


def state_of(bed: Bed, beds: Sequence[Bed]) -> State:
    """From the samples of a bed and its neighbours."""
    names = ("water_content", "liquid_limit", "plastic_limit", "specific_gravity")
    weighed = (weigh(bed, in_samples(beds, name)) for name in names)
    water, liquid, plastic, solids = (each.value if each else None for each in weighed)
    usual = 1.5 if bed.is_peat else 2.68
    return State(water, liquid, plastic, solids if solids and solids > 1 else usual)


def unit_weights(bed: Bed, beds: Sequence[Bed], state: State) -> Iterator[Estimate]:
    """A specimen that is lighter than water has drained since it was taken."""
    for each in in_samples(beds, "bulk_density", SAMPLES._replace(name="the bulk densities")):
        if each.value > 1.01:
            yield each._replace(value=UNIT_WEIGHT_OF_WATER * each.value)
    solids = state.specific_gravity
    for each in void_ratios(beds, state) if bed.behaviour == "fine" else ():
        density = max((solids + each.value) / (1 + each.value), 1.01)
        yield each._replace(value=UNIT_WEIGHT_OF_WATER * density, source=WATER_CONTENTS, test=None)


def void_ratios(beds: Sequence[Bed], state: State) -> Iterator[Estimate]:
    """Of the specimens, and of the other samples as w·Gs."""
    for bed in beds:
        for test in bed.tests:
            yield Estimate(void_ratio_of(test), OEDOMETER, bed, test.test.depth or 0, test)
    for each in in_samples(beds, "water_content", WATER_CONTENTS):
        if all(test.test.depth != each.depth for test in each.bed.tests):
            yield each._replace(value=each.value * state.specific_gravity / 100)


@dataclass(frozen=True)
class Subject:
    """The layer for which the results are read, with the stresses at its middle in kPa."""

    bed: Bed
    state: State
    stress: float
    increase: float

    def from_results(self, bed: Bed, there: Overburden) -> Said:
        """All that was measured in a bed, whose own hole has the overburden `there`."""
        for test in bed.tests:
            if bed is self.bed or bed.suits(test):
                yield from self._oedometer(bed, test, there)
        for depth, kind, value in bed.strengths:
            said = Estimate(value, STRENGTHS[kind], bed, depth)
            if kind == "spt":
                yield "youngs_modulus", said._replace(value=_MODULUS_PER_BLOW * max(value, 3))
                if self.bed.is_peat or (self.state.water_content or 0) > _TOO_WET_FOR_SPT:
                    continue
                said = said._replace(value=_STRENGTH_PER_BLOW * max(value, 1))
            elif kind == "vane":
                said = said._replace(value=value * self._vane_correction())
            yield from self._strength(said, there.stress(depth))
        for reading in bed.cone:
            stresses = there.stress(reading.depth), there.pore_pressure(reading.depth)
            yield from self._cone(bed, Normalised(reading, *stresses))

    def from_log(self) -> Said:
        """What is usual for the logged consistency or density."""
        soil, said = self.bed.soil, Estimate(0, LOG, self.bed, self.bed.middle)
        if soil.logged_blows:
            yield "youngs_modulus", said._replace(value=_MODULUS_PER_BLOW * soil.logged_blows)
        if self.bed.is_peat:  # its grades tell of its fibres, not of its stress history
            yield "preconsolidation", said._replace(value=self.stress + _USUAL_PEAT_POP)
        elif soil.logged_strength and not self.bed.stratum.by_cone:
            least = self.stress * (_LEAST_STIFF_OCR if soil.is_stiff else 1)
            stress = max(soil.logged_strength / _LOGGED_STRENGTH_RATIO, least)
            yield "preconsolidation", said._replace(value=stress)
            if soil.logged_strength >= _FIRM:
                yield self._stiffness(said, _MODULUS_PER_STRENGTH * _LOGGED_STRENGTH_RATIO * stress)

    def from_index_tests(self, void_ratio: float) -> Said:
        """The correlations, which count for least."""
        state, said = self.state, Estimate(0, INDEX, self.bed, self.bed.middle)
        water, plastic, plasticity = state.water_content, state.plastic_limit, state.plasticity
        void_ratio = water * state.specific_gravity / 100 if water else void_ratio
        if water or state.liquid_limit:
            known = (nan, water or nan, state.liquid_limit or nan, plasticity or nan)
            cc = float(unchecked(cc_estimate)(*known, 0.5))
            yield "compression_ratio", said._replace(value=min(cc / (1 + void_ratio), 0.45))
        if plasticity and self.bed.soil.kind != "peat":
            cs = unchecked(history.cs_kulhawy_mayne_1990)(plasticity)
            yield "recompression_ratio", said._replace(value=cs / (1 + void_ratio))
            # Gravel lowers the water content but not the limits, so nothing drier than PL counts.
            liquidity = max((water - plastic) / plasticity, 0) if water and plastic else nan
            if liquidity <= 1 and not self.bed.soil.made:
                stress = unchecked(history.preconsolidation_stas_kulhawy_1984)(liquidity)
                poor = INDEX._replace(trust=INDEX.trust / 3)
                yield "preconsolidation", said._replace(value=max(stress, self.stress), source=poor)

    def cv_from_index_tests(self) -> Iterator[Estimate]:
        """For choice, from a correlation whose published range holds the soil."""
        if self.state.liquid_limit is None:
            return
        known = {"liquid_limit": self.state.liquid_limit, "initial_stress": max(self.stress, 1)}
        known |= {"final_stress": self.stress + self.increase}
        with suppress(InputError):
            sample = complete(known | {"specific_gravity": self.state.specific_gravity})
            estimates = [each for each in compare_methods("cv", sample) if each.value > 0]
            for each in sorted(estimates, key=lambda each: each.range != IN_RANGE)[:1]:
                yield Estimate(each.value, INDEX, self.bed, self.bed.middle)

    def _history(self, said: Estimate, yield_stress: float, in_situ: float) -> Said:
        """It is the POP that carries over from the depth of a result to the layer's middle."""
        yield "preconsolidation", said._replace(value=self.stress + max(yield_stress - in_situ, 0))

    def _stiffness(self, said: Estimate, modulus: float) -> tuple[Quantity, Estimate]:
        """The ratio that gives the same strain as a constrained modulus in kPa."""
        ratio = self.increase / modulus / log10(1 + self.increase / self.stress)
        return "recompression_ratio", said._replace(value=ratio, credit=_INDIRECT)

    def _vane_correction(self) -> float:
        """Bjerrum's: a vane overrates a plastic clay."""
        return min(1.7 - 0.54 * log10(min(self.state.plasticity or 30, 120)), 1)

    def _strength(self, said: Estimate, in_situ: float) -> Said:
        in_situ = max(in_situ, 1.0)
        ratio = _PEAT_STRENGTH_RATIO if self.bed.is_peat else history.STRENGTH_RATIO
        stress = unchecked(history.preconsolidation_shansep)(said.value, in_situ, ratio)
        yield from self._history(said, stress, in_situ)
        if said.value >= _FIRM and not self.bed.is_peat and stress > _LEAST_STIFF_OCR * in_situ:
            yield self._stiffness(said, _MODULUS_PER_STRENGTH * said.value)

    def _cone(self, bed: Bed, cone: Normalised) -> Said:
        said = Estimate(0, CONE, bed, cone.reading.depth)
        if not cone.is_fine:
            per_modulus = constrained_mv(1.0, DRAINED_POISSONS_RATIO) / 1000
            yield "youngs_modulus", said._replace(value=per_modulus * cone.modulus(fine=False))
            return
        if self.bed.is_peat:  # the equations below are for mineral soil
            strength = float(unchecked(piezocone.su_cone)(cone.net))
            yield from self._strength(said._replace(value=strength), cone.effective_stress)
            return
        yield from self._history(said, cone.preconsolidation, cone.effective_stress)
        # The cone's modulus is a tangent at the stress in the ground.
        slope = log(10) * cone.effective_stress / cone.modulus(fine=True)
        if cone.preconsolidation > cone.effective_stress + self.increase:
            yield self._stiffness(said, cone.modulus(fine=True))
        elif cone.resistance < _NORMAL_QT:
            rough = CONE._replace(trust=INDEX.trust, basis="correlation")
            yield "compression_ratio", said._replace(value=min(slope, 0.35), source=rough)

    def _oedometer(self, bed: Bed, result: CurveResult, there: Overburden) -> Said:
        depth, height = result.test.depth or 0.0, 1 + void_ratio_of(result)
        said = Estimate(0, OEDOMETER, bed, depth, result)
        in_situ = there.stress(depth)
        cc, cs = index_of(result.cc), index_of(result.cs)
        knee = found(result.adopted_preconsolidation)
        credit = _INDIRECT if result.cc_is_lower_bound else 1.0
        steep = cc and (cc > _VIRGIN * cs if cs else cc / height > _VIRGIN_RATIO)
        if knee is None and steep and not result.cc_is_lower_bound and (line := found(result.cc)):
            # It yielded before its first load, at about the stress where its line meets e0.
            knee = min(10 ** ((line.intercept + 1 - height) / line.index), line.stress_range[0])
        if knee:
            yield from self._history(said._replace(credit=credit), knee, in_situ)
        if cc:
            yield "compression_ratio", said._replace(value=cc / height, credit=credit)
        # An unloading can be far flatter than the first loading over the same stresses.
        slopes = [cs or 0, _first_loading(result, knee, in_situ, in_situ + self.increase)]
        yield "recompression_ratio", said._replace(value=max(slopes) / height)
        steps = _steps(result, self.stress, self.stress + self.increase, knee or 0)
        # Half-way between a fast and a slow increment would be fast.
        if rates := [s.cv for s in steps if s.cv] or [s.cv for s in _loading(result) if s.cv]:
            yield "cv", said._replace(value=median_low(rates))
        virgin = result.virgin_increments if knee else steps
        if creep := [step.c_alpha_strain for step in virgin if step.c_alpha_strain]:
            yield "creep_ratio", said._replace(value=median_low(creep))


def _loading(result: CurveResult) -> list[IncrementResult]:
    return [step for step in result.increments if step.branch == "loading"]


def _first_loading(result: CurveResult, knee: float | None, low: float, high: float) -> float:
    """The slope of the whole increments below σ′p that lie in a range, or else of the last."""
    steps = [step for step in _loading(result) if step.stress <= (knee or inf)]
    if len(steps) < 2 or steps[0].stress <= 0:
        return 0.0
    pairs = [pair for pair in pairwise(steps) if pair[0].stress < pair[1].stress]
    within = [pair for pair in pairs if pair[1].stress > low and pair[0].stress < high]
    if not (chosen := within or (pairs[:1] if high <= steps[0].stress else pairs[-1:])):
        return 0.0
    first, last = chosen[0][0], chosen[-1][1]
    slope = (first.void_ratio - last.void_ratio) / log10(last.stress / first.stress)
    if 0 < low < steps[0].stress:
        # The curve flattens towards e0 below its first load, unless the specimen bedded in.
        high = min(high, steps[-1].stress)
        start, end = map(split(result.test).loading_void_ratio, (low, high))
        if start is not None and end is not None:
            return min(slope, (start - end) / log10(high / low))
    return slope


def _steps(result: CurveResult, low: float, high: float, knee: float) -> list[IncrementResult]:
    """The first-time increments within a range, or else the last. Any beyond σ′p come first."""
    steps = _loading(result)
    within = [
        step
        for start, step in zip([0.0, *(each.stress for each in steps)], steps, strict=False)
        if min(step.stress, high) - max(start, low)
        >= _LEAST_OVERLAP * min(high - low, step.stress - start)
    ]
    return [step for step in within if step.stress > knee] or within or steps[-1:]
