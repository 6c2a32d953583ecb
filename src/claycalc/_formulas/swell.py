"""Swell potential and undrained strength."""

import numpy as np

from claycalc._catalogue import Quantity, Topic, Values, formula, sources, text_results

_CLASSES = ("low", "medium", "high", "very high")
_CLASS = Quantity("swell_class", "class", "", "Potential for volume change", options=_CLASSES)


@formula(Topic.SWELL, "swell_potential", sources.SEED_1962)
def swell_potential_seed_1962(plasticity_index: Values) -> Values:
    """Swell potential from the plasticity index."""
    return 0.00216 * plasticity_index**2.44


@formula(Topic.SWELL, "swell_potential", sources.RANGANATHAM_1965)
def swell_potential_ranganatham_1965(liquid_limit: Values, shrinkage_limit: Values) -> Values:
    """Swell potential from the shrinkage index."""
    return 0.000413 * (liquid_limit - shrinkage_limit) ** 2.67


@formula(
    Topic.SWELL,
    _CLASS,
    sources.BRE,
    notes="The bands overlap (below 18, 12–32, 22–48, above 35); the higher class is named.",
)
def swell_class(plasticity_index: Values) -> Values:
    """Low, medium, high or very high potential for volume change, as text."""
    low, medium, high, very_high = text_results(_CLASS)
    pi = plasticity_index
    return np.where(pi > 35, very_high, np.where(pi >= 22, high, np.where(pi >= 12, medium, low)))


@formula(
    Topic.SWELL,
    "undrained_strength",
    sources.HABIBBEYGI_2018_STRENGTH,
    soil="one smectite clay, reconstituted and consolidated to 50–400 kPa",
)
def su_habibbeygi_2018(void_index: Values) -> Values:
    """Undrained strength on the intrinsic strength line, from the void index."""
    return 10 ** ((1.779 - void_index) / 1.158)


@formula(
    Topic.SWELL,
    "undrained_strength",
    sources.CHANDLER_2000,
    soil="reconstituted clay",
    notes="Habibbeygi quotes both 0.33 and 0.34.",
)
def su_chandler_2000(stress: Values) -> Values:
    """Undrained strength of a normally consolidated, reconstituted clay."""
    return 0.33 * stress
