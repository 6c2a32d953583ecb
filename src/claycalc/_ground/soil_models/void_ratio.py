"""The models whose laws give the void ratio: Cs up to σ′p, and then a virgin line."""

import functools
from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, named, sources
from claycalc._correlations.lines import METHOD
from claycalc._formulas.icl import IV_LINES
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models.base import (
    LN_10,
    AnyLayer,
    Compression,
    SoilModel,
    State,
    Swelling,
)
from claycalc._ground.soil_models.yielding import YieldingModel
from claycalc._messages import Message

_JUST_ABOVE = 1 + 1e-6
_SECOND, _THIRD = ("cc2", "stress2"), ("cc3", "stress3")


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


class ChaiModel(VoidRatioModel):
    """Chai's virgin line for structured clay, which is straight in ln(e + ec) against ln σ′."""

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


class NclModel(LineModel):
    """A normal consolidation line: Cc, and perhaps Cc2 and Cc3 from given stresses."""

    name = "ncl"
    title = "Normal consolidation line"
    required = ("cc",)
    optional = ("void_ratio", "n", "cs", *_SECOND, *_THIRD)
    signs = ("cc2", "n", "ncl_from")
    quantities = (METHOD,)
    anchor = "n"

    def describe(self, layer: AnyLayer) -> str:
        if layer.cc2 is None:
            return "Cs up to σ′p; beyond it, the straight line e = N − Cc·log σ′."
        rest = "and then Cc2" if layer.cc3 is None else "Cc2 up to σ′3, and then Cc3"
        return (
            f"Cs up to σ′p; beyond it, the slope is Cc up to σ′2, {rest}. "
            f"Source: {sources.AL_BADRAN_2022.label}."
        )

    def line(self, layer: AnyLayer, stress: Values, anchor: Values) -> Values:
        if layer.cc2 is None:
            return anchor - layer.cc * np.log10(stress)
        first = anchor - layer.cc * np.log10(np.minimum(stress, layer.stress2))
        beyond = np.maximum(stress, layer.stress2)
        if layer.cc3 is None:
            return first - layer.cc2 * np.log10(beyond / layer.stress2)
        return (
            first
            - layer.cc2 * np.log10(np.minimum(beyond, layer.stress3) / layer.stress2)
            - layer.cc3 * np.log10(np.maximum(stress, layer.stress3) / layer.stress3)
        )

    def needs(self, layer: AnyLayer) -> tuple[str, ...]:
        if given(layer, _THIRD):
            return (*self.required, *_SECOND, *_THIRD)
        return (*self.required, *_SECOND) if given(layer, _SECOND) else self.required

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        if layer.stress3 is not None:
            order = "is below `stress2`"
            yield Rule(layer.stress3 < layer.stress2, "stress3", order, "σ′3 is below σ′2")


class IclModel(LineModel):
    """Burland's intrinsic compression line: Cc* times a line of the void index."""

    name = "icl"
    title = "Intrinsic compression line"
    required = ("cc",)
    optional = ("void_ratio", "void_ratio_100", "cs")
    signs = ("void_ratio_100", "void_ratio_100_from")
    anchor = "void_ratio_100"
    correlation_prefix = "cc_star"

    def describe(self, layer: AnyLayer) -> str:
        return (
            "Cs up to σ′p; beyond it, Δe = Cc*·ΔIv along the intrinsic compression line. "
            f"Source: {sources.BURLAND_1990}, with Iv from {IV_LINES[layer.line].source.label}."
        )

    def line(self, layer: AnyLayer, stress: Values, anchor: Values) -> Values:
        # The fitted Iv lines bend over at very low stress, so below 1 kPa the slope is Cc* itself.
        index = IV_LINES[layer.line].body(np.maximum(stress, 1)) - np.log10(np.minimum(stress, 1))
        return anchor + layer.cc * index

    def sublayer_rules(self, layer: AnyLayer, at: Compression, final: Values) -> Iterator[Rule]:
        yield from super().sublayer_rules(layer, at, final)
        if (turn := _turning_stress(layer.line)) is not None:
            problem = f"line {layer.line} turns upward at this stress; choose another."
            beyond = np.maximum(final, at.state.yield_stress) > turn
            yield Rule(beyond, "line", problem, "the Iv line turns upward")


@functools.cache
def _turning_stress(line: str) -> int | None:
    """The stress in kPa at which a fitted line is lowest, if it rises again."""
    stresses = np.geomspace(1, 1e6, 60_001)
    lowest = IV_LINES[line].body(stresses).argmin()
    return round(stresses[lowest]) if lowest < stresses.size - 1 else None
