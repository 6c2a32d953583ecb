"""Tables of layers and loads, and a list of options, read into a settlement case."""

import contextlib
import dataclasses
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from claycalc._catalogue import InputTable
from claycalc._correlations.lines import USUAL, line_method
from claycalc._errors import BlankError, InputError, UnreadableError
from claycalc._functions.named_values import (
    Quantities,
    checked_meaning,
    in_our_unit,
    named_values,
)
from claycalc._ground.fields import FIELDS, NESTED, RECORDS, defaults
from claycalc._ground.model import CaseError, Drains, Limits, Load, Part, SettlementCase
from claycalc._labels.headers import split_header
from claycalc._labels.measures import number_and_unit
from claycalc._labels.names import Meaning, advice_on, meaning_of

# The words that head a column of numbers which plays no part: a row's number, a layer's position, a
# result, or a property that is not used. Any other such column may be an input under another name.
_ROW_LABELS = "layer|load|stratum|row|no|nr|num|number|id|index|unnamed( [0-9]+)?"
_UNUSED_WORDS = {
    **dict.fromkeys(("load", "footing", "point"), _ROW_LABELS),
    "layer": _ROW_LABELS
    + "|depth|z|top|mid|middle|bottom|bot|base|from|to|of|level|elevation|m|mm"
    + "|settlement|expected|spt|phi|φ|friction|angle|cohesion|pi|ip|plasticity",
}

_NAMED_BY = {"footing": ("footing", "column", "mark"), "point": ("point",)}
_NEED_CS = {"cc", "cc_from", "log_slope", "n", "ncl_from", "void_ratio_100_from", "mv"}


def _quantities(record: type, part: Part) -> Quantities:
    return {name: FIELDS[part].get(name) for name in defaults(record)}


_TABLES: tuple[Part, ...] = ("layer", "load", "footing", "point")
COLUMNS = {part: _quantities(RECORDS[part], part) for part in _TABLES}
DRAIN_OPTIONS = {
    name if name.endswith("_ratio") else f"drain_{name}": name for name in defaults(Drains)
}
LIMIT_OPTIONS = {f"limit_{name}": name for name in defaults(Limits)}
OPTIONS: Quantities = {
    name: quantity
    for name, quantity in _quantities(SettlementCase, "case").items()
    if name not in (*NESTED, "water_depth")
} | {option: FIELDS["drains"].get(name) for option, name in DRAIN_OPTIONS.items()}
OPTIONS = {**OPTIONS, **{option: FIELDS["limits"][name] for option, name in LIMIT_OPTIONS.items()}}


def key_of(text: str) -> str | None:
    """The option that a heading means."""
    meaning = meaning_of(text, OPTIONS)
    return meaning.name if meaning else None


@contextlib.contextmanager
def case_from_tables(
    layers: InputTable,
    loads: InputTable | float | None,
    water_depth: float,
    options: Mapping[str, Any] | None,
    footings: InputTable | None = None,
    points: InputTable | None = None,
) -> Iterator[SettlementCase]:
    """The case. While it is in use, a fault in it is reported by its row and column."""
    tables = zip(_TABLES, (layers, loads, footings, points), strict=True)
    rows = {part: _rows(each, part) for part, each in tables if isinstance(each, InputTable)}
    records: dict[str, Any] = {
        f"{part}s": [RECORDS[part](**_with_required(RECORDS[part], row)) for row in own.values()]
        for part, own in rows.items()
    }
    records.setdefault("loads", [Load(pressure=loads)] if isinstance(loads, int | float) else [])
    given = named_values(options or {}, OPTIONS, "options")
    for key, record, names in (
        ("drains", Drains, DRAIN_OPTIONS),
        ("limits", Limits, LIMIT_OPTIONS),
    ):
        if values := {name: given.pop(option) for option, name in names.items() if option in given}:
            given[key] = record(**_with_required(record, values))
    try:
        yield SettlementCase(water_depth=water_depth, **(given | records))
    except CaseError as error:
        kind = UnreadableError if isinstance(error.__cause__, UnreadableError) else InputError
        if error.index is None:
            raise kind(str(error)) from None
        if error.part not in rows:
            raise kind(f"load = {loads:g}: {error.problem}") from None
        number, values = list(rows[error.part].items())[error.index]
        blank = error.field != "model" and values.get(error.field) is None
        where = _place(error.part, number, error.field)
        raise (BlankError if blank else kind)(f"{where}: {error.problem}") from None


def _place(part: Part, number: int, name: str) -> str:
    return f"{part}s, row {number} below the header, column {name}"


def _with_required(record: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Blanks for the required fields that are absent, so that the usual check names them."""
    required = (name for name, each in defaults(record).items() if each is dataclasses.MISSING)
    return dict.fromkeys(required) | dict(values)


def _rows(table: InputTable, part: Part) -> dict[int, dict[str, Any]]:
    """The filled cells of each row that has any, by its number."""
    columns: dict[int, Meaning] = {}
    for at, heading in enumerate(_spelt_out(table.header) if part == "layer" else table.header):
        if split_header(heading).name in _NAMED_BY.get(part, ()):
            heading = "name"
        meaning = checked_meaning(heading, COLUMNS[part], f"{part}s")
        if meaning is None:
            _check_unused(heading, [row[at] for row in table.rows], part)
        elif any(meaning.name == other.name for other in columns.values()):
            raise UnreadableError(f"{part}s has two columns for {meaning.name}; keep one.")
        else:
            columns[at] = meaning
    return {
        number: _values({each: row[at] for at, each in columns.items()}, part, number)
        for number, row in enumerate(table.rows, 1)
        if any(cell is not None for cell in row)
    }


def _spelt_out(header: Sequence[str]) -> list[str]:
    """CR is the compression ratio, unless it stands for Cr beside a model that needs Cs."""
    names = {each.name for text in header if text != "CR" and (each := _layer_column(text))}
    if names & _NEED_CS and not names & {"cs", "recompression_ratio"}:
        return list(header)
    return ["compression_ratio" if text == "CR" else text for text in header]


def _layer_column(heading: str) -> Meaning | None:
    return checked_meaning(heading, COLUMNS["layer"], "layers")


def _values(cells: Mapping[Meaning, Any], part: Part, number: int) -> dict[str, Any]:
    filled = {meaning: cell for meaning, cell in cells.items() if cell is not None}
    values = {}
    for meaning, cell in filled.items():
        # As in the template, a parameter's cell may name the correlation that estimates it.
        estimate = "ncl_from" if meaning.name == "n" else f"{meaning.name}_from"
        free = estimate in COLUMNS[part] and all(each.name != estimate for each in filled)
        if free and _is_words(cell):
            values[estimate] = cell
            continue
        try:
            values[meaning.name] = in_our_unit(cell, meaning, COLUMNS[part])
        except UnreadableError as error:
            problem = str(error).removeprefix(f"{meaning.name}: ")
            raise UnreadableError(f"{_place(part, number, meaning.name)}: {problem}") from None
    if "method" in values and _is_a_remark(values):
        del values["method"]
    return values


def _is_a_remark(layer: Mapping[str, Any]) -> bool:
    """Whether a method is only words, such as "oedometer", beside a layer that needs no line."""
    is_line = FIELDS["layer"]["model"].option(str(layer.get("model"))) in USUAL
    needed = is_line and not layer.keys() & {"cc", "cc_from", "ncl_from"}
    return not needed and _is_words(layer["method"]) and not line_method(layer["method"])


def _is_words(cell: Any) -> bool:
    """False for a number, also one typed as text or with its unit."""
    if not isinstance(cell, str):
        return False
    try:
        number_and_unit(cell)
    except InputError:
        return re.search(r"[^\W\deE]", cell) is not None
    return False


def _check_unused(heading: str, cells: list[Any], part: Part) -> None:
    """A column that may be an input under another name is refused, never passed over."""
    words = " ".join(split_header(re.sub(r"[(\[].*", "", heading)).words)
    if re.fullmatch(f"(({_UNUSED_WORDS[part]})( |$))+", words):
        return
    filled = [cell for cell in cells if cell is not None]
    advice = advice_on(heading, COLUMNS[part])
    if filled and (advice or not all(map(_is_words, filled))):
        raise UnreadableError(
            f"{part}s has an unknown column {heading!r} in its first row; "
            + (advice or "rename it or leave it out.")
        )
