"""The columns of a plain table, and the choice among those that could give one quantity."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from claycalc._errors import InputError
from claycalc._files.cells import is_blank, number_in, read_number
from claycalc._files.lab.choices import ReadingLog, how_to_choose, spoken
from claycalc._files.lab.contents import listed
from claycalc._files.lab.roles import (
    COLUMN_UNITS,
    MEASURES,
    has_unknown_unit,
    is_barred,
    own_words,
    qualifiers_of,
    role_of,
    weight_of,
)
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_text, column_letters
from claycalc._labels.headers import Header, split_header
from claycalc._labels.numbers import plain, quoted
from claycalc._labels.units import convertible, is_unit_like, known_unit, unit_factor
from claycalc._oedometer.fitting import Array

FIGURES = re.compile(r"[.,:+\- ]*\d[\d.,:/+\-TZ ]*( ?[AP]M)?")
CLOCK_FORM = re.compile(r"\b(h+:m+(:s+)?|m+:s+)\b", re.IGNORECASE)  # as in "Time (hh:mm:ss)"
# As in 1 h 30 min, 1h30m0s, 2' and 15"
_DURATION = re.compile(
    r"(?:(\d+) ?(?:h|hrs?) ?)?(?:(\d+) ?(?:m|mn|mins?|['′’]) ?)?(?:(\d+) ?(?:s|secs?|''|[\"″”]))?",
    re.IGNORECASE,
)
_MULTIPLIER = re.compile(  # as in (0.01 mm), (x 1000), (1/100 mm) and (10^-4 cm2/s)
    r"10 ?(\^|-) ?-?\d|\b1e-?\d|\b0[.,]\d+ ?(mm|cm|in)|(?<![a-z])[x×*] ?\d|\b1/10"
    r"|[(\[] ?10+ ?[a-z]",
    re.IGNORECASE,
)
_DIVISION = re.compile(  # of a dial, as in (0.01 mm), (in x 10^-4) and (1/100 mm)
    r"[(\[] ?(?P<before>[a-z]+?\.?)? ?[x×*]? ?"
    r"(?:(?P<decimal>0[.,]0\d{1,5})|(?:10\^?|1e)-(?P<power>[1-6])|1/1(?P<zeros>0{2,6}))"
    r" ?(?P<after>[a-z]+\.?)? ?[)\]]",
    re.IGNORECASE,
)

MEAN_OF_BASE_PRESSURE = 2 / 3  # a parabola of pore pressure, from the undrained base to the top
_MOST_COMPARED = 300  # rows
_ROUNDING = 0.003  # of the greatest value
_CLEAR_LEAD = 2  # in weight, for the words alone to settle a choice
_NEAR = 0.05  # of the range: two workings of one specimen differ by less
# Role -> the role of what may be taken off it, and the share of that
_DEDUCTIONS = {
    "settlement": ("correction", 1.0),
    "stress": ("pore_pressure", MEAN_OF_BASE_PRESSURE),
}
_IDENTIFIER = re.compile(r".*\d.*|[a-z]")


@dataclass(frozen=True)
class LabColumn:
    """One column of a table."""

    grid: Grid
    header_row: int
    index: int
    title: str
    header: Header
    role: str
    qualifiers: frozenset[str] = frozenset()
    division: float | None = None  # of a dial, in the header's unit
    guessed: bool = False  # its role comes from its unit alone
    chosen: bool = False  # its role comes from the user
    unit_row: int | None = None  # a row after the numbers that holds their unit
    unit_beside: bool = False  # the next column holds the unit of each number
    carries_down: bool = False  # a blank stands for the value above it

    @property
    def letter(self) -> str:
        """The column's letter; or the row's number, in a table that runs across."""
        turned = isinstance(self.grid, TurnedGrid)
        return str(self.index + 1) if turned else column_letters(self.index)

    @property
    def place(self) -> str:
        """Such as 'column C, "Void ratio"'."""
        kind = "row" if isinstance(self.grid, TurnedGrid) else "column"
        return f"{kind} {self.letter}, {quoted(self.title)}"

    @cached_property
    def weight(self) -> float:
        """How well its words and unit suit its role."""
        unit, to = self.header.unit, COLUMN_UNITS.get(self.role, "-")
        if self.chosen:
            return math.inf
        usable = convertible(unit, to) if unit else not has_unknown_unit(self.header)
        unstated = not unit and to != "-"
        return weight_of(self.role, self.qualifiers) - 10 * (not usable) - 1.25 * unstated

    @cached_property
    def _scaled(self) -> bool:
        scaled = bool(_MULTIPLIER.search(_folded(self.title)))
        return scaled and self.role != "void_ratio" and self.division is None

    def value(self, row: int) -> CellValue:
        """The cell in a row."""
        return None if row == self.unit_row else self.grid.value(self._filled_row(row), self.index)

    def _filled_row(self, row: int) -> int:
        while (
            self.carries_down
            and row > self.header_row + 1
            and self.grid.value(row, self.index) is None
        ):
            row -= 1
        return row

    def number(self, row: int, to: str = "-") -> float | None:
        """The number in a row, in the unit `to`."""
        if self._scaled:
            raise InputError(
                f"{self.grid.place(self.header_row, self.index)}: {quoted(self.title)} has a "
                "multiplier in its unit. Multiply it into the numbers, and leave the plain unit."
            )
        if row == self.unit_row:
            return None
        row = self._filled_row(row)
        beside = cell_text(self.grid.value(row, self.index + 1)) if self.unit_beside else None
        number = read_number(self.grid, row, self.index, to, beside or self.header.unit)
        return number and number * (self.division or 1)

    def filled(self, rows: Sequence[int]) -> list[int]:
        """Those of the rows that hold something."""
        return [row for row in rows if not is_blank(self.value(row))]

    def typed(self, rows: Iterable[int]) -> dict[int, float]:
        """By row, the cells that hold a number alone, with no regard to its unit."""
        return {row: value for row in rows if isinstance(value := self.value(row), float)}

    def texts(self, rows: Sequence[int]) -> list[str]:
        """The cells as typed, with each carried down over the blanks under it."""
        texts = [""]
        for row in rows:
            texts.append(cell_text(self.value(row)) or texts[-1])
        return texts[1:]

    def varies(self, rows: Sequence[int]) -> bool:
        """Whether it holds more than one value."""
        values = (value for value in map(self.value, rows) if not is_blank(value))
        first = next(values, None)
        return any(value != first for value in values)

    def check_unit(self, rows: Sequence[int], to: str, warnings: list[str]) -> None:
        """Refuse a unit that we cannot convert, and warn if there is none."""
        place = self.grid.place(self.header_row, self.index)
        if self.guessed:
            warnings.append(f"{quoted(self.title)} was taken for the {self.role}, by its unit.")
        if has_unknown_unit(self.header):
            raise InputError(
                f"{place}: the unit of {quoted(self.title)} is not known. "
                f"Give the column in {to}, with that in brackets."
            )
        if self.header.unit:
            try:
                unit_factor(self.header.unit, to)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        elif not all(has_own_unit(self.value(row)) for row in rows):
            warnings.append(f"{quoted(self.title)} gives no unit, and was read in {to}.")

    def measured(self, rows: Sequence[int], to: str, warnings: list[str]) -> list[float]:
        """The numbers in the rows, once their unit is checked. A blank is 0."""
        self.check_unit(rows, to, warnings)
        return [self.number(row, to) or 0.0 for row in rows]


def column_headed(grid: Grid, row: int, index: int, title: str, role: str = "") -> LabColumn:
    """A column with what its header says. `role` is the user's, and overrules the header."""
    header = split_header(CLOCK_FORM.sub("", title))
    chosen, role = bool(role), role or role_of(header)
    if role in ("stress", "time") and not header.unit:
        header = replace(header, unit=header.unit_among_words(COLUMN_UNITS[role]))
    column = LabColumn(grid, row, index, title, header, role, qualifiers_of(title), chosen=chosen)
    return _with_division(column)


def has_own_unit(value: CellValue) -> bool:
    """Whether a number is written with its unit, or as a time of day."""
    return bool(re.search(r"[a-df-z:'\"′″’”]", cell_text(value).lower()))


def duration_in(value: CellValue) -> float | None:
    """The minutes in a text that spells out its hours, minutes and seconds."""
    found = _DURATION.fullmatch(value.strip()) if isinstance(value, str) else None
    if not (found and found[0]):
        return None
    hours, minutes, seconds = (float(part or 0) for part in found.groups())
    return 60 * hours + minutes + seconds / 60


def is_number(value: CellValue, to: str) -> bool:
    """Whether a cell holds a number, a time or a range, whatever is wrong with the rest."""
    if isinstance(value, float) or (to == "min" and duration_in(value) is not None):
        return True
    with suppress(InputError):
        return number_in(value, to, None) is not None
    return bool(FIGURES.fullmatch(plain(cell_text(value)).replace("to", "-")))


def is_complete(columns: Sequence[LabColumn]) -> bool:
    """Whether something is measured against a stress or a time."""
    roles = {column.role for column in columns}
    return not (roles.isdisjoint(("stress", "time")) or roles.isdisjoint(MEASURES))


def _folded(title: str) -> str:
    return unicodedata.normalize("NFKC", title).replace("−", "-")


def _with_division(column: LabColumn) -> LabColumn:
    """A dial counts small divisions, so its multiplier can be meant one way only."""
    found = _DIVISION.search(_folded(column.title))
    if found is None or column.role not in ("settlement", "correction", "initial_reading"):
        return column
    unit = known_unit(found["after"] or found["before"] or "")
    if not is_unit_like(unit, "mm"):
        return column
    if found["decimal"]:
        division = float(found["decimal"].replace(",", "."))
    else:
        division = 10.0 ** -int(found["power"] or len(found["zeros"]))
    return replace(column, header=replace(column.header, unit=unit), division=division)


def ranked(columns: Sequence[LabColumn], role: str, rows: Sequence[int]) -> list[LabColumn]:
    """The candidates for a role, the best first, less those that are worked out from another."""
    found = [c for c in columns if c.role == role and not is_barred(c.weight)]
    if len(found) > 1 and rows:
        counts = {id(column): len(column.filled(rows)) for column in found}
        found = [c for c in found if 2 * counts[id(c)] >= max(counts.values())]
        found = [column for column in found if column.varies(rows)] or found
        found = [
            column
            for column in found
            if not any(_gives_way(column, other, columns, rows) for other in found)
        ] or found
    return sorted(found, key=lambda column: (-column.weight, bool(own_words(column.title))))


def is_net(column: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]) -> bool:
    """Whether the numbers show that a column is another, less its correction or pore pressure."""
    others = (c for c in columns if c.role == column.role and c is not column)
    return any(_lacks_deduction(other, column, columns, rows) for other in others)


def best(
    columns: Sequence[LabColumn], role: str, rows: Sequence[int], log: ReadingLog
) -> LabColumn | None:
    """The column to read, which goes in the log. A close rival with other values is named."""
    candidates = ranked(columns, role, rows)
    if not candidates or not candidates[0].filled(rows):
        return None
    note_choice(candidates[0], candidates, rows, log)
    return candidates[0]


def note_choice(
    column: LabColumn, candidates: Sequence[LabColumn], rows: Sequence[int], log: ReadingLog
) -> None:
    """Log where a quantity came from, with a warning if that is in doubt."""
    role = column.role
    log.places[role] = column.place
    close = (c for c in candidates if c is not column and column.weight - c.weight < _CLEAR_LEAD)
    rivals = [other.place for other in close if not _same(other, column, rows)]
    if rivals:
        log.warnings.append(
            f"The {spoken(role)} was read from {column.place}, though {listed(rivals)} fits as "
            f"well. To read another, {how_to_choose(role)}."
        )
    elif weight_of(role, column.qualifiers & {"derived", "part"}) and not column.chosen:
        log.warnings.append(f"The {spoken(role)} is from {column.place}, as there is no better.")


def separate(candidates: Sequence[LabColumn], rows: Sequence[int]) -> list[LabColumn]:
    """Of ranked candidates, the best of each specimen or load step that stands side by side."""
    kept: list[LabColumn] = []
    for column in candidates:
        if column.weight == candidates[0].weight and all(apart(column, c, rows) for c in kept):
            kept.append(column)
    return sorted(kept, key=lambda column: column.index)


def apart(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> bool:
    """Whether two columns of one role are of different specimens, and not one worked two ways."""
    words = own_words(one.title), own_words(other.title)
    named = [any(map(_IDENTIFIER.fullmatch, each)) for each in words]
    if all(named) and words[0] != words[1]:
        return True
    first, second = _movement(one, rows), _movement(other, rows)
    near = _close(first, second, _NEAR * _size(first - first[:1]))
    return not near and (one.title == other.title or any(named) or all(words))


def misfit(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> float:
    """How far one column is from a straight line against another, as a share of its range."""
    x, y = series(other, rows), series(one, rows)
    both = np.isfinite(x) & np.isfinite(y)
    if both.sum() < 3 or not np.ptp(x[both]) or not np.ptp(y[both]):
        return math.inf
    x, y = ((each[both] - each[both].mean()) / np.ptp(each[both]) for each in (x, y))
    return float(np.abs(y - x * (x @ y) / (x @ x)).max())


def series(column: LabColumn, rows: Sequence[int]) -> Array:
    """A column's numbers for comparison, with NaN for whatever cannot be read."""

    def number(row: int) -> float:
        try:
            value = column.number(row, COLUMN_UNITS[column.role])
        except InputError:
            return math.nan
        return value if value is not None and abs(value) < 1e100 else math.nan

    return np.array([number(row) for row in rows[:: len(rows) // _MOST_COMPARED + 1]])


def _gives_way(
    column: LabColumn, other: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]
) -> bool:
    """Whether a column is the other's increments, start or middle, or lacks its deduction."""
    # Where stresses rise in a steady ratio, the effective one can equal the last row's total.
    effective = bool({"effective", "through"} & (column.qualifiers - other.qualifiers))
    if column is other or column.chosen or (effective and "mean" not in column.qualifiers):
        return False
    first = rows[: _MOST_COMPARED - 1]
    own, total = series(column, first), series(other, first)
    tolerance = _ROUNDING * _size(total)
    middles = (total[:-1] + total[1:]) / 2
    if not _close(own, total, 3 * tolerance) and any(
        _close(np.abs(own[1:]), np.abs(worked), tolerance, unknown=False)
        for worked in ([middles] if effective else [np.diff(total), total[:-1], middles])
    ):
        return True
    return _lacks_deduction(column, other, columns, rows)


def _lacks_deduction(
    column: LabColumn, other: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]
) -> bool:
    role, share = _DEDUCTIONS.get(column.role, ("", 0))
    own, total = series(column, rows), series(other, rows)
    excess = np.abs(own - own[0]) - np.abs(total - total[0])
    for deduction in (series(each, rows) for each in columns if role and each.role == role):
        expected = share * (np.abs(deduction) - abs(deduction[0]))
        if _size(expected) and _close(excess, expected, 0.15 * _size(expected), unknown=False):
            return True
    return False


def _same(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> bool:
    first, second = _movement(one, rows), _movement(other, rows)
    return _close(first, second, _ROUNDING * _size(first))


def _movement(column: LabColumn, rows: Sequence[int]) -> Array:
    """Gauges and clocks may have any zero, and gauges either sign."""
    values = series(column, rows)
    if column.role in ("settlement", "time") and np.isfinite(values).any():
        return np.asarray(np.abs(values - values[np.isfinite(values)][0]))
    return values


def _size(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _close(first: Array, second: Array, tolerance: float, unknown: bool = True) -> bool:
    """`unknown` is the answer if too few rows have both numbers."""
    gaps = np.abs(first - second)
    gaps = gaps[np.isfinite(gaps)]
    return bool((gaps <= tolerance).all()) if len(gaps) >= 3 else unknown
