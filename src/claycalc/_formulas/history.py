"""Swelling, reloading and stress history."""

import numpy as np

from claycalc._catalogue import (
    Quantity,
    Topic,
    Values,
    Within,
    formula,
    named,
    sources,
    text_results,
)
from claycalc._formulas.index import e_l

STRENGTH_RATIO, STRENGTH_EXPONENT = 0.22, 0.8  # the usual S and m of SHANSEP
_STATES = ("underconsolidated", "normally consolidated", "overconsolidated")
_STATE = Quantity("stress_state", "state", "", "Stress state", options=_STATES)


@formula(Topic.HISTORY, "cs", sources.NAGARAJ_MURTHY_1985)
def cs_nagaraj_murthy_1985(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Swelling index in proportion to eL."""
    return 0.0463 * e_l(liquid_limit, specific_gravity)


@formula(Topic.HISTORY, "cs", sources.KULHAWY_MAYNE_1990)
def cs_kulhawy_mayne_1990(plasticity_index: Values) -> Values:
    """Swelling index from the plasticity index."""
    return plasticity_index / 370


@formula(Topic.HISTORY, "cr", sources.HABIBBEYGI_2018_RELOADING, soil="one smectite clay")
def cr_habibbeygi_2018(cs: Values) -> Values:
    """First slope of a reloading line, from the swelling index."""
    return 0.23 * cs


@formula(Topic.HISTORY, "crc", sources.HABIBBEYGI_2018_RELOADING, soil="one smectite clay")
def crc_habibbeygi_2018(cc: Values) -> Values:
    """Second slope of a reloading line, from the compression index."""
    return 0.34 * cc


@formula(
    Topic.HISTORY,
    "preconsolidation",
    sources.STAS_KULHAWY_1984,
    published_range=[Within("liquidity_index", 0, 1)],
    notes=(
        "On the TC304 clay database its median is 0.36 of the measured σ′p, and 0.15 at a "
        "liquidity index of 1 to 1.5, so the range here is ours. Prefer σ′p from a strength."
    ),
)
def preconsolidation_stas_kulhawy_1984(liquidity_index: Values) -> Values:
    """Preconsolidation stress from the liquidity index."""
    return 100 * 10 ** (1.11 - 1.62 * liquidity_index)


@formula(Topic.HISTORY, "preconsolidation", sources.HANSBO_1957)
def preconsolidation_hansbo_1957(undrained_strength: Values, liquid_limit: Values) -> Values:
    """Preconsolidation stress from the field vane strength."""
    return 222 / liquid_limit * undrained_strength


@formula(
    Topic.HISTORY,
    "preconsolidation",
    sources.LADD_FOOTT_1974,
    notes="A result below σ′0 means a disturbed sample, or clay that is still consolidating.",
)
def preconsolidation_shansep(
    undrained_strength: Values,
    initial_stress: Values,
    strength_ratio: Values = STRENGTH_RATIO,
    strength_exponent: Values = STRENGTH_EXPONENT,
) -> Values:
    """Preconsolidation stress from the undrained strength, by SHANSEP."""
    strength_if_normal = strength_ratio * initial_stress
    return initial_stress * (undrained_strength / strength_if_normal) ** (1 / strength_exponent)


@formula(Topic.SWELL, "undrained_strength", sources.LADD_FOOTT_1974)
def su_shansep(
    stress: Values,
    ocr: Values,
    strength_ratio: Values = STRENGTH_RATIO,
    strength_exponent: Values = STRENGTH_EXPONENT,
) -> Values:
    """Undrained strength from the effective stress and its history, by SHANSEP."""
    return strength_ratio * stress * ocr**strength_exponent


@formula(Topic.HISTORY, "ocr", sources.DEFINITION)
def overconsolidation_ratio(preconsolidation: Values, stress: Values) -> Values:
    """Preconsolidation stress over present stress; below 1 the clay is underconsolidated."""
    return preconsolidation / stress


@formula(
    Topic.HISTORY,
    _STATE,
    sources.AL_OBAIDY,
    notes="An OCR that rounds to 1.00 counts as normally consolidated.",
)
def stress_state(preconsolidation: Values, stress: Values) -> Values:
    """Underconsolidated, normally consolidated or overconsolidated, as text."""
    ocr = named("OCR", preconsolidation / stress)
    under, normal, over = text_results(_STATE)
    return np.where(ocr < 0.995, under, np.where(ocr < 1.005, normal, over))


@formula(Topic.HISTORY, "lambda_slope", sources.DEFINITION)
def lambda_from_cc(cc: Values) -> Values:
    """Slope of the virgin line per natural logarithm of stress: Cc over ln 10."""
    return cc / np.log(10)


@formula(Topic.HISTORY, "cc", sources.DEFINITION)
def cc_from_lambda(lambda_slope: Values) -> Values:
    """Compression index from λ: λ times ln 10."""
    return lambda_slope * np.log(10)


@formula(Topic.HISTORY, "kappa", sources.DEFINITION)
def kappa_from_cs(cs: Values) -> Values:
    """Slope of the swelling line per natural logarithm of stress: Cs over ln 10."""
    return cs / np.log(10)


@formula(Topic.HISTORY, "cs", sources.DEFINITION)
def cs_from_kappa(kappa: Values) -> Values:
    """Swelling index from κ: κ times ln 10."""
    return kappa * np.log(10)
