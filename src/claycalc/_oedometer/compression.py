"""One compression curve, with each of its results worked out when first asked for."""

from functools import cached_property
from statistics import median

import numpy as np

from claycalc._catalogue import unchecked
from claycalc._errors import InputError
from claycalc._formulas.coefficients import av_from_increment, k_from_cv, mv_from_increment
from claycalc._formulas.history import overconsolidation_ratio
from claycalc._messages import Message
from claycalc._oedometer import in_situ, model_fits, slopes
from claycalc._oedometer.branches import split
from claycalc._oedometer.preconsolidation import LEAST_STEEPENING, METHODS, Knee, find_knee
from claycalc._oedometer.records import CurveChoices, OedometerTest
from claycalc._oedometer.results import (
    ChaiFit,
    FieldCurve,
    IncrementResult,
    IntrinsicLine,
    Loop,
    Preconsolidation,
    SampleQuality,
    Slope,
    Spread,
    TrilinearFit,
    Undetermined,
    VoidIndex,
)

_NO_IN_SITU_STRESS = Undetermined("the in-situ stress is not given")


class Compression:
    """A worksheet function asks for one result, and a report for all of them."""

    def __init__(self, test: OedometerTest, choices: CurveChoices) -> None:
        _check(test, choices)
        self.test, self.choices = test, choices
        self.curve = split(test)
        self.leg = slopes.compressing_part(self.curve, choices)
        self.virgin = slopes.virgin_part(self.curve, self.leg, choices.virgin_range)
        # The constructions of σ′p take this in place of the virgin line, unless that is chosen.
        self.collapse = None if choices.virgin_range else slopes.collapse_part(self.curve, self.leg)

    @cached_property
    def cc(self) -> Slope | Undetermined:
        if isinstance(self.virgin, Undetermined):
            return self.virgin
        return slopes.slope_of(self.leg[self.virgin], "Cc")

    @cached_property
    def cs(self) -> Slope | Undetermined:
        return slopes.swelling_slope(self.curve, self.choices.swelling_range)

    @property
    def cc_is_lower_bound(self) -> bool:
        """True if no later load confirms that the steepest part is the virgin line."""
        if isinstance(self.virgin, Undetermined) or isinstance(self.cc, Undetermined):
            return False
        if isinstance(self.cs, Slope) and self.cc.index < LEAST_STEEPENING * self.cs.index:
            return True
        if self.collapse:
            return False
        low, high = self.cc.stress_range
        return self.virgin.stop == len(self.leg) and (self.cc.points == 2 or high < 2.5 * low)

    @property
    def loops(self) -> tuple[Loop, ...]:
        return tuple(map(slopes.loop_slopes, self.curve.cycles))

    @cached_property
    def knee(self) -> Knee | Undetermined:
        if isinstance(self.virgin, Undetermined):
            return self.virgin
        return find_knee(self.curve, self.leg, self.collapse or self.virgin, self.cs, self.choices)

    def by_method(self, method: str) -> Preconsolidation | Undetermined:
        return self.knee if isinstance(self.knee, Undetermined) else METHODS[method](self.knee)

    @cached_property
    def preconsolidation(self) -> dict[str, Preconsolidation | Undetermined]:
        return {method: self.by_method(method) for method in METHODS}

    @cached_property
    def spread(self) -> Spread | Undetermined:
        results = self.preconsolidation.values()
        found = [result.stress for result in results if isinstance(result, Preconsolidation)]
        if not found:
            return next(result for result in results if isinstance(result, Undetermined))
        return Spread(min(found), median(found), max(found))

    @cached_property
    def adopted(self) -> float | Undetermined:
        if self.choices.preconsolidation is not None:
            return self.choices.preconsolidation
        result = self.preconsolidation[self.choices.method]
        return result if isinstance(result, Undetermined) else result.stress

    @property
    def ocr(self) -> float | Undetermined:
        if self.test.in_situ_stress is None:
            return _NO_IN_SITU_STRESS
        if isinstance(self.adopted, Undetermined):
            return self.adopted
        return float(unchecked(overconsolidation_ratio)(self.adopted, self.test.in_situ_stress))

    @property
    def quality(self) -> SampleQuality | Undetermined:
        if self.test.in_situ_stress is None:
            return _NO_IN_SITU_STRESS
        return in_situ.sample_quality(self.curve, self.test.in_situ_stress, self.ocr)

    @property
    def field_curve(self) -> FieldCurve | Undetermined:
        stress = self.test.in_situ_stress
        if stress is None:
            return _NO_IN_SITU_STRESS
        if isinstance(self.cc, Undetermined):
            return self.cc
        if isinstance(self.adopted, Undetermined):
            return self.adopted
        return in_situ.field_curve(self.curve, stress, self.adopted, self.cc, self.cs)

    @cached_property
    def intrinsic(self) -> IntrinsicLine | Undetermined:
        if not self.choices.reconstituted:
            return in_situ.correlated_line(self.test.index)
        if isinstance(self.virgin, Undetermined):
            return self.virgin
        return in_situ.measured_line(self.leg[self.virgin.start :], self.leg[self.virgin])

    @property
    def void_index(self) -> VoidIndex | Undetermined:
        if isinstance(self.intrinsic, Undetermined):
            return self.intrinsic
        return in_situ.against_burland(self.curve, self.intrinsic, self.test.in_situ_stress)

    @property
    def chai(self) -> ChaiFit | Undetermined:
        if isinstance(self.virgin, Undetermined):
            return self.virgin
        return model_fits.fit_chai(self.leg[self.virgin.start :])

    @property
    def trilinear(self) -> TrilinearFit | Undetermined:
        if isinstance(self.virgin, Undetermined):
            return self.virgin
        return model_fits.fit_trilinear(self.leg[self.virgin.start :])

    @cached_property
    def increments(self) -> tuple[IncrementResult, ...]:
        stress, void_ratio = self.curve.stress, self.curve.void_ratio
        rows = self.test.increments[-len(stress) :]
        before = (
            np.r_[0.0, stress[:-1]],
            np.r_[self.curve.initial_void_ratio or np.nan, void_ratio[:-1]],
        )
        arguments = before[0], np.where(stress == before[0], np.nan, stress), before[1], void_ratio
        av, mv = unchecked(av_from_increment)(*arguments), unchecked(mv_from_increment)(*arguments)
        k = unchecked(k_from_cv)(np.array([row.cv or np.nan for row in rows]), mv)
        indices: list[float | None] = [None] * len(rows)
        if isinstance(self.intrinsic, IntrinsicLine):
            indices = in_situ.void_indices(self.intrinsic, void_ratio).tolist()
        return tuple(
            IncrementResult(
                row.stress,
                row.void_ratio,
                self.curve.branches[at],
                _positive(av[at]),
                _positive(mv[at]),
                row.cv,
                _positive(k[at]) if mv[at] > 0 else None,
                indices[at],
                row.c_alpha_strain,
            )
            for at, row in enumerate(rows)
        )


def _positive(value: float) -> float | None:
    return float(value) if value > 0 else None


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"The method {method!r} must be one of {', '.join(METHODS)}.")


def _check(test: OedometerTest, choices: CurveChoices) -> None:
    check_method(choices.method)
    stresses = {
        "in-situ stress": test.in_situ_stress,
        "adopted preconsolidation stress": choices.preconsolidation,
    }
    for name, stress in stresses.items():
        if stress is not None and not 0 < stress < np.inf:
            raise InputError(
                Message("The {} is {:g kPa}: give more than 0, or leave it blank.", name, stress)
            )
