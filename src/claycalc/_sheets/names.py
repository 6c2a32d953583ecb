"""Defined names for results, by which a user's own formulas find them after any run."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

from claycalc._excel.expression import Span
from claycalc._excel.text import address
from claycalc._sheets import styles
from claycalc._sheets.description import NAME_PREFIX, Area
from claycalc._sheets.page import Page

_LONGEST = 200  # characters; Excel takes 255
_HOW_TO = (
    "A run may move the results. In your own formulas, use these names in place of the cells' "
    "addresses, as in ={}. They follow each result, in the unit that its heading shows."
)
_FIXED = (
    " A fixed value changes only when you run again, so Goal Seek and data tables cannot vary it: "
    "use the What if template, or the worksheet functions."
)


def define_names(book: str, pages: Sequence[Page]) -> None:
    """Give each page the names that were asked for, and list them below its printed part."""
    taken: set[str] = set()
    for page in pages:
        lines = []
        for cells, words in page.named:
            wanted = _spelt((book, *words))
            spellings = (f"{wanted}_{number}" for number in itertools.count(2))
            name = next(each for each in itertools.chain([wanted], spellings) if each not in taken)
            taken.add(name)
            first, last = (cells.first, cells.last) if isinstance(cells, Span) else (cells, cells)
            page.sheet.names[name] = Area(first.row, first.column, last.row, last.column)
            fixed = "" if page.sheet.cells[first.row, first.column].formula else ", a fixed value"
            lines.append(f"{name}  is  {address(cells, first.sheet).replace('$', '')}{fixed}")
        if lines:
            page.end_printing("Names for your own formulas")
            any_fixed = any(line.endswith("fixed value") for line in lines)
            page.note(_HOW_TO.format(next(iter(page.sheet.names))) + (_FIXED if any_fixed else ""))
            for line in lines:
                page.put(page.new_row(), 0, line, styles.NAME)


def _spelt(words: Sequence[str]) -> str:
    text = unicodedata.normalize("NFKC", " ".join(words)).lower()
    return NAME_PREFIX + "_".join(re.findall(r"[^\W_ʹʼ]+", text))[:_LONGEST]
