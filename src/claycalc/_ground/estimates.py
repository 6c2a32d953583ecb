"""Blank parameters of a layer, filled in by the correlations or the line that the user names."""

import dataclasses
import difflib
import functools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from claycalc._catalogue import Formula, Values, entries, find, sources, unchecked
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.native import formula_of
from claycalc._correlations.lines import LINE_METHODS, METHOD, USUAL, LineMethod, line_method
from claycalc._correlations.methods import method_title, property_of
from claycalc._errors import InputError
from claycalc._formulas import index as index_properties
from claycalc._ground import stresses
from claycalc._ground.checks import index_rules
from claycalc._ground.fields import FIELDS, Place, updated
from claycalc._ground.model import Layer, SettlementCase, boundaries
from claycalc._ground.rule import given
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.void_ratio import LineModel
from claycalc._ground.soil_models.yielding import preconsolidation
from claycalc._messages import Message, joined

# For each field that names a correlation: the prefixes that the name may leave out, and the
# results that suit. In the order of use, as cs may follow from cc, and cv from σ′p.
_CHOICES = {
    "void_ratio_from": (("void_ratio",), ("void_ratio",)),
    "cc_from": (("cc", "cc_star"), ("cc", "cc_star", "cc1")),
    "void_ratio_100_from": (("e100",), ("void_ratio_100",)),
    "cs_from": (("cs",), ("cs",)),
    "preconsolidation_from": (("preconsolidation",), ("preconsolidation", "yield_stress")),
    "mv_from": (("mv",), ("mv",)),
    "permeability_from": (("k",), ("permeability",)),
    "cv_from": (("cv",), ("cv",)),
}
_LEAST_INCREMENT = 1.01  # a formula for an increment needs one, however small the load


class Feed(NamedTuple):
    """How fields of a layer, as numbers or as cells, give an argument of a correlation."""

    fields: tuple[str, ...]
    calculate: Callable[..., Values] = lambda value: value


_LIMITS = ("liquid_limit", "plastic_limit")
_SATURATED = unchecked(index_properties.void_ratio_saturated)
_FEEDS = {
    "initial_void_ratio": Feed(("void_ratio",)),
    "plasticity_index": Feed(_LIMITS, unchecked(index_properties.plasticity_index)),
    "liquidity_index": Feed(
        ("water_content", *_LIMITS), unchecked(index_properties.liquidity_index)
    ),
    "slurry_void_ratio": Feed(("slurry_water_content", "specific_gravity"), _SATURATED),
}
# The natural state never stands in for the slurry's.
_AT_THE_LIQUID_LIMIT = {
    "slurry_water_content": Feed(("liquid_limit",)),
    "slurry_void_ratio": Feed(("liquid_limit", "specific_gravity"), _SATURATED),
}
_KNOWN = {*FIELDS["layer"], *_FEEDS, "stress", "initial_stress", "final_stress"}


@dataclasses.dataclass(frozen=True)
class Estimate:
    """A parameter that was estimated, not measured."""

    layer: int  # from 0
    field: str
    value: float
    function: str  # its name in the catalogue, or that of the straight line that it belongs to
    source: str
    inputs: Mapping[str, Any]  # the function's arguments; stresses are at mid-layer
    warnings: tuple[str, ...]  # where they are outside its published range
    slurry_at_liquid_limit: bool = False  # it needs the slurry's state, which was not given


def formula_behind(estimate: Estimate) -> Formula:
    """The formula that gave an estimate."""
    parts = (method.parts.get(estimate.field) for method in LINE_METHODS.values())
    named = (part for part in parts if part and part.name == estimate.function)
    return next(named, None) or formula_of(estimate.function)


def feeds(formula: Formula, *, slurry_at_liquid_limit: bool) -> dict[str, Feed]:
    """By argument, where a layer holds it."""
    known = _FEEDS | (_AT_THE_LIQUID_LIMIT if slurry_at_liquid_limit else {})
    properties = {each.name: property_of(each) for each in formula.parameters}
    return {argument: known.get(name, Feed((name,))) for argument, name in properties.items()}


def feeds_of(estimate: Estimate) -> dict[str, Feed]:
    """Where the layer holds each number that an estimate was given."""
    found = feeds(formula_behind(estimate), slurry_at_liquid_limit=estimate.slurry_at_liquid_limit)
    return {name: found[name] for name, at in estimate.inputs.items() if not isinstance(at, str)}


def fields_read(estimate: Estimate) -> list[str]:
    """The numbers that an estimate draws on, as fields of its layer where they are such."""
    return [field for feed in feeds_of(estimate).values() for field in feed.fields]


def correlations_for(choice: str) -> list[str]:
    """The functions that a field such as `cc_from` may name."""
    if choice == "ncl_from":
        return [f"ncl_{each.key}" for each in LINE_METHODS.values() if each.model == "ncl"]
    return [each.name for each in entries() if isinstance(each, Formula) and _suits(each, choice)]


@functools.cache
def labels_for(choice: str) -> dict[str, Formula]:
    """The correlations for such a field, by the labels that pages print for them."""
    field = "n" if choice == "ncl_from" else choice.removesuffix("_from")
    lines = (each for each in LINE_METHODS.values() if field in each.parts)
    parts = {each.label: each.parts[field] for each in lines}
    labels = parts | {text: parts[label] for text, label in METHOD.synonyms if label in parts}
    if choice == "ncl_from":
        return labels
    labels = {text: part for text, part in labels.items() if "_" not in text}
    offered = [formula_of(name) for name in correlations_for(choice)]
    signed = [each for each in offered if each.source is not sources.DEFINITION]
    counts = Counter(each.source.label for each in signed)
    titles = Counter(method_title(each.name) for each in signed)
    labels |= {title: each for each in signed if titles[title := method_title(each.name)] == 1}
    return labels | {each.source.label: each for each in signed if counts[each.source.label] == 1}


def method_of(layer: Layer, place: Place) -> LineMethod | None:
    """The method that gives a layer's whole line: named, implied by one of its parts, or usual."""
    model = model_of(layer)
    if layer.method is not None:
        return LINE_METHODS[layer.method]
    if layer.ncl_from is not None:
        method = line_method(layer.ncl_from)
        if method is None or method.model != "ncl":
            offered = ", ".join(each.label for each in LINE_METHODS.values() if each.model == "ncl")
            problem = Message("`ncl_from` = {} must be one of {}.", repr(layer.ncl_from), offered)
            raise place.error("ncl_from", problem)
        return method
    if not isinstance(model, LineModel):
        return None
    for choice in given(layer, ("cc_from", "void_ratio_100_from")):
        part = _correlation(getattr(layer, choice), choice, layer, place)
        for method in LINE_METHODS.values():
            if method.model == model.name and part in method.parts.values():
                return method
    has_slope = given(layer, ("cc", "cc_from"))
    placed = given(layer, ("void_ratio", "void_ratio_from", model.anchor))
    return None if layer.liquid_limit is None or (has_slope and placed) else USUAL[model.name]


def with_estimates(case: SettlementCase, index: int) -> tuple[Layer, list[Estimate]]:
    """The layer with its blanks filled in, and a record of each."""
    layer, place, estimates = case.layers[index], Place("layer", index), []
    method = method_of(layer, place)
    for choice, field, formula in _requests(layer, method, place):
        if getattr(layer, field) is not None:
            continue
        place.enforce(layer, index_rules(layer))
        asked = method.label if method and choice == "method" else formula.name
        assumed = layer.slurry_water_content is None and any(
            property_of(each) in _AT_THE_LIQUID_LIMIT for each in formula.parameters
        )
        known, inputs = _known(case, index, layer, choice), {}
        own_feeds = feeds(formula, slurry_at_liquid_limit=assumed)
        for name, _, required, *_ in formula.parameters:
            fields, calculate = own_feeds[name]
            if not (blank := [each for each in fields if known.get(each) is None]):
                inputs[name] = calculate(*(known[each] for each in fields))
            elif required:
                needs = joined(" and ", [Message("`{}`", each) for each in blank])
                problem = Message("{} needs {}; fill in or choose another.", asked, needs)
                raise place.error(blank[0] if choice == "method" else choice, problem)
        outcome = formula.evaluate(to_arrays(formula, inputs))
        if outcome.faults:
            raise place.error(choice, "{}: {}", asked, outcome.faults[0].message())
        if outcome.blank.any():
            raise place.error(choice, "{} gives no value for this layer.", asked)
        value: Values = outcome.values if outcome.values.ndim else float(outcome.values)
        outside = tuple(finding.message() for finding in outcome.extrapolations)
        source = str(formula.source)
        estimates.append(
            Estimate(index, field, value, formula.name, source, inputs, outside, assumed)
        )
        layer = updated(layer, **{field: value})
    if method and not given(layer, ("cc_from", "ncl_from", "void_ratio_100_from")):
        layer = updated(layer, method=method.label)
    return layer, estimates


def _requests(
    layer: Layer, method: LineMethod | None, place: Place
) -> Iterator[tuple[str, str, Formula]]:
    """(the field that asks, the field to fill, the correlation). A line fills what others leave."""
    for choice in _CHOICES:
        if choice == "cs_from" and method:
            asker = "ncl_from" if layer.ncl_from else "method"
            yield from ((asker, field, part) for field, part in method.parts.items())
        if (name := getattr(layer, choice)) is not None:
            yield choice, choice.removesuffix("_from"), _correlation(name, choice, layer, place)


def _correlation(name: str, choice: str, layer: Layer, place: Place) -> Formula:
    prefixes = sorted(
        _CHOICES[choice][0], key=lambda each: each != model_of(layer).correlation_prefix
    )
    for spelling in (name, *(f"{prefix}_{name}" for prefix in prefixes)):
        formula = _formula(spelling)
        if formula is not None and _suits(formula, choice):
            return formula
    for label, formula in labels_for(choice).items():
        if label.casefold() == name.casefold():
            return formula
    near = difflib.get_close_matches(name.lower(), correlations_for(choice), n=2, cutoff=0)
    problem = "`{}` = {} is no correlation for {}; did you mean {}?"
    field = choice.removesuffix("_from")
    raise place.error(choice, problem, choice, repr(name), field, " or ".join(near))


def _formula(name: str) -> Formula | None:
    if " " in name.strip():  # a label, for which `find` would search for a near miss
        return None
    try:
        entry = find(name)
    except InputError:
        return None
    return entry if isinstance(entry, Formula) else None


def _suits(formula: Formula, choice: str) -> bool:
    if choice == "void_ratio_from":  # not the many lines that give a void ratio at a stress
        return formula.name == "void_ratio_saturated"
    # A layer has one void ratio, and either cv or permeability: conversions are of no use to it.
    names = set(formula.names)
    converts = {"void_ratio", "initial_void_ratio"} <= names or names & {"cv", "permeability"}
    fed = all(each.name in _KNOWN for each in formula.parameters if each.required)
    return formula.returns.name in _CHOICES[choice][1] and fed and not converts


def _known(case: SettlementCase, index: int, layer: Layer, choice: str) -> dict[str, Any]:
    """The layer's fields, and the stresses at its middle."""
    depth = boundaries(case)[index] + layer.thickness / 2
    initial = stresses.initial_stress(case, depth, index)
    increase = stresses.stress_increase(case, stresses.permanent_loads(case), depth, index)
    final = np.maximum(initial + increase, _LEAST_INCREMENT * initial)
    during_loading = choice in ("mv_from", "cv_from")
    return {
        **vars(layer),
        "initial_stress": initial,
        "final_stress": final,
        "stress": (initial + final) / 2 if during_loading else initial,
        "preconsolidation": preconsolidation(layer, initial),
    }
