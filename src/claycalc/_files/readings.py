"""The readings of plates and piezometers: one row to a reading, or one column to an instrument."""

import bisect
import datetime
import itertools
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.cells import is_blank, is_summary, read_number
from claycalc._files.readings_dates import YEAR_FIRST, Written, is_clock, is_date, read_dates
from claycalc._files.readings_layouts import (
    Heading,
    Role,
    find_headings,
    names_piezometer,
    tables_in,
)
from claycalc._grid import CellError, Grid, cell_text, column_letters
from claycalc._labels.numbers import quoted
from claycalc._labels.units import is_unit_like
from claycalc._messages import joined

MOST_ROWS = 5000
MOST_SETTLEMENT, MOST_LEVEL, MOST_FILL = 30.0, 9000.0, 200.0  # m
_LONGEST_SURVEY = 100  # rows
UNNAMED = "Plate 1"
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]")
_FILLER = re.compile(
    r"(?i)\b(settlements?|level|elevation|current|top of (the )?(rod|pipe|riser)( RL)?)\b"
)
_PIEZOMETER_FILLER = re.compile(r"(?i)\b(piezo\w*|pore|water|pressure|head|level|elevation)\b")
# The words of a heading that say what is measured, and not on which plate
_MEASURED = frozenset(
    "settlement settlements level levels elevation elev el rl z reduced rod pipe riser top of the "  # noqa: SIM905
    "plate base bottom length height thickness fill embankment surcharge ground surface total "
    "cumulative extension extensions extended added at on over m ft".split()
)
_TOP = frozenset(("rod", "pipe", "riser", "top"))
_TOTAL = frozenset(("total", "cumulative", "cum", "accumulated"))
_NINES = re.compile(r"-?9{3,}(\.9*)?|-?9+\.9{2,}|-99")
_SAY_ORDER = (
    "Write the dates as year-month-day, or give the option --dates with day-first, month-first "
    "or year-first."
)


class Stated(NamedTuple):
    """What the user says of a file that does not say it."""

    time_unit: str | None = None
    settlement_unit: str | None = None
    date_order: str | None = None


class Reading(NamedTuple):
    """One instrument at a date or a time. Lengths are in metres, and what was not read is None."""

    name: str
    date: datetime.datetime | None
    time: float | None  # yr
    place: str
    settlement: float | None = None  # with the sign that the file gives it
    level: float | None = None
    rod: float | None = None  # its length
    extension: float | None = None  # added to the rod since the reading before
    fill: float | None = None
    pressure: float | None = None  # kPa
    head: float | None = None
    remark: str | None = None

    @property
    def values(self) -> list[float]:
        """What was read on the instrument itself."""
        read = (self.settlement, self.level, self.pressure, self.head)
        return [each for each in read if each is not None]


@dataclass
class Readings:
    """All that a file holds, and what the user must be told of how it was read."""

    rows: list[Reading] = field(default_factory=list)
    piezometers: list[Reading] = field(default_factory=list)
    # By instrument: any of offset, section, tip, plate, and the kind of a piezometer's readings
    facts: dict[str, dict[str, float | str]] = field(default_factory=dict)
    date_order: str | None = None  # if it made a difference
    notes: list[str] = field(default_factory=list)


def read_readings(grids: Sequence[Grid], stated: Stated = Stated()) -> Readings:  # noqa: B008
    """Every sheet that has a table of readings. With several, each names its plates."""
    tables = [
        (table, title, found)
        for grid in grids
        for table, title in tables_in(grid)
        if (found := find_headings(table))
    ]
    if not tables:
        raise InputError(
            f"{grids[0].name} has no table of readings. Give it a row of headings such as Date "
            "and Settlement (mm), or Time (day) and Level (m)."
        )
    readings = Readings()
    sheets = Counter(grid.name for grid, _, _ in tables)
    for grid, title, (header, headings) in tables:
        if len(grid.rows) - header > MOST_ROWS + 1:
            raise _too_many(grid)
        table = _Table(grid, header, headings, stated, readings)
        table.read(title or grid.name * (len(sheets) > 1), sheets[grid.name] > 1 and not title)
        if max(len(readings.rows), len(readings.piezometers)) > MOST_ROWS:
            raise _too_many(grid)
    if not any(each.values for each in (*readings.rows, *readings.piezometers)):
        raise InputError(f"{tables[0][0].name} has no readings below its headings.")
    if names := list(dict.fromkeys(each.name for each in readings.piezometers)):
        readings.notes.append(f"Read as piezometers, and not as plates: {', '.join(names)}.")
    readings.notes = list(dict.fromkeys(readings.notes))
    return readings


def _too_many(grid: Grid) -> InputError:
    return InputError(
        f"{grid.name} has more than {MOST_ROWS:,} readings. Keep one a day, or fewer plates."
    )


class _Table:
    """The columns of one sheet, which adds its readings and its notes to those found so far."""

    def __init__(
        self, grid: Grid, header: int, headings: list[Heading], stated: Stated, found: Readings
    ) -> None:
        self._grid, self._header, self._headings = grid, header, headings
        self._stated, self._found = stated, found
        self._aside: list[str] = []
        self._rows = list(range(header + 1, len(grid.rows)))
        self._when = (self._of(Role.DATE) or self._of(Role.TIME))[0]
        self._plates, self._piezometers = self._plate_columns(), self._with_numbers(Role.PIEZOMETER)
        self._used = [self._when, *self._plates, *self._piezometers]
        self._rows = [row for row in self._rows if self._is_reading(row)]

    def read(self, sheet: str, has_neighbours: bool) -> None:
        """`sheet` names the instrument where nothing in the table does."""
        moments, notes = self._moments(), self._found.notes
        for heading in (*self._plates, *self._piezometers):
            for name, rows in self._instruments(heading, sheet, has_neighbours).items():
                starts = [Reading(name, *moments[row], self._place(row, heading)) for row in rows]
                starts = self._unswapped(starts)
                kept = {rows[at]: starts[at] for at in self._in_sequence(starts)}
                own = [heading.text, name, *(self._text(rows[0], at) for at in self._types())]
                if heading.role is Role.PIEZOMETER or any(map(names_piezometer, own)):
                    self._found.piezometers += self._piezometer(heading, name, kept)
                elif not self._of(Role.PLATE) or not self._is_empty(heading, rows):
                    self._found.rows += self._plate(heading, name, kept)
        notes += self._grid.warnings
        if aside := list(dict.fromkeys(self._aside)):
            more = [f"and {len(aside) - 12} more"] if len(aside) > 12 else []
            notes.append(joined("; ", ["Set aside: " + aside[0], *aside[1:12], *more]) + ".")
        if unused := [each for each in self._headings if each not in self._used]:
            texts = ", ".join(quoted(each.text) for each in unused)
            notes.append(f"These columns were not used: {texts}.")

    def _of(self, role: Role) -> list[Heading]:
        return [each for each in self._headings if each.role is role]

    def _types(self) -> list[Heading]:
        return [each for each in self._headings if "type" in each.words]

    def _with_numbers(self, role: Role) -> list[Heading]:
        return [
            each
            for each in self._of(role)
            if any(isinstance(self._grid.value(row, each.column), float) for row in self._rows)
        ]

    def _plate_columns(self) -> list[Heading]:
        """One for each plate. Of the levels of a rod's top and of its plate, the plate's counts."""
        chosen: dict[frozenset[str], Heading] = {}
        # Beside its running total, a settlement is that since the last survey.
        totals = {h.words - _TOTAL for h in self._of(Role.SETTLEMENT) if h.words & _TOTAL}
        settlements = [each for each in self._of(Role.SETTLEMENT) if each.words not in totals]
        levels = sorted(self._of(Role.LEVEL), key=lambda each: bool(each.words & _TOP))
        for each in (*settlements, *levels):
            own = each.words - _MEASURED
            other = chosen.setdefault(own, each)
            if other.role is Role.SETTLEMENT and each.role is Role.LEVEL:
                continue
            if other is not each and bool(other.words & _TOP) == bool(each.words & _TOP):
                chosen[own | {str(each.column)}] = each
        found = sorted(chosen.values())
        if settlements:
            return found if all(each.words - _MEASURED for each in found) else settlements
        ground = [each for each in self._of(Role.FILL_LEVEL) if "fill" not in each.words]
        return found or self._with_numbers(Role.UNNAMED) or ground

    def _is_reading(self, row: int) -> bool:
        """False for a blank row, a repeated header, a total, or a footer."""
        grid, when = self._grid, self._text(row, self._when)
        others = (each for role in (Role.FILL, Role.EXTENSION) for each in self._of(role))
        values = [grid.value(row, each.column) for each in (*self._used[1:], *others)]
        if when and (when == self._when.text or is_summary(when)):
            return False
        if any(isinstance(value, float) or cell_text(value)[:1].isdigit() for value in values):
            return True
        timed = is_date(when) or isinstance(grid.value(row, self._when.column), float)
        return timed and not all(map(is_blank, values))

    def _is_empty(self, heading: Heading, rows: list[int]) -> bool:
        return all(is_blank(self._grid.value(row, heading.column)) for row in rows)

    def _text(self, row: int, heading: Heading) -> str:
        return " ".join(cell_text(self._grid.value(row, heading.column)).split())

    def _place(self, row: int, heading: Heading) -> str:
        return self._grid.place(row, heading.column)

    def _instruments(
        self, heading: Heading, sheet: str, has_neighbours: bool
    ) -> dict[str, list[int]]:
        """The rows of each instrument in a column. One may be named on its first row only."""
        is_plate = heading.role is not Role.PIEZOMETER
        filler = _FILLER if is_plate else _PIEZOMETER_FILLER
        own = " ".join(filler.sub("", _UNIT.sub("", heading.text)).split()).strip(" ,:_-")
        names = self._of(Role.PLATE)
        names.sort(key=lambda at: (at.words == {"no"}, names_piezometer(at.text) == is_plate))
        if len(self._plates if is_plate else self._piezometers) > 1:
            own = own or heading.text
        elif has_neighbours and not names:
            own = own or f"Column {column_letters(heading.column)}"
        elif is_plate or names:
            own = ""
        self._used += names[:1]
        unnamed = UNNAMED if is_plate else "Piezometer 1"
        groups: dict[str, list[int]] = {}
        name = ""
        for row in self._rows:
            name = next((self._text(row, each) for each in names), "") or name
            whole = " ".join(filter(None, [name or (sheet if is_plate or not own else ""), own]))
            groups.setdefault(whole or unnamed, []).append(row)
        return self._respelt(groups)

    def _respelt(self, groups: dict[str, list[int]]) -> dict[str, list[int]]:
        """SP1, SP-1 and SP 01 are one instrument, unless two of them were read on one day."""
        spellings: dict[tuple[str, ...], list[str]] = {}
        for name in groups:
            parts = re.findall(r"[^\W\d_]+|\d+|[+']", name.casefold())
            spellings.setdefault(tuple(each.lstrip("0") for each in parts), []).append(name)
        for names in (each for each in spellings.values() if len(each) > 1):
            days = [{self._written(row).text for row in groups[name]} for name in names]
            if len(set().union(*days)) == sum(map(len, days)):
                self._found.notes.append(f"Taken for one instrument: {', '.join(names)}.")
                groups[names[0]] += [row for name in names[1:] for row in groups.pop(name)]
                groups[names[0]].sort()
        return groups

    def _written(self, row: int) -> Written:
        """A survey of several plates may have its date on its first row only."""
        first = row
        if self._of(Role.PLATE) and self._text(row, self._of(Role.PLATE)[0]):
            earlier = (
                each
                for each in range(row, max(self._header, row - _LONGEST_SURVEY), -1)
                if self._text(each, self._when)
            )
            first = next(earlier, row)
            names = [self._text(each, self._of(Role.PLATE)[0]) for each in range(first, row + 1)]
            first = first if names.count(names[-1]) == 1 else row
        return Written(self._text(first, self._when), self._place(first, self._when))

    def _beside(self, role: Role, plate: Heading) -> Heading | None:
        """The column that goes with a plate's: by its name, its position, or as the only one."""
        columns = [each for each in self._of(role) if each not in self._plates]
        keys = [each.words - _MEASURED for each in self._plates]
        own = [each for each in columns if each.words - _MEASURED == plate.words - _MEASURED]
        if len(own) != 1:
            own = [each for each in columns if each.words - _MEASURED not in filter(None, keys)]
        if len(own) == len(self._plates) > 1:
            own = [own[self._plates.index(plate)]]
        if len(own) != 1:
            return None
        self._used += own
        if own[0].unit is None and role not in (Role.REMARK, Role.SECTION):
            self._found.notes.append(f"{quoted(own[0].text)} has no unit, and is taken as metres.")
        return own[0]

    def _plate(self, heading: Heading, name: str, rows: dict[int, Reading]) -> Iterator[Reading]:
        unit = self._unit(heading, self._stated.settlement_unit, "--settlement-unit")
        remarks: dict[int, list[str]] = {row: [] for row in rows}

        def column(role: Role, most: float = MOST_FILL) -> dict[int, float]:
            found = self._beside(role, heading)
            return self._numbers(found, "m", found.unit, most, remarks) if found else {}

        are_levels = heading.is_level or self._look_like_levels(heading, unit, list(rows))
        most = MOST_LEVEL if are_levels else MOST_SETTLEMENT
        values = self._numbers(heading, "m", unit, most, remarks)
        if not are_levels:
            self._as_at_first(values, heading)
        fills, rods, extensions = column(Role.FILL), {}, {}
        if are_levels:
            self._found.notes.append(
                "The readings are levels, so settlement counts from each plate's first reading."
            )
            rods, extensions = column(Role.ROD), column(Role.EXTENSION)
            added = list(extensions.values())
            if len(added) > max(len(values) / 2, 2) and added == sorted(added):
                rods, extensions = rods or extensions, {}  # a running total
            elif not fills and rods:
                tops = column(Role.FILL_LEVEL, MOST_LEVEL)
                known = tops.keys() & values.keys() & rods.keys()
                fills = {row: round(tops[row] - values[row] + rods[row], 6) for row in known}
            if rods or _already_allowed_for(values, extensions):
                extensions = {}
            changes = {row: rods[row] - rods[last] for last, row in itertools.pairwise(rods)}
            rods = {} if _already_allowed_for(values, changes) else rods
        facts = self._found.facts.setdefault(name, {})
        facts.update(("offset", each) for each in column(Role.OFFSET, 1e5).values())
        if section := self._beside(Role.SECTION, heading):
            facts.update(("section", text) for row in rows if (text := self._text(row, section)))
        said = self._beside(Role.REMARK, heading)
        for row, start in rows.items():
            value = values.get(row)
            if value is None and not (remarks[row] or row in fills or extensions.get(row)):
                continue
            yield start._replace(
                settlement=None if are_levels else value,
                level=value if are_levels else None,
                rod=rods.get(row),
                extension=extensions.get(row) or None,
                fill=fills.get(row),
                remark=_remark([*remarks[row], self._text(row, said) if said else ""]),
            )

    def _as_at_first(self, values: dict[int, float], heading: Heading) -> None:
        """Mend settlements that change their sign or unit part of the way, and go on as before."""
        rows, read = list(values), list(values.values())
        for factor, change in ((-1, "has the other sign"), (1000, "is in metres")):
            for at in range(3, len(read) - 2):
                last = read[at - 1]
                if abs(last) < 0.02 or not 0.95 < factor * read[at] / last < 1.2:
                    continue
                later = [factor * each / last for each in read[at:]]
                if later[-1] >= later[0] and all(0.95 < each < 5 for each in later):
                    values.update((row, factor * values[row]) for row in rows[at:])
                    self._found.notes.append(
                        f"From {self._place(rows[at], heading)} on, the settlement {change}, and "
                        "is read so. Check that the plate was not given a new zero."
                    )
                    return

    def _look_like_levels(self, heading: Heading, unit: str, rows: list[int]) -> bool:
        """For a heading such as SP1 (m), which does not say. Levels start far from zero."""
        if heading.role is not Role.UNNAMED or unit not in ("m", "ft"):
            return False
        cells = (self._grid.value(row, heading.column) for row in rows)
        values = [each for each in cells if isinstance(each, float)]
        steps = [later - value for value, later in itertools.pairwise(values)]
        if not values or abs(values[0]) < 0.1:
            return False
        if values[0] > 0 and (not steps or statistics.median(steps) <= 0):
            return True
        if values[0] < 0:
            self._found.notes.append(
                f"{quoted(heading.text)} is read as settlement, though it does not start at zero. "
                'If it holds levels, add the word "level" to its heading.'
            )
        return False

    def _piezometer(self, heading: Heading, name: str, rows: dict[int, Reading]) -> list[Reading]:
        is_pressure = is_unit_like(heading.unit, "kPa")
        if self._is_empty(heading, list(rows)):
            return []
        if not (is_pressure or is_unit_like(heading.unit, "m")) or "depth" in heading.words:
            self._found.notes.append(
                f"{quoted(heading.text)} is taken for a piezometer's, and is left out. To use it, "
                "give pressures headed (kPa), or heads or water levels headed (m)."
            )
            return []
        remarks: dict[int, list[str]] = {row: [] for row in rows}
        to = "kPa" if is_pressure else "m"
        values = self._numbers(heading, to, heading.unit, MOST_LEVEL, remarks)
        facts = self._found.facts.setdefault(name, {})
        if "excess" in heading.words:
            facts["kind"] = "excess"
        elif not is_pressure and (heading.is_level or "head" in heading.words):
            facts["kind"] = "level" if heading.is_level else "at the tip"
        for tip in self._of(Role.TIP)[: bool(self._of(Role.PLATE))]:
            self._used.append(tip)
            facts.update(
                ("tip", z) for z in self._numbers(tip, "m", tip.unit, 500, remarks).values()
            )
        for plate in self._of(Role.PLATE):
            if "plate" in plate.words and (text := self._text(next(iter(rows)), plate)) != name:
                self._used.append(plate)
                facts["plate"] = text
        return [
            start._replace(
                pressure=values.get(row) if is_pressure else None,
                head=None if is_pressure else values.get(row),
                remark=_remark(remarks[row]),
            )
            for row, start in rows.items()
            if row in values or remarks[row]
        ]

    def _numbers(
        self,
        heading: Heading,
        to: str,
        unit: str | None,
        most: float,
        remarks: dict[int, list[str]],
    ) -> dict[int, float]:
        """By row. A word, a placeholder or an impossible number becomes a remark on its row."""
        grid, values, aside = self._grid, {}, []
        for row in remarks:
            try:
                if (value := read_number(grid, row, heading.column, to, unit)) is not None:
                    values[row] = value
            except InputError as error:
                # A number that could be read in two ways needs the user's word.
                if grid.value(row, heading.column) is CellError.CALC or "could be" in str(error):
                    raise
                aside.append(row)
        least = -most / 4 if heading.role is Role.FILL else -most
        aside += [row for row, value in values.items() if not least <= value <= most]
        typed = {row: grid.value(row, heading.column) for row in values if row not in aside}
        nines = {row for row, each in typed.items() if _is_nines(each)}
        aside += _placeholders({row: values[row] for row in typed}, nines, heading.role)
        for row in sorted(aside):
            values.pop(row, None)
            text = quoted(self._text(row, heading))
            remarks[row].append(f"Set aside: {text}")
            self._aside.append(f"{text} in {self._place(row, heading)}")
        return values

    def _unswapped(self, readings: list[Reading]) -> list[Reading]:
        """A spreadsheet set to another country exchanges day and month wherever it can."""
        dates = [each.date for each in readings if each.date]
        swapped = [d.replace(month=d.day, day=d.month) if d.day <= 12 else d for d in dates]
        if len(dates) < 6 or _is_ordered(dates) or not _is_ordered(swapped):
            return readings
        was, now = next(pair for pair in zip(dates, swapped, strict=True) if pair[0] != pair[1])
        self._found.notes.append(
            "The dates are in order only if day and month are exchanged up to the 12th, so "
            f"{was.day} {was:%B %Y} is read as {now.day} {now:%B %Y}, and so on."
        )
        return [each._replace(date=date) for each, date in zip(readings, swapped, strict=True)]

    def _in_sequence(self, readings: Sequence[Reading]) -> list[int]:
        """The positions in order of time, less the dates with a slip in their year."""
        dates = [each.date for each in readings if each.date]
        positions = list(range(len(readings)))
        for at in _in_the_wrong_year(dates) if len(dates) > 4 else ():
            positions.remove(at)
            day = f"{dates[at]:%Y-%m-%d}"
            self._aside.append(f"{readings[at].place}, as its date {day} is out of sequence")
        moments = [(each.date or datetime.datetime.min, each.time or 0) for each in readings]
        newest_first = moments[0] > moments[-1]
        return sorted(positions[:: -1 if newest_first else 1], key=moments.__getitem__)

    def _unit(self, heading: Heading, stated: str | None, flag: str) -> str:
        if unit := heading.unit or stated:
            return unit
        example = "day" if heading is self._when else "m" if heading.is_level else "mm"
        raise InputError(
            f"{self._place(self._header, heading)}: {quoted(heading.text)} has no unit. Write "
            f"{quoted(f'{_UNIT.sub(str(), heading.text)} ({example})')}, say, or give the option "
            f"{flag}."
        )

    def _moments(self) -> dict[int, tuple[datetime.datetime | None, float | None]]:
        """The date or the time of each row."""
        when, grid, rows = self._when, self._grid, self._rows
        written = [self._written(row) for row in rows]
        for row, each in zip(rows, written, strict=True):
            if is_blank(each.text if when.role is Role.DATE else grid.value(row, when.column)):
                raise InputError(f"{each.place} is blank: give the date or time of that reading.")
        texts = (value for row in rows if isinstance(value := grid.value(row, when.column), str))
        if when.role is Role.TIME and not any(map(is_date, texts)):
            unit = self._unit(when, self._stated.time_unit, "--time-unit")
            return {row: (None, read_number(grid, row, when.column, "yr", unit)) for row in rows}
        for clock in self._of(Role.TIME):
            hours = [self._text(row, clock) for row in rows]
            if all(map(is_clock, hours)):
                self._used.append(clock)
                pairs = zip(written, hours, strict=True)
                written = [Written(f"{each.text} {hour}", each.place) for each, hour in pairs]
        dates, order = read_dates(written, self._stated.date_order, _SAY_ORDER)
        self._found.date_order = self._found.date_order or order
        if order == YEAR_FIRST and not self._stated.date_order:
            self._found.notes.append(
                f"The dates start with a two-digit year, so {quoted(written[0].text)} is read as "
                f"{dates[0].day} {dates[0]:%B %Y}."
            )
        return {row: (date, None) for row, date in zip(rows, dates, strict=True)}


def _is_ordered(dates: list[datetime.datetime]) -> bool:
    return dates in (sorted(dates), sorted(dates, reverse=True))


def _in_the_wrong_year(dates: list[datetime.datetime]) -> range:
    """The positions of a few dates that stand apart, and would fit with another year."""
    days = [(each - dates[0]).days for each in dates]
    steps = [later - day for day, later in itertools.pairwise(days)]
    usual = statistics.median(steps)
    breaks = [at + 1 for at, step in enumerate(steps) if abs(step) > max(60, 2 * abs(usual))]
    runs = [range(*ends) for ends in itertools.pairwise(breaks)]
    # The first or the last has only its one neighbour to go by.
    for at, step in ((0, steps[0]), (len(steps), steps[-1])):
        years = round(step / 365.25)
        if years and 0 < abs(usual) < 32 and 0 < (step - 365.25 * years) / usual < 2.5:
            runs.append(range(at, at + 1))
    for run in (each for each in runs if len(each) <= max(len(days) / 6, 1)):
        rest = [*dates[: run.start], *dates[run.stop :]]
        beyond = min(max(min(rest) - dates[at], dates[at] - max(rest)) for at in run)
        if beyond.days > 2 * abs(usual) and _is_ordered(rest):
            return run
    return range(0)


def _remark(parts: Sequence[str]) -> str | None:
    return "; ".join(filter(None, parts))[:250] or None


def _is_nines(typed: object) -> bool:
    return isinstance(typed, float) and bool(_NINES.fullmatch(f"{typed:.15g}"))


def _placeholders(values: dict[int, float], nines: set[int], role: Role) -> Iterator[int]:
    """The rows of values such as -999, or of a run of zeros, that are far from their neighbours."""
    rows, marked = list(values), set(nines)
    if role in (Role.SETTLEMENT, Role.UNNAMED, Role.LEVEL, Role.PIEZOMETER):
        # A lone zero may be a new zero, and the first zeros are where the plate started.
        runs = [
            list(run) for zero, run in itertools.groupby(rows, lambda at: not values[at]) if zero
        ]
        for run in runs:
            if role is Role.LEVEL or (len(run) > 1 and run[0] != rows[0]):
                marked.update(run)
    real = [at for at, row in enumerate(rows) if row not in marked]
    steps = [abs(values[rows[at]] - values[rows[last]]) for last, at in itertools.pairwise(real)]
    reach = 3 * statistics.median(steps or [0]) + 0.01
    for at, row in enumerate(rows):
        if row in marked:
            middle = bisect.bisect(real, at)
            around = [values[rows[each]] for each in real[max(middle - 1, 0) : middle + 1]]
            if not around or not min(around) - reach <= values[row] <= max(around) + reach:
                yield row


def _already_allowed_for(levels: dict[int, float], added: dict[int, float]) -> bool:
    """Whether the levels are of the plate itself, since they do not rise with the rod."""
    steps = {row: levels[row] - levels[last] for last, row in itertools.pairwise(levels)}
    pairs = [(steps[row], rise) for row, rise in added.items() if rise and row in steps]
    return bool(pairs) and all(abs(step) < abs(step - rise) for step, rise in pairs)
