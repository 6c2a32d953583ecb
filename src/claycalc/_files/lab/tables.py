"""Find the tables on a ragged sheet: below titles, side by side, or one under another."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from claycalc._files.cells import is_blank, is_comment, is_summary, unit_in
from claycalc._files.lab.choices import Overrides, how_to_choose
from claycalc._files.lab.columns import LabColumn, column_headed, is_complete, is_number
from claycalc._files.lab.contents import listed
from claycalc._files.lab.header_rows import WIDEST, HeaderRow, header_at
from claycalc._files.lab.roles import COLUMN_UNITS, MAIN_ROLES, MEASURES, UNUSED, role_of
from claycalc._files.lab.weighing import apart, misfit, ranked
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.languages import in_english
from claycalc._labels.numbers import quoted
from claycalc._labels.units import is_unit_like, known_unit

_NO_NOTE = ("", UNUSED, "test", "increment")
_LARGEST_TURNED = (50, 10_000)  # rows and columns of a sheet whose table may run across
_IN_LINE = 0.01  # of a column's range, for it to be another in other terms
_NAMES_A_TEST = re.compile(r"\d|\b(test|sample|specimen|[A-Z])\b", re.IGNORECASE)
_ON_UNITS = re.compile(r"\b(units?|in)\b", re.IGNORECASE)


@dataclass(frozen=True)
class LabTable:
    """Columns that belong together, their rows, and the rows of titles and notes around them."""

    grid: Grid
    headed: tuple[LabColumn, ...]  # with or without a role
    rows: range
    above: range
    below: range
    span: range  # the columns in which its titles and notes may stand
    alone: bool  # on its sheet

    @property
    def columns(self) -> list[LabColumn]:
        """The columns with a role."""
        return _with_roles(self.headed)

    def all(self, role: str) -> list[LabColumn]:
        """The columns with a role."""
        return [column for column in self.headed if column.role == role]


def _with_roles(columns: Sequence[LabColumn]) -> list[LabColumn]:
    return [column for column in columns if column.role not in ("", UNUSED)]


def turned(grid: Grid) -> Grid:
    """A small sheet with its rows as columns, for a table that runs across; else an empty one."""
    most_rows, most_columns = _LARGEST_TURNED
    if len(grid.rows) > most_rows or any(len(row) > most_columns for row in grid.rows):
        return Grid(grid.name, ())
    table = [() if _is_note(row) else row for row in grid.rows]
    notes = replace(grid, rows=[row if _is_note(row) else () for row in grid.rows])
    percent_cells = frozenset((column, row) for row, column in grid.percent_cells)
    return TurnedGrid(grid.name, list(zip_longest(*table)), percent_cells, notes=notes)


def _is_note(row: Sequence[CellValue]) -> bool:
    filled = [cell for cell in row if cell is not None]
    return is_comment(row) or len(filled) < 3 or 0 < sum(isinstance(c, float) for c in filled) < 3


def find_tables(grid: Grid, overrides: Overrides) -> Iterator[LabTable]:
    """Every table with a stress or a time, and something measured against it."""
    headers: list[HeaderRow] = []
    for header in _headers(grid, overrides):
        if is_complete(header.columns):
            if headers and not _holds_numbers(grid, headers[-1], header.row):
                headers.pop()  # names over symbols, a row of group titles, or a sentence
            # A comment among the rows is no header, unless it repeats the header.
            cells = grid.rows[header.row]
            if not (headers and is_comment(cells) and cells != grid.rows[headers[-1].row]):
                headers.append(header)
    start = 0
    for position, header in enumerate(headers):
        stop = headers[position + 1].row if position + 1 < len(headers) else len(grid.rows)
        rows = range(header.last_row + 1, stop)
        end = _end_of_data(header.columns, rows)
        notes = notes_on_units(grid, [*range(start, header.row), *range(end, stop)[:20]])
        if isinstance(grid, TurnedGrid) and grid.notes:
            notes += notes_on_units(grid.notes, range(len(grid.notes.rows)))
        blocks = _blocks([with_stray_unit(c, rows, notes) for c in header.columns], rows)
        ends = [_end_of_data(block, rows) for block in blocks]
        edges = [0, *(block[0].index for block in blocks[1:]), WIDEST]
        for number, (block, end) in enumerate(zip(blocks, ends, strict=True)):
            yield LabTable(
                grid,
                tuple(block),
                rows=range(rows.start, end),
                above=range(start, header.row),
                below=range(end, stop),
                span=range(edges[number], edges[number + 1]),
                alone=len(headers) == len(blocks) == 1,
            )
        start = max(ends)


def missing_column(grid: Grid, overrides: Overrides) -> str | None:
    """For a sheet with half a table, a sentence on the column that it lacks."""
    halves = [
        header
        for header in _headers(grid, overrides)
        if any(column.role in MAIN_ROLES for column in header.columns)
        and _holds_numbers(grid, header, header.last_row + 4)
    ]
    if not halves:
        return None
    columns = max(halves, key=lambda header: len(_with_roles(header.columns))).columns
    overrides.mark_found(*(column.role for column in columns if column.chosen))
    found = next(column for role in MAIN_ROLES for column in columns if column.role == role)
    if found.role in MEASURES:
        lacking, key = "stress (or, for a load step, of time)", "stress"
    elif found.role == "stress":
        lacking, key = "void ratio, strain, height or settlement", "void_ratio"
    else:
        lacking, key = "settlement, dial readings or height", "settlement"
    others = listed([quoted(column.title) for column in columns if column is not found], 8)
    advice = f"If it is among {others}, {how_to_choose(key)}." if others else "Add one."
    return f"{grid.name} has {quoted(found.title)}, but no column of {lacking}. {advice}"


def _headers(grid: Grid, overrides: Overrides) -> Iterator[HeaderRow]:
    numbers = [[isinstance(cell, float) for cell in cells] for cells in grid.rows]
    taken = -2  # the last row of the last whole header
    for row in range(len(grid.rows)):
        if any(numbers[row]) and numbers[row : row + 2] == [numbers[row]] * 2:
            continue  # of data, for the row under a header has numbers where that has none
        if row > taken:
            header = header_at(grid, row, overrides, may_wrap=row > taken + 1)
            taken = header.last_row if is_complete(header.columns) else taken
            yield header


def _holds_numbers(grid: Grid, header: HeaderRow, stop: int) -> bool:
    columns = [column for column in header.columns if column.role in COLUMN_UNITS]
    keys = [column for column in columns if column.role in ("stress", "time")] or columns
    rows = range(header.last_row + 1, min(stop, len(grid.rows)))
    return any(is_number(c.value(row), COLUMN_UNITS[c.role]) for row in rows for c in keys)


def _blocks(headed: list[LabColumn], rows: range) -> list[list[LabColumn]]:
    """Part a header wherever its first column comes again, or a gap comes, before another test."""
    first_role = _with_roles(headed)[0].role
    parts: list[list[LabColumn]] = [[]]
    for position, (left, column) in enumerate(pairwise([headed[0], *headed])):
        gap = column.index > left.index + 1 + left.unit_beside
        whole = is_complete(parts[-1]) and is_complete(headed[position:])
        if (gap or column.role == first_role) and whole:
            parts.append([])
        parts[-1].append(column)
    blocks = parts[:1]
    for part in parts[1:]:
        if all(_is_another_test(part, block, rows) for block in blocks):
            blocks.append(part)
        else:
            blocks[-1] = blocks[-1] + part
    return blocks


def _is_another_test(part: list[LabColumn], block: list[LabColumn], rows: range) -> bool:
    """If not, its columns repeat those of the block, or are worked out from them."""
    measures, earlier = (
        [c for role in MEASURES for c in ranked(each, role, rows)[:1] if c.varies(rows)]
        for each in (part, block)
    )
    if not (measures and earlier):
        return False
    titles = {_title_over(part), _title_over(block)}
    if len(titles) == 2 and all(map(_NAMES_A_TEST.search, titles)):
        return True
    if abs(len(measures[0].filled(rows)) - len(earlier[0].filled(rows))) > 1:
        return True
    for measure in measures:
        for twin in (column for column in earlier if column.role == measure.role):
            return twin.weight == measure.weight and apart(measure, twin, rows)
    increments = "change" in measures[0].qualifiers and "change" in _with_roles(part)[0].qualifiers
    return not increments and all(misfit(measures[0], each, rows) > _IN_LINE for each in earlier)


def _title_over(block: list[LabColumn]) -> str:
    grid, row = block[0].grid, block[0].header_row
    cells = (grid.value(above, c.index) for above in range(max(row - 6, 0), row) for c in block)
    return " ".join(cell_text(cell) for cell in cells if cell is not None)


def _end_of_data(columns: Sequence[LabColumn], rows: range) -> int:
    keys = [(c, COLUMN_UNITS[c.role]) for c in columns if c.role in ("stress", "time")]
    for row in reversed(rows):
        label = next((cell for cell in columns[0].grid.rows[row] if not is_blank(cell)), None)
        summary = is_summary(cell_text(label))
        worded = isinstance(label, str) and not is_number(label, "min")
        note = worded and role_of(split_header(cell_text(label))) not in _NO_NOTE
        if not (summary or note) and any(is_number(c.value(row), to) for c, to in keys):
            return row + 1
    return rows.start


def notes_on_units(grid: Grid, rows: Iterable[int]) -> list[str]:
    """Rows such as "Stresses in MPa" and "Units: tsf, inches"."""
    lines = (" ".join(map(cell_text, grid.rows[row])) for row in rows)
    texts = (
        in_english(line[:200].lstrip("# "))
        for line in lines
        if not re.search(r"(?<![a-z^])\d", line)
    )
    return [text for text in texts if _ON_UNITS.search(text)]


def with_stray_unit(column: LabColumn, rows: range, notes: list[str]) -> LabColumn:
    """A column that has no unit in its header, with any that the sheet gives elsewhere."""
    if column.header.unit or column.role not in COLUMN_UNITS or column.role == "test":
        return column
    numbers = list(column.typed(rows))
    if not numbers:
        return column
    grid = column.grid
    for row in column.filled(range(numbers[-1] + 1, rows.stop))[:1]:
        text = cell_text(column.value(row))
        if unit_in(text) or re.fullmatch(r"[(\[].*[)\]]|[x×]? ?0[.,]0\d+ ?[a-z]+", text):
            return replace(_with_unit(column, text.strip("()[]")), unit_row=row)
    beside = cell_text(grid.value(numbers[0], column.index + 1))
    if _suits(known_unit(beside), column):
        return replace(_with_unit(column, beside), unit_beside=True)
    noted = {
        known_unit(word)
        for note in notes
        if role_of(split_header(_ON_UNITS.split(note)[0])) in ("", column.role)
        for word in re.findall(r"[^\s,;:=()\[\]]+", note)
        if word.lower() != "in" and _suits(known_unit(word), column) and len(word) > 1
    }
    return _with_unit(column, noted.pop() or "") if len(noted) == 1 else column


def _suits(unit: str | None, column: LabColumn) -> bool:
    to = COLUMN_UNITS[column.role]
    return is_unit_like(unit, to) and (to != "-" or (column.role == "strain" and unit == "%"))


def _with_unit(column: LabColumn, unit: str) -> LabColumn:
    title, role = f"{column.title} ({unit})", column.role * column.chosen
    headed = column_headed(column.grid, column.header_row, column.index, title, role)
    return replace(headed, role=headed.role or column.role, qualifiers=column.qualifiers)
