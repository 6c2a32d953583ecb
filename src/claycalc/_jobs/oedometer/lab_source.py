"""The template's record of the laboratory's file, and reading it again as the user directs."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from claycalc._errors import InputError
from claycalc._files.lab.choices import GIVEN, USE_KEYS, spoken
from claycalc._files.lab.contents import LabFile
from claycalc._files.lab.roles import FACT_UNITS
from claycalc._jobs.oedometer.form import LONGEST_RECORD
from claycalc._labels.measures import read_measure
from claycalc._oedometer.records import LoadStep, OedometerTest, Origin

_Item = TypeVar("_Item", OedometerTest, LoadStep)
_ORIGIN = re.compile(rf"(?:^|; )([a-z][a-z -]*?) (?:from |(?={GIVEN}))")
# The template's copy of these is no edit of the user's.
_FROM_THE_FILE = (
    *("increments", "minutes", "settlement_mm"),
    *("warnings", "origins", "unused", "location", "bulk_density"),
)


@dataclass(frozen=True)
class Reading:
    """A file, with the values that the user gave for it and the columns that the user named."""

    path: Path
    given: Mapping[str, float] = field(default_factory=dict)
    use: Mapping[str, str] = field(default_factory=dict)

    def told(self, typed: Mapping[str, str]) -> "Reading":
        """The same reading, with each quantity's number or place as typed in the template."""
        given, use = dict(self.given), dict(self.use)
        for key, text in typed.items():
            given.pop(key, None)
            use[key] = text
            if key in FACT_UNITS:
                with suppress(InputError):
                    given[key] = read_measure(text, FACT_UNITS[key])
                    del use[key]
        return Reading(self.path, given, use)


def source_contents(lab: LabFile, reading: Reading) -> dict[str, Any]:
    """The inputs of the sheet Lab file."""
    measured: list[OedometerTest | LoadStep] = [*lab.tests, *lab.steps]
    at_import = {
        key: f"{value:.15g} {FACT_UNITS[key]}".removesuffix(" -")
        for key, value in reading.given.items()
    } | {key_of(key): place for key, place in reading.use.items()}
    read = {origin.quantity for each in measured for origin in each.origins} or {"stress"}
    return {
        "lab_file": str(reading.path.absolute()),
        "overrules": [
            {"quantity": spoken(key), "at_import": at_import.get(key)}
            for key in dict.fromkeys(USE_KEYS)
            if key in read or key in at_import
        ],
        "sources": [
            {
                "name": each.name,
                "read_from": _read_from(each.origins)[:LONGEST_RECORD],
                "not_used": "; ".join(each.unused)[:LONGEST_RECORD],
            }
            for each in measured
            if each.origins or each.unused
        ],
    }


def key_of(words: str) -> str:
    """A quantity's key, from the way that a sentence has it."""
    return re.sub(r"[ -]+", "_", words.strip().lower())


def _read_from(origins: Iterable[Origin]) -> str:
    """Such as 'stress from column A; void ratio from column C'."""
    return "; ".join(
        f"{spoken(quantity)} {place if place == GIVEN else f'from {place}'}"
        for quantity, place in origins
    )


def how_read(measured: OedometerTest | LoadStep, *, lines: bool = True) -> Iterator[str]:
    """Up to two sentences, for the results. Without `lines`, AGS fields go by heading alone."""
    origins = [
        Origin(
            quantity, place if lines or not place.startswith("Line ") else place.partition(", ")[2]
        )
        for quantity, place in measured.origins
    ]
    if origins:
        yield f"Where each quantity came from: {_read_from(origins)}."
    if measured.unused:
        yield f"Not used: {'; '.join(measured.unused)}."


def origins_in(text: str) -> tuple[Origin, ...]:
    """The inverse of `_read_from`."""
    parts = _ORIGIN.split(text)[1:]
    return tuple(map(Origin, map(key_of, parts[::2]), parts[1::2]))


def with_typed_facts(
    new: list[_Item], imported: list[_Item], typed: list[_Item]
) -> Iterator[_Item]:
    """Those read afresh, keeping any fact that the user has changed since the import."""
    before, now = ({each.name: each for each in items} for items in (imported, typed))
    for each in new:
        known = each.name in before and each.name in now
        yield _edited(each, before[each.name], now[each.name]) if known else each


def _edited(new: Any, before: Any, now: Any) -> Any:
    if isinstance(now, float) and isinstance(before, float):
        # A workbook keeps 15 figures, and may have been converted to other units.
        return new if math.isclose(now, before, rel_tol=1e-6) else now
    if not is_dataclass(new) or isinstance(new, type):
        return new if now == before else now
    facts = (each.name for each in fields(new) if each.name not in _FROM_THE_FILE)
    return replace(
        new, **{name: _edited(*(getattr(v, name) for v in (new, before, now))) for name in facts}
    )
