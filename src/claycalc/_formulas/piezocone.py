"""The piezocone: its corrected and normalised readings, and what they say of the soil."""

import numpy as np

from claycalc._catalogue import BLANK, Topic, Values, formula, sources

AREA_RATIO, CONE_FACTOR = 0.8, 14.0
FINE_ABOVE_IC = 2.2  # where Robertson's modulus changes from the rule for sand to that for clay


@formula(Topic.PIEZOCONE, "corrected_resistance", sources.PIEZOCONE)
def cone_qt(
    cone_resistance: Values, shoulder_pressure: Values, area_ratio: Values = AREA_RATIO
) -> Values:
    """Cone resistance corrected for the water pressure behind the cone."""
    return cone_resistance + (1 - area_ratio) * shoulder_pressure


@formula(Topic.PIEZOCONE, "net_resistance", sources.PIEZOCONE)
def cone_qnet(corrected_resistance: Values, total_stress: Values) -> Values:
    """Net cone resistance: qt less the total vertical stress."""
    return corrected_resistance - total_stress


@formula(Topic.PIEZOCONE, "normalised_resistance", sources.ROBERTSON_1990)
def cone_normalised_resistance(net_resistance: Values, initial_stress: Values) -> Values:
    """Qt: the net cone resistance over the vertical effective stress."""
    return net_resistance / initial_stress


@formula(Topic.PIEZOCONE, "friction_ratio", sources.ROBERTSON_1990)
def cone_friction_ratio(sleeve_friction: Values, net_resistance: Values) -> Values:
    """Fr: the sleeve friction as a percentage of the net cone resistance."""
    return 100 * sleeve_friction / net_resistance


@formula(Topic.PIEZOCONE, "cone_pressure_ratio", sources.ROBERTSON_1990)
def cone_bq(shoulder_pressure: Values, static_pressure: Values, net_resistance: Values) -> Values:
    """Bq: the excess pore pressure over the net cone resistance. It is near 0 in sand."""
    return (shoulder_pressure - static_pressure) / net_resistance


@formula(Topic.PIEZOCONE, "behaviour_index", sources.ROBERTSON_WRIDE_1998)
def cone_ic(normalised_resistance: Values, friction_ratio: Values) -> Values:
    """Soil behaviour type index. Above about 2.6 the soil behaves as a clay."""
    resistance, friction = np.log10(normalised_resistance), np.log10(friction_ratio)
    return np.sqrt((3.47 - resistance) ** 2 + (friction + 1.22) ** 2)


@formula(Topic.PIEZOCONE, "undrained_strength", sources.PIEZOCONE, soil="clay")
def su_cone(net_resistance: Values, cone_factor: Values = CONE_FACTOR) -> Values:
    """Undrained strength from the net cone resistance."""
    return net_resistance / cone_factor


@formula(
    Topic.PIEZOCONE,
    "preconsolidation",
    sources.MAYNE_2009,
    notes="With no Ic, the soil is taken as an intact clay, for which the power is 1.",
)
def preconsolidation_cone_mayne(net_resistance: Values, behaviour_index: Values = BLANK) -> Values:
    """Preconsolidation stress from the net cone resistance."""
    power = np.where(np.isnan(behaviour_index), 1, 1 - 0.28 / (1 + (behaviour_index / 2.65) ** 25))
    return 0.33 * net_resistance**power


@formula(
    Topic.PIEZOCONE,
    "constrained_modulus",
    sources.ROBERTSON_2009,
    notes=(
        "It is the modulus at the stress in the ground. A clay loaded past σ′p is much softer. "
        "With no Ic, the soil is taken as a clay."
    ),
)
def modulus_cone_robertson_2009(
    net_resistance: Values, normalised_resistance: Values, behaviour_index: Values = BLANK
) -> Values:
    """Constrained modulus from the net cone resistance."""
    fine = np.minimum(normalised_resistance, 14)
    coarse = 0.0188 * 10 ** (0.55 * behaviour_index + 1.68)
    by_index = np.where(behaviour_index > FINE_ABOVE_IC, fine, coarse)
    return np.where(np.isnan(behaviour_index), fine, by_index) * net_resistance
