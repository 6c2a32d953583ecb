"""The result sheets: each table with its chart, the tornado chart, and the backward answers."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Formula, Kind
from claycalc._catalogue.native import (
    equation_text,
    expression,
    in_published_range,
    requirements_met,
    within_limits,
)
from claycalc._excel.expression import Call, Expr, Literal, Ref, Span, all_of, where
from claycalc._forms.changes import asks_for_a_run, out_of_date
from claycalc._grid import cell_text
from claycalc._ground.notes import static_notes
from claycalc._ground.prepare import prepare
from claycalc._jobs.job import Task
from claycalc._jobs.settlement.inputs import in_sheet_words
from claycalc._jobs.what_if.form import BUTTON, FIXED, TABLES
from claycalc._jobs.what_if.inputs import Chosen, Reply
from claycalc._jobs.what_if.study import (
    FAILS,
    results_of,
    shown_columns,
    table_notes,
    table_title,
    tornado_notes,
)
from claycalc._messages import Measure, Message, joined, once_each
from claycalc._progress import Progress
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look, Marker
from claycalc._sheets.page import Column, Content, Page
from claycalc._sheets.units import Units
from claycalc._what_if.case import TIME, CaseSubject
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Subject, Value, Variable, with_unit
from claycalc._what_if.table import Varied, WhatIfTable
from claycalc._what_if.tornado import Bar, Tornado

GROUND_BASIS = "The ground and loads are as listed under Inputs."
_FIGURES = 4
_POWERS = "0.00E+00"

_FIRST_WIDTH, _PAGE_WIDTH = 24, 90  # characters
_MOST_NOTES = 4
_LABEL = replace(styles.TOTAL, wrap=True)
_FLAG = replace(styles.NUMBER, align="left", bold=True, colour=styles.AMBER)
_MOST_MARKERS = 25
_MARKERS: tuple[Marker, ...] = ("circle", "square", "diamond", "triangle")
MOST_LIVE_CELLS = 51 * 51  # some seconds' work to write

_MOST_BARS = 15
_WIDTHS = (30, 9, 9, 9, 11, 11, 11)
_ANSWER_WIDTHS = (16, 24, 14, 16, 20)
_FORMATS = {"kPa": "#,##0.0", "m": "0.00"}


class StudyPages:
    """The book of results, whose sheets each start with an out-of-date line."""

    def __init__(self, task: Task) -> None:
        self.book, self._filled = task.book(BUTTON), task.filled
        self.progress = task.progress
        self.watching: list[Page] = []  # those that any edit puts out of date

    def start(
        self,
        name: str,
        title: str,
        widths: Sequence[float],
        *,
        live: bool = False,
        landscape: bool = False,
    ) -> Page:
        """A sheet of values, or of formulas that follow the fixed inputs."""
        stale = asks_for_a_run(self._not_followed if live else self._changed, BUTTON)
        page = self.book.page(name, title, widths, stale, landscape=landscape)
        if not live:
            self.watching.append(page)
        return page

    @functools.cached_property
    def _changed(self) -> Ref:
        return out_of_date(self.book, self._filled)

    @functools.cached_property
    def _not_followed(self) -> Ref:
        columns = {key: self._filled.columns[key] for key in (TABLES.key, FIXED.key)}
        read = replace(self._filled, settings={}, columns=columns)
        return out_of_date(self.book, read, followed=[f"{FIXED.key}.value"], purpose="live record")


def number_format(values: Iterable[Any]) -> str:
    """A format that shows the largest number to four figures, or to three if it is below 1."""
    sizes = [abs(each) for each in values if isinstance(each, float) and math.isfinite(each)]
    largest = max(sizes, default=0) or 1
    if not 1e-3 <= largest < 1e7:
        return _POWERS
    places = _FIGURES - 1 - math.floor(math.log10(largest)) - (largest < 1)
    # In a table over several decades, the smallest must not show as 0.
    smallest = min(filter(None, sizes), default=1)
    places = max(places, min(1 - math.floor(math.log10(smallest)), places + 2))
    return "#,##0" + ("." + "0" * places if places > 0 else "")


def result_format(subject: Subject, values: Iterable[Any]) -> str:
    """The ground's settlements are in whole millimetres."""
    whole = isinstance(subject, CaseSubject) and subject.result.unit == "mm"
    return "#,##0" if whole else number_format(values)


def input_format(varied: Varied, units: Units) -> str:
    """Round inputs show as they were typed."""
    unit = varied.variable.quantity.unit
    shown = [units.shown(each, unit) for each in varied.values if not isinstance(each, str)]
    exact = all(math.isclose(each, float(f"{each:.6g}"), rel_tol=1e-12) for each in shown)
    return general_format(shown) if exact else number_format(varied.values)


def general_format(values: Iterable[Any]) -> str:
    """General, unless that would be a row of zeros, as it is for a permeability."""
    return _POWERS if number_format(values) == _POWERS else "General"


def write_basis(
    page: Page, chosen: Chosen, varied: Collection[Variable], *, live: bool = False, span: int = 1
) -> dict[Variable, Ref]:
    """Say how the result is worked out, and list the inputs that stay fixed, with their cells."""
    subject = chosen.subject
    page.heading("Basis")
    if isinstance(subject, FunctionSubject):
        entry = subject.entry
        page.note(f"{entry.summary} Source: {entry.source.label}.", styles.PARAGRAPH)
        if isinstance(entry, Formula):
            if entry.native and len(equation := equation_text(entry)) < 600:
                page.note(equation, styles.PARAGRAPH)
                if page.units.converts:
                    page.note("The equation is written for SI units and years.")
            page.note(f"Published range: {entry.range_text or 'none'}.")
    elif isinstance(subject, CaseSubject):
        _write_ground(page, subject)
    fixed = [each for each in subject.base if isinstance(subject, FunctionSubject) or each is TIME]
    cells = {}
    for variable in sorted(fixed, key=lambda each: each not in chosen.numbers):
        if variable not in varied:
            content: Content = _shown(subject.base[variable])
            style = replace(styles.NUMBER, wrap=True, number_format=general_format([content]))
            if live and variable in chosen.numbers:
                content = _live(chosen, variable)
            slot = page.labelled(variable.heading, style=style, span=span)
            cells[variable] = slot.put(content)
    return cells


def _write_ground(page: Page, subject: CaseSubject) -> None:
    method = "Each value is from a full calculation."
    if not subject.in_time:
        method = (
            "Each value is for the permanent loads. It is integrated over depth, so it may differ "
            "by up to 0.1 % from the sum of the settlement template's sublayers."
        )
    drains = (
        "So are the drains."
        if subject.case.drains
        else "No drain spacing is given, so there are no drains."
    )
    page.note(joined(" ", (GROUND_BASIS, drains, method, subject.period())), styles.PARAGRAPH)
    case, estimates = prepare(subject.case)
    if subject.in_time and any(layer.c_alpha or layer.creep_ratio for layer in case.layers):
        page.note(
            Message(
                "As given: Creep is by the {} method, up to {:g yr}.", case.creep, case.design_life
            )
        )
    for note in static_notes(case, estimates):
        page.note(Message("As given: {}", in_sheet_words(note)))


def _shown(value: Any) -> float | str:
    if isinstance(value, float | int | str):
        return value
    return ", ".join(cell_text(float(each)) for each in np.ravel(value))


def _live(chosen: Chosen, variable: Variable) -> Expr:
    """The user's cell, held to the limits of the argument that it stands for."""
    cell = chosen.numbers[variable]
    field = replace(cell.field, quantity=variable.quantity, required=True)
    return replace(cell, field=field).live()


def write_table(pages: StudyPages, number: int, chosen: Chosen, table: WhatIfTable) -> None:
    """The sheet of one table. Its basis comes last, unless its formulas read the cells there."""
    name, formula, flagged = f"What-if table {number}", native_formula(table), _has_flags(table)
    count, live = table.values.shape[1], formula is not None
    shown, varied = shown_columns(count), [each.variable for each in table.varied]
    page, cells = pages.start(name, name, _widths(table, len(shown), flagged), live=live), None
    if formula:
        fixed = write_basis(page, chosen, varied, live=True, span=1 + flagged)
        cells = LiveCells(formula, fixed, chosen.numbers)
    grid = _write_grid(page, table, number, shown, cells, pages.progress)
    if len(shown) < count:
        name, widths = f"{name} in full", _widths(table, count, flagged)
        page.note(f"These are {len(shown)} of the {count} columns. All are on {name}.")
        whole = pages.start(name, name, widths, live=live, landscape=True)
        _write_grid(whole, table, number, range(count), cells, pages.progress)

    notes = table_notes(table, _MOST_NOTES)
    if notes and live:
        page.note("At the last run:", leads=True)
    page.warnings(notes)
    if table.subject.result.kind is Kind.NUMBER:
        pages.book.charts(page, table_chart(table, shown, grid), height=340)
    if not live:
        write_basis(page, chosen, varied, span=1 + flagged)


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
    number: int,
    shown: Sequence[int],
    cells: "LiveCells | None",
    progress: Progress,
) -> list[list[Ref]]:
    """Some of the table's columns under its title. It returns their cells, row by row."""
    flagged = _has_flags(table)
    page.heading(table_title(table, page.units))
    _write_key(page, table, live=cells is not None, flagged=flagged)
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
    if len(shown) == table.values.shape[1]:  # with its labels, as a range for VLOOKUP and the like
        across = range(written[0][-1].column + 1)
        page.name(
            Span([page.refs[row, at] for row in grid.rows for at in across]), f"table {number}"
        )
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

    def __init__(
        self, formula: Formula, fixed: Mapping[Variable, Ref], typed: Collection[Variable]
    ) -> None:
        """The cells of the `typed` inputs turn to text if their input is bad."""
        self._formula = formula
        self._fixed = {variable.name: cell for variable, cell in fixed.items()}
        cells = [cell for variable, cell in fixed.items() if variable in typed]
        self._sound = [Call("COUNT", Span(cells)) == len(cells)] if cells else []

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


def write_tornado(pages: StudyPages, chosen: Chosen, tornado: Tornado) -> None:
    """The chart first; inputs that have no effect are only named."""
    subject = tornado.subject
    page = pages.start("Tornado", "What if: the inputs that matter most", _WIDTHS)
    look = result_format(subject, [tornado.base, *(bar.swing for bar in tornado.bars[:1])])
    page.gap()
    label = with_unit(f"{subject.label}, as given", subject.result)
    page.labelled(label, None, look, styles.ANSWER, span=2, name="as given").put(tornado.base)
    page.warnings(tornado_notes(tornado))
    moving = [bar for bar in tornado.bars if bar.swing]
    if drawn := moving[:_MOST_BARS]:
        pages.book.charts(page, _chart(tornado, drawn, page.units), height=150 + 26 * len(drawn))

    page.heading("Ranking")
    page.note(
        "Each input moves alone, and the others stay as given. The swing runs from the least to "
        "the greatest of the three results."
        + (f" The chart shows the first {_MOST_BARS}." if moving[_MOST_BARS:] else ""),
        leads=True,
    )
    table = page.table(
        [
            Column("Input"),
            *(Column(title, "", "General") for title in ("Low", "As given", "High")),
            *(
                Column(title, subject.result.unit, look)
                for title in ("Result at low", "Result at high")
            ),
            Column("Swing", subject.result.unit, look, name="swing"),
        ],
        own_headers=True,
    )
    for bar in tornado.bars:
        if bar.swing or bar.note:
            variable, low, high = bar.span
            own = variable.quantity.unit
            values = [low, bar.base, high]
            if page.units.symbol(own) != own:
                values = [float(f"{page.units.shown(each, own):.4g}") for each in values]
            heading = page.units.heading(variable.heading)
            table.row(heading, *values, *results_of(bar), bar.swing, key=variable.label)
    if idle := [bar.span.variable.label for bar in tornado.bars if not (bar.swing or bar.note)]:
        page.note(f"These inputs have no effect on this result: {'; '.join(idle)}.")
    write_basis(page, chosen, [bar.span.variable for bar in tornado.bars], span=2)


def _chart(tornado: Tornado, bars: Sequence[Bar], units: Units) -> Chart:
    subject = tornado.subject
    bars = bars[::-1]  # a bar chart is drawn from the bottom up
    names = [units.reword(_name(bar)) for bar in bars]
    low = [bar.at_low - tornado.base for bar in bars]
    high = [bar.at_high - tornado.base for bar in bars]
    series = [
        Series("Input at its low", names, low, Look(colour(0))),
        Series("Input at its high", names, high, Look(colour(1))),
    ]
    # Where both bars go the same way, the longer would hide the shorter.
    hidden = [a if 0 < a * b < b * b else math.nan for a, b in zip(low, high, strict=True)]
    if not all(map(math.isnan, hidden)):
        series.append(Series(series[0].name, names, hidden, Look(colour(0), in_legend=False)))
    given = Measure(tornado.base, subject.result.unit, ".0f" if abs(tornado.base) > 100 else ".3g")
    title = units.reword(Message("Change from the {} as given", given))
    change = Axis(with_unit(title, subject.result))
    return Chart(f"{subject.label}: effect of each input", Axis(""), change, series, "bar")


def _name(bar: Bar) -> str:
    variable, low, high = bar.span
    ends = Measure((low, high), variable.quantity.unit, ".4g")
    return Message("{}, {}{}", variable.label, ends, " (see the note)" if bar.note else "")


def write_answers(pages: StudyPages, replies: Sequence[Reply]) -> None:
    """Each answer, or why there is none, and the case worked forwards with it."""
    page = pages.start("Solved backwards", "What if: solved backwards", _ANSWER_WIDTHS)
    asked: Counter[str] = Counter()
    answered = [each.cautions for each in replies if each.solution]
    shared = (
        [each for each in answered[0] if all(each in own for own in answered)]
        if answered[1:]
        else []
    )
    for question, solution, reason, checks, cautions, remark in replies:
        page.heading(Message("{} for {}", question.find.text.capitalize(), question.aim))
        asked[question.find.text] += 1  # with an answer or not, so that the names do not shift
        if solution is None:
            page.note(reason, styles.ALERT)
            continue
        unit = question.unit
        answer = page.labelled(solution.unknown, unit, _FORMATS[unit], styles.ANSWER, label_span=3)
        repeat = [str(count)] if (count := asked[question.find.text]) > 1 else []
        page.name(answer.put(solution.value), question.find.text, *repeat)
        if remark:
            page.note(remark)
        page.note("As a check, the case was calculated again with this value:")
        for label, value in checks:
            page.labelled(label, "mm", "#,##0", label_span=3).put(1000 * value)
        page.warnings(once_each(each for each in cautions if each not in shared))
    page.warnings(once_each(shared), "Take care, with every answer")
    page.heading("Basis")
    page.note(
        f"{GROUND_BASIS} Each question is solved by itself, and takes no account of another's "
        "answer, so it has drains only if their spacing is given or is what it finds. Unless the "
        "aim is to meet the limits, it is solved at one point, and others may settle more. "
        "The answers just meet their targets, with no margin: round a load or a spacing "
        "down, and a surcharge or a fill up. Stability needs an analysis of its own.",
        styles.PARAGRAPH,
    )
