"""The straight parts of a compression curve: Cc, Cs, Cr and Crc."""

import numpy as np

from claycalc._oedometer.branches import DOUBLING, Curve, Cycle, Leg
from claycalc._oedometer.fitting import RANGE_TOLERANCE, Array, Indices, Line, within
from claycalc._oedometer.records import CurveChoices, Range
from claycalc._oedometer.results import Loop, Slope, Undetermined

# In log cycles: nearly a doubling. A slope over less would follow the scatter.
_LEAST_SPAN = 0.25
# A neighbour belongs to the virgin line while it keeps this share of the steepest slope.
_STRAIGHT = 0.9
_NEARLY = 0.75  # of the steepest slope
_SETTLED = 1.08  # ratio of one slope to the one before
# A steep start is bedding, not virgin compression, if the curve flattens and then steepens so.
_BEDDING_RECOVERY = 2.0
_LEAST_UNLOADING = 0.12  # log cycles: a quarter of the load taken off
_FLAT = 1e-6
ROUGH_STEPS = 2.5  # a slope that spans fewer steps of rounding may be out by a fifth or more


def compressing_part(curve: Curve, choices: CurveChoices) -> Leg:
    """The loading envelope without swelling or bedding at its start, unless a range takes it in."""
    ranges = [chosen for chosen in (choices.recompression_range, choices.virgin_range) if chosen]
    start = _start_of_compression(curve)
    for chosen in ranges:
        start = min(
            start, int(np.searchsorted(curve.loading.stress, min(chosen) / RANGE_TOLERANCE))
        )
    return curve.loading[start:]


def _start_of_compression(curve: Curve) -> int:
    swollen = int(np.argmax(curve.loading.void_ratio))
    leg = curve.loading[swollen:]
    slopes = _window_slopes(leg)[1]
    if len(slopes) < 3:
        return swollen
    rises = np.maximum.accumulate(slopes[::-1])[::-1] - slopes
    flattest = int(np.argmax(rises))
    low, high = slopes[flattest], slopes[flattest] + rises[flattest]
    real = rises[flattest] > max(2 * curve.resolution / _LEAST_SPAN, slopes[0] / 4)
    if not (real and low > 0 and high > _BEDDING_RECOVERY * low):
        return swollen
    # Only a start that is nearer to the virgin slope than to the flattest is left out.
    return swollen + int(np.argmax(slopes <= (low + high) / 2))


def virgin_part(curve: Curve, leg: Leg, chosen: Range | None) -> slice | Undetermined:
    """The steepest stretch of the loading curve, with the neighbours that lie in line with it."""
    if chosen is not None:
        part = chosen_part(leg, chosen, "virgin range")
    elif len(leg) < 2:
        return Undetermined(
            "the test has fewer than two loading points at which the soil compresses"
        )
    elif fall := collapse_part(curve, leg):
        # A settlement needs the slope over a load's worth of stress, not the steepest tangent.
        doubled = int(np.argmin(np.abs(leg.log - leg.log[fall.start] - DOUBLING)))
        part = slice(fall.start, max(fall.stop, doubled + 1))
    else:
        part = _steepest_stretch(leg, curve.resolution)
    if line_of(leg[part]).slope > -_FLAT:
        return Undetermined("the void ratio does not fall as the load rises")
    return part


def collapse_part(curve: Curve, leg: Leg) -> slice | None:
    """The points of the sudden fall after yield, if the curve has one."""
    if curve.collapse is None or curve.collapse[0] <= leg.stress[0]:
        return None
    first, last = np.searchsorted(leg.stress, curve.collapse)
    return slice(int(first), int(last) + 1)


def _steepest_stretch(leg: Leg, resolution: float) -> slice:
    ends, slopes = _window_slopes(leg)
    steepest = slopes.max()
    from_rounding = resolution / 2 / (leg.log[ends] - leg.log[: len(ends)])
    in_line = slopes >= steepest - np.maximum((1 - _STRAIGHT) * abs(steepest), from_rounding)
    # Once the curve is nearly at its steepest and has stopped turning, a steeper increment
    # further on is scatter, and must not carry the line away from the knee.
    settled = np.r_[slopes[1:] <= _SETTLED * slopes[:-1], False] & (slopes >= _NEARLY * steepest)
    first = int(np.argmax(in_line | settled))
    return slice(first, int(ends[np.flatnonzero(in_line)[-1]]) + 1)


def chosen_part(leg: Leg, chosen: Range, name: str) -> slice:
    found = within(leg.stress, chosen, name, "kPa")
    return slice(int(found[0]), int(found[-1]) + 1)


def _window_slopes(leg: Leg) -> tuple[Indices, Array]:
    """From each point: the first point far enough on, and the slope of the chord to it."""
    log = leg.log
    ends = np.searchsorted(log, log + _LEAST_SPAN)
    ends = ends[ends < len(leg)]
    if not len(ends) and len(leg) > 1:
        ends = np.array([len(leg) - 1])
    starts = np.arange(len(ends))
    return ends, (leg.void_ratio[starts] - leg.void_ratio[ends]) / (log[ends] - log[starts])


def line_of(leg: Leg) -> Line:
    """The least-squares line in e–log σ′."""
    return Line.fit(leg.log, leg.void_ratio)


def slope_of(leg: Leg, label: str) -> Slope | Undetermined:
    if len(leg) < 2:
        return Undetermined("the branch has fewer than two points above zero stress")
    line = line_of(leg)
    if line.slope > -_FLAT:
        return Undetermined("the void ratio on this branch is no lower at the higher stress")
    stresses = float(leg.stress[0]), float(leg.stress[-1])
    drawn = line.log_trace(label, leg.log[0], leg.log[-1])
    return Slope(-line.slope, line.intercept, stresses, len(leg), drawn)


def swelling_slope(curve: Curve, chosen: Range | None) -> Slope | Undetermined:
    """Cs, from the unloading that spans the most log cycles (of the chosen range, if any)."""
    if not curve.cycles:
        return Undetermined("the test has no unloading")
    low, high = sorted(chosen) if chosen else (0.0, np.inf)

    def span(cycle: Cycle) -> float:
        stress = np.clip(cycle.unloading.stress, low, high)
        return round(float(np.log10(stress[-1] / stress[0])), 2) if stress[0] > 0 else 0.0

    longest = max(curve.cycles, key=span)
    leg = longest.unloading
    if chosen:
        return slope_of(leg[chosen_part(leg, chosen, "swelling range")], "Cs")
    if span(longest) < _LEAST_UNLOADING:
        return Undetermined("no unloading is long enough to measure above zero stress")
    return slope_of(leg, "Cs")


def loop_slopes(cycle: Cycle) -> Loop:
    cr: Slope | Undetermined
    crc: Slope | Undetermined
    leg = cycle.reloading
    if len(leg) < 2:
        cr = crc = Undetermined("no reloading is measured below the greatest earlier stress")
    elif len(leg) == 2:
        cr = slope_of(leg, "Cr")
        crc = Undetermined("the reloading is a single increment, whose mean slope is given as Cr")
    else:
        first, second = _two_lines(leg)
        cr, crc = slope_of(first, "Cr"), slope_of(second, "Crc")
    return Loop(cycle.from_stress, cycle.to_stress, slope_of(cycle.unloading, "Cs"), cr, crc)


def _two_lines(leg: Leg) -> tuple[Leg, Leg]:
    """The split into two straight parts that leaves the least error."""
    if len(leg) == 3:
        return leg[:2], leg[1:]

    def error(part: Leg) -> float:
        line = line_of(part)
        return float(np.sum((line.intercept + line.slope * part.log - part.void_ratio) ** 2))

    at = min(range(2, len(leg) - 1), key=lambda at: error(leg[:at]) + error(leg[at:]))
    return leg[:at], leg[at:]
