"""The sheet Time: settlement and U against time, and the isochrones."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from claycalc._constants import DAYS_PER_YEAR
from claycalc._ground import stresses
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.model import SettlementCase, drains_freely
from claycalc._jobs.settlement import charts
from claycalc._jobs.settlement.cells import BESIDE_NUMBERS, MM, MM_FORMAT, STRESS_FORMAT
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.marks import Marks
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book
from claycalc._sheets.page import Column, Page

_MOST_ISOCHRONES = 8
_ISOCHRONE_DEGREES = (0.1, 0.3, 0.5, 0.7, 0.9)
_DEPTHS_LISTED = 24


def end_of_loading(case: SettlementCase) -> float:
    """The time of the last change of load."""
    return max((load.end or load.start + load.ramp_time for load in case.loads), default=0)


def date_of(inputs: CaseInputs, case: SettlementCase) -> float | None:
    """The date after which the remaining settlement is reported, if there is one."""
    return end_of_loading(case) or None if inputs.date is None else inputs.date


def write_time(book: Book, marks: Marks, inputs: CaseInputs, solution: ConsolidationResult) -> None:
    """Describe the sheet."""
    case = solution.static.case
    page = start_page(book, "Time", "Settlement against time", [11] * 10, marks.values_line())
    date = date_of(inputs, case)
    drawn = [charts.early_chart(solution, date, end_of_loading(case))]
    if not math.isnan(solution.t50):
        drawn.append(charts.degree_chart(solution))
    book.charts(page, *drawn, height=300)
    _write_history(page, solution, _events(inputs, solution, date))

    times = list(dict.fromkeys(inputs.times))[:_MOST_ISOCHRONES] or _isochrone_times(solution)
    page.heading("Excess pore pressure")
    if case.drains is not None:
        page.note("It is the average between the drains.", leads=True)
    page.kept_with_next.add(len(page.sheet.heights))
    book.charts(page, charts.isochrone_chart(solution, sorted(times)), height=400)
    page.gap()
    _write_isochrones(page, solution, sorted(times))


def _events(
    inputs: CaseInputs, solution: ConsolidationResult, date: float | None
) -> dict[float, list[str]]:
    """The times to list, with what happens at each."""
    case, curve = solution.static.case, solution.times()
    powers = range(round(math.log10(curve[0])), round(math.log10(curve[-1])) + 1)
    rounded = (step * 10.0**power for power in powers for step in (1, 2, 5))
    named: list[tuple[float | None, str]] = [(each, "") for each in rounded if each <= curve[-1]]
    named += [(time, "") for time in inputs.times]
    for number, load in enumerate(case.loads, 1):
        if load.ramp_time and load.start:
            named.append((load.start, f"load {number} starts"))
        named.append((load.start + load.ramp_time or None, f"load {number} in place"))
        named.append((load.end, f"load {number} removed"))
    if case.drains is not None:
        named.append((case.drains.start or None, "drains installed"))
    if solution.creep_start is not None:
        named += [(solution.creep_start, "creep starts"), (case.design_life, "design life")]
    named += [(solution.t50, "t50"), (solution.t90, "t90"), (date, "date of the summary")]
    events: dict[float, list[str]] = {}
    for time, event in named:
        if time is not None and not math.isnan(time):
            events.setdefault(float(f"{time:.12g}"), []).extend([event] if event else [])
    return dict(sorted(events.items()))


def _write_history(
    page: Page, solution: ConsolidationResult, events: dict[float, list[str]]
) -> None:
    times = np.array(list(events))
    creeps = solution.creep_start is not None
    page.heading("Settlement and degree of consolidation")
    page.note(
        f"U is the primary settlement over its final value, {MM * solution.final_primary:.1f} mm. "
        "What remains is all later primary settlement"
        + (", and secondary compression up to the design life." if creeps else "."),
        leads=True,
    )
    parts = {"Primary": solution.primary, "Secondary": solution.secondary} if creeps else {}
    parts |= {"Settlement": solution.settlement, "Remaining": solution.remaining}
    table = page.table(
        [
            Column("Time", "yr", "0.0000" if times[0] < 0.01 else "0.000"),
            Column("Time", "days", "#,##0.0"),
            Column("U", "%", "0.0"),
            *(Column(title, "mm", MM_FORMAT) for title in parts),
            Column("Event", span=page.columns - 3 - len(parts), style=BESIDE_NUMBERS),
        ]
    )
    values = [times, DAYS_PER_YEAR * times, 100 * solution.degree(times)]
    values += [(MM * part(times)).round(6) + 0 for part in parts.values()]
    for numbers, happenings in zip(zip(*values, strict=True), events.values(), strict=True):
        table.row(*numbers, "; ".join(happenings))


def _isochrone_times(solution: ConsolidationResult) -> list[float]:
    """Round times that span the consolidation, and the end of loading."""
    reached = (solution.time_to(degree) for degree in _ISOCHRONE_DEGREES)
    times = {float(f"{time:.2g}") for time in reached if time > 0}
    if not times:
        times = {float(f"{time:.1g}") for time in solution.times(5)[: _MOST_ISOCHRONES - 1]}
    return sorted(times | {end_of_loading(solution.static.case)} - {0})


def _write_isochrones(page: Page, solution: ConsolidationResult, times: Sequence[float]) -> None:
    case = solution.static.case
    bounds, holding = stresses.boundaries(case), [not drains_freely(each) for each in case.layers]
    parts = next((count for count in (8, 4) if count * sum(holding) <= _DEPTHS_LISTED), 2)
    depths = [0.0]
    for (top, bottom), holds in zip(itertools.pairwise(bounds), holding, strict=True):
        depths += list(np.linspace(top, bottom, parts + 1 if holds else 2)[1:])
    columns = (Column(f"u (kPa) at\n{time:.4g} yr", "", STRESS_FORMAT) for time in times)
    table = page.table([Column("Depth", "m", "0.00"), *columns])
    pressures = solution.pore_pressure(times, depths).round(6) + 0
    for depth, row in zip(depths, pressures.T, strict=True):
        table.row(depth, *row)
