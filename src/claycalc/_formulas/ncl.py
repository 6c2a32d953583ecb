"""Normal consolidation lines: e = N − Cc·log σ′, with N the void ratio at 1 kPa."""

import functools

import numpy as np

from claycalc._catalogue import (
    QUANTITIES,
    Condition,
    Topic,
    Values,
    Within,
    errata,
    formula,
    named,
    sources,
    unchecked,
)
from claycalc._formulas.index import e_l

UPPER_GROUP = 110  # LL from which Al-Badran's second set of equations applies

_FITTED = Within("liquid_limit", 19, 520)
_LOWER_GROUP = (
    Within("liquid_limit", 19, None),
    Condition(lambda liquid_limit: liquid_limit < UPPER_GROUP, f"LL below {UPPER_GROUP} %"),
)
NATH_DEDALAL_RANGE = Within("liquid_limit", 19, 205)
NAGARAJ_MURTHY_RANGE = Within("liquid_limit", 36, 160)
SHARMA_BORA_RANGE = Within("liquid_limit", 33.8, 82)
_three_slope = functools.partial(
    formula, Topic.NCL, source=sources.AL_BADRAN_2022, published_range=[_FITTED]
)


def _by_group(liquid_limit: Values, lower: Values, upper: Values) -> Values:
    return np.where(liquid_limit < UPPER_GROUP, lower, upper)


@_three_slope("n", notes=f"Equations 4 and 6. {errata.E2} {errata.E3}")
def ncl_n_al_badran_2022(liquid_limit: Values) -> Values:
    """Void ratio of the three-slope line at 1 kPa."""
    return _by_group(
        liquid_limit, 3.7962 * liquid_limit / 100 - 0.2533, 2.845 * liquid_limit / 100 + 1.1663
    )


@_three_slope("cc1", notes=f"Equations 5 and 7. {errata.E1}")
def ncl_cc1_al_badran_2022(liquid_limit: Values) -> Values:
    """First slope of the three-slope line."""
    return _by_group(
        liquid_limit, 0.0106 * liquid_limit - 0.1806, 1.0635 * liquid_limit / 100 - 0.1626
    )


@_three_slope(
    "cc2", notes=f"Equations 8 and 9. {errata.E1} Below LL 29 it exceeds the first slope."
)
def ncl_cc2_al_badran_2022(liquid_limit: Values) -> Values:
    """Second slope of the three-slope line."""
    return _by_group(liquid_limit, 0.004 * liquid_limit + 0.0113, 0.0033 * liquid_limit + 0.113)


@_three_slope("cc3", notes=f"Equations 10 and 11. {errata.E1}")
def ncl_cc3_al_badran_2022(liquid_limit: Values) -> Values:
    """Third slope of the three-slope line."""
    return _by_group(liquid_limit, 0.002 * liquid_limit + 0.0002, 0.001 * liquid_limit + 0.1511)


@_three_slope("stress2", notes=f"Equations 12 and 13. {errata.E3}")
def ncl_stress2_al_badran_2022(liquid_limit: Values) -> Values:
    """Stress at which the second slope starts."""
    return _by_group(liquid_limit, 2e9 * liquid_limit**-3.28, 2308 * liquid_limit**-0.282)


@_three_slope("stress3", notes=f"Equations 14 and 15. {errata.E3}")
def ncl_stress3_al_badran_2022(liquid_limit: Values) -> Values:
    """Stress at which the third slope starts."""
    return _by_group(liquid_limit, 7e8 * liquid_limit**-2.492, 286592 * liquid_limit**-0.9)


AL_BADRAN_PARAMETERS = {
    "n": ncl_n_al_badran_2022,
    "cc1": ncl_cc1_al_badran_2022,
    "cc2": ncl_cc2_al_badran_2022,
    "cc3": ncl_cc3_al_badran_2022,
    "stress2": ncl_stress2_al_badran_2022,
    "stress3": ncl_stress3_al_badran_2022,
}


@formula(Topic.NCL, "void_ratio", sources.AL_BADRAN_2022)
def ncl_trilinear(
    stress: Values,
    n: Values,
    cc1: Values,
    cc2: Values,
    cc3: Values,
    stress2: Values,
    stress3: Values,
) -> Values:
    """Void ratio on a three-slope line with parameters of your own."""
    return (
        n
        - cc1 * np.log10(np.minimum(stress, stress2))
        - cc2 * np.log10(np.minimum(np.maximum(stress, stress2), stress3) / stress2)
        - cc3 * np.log10(np.maximum(stress, stress3) / stress3)
    )


@formula(
    Topic.NCL,
    "void_ratio",
    sources.AL_BADRAN_2022,
    published_range=[_FITTED, Within("stress", 1, 24_000)],
    requires=[
        Condition(
            lambda liquid_limit: unchecked(ncl_cc1_al_badran_2022)(liquid_limit) > 0,
            "the first slope is not positive below LL 17.1",
        ),
        Condition(
            lambda liquid_limit: (
                unchecked(ncl_stress2_al_badran_2022)(liquid_limit)
                <= unchecked(ncl_stress3_al_badran_2022)(liquid_limit)
            ),
            "the third slope would start before the second",
        ),
    ],
    notes=f"The authors checked it at LL 214 and 1140. {errata.E1} {errata.E3}",
)
def ncl_al_badran_2022(stress: Values, liquid_limit: Values) -> Values:
    """Void ratio on the three-slope normal consolidation line, from the liquid limit alone."""
    parameters = [
        named(QUANTITIES[name].symbol, unchecked(parameter)(liquid_limit))
        for name, parameter in AL_BADRAN_PARAMETERS.items()
    ]
    return unchecked(ncl_trilinear)(stress, *parameters)


@formula(Topic.NCL, "n", sources.AL_BADRAN_2022, published_range=_LOWER_GROUP, notes="Eq 2.")
def ncl_n_al_badran_2022_gs(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Void ratio at 1 kPa, allowing for the specific gravity."""
    return specific_gravity * (0.014 * liquid_limit - 0.0888)


@formula(Topic.NCL, "cc1", sources.AL_BADRAN_2022, published_range=_LOWER_GROUP, notes="Eq 3.")
def ncl_cc1_al_badran_2022_gs(liquid_limit: Values, specific_gravity: Values) -> Values:
    """First slope, allowing for the specific gravity."""
    return specific_gravity * (0.0039 * liquid_limit - 0.066)


def nath_dedalal_cc(liquid_limit: Values) -> Values:
    """The slope of Nath and DeDalal's line."""
    return 0.0124 * liquid_limit - 0.1761


@formula(Topic.NCL, "n", sources.NATH_DEDALAL_2004, soil="mixtures of LL 19–205 %")
def ncl_n_nath_dedalal_2004(cc: Values) -> Values:
    """Void ratio at 1 kPa from the compression index."""
    return (cc + 0.2117) / 0.5269 + cc * np.log10(20)


@formula(
    Topic.NCL,
    "void_ratio",
    sources.NATH_DEDALAL_2004,
    published_range=[NATH_DEDALAL_RANGE],
    requires=[
        Condition(
            lambda liquid_limit: nath_dedalal_cc(liquid_limit) > 0,
            "the slope is not positive below LL 14.3",
        )
    ],
    notes=errata.E5,
)
def ncl_nath_dedalal_2004(stress: Values, liquid_limit: Values) -> Values:
    """Void ratio on a straight normal consolidation line, from the liquid limit alone."""
    cc = named("Cc", nath_dedalal_cc(liquid_limit))
    return (cc + 0.2117) / 0.5269 - cc * np.log10(stress / 20)


@formula(Topic.NCL, "void_ratio", sources.NAGARAJ_MURTHY_1983)
def ncl_nagaraj_murthy_1983(
    stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Void ratio on a straight normal consolidation line scaled by eL."""
    return e_l(liquid_limit, specific_gravity) * (1.099 - 0.223 * np.log10(stress))


@formula(
    Topic.NCL, "void_ratio", sources.NAGARAJ_MURTHY_1986, published_range=[NAGARAJ_MURTHY_RANGE]
)
def ncl_nagaraj_murthy_1986(
    stress: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """Void ratio of an uncemented natural clay on a line scaled by eL."""
    return e_l(liquid_limit, specific_gravity) * (1.122 - 0.2343 * np.log10(stress))


def sharma_bora_state(stress: Values) -> Values:
    """e/eL on Sharma and Bora's line."""
    return 1.2315 - 0.2933 * np.log10(stress)


@formula(
    Topic.NCL,
    "void_ratio",
    sources.SHARMA_BORA,
    published_range=[SHARMA_BORA_RANGE, Within("stress", 5, 640)],
    soil="reconstituted inorganic clay",
)
def ncl_sharma_bora(stress: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Void ratio of a clay consolidated from a slurry, on a line scaled by eL."""
    return e_l(liquid_limit, specific_gravity) * sharma_bora_state(stress)


@formula(
    Topic.NCL,
    "void_ratio",
    sources.HABIBBEYGI_2017_CC,
    published_range=[Within("liquid_limit", 42, 202), Within("stress", 50, 2000)],
    soil="reconstituted clay",
)
def ncl_habibbeygi_2017(stress: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Void ratio of a reconstituted clay on a line scaled by eL."""
    return e_l(liquid_limit, specific_gravity) * (1.3402 - 0.3162 * np.log10(stress))
