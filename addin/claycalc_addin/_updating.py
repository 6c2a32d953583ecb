"""The buttons that bring a workbook up to date: its template, and its library functions."""

import math
import re
from collections.abc import Collection
from pathlib import PureWindowsPath

import xlwings as xw

from claycalc._errors import InputError
from claycalc._forms.left_behind import listed
from claycalc._grid import cell_name
from claycalc._jobs.job import Job
from claycalc._jobs.library import VERSION_STEP, definitions
from claycalc._log import record
from claycalc._sheets.description import Area, Cell
from claycalc._version import __version__
from claycalc_addin._live.book import DefinedName, OpenBook, open_as_new
from claycalc_addin._live.cells import typed_value
from claycalc_addin._running import status_bar


def update(addin: xw.Book, book: OpenBook, job: Job) -> list[str]:
    """Open its inputs in the newest template."""
    name, progress = book.api.Name, status_bar(book.excel, "Update workbook")
    report = job.rebuilt(book.saved_grids, progress, book.saved_copy)
    # Excel finds an add-in's function when it is typed. In a file it would need a link.
    calls = [
        (sheet, at, cell)
        for sheet in report.sheets
        for at, cell in sheet.cells.items()
        if not sheet.result and "CLAY_" in (cell.formula or "").upper()
    ]
    for sheet, at, cell in calls:
        sheet.cells[at] = cell._replace(formula=None, spills=None)
    new = open_as_new(addin, f"{PureWindowsPath(name).stem} updated", report)
    lost = [
        f"{sheet.name}!{cell_name(*at)}"
        for sheet, at, cell in calls
        if not _type_in(new, sheet.name, Area(*at, *at), cell)
    ]
    notes = [f"This new workbook has the inputs of {name}, which is still open and is unchanged."]
    if lost:
        notes.append(
            f"The CLAY_ formula in {listed('cell', lost)} did not give its old value here, so the "
            "value was kept in its place."
        )
    return notes + report.notes


def _type_in(book: OpenBook, sheet: str, place: Area, cell: Cell) -> bool:
    """False if the cell was left with its value, on which the results were calculated."""
    target, formula = book.cells(sheet, place), as_typed(cell.formula or "")
    try:
        setattr(target, "FormulaArray" if cell.spills else "Formula", formula)
    except Exception:  # pywin32's exist only on Windows
        record("Typing a formula into the new workbook")
        return False
    found = target.Value2
    if isinstance(found, float) and isinstance(cell.value, float):
        same = math.isclose(found, cell.value, rel_tol=1e-9)
    else:
        same = found == cell.value
    if not same:
        target.ClearContents()
        target.Formula = typed_value(cell.value)
    return same


def update_library(book: OpenBook) -> list[str]:
    """Redefine the workbook's library functions, also the copies that are local to a sheet."""
    newest = definitions()
    found = _library_names(book, newest)
    if not found:
        raise InputError(
            f"{book.api.Name} has no functions of the library. To add them, choose New from "
            "template, Function library."
        )
    versions = sorted({_version_of(each.formula) for each in found})
    question = (
        f"{book.api.Name} has library functions of claycalc {' and '.join(versions)}.\n\n"
        f"Replace them with those of claycalc {__version__}? A result may change where a formula "
        "has been corrected, and any change that you made to these definitions will be lost."
    )
    if not book.ask(question):
        return []
    with book.calculation_paused(), book.script(book.api.Names) as names:
        # By position, because on the active sheet a local name hides the workbook's. All are
        # fetched first: a new definition adds hidden names to the list, and so moves the others.
        stale = [(names.Item(book.names.index(each) + 1), each.name.upper()) for each in found]
        for definition, name in stale:
            definition.RefersTo = as_typed(newest[name])
    del book.names  # to be read again
    for each in _library_names(book, newest):
        if _version_of(each.formula) != __version__:
            raise InputError(
                f"Excel has kept the old definition of {each.full_name}. Go to a sheet other than "
                "the library's, and press Update library again."
            )
    return [f"{len(found)} definitions are now those of claycalc {__version__}."]


def _library_names(book: OpenBook, newest: Collection[str]) -> list[DefinedName]:
    return [n for n in book.names if n.name.upper() in newest and "LAMBDA(" in n.formula]


def _version_of(formula: str) -> str:
    found = re.search(rf'{VERSION_STEP}[,;] *"([^"]+)"', formula)
    return found[1] if found else "1.0.0"


def as_typed(stored: str) -> str:
    """Without the prefixes that only a file has; an optional argument is typed in brackets."""
    return re.sub(r"_xl(?:fn|pm|ws)\.", "", re.sub(r"_xlop\.(\w+)", r"[\1]", stored))
