"""The units that a workbook shows. Templates work in SI, and the pages convert."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from claycalc._excel.expression import Call, Expr, join
from claycalc._excel.scaling import tidy
from claycalc._grid import CellValue
from claycalc._labels.units import convertible, unit_factor
from claycalc._messages import Measure, Message, labelled
from claycalc._sheets.description import Style

US_CUSTOMARY = {
    "m": "ft",
    "mm": "in",
    "mm²": "in²",
    "m³": "yd³",
    "kPa": "psf",
    "MPa": "ksf",
    "kN": "kip",
    "kN/m³": "pcf",
    "m²/yr": "ft²/day",
    "m²/MN": "ft²/kip",
    "m/s": "ft/day",
    "m³/yr": "ft³/day",
}
_RATES = ("mm/yr", "m/yr", "kPa/yr", "kPa/m", "1/yr")
_YEARS = ("yr", "year", "years")
_CONVERTED = (*US_CUSTOMARY, *_RATES, *_YEARS)


def factor_between(unit: str, to: str) -> float | None:
    """What to multiply by, for rates such as in/day too; None for units of different kinds."""
    if unit == to:
        return 1.0
    if convertible(unit, to):
        return unit_factor(unit, to)
    if unit.count("/") == to.count("/") == 1:
        above, below = map(factor_between, unit.split("/"), to.split("/"))
        return above and below and above / below
    return None


def split_heading(heading: str) -> tuple[str, str]:
    """A heading without the SI unit in brackets that ends it, and that unit or ""."""
    title, _, bracket = heading.removesuffix(")").rpartition("(")
    headed = heading.endswith(")") and title[-1:].isspace() and bracket in _CONVERTED
    return (title[:-1], bracket) if headed else (heading, "")


@dataclass(frozen=True)
class Units:
    """Each method takes the SI unit in which the product holds the value."""

    us_customary: bool = False
    time: str = "years"
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)  # of inputs, by key

    @property
    def converts(self) -> bool:
        """False for SI and years."""
        return self.us_customary or self.time != "years"

    def symbol(self, unit: str) -> str:
        """The unit that the workbook shows in its place."""
        if unit in _YEARS:
            return unit if self.time == "years" else self.time
        if unit in _RATES:
            above, below = map(self.symbol, unit.split("/"))
            return f"{above}/{below.removesuffix('s')}"
        return US_CUSTOMARY.get(unit, unit) if self.us_customary else unit

    def scale(self, unit: str) -> float:
        """The size of the shown unit, in the SI one."""
        return factor_between(self.symbol(unit), unit) or 1.0

    def shown(self, value: float, unit: str) -> float:
        """An SI value in the shown unit."""
        scale = self.scale(unit)
        return value if scale == 1 else tidy(value / scale)

    def to_si(self, value: float, unit: str) -> float:
        """A value in the shown unit, in SI."""
        scale = self.scale(unit)
        return value if scale == 1 else tidy(value * scale)

    def heading(self, heading: str) -> str:
        """A heading that ends in an SI unit, such as "Depth (m)", with the shown one."""
        title, unit = split_heading(self.reword(heading))
        return f"{title} ({self.symbol(unit)})" if self.symbol(unit) != unit else heading

    def text(self, value: Expr | float, unit: str, decimals: int = 1) -> Expr:
        """Live text such as "2089 psf". The decimals are those that suit the SI unit."""
        decimals = max(decimals + self._further_decimals(unit), 0)
        shown = value if self.scale(unit) == 1 else value / self.scale(unit)
        return join(Call("ROUND", shown, decimals), f" {self.symbol(unit)}".rstrip())

    def style(self, style: Style, unit: str, value: CellValue = None) -> Style:
        """The style with as many decimals as give the shown unit a like precision."""
        general = style.number_format == "General"
        if general and isinstance(value, float) and abs(value - float(f"{value:.8g}")) > 0:
            decimals = max(3 - math.floor(math.log10(abs(value))), 1)
            look = "0." + "0" * decimals if decimals < 7 else "0.000E+00"
            return replace(style, number_format=look)
        more = self._further_decimals(unit)
        fixed = re.fullmatch(r"(#,##0|0)(?:\.(0+))?", style.number_format) if more else None
        if fixed is None:
            return style
        decimals = len(fixed[2] or "") + more
        return replace(style, number_format=(fixed[1] + "." + "0" * decimals).rstrip("."))

    def reword(self, text: str) -> str:
        """A message as plain text, with its measures in these units and its inputs by label."""
        if not isinstance(text, Message):
            return text
        return "".join(
            self._measure(piece) if isinstance(piece, Measure) else str(piece)
            for piece in labelled(text, self.labels.get).pieces
        )

    def _measure(self, measure: Measure) -> str:
        symbol = self.symbol(measure.unit)
        if symbol == measure.unit:
            return str(measure)

        def number(value: float, style: str) -> str:
            """With as many figures as it has in SI, between three and five."""
            digits = "".join(filter(str.isdigit, format(value, style).partition("e")[0])).strip("0")
            shown = self.shown(value, measure.unit)
            if 1000 <= abs(shown) < 1e9:
                return f"{shown:,.0f}" if abs(shown) >= 10_000 else f"{shown:.0f}"
            if not digits and math.isfinite(value):
                return "0"
            return f"{float(f'{shown:.{min(max(len(digits), 3), 5)}g}'):g}"

        text = measure.written(number, symbol)
        return text.removesuffix("s") if text == f"1 {self.time}" else text

    def _further_decimals(self, unit: str) -> int:
        return math.trunc(math.log10(self.scale(unit)))


SI = Units()
