"""What the oedometer's result sheets share."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from claycalc._catalogue import sources
from claycalc._excel.expression import Expr
from claycalc._messages import Message
from claycalc._oedometer.results import Undetermined
from claycalc._sheets import styles
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart
from claycalc._sheets.description import Style
from claycalc._sheets.page import NO_ANSWER, Content, Page

STRESS_METHODS = {
    "casagrande": ("Casagrande", sources.CASAGRANDE_1936),
    "butterfield": ("Butterfield", sources.BUTTERFIELD_1979),
    "pacheco_silva": ("Pacheco Silva", sources.PACHECO_SILVA_1970),
    "becker": ("Becker", sources.BECKER_1987),
}
TIME_METHODS = {"taylor": "Root time", "casagrande": "Log time", "pandian": "Bilinear"}
_LONGEST_SHEET_NAME = 31
_CHART_MARGIN = 40  # pixels
REMARK = replace(styles.TEXT, colour=styles.GREY, indent=1)
_WARNING = replace(styles.PARAGRAPH, colour=styles.AMBER)


@dataclass(frozen=True)
class Pages:
    """A book whose every sheet carries the out-of-date line."""

    book: Book
    stale: Expr

    def start(
        self, name: str, title: str, widths: Sequence[float], landscape: bool = False
    ) -> Page:
        """A sheet. A name made from the user's must start with a number, to keep it unique."""
        allowed = re.sub(r"[\[\]:*?/\\'\"]|[^\x00-\uffff]", "-", name)[:_LONGEST_SHEET_NAME].strip()
        return start_page(self.book, allowed, title, widths, self.stale, landscape=landscape)

    def in_pairs(self, page: Page, charts: Sequence[Chart], height: int) -> None:
        """Charts two abreast."""
        for first in range(0, len(charts), 2):
            self.book.charts(page, *charts[first : first + 2], height=height)


def fitting_height(page: Page, least: int, most: int) -> int:
    """The height for a chart that fills the printed page, or else starts the next."""
    left = page.height_left - _CHART_MARGIN
    # The page can shrink a little to take a chart that nearly fits.
    return most if left < 0.75 * least else min(max(left, least), most)


def figures(value: float | None, count: int = 3) -> Style:
    """The style that shows a number to about so many significant figures."""
    rounded = float(f"{value or 0:.{count}g}")  # so that 0.00999 is not 0.0100
    decimals = count - 1 - math.floor(math.log10(abs(rounded))) if rounded else 0
    shown = "#,##0" if decimals <= 0 else f"0.{'0' * decimals}" if decimals < 7 else "0.00E+00"
    return replace(styles.NUMBER, number_format=shown)


def dashed(value: Content | Undetermined) -> Content:
    """A dash in place of what is missing."""
    return NO_ANSWER if value is None or isinstance(value, Undetermined) else value


def sentence(result: Undetermined) -> str:
    """Why there is no result."""
    return Message("Not determinable: {}.", result.reason)


def write_warnings(page: Page, warnings: Iterable[str], title: str = "Warnings") -> None:
    """A section, unless there is nothing to say."""
    for number, warning in enumerate(warnings):
        if not number:
            page.heading(title)
        page.note(Message("• {}", warning), _WARNING)
