"""Minutes since loading, from elapsed times, intervals, split times, or a clock and a date."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import accumulate, pairwise

from claycalc._errors import InputError
from claycalc._files.cells import is_blank
from claycalc._files.lab.choices import ReadingLog
from claycalc._files.lab.columns import CLOCK_FORM, LabColumn, duration_in
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._files.lab.weighing import best, note_choice, ranked, series
from claycalc._grid import cell_text
from claycalc._labels.numbers import quoted
from claycalc._labels.units import is_unit_like, unit_factor

_CLOCK = re.compile(r"(\d{1,5}):(\d\d)(?::(\d\d))?([.,]\d+)? ?([ap]m)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[T ]+|$)")
_MINUTES_IN_DAY = 1440
_EXCEL_EPOCH = datetime(1899, 12, 31)  # a duration of days is stored as a date after this one
_FEWEST_BEFORE = 4  # readings, for a clock to have run on from an earlier step


def time_columns(specimen: TableSpecimen, rows: list[int]) -> list[LabColumn]:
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


def since_loading(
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
    if days := _days(time, rows, specimen) if as_text or on_the_clock else None:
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


def _days(time: LabColumn, rows: list[int], specimen: TableSpecimen) -> list[int] | None:
    """The day of each row, from a date before the time or in a column. Dates carry down."""
    column: LabColumn | None = time
    if not _DATE.match(cell_text(time.value(rows[0]))):
        column = best(specimen.table.headed, "date", rows, ReadingLog())
    if column is None:
        return None
    texts = column.texts(rows)
    found = [_DATE.match(text) for text in texts]
    if not all(found) or (column is time and _is_iso(texts[0])):
        return None
    readings = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):  # where the year, month and day stand
        with suppress(ValueError):
            fields = [[int(each[at + 1]) for at in order] for each in found if each]
            days = [date(y + 2000 * (y < 100), m, d).toordinal() for y, m, d in fields]
            readings += [days] if days == sorted(days) else []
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
