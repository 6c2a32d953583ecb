"""What is to be reached by a date."""

import dataclasses
import math
from dataclasses import dataclass

from claycalc._catalogue import QUANTITIES, Quantity
from claycalc._catalogue.coerce import to_number
from claycalc._catalogue.procedures import check_number
from claycalc._errors import BlankError, InputError
from claycalc._ground.design import DesignSettlement
from claycalc._ground.limits import Limit
from claycalc._ground.model import Limits, SettlementCase
from claycalc._ground.plan import plan_around
from claycalc._messages import Gravity, Message

ALLOWED = dataclasses.replace(QUANTITIES["settlement"], meaning="Settlement allowed", above=0)
DATE = dataclasses.replace(
    QUANTITIES["time"], meaning="The date, from the start", example=1.0, at_least=None, above=0
)
DEGREE = Quantity(
    "degree",
    "U",
    "",
    "Primary settlement by the date, as a fraction of the final one under the permanent loads",
    0.9,
    above=0,
    at_most=2,
)
REMAINING = Quantity(
    "remaining", "Sr", "m", "Downward movement allowed after the date, with creep", None, above=0
)
MEANT = Quantity(
    "result",
    "result",
    "",
    "Which settlement is meant. After an excavation it is always the design settlement",
    "design",
    options=("design", "final primary"),
    synonyms=(("settlement", "final primary"), ("design settlement", "design")),
)
FINAL_PRIMARY = MEANT.options[1]
WITHIN_LIMITS = "every limit of the case"
_LEAST_SETTLEMENT = 1e-9  # m
_NOTABLE = 0.02  # of the final settlement


@dataclass(frozen=True)
class Target:
    """At least a `degree` by the date, or else at most a settlement remaining after it.

    What remains is the greatest later downward movement, so that rebound cannot cancel it.
    """

    time: float
    aim: float
    by_degree: bool

    @property
    def text(self) -> str:
        """The target in words."""
        if self.by_degree:
            return Message("{:g}% of the final settlement by {:g yr}", 100 * self.aim, self.time)
        return Message("at most {} of settlement after {:g yr}", in_mm(self.aim), self.time)

    def reached(self, design: DesignSettlement) -> float:
        """The degree, or the remaining settlement, of one solution."""
        if not self.by_degree:
            return float(design.remaining(self.time))
        total = design.static.total
        if total < _LEAST_SETTLEMENT:
            raise InputError("The permanent loads cause no settlement, so there is none to hasten.")
        return float(design.timed.primary(self.time)) / total

    def cautions(self, design: DesignSettlement) -> list[str]:
        """What a case that meets the target may still do."""
        complete = self.by_degree and self.aim >= 1
        if not complete or design.remaining(self.time) <= _NOTABLE * design.static.total:
            return []
        return [
            "The ground still settles after the date, by creep or because its middle lags behind. "
            "To limit that, give the settlement that may remain in place of a degree."
        ]

    def margin(self, reached: float) -> float:
        """Positive if the target is more than met."""
        return reached - self.aim if self.by_degree else self.aim - reached

    def words(self, design: DesignSettlement) -> str:
        """What was reached, as a clause."""
        reached = self.reached(design)
        if self.by_degree:
            return Message(
                "{:.1%} of the final settlement is reached by {:g yr}", reached, self.time
            )
        return Message("{} of settlement remains after {:g yr}", in_mm(reached), self.time)


@dataclass(frozen=True)
class WithinLimits(Target):
    """Every limit of the case. What is reached is the share used of the one that governs."""

    aim: float = 1.0
    by_degree: bool = False

    @property
    def text(self) -> str:
        return WITHIN_LIMITS

    def reached(self, design: DesignSettlement) -> float:
        return usage_of(design)

    def cautions(self, design: DesignSettlement) -> list[str]:
        return what_governs(design)

    def words(self, design: DesignSettlement) -> str:
        return _governing(design).words


def usage_of(design: DesignSettlement) -> float:
    """The share used of the governing limit, anywhere on the site."""
    return _governing(design).usage


def _governing(design: DesignSettlement) -> Limit:
    limit = plan_around(design).governing
    if limit is None:
        raise BlankError("The case has no limits. Give one, such as that on total settlement.")
    if math.isinf(limit.usage):
        raise BlankError(Message("A limit cannot be checked: {}.", limit.words))
    return limit


def what_governs(design: DesignSettlement) -> list[str]:
    """The governing limit as a sentence, if there is one."""
    limit = plan_around(design).governing
    return [Message("What governs: {}.", limit.words, gravity=Gravity.NOTE)] if limit else []


def in_mm(settlement: float) -> str:
    """A settlement in metres, as a sentence gives it."""
    return Message("{:,.10g mm}", round(1000 * settlement, 1))


def target_of(
    case: SettlementCase, time: float, degree: float | None, remaining: float | None, usual: float
) -> Target:
    """The target that the arguments state; with neither aim, any limits, or the `usual` degree."""
    if degree is remaining is None and case.limits not in (None, Limits()):
        return WithinLimits(required(time, DATE))
    if degree is not None and remaining is not None:
        raise InputError(Message("`degree` and `remaining` are both given. Keep one target."))
    if remaining is not None:
        return Target(required(time, DATE), required(remaining, REMAINING), by_degree=False)
    aim = required(usual if degree is None else degree, DEGREE)
    return Target(required(time, DATE), aim, by_degree=True)


def required(value: float, quantity: Quantity) -> float:
    """A possible number, and no blank."""
    number = check_number(to_number(value, quantity.name), quantity, quantity.name)
    if number != number:
        raise BlankError(f"{quantity.name} is blank. Give a value.")
    return number
