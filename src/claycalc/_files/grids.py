"""Any table that a user may have, as grids of plain values."""

from dataclasses import replace
from pathlib import Path

from claycalc._errors import InputError
from claycalc._files import source
from claycalc._files.delimited import split_fields, typed_rows
from claycalc._files.workbook import formulas_in, is_workbook, workbook_grids
from claycalc._grid import Grid


def read_grids(path: Path) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file. The contents decide which."""
    return grids_of(source.read_bytes(path), path.name)


def grids_with_formulas(content: bytes, name: str, folder: Path | None) -> list[Grid]:
    """The sheets of a workbook that is kept in a folder, with the formulas of their cells."""
    grids = grids_of(content, name)
    formulas = formulas_in(content, name) if is_workbook(content) else {}
    return [replace(grid, formulas=formulas.get(grid.name, {}), folder=folder) for grid in grids]


def grids_of(content: bytes, name: str) -> list[Grid]:
    """The grids of a file that has already been read."""
    if is_workbook(content):
        grids = workbook_grids(content, name)
    else:
        decoded = source.decode(content, name)
        if decoded.text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
            raise InputError(f"{name} is a web page or XML. Open it in Excel and save it as .xlsx.")
        rows = typed_rows(*split_fields(decoded.text, name))
        grids = [Grid(name, rows, warnings=decoded.warnings)]
    if not any(grid.rows for grid in grids):
        raise source.empty(name)
    return grids
