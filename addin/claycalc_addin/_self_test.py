"""The Self-test button: a real run of an example, every function, and each kind of chart."""

import contextlib
import importlib.metadata
import math
import platform
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from itertools import cycle
from typing import Any, NamedTuple, get_args

import xlwings as xw
from xlwings.constants import WBATemplate

from claycalc._catalogue import Entry
from claycalc._excel.expression import Call, Expr, Ref, Span, as_expr, is_number, join, where
from claycalc._excel.text import address, cell_formula
from claycalc._forms.layout import lay_out
from claycalc._grid import CellValue, cell_name
from claycalc._jobs.job import Job, Report
from claycalc._jobs.registry import jobs
from claycalc._log import log_path
from claycalc._sheets import styles
from claycalc._sheets.book import title_block
from claycalc._sheets.charts import Chart, ChartData, Series, colour, log_axis
from claycalc._sheets.description import Axis, Line, Look, Marker, Sheet
from claycalc._sheets.page import Column, Page
from claycalc._sheets.pagination import paginate
from claycalc._surface import entries
from claycalc._version import __version__
from claycalc_addin._live.book import OpenBook, open_as_new
from claycalc_addin._live.reading import live_grids
from claycalc_addin._live.writing import WritingNotes, write_results
from claycalc_addin._running import status_bar
from claycalc_udfs._cells import from_com, result_block, to_reply
from claycalc_udfs._evaluate import quietly

_DRAWING = "Faults in drawing this sheet and its charts"
_LOGGED_CHARACTERS = 50_000
_MOST_SHOWN = 2
_NAME = "Self-test"
_TOLERANCE = 1e-9
_ERROR_TYPES = {"#DIV/0!": 2, "#VALUE!": 3, "#NUM!": 6, "#N/A": 7}


def self_test(addin: xw.Book) -> list[str]:
    """Leave a new workbook with every check, save a report, and return the verdict."""
    trial, drawing, found = WritingNotes(), WritingNotes(), []
    with trial.may_fail("The run of the settlement example"):
        _try_button(addin, jobs()["settlement"], trial)
    with drawing.may_fail("Writing the sheet of checks"):
        found = _check_functions(addin, trial.failures, drawing)
    verdict, *disagreements = found or ["FAIL: the checks could not be made."]
    faults = trial.failures + drawing.failures
    notes = list(dict.fromkeys(trial.notes + drawing.notes))
    saved = _save_report(addin, [verdict, *faults, *disagreements, *notes])
    return [verdict, saved, *faults[:_MOST_SHOWN], *notes]


def _try_button(addin: xw.Book, job: Job, trial: WritingNotes) -> None:
    """Run the job on its example's inputs, in a workbook that is then closed."""
    book = open_as_new(addin, "Self-test", Report(lay_out(job.form, job.example())))
    try:
        grids = live_grids(book)
        sheets = job.results(grids, status_bar(book.excel, "Self-test: calculating")).sheets
        progress = status_bar(book.excel, "Self-test: running the example")
        outcome = write_results(book, sheets, progress, [grid.name for grid in grids])
        trial.notes += outcome.notes
        trial.failures += outcome.failures
        trial.failures += (line for sheet in sheets for line in _differences(book, sheet))
    finally:
        book.api.Close(False)


def _check_functions(addin: xw.Book, of_the_run: list[str], drawing: WritingNotes) -> list[str]:
    """The verdict, and then a line for each check that disagrees."""
    faults = {"Faults in a run of the settlement example": of_the_run, _DRAWING: []}
    # Typed in, not opened from a file, so that Excel finds the functions as it would for a user.
    book = OpenBook.of(addin, addin.app.api.Workbooks.Add(WBATemplate.xlWBATWorksheet))
    blank = book.xlwings.sheets[0]
    sheets, verdict = self_test_sheets(faults)
    outcome = write_results(book, sheets, status_bar(book.excel, "Self-test: writing"))
    drawing.notes += outcome.notes
    drawing.failures += outcome.failures
    blank.delete()
    if outcome.failures:  # the verdict on the sheet must count them too
        faults[_DRAWING] = outcome.failures
        write_results(OpenBook(addin, book.xlwings), self_test_sheets(faults)[0])
    return [
        str(from_com(book.worksheet(sheets[0].name).Range(verdict).Value2)),
        *(
            f"{check}: Excel gave {from_com(value)}, not {stored}."
            for check, value, stored, result in book.values(sheets[0].name, sheets[0].area)
            if result == "FAIL"
        ),
    ]


def _differences(book: OpenBook, sheet: Sheet) -> Iterator[str]:
    values = book.values(sheet.name, sheet.area)
    for (row, column), cell in sheet.cells.items():
        if not _agree(found := from_com(values[row][column]), cell.value):
            yield f"{sheet.name}, cell {cell_name(row, column)}, gave {found}, not {cell.value}."


def _agree(found: CellValue, expected: CellValue) -> bool:
    if isinstance(expected, float | int):
        return isinstance(found, float | int) and math.isclose(found, expected, abs_tol=1e-9)
    # Text that a formula makes from a number has the user's decimal separator.
    return isinstance(found, str | None) if isinstance(expected, str | None) else found == expected


def _save_report(addin: xw.Book, findings: list[str]) -> str:
    """Write all that someone who cannot see this PC would ask for, and say where it is."""
    log, path = log_path(), log_path().with_name("self-test.log")
    lines = [f"Self-test of {datetime.now():%Y-%m-%d %H:%M}", *findings, "", *_surroundings(addin)]
    try:
        if log.exists():
            logged = log.read_text(encoding="utf-8", errors="replace")[-_LOGGED_CHARACTERS:]
            lines += ["", f"The end of {log}:", logged]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        return f"The report could not be saved as {path} ({error.strerror})."
    return f"To report a fault, send us {path}"


def _surroundings(addin: xw.Book) -> Iterator[str]:
    excel: Any = addin.api.Application
    for name in ("Version", "Build", "OperatingSystem", "Calculation"):
        with contextlib.suppress(Exception):  # pywin32's exist only on Windows
            yield f"Excel's {name}: {getattr(excel, name)}"
    with contextlib.suppress(Exception):
        yield f"Excel's number codes: {OpenBook(addin, addin).local_codes}"
    yield f"Python {platform.python_version()}: {sys.executable}"
    for package in ("claycalc", "xlwings", "numpy", "scipy", "pandas"):
        yield f"{package} {importlib.metadata.version(package)}"


class _Check(NamedTuple):
    name: str
    call: Expr
    expected: float | str


def self_test_sheets(faults: Mapping[str, list[str]]) -> tuple[list[Sheet], str]:
    """Sheets that call every function beside the value it should give, and the verdict's cell.

    `faults` holds what was found by each other check.
    """
    page = Page(_NAME, [50, 24, 24, 9], owner=_NAME)
    inputs = Page(f"{_NAME} inputs", [12], owner=_NAME)
    inputs.sheet.hidden = True
    title_block(page, "Self-test of the add-in", f"claycalc {__version__}", None)
    page.gap()
    verdict = page.line(replace(styles.ANSWER, align="left"))
    page.note(
        "Each function is called from a cell with its example arguments, and compared with the "
        "value that Python gave directly. Of a table, the last number is compared."
    )
    ChartData(inputs).place(page, _charts(), 240, (1, 1))
    page.gap()
    table = page.table([Column(title) for title in ("Check", "In Excel", "Stored", "Result")])
    checks = [_Check(name, as_expr(len(found)), 0) for name, found in faults.items()]
    checks += [*_of_the_bridge(inputs), *(_of_example(entry, inputs) for entry in entries())]
    for check in checks:
        row = table.row(check.name)
        style = styles.TEXT if isinstance(check.expected, str) else styles.NUMBER
        found, stored = row.add(None, style), row.add(check.expected, style)
        # The sheet's own evaluator cannot call the add-in, so the formula goes in without a value.
        cells, position = page.sheet.cells, (found.row, found.column)
        cells[position] = cells[position]._replace(formula=cell_formula(check.call, found.sheet))
        row.add(Call("IFERROR", where(_agreement(found, stored), "pass", "FAIL"), "FAIL"))
    results, count = table.cells(-1), len(table.rows)
    page.highlight(results, results[0] != "pass", styles.RED, styles.PALE_RED)
    failures = count - Call("COUNTIF", table.column(-1), "pass")
    passed = f"PASS: all {count} checks agree."
    line = verdict.put(
        where(
            failures == 0,
            passed,
            join("FAIL: ", failures, f' of {count} checks disagree. Run "claycalc doctor".'),
        )
    )
    page.highlight([line], line != passed, styles.RED, styles.PALE_RED)
    return [paginate(page), inputs.sheet], address(line, line.sheet)


def _charts() -> list[Chart]:
    """Between them they use every kind of line, marker and axis."""
    looks = [
        Look(colour(at), line, marker=marker, hollow=at == 1, in_legend=at > 0, labelled=at == 0)
        for at, (marker, line) in enumerate(zip(get_args(Marker), cycle(get_args(Line))))
    ]
    lines = [
        Series(f"Line {at}", [1, 10, 100], [at, at + 1, at + 2], look)
        for at, look in enumerate(looks, 1)
    ]
    bars = Series("Bars", ["Below zero", "Above zero"], [-1, 2], Look(colour(0)))
    downwards = Axis("Downwards", reverse=True, step=2, number_format="0.0")
    return [
        Chart(
            "Straight lines",
            log_axis("Logarithmic", [1, 100]),
            downwards,
            lines,
            plot_area=(0.2, 0.15, 0.6, 0.45),
        ),
        Chart("Two bars", Axis(""), Axis("Value"), [bars], "bar"),
    ]


def _agreement(found: Ref, stored: Ref) -> Expr:
    if isinstance(stored.value, str):
        return found == stored
    close = Call("ABS", found - stored) <= _TOLERANCE * Call("ABS", stored)
    return where(is_number(found), close, False)


def _of_the_bridge(inputs: Page) -> Iterator[_Check]:
    """Shapes and errors, with values that do not come from the code under test."""
    published = Call("ROUND", Call("CLAY_NCL_AL_BADRAN_2022", 200, 60), 4)
    yield _Check("A known value: the NCL at 200 kPa for LL 60", published, 0.9765)

    def element(limits: Any, row: int, column: int, plastic_limit: Any = 20) -> Expr:
        ranges = (_argument(limits, inputs), _argument(plastic_limit, inputs))
        return Call("INDEX", Call("CLAY_PLASTICITY_INDEX", *ranges), row, column)

    yield _Check("A row gives a row", element([[60, 70.5]], 1, 2), 50.5)
    yield _Check("A column gives a column", element([60, 70.5], 2, 1), 50.5)
    yield _Check("A block keeps its shape", element([[60, 70], [80, 90]], 2, 1), 60)
    yield _Check("A column and a row give a table", element([60, 70], 1, 2, [[20, 35]]), 25)
    for error, cause, cell in (
        ("#NUM!", "An impossible value", 0.6),
        ("#N/A", "A blank", None),
        ("#VALUE!", "Text", "soft"),
        ("#DIV/0!", "An error cell", as_expr(1) / 0),
    ):
        kind = Call("ERROR.TYPE", element([60, cell], 2, 1))
        yield _Check(f"{cause} gives {error} (by its ERROR.TYPE)", kind, _ERROR_TYPES[error])
    yield _Check("An error spoils only its own element", element([0.6, 60], 2, 1), 40)


def _of_example(entry: Entry, inputs: Page) -> _Check:
    values = [
        value
        for parameter in entry.parameters
        for value in (parameter.example if parameter.repeats else [parameter.example])
    ]
    call = Call(entry.cell_name, *(_argument(value, inputs) for value in values))
    with quietly():
        result = to_reply(result_block(entry.function(*values)))
    if not isinstance(result, list):
        return _Check(entry.cell_name, call, result)
    cells = [(r, c, value) for r, row in enumerate(result, 1) for c, value in enumerate(row, 1)]
    numbers = [cell for cell in cells if isinstance(cell[2], float)]
    row, column, expected = (numbers or cells)[-1]
    return _Check(entry.cell_name, Call("INDEX", call, row, column), expected)


def _argument(value: Any, inputs: Page) -> Expr:
    """A number or text as it is; a list, table or blank as cells of the hidden sheet."""
    if isinstance(value, str | float | int) and value == value:
        return as_expr(value)
    if isinstance(value, Mapping):
        value = list(value.items())
    cells = []
    for item in value if isinstance(value, list | tuple) else [value]:
        row = inputs.new_row()
        for column, cell in enumerate(item if isinstance(item, list | tuple) else [item]):
            if column == inputs.columns:
                inputs.sheet.widths.append(inputs.sheet.widths[0])
            cells.append(inputs.put(row, column, cell, styles.PLAIN))
    return Span(cells)
