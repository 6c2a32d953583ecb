"""The inputs of a settlement case under the names that a user would type."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from claycalc._catalogue import Quantity
from claycalc._ground.fields import FIELDS, defaults
from claycalc._ground.load_checks import size_fields
from claycalc._ground.model import Drains, Load, Part, SettlementCase
from claycalc._ground.sweep import Input
from claycalc._what_if.subject import Variable, label_for, reduced, spellings_for, words_for

Labels = Mapping[Part, Mapping[str, str]]  # what a form calls each field

_ALSO = {"void_ratio": "e0", "cs": "cr", "preconsolidation": "pc", "water_depth": "water table"}
# In a load these alone would be taken for the case's own.
_CASE_ONLY = ("x", "y")
_OF_A_FOOTING = ("force", "pressure", "width", "length", "diameter", "depth")
# A percentage of a coordinate depends on where the origin is.
_UNRANKED = ("unit_weight_of_water", "x", "y", "zone_x", "zone_y")


def case_variables(case: SettlementCase, labels: Labels) -> Iterator[tuple[Variable, Input, Any]]:
    """Each field of a prepared case, with its value or None."""
    for index, load in enumerate(case.loads):
        # "load" will do for the only permanent one, and "surcharge" for the only temporary one.
        word = _kind(load)
        alike = sum(_kind(each) == word for each in case.loads)
        prefixes = [f"load {index + 1}", load.name, word if alike == 1 else ""]
        yield from _fields(Input("load", index, ""), case.loads, prefixes, labels)
    for index, layer in enumerate(case.layers):
        prefixes = [f"layer {index + 1}", layer.name]
        yield from _fields(Input("layer", index, ""), case.layers, prefixes, labels)
    for index, footing in enumerate(case.footings):
        prefixes, own = [f"footing {index + 1}", footing.name], (footing.x, footing.y)
        for variable, place, value in _fields(
            Input("footing", index, ""), case.footings, prefixes, labels
        ):
            if value is not None and place.field in _OF_A_FOOTING:
                yield replace(variable, ranked=own == (case.x, case.y)), place, value
    if case.drains is not None:
        yield from _fields(Input("drains", None, ""), [case.drains], ["drains", "drain"], labels)
    for name, quantity in FIELDS["case"].items():
        place = Input("case", None, name)
        named = replace(quantity, name=name)
        label, spellings = label_for(name, named), _spellings(place, labels)
        variable = Variable(name, label, named, spellings, name not in _UNRANKED)
        yield variable, place, getattr(case, name)
    yield from _switches("case", case)
    if case.drains is not None:
        yield from _switches("drains", case.drains)


def _switches(part: Part, record: SettlementCase | Drains) -> Iterator[tuple[Variable, Input, Any]]:
    for name, default in defaults(type(record)).items():
        if isinstance(default, bool):
            switch = Quantity(name, name, "", name, options=("no", "yes"))
            variable = Variable(name, label_for(name, switch), switch, spellings_for(name, switch))
            yield variable, Input(part, None, name), switch.options[getattr(record, name)]


def load_title(index: int, load: Load) -> str:
    """A load as a sentence names it."""
    return f"load {index + 1} ({load.name})" if load.name else f"load {index + 1}"


def _kind(load: Load) -> str:
    if load.existing:
        return "existing load"
    return "load" if load.end is None else "surcharge"


def _spellings(place: Input, labels: Labels) -> frozenset[str]:
    part, _, field = place
    others = (_ALSO.get(field, field), labels.get(part, {}).get(field, field))
    return spellings_for(field, FIELDS[part][field]).union(map(reduced, others))


def _fields(
    owner: Input, records: Sequence[Any], prefixes: Sequence[str], labels: Labels
) -> Iterator[tuple[Variable, Input, Any]]:
    """The fields of one of the records. The first prefix is the one that messages use."""
    record, title = records[owner.index or 0], prefixes[0].capitalize()
    if own_name := getattr(record, "name", ""):
        shared = sum(each.name == own_name for each in records) > 1
        title = f"{title}, {own_name}" if shared else own_name
    starts = {reduced(prefix) for prefix in (*prefixes, title)} - {""}
    for field, quantity in FIELDS[owner.part].items():
        place, name = owner._replace(field=field), f"{prefixes[0]} {field}"
        own = _spellings(place, labels)
        spellings = {start + spelling for start in starts for spelling in own}
        if owner.part != "footing":
            spellings |= own.difference(_CASE_ONLY)
        if owner.part == "load" and field == size_fields(record)[0]:
            spellings |= starts  # a load's name alone means its size
        label, named = f"{title}: {words_for(field, quantity)}", replace(quantity, name=name)
        variable = Variable(name, label, named, frozenset(spellings), field not in _UNRANKED)
        yield variable, place, getattr(record, field)
