"""The sheet Time: settlement and U against time, each layer's share, and the isochrones."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from claycalc._constants import DAYS_PER_YEAR, MM
from claycalc._ground import stresses
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.design import DesignSettlement
from claycalc._ground.model import drains_freely
from claycalc._jobs.settlement import charts
from claycalc._jobs.settlement.answers import counted_to
from claycalc._jobs.settlement.cells import (
    BESIDE_NUMBERS,
    STRESS_FORMAT,
    WHOLE_MM,
    WIDTHS,
    key_of,
    numbered,
)
from claycalc._messages import Message, joined
from claycalc._sheets.book import Book
from claycalc._sheets.page import Column, Page
from claycalc._sheets.units import Units

_MOST_ISOCHRONES = 8
_ISOCHRONE_DEGREES = (0.1, 0.3, 0.5, 0.7, 0.9)
_DEPTHS_LISTED = 16


def write_time(
    book: Book, design: DesignSettlement, asked: Sequence[float], date: float | None
) -> None:
    """Describe the sheet. `asked` are the user's report times."""
    solution, units = design.solution, book.units
    assert solution is not None
    page = book.page("Time", "Settlement against time", WIDTHS)
    times = sorted(
        list(dict.fromkeys(asked))[:_MOST_ISOCHRONES] or _spanning_times(solution, units)
    )
    early, isochrones = (
        charts.early_chart(design, date, units),
        charts.isochrone_chart(solution, times),
    )
    book.charts(page, early, isochrones, height=290)
    _write_history(page, design, _events(design, asked, date, units))
    _write_layers(page, solution, times, date)
    if not asked:  # they repeat what the charts and tables above show
        page.end_printing("Pore pressures, and each layer against time")
    _write_isochrones(page, solution, times)
    degree = [charts.degree_chart(solution)] if _has_degree(design) else []
    book.charts(page, charts.layer_chart(solution), *degree, height=290)


def _has_degree(design: DesignSettlement) -> bool:
    """U says nothing useful about ground that heaves and is then loaded again."""
    return not (design.built or design.solution is None or math.isnan(design.solution.t50))


def _events(
    design: DesignSettlement, asked: Sequence[float], date: float | None, units: Units
) -> dict[float, list[str]]:
    """The times to list, with what happens at each."""
    case, solution = design.case, design.solution
    assert solution is not None
    first, last = (units.shown(float(each), "yr") for each in solution.times()[[0, -1]])
    powers = range(round(math.log10(first)), round(math.log10(last)) + 1)
    rounded = (step * 10.0**power for power in powers for step in (1, 2, 5))
    named: list[tuple[float | None, str]] = [
        (units.to_si(each, "yr"), "") for each in rounded if each <= last
    ]
    named += [(time, "") for time in asked]
    for number, load in enumerate(case.loads, 1):
        if not load.existing:
            named.append(
                (load.start if load.ramp_time and load.start else None, f"load {number} starts")
            )
            named.append((load.start + load.ramp_time or None, f"load {number} in place"))
            named.append((load.end, f"load {number} removed"))
    if case.drains is not None:
        named.append((case.drains.start or None, "drains installed"))
        named.append((case.drains.vacuum_start or None, "vacuum applied"))
        named.append((case.drains.vacuum_end, "vacuum released"))
    if _has_degree(design):
        named += [(solution.t50, "t50"), (solution.t90, "t90")]
    named += [(solution.creep_start, "creep starts"), (case.design_life, "design life")]
    named.append((date, "date used on the summary"))
    events: dict[float, list[str]] = {}
    for time, event in named:
        if time is not None and math.isfinite(time):
            events.setdefault(float(f"{time:.12g}"), []).extend([event] if event else [])
    return dict(sorted(events.items()))


def _write_history(page: Page, design: DesignSettlement, events: dict[float, list[str]]) -> None:
    solution, times = design.solution, np.array(list(events))
    assert solution is not None
    page.heading("Settlement against time")
    parts = np.array([design.at(time) for time in times]).T
    key = [*solution.definitions]
    if solution.creeps:
        key.append("The column Creep is the secondary settlement.")
    if solution.isotache and (MM * np.diff(parts[-1]) < -0.05).any():
        key.append(
            "It can fall under a new load, because compression that came early by creep is then "
            "counted as primary."
        )
    key.append(
        Message("Later, net is the later settlement less any heave{}.", counted_to(solution))
    )
    page.note(joined(" ", key), leads=True)
    settlements = dict(zip(("Immediate", "Primary", "Creep"), parts, strict=True))
    settlements = {title: part for title, part in settlements.items() if part.any()}
    settlements = (settlements if len(settlements) > 1 else {}) | {"Settlement": parts.sum(axis=0)}
    settlements["Later, net"] = np.array([design.net_remaining(time).total for time in times])
    if solution.isotache:
        settlements["With no load"] = solution.without_load(times)
    columns = [(Column("Time", "yr", "0.0000" if times[0] < 0.01 else "0.000"), times)]
    if page.units.time == "years":
        columns.append((Column("Time", "days", "#,##0"), DAYS_PER_YEAR * times))
    if _has_degree(design):
        columns.append((Column("U", "%", "0"), 100 * solution.degree(times)))
    columns += [
        (Column(title, "mm", WHOLE_MM), (MM * part).round(6) + 0)
        for title, part in settlements.items()
    ]
    event = Column("Event", span=page.columns - len(columns), style=BESIDE_NUMBERS)
    table = page.table([*(column for column, _ in columns), event])
    for at, happenings in enumerate(events.values()):
        table.row(*(values[at] for _, values in columns), "; ".join(happenings))


def _spanning_times(solution: ConsolidationResult, units: Units) -> list[float]:
    """Round times that span the consolidation, and that at which the last load is in place."""
    curve = solution.times(200)
    travelled = np.cumsum(np.abs(np.diff(solution.primary(curve), prepend=0)))  # heave counts too
    reached = np.interp(travelled[-1] * np.array(_ISOCHRONE_DEGREES), travelled, curve).tolist()
    times = {units.to_si(float(f"{units.shown(time, 'yr'):.2g}"), "yr") for time in reached}
    placed = max((load.start + load.ramp_time for load in solution.static.case.loads), default=0)
    return sorted(times | {placed} - {0})


def _write_layers(
    page: Page, solution: ConsolidationResult, times: Sequence[float], date: float | None
) -> None:
    case = solution.static.case
    names = {date: "at_date", case.design_life: "at_design_life"}
    times = sorted({*times, *(each for each in names if each is not None)})
    page.gap()
    page.note("This is the primary settlement and creep of each layer, since time 0.", leads=True)
    columns = (
        Column(Message("At {:.4g yr}", time), "mm", WHOLE_MM, name=names.get(time, ""))
        for time in times
    )
    table = page.table([Column("Layer", span=2), *columns])
    shares = (MM * solution.layer_settlement(times)).round(6).T + 0
    for index, (layer, own) in enumerate(zip(case.layers, shares, strict=True)):
        table.row(numbered(index, layer), *own, key=key_of(index, layer))
    table.row("Total", *shares.sum(axis=0), total=True)


def _write_isochrones(page: Page, solution: ConsolidationResult, times: Sequence[float]) -> None:
    case = solution.static.case
    bounds, holding = stresses.boundaries(case), [not drains_freely(each) for each in case.layers]
    parts = next((count for count in (8, 4) if count * sum(holding) <= _DEPTHS_LISTED), 2)
    depths = [0.0]
    for (top, bottom), holds in zip(itertools.pairwise(bounds), holding, strict=True):
        depths += list(np.linspace(top, bottom, parts + 1 if holds else 2)[1:])
    page.gap()
    between = "" if case.drains is None else ", as the average between the drains"
    page.note(f"This is the excess pore pressure u{between}.", leads=True)
    columns = (Column(Message("u at {:.4g yr}", time), "kPa", STRESS_FORMAT) for time in times)
    table = page.table([Column("Depth", "m", "0.00", span=2), *columns])
    pressures = solution.pore_pressure(times, depths).round(6) + 0
    for depth, row in zip(depths, pressures.T, strict=True):
        table.row(depth, *row)
