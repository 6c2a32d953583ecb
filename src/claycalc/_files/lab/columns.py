"""One column of a plain table: its role, its unit and its numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from claycalc._errors import InputError
from claycalc._files.cells import is_blank, number_in, read_number
from claycalc._files.lab.qualifiers import qualifiers_of, weight_of
from claycalc._files.lab.roles import COLUMN_UNITS, MEASURES, has_unknown_unit, role_of
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_text, column_letters
from claycalc._labels.headers import Header, split_header
from claycalc._labels.numbers import plain, quoted
from claycalc._labels.units import convertible, is_unit_like, known_unit, unit_factor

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
