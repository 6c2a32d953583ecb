"""The intrinsic compression line, e = e*100 + Cc*·Iv(σ′), and the stress from which it holds."""

import itertools

import numpy as np

from claycalc._catalogue import (
    QUANTITIES,
    Condition,
    Formula,
    Quantity,
    Topic,
    Values,
    Within,
    errata,
    formula,
    named,
    sources,
    unchecked,
)
from claycalc._catalogue.native import formula_of
from claycalc._formulas.index import e_l
from claycalc._formulas.intrinsic_constants import (
    BURLAND_RANGE,
    BURLAND_SOIL,
    MIXABLE,
    OF_THE_SLURRY,
    cc_star_burland_1990,
    e100_burland_1990,
    wetness_within,
)

# Burland's sedimentation compression line as (kPa, Iv)
SEDIMENTATION_LINE = (
    (0.4, 3.84),
    (1, 3.24),
    (4, 2.42),
    (10, 1.92),
    (40, 1.22),
    (100, 0.77),
    (400, 0.13),
    (1000, -0.30),
    (4000, -0.94),
    (10000, -1.36),
)
_BURLAND_STRESSES = Within("stress", 10, 4000)
_AS_INTRINSIC = {"cc": QUANTITIES["cc_star"]}


def _x(stress: Values) -> Values:
    return named("x", np.log10(stress))


@formula(
    Topic.ICL, "void_index", sources.BURLAND_1990, quantities=_AS_INTRINSIC, example={"cc": 0.45}
)
def void_index(void_ratio: Values, void_ratio_100: Values, cc: Values) -> Values:
    """Void ratio normalised by the intrinsic constants: 0 at e*100 and −1 at e*1000."""
    return (void_ratio - void_ratio_100) / cc


@formula(Topic.ICL, "void_index", sources.BURLAND_1990, published_range=[_BURLAND_STRESSES])
def iv_burland_1990(stress: Values) -> Values:
    """Void index on the original intrinsic compression line."""
    return 2.45 - 1.285 * _x(stress) + 0.015 * _x(stress) ** 3


@formula(Topic.ICL, "void_index", sources.HONG_2010, published_range=[Within("stress", None, 1600)])
def iv_hong_2010(stress: Values) -> Values:
    """Void index on an intrinsic compression line extended to low stresses."""
    return 3.0 - 1.87 * _x(stress) + 0.179 * _x(stress) ** 2


@formula(Topic.ICL, "void_index", sources.LEI_2015, published_range=[Within("stress", None, 800)])
def iv_lei_2015(stress: Values) -> Values:
    """Void index on a quadratic intrinsic compression line."""
    return 2.598 - 1.4008 * _x(stress) + 0.0614 * _x(stress) ** 2


@formula(
    Topic.ICL,
    "void_index",
    sources.HABIBBEYGI_2017_CC,
    published_range=[Within("stress", 50, 2000)],
)
def iv_habibbeygi_2017(stress: Values) -> Values:
    """Void index on a straight intrinsic compression line."""
    return 2.142 - 1.055 * _x(stress)


@formula(
    Topic.ICL,
    "void_index",
    sources.HABIBBEYGI_2018_MODELS,
    published_range=[Within("stress", None, 4000)],
    notes="The cubic turns upward at 7047 kPa.",
)
def iv_habibbeygi_2018(stress: Values) -> Values:
    """Void index on an intrinsic compression line fitted across clay minerals."""
    return 1.906 - 0.392 * _x(stress) - 0.457 * _x(stress) ** 2 + 0.088 * _x(stress) ** 3


IV_LINES = {line: formula_of(f"iv_{line}") for line in QUANTITIES["line"].options}


@formula(
    Topic.ICL,
    "void_index",
    sources.BURLAND_1990_SCL,
    published_range=[Within("stress", SEDIMENTATION_LINE[0][0], SEDIMENTATION_LINE[-1][0])],
    notes="Straight in log σ′ between ten points; the end segments continue beyond them.",
)
def iv_scl_burland_1990(stress: Values) -> Values:
    """Void index on the sedimentation compression line of natural, normally consolidated clay."""
    index = None
    for (start, iv_start), (end, iv_end) in reversed(list(itertools.pairwise(SEDIMENTATION_LINE))):
        segment = iv_start - (iv_start - iv_end) / np.log10(end / start) * np.log10(stress / start)
        index = segment if index is None else np.where(stress < end, segment, index)
    return index


def _range_of(name: str) -> Condition:
    (stresses,) = IV_LINES[name].published_range
    return Condition(
        lambda stress, line: (line != name) | stresses.test(stress), f"{stresses.text} for {name}"
    )


@formula(
    Topic.ICL,
    "void_ratio",
    sources.BURLAND_1990,
    published_range=[_range_of(line) for line in IV_LINES],
    soil="reconstituted clay above its remoulded yield stress",
    quantities=_AS_INTRINSIC,
)
def icl(
    stress: Values, void_ratio_100: Values, cc: Values, line: Values = "burland_1990"
) -> Values:
    """Void ratio on the intrinsic compression line, from constants of your own and any Iv line."""
    index = None
    for name, entry in reversed(IV_LINES.items()):
        on_line = entry.body(stress)
        index = on_line if index is None else np.where(line == name, on_line, index)
    return void_ratio_100 + cc * named("Iv", index)


def _burland_cc(liquid_limit: Values, specific_gravity: Values) -> Values:
    return named("Cc*", unchecked(cc_star_burland_1990)(liquid_limit, specific_gravity))


@formula(
    Topic.ICL,
    "void_ratio",
    sources.BURLAND_1990,
    published_range=[BURLAND_RANGE, _BURLAND_STRESSES],
    requires=[
        Condition(
            lambda liquid_limit, specific_gravity: _burland_cc(liquid_limit, specific_gravity) > 0,
            "Cc* would not be positive",
        ),
        *formula_of(e100_burland_1990).requires,
    ],
    soil=BURLAND_SOIL,
)
def icl_burland_1990(stress: Values, liquid_limit: Values, specific_gravity: Values) -> Values:
    """Void ratio on the intrinsic compression line, from the liquid limit."""
    e100 = named("e100", unchecked(e100_burland_1990)(liquid_limit, specific_gravity))
    index = named("Iv", unchecked(iv_burland_1990)(stress))
    return e100 + _burland_cc(liquid_limit, specific_gravity) * index


@formula(Topic.ICL, "yield_stress", sources.HONG_2006, requires=[MIXABLE], quantities=OF_THE_SLURRY)
def yield_stress_hong_2006(water_content: Values, liquid_limit: Values) -> Values:
    """Remoulded yield stress from the slurry's water content."""
    return 2.14 / (water_content / liquid_limit) ** (1 / 0.22)


@formula(
    Topic.ICL,
    "yield_stress",
    sources.HONG_2010,
    published_range=[Within("water_content", 25, 160), wetness_within(0.7, 2)],
    requires=[MIXABLE],
    soil="illitic clays",
    quantities=OF_THE_SLURRY,
)
def yield_stress_hong_2010(water_content: Values, liquid_limit: Values) -> Values:
    """Remoulded yield stress of an illitic clay from the slurry's water content."""
    return 5.66 / (water_content / liquid_limit) ** 2


@formula(
    Topic.ICL,
    "yield_stress",
    sources.HABIBBEYGI_2017_ICL,
    published_range=[wetness_within(0.67, 1.33)],
    requires=[MIXABLE],
    soil="one smectite clay",
    quantities=OF_THE_SLURRY,
)
def yield_stress_habibbeygi_2017(water_content: Values, liquid_limit: Values) -> Values:
    """Remoulded yield stress of a smectite clay from the slurry's water content."""
    return 33.5 / (water_content / liquid_limit) ** 1.96


@formula(
    Topic.ICL,
    Quantity("re", "RE", "", "Rise in e*100 over eL"),
    sources.XU_YIN_2015,
    notes=errata.E14,
)
def re_xu_yin_2015(
    void_ratio_100_at_ll: Values,
    void_ratio_100_at_2ll: Values,
    liquid_limit: Values,
    specific_gravity: Values,
) -> Values:
    """How much e*100 rises, over eL, when the clay is mixed at twice its liquid limit."""
    return (void_ratio_100_at_2ll - void_ratio_100_at_ll) / e_l(liquid_limit, specific_gravity)


@formula(
    Topic.ICL,
    Quantity("rc", "RC", "", "Rise in Cc* over eL"),
    sources.XU_YIN_2015,
    notes=errata.E14,
)
def rc_xu_yin_2015(
    cc_at_ll: Values, cc_at_2ll: Values, liquid_limit: Values, specific_gravity: Values
) -> Values:
    """How much Cc* rises, over eL, when the clay is mixed at twice its liquid limit."""
    return (cc_at_2ll - cc_at_ll) / e_l(liquid_limit, specific_gravity)


def iv_coefficients(line: Formula) -> list[float]:
    """No Iv line is more than a cubic in log σ′, so four points recover its coefficients."""
    x = np.arange(4.0)
    return [round(float(each), 9) + 0.0 for each in np.polyfit(x, line.body(10**x), 3)[::-1]]
