"""The units that a workbook shows. Templates work in SI, and the pages convert."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from claycalc._excel.expression import Call, Expr, join
from claycalc._excel.scaling import tidy
from claycalc._grid import CellValue
from claycalc._labels.units import convertible, unit_factor
from claycalc._messages import (
    Measure,
    Message,
    labelled,
    pieces_of,
)
from claycalc._sheets.description import Style

US_CUSTOMARY = {
    "m": "ft",
    "mm": "in",
    "mm²": "in²",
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
_UNIT = "|".join(sorted((*US_CUSTOMARY, *_RATES, *_YEARS), key=len, reverse=True))
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][+-]?\d+)?"
_SIGNED = rf"[-−]?{_NUMBER}"
# Numbers that share the unit after the last of them: "2 to 5 m", "1, 2 and 5 yr"
_LINK = r"(?: (?:to|by|×|and|or|and at most|and less than) |–)"
_MEASURE = re.compile(
    rf"(?<![\w.*′'])((?:(?:{_SIGNED}, )+(?={_SIGNED} (?:and|or) \d))?"
    rf"(?:{_SIGNED}{_LINK})*{_NUMBER}|{_SIGNED}) ({_UNIT})(?![\w²³/])"
)
_QUOTED = r'"[^"]*"'
# Such a number counts something, and does not start a range: "from layer 2 to 5 m".
_NUMBERED = r"\b(?i:layer|load|point|row|stage) \d+(?= (?:to|by|and|or) |, )"
_ENDS_IN_NUMBER = re.compile(r"[^\W\d].*\d$")
_HEADING = re.compile(rf"(.*\S)\s\(({_UNIT})\)", re.DOTALL)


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
    found = _HEADING.fullmatch(heading)
    return (found[1], found[2]) if found else (heading, "")


@dataclass(frozen=True)
class Units:
    """Each method takes the SI unit in which the product holds the value."""

    us_customary: bool = False
    time: str = "years"
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)  # of inputs, by key
    spared: tuple[str, ...] = ()  # users' own texts, such as a layer called "Fill 2 m"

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
        title, unit = split_heading(heading)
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
        if isinstance(text, Message):
            text = labelled(text, self.labels.get)
        if not self.converts:
            return str(text)
        return "".join(
            self._measure(piece) if isinstance(piece, Measure) else self._plain(str(piece))
            for piece in pieces_of(text)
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

    def _plain(self, text: str) -> str:
        spared = (rf"(?<![\w.,]){re.escape(own)}(?![.,]?\d)" for own in self.spared if own in text)
        parts = re.split(f"({'|'.join((_QUOTED, *spared, _NUMBERED))})", text)
        parts[::2] = [_MEASURE.sub(self._converted, part) for part in parts[::2]]
        return "".join(parts)

    def sparing(self, texts: set[str]) -> "Units":
        """The same units, leaving these texts as they are wherever they appear."""
        names = (text for text in texts if _MEASURE.search(text) or _ENDS_IN_NUMBER.search(text))
        return replace(self, spared=tuple(sorted(names, key=lambda text: (-len(text), text))))

    def _converted(self, measure: re.Match[str]) -> str:
        unit = measure[2]
        if self.symbol(unit) == unit:
            return measure[0]
        numbers = re.sub(_NUMBER, lambda number: self._retyped(number[0], unit), measure[1])
        symbol = self.symbol(unit)
        return (
            f"{numbers} {symbol.removesuffix('s') if numbers == '1' and unit in _YEARS else symbol}"
        )

    def _further_decimals(self, unit: str) -> int:
        return math.trunc(math.log10(self.scale(unit)))

    def _retyped(self, number: str, unit: str) -> str:
        """With as many figures as it had, between three and five.

        A long number was rounded on its way to SI, so it goes back to the roundest value that it
        can stand for: 15.395 kN/m³ is 98 pcf, and not 98.003.
        """
        digits = re.sub(r"[eE].*|\D", "", number).strip("0")
        written = Decimal(number.replace(",", ""))
        value = self.shown(float(written), unit)
        if len(digits) > 3:
            rounding = self.shown(0.5 * 10.0 ** int(written.as_tuple().exponent), unit)
            shorter = (float(f"{value:.{figures}g}") for figures in (3, 4))
            value = next((each for each in shorter if abs(each - value) <= rounding), value)
        if 1000 <= value < 1e9:
            return f"{value:,.0f}" if value >= 10_000 else f"{value:.0f}"
        return f"{float(f'{value:.{min(max(len(digits), 3), 5)}g}'):g}"


SI = Units()
