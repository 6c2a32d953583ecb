"""A what-if table with its chart. A wide one also gets a sheet that holds all its columns."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Formula, Kind
from claycalc._catalogue.native import (
    expression,
    in_published_range,
    requirements_met,
    within_limits,
)
from claycalc._excel.expression import Call, Expr, Literal, Ref, Span, all_of, where
from claycalc._jobs.what_if.inputs import Chosen
from claycalc._jobs.what_if.pages import (
    CAUTION,
    StudyPages,
    general_format,
    input_format,
    result_format,
    write_basis,
)
from claycalc._jobs.what_if.study import FAILS, shown_columns, table_notes, table_title
from claycalc._progress import Progress
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look, Marker
from claycalc._sheets.page import Column, Content, Page
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Value, Variable
from claycalc._what_if.table import WhatIfTable

_FIRST_WIDTH, _PAGE_WIDTH = 24, 90  # characters
_MOST_NOTES = 4
_LABEL = replace(styles.TOTAL, wrap=True)
_FLAG = replace(styles.NUMBER, align="left", bold=True, colour=styles.AMBER)
_MOST_MARKERS = 25
_MARKERS: tuple[Marker, ...] = ("circle", "square", "diamond", "triangle")
MOST_LIVE_CELLS = 51 * 51  # some seconds' work to write


def write_table(pages: StudyPages, number: int, chosen: Chosen, table: WhatIfTable) -> None:
    """The sheet of one table."""
    name, formula = f"What-if table {number}", native_formula(table)
    count, live = table.values.shape[1], formula is not None
    shown = shown_columns(count)
    flagged = _has_flags(table)
    page = pages.start(name, name, _widths(table, len(shown), flagged), live=live)
    varied = [each.variable for each in table.varied]
    fixed = write_basis(page, chosen, varied, live=live, span=1 + flagged)
    typed = [cell for variable, cell in fixed.items() if variable in chosen.numbers]
    cells = LiveCells(formula, fixed, typed) if formula else None

    page.heading(table_title(table, page.units))
    _write_key(page, table, live=live, flagged=flagged)
    if len(shown) < count:
        whole_name = f"{name} in full"
        page.note(f"These are {len(shown)} of the {count} columns. All are on {whole_name}.")
        widths = _widths(table, count, flagged)
        whole = pages.start(whole_name, whole_name, widths, live=live, landscape=True)
        whole.heading(table_title(table, page.units))
        _write_key(whole, table, live=live, flagged=flagged)
        _name_grid(whole, _write_grid(whole, table, range(count), cells, pages.progress), number)
    grid = _write_grid(page, table, shown, cells, pages.progress)
    if len(shown) == count:
        _name_grid(page, grid, number)

    notes = table_notes(table, _MOST_NOTES)
    if notes and live:
        page.note("At the last run:", leads=True)
    for note in notes:
        page.note(note, CAUTION)
    if table.subject.result.kind is Kind.NUMBER:
        pages.book.charts(page, table_chart(table, shown, grid), height=340)


def _name_grid(page: Page, grid: Sequence[Sequence[Ref]], number: int) -> None:
    """The rows of the table with their labels, as a range for VLOOKUP and the like."""
    rows, columns = range(grid[0][0].row, grid[-1][0].row + 1), range(grid[0][-1].column + 1)
    page.name(
        Span([page.refs[row, column] for row in rows for column in columns]), f"table {number}"
    )


def _has_flags(table: WhatIfTable) -> bool:
    """A live cell may leave its range later."""
    formula = native_formula(table)
    return bool(formula.published_range if formula else table.outside)


def _widths(table: WhatIfTable, columns: int, flagged: bool) -> list[float]:
    flag = [1.5] if flagged else []
    words = table.subject.result.kind is not Kind.NUMBER or any(
        isinstance(values[0], str) for _, values in table.varied[1:]
    )
    width = max(18 if words else 10, min((_PAGE_WIDTH - _FIRST_WIDTH) / columns - sum(flag), 24))
    widths = [_FIRST_WIDTH, *[width, *flag] * columns]
    spare = _PAGE_WIDTH - sum(widths)
    return widths + [spare / 2] * 2 if spare > 4 else widths


def _write_key(page: Page, table: WhatIfTable, *, live: bool, flagged: bool) -> None:
    key = ["Every cell is a formula that follows the fixed inputs."] if live else []
    if flagged:
        key.append(f"A {OUTSIDE_MARK} marks a value outside a published range.")
    if table.failures:
        key.append(f'"{FAILS}" means that the inputs or the result are impossible.')
    if key:
        page.note(" ".join(key), leads=True)


def _write_grid(
    page: Page,
    table: WhatIfTable,
    shown: Sequence[int],
    cells: "LiveCells | None",
    progress: Progress,
) -> list[list[Ref]]:
    """The cells of the values, row by row."""
    flagged = _has_flags(table)
    rows, columns, step = table.rows, table.columns, 1 + flagged
    look = result_format(table.subject, table.values.flat)
    layout = [Column(rows.variable.heading, "", input_format(rows, page.units), style=_LABEL)]
    for _ in shown:
        layout += [Column(None, "", look), *[Column(None, style=_FLAG)] * flagged]
    if columns:
        above = page.new_row(keep_with_next=True)
        page.put(above, 0, None, styles.HEADER)
        banner = replace(styles.HEADER, align="left") if shown[8:] else styles.HEADER
        page.put(above, 1, page.units.heading(columns.variable.heading), banner, step * len(shown))
    grid = page.table(layout)
    tops = []
    for at, column in enumerate(shown):
        place = (grid.header_row, 1 + step * at)
        if columns:
            style = replace(_LABEL, number_format=input_format(columns, page.units))
            unit = columns.variable.quantity.unit
            tops.append(page.put(*place, columns.values[column], style, unit=unit))
        else:
            style = styles.HEADER
            tops.append(page.put(*place, page.units.heading(table.subject.heading), style))
        if flagged:
            page.put(grid.header_row, 2 + step * at, None, style)

    written, result_unit = [], table.subject.result.unit
    for row, value in enumerate(rows.values):
        line = grid.row(value)
        line.slots[1::step] = [each._replace(unit=result_unit) for each in line.slots[1::step]]
        for column, top in zip(shown, tops, strict=True):
            labels = {rows.variable: line.cells[0]} | ({columns.variable: top} if columns else {})
            result: Content = (
                FAILS if (row, column) in table.failures else table.values[row, column]
            )
            cell = line.add(cells.value(labels) if cells else result)
            if flagged:
                mark = OUTSIDE_MARK if (row, column) in table.outside else None
                line.add(cells.flag(labels, cell) if cells else mark)
        written.append(line.cells[1::step])
        progress(row + 1, len(rows.values))
    if table.failures or cells:
        for at in range(len(shown)):
            column_cells = grid.cells(1 + step * at)
            page.highlight(column_cells, column_cells[0] == FAILS, styles.RED, styles.PALE_RED)
    return written


def table_chart(table: WhatIfTable, shown: Sequence[int], grid: Sequence[Sequence[Ref]]) -> Chart:
    """A line for each column that is shown; or bars, where no input is a number."""
    rows, title = table.rows, table.subject.label
    across = [table.columns.values[at] for at in shown] if table.columns else []
    columns = list(zip(*grid, strict=True))
    if not isinstance(rows.values[0], str):
        names = [table.columns.variable.at(each) for each in across] if table.columns else [title]
        return _lines(table, rows.variable, rows.values, list(zip(names, columns, strict=True)))
    if table.columns and not isinstance(across[0], str):
        lines = [(rows.variable.at(rows.values[at]), grid[at]) for at in shown_columns(len(grid))]
        return _lines(table, table.columns.variable, across, lines)
    # A bar chart is drawn from the bottom up.
    cases = itertools.product(*([rows.values, across] if across else [rows.values]))
    names = [", ".join(map(str, case)) for case in cases][::-1]
    cells = [cell for row in grid for cell in row][::-1]
    bars = Series(title, names, cells, Look(colour(0), in_legend=False))
    lengths = Axis(table.subject.heading, least=0 if np.nanmin(table.values) >= 0 else None)
    return Chart(title, Axis(""), lengths, [bars], "bar")


def _lines(
    table: WhatIfTable,
    variable: Variable,
    values: Sequence[Value],
    lines: Sequence[tuple[str, Sequence[Ref]]],
) -> Chart:
    order = np.argsort(values).tolist()
    x = [float(values[at]) for at in order]
    series = [
        Series(
            name,
            x,
            [cells[at] for at in order],
            Look(
                colour(index),
                marker=_MARKERS[index % len(_MARKERS)] if len(x) <= _MOST_MARKERS else "none",
                marker_size=5,
                in_legend=table.columns is not None,
            ),
        )
        for index, (name, cells) in enumerate(lines)
    ]
    title = f"{table.subject.label} against {variable.words}"
    return Chart(title, _axis(variable, x), _result_axis(table), series)


def _result_axis(table: WhatIfTable) -> Axis:
    """It has no fixed ends, as live cells may move. Permeability and the like go on a log scale."""
    results = table.values[np.isfinite(table.values)]
    log = table.subject.result.above == 0 and bool(results.max() > 1000 * results.min())
    return Axis(table.subject.heading, log, number_format=general_format(results))


def _axis(variable: Variable, rising: Sequence[float]) -> Axis:
    """Logarithmic if the values cover a decade or more, and are spaced more evenly so."""
    axis = Axis(variable.heading)
    wide = len(rising) > 2 and 0 < 10 * rising[0] <= rising[-1]
    if wide and _unevenness(np.log(rising)) < _unevenness(rising):
        axis = log_axis(variable.heading, rising)
    return replace(axis, number_format=general_format(rising))


def _unevenness(rising: ArrayLike) -> float:
    steps = np.diff(rising)
    return float(steps.std() / steps.mean())


def native_formula(table: WhatIfTable) -> Formula | None:
    """The table's function, if its cells are to be formulas."""
    if isinstance(table.subject, FunctionSubject) and table.values.size <= MOST_LIVE_CELLS:
        entry = table.subject.entry
        return entry if isinstance(entry, Formula) and entry.native else None
    return None


class LiveCells:
    """Formulas that read the fixed inputs' cells and the table's own labels."""

    def __init__(self, formula: Formula, fixed: Mapping[Variable, Ref], typed: list[Ref]) -> None:
        """`typed` are those of the fixed cells that turn to text if their input is bad."""
        self._formula = formula
        self._fixed = {variable.name: cell for variable, cell in fixed.items()}
        self._sound = [Call("COUNT", Span(typed)) == len(typed)] if typed else []

    def value(self, labels: Mapping[Variable, Ref]) -> Expr:
        """The result, or a word that says that there is none."""
        formula, cells = self._formula, self._cells(labels)
        value = expression(formula, cells)
        tests = [*self._sound, requirements_met(formula, cells)]
        for quantity, number in (
            *((v.quantity, c) for v, c in labels.items()),
            (formula.returns, value),
        ):
            if quantity.kind is Kind.NUMBER:
                tests.append(within_limits(quantity, number))
        tests = [test for test in tests if not isinstance(test, Literal)]
        return Call("IFERROR", where(all_of(*tests), value, FAILS) if tests else value, FAILS)

    def flag(self, labels: Mapping[Variable, Ref], value: Ref) -> Expr:
        """The mark of a value outside the published range."""
        inside = in_published_range(self._formula, self._cells(labels))
        return where(value == FAILS, "", where(inside, "", OUTSIDE_MARK))

    def _cells(self, labels: Mapping[Variable, Ref]) -> dict[str, Ref]:
        return self._fixed | {variable.name: cell for variable, cell in labels.items()}
