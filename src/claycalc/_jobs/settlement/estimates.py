"""Estimated parameters: as live formulas where they are short, and listed with their sources."""

from collections.abc import Mapping
from typing import Any

from claycalc._catalogue import QUANTITIES, unchecked
from claycalc._catalogue.native import expression, formula_of, requirements_met
from claycalc._excel.expression import Expr, Literal, Ref, where
from claycalc._excel.text import cell_formula
from claycalc._formulas.index import liquidity_index, plasticity_index
from claycalc._ground.estimates import Estimate, fields_behind
from claycalc._ground.model import layer_title
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement.cells import BESIDE_NUMBERS
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._sheets import styles
from claycalc._sheets.live import positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

_LONGEST = 250  # characters of a formula that a checker can still follow
_DERIVED: Mapping[str, Any] = {
    "plasticity_index": plasticity_index,
    "liquidity_index": liquidity_index,
}


def of_compression(result: SettlementResult) -> list[Estimate]:
    """The estimates that bear on how much the ground settles, not on how fast."""
    return [each for each in result.estimates if each.field not in ("cv", "permeability")]


def fields_read(estimate: Estimate) -> list[str]:
    """The numbers that an estimate draws on, as fields of its layer where they are such."""
    numbers = (name for name, value in estimate.inputs.items() if not isinstance(value, str))
    return [field for name in numbers for field in fields_behind(name)]


def prints(estimate: Estimate) -> bool:
    """Whether it can be a live formula: a short one, of the layer's own numbers."""
    fields = fields_read(estimate)
    if not formula_of(estimate.function).native or not set(fields) <= set(FIELD_OF["layer"]):
        return False
    anywhere = dict.fromkeys(fields, Ref("", 0, 0, None))
    return len(cell_formula(_live(estimate, anywhere), "", 0)) <= _LONGEST


def estimated(estimate: Estimate, cells: Mapping[str, Ref]) -> Expr | float:
    """What stands in the parameter's cell, given the layer's other cells."""
    return _live(estimate, cells) if prints(estimate) else estimate.value


def _live(estimate: Estimate, cells: Mapping[str, Ref]) -> Expr:
    arguments: dict[str, Any] = {}
    for name, value in estimate.inputs.items():
        if isinstance(value, str):
            arguments[name] = value
        else:
            parts = [cells[field] for field in fields_behind(name)]
            arguments[name] = unchecked(_DERIVED[name])(*parts) if name in _DERIVED else parts[0]
    formula = formula_of(estimate.function)
    value, possible = expression(formula, arguments), requirements_met(formula, arguments)
    return positive(value if isinstance(possible, Literal) else where(possible, value, NO_ANSWER))


def write_estimates(page: Page, result: SettlementResult) -> None:
    """Each estimate with what it came from. The page has twelve columns."""
    page.heading("Estimated, not measured")
    columns = [Column("Layer", span=2), Column("Parameter", span=2), Column("Value", "", "General")]
    small = styles.FLAG
    table = page.table(
        [
            *columns,
            Column("From", span=3, style=BESIDE_NUMBERS),
            Column("Source", span=4, style=small),
        ]
    )
    for each in result.estimates:
        inputs = ", ".join(_stated(name, value) for name, value in each.inputs.items())
        table.row(
            layer_title(each.layer, result.case.layers[each.layer]),
            FIELD_OF["layer"][each.field].heading,
            float(f"{each.value:.3g}"),
            f"{each.function}: {inputs}",
            " ".join([f"{each.source}.", *each.warnings]),
        )


def _stated(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    quantity = QUANTITIES[name]
    return f"{quantity.symbol} = {value:.4g} {quantity.unit}".strip()
