"""Charts of curves and of graphical constructions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import cast

from claycalc._oedometer import results
from claycalc._oedometer.preconsolidation import STRESS_AXIS, VOID_RATIO_AXIS
from claycalc._oedometer.results import Construction, CurveResult, Mark, Trace
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look, Marker

_MOST_POINTS = 400
_MOST_MARKERS = 60
_SMOOTH = "Smooth curve"
_MARKERS: tuple[Marker, ...] = ("square", "triangle", "x", "circle")
_LINE_COLOURS = (1, 2, 3, 4, 5, 7)


def measured_curve(result: CurveResult, label: str) -> Trace:
    """The increments that a logarithmic axis can show."""
    rows = [row for row in result.increments if row.stress > 0]
    rows = rows[:: math.ceil(len(rows) / _MOST_POINTS)]
    return Trace(label, tuple(row.stress for row in rows), tuple(row.void_ratio for row in rows))


def _traced(trace: Trace, look: Look) -> Series:
    return Series(trace.label, trace.x, trace.y, look)


def points(trace: Trace, tint: str = styles.NAVY, joined: bool = True) -> Series:
    """Measurements, with smaller markers when they are many."""
    size = 5 if len(trace.x) <= _MOST_MARKERS else 2
    return _traced(trace, Look(tint, "solid" if joined else "none", 0.75, "circle", size))


def line(trace: Trace, place: int, width: float = 1.25) -> Series:
    """A construction line."""
    tint = colour(_LINE_COLOURS[place % len(_LINE_COLOURS)])
    return _traced(trace, Look(tint, "dash" if place else "solid", width))


def marked(mark: Mark, place: int, answer: bool = False) -> Series:
    """A construction point. The answer is labelled where it stands."""
    look = Look("#000000", "none", marker=_MARKERS[place % len(_MARKERS)], hollow=True)
    if answer:
        look = Look(
            styles.RED, "none", marker="diamond", marker_size=9, in_legend=False, labelled=True
        )
    return Series(mark.label, [mark.x], [mark.y], look)


def chart(
    title: str,
    series: Sequence[Series],
    x: results.Axis = STRESS_AXIS,
    y: results.Axis = VOID_RATIO_AXIS,
    up_to: float = math.inf,
) -> Chart:
    """A chart whose axes fit its series, as far as an x of `up_to`."""
    # These charts hold plain numbers, never cells.
    pairs = (zip(*cast(list[list[float]], [each.x, each.y]), strict=True) for each in series)
    shown = [pair for pair in chain(*pairs) if pair[0] <= up_to and math.isfinite(sum(pair))]
    xs, ys = [pair[0] for pair in shown], [pair[1] for pair in shown]
    return Chart(title, _axis(x, xs, trimmed=True), _axis(y, ys), series)


def knee_chart(title: str, drawn: Construction) -> Chart:
    """A construction of σ′p, enlarged to show two loads or two doublings beyond its answer."""
    answer = drawn.marks[-1].x
    beyond = [stress for stress in drawn.readings.x if stress > answer][:2]
    return construction_chart(title, drawn, up_to=1.01 * max([4 * answer, *beyond]))


def construction_chart(
    title: str, drawn: Construction, answered: bool = True, up_to: float = math.inf
) -> Chart:
    """The readings, lines and points of a graphical method."""
    smooth = [each for each in drawn.lines if each.label == _SMOOTH]
    lines = [each for each in drawn.lines if each.label != _SMOOTH]
    last = len(drawn.marks) - 1 if answered else -1
    series = [
        *(_traced(each, Look(styles.GREY, width=1, in_legend=False)) for each in smooth),
        points(drawn.readings, joined=not (smooth or answered)),
        *(line(each, place) for place, each in enumerate(lines)),
        *(marked(mark, place, place == last) for place, mark in enumerate(drawn.marks)),
    ]
    return chart(title, series, drawn.x_axis, drawn.y_axis, up_to)


def _axis(axis: results.Axis, values: list[float], trimmed: bool = False) -> Axis:
    if axis.logarithmic:
        decades = replace(log_axis(axis.title, values), reverse=axis.downward)
        if trimmed and decades.least and max(values, default=0) > 8 * decades.least:
            return replace(decades, greatest=float(f"{1.3 * max(values):.2g}"))
        return decades
    return replace(linear_axis(axis.title, values), reverse=axis.downward)


def linear_axis(title: str, values: Sequence[float], steps: int = 10) -> Axis:
    """Round ends that just hold the values. Excel would often start at zero and flatten a curve."""
    low, high = min(values, default=0.0), max(values, default=1.0)
    rough = (high - low) / steps if high - low > 1e-9 * (1 + abs(high)) else 0.01 * (1 + abs(high))
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough)
    least, greatest = step * math.floor(low / step + 1e-9), step * (math.floor(high / step) + 1)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return Axis(
        title,
        least=round(least, decimals),
        greatest=round(greatest, decimals),
        step=step,
        number_format=f"0.{'0' * decimals}" if decimals else "#,##0",
    )
