"""What the models in terms of the void ratio share: Cs up to σ′p, then a virgin line."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, named
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models.base import LN_10, AnyLayer, Compression, State, Swelling
from claycalc._ground.soil_models.yielding import YieldingModel
from claycalc._messages import Message


class VoidRatioModel(YieldingModel):
    """The strain is Δe/(1 + e0)."""

    follows_void_ratio = True
    swelling_field = "cs"

    @abstractmethod
    def virgin_change(
        self, layer: AnyLayer, void_ratio: Values, low: Values, high: Values
    ) -> Values:
        """The fall in void ratio along the virgin line, from `void_ratio` at the lower stress."""

    def change(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        """The fall in void ratio from the starting stress."""
        start, yield_stress, void_ratio = state
        beyond = np.maximum(stress, yield_stress)
        if layer.cs is None:
            return named("virgin", self.virgin_change(layer, void_ratio, yield_stress, beyond))
        elastic = named("elastic", layer.cs * np.log10(np.minimum(stress, yield_stress) / start))
        virgin = self.virgin_change(layer, void_ratio - elastic, yield_stress, beyond)
        return elastic + named("virgin", virgin)

    def strain(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        return named("change", self.change(layer, state, stress)) / (1 + state.void_ratio)

    def virgin_strain(self, layer: AnyLayer, state: State, low: Values, high: Values) -> Values:
        start, yield_stress, void_ratio = state
        if layer.cs is not None:
            void_ratio = void_ratio - layer.cs * np.log10(yield_stress / start)
        to_low, to_high = (
            self.virgin_change(layer, void_ratio, yield_stress, end) for end in (low, high)
        )
        return (to_high - to_low) / (1 + state.void_ratio)

    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        return Swelling(0.0 if layer.cs is None else layer.cs / LN_10 / (1 + state.void_ratio))

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        if "cc" in self.parameters and layer.cc is not None:
            positive = "must be greater than 0 in a compressible layer"
            yield Rule(layer.cc == 0, "cc", positive, "Cc = 0: run again")
            if layer.cs is not None:
                order = "exceeds `cc`; check their order"
                yield Rule(layer.cs > layer.cc, "cs", order, "Cs exceeds Cc")


class LineModel(VoidRatioModel):
    """The virgin line gives the void ratio itself, so a layer may leave e0 blank."""

    anchor: str  # the field that places the line

    @abstractmethod
    def line(self, layer: AnyLayer, stress: Values, anchor: Values) -> Values:
        """The void ratio on the line."""

    def virgin_change(
        self, layer: AnyLayer, void_ratio: Values, low: Values, high: Values
    ) -> Values:
        upper, lower = self.line(layer, low, 0), self.line(layer, high, 0)
        return named("line_from", upper) - named("line_to", lower)

    def initial_void_ratio(self, layer: AnyLayer, start: Values, yield_stress: Values) -> Values:
        """The layer's own e0, or else the void ratio on its line at σ′p, swelled back on Cs."""
        if layer.void_ratio is not None:
            return super().initial_void_ratio(layer, start, yield_stress)
        void_ratio = self.line(layer, yield_stress, getattr(layer, self.anchor))
        if layer.cs is not None:
            void_ratio = void_ratio + layer.cs * np.log10(yield_stress / start)
        return named("void_ratio", void_ratio)

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        if layer.cc is None:
            problem = "`cc` is blank; give it, or `liquid_limit` to estimate the line."
            yield Rule(True, "cc", problem, "needs cc")
        yield from super().rules(layer)
        if not given(layer, ("void_ratio", self.anchor)):
            problem = Message("`void_ratio` is blank; give it, or `{}`.", self.anchor)
            yield Rule(True, "void_ratio", problem, "needs e0")

    def sublayer_rules(self, layer: AnyLayer, at: Compression, final: Values) -> Iterator[Rule]:
        if layer.void_ratio is None:
            problem = "the line gives no voids at this depth; give `void_ratio`."
            yield Rule(at.state.void_ratio <= 0, "void_ratio", problem, "no voids")
