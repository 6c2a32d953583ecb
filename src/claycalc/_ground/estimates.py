"""Blank parameters of a layer, filled in by the catalogue's correlations that the user names."""

import dataclasses
import difflib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from claycalc._catalogue import Formula, Values, entries, find, unchecked
from claycalc._catalogue.checked import to_arrays
from claycalc._errors import InputError
from claycalc._formulas.index import liquidity_index, plasticity_index
from claycalc._ground import stresses
from claycalc._ground.checks import index_rules
from claycalc._ground.fields import FIELDS, Place
from claycalc._ground.model import Layer, SettlementCase, boundaries
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.yielding import preconsolidation
from claycalc._messages import (
    Message,
    joined,
)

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
_NCL_PARTS = {"n": "n", "cc": "cc1", **{x: x for x in ("cc2", "cc3", "stress2", "stress3")}}
_FIELDS_OF_ARGUMENT = {
    "initial_void_ratio": ("void_ratio",),
    "plasticity_index": ("liquid_limit", "plastic_limit"),
    "liquidity_index": ("water_content", "liquid_limit", "plastic_limit"),
}
_KNOWN = {*FIELDS["layer"], *_FIELDS_OF_ARGUMENT, "stress", "initial_stress", "final_stress"}
_LEAST_INCREMENT = 1.01  # a formula for an increment needs one, however small the load


@dataclasses.dataclass(frozen=True)
class Estimate:
    """A parameter that was estimated, not measured."""

    layer: int  # from 0
    field: str
    value: float
    function: str  # its name in the catalogue
    source: str
    inputs: Mapping[str, Any]  # the function's arguments; stresses are at mid-layer
    warnings: tuple[str, ...]  # where they are outside its published range


def correlations_for(choice: str) -> list[str]:
    """The names that a field such as `cc_from` accepts, for a drop-down list."""
    if choice == "ncl_from":
        return ["ncl_al_badran_2022"]
    return [each.name for each in entries() if isinstance(each, Formula) and _suits(each, choice)]


def fields_behind(argument: str) -> tuple[str, ...]:
    """The fields of a layer that give a correlation's argument."""
    return _FIELDS_OF_ARGUMENT.get(argument, (argument,))


def with_estimates(case: SettlementCase, index: int) -> tuple[Layer, list[Estimate]]:
    """The layer with its blanks filled in, and a record of each."""
    layer, place, estimates = case.layers[index], Place("layer", index), []
    for choice, field, formula in _requests(layer, place):
        if getattr(layer, field) is not None:
            continue
        known = _known(case, index, layer, choice)
        inputs = {name: known[name] for name in formula.names if known.get(name) is not None}
        for name, _, required, *_ in formula.parameters:
            if required and name not in inputs:
                *others, last = (Message("`{}`", each) for each in fields_behind(name))
                needs = joined(", ", others) + " and " + last if others else last
                raise place.error(
                    choice, Message("{} needs {}; fill in or choose another.", formula.name, needs)
                )
        outcome = formula.evaluate(to_arrays(formula, inputs))
        if outcome.faults:
            raise place.error(choice, Message("{}: {}", formula.name, outcome.faults[0].message()))
        if outcome.blank.any():
            raise place.error(choice, f"{formula.name} gives no value for this layer.")
        value: Values = outcome.values if outcome.values.ndim else float(outcome.values)
        outside = tuple(finding.message() for finding in outcome.extrapolations)
        source = str(formula.source)
        estimates.append(Estimate(index, field, value, formula.name, source, inputs, outside))
        layer = dataclasses.replace(layer, **{field: value})
    return layer, estimates


def _requests(layer: Layer, place: Place) -> Iterator[tuple[str, str, Formula]]:
    """(the field that asks, the field to fill, the correlation)."""
    if layer.ncl_from is not None:
        author = layer.ncl_from.lower().removeprefix("clay_").removeprefix("ncl_")
        for field, part in _NCL_PARTS.items():
            formula = _formula(f"ncl_{part}_{author}")
            if formula is None:
                offered = " or ".join(correlations_for("ncl_from"))
                raise place.error(
                    "ncl_from",
                    Message("`ncl_from` = {} must be {}.", repr(layer.ncl_from), offered),
                )
            yield "ncl_from", field, formula
    for choice in _CHOICES:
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
    offered = correlations_for(choice)
    near = difflib.get_close_matches(name.lower(), offered, n=2, cutoff=0)
    raise place.error(
        choice,
        Message(
            "`{}` = {} is no correlation for {}; did you mean {}?",
            choice,
            repr(name),
            choice.removesuffix("_from"),
            " or ".join(near),
        ),
    )


def _formula(name: str) -> Formula | None:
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


def _known(case: SettlementCase, index: int, layer: Any, choice: str) -> dict[str, Any]:
    """What a correlation may draw on, by argument name."""
    known = {**vars(layer), "initial_void_ratio": layer.void_ratio}
    limits = (layer.liquid_limit, layer.plastic_limit)
    if all(limit is not None for limit in limits):
        Place("layer", index).enforce(layer, index_rules(layer))
        known["plasticity_index"] = unchecked(plasticity_index)(*limits)
        if layer.water_content is not None:
            known["liquidity_index"] = unchecked(liquidity_index)(layer.water_content, *limits)
    depth = boundaries(case)[index] + layer.thickness / 2
    initial = stresses.initial_stress(case, depth, index)
    increase = stresses.stress_increase(case, stresses.permanent_loads(case), depth, index)
    final = np.maximum(initial + increase, _LEAST_INCREMENT * initial)
    during_loading = choice in ("mv_from", "cv_from")
    return {
        **known,
        "initial_stress": initial,
        "final_stress": final,
        "stress": (initial + final) / 2 if during_loading else initial,
        "preconsolidation": preconsolidation(layer, initial),
    }
