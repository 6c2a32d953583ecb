"""The four constructions of the preconsolidation stress."""

from collections.abc import Callable
from math import atan, log10, tan

import numpy as np

from claycalc._errors import InputError
from claycalc._messages import Message
from claycalc._oedometer.fitting import Array, Line, trace
from claycalc._oedometer.knee import Knee
from claycalc._oedometer.results import (
    Axis,
    Construction,
    Mark,
    Preconsolidation,
    Trace,
    Undetermined,
)

STRESS_AXIS = Axis("Vertical effective stress σ′ (kPa)", logarithmic=True)
VOID_RATIO_AXIS = Axis("Void ratio e")

# Lines that are straight in e–log σ′ curve in other planes, so there the line after yield is
# kept to about two doublings of the load.
_NEAR_YIELD = 4.5
_OVERSHOOT = 0.15  # log cycles by which a line is drawn past a crossing
_OUTSIDE = Undetermined("the construction lines do not meet within the stresses tested")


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
