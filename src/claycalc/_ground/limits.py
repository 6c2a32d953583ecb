"""A limit that the works must meet, and whether they do. Every verdict is made of these."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from claycalc._messages import Measure, Message

FLATTEST = 100_000  # one in this many counts as level


class LimitKind(NamedTuple):
    """What is limited. Values are in m or are plain ratios, and `scale` turns them into `unit`."""

    name: str
    title: str
    unit: str = "mm"
    scale: float = 1000.0
    at_least: bool = False  # the value must reach the limit, as a factor of safety must
    one_in: bool = False  # a slope, which is written as 1 in so many

    def written(self, value: float) -> str:
        """A value with its unit."""
        if math.isnan(value):
            return "not known"
        if self.one_in:
            return f"1 in {1 / value:,.0f}" if value * FLATTEST > 1 else "nil"
        return Message(
            "{}", Measure(self.scale * round(value, 6), self.unit, ".3g" if value < 0.1 else ".4g")
        )


TOTAL = LimitKind("total", "Total settlement")
REMAINING = LimitKind("remaining", "Remaining settlement")
GRADIENT = LimitKind("gradient", "Change of gradient", "%", 100.0)
DIFFERENTIAL = LimitKind("differential", "Differential settlement")
DISTORTION = LimitKind("distortion", "Angular distortion", "", 1.0, one_in=True)
TILT = LimitKind("tilt", "Tilt", "", 1.0, one_in=True)
DEFLECTION = LimitKind("deflection", "Deflection ratio", "", 1.0, one_in=True)
OF_A_CASE = (TOTAL, REMAINING, DIFFERENTIAL, DISTORTION, TILT, DEFLECTION)  # named as in `Limits`
BEARING = LimitKind("bearing", "Factor on bearing failure", "", 1.0, at_least=True)


class Limit(NamedTuple):
    """One limit at one place. A value that could not be found is NaN, and does not pass."""

    kind: LimitKind
    allowed: float
    found: float
    place: str = ""

    @property
    def usage(self) -> float:
        """The share of the limit that is used; above 1 fails. Heave counts as settlement does."""
        if math.isnan(self.found):
            return math.inf
        used, available = abs(self.found), self.allowed
        if self.kind.at_least:
            used, available = self.allowed, self.found
        return used / available if available > 0 else math.inf

    @property
    def passes(self) -> bool:
        """Whether the limit is met."""
        return self.usage <= 1

    @property
    def words(self) -> str:
        """As a clause."""
        kind = self.kind
        found, allowed = map(kind.written, (self.found, self.allowed))
        return Message(
            "the {} is {} ({}), against {}", kind.title.lower(), found, self.place, allowed
        )

    @property
    def verdict(self) -> str:
        """The word for a sheet."""
        return "pass" if self.passes else "FAIL"


def governing(limits: Iterable[Limit]) -> Limit | None:
    """The limit that is nearest to failing, or fails worst. With no limits there is no verdict."""
    return max(limits, key=lambda limit: limit.usage, default=None)
