"""A described sheet's cells, and the steps of a script that give them their looks."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from xlwings import constants as xl

from claycalc._grid import CellError, CellValue
from claycalc._log import record
from claycalc._sheets.description import FONT, Area, Sheet, Style
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.ranges import (
    POINTS_PER_PIXEL,
    address,
    address_lists,
    colour,
    stacked,
    strips,
)

_ALIGNMENTS = {
    "left": xl.HAlign.xlHAlignLeft,
    "center": xl.HAlign.xlHAlignCenter,
    "right": xl.HAlign.xlHAlignRight,
    "top": xl.VAlign.xlVAlignTop,
    "vcenter": xl.VAlign.xlVAlignCenter,
}
Setting = tuple[str, Any]  # a property of a Range, such as Font.Bold, and its value


def write_contents(book: OpenBook, sheet: Sheet) -> None:
    """Type the whole sheet at once. What Excel refuses goes in row by row, then cell by cell."""
    rows = contents(sheet)
    try:
        book.cells(sheet.name, sheet.area).Formula = rows
        return
    except Exception:  # pywin32's exist only on Windows
        record(f"Writing {sheet.name} in one piece")
    for number, row in enumerate(rows):
        try:
            book.cells(sheet.name, Area(number, 0, number, len(row) - 1)).Formula = [row]
        except Exception:
            for column, typed in enumerate(row):
                if typed != "":
                    book.cells(sheet.name, Area(number, column, number, column)).Formula = typed


def contents(sheet: Sheet) -> list[list[float | str]]:
    """Every value and formula, to be typed into cells that are not yet formatted as text."""
    rows: list[list[float | str]] = [[""] * len(sheet.widths) for _ in sheet.heights]
    for (row, column), cell in sheet.cells.items():
        rows[row][column] = cell.formula or typed_value(cell.value)
    return rows


def typed_value(value: CellValue) -> float | str:
    """What to type for a cell to hold this value."""
    if isinstance(value, CellError):
        return str(value.value)
    if isinstance(value, str):
        return f"'{value}"  # or Excel would read =A1 as a formula, and 1-2 as a date
    if value is None:
        return ""
    return value if isinstance(value, bool) else float(value)


def write_looks(target: Any, sheet: Sheet) -> None:
    """Merges, sizes and styles. Each setting goes at once to all the cells that share it."""
    for area in stacked(sheet.merges):
        target.Range(address(area)).Merge(True)  # each row on its own
    everything, plain = target.Range(address(sheet.area)), set(_settings(Style()))
    for setting in _settings(Style()):
        if setting[1]:  # a cleared cell is already black, unwrapped and neither bold nor italic
            _apply(everything, setting)
    for setting, positions in _positions(sheet).items():
        if setting not in plain:
            areas = strips(positions) if setting[0] == "bottom" else stacked(strips(positions))
            for cells in _ranges(target, areas):
                _apply(cells, setting)
    _write_sizes(target, sheet)


def _ranges(target: Any, areas: list[Area]) -> Iterator[Any]:
    return map(target.Range, address_lists(areas))


def _settings(style: Style) -> Iterator[Setting]:
    yield "NumberFormat", style.number_format
    yield "Font.Name", FONT
    yield "Font.Size", style.size
    yield "Font.Bold", style.bold
    yield "Font.Italic", style.italic
    yield "Font.Color", colour(style.colour)
    yield "HorizontalAlignment", _ALIGNMENTS[style.align]
    yield "VerticalAlignment", _ALIGNMENTS[style.valign]
    yield "WrapText", style.wrap
    if style.indent:
        yield "IndentLevel", style.indent
    if style.fill:
        yield "Interior.Color", colour(style.fill)
    if style.border != "none":
        yield style.border, colour(style.border_colour)


def _positions(sheet: Sheet) -> dict[Setting, list[tuple[int, int]]]:
    ends = {(merge.top, merge.left): merge.right for merge in sheet.merges}
    by_style: dict[Style, list[tuple[int, int]]] = defaultdict(list)
    for (row, left), cell in sheet.cells.items():
        by_style[cell.style] += [(row, at) for at in range(left, ends.get((row, left), left) + 1)]
    by_setting: dict[Setting, list[tuple[int, int]]] = defaultdict(list)
    for style, positions in by_style.items():
        for setting in _settings(style):
            by_setting[setting] += positions
    return by_setting


def _apply(cells: Any, setting: Setting) -> None:
    name, value = setting
    if name in ("box", "bottom"):
        lines = cells.Borders if name == "box" else cells.Borders.Item(xl.BordersIndex.xlEdgeBottom)
        lines.LineStyle = xl.LineStyle.xlContinuous
        lines.Color = value
    else:
        part, _, name = name.rpartition(".")
        setattr(getattr(cells, part) if part else cells, name, value)


def _write_sizes(target: Any, sheet: Sheet) -> None:
    columns, rows = defaultdict(list), defaultdict(list)
    for column, pixels in enumerate(sheet.widths):
        columns[pixels].append((0, column))
    for row, pixels in enumerate(sheet.heights):
        rows[pixels].append(Area(row, 0, row, 0))
    for pixels, positions in columns.items():
        for cells in _ranges(target, strips(positions)):
            cells.ColumnWidth = (pixels - 5) / 7  # in digits of the standard font
    for pixels, areas in rows.items():
        for cells in _ranges(target, stacked(areas)):
            cells.RowHeight = pixels * POINTS_PER_PIXEL


def write_highlights(target: Any, sheet: Sheet) -> None:
    """The conditional formats, on the active sheet."""
    for highlight in sheet.highlights:
        cells = target.Range(address(highlight.area))
        cells.Select()  # Excel reads the formula relative to the active cell
        rule = cells.FormatConditions.Add(
            xl.FormatConditionType.xlExpression,
            xl.FormatConditionOperator.xlEqual,  # ignored, but a script cannot skip an argument
            without_decimals(highlight.formula),
        )
        rule.Font.Color = colour(highlight.colour)
        if highlight.fill:
            rule.Interior.Color = colour(highlight.fill)
        rule.StopIfTrue = False


def without_decimals(formula: str) -> str:
    """0.05 as 5E-2, because a conditional format is read with the user's decimal separator."""

    def rewritten(found: re.Match[str]) -> str:
        if not found["number"]:
            return found[0]
        _, digits, exponent = Decimal(found[0]).as_tuple()
        return f"{''.join(map(str, digits))}E{exponent}"

    return re.sub(r""""[^"]*"|'[^']*'|(?P<number>\d+\.\d+(E[+-]?\d+)?)""", rewritten, formula)
