"""The sheets of an .xlsx or .xlsm file, with the values that Excel last stored."""

import datetime
import io
import math
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

from claycalc._errors import InputError
from claycalc._files import source
from claycalc._grid import ERRORS_BY_TEXT, Area, CellError, CellValue, Grid

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
_FORMULA_WITHOUT_VALUE = re.compile(
    rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?!\s|<(?:\w+:)?v>[^<])"
)
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)""")
_LAST_ROW = 1_048_576


def is_workbook(content: bytes) -> bool:
    """Whether a file starts as a workbook does, whatever its name."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(content: bytes, name: str) -> list[Grid]:
    """Every worksheet, hidden or not."""
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{name} is encrypted. Save a copy without the password.")
        raise InputError(f"{name} is in the old .xls format. Save it from Excel as .xlsx.")
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that saving would lose
            uncalculated, merges = _inspect(content, name)
            formulas = formulas_in(content, name) if uncalculated else {}
            return [
                _grid(each, name, formulas.get(each.title, {}), merges[each._worksheet_path])
                for each in _sheets(content, stored_values=True)
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged part can fail anywhere in zipfile or openpyxl
        raise InputError(
            f"{name} is damaged or is not an .xlsx workbook. Open it in Excel and save it as .xlsx."
        ) from error


def _inspect(content: bytes, name: str) -> tuple[bool, dict[str, list[bytes]]]:
    """Enforce the limits before any parsing.

    Returns whether a formula may lack its stored value, and by part the merged ranges, which
    openpyxl passes over when it only reads.
    """
    cells, uncalculated, merges = 0, False, defaultdict(list)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than the size that a part declares.
        if sum(part.file_size for part in archive.infolist()) > source.MAX_UNZIPPED_BYTES:
            limit = source.MAX_UNZIPPED_BYTES // source.MEGABYTE
            raise source.too_large(name, f"{limit} MB when unzipped")
        for part in archive.infolist():
            if "worksheets/" in part.filename:
                xml = archive.read(part)
                cells += xml.count(b"<c ") + xml.count(b"<c>")
                if cells > source.MAX_CELLS:
                    raise source.too_large(name, f"{source.MAX_CELLS:,} cells")
                uncalculated = uncalculated or bool(_FORMULA_WITHOUT_VALUE.search(xml))
                merges[part.filename] = _MERGE.findall(xml)
    return uncalculated, merges


def _sheets(content: bytes, stored_values: bool) -> list[Any]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=stored_values, keep_links=False
    )
    return list(book.worksheets)


def _rows(sheet: Any, name: str) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare too small a range
    spanned = 0
    for row, cells in enumerate(sheet.iter_rows()):
        spanned += len(cells)
        if spanned > source.MAX_CELLS or row >= _LAST_ROW:
            raise source.too_large(name, f"{source.MAX_CELLS:,} cells")
        yield row, cells


def formulas_in(
    content: bytes, name: str, only: Collection[str] | None = None
) -> dict[str, dict[tuple[int, int], str]]:
    """By sheet and position. An array formula of one cell is in braces, as Excel shows it.

    Each cell of a larger one, or of a data table, is given as empty text.
    """
    with warnings.catch_warnings(action="ignore"):
        return {
            sheet.title: dict(_formulas(sheet, name))
            for sheet in _sheets(content, stored_values=False)
            if only is None or sheet.title in only
        }


def _formulas(sheet: Any, name: str) -> Iterator[tuple[tuple[int, int], str]]:
    from openpyxl.utils.cell import range_boundaries

    last_rows: dict[int, int] = {}  # of the array that covers each column
    for row, cells in _rows(sheet, name):
        for column, cell in enumerate(cells):
            if cell.data_type == "f" and isinstance(cell.value, str):
                yield (row, column), cell.value
            elif cell.data_type == "f":
                left, top, right, bottom = (each or 0 for each in range_boundaries(cell.value.ref))
                last_rows |= dict.fromkeys(range(column, right), bottom - 1)
                single = (left, top) == (right, bottom) and cell.value.t == "array"
                yield (row, column), f"{{{cell.value.text}}}" if single else ""
            elif row <= last_rows.get(column, -1):
                yield (row, column), ""


def _grid(
    sheet: Any, name: str, formulas: Collection[tuple[int, int]], merges: list[bytes]
) -> Grid:
    rows: list[list[CellValue]] = []
    percent_cells = set()
    for row, cells in _rows(sheet, name):
        values = [_value(cell) for cell in cells]
        for column, (cell, value) in enumerate(zip(cells, values, strict=True)):
            if isinstance(value, float) and shows_percent(cell.number_format):
                percent_cells.add((row, column))
            # A formula that gave "" is typed as text; one never calculated is not.
            elif value is None and (row, column) in formulas and cell.data_type == "n":
                values[column] = CellError.CALC
        while values and values[-1] is None:
            values.pop()
        rows.append(values)
    while rows and not rows[-1]:
        rows.pop()
    return Grid(sheet.title, rows, frozenset(percent_cells), merges=lambda _: map(_area, merges))


def _area(reference: bytes) -> Area:
    from openpyxl.utils.cell import range_boundaries

    left, top, right, bottom = ((at or 1) - 1 for at in range_boundaries(reference.decode()))
    return Area(top, left, bottom, right)


def _value(cell: Any) -> CellValue:
    if cell.data_type == "e" and cell.value is not None:
        return ERRORS_BY_TEXT.get(cell.value, CellError.VALUE)
    return plain_value(cell.value)


def plain_value(value: object) -> CellValue:
    """A number, date, time or text from a workbook, as a grid holds it."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else CellError.NUM
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return source.clean(str(value)).strip() or None


@lru_cache(maxsize=256)
def shows_percent(number_format: str | None) -> bool:
    """A quoted or escaped % is only a label: it does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format or "")
