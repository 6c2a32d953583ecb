"""Read a form's inputs from a workbook of its own format or any older one."""

import bisect
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from claycalc._catalogue import Kind
from claycalc._errors import InputError
from claycalc._excel.expression import Ref, Span
from claycalc._forms.cells import absent_input, read_input, unit_in_heading
from claycalc._forms.filled import Filled, FoundSheet, Input
from claycalc._forms.finding import MARKER_ROWS as MARKER_ROWS
from claycalc._forms.finding import (
    block_rows,
    find,
    find_heading,
    format_of,
    grid_for,
    holds,
    marker_of,
    plain,
    serves,
    table_header,
)
from claycalc._forms.form import Field, Form, InputSheet, Rows, Settings
from claycalc._forms.layout import remark
from claycalc._grid import Area, Grid, cell_name, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.numbers import quoted
from claycalc._sheets.units import factor_between

_LIGHTEST_PCF = 30  # a smaller number is more likely a unit weight in kN/m³
_TITLE_REACH = 3  # columns from a label; a text further off is a side note, and not its value
_TOTALS = {"total", "totals", "subtotal", "sum", "σ"}  # the last is Σ, in one case
_MOMENT = re.compile(r"(?i)\b([km]n.?m|kips?.?(ft|in))\b")
_WATCHED_ROWS = 100  # rows below a sheet's last table that are watched for additions


def template_kind(grids: Sequence[Grid]) -> str | None:
    """The kind of template that a workbook is, or None."""
    markers = [marker for grid in grids if (marker := marker_of(grid))]
    kinds = sorted({marker[1] for marker in markers} - {marker[3] for marker in markers})
    if len(kinds) > 1:
        raise InputError(
            f"The workbook holds several templates ({', '.join(kinds)}). "
            "Run each from its ribbon button, or keep one to a file."
        )
    return kinds[0] if kinds else None


def read_form(form: Form, grids: Sequence[Grid]) -> Filled:
    """Read and check every input. The first fault raises an error that names its cell."""
    ours = [grid for grid in grids if serves(grid, form)]
    if not ours:
        raise InputError(
            f"This workbook is not a claycalc {form.kind} template. Start from a new template."
        )
    oldest, newest = min(map(format_of, ours)), max(ours, key=format_of)
    if format_of(newest) > form.version:
        raise InputError(
            f"{newest.name} is in template format {format_of(newest)}, and this claycalc reads up "
            f"to format {form.version}. Install a newer claycalc."
        )
    filled = Filled()
    if form.includes and any(serves(grid, form.includes) for grid in grids):
        filled = read_form(form.includes, grids)
    if oldest < form.version:
        filled.outdated = (
            f"This workbook is in format {oldest} of the {form.kind} template. It runs as it is, "
            f"but lacks the inputs that format {form.version} has added."
        )
    included = {key: filled.settings[key] for key in form.shared if key in filled.settings}
    for sheet in form.sheets:
        grid = grid_for(sheet, ours) if sheet.since <= format_of(newest) else None
        _read_sheet(form, sheet, grid, ours, filled)
    for key, theirs in included.items():
        _share(form, key, theirs, filled)
    _check_units(filled)
    notes = (note for grid in ours for note in grid.warnings)
    filled.warnings = list(dict.fromkeys([*notes, *filled.warnings]))
    return filled


def _read_sheet(
    form: Form, sheet: InputSheet, grid: Grid | None, ours: Sequence[Grid], filled: Filled
) -> None:
    """With no grid, the workbook is too old for the sheet or does without it."""
    places, titles = block_rows(sheet, grid) if grid else {}, {}
    if grid and sheet is form.sheets[0]:
        titles = _title_block(form, grid, min(rows.start for rows in places.values()) - 1)
    # Where this title block is blank, that of an included form stands.
    filled.settings |= {
        key: each for key, each in titles.items() if each.given or key not in filled.settings
    }
    for block in sheet.blocks:
        rows = places.get(block.title)
        if isinstance(block, Settings):
            for each in block.fields:
                if grid and rows is not None and each.since <= format_of(grid):
                    filled.settings[each.key] = _setting(each, grid, rows)
                else:
                    filled.settings[each.key] = _old_setting(each, ours, sheet.name)
        elif grid and rows is not None:
            _read_table(block, grid, rows, filled)
        else:
            filled.tables[block.key], filled.columns[block.key] = [], {}
    if grid:
        filled.sheets.append(FoundSheet(sheet, grid, places, titles))


def _share(form: Form, key: str, theirs: Input, filled: Filled) -> None:
    """A setting that two templates ask for may be given on either. Both cells are kept."""
    assert form.includes is not None
    own = filled.settings[key]
    filled.settings |= {form.own_key(key): own, form.includes.own_key(key): theirs}
    if not own.given and theirs.given:
        filled.settings[key] = theirs
    elif theirs.given and theirs.typed != own.typed:
        filled.warnings.append(
            f"{own.place}: {own.field.label} differs from {theirs.place}, and is used here in "
            "its place. Clear it to use that one."
        )


def _check_units(filled: Filled) -> None:
    units = filled.units
    for each in filled.inputs():
        own, typed = each.field.quantity.unit, each.ref.value
        if each.unit and each.unit != units.symbol(own):
            filled.unconverted = True
        if each.unit == "pcf" and isinstance(typed, float) and typed < _LIGHTEST_PCF:
            filled.warnings.append(
                f'{each.place}: {typed:g} pcf is very light. For SI, type "{typed:g} {own}".'
            )
    if filled.unconverted and not filled.outdated:
        filled.outdated = (
            "The results are in the units that you chose. The inputs were read in the units of "
            "their headings, which differ."
        )


def _filled_columns(grid: Grid, row: int, after: int, stops: set[str]) -> list[int]:
    """The columns that hold something to the right of a label, up to the next text of ours."""
    columns = []
    for column in range(after + 1, len(grid.rows[row])):
        value = grid.value(row, column)
        if isinstance(value, str) and plain(value) in stops:
            break
        if value is not None and value != "":
            columns.append(column)
    return columns


def _title_block(form: Form, grid: Grid, end: int) -> dict[str, Input]:
    fields = [field for field in form.title_fields if field.since <= format_of(grid)]
    labels = {plain(field.heading) for field in fields}
    found = {field.key: absent_input(field, grid.name) for field in form.title_fields}
    for field in fields:
        if position := find(grid, field.heading, range(end)):
            row, label = position
            columns = (
                at
                for at in _filled_columns(grid, row, label, labels)
                if at - label <= _TITLE_REACH or field.quantity.option(plain(grid.value(row, at)))
            )
            column = next(columns, label + 1)
            found[field.key] = read_input(field, grid, row, column)
    return found


def _as_it_was(field: Field) -> Field:
    return replace(field, label=field.old_label)


def _old_setting(field: Field, grids: Sequence[Grid], sheet: str) -> Input:
    """A setting that is newer than the workbook, or stood there under another label."""
    if not field.old_label:
        return absent_input(field, sheet)
    old = _as_it_was(field)
    holders = (at for at in grids if find_heading(at, old, range(len(at.rows))) is not None)
    grid = next(holders, grids[0])
    return _setting(old, grid, range(len(grid.rows)))


def _setting(field: Field, grid: Grid, rows: range) -> Input:
    heading = find_heading(grid, field, rows)
    if heading is None:
        raise InputError(f'{grid.name}: the row "{field.heading}" is missing. Type it back.')
    row, label = heading.row, heading.column
    advice = remark(field, unit_in_heading(field, heading.value) or "")
    columns = _filled_columns(grid, row, label, {plain(advice)})
    # The remark's wording may differ between releases; it is then the last text in the row.
    has_remark = find(grid, advice, range(row, row + 1)) is not None
    if not has_remark and columns and columns[-1] > label + 1:
        columns = columns[:-1] if isinstance(grid.value(row, columns[-1]), str) else columns
    if len(columns) > 1:
        raise InputError(
            f"{grid.place(row, columns[1])}: {field.label} has two values beside it. Keep one."
        )
    return _present(read_input(field, grid, row, columns[0] if columns else label + 1, heading))


def _present(read: Input) -> Input:
    if read.field.required and not read.given:
        kind = "a number" if read.field.quantity.kind is Kind.NUMBER else "it"
        raise read.error(f"is blank. Fill in {kind}")
    return read


def _read_table(block: Rows, grid: Grid, rows: range, filled: Filled) -> None:
    version = format_of(grid)
    fields = tuple(
        each if each.since <= version else _as_it_was(each)
        for each in block.fields
        if each.since <= version or each.old_label
    )
    absent = {each.key: absent_input(each, grid.name) for each in block.fields}
    block = replace(block, fields=fields)
    header, columns = table_header(block, grid, rows)
    if any(key not in columns for key in absent) and block.pasted:
        filled.warnings += _other_columns(block, grid, range(header, rows.stop), columns)
        block = replace(block, fields=tuple(each for each in fields if each.key in columns))
    headings = {
        key: Ref(grid.name, header, at, grid.value(header, at)) for key, at in columns.items()
    }
    used = [
        row
        for row in range(header + 1, rows.stop)
        if any(
            plain(value) or not isinstance(value, str | None)
            for value in (grid.value(row, at) for at in columns.values())
        )
    ]
    used = [row for row in used if not _is_total(block, grid, row, used, columns, filled.warnings)]
    if not block.at_least <= len(used) <= block.at_most:
        bound = (
            f"at least {block.at_least}"
            if len(used) < block.at_least
            else f"at most {block.at_most}"
        )
        raise InputError(
            f"{grid.place(header + 1, min(columns.values()))}: {block.title} has {len(used)} rows "
            f"filled in, and takes {bound}."
        )
    _refuse_merges(block, grid, used, columns)
    filled.tables[block.key] = [
        absent
        | {each.key: _cell(block, each, grid, row, headings[each.key]) for each in block.fields}
        for row in used
    ]
    open_ended = rows.stop == len(grid.rows)
    last = max(used, default=header) + _WATCHED_ROWS if open_ended else rows.stop
    filled.columns[block.key] = {
        each.key: (each, _column(grid, columns[each.key], range(header, last + 1)))
        for each in block.fields
    }


def _other_columns(block: Rows, grid: Grid, rows: range, columns: dict[str, int]) -> Iterator[str]:
    """Those of a pasted table that are not read. One that may be a missing input is refused."""
    below, unread = rows[1:], []
    lacking = [
        each
        for each in block.fields
        if each.quantity.unit
        and not (each.key in columns and holds(grid, below, columns[each.key]))
    ]
    for at, value in enumerate(grid.rows[rows.start]):
        if at in columns.values() or not plain(value) or not holds(grid, below, at):
            continue
        heading = cell_text(value)
        unit, numbers = split_header(heading).unit, (grid.value(row, at) for row in below)
        alike = [e.heading for e in lacking if not unit or factor_between(unit, e.quantity.unit)]
        if (
            alike
            and any(cell_text(e)[:1].isdigit() or isinstance(e, float) for e in numbers)
            and not _MOMENT.search(heading)
        ):
            raise InputError(
                f"{grid.place(rows.start, at)}: the heading {quoted(heading)} is not known. If it "
                f"is {' or '.join(alike)}, head it so, with its unit. If not, delete the column."
            )
        unread.append(quoted(heading))
    if unread:
        yield f"{grid.name}: these columns are not used: {', '.join(unread)}."


def _cell(block: Rows, field: Field, grid: Grid, row: int, heading: Ref) -> Input:
    column = heading.column
    try:
        return _present(read_input(field, grid, row, column, heading))
    except InputError as error:
        if not block.keeps_faults:
            raise
        ref = Ref(grid.name, row, column, grid.value(row, column))
        # With its unit, so that it is the same fault in a copy that has other units
        unit = unit_in_heading(field, heading.value) if isinstance(ref.value, float) else ""
        text = f"{cell_text(ref.value)} {unit or ''}".strip() or None
        place = grid.place(row, column)
        return Input(field, text, place, ref, ref, heading, fault=str(error).removeprefix(place))


def _is_total(
    block: Rows, grid: Grid, row: int, used: list[int], columns: dict[str, int], notes: list[str]
) -> bool:
    """Whether a row sums up those above it, which is noted. "Total fill" may be a true name."""
    first = block.fields[0]
    if first.quantity.kind is not Kind.TEXT or row == used[0]:
        return False
    label = grid.value(row, columns[first.key])
    words = re.findall(r"\w+", plain(label))
    if not _TOTALS.intersection(words) and (words or row != used[-1] or len(used) < 3):
        return False

    def adds_up(column: int) -> bool:
        """Over all the rows above, or over those since an earlier total."""
        above = (grid.value(at, column) for at in reversed(used) if at < row)
        sums = itertools.accumulate(each for each in above if isinstance(each, float))
        own = grid.value(row, column)
        shortest = 0 if row == used[1] else 1
        return isinstance(own, float) and any(
            math.isclose(own, each, rel_tol=1e-3) for each in list(sums)[shortest:]
        )

    filled = [at for at in columns.values() if grid.value(row, at) not in (None, "", label)]
    is_sum = bool(filled) and all(map(adds_up, filled))
    place = grid.place(row, columns[first.key])
    if words and (is_sum or set(words) - {"grand", "sub"} <= _TOTALS - {"σ"}):
        notes.append(
            f"{place}: the row {quoted(cell_text(label))} of {block.title} is taken for a sum, and "
            "is passed over. If it is an input, give it another name."
        )
        return True
    if is_sum and plain(grid.value(used[0], columns[first.key])):
        notes.append(
            f"{place}: the last row of {block.title} has no name, and is the sum of those above "
            'it. It is counted too. If it is only their total, name it "Total".'
        )
    return False


def _refuse_merges(block: Rows, grid: Grid, used: list[int], columns: dict[str, int]) -> None:
    """A merged cell shows one value over several inputs, of which all but one would be blank."""
    if not used:
        return
    table = Area(used[0], min(columns.values()), used[-1], max(columns.values()))
    for top, left, bottom, right in grid.merges(table):
        if grid.value(top, left) in (None, ""):
            continue
        for row in used[bisect.bisect_left(used, top) : bisect.bisect_right(used, bottom)]:
            for each in block.fields:
                if left <= columns[each.key] <= right and (row, columns[each.key]) != (top, left):
                    raise InputError(
                        f"{grid.place(row, columns[each.key])} ({each.label}): the cell is merged "
                        f"with {cell_name(top, left)}. Unmerge them, and give each its own value."
                    )


def _column(grid: Grid, column: int, rows: range) -> Span:
    return Span([Ref(grid.name, row, column, grid.value(row, column)) for row in rows])
