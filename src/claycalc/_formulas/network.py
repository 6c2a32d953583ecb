"""Habibbeygi's neural network for e*100 and Cc*, with its missing output scaling refitted."""

from collections.abc import Mapping

import numpy as np

from claycalc._catalogue import QUANTITIES, Values, Within, named, sources
from claycalc._formulas.intrinsic_constants import intrinsic_constant

# The span of each input in the training data, which is scaled to −1…1.
_SPANS = {
    "water_content": (22.4, 528.7),
    "specific_gravity": (2.60, 2.83),
    "liquid_limit": (39.8, 258.9),
    "plastic_limit": (15, 108),
}
# Thesis Table 12-4, a row for each hidden unit: weights of w, Gs, LL, PL and mineral, then bias.
_HIDDEN_UNITS = (
    (-0.7798, 1.5022, 2.5789, 0.0396, 1.1052, -1.6709),
    (2.4442, -1.0211, 1.2738, 0.4260, -0.6232, -2.2466),
    (-0.2616, 1.7552, -0.4947, -0.6422, 1.7632, 1.3397),
    (1.7567, 0.7710, -1.2375, 0.2315, -1.2354, -0.7659),
    (0.2743, 0.5305, 0.5914, -1.9327, 0.3370, 0.2177),
    (-1.2005, 0.7312, 0.4353, -0.3655, -1.4575, -1.4556),
    (-1.6905, -0.4215, 1.2035, -1.2922, 0.2499, -1.2797),
    (0.0947, 1.1459, 1.1656, -2.2703, 1.1640, 1.6908),
    (2.1880, 0.4428, -0.6114, 0.4778, -0.2486, 1.5984),
)
E100_WEIGHTS = (0.1691, 0.8718, 0.5739, 0.1232, -0.5644, -0.1026, 1.1332, -0.9400, 1.1830)
CC_STAR_WEIGHTS = (0.1654, 0.9966, -0.1800, 0.0850, -0.3487, -0.0266, 1.1717, 0.6352, 1.0747)

# Not in the thesis: scripts/fit_network.py finds the order of the minerals and the two lines.
MINERAL_ORDER = ("illite", "kaolinite", "smectite")  # coded −1, 0, 1
E100_LINE = (2.82, 6.29)  # slope and intercept
CC_STAR_LINE = (1.99, 2.35)

_TRAINING_RANGE = [Within(name, *span) for name, span in _SPANS.items()]
_NOTES = (
    "A reconstruction: the thesis prints no output biases, output scaling or mineral code, "
    "so these were fitted to its Model 3 (erratum E16)."
)


def weighted_sum(
    output_weights: tuple[float, ...],
    soil: Mapping[str, Values],
    mineral_order: tuple[str, ...] = MINERAL_ORDER,
) -> Values:
    """One output of the network before its scaling. `soil` holds the five inputs by name."""
    inputs = [
        named(f"x_{QUANTITIES[name].symbol}", 2 * (soil[name] - low) / (high - low) - 1)
        for name, (low, high) in _SPANS.items()
    ]
    first, second, _ = mineral_order
    code = np.where(soil["mineral"] == first, -1, np.where(soil["mineral"] == second, 0, 1))
    inputs.append(named("x_mineral", code))
    units = [
        named(f"h_{number}", np.tanh(_dot(unit, [*inputs, None])))
        for number, unit in enumerate(_HIDDEN_UNITS, 1)
    ]
    return _dot(output_weights, units)


def _dot(weights: tuple[float, ...], values: list[Values]) -> Values:
    """The sum of products, printed without "+ -". A value of None leaves its weight alone."""
    total = weights[0] * values[0]
    for weight, value in zip(weights[1:], values[1:], strict=True):
        term = abs(weight) if value is None else abs(weight) * value
        total = total - term if weight < 0 else total + term
    return total


def _output(weights: tuple[float, ...], line: tuple[float, float], **soil: Values) -> Values:
    slope, intercept = line
    return slope * named("y", weighted_sum(weights, soil)) + intercept


@intrinsic_constant(sources.HABIBBEYGI_2019_NETWORK, *_TRAINING_RANGE, notes=_NOTES)
def e100_habibbeygi_2019_ann(
    liquid_limit: Values,
    plastic_limit: Values,
    specific_gravity: Values,
    water_content: Values,
    mineral: Values,
) -> Values:
    """e*100 by a reconstruction of Habibbeygi's neural network."""
    return _output(E100_WEIGHTS, E100_LINE, **locals())


@intrinsic_constant(sources.HABIBBEYGI_2019_NETWORK, *_TRAINING_RANGE, notes=_NOTES)
def cc_star_habibbeygi_2019_ann(
    liquid_limit: Values,
    plastic_limit: Values,
    specific_gravity: Values,
    water_content: Values,
    mineral: Values,
) -> Values:
    """Cc* by a reconstruction of Habibbeygi's neural network."""
    return _output(CC_STAR_WEIGHTS, CC_STAR_LINE, **locals())
