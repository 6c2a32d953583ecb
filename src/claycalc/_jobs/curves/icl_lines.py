"""The chosen Iv line and the sedimentation line as live cells."""

from typing import NamedTuple

from claycalc._catalogue import Within, sources
from claycalc._excel.expression import Call, Expr, Ref, Span, all_of
from claycalc._forms.filled import Filled
from claycalc._formulas.icl import IV_LINES, SEDIMENTATION_LINE, iv_coefficients
from claycalc._jobs.curves.common import chosen
from claycalc._jobs.curves.forms import LINES
from claycalc._sheets import styles
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import Column, Page


class IvLine(NamedTuple):
    """The cells of the chosen line."""

    label: Ref
    coefficients: list[Ref]
    least: Ref
    greatest: Ref

    def at(self, stress: Ref) -> Expr:
        """Iv at a stress."""
        a0, a1, a2, a3 = self.coefficients
        x = Call("LOG10", stress)
        return a0 + a1 * x + a2 * x**2 + a3 * x**3

    def covers(self, stress: Ref) -> Expr:
        """True within the line's published range."""
        return all_of(stress >= self.least, stress <= self.greatest)


class SedimentationLine(NamedTuple):
    """The columns of the line's table; each row has the slope on to the next."""

    stresses: Span
    indices: Span
    slopes: Span

    def at(self, stress: Ref) -> Expr:
        """Iv at a stress."""
        segment = Call("IFERROR", Call("MATCH", stress, self.stresses, 1), 1)
        start, index, slope = (Call("INDEX", column, segment) for column in self)
        return index + slope * Call("LOG10", stress / start)

    def covers(self, stress: Ref) -> Expr:
        """True between the first and last points."""
        return all_of(stress >= self.stresses.first, stress <= self.stresses.last)


def write_iv_line(page: Page, filled: Filled) -> IvLine:
    """Every line's coefficients, and then those of the chosen one."""
    page.heading("Iv lines")
    page.note(
        "Iv = a0 + a1·x + a2·x² + a3·x³, with x = log σ′ and σ′ in kPa. The last row is the line "
        "in use.",
        leads=True,
    )
    table = page.table(
        [
            Column("Line"),
            *(Column(f"a{power}", "", "0.0000") for power in range(4)),
            Column("From", "kPa", '#,##0;;"–"'),
            Column("To", "kPa", "#,##0"),
            Column("Source", span=3),
        ]
    )
    for option, formula in IV_LINES.items():
        (published,) = formula.published_range
        assert isinstance(published, Within)
        table.row(
            LINES[option],
            *iv_coefficients(formula),
            published.low or 0,
            published.high,
            formula.source.label,
        )
    row = table.row(chosen(filled.settings["line"]), total=True)
    place = Call("MATCH", row.cells[0], table.column(0), 0)
    *coefficients, least, greatest, label = (
        row.add(or_dash(Call("INDEX", table.column(column), place))) for column in range(1, 8)
    )
    return IvLine(label, coefficients, least, greatest)


def write_sedimentation_line(page: Page) -> SedimentationLine:
    """The line's points, between which it is straight in log σ′."""
    page.heading("Sedimentation compression line")
    page.note(f"{sources.BURLAND_1990_SCL}.", leads=True)
    table = page.table(
        [
            Column("σ′", "kPa", "#,##0.0"),
            Column("Iv", "", "0.00"),
            Column("Slope to next", "", "0.000", style=styles.NUMBER),
        ]
    )
    rows = [table.row(stress, index) for stress, index in SEDIMENTATION_LINE]
    for place, row in enumerate(rows):
        first = min(place, len(rows) - 2)
        (start, iv_start), (end, iv_end) = rows[first].cells[:2], rows[first + 1].cells[:2]
        row.add((iv_end - iv_start) / Call("LOG10", end / start))
    return SedimentationLine(table.column(0), table.column(1), table.column(2))
