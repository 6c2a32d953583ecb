"""The user's word on which column or cell gives a quantity, and the record of what was read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from claycalc._errors import InputError
from claycalc._files.lab.roles import COLUMN_UNITS, FACT_UNITS
from claycalc._labels.numbers import plain, quoted
from claycalc._oedometer.records import Origin

USE_KEYS = (*COLUMN_UNITS, *FACT_UNITS)
GIVEN = "given by you"  # the place of a value that is not from the file
_NONE = "none"


def how_to_choose(quantity: str, place: str = "COLUMN") -> str:
    """The advice that ends a message about a doubtful or missing column."""
    return f"name it with --use {quantity}={place}, or in the template"


def spoken(quantity: str) -> str:
    """A quantity's key as a sentence has it."""
    return quantity.replace("in_situ", "in-situ").replace("_", " ")


class Overrides:
    """Quantity -> a header, a column's letter, a cell, an AGS heading or "none"."""

    def __init__(self, use: Mapping[str, str] | None = None) -> None:
        self._named = {
            "_".join(key.lower().replace("-", " ").split()): " ".join(str(place).split())
            for key, place in (use or {}).items()
        }
        for key in self._named.keys() - USE_KEYS:
            raise InputError(
                f"{quoted(key)} is not a quantity that is read. Use one of {', '.join(USE_KEYS)}."
            )
        self._found = {key for key in self._named if self.is_none(key)}

    def __bool__(self) -> bool:
        return bool(self._named)

    def __contains__(self, quantity: str) -> bool:
        return quantity in self._named

    def is_none(self, quantity: str) -> bool:
        """Whether the user wants a quantity left unread."""
        return self._named.get(quantity, "").lower() == _NONE

    def choose(self, places: Iterable[Iterable[str]]) -> dict[int, str]:
        """Position -> the quantity that the user gave it. Each place has several names.

        The exact case comes first, so that "e" is a header and "E" a column.
        """
        names = [{" ".join(plain(name).split()) for name in place} for place in places]
        lower = [set(map(str.casefold, own)) for own in names]
        chosen: dict[int, str] = {}
        for quantity, typed in self._named.items():
            wanted = plain(typed)
            exact = [at for at, own in enumerate(names) if wanted in own]
            folded = [at for at, own in enumerate(lower) if wanted.casefold() in own]
            if not self.is_none(quantity) and (found := exact or folded):
                chosen |= dict.fromkeys(found, quantity)
        return chosen

    def mark_found(self, *quantities: str) -> None:
        """Note that the places named for these exist."""
        self._found.update(quantities)

    def check_found(self, file_name: str) -> None:
        """A choice that matched nothing must not pass in silence."""
        for quantity, place in self._named.items():
            if quantity not in self._found:
                raise InputError(
                    f"{file_name} has no column or cell {quoted(place)} to give the "
                    f"{spoken(quantity)}. Name its header, its column's letter or its cell."
                )


@dataclass
class ReadingLog:
    """What was assumed in reading one test, and where each quantity came from."""

    warnings: list[str] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)  # by quantity

    def copy(self) -> "ReadingLog":
        """A log that goes on from this one."""
        return ReadingLog(list(self.warnings), dict(self.places))

    def origins(self) -> tuple[Origin, ...]:
        """The places, for the record of a test."""
        return tuple(Origin(*each) for each in self.places.items())

    def distinct_warnings(self) -> tuple[str, ...]:
        """The warnings, each once."""
        return tuple(dict.fromkeys(self.warnings))
