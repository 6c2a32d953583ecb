"""The rows of the AGS groups that we use, from AGS4, AGS3 or a workbook with AGS headings."""

import csv
import io
import logging
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from claycalc._errors import InputError
from claycalc._files.cells import is_summary, number_in
from claycalc._files.grids import typed_rows
from claycalc._files.lab.roles import role_of
from claycalc._grid import CellValue, Grid, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.numbers import plain
from claycalc._labels.units import known_unit

INDEX_GROUPS = ("LLPL", "LNMC", "LPDN", "LDEN", "CLSS")
LAB_GROUPS = ("PROJ", "CONG", "CONS", "ESCG", "ESCT", *INDEX_GROUPS)
TEST_NAME = "TEST_ID"  # not AGS: a column by which a workbook names its tests
_HEADING = re.compile(r"\*?\??([A-Z]{4}_[A-Z0-9]{1,5})\s*(?:[(\[](.*)[)\]])?", re.IGNORECASE)
_FIRST_HEADING = re.compile(
    r'^ *"?(?:HEADING|\*\??[A-Z]{4}_\w+)"? *([,;\t]) *"?\*?\??[A-Z]{4}_',
    re.MULTILINE | re.IGNORECASE,
)
_OWN_NAME = re.compile(r"(TEST|CONS|CONG)_(ID|NO|NUM|NAME|REF)|SPEC_(ID|NO|NAME)|SAMP_(NO|NAME)")
_GROUP_LINE = re.compile(r'^"?(?:GROUP"?[,;\t]"?|\*\*\??)([A-Z0-9]{4})\b', re.MULTILINE)
# A row of DICT. A pattern that opened with \b would be tried at every character of the file.
_DEFINED_GROUP = re.compile(r'GROUP(?<!\wGROUP)"?[,;\t]"?\??([A-Z0-9]{4})\b(.+)')
_OEDOMETER = re.compile(
    r"^(CRS|OED|ESC|CON)[A-Z0-9]\b|(?i:o?edometer|consolidation|rate of strain|\bCRS\b|\browe\b)"
)
_END_OF_GROUP = re.compile(r"GROUP|STOP|\*\*\??\w+")
ASSUMED = re.compile(r"^ *#|# *$|\(?assumed\)?", re.IGNORECASE)
_RENAMED = {"HOLE_ID": "LOCA_ID"}  # by AGS4
_SHARED_KEYS = ("PROJ_ID", "LOCA_ID", "FILE_FSET")  # these do not show which group a table is


@dataclass(frozen=True)
class AgsRow:
    """One row of data, by heading."""

    values: dict[str, CellValue]
    table: "_AgsTable"
    row: int  # in the file or sheet, from 0
    surplus: int  # fields beyond the number of headings; negative if some are missing

    def text(self, heading: str) -> str:
        """A field as typed; empty if the group lacks it."""
        return cell_text(self.values.get(heading))

    def number(self, heading: str, to: str = "-", unit: str | None = None) -> float | None:
        """A field in the unit `to`. It is in `unit`, or else its heading's, or else in `to`."""
        value = self.values.get(heading)
        if value is None:
            return None
        if isinstance(value, str):
            value = ASSUMED.sub("", value).strip()
        column = self.table.headings.index(heading)
        percent = (self.row, column) in self.table.grid.percent_cells
        # Files put all sorts of things in the unit of a pure number.
        unit = unit or (None if to == "-" else self.unit(heading))
        try:
            return number_in(value, to, unit, percent)
        except InputError as error:
            raise InputError(f"{self.place(heading)}: {error}") from None

    def try_number(
        self, heading: str, to: str, warnings: list[str] | None = None, unit: str | None = None
    ) -> float | None:
        """As `number`, but None for a field that cannot be read."""
        try:
            return self.number(heading, to, unit)
        except InputError as error:
            # "NP", "Dry" and the like are ordinary; a spoilt number or unit is not.
            if warnings is not None and re.search(r"[\d#]", self.text(heading)):
                warnings.append(f"{error} It was left out.")
            return None

    def unit(self, heading: str) -> str | None:
        """The unit that the file gives for a heading."""
        unit = self.table.units.get(heading, "")
        return None if unit in ("", "-") else unit

    def place(self, heading: str) -> str:
        """A field as a message names it."""
        if self.table.from_text:
            return f"Line {self.row + 1}, {heading}"
        return f"{self.table.grid.place(self.row, self.table.headings.index(heading))} ({heading})"


Groups = dict[str, list[AgsRow]]


@dataclass
class _AgsTable:
    grid: Grid
    from_text: bool
    headings: list[str]
    units: dict[str, str] = field(default_factory=dict)
    rows: dict[int, list[CellValue]] = field(default_factory=dict)


def _groups_of(headings: Iterable[str], wanted: Collection[str]) -> list[str]:
    found = {heading[:4] for heading in headings if heading not in _SHARED_KEYS}
    return [group for group in wanted if group in found]


def groups_in_text(text: str, wanted: Collection[str] = LAB_GROUPS) -> Groups | None:
    """The `wanted` groups of an AGS4 or AGS3 file; None if the text is neither."""
    first = _FIRST_HEADING.search(text)
    if first is None:
        return None
    separator = first[1]
    tables = _strict_ags4(text, wanted) if separator == "," else None
    if not tables:
        # Line by line, so that a stray quotation mark spoils one row at most.
        lines = [_fields(line, separator) for line in text.split("\n")]
        tables = list(_tables(Grid("", lines), wanted, from_text=True))
    rows = [(table, row) for table in tables for row in table.rows]
    fields = [[cell_text(value).strip() for value in table.rows[row]] for table, row in rows]
    for (table, row), texts, values in zip(
        rows, fields, typed_rows(fields, separator), strict=False
    ):
        table.rows[row] = values + [None] * (len(texts) - len(values))
    return _groups(tables, wanted)


def group_names(text: str) -> set[str]:
    """Those of all the groups in an AGS4 or AGS3 file."""
    return set(_GROUP_LINE.findall(text))


def other_oedometer_groups(text: str) -> list[str]:
    """The groups that are not read, though their name or the file's dictionary says oedometer."""
    described = defaultdict[str, str](str)
    for group, words in _DEFINED_GROUP.findall(text):
        described[group] += words
    return [
        group
        for group in dict.fromkeys(_GROUP_LINE.findall(text))
        if group not in LAB_GROUPS
        and _OEDOMETER.search(f"{group} {described[group]}")
        and not re.search(r"(?i)triaxial|resonant|shear", described[group])
    ]


def groups_in_grids(grids: Sequence[Grid], wanted: Collection[str] = LAB_GROUPS) -> Groups:
    """The groups of sheets whose columns have AGS headings."""
    return _groups((t for grid in grids for t in _tables(grid, wanted, from_text=False)), wanted)


def _strict_ags4(text: str, wanted: Collection[str]) -> list[_AgsTable] | None:
    """None if python-ags4 refuses a group that we use, as it does for one stray blank line."""
    from python_ags4 import AGS4

    logger = logging.getLogger("python_ags4")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())  # or it prints what we go on to handle
    tables, lines_before = [], 0
    # Group by group, as most of a file is other tests.
    for part in re.split(r'(?m)^(?="GROUP",)', text):
        if part[9:13] in wanted:
            try:
                data, *_ = AGS4.AGS4_to_dict(io.StringIO(part), get_line_numbers=True)
                (columns,) = data.values()
                lines = columns.pop("line_number")
            except (AGS4.AGS4Error, LookupError, ValueError, csv.Error):
                return None
            # It passes over a line that it does not know, and forgets all above a second HEADING.
            if lines != list(range(3, part.rstrip().count("\n") + 2)):
                return None
            tables.append(_AgsTable(Grid("", ()), True, [_heading(name)[0] for name in columns]))
            for line, *fields in zip(lines, *columns.values(), strict=True):
                _take_row(tables[-1], lines_before + line - 1, [each.strip() for each in fields])
        elif any(_groups_of(line, wanted) for line in _later_headings(part)):
            return None  # a group of ours whose GROUP line is damaged
        lines_before += part.count("\n")
    return tables


def _later_headings(part: str) -> list[list[str]]:
    """The rows of headings in a part of the file, but for that of the group which opens it."""
    lines = re.findall(r'(?m)^ *"?HEADING"?,(.*)', part)
    opened = bool(re.match(r'"GROUP","[A-Z0-9]{4}"', part))
    return [re.findall(r"[A-Z]{4}_\w+", line) for line in lines[opened:]]


def _fields(line: str, separator: str) -> list[CellValue]:
    try:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    # Prose keeps its outer spaces for now, as AGS3 may continue it on the next line.
    continued = fields[:1] == ["<CONT>"]
    return [
        text if text.strip() and (continued or " " in text.strip()) else text.strip() or None
        for text in fields
    ]


def _heading(value: CellValue) -> tuple[str, str]:
    """A cell's AGS heading and any unit in brackets after it; empty if it is none."""
    found = _HEADING.fullmatch(plain(value)) if isinstance(value, str) else None
    if found is None:
        return "", ""
    return _RENAMED.get(found[1].upper(), found[1].upper()), found[2] or ""


def _tables(grid: Grid, wanted: Collection[str], from_text: bool) -> Iterator[_AgsTable]:
    table = None
    taken = False
    rows = ((row, list(cells)) for row, cells in enumerate(grid.rows) if any(cells))
    for row, cells in rows:
        first = cell_text(next(cell for cell in cells if cell)).upper()
        if _END_OF_GROUP.fullmatch(first):
            table = None
        elif _is_heading_row(cells, first):
            while cells[-1] is None:
                cells.pop()
            # AGS3 wraps its headings after 240 characters.
            if not (table and first.startswith("*") and not table.rows):
                table, taken = _AgsTable(grid, from_text, []), False
            for column, (heading, unit) in enumerate(map(_heading, cells)):
                if TEST_NAME not in table.headings and _names_tests(cells[column], heading):
                    heading = TEST_NAME
                table.headings.append(heading)
                above = None if from_text or not row else grid.value(row - 1, column)
                table.units[heading] = unit or split_header(cell_text(above)).unit or ""
            if _groups_of(table.headings, wanted) and not taken:
                taken = True
                yield table
        elif table and taken:
            if first == "<UNITS>" and from_text and len(cells) < len(table.headings):
                cells = _with_wrapped_units(cells, grid, row, rows)
            _take_row(table, row, cells)


def _names_tests(cell: CellValue, heading: str) -> bool:
    """Whether a column that is not of AGS, such as "Sample" or SPEC_NO, names the tests."""
    if heading:
        return bool(_OWN_NAME.fullmatch(heading))
    return role_of(split_header(cell_text(cell))) == "test"


def _is_heading_row(cells: list[CellValue], first: str) -> bool:
    if first == "DATA":
        return False
    filled = [cell for cell in cells if cell is not None]
    headings = sum(isinstance(c, str) and "_" in c and bool(_heading(c)[0]) for c in filled)
    return headings >= max(len(filled) / 2, 1 if first.startswith("*") else 2)


def _with_wrapped_units(
    cells: list[CellValue], grid: Grid, row: int, rows: Iterator[tuple[int, list[CellValue]]]
) -> list[CellValue]:
    following = grid.rows[row + 1] if row + 1 < len(grid.rows) else []
    if cells[-1] is None and any(known_unit(cell_text(cell)) for cell in following):
        return cells[:-1] + next(rows)[1]
    return cells


def _take_row(table: _AgsTable, row: int, cells: Sequence[CellValue]) -> None:
    texts = [cell_text(cell) for cell in cells]
    first = next((text.upper() for text in texts if text), "")
    only_units = not table.rows and all(known_unit(text.strip("()[]")) for text in texts if text)
    if first in ("UNIT", "UNITS", "<UNITS>") or only_units:
        units = (text.strip("()[]") for text in texts)
        table.units |= {h: unit for h, unit in zip(table.headings, units, strict=False) if unit}
    elif first == "<CONT>" and table.rows:
        earlier = table.rows[next(reversed(table.rows))]
        earlier += [None] * (len(cells) - len(earlier))
        for column, cell in enumerate(cells[1:], 1):
            if cell is not None:
                begun = earlier[column]
                earlier[column] = cell if begun is None else cell_text(begun) + texts[column]
    elif first != "TYPE" and (table.from_text or not is_summary(first)):
        table.rows[row] = list(cells)


def _groups(tables: Iterable[_AgsTable], wanted: Collection[str]) -> Groups:
    groups = defaultdict(list)
    for table in list(tables):  # a table is yielded before its rows are read
        names, width = _groups_of(table.headings, wanted), len(table.headings)
        for row, cells in table.rows.items():
            beyond = any(cell is not None for cell in cells[width:])
            surplus = (
                len(cells) - width if table.from_text and (beyond or len(cells) < width) else 0
            )
            values = dict(zip(table.headings, cells, strict=False))
            for name in names:
                groups[name].append(AgsRow(values, table, row, surplus))
    return dict(groups)
