"""Janbu's tangent modulus, M = m·σr·(σ′/σr)^(1 − j)."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Quantity, Values, sources
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import AnyLayer, State, Swelling
from claycalc._ground.soil_models.yielding import StrainModel
from claycalc._messages import Message

REFERENCE_STRESS = 100  # kPa
_NEARLY_ZERO = 1e-6  # an exponent at which the power law is the logarithm to six figures


class JanbuModel(StrainModel):
    """A modulus number beyond σ′p, another below it, and one stress exponent for both."""

    name = "janbu"
    title = "Janbu's modulus"
    required = ("modulus_number",)
    optional = ("recompression_modulus_number", "stress_exponent", "void_ratio")
    signs = ("modulus_number", "recompression_modulus_number", "stress_exponent")
    swelling_field = "recompression_modulus_number"
    quantities = (
        Quantity("modulus_number", "m", "", "Modulus number", 15, above=0),
        Quantity(
            "recompression_modulus_number", "mr", "", "Recompression modulus number", 150, above=0
        ),
        Quantity("stress_exponent", "j", "", "Stress exponent", 0.5, at_least=0, at_most=1),
    )

    def describe(self, layer: AnyLayer) -> str:
        return Message(
            "From σ′1 to σ′2, ε = ((σ′2/σr)^j − (σ′1/σr)^j)/(m·j), or ln(σ′2/σ′1)/m if j = 0, "
            "with σr = {:g kPa}. Below σ′p, mr takes the place of m. Source: {}.",
            REFERENCE_STRESS,
            sources.JANBU_1963.label,
        )

    def elastic_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
        return _stress_function(layer, low, high) / layer.recompression_modulus_number

    def virgin_strain(self, layer: AnyLayer, state: State, low: Values, high: Values) -> Values:
        return _stress_function(layer, low, high) / layer.modulus_number

    def virgin_slope(self, layer: AnyLayer, state: State) -> Values | None:
        curved = layer.stress_exponent is not None and np.any(layer.stress_exponent)
        return None if curved else 1 / layer.modulus_number

    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        exponent = 0.0 if layer.stress_exponent is None else layer.stress_exponent
        if layer.recompression_modulus_number is None:
            return Swelling(0.0, exponent)
        level = (state.start / REFERENCE_STRESS) ** exponent
        return Swelling(level / layer.recompression_modulus_number, exponent)

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        if layer.recompression_modulus_number is not None:
            softer = layer.recompression_modulus_number < layer.modulus_number
            order = "is below `modulus_number`; check their order"
            yield Rule(softer, "recompression_modulus_number", order, "mr is below m")


def _stress_function(layer: AnyLayer, low: Values, high: Values) -> Values:
    """The strain between two stresses, times the modulus number."""
    logarithm, exponent = np.log(high / low), layer.stress_exponent
    if exponent is None:
        return logarithm
    rise = (high / REFERENCE_STRESS) ** exponent - (low / REFERENCE_STRESS) ** exponent
    return np.where(exponent < _NEARLY_ZERO, logarithm, rise / np.maximum(exponent, _NEARLY_ZERO))
