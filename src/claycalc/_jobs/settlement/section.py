"""The section through the ground and its loads, as a chart with one scale on both axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from claycalc._ground import stresses
from claycalc._ground.footings import footing_loads
from claycalc._ground.model import Load, Point, SettlementCase
from claycalc._ground.points import corners
from claycalc._ground.spreading import AnyLoad, covers, surface_share
from claycalc._ground.water import drawdown_at
from claycalc._ground.zone import treated_zone
from claycalc._jobs.settlement.charts import round_step
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.units import Units

_FILL_WEIGHT = 20.0  # kN/m³; a fill that is given as a pressure is drawn as this heavy
_MARGINS = (52, 38, 14, 84)  # pixels round the plot: left, top, right, bottom
_LABEL_HEIGHT, _SLAB_HEIGHT, _DRAIN_PITCH = 12, 5, 5  # pixels
_CHARACTER_WIDTH = 7  # pixels
_MOST_LABELS, _LONGEST_LABEL = 8, 22
_HAIR = 1e-4  # m
_WATER, _FILL, _STRUCTURE = colour(0), colour(1), styles.NAVY

Line = list[tuple[float, float]]  # (x, depth) in m


def section_chart(
    case: SettlementCase, points: Sequence[Point], units: Units, width: int, height: int
) -> Chart:
    """The chart for a frame of so many pixels. Loads are drawn as seen along y."""
    left, top, right, bottom = _MARGINS
    inner = width - left - right, height - top - bottom
    loads, base = stresses.resolved_loads(case), stresses.boundaries(case)[-1]
    loads += [each for each in footing_loads(case) if covers(each, each.x, case.y)]
    fills = [load for load in loads if _is_fill(load)]
    reach = [x for load in (*loads, *treated_zone(case)) for x in corners(load)]
    reach += [each.x for each in points]
    crest = max((_level(fills, x) for x in reach), default=0)
    highest = min(-1.05 * crest, case.water_depth, -0.05 * base)
    view = _View((min(reach), max(reach)), (highest, base), inner, units)

    def drawn(name: str, lines: Sequence[Line], look: Look) -> Iterator[Series]:
        for line in lines:
            yield Series(name, [x for x, _ in line], [depth for _, depth in line], look)

    series = [
        *drawn("Drains", _drains(case, view), Look(colour(5), width=0.5)),
        *drawn("Layers", [_strata(case, view)], Look("#000000", width=1, in_legend=False)),
    ]
    labels = _labels(case, view)
    past_labels = _CHARACTER_WIDTH * view.pixel * max((len(name) for name, _ in labels), default=0)
    for name, line, look in _water(case, view.left + past_labels, view.right):
        if min(depth for _, depth in line) <= view.bottom:
            series += drawn(name, [line], look)
    for name, line, look in _loads(loads, fills, view):
        listed = all(each.name != name for each in series)
        series += drawn(name, [line], replace(look, in_legend=listed))
    places = [
        (each.x, float(stresses.dug_depth(replace(case, x=each.x, y=each.y)))) for each in points
    ]
    series += drawn("Points", [places], Look(colour(2), "none", marker="triangle"))
    label = Look("#000000", "none", in_legend=False, labelled=True)
    for name, depth in labels:
        series += drawn(name, [[(view.left, depth)]], label)
    return Chart(
        Message("Section at y = {:.10g m}, to scale", case.y)
        if case.footings
        else "Section, to scale",
        Axis("x (m)", least=view.left, greatest=view.right, step=view.step_across),
        Axis("Depth (m)", least=view.top, greatest=view.bottom, reverse=True, step=view.step_down),
        series,
        plot_area=(left / width, top / height, inner[0] / width, inner[1] / height),
    )


def section_notes(case: SettlementCase) -> Iterator[str]:
    """What the drawing has had to assume."""
    if any(_is_fill(load) and load.height is None for load in stresses.resolved_loads(case)):
        text = "The section draws a fill of known pressure as if it weighed {:g kN/m³}."
        yield Message(text, _FILL_WEIGHT)


class _View:
    """What the axes take in, in m. They start on the grid, which is round in the units shown."""

    def __init__(
        self,
        across: tuple[float, float],
        down: tuple[float, float],
        pixels: tuple[int, int],
        units: Units,
    ) -> None:
        width, height = pixels
        wide, deep = 1.15 * (across[1] - across[0]), down[1] - down[0]
        self.step_down = round_step(max(deep, wide * height / width), 12, units)
        self.top = self.step_down * math.floor(down[0] / self.step_down)
        middle = sum(across) / 2
        half = max(wide, 1.02 * (down[1] - self.top) * width / height) / 2
        self.step_across = round_step(2 * half, 14, units)
        self.left = self.step_across * math.floor((middle - half) / self.step_across)
        self.right = 2 * middle - self.left
        self.pixel = (self.right - self.left) / width
        self.bottom = self.top + self.pixel * height


def _is_fill(load: Load) -> bool:
    heaped = load.height is not None or load.shape in ("wide", "embankment", "section")
    return heaped and load.depth == 0 and load.pressure is not None and load.pressure > 0


def _level(fills: Sequence[Load], x: float) -> float:
    """The height of some fills together."""
    total = 0.0
    for load in fills:
        height = load.height or (load.pressure or 0) / _FILL_WEIGHT
        if load.shape == "polygon":
            height *= corners(load)[0] <= x <= corners(load)[-1]
        else:
            height *= float(surface_share(load, x, load.y))
        total += height
    return total


def _strata(case: SettlementCase, view: _View) -> Line:
    """Every boundary in one line, which goes from each to the next down the axis."""
    depths = stresses.boundaries(case)
    return [(x, depth) for depth in depths for x in (view.left, view.right, view.left)]


def _water(case: SettlementCase, left: float, right: float) -> Iterator[tuple[str, Line, Look]]:
    """The water table, and its level along the point's y with every drawdown at work."""
    level, falls = case.water_depth, stresses.drawdowns(case)
    yield "Water table", [(left, level), (right, level)], Look(_WATER, "dash", 2)
    if falls:
        count = 41 if any(load.radius_of_influence for load in falls) else 2
        places = (replace(case, x=x) for x in np.linspace(left, right, count).tolist())
        line = [
            (at.x, level + sum(float(drawdown_at(each, at)) for each in falls)) for at in places
        ]
        yield "Lowered", line, Look(_WATER, "dot", 2)


def _bends(load: AnyLoad) -> list[float]:
    """x to each side of where a fill's height changes course, as it may do so by a step."""
    drawn = [load.x + x for x, _ in load.points] if load.shape == "section" else corners(load)
    return [x + side * _HAIR for x in drawn for side in (-1, 1)]


def _drains(case: SettlementCase, view: _View) -> list[Line]:
    """A comb across the treated zone. Drains too close to tell apart are thinned out."""
    if case.drains is None:
        return []
    depth = min(case.drains.depth or math.inf, stresses.boundaries(case)[-1])
    spans = [corners(shape) or [view.left, view.right] for shape in treated_zone(case)]
    edges = [x for span in spans for x in span]
    pitch = case.drains.spacing * math.ceil(_DRAIN_PITCH * view.pixel / case.drains.spacing)
    spare = (max(edges) - min(edges)) % pitch
    places = np.arange(min(edges) + spare / 2, max(edges) + 1e-9, pitch)
    treated = (x for x in places if any(each[0] <= x <= each[-1] + _HAIR for each in spans))
    return [[(x, z) for x in treated for z in (0.0, depth, 0.0)]]


def _loads(
    loads: Sequence[Load], fills: Sequence[Load], view: _View
) -> Iterator[tuple[str, Line, Look]]:
    in_order = sorted(fills, key=lambda load: (not load.existing, load.start))
    for count, load in enumerate(in_order, 1):
        start, *_, end = corners(load) or (view.left, view.right)
        bends = {x for each in in_order[:count] for x in _bends(each) if start < x < end}
        line = [(x, -_level(in_order[:count], x)) for x in sorted({start, end} | bends)]
        feet = [(x, -_level(in_order[: count - 1], x)) for x in (start, end)]
        yield _styled("Fill", load, [feet[0], *line, feet[1]] if corners(load) else line, _FILL)
    for load in loads:
        if load.pressure is None or _is_fill(load):
            continue
        start, *_, end = corners(load) or (view.left, view.right)
        floor = [(start, load.depth), (end, load.depth)]
        if load.pressure < 0:
            yield "Excavation", [(start, 0.0), *floor, (end, 0.0)], Look(colour(8))
        else:
            top = load.depth - _SLAB_HEIGHT * view.pixel
            yield _styled(
                "Foundation", load, [*floor, (end, top), (start, top), floor[0]], _STRUCTURE
            )


def _styled(name: str, load: Load, line: Line, ink: str) -> tuple[str, Line, Look]:
    if load.existing:
        return "Existing", line, Look(styles.GREY)
    return (name, line, Look(ink)) if load.end is None else ("Surcharge", line, Look(ink, "dash"))


def _labels(case: SettlementCase, view: _View) -> list[tuple[str, float]]:
    """The name and middle depth of the thickest layers, if a label fits between their lines."""
    depths = stresses.boundaries(case)
    thickest = sorted(enumerate(case.layers), key=lambda each: -each[1].thickness)[:_MOST_LABELS]
    return [
        (f"{index + 1} {layer.name}"[:_LONGEST_LABEL], depths[index] + layer.thickness / 2)
        for index, layer in thickest
        if layer.thickness >= _LABEL_HEIGHT * view.pixel
    ]
