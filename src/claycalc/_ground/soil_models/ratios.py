"""Straight lines of strain against the logarithm of stress, which need no void ratio."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Quantity, Values, sources
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import LN_10, AnyLayer, State, Swelling
from claycalc._ground.soil_models.yielding import StrainModel


class RatiosModel(StrainModel):
    """The compression and recompression ratios, as strain per log10 cycle."""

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

    def virgin_strain(self, layer: AnyLayer, state: State, low: Values, high: Values) -> Values:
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
