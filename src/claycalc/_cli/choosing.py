"""The commands that help to choose a method: list, info and compare."""

import inspect
import itertools
from typing import Annotated

import typer

from claycalc._catalogue import QUANTITIES
from claycalc._catalogue.coerce import to_option
from claycalc._cli.console import say, show
from claycalc._correlations.comparison import Estimate, compare_methods
from claycalc._correlations.methods import wanting
from claycalc._correlations.samples import PROPERTIES, complete
from claycalc._errors import InputError
from claycalc._functions.choosing import QUANTITY, named_properties
from claycalc._functions.choosing_help import facts
from claycalc._functions.choosing_list import TOPICS, listed
from claycalc._grid import CellValue
from claycalc._jobs.job import Listing
from claycalc._surface import find

_Quantity = Annotated[str, typer.Argument(help="cc, cs, preconsolidation, k, cv, e100 or cc_star.")]


def list_functions(
    topic: Annotated[
        str | None, typer.Argument(help=f"A word to look for, or one of {', '.join(TOPICS)}.")
    ] = None,
) -> None:
    """List the functions. Each is CLAY_NAME in a worksheet and claycalc.NAME in Python."""
    for chapter, entries in itertools.groupby(listed(topic), key=lambda entry: entry.topic):
        rows = [(entry.name, entry.summary) for entry in entries]
        show(Listing(chapter.value, ("Name", "Summary"), rows), whole=True)


def info(name: Annotated[str, typer.Argument(help="Such as cc_mayne_1980.")]) -> None:
    """Show a function's equation, units, published range and source."""
    entry = find(name)
    show(Listing(entry.name, ("Item", "Detail"), facts(entry)), whole=True)


def compare(quantity: _Quantity, **properties: str | None) -> None:
    """Set side by side every method that the inputs allow: compare cc --ll 60 --pl 25."""
    chosen = to_option(quantity, QUANTITY, "QUANTITY")
    if not chosen:
        raise InputError(f"QUANTITY must be {QUANTITY.limits}.")
    sample = complete(named_properties(properties))
    estimates = compare_methods(chosen, sample)
    rows = [_row(estimate, with_accuracy=chosen == "cc") for estimate in estimates]
    show(
        Listing(QUANTITIES[chosen].help, list(rows[0]), [list(row.values()) for row in rows]),
        whole=True,
    )
    for words in dict.fromkeys(words for estimate in estimates for words in estimate.derived):
        say(f"Derived: {words}")
    for estimate in estimates:
        if estimate.note:
            say(f"{estimate.formula.name}: {estimate.note}")
    if chosen == "cc":
        say(
            "Bias is the median of measured over predicted Cc, and scatter the SD of its logarithm."
        )
    more = [
        f"{count} with {' and '.join(_flags(name)[0] for name in names)}"
        for names, count in wanting(chosen, sample).items()
    ]
    if more:
        say(f"More methods: {'; '.join(more)}.")


def _row(estimate: Estimate, *, with_accuracy: bool) -> dict[str, CellValue]:
    formula, accuracy = estimate.formula, estimate.accuracy
    row: dict[str, CellValue] = {
        "Method": formula.name,
        "Value": estimate.value,
        "Range": estimate.range,
    }
    if with_accuracy:
        row["Bias"] = accuracy and f"{accuracy.bias:.2f}"
        row["Scatter"] = accuracy and f"{accuracy.scatter:.2f}"
    return row | {"Soil": formula.soil, "Source": formula.source.label}


def _flags(name: str) -> list[str]:
    """The symbol, where it can be typed, and the argument name: --ll and --liquid-limit."""
    spellings = dict.fromkeys([QUANTITIES[name].symbol.lower(), name])
    return [f"--{spelling.replace('_', '-')}" for spelling in spellings if spelling.isascii()]


def _compare_signature() -> inspect.Signature:
    """An option for each property. They are text, so that the catalogue words any refusal."""
    kind = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter("quantity", kind, annotation=_Quantity)]
    for name in PROPERTIES:
        option = typer.Option(*_flags(name), help=f"{QUANTITIES[name].help}.", metavar="VALUE")
        annotation = Annotated[str | None, option]
        parameters.append(inspect.Parameter(name, kind, default=None, annotation=annotation))
    return inspect.Signature(parameters)


compare.__signature__ = _compare_signature()  # type: ignore[attr-defined]
COMMANDS = {"list": list_functions, "info": info, "compare": compare}
