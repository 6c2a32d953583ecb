"""The filled input sheets as a settlement case, and the way back from a fault to its cell."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from claycalc._errors import InputError
from claycalc._forms.filled import Filled, Input, Record
from claycalc._forms.form import Rows
from claycalc._ground.model import (
    CaseError,
    Drains,
    Footing,
    Layer,
    Limits,
    Load,
    Part,
    Point,
    SettlementCase,
)
from claycalc._ground.plan import at_worst_footing
from claycalc._jobs.settlement.forms import (
    BY_LAYER,
    DRAINS,
    ESTIMATED_BY,
    FIELD_OF,
    LABELS,
    LAYERS,
    LOADS,
    MORE_LOADS,
    MORE_SOIL,
    OPTIONS,
    OUTLINES,
    PARAMETER_OF,
    YES_NO,
    ZONE,
)
from claycalc._labels.numbers import quoted
from claycalc._messages import Message, labelled

_PARTS: tuple[Part, ...] = ("layer", "load", "drains", "case", "footing", "point")


class CaseInputs:
    """The case, and the cell behind each of its fields."""

    def __init__(self, filled: Filled) -> None:
        self.layers = with_further_rows(filled, LAYERS, BY_LAYER)
        self.loads = with_further_rows(filled, LOADS, [MORE_LOADS])
        self.settings = filled.settings
        self.date = self.settings["date"].number_if_given
        self._rows = {"layer": self.layers, "load": self.loads}
        self._rows |= {part: filled.tables[f"{part}s"] for part in ("footing", "point")}
        self.times = [record["time"].number for record in filled.tables["times"]]
        self._outlines = _outlines(filled, self.loads)
        drawn = {
            owner: [(each["x"].number, each["y"].number) for each in rows]
            for owner, rows in self._outlines.items()
        }
        drains: dict[str, Any] = {**self._values("drains"), "zone_points": drawn.get(None)}
        self.drains = drains
        self.case = SettlementCase(
            layers=[Layer(**layer_values(record)) for record in self.layers],
            loads=[
                Load(**plain_values(record), points=drawn.get(at))
                for at, record in enumerate(self.loads)
            ],
            drains=None if drains["spacing"] is None else Drains(**drains),
            footings=tuple(Footing(**plain_values(each)) for each in self._rows["footing"]),
            points=tuple(Point(**plain_values(each)) for each in self._rows["point"]),
            limits=self._limits(),
            **self._values("case"),
        )
        if self.case.footings and not (self.settings["x"].given or self.settings["y"].given):
            with self.naming_cells():
                self.case = at_worst_footing(self.case)

    def _limits(self) -> Limits | None:
        fields = FIELD_OF["limits"]
        given = {
            name: value / 1000 if fields[name].quantity.unit == "mm" else value
            for name, value in self._values("limits").items()
            if value is not None
        }
        return Limits(**given, after=self.date) if given else None

    def unused(self) -> list[str]:
        """A warning for the inputs that do not reach the case."""
        given = None in self._outlines or any(self.settings[e.key].given for e in DRAINS.fields)
        if self.case.drains is None and given:
            return ["The drain spacing is blank, so the other inputs for drains are not used."]
        return []

    def cell(self, part: Part, index: int | None, field: str) -> Input | None:
        """The cell of a field, or None if the layer has no row in the table that holds it."""
        if field.endswith("points") and part != "case":
            return self._outlines[index][0]["load"] if index in self._outlines else None
        if index is None:
            found = FIELD_OF[part].get(field)
            return None if found is None else self.settings[found.key]
        return self._rows[part][index].get(PARAMETER_OF.get(field, field))

    @contextlib.contextmanager
    def naming_cells(self) -> Iterator[None]:
        """While this lasts, a fault in the case is reported by its cell."""
        try:
            yield
        except CaseError as error:
            raise InputError(self.message(error)) from None

    def _values(self, part: Part) -> dict[str, Any]:
        return plain_values(
            {name: self.settings[each.key] for name, each in FIELD_OF[part].items()}
        )

    def message(self, error: CaseError) -> str:
        """A fault in the case, starting with its cell."""
        problem = in_sheet_words(error.problem, error.part)
        cell = self.cell(error.part, error.index, error.field)
        if error.index is None:
            return Message("{}: {}", cell.place, problem) if cell else problem
        name = self._rows[error.part][error.index]["name"]
        owner = name.text or f"{error.part} {error.index + 1}"
        if cell is None and error.field == "points":
            problem += f" Give them in the table {OUTLINES.title}, on the sheet {OPTIONS.name}."
        elif cell is None:
            sheet = MORE_SOIL if error.part == "layer" else OPTIONS
            problem += f" Give it on the sheet {sheet.name}, in a row for this {error.part}."
        elif error.field in PARAMETER_OF:
            problem += f" Further parameters go on the sheet {MORE_SOIL.name}."
        return Message("{} ({}): {}", (cell or name).place, owner, problem)


def in_sheet_words(text: str, part: Part = "layer") -> str:
    """A message of the core, with fields called as the sheets call them."""

    def label(name: str) -> str | None:
        whose, _, name = name.rpartition(".")
        key, parts = PARAMETER_OF.get(name, name), (part, *_PARTS)
        owners = (at for at in parts if whose in ("", at) and key in LABELS[at])
        return next((LABELS[at][key] for at in owners), None)

    return labelled(text, label)


def plain_values(record: Mapping[str, Input]) -> dict[str, Any]:
    values: dict[str, Any] = {name: each.value for name, each in record.items()}
    for name, each in record.items():
        if each.field.quantity.options == YES_NO:
            values[name] = each.value == "yes"
    return values | ({"name": record["name"].text} if "name" in record else {})


def layer_values(record: Record) -> dict[str, Any]:
    values = plain_values(record)
    for name, choice in ESTIMATED_BY.items():
        if isinstance(values.get(name), str):
            values[choice], values[name] = values[name], None
    return values


def _outlines(filled: Filled, loads: Sequence[Record]) -> dict[int | None, list[Record]]:
    """The rows of each outline, by the index of its load; None is the zone with drains."""
    outlines: dict[int | None, list[Record]] = {}
    for record in filled.tables[OUTLINES.key]:
        name = record["load"]
        if name.given:
            is_zone = name.text.casefold() == ZONE.casefold()
            is_zone &= all(each["name"].text.casefold() != ZONE.casefold() for each in loads)
            owner = None if is_zone else _row_named(name, loads, LOADS)
            if owner in list(outlines)[:-1]:
                raise name.error(f"{quoted(name.text)} comes twice. Keep its rows together")
            outlines.setdefault(owner, [])
        elif not outlines:
            raise name.error("is blank. Give the name of the load")
        outlines[next(reversed(outlines))].append(record)
    return outlines


def _row_named(name: Input, rows: Sequence[Record], table: Rows) -> int:
    found = [
        at for at, each in enumerate(rows) if each["name"].text.casefold() == name.text.casefold()
    ]
    if len(found) == 1:
        return found[0]
    fault = f"names several {table.key}. Tell them apart"
    if not found:
        fault = f"is not a name in the table of {table.key}. Spell it as there, or clear the row"
    raise name.error(f"{quoted(name.text)} {fault}")


def with_further_rows(filled: Filled, main: Rows, further: Sequence[Rows]) -> list[Record]:
    """Each row of a main table, with the rows of the further tables that start with its name."""
    rows = [dict(record) for record in filled.tables[main.key]]
    for table in further:
        for record in filled.tables[table.key]:
            name = record[table.fields[0].key]
            found = rows[_row_named(name, rows, main)]
            if table.fields[1].key in found:
                raise name.error(f"{quoted(name.text)} has a second row in this table. Keep one")
            found |= {each.key: record[each.key] for each in table.fields[1:]}
    return rows
