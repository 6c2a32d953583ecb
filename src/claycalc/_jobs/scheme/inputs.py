"""The filled input sheets as a scheme, and the way back from a fault to its cell."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from claycalc._errors import InputError
from claycalc._forms.filled import Filled, Input, Record
from claycalc._ground.fields import defaults
from claycalc._ground.model import CaseError, Drains
from claycalc._jobs.scheme.form import (
    BY_SOIL,
    DRAINS,
    QUESTIONS,
    ROAD,
    SECTIONS,
    SOILS,
    SPACINGS,
    STAGES,
    STRATA,
    STRUCTURES,
    TYPED_IN,
)
from claycalc._jobs.settlement.forms import DRAIN_PREFIX, PARAMETER_OF
from claycalc._jobs.settlement.inputs import (
    in_sheet_words,
    layer_values,
    plain_values,
    with_further_rows,
)
from claycalc._labels.numbers import quoted
from claycalc._messages import Gravity, Message, Subject, labelled, once_each
from claycalc._progress import Progress, silent
from claycalc._scheme.model import (
    AS_GIVEN,
    SPACING,
    SURCHARGE,
    Scheme,
    SchemeError,
    Section,
    Stage,
    Structure,
    given_treatment,
)
from claycalc._scheme.road import SchemeResult, find_section, solve_scheme, solve_section
from claycalc._scheme.sections import SectionResult

_TABLE_OF = {"stage": STAGES, "structure": STRUCTURES, "section": SECTIONS}


class SchemeInputs:
    """The scheme, and the cell behind each of its fields."""

    def __init__(self, filled: Filled) -> None:
        self.filled, self.settings, tables = filled, filled.settings, filled.tables
        self.soils = _by_name(with_further_rows(filled, SOILS, BY_SOIL))
        self.grounds = _grounds(tables[STRATA.key])
        self.rows = tables[SECTIONS.key]
        self.faults = {
            at: InputError(fault)
            for at, row in enumerate(self.rows)
            if (fault := next(self._faults_in(row), ""))
        }
        spacings = [each["spacing"].number for each in tables[SPACINGS.key]]
        shared = {key: each for key, each in self.settings.items() if key in defaults(Scheme)}
        self.scheme = Scheme(
            soils={each["name"].text: _soil(each) for each in self.soils.values()},
            sections=[self._section(at) for at in range(len(self.rows))],
            stages=[Stage(**_values(each)) for each in tables[STAGES.key]],
            structures=[Structure(**_values(each)) for each in tables[STRUCTURES.key]],
            drains=self._drains(),
            **_values(shared),
        )
        if spacings:
            self.scheme = replace(self.scheme, spacings=spacings)

    def solved(self, progress: Progress = silent) -> SchemeResult:
        """Every section. A fault in what they share is raised, with its cell."""
        with self.naming_cells():
            return solve_scheme(self.scheme, progress, self.faults)

    def section(self, name: str | float) -> SectionResult:
        """One section, by its name or its chainage as the sheet shows it. A fault is raised."""
        index = find_section(self.scheme.sections, name, self.filled.units.scale("m"))
        if index in self.faults:
            raise self.faults[index]
        with self.naming_cells():
            result = solve_section(self.scheme, index)
        if result.fault:
            raise InputError(self.filled.units.reword(self.fault(result)))
        return result

    def fault(self, result: SectionResult) -> str:
        """That of a section which has one, starting with its cell."""
        assert result.fault is not None
        return self._message(result.fault, result.position)

    def ground_of(self, row: Record) -> list[Record]:
        """The strata of a section's row, from the top."""
        return self.grounds.get(_key(row["ground"]), [])

    def soil_of(self, stratum: Record) -> Record:
        """The cells of its soil."""
        return self.soils[_key(stratum["soil"])]

    @contextlib.contextmanager
    def naming_cells(self) -> Iterator[None]:
        """While this lasts, a fault in the scheme is reported by its cell."""
        try:
            yield
        except (SchemeError, CaseError) as error:
            raise InputError(self.filled.units.reword(self._message(error))) from None

    def _message(self, error: InputError, section: int | None = None) -> str:
        """A fault, starting with its cell. `section` is the row in which it showed."""
        row = {} if section is None else self.rows[section]
        if section in self.faults:
            return str(error)
        if not isinstance(error, SchemeError | CaseError):
            return Message("{}: {}", row["height"].place, in_words(str(error)))
        cells: Record = self.settings | {key: each for key, each in row.items() if each.given}
        field, problem, owner = error.field, error.problem, ""
        if error.part in _TABLE_OF and error.index is not None:
            cells = self.filled.tables[_TABLE_OF[error.part].key][error.index]
            field = "ground" if field == "strata" else field
        elif error.part == "drains":
            field = DRAIN_PREFIX + field
        elif error.part == "layer" and error.index is not None:
            stratum = self.ground_of(row)[error.index]
            cells = self.soil_of(stratum) | {"thickness": stratum["base"]}
            field, owner = PARAMETER_OF.get(field, field), f" ({cells['name'].text})"
            problem = in_sheet_words(problem)
            if field not in cells:
                problem += " Give it in a table below, in a row for this soil."
                field = "name"
        cell = cells.get(field) or row.get("height")
        problem = labelled(problem, lambda key: cells[key].field.label if key in cells else None)
        return Message("{}{}: {}", cell.place, owner, in_words(problem)) if cell else problem

    def remarks(self) -> tuple[str, ...]:
        """Of open questions, and of inputs that reach no section."""
        found: list[str] = []
        asked = {_key(each["ground"]) for each in self.filled.tables[QUESTIONS.key]}
        for row, section in zip(self.rows, self.scheme.sections, strict=True):
            if asked & {"", _key(row["ground"])}:
                text = "{} {is|are} provisional, until the sheet Questions has been answered."
                subject = Subject("Section", name=section.title)
                found.append(Message(text, subject, gravity=Gravity.GRAVE))
        grounds = {_key(row["ground"]) for row in self.rows}
        soils = {_key(each["soil"]) for strata in self.grounds.values() for each in strata}
        unused = [
            Subject("Ground", name=strata[0]["ground"].text)
            for key, strata in self.grounds.items()
            if key not in grounds
        ]
        unused += [
            Subject("Soil", name=each["name"].text)
            for key, each in self.soils.items()
            if key not in soils
        ]
        found += [Message("{} {is|are} in no section.", e, gravity=Gravity.NOTE) for e in unused]
        found += [
            Message("{} {is|are} not used: {}.", Subject("", name=label), why, gravity=Gravity.NOTE)
            for label, why in self._unused()
        ]
        return once_each(found)

    def _unused(self) -> Iterator[tuple[str, str]]:
        def given(start: str) -> Iterator[str]:
            settings = self.settings.items()
            return (
                each.field.label for key, each in settings if key.startswith(start) and each.given
            )

        design = self.scheme.design
        treatments = [given_treatment(self.scheme, each) for each in self.scheme.sections]
        designed = {SPACING: "drain_spacing", SURCHARGE: "surcharge", AS_GIVEN: ""}[design]
        if designed and self.settings[designed].given:
            yield self.settings[designed].field.label, "the design finds it for each section"
        if design != SPACING and self.filled.tables[SPACINGS.key]:
            yield f"The table {SPACINGS.title}", "Design is not drain spacing"
        if design != SPACING and not any(each.spacing for each in treatments):
            yield from ((label, "no section has drains") for label in given(DRAIN_PREFIX))
        if design != SURCHARGE and not any(each.surcharge for each in treatments):
            yield from ((label, "no section has a surcharge") for label in given("surcharge_"))

    def _faults_in(self, row: Record) -> Iterator[str]:
        """Those in the section's row, its strata and their soils."""
        yield from _bad_cells(row)
        if not self.ground_of(row):
            yield _unknown(row["ground"], STRATA.title)
        for stratum in self.ground_of(row):
            yield from _bad_cells(stratum)
            if _key(stratum["soil"]) not in self.soils:
                yield _unknown(stratum["soil"], SOILS.title)
            yield from _bad_cells(self.soil_of(stratum))

    def _section(self, index: int) -> Section:
        row = self.rows[index]
        chainage = math.nan if row["chainage"].fault else row["chainage"].number
        name = row["name"].text[: row["name"].field.longest] or (
            f"Row {row['name'].ref.row + 1}"
            if math.isnan(chainage)
            else f"Ch {round(self.filled.units.shown(chainage, 'm'), 2):.10g}"
        )
        if index in self.faults:
            return Section(name=name, chainage=chainage, strata=(), water_depth=0, height=0)
        strata = [(self.soil_of(e)["name"].text, e["base"].number) for e in self.ground_of(row)]
        values = _values({key: each for key, each in row.items() if key != "ground"})
        return replace(Section(strata=strata, **values), name=name)

    def _drains(self) -> Drains | None:
        cells = {e.key.removeprefix(DRAIN_PREFIX): self.settings[e.key] for e in DRAINS.fields}
        if not cells["diameter"].given:
            if cells["spacing"].given:
                raise cells["diameter"].error("is blank. Fill it in, or clear the spacing")
            return None
        drains = Drains(**plain_values(cells))
        return replace(drains, spacing=drains.spacing or 0)


def in_words(text: str) -> str:
    """A message of the core, with the inputs called as these sheets call them."""
    return in_sheet_words(labelled(text, _LABELS.get))


_LABELS = {
    each.key.replace(DRAIN_PREFIX, "drains."): each.label
    for block in ROAD.blocks
    if block is not STAGES
    for each in block.fields
}


def _key(name: Input) -> str:
    return name.text.casefold()


def _bad_cells(record: Record) -> Iterator[str]:
    return (each.place + each.fault for each in record.values() if each.fault)


def _unknown(name: Input, table: str) -> str:
    return str(name.error(f"{quoted(name.text)} is not in the table {table}. Spell it as there"))


def _by_name(soils: list[Record]) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for soil in soils:
        if soil["name"].fault:
            raise InputError(next(_bad_cells(soil)))
        if found.setdefault(_key(soil["name"]), soil) is not soil:
            raise soil["name"].error(f"{quoted(soil['name'].text)} has two rows. Keep one")
    return found


def _grounds(strata: list[Record]) -> dict[str, list[Record]]:
    found: dict[str, list[Record]] = {}
    name = ""
    for stratum in strata:
        name = _key(stratum["ground"]) or name
        if not name:
            raise stratum["ground"].error("is blank. Name the ground of this first stratum")
        found.setdefault(name, []).append(stratum)
    return found


def _values(record: Record) -> dict[str, Any]:
    values = plain_values(record)
    for key, (_, scale) in TYPED_IN.items():
        if values.get(key) is not None:
            values[key] /= scale
    return values


def _soil(record: Record) -> dict[str, Any]:
    cells = {key: replace(each, typed=None) if each.fault else each for key, each in record.items()}
    return {k: v for k, v in layer_values(cells).items() if k != "name" and v is not None}
