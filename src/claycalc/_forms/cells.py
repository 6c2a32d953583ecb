"""Read and check one input cell."""

import datetime
import difflib
import re
from dataclasses import replace
from typing import Any

from claycalc._catalogue import Kind, Quantity
from claycalc._errors import InputError
from claycalc._excel.expression import Expr, NoCell, Ref, as_expr, is_number, where
from claycalc._excel.scaling import tidy
from claycalc._files.cells import is_blank, number_in
from claycalc._forms.filled import Input
from claycalc._forms.form import Field
from claycalc._grid import CellError, CellValue, Grid, cell_text, printable
from claycalc._labels.headers import split_header
from claycalc._labels.numbers import parse_number, quoted
from claycalc._labels.units import known_unit
from claycalc._sheets.units import US_CUSTOMARY, factor_between

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_STATIONS = {"m": r"-?\d+\+\d{3}([.,]\d{1,2}|\.\d+)?", "ft": r"-?\d+\+\d{2}(\.\d+)?"}
_SI_UNITS = {us: si for si, us in US_CUSTOMARY.items()}


def unit_in_heading(field: Field, text: CellValue) -> str | None:
    """The unit that a heading gives a field ("" if it has none), or None if it is another's."""
    if not isinstance(text, str):
        return None
    heading, own = " ".join(text.split()), field.quantity.unit
    if heading.casefold() == field.heading.casefold():
        return own
    label, _, unit = heading.rpartition(" (")
    if own and label.casefold() == field.label.casefold() and unit.endswith(")"):
        return unit[:-1] if factor_between(unit[:-1], own) else None
    if field.also and (header := split_header(heading)).names:
        spellings = {split_header(field.label).name, *field.also.split()}
        if spellings.issuperset(header.names) and bool(own) == bool(header.unit):
            return (
                "" if not header.unit else header.unit if factor_between(header.unit, own) else None
            )
    return None


def read_input(
    field: Field, grid: Grid, row: int, column: int, heading: Ref | None = None
) -> Input:
    """The input at a position. A bare number is in the unit of its heading."""
    raw, place = grid.value(row, column), grid.place(row, column)
    percent, own = (row, column) in grid.percent_cells, field.quantity.unit
    unit = (unit_in_heading(field, heading.value) if heading is not None else None) or own
    try:
        typed = _typed(field, raw, unit, percent)
    except InputError as error:
        raise InputError(f"{place} ({field.label}): {error}") from None
    ref = Ref(grid.name, row, column, raw)
    cell: Expr = Ref(grid.name, row, column, raw, factor_between(unit, own) or 1.0)
    if isinstance(raw, str) and raw != (typed or ""):
        cell = where(ref == raw, "" if typed is None else typed, cell)
    elif (serial := date_serial(raw)) is not None:
        cell = where(shows_date(ref, serial), raw, ref)
    elif percent and own == "%" and typed is not None:
        cell = ref * 100
    return Input(field, typed, place, ref, cell, heading, unit)


def date_serial(value: CellValue) -> float | None:
    """Excel's number for a date, which a grid holds as ISO text; None for any other value."""
    if not isinstance(value, str) or not re.match(r"\d{4}-\d\d-\d\d", value):
        return None
    try:
        moment = datetime.datetime.fromisoformat(value).replace(tzinfo=None)
    except ValueError:
        return None
    return (moment - _DAY_ZERO) / datetime.timedelta(days=1)


def shows_date(cell: Expr, serial: float) -> Expr:
    """True if the cell holds that date as a number, to the second."""
    return where(is_number(cell), abs(cell - serial) < 1e-5, False)


def other_unit(unit: str) -> str | None:
    """The unit that the other system has in place of this one."""
    return US_CUSTOMARY.get(unit) or _SI_UNITS.get(unit)


def limits_in(quantity: Quantity, unit: str) -> Quantity:
    """The quantity with its limits in another unit."""
    factor = factor_between(quantity.unit, unit) or 1.0
    if factor == 1:
        return quantity
    limits: dict[str, Any] = {
        name: tidy(limit * factor)
        for name in ("above", "at_least", "below", "at_most")
        if (limit := getattr(quantity, name)) is not None
    }
    return replace(quantity, unit=unit, **limits)


def absent_input(field: Field, sheet: str) -> Input:
    """An input that is newer than the workbook, with the meaning that such workbooks had."""
    meant, ref = field.old_value, NoCell()
    place = f"{sheet} (update the workbook to get the input {field.label})"
    return Input(field, meant, place, ref, ref if meant is None else as_expr(meant))


def _typed(field: Field, raw: CellValue, unit: str, percent: bool) -> float | str | None:
    quantity = field.quantity
    if isinstance(raw, CellError) and raw is not CellError.CALC:
        raise InputError(f"the cell shows {raw.value}. Correct it or clear it.")
    if raw is CellError.CALC or quantity.kind is Kind.NUMBER:
        word = cell_text(raw).strip().casefold()
        named = [each for each in field.words if each.casefold() == word.removeprefix("clay_")]
        return named[0] if named else _number(field, raw, unit, percent)
    text = " ".join(printable(cell_text(raw)).split())
    if quantity.kind is Kind.OPTION:
        option = quantity.option(text)
        if option is None and not is_blank(raw):
            raise InputError(f"{quoted(text)} must be {quantity.limits}.")
        return option
    if len(text) > field.longest:
        raise InputError(f"the text is longer than {field.longest} characters. Shorten it.")
    return text or None


def _number(field: Field, raw: CellValue, unit: str, percent: bool) -> float | None:
    quantity = field.quantity
    if field.station and re.fullmatch(_STATIONS.get(unit, ""), cell_text(raw).strip()):
        raw = cell_text(raw).replace("+", "")
    try:
        if not unit or known_unit(unit) or not isinstance(raw, str):
            number = number_in(raw, known_unit(unit) or "-", None, percent)
        else:
            number = None if is_blank(raw) else parse_number(raw)
    except InputError as error:
        if not field.words:
            raise
        near = difflib.get_close_matches(cell_text(raw)[:100].lower(), field.words, n=2)
        advice = (
            f"Did you mean {' or '.join(near)}?"
            if near
            else f"It may also be a name such as {field.words[0]}."
        )
        raise InputError(f"{error} {advice}") from None
    if number is None:
        return None
    if fault := limits_in(quantity, unit).fault(number):
        other = other_unit(unit)
        if other and not isinstance(raw, str) and not limits_in(quantity, other).fault(number):
            fault += f'. If it is in {other}, type "{number:.10g} {other}"'
        raise InputError(f"{number:.10g} {fault}.")
    factor = factor_between(unit, quantity.unit) or 1.0
    return number if factor == 1 else tidy(number * factor)
