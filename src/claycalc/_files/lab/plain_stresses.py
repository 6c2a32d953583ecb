"""Effective stresses from a plain table's stresses, load increments, forces or pore pressures."""

import re
from itertools import accumulate, pairwise
from statistics import median

from claycalc._files.cells import number_in
from claycalc._files.lab.choices import how_to_choose
from claycalc._files.lab.columns import LabColumn
from claycalc._files.lab.initial_state import area_of
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._files.lab.weighing import MEAN_OF_BASE_PRESSURE, best, is_net
from claycalc._labels.languages import in_english
from claycalc._labels.numbers import plain, quoted
from claycalc._messages import Message

_BEFORE_LOADING = ("initial", "start", "initial state")
_RANGE = re.compile(r"[\d.,]+ ?(?:-|to) ?([\d.,]+)")  # an increment, as in 50 - 100
_OF_A_FRAME = {"axial", "force", "cell"}
_LEAST_BACK_PRESSURE = 50.0  # kPa: a first pore pressure above this is no excess
_FEWEST_RISES, _SMALL_RISE = 20, 1.3  # of a continuous test
_NEGLIGIBLE = 0.02  # of the stress


def _effective_stresses(column: LabColumn, rows: list[int], specimen: TableSpecimen) -> list[float]:
    """In kPa, for rows that are in test order."""
    warnings = specimen.log.warnings
    stresses = _from_forces(column, rows, specimen)
    if stresses is None:
        column.check_unit(rows, "kPa", warnings)
        stresses = [_stress(column, row) for row in rows]
    if max(stresses) <= 0 and min(stresses) < 0:
        stresses = [abs(value) for value in stresses]
        warnings.append("The stresses are negative, and were read as compression.")
    if "change" in column.qualifiers:
        stresses = _whole_loads(column, stresses, warnings)
    if "mean" in column.qualifiers and not _is_continuous(stresses):
        warnings.append(f"{quoted(column.title)} was taken for the stress at the end of each step.")
    if "effective" in column.qualifiers or is_net(column, specimen.table.headed, rows):
        return stresses
    return _less_pore_pressure(stresses, rows, specimen)


def _is_continuous(stresses: list[float]) -> bool:
    """Whether the stress creeps up, and is not raised in steps."""
    rises = [after / before for before, after in pairwise(stresses) if after > before > 0]
    return len(rises) >= _FEWEST_RISES and median(rises) < _SMALL_RISE


def _stress(column: LabColumn, row: int) -> float:
    value = column.value(row)
    if isinstance(value, str):
        text = in_english(plain(value)).lower()
        if text in _BEFORE_LOADING:
            return 0.0
        if increment := _RANGE.fullmatch(text):
            return number_in(increment[1], "kPa", column.header.unit) or 0.0
    return column.number(row, "kPa") or 0.0


def _from_forces(column: LabColumn, rows: list[int], specimen: TableSpecimen) -> list[float] | None:
    """A loading frame measures the force on the specimen. Weights on a hanger act by a lever."""
    in_frame = specimen.table.all("pore_pressure") or _OF_A_FRAME.intersection(column.header.words)
    if column.header.unit not in ("kN", "N", "lbf") or not in_frame:
        return None
    area = area_of(specimen.facts)
    if not area > 0:
        return None
    specimen.log.warnings.append(
        Message(
            "The stress was taken as {} over the area of {:.0f mm²}.", quoted(column.title), area
        )
    )
    return [1e6 * (column.number(row, "kN") or 0.0) / area for row in rows]


def _whole_loads(column: LabColumn, values: list[float], warnings: list[str]) -> list[float]:
    """Laboratories also say "load increment" for the load that is reached."""
    loads = [value for value in values if value]
    falls = any(0 < after < before for before, after in pairwise(loads))
    repeats = len(loads) > 1 and loads[0] == loads[1]
    said = not {"increment", "inc", "incr"} & {*column.header.words}
    summed = min(values) < 0 or repeats or (said and not falls)
    warnings.append(
        f"{quoted(column.title)} was read as the "
        + ("load added in each step, and summed." if summed else "whole load, not the load added.")
    )
    return [round(total, 9) for total in accumulate(values)] if summed else values


def _less_pore_pressure(
    totals: list[float], rows: list[int], specimen: TableSpecimen
) -> list[float]:
    """σ′ = σ − ⅔·ub, the linear solution for a constant rate of strain."""
    log = specimen.log
    column = best(specimen.table.headed, "pore_pressure", rows, log)
    if column is None:
        if _is_continuous(totals):
            log.warnings.append(
                "The stress rises continuously, and no column gives the pore pressure, so it was "
                "taken to be effective. If it is the total stress, σ′p is too high."
            )
        return totals
    column.check_unit(rows, "kPa", log.warnings)
    read = {row: value for row in rows if (value := column.number(row, "kPa")) is not None}
    first = next(iter(read.values()), 0.0)
    back = specimen.facts.get("back_pressure")
    is_excess = "excess" in column.qualifiers or first < (back or 0) / 2
    if back is None and not is_excess and first > max(_LEAST_BACK_PRESSURE, totals[0] / 2):
        back = first
        log.warnings.append(
            Message("The first pore pressure, {:g kPa}, was taken as the back pressure.", first)
        )
    back = back or 0.0
    datum = 0.0 if is_excess else back
    # A stress that is never below the back pressure includes it.
    included = back if min(totals) >= (1 - _NEGLIGIBLE) * back else 0.0
    excess = [read.get(row, datum) - datum for row in rows]
    share, part = (1.0, "") if "mean" in column.qualifiers else (MEAN_OF_BASE_PRESSURE, "⅔ of ")
    stresses = [
        total - included - share * pressure for total, pressure in zip(totals, excess, strict=True)
    ]
    log.places["stress"] += f", less {part}the excess pore pressure"
    log.warnings.append(
        "The table gives total stress. The effective stress was taken as that, less "
        + (Message("the back pressure of {:g kPa} and ", back) if included else "")
        + f"{part}the excess pore pressure ({quoted(column.title)}). If the table has the "
        f"effective stress, {how_to_choose('stress')}, with pore_pressure=none."
    )
    return stresses
