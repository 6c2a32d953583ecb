"""The button Update workbook: the inputs of the open workbook, in the newest template."""

import math
from dataclasses import replace
from pathlib import PureWindowsPath

import xlwings as xw

from claycalc._files.workbook import formulas_in
from claycalc._forms.left_behind import listed
from claycalc._grid import cell_name
from claycalc._jobs.job import Job
from claycalc._log import record
from claycalc._sheets.description import Area, Cell
from claycalc._sheets.xlsx_parts import parts_of
from claycalc_addin._library import as_typed
from claycalc_addin._live.book import OpenBook, open_as_new
from claycalc_addin._live.cells import typed_value
from claycalc_addin._running import status_bar


def update(addin: xw.Book, book: OpenBook, job: Job, inputs: set[str]) -> list[str]:
    """Open the new workbook. `inputs` names the input sheets of the old one."""
    name, content = book.api.Name, book.saved_copy
    formulas = formulas_in(content, name, inputs)
    grids = [replace(grid, formulas=formulas.get(grid.name, {})) for grid in book.saved_grids]
    report = job.rebuilt(grids, status_bar(book.excel, "Update workbook"), parts_of(content))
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
