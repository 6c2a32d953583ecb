"""What a test says about the ground, once the in-situ stress is known."""

from bisect import bisect_right
from math import log10

from claycalc._messages import Message
from claycalc._oedometer.branches import Curve
from claycalc._oedometer.fitting import Line, trace
from claycalc._oedometer.preconsolidation import STRESS_AXIS, VOID_RATIO_AXIS
from claycalc._oedometer.results import (
    Construction,
    FieldCurve,
    Mark,
    SampleQuality,
    Slope,
    Undetermined,
)

NO_INITIAL_VOID_RATIO = Undetermined("the initial void ratio is not given")

# Lunne and others, as quoted by groundhog: the upper limits of Δe/e0 for each rating.
_RATINGS = ("very good to excellent", "good to fair", "poor", "very poor")
_LIMITS_TO_OCR_2 = (0.04, 0.07, 0.14)
_LIMITS_TO_OCR_4 = (0.03, 0.05, 0.10)
_MEETING_SHARE = 0.4  # of e0, where laboratory and field curves meet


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
