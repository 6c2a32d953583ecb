"""The design settlement at other points in plan: those to compare, and a line across the loads."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._ground import stresses
from claycalc._ground.consolidation import MANY, STUDY, Accuracy
from claycalc._ground.design import DesignSettlement, design_settlements, unloads
from claycalc._ground.footings import is_foundation
from claycalc._ground.limits import FLATTEST
from claycalc._ground.model import Footing, Point, SettlementCase
from claycalc._ground.outlines import trapezoids
from claycalc._ground.spreading import (
    AnyLoad,
    covers,
    has_ends,
    outline_of,
    rigid_places,
    slope_widths,
)
from claycalc._ground.zone import treated_zone
from claycalc._messages import Message

_SAME_PLACE = 1e-6  # m
_WORSE = 0.02  # well beyond the error of the quick solutions across the section
_LEAST = 5e-5  # m
_MOST_CORNERS = 8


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

    def solved(wanted: Iterable[float], accuracy: Accuracy) -> dict[float, Figures]:
        cases = {x: dataclasses.replace(given, x=x) for x in wanted}
        answers = design_settlements(list(cases.values()), accuracy)
        return {x: figures_of(each, date) for x, each in zip(cases, answers, strict=True)}

    found, own = solved(twin.values(), MANY), figures_of(here, date)
    # The greatest values are quoted, and not only drawn, so they are solved more closely.
    quoted = (
        greatest_elsewhere({x: getattr(at, name) for x, at in found.items()}, getattr(own, name))
        for name in ("design", "remaining")
    )
    found |= solved((x for x in quoted if x is not None), STUDY)
    return {x: found[at] for x, at in twin.items()} | {round(here.case.x, 9): own}


def greatest_elsewhere(values: dict[float, float], own: float) -> float | None:
    """The x of the greatest value across the section, if that is clearly more than `own`."""
    greater = [x for x, value in values.items() if value > own + _WORSE * abs(own) + _LEAST]
    return max(reversed(greater), key=values.__getitem__, default=None)


def one_in(difference: float, distance: float) -> float | None:
    """A slope as one in so many; None if it is level."""
    return distance / abs(difference) if abs(difference) * FLATTEST > distance > 0 else None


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


def distance(one: Point | Footing, other: Point) -> float:
    """In plan."""
    return math.hypot(one.x - other.x, one.y - other.y)


def points_of(case: SettlementCase) -> list[Point]:
    """The point calculated, and then those to compare with it. Footings need no landmarks."""
    here = _point("Point calculated", case.x, case.y)
    others = [each for each in case.points if not each.line]
    others = others or ([] if case.footings else list(_landmarks(case)))
    places: list[Point | Footing] = [*others, *case.footings]
    same = [each for each in places if _is_at(each, here)]
    named = _point(same[0].name, case.x, case.y) if same else here
    return [named, *(each for each in others if not _is_at(each, here))]


class Spread(NamedTuple):
    """Where the limits hold on a load."""

    name: str
    landmarks: list[Point]  # distortion is measured between these
    between: list[Point]  # the greatest settlement may be at one of these instead
    load: AnyLoad


def judged_loads(case: SettlementCase) -> list[Spread]:
    """Every foundation that is a load, and with no footings the nearest load, whatever it is.

    Loads with one outline are stages, and count as one.
    """
    main = None if case.footings else _main_load(case)
    if main is not None and main.widening:  # the road is the whole new crest, not the wedge
        main = case.loads[stresses.resolved_loads(case).index(main)]
    found = {} if main is None else {_plan_of(main): (main.name or "The load", main)}
    for number, load in enumerate(case.loads, 1):
        if is_foundation(load):
            found.setdefault(_plan_of(load), (load.name or f"Load {number}", load))
    named = len(found) > 1 or bool(case.footings)
    return [_spread_over(case, load, name, named=named) for name, load in found.values()]


def _plan_of(load: AnyLoad) -> bytes:
    return outline_of(load, (0, 0)).tobytes()


def _spread_over(case: SettlementCase, main: AnyLoad, title: str, *, named: bool) -> Spread:
    """Its middle, edges and corners; for a bank, those of its crest.

    The slope of flexible ground grows without bound at an edge, and no structure follows that.
    """
    left_toe, left, right, right_toe = corners(main)
    left, right = (left, right) if right > left else (left_toe, right_toe)
    middle = complex((left + right) / 2, main.y if has_ends(main) else case.y)
    rim = outline_of(main, (case.y, case.y))
    across, along = (right - left) / 2, 1j * np.ptp(rim.imag) / 2
    edges = {"Left edge": middle - across, "Right edge": middle + across}
    if has_ends(main):
        edges |= {"Near edge": middle - along, "Far edge": middle + along}
    if main.shape == "polygon":
        edges, middle = {}, complex(np.mean(rigid_places(main, 0)))
    if main.shape in ("rectangle", "polygon"):
        every = -(-rim.size // (2 * _MOST_CORNERS))
        edges |= {f"Corner {at + 1}": rim[at] for at in range(0, rim.size, every)}
    if not covers(main, middle.real, middle.imag):  # as in an L
        middle = min(rigid_places(main, 0), key=lambda at: abs(at - middle))
    landmarks = [
        _point(f"{title}, {name.lower()}" if named else name, at.real, at.imag)
        for name, at in {"Centre": middle, **edges}.items()
    ]
    shares = (0.25, 0.5) if has_ends(main) else np.arange(1, 6) / 6
    places = (middle + share * (at - middle) for at in edges.values() for share in shares)
    words = "x = {0:.1f m}" + ", y = {1:.1f m}" * has_ends(main)
    between = [_point(Message(words, at.real, at.imag), at.real, at.imag) for at in places]
    if main.widening:  # it bends at the old edge, wherever that is
        landmarks, between = landmarks + between, []
    return Spread(title, landmarks, [] if main.rigid else between, main)


def _point(name: str, x: float, y: float) -> Point:
    return Point(name=name, x=float(x), y=float(y))


def _is_at(one: Point | Footing, other: Point) -> bool:
    return distance(one, other) < _SAME_PLACE


def _main_load(case: SettlementCase) -> AnyLoad:
    """The one nearest to the point; its last stage, if it has several."""
    loads = [load for load in stresses.permanent_loads(case) if load.pressure and corners(load)]
    return min(
        reversed(loads),
        key=lambda load: (unloads(load), math.hypot(load.x - case.x, load.y - case.y), -load.start),
        default=None,
    )


def _landmarks(case: SettlementCase) -> Iterator[Point]:
    """Those of the main load. A rigid one settles alike at all of them."""
    if (main := _main_load(case)) is None or main.rigid:
        return
    loads = [load for load in stresses.permanent_loads(case) if load.pressure]
    if main.shape == "polygon":
        for number, (x, y) in enumerate(main.points[:_MOST_CORNERS], 1):
            yield _point(f"Corner {number}", main.x + x, main.y + y)
        return
    if main.shape == "section":
        names = ("Left toe", "Left of the crest", "Right of the crest", "Right toe")
        yield from (
            _point(name, x, case.y)
            for x, name in dict(zip(corners(main), names, strict=True)).items()
        )
        return
    y, edge = case.y if main.length is main.diameter is None else main.y, corners(main)[2]
    yield _point("Centre", main.x, y)
    if main.slope_width is None:
        yield _point("Edge", edge, y)
        if main.length is not None:
            yield _point("Corner", edge, y + main.length / 2)
        return
    if edge > main.x:
        yield _point("Edge of the crest", edge, y)
    stages = [corners(load) for load in loads if load.slope_width and load.x == main.x]
    left, right = min(each[0] for each in stages), max(each[-1] for each in stages)
    if math.isclose(main.x - left, right - main.x):
        yield _point("Toe", right, y)
    else:
        yield from (_point("Left toe", left, y), _point("Right toe", right, y))
