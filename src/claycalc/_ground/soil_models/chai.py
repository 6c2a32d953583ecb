"""Chai's virgin line for structured clay, which is straight in ln(e + ec) against ln σ′."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, sources
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import AnyLayer
from claycalc._ground.soil_models.void_ratio import VoidRatioModel


class ChaiModel(VoidRatioModel):
    """λ1 and ec."""

    name = "chai"
    title = "Chai's structured clay"
    required = ("void_ratio", "log_slope", "void_ratio_shift")
    optional = ("cs",)
    signs = ("log_slope",)
    stiffens_without_limit = True

    def describe(self, layer: AnyLayer) -> str:
        return (
            "Cs up to σ′p; beyond it, e + ec falls in proportion to σ′^(−λ1). "
            f"Source: {sources.CHAI.label}."
        )

    def virgin_change(
        self, layer: AnyLayer, void_ratio: Values, low: Values, high: Values
    ) -> Values:
        shifted = np.maximum(void_ratio + layer.void_ratio_shift, 0)
        return shifted * (1 - (low / high) ** layer.log_slope)

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        too_low = layer.void_ratio + layer.void_ratio_shift <= 0
        yield Rule(too_low, "void_ratio_shift", "must exceed −`void_ratio`", "ec is below −e0")
