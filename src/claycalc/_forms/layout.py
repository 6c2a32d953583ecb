"""Lay a form out as sheets, with its contents filled in."""

import contextlib
import itertools
from dataclasses import replace
from typing import Any

from claycalc._catalogue import Kind
from claycalc._errors import InputError
from claycalc._excel.expression import any_of, where
from claycalc._forms.cells import limits_in, other_unit
from claycalc._forms.form import (
    Contents,
    Field,
    Form,
    InputSheet,
    Placed,
    Rows,
    Settings,
    chosen_units,
)
from claycalc._grid import cell_text
from claycalc._labels.measures import read_measure
from claycalc._sheets import styles
from claycalc._sheets.book import title_block
from claycalc._sheets.description import Area, Printing, Sheet, Style, Validation
from claycalc._sheets.page import Column, Page
from claycalc._sheets.units import factor_between

_LEAST_WIDTH, _LEAST_TOTAL, _LABEL_WIDTH = 11, 88, 27  # characters
_SETTING_PIXELS = 155
NOT_CONVERTED = (
    "Inputs are still read in the units of their headings. To convert them, press Update workbook."
)
_HOW_TO = "Type in the yellow cells. This sheet does not print, as the results list its inputs."
_LONGEST_LIST = 255  # characters; Excel's limit for a list typed into a validation


def lay_out(form: Form, contents: Contents) -> list[Sheet]:
    """The input sheets. Only the first of a form has the title block."""
    units = chosen_units({field.key: _plain(contents.get(field.key)) for field in form.choices})
    printing = Printing(
        **{key: text for key in Printing._fields if (text := cell_text(_plain(contents.get(key))))}
    )
    sheets, theirs = [], contents
    fields = (field for block in form.blocks() for field in block.fields)
    own = {
        each.key: contents[key] for each in fields if (key := form.own_key(each.key)) in contents
    }
    contents = {**contents, **own}
    for sheet in form.sheets:
        tables = (contents.get(block.key) for block in sheet.blocks if isinstance(block, Rows))
        if sheet.optional and not any(tables):
            continue
        page = Page(
            sheet.name, _widths(sheet), landscape=sheet.landscape, units=units, printing=printing
        )
        _head(page, form, sheet, contents)
        if sheet.introduction:
            page.gap()
            page.note(sheet.introduction, styles.PARAGRAPH)
        for block in sheet.blocks:
            page.heading(block.title)
            if block.note:
                page.note(block.note, leads=True)
            if isinstance(block, Settings):
                _settings(page, block, contents)
            else:
                _rows(page, block, contents)
        page.sheet.hidden, page.sheet.printed_rows = sheet.hidden, 0
        sheets.append(page.sheet)
    if form.includes and _has_tables_in(form.includes, contents):
        sheets += lay_out(form.includes, theirs)
    return sheets


def remark(field: Field, unit: str) -> str:
    """The text beside a setting whose heading has this unit."""
    text = field.help or f"{field.quantity.meaning}."
    if field.default is None or isinstance(field.default, str):
        return text + f" If blank: {field.default}." if field.default else text
    default = field.default * (factor_between(field.quantity.unit, unit) or 1)
    return text + f" If blank: {default:g}."


def _has_tables_in(form: Form, contents: Contents) -> bool:
    own = any(isinstance(block, Rows) and block.key in contents for block in form.blocks())
    return own or (form.includes is not None and _has_tables_in(form.includes, contents))


def _head(page: Page, form: Form, sheet: InputSheet, contents: Contents) -> None:
    style = styles.INPUT_TEXT if sheet is form.sheets[0] else None
    labels = {field.key: field.label for field in form.title_fields}
    slots = title_block(page, sheet.title, f"{form.marker}. {_HOW_TO}", style, labels)
    changed = []
    for field, slot in zip(form.title_fields, slots.values(), strict=False):
        cell = slot.put(_plain(contents.get(field.key)) or field.default)
        if field.quantity.options:
            _validate(page, field, Area(slot.row, slot.column, slot.row, slot.column))
        if field in form.units:
            changed.append(where(cell == "", field.default, cell) != cell.value)
    if changed:
        page.alert(where(any_of(*changed), NOT_CONVERTED, ""))


def _plain(value: Any) -> Any:
    return value.value if isinstance(value, Placed) else value


def _entry(field: Field, contents: Contents) -> Any:
    """What goes into a field's cell. A text such as "10 ft" becomes a number."""
    value = _plain(contents.get(field.key))
    if isinstance(value, str) and field.quantity.unit:
        with contextlib.suppress(InputError):  # the reader will name the cell
            return read_measure(value, field.quantity.unit)
    return value


def _widths(sheet: InputSheet) -> list[float]:
    tables = [
        [field.width for field in block.fields] for block in sheet.blocks if isinstance(block, Rows)
    ]
    widths = [
        max(_LEAST_WIDTH, *column) for column in itertools.zip_longest([0], *tables, fillvalue=0)
    ]
    if any(isinstance(block, Settings) for block in sheet.blocks):
        widths[0] = max(widths[0], _LABEL_WIDTH)
    while sum(widths) < _LEAST_TOTAL or len(widths) < 5:
        widths.append(_LEAST_WIDTH)
    return widths


def _style(field: Field) -> Style:
    if field.quantity.kind is not Kind.NUMBER:
        return styles.INPUT_TEXT
    return replace(styles.INPUT, number_format=field.number_format, wrap=bool(field.words))


def _settings(page: Page, block: Settings, contents: Contents) -> None:
    span = page.spans(1, _SETTING_PIXELS)[1]
    for field in block.fields:
        advice = remark(field, page.units.symbol(field.quantity.unit))
        slot = page.labelled(
            page.units.heading(field.heading), advice, style=_style(field), span=span
        )
        slot._replace(unit=field.quantity.unit).put(_entry(field, contents))
        _validate(page, field, Area(slot.row, slot.column, slot.row, slot.column))


def _rows(page: Page, block: Rows, contents: Contents) -> None:
    table = page.table(
        [Column(field.label, field.quantity.unit, style=_style(field)) for field in block.fields]
    )
    records: list[Contents] = [*contents.get(block.key, ()), *[{}] * block.spare]
    for record in records:
        table.row(*(_entry(field, record) for field in block.fields))
    for column, field in enumerate(block.fields):
        _validate(
            page, field, Area(table.header_row + 1, column, len(page.sheet.heights) - 1, column)
        )


def _validate(page: Page, field: Field, area: Area) -> None:
    unit = page.units.symbol(field.quantity.unit)
    quantity = limits_in(field.quantity, unit)
    refusal = f"{field.label} must be {quantity.limits} {unit}".rstrip() + "."
    if other := other_unit(unit):
        refusal += f" If your value is in {other}, type {other} after the number."
    title, prompt = page.units.heading(field.heading), page.units.reword(remark(field, unit))
    validation = Validation(area, title, prompt, refusal, takes_text=bool(unit))
    if quantity.options and len(",".join(quantity.options)) <= _LONGEST_LIST:
        validation = validation._replace(options=quantity.options)
    elif quantity.kind is Kind.NUMBER and not field.words:
        least, greatest = quantity.bounds
        # Excel keeps 15 figures, so an open bound is moved in by a step that it can see.
        step = 1e-12
        validation = validation._replace(
            least=least
            if quantity.above is None
            else quantity.above + step * abs(quantity.above) + 1e-30,
            greatest=greatest
            if quantity.below is None
            else quantity.below - step * abs(quantity.below) - 1e-30,
        )
    page.sheet.validations.append(validation)
