"""The design settlement at other points in plan: those to compare, and a line across the loads."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._ground import stresses
from claycalc._ground.consolidation import STUDY
from claycalc._ground.design import DesignSettlement, design_settlement, design_settlements, unloads
from claycalc._ground.model import SettlementCase
from claycalc._ground.spreading import AnyLoad, slope_widths, trapezoids
from claycalc._ground.zone import treated_zone

_SAME_PLACE = 1e-6  # m
_FLATTEST = 100_000  # one in this many counts as level
_WORSE = 0.02  # well beyond the error of the quick solutions across the section
_LEAST = 5e-5  # m
_MOST_CORNERS = 8


class Point(NamedTuple):
    """A named place, in m."""

    name: str
    x: float
    y: float

    def distance_to(self, other: "Point") -> float:
        """In plan."""
        return math.hypot(self.x - other.x, self.y - other.y)


class Figures(NamedTuple):
    """Settlements at a point, in m. NaN where there is no answer, or no date."""

    final_primary: float = math.nan
    design: float = math.nan
    remaining: float = math.nan
    start: float = math.nan  # yr, from which `design` is counted


def figures_of(design: DesignSettlement | InputError, date: float | None) -> Figures:
    """What is compared from point to point."""
    if isinstance(design, InputError):
        return Figures()
    try:
        remaining = math.nan if date is None else float(design.remaining(date))
        return Figures(design.static.total, design.total, remaining, design.start)
    except InputError:
        return Figures()


def at_points(
    given: SettlementCase, here: DesignSettlement, points: Sequence[Point], date: float | None
) -> list[Figures]:
    """The first point is the one calculated, and each other is solved as closely.

    `given` is the case as typed, so that estimates follow the stress at each point.
    """
    found = [figures_of(here, date)]
    for point in points[1:]:
        try:
            design = design_settlement(dataclasses.replace(given, x=point.x, y=point.y))
        except InputError:  # as over too deep an unloading
            found.append(Figures())
        else:
            found.append(figures_of(design, date))
    return found


def across(
    given: SettlementCase, here: DesignSettlement, places: Iterable[float], date: float | None
) -> dict[float, Figures]:
    """By x, along the line through the point calculated."""
    loads = [load for load in stresses.resolved_loads(here.case) if corners(load)]
    axis = loads[0].x
    mirrored = all(
        load.x == axis and load.right_slope_width is load.points is None
        for load in (*loads, *treated_zone(here.case))
        if corners(load)
    )
    twin = {x: round(axis + abs(x - axis), 9) if mirrored else x for x in places}
    cases = {x: dataclasses.replace(given, x=x) for x in twin.values()}
    solved = design_settlements(list(cases.values()), STUDY)
    found = {x: figures_of(each, date) for x, each in zip(cases, solved, strict=True)}
    return {x: found[at] for x, at in twin.items()} | {
        round(here.case.x, 9): figures_of(here, date)
    }


def greatest_elsewhere(values: dict[float, float], own: float) -> float | None:
    """The x of the greatest value across the section, if that is clearly more than `own`."""
    greater = [x for x, value in values.items() if value > own + _WORSE * abs(own) + _LEAST]
    return max(reversed(greater), key=values.__getitem__, default=None)


def one_in(difference: float, distance: float) -> float | None:
    """A slope as one in so many; None if it is level."""
    return distance / abs(difference) if abs(difference) * _FLATTEST > distance > 0 else None


def corners(load: AnyLoad) -> list[float]:
    """x of the left toe, left edge, right edge and right toe; none if the load has no edge."""
    if load.shape == "polygon":
        across = sorted(load.x + x for x, _ in load.points)
        return [across[0], across[0], across[-1], across[-1]]
    if load.shape == "section":
        centre, crest, left, right, _ = trapezoids(load.points)
        highest = max(up for _, up in load.points)
        top = [x for x, up in load.points if up == highest]
        toes = min(centre - crest / 2 - left), max(centre + crest / 2 + right)
        return [load.x + float(x) for x in (toes[0], top[0], top[-1], toes[1])]
    width = load.width if load.diameter is None else load.diameter
    if width is None:
        return []
    (left, right), half = slope_widths(load), width / 2
    return [load.x - half - left, load.x - half, load.x + half, load.x + half + right]


def points_of(case: SettlementCase, typed: list[Point]) -> list[Point]:
    """The point calculated, and then those to compare with it."""
    here = Point("Point calculated", case.x, case.y)
    others = typed or list(_landmarks(case))
    same = [each for each in others if each.distance_to(here) < _SAME_PLACE]
    return [here._replace(name=same[0].name) if same else here] + [
        each for each in others if each not in same
    ]


def _landmarks(case: SettlementCase) -> Iterator[Point]:
    """Those of the load nearest to the point; of its last stage, if it has several."""
    loads = [load for load in stresses.permanent_loads(case) if load.pressure and corners(load)]
    if not loads:
        return
    main = min(
        reversed(loads),
        key=lambda load: (unloads(load), math.hypot(load.x - case.x, load.y - case.y), -load.start),
    )
    if main.shape == "polygon":
        for number, (x, y) in enumerate(main.points[:_MOST_CORNERS], 1):
            yield Point(f"Corner {number}", main.x + x, main.y + y)
        return
    if main.shape == "section":
        names = ("Left toe", "Left of the crest", "Right of the crest", "Right toe")
        yield from (
            Point(name, x, case.y)
            for x, name in dict(zip(corners(main), names, strict=True)).items()
        )
        return
    y, edge = case.y if main.length is main.diameter is None else main.y, corners(main)[2]
    yield Point("Centre", main.x, y)
    if main.slope_width is None:
        yield Point("Edge", edge, y)
        if main.length is not None:
            yield Point("Corner", edge, y + main.length / 2)
        return
    if edge > main.x:
        yield Point("Edge of the crest", edge, y)
    stages = [corners(load) for load in loads if load.slope_width and load.x == main.x]
    left, right = min(each[0] for each in stages), max(each[-1] for each in stages)
    if math.isclose(main.x - left, right - main.x):
        yield Point("Toe", right, y)
    else:
        yield from (Point("Left toe", left, y), Point("Right toe", right, y))
