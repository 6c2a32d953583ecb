"""Chai's law for structured clay: ln(e + ec) is straight in ln σ′."""

import functools

from claycalc._catalogue import (
    Condition,
    Topic,
    Values,
    Within,
    errata,
    formula,
    sources,
    unchecked,
)
from claycalc._formulas.one_layer import LOADING, NO_VOIDS

_on_the_line = functools.partial(
    formula,
    Topic.STRUCTURED,
    source=sources.CHAI,
    published_range=[Within("void_ratio_shift", -1, 1)],
    soil="natural clay of sensitivity above 3",
)
_ABOVE_THE_LIMIT = Condition(
    lambda initial_void_ratio, void_ratio_shift: initial_void_ratio + void_ratio_shift > 0,
    "e0 + ec must be greater than 0",
)
_FLATTENING = Condition(
    lambda void_ratio_a, lambda_a, void_ratio_b, lambda_b: (
        (lambda_a - lambda_b) * (void_ratio_a - void_ratio_b) > 0
    ),
    "the curve must be steeper at the greater void ratio",
)


@_on_the_line("void_ratio", requires=[_ABOVE_THE_LIMIT])
def void_ratio_chai(
    stress: Values,
    initial_void_ratio: Values,
    initial_stress: Values,
    log_slope: Values,
    void_ratio_shift: Values,
) -> Values:
    """Void ratio on the virgin line of a structured clay through a known point."""
    shifted = initial_void_ratio + void_ratio_shift
    return shifted * (stress / initial_stress) ** -log_slope - void_ratio_shift


def _leaves_voids(
    initial_void_ratio: Values,
    log_slope: Values,
    void_ratio_shift: Values,
    initial_stress: Values,
    stress_increase: Values,
) -> Values:
    line = (initial_void_ratio, initial_stress, log_slope, void_ratio_shift)
    return unchecked(void_ratio_chai)(initial_stress + stress_increase, *line) > 0


@_on_the_line(
    "settlement",
    requires=[LOADING, _ABOVE_THE_LIMIT, Condition(_leaves_voids, NO_VOIDS)],
    notes=errata.E13,
)
def settlement_chai(
    thickness: Values,
    initial_void_ratio: Values,
    log_slope: Values,
    void_ratio_shift: Values,
    initial_stress: Values,
    stress_increase: Values,
) -> Values:
    """Primary settlement of a normally consolidated layer of structured clay."""
    stress_ratio = (initial_stress + stress_increase) / initial_stress
    greatest_strain = (initial_void_ratio + void_ratio_shift) / (1 + initial_void_ratio)
    return thickness * greatest_strain * (1 - stress_ratio**-log_slope)


@_on_the_line(
    "mv",
    requires=[
        Condition(
            lambda void_ratio, void_ratio_shift: void_ratio + void_ratio_shift > 0,
            "e + ec must be greater than 0",
        )
    ],
)
def mv_chai(
    stress: Values, void_ratio: Values, log_slope: Values, void_ratio_shift: Values
) -> Values:
    """Tangent mv on the virgin line of a structured clay."""
    return 1000 * (void_ratio + void_ratio_shift) * log_slope / ((1 + void_ratio) * stress)


@formula(
    Topic.STRUCTURED, "void_ratio_shift", sources.CHAI, requires=[_FLATTENING], notes=errata.E13
)
def void_ratio_shift_chai(
    void_ratio_a: Values, lambda_a: Values, void_ratio_b: Values, lambda_b: Values
) -> Values:
    """Chai's ec from the tangent slopes in e–ln σ′ at two points of the virgin line."""
    return (lambda_a * void_ratio_b - lambda_b * void_ratio_a) / (lambda_b - lambda_a)


@formula(
    Topic.STRUCTURED,
    "log_slope",
    sources.CHAI,
    requires=[_FLATTENING],
    notes="It equals λa/(ea + ec).",
)
def log_slope_chai(
    void_ratio_a: Values, lambda_a: Values, void_ratio_b: Values, lambda_b: Values
) -> Values:
    """Chai's λ1 from the tangent slopes in e–ln σ′ at two points of the virgin line."""
    return (lambda_a - lambda_b) / (void_ratio_a - void_ratio_b)
