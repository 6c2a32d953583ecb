"""Which cells and sheets are ours to replace. Everything else is the user's."""

import contextlib
import hashlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from claycalc._errors import InputError
from claycalc._excel.text import sheet_prefix
from claycalc._grid import cell_name
from claycalc._sheets.description import CHART_PREFIX, ORIGIN_NAME, RESULT_NAME, Area, Sheet
from claycalc_addin._live.book import OpenBook, SheetFacts
from claycalc_addin._live.ranges import address, area_of, holds, reference, rows_of

# Local to a result sheet: digests of what the last run meant to write, and of what it left.
MEANT_NAME, LEFT_NAME = "claycalc_meant", "claycalc_left"
OWN_NAMES = "claycalc_"  # how the names that keep these records start


class Earlier(NamedTuple):
    """A sheet that an earlier run wrote. `area` is None if the user has deleted those cells."""

    sheet: SheetFacts
    area: Area | None
    intact: bool  # its cells are as the ribbon left them


def digest(*parts: object) -> str:
    """A short text that changes when the parts do."""
    return hashlib.blake2s(ascii(parts).encode(), digest_size=6).hexdigest()


def earlier_results(book: OpenBook, owners: set[str]) -> tuple[dict[str, Earlier], list[str]]:
    """This job's earlier sheets by lower-case name, and those that were copied or renamed."""
    earlier, adopted = {}, []
    for sheet in book.sheets:
        own = book.records(sheet.name)
        owner, _, written_as = own.get(ORIGIN_NAME, "").partition("/")
        if owner not in owners or RESULT_NAME not in own:
            continue
        if written_as.lower() == sheet.name.lower():
            area = area_of(own[RESULT_NAME])
            intact = area is not None and own.get(LEFT_NAME) == _typed(book.formulas(sheet), area)
            earlier[written_as.lower()] = Earlier(sheet, area, intact)
        else:
            adopted.append(sheet.name)
    return earlier, adopted


def _typed(formulas: Any, area: Area) -> str:
    """A digest of an area and what is typed in it, from rows that start at A1."""
    cells = [
        (row, column, formula)
        for row, line in enumerate(formulas)
        for column, formula in enumerate(line)
        if formula != "" and holds(area, row, column)
    ]
    return digest(area, cells)


def check_room(book: OpenBook, sheets: Sequence[Sheet], earlier: dict[str, Earlier]) -> None:
    """Refuse, before anything is changed, a run that could not finish or would destroy work."""
    if book.api.ProtectStructure:
        raise InputError(
            f"{book.api.Name} is protected. Choose Review, Protect Workbook to lift that."
        )
    for found in earlier.values():
        if found.sheet.protected:
            raise InputError(f"{found.sheet.name} is protected. Choose Review, Unprotect Sheet.")
    taken = {name.lower() for (name,) in book.each(book.api.Sheets, lambda sheet: [sheet.Name])}
    for sheet in sheets:
        if sheet.name.lower() in earlier:
            _check_cells(book, earlier[sheet.name.lower()], sheet)
        elif sheet.name.lower() in taken:
            raise InputError(f"The results need a sheet named {sheet.name}. Rename the one there.")


def _check_cells(book: OpenBook, earlier: Earlier, sheet: Sheet) -> None:
    for row, column, _ in users_cells(book, earlier.sheet, earlier.area):
        if holds(sheet.area, row, column):
            raise InputError(
                f"{sheet.name}, cell {cell_name(row, column)}: the results now need "
                f"{address(sheet.area)}. Move what you typed there to another place."
            )


def users_cells(book: OpenBook, sheet: SheetFacts, ours: Area | None) -> list[tuple[int, int, str]]:
    """The row, column and formula of all that is typed on a sheet outside our area."""
    return [
        (row, column, formula)
        for row, line in enumerate(book.formulas(sheet))
        for column, formula in enumerate(line)
        if formula != "" and not holds(ours, row, column)
    ]


def lift_filter(book: OpenBook, sheet: SheetFacts) -> None:
    """Excel puts the values of a block in the wrong rows while a filter hides some."""
    if sheet.filtered:
        target = book.worksheet(sheet.name)
        with contextlib.suppress(Exception):  # pywin32's exist only on Windows
            target.ShowAllData()
        if target.FilterMode:
            raise InputError(
                f"{sheet.name} is filtered. Click in its table and choose Data, Clear."
            )


def clear(book: OpenBook, earlier: Earlier) -> None:
    """Remove an earlier run's cells. The user's notes on them stay."""
    if earlier.area:
        with book.script(book.worksheet(earlier.sheet.name)) as target:
            cells = target.Range(address(earlier.area))
            cells.ClearContents()
            cells.ClearFormats()


def reset_heights(book: OpenBook, earlier: Earlier) -> None:
    """Of the rows that were cleared."""
    if earlier.area:
        book.cells(earlier.sheet.name, earlier.area).UseStandardHeight = True


def our_drawings(book: OpenBook, sheet: str) -> dict[int, str]:
    """The names of our charts on a sheet, and of a notice in their place, by position."""
    shapes = book.each(book.worksheet(sheet).Shapes, lambda shape: [shape.Name])
    return {at: name for at, (name,) in enumerate(shapes, 1) if name.startswith(CHART_PREFIX)}


def delete_drawings(book: OpenBook, sheet: str, positions: Iterable[int]) -> None:
    """Delete some of those."""
    with book.script(book.worksheet(sheet)) as target:
        for position in sorted(positions, reverse=True):
            target.Shapes.Item(position).Delete()


def record(names: Any, sheet: str, name: str, text: str) -> None:
    """Keep a text in a hidden name of a sheet, by a script on the workbook's names."""
    names.Add(sheet_prefix(sheet) + name, '="' + text.replace('"', '""') + '"', False)


def claim(names: Any, sheet: Sheet) -> None:
    """Record on the sheet what the next run may replace, and that it is not yet finished."""
    record(names, sheet.name, ORIGIN_NAME, f"{sheet.owner}/{sheet.name}")
    record(names, sheet.name, MEANT_NAME, "")
    names.Add(sheet_prefix(sheet.name) + RESULT_NAME, reference(sheet.name, sheet.area))


def meant(sheet: Sheet) -> str:
    """A digest of the cells and their looks. A formula's value is Excel's business."""
    cells = [(at, cell.formula or cell.value, cell.style) for at, cell in sheet.cells.items()]
    return digest(cells, sheet.widths, sheet.heights, sheet.merges, sheet.highlights)


def mark_finished(book: OpenBook, sheet: Sheet) -> None:
    """Let a later run see that it need not write this sheet again."""
    # Read back, because Excel spells numbers and formulas in its own way.
    left = rows_of(book.cells(sheet.name, sheet.area).Formula)
    with book.script(book.api) as scripted:
        record(scripted.Names, sheet.name, LEFT_NAME, _typed(left, sheet.area))
        record(scripted.Names, sheet.name, MEANT_NAME, meant(sheet))


def retire(book: OpenBook, earlier: Earlier) -> None:
    """Delete a cleared sheet that is no longer needed, unless the user has put something on it."""
    name = earlier.sheet.name
    delete_drawings(book, name, our_drawings(book, name))
    if users_cells(book, earlier.sheet, earlier.area) or book.worksheet(name).Shapes.Count:
        reset_heights(book, earlier)
        for each in book.names:
            if each.sheet == name and each.name.startswith(OWN_NAMES):
                book.api.Names.Item(each.full_name).Delete()
    else:
        book.xlwings.sheets[name].delete()
