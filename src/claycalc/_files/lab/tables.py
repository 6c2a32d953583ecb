"""Find the tables on a ragged sheet, and their headers with any sub-headers and units."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from claycalc._files.cells import is_blank, is_comment, is_summary, unit_in
from claycalc._files.lab.choices import Overrides, how_to_choose
from claycalc._files.lab.columns import (
    FIGURES,
    LabColumn,
    apart,
    column_headed,
    is_complete,
    is_number,
    misfit,
    ranked,
)
from claycalc._files.lab.contents import listed
from claycalc._files.lab.roles import (
    COLUMN_UNITS,
    MAIN_ROLES,
    MEASURES,
    UNUSED,
    own_words,
    qualifiers_of,
    role_of,
)
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_name, cell_text
from claycalc._labels.headers import Header, split_header
from claycalc._labels.languages import in_english
from claycalc._labels.numbers import quoted
from claycalc._labels.units import is_unit_like, known_unit

_NO_NOTE = ("", UNUSED, "test", "increment")
_LARGEST_TURNED = (50, 10_000)  # rows and columns of a sheet whose table may run across
_IN_LINE = 0.01  # of a column's range, for it to be another in other terms
_NAMES_A_TEST = re.compile(r"\d|\b(test|sample|specimen|[A-Z])\b", re.IGNORECASE)
_ON_UNITS = re.compile(r"\b(units?|in)\b", re.IGNORECASE)

_WIDEST = 500  # columns searched for headers
_DEEPEST = 4  # rows under a header that are searched for its units
_VARIANTS = {"start", "end", "corrected", "uncorrected", "total", "effective", "change"}
# The parts of a time, the largest first, with spellings that mean this only beside the others
_TIME_PARTS = {"day": ("d", "dd"), "h": ("hh",), "min": ("m", "mm", "mn", "MN"), "s": ("ss",)}


class HeaderRow(NamedTuple):
    """The headed columns, with or without a role."""

    row: int
    last_row: int  # of its sub-headers and units
    columns: list[LabColumn]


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
        notes = _notes_on_units(grid, [*range(start, header.row), *range(end, stop)[:20]])
        if isinstance(grid, TurnedGrid) and grid.notes:
            notes += _notes_on_units(grid.notes, range(len(grid.notes.rows)))
        blocks = _blocks([_with_stray_unit(c, rows, notes) for c in header.columns], rows)
        ends = [_end_of_data(block, rows) for block in blocks]
        edges = [0, *(block[0].index for block in blocks[1:]), _WIDEST]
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
            header = _header_at(grid, row, overrides, may_wrap=row > taken + 1)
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


def _notes_on_units(grid: Grid, rows: Iterable[int]) -> list[str]:
    """Rows such as "Stresses in MPa" and "Units: tsf, inches"."""
    lines = (" ".join(map(cell_text, grid.rows[row])) for row in rows)
    texts = (
        in_english(line[:200].lstrip("# "))
        for line in lines
        if not re.search(r"(?<![a-z^])\d", line)
    )
    return [text for text in texts if _ON_UNITS.search(text)]


def _with_stray_unit(column: LabColumn, rows: range, notes: list[str]) -> LabColumn:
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


def _header_at(grid: Grid, row: int, overrides: Overrides, may_wrap: bool) -> HeaderRow:
    """A row read as headers. They may begin in the row above."""
    titles = _texts(grid, row)
    header = _header(grid, row, titles, overrides)
    above = _texts(grid, row - 1) if row and len(titles) > 1 else {}
    wraps = len(above) > 1 and above.keys() <= titles.keys()
    if may_wrap and above and all(map(unit_in, above.values())) and above.keys() <= titles.keys():
        lacking = {at: unit for at, unit in above.items() if not split_header(titles[at]).unit}
        return _header(grid, row, _with_units(titles, lacking), overrides)
    if may_wrap and wraps and not is_complete(header.columns):
        joined = {at: f"{above.get(at, '')} {title}".strip() for at, title in titles.items()}
        return _header(grid, row, joined, overrides)
    if wraps and not is_comment(grid.rows[row - 1]):
        # "Corrected settlement" over "ΔH", or "Initial" over "Void ratio"
        roles = Counter(column.role for column in header.columns)
        header.columns[:] = [
            _qualified(c, above.get(c.index, "")) if roles[c.role] > 1 else c
            for c in header.columns
        ]
    return header


def _qualified(column: LabColumn, above: str) -> LabColumn:
    same = role_of(split_header(above)) == column.role or not own_words(above)
    added = qualifiers_of(above) & _VARIANTS if same else frozenset()
    return replace(column, qualifiers=column.qualifiers | added)


def _texts(grid: Grid, row: int) -> dict[int, str]:
    """A label with its number beside it is a note, not a header."""
    return {
        index: cell
        for index, cell in enumerate(grid.rows[row][:_WIDEST])
        if isinstance(cell, str)
        and not isinstance(grid.value(row, index + 1), float)
        and not FIGURES.fullmatch(cell)
    }


def _header(grid: Grid, row: int, titles: dict[int, str], overrides: Overrides) -> HeaderRow:
    if len(titles) < min(len(grid.rows[row]), 2) or not titles:
        return HeaderRow(row, row, [])
    last, typed = row, titles
    for below in range(row + 1, min(row + _DEEPEST, len(grid.rows))):
        cells = {at: cell for at, cell in enumerate(grid.rows[below][:_WIDEST]) if cell is not None}
        texts = {at: c for at, c in cells.items() if isinstance(c, str) and not is_number(c, "kPa")}
        if len(texts) < len(cells):
            break
        if last == row and sum(map(_is_variant, texts.values())) > 1:
            last, titles = below, _with_sub_headers(titles, texts)
        elif any(unit_in(text) or re.fullmatch(r"[(\[].*[)\]]", text) for text in texts.values()):
            last, titles = below, _with_units(titles, texts)
            break
        elif cells and not is_comment(grid.rows[below]):
            break
    columns = [column_headed(grid, row, at, titles[at]) for at in sorted(titles)]
    columns = _with_time_parts(columns)
    if any(column.role == "time" for column in columns):
        columns = [_under_its_stress(column) for column in columns]
    columns = _overruled(columns, typed, last, overrides)
    return HeaderRow(row, last, _by_units(columns, overrides))


def _is_variant(text: str) -> bool:
    bare = not own_words(text) and role_of(split_header(text)) in ("", UNUSED, "increment")
    return bare and bool(qualifiers_of(text) & _VARIANTS)


def _with_sub_headers(titles: dict[int, str], below: dict[int, str]) -> dict[int, str]:
    """A merged cell such as "Void ratio" heads both "Initial" and "Final"."""
    joined, group = dict(titles), ""
    for at in sorted({*titles, *below}):
        group = titles.get(at, group)
        if at in below:
            joined[at] = f"{group}, {below[at]}"
    return joined


def _with_units(titles: dict[int, str], units: dict[int, str]) -> dict[int, str]:
    joined = dict(titles)
    for at, text in units.items():
        title, unit = titles.get(at, ""), text.strip("()[]#/ ")
        if unit and (unit != "-" or "strain" in split_header(title).words):
            joined[at] = f"{title} ({unit})".strip()
    return joined


def _with_time_parts(columns: list[LabColumn]) -> list[LabColumn]:
    """Neighbours headed h, m and s are a time, and not a height, metres and a settlement."""
    order = list(_TIME_PARTS)
    runs: list[list[tuple[int, str, bool]]] = [[]]
    for position, column in enumerate(columns):
        unit, sure = _time_part(column)
        if not (unit and runs[-1] and order.index(unit) == order.index(runs[-1][-1][1]) + 1):
            runs.append([])
        runs[-1] += [(position, unit, sure)] if unit else []
    for run in runs:
        clock = [columns[position].header.name for position, *_ in run] == ["hh", "mm"]
        if len(run) > 2 or clock or (len(run) == 2 and all(sure for *_, sure in run)):
            for position, unit, _ in run:
                header = replace(columns[position].header, unit=unit)
                columns[position] = replace(columns[position], role="time", header=header)
    return columns


def _time_part(column: LabColumn) -> tuple[str | None, bool]:
    """The unit of time that a header may mean, and whether that is its usual meaning."""
    header = column.header
    if header.names and column.role != "time" and (header.unit or len(header.words) > 1):
        return None, False
    spelling = header.unit or header.name
    for unit, others in _TIME_PARTS.items():
        if spelling in others or known_unit(spelling) == unit:
            return unit, spelling not in others
    return None, False


def _under_its_stress(column: LabColumn) -> LabColumn:
    """A column headed "50 kPa" holds the readings of that step."""
    stress = re.match(r"[\d.,]+ ?([^\s()\[\]]+)", column.title)
    if stress and not column.role and is_unit_like(stress[1], "kPa"):
        unit = column.header.unit if column.title[stress.end() :].strip() else None
        return replace(column, role="settlement", header=Header((), (), unit))
    return column


def _overruled(
    columns: list[LabColumn], typed: dict[int, str], last_row: int, overrides: Overrides
) -> list[LabColumn]:
    if not overrides:
        return columns
    grid = columns[0].grid
    data = (row for row in range(last_row + 1, len(grid.rows)) if any(grid.rows[row]))
    first_rows = list(islice(data, 2))

    def names(column: LabColumn) -> list[str]:
        title = typed.get(column.index, column.title)
        written = [column.title, title, re.sub(r" ?[(\[].*", "", title)]
        # A letter would fit any row of text, so it counts only over a row of numbers.
        is_header = any(
            sum(is_number(c.value(row), "-") for c in columns) > 1 for row in first_rows
        )
        return written + [column.letter, cell_name(column.header_row, column.index)] * is_header

    chosen = overrides.choose(map(names, columns))
    return [
        column_headed(grid, column.header_row, column.index, column.title, chosen[position])
        if position in chosen
        else replace(column, role=UNUSED if column.role in overrides else column.role)
        for position, column in enumerate(columns)
    ]


def _by_units(columns: list[LabColumn], overrides: Overrides) -> list[LabColumn]:
    """Until the table is whole, the only unknown column in a unit of stress is the stress; and so
    for time, and for a length against time."""
    for role in ("stress", "time", "settlement"):
        roles, to = {column.role for column in columns}, COLUMN_UNITS[role]
        if is_complete(columns) or role in roles or role in overrides:
            continue
        units = {
            at: column.header.unit or known_unit(column.title)
            for at, column in enumerate(columns)
            if not column.role or (column.header.name == "s" and role == "stress")
        }
        fitting = [at for at, unit in units.items() if is_unit_like(unit, to)]
        if len(fitting) == 1 and (role != "settlement" or "time" in roles):
            (at,) = fitting
            header = replace(columns[at].header, unit=units[at])
            columns[at] = replace(columns[at], role=role, header=header, guessed=True)
    return columns
