"""What the catalogue records about each function, and the list of them all."""

import difflib
import math
from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, NamedTuple

from claycalc._catalogue.conditions import argument_names
from claycalc._catalogue.quantities import QUANTITIES
from claycalc._catalogue.quantity import Quantity
from claycalc._catalogue.sources import Source
from claycalc._errors import UnreadableError

CELL_PREFIX = "CLAY_"


class Topic(Enum):
    """The chapters of the reference, in order."""

    INDEX = "Index properties"
    NCL = "Normal consolidation line"
    ICL = "Intrinsic compression line"
    CC = "Compression index"
    HISTORY = "Swelling, reloading and stress history"
    PERMEABILITY = "Permeability, mv and cv"
    CONSOLIDATION = "Rate of consolidation"
    SETTLEMENT = "Settlement and heave of one layer"
    STRUCTURED = "Structured clay"
    SWELL = "Swell potential and strength"
    PIEZOCONE = "Piezocone"
    LOADS = "Stress under loads"
    GROUND = "Layered ground"
    WHAT_IF = "What if"
    FORECAST = "Forecasts and monitoring"
    LABORATORY = "Laboratory apparatus"
    OEDOMETER = "Oedometer tests"
    CHOOSING = "Choosing a method"
    UNITS = "Units"


class Parameter(NamedTuple):
    """One argument. An optional one whose default is None or NaN may simply be left out."""

    name: str
    quantity: Quantity
    required: bool
    default: Any
    example: Any
    repeats: bool = False  # *args

    @property
    def may_be_blank(self) -> bool:
        """True if it is optional and no value stands in for it."""
        no_value = self.default is None or self.default != self.default
        return not self.required and no_value


class Entry:
    """A public function with its facts. `body` is the calculation and `function` adds checks."""

    function: Callable[..., Any]

    def __init__(
        self,
        body: Callable[..., Any],
        topic: Topic,
        returns: Quantity | str,
        source: Source,
        notes: str,
        quantities: Mapping[str, Quantity],
        example: Mapping[str, Any],
    ) -> None:
        self.body, self.topic, self.source, self.notes = body, topic, source, notes
        self.name: str = body.__name__
        self.returns = QUANTITIES[returns] if isinstance(returns, str) else returns
        self.parameters = _parameters(body, quantities, example)
        self.names = tuple(parameter.name for parameter in self.parameters)

    @property
    def cell_name(self) -> str:
        """The name in a worksheet."""
        return CELL_PREFIX + self.name.upper()

    @property
    def summary(self) -> str:
        """The first paragraph of the docstring, on one line."""
        return " ".join((self.body.__doc__ or "").split("\n\n")[0].split())

    @property
    def example(self) -> dict[str, Any]:
        """Arguments that work, by name."""
        return {parameter.name: parameter.example for parameter in self.parameters}

    def bind(self, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of a call by name and in order, with Python's usual TypeErrors."""
        if self.parameters and self.parameters[-1].repeats:
            fixed = len(self.parameters) - 1
            args = (*args[:fixed], args[fixed:]) if len(args) > fixed else args
        if len(args) > len(self.names):
            raise TypeError(f"{self.name}() takes {', '.join(self.names)}; got {len(args)} values")
        given = dict(zip(self.names, args, strict=False))
        for name, value in kwargs.items():
            if name in given or name not in self.names:
                raise TypeError(f"{self.name}() got an unexpected or repeated argument {name!r}")
            given[name] = value
        for parameter in self.parameters:
            if parameter.required and parameter.name not in given:
                raise TypeError(f"{self.name}() is missing the argument {parameter.name!r}")
        return {each.name: given.get(each.name, each.default) for each in self.parameters}


def _parameters(
    body: Callable[..., Any], quantities: Mapping[str, Quantity], example: Mapping[str, Any]
) -> tuple[Parameter, ...]:
    names = argument_names(body)
    defaults = dict(zip(reversed(names), reversed(body.__defaults__ or ()), strict=False))
    code, has_star_args = body.__code__, 0x04
    repeated = code.co_varnames[len(names)] if code.co_flags & has_star_args else None
    if repeated:
        names, defaults[repeated] = (*names, repeated), ()
    parameters = []
    for name in names:
        quantity = quantities.get(name) or QUANTITIES[name]
        default = defaults.get(name, math.nan)
        sample = example.get(name, quantity.example)
        parameters.append(
            Parameter(name, quantity, name not in defaults, default, sample, name == repeated)
        )
    return tuple(parameters)


_ENTRIES: dict[str, Entry] = {}


def register(entry: Entry) -> None:
    """Add an entry to the catalogue."""
    if _ENTRIES.setdefault(entry.name, entry) is not entry:
        raise ImportError(f"{entry.name} is declared twice.")


def entries() -> list[Entry]:
    """Every entry declared so far, by topic. `claycalc._surface` declares them all."""
    order = list(Topic)
    return sorted(
        _ENTRIES.values(), key=lambda each: (order.index(each.topic), each.body.__module__)
    )


def find(name: str) -> Entry:
    """The entry of a Python or worksheet name, in any case. A near miss gets a suggestion."""
    key = name.strip().lower().removeprefix("=").removeprefix(CELL_PREFIX.lower())
    if key in _ENTRIES:
        return _ENTRIES[key]
    near = difflib.get_close_matches(key, _ENTRIES, n=3, cutoff=0.7)
    near = near or [each for each in _ENTRIES if key and key in each][:3]
    advice = f"Did you mean {' or '.join(near)}?" if near else "See the list of functions."
    raise UnreadableError(f"There is no function {name!r}. {advice}")


def unchecked(function: Callable[..., Any]) -> Callable[..., Any]:
    """The bare calculation behind a public function, for use inside another or on expressions."""
    return _ENTRIES[function.__name__].body
