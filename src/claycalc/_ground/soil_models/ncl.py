"""A normal consolidation line of one, two or three slopes."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, sources
from claycalc._correlations.lines import METHOD
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models.base import AnyLayer
from claycalc._ground.soil_models.void_ratio import LineModel

_SECOND, _THIRD = ("cc2", "stress2"), ("cc3", "stress3")


class NclModel(LineModel):
    """Cc, and perhaps Cc2 and Cc3 with the stresses at which they start."""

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
