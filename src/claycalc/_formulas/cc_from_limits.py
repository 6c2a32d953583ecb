"""Compression index from the Atterberg limits."""

from claycalc._catalogue import Topic, Values, Within, errata, formula, sources
from claycalc._formulas.index import ABOVE_A_LINE, e_l
from claycalc._formulas.ncl import (
    NAGARAJ_MURTHY_RANGE,
    NATH_DEDALAL_RANGE,
    SHARMA_BORA_RANGE,
    nath_dedalal_cc,
)


@formula(Topic.CC, "cc", sources.SKEMPTON_1944, soil="remoulded clay")
def cc_skempton_1944(liquid_limit: Values) -> Values:
    """Cc of a remoulded clay from the liquid limit."""
    return 0.007 * (liquid_limit - 10)


@formula(Topic.CC, "cc", sources.SKEMPTON_1944_LL7, soil="remoulded clay")
def cc_skempton_1944_ll7(liquid_limit: Values) -> Values:
    """Skempton's relation in the form that Das and Habibbeygi quote."""
    return 0.007 * (liquid_limit - 7)


@formula(
    Topic.CC, "cc", sources.TERZAGHI_PECK_1948, soil="undisturbed clay of low to medium sensitivity"
)
def cc_terzaghi_peck_1948(liquid_limit: Values) -> Values:
    """Cc of an undisturbed clay from the liquid limit."""
    return 0.009 * (liquid_limit - 10)


@formula(Topic.CC, "cc", sources.RENDON_HERRERO_1980_TABLE, soil="Brazilian clays")
def cc_brazilian_clays(liquid_limit: Values) -> Values:
    """Cc from the liquid limit."""
    return 0.0046 * (liquid_limit - 9)


@formula(Topic.CC, "cc", sources.OGAWA_1978, notes=errata.E6)
def cc_ogawa_1978(liquid_limit: Values) -> Values:
    """Cc from the liquid limit."""
    return 0.015 * (liquid_limit - 19)


@formula(Topic.CC, "cc", sources.MAYNE_1980, soil="clays")
def cc_mayne_1980(liquid_limit: Values) -> Values:
    """Cc from the liquid limit."""
    return (liquid_limit - 13) / 109


@formula(
    Topic.CC,
    "cc",
    sources.NATH_DEDALAL_2004,
    published_range=[NATH_DEDALAL_RANGE],
    soil="remoulded mixtures",
    notes=errata.E5,
)
def cc_nath_dedalal_2004(liquid_limit: Values) -> Values:
    """Cc from the liquid limit."""
    return nath_dedalal_cc(liquid_limit)


@formula(Topic.CC, "cc", sources.AL_KHAFAJI_2005, published_range=[Within("liquid_limit", 16, 200)])
def cc_al_khafaji_2005(liquid_limit: Values) -> Values:
    """Cc from the liquid limit."""
    return 0.009 * (liquid_limit - 16)


@formula(Topic.CC, "cc", sources.NAGARAJ_MURTHY_1983, notes=errata.E6)
def cc_nagaraj_murthy_1983(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc in proportion to eL."""
    return 0.2237 * e_l(liquid_limit, specific_gravity)


@formula(
    Topic.CC,
    "cc",
    sources.NAGARAJ_MURTHY_1985,
    published_range=[NAGARAJ_MURTHY_RANGE],
    soil="normally consolidated, uncemented clay",
)
def cc_nagaraj_murthy_1985(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc in proportion to eL."""
    return 0.2343 * e_l(liquid_limit, specific_gravity)


@formula(Topic.CC, "cc", sources.NAGARAJ_1995, notes=errata.E6)
def cc_nagaraj_1995(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc in proportion to eL."""
    return 0.274 * e_l(liquid_limit, specific_gravity)


@formula(
    Topic.CC,
    "cc",
    sources.SHARMA_BORA,
    published_range=[SHARMA_BORA_RANGE],
    soil="reconstituted clay",
)
def cc_sharma_bora(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Cc in proportion to eL."""
    return 0.2933 * e_l(liquid_limit, specific_gravity)


@formula(
    Topic.CC,
    "cc",
    sources.HABIBBEYGI_2017_CC,
    published_range=[ABOVE_A_LINE],
    soil="reconstituted clay",
)
def cc_habibbeygi_2017(
    liquid_limit: Values, plastic_limit: Values, specific_gravity: Values
) -> Values:
    """Cc from the void ratios at the liquid and plastic limits."""
    return (
        0.666 * e_l(liquid_limit, specific_gravity) - 0.830 * specific_gravity * plastic_limit / 100
    )


@formula(
    Topic.CC,
    "cc",
    sources.HABIBBEYGI_2017_CC,
    published_range=[ABOVE_A_LINE],
    soil="reconstituted clay",
)
def cc_habibbeygi_2017_limits(liquid_limit: Values, plastic_limit: Values) -> Values:
    """Cc from the liquid and plastic limits, with Gs taken as 2.6."""
    return 0.0173 * liquid_limit - 0.0216 * plastic_limit


@formula(Topic.CC, "cc", sources.SRIDHARAN_NAGARAJ_2000, notes=f"{errata.E6} {errata.E7}")
def cc_sridharan_nagaraj_2000(liquid_limit: Values, shrinkage_limit: Values) -> Values:
    """Cc from the shrinkage index."""
    return 0.007 * (liquid_limit - shrinkage_limit + 18)


@formula(Topic.CC, "cc", sources.NACCI_1975, notes=errata.E6)
def cc_nacci_1975(plasticity_index: Values) -> Values:
    """Cc from the plasticity index."""
    return 0.02 + 0.014 * plasticity_index


@formula(Topic.CC, "cc", sources.WROTH_WOOD_1978, notes=errata.E7)
def cc_wroth_wood_1978(plasticity_index: Values, specific_gravity: Values) -> Values:
    """Cc from the plasticity index and the specific gravity."""
    return 0.5 * specific_gravity * plasticity_index / 100


@formula(Topic.CC, "cc", sources.KULHAWY_MAYNE_1990)
def cc_kulhawy_mayne_1990(plasticity_index: Values) -> Values:
    """Cc from the plasticity index, with Gs taken as 2.7."""
    return plasticity_index / 74


@formula(Topic.CC, "cc", sources.NATH_DEDALAL_2004_PI, soil="remoulded mixtures", notes=errata.E6)
def cc_nath_dedalal_2004_pi(plasticity_index: Values) -> Values:
    """Cc from the plasticity index."""
    return 0.015 * plasticity_index - 0.0198
