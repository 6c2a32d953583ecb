"""Name what a user has added to a workbook, which a new one made from its inputs will lack."""

import re
from collections.abc import Iterator, Sequence

from claycalc._forms.filled import Filled, FoundSheet
from claycalc._forms.finding import MARKER, plain
from claycalc._forms.form import Rows
from claycalc._forms.layout import NOT_CONVERTED, remark
from claycalc._grid import CellError, Grid, cell_name, cell_text
from claycalc._sheets.description import NAME_PREFIX, ORIGIN_NAME, RESULT_NAME
from claycalc._sheets.xlsx_parts import SheetParts, WorkbookParts

_MOST_NAMED = 10
_OUR_NAMES = (NAME_PREFIX, "claycalc_", "_xl")
_Position = tuple[int, int]
_NOTE_ROWS = 3  # a block's note stands within so many rows of its title


def left_behind(grids: Sequence[Grid], filled: Filled, parts: WorkbookParts) -> list[str]:
    """A phrase for each sheet that has something of the user's, and for the workbook's own."""
    ours = {found.grid.name: set(form_cells(found, filled)) for found in filled.sheets}
    by_name, phrases, theirs = {grid.name: grid for grid in grids}, [], []
    for name in parts.sheets or by_name:
        sheet, grid = parts.sheets.get(name, SheetParts()), by_name.get(name, Grid(name, []))
        if name in ours:
            cells = [at for at in _used(grid) if at not in ours[name]]
        elif _holds_results(name, sheet):
            cells = _beside_results(grid, sheet)
        else:
            theirs.append(name)
            continue
        if things := list(_things(cells, sheet)):
            phrases.append(f"on {name}, {' and '.join(things)}")
    names = [*parts.names, *(name for sheet in parts.sheets.values() for name in sheet.names)]
    for noun, items in (
        ("sheet", theirs),
        ("defined name", [name for name in names if not name.startswith(_OUR_NAMES)]),
    ):
        if items:
            phrases.append(f"your {listed(noun, items)}")
    return phrases + (["your macros"] if parts.macros else [])


def listed(noun: str, items: Sequence[str]) -> str:
    """Such as "cells A1, B2", cut short if there are many."""
    more = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return f"{noun}{'s' if items[1:] else ''} {', '.join(items[:_MOST_NAMED])}{more}"


def _things(cells: Sequence[tuple[int, int]], sheet: SheetParts) -> Iterator[str]:
    if cells:
        yield f"what you typed in {listed('cell', [cell_name(*at) for at in cells])}"
    if sheet.comments:
        yield f"your comment on {listed('cell', sheet.comments)}"
    for kind, count in sheet.objects.items():
        yield f"your {kind}" + (f" ({count} of them)" if count > 1 else "")


def _used(grid: Grid) -> Iterator[tuple[int, int]]:
    for row, values in enumerate(grid.rows):
        yield from ((row, at) for at, value in enumerate(values) if cell_text(value))


def _holds_results(name: str, sheet: SheetParts) -> bool:
    """A result sheet that has been copied or renamed is the user's."""
    origin = sheet.names.get(ORIGIN_NAME, "")[1:-1].replace('""', '"')
    return origin.partition("/")[2].casefold() == name.casefold()


def _beside_results(grid: Grid, sheet: SheetParts) -> list[tuple[int, int]]:
    from openpyxl.utils.cell import range_boundaries

    area = re.search(r"!([$A-Z\d:]+)$", sheet.names.get(RESULT_NAME, ""))
    if area is None:
        return list(_used(grid))
    left, top, right, bottom = (each or 0 for each in range_boundaries(area[1]))
    return [
        (row, column)
        for row, column in _used(grid)
        if not (top <= row + 1 <= bottom and left <= column + 1 <= right)
    ]


def form_cells(found: FoundSheet, filled: Filled) -> Iterator[_Position]:
    """The inputs, and the titles, labels, notes and remarks around them."""
    grid = found.grid
    for each in (*found.titles.values(), *filled.inputs()):
        if each.ref.sheet == grid.name:
            yield each.ref.row, each.ref.column
    yield from _head(found)
    for block in found.sheet.blocks:
        if (rows := found.blocks.get(block.title)) is None:
            continue
        yield from _wording(grid, _texts(grid, rows.start - 1, rows.start), block.title)
        end = min(rows.stop, rows.start + _NOTE_ROWS)
        if isinstance(block, Rows):
            headings = [span.first for _, span in filled.columns[block.key].values()]
            yield from ((cell.row, cell.column) for cell in headings)
            end = min(end, headings[0].row)
        yield from _wording(grid, _texts(grid, rows.start, end), block.note)
    for each in filled.settings.values():
        if (label := each.heading) is not None and label.sheet == grid.name:
            yield label.row, label.column
            beside = [
                at for at in _texts(grid, label.row, label.row + 1) if at[1] > each.ref.column
            ]
            yield from _wording(grid, beside, remark(each.field, each.unit))


def _head(found: FoundSheet) -> Iterator[_Position]:
    """The title, the marker, the title block's labels and the introduction."""
    grid = found.grid
    labels = {plain(NOT_CONVERTED), *(plain(each.field.label) for each in found.titles.values())}
    cells = _texts(grid, 0, min(rows.start for rows in found.blocks.values()) - 1)
    marker = next((at for at in cells if MARKER.match(plain(grid.value(*at)))), (0, 0))
    yield marker
    yield from [at for at in cells if at < marker and at[1] == marker[1]][-1:]
    yield from (at for at in cells if plain(grid.value(*at)) in labels)
    # The warning under the title block is a formula, which a program may save with no value.
    warning = max((each.ref.row for each in found.titles.values()), default=0) + 1, marker[1]
    if grid.value(*warning) is CellError.CALC:
        yield warning
    below = [at for at in cells if at > marker and plain(grid.value(*at)) not in labels]
    yield from _wording(grid, below, found.sheet.introduction)


def _texts(grid: Grid, start: int, end: int) -> list[_Position]:
    rows = range(start, end)
    return [(row, at) for row in rows for at, text in enumerate(grid.rows[row]) if plain(text)]


def _wording(grid: Grid, cells: list[_Position], wording: str) -> list[_Position]:
    """The cell with this wording, or else the longest sentence, as an earlier release worded it."""
    same = [at for at in cells if plain(grid.value(*at)) == plain(wording)]
    longest = sorted(cells, key=lambda at: len(plain(grid.value(*at))))[-1:]
    sentence = [at for at in longest if plain(grid.value(*at)).endswith(".")]
    return (same or sentence) if wording else []
