"""Strain in proportion to the change of stress."""

from collections.abc import Iterator

from claycalc._catalogue import Values
from claycalc._formulas.one_layer import linear_strain
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import (
    AnyLayer,
    Compression,
    SoilModel,
    State,
    Swelling,
    porosity,
)
from claycalc._messages import (
    Gravity,
    Message,
)

_STIFFEST_SOIL = 0.005  # m²/MN; in m²/kN this would be a peat


class MvModel(SoilModel):
    """One coefficient of volume compressibility, for loading and unloading."""

    name = "mv"
    title = "Constant mv"
    required: tuple[str, ...] = ("mv",)
    optional: tuple[str, ...] = ("void_ratio",)
    signs: tuple[str, ...] = ("mv", "mv_from")
    stiffness_unit = "m²/MN"

    def describe(self, layer: AnyLayer) -> str:
        return "ε = mv·Δσ, with the same mv for loading and unloading."

    def mv(self, layer: AnyLayer) -> Values:
        """The compressibility in m²/MN."""
        return layer.mv

    def strain(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        return linear_strain(self.mv(layer), stress - state.start)

    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        return Swelling(linear_strain(self.mv(layer), state.start), 1.0)

    def unit_warnings(self, layer: AnyLayer) -> Iterator[str]:
        if 0 < layer.mv < _STIFFEST_SOIL:
            yield Message(
                "mv = {:g m²/MN} is as stiff as rock. If the figure is per {:unit}, enter "
                "{:g m²/MN}.",
                layer.mv,
                "kPa",
                1000 * layer.mv,
                gravity=Gravity.GRAVE,
            )

    def sublayer_rules(self, layer: AnyLayer, at: Compression, final: Values) -> Iterator[Rule]:
        problem = Message(
            "would close every void under this load; check that it is in {:unit}",
            self.stiffness_unit,
        )
        yield Rule(at.strain >= porosity(at.state), self.required[0], problem, "closes every void")
