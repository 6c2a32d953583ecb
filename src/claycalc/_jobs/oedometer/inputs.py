"""The template's cells as tests, load steps and the engineer's choices."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from claycalc._catalogue import QUANTITIES
from claycalc._errors import InputError
from claycalc._files.lab.choices import spoken
from claycalc._files.lab.contents import Failure, LabFile
from claycalc._forms.filled import Filled, Input, Record
from claycalc._jobs.oedometer.lab_source import Reading, key_of, origins_in, with_typed_facts
from claycalc._jobs.oedometer.opening import NOT_READ, open_file, with_facts
from claycalc._labels.numbers import quoted
from claycalc._messages import Message
from claycalc._oedometer.analysis import Analysis, analyse
from claycalc._oedometer.records import (
    CurveChoices,
    Increment,
    LoadStep,
    OedometerTest,
    Range,
    StepChoices,
)

_Item = TypeVar("_Item", OedometerTest, LoadStep)


def analyse_form(filled: Filled) -> Analysis:
    """Interpret what the template holds."""
    tables = filled.tables
    tests, steps = _by_name(tables["tests"]), _by_name(tables["steps"])
    lab = LabFile()
    notes = _notes(tables["notes"], {*tests, *steps}, lab)
    increments = _grouped(tables["increments"], tests, "Specimens")
    readings = _grouped(tables["readings"], steps, "Load steps")
    sources = _by_name(tables["sources"])
    lab.tests += (_with_sources(t, sources) for t in _each(_test, tests, increments, notes, lab))
    lab.steps += (_with_sources(s, sources) for s in _each(_step, steps, readings, notes, lab))
    lab = _as_overruled(lab, filled)
    if lab.is_empty:
        raise InputError(
            "The template has no tests and no load steps. Press Import lab file, or type them in."
        )
    chosen = _by_name(tables["choices"])
    curve_choices = {
        _named(record["name"], tests, "Specimens")["name"].text: _curve_choices(record)
        for record in chosen.values()
        # A name alone chooses nothing, and may outlive its test.
        if sum(cell.given for cell in record.values()) > 1
    }
    step_choices = {
        record["name"].text: StepChoices(_range(record, "early"), _range(record, "secondary"))
        for record in steps.values()
    }
    return analyse(lab, curve_choices, step_choices)


def _with_sources(item: _Item, sources: dict[str, Record]) -> _Item:
    if (row := sources.get(item.name.casefold())) is None:
        return item
    unused = tuple(filter(None, row["not_used"].text.split("; ")))
    return replace(item, origins=origins_in(row["read_from"].text), unused=unused)


def _as_overruled(typed: LabFile, filled: Filled) -> LabFile:
    """The sheets hold only what was read, so another column has to come from the file itself."""
    at_import, instead = (
        {
            key_of(row["quantity"].text): row[key]
            for row in filled.tables["overrules"]
            if row[key].given
        }
        for key in ("at_import", "instead")
    )
    if not instead:
        return typed
    file = filled.settings["lab_file"]
    if not (file.given and Path(file.text).is_file()):
        raise file.error("must name the laboratory's file, to read it again. Correct the name")
    first = Reading(Path(file.text)).told({key: cell.text for key, cell in at_import.items()})
    try:
        again = first.told({key: cell.text for key, cell in instead.items()})
        imported, lab = open_file(first), open_file(again)
    except InputError as error:
        raise next(iter(instead.values())).error(
            Message("could not be followed. {}", error)
        ) from None
    if isinstance(imported, Filled) or isinstance(lab, Filled):
        raise file.error("names a template. Name the laboratory's own file")
    lab.tests = list(with_typed_facts(lab.tests, imported.tests, typed.tests))
    lab.steps = list(with_typed_facts(lab.steps, imported.steps, typed.steps))
    choices = "; ".join(f"{spoken(key)}: {cell.text}" for key, cell in instead.items())
    lab.warnings.insert(
        0,
        f"{first.path.name} was read again as you directed ({choices}). The measurements on the "
        "sheets Increments and Load steps, and the sheet File notes, are not used.",
    )
    return lab


def _by_name(records: list[Record]) -> dict[str, Record]:
    named: dict[str, Record] = {}
    for record in records:
        name = record["name"]
        if named.setdefault(name.text.casefold(), record) is not record:
            raise name.error(f"{quoted(name.text)} stands twice. Rename or delete one")
    return named


def _named(name: Input, named: dict[str, Record], table: str) -> Record:
    if not name.given:
        raise name.error(f"is blank. Fill in a name from the table {table}")
    if name.text.casefold() not in named:
        raise name.error(f"{quoted(name.text)} is not in the table {table}. Correct it, or add it")
    return named[name.text.casefold()]


def _grouped(rows: list[Record], named: dict[str, Record], table: str) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {name: [] for name in named}
    key = ""
    for row in rows:
        if row["name"].given or not key:
            key = _named(row["name"], named, table)["name"].text.casefold()
        groups[key].append(row)
    return groups


def _notes(rows: list[Record], names: set[str], lab: LabFile) -> dict[str, list[str]]:
    """The notes on each test and step. The others go to `lab`."""
    notes: dict[str, list[str]] = {name: [] for name in names}
    for name, note in ((row["name"].text, row["note"].text) for row in rows if row["note"].given):
        if name.casefold() in notes:
            notes[name.casefold()].append(note)
        elif note.startswith(NOT_READ):
            lab.failures.append(Failure(name, note.removeprefix(NOT_READ)))
        else:
            lab.warn(Message("{}: {}", name, note) if name else note)
    return notes


def _each(
    make: Callable[[Record, list[Record]], _Item],
    named: dict[str, Record],
    rows: dict[str, list[Record]],
    notes: dict[str, list[str]],
    lab: LabFile,
) -> Iterator[_Item]:
    for key, record in named.items():
        try:
            if not rows[key]:
                raise record["name"].error("has no rows of measurements. Add them, or delete it")
            yield replace(make(record, rows[key]), warnings=tuple(notes[key]))
        except InputError as error:
            lab.failures.append(Failure(record["name"].text, str(error)))


def _measured(cell: Input, like: str) -> float:
    if fault := QUANTITIES[like].fault(cell.number):
        raise cell.error(Message("is {:g}, and {}", cell.number, fault))
    return cell.number


def _test(record: Record, rows: list[Record]) -> OedometerTest:
    increments = tuple(
        Increment(
            _measured(row["stress"], "from_stress"),
            _measured(row["void_ratio"], "void_ratio"),
            cv=row["cv"].number_if_given,
            reported_mv=row["reported_mv"].number_if_given,
            c_alpha_strain=row["c_alpha_strain"].number_if_given,
        )
        for row in rows
    )
    facts = {key: cell.value for key, cell in record.items()}
    return with_facts(OedometerTest(record["name"].text, increments), facts)


def _step(record: Record, rows: list[Record]) -> LoadStep:
    return LoadStep(
        record["name"].text,
        tuple(row["minutes"].number for row in rows),
        tuple(row["settlement_mm"].number for row in rows),
        record["drainage_path_mm"].number_if_given,
        record["height_mm"].number_if_given,
        record["void_ratio"].number_if_given,
    )


def _range(record: Record, key: str) -> Range | None:
    start, end = record[f"{key}_from"], record[f"{key}_to"]
    if not (start.given or end.given):
        return None
    return start.number if start.given else 0.0, end.number if end.given else math.inf


def _curve_choices(record: Record) -> CurveChoices:
    return CurveChoices(
        recompression_range=_range(record, "recompression"),
        virgin_range=_range(record, "virgin"),
        swelling_range=_range(record, "swelling"),
        casagrande_point=record["casagrande_point"].number_if_given,
        method=record["method"].text,
        preconsolidation=record["preconsolidation"].number_if_given,
        reconstituted=record["reconstituted"].text == "yes",
    )
