"""Facts about a specimen: the notes around its table, the choice among them, and e0 from them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.cells import is_blank, number_in, unit_in
from claycalc._files.lab.choices import Overrides, ReadingLog, how_to_choose, spoken
from claycalc._files.lab.columns import LabColumn, column_headed, has_own_unit
from claycalc._files.lab.contents import listed
from claycalc._files.lab.roles import (
    FACT_UNITS,
    UNUSED,
    is_barred,
    own_words,
    qualifiers_of,
    role_of,
    weight_of,
)
from claycalc._files.lab.tables import LabTable
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_name, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.numbers import quoted
from claycalc._labels.units import convertible, is_unit_like

_VALUE = re.compile(r"[^a-zA-Z]*\d[^a-zA-Z]*([a-zA-Z]\S{0,6})?")
_ONE_FACE = re.compile(
    r"drain\w*\W+(\w+\W+)?(single|one|top only)\b|\b(single|one.way)\W+(\w+ )?drain", re.IGNORECASE
)
_TWO_FACES = re.compile(r"double|two|both", re.IGNORECASE)
# What a heading over several labels may say of them all: when, and of what
_HEADING_KINDS = (frozenset({"start", "end"}), frozenset({"ring", "specimen"}))
_EQUALS = re.compile("[=:：]")
_TRAILING_VALUE = re.compile(r"(.*[a-z)\]]) ([\d.,]+(?: ?[^\d\s]\S*)?)")
_LONGEST_SYMBOL = 4
_FARTHEST = 60  # rows beside or below a table in which notes are sought
_HIGHEST = 500  # rows above it
_TALLEST_BLOCK = 25  # rows under a heading such as "Final conditions"

# As a single value, these describe the specimen as it was set up, unless they say otherwise.
_AT_THE_START = {"height": "initial_height", "void_ratio": "initial_void_ratio"}
_FALL_IN_A_TEST = ("initial_height", "initial_void_ratio", "water_content")
# A greater value has a wrong unit, or a decimal point that was taken for a thousands mark.
_GREATEST = {"initial_void_ratio": 50, "initial_height": 1000, "specific_gravity": 6}
_IN_THE_GROUND = {"situ", "insitu", "overburden", "v0", "vo", "p0"}
_SAME = 0.005
_UNLOADED_ROW = 2.0  # its weight: below a label that says "initial", and above any other

_MISMATCH = 0.03  # of 1 + e0: rounded masses and an assumed Gs explain this much
_DENSEST = 5.0  # Mg/m³: a greater number with no unit is in kN/m³, pcf or kg/m³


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
        _heading(before) & _HEADING_KINDS[0]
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
            if said & _HEADING_KINDS[0] or _heading(cell_text(beside)):
                return said
            if beside is None and (said or not (_is_fact(cell) or re.search(r"\d", cell))):
                return said
        elif not any(grid.rows[over]) and over < row - 1:
            break
    return frozenset()


def _heading(text: str) -> frozenset[str]:
    bare = not own_words(text) and role_of(split_header(text)) in ("", UNUSED, "test")
    return qualifiers_of(text) & frozenset().union(*_HEADING_KINDS) if bare else frozenset()


class Fact(NamedTuple):
    """One candidate."""

    role: str
    value: float
    place: str
    weight: float
    qualifiers: frozenset[str] = frozenset()
    caution: str = ""  # to be given if it is used


@dataclass
class Facts:
    """The candidates for each fact. Asking for one records it in the log."""

    candidates: list[Fact]
    log: ReadingLog

    def __contains__(self, role: str) -> bool:
        return bool(self.ranked(role))

    def copy(self) -> "Facts":
        """The same candidates, with a log that goes on from this one."""
        return Facts(list(self.candidates), self.log.copy())

    def ranked(self, role: str) -> list[Fact]:
        """The best first. Of equals, the greater is the earlier in a test."""
        own = [f for f in self.candidates if f.role == role and not is_barred(f.weight)]
        return sorted(own, key=lambda f: (-f.weight, -f.value * (role in _FALL_IN_A_TEST)))

    def take(self, role: str) -> Fact | None:
        """The best candidate, with a warning if another with a different value is as good."""
        if role not in self:
            return None
        best, *others = self.ranked(role)
        self.log.places[role] = best.place
        rivals = [
            f"{fact.value:g} in {fact.place}"
            for fact in others
            if fact.weight == best.weight
            and not math.isclose(fact.value, best.value, rel_tol=_SAME)
        ]
        if rivals:
            self.log.warnings.append(
                f"The {spoken(role)} was read as {best.value:g} from {best.place}, though "
                f"{listed(rivals)} fits as well. To read another, {how_to_choose(role, 'CELL')}."
            )
        self.log.warnings += [best.caution] if best.caution else []
        return best

    def get(self, role: str) -> float | None:
        """The value of the best candidate, in the unit of FACT_UNITS."""
        return fact.value if (fact := self.take(role)) else None

    def add_unloaded_row(self, role: str, value: float, column: LabColumn) -> None:
        """A first row at zero stress is a candidate for the initial state."""
        self.candidates.append(Fact(role, value, f"{column.place}, at zero stress", _UNLOADED_ROW))


def facts_in_notes(
    table: LabTable, notes: Sequence[Note], overrides: Overrides, warnings: list[str]
) -> list[Fact]:
    """The labelled numbers around a table."""
    chosen = overrides.choose(note.names for note in notes)
    facts = []
    for position, note in enumerate(notes):
        own = chosen[position] if chosen.get(position) in FACT_UNITS else ""
        label = column_headed(note.grid, note.row, note.column, note.label, own)
        role = _AT_THE_START.get(label.role, label.role) if note.above else label.role
        if role not in FACT_UNITS or (role in overrides and not label.chosen):
            continue
        overrides.mark_found(role)
        units = (unit for unit in note.units if convertible(unit, FACT_UNITS[role]))
        said = [kind for kind in _HEADING_KINDS if kind & label.qualifiers]
        when = note.heading.difference(*said)
        try:
            unit = label.header.unit or next(units, None)
            value, caution = _value(table, role, label, (note.row, note.value), unit)
        except InputError as error:
            warnings.append(f"{error} It was left out.")
            continue
        if value is not None:
            facts.append(_weighed(role, value, note.place, label, when, caution))
    return facts


def facts_in_columns(table: LabTable, rows: Sequence[int], warnings: list[str]) -> Iterable[Fact]:
    """Columns that hold one value for the specimen, or the start of each increment."""
    for column in table.columns:
        role = _AT_THE_START.get(column.role, column.role)
        if role not in FACT_UNITS or (role != column.role and len(rows) < 3):
            continue
        changes = column.role.startswith("initial_") or role in ("back_pressure", "depth")
        if column.varies(rows) and not changes:
            continue
        for row in column.filled(rows)[:1]:
            try:
                cell = row, column.value(row)
                value, caution = _value(table, role, column, cell, column.header.unit)
            except InputError as error:
                warnings.append(f"{error} It was left out.")
                continue
            fact = _weighed(role, value or 0, column.place, column, frozenset(), caution)
            # A specimen's own value comes before a note that may be of the whole sheet.
            yield fact._replace(weight=fact.weight + 0.25)


def _weighed(
    role: str, value: float, place: str, label: LabColumn, when: frozenset[str], caution: str
) -> Fact:
    qualifiers = label.qualifiers | when
    if label.chosen:
        return Fact(role, value, place, math.inf, caution=caution)
    in_the_ground = _IN_THE_GROUND.intersection(label.header.words)
    if role == "in_situ_stress" and "start" in qualifiers and not in_the_ground:
        caution = f"{quoted(label.title)} was taken for the stress in the ground."
    if label.role.startswith("initial_") and not qualifiers & {"ring", "in_situ"}:
        qualifiers |= {"start"}  # as the 0 of e0 says
    weight = weight_of(role, qualifiers)
    if role.startswith("initial_") and own_words(label.title) and "start" not in qualifiers:
        weight -= 1.5
        caution = f"{quoted(label.title)} was taken for the {spoken(role)}."
    elif role == "initial_height" and "ring" in qualifiers:
        caution = f"The specimen was taken to fill the ring: its height is from {place}."
    return Fact(role, value, place, weight, qualifiers, caution)


def _value(
    table: LabTable, role: str, label: LabColumn, cell: tuple[int, CellValue], unit: str | None
) -> tuple[float | None, str]:
    """The number, and what was assumed. A length or stress with no unit is in the table's."""
    (row, value), to, scale, caution = cell, FACT_UNITS[role], label.division or 1, ""
    place = label.grid.place(row, label.index)
    if unit is None and to in ("mm", "kPa") and not has_own_unit(value):
        roles = ("stress",) if to == "kPa" else ("height", "settlement")
        alike = (c for each in roles for c in table.all(each) if is_unit_like(c.header.unit, to))
        if like := next(alike, None):
            unit = like.header.unit
            scale = (like.division or 1) if role == "initial_reading" else 1
        if unit not in (None, to):
            caution = f"{place} gives no unit, and was read in {unit}."
    if role == "specific_gravity" and unit and convertible(unit, "Mg/m³"):
        to = "Mg/m³"
    try:
        number = number_in(value, to, unit, (row, label.index) in label.grid.percent_cells)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if number and number * scale > _GREATEST.get(role, math.inf):
        raise InputError(f"{place}: {number * scale:g} is too great for the {spoken(role)}.")
    return number and number * scale, caution


def initial_void_ratio(facts: Facts) -> float | None:
    """e0 as stated, checked against the other facts; or else from the most direct of those."""
    if (stated := facts.get("initial_void_ratio") or 0) > 0:
        _check(stated, facts)
        return stated
    for how, route in _ROUTES.items():
        if _tried(route, facts):
            facts.log.places["initial_void_ratio"] = f"from {how}"
            return route(facts)
    return None


def solids_height(facts: Facts) -> float | None:
    """The height of solids in mm, from the most direct facts that give it."""
    if (stated := facts.get("solids_height") or 0) > 0:
        return stated
    if "initial_void_ratio" not in facts and _tried(_solids_by_mass, facts):
        return _solids_by_mass(facts)
    height = facts.get("initial_height") or 0
    void_ratio = initial_void_ratio(facts) if height > 0 else None
    return height / (1 + void_ratio) if void_ratio else None


def area_of(facts: Facts) -> float:
    """In mm²; 0 if it is not known."""
    if area := facts.get("area"):
        return area
    diameter = facts.get("diameter") or 0
    return math.pi * diameter * diameter / 4


def _tried(route: Callable[[Facts], float | None], facts: Facts) -> float | None:
    """A route's result if it is possible, with nothing put in the log."""
    value = route(facts.copy())
    return value if value is not None and 0 < value < math.inf else None


def _check(stated: float, facts: Facts) -> None:
    place = facts.log.places["initial_void_ratio"]
    others = {
        f.place: f.value for f in facts.ranked("initial_void_ratio") if "zero stress" in f.place
    }
    worked = ((how, _tried(route, facts)) for how, route in _ROUTES.items() if route != _saturated)
    others |= dict([(how, value) for how, value in worked if value][:1])
    for how, value in others.items():
        if abs(value - stated) > _MISMATCH * (1 + stated):
            facts.log.warnings.append(
                f"The initial void ratio is {stated:g} ({place}), which was used, but {value:.3f} "
                f"from {how}. If a wrong cell was read, {how_to_choose('QUANTITY', 'CELL')}."
            )


def _soil_mass(role: str, facts: Facts) -> float | None:
    """A mass that includes the ring is of use only with the ring's own."""
    mass = facts.take(role)
    if mass is None or not mass.qualifiers & {"ring", "uncorrected"}:
        return mass and mass.value
    ring = facts.get("ring_mass")
    return mass.value - ring if ring else None


def _solids_by_mass(facts: Facts) -> float | None:
    mass = _soil_mass("dry_mass", facts)
    if mass is None and (wet := _soil_mass("wet_mass", facts)):
        water = facts.get("water_content") or 0
        mass = wet / (1 + water / 100) if water > 0 else None
    per_mm = area_of(facts) * (facts.get("specific_gravity") or 0) / 1000
    return mass / per_mm if mass and per_mm > 0 else None


def _by_solids_height(facts: Facts) -> float | None:
    solids, height = facts.get("solids_height"), facts.get("initial_height")
    return height / solids - 1 if solids and height else None


def _by_mass(facts: Facts) -> float | None:
    solids, height = _solids_by_mass(facts), facts.get("initial_height")
    return height / solids - 1 if solids and height else None


def _by_density(facts: Facts) -> float | None:
    dry, gravity = facts.get("dry_density"), facts.get("specific_gravity")
    if not dry and (bulk := facts.get("bulk_density")):
        water = facts.get("water_content") or 0
        dry = bulk / (1 + water / 100) if water > 0 and bulk < _DENSEST else None
    return gravity / dry - 1 if gravity and dry and dry < _DENSEST else None


def _saturated(facts: Facts) -> float | None:
    water, gravity = facts.get("water_content") or 0, facts.get("specific_gravity") or 0
    facts.log.warnings.append(
        "The initial void ratio was taken as w·Gs, which assumes full saturation."
    )
    return water * gravity / 100 if water > 0 else None


_ROUTES = {
    "the height of solids": _by_solids_height,
    "the mass, size and Gs": _by_mass,
    "the density and Gs": _by_density,
    "the water content and Gs": _saturated,
}
