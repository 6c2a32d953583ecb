"""Compression index from the water content or the void ratio."""

from claycalc._catalogue import Condition, Topic, Values, errata, formula, named, sources, unchecked
from claycalc._formulas.index import porosity

# The most sensitive clays reach about twice e0, and peat about half of it.
_NO_RUNAWAY = Condition(
    lambda result, initial_void_ratio: result < 3 * initial_void_ratio + 1,
    "the equation runs away here, to a Cc of over three times the void ratio",
)


@formula(Topic.CC, "cc", sources.KOPPULA_1981, soil="Chicago and Alberta clays")
def cc_koppula_1981(water_content: Values) -> Values:
    """Cc from the natural water content."""
    return 0.01 * water_content


@formula(Topic.CC, "cc", sources.RENDON_HERRERO_1980_TABLE, soil="peat, organic silt and clay")
def cc_organic_soils(water_content: Values) -> Values:
    """Cc from the natural water content."""
    return 0.0115 * water_content


@formula(Topic.CC, "cc", sources.AZZOUZ_1976_W, notes=errata.E6)
def cc_azzouz_1976_w(water_content: Values) -> Values:
    """Cc from the natural water content."""
    return 0.01 * (water_content - 5)


@formula(Topic.CC, "cc", sources.RENDON_HERRERO_1983_W, notes=errata.E6)
def cc_rendon_herrero_1983_w(water_content: Values) -> Values:
    """Cc from the natural water content."""
    return 0.01 * (water_content - 7.55)


@formula(Topic.CC, "cc", sources.NAGARAJ_MIURA_2001, notes=errata.E6)
def cc_nagaraj_miura_2001(water_content: Values) -> Values:
    """Cc from the natural water content."""
    return 0.0103 * water_content


@formula(Topic.CC, "cc", sources.NISHIDA_1956, soil="clays")
def cc_nishida_1956(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 1.15 * (initial_void_ratio - 0.35)


@formula(Topic.CC, "cc", sources.NISHIDA_1956_E027, soil="clays")
def cc_nishida_1956_e027(initial_void_ratio: Values) -> Values:
    """Nishida's relation in the form that Das quotes."""
    return 1.15 * (initial_void_ratio - 0.27)


@formula(Topic.CC, "cc", sources.NISHIDA_1956, soil="natural soils", notes=errata.E4)
def cc_nishida_1956_natural(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.54 * (initial_void_ratio - 0.35)


@formula(Topic.CC, "cc", sources.HOUGH_1957, soil="inorganic silt and clay")
def cc_hough_1957(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.30 * (initial_void_ratio - 0.27)


@formula(Topic.CC, "cc", sources.HOUGH_1957_029, soil="inorganic silt and clay")
def cc_hough_1957_029(initial_void_ratio: Values) -> Values:
    """Hough's relation in the form that Habibbeygi quotes."""
    return 0.29 * (initial_void_ratio - 0.27)


@formula(Topic.CC, "cc", sources.COZZOLINO_1961, notes=errata.E6)
def cc_cozzolino_1961(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.43 * (initial_void_ratio - 0.25)


@formula(Topic.CC, "cc", sources.BOWLES_1979, soil="soils of low plasticity")
def cc_bowles_1979(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.75 * (initial_void_ratio - 0.5)


@formula(
    Topic.CC,
    "cc",
    sources.BOWLES_1989,
    soil="clays",
    notes="Kept as printed, but it may be Cc/(1 + e0), and is then too low (erratum E15).",
)
def cc_bowles_1989(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.156 * initial_void_ratio + 0.0107


@formula(Topic.CC, "cc", sources.RENDON_HERRERO_1980_TABLE, soil="Chicago clays")
def cc_chicago_clays(initial_void_ratio: Values) -> Values:
    """Cc from the initial void ratio."""
    return 0.208 * initial_void_ratio + 0.0083


@formula(Topic.CC, "cc", sources.AZZOUZ_1976)
def cc_azzouz_1976_ll(initial_void_ratio: Values, liquid_limit: Values) -> Values:
    """Cc from the initial void ratio and the liquid limit."""
    return 0.37 * (initial_void_ratio + 0.003 * liquid_limit - 0.34)


@formula(Topic.CC, "cc", sources.AZZOUZ_1976)
def cc_azzouz_1976_e0_w(initial_void_ratio: Values, water_content: Values) -> Values:
    """Cc from the initial void ratio and the water content."""
    return 0.4 * (initial_void_ratio + 0.001 * water_content - 0.25)


@formula(
    Topic.CC,
    "cc",
    sources.RENDON_HERRERO_1980,
    requires=[_NO_RUNAWAY],
    soil="clays",
    notes=errata.E4,
)
def cc_rendon_herrero_1980(initial_void_ratio: Values, specific_gravity: Values) -> Values:
    """Cc from the dry density, as 0.5·(γw/γd)^2.4."""
    return 0.5 * ((1 + initial_void_ratio) / specific_gravity) ** 2.4


@formula(Topic.CC, "cc", sources.RENDON_HERRERO_1983, requires=[_NO_RUNAWAY])
def cc_rendon_herrero_1983(initial_void_ratio: Values, specific_gravity: Values) -> Values:
    """Cc from the initial void ratio and the specific gravity."""
    return 0.141 * specific_gravity**1.2 * ((1 + initial_void_ratio) / specific_gravity) ** 2.38


@formula(
    Topic.CC,
    "cc",
    sources.PARK_KOUMOTO_2004,
    requires=[_NO_RUNAWAY],
    notes="It has a pole at e0 = 6.67, and grows without bound on the way there.",
)
def cc_park_koumoto_2004(initial_void_ratio: Values) -> Values:
    """Cc from the porosity."""
    n = named("n", unchecked(porosity)(initial_void_ratio))
    return n / (371.747 - 4.275 * n)
