"""The load steps of a plain table: minutes since loading, with anything that measures movement."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import accumulate, pairwise
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.cells import is_blank
from claycalc._files.lab.choices import ReadingLog
from claycalc._files.lab.columns import (
    CLOCK_FORM,
    LabColumn,
    best,
    duration_in,
    note_choice,
    ranked,
    separate,
    series,
)
from claycalc._files.lab.contents import Failure, listed
from claycalc._files.lab.facts import Fact, solids_height
from claycalc._files.lab.plain_curves import fractions, lacking
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._files.readings_dates import ORDERS, readings_of
from claycalc._grid import cell_text
from claycalc._labels.numbers import quoted
from claycalc._labels.units import is_unit_like, unit_factor
from claycalc._oedometer.records import LoadStep

_FEWEST_READINGS = 4  # to a stress, on average, for a table to be one of readings
_WAVER = 0.03  # of a steady stress, as a load cell reads it
_MEASURES = ("settlement", "height", "strain", "void_ratio")  # the most precise first

_CLOCK = re.compile(r"(\d{1,5}):(\d\d)(?::(\d\d))?([.,]\d+)? ?([ap]m)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[T ]+|$)")
_MINUTES_IN_DAY = 1440
_EXCEL_EPOCH = datetime(1899, 12, 31)  # a duration of days is stored as a date after this one
_FEWEST_BEFORE = 4  # readings, for a clock to have run on from an earlier step


class StepRows(NamedTuple):
    """The cells of one load step."""

    label: str
    column: LabColumn
    rows: list[int]
    marker: LabColumn | None = None  # the column that tells the steps apart


class _Readings(NamedTuple):
    specimen: TableSpecimen  # with this step's log
    step: LoadStep
    is_height: bool


def steps_in(specimen: TableSpecimen) -> list[StepRows]:
    """The load steps of a specimen; none if the table lists only the end of each increment."""
    table, rows = specimen.table, specimen.rows
    found = [each for role in _MEASURES if (each := ranked(table.headed, role, rows))]
    found.sort(key=lambda each: (not each[0].chosen, not each[0].varies(rows)))
    if not found or not table.all("time"):
        return []
    # Under a steady load the effective stress creeps up, and the total one marks the steps.
    stresses = ranked(table.headed, "stress", rows)
    stresses = stresses[:1] + [c for c in table.all("stress") if "assumed" not in c.qualifiers]
    markers = [c for c in stresses if c.varies(rows)] or stresses or table.all("increment")
    marker = next((column for column in markers if _moves_in_steps(column, rows)), None)
    if marker is None:
        columns = [] if stresses else separate(found[0], rows)
        return [StepRows(c.title if len(columns) > 1 else "", c, rows) for c in columns]
    prefix = "step " if marker.role == "increment" else ""
    unit = marker.header.unit or ""
    # A lone row of zeros is the state before loading, or a logger's mark between steps.
    return [
        StepRows(f"{prefix}{label} {unit}", found[0][0], run, marker)
        for position, (label, run) in enumerate(_runs(marker, rows))
        if not position or len(run) > 1 or marker.value(run[0]) != 0
    ]


def _runs(marker: LabColumn, rows: list[int]) -> list[tuple[str, list[int]]]:
    """Each value that a column holds for a while, with its rows."""
    runs: list[tuple[str, list[int]]] = []
    held = 0.0
    for row in rows:
        value = marker.value(row)
        if isinstance(value, float) and marker.role == "stress":
            held = value = held if abs(value - held) <= _WAVER * abs(held) else value
        label = f"{value:g}" if isinstance(value, float) else cell_text(value)
        if not runs or label not in ("", runs[-1][0]):
            runs.append((label, []))
        runs[-1][1].append(row)
    return runs


def _moves_in_steps(marker: LabColumn, rows: list[int]) -> bool:
    """In a continuous test the stress creeps up instead."""
    firsts = [run[0] for _, run in _runs(marker, rows)]
    stresses = marker.typed(firsts if marker.role == "stress" else ()).values()
    creeps = sum(abs(b - a) < 2 * _WAVER * abs(a) for a, b in pairwise(stresses))
    return _FEWEST_READINGS * len(firsts) <= len(rows) and 2 * creeps < len(firsts)


def read_steps(
    specimen: TableSpecimen, named: dict[str, StepRows]
) -> tuple[list[LoadStep], list[Failure]]:
    """The steps that can be read, in order, and the reasons for the others."""
    read, failures = [], []
    for name, cells in named.items():
        try:
            read.append(_readings(name, specimen.copy(), cells, len(named) > 1))
        except InputError as error:
            failures.append(Failure(name, str(error)))
    steps: list[LoadStep] = []
    for each in _without_false_zeros(read):
        steps.append(_with_size(each, steps))
    return steps, failures


def runs_on(steps: list[LoadStep]) -> bool:
    """Whether each step starts nearer to where the last ended than to zero."""
    ends = [(before.settlement_mm[-1], after.settlement_mm[0]) for before, after in pairwise(steps)]
    return all(abs(start - end) <= abs(start) for end, start in ends)


def _readings(name: str, specimen: TableSpecimen, cells: StepRows, several: bool) -> _Readings:
    column, log = cells.column, specimen.log
    side_by_side = several and cells.marker is None
    rivals = [] if side_by_side else ranked(specimen.table.headed, column.role, specimen.rows)
    note_choice(column, rivals, cells.rows, log)
    if cells.marker:
        log.places[cells.marker.role] = cells.marker.place
    times = _time_columns(specimen, cells.rows)
    timed = [row for row in cells.rows if not all(is_blank(time.value(row)) for time in times)]
    rows = column.filled(timed)
    if not rows:
        raise InputError(f"No row has both {quoted(times[0].title)} and {quoted(column.title)}.")
    gaps = [str(row + 1) for row in sorted(set(cells.rows) - set(rows)) if row < rows[-1]]
    if gaps:
        log.warnings.append(f"Left out, with no time or no reading: row {listed(gaps)}.")
    # A row with no reading still has its time, which may be that of loading.
    minutes = dict(zip(timed, _since_loading(times, timed, specimen), strict=True))
    step = LoadStep(name, tuple(minutes[row] for row in rows), _millimetres(column, rows, specimen))
    return _Readings(specimen, step, column.role in ("height", "void_ratio"))


def _millimetres(column: LabColumn, rows: list[int], specimen: TableSpecimen) -> tuple[float, ...]:
    """Strains become settlements, and void ratios heights."""
    facts, warnings = specimen.facts, specimen.log.warnings
    if column.role in ("settlement", "height"):
        return tuple(column.measured(rows, "mm", warnings))
    height = facts.get("initial_height")
    if height is None:
        raise lacking(f"{quoted(column.title)} needs the height", "Initial height (mm)", "20")
    if column.role == "strain":
        return tuple(height * strain for strain in fractions(column, rows, specimen.rows, warnings))
    if "initial_void_ratio" not in facts:
        first = column.number(specimen.rows[0]) or column.number(rows[0]) or 0
        facts.candidates.append(Fact("initial_void_ratio", first, column.place, 0))
    solids = solids_height(facts) or 0.0
    return tuple(solids * (1 + (column.number(row) or 0.0)) for row in rows)


def _without_false_zeros(read: list[_Readings]) -> list[_Readings]:
    """Some loggers open each step with a row of zeros, though the readings run on from the last."""
    opened = {
        position: (before.step.settlement_mm[-1], _start_by_root_time(each.step, before.step))
        for position, (before, each) in enumerate(pairwise(read), 1)
        if _opens_with_zeros(each.step)
    }
    from_last = sum(abs(start - end) for end, start in opened.values())
    if 2 * from_last >= sum(abs(start) for _, start in opened.values()):
        return read
    mended = list(read)
    first = read[0].step
    if _opens_with_zeros(first):
        start = _start_by_root_time(first)
        # A gauge or a height that starts far from zero has a false zero in the first step too.
        if abs(start) > abs(first.settlement_mm[-1] - start):
            mended[0] = _started_at(read[0], start, 0, "where its first two readings point")
    for position, (end, _) in opened.items():
        clock = read[position - 1].step.minutes[-1]
        mended[position] = _started_at(read[position], end, clock, "where the last step ended")
    return mended


def _opens_with_zeros(step: LoadStep) -> bool:
    minutes = step.minutes
    return len(minutes) > 3 and 0 == step.settlement_mm[0] == minutes[0] < minutes[1] < minutes[2]


def _started_at(read: _Readings, start: float, clock: float, where: str) -> _Readings:
    """`clock` is the time at which the last step ended, in case that runs on too."""
    step = read.step
    read.specimen.log.warnings.append(
        f"The step opens with a zero that is no reading, and was taken to start {where}."
    )
    since = clock if step.minutes[1] > clock else 0
    minutes = (0.0, *(time - since for time in step.minutes[1:]))
    readings = (start, *step.settlement_mm[1:])
    return read._replace(step=replace(step, minutes=minutes, settlement_mm=readings))


def _start_by_root_time(step: LoadStep, before: LoadStep | None = None) -> float:
    if before and step.minutes[1] > before.minutes[-1]:
        return step.settlement_mm[1]  # the clock runs on, so root time says nothing
    (early, later), (first, second) = map(math.sqrt, step.minutes[1:3]), step.settlement_mm[1:3]
    return first - (second - first) * early / (later - early) if later > early else first


def _with_size(read: _Readings, earlier: list[LoadStep]) -> LoadStep:
    """The step with the specimen's height, drainage path and void ratio at its start."""
    specimen, step, is_height = read
    facts, log, readings = specimen.facts, specimen.log, step.settlement_mm
    height = readings[0] if is_height else _height(facts.get("initial_height"), earlier, step)
    path = facts.get("drainage_path")
    if path is None and height is not None:
        path = (height - abs(readings[-1] - readings[0]) / 2) / (1 if specimen.one_face else 2)
        log.warnings.append(
            "The drainage path was taken as the mean height: drained at one face."
            if specimen.one_face
            else "The drainage path was taken as half the mean height: drained at both faces."
        )
    if is_height and "initial_height" not in facts:
        first = (earlier or [step])[0].settlement_mm[0]
        facts.candidates.append(Fact("initial_height", first, "the first reading", 0))
    solids = solids_height(facts)
    return replace(
        step,
        drainage_path_mm=path,
        height_mm=height,
        void_ratio=height / solids - 1 if height and solids else None,
        warnings=log.distinct_warnings(),
        origins=log.origins(),
        unused=specimen.unused(),
    )


def _height(initial: float | None, earlier: list[LoadStep], step: LoadStep) -> float | None:
    """The height at the start of a step: the initial height, less what has settled since."""
    if initial is None or not earlier:
        return initial
    if runs_on([*earlier, step]):
        return initial - abs(earlier[-1].settlement_mm[-1] - earlier[0].settlement_mm[0])
    return initial - abs(sum(each.settlement_mm[-1] - each.settlement_mm[0] for each in earlier))


def _time_columns(specimen: TableSpecimen, rows: list[int]) -> list[LabColumn]:
    """The column of times, or the columns of hours, minutes and seconds that add up to them."""
    table, log = specimen.table, specimen.log
    parts = _parts(table.all("time"), specimen.rows)
    whole = [column for column in table.headed if column not in parts]
    others = ranked(whole, "time", rows)
    if parts and not (others and others[0].weight >= 0 and others[0].header.unit):
        log.places["time"] = " plus ".join(part.place for part in parts)
        return parts
    if not others:
        raise InputError("No column gives the time since the load went on.")
    # Of two clocks that run together, one starts with the step and the other with the test.
    equals = [column for column in others if column.weight == others[0].weight]
    column = min(equals, key=lambda each: series(each, rows[:1])[0])
    note_choice(column, others, rows, log)
    return [column]


def _parts(columns: Sequence[LabColumn], rows: list[int]) -> list[LabColumn]:
    """Neighbours in ever smaller units, unless they give the same time over again."""
    timed = [column for column in columns if is_unit_like(column.header.unit, "min")]
    parts: list[LabColumn] = []
    for large, small in pairwise(timed):
        ratio = unit_factor(large.header.unit or "", small.header.unit or "")
        larger, smaller = large.typed(rows), small.typed(rows)
        again = any(abs(larger.get(row, 0) * ratio - b) < 0.05 * b for row, b in smaller.items())
        resets = len(smaller) < len(rows) or any(b < a for a, b in pairwise(smaller.values()))
        alike = not (large.qualifiers ^ small.qualifiers) & {"change", "total", "clock"}
        split = ratio > 1 and small.index == large.index + 1 and resets and alike and not again
        if split and parts[-1:] in ([], [large]):
            parts = [*(parts or [large]), small]
    return parts


def _since_loading(
    columns: list[LabColumn], rows: list[int], specimen: TableSpecimen
) -> tuple[float, ...]:
    """The time of each row, from `time_columns`."""
    time, warnings = columns[0], specimen.log.warnings
    for column in columns:
        column.check_unit(rows, "min", warnings)
    minutes = [_minutes(columns, row) for row in rows]
    as_text = isinstance(time.value(rows[0]), str) and ":" in cell_text(time.value(rows[0]))
    if "change" in time.qualifiers and not as_text:
        return _from_intervals(time, minutes, warnings)
    on_the_clock = (as_text or len(columns) > 1) and minutes[0] >= 60
    # A time that only rises, from near zero or beyond 24 hours, counts its own days.
    elapsed = minutes == sorted(minutes) and (not on_the_clock or minutes[-1] >= _MINUTES_IN_DAY)
    if days := _days(time, rows, specimen, elapsed) if as_text or on_the_clock else None:
        minutes = [m + (d - days[0]) * _MINUTES_IN_DAY for m, d in zip(minutes, days, strict=True)]
    elif as_text or on_the_clock:
        minutes = _past_midnight(minutes, on_the_clock, warnings)
    all_rows = specimen.rows
    earlier = all_rows[: bisect_left(all_rows, rows[0])][-2 * _FEWEST_BEFORE :]
    before = [row for row in earlier if any(not is_blank(c.value(row)) for c in columns)]
    runs_on = len(before) >= _FEWEST_BEFORE and 0 < _minutes(columns, before[-1]) <= minutes[0]
    if runs_on or on_the_clock:
        warnings.append(
            "The clock does not start at zero: the load was taken to go on at the first reading."
        )
        return tuple(value - minutes[0] for value in minutes)
    return tuple(minutes)


def _from_intervals(
    time: LabColumn, minutes: list[float], warnings: list[str]
) -> tuple[float, ...]:
    """Laboratories also say "time interval" for the elapsed time. A step lasts whole hours."""
    total = sum(minutes)
    rising = all(before < after for before, after in pairwise(minutes))
    summed = not rising or abs(total - 60 * round(total / 60)) < 0.01
    warnings.append(
        f"{quoted(time.title)} was read as the time since "
        + ("the last reading, and summed." if summed else "the load went on.")
    )
    return tuple(accumulate(minutes) if summed else minutes)


def _past_midnight(minutes: list[float], on_the_clock: bool, warnings: list[str]) -> list[float]:
    """With no date, a clock that goes back, or comes round to its start, is in the next day."""
    days, result = 0, minutes[:1]
    for before, after in pairwise(minutes):
        back = before - after
        if back > _MINUTES_IN_DAY / 2:
            days += 1
        elif on_the_clock and back > 0 and before < _MINUTES_IN_DAY:
            days += 1
            warnings.append("The clock goes back, and was taken to be in the next day.")
        result.append(after + days * _MINUTES_IN_DAY)
    return result


def _days(
    time: LabColumn, rows: list[int], specimen: TableSpecimen, elapsed: bool
) -> list[int] | None:
    """The day of each row, from a date before the time or in a column. Dates carry down."""
    column: LabColumn | None = time
    if not _DATE.match(cell_text(time.value(rows[0]))):
        column = None if elapsed else best(specimen.table.headed, "date", rows, ReadingLog())
    if column is None:
        return None
    texts = column.texts(rows)
    if column is time and _is_iso(texts[0]):
        return None
    # A logger may write month.day.year, though no surveyor does.
    texts = ["/".join(found.groups()) if (found := _DATE.match(text)) else text for text in texts]
    meanings = {text: readings_of(text) for text in set(texts)}
    if not all(_DATE.match(text) or any(each.values()) for text, each in meanings.items()):
        return None
    readings = []
    for order in ORDERS:
        days = [day.toordinal() for text in texts if (day := meanings[text][order])]
        readings += [days] if len(days) == len(rows) and days == sorted(days) else []
    if not readings:
        raise InputError(f"The dates in {column.place} do not run forward. Correct them.")
    if column is not time:
        specimen.log.places["date"] = column.place
    # 01/02 then 02/02 is a day or a month, and a load step lasts days.
    return min(readings, key=lambda days: days[-1] - days[0])


def _is_iso(text: str) -> bool:
    return bool(re.match(r"\d{4}-\d\d-\d\d", text))


def _minutes(columns: Sequence[LabColumn], row: int) -> float:
    time = columns[0]
    value = time.value(row)
    if len(columns) == 1 and (spelt := duration_in(value)) is not None:
        return spelt
    if not (isinstance(value, str) and ":" in value):
        return sum(column.number(row, "min") or 0.0 for column in columns)
    if _is_iso(value):
        with suppress(ValueError):
            moment = datetime.fromisoformat(value).replace(tzinfo=None)
            return (moment - _EXCEL_EPOCH).total_seconds() / 60
    dated = _DATE.match(value)
    clock = _CLOCK.fullmatch(value[dated.end() :] if dated else value)
    form = form[0].lower() if (form := CLOCK_FORM.search(time.title)) else ""
    if clock is None or not (clock[3] or clock[5] or dated or form or "clock" in time.qualifiers):
        raise InputError(
            f"{time.grid.place(row, time.index)}: {quoted(value)} is not a time that can be read "
            "one way only. Give it as h:mm:ss, or put (hh:mm) or (mm:ss) in the header."
        )
    first, second, third = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    fraction = float((clock[4] or "0").replace(",", "."))
    if form.startswith("m") and not clock[3]:
        return first + (second + fraction) / 60
    if clock[5]:
        first = first % 12 + 12 * (clock[5].lower() == "pm")
    return 60 * first + second + ((third + fraction) / 60 if clock[3] else fraction)
