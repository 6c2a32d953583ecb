"""Conditions on a formula's arguments: what is possible, and what its authors tested."""

from collections.abc import Callable, Mapping
from typing import Any

from claycalc._catalogue.quantities import QUANTITIES
from claycalc._messages import Measure, Message

# A value worked out from inputs at the very edge of a range may miss it by rounding.
_ROUNDING = 1e-12


def argument_names(function: Callable[..., Any]) -> tuple[str, ...]:
    """The names of a function's parameters; `inspect.signature` would slow the import."""
    code = function.__code__
    return code.co_varnames[: code.co_argcount]


class Condition:
    """A NumPy test of the arguments that it names, and the rule in words.

    It is passed over where one of them is an optional argument left blank, unless `sees_blanks`.
    """

    def __init__(
        self,
        test: Callable[..., Any],
        text: str,
        names: tuple[str, ...] = (),
        *,
        sees_blanks: bool = False,
    ) -> None:
        self.test, self.text, self.sees_blanks = test, text, sees_blanks
        self.names = names or argument_names(test)

    def holds(self, arguments: Mapping[str, Any]) -> Any:
        """True where the rule is met; an expression if the arguments are expressions."""
        return self.test(*[arguments[name] for name in self.names])


class Within(Condition):
    """A published range of one argument. Either end may be open."""

    def __init__(self, name: str, low: float | None, high: float | None) -> None:
        quantity = QUANTITIES[name]
        text = Message("{} {}", quantity.symbol, _span(low, high, quantity.unit))
        super().__init__(lambda value: _between(value, low, high), text, (name,))
        self.low, self.high = low, high


def derived_within(label: str, measure: Callable[..., Any], low: float, high: float) -> Condition:
    """A published range of something that follows from the arguments, such as w/LL."""
    return Condition(
        lambda *values: _between(measure(*values), low - _ROUNDING, high + _ROUNDING),
        f"{label} {_span(low, high)}",
        argument_names(measure),
    )


def _between(value: Any, low: float | None, high: float | None) -> Any:
    if low is None:
        return value <= high
    return value >= low if high is None else (value >= low) & (value <= high)


def _span(low: float | None, high: float | None, unit: str = "") -> str:
    if low is None:
        return Message("up to {}", Measure(high or 0, unit))
    if high is None:
        return Message("from {}", Measure(low, unit))
    return Message("{}", Measure((low, high), unit, link=" to " if low < 0 else "–"))


# These hold for every function that takes the arguments that they name.
RELATIONS = (
    Condition(
        lambda plastic_limit, liquid_limit: plastic_limit <= liquid_limit,
        "the plastic limit cannot exceed the liquid limit",
    ),
    Condition(
        lambda shrinkage_limit, liquid_limit: shrinkage_limit <= liquid_limit,
        "the shrinkage limit cannot exceed the liquid limit",
    ),
    Condition(
        lambda plasticity_index, liquid_limit: plasticity_index <= liquid_limit,
        "the plasticity index cannot exceed the liquid limit",
    ),
    Condition(
        lambda plasticity_index: (plasticity_index >= 1) | (plasticity_index == 0),
        "a plasticity index below 1 looks like a fraction; give it in percent: 35, not 0.35",
    ),
    Condition(lambda cs, cc: cs <= cc, "Cs cannot exceed Cc; are they exchanged?"),
    Condition(
        lambda stress3, stress2: stress3 >= stress2,
        "the third slope cannot start before the second",
    ),
)
