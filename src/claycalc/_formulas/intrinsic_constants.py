"""Correlations for e*100 and Cc*, the two constants of the intrinsic compression line.

Here `water_content` and `initial_void_ratio` are those of the slurry, never those in the ground.
"""

from collections.abc import Callable
from typing import ParamSpec

import numpy as np

from claycalc._catalogue import (
    QUANTITIES,
    Condition,
    Topic,
    Values,
    Within,
    derived_within,
    errata,
    formula,
    named,
    sources,
)
from claycalc._catalogue.conditions import argument_names
from claycalc._formulas.index import e_l

_Arguments = ParamSpec("_Arguments")

OF_THE_SLURRY = {
    "water_content": QUANTITIES["slurry_water_content"],
    "initial_void_ratio": QUANTITIES["slurry_void_ratio"],
}
BURLAND_RANGE = Within("liquid_limit", 25, 160)
BURLAND_SOIL = "reconstituted clay above the A-line"
_ZENG_RANGE = Within("liquid_limit", 28, 100)
_E_L_RANGE = derived_within("eL", e_l, 1.1, 7.04)
_MODEL_RANGE = (
    _E_L_RANGE,
    derived_within("e_slurry", lambda initial_void_ratio: initial_void_ratio, 0.63, 14.38),
)

# The published slurries lie between about half and three times the liquid limit.
_DRIEST, _WETTEST = 0.2, 6
MIXABLE = Condition(
    lambda water_content, liquid_limit: (
        (water_content >= _DRIEST * liquid_limit) & (water_content <= _WETTEST * liquid_limit)
    ),
    f"a slurry's water content must be {_DRIEST} to {_WETTEST} times the liquid limit",
)
_MIXABLE_VOIDS = Condition(
    lambda initial_void_ratio, liquid_limit, specific_gravity: MIXABLE.test(
        initial_void_ratio, e_l(liquid_limit, specific_gravity)
    ),
    f"a slurry's void ratio must be {_DRIEST} to {_WETTEST} times eL, and is no water content",
)
TOO_LOOSE = "the equation breaks down here, as it gives the loaded clay more voids than its slurry"
_BELOW_E_L = Condition(
    lambda result, liquid_limit, specific_gravity: result < e_l(liquid_limit, specific_gravity),
    TOO_LOOSE,
)
_BELOW_THE_SLURRY = Condition(
    lambda result, liquid_limit, specific_gravity, initial_void_ratio: (
        result < np.maximum(e_l(liquid_limit, specific_gravity), initial_void_ratio)
    ),
    TOO_LOOSE,
)


def wetness_within(low: float, high: float) -> Condition:
    """A published range of the slurry's water content over the liquid limit."""
    return derived_within(
        "w/LL", lambda water_content, liquid_limit: water_content / liquid_limit, low, high
    )


def intrinsic_constant(
    source: sources.Source,
    *published_range: Condition,
    soil: str = "reconstituted clay",
    notes: str = "",
) -> Callable[[Callable[_Arguments, Values]], Callable[_Arguments, Values]]:
    """Declare a function whose name starts e100_ or cc_star_, with the rules that all keep."""

    def declare(body: Callable[_Arguments, Values]) -> Callable[_Arguments, Values]:
        names, rules = argument_names(body), [_BELOW_E_L]
        if "water_content" in names:
            rules = [MIXABLE]
        elif "initial_void_ratio" in names:
            rules = [_MIXABLE_VOIDS, _BELOW_THE_SLURRY]
        return formula(
            Topic.ICL,
            "void_ratio_100" if body.__name__.startswith("e100_") else "cc_star",
            source,
            published_range=published_range,
            requires=rules,
            soil=soil,
            notes=notes,
            quantities=OF_THE_SLURRY,
        )(body)

    return declare


def _minerals(mineral: Values) -> tuple[Values, Values]:
    """The switches K and S of Models 3 and 4; both are 0 for illite."""
    return (
        named("K", np.where(mineral == "kaolinite", 1, 0)),
        named("S", np.where(mineral == "smectite", 1, 0)),
    )


@intrinsic_constant(sources.BURLAND_1990, BURLAND_RANGE, soil=BURLAND_SOIL)
def e100_burland_1990(liquid_limit: Values, specific_gravity: Values) -> Values:
    """e*100 from eL alone."""
    el = e_l(liquid_limit, specific_gravity)
    return 0.109 + 0.679 * el - 0.089 * el**2 + 0.016 * el**3


@intrinsic_constant(sources.BURLAND_1990, BURLAND_RANGE, soil=BURLAND_SOIL)
def cc_star_burland_1990(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc* from eL alone."""
    el = e_l(liquid_limit, specific_gravity)
    return 0.256 * el - 0.04


@intrinsic_constant(sources.YIN_MIAO_2013, wetness_within(0.7, 2), notes=errata.E8)
def e100_yin_miao_2013(liquid_limit: Values, water_content: Values) -> Values:
    """e*100 from the liquid limit and the slurry's water content."""
    return 1.13 * liquid_limit / 100 + 0.39 * water_content / liquid_limit - 0.084


@intrinsic_constant(sources.YIN_MIAO_2013, wetness_within(0.7, 2), notes=errata.E8)
def cc_star_yin_miao_2013(liquid_limit: Values, water_content: Values) -> Values:
    """Cc* from the liquid limit and the slurry's water content."""
    return 0.91 * liquid_limit / 100 + 0.25 * water_content / liquid_limit - 0.461


@intrinsic_constant(sources.ZENG_2015, _ZENG_RANGE)
def e100_zeng_2015_linear(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """e*100 from eL and the slurry's void ratio, fitted to the authors' own tests."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return 0.357 + 0.171 * e0 + 0.223 * el


@intrinsic_constant(sources.ZENG_2015, _ZENG_RANGE)
def cc_star_zeng_2015_linear(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """Cc* from eL and the slurry's void ratio, fitted to the authors' own tests."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return -0.069 + 0.109 * e0 + 0.152 * el


@intrinsic_constant(sources.ZENG_2015)
def e100_zeng_2015(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """e*100 from eL and the slurry's void ratio, fitted to their own and published tests."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return 0.223 + 0.261 * e0 + 0.282 * el - 0.018 * e0**2 - 0.05 * el**2 + 0.015 * el**3


@intrinsic_constant(sources.ZENG_2015)
def cc_star_zeng_2015(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """Cc* from eL and the slurry's void ratio, fitted to their own and published tests."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return -0.064 + 0.153 * e0 + 0.11 * el - 0.006 * e0**2


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, _E_L_RANGE, notes=errata.E9)
def e100_habibbeygi_2018_model1(liquid_limit: Values, specific_gravity: Values) -> Values:
    """e*100 by Model 1, from eL alone."""
    el = e_l(liquid_limit, specific_gravity)
    return 1.167 - 0.334 * el + 0.242 * el**2 - 0.016 * el**3


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, _E_L_RANGE, notes=errata.E9)
def cc_star_habibbeygi_2018_model1(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc* by Model 1, from eL alone."""
    el = e_l(liquid_limit, specific_gravity)
    return -0.926 + 1.378 * el - 0.395 * el**2 + 0.041 * el**3


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE)
def e100_habibbeygi_2018_model2(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """e*100 by Model 2, from eL and the slurry's void ratio."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return 0.813 + 0.182 * e0 - 0.112 * el - 0.001 * e0**2 + 0.075 * el**2


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE)
def cc_star_habibbeygi_2018_model2(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values
) -> Values:
    """Cc* by Model 2, from eL and the slurry's void ratio."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    return 0.036 + 0.081 * e0 + 0.054 * el + 0.002 * e0**2 + 0.042 * el**2


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE)
def e100_habibbeygi_2018_model3(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values, mineral: Values
) -> Values:
    """e*100 by Model 3, in which the mineral shifts the constant."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    k, s = _minerals(mineral)
    return 0.887 + 0.069 * k + 0.207 * s + 0.2 * e0 - 0.208 * el - 0.002 * e0**2 + 0.081 * el**2


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE, notes=errata.E10)
def cc_star_habibbeygi_2018_model3(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values, mineral: Values
) -> Values:
    """Cc* by Model 3, in which the mineral shifts the constant."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    k, s = _minerals(mineral)
    return 0.091 + 0.003 * k + 0.079 * s + 0.089 * e0 + 0.001 * el + 0.001 * e0**2 + 0.046 * el**2


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE)
def e100_habibbeygi_2018_model4(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values, mineral: Values
) -> Values:
    """e*100 by Model 4, in which the mineral changes the slopes."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    k, s = _minerals(mineral)
    return (
        0.696
        + (0.157 + 0.139 * k - 0.096 * s) * e0
        + (0.215 * s - 0.110 * k) * el
        + 0.005 * e0**2
        + 0.040 * el**2
    )


@intrinsic_constant(sources.HABIBBEYGI_2018_MODELS, *_MODEL_RANGE)
def cc_star_habibbeygi_2018_model4(
    liquid_limit: Values, specific_gravity: Values, initial_void_ratio: Values, mineral: Values
) -> Values:
    """Cc* by Model 4, in which the mineral changes the slopes."""
    el, e0 = e_l(liquid_limit, specific_gravity), initial_void_ratio
    k, s = _minerals(mineral)
    return (
        0.194
        + (0.157 + 0.139 * k - 0.096 * s) * e0
        + (0.156 * s - 0.202 * k - 0.147) * el
        + 0.005 * e0**2
        + 0.040 * el**2
    )
