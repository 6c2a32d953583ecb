"""The geometry of outlines given by their points: polygons in plan, and cross-sections of fill."""

import functools
import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._errors import InputError, UnreadableError
from claycalc._ground.model import Floats
from claycalc._labels.numbers import parse_number
from claycalc._messages import Message

Points = tuple[tuple[float, float], ...]

MOST_POINTS = 200
_PLACES = 9  # of a metre, or of a kPa; differences below this are rounding


def to_points(given: Any, name: str) -> Points:
    """Pairs of numbers, or text such as "0 0; 6 3" or "(0, 0), (6, 3)". Repeats are left out."""
    if isinstance(given, str):
        pairs = (each.strip(" ,\t\r") for each in re.split(r"[;()\[\]\n]", given))
        given = [
            [*map(parse_number, re.split(r"\s*,\s+|\s+,?" if len(pair.split()) > 1 else ",", pair))]
            for pair in pairs
            if pair
        ]
    try:
        table = np.array(given, dtype=float)
    except (TypeError, ValueError):
        table = np.zeros(0)
    if table.shape[1:] != (2,) or not (np.abs(table) < 1e8).all():
        raise UnreadableError(
            Message("`{}` must be pairs of numbers, such as 0 0; 6 3; 9 0.", name)
        )
    points = [(x, y) for (x, y), _ in itertools.groupby(table.tolist())]
    if len(points) > 1 and points[0] == points[-1]:  # a closed outline
        points.pop()
    if not 2 <= len(points) <= MOST_POINTS:
        raise InputError(Message("`{}` has {}; give 2 to {}.", name, len(points), MOST_POINTS))
    return tuple(points)


def polygon_influence(corners: Points, below: Values, x: Values, y: Values) -> Values:
    """Boussinesq's Δσ over the pressure: the sum over triangles from the point to each side."""
    across, start, end = _sides(corners, x, y)
    depth = np.asarray(below)[..., None]

    def right_triangle(along: Floats) -> Floats:
        plan = across**2 + along**2
        reach = np.sqrt(plan + depth**2)
        rise = along * across * plan / (reach + depth)
        angle = np.arctan2(rise, across**2 * reach + depth * along**2)
        return np.asarray(angle + across * along * depth / ((across**2 + depth**2) * reach))

    turned = (right_triangle(end) - right_triangle(start)).sum(axis=-1)
    return np.abs(turned) / (2 * np.pi)


def polygon_distance(corners: Points, x: Values, y: Values) -> Values:
    """How far a point lies outside a polygon; negative inside it."""
    across, start, end = _sides(corners, x, y)
    nearest = np.hypot(across, np.clip(0, start, end)).min(axis=-1)
    winding = np.arctan2(across * (end - start), across**2 + start * end).sum(axis=-1)
    return np.where(np.abs(winding) > np.pi, -nearest, nearest)


def _sides(corners: Points, x: Values, y: Values) -> tuple[Floats, Floats, Floats]:
    """Each side, along a last axis, as seen from a point: its offset, and how far along it ends."""
    first = np.array(corners) @ [1, 1j]
    side = np.roll(first, -1) - first
    seen = (first - np.asarray(x + 1j * y)[..., None]) * np.abs(side) / side
    return seen.imag, seen.real, seen.real + np.abs(side)


@functools.lru_cache(maxsize=16)
def spread_over(corners: Points) -> list[complex]:
    """Two dozen or so places, as x + iy, that lie evenly over a polygon."""
    low, size = np.min(corners, axis=0), np.ptp(corners, axis=0)
    for count in itertools.count(5):
        x, y = np.meshgrid(*(low + np.outer(np.arange(count) + 0.5, size) / count).T)
        if (inside := polygon_distance(corners, x, y) < -1e-6).sum() >= 24 or count > 200:
            return (x + 1j * y)[inside].tolist() or [complex(*corners[0])]
    raise AssertionError


def is_simple(corners: Points) -> bool:
    """Whether a polygon has an area, and no side of it crosses or touches another."""
    ends = np.array(corners)
    across, start, end = _sides(corners, *ends.T)  # a row for each corner, a column for each side
    on_side = np.hypot(across, np.clip(0, start, end)).round(_PLACES) == 0
    straddles = across.round(_PLACES) * np.roll(across, -1, axis=0).round(_PLACES) < 0
    return bool((on_side.sum(axis=1) == 2).all() and not (straddles & straddles.T).any())


class Trapezoids(NamedTuple):
    """A cross-section as a stack of embankments, one to an element."""

    x: Floats  # of the middle of the crest
    crest_width: Floats
    left_slope_width: Floats
    right_slope_width: Floats
    share: Floats  # of the greatest height


@functools.lru_cache(maxsize=256)
def trapezoids(section: Points) -> Trapezoids:
    """Cut a section at the level of each of its points. It rises from the ground at both ends."""
    closed = [(section[0][0], 0.0), *section, (section[-1][0], 0.0)]
    levels, found = sorted({height for _, height in closed}), []
    for low, high in itertools.pairwise(levels):
        # Where the outline passes through this slice: up at a left face, then down at a right one.
        faces = [
            [x1 + (x2 - x1) * (level - h1) / (h2 - h1) for level in (low, high)]
            for (x1, h1), (x2, h2) in itertools.pairwise(closed)
            if min(h1, h2) <= low and max(h1, h2) >= high
        ]
        for (left_toe, left), (right_toe, right) in zip(faces[::2], faces[1::2], strict=True):
            slopes, share = (left - left_toe, right_toe - right), (high - low) / levels[-1]
            found.append(((left + right) / 2, max(right - left, 0), *slopes, share))
    return Trapezoids(*np.array(found).T)


@functools.lru_cache(maxsize=256)
def wedge(new: Points, old: Sequence[Points]) -> Points:
    """What stands between an outline and the sum of some others; nothing where it is lower."""
    xs = np.unique(np.round([x for section in (new, *old) for x, _ in section], _PLACES))

    def rise(fraction: float) -> Floats:
        at = xs[:-1] + fraction * np.diff(xs)
        drawn = map(np.transpose, (new, *old))
        own, *below = (np.interp(at, across, up, left=0, right=0) for across, up in drawn)
        return np.asarray(own - sum(below))

    # The rise is straight between neighbouring points, but may jump at them: so look from within.
    near, far = rise(1 / 3), rise(2 / 3)
    starts, ends = (np.round(2 * a - b, _PLACES).tolist() for a, b in ((near, far), (far, near)))
    points = []
    for (x1, x2), h1, h2 in zip(itertools.pairwise(xs.tolist()), starts, ends, strict=True):
        crossing = [(x1 + (x2 - x1) * h1 / (h1 - h2), 0.0)] if h1 * h2 < 0 else []
        points += [(x1, max(0.0, h1)), *crossing, (x2, max(0.0, h2))]
    return tuple(point for point, _ in itertools.groupby(points))
