"""What is known about one sample: checked, and completed with what follows from it."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from claycalc._catalogue import QUANTITIES, Kind, Values, unchecked
from claycalc._catalogue.coerce import is_blank, to_number, to_option
from claycalc._catalogue.conditions import RELATIONS, argument_names
from claycalc._catalogue.procedures import check_number
from claycalc._errors import InputError
from claycalc._formulas import index

# What a correlation may ask of a sample.
PROPERTIES = (
    "liquid_limit",
    "plastic_limit",
    "plasticity_index",
    "shrinkage_limit",
    "water_content",
    "specific_gravity",
    "initial_void_ratio",
    "liquidity_index",
    "mineral",
    "undrained_strength",
    "void_ratio",
    "stress",
    "initial_stress",
    "final_stress",
    "preconsolidation",
    "permeability",
    "mv",
    "cv",
    "slurry_water_content",
    "slurry_void_ratio",
)
# Laboratories round each of LL, PL and PI to a whole number.
LIMITS_ROUNDING = 1.0
_IF_SATURATED = "if saturated"
_AT_THE_LIMIT = "the slurry is taken at the liquid limit, not in the natural state"


class Sample(NamedTuple):
    """`values` by argument name, given or derived; `derived` says how each derived one arose."""

    values: dict[str, Any]
    derived: dict[str, str]

    @property
    def measured(self) -> dict[str, Any]:
        """The values that do not rest on the soil being saturated."""
        return {
            name: value
            for name, value in self.values.items()
            if _IF_SATURATED not in self.derived.get(name, "")
        }


class Derivation(NamedTuple):
    """One property from those that `calculate` names as its arguments."""

    name: str
    words: str
    calculate: Callable[..., Any]

    @property
    def needs(self) -> tuple[str, ...]:
        """The properties that it is worked out from."""
        return argument_names(self.calculate)


# In the order in which they are tried.
DERIVATIONS = (
    Derivation("plasticity_index", "LL − PL", unchecked(index.plasticity_index)),
    Derivation(
        "plastic_limit",
        "LL − PI",
        lambda liquid_limit, plasticity_index: liquid_limit - plasticity_index,
    ),
    Derivation(
        "liquid_limit",
        "PL + PI",
        lambda plastic_limit, plasticity_index: plastic_limit + plasticity_index,
    ),
    Derivation(
        "initial_void_ratio", f"Gs·w/100, {_IF_SATURATED}", unchecked(index.void_ratio_saturated)
    ),
    Derivation("initial_void_ratio", "taken as e", lambda void_ratio: void_ratio),
    Derivation(
        "water_content",
        f"100·e0/Gs, {_IF_SATURATED}",
        lambda initial_void_ratio, specific_gravity: 100 * initial_void_ratio / specific_gravity,
    ),
    Derivation("liquidity_index", "(w − PL)/PI", unchecked(index.liquidity_index)),
    Derivation("void_ratio", "taken as e0", lambda initial_void_ratio: initial_void_ratio),
    Derivation("initial_stress", "taken as σ′", lambda stress: stress),
    Derivation(
        "stress",
        "midway from σ′0 to σ′f",
        lambda initial_stress, final_stress: (initial_stress + final_stress) / 2,
    ),
    Derivation("stress", "taken as σ′0", lambda initial_stress: initial_stress),
    Derivation(
        "slurry_void_ratio",
        "Gs·w_slurry/100",
        lambda slurry_water_content, specific_gravity: (
            specific_gravity * slurry_water_content / 100
        ),
    ),
    Derivation(
        "slurry_water_content",
        "100·e_slurry/Gs",
        lambda slurry_void_ratio, specific_gravity: 100 * slurry_void_ratio / specific_gravity,
    ),
    Derivation("slurry_void_ratio", _AT_THE_LIMIT, unchecked(index.void_ratio_at_liquid_limit)),
    Derivation("slurry_water_content", _AT_THE_LIMIT, lambda liquid_limit: liquid_limit),
)


def complete(given: Mapping[str, Any]) -> Sample:
    """The sample that these properties describe. Blanks are passed over; nothing is assumed."""
    values = {name: _checked(name, value) for name, value in given.items() if not is_blank(value)}
    _check_together(values)
    derived = {}
    for derivation in DERIVATIONS:
        name, needs = derivation.name, derivation.needs
        if name in values or not values.keys() >= set(needs):
            continue
        try:
            value = derivation.calculate(*[values[each] for each in needs])
        except ZeroDivisionError:  # a soil with no plastic range has no liquidity index
            continue
        quantity = QUANTITIES[name]
        words = f"{quantity.symbol} = {value:.4g} ({derivation.words})"
        if fault := quantity.fault(value):
            sources = _quoted(values, needs)
            raise InputError(f"{sources} would give {words}, which {fault}.")
        values[name], derived[name] = value, words
    return Sample(values, derived)


def limits_disagree(liquid_limit: Values, plastic_limit: Values, index: Values) -> Values:
    """Whether PI is further from LL − PL than rounding explains, on numbers or cells."""
    return abs(liquid_limit - plastic_limit - index) > LIMITS_ROUNDING + 1e-9


def _checked(name: str, value: Any) -> Any:
    quantity = QUANTITIES[name]
    if quantity.kind is Kind.OPTION:
        return to_option(value, quantity, name)
    return check_number(to_number(value, name), quantity, name)


def _check_together(values: Mapping[str, Any]) -> None:
    for rule in RELATIONS:
        if values.keys() >= set(rule.names) and not rule.holds(values):
            raise InputError(f"{_quoted(values, rule.names)}: {rule.text}.")
    limits = ("liquid_limit", "plastic_limit", "plasticity_index")
    if limits_disagree(*(values.get(name, math.nan) for name in limits)):
        raise InputError(f"{_quoted(values, limits)}: PI must be LL − PL; leave one of them out.")


def _quoted(values: Mapping[str, Any], names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} = {values[name]:.10g}" for name in names)
