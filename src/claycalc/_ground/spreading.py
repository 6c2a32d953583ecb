"""How a load is laid out in plan, and how its pressure spreads with depth."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import Values, unchecked
from claycalc._formulas import loads as formulas
from claycalc._ground.outlines import (
    Points,
    polygon_distance,
    polygon_influence,
    spread_over,
    trapezoids,
)

AnyLoad = Any  # a checked Load: the sizes of its shape are not blank
SHALLOWEST = 1e-12  # m; keeps the formulas finite at and above the founding depth
ON_EDGE = 1e-6  # m; a point on an edge is inside it, however its coordinates were rounded
_STEEPEST = 1e-6  # m; the width given to a vertical side, as the formulas divide by it
LONG_SHAPES = ("strip", "embankment", "section")  # they run along y without end
_CHARACTERISTIC, _ON_A_CIRCLE = 0.74, 0.845  # of the way from the centre to the edge
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


def influence(load: AnyLoad, spread: str, below: Values, x: Values, y: Values) -> Values:
    """Δσ over the pressure, at a depth below the load and an offset from its centre."""
    elastic = spread == "boussinesq"
    function: Callable[..., Values]
    arguments: tuple[Any, ...]
    match load.shape:
        case "strip":
            function = formulas.stress_strip if elastic else formulas.stress_strip_2_to_1
            arguments = (load.width, below, x)
        case "rectangle":
            function = formulas.stress_rectangle if elastic else formulas.stress_rectangle_2_to_1
            arguments = (load.width, load.length, below, x, y)
        case "embankment" if load.right_slope_width is not None:
            return _unequal(elastic, load.width, *slope_widths(load), below, x)
        case "embankment":
            function = formulas.stress_embankment if elastic else formulas.stress_embankment_2_to_1
            arguments = (load.width, _sloping(load.slope_width), below, x)
        case "section":
            centre, *sizes, share = trapezoids(load.points)
            below, x = np.asarray(below)[..., None], np.asarray(x)[..., None]
            return _unequal(elastic, *sizes, below, x - centre) @ share
        case "footings":
            return load.pads.influence(below, x, y)
        case "polygon":
            return polygon_influence(load.points, below, x, y)
        case "circle" if elastic and all(isinstance(at, float) and at == 0 for at in (x, y)):
            function, arguments = formulas.stress_circle_centre, (load.diameter, below)
        case "circle":
            function = formulas.stress_circle if elastic else formulas.stress_circle_2_to_1
            arguments = (load.diameter, below, np.sqrt(x**2 + y**2))
        case _:
            return 1
    return unchecked(function)(1, *arguments)


def _unequal(elastic: bool, crest: Values, left: Values, right: Values, *place: Values) -> Values:
    function = formulas.stress_embankment_unequal_2_to_1
    function = formulas.stress_embankment_unequal if elastic else function
    return unchecked(function)(1, crest, _sloping(left), _sloping(right), *place)


def _sloping(width: Values) -> Values:
    """A cell is left as it is: a sheet stores the stresses of a bank with a vertical side."""
    return np.maximum(width, _STEEPEST) if isinstance(width, float | np.ndarray) else width


def slope_widths(load: AnyLoad) -> tuple[Values, Values]:
    """Of the left and right sides of an embankment; 0 for a strip."""
    left = 0.0 if load.slope_width is None else load.slope_width
    return left, left if load.right_slope_width is None else load.right_slope_width


def cross_section(load: AnyLoad, height: float) -> Points:
    """The outline of a long load from left to right, at its place and with this greatest height."""
    if load.shape == "section":
        scale = height / max(up for _, up in load.points)
        return tuple((load.x + x, scale * up) for x, up in load.points)
    (left, right), half = slope_widths(load), load.width / 2
    corners = ((-half - left, 0.0), (-half, height), (half, height), (half + right, 0.0))
    return tuple((load.x + x, up) for x, up in corners)


def distance_outside(load: AnyLoad, x: Values, y: Values, *, toes: bool = False) -> Values:
    """How far a point in plan lies beyond a load; negative inside it.

    An embankment's edge is that of its crest, unless `toes` is set.
    """
    x, y = x - load.x, y - load.y
    match load.shape:
        case "wide":
            return -np.inf
        case "circle":
            return np.sqrt(x**2 + y**2) - load.diameter / 2
        case "rectangle":
            return np.maximum(np.abs(x) - load.width / 2, np.abs(y) - load.length / 2)
        case "footings":
            return load.pads.gaps(x, y).min(axis=-1)
        case "polygon":
            return polygon_distance(load.points, x, y)
        case "section":
            centre, crest, lefts, rights, _ = trapezoids(load.points)
            x = np.asarray(x)[..., None] - centre
            return (np.maximum(-x - lefts, x - rights) - crest / 2).min(axis=-1)
    left, right = slope_widths(load) if toes else (0, 0)
    return np.maximum(-x - left, x - right) - load.width / 2


def covers(load: AnyLoad, x: Values, y: Values) -> Values:
    """Whether any of a load stands on a point in plan."""
    return distance_outside(load, x, y, toes=True) <= ON_EDGE


def has_ends(load: AnyLoad) -> bool:
    """Whether a load has an edge all round it."""
    return load.shape in ("rectangle", "polygon") or load.diameter is not None


def outline_of(load: AnyLoad, ends: tuple[float, float]) -> NDArray[np.complex128]:
    """Its corners in plan as x + iy; none if it has no edge. A long load is cut off at `ends`."""
    corners = np.zeros(0, complex)
    if load.shape in LONG_SHAPES:
        section = cross_section(load, 1.0)
        left, right = section[0][0], section[-1][0]
        return np.asarray([left, right, right, left] + 1j * np.repeat(ends, 2))
    if load.diameter is not None:
        corners = load.diameter / 2 * np.exp(2j * np.pi * np.arange(32) / 32)
    elif load.shape == "rectangle":
        corners = load.width / 2 * _SQUARE.real + 1j * load.length / 2 * _SQUARE.imag
    elif load.shape == "polygon":
        corners = np.array(load.points) @ [1, 1j]
    return np.asarray(corners + complex(load.x, load.y))


def rigid_places(load: AnyLoad, y: Values) -> list[Any]:
    """Where flexible ground settles, on average, as a rigid load does; as x + iy.

    They are the characteristic points of Grasshoff and Kany. A polygon has none, so places are
    spread evenly over it, which errs on the high side.
    """
    centre = load.x + 1j * load.y
    match load.shape:
        case "strip":
            return [load.x + side * _CHARACTERISTIC * load.width / 2 + 1j * y for side in (-1, 1)]
        case "circle":
            return [centre + way * _ON_A_CIRCLE * load.diameter / 2 for way in (1, 1j, -1, -1j)]
        case "rectangle":
            halves = (at.real * load.width / 2 + 1j * at.imag * load.length / 2 for at in _SQUARE)
            return [centre + _CHARACTERISTIC * each for each in halves]
    return [centre + each for each in spread_over(load.points)]


def surface_share(load: AnyLoad, x: Values, y: Values) -> Values:
    """The share of the pressure, or of the height of fill, that stands on a point in plan."""
    if load.shape == "embankment":
        return _on_slopes(load.width, *slope_widths(load), x - load.x)
    if load.shape == "footings":
        return load.pads.surface_share(x, y)
    if load.shape == "section":
        centre, crest, left, right, share = trapezoids(load.points)
        return _on_slopes(crest, left, right, np.asarray(x - load.x)[..., None] - centre) @ share
    return np.where(covers(load, x, y), 1, 0)


def _on_slopes(crest: Values, left: Values, right: Values, x: Values) -> Values:
    beyond, slope = np.abs(x) - crest / 2, np.where(x > 0, right, left)
    return np.where(beyond <= ON_EDGE, 1, np.maximum(1 - beyond / _sloping(slope), 0))
