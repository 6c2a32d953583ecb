"""An entry in words, for `help`, the type stub and the reference."""

import inspect
import textwrap
from typing import Any

from claycalc._catalogue.coerce import is_blank
from claycalc._catalogue.elementwise import Formula
from claycalc._catalogue.entry import Entry, Parameter
from claycalc._catalogue.native import equation_text, expression
from claycalc._catalogue.quantity import Kind
from claycalc._excel.values import evaluate

_WIDTH = 88
_SHORT_EQUATION = 80  # characters
_SHAPES = {
    Kind.NUMBERS: "a row or column",
    Kind.TABLE: "a table with a header row",
    Kind.PAIRS: "names and values",
    Kind.TEXT: "text",
}
# What a caller may pass, which is more than the body receives. The stub defines these names.
_ACCEPTED = {
    Kind.NUMBER: "float | str | None",
    Kind.OPTION: "str | None",
    Kind.TEXT: "str | None",
    Kind.NUMBERS: "Numbers",
    Kind.TABLE: "Table",
    Kind.PAIRS: "Pairs | None",
    Kind.ANY: "object",
}


class TypeText(str):
    """Text that a signature shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


def argument_text(parameter: Parameter) -> str:
    """An argument's meaning, unit, limits and default."""
    quantity = parameter.quantity
    details = [quantity.help, _SHAPES.get(quantity.kind, "")]
    if quantity.kind in (Kind.NUMBER, Kind.NUMBERS) and quantity.limits != "finite":
        details.append(quantity.limits)
    if not parameter.required:
        has_default = not parameter.may_be_blank and not parameter.repeats
        details.append(f"default {literal(parameter.default)}" if has_default else "optional")
    return "; ".join(filter(None, details))


def gist(entry: Entry) -> str:
    """The summary, with what sets the function apart: its soil, and its equation if short."""
    if not isinstance(entry, Formula):
        return entry.summary
    equation = equation_text(entry) if entry.native else ""
    soil = f" For {entry.soil}." if entry.soil else ""
    return entry.summary + (f" {equation}." if 0 < len(equation) <= _SHORT_EQUATION else "") + soil


def facts(entry: Entry) -> dict[str, str]:
    """Its range, rules, source and notes, as far as it has them."""
    found = {}
    if isinstance(entry, Formula):
        found = {
            "Published range": entry.range_text or "none",
            "Soil": entry.soil,
            "Rules": "; ".join(dict.fromkeys(each.text for each in entry.requires)),
        }
    found |= {"Source": str(entry.source), "Notes": entry.notes}
    return {label: text for label, text in found.items() if text}


def literal(value: object, figures: int = 10) -> str:
    """A number or an option as it would be typed, with nothing for a blank."""
    if is_blank(value):
        return ""
    return (
        f"{float(f'{value:.{figures}g}'):.10g}" if isinstance(value, int | float) else f'"{value}"'
    )


def signature(entry: Entry) -> inspect.Signature:
    """The arguments with the types that a caller may pass."""
    elementwise = isinstance(entry, Formula)
    parameters = []
    for each in entry.parameters:
        accepted = TypeText("Numbers" if elementwise else _ACCEPTED[each.quantity.kind])
        if elementwise and each.quantity.kind is Kind.OPTION:
            accepted = TypeText("Options")
        if each.quantity.kind is Kind.TABLE and not each.required:
            accepted = TypeText("Table | None")
        kind: Any = (
            inspect.Parameter.VAR_POSITIONAL
            if each.repeats
            else inspect.Parameter.POSITIONAL_OR_KEYWORD
        )
        default = inspect.Parameter.empty if each.required or each.repeats else each.default
        parameters.append(inspect.Parameter(each.name, kind, default=default, annotation=accepted))
    return inspect.Signature(parameters, return_annotation=TypeText(_returned(entry)))


def docstring(entry: Entry) -> str:
    """The help, in NumPy's layout."""
    parts, result = [inspect.cleandoc(entry.body.__doc__ or "")], ""
    names = list(entry.names)
    # The example is worked out from the equation, as the function itself might load SciPy.
    if isinstance(entry, Formula) and entry.native:
        parts.append(_wrapped(equation_text(entry), "    "))
        names = [f"{each.name} ({each.quantity.symbol})" for each in entry.parameters]
        cells = {name: "" if is_blank(each) else each for name, each in entry.example.items()}
        result = f"  # {literal(evaluate(expression(entry, cells)), 4)}"
    arguments = [
        f"{name}\n{_wrapped(argument_text(each), '    ')}"
        for name, each in zip(names, entry.parameters, strict=True)
    ]
    sections = {
        "Parameters": arguments,
        "Returns": [_wrapped(entry.returns.help)],
        "Notes": [
            _wrapped(f"{label}: {text}".removeprefix("Notes: "))
            for label, text in facts(entry).items()
        ],
        "Examples": [_example_call(entry) + result],
    }
    parts += ["\n".join([title, "-" * len(title), *lines]) for title, lines in sections.items()]
    return "\n\n".join(parts)


def _returned(entry: Entry) -> str:
    if isinstance(entry, Formula):
        one = "float" if entry.returns.kind is Kind.NUMBER else "str"
        return f"{one} | ndarray | Series | DataFrame"
    returned = entry.body.__annotations__["return"]
    if isinstance(returned, str):
        return returned.replace("pd.", "")
    if returned in (float, str):
        return str(returned.__name__)
    return "float | NDArray[np.float64]" if returned is Any else "NDArray[np.float64]"


def _example_call(entry: Entry) -> str:
    """By position if an argument repeats, since that cannot be named."""
    given = {name: value for name, value in entry.example.items() if not is_blank(value)}
    arguments = [f"{name}={value!r}" for name, value in given.items()]
    if entry.parameters[-1].repeats:
        *fixed, repeated = entry.example.values()
        arguments = [repr(value) for value in (*fixed, *repeated)]
    call = f">>> claycalc.{entry.name}({', '.join(arguments)})"
    if len(call) <= _WIDTH:
        return call
    lines = (f"...     {argument}," for argument in arguments)
    return "\n".join([f">>> claycalc.{entry.name}(", *lines, "... )"])


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent="    ")
