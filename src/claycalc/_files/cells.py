"""One cell of a grid as a number in the product's units."""

import math
import re
from collections.abc import Sequence

from claycalc._errors import InputError
from claycalc._grid import CellError, CellValue, Grid, cell_text
from claycalc._labels.languages import in_english
from claycalc._labels.measures import converted, number_and_unit
from claycalc._labels.numbers import plain, quoted
from claycalc._labels.units import known_unit

_NO_VALUE = {"", "-", "--", "---", "—", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a"}
COMMENT_MARK = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|//|[%!;*']")


def is_blank(value: CellValue) -> bool:
    """Whether a cell is empty or holds a mark for "no value", such as a dash or n/a."""
    if isinstance(value, str):
        return plain(value).lower() in _NO_VALUE
    return value is None or value is CellError.NA


def is_comment(row: Sequence[CellValue]) -> bool:
    """Whether a row starts with a mark such as # or //."""
    return bool(row) and isinstance(row[0], str) and bool(COMMENT_MARK.match(row[0]))


def is_summary(label: str) -> bool:
    """Whether a row with this first cell sums up those above it."""
    return bool(re.match(r"(?i)(totals?|sum(mary)?|average|mean)\b", label))


def unit_in(value: CellValue) -> str | None:
    """The unit that a cell holds alone, in any language."""
    return known_unit(in_english(cell_text(value).strip("()[] ")))


def read_number(
    grid: Grid, row: int, column: int, to: str = "-", unit: str | None = None
) -> float | None:
    """A cell's number in the unit `to`, or None if it `is_blank`.

    `unit` is the header's, and defaults to `to`. A percent format, or a unit typed beside the
    number, overrules it.
    """
    try:
        return number_in(grid.value(row, column), to, unit, (row, column) in grid.percent_cells)
    except InputError as error:
        raise InputError(f"{grid.place(row, column)}: {error}") from None


def number_in(value: CellValue, to: str, unit: str | None, percent: bool = False) -> float | None:
    """As `read_number`, for a caller that names the place itself."""
    if is_blank(value):
        return None
    if value is CellError.CALC:
        raise InputError("the formula has no stored value. Open the file in Excel and save it.")
    if isinstance(value, bool | CellError) or value is None:
        raise InputError(f"{quoted(cell_text(value))} is not a number. Correct the cell.")
    number, own_unit = number_and_unit(value) if isinstance(value, str) else (float(value), None)
    if percent:
        number, own_unit = converted(number, "-", "%"), "%"
    result = converted(number, own_unit or unit, to)
    if not math.isfinite(result):
        raise InputError(f"{quoted(cell_text(value))} is too large. Correct the cell.")
    return result
