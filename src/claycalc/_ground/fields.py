"""The meaning, unit and limits of every field of a case, and the check of each on its own."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from claycalc._catalogue import QUANTITIES, Kind, Quantity
from claycalc._catalogue.coerce import is_blank, to_measure, to_option
from claycalc._errors import InputError
from claycalc._ground.model import (
    CaseError,
    Drains,
    Footing,
    Layer,
    Limits,
    Load,
    Part,
    Point,
    SettlementCase,
)
from claycalc._ground.outlines import to_points
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models import DEFAULT, MODELS
from claycalc._messages import Measure, Message

_Record = TypeVar("_Record", Layer, Load, Drains, SettlementCase, Footing, Point, Limits)
RECORDS: Mapping[Part, type] = {
    "layer": Layer,
    "load": Load,
    "drains": Drains,
    "case": SettlementCase,
    "footing": Footing,
    "point": Point,
    "limits": Limits,
}
NESTED = ("layers", "loads", "drains", "footings", "points", "limits")  # the records of a case

_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}


def _variant(name: str, base: str, **changes: Any) -> Quantity:
    return dataclasses.replace(QUANTITIES[base], name=name, **changes)


def _allowed(name: str, meaning: str) -> Quantity:
    """The greatest value catches a limit that was meant in millimetres, and would always pass."""
    return _variant(name, "settlement", meaning=meaning, above=0, below=5)


def _one_in(name: str, what: str) -> Quantity:
    meaning = f"Greatest {what} allowed, as 500 for 1 in 500"
    return Quantity(name, name, "", meaning, 500.0, at_least=10)


def _describe(record: type[_Record], *special: Quantity) -> dict[str, Quantity]:
    """The quantities of a record's numbers and options; free text and truth values have none."""
    known = {**QUANTITIES, **{quantity.name: quantity for quantity in special}}
    names = (field.name for field in dataclasses.fields(record))
    free = {SettlementCase: NESTED, Point: ("line",)}.get(record, ())
    return {name: known[name] for name in names if name in known and name not in free}


_MODEL = Quantity(
    "model",
    "model",
    "",
    "Compression model",
    DEFAULT.name,
    options=tuple(MODELS),
    synonyms=tuple((word, model.name) for model in MODELS.values() for word in model.synonyms),
)
_PLACING = (  # of a load or a footing
    _variant("x", "x", meaning="Position of the centre, across"),
    _variant("y", "y", meaning="Position of the centre, along"),
    _variant("depth", "depth", meaning="Founding depth", above=None, at_least=0),
    _variant("start", "time", meaning="Time at which the load starts"),
)
FIELDS: Mapping[Part, Mapping[str, Quantity]] = {
    "layer": _describe(
        Layer,
        _MODEL,
        *(quantity for model in MODELS.values() for quantity in model.quantities),
        _variant("cc", "cc", above=None, at_least=0),
        _variant("poissons_ratio", "poissons_ratio", below=None, at_most=0.5),  # undrained
    ),
    "load": _describe(
        Load,
        _variant(
            "pressure",
            "pressure",
            meaning="Net pressure, or gross if the excavation is a load too; negative unloads",
        ),
        _variant("width", "width", above=None, at_least=0),  # an embankment may have no crest
        _variant("slope_width", "slope_width", above=None, at_least=0),  # or a vertical side
        _variant("right_slope_width", "right_slope_width", above=None, at_least=0),
        *_PLACING,
        _variant("end", "time", meaning="Time at which the load is removed"),
        _variant(  # lightweight fill may be far lighter than any soil
            "unit_weight", "unit_weight", meaning="Unit weight of the fill", at_least=None, above=0
        ),
    ),
    "drains": _describe(
        Drains,
        _variant("diameter", "drain_diameter"),
        _variant("depth", "depth", meaning="Depth that the drains reach"),
        _variant("start", "time", meaning="Time at which the drains are installed"),
        _variant("zone_width", "width", meaning="Width of the zone with drains, along x"),
        _variant("zone_length", "length", meaning="Length of the zone with drains, along y"),
        _variant("zone_x", "x", meaning="Position of the centre of that zone, across"),
        _variant("zone_y", "y", meaning="Position of the centre of that zone, along"),
    ),
    "case": _describe(
        SettlementCase,
        _variant("x", "x", meaning="Position of the point calculated, across"),
        _variant("y", "y", meaning="Position of the point calculated, along"),
    ),
    "footing": _describe(
        Footing,
        _variant("force", "force", meaning="Net load on the footing", above=None, at_least=0),
        _variant("pressure", "pressure", meaning="Net pressure under the footing", at_least=0),
        *_PLACING,
    ),
    "point": _describe(
        Point,
        _variant("x", "x", meaning="Position of the point, across"),
        _variant("y", "y", meaning="Position of the point, along"),
    ),
    "limits": _describe(
        Limits,
        _allowed("total", "Greatest design settlement allowed"),
        _allowed("remaining", "Most allowed after the date"),
        _variant(
            "after", "time", meaning="Date after which the settlement that remains is limited"
        ),
        _allowed("differential", "Most allowed between neighbours"),
        _one_in("distortion", "angular distortion"),
        _one_in("tilt", "tilt"),
        _one_in("deflection", "deflection ratio"),
    ),
}


def _defaults(record: type) -> dict[str, Any]:
    """The default of each field of a record; `dataclasses.MISSING` if it is required."""
    return {field.name: field.default for field in dataclasses.fields(record)}


defaults: Callable[[type], dict[str, Any]] = functools.cache(_defaults)


def updated(record: _Record, **changes: Any) -> _Record:
    """As `dataclasses.replace`, which on these long records would be a third of a calculation."""
    copy = object.__new__(type(record))
    vars(copy).update(vars(record), **changes)
    return copy


@functools.cache
def _plain_bounds(part: Part) -> dict[str, tuple[float, float]]:
    plain = (each for each in FIELDS[part].values() if each.kind is Kind.NUMBER and not each.whole)
    return {quantity.name: quantity.bounds for quantity in plain}


def cleaned(record: _Record, part: Part, index: int | None = None) -> _Record:
    """The record with plain floats, options spelt the one way, and defaults for blanks."""
    kind: type = type(record)
    changes: dict[str, Any] = {}
    unset, bounds = defaults(kind), _plain_bounds(part)
    for name, value in vars(record).items():
        if value is unset[name] or (part == "case" and name in NESTED):
            continue
        least, greatest = bounds.get(name, (1, 0))
        if type(value) in (float, int) and least <= value <= greatest:
            changes[name] = float(value)
            continue
        try:
            changes[name] = _clean(value, name, unset[name], FIELDS[part].get(name))
        except InputError as error:
            raise CaseError(part, index, name, str(error)) from error
    return updated(record, **changes)


def _clean(value: Any, name: str, default: Any, quantity: Quantity | None) -> Any:
    if quantity is not None and _is_plain(value, quantity):
        return value
    if is_blank(value):
        if default is dataclasses.MISSING:
            raise InputError(Message("`{}` is blank; give a value.", name))
        return default
    if isinstance(default, bool):
        return _truth(value, name)
    if name.endswith("points"):
        return to_points(value, name)
    if quantity is None:
        return str(value).strip()
    if quantity.kind is Kind.OPTION:
        return to_option(value, quantity, name)
    if isinstance(value, Many):
        for number in (value.numbers.min(), value.numbers.max()):
            _check_limits(number, name, quantity)
        return value.numbers
    number = to_measure(value, quantity, name)
    _check_limits(number, name, quantity)
    return int(number) if quantity.whole else number


def _is_plain(value: Any, quantity: Quantity) -> bool:
    """A count or an option that needs no reading, as reading is slow."""
    if type(value) is int and quantity.whole:
        return quantity.bounds[0] <= value <= quantity.bounds[1]
    return type(value) is str and value in quantity.options


def _check_limits(number: float, name: str, quantity: Quantity) -> None:
    if fault := quantity.fault(number):
        raise InputError(Message("`{}` = {} {}.", name, quantity.measure(number), fault))


def _truth(value: Any, name: str) -> bool:
    if isinstance(value, bool | np.bool_ | int | float) and value in (0, 1):
        return bool(value)
    if isinstance(value, str) and value.strip().casefold() in _TRUTHS:
        return _TRUTHS[value.strip().casefold()]
    raise InputError(Message("`{}` = {} must be yes or no.", name, repr(value)))


@dataclasses.dataclass(frozen=True)
class Many:
    """A column of values in place of one number, so that many cases are worked out at once."""

    numbers: Any


def first_where(condition: Any, value: Any) -> float:
    """The value at the first place where the condition holds, for a message."""
    condition, value = np.broadcast_arrays(condition, value)
    return float(value[condition].flat[0])


def anywhere(condition: Any) -> bool:
    """As `np.any`, which is slow on a plain truth value."""
    return condition if isinstance(condition, bool) else bool(condition.any())


@dataclasses.dataclass(frozen=True)
class Place:
    """The record under check."""

    part: Part
    index: int | None = None

    def error(self, field: str, problem: str, *values: object) -> CaseError:
        """The problem, here and in the other methods, is a message or the template of one."""
        return CaseError(self.part, self.index, field, _worded(problem, *values))

    def refuse(self, wrong: Any, field: str, value: Any, rule: str) -> None:
        """Raise if `wrong` holds anywhere, quoting the value there."""
        if anywhere(wrong):
            amount = Measure(first_where(wrong, value), FIELDS[self.part][field].unit, ".10g")
            raise self.error(field, "`{}` = {} {}.", field, amount, _worded(rule))

    def enforce(self, record: Any, rules: Iterable[Rule]) -> None:
        """Raise for the first rule that is broken."""
        for broken, field, problem, _ in rules:
            if anywhere(broken):
                value = getattr(record, field)
                if value is None or isinstance(value, str | bool):
                    raise self.error(field, problem)
                self.refuse(broken, field, value, problem)


def _worded(problem: str, *values: object) -> Message:
    return problem if isinstance(problem, Message) else Message(problem, *values)
