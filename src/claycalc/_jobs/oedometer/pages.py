"""What the oedometer's result sheets share."""

import math
from dataclasses import replace

from claycalc._catalogue import sources
from claycalc._messages import Message
from claycalc._oedometer.results import Undetermined
from claycalc._sheets import styles
from claycalc._sheets.description import Style
from claycalc._sheets.page import Page

STRESS_METHODS = {
    "casagrande": ("Casagrande", sources.CASAGRANDE_1936),
    "butterfield": ("Butterfield", sources.BUTTERFIELD_1979),
    "pacheco_silva": ("Pacheco Silva", sources.PACHECO_SILVA_1970),
    "becker": ("Becker", sources.BECKER_1987),
}
TIME_METHODS = {"taylor": "Root time", "casagrande": "Log time", "pandian": "Bilinear"}
_CHART_MARGIN = 40  # pixels
REMARK = replace(styles.TEXT, colour=styles.GREY, indent=1)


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


def sentence(result: Undetermined) -> str:
    """Why there is no result."""
    return Message("Not determinable: {}.", result.reason)
