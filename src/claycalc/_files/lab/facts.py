"""Facts about a specimen, such as its initial height: the candidates, and the choice of one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.cells import number_in
from claycalc._files.lab.choices import Overrides, ReadingLog, how_to_choose, spoken
from claycalc._files.lab.columns import LabColumn, column_headed, has_own_unit
from claycalc._files.lab.contents import listed
from claycalc._files.lab.notes import HEADING_KINDS, Note
from claycalc._files.lab.qualifiers import is_barred, weight_of
from claycalc._files.lab.roles import FACT_UNITS, own_words
from claycalc._files.lab.tables import LabTable
from claycalc._grid import CellValue
from claycalc._labels.numbers import quoted
from claycalc._labels.units import convertible, is_unit_like

# As a single value, these describe the specimen as it was set up, unless they say otherwise.
_AT_THE_START = {"height": "initial_height", "void_ratio": "initial_void_ratio"}
_FALL_IN_A_TEST = ("initial_height", "initial_void_ratio", "water_content")
# A greater value has a wrong unit, or a decimal point that was taken for a thousands mark.
_GREATEST = {"initial_void_ratio": 50, "initial_height": 1000, "specific_gravity": 6}
_IN_THE_GROUND = {"situ", "insitu", "overburden", "v0", "vo", "p0"}
_SAME = 0.005
_UNLOADED_ROW = 2.0  # its weight: below a label that says "initial", and above any other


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
        said = [kind for kind in HEADING_KINDS if kind & label.qualifiers]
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
