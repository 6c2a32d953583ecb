"""Permeability from the void ratio. The papers give cm/s; dividing by 100 gives m/s."""

import functools

import numpy as np

from claycalc._catalogue import (
    BLANK,
    Condition,
    Topic,
    Values,
    Within,
    errata,
    formula,
    named,
    sources,
)
from claycalc._formulas.index import e_l

SHARMA_BORA_K_RANGE = Within("liquid_limit", 33.8, 78)
_FINE_GRAINED = Condition(
    lambda result: result < 1e-3, "the equation runs away here, to the permeability of a gravel"
)
_correlation = functools.partial(
    formula, Topic.PERMEABILITY, "permeability", requires=[_FINE_GRAINED]
)


def _k(state: Values, intercept: float, slope: float) -> Values:
    """k in m/s on the line e/eL = intercept + slope·log k."""
    return 10 ** ((state - intercept) / slope) / 100


def sharma_bora_k(state: Values) -> Values:
    """Sharma and Bora's permeability at a given e/eL."""
    return _k(state, 3.606, 0.392)


@_correlation(sources.NAGARAJ_1993, soil="fine-grained soils")
def k_nagaraj_1993(void_ratio: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Permeability from e/eL."""
    return _k(void_ratio / e_l(liquid_limit, specific_gravity), 2.38, 0.233)


@_correlation(sources.NAGARAJ_1994, soil="overconsolidated clay")
def k_nagaraj_1994(void_ratio: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Permeability of an overconsolidated clay from e/eL."""
    return _k(void_ratio / e_l(liquid_limit, specific_gravity), 2.162, 0.195)


@_correlation(sources.PANDIAN_1993, soil="Parur clay, natural and dried")
def k_pandian_1993_parur(
    void_ratio: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Permeability from e/eL."""
    return _k(void_ratio / e_l(liquid_limit, specific_gravity), 2.25, 0.21)


@_correlation(
    sources.PANDIAN_1993, soil="air-dried red, brown and black cotton soils", notes=errata.E12
)
def k_pandian_1993_air_dried(
    void_ratio: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Permeability of an air-dried soil from e/eL."""
    return _k(void_ratio / e_l(liquid_limit, specific_gravity), 2.375, 0.223)


@_correlation(sources.NARASIMHA_RAJU_1995, soil="red, black cotton and marine soils")
def k_narasimha_raju_1995(
    void_ratio: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Permeability from e/eL."""
    return _k(void_ratio / e_l(liquid_limit, specific_gravity), 2.23, 0.204)


@_correlation(sources.NARASIMHA_RAJU_1997, soil="red, black cotton and marine soils")
def k_narasimha_raju_1997(
    void_ratio: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Permeability from e/eL, as the authors revised it."""
    return np.exp((void_ratio / e_l(liquid_limit, specific_gravity) - 2.398) / 0.098) / 100


@_correlation(
    sources.SHARMA_BORA,
    published_range=[SHARMA_BORA_K_RANGE],
    soil="reconstituted clay",
    notes=errata.E12,
)
def k_sharma_bora(void_ratio: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Permeability of a reconstituted clay from e/eL."""
    return sharma_bora_k(void_ratio / e_l(liquid_limit, specific_gravity))


@formula(
    Topic.PERMEABILITY,
    "permeability",
    sources.TAYLOR_1948,
    notes="Left blank, ck is 0.5·e0 (Tavenas et al. 1983).",
)
def k_taylor_1948(
    void_ratio: Values, initial_void_ratio: Values, permeability: Values, ck: Values = BLANK
) -> Values:
    """Permeability at a new void ratio, from its value at the initial one."""
    slope = named("slope", np.where(np.isnan(ck), 0.5 * initial_void_ratio, ck))
    return permeability * 10 ** ((void_ratio - initial_void_ratio) / slope)
