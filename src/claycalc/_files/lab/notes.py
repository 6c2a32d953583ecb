"""What is written around a table: numbers with their labels, a name, and how it was drained."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from claycalc._files.cells import is_blank, unit_in
from claycalc._files.lab.qualifiers import qualifiers_of
from claycalc._files.lab.roles import FACT_UNITS, UNUSED, own_words, role_of
from claycalc._files.lab.tables import LabTable
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_name, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.numbers import quoted

_VALUE = re.compile(r"[^a-zA-Z]*\d[^a-zA-Z]*([a-zA-Z]\S{0,6})?")
_ONE_FACE = re.compile(
    r"drain\w*\W+(\w+\W+)?(single|one|top only)\b|\b(single|one.way)\W+(\w+ )?drain", re.IGNORECASE
)
_TWO_FACES = re.compile(r"double|two|both", re.IGNORECASE)
# What a heading over several labels may say of them all: when, and of what
HEADING_KINDS = (frozenset({"start", "end"}), frozenset({"ring", "specimen"}))
_EQUALS = re.compile("[=:：]")
_TRAILING_VALUE = re.compile(r"(.*[a-z)\]]) ([\d.,]+(?: ?[^\d\s]\S*)?)")
_LONGEST_SYMBOL = 4
_FARTHEST = 60  # rows beside or below a table in which notes are sought
_HIGHEST = 500  # rows above it
_TALLEST_BLOCK = 25  # rows under a heading such as "Final conditions"


class Note(NamedTuple):
    """A number outside the table's own columns."""

    grid: Grid
    row: int
    column: int
    value: CellValue
    label: str
    units: tuple[str, ...]  # in the cells before and after it
    heading: frozenset[str]  # the qualifiers of a heading over it
    above: bool  # the table
    label_column: int

    @property
    def place(self) -> str:
        """Such as 'cell B2, "Initial void ratio"'."""
        return f"cell {cell_name(self.row, self.column)}, {quoted(self.label)}"

    @property
    def names(self) -> list[str]:
        """What the user may call it."""
        cells = {cell_name(self.row, column) for column in (self.column, self.label_column)}
        return [*cells, self.label, re.sub(r" ?[(\[,].*", "", self.label)]


class Surroundings(NamedTuple):
    """All that the cells around a table say."""

    notes: list[Note]
    name: str
    one_face: bool  # drained at one face only


def surroundings_of(table: LabTable) -> Surroundings:
    """A label's value may be after = or :, in a cell to its right, or under it."""
    notes, names, title, one_face = [], [], "", False
    for grid, row, cells, above in _rows_around(table):
        for column, cell in cells.items():
            if _is_value(cell):
                notes += _labelled(grid, row, column, cells, above, row in table.rows)
                continue
            text = cell_text(cell)
            beside = next((cells[c] for c in range(column + 1, column + 4) if c in cells), None)
            both = f"{text} {cell_text(beside)}"
            one_face |= bool(_ONE_FACE.search(both) and not _TWO_FACES.search(both))
            for label, value in _statements(text, alone=beside is None):
                if role_of(split_header(label)) == "test" and (value or beside is not None):
                    names += [value or cell_text(beside)] * (column in table.span)
                elif re.match(r"[^a-zA-Z]*\d", value):
                    units = tuple(filter(None, [unit_in(beside)]))
                    when = _heading_over(grid, row, column)
                    notes.append(Note(grid, row, column, value, label, units, when, above, column))
                elif above and beside is None and not table.alone and column in table.span:
                    title = f"{label}: {value}" if value else label
    own = [note for note in notes if note.column in table.span or note.grid is not table.grid]
    return Surroundings(own, " ".join(names) or title, one_face)


def _statements(text: str, alone: bool) -> Iterator[tuple[str, str]]:
    """The labels and values in one cell, as in "e0 = 1.2; Gs = 2.7". A value may be empty."""
    for part in re.split(r"[;,] ", text) if len(_EQUALS.findall(text)) > 1 else [text]:
        label, value, *_ = (*_EQUALS.split(part, maxsplit=1), "")
        found = _TRAILING_VALUE.fullmatch(part[:200]) if alone and not value else None
        if found and _is_fact(found[1]):
            label, value = found.groups()
        yield label.lstrip("#!/%*;' ").rstrip(), value.strip()


def _rows_around(table: LabTable) -> Iterator[tuple[Grid, int, dict[int, CellValue], bool]]:
    """Each row's cells that are not the table's own, and whether the row is above the table."""
    grid = table.grid
    if isinstance(grid, TurnedGrid) and grid.notes:
        for row, whole in enumerate(grid.notes.rows):
            yield grid.notes, row, {at: c for at, c in enumerate(whole) if not is_blank(c)}, True
    own = {column.index for column in table.columns}
    beside = range(table.above.stop, table.rows.stop)[:_FARTHEST]
    for row in (
        *table.above[-_HIGHEST:],
        *beside,
        *(table.below[:_FARTHEST] if table.alone else ()),
    ):
        cells = {
            at: cell
            for at, cell in enumerate(grid.rows[row][: table.span.stop])
            if not is_blank(cell)
            # A text that repeats down the table is a logger's column of states.
            and not (
                row in beside and (at in own or at not in table.span or _repeats(grid, row, at))
            )
        }
        yield grid, row, cells, row in table.above


def _repeats(grid: Grid, row: int, column: int) -> bool:
    cell = grid.value(row, column)
    return isinstance(cell, str) and cell in (grid.value(row + step, column) for step in (-1, 1))


def _is_value(cell: CellValue) -> bool:
    if isinstance(cell, str):
        return bool(_VALUE.fullmatch(cell)) and cell[0].isascii() and not _is_symbol(cell)
    return isinstance(cell, float)


def _is_fact(label: str) -> bool:
    return role_of(split_header(label)) in FACT_UNITS and len(own_words(label)) < 3


def _is_symbol(text: str) -> bool:
    return bool(role_of(split_header(text)))


def _labelled(
    grid: Grid, row: int, column: int, cells: dict[int, CellValue], above: bool, within: bool
) -> list[Note]:
    """The label is the nearest text to the left, past any numbers, symbols and units."""
    left = [at for at in cells if at < column]
    while left and _is_value(cells[left[-1]]):
        left.pop()
    texts: list[str] = []
    at = column
    while left and not _is_value(cells[left[-1]]) and all(map(_is_short, texts)):
        at = left.pop()
        texts.insert(0, cell_text(cells[at]).strip("#!:= "))
    if texts and at and all(map(_heading, texts)):
        # A merged cell "Void ratio" stands beside both "Initial" and "Final".
        texts.insert(0, cell_text(grid.value(max(row - 1, 0), at - 1)))
    after = next((cells[c] for c in cells if c > column and not _is_value(cells[c])), None)
    # A header over a column of numbers belongs to some other table.
    single = not any(_is_value(grid.value(max(row + step, 0), column)) for step in (-1, 1))
    if single and not (texts or within):
        over = (grid.value(over, column) for over in range(max(row - 2, 0), row))
        texts = [text for text in over if isinstance(text, str)]
        texts = texts if texts and unit_in(texts[-1]) else texts[-1:]
    units = tuple(filter(None, map(unit_in, [*texts[1:], after])))
    words = [text for position, text in enumerate(texts) if not (position and unit_in(text))]
    # "Ring height", "H" is one label. In "BH1", "e0" the first is the value of something else.
    while len(words) > 1 and not role_of(split_header(", ".join(words))):
        words.pop(0)
    label = ", ".join(filter(None, words))
    if within and not role_of(split_header(label)):
        return []
    before = cell_text(cells[left[-1]]) if left else ""
    when = (
        _heading(before) & HEADING_KINDS[0]
        or _heading_over(grid, row, column)
        or _heading_over(grid, row, at)
    )
    return [Note(grid, row, column, cells[column], label, units, when, above, at)]


def _is_short(text: str) -> bool:
    return len(re.sub(r" ?[(\[].*", "", text)) <= _LONGEST_SYMBOL or bool(
        unit_in(text) or _heading(text)
    )


def _heading_over(grid: Grid, row: int, column: int) -> frozenset[str]:
    """The qualifiers of the nearest heading over a cell, such as "After test" or "Ring"."""
    for over in reversed(range(max(row - _TALLEST_BLOCK, 0), row)):
        cell, beside = grid.value(over, column), grid.value(over, column + 1)
        if isinstance(cell, str) and not _is_value(beside):
            said = _heading(cell)
            # "Ring", "A3" names the ring, and heads nothing.
            if said & HEADING_KINDS[0] or _heading(cell_text(beside)):
                return said
            if beside is None and (said or not (_is_fact(cell) or re.search(r"\d", cell))):
                return said
        elif not any(grid.rows[over]) and over < row - 1:
            break
    return frozenset()


def _heading(text: str) -> frozenset[str]:
    bare = not own_words(text) and role_of(split_header(text)) in ("", UNUSED, "test")
    return qualifiers_of(text) & frozenset().union(*HEADING_KINDS) if bare else frozenset()
