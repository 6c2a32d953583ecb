"""Part a table into its specimens, each with its name and the facts written near it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from claycalc._files.cells import is_blank, is_comment
from claycalc._files.lab.choices import GIVEN, Overrides, ReadingLog
from claycalc._files.lab.columns import LabColumn, column_headed, is_number, ranked
from claycalc._files.lab.facts import (
    Fact,
    Facts,
    Note,
    facts_in_columns,
    facts_in_notes,
    surroundings_of,
)
from claycalc._files.lab.roles import MAIN_ROLES
from claycalc._files.lab.tables import LabTable
from claycalc._grid import cell_text
from claycalc._labels.languages import in_english
from claycalc._labels.numbers import plain, quoted

_BRANCH = re.compile(r"load|rebound|swell|compress|flood|inundat|satura|water", re.IGNORECASE)
_GOES_ON = re.compile(r"(un|re)-?load|rebound|swell|recompress", re.IGNORECASE)
_PART_OF_A_TEST = re.compile(r"cycle|loop|phase|stage|branch|date|day|remark|note", re.IGNORECASE)
_TITLE = re.compile(r"\W*(test|sample|specimen|borehole|bh)(\b|\d)", re.IGNORECASE)
_FEWEST_ROWS = 4  # of a test that only a column of unknown meaning sets apart


@dataclass(frozen=True)
class TableSpecimen:
    """The rows of one test in a table."""

    table: LabTable
    name: str  # empty if the file gives none
    rows: list[int]
    facts: Facts
    notes: list[Note]
    one_face: bool  # drained at one face only

    @property
    def log(self) -> ReadingLog:
        """What has been read and assumed so far."""
        return self.facts.log

    def copy(self) -> "TableSpecimen":
        """The same specimen with a log of its own, for one of its curves or steps."""
        return replace(self, facts=self.facts.copy())

    def unused(self) -> tuple[str, ...]:
        """The columns and labelled numbers that gave nothing."""
        columns = (c for c in self.table.headed if not all(is_blank(c.value(r)) for r in self.rows))
        places = [*(c.place for c in columns), *(note.place for note in self.notes if note.label)]
        used = " ".join(self.log.places.values())
        return tuple(place for place in places if place not in used)


def specimens_of(
    table: LabTable, given: Mapping[str, float], overrides: Overrides
) -> list[TableSpecimen]:
    """`given` facts overrule the file's."""
    log = ReadingLog()
    notes, title, one_face = surroundings_of(table)
    shared = [Fact(role, value, GIVEN, math.inf) for role, value in given.items()]
    shared += facts_in_notes(table, notes, overrides, log.warnings)
    specimens = []
    for name, rows in _split(table, title, log):
        facts = Facts(list(shared), log.copy())
        facts.candidates += facts_in_columns(table, rows, facts.log.warnings)
        specimens.append(TableSpecimen(table, name, rows, facts, notes, one_face))
    return specimens


def joined(earlier: TableSpecimen, later: TableSpecimen) -> TableSpecimen | None:
    """One specimen, if `later` only carries on a test under the same header written again."""
    first, second = earlier.table, later.table
    layouts = [[(c.index, c.role, c.header.unit) for c in t.columns] for t in (first, second)]
    stress = first.all("stress")
    if first.grid is not second.grid or layouts[0] != layouts[1] or first.all("time") or not stress:
        return None
    before, after = ([*stress[0].typed(each.rows).values()] for each in (earlier, later))
    # A remark beside the title may have been taken for the name.
    over = [cell_text(cell) for row in second.above for cell in second.grid.rows[row]]
    titled = any(map(goes_on, over)) and not any(map(_TITLE.match, over))
    same_name = later.name == earlier.name or not later.name
    if not (before and after and (titled or same_name or _is_branch(later.name))):
        return None
    unloads = after[0] <= before[-1] and len(after) > 1 and after[1] < after[0]
    if unloads or after[0] >= max(before) or titled or _reloads(earlier, later):
        name = "" if _is_branch(earlier.name) else earlier.name
        return replace(earlier, name=name, rows=earlier.rows + later.rows)
    return None


def _reloads(earlier: TableSpecimen, later: TableSpecimen) -> bool:
    """Whether the void ratios start where an unloading ended, and return to where it began."""
    before, after = _points(earlier.table, earlier.rows), _points(earlier.table, later.rows)
    if not (before and after):
        return False
    (peak, least), (stress, end) = max(before), before[-1]
    near = (before[0][1] - least) / 5
    again = dict(after).get(peak, -1.0)
    starts = stress <= after[0][0] < peak and -near < after[0][1] - end <= 0.002
    return starts and -near < again - least <= 0.002


def _points(table: LabTable, rows: list[int]) -> list[tuple[float, float]]:
    if not table.all("void_ratio"):
        return []
    stresses, voids = (table.all(role)[0].typed(rows) for role in ("stress", "void_ratio"))
    return [(stress, voids[row]) for row, stress in stresses.items() if row in voids]


def _is_branch(name: str) -> bool:
    """Whether a title names a part of a test, such as "Unloading", and no specimen."""
    return _is_part(name) and not _TITLE.match(name)


def goes_on(name: str) -> bool:
    """Whether a title names a part with which no test can begin."""
    return _is_branch(name) and bool(_GOES_ON.search(name))


def _split(table: LabTable, title: str, log: ReadingLog) -> list[tuple[str, list[int]]]:
    """By the naming columns, which carry down over blanks, or by titles between the rows."""
    naming = [c for c in table.all("test") if c.chosen] or table.all("test") + table.all("depth")
    # A logger's "Sample" counts its readings.
    naming = [c for c in naming if len({c.value(r) for r in table.rows}) < max(len(table.rows), 2)]
    keys = [c for role in ("stress", "time") for c in ranked(table.headed, role, table.rows)[:1]]
    if not naming and keys and (column := _unheaded_names(table, keys[0])):
        naming = [column]
        log.warnings.append(f"The tests were told apart by the column {quoted(column.title)}.")
    if naming:
        log.places["test"] = " and ".join(column.place for column in naming)
    data = [c for c in table.columns if c.role in MAIN_ROLES]
    # "#1" in a first column that holds no measurements is a name.
    may_comment = any(c.index == 0 for c in data)
    specimens: dict[tuple[str, ...], tuple[str, list[int]]] = {}
    labels = [""] * len(naming)
    rows: list[int] = []
    for row in table.rows:
        whole = table.grid.rows[row]
        cells = [c for c in whole[table.span.start : table.span.stop] if not is_blank(c)]
        lone = len(cells) == 1 and isinstance(cells[0], str) and not is_number(cells[0], "kPa")
        numbers = any(isinstance(column.value(row), float) for column in data)
        comment = is_comment(whole) and (may_comment or not numbers)
        if not comment:
            labels = [_label(c, row) or label for c, label in zip(naming, labels, strict=True)]
        if lone or comment:
            beside = bool(cells) and whole.index(cells[0]) > table.columns[-1].index
            if lone and not (naming or beside) and _is_title(row, rows, keys, table):
                title = cell_text(cells[0]).lstrip("#! ")
        elif not all(is_blank(column.value(row)) for column in data):
            parts = labels if any(labels) else [title]
            key = tuple(plain(part).casefold().rstrip(".") for part in parts)
            _, rows = specimens.setdefault(key, (" ".join(filter(None, parts)), []))
            rows.append(row)
    return list(specimens.values())


def _is_title(row: int, before: list[int], keys: list[LabColumn], table: LabTable) -> bool:
    """A line of text is a remark, unless the loading or the clock starts again after it."""
    cells = table.grid.rows[row]
    text = in_english(" ".join(map(cell_text, cells[table.span.start : table.span.stop])).strip())
    if not before:
        return bool(_TITLE.match(text)) or not (is_comment(cells) or _BRANCH.search(text))
    if not keys or (_BRANCH.search(text) and not _TITLE.match(text) and keys[0].role == "stress"):
        return False
    earlier = keys[0].typed(before).values()
    later = list(dict.fromkeys(keys[0].typed(range(row + 1, table.rows.stop)[:200]).values()))
    if not earlier or not later:
        return not is_comment(cells)
    again = later[0] < max(earlier) and (len(later) == 1 or later[1] > later[0])
    from_the_start = later[0] <= min(filter(None, earlier), default=0)
    return again and bool(_TITLE.match(text) or from_the_start or not is_comment(cells))


def _unheaded_names(table: LabTable, stress: LabColumn) -> LabColumn | None:
    """A column of unknown meaning that changes just where the loading starts again."""
    if stress.role != "stress":
        return None
    loads = stress.typed(table.rows)
    known = {column.index for column in table.columns}
    for index, cell in enumerate(table.grid.rows[stress.header_row][: table.span.stop]):
        title = cell_text(cell)
        if index in known or index not in table.span or _PART_OF_A_TEST.search(title):
            continue
        column = column_headed(table.grid, stress.header_row, index, title, "test")
        labels = column.texts(list(loads))
        runs = [
            [load for _, load in run]
            for _, run in groupby(zip(labels, loads.values(), strict=True), lambda pair: pair[0])
        ]
        whole = all(
            len(run) >= _FEWEST_ROWS and run[0] == min(run[: run.index(max(run)) + 1]) < max(run)
            for run in runs
        )
        again = all(after[0] <= before[-1] for before, after in pairwise(runs))
        names = set(labels)
        if 1 < len(runs) == len(names) and whole and again and not any(map(_is_part, names)):
            return column
    return None


def _is_part(label: str) -> bool:
    return bool(_BRANCH.search(label) or _PART_OF_A_TEST.search(label))


def _label(column: LabColumn, row: int) -> str:
    value = column.value(row)
    if column.role == "depth" and isinstance(value, float):
        return f"{value:.2f} {column.header.unit or 'm'}"
    return cell_text(value)
