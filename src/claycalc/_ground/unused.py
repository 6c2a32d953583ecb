"""Inputs that are given and play no part in the answer, each with the reason.

One that the user probably expected to count is a warning. The rest are notes.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from claycalc._ground import stresses
from claycalc._ground.estimates import Estimate, fields_read
from claycalc._ground.fields import defaults
from claycalc._ground.immediate import UNDRAINED_POISSONS_RATIO, poissons_ratio_of, settles_at_once
from claycalc._ground.in_time.soils import creeps_by_isotaches, has_creep
from claycalc._ground.model import Drains, Layer, Load, SettlementCase, boundaries, drains_freely
from claycalc._ground.soil_models import MODELS, model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.soil_models.void_ratio import LineModel
from claycalc._ground.spreading import LONG_SHAPES
from claycalc._ground.strength import has_history
from claycalc._ground.zone import stated_zone
from claycalc._messages import Gravity, Message, Subject, joined

_ELASTIC = ("youngs_modulus", "poissons_ratio")  # with any model, these give immediate settlement
_PARAMETERS = tuple(
    dict.fromkeys(
        name
        for model in MODELS.values()
        for name in model.parameters
        if name not in ("void_ratio", *_ELASTIC)
    )
)
_INDEX_TESTS = (
    *("liquid_limit", "plastic_limit", "shrinkage_limit", "water_content"),
    *("slurry_water_content", "specific_gravity", "mineral"),
)
_CHOICES = ("method", *(name for name in defaults(Layer) if name.endswith("_from")))
_CREEP = ("c_alpha", "creep_ratio")
_RADIAL = ("ch", "horizontal_permeability")
_FLOW = ("cv", "permeability", *_RADIAL, "ck")
_STRENGTH = ("undrained_strength", "strength_ratio", "strength_exponent")
_NOTE, _CAUTION = Gravity.NOTE, Gravity.CAUTION
_NO_RATES = "no layer has cv or permeability"
_FOR_STRENGTH = ", except to find the undrained strength"

# The fields, why they are not used, and how much that matters
_Reason = tuple[Collection[str], str, Gravity]


def unused_inputs(
    case: SettlementCase, estimates: Sequence[Estimate]
) -> tuple[list[Message], list[Message]]:
    """The notes and the warnings, one for each record and reason. The case is prepared."""
    found = list(_messages(case, estimates))
    return [m for m in found if m.gravity is _NOTE], [m for m in found if m.gravity is not _NOTE]


def _messages(case: SettlementCase, estimates: Sequence[Estimate]) -> Iterator[Message]:
    timed = any(each.cv is not None or each.permeability is not None for each in case.layers)
    for index, layer in enumerate(case.layers):
        own = [each for each in estimates if each.layer == index]
        # A line's method fills in more than the layer may need, and is in use all the same.
        feeding = {name for each in own for name in (*each.inputs, *fields_read(each), "method")}
        reasons = _of_layer(case, index, own, timed)
        if own:
            reasons = (
                (_unread(names, feeding, layer, own), why, how) for names, why, how in reasons
            )
        yield from _named(layer, Subject("Layer", index, layer.name), reasons)
    for index, load in enumerate(case.loads):
        yield from _named(load, Subject("Load", index, load.name), _of_load(case, load, timed))
    if case.drains is not None:
        yield from _named(case.drains, Subject("Drains"), _of_drains(case, case.drains, timed))
    yield from _named(case, None, _of_case(case, timed))


def _unread(
    names: Iterable[str], feeding: set[str], layer: Layer, estimates: Sequence[Estimate]
) -> list[str]:
    """Those that feed no estimate, as they were typed."""
    typed = (_as_typed(name, layer, estimates) for name in names if name not in feeding)
    return [name for name in typed if name not in feeding]


def _as_typed(name: str, layer: Layer, estimates: Sequence[Estimate]) -> str:
    """For an estimated field, the one that asked for it."""
    if all(each.field != name for each in estimates):
        return name
    askers = (f"{name}_from", "ncl_from")
    return next((each for each in askers if getattr(layer, each, None)), "method")


def _named(
    record: Layer | Load | Drains | SettlementCase,
    subject: Subject | None,
    reasons: Iterable[_Reason],
) -> Iterator[Message]:
    """Each field that is given is named once, for its first reason."""
    unset = defaults(type(record))
    # A zero only pads a row.
    left = {name for name, value in vars(record).items() if value and value != unset[name]}
    whose = {Layer: "", Load: "load.", Drains: "drains."}.get(type(record), "case.")
    for names, why, gravity in reasons:
        if not left.isdisjoint(names):
            found = [name for name in dict.fromkeys(names) if name in left]
            left.difference_update(found)
            *others, last = (Message("`{}`", whose + name) for name in found)
            listed = joined(", ", others) + " and " + last + " are" if others else last + " is"
            lead = Message("{}: ", subject) if subject else ""
            why, _, exception = why.partition(", except")
            extent = f", except{exception}" if exception else ""
            yield Message("{}{} not used{}, as {}.", lead, listed, extent, why, gravity=gravity)


def _of_layer(
    case: SettlementCase, index: int, estimates: Sequence[Estimate], timed: bool
) -> Iterator[_Reason]:
    layer = case.layers[index]
    model = model_of(layer)
    by_model = f"the model is {model.name}"
    yield [name for name in _PARAMETERS if name not in model.parameters], by_model, _CAUTION
    if model.name != "icl":
        yield ["line"], by_model, _CAUTION
    if not model.compresses:
        yield _CREEP, by_model, _CAUTION
        yield ["sublayers"], by_model, _NOTE
    if not model.yields:
        yield HISTORY_FIELDS, by_model + _FOR_STRENGTH, _NOTE
    if not model.follows_void_ratio and not (model.compresses and (layer.c_alpha or layer.ck)):
        yield ["void_ratio"], by_model, _NOTE
    if isinstance(model, LineModel) and layer.void_ratio is not None:
        yield [model.anchor], "the layer has its own void ratio", _NOTE
    asked = {_as_typed(each.field, layer, estimates) for each in estimates}
    yield [name for name in _CHOICES if name not in asked], "the value itself is given", _NOTE
    undrained = settles_at_once(layer) and poissons_ratio_of(layer) == UNDRAINED_POISSONS_RATIO
    if undrained and _is_even(case):
        yield _ELASTIC, "undrained soil cannot strain at once under a wide load", _NOTE
    yield _INDEX_TESTS, "no estimate draws on that", _NOTE
    if drains_freely(layer):
        yield _FLOW, "the layer drains freely", _CAUTION if layer.free_draining else _NOTE
        if layer.undrained_strength is None:
            yield _STRENGTH, "the layer drains freely", _NOTE
    if layer.strength_ratio is not None and model.yields:
        yield ["undrained_strength"], "the strength ratio is given", _NOTE
    if not timed:
        yield (*_FLOW, *_CREEP), _NO_RATES, _NOTE
        yield ["free_draining"], _NO_RATES + _FOR_STRENGTH, _NOTE
    if not has_history(layer) and layer.undrained_strength is None:
        why = "the layer has no stress history, except once it is unloaded"
        yield ["strength_exponent"], why, _NOTE
    if layer.permeability is None:
        yield ["ck"], "the layer has no permeability", _CAUTION
    top, drains = boundaries(case)[index], case.drains
    if drains is None or (drains.depth is not None and drains.depth <= top):
        yield _RADIAL, "no vertical drains reach the layer", _NOTE
    if top >= max(case.water_depth, stresses.final_water_depth(case)):
        yield ["unit_weight_above_water"], "the layer is under water", _NOTE


def _of_load(case: SettlementCase, load: Load, timed: bool) -> Iterator[_Reason]:
    if not case.submergence:
        yield ["unit_weight_below_water"], "submergence is off", _CAUTION
    if _is_everywhere(load):
        yield ("x", "y"), "the load has no edge", _CAUTION
    if load.shape in LONG_SHAPES:
        yield ["y"], "the load runs along y", _NOTE
    if not timed:
        yield ("start", "ramp_time"), _NO_RATES + ", except to put the loads in order", _NOTE


def _is_everywhere(load: Load) -> bool:
    return load.shape == "wide" or (load.shape == "drawdown" and load.diameter is None)


def _is_even(case: SettlementCase) -> bool:
    return not case.footings and all(map(_is_everywhere, case.loads))


def _of_drains(case: SettlementCase, drains: Drains, timed: bool) -> Iterator[_Reason]:
    if not timed:
        yield vars(drains), _NO_RATES, _NOTE
    if drains.smear_ratio == 1:
        yield ["permeability_ratio"], "there is no smeared zone; give its size too", _CAUTION
    if drains.permeability_ratio == 1:
        why = "the smeared zone is as permeable as the rest; give kh/ks too"
        yield ["smear_ratio"], why, _CAUTION


def _of_case(case: SettlementCase, timed: bool) -> Iterator[_Reason]:
    if all(each.final_piezometric_depth is None for each in case.layers):
        yield ["piezometric_start"], "no layer has a final piezometric depth", _CAUTION
    if not timed:
        in_time = ("drainage", "design_life", "large_strain", "creep", "creep_start")
        yield (*in_time, "piezometric_start"), _NO_RATES, _NOTE
    if not any(each.c_alpha or each.creep_ratio for each in case.layers):
        yield ["creep"], "no layer has Cα", _NOTE  # the template chooses a method unasked
        yield ["creep_start"], "no layer has Cα", _CAUTION
    if all(creeps_by_isotaches(case, each) for each in case.layers if has_creep(each)):
        yield ["creep_start"], "isotache creep has no starting time", _NOTE
    zone = stated_zone(case.drains) if case.drains else None
    if _is_even(case) and zone is None:
        yield ("x", "y", "spread"), "no load has an edge", _NOTE
    along = all(_is_everywhere(load) or load.shape in LONG_SHAPES for load in case.loads)
    if along and not case.footings and (zone is None or zone.shape in LONG_SHAPES):
        yield ["y"], "every load runs along y", _NOTE
