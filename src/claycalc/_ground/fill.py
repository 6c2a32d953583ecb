"""The height of fill that ends at a given level, once the ground has settled under it."""

import functools
from typing import NamedTuple

from claycalc._catalogue import Quantity
from claycalc._errors import InputError
from claycalc._ground import stresses
from claycalc._ground.consolidation import consolidate
from claycalc._ground.immediate import immediate_total
from claycalc._ground.model import CaseError, SettlementCase
from claycalc._ground.prepare import cleaned_case, prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.spreading import surface_share
from claycalc._ground.sweep import Input, changed
from claycalc._messages import Message

LEVEL = Quantity("level", "level", "m", "Level of the top of the fill above the original ground", 3)
_GREATEST_HEIGHT = 200  # m
_TOLERANCE = 1e-6  # m


class FillNeeded(NamedTuple):
    """The height found, the case with it, and the position of its load."""

    height: float
    case: SettlementCase
    load: int


def top_of_fill(case: SettlementCase) -> float:
    """The level of the lasting fills of a prepared case above the original ground, as placed."""
    dug = stresses.dug_depth(case)
    heights = (
        load.height * surface_share(load, case.x, case.y)
        for load in stresses.resolved_loads(case)
        if load.height is not None and load.end is None and not (load.existing and load.depth < dug)
    )
    return float(sum(heights) - dug)


def final_level(case: SettlementCase, time: float | None = None) -> float:
    """The top of the fill after its primary settlement, or at a time with creep as well."""
    ready = prepare(case).case
    settled = Ground(ready).total() if time is None else consolidate(case).settlement(time)
    return float(top_of_fill(ready) - settled - immediate_total(ready))


def lasting_fills(case: SettlementCase) -> list[int]:
    """The positions of the new, permanent loads that give a unit weight. There is at least one."""
    fills = [
        index
        for index, load in enumerate(cleaned_case(case).loads)
        if load.unit_weight is not None and load.end is None and not load.existing
    ]
    if not fills:
        problem = "No load is a permanent fill; give one a height and a unit weight."
        raise CaseError("case", None, "loads", problem)
    return fills


def solve_fill(
    case: SettlementCase, level: float, time: float | None = None, index: int | None = None
) -> FillNeeded:
    """The height of one fill, by default the last, at which its top ends `level` above the ground.

    With no `time`, that is after the primary settlement. With one it is then, with creep.
    """
    from scipy.optimize import brentq

    index = lasting_fills(case)[-1] if index is None else index
    height = Input("load", index, "height")
    loads = prepare(changed(case, {height: 0.0})).case.loads
    placed = max(load.start + load.ramp_time for load in loads if load.end is None)
    if time is not None and time < placed:
        raise InputError(
            Message("The loads are not all placed until {:g yr}; choose a later date.", placed)
        )

    @functools.cache
    def excess(trial: float) -> float:
        return final_level(changed(case, {height: trial}), time) - level

    lacking = -excess(0.0)
    if lacking < 0:
        raise InputError(
            Message(
                "The fill ends at {:.3f m} with none of load {}, which is already above the level "
                "of {:g m}.",
                level - lacking,
                index + 1,
                level,
            )
        )
    low, high = 0.0, max(1.5 * lacking, _TOLERANCE)
    while high > _GREATEST_HEIGHT or excess(high) < 0:
        if high > _GREATEST_HEIGHT:
            raise InputError(
                Message(
                    "No height of load {} up to {:g m} ends at a level of {:g m}. Check that it "
                    "covers the point in plan.",
                    index + 1,
                    _GREATEST_HEIGHT,
                    level,
                )
            )
        low, high = high, 1.5 * high
    found = float(brentq(excess, low, high, xtol=_TOLERANCE))
    return FillNeeded(found, changed(case, {height: found}), index)
