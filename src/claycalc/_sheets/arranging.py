"""Habits of layout that several templates share."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

from claycalc._sheets.page import Page

OUTSIDE_MARK = "*"  # beside a value that is outside its published range
_Item = TypeVar("_Item")


def batches(items: Sequence[_Item], size: int) -> Iterator[Sequence[_Item]]:
    """The items in runs of at most `size`, as even as may be."""
    count = math.ceil(len(items) / size)
    for index in range(count):
        yield items[
            math.ceil(index * len(items) / count) : math.ceil((index + 1) * len(items) / count)
        ]


def off_the_paper(page: Page) -> Page:
    """Leave a sheet of working out of the printed workbook, and say so on it."""
    page.sheet.printed_rows = 0
    page.note("This sheet is not printed. To print it, choose Page Layout, Print Area, Clear.")
    return page
