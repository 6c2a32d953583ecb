"""How much of a sheet fits on a printed page."""

from collections.abc import Collection

from claycalc._sheets.description import BOTTOM_MARGIN, TOP_MARGIN, Sheet

_SIZES = {"A4": (8.27, 11.69), "Letter": (8.5, 11.0)}  # inches
_PIXELS_PER_INCH = 96
_SAFETY = 0.95  # printers' row heights differ a little from the screen's


def _size(sheet: Sheet) -> tuple[float, float]:
    short, long = _SIZES[sheet.printing.paper]
    return (long, short) if sheet.landscape else (short, long)


def print_scale(sheet: Sheet) -> float:
    """How far the sheet is shrunk to fit between its side margins."""
    across = (_size(sheet)[0] - 2 * sheet.side_margin) * _PIXELS_PER_INCH
    return min(1.0, across / sum(sheet.widths))


def margin_for(sheet: Sheet, scale: float) -> float:
    """The side margin, in inches, at which the sheet prints at this scale."""
    return round((_size(sheet)[0] - scale * sum(sheet.widths) / _PIXELS_PER_INCH) / 2, 2)


def page_height(sheet: Sheet) -> float:
    """In the sheet's pixels."""
    down = (_size(sheet)[1] - TOP_MARGIN - BOTTOM_MARGIN) * _PIXELS_PER_INCH
    return down / print_scale(sheet) * _SAFETY


def pages_of(
    sheet: Sheet, kept_with_next: Collection[int], starts: Collection[int] = (), fill: float = 1.0
) -> dict[int, int]:
    """The first row of each page, with the height of its own rows.

    A page begins at each of `starts`, and wherever the last would pass `fill` of its height.
    """
    available, repeated = fill * page_height(sheet), sheet.repeated_rows
    repeated_height = sum(sheet.heights[row] for row in repeated)
    pages, top, last_free = {0: 0}, 0, 0
    for row, height in enumerate(sheet.heights[: sheet.printed_rows]):
        if row - 1 not in kept_with_next:
            last_free = row
        above = repeated_height if repeated and top >= repeated.stop else 0
        if row > top and (row in starts or above + pages[top] + height > available):
            start = last_free if last_free > top and row not in starts else row
            pages[start] = sum(sheet.heights[start:row])
            pages[top] -= pages[start]
            top = start
        pages[top] += height
    return pages
