"""Which formulas estimate a quantity, and what each makes of a set of samples."""

import functools
from collections import Counter
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from claycalc import _formulas
from claycalc._catalogue import Formula, Parameter, entries
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.discovery import public_names
from claycalc._catalogue.elementwise import Evaluation
from claycalc._catalogue.native import equation_text, formula_of
from claycalc._correlations.samples import PROPERTIES, Sample
from claycalc._formulas.estimate import cc_estimate

COMPARABLE = ("cc", "cs", "preconsolidation", "permeability", "cv", "void_ratio_100", "cc_star")
OUR_ESTIMATE = cc_estimate.__name__
_SAME_AS = {"cc": "cc1"}  # the first slope of a three-slope line is its compression index


@functools.cache
def methods_for(quantity: str) -> tuple[Formula, ...]:
    """Every formula for one of `COMPARABLE` that needs only the properties of a sample."""
    public_names(_formulas.__name__)  # declares them all
    found = [
        entry
        for entry in entries()
        if isinstance(entry, Formula)
        and entry.returns.name in (quantity, _SAME_AS.get(quantity))
        and set(needs(entry)) <= set(PROPERTIES)
    ]
    return tuple(sorted(found, key=lambda formula: formula.name))


def needs(formula: Formula) -> list[str]:
    """The properties that a formula cannot do without."""
    return [property_of(parameter) for parameter in formula.parameters if parameter.required]


def property_of(parameter: Parameter) -> str:
    """The property that feeds an argument, whose name may not say that it is the slurry's."""
    return parameter.quantity.name if parameter.quantity.name in PROPERTIES else parameter.name


def wanting(quantity: str, sample: Sample) -> dict[tuple[str, ...], int]:
    """The sets of properties that would bring in more methods, with how many; smallest first."""
    known = {*sample.values, "slurry_water_content", "slurry_void_ratio"}  # LL gives these
    lacks = Counter(
        tuple(name for name in needs(formula) if name not in known)
        for formula in methods_for(quantity)
    )
    del lacks[()]
    return dict(sorted(lacks.items(), key=lambda item: (len(item[0]), -item[1])))


def inputs_of(formula: Formula, sample: Sample) -> dict[str, Any]:
    """What it is given, by property. An e0 that only repeats w must not narrow our band."""
    known = sample.measured if formula.name == OUR_ESTIMATE else sample.values
    return {name: known[name] for name in map(property_of, formula.parameters) if name in known}


def applies(formula: Formula, sample: Sample) -> bool:
    """True if the sample has all that the formula needs, and at least one of its arguments."""
    given = inputs_of(formula, sample)
    return bool(given) and given.keys() >= set(needs(formula))


def apply(formula: Formula, samples: Sequence[Sample]) -> Evaluation:
    """The formula on each sample; its value is NaN where an input is missing or it fails."""
    given = [inputs_of(formula, sample) for sample in samples]
    columns = {at.name: [each.get(property_of(at)) for each in given] for at in formula.parameters}
    return formula.evaluate(to_arrays(formula, columns))


@functools.cache
def method_title(name: str) -> str:
    """The method's source, with what tells it from that source's others for the same quantity."""
    if name == OUR_ESTIMATE:
        return "claycalc's estimate"
    method = formula_of(name)
    rivals = [
        each
        for each in entries()
        if isinstance(each, Formula)
        and each is not method
        and (each.source.label, each.returns.name) == (method.source.label, method.returns.name)
    ]
    if not rivals:
        return method.source.label
    for detail in (_model, attrgetter("soil"), _inputs, _equation):
        if detail(method) and detail(method) not in map(detail, rivals):
            return f"{method.source.label}, {detail(method)}"
    return f"{method.source.label}, {name}"


def _inputs(method: Formula) -> str:
    symbols = [each.quantity.symbol for each in method.parameters if each.required]
    return f"from {', '.join(symbols)}"


def _model(method: Formula) -> str:
    _, model, number = method.name.rpartition("_model")
    return model and f"Model {number}"


def _equation(method: Formula) -> str:
    return equation_text(method).partition(", where")[0] if method.native else ""
