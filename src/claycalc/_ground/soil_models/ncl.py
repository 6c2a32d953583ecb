"""A normal consolidation line of three slopes."""

from collections.abc import Iterator

from claycalc._catalogue import Values, sources, unchecked
from claycalc._formulas.ncl import ncl_trilinear
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import AnyLayer
from claycalc._ground.soil_models.void_ratio import LineModel
from claycalc._messages import Message


class NclModel(LineModel):
    """Cc, Cc2 and Cc3, with the stresses at which they meet."""

    name = "ncl"
    title = "Three-slope normal consolidation line"
    required = ("cc", "cc2", "cc3", "stress2", "stress3")
    optional = ("void_ratio", "n", "cs")
    signs = ("cc2", "n", "ncl_from")
    anchor = "n"

    def describe(self, layer: AnyLayer) -> str:
        return (
            "Cs up to σ′p; beyond it, the slope is Cc up to σ′2, Cc2 up to σ′3, and then Cc3. "
            f"Source: {sources.AL_BADRAN_2022}."
        )

    def line(self, layer: AnyLayer, stress: Values, anchor: Values) -> Values:
        slopes = (layer.cc, layer.cc2, layer.cc3, layer.stress2, layer.stress3)
        return unchecked(ncl_trilinear)(stress, anchor, *slopes)

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        yield Rule(
            layer.stress3 < layer.stress2,
            "stress3",
            Message("is below `stress2`"),
            "σ′3 is below σ′2",
        )
