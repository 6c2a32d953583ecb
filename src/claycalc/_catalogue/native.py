"""A formula as an Excel expression, with its limits and published range as expressions too."""

from collections.abc import Callable, Mapping
from typing import Any

from claycalc._catalogue.conditions import Condition
from claycalc._catalogue.elementwise import Formula
from claycalc._catalogue.entry import find
from claycalc._catalogue.quantity import Quantity
from claycalc._excel.expression import Expr, Symbol, all_of, as_expr, is_number, substitute, where
from claycalc._excel.text import equation


def formula_of(function: Callable[..., Any] | str) -> Formula:
    """The entry of a public function, or of its name."""
    entry = find(function if isinstance(function, str) else function.__name__)
    if not isinstance(entry, Formula):
        raise TypeError(f"{entry.name} is not an elementwise formula.")
    return entry


def expression(
    formula: Formula, cells: Mapping[str, Any], steps: dict[str, Expr] | None = None
) -> Expr:
    """The bare formula on `cells`, by argument name; others in the mapping are ignored.

    `steps` gives the cells that already hold its named steps, such as eL.
    """
    return substitute(as_expr(formula.body(**_arguments(formula, cells))), steps or {})


def within_limits(quantity: Quantity, value: Expr) -> Expr:
    """True if a number is physically possible for the quantity."""
    tests = []
    if quantity.above is not None:
        tests.append(value > quantity.above)
    if quantity.at_least is not None:
        tests.append(value >= quantity.at_least)
    if quantity.below is not None:
        tests.append(value < quantity.below)
    if quantity.at_most is not None:
        tests.append(value <= quantity.at_most)
    return all_of(*tests)


def requirements_met(formula: Formula, cells: Mapping[str, Any]) -> Expr:
    """True if the arguments, each possible alone, are possible together."""
    return _all_hold(formula, formula.requires, cells)


def in_published_range(
    formula: Formula, cells: Mapping[str, Any], steps: dict[str, Expr] | None = None
) -> Expr:
    """True inside the published range. Conditions on arguments not in `cells` are left out."""
    known = tuple(each for each in formula.published_range if set(each.names) <= set(cells))
    return substitute(_all_hold(formula, known, cells), steps or {})


def equation_text(formula: Formula) -> str:
    """The equation for a reader, in the symbols of the table of quantities."""
    symbols = {each.name: Symbol(each.quantity.symbol) for each in formula.parameters}
    return f"{formula.returns.symbol} = {equation(expression(formula, symbols))}"


def _arguments(formula: Formula, cells: Mapping[str, Any]) -> dict[str, Expr]:
    """`cells` as expressions, with the defaults added. Empty text stands for a blank."""
    defaults = {
        each.name: "" if each.may_be_blank else each.default
        for each in formula.parameters
        if not each.required
    }
    given = {**defaults, **cells}
    return {name: as_expr(given[name]) for name in formula.names if name in given}


def _all_hold(
    formula: Formula, conditions: tuple[Condition, ...], cells: Mapping[str, Any]
) -> Expr:
    may_be_blank = {each.name for each in formula.parameters if each.may_be_blank}
    arguments = _arguments(formula, cells)
    tests = []
    for condition in conditions:
        test = condition.holds(arguments)
        optional = [name for name in condition.names if name in may_be_blank]
        if optional and not condition.sees_blanks:
            test = where(all_of(*(is_number(arguments[name]) for name in optional)), test, True)
        tests.append(test)
    return all_of(*tests)
