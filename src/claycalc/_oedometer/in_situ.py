"""What a test says about the ground: sample quality, the field curve and the void index."""

from bisect import bisect_right
from math import log10

import numpy as np

from claycalc._catalogue import Values, unchecked
from claycalc._catalogue.native import formula_of
from claycalc._formulas.icl import iv_burland_1990, iv_scl_burland_1990, void_index
from claycalc._formulas.intrinsic_constants import cc_star_burland_1990, e100_burland_1990
from claycalc._messages import Message
from claycalc._oedometer.branches import Curve, Leg
from claycalc._oedometer.fitting import Array, Line, trace
from claycalc._oedometer.preconsolidation import STRESS_AXIS, VOID_RATIO_AXIS
from claycalc._oedometer.records import IndexTests
from claycalc._oedometer.results import (
    Axis,
    Construction,
    FieldCurve,
    IntrinsicLine,
    Mark,
    SampleQuality,
    Slope,
    Undetermined,
    VoidIndex,
)
from claycalc._oedometer.slopes import line_of

NO_INITIAL_VOID_RATIO = Undetermined("the initial void ratio is not given")

# Lunne and others, as quoted by groundhog: the upper limits of Δe/e0 for each rating.
_RATINGS = ("very good to excellent", "good to fair", "poor", "very poor")
_LIMITS_TO_OCR_2 = (0.04, 0.07, 0.14)
_LIMITS_TO_OCR_4 = (0.03, 0.05, 0.10)
_MEETING_SHARE = 0.4  # of e0, where laboratory and field curves meet
_DRAWN = np.array([10.0, 20, 40, 100, 200, 400, 1000, 2000, 4000])  # kPa; the range of the ICL
_ON_THE_LINE = 0.1  # in void index


def sample_quality(
    curve: Curve, in_situ_stress: float, ocr: float | Undetermined
) -> SampleQuality | Undetermined:
    """Δe/e0 on loading back to the in-situ stress, and its rating."""
    initial, reached = curve.initial_void_ratio, curve.loading_void_ratio(in_situ_stress)
    if initial is None:
        return NO_INITIAL_VOID_RATIO
    if reached is None:
        return Undetermined(
            Message("the test stops short of the in-situ stress, {:g kPa}", in_situ_stress)
        )
    ratio = (initial - reached) / initial
    if ratio < 0:
        return SampleQuality(ratio, "not rated: the specimen swelled")
    lenient, strict = (
        _RATINGS[bisect_right(limits, ratio)] for limits in (_LIMITS_TO_OCR_2, _LIMITS_TO_OCR_4)
    )
    if isinstance(ocr, Undetermined):
        return SampleQuality(
            ratio, strict if strict == lenient else f"{lenient} ({strict} if OCR > 2)"
        )
    if ocr > 4:
        return SampleQuality(ratio, f"{strict} (by the limits for OCR 2 to 4)")
    return SampleQuality(ratio, lenient if ocr < 2 else strict)


def field_curve(
    curve: Curve, in_situ_stress: float, yield_stress: float, cc: Slope, cs: Slope | Undetermined
) -> FieldCurve | Undetermined:
    """From e0, along the swelling slope to σ′p, then straight to the test's line at 0.4·e0."""
    initial = curve.initial_void_ratio
    if initial is None:
        return NO_INITIAL_VOID_RATIO
    overconsolidated = yield_stress > in_situ_stress
    marks = [Mark("σ′p", yield_stress, initial)]
    if overconsolidated:
        if isinstance(cs, Undetermined):
            return Undetermined(Message("overconsolidated clay needs Cs, and {}", cs.reason))
        at_yield = initial - cs.index * log10(yield_stress / in_situ_stress)
        marks = [Mark("In situ", in_situ_stress, initial), Mark("σ′p", yield_stress, at_yield)]
    virgin, top, bottom = Line(-cc.index, cc.intercept), marks[-1], _MEETING_SHARE * initial
    end = virgin.x(bottom)
    # Beyond 1 GPa the line is no longer a soil's.
    if not (log10(top.x) < end < 6 and top.y > bottom):
        return Undetermined(
            Message("the virgin line does not reach 0.4·e0 between σ′p and {1000 MPa}")
        )
    marks.append(Mark("0.4·e0", 10**end, bottom))
    lines = (
        virgin.log_trace("Virgin line", log10(cc.stress_range[0]), end),
        trace("Field curve", (mark.x for mark in marks), (mark.y for mark in marks)),
    )
    readings = trace("Loading", curve.loading.stress, curve.loading.void_ratio)
    return FieldCurve(
        (top.y - bottom) / (end - log10(top.x)),
        overconsolidated,
        Construction(STRESS_AXIS, VOID_RATIO_AXIS, readings, lines, tuple(marks)),
    )


def measured_line(yielded: Leg, virgin: Leg) -> IntrinsicLine | Undetermined:
    """e*100 and Cc* of a reconstituted test, from its curve after yield.

    Below that curve the virgin line is extended, and above it the last doubling of the load.
    """
    last = yielded[
        min(int(np.searchsorted(yielded.log, yielded.log[-1] - 0.31)), len(yielded) - 2) :
    ]

    def void_ratio(log: float) -> float:
        if log < yielded.log[0]:
            return line_of(virgin).y(log)
        if log > yielded.log[-1]:
            return line_of(last).y(log)
        return float(np.interp(log, yielded.log, yielded.void_ratio))

    at_100, at_1000 = void_ratio(2), void_ratio(3)
    if not at_100 > at_1000 > 0:
        return Undetermined(
            Message(
                "the curve, extended to {100 kPa} and {1000 kPa}, gives no possible void ratios"
            )
        )
    covered = yielded.stress[0] <= 101 and yielded.stress[-1] >= 990
    return IntrinsicLine(at_100, at_100 - at_1000, measured=True, extrapolated=not covered)


def correlated_line(index: IndexTests) -> IntrinsicLine | Undetermined:
    """e*100 and Cc* of a natural soil, from its liquid limit."""
    if index.liquid_limit is None or index.specific_gravity is None:
        return Undetermined(
            "it needs a reconstituted test, or else the liquid limit and the specific gravity"
        )
    given = {
        "liquid_limit": np.array(index.liquid_limit, dtype=float),
        "specific_gravity": np.array(index.specific_gravity, dtype=float),
    }
    at_100, slope = (
        formula_of(function).evaluate(given)
        for function in (e100_burland_1990, cc_star_burland_1990)
    )
    for fault in (*at_100.faults, *slope.faults):
        return Undetermined(fault.message().rstrip("."))
    outside = bool(at_100.extrapolations)
    return IntrinsicLine(float(at_100.values), float(slope.values), False, outside)


def void_indices(line: IntrinsicLine, void_ratio: Array) -> Array:
    return np.asarray(unchecked(void_index)(void_ratio, line.void_ratio_100, line.cc_star))


def against_burland(curve: Curve, line: IntrinsicLine, in_situ_stress: float | None) -> VoidIndex:
    """The loading curve as a void index, and where the in-situ state lies."""
    reference = unchecked(iv_burland_1990), unchecked(iv_scl_burland_1990)
    lines = tuple(
        trace(label, _DRAWN, function(_DRAWN))
        for label, function in zip(("ICL", "Sedimentation line"), reference, strict=True)
    )
    in_situ, position = None, ""
    marks: tuple[Mark, ...] = ()
    if curve.initial_void_ratio is not None:
        in_situ = float(void_indices(line, np.array(curve.initial_void_ratio)))
        if in_situ_stress is not None:
            marks = (Mark("In situ", in_situ_stress, in_situ),)
            if _DRAWN[0] <= in_situ_stress <= _DRAWN[-1]:
                tests = positions(in_situ, *(float(iv(in_situ_stress)) for iv in reference))
                position = next(words for holds, words in tests if holds)
    readings = trace("Loading", curve.loading.stress, void_indices(line, curve.loading.void_ratio))
    return VoidIndex(
        in_situ, position, Construction(STRESS_AXIS, Axis("Void index Iv"), readings, lines, marks)
    )


def positions(index: Values, intrinsic: Values, sedimentation: Values) -> list[tuple[Values, str]]:
    """Tests on a void index, for numbers or cells. The first that holds says where it lies."""
    return [
        (index < intrinsic - _ON_THE_LINE, "below the ICL"),
        (index <= intrinsic + _ON_THE_LINE, "on the ICL"),
        (index < sedimentation - _ON_THE_LINE, "between the ICL and the sedimentation line"),
        (index <= sedimentation + _ON_THE_LINE, "on the sedimentation line"),
        (index > sedimentation + _ON_THE_LINE, "above the sedimentation line"),
    ]
