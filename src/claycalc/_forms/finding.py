"""Find a form's sheets, titles and labels, wherever inserted rows and columns have moved them."""

import re
from collections.abc import Sequence

from claycalc._errors import InputError
from claycalc._excel.expression import Ref
from claycalc._forms.cells import unit_in_heading
from claycalc._forms.form import Field, Form, InputSheet, Rows
from claycalc._grid import CellValue, Grid

MARKER = re.compile(r"claycalc template: ([a-z+-]+), format (\d{1,6})\b(?:, reads ([a-z-]+))?")
MARKER_ROWS = 200


def marker_of(grid: Grid) -> re.Match[str] | None:
    """The line that says which template a sheet belongs to."""
    texts = (value for row in grid.rows[:MARKER_ROWS] for value in row if isinstance(value, str))
    return next(filter(None, map(MARKER.match, map(plain, texts))), None)


def format_of(grid: Grid) -> int:
    """The format that a sheet's marker states."""
    marker = marker_of(grid)
    return int(marker[2]) if marker else 0


def serves(grid: Grid, form: Form) -> bool:
    """A template of kind "ncl+icl" serves as either."""
    marker = marker_of(grid)
    return marker is not None and form.kind in (marker[1], *marker[1].split("+"))


def plain(value: CellValue) -> str:
    """A text in one case and spacing; nothing for any other value."""
    return " ".join(value.split()).casefold() if isinstance(value, str) else ""


def find(grid: Grid, text: str, rows: range) -> tuple[int, int] | None:
    """The row and column of the first cell with this text."""
    wanted = plain(text)
    cells = (
        (row, at)
        for row in rows
        for at, value in enumerate(grid.rows[row])
        if plain(value) == wanted
    )
    return next(cells, None)


def find_heading(grid: Grid, field: Field, rows: range) -> Ref | None:
    """The first cell that holds the field's label, with any unit that suits it."""
    cells = (
        Ref(grid.name, row, column, value)
        for row in rows
        for column, value in enumerate(grid.rows[row])
        if unit_in_heading(field, value) is not None
    )
    return next(cells, None)


def _title_row(grid: Grid, title: str, after: int) -> int | None:
    """A title is the first thing in its row, which tells it from a column of the same name."""
    for row in range(after + 1, len(grid.rows)):
        texts = [plain(value) for value in grid.rows[row] if value is not None and value != ""]
        if plain(title) in texts[:2] and len(texts) <= 2:
            return row
    return None


def grid_for(sheet: InputSheet, grids: Sequence[Grid]) -> Grid | None:
    """The sheet, known by its first title whatever it is now called."""
    title = min(sheet.blocks, key=lambda block: block.since).title
    found = [grid for grid in grids if _title_row(grid, title, -1) is not None]
    if len(found) > 1:
        names = " and ".join(grid.name for grid in found)
        found = [grid for grid in found if grid.name.casefold() == sheet.name.casefold()]
        if not found:
            raise InputError(f"{names} are copies of one sheet. Name the one to use {sheet.name}.")
    if not found and sheet.optional and all(grid.name != sheet.name for grid in grids):
        return None
    if not found:
        raise InputError(
            f'The sheet {sheet.name}, or its title "{title}", is missing. '
            "Copy it back from a new template."
        )
    return found[0]


def block_rows(sheet: InputSheet, grid: Grid) -> dict[str, range]:
    """By title, the rows below it, for each block that the sheet's format has."""
    titles = [block.title for block in sheet.blocks if block.since <= format_of(grid)]
    starts = [-1]
    for title in titles:
        start = _title_row(grid, title, starts[-1])
        if start is None:
            raise InputError(f'{grid.name}: the title "{title}" is missing. Type it back.')
        starts.append(start)
    ends = [*starts[2:], len(grid.rows)]
    return {
        title: range(start + 1, end)
        for title, start, end in zip(titles, starts[1:], ends, strict=True)
    }


def table_header(block: Rows, grid: Grid, rows: range) -> tuple[int, dict[str, int]]:
    """The row that has the most of the table's headings, and each field's column."""
    labels = ("",) if block.pasted else tuple(plain(field.label) for field in block.fields)

    def matches(row: int) -> list[list[int]]:
        cells = [at for at in enumerate(grid.rows[row]) if plain(at[1]).startswith(labels)]
        return [
            [column for column, text in cells if unit_in_heading(field, text) is not None]
            for field in block.fields
        ]

    row = max(rows[:MARKER_ROWS], key=lambda at: sum(map(bool, matches(at))), default=None)
    found = [[] for _ in block.fields] if row is None else matches(row)
    if block.pasted:  # over some of our headings, so that others are left with nothing below
        below = range((row or 0) + 1, rows.stop)
        found = [[at for at in own if holds(grid, below, at)] or own[:1] for own in found]
    for field, columns in zip(block.fields, found, strict=True):
        if len(columns) > 1 or (not columns and (field.required or not block.pasted)):
            fault = "stands twice. Rename the copy" if columns else "is missing. Put it back"
            fault += ", with its unit" * (block.pasted and not columns)
            raise InputError(f'{grid.name}: the column "{field.heading}" of {block.title} {fault}.')
    return row or 0, {each.key: at[0] for each, at in zip(block.fields, found, strict=True) if at}


def holds(grid: Grid, rows: range, column: int) -> bool:
    """Whether a column has anything in these rows."""
    return any(grid.value(row, column) not in (None, "") for row in rows)
