"""A linear elastic layer, such as sand, that cannot spread sideways."""

from collections.abc import Iterator

from claycalc._catalogue import Values
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models.base import HISTORY_FIELDS, AnyLayer, SoilModel
from claycalc._ground.soil_models.mv import MvModel

DRAINED_POISSONS_RATIO = 0.3


def constrained_mv(youngs_modulus: Values, poissons_ratio: Values) -> Values:
    """mv in m²/MN of elastic soil that cannot spread sideways, from E in MPa."""
    return (1 + poissons_ratio) * (1 - 2 * poissons_ratio) / (1 - poissons_ratio) / youngs_modulus


class ElasticModel(MvModel):
    """Young's modulus and Poisson's ratio give a constant mv."""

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
