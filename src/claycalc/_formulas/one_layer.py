"""Settlement (positive down) and heave (positive up) of one layer, in metres."""

from collections.abc import Callable

import numpy as np

from claycalc._catalogue import Condition, Topic, Values, formula, named, sources
from claycalc._catalogue.conditions import argument_names

LOADING = Condition(
    lambda stress_increase: stress_increase >= 0,
    "this law is for loading only; settlement_oc rebounds on Cs",
)
NO_VOIDS = "the void ratio would fall to zero or below"


def linear_strain(mv: Values, stress_increase: Values) -> Values:
    """The strain of soil with a constant mv, which is in m²/MN."""
    return mv / 1000 * stress_increase


def _virgin_fall(cc: Values, initial_stress: Values, stress_increase: Values) -> Values:
    return cc * np.log10((initial_stress + stress_increase) / initial_stress)


def _two_slope_fall(
    cc: Values,
    cs: Values,
    initial_stress: Values,
    stress_increase: Values,
    preconsolidation: Values,
) -> Values:
    final_stress = named("σ′f", initial_stress + stress_increase)
    return cs * np.log10(
        np.minimum(final_stress, preconsolidation) / initial_stress
    ) + cc * np.log10(np.maximum(final_stress, preconsolidation) / preconsolidation)


def _creep_fall(c_alpha: Values, primary_time: Values, time: Values) -> Values:
    return c_alpha * np.log10(np.maximum(time, primary_time) / primary_time)


def _swelling_fall(cs: Values, swell_pressure: Values, final_stress: Values) -> Values:
    return cs * np.log10(final_stress / swell_pressure)


def _leaves_voids(void_ratio: str, fall: Callable[..., Values]) -> Condition:
    """The condition that the argument `void_ratio` exceeds the fall in it."""
    return Condition(
        lambda start, *rest: start > fall(*rest), NO_VOIDS, (void_ratio, *argument_names(fall))
    )


@formula(Topic.SETTLEMENT, "settlement", sources.TERZAGHI_1925)
def settlement_from_void_ratio(
    thickness: Values, initial_void_ratio: Values, void_ratio: Values
) -> Values:
    """Settlement of a layer from its change in void ratio."""
    return thickness * (initial_void_ratio - void_ratio) / (1 + initial_void_ratio)


@formula(
    Topic.SETTLEMENT,
    "settlement",
    sources.TERZAGHI_1925,
    requires=[
        Condition(
            lambda mv, stress_increase: linear_strain(mv, stress_increase) < 1,
            "the layer would lose its whole thickness",
        )
    ],
)
def settlement_mv(thickness: Values, mv: Values, stress_increase: Values) -> Values:
    """Settlement of a layer of constant mv."""
    return thickness * linear_strain(mv, stress_increase)


@formula(
    Topic.SETTLEMENT,
    "settlement",
    sources.TERZAGHI_1925,
    requires=[LOADING, _leaves_voids("initial_void_ratio", _virgin_fall)],
)
def settlement_nc(
    thickness: Values,
    initial_void_ratio: Values,
    cc: Values,
    initial_stress: Values,
    stress_increase: Values,
) -> Values:
    """Primary settlement of a normally consolidated layer, from the stresses at its middle."""
    return thickness / (1 + initial_void_ratio) * _virgin_fall(cc, initial_stress, stress_increase)


@formula(
    Topic.SETTLEMENT,
    "settlement",
    sources.TERZAGHI_1925,
    requires=[
        Condition(
            lambda preconsolidation, initial_stress: preconsolidation >= initial_stress,
            "the preconsolidation stress cannot be below the initial stress",
        ),
        Condition(
            lambda stress_increase, initial_stress: initial_stress + stress_increase > 0,
            "the final stress must be greater than 0",
        ),
        _leaves_voids("initial_void_ratio", _two_slope_fall),
    ],
    notes="A negative stress increase rebounds on Cs.",
)
def settlement_oc(
    thickness: Values,
    initial_void_ratio: Values,
    cc: Values,
    cs: Values,
    initial_stress: Values,
    stress_increase: Values,
    preconsolidation: Values,
) -> Values:
    """Primary settlement of an overconsolidated layer: on Cs up to σ′p, and on Cc beyond."""
    fall = _two_slope_fall(cc, cs, initial_stress, stress_increase, preconsolidation)
    return thickness / (1 + initial_void_ratio) * fall


@formula(
    Topic.SETTLEMENT,
    "settlement",
    sources.SECONDARY_COMPRESSION,
    requires=[_leaves_voids("void_ratio", _creep_fall)],
    notes="The void ratio is that at the end of primary consolidation.",
)
def settlement_secondary(
    thickness: Values, void_ratio: Values, c_alpha: Values, primary_time: Values, time: Values
) -> Values:
    """Secondary compression of a layer since the end of primary consolidation."""
    return thickness / (1 + void_ratio) * _creep_fall(c_alpha, primary_time, time)


@formula(
    Topic.SETTLEMENT,
    "heave",
    sources.FREDLUND_1983,
    requires=[_leaves_voids("initial_void_ratio", _swelling_fall)],
    notes="The final stress is the overburden plus the load, less the final pore pressure.",
)
def heave_fredlund_1983(
    thickness: Values,
    initial_void_ratio: Values,
    cs: Values,
    swell_pressure: Values,
    final_stress: Values,
) -> Values:
    """Heave of an expansive layer as it swells from its swell pressure to its final stress."""
    return thickness * cs / (1 + initial_void_ratio) * np.log10(swell_pressure / final_stress)


@formula(
    Topic.SETTLEMENT,
    "heave",
    sources.NELSON_2006,
    notes="The swell pressure is that at constant volume, and the stress is the overburden.",
)
def heave_nelson_2006(
    thickness: Values, heave_index: Values, swell_pressure: Values, stress: Values
) -> Values:
    """Heave of an expansive layer from its heave index."""
    return thickness * heave_index * np.log10(swell_pressure / stress)
