"""The models that never yield: a constant mv, an elastic layer, and an incompressible one."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values
from claycalc._formulas.one_layer import linear_strain
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models.base import (
    HISTORY_FIELDS,
    AnyLayer,
    Compression,
    SoilModel,
    State,
    Swelling,
    porosity,
)
from claycalc._messages import Gravity, Message

_STIFFEST_SOIL = 0.005  # m²/MN; in m²/kN this would be a peat
DRAINED_POISSONS_RATIO = 0.3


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


def constrained_mv(youngs_modulus: Values, poissons_ratio: Values) -> Values:
    """mv in m²/MN of elastic soil that cannot spread sideways, from E in MPa."""
    return (1 + poissons_ratio) * (1 - 2 * poissons_ratio) / (1 - poissons_ratio) / youngs_modulus


class ElasticModel(MvModel):
    """A layer such as sand, that cannot spread sideways. E and ν give it a constant mv."""

    name = "elastic"
    title = "Elastic"
    required = ("youngs_modulus",)
    optional = ("poissons_ratio", "void_ratio")
    signs = ("youngs_modulus",)
    stiffness_unit = "MPa"
    drains_freely = True
    uses_elastic_constants = True

    def describe(self, layer: AnyLayer) -> str:
        return (
            "ε = Δσ/M, with the constrained modulus M = E·(1 − ν)/((1 + ν)·(1 − 2ν)). "
            f"A blank ν is {DRAINED_POISSONS_RATIO}."
        )

    def mv(self, layer: AnyLayer) -> Values:
        ratio = DRAINED_POISSONS_RATIO if layer.poissons_ratio is None else layer.poissons_ratio
        return constrained_mv(layer.youngs_modulus, ratio)

    def suits(self, layer: AnyLayer) -> bool:
        # Beside the parameters of a clay, a modulus is meant for the immediate settlement.
        return super().suits(layer) and not given(layer, ("cc", "cs", "c_alpha", *HISTORY_FIELDS))

    def gives_way_to(self, other: SoilModel) -> bool:
        return True

    def unit_warnings(self, layer: AnyLayer) -> Iterator[str]:
        yield from ()  # the modulus is checked in every layer that has one

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        if layer.poissons_ratio is not None:
            problem = (
                "must be below 0.5 in an elastic layer; for immediate settlement alone, set `cc` "
                "to 0"
            )
            yield Rule(layer.poissons_ratio >= 0.5, "poissons_ratio", problem, "ν is not below 0.5")


class IncompressibleModel(SoilModel):
    """No strain and no creep, whatever else the layer gives."""

    name = "incompressible"
    title = "Incompressible"
    synonyms = ("rigid",)
    compresses = False
    drains_freely = True

    def describe(self, layer: AnyLayer) -> str:
        return "The layer adds its weight, and does not consolidate."

    def state(self, layer: AnyLayer, initial: Values) -> State:
        return State(initial, np.nan, np.nan)

    def strain(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        return 0 * stress

    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        return Swelling(0.0, 1.0)

    def creep_slope(self, layer: AnyLayer, state: State) -> Values:
        return 0.0
