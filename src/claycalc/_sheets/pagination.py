"""Choose page breaks that cut nothing from what it belongs with, and leave no page nearly empty."""

import itertools
from typing import NamedTuple

from claycalc._sheets import styles
from claycalc._sheets.description import Area, Highlight, Sheet
from claycalc._sheets.page import Page, Table
from claycalc._sheets.paper import margin_for, page_height, pages_of, print_scale

NEARLY_EMPTY = 0.25  # of a page's height
_WELL_USED = 0.35  # the pages are ended earlier, if that gives each this much
_HALF_EMPTY = 0.6  # below this, a page is saved if shrinking the print can do so
_SHRINKING = (1.0, 0.95, 0.9, 0.85, 0.8)
_SMALLEST_SCALE = 0.65  # at which ten-point text can still be read
_FILLS = (1.0, 0.9, 0.8, 0.7, 0.6)


class _Division(NamedTuple):
    breaks: list[int]
    side_margin: float
    emptiest: float  # the share of the emptiest page that is filled


def paginate(page: Page) -> Sheet:
    """The page's sheet, with its breaks and the rows that later pages repeat.

    Excel repeats one run of rows. That is the header of a table that runs over a break, or else
    the title block with its warnings.
    """
    sheet, margin = page.sheet, page.sheet.side_margin
    sheet.head_rows = page.title_rows
    _set_breaks(page, page.rows_kept_together())
    if cut := cut_tables(page):
        table = max(cut, key=lambda each: len(each.rows))
        longest = next(each for each in cut if each.headings == table.headings)
        others = [each for each in page.tables if each.headings != table.headings]
        whole = {row for each in others if _fits(each) for row in each.rows[:-1]}
        sheet.repeated_row, sheet.side_margin = longest.header_row, margin
        _set_breaks(page, page.rows_kept_together() | whole)
        later = (each for each in others if each.header_row > longest.header_row and each.rows)
        if any(
            each.header_row < row <= each.rows[-1] for each in later for row in sheet.page_breaks
        ):
            sheet.repeated_row, sheet.side_margin = None, margin  # better none than the wrong one
            _set_breaks(page, page.rows_kept_together() | whole)
        elif page.warning_tests:
            area = Area(longest.header_row, 0, longest.header_row, page.columns - 1)
            test = "=" + "+".join(f"({each})" for each in page.warning_tests)
            sheet.highlights.append(Highlight(area, test, "#FFFFFF", styles.RED))
    return sheet


def cut_tables(page: Page) -> list[Table]:
    """The tables that go on after a break without a header of their own."""
    breaks = set(page.sheet.page_breaks)
    return [table for table in page.tables if breaks.intersection(table.rows)]


def _fits(table: Table) -> bool:
    heights = table.page.sheet.heights
    return sum(heights[row] for row in table.rows) < 0.8 * page_height(table.page.sheet)


def _set_breaks(page: Page, kept: set[int]) -> None:
    """Shrink the print a little, or else end the pages earlier, until none is nearly empty."""
    sheet = page.sheet
    scale, margin = print_scale(sheet), sheet.side_margin
    margins = [
        margin if by == 1 else margin_for(sheet, scale * by)
        for by in _SHRINKING
        if by == 1 or scale * by >= _SMALLEST_SCALE
    ]
    tried: list[_Division] = []
    for fill, margin in itertools.product(_FILLS, margins):
        sheet.side_margin = margin
        pages = pages_of(sheet, kept, page.starts, fill)
        emptiest = min(pages.values()) / page_height(sheet) if len(pages) > 1 else 1.0
        tried.append(_Division(list(pages)[1:], margin, emptiest))
        if tried[0].emptiest >= _HALF_EMPTY:
            break
    count = len(tried[0].breaks)
    full = [each for each in tried if each.emptiest >= NEARLY_EMPTY]
    chosen = [
        *(each for each in full if len(each.breaks) < count),
        *(each for each in full if len(each.breaks) == count and each.emptiest >= _WELL_USED),
        *(each for each in full if len(each.breaks) == count),
        min(tried, key=lambda each: (len(each.breaks), -each.emptiest)),
    ][0]
    sheet.page_breaks, sheet.side_margin = chosen.breaks, chosen.side_margin
