"""A surveyor's sheet as tables that each have one row of headings, and their dates downwards."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from claycalc._files.readings_columns import Heading, Role, find_headings, heading_of
from claycalc._files.readings_dates import is_date
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_text

_TITLE_ROWS = 100
_MEASURES = (Role.SETTLEMENT, Role.LEVEL)
_UNIT_ALONE = re.compile(r"(?i)\W*(?:m|ft)(?!ove).{0,9}")  # such as mOD
_NAME = re.compile(r"(?i)^(?:settlement )?(?:plate|marker|point|rod)(?: (?:no|id|ref)\b\.?)?\W+")


def tables_in(grid: Grid) -> Iterator[tuple[Grid, str]]:
    """Each with the name that its title gives to its plate, if any. No cell moves."""
    grid = _turned(grid) or _with_one_header(grid)
    if found := find_headings(grid):
        for block, title in _blocks(grid, *found):
            yield from _side_by_side(block, title)


def _turned(grid: Grid) -> Grid | None:
    """For a row to each plate and a column to each survey."""
    for top, cells in enumerate(grid.rows[:_TITLE_ROWS]):
        dated = [at for at, cell in enumerate(cells) if isinstance(cell, str) and is_date(cell)]
        if len(dated) < 3 or not dated[0] or is_date(cell_text(grid.value(top + 1, dated[0]))):
            continue
        if sum(map(bool, cells[dated[0] : dated[-1] + 1])) > len(dated):
            continue
        titles = [cell for row in grid.rows[: top + 1] for cell in row if isinstance(cell, str)]
        said = [each for text in titles if (each := heading_of(0, text)).role in _MEASURES]
        said.sort(key=lambda each: each.unit is not None)
        what = "" if not said else " level" if said[-1].is_level else " settlement"
        what += f" ({said[-1].unit})" if said and said[-1].unit else ""
        above: list[CellValue] = [None] * top
        below = range(top + 1, len(grid.rows))
        first = next((at for at in range(dated[0]) if any(grid.value(r, at) for r in below)), 0)
        names = (cell_text(grid.value(row, first)) for row in below)
        rows: list[Sequence[CellValue]] = [[] for _ in range(len(cells))]
        rows[first] = [*above, "Date", *(_named(name, what) for name in names)]
        for at in dated:
            rows[at] = [*above, cells[at], *(grid.value(row, at) for row in below)]
        return TurnedGrid(grid.name, rows, warnings=grid.warnings)
    return None


def _named(name: str, what: str) -> str | None:
    """A row such as "Fill (m)" says for itself what it holds."""
    own = heading_of(0, name)
    is_plate = own.unit is None and own.role in (Role.UNNAMED, Role.PLATE)
    return name + what * is_plate if name else None


def _with_one_header(grid: Grid) -> Grid:
    """For a row of plates' names, each of which stands over its own Level, Fill and so on."""
    for row, (upper, lower) in enumerate(pairwise(grid.rows[:_TITLE_ROWS])):
        if any(isinstance(cell, float) or is_date(cell_text(cell)) for cell in lower):
            continue
        measured = [
            at
            for at, cell in enumerate(lower)
            if isinstance(cell, str)
            and heading_of(at, cell).role in _MEASURES
            and not _UNIT_ALONE.fullmatch(cell)
        ]
        if len(measured) < 2 or len({lower[at] for at in measured}) == len(measured):
            continue
        joined: list[CellValue] = []
        name = ""
        for at in range(max(len(upper), len(lower))):
            above, own = (cell_text(grid.value(each, at)) for each in (row, row + 1))
            name = above if own and above else name
            shared = heading_of(at, own).role in (Role.DATE, Role.TIME)
            joined.append(f"{name} {own}".strip() if own and not shared else own or above or None)
        return replace(grid, rows=[*grid.rows[:row], [], joined, *grid.rows[row + 2 :]])
    return grid


def _blocks(grid: Grid, header: int, headings: list[Heading]) -> Iterator[tuple[Grid, str]]:
    """For one table under another. A header that only repeats on each page has the same title."""
    first = header - (grid.value(header, headings[0].column) != headings[0].text)
    starts = [
        row
        for row in range(first, len(grid.rows))
        if all(grid.value(row, each.column) == each.text for each in headings)
    ]
    titles = [_title(grid, row) for row in starts]
    named = any(each.role is Role.PLATE for each in headings)
    if named or not all(titles) or len(set(titles)) < 2 or re.search(r"(?i)\bpage", titles[-1]):
        yield grid, ""
        return
    for title, (start, end) in zip(titles, pairwise([*starts, len(grid.rows)]), strict=True):
        yield replace(grid, rows=[*[()] * start, *grid.rows[start:end]]), title


def _title(grid: Grid, header: int) -> str:
    """The line of words above a header, and for choice one that names a plate."""
    lines = []
    for cells in reversed(grid.rows[max(header - 6, 0) : header]):
        texts = [text for cell in cells if (text := cell_text(cell))]
        if texts and (is_date(texts[0]) or isinstance(cells[0], float)):
            break
        lines += [" ".join(texts)] * bool(texts)
    return _NAME.sub("", next(filter(_NAME.match, lines), lines[0] if lines else ""))


def _side_by_side(grid: Grid, title: str) -> Iterator[tuple[Grid, str]]:
    """For plates that each have their own column of dates."""
    _, headings = find_headings(grid) or (0, [])
    timed = [each for each in headings if each.role in (Role.DATE, Role.TIME)]
    starts = [each.column for each in timed if each.text == timed[0].text]
    if len(starts) < 2:
        yield grid, title
        return
    # The names of the plates may stand in a column before the dates.
    lead = starts[0] - headings[0].column
    edges = [*(start - lead for start in starts), headings[-1].column + 1]
    for left, right in pairwise(edges):
        rows = [[*[None] * left, *cells[left:right]] for cells in grid.rows]
        yield replace(grid, rows=rows), title
