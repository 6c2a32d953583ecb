"""Ask the catalogue about a function, and about one call of it."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from claycalc._catalogue import (
    Entry,
    Formula,
    Kind,
    Parameter,
    Quantity,
    Topic,
    find,
    procedure,
    sources,
)
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.coerce import is_blank
from claycalc._catalogue.describe import argument_text
from claycalc._catalogue.native import equation_text
from claycalc._correlations.accuracy import accuracy_of
from claycalc._correlations.comparison import NO_RANGE
from claycalc._errors import ExtrapolationWarning, InputError
from claycalc._functions.results import table, table_of

if TYPE_CHECKING:
    import pandas as pd

_NAME = Quantity(
    "name", "name", "", "A function's name, with or without CLAY_", "cc_mayne_1980", kind=Kind.TEXT
)
_ARGUMENTS = Quantity(
    "arguments", "arguments", "", "That function's arguments, in order", (60.0,), kind=Kind.ANY
)
_VERDICT = Quantity("verdict", "verdict", "", "The verdict, in words", kind=Kind.TEXT)


@procedure(
    Topic.CHOOSING,
    table_of("Two columns: each item, and what is known of it"),
    sources.CLAYCALC,
    quantities={"name": _NAME},
)
def info(name: str) -> "pd.DataFrame":
    """The equation, units, published range and source of a function."""
    return table(("item", "detail"), facts(find(name)))


@procedure(
    Topic.CHOOSING,
    _VERDICT,
    sources.CLAYCALC,
    quantities={"name": _NAME, "arguments": _ARGUMENTS},
    notes='The verdict starts with "OK", "Out of range" or "Fails".',
)
def check(name: str, *arguments: Any) -> str:
    """Say in words why a call of a function fails or is out of range."""
    try:
        entry = find(name)
        given = _bound(entry, arguments)
        if isinstance(entry, Formula):
            return _formula_verdict(entry, given)
        with warnings.catch_warnings(record=True, action="always") as caught:
            entry.function(*arguments)
    except InputError as error:
        return f"Fails: {error}"
    outside = [
        str(each.message) for each in caught if isinstance(each.message, ExtrapolationWarning)
    ]
    return f"Out of range: {' '.join(outside)}" if outside else "OK."


def signature(entry: Entry) -> str:
    """The arguments as Excel's help writes them, the optional ones in square brackets."""
    return ", ".join(
        each.name if each.required else f"[{each.name}{', ...' * each.repeats}]"
        for each in entry.parameters
    )


def facts(entry: Entry) -> list[tuple[str, str]]:
    """All that the catalogue records about a function, as labelled lines."""
    lines = [("Function", f"{entry.cell_name}({signature(entry)})"), ("Summary", entry.summary)]
    if isinstance(entry, Formula) and entry.native:
        lines.append(("Equation", equation_text(entry)))
    lines.append(("Result", entry.returns.help))
    lines += [(each.name, _argument_help(each)) for each in entry.parameters]
    if isinstance(entry, Formula):
        lines += [("Range", entry.range_text or NO_RANGE), ("Soil", entry.soil)]
    if accuracy := accuracy_of(entry.name):
        measured = (
            f"On {accuracy.soils:.0f} soils, measured over predicted has a median of "
            f"{accuracy.bias:.2f} ({accuracy.soft_bias:.2f} on soft soil), and its natural "
            f"logarithm a standard deviation of {accuracy.scatter:.2f}."
        )
        lines.append(("Accuracy", measured))
    lines += [("Source", str(entry.source)), ("Notes", entry.notes)]
    return [(item, detail) for item, detail in lines if detail]


def _argument_help(parameter: Parameter) -> str:
    quantity = parameter.quantity
    return f"{quantity.symbol}: " * (quantity.kind is Kind.NUMBER) + argument_text(parameter)


def _bound(entry: Entry, arguments: tuple[Any, ...]) -> dict[str, Any]:
    try:
        given = entry.bind(arguments, {})
    except TypeError:
        wanted = f"{entry.name} takes ({signature(entry)})"
        raise InputError(f"{wanted}; the number of values given is {len(arguments)}.") from None
    for parameter in entry.parameters:
        if parameter.required and is_blank(given[parameter.name]):
            raise InputError(f"{parameter.name} is blank, and a blank is never taken as zero.")
    return given


def _formula_verdict(formula: Formula, given: dict[str, Any]) -> str:
    outcome = formula.evaluate(to_arrays(formula, given))
    failures = [finding.message() for finding in outcome.faults]
    if outcome.blank.any():
        either = ", ".join(formula.needs_one_of)
        lack = f"None of {either} is given" if either else "An input is blank"
        where = f" in {outcome.blank.sum()} of {outcome.blank.size}" * (outcome.blank.size > 1)
        failures.append(f"{lack}{where}.")
    outside = " ".join(finding.message() for finding in outcome.extrapolations)
    if failures:
        return f"Fails: {' '.join(failures)} {outside}".rstrip()
    if outside:
        return f"Out of range: {outside}"
    result = ""
    if outcome.values.size == 1:
        value, returns = np.ravel(outcome.values)[0], formula.returns
        shown = value if isinstance(value, str) else f"{value:.4g} {returns.unit}".rstrip()
        result = f"{returns.symbol} = {shown}, "
    if formula.range_text:
        return f"OK: {result}in the published range, {formula.range_text}."
    return f"OK: {result}with no published range to check."
