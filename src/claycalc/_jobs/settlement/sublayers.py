"""The sheets Sublayers and Stresses. Their formulas are the core's own, called on cells."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from claycalc._constants import MM
from claycalc._errors import InputError
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    Symbol,
    all_of,
    any_of,
    is_number,
    steps_of,
    substitute,
    where,
)
from claycalc._ground import stresses
from claycalc._ground.model import CaseError, SettlementCase
from claycalc._ground.soil_models import STEPS, model_of
from claycalc._ground.soil_models.base import Compression
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._ground.static import DUG_OUT, SettlementResult
from claycalc._ground.water import piezometric_levels
from claycalc._jobs.settlement import cells, increases, layers, loads
from claycalc._jobs.settlement.cells import DEPTH_FORMAT, MM_FORMAT, STRESS_FORMAT
from claycalc._jobs.settlement.increases import Level, LoadGroup, Working
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.layers import LiveLayer
from claycalc._jobs.settlement.loads import LiveLoad
from claycalc._jobs.settlement.marks import Marks
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page, Row, Slot, Table

MOST_SUBLAYERS = 2000
_SITE = {
    "water_depth": Column("Water table at", "m", "General"),
    "unit_weight_of_water": Column("γw", "kN/m³", "0.00"),
    "x": Column("Point x", "m", "General"),
    "y": Column("Point y", "m", "General"),
}
_GEOMETRY = (
    Column("Layer"),
    Column("Top", "m", DEPTH_FORMAT),
    Column("h", "m", DEPTH_FORMAT),
    Column("z", "m", DEPTH_FORMAT),
)
_BRANCH = Column("Branch", span=2, style=replace(cells.BESIDE_NUMBERS, size=9))
_FORMATS = {"void_ratio": "0.000", "strain": "0.00000"}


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
    count = max(
        sum(each.span for each in (*_GEOMETRY, *_columns(case).values())),
        layers.columns_needed(result),
        loads.columns_needed(inputs, case),
    )
    widths, line = (18, 13, *[9] * (count - 2)), marks.formulas_line()
    page = load_page = book.page(
        "Sublayers", "Settlement: table of sublayers", widths, line, landscape=True
    )
    if not all(map(increases.is_even, increases.lasting_loads(case))):
        count = max(loads.columns_needed(inputs, case), increases.columns_needed(case), 9)
        widths = (16, 12, *[9] * (count - 2))
        load_page = book.page("Stresses", "Settlement: stress increase", widths, line)

    site, verdict = _write_site(page, inputs, result)
    live_layers = layers.write_layers(page, inputs, result, site)
    site = replace(site, layers=[each.layer for each in live_layers])
    live_loads, load_checks, site = loads.write_loads(load_page, inputs, case, site, live_layers)
    live_loads += [
        LiveLoad(each.name, each, each)
        for each in stresses.actions(case)[sum(not load.existing for load in case.loads) :]
    ]
    given = Call("COUNT", *(getattr(site, name) for name in _SITE)) == len(_SITE)
    checks = ([each.check for each in live_layers], load_checks)
    passed = all_of(given, *(cells.all_pass(column) for column in checks if column))
    existing = increases.gather(load_page, live_loads, existing=True)
    new = increases.gather(load_page, live_loads, existing=False)
    ready = verdict[0].put(where(passed, "yes", "no")) == "yes"
    verdict[1].put(where(all_of(ready, ~book.typed_over, ~marks.unfollowed), "yes", "no"))

    working = increases.Working(load_page, case, site, live_layers)
    total, by_layer = _write_table(page, result, working, ready, existing, new)
    _check_total(total, result)
    return Totals(total, by_layer, live_layers)


def _check_size(result: SettlementResult) -> None:
    counts = np.bincount(result.sublayers.layer)
    if counts.sum() > MOST_SUBLAYERS:
        problem = f"there are {counts.sum()} sublayers in all; the table takes {MOST_SUBLAYERS}."
        raise CaseError("layer", int(counts.argmax()), "sublayers", problem)


def _check_total(total: Ref, result: SettlementResult) -> None:
    """A table that disagreed with the calculation would be signed for the wrong number."""
    movement = MM * np.abs(result.sublayers.settlement).sum()
    if not isinstance(total.value, float) or abs(total.value - MM * result.total) > 1e-6 * (
        1 + movement
    ):
        raise InputError(
            Message(
                "The table of sublayers does not reproduce the {:.2f mm} calculated, so no "
                "results are given. Change the number of sublayers, and please report this.",
                MM * result.total,
            )
        )


def _write_site(page: Page, inputs: CaseInputs, result: SettlementResult) -> tuple[Any, list[Slot]]:
    """The case, with cells for the water and the point in plan; and places for two verdicts."""
    titles = ("Inputs are valid", "All checks OK")
    verdicts = (Column(title, span=2, style=cells.BESIDE_NUMBERS) for title in titles)
    row = page.table([*_SITE.values(), *verdicts]).row(
        *(
            getattr(result.case, name)  # the run chose the footing
            if result.case.footings and not inputs.settings[name].given
            else cells.input_cell(inputs.settings[name])
            for name in _SITE
        )
    )
    site: dict[str, Any] = dict(zip(_SITE, row.cells, strict=True))
    return replace(result.case, **site), row.take(2)


class _Added(NamedTuple):
    """The stresses at one sublayer that are worked out elsewhere."""

    existing: Ref | float
    increase: Ref | float
    lost: float


def _write_table(
    page: Page,
    result: SettlementResult,
    working: Working,
    ready: Expr,
    existing: LoadGroup,
    new: LoadGroup,
) -> tuple[Ref, list[Ref]]:
    """Returns the total and each layer's share, which are dashes unless the inputs are `ready`."""
    columns, site, live_layers = _columns(result.case), working.site, working.stack
    page.heading("Sublayers")
    page.note(joined(" ", _key(result, columns)), leads=True)
    table = page.table([*_GEOMETRY, *columns.values()])
    rows = [_start_rows(table, result, at, each, ready) for at, each in enumerate(live_layers)]
    levels = list(map(Level, result.sublayers.layer.tolist(), table.cells(3)))
    added = map(
        _Added,
        working.write(existing, levels),
        working.write(new, levels),
        result.sublayers.submergence.tolist(),
    )
    branches, places, by_layer = iter(result.sublayers.branch), iter(levels), []
    for live, own in zip(live_layers, rows, strict=True):
        parts = []
        for row in own:
            slots = dict(zip(columns, row.take(len(columns)), strict=True))
            dug_out, here = next(branches) == DUG_OUT, next(added)
            here = here._replace(increase=0) if dug_out else here
            if "existing" in slots:
                here = here._replace(existing=slots["existing"].put(here.existing))
            initial, final = _write_stresses(slots, site, live_layers, next(places), here)
            if dug_out:
                slots["branch"].put(DUG_OUT)
                parts.append(slots["settlement"].put(where(is_number(initial), 0, NO_ANSWER)))
            else:
                layer = live.layer
                if "existing" in slots:
                    layer = stresses.with_history(site, layer, initial, here.existing)
                parts.append(_write_strain(slots, site, layer, row.cells[2], initial, final))
        by_layer.append(live.settlement.put(_sum_of_all(parts)))
    _shade_held(table, list(columns))
    last = table.row("Total", total=True).slots[-1]
    return last.put(_sum_of_all(table.cells(-1))), by_layer


def _columns(case: SettlementCase) -> dict[str, Column]:
    """Those after the geometry. Each named step of a layer's law gets one."""
    stress = Symbol("")
    laws = (
        model_of(each).compress(layers.in_symbols(each), stress, stress) for each in case.layers
    )
    steps = {name for law in laws for name in _steps(law)}
    wanted = {
        "water": ("u0", bool(piezometric_levels(case))),
        "existing": ("Existing loads", bool(stresses.existing_loads(case))),
        "initial": ("σ′0", True),
        "increase": ("Δσ", True),
        "lost": ("Lost by sinking", case.submergence),
        "final": ("σ′f", True),
    }
    columns = {
        key: Column(title, "kPa", STRESS_FORMAT) for key, (title, on) in wanted.items() if on
    }
    columns["branch"] = _BRANCH
    for name, (title, unit) in STEPS.items():
        if name in steps:
            columns[name] = Column(
                title, unit, STRESS_FORMAT if unit else _FORMATS.get(name, "0.0000")
            )
    return columns | {"settlement": Column("S", "mm", MM_FORMAT)}


def _steps(law: Compression) -> dict[str, Expr]:
    """The named steps of the soil's state and of its strain, each before its first use."""
    parts = (each for each in (*law.state, law.strain) if isinstance(each, Expr))
    return {name: step for part in parts for name, step in steps_of(part).items()}


def _key(result: SettlementResult, columns: dict[str, Column]) -> Iterator[str]:
    """How to read the table."""
    yield "Each row is worked at its middle, z."
    if "existing" in columns:
        yield "σ′0 includes the existing loads."
        if result.case.history_measured == "beside":
            yield "σ′p is the greater of σ′0 and the σ′p that the soil has without them."
    if result.sinking is None:
        yield "σ′f = σ′0 + Δσ."
    else:
        yield Message(
            "The soil that began at the water table sinks {:.1f mm}. The weight lost by sinking "
            "is γw times that, less any water taken up, and it fades with depth as Δσ does. It is "
            "found by trial, so its column holds values. σ′f = σ′0 + Δσ − that loss.",
            MM * result.sinking,
        )
    if "start" in columns:
        yield (
            "σ′i is the stress that the soil carries before loading: σ′0, or σ′p if it is "
            "underconsolidated, or its swell pressure. The soil follows its swelling line from σ′i "
            "as far as σ′p, and its virgin line beyond; the sheet Basis gives each law."
        )
    if "line_from" in columns:
        yield "The columns headed Line give e on the layer's curve, less its N or e*100."
    if "change" in columns:
        yield "The strain is Δe/(1 + e0)."
    if result.case.natural_strain:
        yield "The column ε holds 1 − exp(−strain), for natural strain."
    yield (
        "S = h·ε, and heave is negative. A shaded ε has been limited, so that no more than "
        f"{GREATEST_CLOSURE:.0%} of the voids close. A dash marks a row with no answer, and then "
        "there is no total."
    )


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


def _write_stresses(
    slots: dict[str, Slot], site: Any, stack: Sequence[LiveLayer], level: Level, added: _Added
) -> tuple[Ref, Ref]:
    """Returns σ′0 and σ′f."""
    live, depth = stack[level.layer], level.depth
    water = layers.with_tops(stresses.pore_pressure(site, depth, level.layer), stack)
    if "water" in slots:
        water = slots["water"].put(or_dash(water))
    own_weight = stresses.soil_weight(live.layer, live.top, depth, site.water_depth)
    effective = live.weight_above + own_weight - water
    if "existing" in slots:
        effective = effective + added.existing
    initial = slots["initial"].put(or_dash(effective))
    final = initial + slots["increase"].put(added.increase)
    if "lost" in slots:
        final = final - slots["lost"].put(added.lost)
    return initial, slots["final"].put(or_dash(final))


def _write_strain(
    slots: dict[str, Slot], site: Any, layer: Any, thickness: Ref, initial: Ref, final: Ref
) -> Ref:
    """Each step of the layer's law; returns the settlement."""

    def if_known(value: Any) -> Expr:
        """For formulas that would pass over a dash, as MIN does."""
        return where(is_number(final), value, NO_ANSWER)

    model = model_of(layer)
    law = model.compress(layer, initial, final, site.natural_strain)
    if not model.compresses:
        slots["branch"].put(model.branch(initial, law.state, final))
        return slots["settlement"].put(if_known(0))
    steps: dict[str, Expr] = {}
    for name, step in _steps(law).items():
        if name in slots:
            steps[name] = slots[name].put(if_known(or_dash(substitute(step, steps))))
    branch = model.branch(initial, law.state, final)
    slots["branch"].put(if_known(substitute(branch, steps)) if isinstance(branch, Expr) else branch)
    broken = (test for test, _ in cells.live_checks(model.sublayer_rules(layer, law, final)))
    failed = any_of(
        Call("COUNT", *steps.values()) < len(steps),
        final <= 0,
        *(substitute(test, steps) for test in broken),
    )
    settlement = MM * thickness * steps["strain"]
    return slots["settlement"].put(or_dash(where(failed, NO_ANSWER, settlement)))


def _sum_of_all(parts: Sequence[Ref]) -> Expr:
    span = Span(parts)
    return where(Call("COUNT", span) == len(parts), Call("SUM", span), NO_ANSWER)


def _shade_held(table: Table, keys: Sequence[str]) -> None:
    if "void_ratio" in keys:
        strains, void_ratios = (
            table.cells(len(_GEOMETRY) + keys.index(key)) for key in ("strain", "void_ratio")
        )
        # As a ratio, which fails for blanks and dashes and so leaves them unshaded
        closed = strains[0] * (1 + void_ratios[0]) / void_ratios[0]
        table.page.highlight(
            strains, closed > GREATEST_CLOSURE - 1e-9, styles.AMBER, styles.PALE_AMBER
        )
