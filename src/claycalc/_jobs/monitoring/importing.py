"""A surveyor's file, into a new Monitoring workbook or added to one that is in use."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

from claycalc._constants import DAYS_PER_YEAR, MM
from claycalc._errors import InputError
from claycalc._files.readings import UNNAMED, Reading, Readings, Stated, read_readings
from claycalc._files.readings_dates import date_text
from claycalc._forms.filled import Filled, Record
from claycalc._forms.form import Contents, Placed
from claycalc._forms.reading import template_kind
from claycalc._grid import Grid
from claycalc._jobs.monitoring.form import PIEZOMETERS, PLATES, PRESSURES, ROWS
from claycalc._jobs.monitoring.plates import by_name, dates_in

_Row = dict[str, Any]
_MEASURED = {"plate": ("settlement", "level", "fill"), "piezometer": ("pressure", "head")}
_MOST_NAMED = 8


def readings_in(grids: Sequence[Grid], stated: Stated) -> Readings:
    """Those of a surveyor's file."""
    if template_kind(grids):
        raise InputError("That file is a claycalc template, and not a surveyor's file. Run it.")
    return read_readings(grids, stated)


def contents_of(readings: Readings) -> dict[str, Any]:
    """The template filled in from a file, with a row for each instrument."""
    plates, facts = _names(readings.rows), readings.facts
    if not plates:
        raise InputError(
            "The file has piezometers but no plate. Import the plates first, and add it to them."
        )
    return {
        "time_unit": "years" if readings.rows[0].date else "days",
        "date_order": readings.date_order,
        ROWS.key: [_row(each, "plate") for each in readings.rows],
        PLATES.key: [
            _plate(name, facts) | {"workings": "yes" if len(plates) == 1 else None}
            for name in plates
        ],
        PRESSURES.key: [_row(each, "piezometer") for each in readings.piezometers],
        PIEZOMETERS.key: [
            _piezometer(name, facts, plates) for name in _names(readings.piezometers)
        ],
    }


def with_more(filled: Filled, file: Sequence[Grid], stated: Stated) -> tuple[Contents, list[str]]:
    """A workbook's inputs with the file's new readings at the foot, and notes. No cell changes."""
    order = stated.date_order or filled.settings["date_order"].text or None
    readings = readings_in(file, stated._replace(date_order=order))
    contents, notes, added = dict(filled.contents()), list(readings.notes), 0
    for key, table, listed, rows in (
        ("plate", ROWS, PLATES, readings.rows),
        ("piezometer", PRESSURES, PIEZOMETERS, readings.piezometers),
    ):
        held = by_name(filled.tables[table.key], key)
        if _names(rows) == [UNNAMED] and UNNAMED.casefold() not in held:
            if len(held) > 1:
                raise InputError("The file does not name its plate. Give it a column Plate.")
            rows = [each._replace(name=next(iter(held.values()))[0]) for each in rows]
        new = _not_held([_row(each, key) for each in rows], key, held, filled, notes)
        contents[table.key], added = [*contents[table.key], *new], added + len(new)
        if fresh := [name for name in _names(rows) if name.casefold() not in held]:
            notes.append(f"New to the workbook: {', '.join(fresh)}.")
        plates = [name for name, _ in by_name(filled.tables[ROWS.key], "plate").values()]
        contents[listed.key] = [
            *contents[listed.key],
            *(
                _plate(name, readings.facts)
                if key == "plate"
                else _piezometer(name, readings.facts, [*plates, *_names(readings.rows)])
                for name in fresh
            ),
        ]
    return contents, [f"New readings added: {added}.", *notes]


def _names(readings: Sequence[Reading]) -> list[str]:
    return list({each.name.casefold(): each.name for each in readings}.values())


def _row(reading: Reading, key: str) -> _Row:
    values = reading._asdict() | {
        key: reading.name,
        "date": date_text(reading.date) if reading.date else None,
        "settlement": reading.settlement and round(MM * reading.settlement, 6),
        "added": reading.extension,
    }
    return {name: Placed(value, reading.place) for name, value in values.items()}


def _plate(name: str, facts: Mapping[str, Mapping[str, float | str]]) -> _Row:
    own = facts.get(name, {})
    return {"plate": name, "x": own.get("offset"), "section": own.get("section")}


def _piezometer(
    name: str, facts: Mapping[str, Mapping[str, float | str]], plates: Sequence[str]
) -> _Row:
    own, known = facts.get(name, {}), {each.casefold(): each for each in plates}
    only = plates[0] if len(known) == 1 else None
    return {**own, "piezometer": name, "plate": known.get(str(own.get("plate")).casefold(), only)}


def _not_held(
    rows: Sequence[_Row],
    key: str,
    held: Mapping[str, tuple[str, list[Record]]],
    filled: Filled,
    notes: list[str],
) -> list[_Row]:
    """Where the file and the workbook differ about one reading, the workbook stands."""
    dates, fields = dates_in(filled), _MEASURED[key]

    def moment(date: str | None, time: Any) -> object:
        if date:
            return dates.get(date) or datetime.datetime.fromisoformat(date)
        return None if time is None else round(time * DAYS_PER_YEAR, 3)

    def compared(row: _Row, old: Record) -> list[bool]:
        pairs = ((row[field].value, old[field].typed) for field in fields)
        return [
            math.isclose(new, was, abs_tol=1e-4)
            for new, was in pairs
            if new is not None and isinstance(was, float)
        ]

    waiting: dict[object, list[Record]] = {}
    for name, (_, own) in held.items():
        for old in own:
            waiting.setdefault((name, moment(old["date"].text, old["time"].typed)), []).append(old)
    new, changed = [], []
    for row in rows:
        then = row[key].value.casefold(), moment(row["date"].value, row["time"].value)
        rivals = waiting.get(then, [])
        count = sum(row[field].value is not None for field in fields)
        same = (at for at, old in enumerate(rivals) if sum(compared(row, old)) == count)
        differs = (at for at, old in enumerate(rivals) if not all(compared(row, old)))
        if (at := next(same, None)) is not None:
            rivals.pop(at)
        elif (at := next(differs, None)) is not None:
            changed.append(f"{row[key].place} from row {rivals.pop(at)[key].ref.row + 1}")
        else:
            new.append(row)
    if changed:
        more = f"; and {len(changed) - _MOST_NAMED} more" if len(changed) > _MOST_NAMED else ""
        notes.append(
            "The file differs from the workbook, whose values are kept. If the file is right, type "
            f"its values in: {'; '.join(changed[:_MOST_NAMED])}{more}."
        )
    return new
