"""A live test of whether the inputs have changed in a way that only a new run can follow."""

from collections.abc import Collection, Sequence

from claycalc._excel.expression import Call, Expr, Ref, Span, all_of, is_number, where
from claycalc._excel.values import evaluate
from claycalc._forms.cells import date_serial, shows_date
from claycalc._forms.filled import Filled, Input
from claycalc._forms.form import PAPER
from claycalc._grid import CellError, CellValue
from claycalc._sheets import styles
from claycalc._sheets.book import TITLE_BLOCK, Book
from claycalc._sheets.page import Column, Table

_LONG_COLUMN = 100  # numbers; past this a checksum stands in for a formula to each
_MOST_LIVE_ROWS = 200  # past this, a formula for every live cell would dwarf the workbook
# The most that a soil has, so that a number above a hundredth of it was not typed with a % sign
_GREATEST_PERCENTAGE = 2400
_SMALLER_PERCENTAGES = {"plastic_limit": 900, "shrinkage_limit": 500}


def asks_for_a_run(changed: Expr, button: str, *, some_follow: bool = False) -> Expr:
    """The line at the head of a page, which is empty until its inputs have `changed`."""
    reason = "only a new run can follow this edit" if some_follow else "an input has changed"
    return where(changed, f"Out of date: {reason}. Press {button}, or run claycalc build.", "")


def out_of_date(
    book: Book,
    filled: Filled,
    live: Collection[str] = (),
    *,
    followed: Collection[str] = (),
    purpose: str = "record",
) -> Ref:
    """A cell that turns TRUE once a row is added, removed or moved, or an input is edited.

    Inputs are named by key: a setting as "key", and a column as "table.key". Those in `live` may
    be edited, filled in or cleared, as the results read them through `Input.live`. In those that
    are `followed`, one number may replace another, and nothing else may change. Each call for a
    book needs its own `purpose`, which names a hidden sheet.
    """
    page = book.hidden_page(purpose, [44, 20, 12])
    verdict = page.labelled("Changed since the last run")
    table = page.table([Column("Input"), Column("At the last run"), Column("Changed")])

    for key, setting in filled.settings.items():
        if setting.on_sheet and key not in (*TITLE_BLOCK, PAPER.key):
            _watch_setting(table, setting, key in live, key in followed)
    for table_key, columns in filled.columns.items():
        for key, (field, span) in columns.items():
            column = f"{table_key}.{key}"
            _watch(table, f"{field.label}: heading", Call("INDEX", span, 1), span.first.value)
            if column not in live or field.required:
                count = sum(cell.value is not None for cell in span.cells)
                _watch(table, f"{field.label}: cells filled", Call("COUNTA", span), float(count))
            inputs = [record[key] for record in filled.tables[table_key]]
            _watch_column(table, inputs, span, column in live, column in followed)
    return verdict.put(Call("SUM", table.column(2)) > 0 if table.rows else False)


def _watch_setting(table: Table, setting: Input, live: bool, followed: bool) -> None:
    name, cell = setting.field.label, setting.ref
    if setting.heading is not None and setting.field.quantity.unit:
        _watch(table, f"{name}: unit", setting.heading, setting.heading.value)
    if followed and isinstance(cell.value, float):
        _require(table, name, is_number(cell))
    elif not live:
        _watch(table, name, cell, cell.value)
    if live or followed:
        _require_plain(table, name, setting)


def _watch_column(
    table: Table, inputs: Sequence[Input], span: Span, live: bool, followed: bool
) -> None:
    if live and len(inputs) > _MOST_LIVE_ROWS:
        return
    numbers = all(isinstance(each.ref.value, float) for each in inputs)
    if not (live or followed) and numbers and len(inputs) > _LONG_COLUMN:
        _watch_checksum(table, f"{inputs[0].field.label}: checksum", span)
        return
    for each in inputs:
        cell, name = each.ref, f"{each.field.label}, row {each.ref.row + 1}"
        if live or followed:
            _require_plain(table, name, each)
        if cell.value is None:
            continue
        # By position: a formula goes with a cell that is moved, and would not notice.
        now = Call("INDEX", span, cell.row - span.first.row + 1)
        if live:
            _require(table, name, now == cell)
        elif followed and isinstance(cell.value, float):
            _require(table, name, all_of(is_number(cell), now == cell))
        else:
            _watch(table, name, now, cell.value)


def _watch(table: Table, name: str, now: Expr, then: CellValue) -> None:
    row = table.row(name)
    kept = row.take()[0].put(then, styles.PLAIN)  # type: ignore[arg-type]
    same = now == "" if then is None or then == "" else now == kept
    if (serial := date_serial(then)) is not None:
        same = same | shows_date(now, serial)
    if then == 0 and not isinstance(then, bool):
        same = all_of(is_number(now), same)
    row.add(_count_unless(same), styles.PLAIN)


def _watch_checksum(table: Table, name: str, span: Span) -> None:
    """Each number is weighted by its place below the heading, so that sorting shows."""
    now = Call("SUMPRODUCT", span, Call("ROW", span)) - Call("ROW", span.first) * Call("SUM", span)
    sizes = (abs(at.value) * at.row for at in span.cells if isinstance(at.value, float))
    row = table.row(name)
    kept = row.add(evaluate(now), styles.PLAIN)  # type: ignore[arg-type]
    row.add(_count_unless(abs(now - kept) <= 1e-12 * sum(sizes)), styles.PLAIN)


def _require_plain(table: Table, name: str, read: Input) -> None:
    """Formulas cannot read a unit typed after a number, nor tell 427% from 4.27."""
    cell, quantity = read.ref, read.field.quantity
    if not quantity.unit or isinstance(cell.value, CellError):
        return
    same = cell == ("" if cell.value is None else cell.value)
    if isinstance(cell.value, float) and quantity.unit == "%" and cell.value != read.typed:
        _require(table, name, same)  # it has a percent format, which a paste may take away
        return
    unreadable: Expr = Call("ISTEXT", cell)
    if quantity.unit == "%":
        greatest = _SMALLER_PERCENTAGES.get(quantity.name, _GREATEST_PERCENTAGE)
        least_plain = min(quantity.bounds[1], greatest) / 100
        unreadable |= all_of(is_number(cell), cell != 0, cell <= least_plain)
    _require(table, name, same | ~unreadable)


def _require(table: Table, name: str, test: Expr) -> None:
    table.row(name, None).add(_count_unless(test), styles.PLAIN)


def _count_unless(test: Expr) -> Expr:
    return Call("IFERROR", where(test, 0, 1), 1)
