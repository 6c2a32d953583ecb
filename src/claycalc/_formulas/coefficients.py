"""The coefficients mv and cv. The papers give cv in cm²/s; the factors here give m²/yr."""

import dataclasses
from collections.abc import Callable

import numpy as np

from claycalc._catalogue import (
    QUANTITIES,
    Condition,
    Topic,
    Values,
    errata,
    formula,
    named,
    sources,
    unchecked,
)
from claycalc._catalogue.conditions import argument_names
from claycalc._constants import SECONDS_PER_YEAR, UNIT_WEIGHT_OF_WATER
from claycalc._formulas.index import e_l
from claycalc._formulas.ncl import SHARMA_BORA_RANGE, sharma_bora_state
from claycalc._formulas.permeability import SHARMA_BORA_K_RANGE, sharma_bora_k

_CM2_PER_S = SECONDS_PER_YEAR * 1e-4  # in m²/yr
_NO_VOIDS = "the void ratio would not be positive at this stress"
_AN_INCREMENT = Condition(
    lambda final_stress, initial_stress: final_stress != initial_stress, "the stress must change"
)
_SHARMA_BORA_REQUIRES = (
    Condition(
        lambda final_stress, initial_stress: final_stress > initial_stress,
        "the final stress must exceed the initial stress",
    ),
    Condition(lambda final_stress: sharma_bora_state(final_stress) > 0, _NO_VOIDS),
)
# An oedometer's first increment starts from no load.
_FROM_ZERO = {
    "initial_stress": dataclasses.replace(QUANTITIES["initial_stress"], above=None, at_least=0)
}
_SOME_COMPRESSIBILITY = Condition(lambda mv: mv > 0, "mv must be greater than 0")


def _leaves_voids(state: Callable[..., Values]) -> Condition:
    return Condition(lambda *stresses: state(*stresses) > 0, _NO_VOIDS, argument_names(state))


@formula(Topic.PERMEABILITY, "mv", sources.DEFINITION)
def mv_from_cc(stress: Values, void_ratio: Values, cc: Values) -> Values:
    """Tangent mv on a line of slope Cc."""
    return 1000 * cc / (np.log(10) * (1 + void_ratio) * stress)


@formula(
    Topic.PERMEABILITY, "av", sources.DEFINITION, requires=[_AN_INCREMENT], quantities=_FROM_ZERO
)
def av_from_increment(
    initial_stress: Values, final_stress: Values, initial_void_ratio: Values, void_ratio: Values
) -> Values:
    """Fall in void ratio over rise in stress, for one increment."""
    return 1000 * (initial_void_ratio - void_ratio) / (final_stress - initial_stress)


@formula(
    Topic.PERMEABILITY, "mv", sources.DEFINITION, requires=[_AN_INCREMENT], quantities=_FROM_ZERO
)
def mv_from_increment(
    initial_stress: Values, final_stress: Values, initial_void_ratio: Values, void_ratio: Values
) -> Values:
    """Secant mv of one increment."""
    av = unchecked(av_from_increment)(initial_stress, final_stress, initial_void_ratio, void_ratio)
    return av / (1 + initial_void_ratio)


@formula(
    Topic.PERMEABILITY,
    "mv",
    sources.SHARMA_BORA,
    published_range=[SHARMA_BORA_RANGE],
    requires=_SHARMA_BORA_REQUIRES,
    soil="reconstituted clay",
)
def mv_sharma_bora(
    initial_stress: Values, final_stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Secant mv of a normally consolidated clay from its liquid limit."""
    volume = sharma_bora_state(initial_stress) + 1 / e_l(liquid_limit, specific_gravity)
    return (
        293.3 * np.log10(final_stress / initial_stress) / ((final_stress - initial_stress) * volume)
    )


@formula(Topic.PERMEABILITY, "cv", sources.DEFINITION, requires=[_SOME_COMPRESSIBILITY])
def cv_from_permeability(permeability: Values, mv: Values) -> Values:
    """Coefficient of consolidation as k/(mv·γw)."""
    return SECONDS_PER_YEAR * permeability / (mv / 1000 * UNIT_WEIGHT_OF_WATER)


@formula(Topic.PERMEABILITY, "permeability", sources.DEFINITION, requires=[_SOME_COMPRESSIBILITY])
def k_from_cv(cv: Values, mv: Values) -> Values:
    """Permeability as cv·mv·γw."""
    return cv / SECONDS_PER_YEAR * mv / 1000 * UNIT_WEIGHT_OF_WATER


@formula(
    Topic.PERMEABILITY,
    "cv",
    sources.SHARMA_BORA,
    published_range=[SHARMA_BORA_K_RANGE],
    requires=_SHARMA_BORA_REQUIRES,
    soil="reconstituted clay",
    notes=f"k is taken at the middle of the increment. {errata.E11}",
)
def cv_sharma_bora(
    initial_stress: Values, final_stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """cv of a normally consolidated clay over a stress increment, from its liquid limit."""
    k = sharma_bora_k(sharma_bora_state((initial_stress + final_stress) / 2))
    mv = unchecked(mv_sharma_bora)(initial_stress, final_stress, liquid_limit, specific_gravity)
    return unchecked(cv_from_permeability)(named("k", k), named("mv", mv))


def _state_1995(stress: Values) -> Values:
    return 1.23 - 0.276 * np.log10(stress)


def _state_1997(stress: Values) -> Values:
    return 1.229 - 0.119 * np.log(stress)


def _state_1997_oc(initial_stress: Values, preconsolidation: Values) -> Values:
    return 1.229 - 0.102 * np.log(preconsolidation) - 0.017 * np.log(initial_stress)


def _volume_term(state: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """(1 + e)/eL, with the change of unit that all three of Narasimha Raju's equations need."""
    el = e_l(liquid_limit, specific_gravity)
    return _CM2_PER_S * (1 + el * state) / el


@formula(
    Topic.PERMEABILITY,
    "cv",
    sources.NARASIMHA_RAJU_1995,
    requires=[_leaves_voids(_state_1995)],
    soil="normally consolidated clay",
)
def cv_narasimha_raju_1995(
    stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """cv of a normally consolidated clay from its liquid limit."""
    return _volume_term(_state_1995(stress), liquid_limit, specific_gravity) * 1e-3 / stress**0.353


@formula(
    Topic.PERMEABILITY,
    "cv",
    sources.NARASIMHA_RAJU_1997,
    requires=[_leaves_voids(_state_1997)],
    soil="normally consolidated clay",
)
def cv_narasimha_raju_1997(
    stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """cv of a normally consolidated clay from its liquid limit, as the authors revised it."""
    return (
        _volume_term(_state_1997(stress), liquid_limit, specific_gravity) * 5.64e-4 / stress**0.212
    )


@formula(
    Topic.PERMEABILITY,
    "cv",
    sources.NARASIMHA_RAJU_1997,
    requires=[
        Condition(
            lambda initial_stress, preconsolidation: initial_stress <= preconsolidation,
            "the stress cannot exceed the preconsolidation stress",
        ),
        _leaves_voids(_state_1997_oc),
    ],
    soil="overconsolidated clay",
)
def cv_narasimha_raju_1997_oc(
    initial_stress: Values, preconsolidation: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """cv of an overconsolidated clay from its liquid limit."""
    state = _state_1997_oc(initial_stress, preconsolidation)
    volume = _volume_term(state, liquid_limit, specific_gravity)
    return volume * 3.964e-3 * initial_stress**0.827 / preconsolidation**1.04


def _cv_at(time_factor: float, minutes: Values, drainage_path_mm: Values) -> Values:
    return time_factor * (drainage_path_mm / 1000) ** 2 / (60 * minutes) * SECONDS_PER_YEAR


@formula(Topic.PERMEABILITY, "cv", sources.TAYLOR_ROOT_TIME)
def cv_taylor(minutes: Values, drainage_path_mm: Values) -> Values:
    """cv from t90 of a load step."""
    return _cv_at(0.848, minutes, drainage_path_mm)


@formula(Topic.PERMEABILITY, "cv", sources.CASAGRANDE_LOG_TIME)
def cv_casagrande(minutes: Values, drainage_path_mm: Values) -> Values:
    """cv from t50 of a load step."""
    return _cv_at(0.197, minutes, drainage_path_mm)


@formula(Topic.PERMEABILITY, "cv", sources.PANDIAN_1992)
def cv_pandian_1992(minutes: Values, drainage_path_mm: Values) -> Values:
    """cv from t88.5 of a load step."""
    return _cv_at(0.793, minutes, drainage_path_mm)
