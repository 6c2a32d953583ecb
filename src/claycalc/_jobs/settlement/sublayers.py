"""The live table of sublayers. Its formulas are the core's own, called on cells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    all_of,
    any_of,
    is_number,
    steps_of,
    substitute,
    where,
)
from claycalc._ground import compression, stresses
from claycalc._ground.compression import GREATEST_CLOSURE
from claycalc._ground.model import CaseError
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement import cells, layers, loads
from claycalc._jobs.settlement.cells import DEPTH_FORMAT, MM, MM_FORMAT, STRESS_FORMAT
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.layers import LiveLayer
from claycalc._jobs.settlement.marks import Marks
from claycalc._jobs.settlement.rules import sublayer_failures
from claycalc._sheets import styles
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page, Row, Slot, Table

MOST_SUBLAYERS = 2000
_CHANGE_FORMAT = "0.0000"
_GEOMETRY = (
    Column("Layer"),
    Column("Top", "m", DEPTH_FORMAT),
    Column("h", "m", DEPTH_FORMAT),
    Column("z", "m", DEPTH_FORMAT),
)
_STRESSES = tuple(Column(symbol, "kPa", STRESS_FORMAT) for symbol in ("σ′0", "Δσ", "σ′f"))
# The keys after "branch" and before "change" are the named steps of the core's formula for Δe.
_RESPONSE = {
    "yield": Column("σ′p", "kPa", STRESS_FORMAT),
    "start": Column("σ′i", "kPa", STRESS_FORMAT),
    "void_ratio": Column("e0", "", "0.000"),
    "branch": Column("Branch", span=2, style=replace(cells.BESIDE_NUMBERS, size=9)),
    "line_from": Column("Line at σ′p", "", _CHANGE_FORMAT),
    "line_to": Column("Line at the end", "", _CHANGE_FORMAT),
    "elastic": Column("Δe on Cs", "", _CHANGE_FORMAT),
    "virgin": Column("Δe virgin", "", _CHANGE_FORMAT),
    "change": Column("Δe", "", _CHANGE_FORMAT),
    "settlement": Column("S", "mm", MM_FORMAT),
}
_LINE_STEPS = ("line_from", "line_to")
_KEY = (
    "Each row is worked at its middle, z. σ′f = σ′0 + Δσ. σ′i is the stress that the soil carries "
    "before loading: σ′0, or σ′p if it is underconsolidated, or its swell pressure. Δe follows Cs "
    "from σ′i as far as σ′p, and the layer's model beyond. S = h·Δe/(1 + e0), or mv·Δσ·h; heave is "
    f"negative. A shaded Δe is held to {GREATEST_CLOSURE:.0%} of e0. A dash marks a row with no "
    "answer, and then there is no total."
)
_LINES_KEY = " The columns Line hold e on an ncl or icl line, less its N or e*100."


class Totals(NamedTuple):
    """Live settlements in mm, each a dash if one of its rows has failed."""

    total: Ref
    by_layer: list[Ref]
    layers: list[LiveLayer]


def write_sublayers(
    book: Book, marks: Marks, inputs: CaseInputs, result: SettlementResult
) -> Totals:
    """The sheet Sublayers, and the sheet Stresses if any load varies with depth."""
    case = result.case
    _check_size(result)
    lines = any(layer.model in ("ncl", "icl") for layer in case.layers)
    response = {key: each for key, each in _RESPONSE.items() if lines or key not in _LINE_STEPS}
    columns = [*_GEOMETRY, *_STRESSES, *response.values()]
    count = max(sum(column.span for column in columns), layers.columns_needed(result))
    widths, line = (20, 14, *[9.5] * (count - 2)), marks.formulas_line()
    page = load_page = start_page(
        book, "Sublayers", "Settlement: table of sublayers", widths, line, landscape=True
    )
    if not all(map(loads.is_even, stresses.permanent_loads(case))):
        title = "Settlement: stress increase"
        load_page = start_page(book, "Stresses", title, loads.widths(inputs, case), line)

    site, usable = _write_site(page, inputs, result)
    live_layers = layers.write_layers(page, inputs, result, site.water_depth)
    base = live_layers[-1].top + live_layers[-1].layer.thickness
    live_loads = loads.write_loads(load_page, inputs, case, base)
    checks = [[each.check for each in live_layers], [each.check for each in live_loads]]
    given = Call("COUNT", site.water_depth, site.x, site.y) == 3
    passed = all_of(given, *(cells.all_pass(column) for column in checks if column))
    ready = usable.put(where(passed, "yes", "no")) == "yes"
    even = loads.write_even_total(load_page, live_loads)

    page.heading("Sublayers")
    page.note(_KEY + (_LINES_KEY if lines else ""), leads=True)
    table = page.table(columns)
    rows = [_start_rows(table, result, at, each, ready) for at, each in enumerate(live_layers)]
    at_depths = iter(loads.write_increases(load_page, case, site, live_loads, table.cells(3), even))
    by_layer = []
    for live, own in zip(live_layers, rows, strict=True):
        parts = [_finish_row(row, list(response), live, site, next(at_depths)) for row in own]
        by_layer.append(live.settlement.put(_sum_of_all(parts)))
    _shade_held(table, list(response))
    last = table.row("Total", total=True).slots[-1]
    return Totals(last.put(_sum_of_all(table.cells(-1))), by_layer, live_layers)


def _check_size(result: SettlementResult) -> None:
    counts = np.bincount(result.sublayers.layer)
    if counts.sum() > MOST_SUBLAYERS:
        problem = f"there are {counts.sum()} sublayers in all; the table takes {MOST_SUBLAYERS}."
        raise CaseError("layer", int(counts.argmax()), "sublayers", problem)


def _write_site(page: Page, inputs: CaseInputs, result: SettlementResult) -> tuple[Any, Slot]:
    """The case, with cells for the water table and the point in plan; and a place for a check."""
    labels = {"water_depth": "Water table at", "x": "Point x", "y": "Point y"}
    columns = [Column(label, "m", "General") for label in labels.values()]
    table = page.table([*columns, Column("All checks OK", span=2, style=cells.BESIDE_NUMBERS)])
    row = table.row(*(cells.input_cell(inputs.settings[name]) for name in labels))
    site: dict[str, Any] = dict(zip(labels, row.cells, strict=True))
    return replace(result.case, **site), row.take()[0]


def _start_rows(
    table: Table, result: SettlementResult, index: int, live: LiveLayer, ready: Expr
) -> list[Row]:
    """A layer's rows as far as z. Each keeps its share of the layer if that is made thicker."""
    own = result.sublayers.layer == index
    heights = (result.sublayers.bottom - result.sublayers.top)[own]
    whole, thickness = result.case.layers[index].thickness, live.layer.thickness
    equal = np.allclose(heights, heights[0], rtol=1e-12, atol=0)
    rows: list[Row] = []
    top: Expr = live.top
    for height in heights:
        share = thickness / heights.size if equal else thickness * float(f"{height:.12g}") / whole
        row = table.row(None if rows else live.name, top, where(ready, share, NO_ANSWER))
        upper, h = row.cells[1:]
        row.add(or_dash(upper + h / 2))
        rows.append(row)
        top = or_dash(upper + h)
    return rows


def _finish_row(
    row: Row, keys: Sequence[str], live: LiveLayer, site: Any, increase: Expr | float
) -> Ref:
    """The rest of a row; returns its settlement."""
    layer, (thickness, depth) = live.layer, row.cells[2:]
    weight = live.weight_above + layer.unit_weight * (depth - live.top)
    initial = row.add(or_dash(weight - stresses.water_pressure(depth, site.water_depth)))
    added = row.add(increase)
    final = row.add(or_dash(initial + added))
    slots = dict(zip(keys, row.take(len(keys)), strict=True))
    if compression.has_void_ratio_law(layer):
        return slots["settlement"].put(_by_void_ratio(slots, layer, thickness, initial, final))
    slots["branch"].put(layer.model)
    if layer.model == "incompressible":
        return slots["settlement"].put(where(is_number(final), 0, NO_ANSWER))
    strain = layer.mv * added / 1000  # mv is in m²/MN
    porosity: Expr | float = 1
    if layer.void_ratio is not None:
        void_ratio = slots["void_ratio"].put(layer.void_ratio)
        slots["change"].put(or_dash(strain * (1 + void_ratio)))
        porosity = void_ratio / (1 + void_ratio)
    failures = (final <= 0, strain >= porosity)
    return slots["settlement"].put(_unless(failures, layer.mv * added * thickness))


def _by_void_ratio(
    slots: dict[str, Slot], layer: Any, thickness: Ref, initial: Ref, final: Ref
) -> Expr:
    """Fill in the stress history and Δe; returns the formula for the settlement."""

    def if_known(value: Any) -> Expr:
        """For formulas that would pass over a dash, as MIN does."""
        return where(is_number(final), value, NO_ANSWER)

    yield_stress = slots["yield"].put(if_known(compression.preconsolidation(layer, initial)))
    start = slots["start"].put(if_known(compression.start_stress(layer, initial, yield_stress)))
    void_ratio = compression.initial_void_ratio(layer, start, yield_stress)
    void_ratio = slots["void_ratio"].put(or_dash(void_ratio))
    slots["branch"].put(if_known(compression.branch(initial, start, yield_stress, final)))
    change = compression.unlimited_change(layer, void_ratio, start, yield_stress, final)
    steps: dict[str, Expr] = {}
    for name, step in steps_of(change).items():
        if name in slots:
            steps[name] = slots[name].put(if_known(or_dash(substitute(step, steps))))
    strain = substitute(change, steps)
    if isinstance(strain, Ref):
        strain = 1 * strain  # MIN would pass over a bare cell's dash
    change = slots["change"].put(or_dash(compression.limited(strain, void_ratio)))
    failures = list(sublayer_failures(layer, void_ratio, yield_stress, final))
    return _unless(failures, MM * thickness * change / (1 + void_ratio))


def _unless(failures: Sequence[Expr], value: Expr) -> Expr:
    return or_dash(where(any_of(*failures), NO_ANSWER, value) if failures else value)


def _sum_of_all(parts: Sequence[Ref]) -> Expr:
    span = Span(parts)
    return where(Call("COUNT", span) == len(parts), Call("SUM", span), NO_ANSWER)


def _shade_held(table: Table, keys: Sequence[str]) -> None:
    first = len(_GEOMETRY) + len(_STRESSES)
    changes, void_ratios = (
        table.cells(first + keys.index(key)) for key in ("change", "void_ratio")
    )
    # As a ratio, which fails for blanks and dashes and so leaves them unshaded
    held = changes[0] / void_ratios[0] > GREATEST_CLOSURE - 1e-9
    table.page.highlight(changes, held, styles.AMBER, styles.PALE_AMBER)
