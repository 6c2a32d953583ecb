"""The page to sign: the answer, what it was calculated from, and the limits that bear on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from claycalc._excel.expression import Ref, where
from claycalc._ground import stresses
from claycalc._ground.design import DesignSettlement, Parts
from claycalc._ground.model import Layer, Load, Point, SettlementCase
from claycalc._ground.points import Figures, distance, one_in
from claycalc._ground.soil_models import model_of
from claycalc._jobs.settlement.answers import Answer
from claycalc._jobs.settlement.cells import BESIDE_NUMBERS, MM, MM_FORMAT, numbered, stated
from claycalc._jobs.settlement.forms import FIELD_OF, GROUND, INDEX
from claycalc._jobs.settlement.marks import OUT_OF_DATE, PROVISIONAL, Marks
from claycalc._jobs.settlement.remarks import Remarks
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.page import NO_ANSWER, Column, Page, Slot
from claycalc._sheets.units import Units

WIDTHS = [9.7] * 12
_MOST_ROWS, _MOST_WARNINGS, _LONGEST_NAME = 8, 5, 22
_SMALL = replace(BESIDE_NUMBERS, size=9)
_WARNING = replace(styles.NOTE, colour=styles.AMBER, bold=True)
_LIMIT = replace(styles.NOTE, colour=styles.PLAIN.colour)
_NOT_LISTED = {"name", "thickness", "model", "sublayers", *(each.key for each in INDEX.fields)}
_SIZES = ("width", "length", "diameter", "slope_width", "right_slope_width", "drawdown")
_ONE_IS_LIVE = (
    "Excel's Goal Seek and data tables work only on the final primary settlement. Every other "
    "result comes from a solver, and would show one fixed value."
)
_NONE_IS_LIVE = (
    "Do not use Excel's Goal Seek or data tables here: each result of this case depends on a "
    "solver, and would show one fixed value or a wrong one."
)
_INSTEAD = (
    "Use the What if template, or CLAY_GROUND_SETTLEMENT or CLAY_GROUND_CONSOLIDATION in a cell "
    "of your own. Refer to results by the names listed below the printed page, which survive a run."
)


def write_answers(
    page: Page, marks: Marks, settlements: Sequence[Answer], others: Sequence[Answer]
) -> None:
    """Each answer with its parts, and its meaning, which gives way to a mark after an edit."""
    page.heading("Result")
    split = [each.parts for each in settlements if each.parts]
    parts = [name for name in Parts._fields if any(getattr(each, name) for each in split)]
    parts = parts if len(parts) > 1 else []
    table = page.table(
        [
            Column("At the point calculated", span=3),
            *(Column(title.capitalize(), "mm", MM_FORMAT) for title in ("total", *parts)),
            Column("Meaning", span=page.columns - 4 - len(parts), style=_SMALL),
        ]
    )
    for line in settlements:
        label, value, *places, remark = table.row().slots
        label.put(line.label, replace(label.style, bold=True, size=11) if line.leads else None)
        look = replace(styles.ANSWER, number_format=MM_FORMAT) if line.leads else None
        cell = value.put(line.value, look)
        for name in dict.fromkeys((line.name, "design")) if line is settlements[0] else [line.name]:
            page.name(cell, name)
        for name, place in zip(parts, places, strict=True) if line.parts else ():
            page.name(place.put(MM * getattr(line.parts, name)), line.name, name)
        _put_remark(remark, marks, line.value, line.remark)
    for line in others:
        row, look = (
            page.new_row(),
            replace(styles.NUMBER, number_format=_with_unit(line, page.units)),
        )
        page.put(row, 0, line.label, styles.TEXT, 3)
        page.name(page.put(row, 3, line.value, look, unit=line.unit), line.name)
        remark = Slot(page, row, 4, page.columns - 4, _SMALL)
        _put_remark(remark, marks, line.value, line.remark)


def write_points(
    page: Page, points: Sequence[Point], figures: Sequence[Figures], titles: dict[str, str]
) -> None:
    """Each point's settlement, and how far it differs from that of the first."""
    if len(points) < 2:
        return
    page.gap()
    span = page.columns - 2 - 4 * len(titles)
    columns = [Column("Point", span=span), Column("x", "m", "0.00"), Column("y", "m", "0.00")]
    for name, title in titles.items():
        columns += [
            Column(title, "mm", MM_FORMAT, 2, name=name),
            Column("Difference", "mm", MM_FORMAT, name=f"{name}_difference"),
            Column("Slope", "", '"1 in "0', name=f"{name}_slope"),
        ]
    table = page.table(columns)
    for point, own in zip(points, figures, strict=True):
        other_start = own.start >= 0 and own.start != figures[0].start
        label = Message("{}, from {:g yr}", point.name, own.start) if other_start else point.name
        row = table.row(label, point.x, point.y, key=point.name)
        for name in titles:
            value, apart = getattr(own, name), distance(point, points[0])
            difference = getattr(figures[0], name) - value
            row.add(NO_ANSWER if math.isnan(value) else MM * value)
            row.add(MM * difference if apart else None)
            row.add(one_in(difference, apart))


def write_ground(page: Page, design: DesignSettlement, by_layer: Sequence[Ref]) -> None:
    """The water, and each layer's parameters and share, unless there are too many."""
    case, solution = design.case, design.solution
    page.heading(Message("Ground and loads. {}", _water(case)))
    if len(case.layers) > _MOST_ROWS:
        page.note(f"The sheet Sublayers gives each of the {len(case.layers)} layers and its share.")
        return
    columns = [Column("Final primary", "mm", MM_FORMAT)]
    shares: list[Sequence[Ref | float]] = [by_layer]
    if design.static.immediate:
        columns.append(Column("Immediate", "mm", MM_FORMAT))
        shares.append([MM * each for each in design.static.immediate_by_layer])
    if solution is not None:
        columns.append(Column(Message("At {:g yr}", case.design_life), "mm", MM_FORMAT))
        shares.append(
            list(
                MM
                * (solution.layer_settlement(case.design_life) + design.static.immediate_by_layer)
            )
        )
    table = page.table(
        [
            Column("Layer", span=2),
            Column("Base", "m", "0.00"),
            Column("Parameters", span=page.columns - 3 - len(columns), style=_SMALL),
            *columns,
        ]
    )
    for index, (layer, base) in enumerate(
        zip(case.layers, stresses.boundaries(case)[1:], strict=True)
    ):
        estimated = {each.field for each in design.static.estimates if each.layer == index}
        parameters = joined(", ", _parameters(layer, estimated))
        own = (each[index] for each in shares)
        table.row(_cut(numbered(index, layer)), base, parameters, *own)


def write_loads(page: Page, case: SettlementCase) -> None:
    """What each load is, and when it acts."""
    if len(case.loads) > _MOST_ROWS:
        page.note(f"The sheet {GROUND.name} lists the {len(case.loads)} loads.")
    elif case.loads:
        page.gap()
        table = page.table(
            [
                Column("Load", span=2),
                Column("q", "kPa", "0.0"),
                Column("Shape", span=6, style=_SMALL),
                Column("When", span=3, style=_SMALL),
            ]
        )
        for index, load in enumerate(stresses.resolved_loads(case)):
            name = _cut(numbered(index, load))
            table.row(name, load.pressure, joined(", ", _shape(load)), _when(load))


def write_remarks(page: Page, marks: Marks, remarks: Remarks) -> None:
    """The warnings and the limits. Basis has them all, and the assumptions too."""
    page.heading("Warnings and limits" if remarks.warnings else "Limits")
    for text in remarks.warnings[:_MOST_WARNINGS]:
        page.note(Message("Warning. {}", text), _WARNING)
    if more := remarks.warnings[_MOST_WARNINGS:]:
        page.note(f"The sheet Basis has {len(more)} more warnings: read them there.", _WARNING)
    page.note(joined(" ", [*remarks.limits, "The sheet Basis lists every assumption."]), _LIMIT)
    page.note(f"{_ONE_IS_LIVE if marks.follows else _NONE_IS_LIVE} {_INSTEAD}")


def _put_remark(slot: Slot, marks: Marks, value: object, words: str) -> None:
    if isinstance(value, Ref):
        signed = where(value < 0, Message("{} Negative is heave.", words), words)
        cell = slot.put(marks.on_formula(value, signed))
    else:
        cell = slot.put(marks.on_value(words))
    # A sum, as a conditional format takes operators only
    marked = (cell == OUT_OF_DATE) + (cell == PROVISIONAL)
    slot.page.highlight([cell], marked, styles.RED, styles.PALE_RED)


def _water(case: SettlementCase) -> str:
    if case.water_depth < 0:
        return Message("Water stands {:g m} above the ground.", -case.water_depth)
    return Message("The water table is {:g m} down.", case.water_depth)


def _parameters(layer: Layer, estimated: set[str]) -> Iterator[str]:
    model = model_of(layer)
    if not model.compresses:
        yield model.title.lower()
    for name, field in FIELD_OF["layer"].items():
        value = getattr(layer, name)
        if name not in _NOT_LISTED and isinstance(value, float) and (value or model.compresses):
            guess = name in estimated
            number = float(f"{value:.3g}") if guess else value
            yield stated(field.quantity, number) + (" (estimated)" if guess else "")
    if model.yields and layer.ocr is layer.pop is layer.preconsolidation is layer.swell_pressure:
        yield "taken as normally consolidated"
    if layer.free_draining:
        yield "free draining"


def _shape(load: Load) -> Iterator[str]:
    yield f"{load.shape} excavation" if load.excavation else load.shape
    for name in _SIZES:
        if (size := getattr(load, name)) is not None:
            label = FIELD_OF["load"][name].label.lower().removeprefix(load.shape)
            yield Message("{} {:g m}", label or "by", size)
    if load.height is not None:
        yield Message("{:g m} high at {:g kN/m³}", load.height, load.unit_weight)
    if load.depth:
        yield Message("{:g m} down", load.depth)
    if load.x or load.y:
        yield Message("centre at x = {:g m} and y = {:g m}", load.x, load.y)


def _when(load: Load) -> str:
    if load.existing:
        return "already there"
    placed = Message("at {:g yr}", load.start)
    if load.ramp_time:
        placed = Message("{:g yr}", (load.start, load.start + load.ramp_time))
    return placed if load.end is None else Message("{}; removed at {:g yr}", placed, load.end)


def _cut(text: str) -> str:
    """A name short enough for the summary to keep to its page."""
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def _with_unit(line: Answer, units: Units) -> str:
    """A number format of three figures that shows the unit, as the column's is another."""
    shown = units.shown(line.value, line.unit) if isinstance(line.value, float) else 0
    decimals = min(max(2 - math.floor(math.log10(shown)), 0), 6) if shown > 0 else 0
    return f'{("0." + "0" * decimals).rstrip(".")}" {units.symbol(line.unit)}"'
