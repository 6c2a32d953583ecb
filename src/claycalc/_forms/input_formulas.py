"""Carry the formulas in a user's input cells over to input sheets that are laid out afresh."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from claycalc._excel.expression import Ref
from claycalc._excel.scaling import tidy
from claycalc._excel.text import sheet_prefix
from claycalc._forms.cells import date_serial
from claycalc._forms.filled import Filled, Input
from claycalc._grid import Grid, column_letters
from claycalc._sheets.description import Cell, Sheet

_Position = tuple[str, int, int]
_Moves = Mapping[_Position, tuple[Input, Input]]
_CELL = re.compile(r"(\$?)[A-Z]{1,3}(\$?)\d+")
_READ_BY_POSITION = ("INDIRECT(", "OFFSET(", "ROW(", "COLUMN(", "CELL(")


class _NotCarriedError(Exception):
    """The formula would mean something else in the new workbook."""


def carry_formulas(
    grids: Sequence[Grid], old: Filled, new: Filled, sheets: Sequence[Sheet]
) -> list[str]:
    """Write the formulas into `sheets`. Return the places of those that stay as their values."""
    moves = {
        _position(before.ref): (before, after)
        for before, after in _pairs(old, new)
        if before.on_sheet and after.on_sheet
    }
    formulas = {(grid.name, *at): text for grid in grids for at, text in grid.formulas.items()}
    by_name, lost = {sheet.name: sheet for sheet in sheets}, []
    for position, (before, after) in moves.items():
        if position not in formulas:
            continue
        # Excel 365 saves many an ordinary formula as an array of one cell.
        text = formulas[position]
        text, spills = (text[1:-1], (1, 1)) if text.startswith("{") else (text, None)
        try:
            formula = _moved(text, before, after, moves)
        except _NotCarriedError:
            lost.append(before.place)
            continue
        cells, at = by_name[after.ref.sheet].cells, (after.ref.row, after.ref.column)
        value, _, style, _ = cells[at]
        if style.number_format == "@":  # or Excel would show the formula once it is edited
            style = replace(style, number_format="yyyy-mm-dd" if date_serial(value) else "General")
        cells[at] = Cell("" if value is None else value, formula, style, spills)
    return lost


def _pairs(old: Filled, new: Filled) -> Iterator[tuple[Input, Input]]:
    records = [(old.settings, new.settings)]
    for key, rows in old.tables.items():
        records += zip(rows, new.tables.get(key, ()), strict=False)
    for before, after in records:
        yield from ((each, after[key]) for key, each in before.items() if key in after)


def _position(cell: Ref) -> _Position:
    return cell.sheet, cell.row, cell.column


def _factor(before: Input, after: Input) -> float:
    """What the cell's number has been multiplied by, for another unit or a percent format."""
    was, now = before.ref.value, after.ref.value
    if isinstance(was, float) and isinstance(now, float):
        old_scale = before.cell.scale if isinstance(before.cell, Ref) else 100
        return tidy(old_scale / (after.cell.scale if isinstance(after.cell, Ref) else 1))
    if str(was or "").casefold() != str(now or "").casefold():
        raise _NotCarriedError
    return 1.0


def _moved(formula: str, before: Input, after: Input, moves: _Moves) -> str:
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

    try:
        tokens = Tokenizer(formula).items
    except (TokenizerError, IndexError):
        raise _NotCarriedError from None
    if not formula.startswith("="):  # a larger array, or a data table
        raise _NotCarriedError
    parts = []
    for token in tokens:
        text = token.value
        if token.subtype == Token.RANGE:
            text = _moved_range(text, before.ref.sheet, after.ref.sheet, moves)
        elif token.type == Token.FUNC:
            file, _, text = text.rpartition("!")  # Excel writes the add-in's path before its names
            text = text.removeprefix("_xludf.")  # so marked where the add-in was missing
            if text.upper() in _READ_BY_POSITION or (file and not text.upper().startswith("CLAY_")):
                raise _NotCarriedError
        parts.append(text)
    body, factor = "".join(parts), _factor(before, after)
    return f"={body}" if factor == 1 else f"=({body})*{factor:.12G}"


def _moved_range(text: str, old_sheet: str, new_sheet: str, moves: _Moves) -> str:
    """A cell or block, every cell of which must be an input that has kept its number."""
    from openpyxl.utils.cell import range_boundaries

    named, _, cells = text.rpartition("!")
    sheet = (named[1:-1].replace("''", "'") if named.startswith("'") else named) or old_sheet
    corners = [_CELL.fullmatch(each) for each in cells.upper().split(":")]
    if not all(corners) or len(corners) > 2:
        raise _NotCarriedError
    left, top, right, bottom = (int(each or 0) for each in range_boundaries(cells))
    shifts = set()
    for row in range(top - 1, bottom):
        for column in range(left - 1, right):
            move = moves.get((sheet, row, column))
            if move is None or _factor(*move) != 1:
                raise _NotCarriedError
            shifts.add((move[1].ref.sheet, move[1].ref.row - row, move[1].ref.column - column))
    if len(shifts) != 1:
        raise _NotCarriedError
    target, down, across = shifts.pop()
    ends = [
        f"{corner[1]}{column_letters(column - 1 + across)}{corner[2]}{row + down}"
        for corner, column, row in zip(corners, (left, right), (top, bottom), strict=False)
        if corner
    ]
    return ("" if target == new_sheet else sheet_prefix(target)) + ":".join(ends)
