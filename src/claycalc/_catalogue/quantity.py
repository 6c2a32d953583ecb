"""What is known about one argument or result: its meaning, unit and physical limits."""

import functools
import math
import sys
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from claycalc._messages import Measure, Message, joined


class Kind(Enum):
    """What an argument holds, and so what its function receives."""

    NUMBER = auto()  # a float; for a formula, also an array
    OPTION = auto()  # one of the quantity's options
    TEXT = auto()  # a str
    NUMBERS = auto()  # a row or column, as a 1-D float array with NaN for blanks
    TABLE = auto()  # a DataFrame or a range with a header row, as an `InputTable`
    PAIRS = auto()  # a mapping or a two-column range of names and values, as a dict
    ANY = auto()  # passed on as given; from Excel, one cell value or a list of rows


@dataclass(frozen=True)
class Quantity:
    """One row of the table of quantities. `name` is the public argument name."""

    name: str
    symbol: str
    unit: str
    meaning: str
    example: Any = None
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    options: tuple[str, ...] = ()
    synonyms: tuple[tuple[str, str], ...] = ()  # (also accepted, the option that it means)
    kind: Kind = Kind.NUMBER
    whole: bool = False

    def __post_init__(self) -> None:
        if self.options:
            object.__setattr__(self, "kind", Kind.OPTION)

    @functools.cached_property
    def bounds(self) -> tuple[float, float]:
        """The least and greatest possible value, both included and both finite."""
        least, greatest = -sys.float_info.max, sys.float_info.max
        if self.above is not None:
            least = math.nextafter(self.above, math.inf)
        if self.below is not None:
            greatest = math.nextafter(self.below, -math.inf)
        return (
            least if self.at_least is None else self.at_least,
            greatest if self.at_most is None else self.at_most,
        )

    @property
    def limits(self) -> str:
        """The physical limits in words, such as "greater than 0"."""
        return str(self.limits_in(""))

    def limits_in(self, unit: str) -> str:
        """The same, with a unit after each."""
        if self.options:
            return "one of " + ", ".join(self.options)
        phrases = [
            Message("{} {}", words, Measure(limit, unit))
            for words, limit in (
                ("greater than", self.above),
                ("at least", self.at_least),
                ("less than", self.below),
                ("at most", self.at_most),
            )
            if limit is not None
        ]
        return ("a whole number, " if self.whole else "") + (joined(" and ", phrases) or "finite")

    @property
    def help(self) -> str:
        """One line for the function wizard and the reference."""
        detail = self.limits if self.options else self.unit
        return f"{self.meaning} ({detail})" if detail else self.meaning

    def unit_beside(self, stated: str | None) -> str:
        """Our unit for a value that is stated in another. A particle density in Mg/m³ is Gs."""
        return (
            "Mg/m³" if self.name == "specific_gravity" and stated not in (None, "-") else self.unit
        )

    def measure(self, value: float) -> Measure:
        """A value as a message quotes it. A percentage stands bare, as it is typed."""
        return Measure(value, self.unit.removesuffix("%"), ".10g")

    def fault(self, value: float) -> str | None:
        """Why a number is impossible for this quantity, or None."""
        least, greatest = self.bounds
        if least <= value <= greatest and (not self.whole or value == int(value)):
            return None
        if self.unit == "%" and 0 < value < least:
            return f"looks like a fraction; give it in percent: {100 * value:.6g}, not {value:.6g}"
        if not math.isfinite(value):
            return "must be finite"
        return "must be " + self.limits_in(self.unit)

    def option(self, text: str) -> str | None:
        """The option that a user's text means, ignoring case and outer spaces; or None."""
        typed = text.strip().casefold()
        for spelling, option in (*zip(self.options, self.options, strict=True), *self.synonyms):
            if spelling.casefold() == typed:
                return option
        return None
