"""The cells of one sheet as plain values, whether they came from a file or from Excel."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import NamedTuple


class CellError(Enum):
    """An error value that a cell shows."""

    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"


ERRORS_BY_TEXT = {error.value: error for error in CellError}
CellValue = float | str | bool | CellError | None


class TypedNumber(float):
    """A number from a text file that remembers its spelling, as sample 007 or 1.10 must."""

    __slots__ = ("text",)
    text: str


def cell_text(value: CellValue) -> str:
    """A cell as its author typed it; a blank is empty."""
    if value is None:
        return ""
    if isinstance(value, TypedNumber):
        return value.text
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, CellError):
        return str(value.value)
    return value if isinstance(value, str) else f"{value:.15g}"


def printable(text: str) -> str:
    """A user's text with a space for each line break or control code."""
    return "".join(character if character.isprintable() else " " for character in text)


@functools.cache
def column_letters(column: int) -> str:
    """Excel's name for a column counted from 0."""
    quotient, remainder = divmod(column, 26)
    return (column_letters(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


def cell_name(row: int, column: int) -> str:
    """Excel's name, such as B7, for a position counted from 0."""
    return f"{column_letters(column)}{row + 1}"


class Area(NamedTuple):
    """A block of cells, counted from 0, with both corners included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    """One sheet, with `rows[0][0]` at A1. Rows may differ in length.

    Dates arrive as ISO text, so that they are never taken for a number.
    """

    name: str
    rows: Sequence[Sequence[CellValue]]
    percent_cells: frozenset[tuple[int, int]] = frozenset()  # hold 0.6 and show 60%
    warnings: tuple[str, ...] = ()  # what had to be assumed to read the file
    formulas: Mapping[tuple[int, int], str] = field(default_factory=dict)  # if they were read
    folder: Path | None = None  # of a template's workbook, from which it may name others
    # The merged blocks that may touch an area. Excel is slow to say, so it is asked only at need.
    merges: Callable[[Area], Iterable[Area]] = field(default=lambda area: (), compare=False)

    def value(self, row: int, column: int) -> CellValue:
        """The value at a position, or None past the edge."""
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def place(self, row: int, column: int) -> str:
        """A position as a message names it."""
        return f"{self.name}, cell {cell_name(row, column)}"


@dataclass(frozen=True)
class TurnedGrid(Grid):
    """A sheet with its rows as columns. It still names the sheet's own cells."""

    notes: Grid | None = None  # the rows that are not of the table, as they stand on the sheet

    def place(self, row: int, column: int) -> str:
        return super().place(column, row)
