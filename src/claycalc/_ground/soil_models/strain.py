"""The models whose lines give the strain: the compression ratios, and Janbu's modulus."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Quantity, Values, named, sources
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import LN_10, AnyLayer, State, Swelling
from claycalc._ground.soil_models.yielding import YieldingModel
from claycalc._messages import Message

REFERENCE_STRESS = 100  # kPa
_NEARLY_ZERO = 1e-6  # an exponent at which the power law is the logarithm to six figures


class StrainModel(YieldingModel):
    """A yielding model whose lines are given as strains, so that it needs no void ratio."""

    @abstractmethod
    def elastic_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
        """The strain between two stresses on the swelling line."""

    @abstractmethod
    def virgin_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
        """The strain between two stresses on the virgin line."""

    def strain(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        start, yield_stress, _ = state
        virgin = self.virgin_strain(layer, yield_stress, np.maximum(stress, yield_stress))
        if getattr(layer, self.swelling_field) is None:
            return named("virgin_strain", virgin)
        elastic = self.elastic_strain(layer, start, np.minimum(stress, yield_stress))
        return named("elastic_strain", elastic) + named("virgin_strain", virgin)


class RatiosModel(StrainModel):
    """Straight lines of strain against log σ′: the compression and recompression ratios."""

    name = "ratios"
    title = "Compression ratios"
    synonyms = ("ratio", "compression ratios", "compression ratio")
    required = ("compression_ratio",)
    optional = ("recompression_ratio", "void_ratio")
    signs = ("compression_ratio", "recompression_ratio")
    rigid_at_zero = "compression_ratio"
    swelling_field = "recompression_ratio"
    quantities = (
        Quantity("compression_ratio", "CR", "", "Compression ratio", 0.25, at_least=0, below=2),
        Quantity("recompression_ratio", "RR", "", "Recompression ratio", 0.03, at_least=0),
    )

    def describe(self, layer: AnyLayer) -> str:
        return (
            "ε = RR·log(σ′p/σ′i) + CR·log(σ′f/σ′p), each term as far as the stress goes, with "
            f"CR = Cc/(1 + e0) and RR = Cs/(1 + e0). Source: {sources.TERZAGHI_1925.label}."
        )

    def elastic_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
        return layer.recompression_ratio * np.log10(high / low)

    def virgin_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
        return layer.compression_ratio * np.log10(high / low)

    def virgin_slope(self, layer: AnyLayer, state: State) -> Values:
        return layer.compression_ratio / LN_10

    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        ratio = layer.recompression_ratio
        return Swelling(0.0 if ratio is None else ratio / LN_10)

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        virgin, elastic = layer.compression_ratio, layer.recompression_ratio
        positive = "must be greater than 0 in a compressible layer"
        yield Rule(virgin == 0, "compression_ratio", positive, "CR = 0: run again")
        if elastic is not None:
            order = "exceeds `compression_ratio`; check their order"
            yield Rule(elastic > virgin, "recompression_ratio", order, "RR exceeds CR")


class JanbuModel(StrainModel):
    """M = m·σr·(σ′/σr)^(1 − j), with one m beyond σ′p, another below it, and one j for both."""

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

    def virgin_strain(self, layer: AnyLayer, low: Values, high: Values) -> Values:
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
