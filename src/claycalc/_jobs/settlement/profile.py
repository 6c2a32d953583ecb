"""The final settlement along a line across the loads."""

import math
from typing import NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._ground import stresses, sweep
from claycalc._ground.column import Floats
from claycalc._ground.model import Load, SettlementCase
from claycalc._jobs.settlement.cells import MM, MM_FORMAT
from claycalc._jobs.settlement.charts import round_step
from claycalc._jobs.settlement.marks import Marks
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book
from claycalc._sheets.page import NO_ANSWER, Column

_X = sweep.Input("case", None, "x")
_STEPS = 100
_ACROSS = 3  # pairs of columns
_EVEN_REACH = 10.0  # m, either side, where there is no edge to show


class Profile(NamedTuple):
    """Settlements in m. NaN where the case has no answer, as over too deep an unloading."""

    x: Floats
    settlements: Floats
    varies: bool


def profile_of(given: SettlementCase, case: SettlementCase) -> Profile:
    """`given` is the case as typed, so that estimates follow the stress at each point."""
    edges = [edge for load in stresses.permanent_loads(case) for edge in _edges(load)]
    if not edges:
        x = case.x + np.array([-_EVEN_REACH, _EVEN_REACH])
        return Profile(x, np.full(2, sweep.total_settlement(given)), varies=False)
    least, greatest = min(edges), max(edges)
    margin = max(greatest - least, stresses.boundaries(case)[-1]) / 2
    least, greatest = min(least - margin, case.x), max(greatest + margin, case.x)
    step = round_step(greatest - least, _STEPS)
    ends = 10 * math.floor(least / step / 10), 10 * math.ceil(greatest / step / 10)
    grid = step * np.arange(ends[0], ends[1] + 1)
    x = np.unique(np.round([*grid, *edges, case.x], 9))
    try:
        return Profile(x, sweep.total_settlements(given, {_X: x}), varies=True)
    except InputError:
        return Profile(x, np.array([_at(given, float(each)) for each in x]), varies=True)


def write_profile(book: Book, marks: Marks, case: SettlementCase, profile: Profile) -> None:
    """The sheet Profile, with the numbers behind the summary's chart."""
    page = start_page(book, "Profile", "Settlement across the load", [15] * 6, marks.values_line())
    page.heading(f"Final primary settlement along y = {case.y:g} m")
    page.note(
        "The loads are flexible. Layers that do not set their sublayers give the converged value "
        "here. A dash marks a point with no answer: make it the point in plan to see why.",
        leads=True,
    )
    table = page.table([Column("x", "m", "0.00"), Column("Settlement", "mm", MM_FORMAT)] * _ACROSS)
    points = [
        (x, NO_ANSWER if math.isnan(settlement) else MM * settlement)
        for x, settlement in zip(profile.x, profile.settlements, strict=True)
    ]
    rows = math.ceil(len(points) / _ACROSS)
    for first in range(rows):
        table.row(*(value for point in points[first::rows] for value in point))


def _edges(load: Load) -> list[float]:
    if load.shape in ("wide", "drawdown"):
        return []
    half = (load.diameter or load.width or 0) / 2
    reaches = (0, half, half + (load.slope_width or 0))
    return [load.x + side * reach for reach in reaches for side in (-1, 1)]


def _at(case: SettlementCase, x: float) -> float:
    try:
        return sweep.total_settlement(sweep.changed(case, {_X: x}))
    except InputError:
        return math.nan
