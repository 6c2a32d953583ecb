"""A catalogue entry as Excel's function wizard shows it."""

import textwrap
from typing import NamedTuple

from claycalc._catalogue import Entry, Parameter, sources
from claycalc._catalogue.describe import gist
from claycalc._surface import entries

MOST_CHARACTERS = 255  # in a help text, and in one element of an array that VBA returns


class Argument(NamedTuple):
    """One box of the wizard."""

    name: str
    help: str
    required: bool


def description(entry: Entry) -> str:
    """What the function gives, after whom, and in which unit."""
    unit = f" Result in {entry.returns.unit}." if entry.returns.unit else ""
    own = entry.source in (sources.DEFINITION, sources.CLAYCALC)
    text = gist(entry) if own else f"{gist(entry)} After {entry.source.label}."
    return _shortened(text, MOST_CHARACTERS - len(unit)) + unit


def arguments(entry: Entry) -> list[Argument]:
    """The arguments in order. One that repeats is offered as often as any function could need."""
    found = []
    for parameter in entry.parameters:
        names = [parameter.name]
        if parameter.repeats:
            most = max(len(each.parameters) for each in entries())
            names = [f"{parameter.name}_{number + 1}" for number in range(most)]
        found += [Argument(name, _help(parameter), parameter.required) for name in names]
    return found


def _help(parameter: Parameter) -> str:
    if parameter.required:
        default = ""
    elif parameter.may_be_blank or parameter.repeats:
        default = " Optional."
    elif isinstance(parameter.default, float):
        default = f" If omitted: {parameter.default:g}."
    else:
        default = f" If omitted: {parameter.default}."
    return _shortened(f"{parameter.quantity.help}.", MOST_CHARACTERS - len(default)) + default


def _shortened(text: str, width: int) -> str:
    return textwrap.shorten(text, width, placeholder="…")
