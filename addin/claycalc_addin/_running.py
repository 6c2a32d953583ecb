"""Run a job in the open workbook, or in a new one if Excel refuses that."""

import contextlib
from pathlib import PureWindowsPath
from typing import Any

import xlwings as xw

from claycalc._errors import InputError
from claycalc._grid import Grid
from claycalc._jobs.job import Job
from claycalc._log import log_path, record
from claycalc._progress import Progress
from claycalc_addin._live.book import OpenBook, open_as_new
from claycalc_addin._live.undo import NotRestoredError
from claycalc_addin._live.writing import DeclinedError, write_results

_PERCENT_STEP = 4
_HOW_TO_UPDATE = "Press Update workbook for an up-to-date copy."


def run(
    addin: xw.Book, book: OpenBook, job: Job, grids: list[Grid], *, all_charts: bool = False
) -> list[str]:
    """Calculate from the input sheets, deliver the results, and return what to tell the user."""
    name, calculating = book.xlwings.name, status_bar(book.excel, f"{job.button}: calculating")
    report = job.results(grids, calculating)
    progress = status_bar(book.excel, f"{job.button}: writing")
    inputs = [grid.name for grid in grids]
    try:
        outcome = write_results(book, report.sheets, progress, inputs, all_charts=all_charts)
    except (InputError, DeclinedError):
        raise
    except Exception as error:  # pywin32's exist only on Windows
        record(f"Writing the results into {name}")
        state = f"{name} is as it was before the run."
        if isinstance(error, NotRestoredError):
            state = f"Your inputs are untouched, but do not rely on the result sheets of {name}."
    else:
        offer = [f"{report.outdated} {_HOW_TO_UPDATE}"] if report.outdated else []
        return outcome.messages() + offer + report.notes
    refused = f"Excel refused a step of writing the results into {name}. {state}"
    rebuilt = job.rebuilt(grids, calculating)
    try:
        open_as_new(addin, f"{PureWindowsPath(name).stem} results", rebuilt)
        where = "The results are in this new workbook, with the values of your inputs: save it."
    except InputError as error:
        where = str(error)
    return [f"{refused} {where} The details are in {log_path()}", *report.notes]


def status_bar(excel: Any, activity: str) -> Progress:
    """Show progress at the foot of Excel's window."""
    shown = -_PERCENT_STEP

    def progress(done: int, total: int) -> None:
        nonlocal shown
        if abs((percent := 100 * done // max(total, 1)) - shown) >= _PERCENT_STEP:
            shown = percent
            with contextlib.suppress(Exception):  # pywin32's exist only on Windows
                excel.StatusBar = f"{activity}, {percent} %"

    return progress
