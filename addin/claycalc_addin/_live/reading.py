"""The input sheets of an open workbook as grids."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import cast

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from claycalc._errors import InputError
from claycalc._files import source
from claycalc._files.workbook import plain_value, shows_percent
from claycalc._forms.reading import MARKER_ROWS, template_kind
from claycalc._grid import CellError, CellValue, Grid, cell_name
from claycalc._log import record
from claycalc._sheets.description import RESULT_NAME, Area
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.ranges import address, area_of
from claycalc_udfs._cells import from_com

_Numbers = list[tuple[int, int]]  # the row and column of numbers that lie in one column


def template_grids(book: OpenBook) -> list[Grid]:
    """The sheets that belong to a template: from their cells, or else from a saved copy."""
    book.calculate()
    try:
        return live_grids(book)
    except InputError:
        raise
    except Exception:  # pywin32's exist only on Windows
        record("Reading the cells of the open workbook")
    return [grid for grid in book.saved_grids if template_kind([grid])]


def live_grids(book: OpenBook) -> list[Grid]:
    """Of a sheet that is no template's, only the top is read."""
    grids, results = [], {name.sheet for name in book.names if name.name == RESULT_NAME}
    for name, *_, used in book.sheets:
        if name in results:
            continue
        rows = _values(book, name, used._replace(bottom=min(used.bottom, MARKER_ROWS)))
        if template_kind([Grid(name, rows)]):
            if (used.bottom + 1) * (used.right + 1) > source.MAX_CELLS:
                raise source.too_large(name, f"{source.MAX_CELLS:,} cells")
            if used.bottom > MARKER_ROWS:
                rows = _values(book, name, used)
            grids.append(_grid(book, name, rows))
    return grids


def _values(book: OpenBook, sheet: str, area: Area) -> list[list[CellValue]]:
    # Text is left exactly as typed, because the results' formulas will read these very cells.
    return [list(map(from_com, row)) for row in book.values(sheet, area)]


def _grid(book: OpenBook, sheet: str, rows: list[list[CellValue]]) -> Grid:
    columns = [
        [(row, column) for row, value in enumerate(values) if isinstance(value, float)]
        for column, values in enumerate(zip(*rows, strict=True))
    ]
    percent_cells = set()
    for cells, code in _formats(book, sheet, [cells for cells in columns if cells]):
        if shows_percent(code):
            percent_cells.update(cells)
        elif is_date_format(code):
            for row, column in cells:
                rows[row][column] = _date(cast(float, rows[row][column]), code)
    return Grid(
        sheet,
        rows,
        frozenset(percent_cells),
        folder=book.folder,
        merges=partial(_merges, book, sheet),
    )


def _merges(book: OpenBook, sheet: str, area: Area) -> list[Area]:
    try:
        return list(_live_merges(book, sheet, area))
    except Exception:
        record("Reading the merged cells of the open workbook")
    return [each for grid in book.saved_grids if grid.name == sheet for each in grid.merges(area)]


def _live_merges(book: OpenBook, sheet: str, area: Area) -> Iterator[Area]:
    """MergeCells is True if all the cells are merged, and has no value if only some are."""
    worksheet = book.worksheet(sheet)
    if worksheet.Range(address(area)).MergeCells not in (True, None):
        return
    cells = product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))
    names = [cell_name(*cell) for cell in cells]
    found = book.read(worksheet, lambda s: [s.Range(name).MergeArea.Address for name in names])
    yield from filter(None, map(area_of, dict.fromkeys(found)))


def _formats(book: OpenBook, sheet: str, runs: list[_Numbers]) -> Iterator[tuple[_Numbers, str]]:
    """Excel gives no format for cells that differ, so each run is halved until they agree."""
    addresses = [address(Area(*run[0], *run[-1])) for run in runs]
    codes = book.read(book.worksheet(sheet), lambda s: [s.Range(a).NumberFormat for a in addresses])
    halves = []
    for run, code in zip(runs, codes, strict=True):
        if code is None:
            halves += [run[: len(run) // 2], run[len(run) // 2 :]]
        else:
            yield run, code
    if halves:
        yield from _formats(book, sheet, halves)


def _date(serial: float, code: str) -> CellValue:
    try:
        return plain_value(from_excel(serial, timedelta=is_timedelta_format(code)))
    except (OverflowError, ValueError):
        return CellError.VALUE
