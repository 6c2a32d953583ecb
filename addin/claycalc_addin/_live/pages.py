"""Set sheets up for printing, and leave alone whatever the user has set.

A sheet keeps a digest of each setting that claycalc last gave it. A run touches only those that
it now wants otherwise.
"""

import zlib
from collections.abc import Collection
from typing import Any

from xlwings.constants import PageBreak, PageOrientation, PaperSize

from claycalc._sheets import description
from claycalc._sheets.description import PAGE_NAME, Sheet
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.ownership import Earlier, record
from claycalc_addin._live.ranges import address, area_of

_POINTS_PER_INCH = 72
_PAPERS = {"A4": PaperSize.xlPaperA4, "Letter": PaperSize.xlPaperLetter}
_ORIENTATIONS = {"portrait": PageOrientation.xlPortrait, "landscape": PageOrientation.xlLandscape}
_TEXTS = [f"{side}_{edge}" for edge in ("header", "footer") for side in ("left", "center", "right")]
# What release 1.0.0 gave every sheet, of which it kept no record.
_FORMAT_1 = dict.fromkeys(_TEXTS, "") | {
    "paper": "A4",
    "left_footer": "&8claycalc 1.0.0",
    "center_footer": "&8&A",
    "right_footer": "&8Page &P of &N",
    "side_margin": "0.55",
}


def set_up_results(book: OpenBook, sheet: Sheet, earlier: Earlier | None) -> list[str]:
    """Set up a result sheet, and return notes on what was left as the user has it."""
    if earlier is None:
        try:
            _set_scale_and_margins(book, sheet)
        finally:
            _apply(book, sheet.name, sheet, sheet.page_setup, sheet.page_stamp)
        return []
    assumed = _FORMAT_1 | {"orientation": sheet.page_setup["orientation"]}
    if earlier.area:
        assumed["print_area"] = address(earlier.area)
    return _update(book, sheet.name, sheet, sheet.page_setup, assumed, moved=not earlier.intact)


def set_up_inputs(book: OpenBook, name: str, like: Sheet) -> list[str]:
    """Give an input sheet the paper and the footer of a result sheet, in case it is printed."""
    return _update(book, name, like, ["paper", *_TEXTS], _FORMAT_1, moved=False)


def _update(
    book: OpenBook,
    name: str,
    sheet: Sheet,
    keys: Collection[str],
    assumed: dict[str, str],
    *,
    moved: bool,
) -> list[str]:
    """`moved` says that the user may have added or deleted rows, and so shifted our settings."""
    wanted, recorded = sheet.page_setup, book.records(name).get(PAGE_NAME, "")
    last = {key: _digest(assumed[key]) if key in assumed else "?" for key in wanted}
    last |= zip(wanted, recorded.split(), strict=False)
    shifted = ("page_breaks", "print_area") if moved and recorded else ()
    changed = {k: wanted[k] for k in keys if last[k] != _digest(wanted[k]) or k in shifted}
    if not changed:
        return []
    stamp = " ".join(_digest(wanted[key]) if key in changed else last[key] for key in wanted)

    typed, notes = [key for key in changed if key in (*_TEXTS, "print_area")], []
    found = book.read(
        book.worksheet(name), lambda target: [getattr(target.PageSetup, _member(k)) for k in typed]
    )
    for key, text in zip(typed, found, strict=True):
        if key == "print_area":
            area = area_of(text)
            text = address(area) if area else text
            if moved and area and area._replace(bottom=0) == sheet.area._replace(bottom=0):
                continue
        if _digest(text) != last[key]:
            value = changed.pop(key)
            if text not in ("", value) and last[key] != _digest(value):
                notes.append(f"{name} keeps your own {key.replace('_', ' ')}: check it.")
    _apply(book, name, sheet, changed, stamp)
    return notes


def _digest(text: str) -> str:
    """As in `Sheet.page_stamp`."""
    return f"{zlib.crc32(text.encode()):x}"


def _member(key: str) -> str:
    return key.title().replace("_", "")


def _apply(book: OpenBook, name: str, sheet: Sheet, settings: dict[str, str], stamp: str) -> None:
    with book.script(book.worksheet(name), go_on=True) as target:
        page = target.PageSetup
        for key, value in settings.items():
            if key == "page_breaks":
                _break_pages(target, sheet)
            else:
                _set(page, key, value)
    with book.script(book.worksheet(name)) as target:
        record(target.Names, name, PAGE_NAME, stamp)


def _set(page: Any, key: str, value: str) -> None:
    if key == "paper":
        page.PaperSize = _PAPERS[value]
    elif key == "orientation":
        page.Orientation = _ORIENTATIONS[value]
    elif key == "repeated_rows":
        page.PrintTitleRows = value
    elif key == "side_margin":
        page.LeftMargin = page.RightMargin = float(value) * _POINTS_PER_INCH
    else:
        setattr(page, _member(key), value)


def _break_pages(target: Any, sheet: Sheet) -> None:
    target.ResetAllPageBreaks()
    for row in sheet.page_breaks:
        target.Range(f"{row + 1}:{row + 1}").PageBreak = PageBreak.xlPageBreakManual


def _set_scale_and_margins(book: OpenBook, sheet: Sheet) -> None:
    book.excel.PrintCommunication = False  # or each of these waits for the printer
    try:
        with book.script(book.worksheet(sheet.name), go_on=True) as target:
            page = target.PageSetup
            page.Zoom, page.FitToPagesWide, page.FitToPagesTall = False, 1, False
            page.ScaleWithDocHeaderFooter = False
            page.TopMargin = description.TOP_MARGIN * _POINTS_PER_INCH
            page.BottomMargin = description.BOTTOM_MARGIN * _POINTS_PER_INCH
            page.FooterMargin = description.FOOTER_MARGIN * _POINTS_PER_INCH
    finally:
        book.excel.PrintCommunication = True
