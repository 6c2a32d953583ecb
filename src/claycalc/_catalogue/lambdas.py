"""A formula as a named LAMBDA with the worksheet function's arguments, arrays and errors."""

import functools
import operator
import re

from claycalc._catalogue.elementwise import Formula
from claycalc._catalogue.entry import Parameter
from claycalc._catalogue.native import expression, requirements_met, within_limits
from claycalc._catalogue.quantity import Kind
from claycalc._excel.expression import (
    Call,
    Expr,
    Symbol,
    all_of,
    any_of,
    first_of,
    is_number,
    join,
    steps_of,
    substitute,
    where,
)
from claycalc._excel.text import array_formula

_VALUE, _NUM, _NA = Symbol("#VALUE!"), Symbol("#NUM!"), Call("NA")


def lambda_text(formula: Formula) -> str:
    """The definition as a file stores it, with Excel's hidden prefixes.

    For each element, an error in an argument comes first, then #VALUE!, #N/A and #NUM!.
    """
    bindings: list[tuple[Symbol, Expr]] = []

    def let(name: str, definition: Expr) -> Symbol:
        bindings.append((Symbol(f"_xlpm.{name}"), definition))
        return bindings[-1][0]

    raw: dict[str, Expr] = {}
    for parameter in formula.parameters:
        raw[parameter.name] = given = Symbol(f"_xlpm.{_parameter_name(parameter)}")
        if not parameter.required:
            omitted = Call("_xlfn.ISOMITTED", given)
            raw[parameter.name] = let(f"{parameter.name}_given", where(omitted, "", given))
    read = {
        each.name: let(f"{each.name}_in", _read(each, raw[each.name]))
        for each in formula.parameters
    }

    tests = [
        _possible(each, read[each.name])
        for each in formula.parameters
        if each.quantity.kind is Kind.NUMBER
    ]
    tests.append(requirements_met(formula, read))
    value = expression(formula, read)
    steps: dict[str, Expr] = {}
    for name, step in (steps_of(value) | steps_of(all_of(*tests))).items():
        steps[name] = let(
            f"step{len(steps) + 1}_{re.sub('[^A-Za-z0-9]', '', name)}",
            substitute(step, steps),
        )
    result = let("result", substitute(value, steps))
    if formula.returns.kind is Kind.NUMBER:
        tests.append(within_limits(formula.returns, result))
    possible = all_of(*(test for test in tests if test.children))
    checked = Call("IFERROR", where(substitute(possible, steps), result, _NUM), _NUM)

    blanks = [read[each.name] == "" for each in formula.parameters if each.required]
    if formula.needs_one_of:
        blanks.append(all_of(*(read[name] == "" for name in formula.needs_one_of)))
    # The sum passes on the first error, and has the shape of all the arguments together.
    lengths: list[Expr] = [Call("LEN", each) for each in (*raw.values(), *read.values())]
    no_error = functools.reduce(operator.add, lengths) >= 0
    body = where(no_error, where(any_of(*blanks), _NA, checked), _VALUE)
    heads = [
        f"{'_xlpm' if each.required else '_xlop'}.{_parameter_name(each)}"
        for each in formula.parameters
    ]
    lets = [f"{name.name},{array_formula(definition)}" for name, definition in bindings]
    return f"=_xlfn.LAMBDA({','.join(heads)},_xlfn.LET({','.join(lets)},{array_formula(body)}))"


def _parameter_name(parameter: Parameter) -> str:
    """Excel refuses a name that could be a cell, as cc1 could."""
    like_a_cell = re.fullmatch(r"[a-z]{1,3}\d+|[rc]", parameter.name)
    return f"{parameter.name}_" if like_a_cell else parameter.name


def _read(parameter: Parameter, given: Expr) -> Expr:
    """The argument as a number or option; empty text if it is blank; an error if it is neither."""
    text, quantity = Call("TRIM", given), parameter.quantity
    blank = (text == "", "" if parameter.required or parameter.may_be_blank else parameter.default)
    if quantity.kind is Kind.OPTION:
        spellings = (*zip(quantity.options, quantity.options, strict=True), *quantity.synonyms)
        return first_of(
            blank, *((text == typed, option) for typed, option in spellings), otherwise=_VALUE
        )
    # With an exponent added, text such as 1-2 or 60% is not taken for a date or a fraction.
    number = Call("IFERROR", Call("TRIM", join(text, "E0")) + 0, _VALUE)
    return first_of((is_number(given), given), blank, otherwise=number)


def _possible(parameter: Parameter, value: Expr) -> Expr:
    limits = within_limits(parameter.quantity, value)
    return (
        where(value == "", True, limits) if parameter.may_be_blank and limits.children else limits
    )
