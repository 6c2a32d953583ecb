"""Checks of the fields of a layer, a load or the drains against one another."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from claycalc._correlations.lines import LINE_METHODS
from claycalc._formulas.drains import drain_radius_of_influence
from claycalc._ground.fields import Place, anywhere
from claycalc._ground.model import Drains, Layer, Load, SettlementCase
from claycalc._ground.outlines import is_simple
from claycalc._ground.rule import Rule, given
from claycalc._ground.soil_models import DEFAULT, INCOMPRESSIBLE, MODELS, SoilModel, model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.soil_models.void_ratio import LineModel
from claycalc._ground.soil_models.yielding import YieldingModel
from claycalc._ground.spreading import LONG_SHAPES, AnyLoad, slope_widths
from claycalc._ground.stresses import drawdowns, final_water_depth
from claycalc._messages import Message

SHAPE_FIELDS = {
    "wide": ("pressure",),
    "strip": ("pressure", "width"),
    "rectangle": ("pressure", "width", "length"),
    "circle": ("pressure", "diameter"),
    "embankment": ("pressure", "width", "slope_width"),
    "polygon": ("pressure", "points"),
    "section": ("pressure", "points"),
    "drawdown": ("drawdown",),
}
_WELL = ("diameter", "radius_of_influence")
_FILL = ("height", "unit_weight")
# Each of these may be given where the other is needed.
_OPTIONAL = {"right_slope_width": "slope_width", "unit_weight_below_water": "unit_weight"}
_SIZES = (
    *dict.fromkeys(name for names in SHAPE_FIELDS.values() for name in names),
    *_FILL,
    *_OPTIONAL,
    "radius_of_influence",
)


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


def size_fields(load: Load) -> tuple[str, ...]:
    """The fields that give a load its size, with that of its magnitude first."""
    magnitude, *plan = SHAPE_FIELDS[load.shape]
    if load.excavation:
        needed = ("depth", *plan)
    elif magnitude == "pressure" and load.pressure is None and given(load, _FILL):
        drawn = load.shape == "section" and load.height is None  # its points give its height
        needed = (*_FILL[drawn:], *plan)
    elif magnitude == "drawdown" and given(load, _WELL):
        needed = (magnitude, *_WELL)
    else:
        needed = (magnitude, *plan)
    return (*needed, *given(load, tuple(name for name in _OPTIONAL if _OPTIONAL[name] in needed)))


def load_rules(case: Any, load: Any, base: Any) -> Iterator[Rule]:
    """The rules that the numbers of a load keep. `base` is the depth of the base of the layers."""
    if load.shape in ("strip", "rectangle"):
        yield Rule(load.width == 0, "width", "must be greater than {0 m}", "no width")
    problem = "is not above the base of the layers; add the ground beneath it"
    yield Rule(load.depth >= base, "depth", problem, "below the layers")
    if load.excavation:
        yield Rule(load.depth == 0, "depth", "must be the depth of the excavation", "no depth")
    if load.existing and load.unit_weight is None:
        problem = "cannot be negative in an existing load; describe the ground as it is now"
        yield Rule(load.pressure < 0, "pressure", problem, "negative")
    if load.radius_of_influence is not None:
        within = 2 * load.radius_of_influence <= load.diameter
        problem = "must be more than half the `diameter`, as it runs from the centre"
        yield Rule(within, "radius_of_influence", problem, "inside the pit")
    if load.unit_weight is not None:
        yield from _wet_fill_rules(case, load)
    if load.unit_weight_below_water is not None:
        lighter = load.unit_weight_below_water < load.unit_weight
        problem = "is below `unit_weight`; give the bulk weight, not the buoyant one"
        yield Rule(lighter, "unit_weight_below_water", problem, "lighter below water")


def _wet_fill_rules(case: Any, load: Any) -> Iterator[Rule]:
    """Height times unit weight is not the pressure of fill that is placed in water."""
    wet = load.depth > (case.water_depth if load.existing else final_water_depth(case))
    remedy = "give its net pressure in place of its height"
    if case.submergence and not load.existing:
        if all(each.end is None for each in drawdowns(case)):
            return
        wet = wet & (load.depth > 0)
    elif not load.existing:
        remedy = Message("switch submergence on, or {}", remedy)
    problem = Message("is of fill that stands in water; {}", remedy)
    yield Rule(wet, size_fields(load)[0], problem, "stands in water")


def check_loads(case: SettlementCase, base: Any) -> None:
    """Each load has the sizes of its shape and no others, and a possible history."""
    for index, load in enumerate(case.loads):
        place, earlier = Place("load", index), case.loads[:index]
        _check_kind(load, place)
        _check_sizes(load, place)
        if load.shape == "drawdown":
            place.refuse(load.depth != 0, "depth", load.depth, "has no meaning for a drawdown")
        elif load.shape == "polygon":
            _check_polygon(load.points, place, "points")
            if case.spread != "boussinesq":
                problem = "the 2:1 rule cannot spread a polygon; set `spread` to boussinesq."
                raise place.error("shape", problem)
        elif load.shape == "section":
            _check_section(load, place)
        elif load.shape == "embankment":
            left, right = slope_widths(load)
            across = left + load.width + right
            place.refuse(across == 0, "width", load.width, "leaves the bank with no width at all")
        if load.excavation and any(each.excavation for each in earlier):
            second = "this is a second excavation; give it as a negative pressure at its depth."
            raise place.error("excavation", second)
        if load.end is not None:
            early = (load.end < load.start + load.ramp_time - 1e-9) | (load.end <= load.start)
            place.refuse(early, "end", load.end, "must be after the load is fully placed")
    for index, load in enumerate(case.loads):
        Place("load", index).enforce(load, load_rules(case, load, base))
    for index, load in enumerate(case.loads):
        if load.widening:
            _check_widening(case, index)


def _check_polygon(corners: Any, place: Place, field: str) -> None:
    if len(corners) < 3 or not is_simple(corners):
        problem = "`{}` must go once round the polygon, with sides that do not cross or touch."
        raise place.error(field, problem, field)


def _check_section(load: AnyLoad, place: Place) -> None:
    across, heights = np.transpose(load.points)
    if (np.diff(across) < 0).any():
        problem = "the `points` of a section run from left to right; x may repeat, but not fall."
        raise place.error("points", problem)
    if heights.min() < 0 or not np.trapezoid(heights, across):
        problem = "the `points` of a section give heights above the ground, and enclose some fill."
        raise place.error("points", problem)


def _check_widening(case: SettlementCase, index: int) -> None:
    load, place = case.loads[index], Place("load", index)
    banks = [each for each in case.loads if each.existing and each.shape in LONG_SHAPES]
    if load.shape not in LONG_SHAPES or not banks:
        raise place.error(
            "widening",
            "a widening is an embankment, section or strip, and needs another that is marked as "
            "existing for the old outline.",
        )
    for each in (load, *banks):
        place.refuse(each.depth != load.depth, "depth", load.depth, "must be that of the old bank")
    if load.pressure is not None:
        place.refuse(
            load.pressure < 0, "pressure", load.pressure, "cannot be negative in a widening"
        )


def _check_kind(load: Load, place: Place) -> None:
    is_slab = load.shape in ("strip", "rectangle", "circle", "polygon")
    if load.rigid and (load.excavation or not is_slab):
        raise place.error("rigid", "only a foundation with an edge can be rigid; clear it.")
    kinds = [name for name in ("existing", "excavation", "widening") if getattr(load, name)]
    if kinds and load.shape == "drawdown":
        raise place.error(kinds[0], f"a drawdown cannot be marked as {kinds[0]}.")
    if load.widening and len(kinds) > 1:
        raise place.error(kinds[0], f"a widening is new fill, and cannot be marked as {kinds[0]}.")
    if load.excavation and load.shape == "section":
        raise place.error("shape", "an excavation has one depth; give it as a strip or a polygon.")
    if len(kinds) > 1:
        raise place.error("existing", "for an existing excavation, start the layers at its base.")
    if load.excavation and load.end is not None:
        raise place.error("end", "an excavation has no end; add the backfill as another load.")
    if load.existing:
        for name in given(load, ("start", "ramp_time", "end")):
            if anywhere(getattr(load, name) != 0):
                problem = "an existing load has no `{}`; to take it away, add a negative load."
                raise place.error(name, problem, name)


def _check_sizes(load: Load, place: Place) -> None:
    needed = size_fields(load)
    for name in _SIZES:
        filled = getattr(load, name) is not None
        if name in needed and not filled:
            owner = "fill given by its height" if name in _FILL else f"the shape {load.shape}"
            if load.shape == "drawdown" and name in _WELL:
                owner = "a drawdown that dies away"
            elif load.shape == "section" and name == "pressure":
                name = "unit_weight"
            raise place.error(name, "`{}` is blank; {} needs it.", name, owner)
        if filled and name not in needed:
            raise place.error(name, _why_not(load, name), name, load.shape)


def _why_not(load: Load, name: str) -> str:
    """A template for the field and the shape."""
    if name in ("pressure", *_FILL, "unit_weight_below_water") and load.shape != "drawdown":
        if load.excavation:
            return "an excavation has no `{0}`, as its depth gives the weight removed; clear it."
        return "pressure and `{0}` are both given; keep the pressure, or height and `unit_weight`."
    return "the shape {1} has no `{0}`; clear it or change the shape."


def check_drains(drains: Drains, drainage: str) -> None:
    """A drain and its smeared zone fit in the cylinder that it serves, and a vacuum is in order."""
    place = Place("drains")
    served = 2 * drain_radius_of_influence(drains.spacing, drains.pattern)
    smeared = drains.diameter * drains.smear_ratio
    rule = "leaves no undisturbed soil round the drain; widen it, or check the diameter's unit"
    place.refuse(served <= 1.001 * smeared, "spacing", drains.spacing, rule)
    if drains.vacuum is None and (dates := given(drains, ("vacuum_start", "vacuum_end"))):
        raise place.error("vacuum", "vacuum is blank, but `{}` is given.", dates[0])
    start = drains.start if drains.vacuum_start is None else drains.vacuum_start
    place.refuse(start < drains.start, "vacuum_start", start, "is before the drains are installed")
    if drains.vacuum_end is not None:
        rule = "must be after the vacuum is applied"
        place.refuse(drains.vacuum_end <= start, "vacuum_end", drains.vacuum_end, rule)
    if drains.membrane and drains.vacuum is None:
        raise place.error("vacuum", "`vacuum` is blank, but there is a `membrane`.")
    if drains.membrane and drainage == "bottom":
        problem = (
            "a `membrane` puts the vacuum on a drained top face; set `drainage` to top or both."
        )
        raise place.error("membrane", problem)
    sizes = given(drains, ("zone_width", "zone_length"))
    if drains.zone_points is not None:
        _check_polygon(drains.zone_points, place, "zone_points")
        if sizes:
            raise place.error(sizes[0], "`{}` and `zone_points` are both given.", sizes[0])
    elif drains.zone_width is None and (sizes or drains.zone_x or drains.zone_y):
        raise place.error("zone_width", "`zone_width` is blank; the zone needs it.")
