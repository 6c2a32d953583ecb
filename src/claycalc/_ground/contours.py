"""The design settlement over a grid in plan, and its contours.

The final settlement is worked out at every node at once. What time adds to it is found at a few
nodes, and spread between them. So contours are for the eye, and the table of points governs.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground import stresses
from claycalc._ground.consolidation import MANY
from claycalc._ground.design import design_settlements, unloads
from claycalc._ground.distortion import Places, neighbours
from claycalc._ground.fields import updated
from claycalc._ground.footings import checked_footings, footing_loads
from claycalc._ground.model import Floats, Load, Point, SettlementCase, boundaries
from claycalc._ground.plan import SettlementInPlan, final_settlements, places_of
from claycalc._ground.points import figures_of
from claycalc._ground.spreading import covers, has_ends, outline_of
from claycalc._ground.zone import stated_zone, treated_zone

_NODES, _DRAWN = 41, 121  # along the longer side of the frame
_ANCHORS = 14  # nodes solved in time, in each part of the site
_LEAST_FRAME = 4  # footings; with fewer, the contours are those of the ground
_BAY = 0.75  # of a bay; the middle of a square one lies within this of its footings
_HULL = 0.1  # of a bay, by which the frame reaches beyond the outer centres
_BESIDE_EDGE = 0.01  # of the frame


class Surface(NamedTuple):
    """Settlements in m, with a row for each y. They are NaN where the surface does not reach."""

    x: Floats
    y: Floats
    settlement: Floats

    def contours(self, level: float) -> Sequence[Floats]:
        """Each line at one level, as rows of x and y."""
        from contourpy import contour_generator

        generator = contour_generator(self.x, self.y, self.settlement, line_type="Separate")
        return [
            _thinned(np.asarray(line), np.ptp(self.x) / 1000) for line in generator.lines(level)
        ]


def shapes_in_plan(case: SettlementCase) -> list[Load]:
    """The loads, footings and stated zone of drains that have an edge."""
    zone = case.drains and stated_zone(case.drains)
    shapes = [*stresses.resolved_loads(case), *footing_loads(case), *([zone] if zone else [])]
    return [each for each in shapes if outline_of(each, (0, 0)).size]


def has_plan(case: SettlementCase) -> bool:
    """Whether settlement varies along y too, so that a section does not show it all."""
    return any(map(has_ends, shapes_in_plan(case)))


def frame_of(plan: SettlementInPlan) -> tuple[complex, complex]:
    """The lower left and upper right corners of all that the plan shows, with a margin."""
    shapes = shapes_in_plan(plan.case)
    seen = [places_of(plan.points)]
    seen += [outline_of(each, (0, 0)) for each in shapes if has_ends(each)]
    y = np.concatenate(seen).imag
    places = np.concatenate([*seen, *(outline_of(each, (y.min(), y.max())) for each in shapes)])
    size = max(np.ptp(places.real), np.ptp(places.imag))
    margin = max(0.1 * size, min(boundaries(plan.case)[-1], size) / 2) * (1 + 1j)
    low = complex(places.real.min(), places.imag.min())
    return low - margin, complex(places.real.max(), places.imag.max()) + margin


def surfaces(plan: SettlementInPlan, low: complex, high: complex) -> list[Surface]:
    """The design settlement of the ground between two corners.

    Within a frame of footings the ground is left out, and a second surface joins the footings.
    """
    centres = places_of(plan.case.footings)
    framed = centres.size >= _LEAST_FRAME
    framed = framed and np.linalg.matrix_rank(_rows(centres - centres[0]), 0.1) == 2
    shapes = shapes_in_plan(updated(plan.case, footings=()) if framed else plan.case)
    x, y = _ticks(low, high, _NODES, shapes)
    nodes = x + 1j * y[:, None]
    if not framed:
        return [Surface(x, y, _design_at(plan, nodes.ravel()).reshape(nodes.shape))]

    from scipy.interpolate import RBFInterpolator
    from scipy.spatial import Delaunay

    bays = np.zeros(centres.size)
    for link in neighbours(centres):
        bays[[*link]] = np.maximum(bays[[*link]], abs(centres[link[0]] - centres[link[1]]))
    totals = [plan.at(Point(x=each.real, y=each.imag)).total for each in centres.tolist()]
    between, hull = RBFInterpolator(_rows(centres - low), totals), Delaunay(_rows(centres - low))

    def joined(places: Places) -> Floats:
        among = np.abs(places[..., None] - centres).min(axis=-1) < _BAY * np.median(bays)
        rows = _rows(places.ravel() - low)
        among &= hull.find_simplex(rows, tol=_HULL).reshape(places.shape) >= 0
        return np.where(among, between(rows).reshape(places.shape), np.nan)

    gaps = checked_footings(plan.case.footings).pads.gaps(nodes.real, nodes.imag).min(axis=-1)
    outside, ground = np.isnan(joined(nodes)) & (gaps > x[1] - x[0]), np.full(nodes.shape, np.nan)
    ground[outside] = _design_at(plan, nodes[outside])
    fine = _ticks(low, high, _DRAWN, [])
    return [
        Surface(x, y, ground),
        Surface(fine[0], fine[1], joined(fine[0] + 1j * fine[1][:, None])),
    ]


def _rows(places: Places) -> Floats:
    return np.column_stack([places.real, places.imag])


def _ticks(low: complex, high: complex, most: int, shapes: Sequence[Load]) -> list[Floats]:
    """Even steps along x and y, and a pair astride each edge, where settlement changes fast."""
    size = high - low
    step, near = max(size.real, size.imag) / (most - 1), _BESIDE_EDGE * max(size.real, size.imag)
    rims = [outline_of(each, (low.imag, high.imag)) for each in shapes]
    ticks = []
    for part in (np.real, np.imag):
        first, last = float(part(low)), float(part(high))
        edges = np.unique([end(part(rim)) for rim in rims for end in (np.min, np.max)])
        even = np.linspace(first, last, 1 + round((last - first) / step))
        more = [edges - near, edges + near] if edges.size < most else []
        ticks.append(np.unique(np.clip(np.concatenate([even, *more]), first, last).round(6)))
    return ticks


def _design_at(plan: SettlementInPlan, nodes: Places) -> Floats:
    values = final_settlements(plan.case_at((0, 0)), nodes)
    if not plan.time_matters:
        return values
    parts = [(own, _spread_out(nodes[own], values[own])) for own in _parts(plan.case, nodes)]
    cases = [plan.case_at((at.real, at.imag)) for own, few in parts for at in nodes[own][few]]
    solved = (figures_of(each, None).design for each in design_settlements(cases, MANY))
    for own, few in parts:
        known = np.fromiter(itertools.islice(solved, len(few)), float)
        values[own] += _between(nodes[own], values[own], few, known - values[own][few])
    return values


def _parts(case: SettlementCase, nodes: Places) -> Iterator[NDArray[np.bool_]]:
    """The nodes that share a history: in or out of each pit, and of the zone with drains."""
    zones = [[each] for each in stresses.permanent_loads(case) if unloads(each)]
    code = np.zeros(nodes.size, int)
    for shapes in (*zones, treated_zone(case)):
        code = 2 * code + (sum(covers(each, nodes.real, nodes.imag) for each in shapes) > 0)
    return (code == each for each in np.unique(code))


def _distances(nodes: Places, final: Floats, others: Sequence[int]) -> Floats:
    """Nodes are alike if they are near each other, and more so if they settle alike."""
    size, spread = np.abs(nodes - nodes.mean()).max() or 1, np.ptp(final) or 1
    apart = np.abs(nodes[:, None] - nodes[others]) / size
    return np.asarray(np.hypot(0.2 * apart, (final[:, None] - final[others]) / spread))


def _spread_out(nodes: Places, final: Floats) -> list[int]:
    """A few nodes, each the least like those before it."""
    few = [int(final.argmax())]
    while len(few) < min(_ANCHORS, nodes.size):
        few.append(int(_distances(nodes, final, few).min(axis=1).argmax()))
    return few


def _between(nodes: Places, final: Floats, few: Sequence[int], known: Floats) -> Floats:
    """Interpolation by radial functions, with a trend in the final settlement."""
    basis = np.column_stack([_distances(nodes, final, few), np.ones(final.size), final])
    balance = np.column_stack([basis[few, len(few) :].T, np.zeros((2, 2))])
    weights = np.linalg.pinv(np.vstack([basis[few], balance])) @ [*known, 0, 0]
    return np.asarray(basis @ weights)


def _thinned(line: Floats, tolerance: float) -> Floats:
    """Without the points that lie nearly on a chord, by Douglas and Peucker's rule."""
    places = (line - line[0]) @ [1, 1j]
    off = np.abs((places / places[-1]).imag * abs(places[-1]) if places[-1] else places)
    if off[at := int(off.argmax())] <= tolerance:
        return line[[0, -1]]
    return np.vstack([_thinned(line[: at + 1], tolerance)[:-1], _thinned(line[at:], tolerance)])
