"""A workbook that is open in Excel, with what it holds read in a few calls."""

import contextlib
import functools
import tempfile
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import xlwings as xw
from xlwings.constants import Calculation, SheetVisibility

from claycalc._errors import InputError
from claycalc._files.grids import grids_of
from claycalc._files.source import MAX_CELLS
from claycalc._grid import Grid
from claycalc._jobs.job import Report
from claycalc._log import record
from claycalc._sheets.description import Area
from claycalc._sheets.xlsx import write_xlsx
from claycalc_addin._live.ranges import address, area_of, rows_of, sheet_named
from claycalc_addin._live.script import Script

_MOST_PASSES = 8
_YES_OR_NO, _YES = 0x134, 6  # a message box with a warning sign, in which No is the default
_CODES = {".": 3, ",": 4, "y": 19, "m": 20, "d": 21}  # by XlApplicationInternational
_WHOLE_SHEET = Area(0, 0, 2**20 - 1, 2**14 - 1)


class SheetFacts(NamedTuple):
    """A worksheet as the run found it. `used` starts at A1."""

    name: str
    visible: bool
    protected: bool
    filtered: bool
    used: Area


class DefinedName(NamedTuple):
    """`sheet` is empty for a name of the whole workbook."""

    sheet: str
    name: str
    formula: str
    full_name: str


class OpenBook:
    """`sheets` and `names` are read once, when first asked for."""

    def __init__(self, addin: xw.Book, book: xw.Book) -> None:
        self.xlwings, self.api, self.excel = book, book.api, addin.api.Application
        self._macros = "'" + addin.name.replace("'", "''") + "'!"
        self._worksheets: dict[str, Any] = {}
        self._formulas: dict[str, Any] = {}

    @classmethod
    def of(cls, addin: xw.Book, workbook: Any) -> "OpenBook":
        """From Excel's own object. A workbook just added need not be the active one."""
        return cls(addin, addin.app.books[workbook.Name])

    def macro(self, name: str, *arguments: Any) -> Any:
        """Run one of the add-in's VBA procedures."""
        return self.excel.Run(self._macros + name, *arguments)

    def ask(self, question: str) -> bool:
        """Whether the user answers Yes."""
        return bool(self.macro("ClayMessage", question, _YES_OR_NO) == _YES)

    @contextlib.contextmanager
    def script(self, target: Any, *, go_on: bool = False) -> Iterator[Any]:
        """A stand-in for `target`. What is done to it is done in Excel when the block ends.

        A refusal raises an error at once or, with `go_on`, after the other steps have been taken.
        """
        script = Script()
        yield script.root
        script.run(lambda steps: self.macro("ClayPerform", target, steps, go_on))

    def read(self, target: Any, properties: Callable[[Any], Iterable[Any]]) -> list[Any]:
        """The values of the properties that a function picks from a stand-in for `target`."""
        script = Script()
        wanted = properties(script.root)
        return script.run(lambda steps: self.macro("ClayPerform", target, steps, False), *wanted)

    def each(self, collection: Any, properties: Callable[[Any], list[Any]]) -> list[list[Any]]:
        """The same properties of every item of a collection."""
        count = collection.Count
        values = self.read(
            collection,
            lambda items: (p for at in range(count) for p in properties(items.Item(at + 1))),
        )
        width = len(values) // max(count, 1)
        return [values[at * width : (at + 1) * width] for at in range(count)]

    def worksheet(self, name: str) -> Any:
        """Excel's object for a sheet."""
        if name.lower() not in self._worksheets:
            self._worksheets[name.lower()] = self.api.Worksheets(name)
        return self._worksheets[name.lower()]

    def cells(self, sheet: str, area: Area) -> Any:
        """Excel's object for some cells."""
        return self.worksheet(sheet).Range(address(area))

    @functools.cached_property
    def local_codes(self) -> dict[str, str]:
        """What this user's Excel has in a number format, for each character that is English."""
        found = self.read(self.excel, lambda excel: map(excel.International, _CODES.values()))
        return dict(zip(_CODES, found, strict=True))

    @functools.cached_property
    def sheets(self) -> list[SheetFacts]:
        """The worksheets, in order."""
        found = self.each(
            self.api.Worksheets,
            lambda s: [s.Name, s.Visible, s.ProtectContents, s.FilterMode, s.UsedRange.Address],
        )
        return [
            SheetFacts(
                name, shown == SheetVisibility.xlSheetVisible, locked, filtered, _to_a1(used)
            )
            for name, shown, locked, filtered, used in found
        ]

    @functools.cached_property
    def names(self) -> list[DefinedName]:
        """The defined names, those of single sheets included."""
        names = []
        for full_name, formula in self.each(self.api.Names, lambda n: [n.Name, n.RefersTo]):
            prefix, _, name = full_name.rpartition("!")
            names.append(DefinedName(sheet_named(prefix), name, formula, full_name))
        return names

    def records(self, sheet: str) -> dict[str, str]:
        """A sheet's own defined names: each one's formula, or the text that it gives."""
        return {
            name: formula[2:-1].replace('""', '"') if formula.startswith('="') else formula
            for home, name, formula, _ in self.names
            if home.lower() == sheet.lower()
        }

    def values(self, sheet: str, area: Area) -> Any:
        """Rows of values. Value2, because Value rounds a cell that is formatted as currency."""
        return rows_of(self.cells(sheet, area).Value2)

    def formulas(self, sheet: SheetFacts) -> Any:
        """Rows of what had been typed into a sheet when first asked, as far as can be held."""
        if sheet.name not in self._formulas:
            cells = self.cells(sheet.name, _limited(sheet.used))
            try:
                self._formulas[sheet.name] = rows_of(cells.Formula)
            except Exception:  # pywin32's exist only on Windows
                if not sheet.protected:  # which may hide its formulas
                    raise
                self._formulas[sheet.name] = ()
        return self._formulas[sheet.name]

    def is_as_first_read(self, sheet: SheetFacts) -> bool:
        """Whether those rows are still what is typed in the sheet."""
        now = rows_of(self.cells(sheet.name, _limited(sheet.used)).Formula)
        return bool(now == self.formulas(sheet))

    @functools.cached_property
    def saved_copy(self) -> bytes:
        """The workbook as a file. Its own file is not touched."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "copy" + (PureWindowsPath(self.api.Name).suffix or ".xlsx"))
            self.api.SaveCopyAs(str(path))
            return path.read_bytes()

    @functools.cached_property
    def saved_grids(self) -> list[Grid]:
        """Every sheet of that file."""
        return grids_of(self.saved_copy, self.api.Name, self.folder)

    @functools.cached_property
    def folder(self) -> Path | None:
        """Where it is kept; None until it has been saved, or if Excel will not say."""
        with contextlib.suppress(Exception):  # only a link to another workbook needs it
            return Path(folder) if (folder := self.api.Path) else None
        return None

    @contextlib.contextmanager
    def calculation_paused(self) -> Iterator[None]:
        """Calculate once, at the end, what the block writes."""
        with contextlib.ExitStack() as afterwards:
            with contextlib.suppress(Exception):  # without the pause it is only slower
                mode, self.excel.Calculation = (
                    self.excel.Calculation,
                    Calculation.xlCalculationManual,
                )
                afterwards.callback(setattr, self.excel, "Calculation", mode)
            yield
        self.calculate()

    def calculate(self) -> None:
        """Bring this workbook up to date, and no other, if Excel does not calculate by itself."""
        try:
            if self.excel.Calculation != Calculation.xlCalculationManual or self._settles():
                return
        except Exception:  # pywin32's exist only on Windows
            record("Calculating sheet by sheet")
        self.excel.Calculate()

    def _settles(self) -> bool:
        # Excel calculates one sheet or every workbook. A sheet may read a later one, hence passes.
        sheets, before = list(self.api.Worksheets), None
        areas = [address(_limited(_to_a1(sheet.UsedRange.Address))) for sheet in sheets]
        for _ in range(_MOST_PASSES):
            for sheet in sheets:
                sheet.Calculate()
            now = [sheet.Range(area).Value2 for sheet, area in zip(sheets, areas, strict=True)]
            if now == before:
                return True
            before = now
        return False


def active_book(addin: xw.Book) -> OpenBook:
    """The workbook that the user has in front of them."""
    book = addin.app.books.active
    if book.api is None:
        raise InputError("Open a workbook first; if it is in Protected View, enable editing.")
    return OpenBook(addin, book)


def open_as_new(addin: xw.Book, name: str, report: Report) -> OpenBook:
    """Open an unsaved workbook. Failing that, save it in the user's own folder and open that."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"{name}.xlsx")
        write_xlsx(path, report.sheets, report.names)
        try:
            # Excel takes the file as a template, so the file can go.
            return OpenBook.of(addin, addin.app.api.Workbooks.Add(str(path)))
        except Exception:  # pywin32's exist only on Windows
            record("Opening a new workbook")
    path = Path.home() / "claycalc" / f"{name} {datetime.now():%Y-%m-%d %H.%M.%S}.xlsx"
    write_xlsx(path, report.sheets, report.names)
    try:
        return OpenBook.of(addin, addin.app.api.Workbooks.Open(str(path)))
    except Exception:
        record("Opening a saved workbook")
    raise InputError(f"The new workbook is saved as {path}, which you must open yourself.")


def _to_a1(used: str) -> Area:
    return (area_of(used) or _WHOLE_SHEET)._replace(top=0, left=0)


def _limited(area: Area) -> Area:
    return area._replace(bottom=min(area.bottom, MAX_CELLS // (area.right + 1)))
