"""Checks of the fields of a layer against one another."""

from collections.abc import Iterator
from typing import Any

from claycalc._correlations.lines import LINE_METHODS
from claycalc._ground.fields import Place, anywhere
from claycalc._ground.model import Layer
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models import DEFAULT, INCOMPRESSIBLE, MODELS, SoilModel, model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.soil_models.void_ratio import LineModel
from claycalc._ground.soil_models.yielding import YieldingModel


def chosen_model(layer: Layer, place: Place) -> SoilModel:
    """The model that the layer names, or the only one that its parameters suit."""
    if layer.method is not None:  # it chooses between the two lines, so that all can be compared
        if layer.model is not None and not isinstance(model_of(layer), LineModel):
            problem = "`method` gives an NCL or ICL, but `model` is {}. Clear one of them."
            raise place.error("method", problem, layer.model)
        model = MODELS[LINE_METHODS[layer.method].model]
    elif layer.model is None:
        suited = [model for model in MODELS.values() if model.suits(layer)]
        model, *rivals = [
            model
            for model in suited
            if not any(model.gives_way_to(other) for other in suited if other is not model)
        ] or [DEFAULT]
        if rivals:
            names = " and ".join(each.name for each in (model, *rivals))
            raise place.error(
                "model", "the parameters suit the models {}; name one as model.", names
            )
    else:
        model = model_of(layer)
    field = model.rigid_at_zero
    if field is None or getattr(layer, field) is None or anywhere(getattr(layer, field) != 0):
        return model
    if layer.swell_pressure is not None:
        raise place.error(
            field, "`{}` = 0 marks an incompressible layer, which cannot heave.", field
        )
    return INCOMPRESSIBLE


def weight_rules(case: Any, layer: Any, bottom: Any) -> Iterator[Rule]:
    """Soil under water must be heavier than the water."""
    water = case.unit_weight_of_water
    floats = (layer.unit_weight <= water) & (bottom > case.water_depth + 1e-9)
    problem = "must exceed that of water below the water table; give the bulk weight"
    yield Rule(floats, "unit_weight", problem, "lighter than water")
    if layer.unit_weight_above_water is not None:
        heavier = layer.unit_weight_above_water > layer.unit_weight
        problem = "exceeds `unit_weight`, which is the bulk weight below water; check their order"
        yield Rule(heavier, "unit_weight_above_water", problem, "heavier above water")


def index_rules(layer: Any) -> Iterator[Rule]:
    """The plastic limit is below the liquid limit."""
    if layer.liquid_limit is not None and layer.plastic_limit is not None:
        crossed = layer.plastic_limit >= layer.liquid_limit
        yield Rule(crossed, "plastic_limit", "must be below the liquid limit", "PL is not below LL")


def layer_rules(case: Any, layer: Any, bottom: Any) -> Iterator[Rule]:
    """Every rule that the numbers of a prepared layer keep, for a sheet to test as they change."""
    yield from weight_rules(case, layer, bottom)
    yield from index_rules(layer)
    yield from model_of(layer).rules(layer)


def check_alternatives(layer: Layer, place: Place) -> None:
    """At most one stress history, and one of cv and permeability."""
    history = given(layer, HISTORY_FIELDS)
    if layer.preconsolidation is None:
        history += given(layer, ("preconsolidation_from",))
    if len(history) > 1:
        raise place.error(
            history[1], "`{}` and `{}` are both given; keep one stress history.", *history[:2]
        )
    if layer.method and (rivals := given(layer, ("ncl_from", "cc_from", "void_ratio_100_from"))):
        problem = "`method` sets the whole line, so `{}` cannot name another. Keep one."
        raise place.error("method", problem, rivals[0])
    if layer.c_alpha is not None and layer.creep_ratio is not None:
        raise place.error("creep_ratio", "`c_alpha` and `creep_ratio` are both given; keep one.")
    if layer.poissons_ratio is not None and layer.youngs_modulus is None:
        raise place.error(
            "youngs_modulus", "`youngs_modulus` is blank, but `poissons_ratio` is given."
        )
    by_cv = given(layer, ("cv", "cv_from", "ch"))
    by_k = given(layer, ("permeability", "permeability_from", "horizontal_permeability"))
    if by_cv and by_k:
        raise place.error(by_k[0], "`{}` and `{}` are both given; keep one.", by_cv[0], by_k[0])


def check_model(layer: Layer, place: Place, *, unloaded: bool) -> None:
    """The layer has what its model needs, once estimates are filled in."""
    model = model_of(layer)
    place.enforce(layer, model.rules(layer))
    if isinstance(model, YieldingModel) and getattr(layer, model.swelling_field) is None:
        place.enforce(layer, [model.needs_swelling(unloaded, "the ground is unloaded")])
