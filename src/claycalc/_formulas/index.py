"""Index properties and what follows from them by definition."""

from claycalc._catalogue import (
    Condition,
    Quantity,
    Topic,
    Values,
    formula,
    named,
    sources,
    unchecked,
)

_E_L = Quantity("void_ratio_at_liquid_limit", "eL", "", "Void ratio at the liquid limit", above=0)
_A_LINE = Quantity("a_line", "PI", "%", "Plasticity index on the A-line")


@formula(Topic.INDEX, _E_L, sources.DEFINITION)
def void_ratio_at_liquid_limit(liquid_limit: Values, specific_gravity: Values) -> Values:
    """Void ratio of a saturated soil at its liquid limit."""
    return specific_gravity * liquid_limit / 100


@formula(Topic.INDEX, "void_ratio", sources.DEFINITION)
def void_ratio_saturated(water_content: Values, specific_gravity: Values) -> Values:
    """Void ratio of a saturated soil from its water content."""
    return specific_gravity * water_content / 100


@formula(Topic.INDEX, "plasticity_index", sources.DEFINITION)
def plasticity_index(liquid_limit: Values, plastic_limit: Values) -> Values:
    """Range of water content over which a soil is plastic."""
    return liquid_limit - plastic_limit


@formula(
    Topic.INDEX,
    "liquidity_index",
    sources.DEFINITION,
    requires=[
        Condition(
            lambda plastic_limit, liquid_limit: plastic_limit < liquid_limit,
            "a soil with no plastic range has no liquidity index",
        )
    ],
)
def liquidity_index(water_content: Values, liquid_limit: Values, plastic_limit: Values) -> Values:
    """Where the water content lies between the plastic limit (0) and the liquid limit (1)."""
    return (water_content - plastic_limit) / (liquid_limit - plastic_limit)


@formula(Topic.INDEX, "porosity", sources.DEFINITION)
def porosity(void_ratio: Values) -> Values:
    """Volume of voids over total volume."""
    return 100 * void_ratio / (1 + void_ratio)


@formula(Topic.INDEX, _A_LINE, sources.CASAGRANDE_A_LINE, notes="Negative below LL 20.")
def a_line(liquid_limit: Values) -> Values:
    """Plasticity index on the A-line, which has clays above it and silts below."""
    return 0.73 * (liquid_limit - 20)


def u_line(liquid_limit: Values) -> Values:
    """Plasticity index on the U-line, above which natural soils are not found."""
    return 0.9 * (liquid_limit - 8)


def unified_groups(liquid_limit: Values, plasticity_index: Values) -> list[tuple[Values, str]]:
    """Tests on an inorganic fine soil; the first that holds gives its group, and else it is CL."""
    silt = plasticity_index < unchecked(a_line)(liquid_limit) - 1e-9
    return [
        ((liquid_limit >= 50) & silt, "MH"),
        (liquid_limit >= 50, "CH"),
        (silt | (plasticity_index < 4), "ML"),
        (plasticity_index <= 7, "CL-ML"),
    ]


_void_ratio_at_liquid_limit = unchecked(void_ratio_at_liquid_limit)


def e_l(liquid_limit: Values, specific_gravity: Values) -> Values:
    """eL as a named step of another formula."""
    return named("eL", _void_ratio_at_liquid_limit(liquid_limit, specific_gravity))


ABOVE_A_LINE = Condition(
    lambda liquid_limit, plastic_limit: (
        liquid_limit - plastic_limit >= unchecked(a_line)(liquid_limit)
    ),
    "above the A-line",
)
