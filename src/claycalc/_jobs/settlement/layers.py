"""The layers as the live table reads them: a cell for each parameter that is used."""

import copy
import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from claycalc._excel.expression import Expr, Literal, Operation, Ref, Symbol
from claycalc._forms.form import Field
from claycalc._ground import stresses
from claycalc._ground.checks import layer_rules
from claycalc._ground.estimates import fields_read
from claycalc._ground.fields import FIELDS
from claycalc._ground.model import Layer
from claycalc._ground.rule import given
from claycalc._ground.soil_models import MODELS, model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement import cells, estimates
from claycalc._jobs.settlement.forms import BY_LAYER, LAYERS, LEVELS
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._sheets import styles
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import Column, Page, Slot

_ESTIMATE = dataclasses.replace(
    styles.NUMBER, italic=True, colour=styles.AMBER, fill=styles.PALE_AMBER, number_format="0.000"
)
_NUMBERS = [name for name, quantity in FIELDS["layer"].items() if not quantity.options]
_WEIGHT_AND_WATER = ("thickness", "unit_weight", *(each.key for each in LEVELS.fields[1:]))
_RIGID_AT_ZERO = sorted({each.rigid_at_zero for each in MODELS.values() if each.rigid_at_zero})


@dataclass(frozen=True)
class LiveLayer:
    """A layer's cells."""

    name: str
    layer: Any  # a Layer with a cell for each number that its formulas read
    top: Ref
    weight_above: Ref
    check: Ref
    settlement: Slot


def columns_needed(result: SettlementResult) -> int:
    """How wide the page must be."""
    used = _used(result)
    return 7 + len(_shown(LAYERS.fields, used))


def write_layers(
    page: Page, inputs: CaseInputs, result: SettlementResult, site: Any
) -> list[LiveLayer]:
    """The table of layers, and further ones for rarer parameters. `site` is the case in cells."""
    layers, used = result.case.layers, _used(result)
    names = [cells.numbered(index, layer) for index, layer in enumerate(layers)]
    page.heading("Layers")
    if estimates.of_compression(result):
        page.note("Shaded values are estimates; the sheet Basis gives their sources.", leads=True)
    fields = _shown(LAYERS.fields, used)
    table = cells.table_with_checks(
        page,
        [
            *(Column("Layer"), Column("Model"), *map(_column, fields)),
            Column("Top", "m", cells.DEPTH_FORMAT),
            Column("σv at top", "kPa", cells.STRESS_FORMAT),
            Column("S", "mm", cells.MM_FORMAT, name="final_primary"),
        ],
    )
    rows = [
        table.row(names[index], model_of(layer).title, key=cells.key_of(index, layer))
        for index, layer in enumerate(layers)
    ]
    keys = [field.key for field in fields]
    slots = [dict(zip(keys, row.take(len(keys)), strict=True)) for row in rows]
    for further in BY_LAYER:
        if fields := _shown(further.fields, used):
            page.gap()
            more, keys = page.table([Column("Layer"), *map(_column, fields)]), _keys(fields)
            for name, wanted, places in zip(names, used, slots, strict=True):
                if wanted & set(keys):
                    places |= zip(keys, more.row(name).take(len(keys)), strict=True)

    live: list[LiveLayer] = []
    for index, row in enumerate(rows):
        own = _fill(slots[index], used[index], inputs, result, index)
        numbers: dict[str, Any] = own
        layer: Any = dataclasses.replace(layers[index], **numbers)
        top = row.add(or_dash(live[-1].top + live[-1].layer.thickness) if live else 0)
        weight = row.add(_weight_at_base(live[-1], top, site) if live else 0)
        (settlement,) = row.take()
        checks = cells.live_checks(layer_rules(site, layer, top + layer.thickness))
        for name in _RIGID_AT_ZERO:
            typed = inputs.layers[index].get(name)
            if typed is not None and typed.typed == 0 and name not in own:
                checks.append((typed.cell != 0, f"{typed.field.label} is not 0: run again"))
        check = row.add(cells.verdict(list(own.values()), checks))
        live.append(LiveLayer(names[index], layer, top, weight, check, settlement))
    cells.show_failures(table)
    return live


def in_symbols(layer: Layer) -> Any:
    """The layer with a symbol for each number that its formulas read."""
    symbols: dict[str, Any] = {name: Symbol(name) for name in _read_by_formulas(layer)}
    return dataclasses.replace(layer, **symbols)


def with_tops(formula: Expr, stack: Sequence[LiveLayer]) -> Expr:
    """The formula with the cells of the layers' tops in place of the core's sums of thicknesses."""
    if not formula.children:
        return formula
    shorter = copy.copy(formula)
    shorter.children = tuple(with_tops(part, stack) for part in formula.children)
    if isinstance(shorter, Operation) and shorter.symbol == "+":
        above, added = shorter.children
        surface = isinstance(above, Literal) and above.value == 0
        for upper, lower in itertools.pairwise(stack):
            at_top = above is upper.top or (surface and upper is stack[0])
            if added is upper.layer.thickness and at_top:
                return lower.top
        if surface:
            return added
    return shorter


def _weight_at_base(above: LiveLayer, bottom: Ref, site: Any) -> Expr:
    own = stresses.soil_weight(above.layer, above.top, bottom, site.water_depth)
    return or_dash(above.weight_above + own)


def _fill(
    slots: dict[str, Slot], used: set[str], inputs: CaseInputs, result: SettlementResult, index: int
) -> dict[str, Ref]:
    """Write the given parameters, and then the estimates, which draw on them."""
    found = {each.field: each for each in result.estimates if each.layer == index}
    own = {
        name: slot.put(cells.input_cell(inputs.layers[index][name]))
        for name, slot in slots.items()
        if name in used and name not in found
    }
    for name, estimate in found.items():
        if name in used:
            style = _ESTIMATE
            if FIELDS["layer"][name].unit == "kPa":
                style = dataclasses.replace(style, number_format="0")
            own[name] = slots[name].put(estimates.estimated(estimate, own), style)
    return own


def _used(result: SettlementResult) -> list[set[str]]:
    """The numbers that each layer's formulas read."""
    used = list(map(_read_by_formulas, result.case.layers))
    for estimate in reversed(result.estimates):
        if estimate.field in used[estimate.layer] and estimates.prints(estimate):
            used[estimate.layer].update(fields_read(estimate))
    return used


def _read_by_formulas(layer: Layer) -> set[str]:
    model = model_of(layer)
    history = (*HISTORY_FIELDS, "swell_pressure") if model.yields else ()
    return set(given(layer, (*_WEIGHT_AND_WATER, *model.parameters, *history))) & set(_NUMBERS)


def _shown(fields: Sequence[Field], used: Sequence[set[str]]) -> list[Field]:
    return [field for field in fields if any(field.key in own for own in used)]


def _keys(fields: Sequence[Field]) -> list[str]:
    return [field.key for field in fields]


def _column(field: Field) -> Column:
    return Column(cells.symbol_of(field.quantity), field.quantity.unit, "General")
