"""Put a workbook back as it was, when Excel refuses a step in the middle of a run.

The earlier results wait on a hidden sheet. They go there and back by copying, which keeps their
looks, and still works when it is the writing of cells that Excel refuses.
"""

import contextlib
from collections.abc import Iterator, Sequence

from xlwings.constants import SheetVisibility

from claycalc._log import record
from claycalc._sheets.description import Area, Sheet
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.ownership import Earlier

_STORE = "claycalc undo"


class NotRestoredError(Exception):
    """Some of what the run had changed could not be put back."""


class Undo:
    """Make it before the first change."""

    def __init__(self, book: OpenBook, active: str) -> None:
        self._book, self._active = book, active
        self._sheets = {sheet.name for sheet in book.sheets}
        self._names = {name.full_name: name.formula for name in book.names}
        self._has_store = _STORE in self._sheets  # left by a run that was cut short
        self._stored: dict[str, tuple[Area, Area]] = {}  # by sheet: the cells, and their copy
        self._touched: dict[str, list[Area]] = {}

    def keep(self, replaced: Sequence[Earlier]) -> None:
        """Copy the results that are about to be cleared."""
        book, top = self._book, 0
        for found in replaced:
            if (area := found.area) is None:
                continue
            if not self._stored:
                self._open_store()
            # Never upwards or sideways, which could take a formula's references off the sheet.
            copy = area._replace(top=area.top + top, bottom=area.bottom + top)
            book.cells(found.sheet.name, area).Copy(book.cells(_STORE, copy))
            self._stored[found.sheet.name], top = (area, copy), copy.bottom + 1

    def _open_store(self) -> None:
        book = self._book
        book.excel.CopyObjectsWithCells = False  # the ribbon's callback sets it back
        if not self._has_store:
            book.xlwings.sheets.add(before=book.xlwings.sheets[self._active]).api.Name = _STORE
            self._has_store = True
        book.worksheet(_STORE).UsedRange.Clear()
        book.worksheet(_STORE).Visible = SheetVisibility.xlSheetHidden

    def clearing(self, sheet: str) -> None:
        """Note that a sheet's earlier results are about to go."""
        self._touched.setdefault(sheet, [])

    def writing(self, sheet: Sheet) -> None:
        """Note that a sheet is about to be written."""
        for name in self._sheets:
            if name.lower() == sheet.name.lower():
                self._touched.setdefault(name, []).append(sheet.area)

    def discard(self) -> None:
        """The new results are in."""
        if self._has_store:
            self._book.worksheet(_STORE).UsedRange.Clear()
            self._book.worksheet(_STORE).Delete()

    def restore(self) -> None:
        """Each step is tried, whatever became of the others. Then the cells are compared."""
        book, whole = self._book, True

        @contextlib.contextmanager
        def step(*, needed: bool = True) -> Iterator[None]:
            nonlocal whole
            try:
                yield
            except Exception:  # pywin32's exist only on Windows
                record("Restoring the workbook")
                whole = whole and not needed

        for name, areas in self._touched.items():
            for area in areas:
                with step(needed=False):
                    book.cells(name, area).ClearContents()
            if name in self._stored:
                area, copy = self._stored[name]
                with step(needed=False):  # or the conditional formats would be doubled
                    book.cells(name, area).ClearFormats()
                with step():
                    book.cells(_STORE, copy).Copy(book.cells(name, area))
        with step():
            for name in {sheet.Name for sheet in book.api.Worksheets} - self._sheets:
                with step():
                    book.api.Worksheets(name).Delete()
        with step():
            self._restore_names()
        for sheet in book.sheets:
            if sheet.name in self._touched:
                with step():
                    whole = book.is_as_first_read(sheet) and whole
        with step(needed=False):
            book.worksheet(self._active).Activate()
        if not whole:
            raise NotRestoredError

    def _restore_names(self) -> None:
        book = self._book
        now = {name.Name: name for name in book.api.Names}
        for full_name, name in now.items():
            # Excel adds names of its own that start with _xl, and will not part with them.
            if full_name not in self._names and "_xl" not in full_name:
                name.Delete()
        for full_name, formula in self._names.items():
            if full_name not in now:
                book.api.Names.Add(full_name, formula)
            elif now[full_name].RefersTo != formula:
                now[full_name].RefersTo = formula
