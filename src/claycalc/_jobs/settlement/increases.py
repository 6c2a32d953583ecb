"""The stress that each load adds at the depth of each sublayer, step by step."""

import dataclasses
import functools
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from claycalc._excel.expression import (
    Expr,
    Literal,
    Ref,
    Symbol,
    as_expr,
    steps_of,
    substitute,
    where,
)
from claycalc._excel.text import equation
from claycalc._excel.values import evaluate
from claycalc._ground import stresses
from claycalc._ground.checks import size_fields
from claycalc._ground.footings import Together, felt_at_point
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.spreading import AnyLoad, influence, slope_widths
from claycalc._jobs.settlement import cells
from claycalc._jobs.settlement.layers import LiveLayer, with_tops
from claycalc._jobs.settlement.loads import LiveLoad, symbol
from claycalc._messages import Message, joined
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import Column, Page, Row

_DEPTH, _OFFSETS = Symbol("z"), (Symbol("x"), Symbol("y"))
_SIDE_BY_SIDE = 12  # columns
_FROM_FUNCTIONS = (
    "Δσ = q·I. The influence factors I are values, as the worksheet function for the stress under "
    "this shape gives them."
)


class Level(NamedTuple):
    """The middle of a sublayer."""

    layer: int
    depth: Ref


class LoadGroup(NamedTuple):
    """Loads whose stresses share a column of the table of sublayers."""

    varying: list[LiveLoad]
    even: Ref | None  # the pressure of those that are wide and on the surface


def lasting_loads(case: SettlementCase) -> list[Load]:
    """All that the table of sublayers takes in: what was there before, and what stays."""
    return [*stresses.existing_loads(case), *stresses.permanent_loads(case)]


def elastic_circles(case: SettlementCase) -> list[Load]:
    """The loads whose formula holds only under their centre."""
    circles = [load for load in lasting_loads(case) if load.shape == "circle"]
    return circles if case.spread == "boussinesq" else []


def is_drawn(load: Load) -> bool:
    """Whether a load is an outline that no one formula of its sizes covers."""
    upright = load.shape == "embankment" and 0 in slope_widths(load)
    return load.points is not None or load.widening or upright


def off_centre(case: SettlementCase, load: Load) -> bool:
    """Whether the point in plan is away from the load's centre."""
    return (case.x, case.y) != (load.x, load.y)


def is_even(load: Load) -> bool:
    """Whether the load adds the same stress at every depth."""
    return load.shape == "wide" and load.depth == 0


def is_pasted(case: SettlementCase, load: Load) -> bool:
    """Whether its influence factors are values, as no short formula gives them."""
    beside_circle = load in elastic_circles(case) and off_centre(case, load)
    is_footing = any(load is each for each in felt_at_point(case))
    averaged = _spreads(load) and bool(stresses.rigid_loads(case))
    return beside_circle or is_drawn(load) or is_footing or averaged


def columns_needed(case: SettlementCase) -> int:
    """How wide the page must be."""
    spreading = (
        each for each in lasting_loads(case) if _spreads(each) and not is_pasted(case, each)
    )
    steps = (len(_steps_with_depth(_formula(load, case.spread))) for load in spreading)
    return max(5 + max(steps, default=0), _SIDE_BY_SIDE)


def gather(page: Page, loads: Sequence[LiveLoad], *, existing: bool) -> LoadGroup:
    """The existing loads or the new ones, with a cell for the sum if several are even."""
    own = [each for each in loads if each.given.existing == existing]
    varying = [each for each in own if not is_even(each.given)]
    even = [each.load.pressure for each in own if is_even(each.given)]
    if len(even) < 2:
        return LoadGroup(varying, even[0] if even else None)
    page.gap()
    slot = page.labelled("Existing wide loads" if existing else "Wide loads together", "kPa")
    return LoadGroup(varying, slot.put(or_dash(functools.reduce(operator.add, even))))


@dataclasses.dataclass(frozen=True)
class Working:
    """Where the stresses are worked out, and the cells that they read."""

    page: Page
    case: SettlementCase
    site: Any  # the case in cells
    stack: Sequence[LiveLayer]

    def write(self, group: LoadGroup, levels: Sequence[Level]) -> list[Ref | float]:
        """The stress of a group of loads at each level."""
        totals: list[Any] = [group.even] * len(levels)
        batch: list[_LoadColumns] = []
        for each in (_LoadColumns(self, live, levels[-1].layer) for live in group.varying):
            if batch and sum(len(own.columns) for own in (*batch, each)) > self.page.columns - 2:
                totals, batch = self._write_table(batch, levels, totals), []
            batch.append(each)
        totals = self._write_table(batch, levels, totals) if batch else totals
        return [0 if total is None else total for total in totals]

    def _write_table(
        self, loads: Sequence["_LoadColumns"], levels: Sequence[Level], before: Sequence[Any]
    ) -> list[Ref]:
        """Loads side by side; returns Δσ from them and all before them."""
        told: set[str] = set()
        for each in loads:
            each.introduce(told)
        self.page.gap()
        columns = [Column("Depth", "m", cells.DEPTH_FORMAT)]
        for each in loads:
            named = (
                dataclasses.replace(own, title=f"{own.title}, {each.short}") for own in each.columns
            )
            columns += named if len(loads) > 1 else each.columns
        if summed := before[0] is not None or len(loads) > 1:
            columns.append(Column("Δσ of all so far", "kPa", "0.00"))
        table = self.page.table(columns, own_headers=True)
        for level, earlier in zip(levels, before, strict=True):
            row = table.row(level.depth)
            parts = [row.add(or_dash(each.increase(row, level.layer))) for each in loads]
            if summed:
                parts = parts if earlier is None else [earlier, *parts]
                row.add(or_dash(functools.reduce(operator.add, parts)))
        return table.cells(-1)


class _LoadColumns:
    """One load's part of a table: a column for each named step of its formula."""

    def __init__(self, working: Working, live: LiveLoad, last_layer: int) -> None:
        self.page, self.case = working.page, working.case
        self.site, self.stack = working.site, working.stack
        self.name, self.given, self.load = live
        self.listed = self.load is not self.given  # it has a row in the table of loads
        self.short = f"load {self.name.split()[0]}" if self.listed else self.name
        self.spreads, self.pasted = _spreads(self.given), is_pasted(self.case, self.given)
        self.founded = isinstance(self.load.depth, Expr)
        self.offsets: dict[str, Any] = {"x": 0.0, "y": 0.0}
        self.constants: dict[str, Expr] = {}
        self.steps: list[str] = []
        self.columns: list[Column] = []
        if self.given.pressure is None:
            self.steps = list(steps_of(self._by_water(last_layer, _DEPTH)))
            self.columns = [Column(name, "kPa", "0.00") for name in self.steps]
        elif self.spreads and not self.pasted:
            self.steps = _steps_with_depth(_formula(self.given, self.case.spread))
            units = _step_units(self.given, self.case.spread) if self.steps else {}
            self.columns = [Column("z", "m", cells.DEPTH_FORMAT)] * self.founded
            self.columns += [Column(name, units.get(name, ""), "0.0000") for name in self.steps]
        self.columns += [Column("I", "", "0.0000")] * self.spreads + [Column("Δσ", "kPa", "0.00")]

    def introduce(self, told: set[str]) -> None:
        """Its heading, its equation unless that has been `told`, and its constants."""
        given = self.given
        self.page.heading(f"Load {self.name}: {given.shape}" if self.listed else self.name)
        if (words := self._how()) and words not in told:
            self.page.note(words, leads=True)
            told.add(words)
        if self.spreads and not self.pasted:
            self._write_constants()

    def _how(self) -> str:
        given, spread = self.given, self.case.spread
        if given.pressure is None:
            return "Δσ is the fall in the steady water pressure, less any weight lost by draining."
        if not self.spreads:
            return ""
        if not self.pasted:
            method = "Boussinesq" if spread == "boussinesq" else "the 2:1 rule"
            factor = equation(_formula(given, spread)).removeprefix("1·")
            return f"By {method}, Δσ = q·I at a depth z below the load. I = {factor}."
        words = _how_drawn(given, spread) if is_drawn(given) else _FROM_FUNCTIONS
        if isinstance(given, Together):
            words = "Δσ = q·I, where I sums each footing's influence times its pressure over q."
        if not self.listed:
            words += Message(" q is {:.1f kPa}, at a depth of {:g m}.", given.pressure, given.depth)
        if stresses.rigid_loads(self.case):
            words += " The point is on a rigid load, so I is the mean over that load's places."
        return words

    def _write_constants(self) -> None:
        share = _formula(self.given, self.case.spread)
        for name in (offset.name for offset in _OFFSETS if _reads(share, offset)):
            point, centre = getattr(self.site, name), getattr(self.load, name)
            offset = point - centre if isinstance(centre, Expr) else point
            self.offsets[name] = self._constant(f"{name} from the centre", offset)
        for name, step in steps_of(self._influence(_DEPTH)).items():
            if name not in self.steps:
                self.constants[name] = self._constant(name, substitute(step, self.constants))

    def _constant(self, label: str, value: Expr) -> Ref:
        cell = self.page.labelled(label, "m", cells.DEPTH_FORMAT).put(or_dash(value))
        self.page.kept_with_next.add(cell.row)
        return cell

    def _influence(self, below: Any) -> Any:
        return influence(self.load, self.case.spread, below, **self.offsets)

    def increase(self, row: Row, layer: int) -> Any:
        """Write its steps; returns the formula for Δσ."""
        load, depth = self.load, row.cells[0]
        if load.pressure is None:
            return self._by_steps(row, self._by_water(layer, depth))
        increase = load.pressure
        if self.pasted:
            unit_load = dataclasses.replace(self.given, pressure=1.0)
            increase *= row.add(float(stresses.load_increase(self.case, unit_load, depth.value)))
        elif self.spreads:
            below = row.add(or_dash(np.maximum(depth - load.depth, 0))) if self.founded else depth
            increase *= row.add(or_dash(self._by_steps(row, self._influence(below))))
        return where(depth > load.depth, increase, 0) if self.founded else increase

    def _by_water(self, layer: int, depth: Expr) -> Expr:
        return with_tops(stresses.load_increase(self.site, self.load, depth, layer), self.stack)

    def _by_steps(self, row: Row, formula: Expr) -> Expr:
        """Write the steps that have columns; returns the formula in terms of their cells."""
        steps, definitions = dict(self.constants), steps_of(formula)
        for name in self.steps:
            steps[name] = row.add(or_dash(substitute(definitions[name], steps)))
        return substitute(formula, steps)


def _how_drawn(load: AnyLoad, spread: str) -> str:
    method = "Boussinesq" if spread == "boussinesq" else "the 2:1 rule"
    if load.shape == "polygon":
        parts = "the triangles from the point to each side"
    else:
        parts = "the embankments that stack up to the outline"
    text = f"By {method}, Δσ = q·I. The influence factors I are values, summed over {parts}."
    if not load.widening or load.points is None:
        return text
    wedge = (Message("{:.2f m} at x = {:.2f m}", up, load.x + x) for x, up in load.points)
    if load.height is None:
        wedge = (Message("{:.1f kPa} at x = {:.2f m}", up, load.x + x) for x, up in load.points)
    return Message("{} The widening adds {}.", text, joined(", ", wedge))


def _spreads(load: Load) -> bool:
    return load.pressure is not None and load.shape != "wide"


def _formula(load: Load, spread: str, size: float | None = None) -> Expr:
    """The influence factor in symbols, or with every length equal to `size`.

    That of a circle by Boussinesq holds under its centre.
    """

    def length(variable: Symbol) -> Any:
        return variable if size is None else Literal(size)

    sizes = {name: length(Symbol(symbol(name))) for name in size_fields(load)}
    centred = load.shape == "circle" and spread == "boussinesq"
    x, y = (0.0, 0.0) if centred else _OFFSETS if size is None else (Literal(size / 8),) * 2
    return as_expr(influence(dataclasses.replace(load, **sizes), spread, length(_DEPTH), x, y))


def _step_units(load: Load, spread: str) -> dict[str, str]:
    """The unit of each named step: one that doubles with the load's size is a length."""
    small, large = (steps_of(_formula(load, spread, size)) for size in (1.0, 2.0))
    return {name: "" if evaluate(small[name]) == evaluate(large[name]) else "m" for name in small}


def _steps_with_depth(formula: Expr) -> list[str]:
    return [name for name, step in steps_of(formula).items() if _reads(step, _DEPTH)]


def _reads(formula: Expr, variable: Symbol) -> bool:
    return any(node is variable for node in formula.walk())
