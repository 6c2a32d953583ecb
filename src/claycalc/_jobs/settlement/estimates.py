"""Estimated parameters: as live formulas where they are short, and listed with their sources."""

from collections.abc import Mapping

from claycalc._catalogue import Values, sources
from claycalc._catalogue.native import expression, requirements_met
from claycalc._excel.expression import Expr, Literal, Ref, where
from claycalc._excel.text import cell_formula
from claycalc._ground.estimates import Estimate, feeds_of, fields_read, formula_behind
from claycalc._ground.model import layer_title
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement.cells import stated
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._messages import joined
from claycalc._sheets import styles
from claycalc._sheets.live import positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

_LONGEST = 200  # characters of an equation that a checker can still follow


def of_compression(result: SettlementResult) -> list[Estimate]:
    """The estimates that bear on how much the ground settles, not on how fast."""
    return [each for each in result.estimates if each.field not in ("cv", "permeability")]


def author_of(estimate: Estimate) -> str:
    """Such as "Terzaghi and Peck (1948)"."""
    source = formula_behind(estimate).source
    return "its definition" if source == sources.DEFINITION else source.label


def prints(estimate: Estimate) -> bool:
    """Whether it can be a live formula: a short one, of the layer's own numbers."""
    fields, formula = fields_read(estimate), formula_behind(estimate)
    if not formula.native or not set(fields) <= set(FIELD_OF["layer"]):
        return False
    anywhere = _arguments(estimate, dict.fromkeys(fields, Ref("", 0, 0, None)))
    return len(cell_formula(expression(formula, anywhere), "", 0)) <= _LONGEST


def estimated(estimate: Estimate, cells: Mapping[str, Ref]) -> Expr | float:
    """What stands in the parameter's cell, given the layer's other cells."""
    return _live(estimate, cells) if prints(estimate) else estimate.value


def _arguments(estimate: Estimate, cells: Mapping[str, Ref]) -> dict[str, Values]:
    return dict(estimate.inputs) | {
        name: feed.calculate(*(cells[field] for field in feed.fields))
        for name, feed in feeds_of(estimate).items()
    }


def _live(estimate: Estimate, cells: Mapping[str, Ref]) -> Expr:
    formula, arguments = formula_behind(estimate), _arguments(estimate, cells)
    value, possible = expression(formula, arguments), requirements_met(formula, arguments)
    return positive(value if isinstance(possible, Literal) else where(possible, value, NO_ANSWER))


def write_estimates(page: Page, result: SettlementResult) -> None:
    """Each estimate with what it came from. The page has twelve columns."""
    page.heading("Estimated, not measured")
    table = page.table(
        [
            Column("Layer", span=2),
            Column("Estimate", span=3),
            Column("From", span=3),
            Column("Source", span=4, style=styles.FLAG),
        ]
    )
    for each in result.estimates:
        field = FIELD_OF["layer"][each.field]
        quantities = {at.name: at.quantity for at in formula_behind(each).parameters}
        inputs = (
            value if isinstance(value, str) else stated(quantities[name], float(f"{value:.4g}"))
            for name, value in each.inputs.items()
        )
        table.row(
            layer_title(each.layer, result.case.layers[each.layer]),
            stated(field.quantity, float(f"{each.value:.3g}")),
            joined(", ", inputs),
            joined(" ", [f"{author_of(each)}.", *each.warnings]),
        )
