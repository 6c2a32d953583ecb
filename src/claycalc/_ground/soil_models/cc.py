"""Straight lines of void ratio against the logarithm of stress."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, sources
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import LN_10, AnyLayer, Compression, SoilModel, State
from claycalc._ground.soil_models.void_ratio import VoidRatioModel

_JUST_ABOVE = 1 + 1e-6


class CcModel(VoidRatioModel):
    """Cs and Cc. An expansive layer that never yields may leave Cc blank."""

    name = "cc"
    title = "Cc and Cs"
    synonyms = ("cc and cs", "cc/cs")
    required = ("void_ratio", "cc")
    optional = ("cs",)
    rigid_at_zero = "cc"

    def describe(self, layer: AnyLayer) -> str:
        return (
            "Δe = Cs·log(σ′p/σ′i) + Cc·log(σ′f/σ′p), each term as far as the stress goes. "
            f"Source: {sources.TERZAGHI_1925.label}."
        )

    def virgin_change(
        self, layer: AnyLayer, void_ratio: Values, low: Values, high: Values
    ) -> Values:
        return _virgin_index(layer) * np.log10(high / low)

    def virgin_slope(self, layer: AnyLayer, state: State) -> Values:
        return _virgin_index(layer) / LN_10 / (1 + state.void_ratio)

    def suits(self, layer: AnyLayer) -> bool:
        return layer.cc_from is not None or (
            layer.cc is not None and bool(np.count_nonzero(layer.cc))
        )

    def gives_way_to(self, other: SoilModel) -> bool:
        return "cc" in other.parameters

    def needs(self, layer: AnyLayer) -> tuple[str, ...]:
        return self.required if layer.swell_pressure is None else ("void_ratio",)

    def sublayer_rules(self, layer: AnyLayer, at: Compression, final: Values) -> Iterator[Rule]:
        if layer.cc is None:
            problem = "`cc` is blank; it is needed where the stress passes `swell_pressure`."
            yield Rule(final > at.state.yield_stress * _JUST_ABOVE, "cc", problem, "needs Cc")


def _virgin_index(layer: AnyLayer) -> Values:
    return layer.cs if layer.cc is None else layer.cc
