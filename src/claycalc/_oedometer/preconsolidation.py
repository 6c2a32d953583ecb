"""The four constructions of the preconsolidation stress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import atan, log10, tan

import numpy as np

from claycalc._errors import InputError
from claycalc._messages import Message
from claycalc._oedometer.branches import Curve, Leg
from claycalc._oedometer.fitting import Array, Line, search, trace
from claycalc._oedometer.records import CurveChoices
from claycalc._oedometer.results import (
    Axis,
    Construction,
    Mark,
    Preconsolidation,
    Slope,
    Trace,
    Undetermined,
)
from claycalc._oedometer.slopes import chosen_part, line_of

LEAST_POINTS = 4  # two for each line
# Cc must be this many times the slope before it, and the swelling slope.
LEAST_STEEPENING = 1.5
# A lone increment before the virgin line may already straddle yield, unless it is this flat.
_LEAST_STEEPENING_AFTER_ONE = 2.5
# A bend that stands less than this strain off its chord is within the scatter of a test.
_LEAST_BEND = 0.002
_WIDTHS = (0.002, 0.4)  # in log cycles: from a sharp corner to a bend as wide as most tests
STRESS_AXIS = Axis("Vertical effective stress σ′ (kPa)", logarithmic=True)
VOID_RATIO_AXIS = Axis("Void ratio e")

# Lines that are straight in e–log σ′ curve in other planes, so there the line after yield is
# kept to about two doublings of the load.
_NEAR_YIELD = 4.5
_OVERSHOOT = 0.15  # log cycles by which a line is drawn past a crossing
_OUTSIDE = Undetermined("the construction lines do not meet within the stresses tested")


@dataclass(frozen=True)
class SmoothCurve:
    """Two straight lines with a rounded corner, then drawn onto the points. x is log σ′.

    A spline would round off a corner that falls between two loads, and would put the greatest
    curvature wherever the scatter does.
    """

    leg: Leg
    corner: float
    width: float
    before: Line
    steepening: float  # the change of slope round the corner

    @classmethod
    def fit(cls, leg: Leg, virgin: slice) -> "SmoothCurve":
        log, void_ratio = leg.log[: virgin.stop], leg.void_ratio[: virgin.stop]
        # With the best straight line taken out of both, only the size of the bend is left to fit.
        centred = log - log.mean()
        less_line = (
            np.eye(len(log)) - 1 / len(log) - np.outer(centred, centred / (centred @ centred))
        )
        unexplained = less_line @ void_ratio
        tie_break = 1e-5 * np.ptp(void_ratio) ** 2  # of corners that fit alike, the sharpest

        def error(corner: Array, width: Array) -> Array:
            bends = _bend(log - corner, width) @ less_line
            explained = (bends @ unexplained) ** 2 / np.einsum("...i,...i", bends, bends)
            return np.asarray(tie_break * width[..., 0] - explained)

        corners = log[1], log[min(max(virgin.start, 1) + 1, len(log) - 2)]
        corner, width = search(error, [corners, _WIDTHS], points=(21, 11), rounds=3)
        bend = _bend(log - corner, width)
        steepening = float(bend @ unexplained / (bend @ less_line @ bend))
        return cls(leg, corner, width, Line.fit(log, void_ratio - steepening * bend), steepening)

    def void_ratio(self, x: Array | float) -> Array:
        return np.asarray(self._model(x) + np.interp(x, self.leg.log, self._residuals))

    def slope(self, x: float) -> float:
        log = self.leg.log
        drift = np.interp(x, (log[1:] + log[:-1]) / 2, np.diff(self._residuals) / np.diff(log))
        return float(self._model_slope(np.array(x)) + drift)

    def sharpest(self, cc: float) -> float:
        """Where the curvature is greatest, at the scale that draws the virgin line at 45°."""
        x = self.corner + self.width * np.linspace(-3, 0, 301)
        turned = _turned(x - self.corner, self.width)
        curvature = turned * (1 - turned) / (1 + (self._model_slope(x) / cc) ** 2) ** 1.5
        return float(x[np.argmax(curvature)])

    def _model(self, x: Array | float) -> Array:
        bend = _bend(np.asarray(x - self.corner), self.width)
        return self.before.intercept + self.before.slope * x + self.steepening * bend

    def _model_slope(self, x: Array) -> Array:
        return self.before.slope + self.steepening * _turned(x - self.corner, self.width)

    @cached_property
    def _residuals(self) -> Array:
        return self.leg.void_ratio - self._model(self.leg.log)


def _bend(offset: Array, width: Array | float) -> Array:
    """0 well before the corner and `offset` well after it."""
    rounding = np.log1p(np.exp(np.maximum(-np.abs(offset) / width, -40)))
    return np.asarray(np.maximum(offset, 0) + width * rounding)


def _turned(offset: Array, width: float) -> Array:
    """The share of the change in slope that has taken place."""
    return np.asarray((1 + np.tanh(offset / width / 2)) / 2)


@dataclass(frozen=True)
class Knee:
    """What the four constructions of σ′p share."""

    curve: Curve
    leg: Leg
    recompression: slice
    virgin: slice
    smooth: SmoothCurve
    choices: CurveChoices

    @cached_property
    def virgin_line(self) -> Line:
        return line_of(self.leg[self.virgin])


def find_knee(
    curve: Curve, leg: Leg, virgin: slice, cs: Slope | Undetermined, choices: CurveChoices
) -> Knee | Undetermined:
    """The knee, unless the test cannot show one. An engineer's own ranges overrule that."""
    chosen = choices.recompression_range
    recompression = chosen_part(leg, chosen, "recompression range") if chosen else None
    overruled = recompression is not None or choices.casagrande_point is not None
    if len(leg) < LEAST_POINTS - overruled:
        return Undetermined(
            f"the loading curve has {len(leg)} usable points, and a line on each side of yield "
            f"needs {LEAST_POINTS}"
        )
    if virgin.start == 0 and (not overruled or virgin.stop < 3):
        return Undetermined(
            Message(
                "the curve has no knee: it is as steep from {:g kPa} as later on, so yield lies "
                "outside the stresses tested",
                leg.stress[0],
            )
        )
    smooth = SmoothCurve.fit(leg, virgin)
    if recompression is None:
        # As far as the curve has made about a quarter of its turn.
        before = int(np.searchsorted(leg.log, smooth.corner - smooth.width))
        recompression = slice(0, max(2, min(before, virgin.start + 1)))
    knee = Knee(curve, leg, recompression, virgin, smooth, choices)
    reason = None if overruled else _why_not_yield(knee, cs)
    return Undetermined(reason) if reason else knee


def _why_not_yield(knee: Knee, cs: Slope | Undetermined) -> str | None:
    leg = knee.leg[: knee.virgin.stop]
    cc, before = -knee.virgin_line.slope, -line_of(leg[knee.recompression]).slope
    if cc < LEAST_STEEPENING * before:
        return f"the curve has no knee: its slope only goes from {before:.3g} to {cc:.3g}"
    chord = np.interp(leg.log, leg.log[[0, -1]], leg.void_ratio[[0, -1]])
    bend = np.max(leg.void_ratio - chord) / (1 + leg.void_ratio[0])
    spans = np.ptp(leg.log[knee.recompression]), np.ptp(leg.log[knee.virgin])
    from_rounding = sum(knee.curve.resolution / span for span in spans)
    if bend < _LEAST_BEND or cc - before < 1.001 * from_rounding:
        return "the curve bends by no more than the precision of its void ratios"
    if knee.virgin.start == 1 and cc < _LEAST_STEEPENING_AFTER_ONE * before:
        return Message(
            "the soil has yielded by {:g kPa}, with too few points before that to draw the "
            "recompression line",
            leg.stress[1],
        )
    if isinstance(cs, Slope) and cc < LEAST_STEEPENING * cs.index:
        return Message(
            "the steepest loading slope, {:.3g}, is close to the swelling slope, {:.3g}, so the "
            "soil had not yielded by {:g kPa}",
            cc,
            cs.index,
            knee.leg.stress[-1],
        )
    return None


def casagrande(knee: Knee) -> Preconsolidation | Undetermined:
    """Where the bisector at the point of greatest curvature meets the virgin line."""
    virgin, log = knee.virgin_line, knee.leg.log
    chosen = knee.choices.casagrande_point
    if chosen is None:
        point = float(np.clip(knee.smooth.sharpest(-virgin.slope), log[0], log[knee.virgin.start]))
    elif knee.leg.stress[0] <= chosen <= knee.leg.stress[-1]:
        point = log10(chosen)
    else:
        raise InputError(
            Message(
                "Casagrande's point, {:g kPa}, is off the loading curve: choose a stress from "
                "{:g kPa}, or leave it blank.",
                chosen,
                (knee.leg.stress[0], knee.leg.stress[-1]),
            )
        )
    void_ratio = float(knee.smooth.void_ratio(point))
    tangent = Line.through(point, void_ratio, min(knee.smooth.slope(point), 0.0))
    # An angle depends on the scale of the plot; this one draws the virgin line at 45°.
    halved = virgin.slope * tan(atan(tangent.slope / virgin.slope) / 2)
    bisector = Line.through(point, void_ratio, halved)
    answer = bisector.meets(virgin)
    if not _tested(knee, answer):
        return _OUTSIDE
    reach = max(answer, point) + 2 * _OVERSHOOT
    lines = (
        Line(0, void_ratio).log_trace("Horizontal", point, reach),
        tangent.log_trace("Tangent", point - _OVERSHOOT, reach),
        bisector.log_trace("Bisector", point, answer, reach),
    )
    first = Mark("Greatest curvature", 10**point, void_ratio)
    return _on_void_ratio_axes(knee, lines, (first,), answer, answer - _OVERSHOOT)


def pacheco_silva(knee: Knee) -> Preconsolidation | Undetermined:
    """From e0 across to the virgin line, down to the curve, and across to the line again."""
    virgin, leg = knee.virgin_line, knee.leg
    # Swelling or bedding before the curve starts is no part of the soil's stress history.
    whole = len(leg) == len(knee.curve.loading)
    top = max(float(leg.void_ratio[0]), (knee.curve.initial_void_ratio or 0.0) if whole else 0.0)
    first = virgin.x(top)
    if first >= leg.log[0]:
        on_curve: float | None = float(knee.smooth.void_ratio(first))
    else:
        on_curve = knee.curve.loading_void_ratio(10**first)
    if on_curve is None or not _tested(knee, answer := virgin.x(on_curve)):
        return _OUTSIDE
    start = min(first, leg.log[0])
    steps = trace(
        "Across, down and across",
        (10**x for x in (start, first, first, answer)),
        (top, top, on_curve, on_curve),
    )
    marks = Mark("Virgin line at e0", 10**first, top), Mark("On the curve", 10**first, on_curve)
    return _on_void_ratio_axes(knee, (steps,), marks, answer, first)


def butterfield(knee: Knee) -> Preconsolidation | Undetermined:
    """Where two lines meet in ln(1 + e) against log σ′."""
    log, volume = knee.leg.log, np.log1p(knee.leg.void_ratio)
    before, after, last = _two_lines(knee, log, volume)
    answer = before.meets(after)
    if after.slope >= before.slope or not _tested(knee, answer):
        return _OUTSIDE
    lines = (
        before.log_trace("Before yield", log[knee.recompression.start], answer + _OVERSHOOT),
        after.log_trace("After yield", answer - _OVERSHOOT, last),
    )
    readings = trace("Loading", knee.leg.stress, volume)
    mark = Mark("σ′p", 10**answer, after.y(answer))
    return Preconsolidation(
        mark.x, Construction(STRESS_AXIS, Axis("ln(1 + e)"), readings, lines, (mark,))
    )


def becker(knee: Knee) -> Preconsolidation | Undetermined:
    """Where two lines meet in the work done on the specimen against σ′."""
    stress, void_ratio = knee.leg.stress, knee.leg.void_ratio
    strains = -np.diff(void_ratio) / (1 + (knee.curve.initial_void_ratio or void_ratio[0]))
    work = np.concatenate([[0.0], np.cumsum((stress[1:] + stress[:-1]) / 2 * strains)])
    before, after, last = _two_lines(knee, stress, work)
    answer = before.meets(after)
    if after.slope <= before.slope or answer <= 0 or not _tested(knee, log10(answer)):
        return _OUTSIDE
    early, late = (stress[knee.recompression.start], 1.5 * answer), (0.8 * answer, last)
    lines = (
        trace("Before yield", early, map(before.y, early)),
        trace("After yield", late, map(after.y, late)),
    )
    # On an arithmetic axis the highest loads would squeeze the knee into a corner.
    shown = stress <= max(last, answer)
    return Preconsolidation(
        answer,
        Construction(
            Axis(STRESS_AXIS.title),
            Axis("Work since the first load (kJ/m³)"),
            trace("Loading", stress[shown], work[shown]),
            lines,
            (Mark("σ′p", answer, after.y(answer)),),
        ),
    )


METHODS: dict[str, Callable[[Knee], Preconsolidation | Undetermined]] = {
    "casagrande": casagrande,
    "butterfield": butterfield,
    "pacheco_silva": pacheco_silva,
    "becker": becker,
}


def _tested(knee: Knee, log_stress: float) -> bool:
    return bool(knee.leg.log[0] <= log_stress <= knee.leg.log[-1])


def _two_lines(knee: Knee, x: Array, y: Array) -> tuple[Line, Line, float]:
    """The lines before and after yield in another plane, and the x at which the second ends."""
    start, stop = knee.virgin.start, knee.virgin.stop
    if knee.choices.virgin_range is None:
        near = int(np.searchsorted(knee.leg.stress, _NEAR_YIELD * knee.leg.stress[start]))
        stop = min(stop, max(near, start + 2))
    before = Line.fit(x[knee.recompression], y[knee.recompression])
    return before, Line.fit(x[start:stop], y[start:stop]), float(x[stop - 1])


def _on_void_ratio_axes(
    knee: Knee, lines: tuple[Trace, ...], marks: tuple[Mark, ...], answer: float, start: float
) -> Preconsolidation:
    leg, virgin = knee.leg, knee.virgin_line
    end = leg.log[knee.virgin.stop - 1]
    fine = np.union1d(np.linspace(leg.log[0], end, 25), [knee.smooth.corner])
    shared = (
        trace("Smooth curve", 10**fine, knee.smooth.void_ratio(fine)),
        virgin.log_trace("Virgin line", start, answer, end),
    )
    mark = Mark("σ′p", 10**answer, virgin.y(answer))
    readings = trace("Loading", knee.curve.loading.stress, knee.curve.loading.void_ratio)
    return Preconsolidation(
        mark.x,
        Construction(STRESS_AXIS, VOID_RATIO_AXIS, readings, shared + lines, (*marks, mark)),
    )
