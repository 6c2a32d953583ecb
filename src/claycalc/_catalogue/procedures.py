"""A procedure's entry: a function of whole ranges and tables, with its arguments checked."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.coerce import is_blank, to_measure, to_numbers, to_option
from claycalc._catalogue.entry import Entry, Parameter
from claycalc._catalogue.quantity import Kind, Quantity
from claycalc._errors import InputError, UnreadableError


class InputTable(NamedTuple):
    """A table argument. Blank cells are None; blank rows are kept, so that rows can be named."""

    header: tuple[str, ...]  # as typed, less outer spaces
    rows: list[tuple[Any, ...]]


class Procedure(Entry):
    """Returns a number, text, an array, or a DataFrame that spills with its header."""


def checked_procedure(procedure: Procedure) -> Callable[..., Any]:
    """Wrap a procedure's body so that it receives each argument as its `Kind` promises."""

    @functools.wraps(procedure.body)
    def function(*args: Any, **kwargs: Any) -> Any:
        given = procedure.bind(args, kwargs)
        values: list[Any] = []
        blank = False
        for parameter in procedure.parameters:
            value = given[parameter.name]
            if parameter.repeats:
                values += value
            elif is_blank(value):
                blank |= parameter.required
                values.append(parameter.default)
            else:
                values.append(_coerce(value, parameter))
        return math.nan if blank else procedure.body(*values)

    return function


def check_number(value: float, quantity: Quantity, name: str) -> float:
    """The value if it is possible for the quantity or NaN; `name` goes into the error."""
    if not math.isnan(value) and (fault := quantity.fault(value)):
        raise InputError(f"{name} = {value:.10g} {fault}.")
    return value


def _coerce(value: Any, parameter: Parameter) -> Any:
    name, quantity = parameter.name, parameter.quantity
    match quantity.kind:
        case Kind.NUMBER:
            return check_number(to_measure(value, quantity, name), quantity, name)
        case Kind.OPTION:
            return to_option(value, quantity, name)
        case Kind.TEXT:
            if not isinstance(value, str):
                raise UnreadableError(f"{name} must be text.")
            return value.strip()
        case Kind.NUMBERS:
            return _series(value, quantity, name)
        case Kind.TABLE:
            return _table(value, name)
        case Kind.PAIRS:
            return _pairs(value, name)
    return value


def _series(value: Any, quantity: Quantity, name: str) -> NDArray[np.float64]:
    array = to_numbers(value, name)
    if array.size and array.size != max(array.shape, default=1):
        raise UnreadableError(f"{name} must be one row or one column, not a block {array.shape}.")
    array = array.reshape(-1)
    least, greatest = quantity.bounds
    for position in np.flatnonzero((array < least) | (array > greatest))[:1]:
        check_number(float(array[position]), quantity, f"{name} (value {position + 1})")
    return array


def _rows(value: Any, name: str) -> list[tuple[Any, ...]]:
    try:
        rows = list(value)
        if any(isinstance(row, str) for row in rows):
            raise TypeError
        return [tuple(None if is_blank(cell) else cell for cell in row) for row in rows]
    except TypeError:
        raise UnreadableError(f"{name} must be a table with rows and columns.") from None


def _table(value: Any, name: str) -> InputTable:
    if isinstance(value, list | tuple):  # a record, such as a Layer, is a row of named values
        value = [vars(row) if dataclasses.is_dataclass(row) else row for row in value]
    if hasattr(value, "itertuples"):
        value = [value.columns, *value.itertuples(index=False, name=None)]
    elif isinstance(value, Mapping):
        columns = _rows(value.values(), name)
        if len(set(map(len, columns))) > 1:
            raise UnreadableError(f"The columns of {name} differ in length.")
        value = [value.keys(), *zip(*columns, strict=True)]
    elif isinstance(value, list) and value and all(isinstance(row, Mapping) for row in value):
        keys = list(dict.fromkeys(key for row in value for key in row))
        value = [keys, *([row.get(key) for key in keys] for row in value)]
    rows = list(
        itertools.dropwhile(lambda row: all(cell is None for cell in row), _rows(value, name))
    )
    if len(rows) < 2:
        raise UnreadableError(f"{name} needs a header row and at least one row below it.")
    header = tuple("" if cell is None else str(cell).strip() for cell in rows[0])
    if any(len(row) != len(header) for row in rows):
        raise UnreadableError(f"The rows of {name} differ in length.")
    return InputTable(header, rows[1:])


def _has_headings_over_values(rows: list[tuple[Any, ...]]) -> bool:
    """Of two rows and two columns, only if the second row cannot start with a name."""
    if len(rows) != 2 or len(rows[0]) != len(rows[1]):
        return False
    headings, values = rows
    if not all(isinstance(each, str | None) for each in headings):
        return False
    if len(values) != 2:
        return True
    first = values[0]
    return values[1] is not None if first is None else not str(first).strip()[:1].isalpha()


def _pairs(value: Any, name: str) -> dict[str, Any]:
    if hasattr(value, "itertuples"):
        body = _rows(value.itertuples(index=False, name=None), name)
        headed = [tuple(value.columns), *body]
        rows = headed if _has_headings_over_values(headed) else body
    else:
        rows = _rows(value.items() if hasattr(value, "items") else value, name)
    if not isinstance(value, Mapping) and _has_headings_over_values(rows):
        rows = list(zip(*rows, strict=True))
    pairs: dict[str, Any] = {}
    for row in rows:
        if len(row) != 2:
            raise UnreadableError(
                f"{name} must have two columns or two rows: the names, and then their values."
            )
        key, cell = row
        if cell is None:
            continue
        if not isinstance(key, str):
            raise UnreadableError(f"{name} has the value {cell!r} with no name beside it.")
        if key.strip() in pairs:
            raise UnreadableError(f"{name} gives {key.strip()} twice.")
        pairs[key.strip()] = cell
    return pairs
