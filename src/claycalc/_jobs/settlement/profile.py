"""The sheet Profile: the settlement along a line across the loads."""

import math

import numpy as np

from claycalc._constants import MM
from claycalc._ground import stresses
from claycalc._ground.model import SettlementCase
from claycalc._ground.points import Figures, corners
from claycalc._ground.sublayers import Floats
from claycalc._jobs.settlement import charts
from claycalc._jobs.settlement.cells import WHOLE_MM
from claycalc._messages import Message
from claycalc._sheets.arranging import off_the_paper
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart
from claycalc._sheets.live import dashed
from claycalc._sheets.page import Column
from claycalc._sheets.units import Units

_STEPS = 50  # at most, across the section


def profile_chart(profile: dict[float, Figures], titles: dict[str, str], units: Units) -> Chart:
    """The design settlement across the section, and what remains after the date."""
    curves = _curves(profile, {at: titles[at] for at in titles if at != "final_primary"})
    return charts.profile_chart("Across the section", np.array(list(profile)), curves, units)


def _curves(profile: dict[float, Figures], titles: dict[str, str]) -> dict[str, Floats]:
    return {
        title: np.array([getattr(each, name) for each in profile.values()])
        for name, title in titles.items()
    }


def write_profile(
    book: Book, y: float, profile: dict[float, Figures], titles: dict[str, str]
) -> None:
    """The sheet Profile, with the figures behind the summary's chart. It is not printed."""
    count, curves = 1 + len(titles), _curves(profile, titles)
    widths = [62 / count] * (2 * count)
    page = book.page("Profile", "Settlement across the section", widths)
    off_the_paper(page)
    page.heading(Message("Along y = {:.10g m}", y))
    text = "Each point is calculated on its own. The summary has the chart."
    if len({each.start for each in profile.values() if each.start >= 0}) > 1:
        text += (
            " What is built in the excavation is counted from its own start, and the ground "
            "beside it from time 0."
        )
    if any(np.isnan(each).any() for each in curves.values()):
        text += " A dash marks a point with no answer: make it the point in plan to see why."
    page.note(text, leads=True)
    columns = [Column("x", "m", "0.00"), *(Column(title, "mm", WHOLE_MM) for title in curves)]
    table = page.table(columns * 2)
    rows = [
        [x, *(dashed(MM * each) for each in values)]
        for x, *values in zip(profile, *curves.values(), strict=True)
    ]
    half = math.ceil(len(rows) / 2)
    for first in range(half):
        table.row(*(value for row in rows[first::half] for value in row))


def places_across(case: SettlementCase, units: Units) -> list[float]:
    """Round values of x in the units shown, with every edge of a load; none if it has none."""
    edges = [x for load in case.loads if corners(load) for x in (load.x, *corners(load))]
    if not edges:
        return []
    least, greatest = min(edges), max(edges)
    margin = max(greatest - least, stresses.boundaries(case)[-1]) / 3
    least, greatest = min(least - margin, case.x), max(greatest + margin, case.x)
    step = charts.round_step(greatest - least, _STEPS, units)
    grid = step * np.arange(math.floor(least / step), math.ceil(greatest / step) + 1)
    apart = [x for x in grid if min(abs(x - edge) for edge in edges) > step / 4]
    return sorted({round(float(x), 9) for x in (*apart, *edges, case.x)})
