"""The columns that a header names, with the rows of sub-headers and units that belong to it."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from claycalc._files.cells import is_comment, unit_in
from claycalc._files.lab.choices import Overrides
from claycalc._files.lab.columns import FIGURES, LabColumn, column_headed, is_complete, is_number
from claycalc._files.lab.qualifiers import qualifiers_of
from claycalc._files.lab.roles import COLUMN_UNITS, UNUSED, own_words, role_of
from claycalc._grid import Grid, cell_name
from claycalc._labels.headers import Header, split_header
from claycalc._labels.units import is_unit_like, known_unit

WIDEST = 500  # columns searched for headers
_DEEPEST = 4  # rows under a header that are searched for its units
_VARIANTS = {"start", "end", "corrected", "uncorrected", "total", "effective", "change"}
# The parts of a time, the largest first, with spellings that mean this only beside the others
_TIME_PARTS = {"day": ("d", "dd"), "h": ("hh",), "min": ("m", "mm", "mn", "MN"), "s": ("ss",)}


class HeaderRow(NamedTuple):
    """The headed columns, with or without a role."""

    row: int
    last_row: int  # of its sub-headers and units
    columns: list[LabColumn]


def header_at(grid: Grid, row: int, overrides: Overrides, may_wrap: bool) -> HeaderRow:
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
        for index, cell in enumerate(grid.rows[row][:WIDEST])
        if isinstance(cell, str)
        and not isinstance(grid.value(row, index + 1), float)
        and not FIGURES.fullmatch(cell)
    }


def _header(grid: Grid, row: int, titles: dict[int, str], overrides: Overrides) -> HeaderRow:
    if len(titles) < min(len(grid.rows[row]), 2) or not titles:
        return HeaderRow(row, row, [])
    last, typed = row, titles
    for below in range(row + 1, min(row + _DEEPEST, len(grid.rows))):
        cells = {at: cell for at, cell in enumerate(grid.rows[below][:WIDEST]) if cell is not None}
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
