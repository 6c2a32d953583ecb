"""The zone in plan that the drains, and any vacuum, cover."""

import collections
from collections.abc import Hashable

import numpy as np

from claycalc._ground import stresses
from claycalc._ground.model import Drains, Load, SettlementCase, boundaries
from claycalc._ground.spreading import AnyLoad, covers, distance_outside
from claycalc._messages import Message, joined

_SLIGHT = 0.05  # of the heaviest load; nobody extends the drains for less
_PLAN = ("shape", "x", "y", "width", "length", "diameter", "slope_width", "right_slope_width")
_ROUND = np.exp(2j * np.pi * np.arange(24) / 24)


def stated_zone(drains: Drains) -> Load | None:
    """The zone that the drains give for themselves, in the shape of a load."""
    x, y = drains.zone_x, drains.zone_y
    if drains.zone_points is not None:
        return Load(shape="polygon", points=drains.zone_points, x=x, y=y)
    if drains.zone_width is None:
        return None
    shape = "strip" if drains.zone_length is None else "rectangle"
    return Load(shape=shape, width=drains.zone_width, length=drains.zone_length, x=x, y=y)


def treated_zone(case: SettlementCase) -> list[AnyLoad]:
    """Shapes whose footprints, out to their toes, make up the zone of a prepared case.

    Unless it is stated, the zone is under the new loads, or everywhere if there are none.
    """
    if case.drains is None:
        return []
    if (stated := stated_zone(case.drains)) is not None:
        return [stated]
    stacks: dict[Hashable, list[AnyLoad]] = collections.defaultdict(list)
    for load in stresses.actions(case):
        if (load.pressure or 0) > 0:
            stacks[load.points, *(getattr(load, name) for name in _PLAN)].append(load)
    weighed = [(sum(load.pressure for load in stack), stack[0]) for stack in stacks.values()]
    heaviest = max((weight for weight, _ in weighed), default=0)
    return [load for weight, load in weighed if weight >= _SLIGHT * heaviest] or [Load()]


def drains_at_point(case: SettlementCase) -> Drains | None:
    """The case's drains, if its point in plan lies in their zone."""
    inside = any(covers(shape, case.x, case.y) for shape in treated_zone(case))
    return case.drains if inside else None


def edge_width(case: SettlementCase) -> float:
    """How far to each side of the zone's edge water flows across it: half the drains' length."""
    base = boundaries(case)[-1]
    return float(min((case.drains and case.drains.depth) or base, base)) / 2


def near_edge(case: SettlementCase) -> bool:
    """Whether the point is so near the edge of the zone that one-dimensional flow is rough."""
    shapes, reach = treated_zone(case), edge_width(case)
    if drains_at_point(case) is None:
        gaps = (distance_outside(shape, case.x, case.y, toes=True) for shape in shapes)
        return any(gap < reach * (1 - 1e-6) for gap in gaps)
    # Where two footprints meet there is no edge, so look for untreated ground round the point.
    ring = complex(case.x, case.y) + reach * _ROUND
    return not np.all(sum(covers(shape, ring.real, ring.imag) for shape in shapes))


def zone_in_words(case: SettlementCase) -> str:
    """Where the drains of a case are, and whether its point has any."""
    shapes, stated = treated_zone(case), case.drains and stated_zone(case.drains)
    if any(shape.shape == "wide" for shape in shapes):
        return "The drains are taken to cover the whole site."
    return Message(
        "The drains cover {}, which {}.",
        _described(stated) if stated else "the footprint of the new loads",
        "includes the point" if drains_at_point(case) else "leaves the point with none",
    )


def _described(zone: Load) -> str:
    if zone.width is None:
        return "the polygon given for them"
    sides = {"x": (zone.x, zone.width), "y": (zone.y, zone.length)}
    spans = (
        Message("from {} = {:g m}", axis, (centre - size / 2, centre + size / 2))
        for axis, (centre, size) in sides.items()
        if size
    )
    return Message("a {} {}", zone.shape, joined(" and ", spans))
