"""The Self-test button: a real run of an example, every function, and each kind of chart."""

import contextlib
import importlib.metadata
import math
import platform
import sys
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import xlwings as xw
from xlwings.constants import WBATemplate

from claycalc._forms.layout import lay_out
from claycalc._grid import CellValue, cell_name
from claycalc._jobs.job import Job, Report
from claycalc._jobs.registry import jobs
from claycalc._log import log_path
from claycalc._sheets.description import Sheet
from claycalc_addin._live.book import OpenBook, open_as_new
from claycalc_addin._live.reading import live_grids
from claycalc_addin._live.writing import WritingNotes, write_results
from claycalc_addin._running import status_bar
from claycalc_addin._self_test_sheet import self_test_sheets
from claycalc_udfs._cells import from_com

_DRAWING = "Faults in drawing this sheet and its charts"
_LOGGED_CHARACTERS = 50_000
_MOST_SHOWN = 2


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
