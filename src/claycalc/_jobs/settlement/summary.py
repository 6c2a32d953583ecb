"""The page to sign: the verdict, the answer, what the reader must know, and the parameters."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from claycalc._constants import MM
from claycalc._excel.expression import Ref, where
from claycalc._forms.filled import Record
from claycalc._ground import stresses
from claycalc._ground.design import DesignSettlement, Parts
from claycalc._ground.estimates import Estimate
from claycalc._ground.footings import footing_loads
from claycalc._ground.limits import FLATTEST, Limit, LimitKind
from claycalc._ground.model import Drains, Layer, Load, SettlementCase
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.points import distance, one_in
from claycalc._ground.soil_models import model_of
from claycalc._ground.zone import zone_in_words
from claycalc._jobs.settlement.answers import Answer
from claycalc._jobs.settlement.cells import (
    ONE_IN,
    SMALL,
    WHOLE_MM,
    numbered,
    stated,
    symbol_of,
)
from claycalc._jobs.settlement.estimates import author_of
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.settlement.marks import OUT_OF_DATE, PROVISIONAL, Marks
from claycalc._jobs.settlement.remarks import Remarks
from claycalc._jobs.site_sheets.review import YOURS, Review
from claycalc._messages import Gravity, Measure, Message, gravity_of, joined
from claycalc._sheets import styles
from claycalc._sheets.live import dashed
from claycalc._sheets.page import MUST_KNOW, NO_ANSWER, Column, Page, Slot
from claycalc._sheets.units import Units

_PASSES = replace(styles.ANSWER, align="left", wrap=True)
_FAILS = replace(_PASSES, colour=styles.RED, fill=styles.PALE_RED)
_LONGEST_NAME = 44
_NOT_LISTED = ("thickness", "sublayers")
_SIZES = (
    *("width", "length", "diameter", "slope_width", "right_slope_width"),
    *("drawdown", "radius_of_influence"),
)
_FACES = {
    "both": "The top and the base of the layers both drain.",
    "top": "The top of the layers drains, and the base is sealed.",
    "bottom": "The base of the layers drains, and the top is sealed.",
}


def write_verdict(page: Page, marks: Marks, limits: Sequence[Limit], provisional: bool) -> None:
    """Each limit with its value, its place, and pass or fail."""
    failed = sum(not each.passes for each in limits)
    words = "The limit is met." if len(limits) == 1 else f"All {len(limits)} limits are met."
    if failed:
        words = f"{failed} of the {len(limits)} limits {'is' if failed == 1 else 'are'} NOT met."
        words = "The limit is NOT met." if len(limits) == 1 else words
    page.heading("Verdict")
    line = marks.on_value(words + " This is provisional: see below." * provisional)
    page.name(page.note(line, _FAILS if failed else _PASSES), "verdict")
    table = page.table(
        [
            Column("Limit", span=3),
            Column("Allowed", span=2),
            Column("Found", span=2, name="found"),
            Column("Place", span=3, style=SMALL),
            Column("Used", "%", "0"),
            Column("Verdict", name="verdict"),
        ]
    )
    for limit in limits:
        row = table.row(limit.kind.title, key=f"limit {limit.kind.name}")
        for slot, value in zip(row.take(2), (limit.allowed, limit.found), strict=True):
            put_measure(slot, limit.kind, value)
        row.add(limit.place)
        row.add(dashed(100 * limit.usage))
        row.add(marks.on_value(limit.verdict))
    verdicts = table.cells(-1)
    page.highlight(verdicts, verdicts[0] != "pass", styles.RED, styles.PALE_RED)


def put_measure(slot: Slot, kind: LimitKind, value: float) -> None:
    """A settlement with its unit, or a slope as one in so many."""
    if math.isnan(value) or (kind.one_in and value * FLATTEST <= 1):
        slot.put(NO_ANSWER if math.isnan(value) else "nil", styles.NUMBER)
    elif kind.one_in:
        slot.put(1 / value, replace(styles.NUMBER, number_format=ONE_IN))
    else:
        look = _with_unit(kind.scale * value, kind.unit, slot.page.units)
        slot._replace(unit=kind.unit).put(
            kind.scale * value, replace(styles.NUMBER, number_format=look)
        )


def write_answers(page: Page, marks: Marks, title: str, lines: Sequence[Answer]) -> None:
    """Each with its parts, and its meaning, which gives way to a mark after an edit."""
    split = [each.parts for each in lines if each.parts]
    parts = [name for name in Parts._fields if any(getattr(each, name) for each in split)]
    parts = parts if len(parts) > 1 else []
    table = page.table(
        [
            Column(title, span=3),
            *(Column(each.capitalize(), "mm", WHOLE_MM) for each in ("total", *parts)),
            Column("Meaning", span=page.columns - 4 - len(parts), style=SMALL),
        ]
    )
    for line in (each for each in lines if each.unit == "mm"):
        label, value, *places, remark = table.row().slots
        label.put(line.label, replace(label.style, bold=True, size=11) if line.leads else None)
        look = replace(styles.ANSWER, number_format=WHOLE_MM, size=14) if line.leads else None
        cell = value.put(line.value, look)
        for name in dict.fromkeys((line.name, "design")) if line.leads else [line.name]:
            page.name(cell, name)
        for name, place in zip(parts, places, strict=True) if line.parts else ():
            page.name(place.put(MM * getattr(line.parts, name)), line.name, name)
        _put_remark(remark, marks, line.value, line.remark)
    for line in (each for each in lines if each.unit != "mm"):
        row, number_format = page.new_row(), _with_unit(line.value, line.unit, page.units)
        look = replace(styles.NUMBER, number_format=number_format)
        page.put(row, 0, line.label, styles.TEXT, 3)
        page.name(page.put(row, 3, line.value, look, unit=line.unit), line.name)
        _put_remark(Slot(page, row, 4, page.columns - 4, SMALL), marks, line.value, line.remark)


def write_points(page: Page, plan: SettlementInPlan, titles: Mapping[str, str]) -> None:
    """One figure at each point that is compared, and how far it differs from that of the first."""
    if len(plan.compared) < 2:
        return
    page.gap()
    span = page.columns - 2 - 4 * len(titles)
    columns = [Column("Point", span=span), Column("x", "m", "0.00"), Column("y", "m", "0.00")]
    for name, title in titles.items():
        columns += [
            Column(title, "mm", WHOLE_MM, 2, name=name),
            Column("Difference", "mm", WHOLE_MM, name=f"{name}_difference"),
            Column("Slope", "", ONE_IN, name=f"{name}_slope"),
        ]
    table, first = page.table(columns), plan.at(plan.compared[0])
    for point in plan.compared:
        own, apart = plan.at(point), distance(point, plan.compared[0])
        other_start = own.start >= 0 and own.start != first.start
        label = Message("{}, from {:g yr}", point.name, own.start) if other_start else point.name
        row = table.row(label, point.x, point.y, key=point.name)
        for name in ("total" if each == "design" else each for each in titles):
            difference = getattr(first, name) - getattr(own, name)
            row.add(dashed(MM * getattr(own, name)))
            row.add(MM * difference if apart else None)
            row.add(one_in(difference, apart))


def write_remarks(page: Page, remarks: Remarks) -> None:
    """Every warning, the gravest first, and then what the calculation leaves out."""
    page.heading(MUST_KNOW)
    for text in remarks.warnings:
        grave = gravity_of(text) is Gravity.GRAVE
        page.note(Message("Warning. {}", text), styles.GRAVE if grave else styles.CAUTION)
    page.note(joined(" ", remarks.limits), styles.PARAGRAPH)


def _put_remark(slot: Slot, marks: Marks, value: object, words: str) -> None:
    if isinstance(value, Ref):
        signed = where(value < 0, Message("{} Negative is heave.", words), words)
        cell = slot.put(marks.on_formula(value, signed))
    else:
        cell = slot.put(marks.on_value(words))
    # A sum, as a conditional format takes operators only
    marked = (cell == OUT_OF_DATE) + (cell == PROVISIONAL)
    slot.page.highlight([cell], marked, styles.RED, styles.PALE_RED)


def _with_unit(value: object, unit: str, units: Units) -> str:
    """A number format that shows the unit: whole millimetres, or else three figures."""
    shown = abs(units.shown(value, unit)) if isinstance(value, float) else 0
    decimals = min(max(2 - math.floor(math.log10(shown)), 0), 6) if shown > 0 else 0
    if unit == "mm":
        decimals = 2 * units.us_customary
    return f'{("0." + "0" * decimals).rstrip(".")}" {units.symbol(unit)}"'


def write_ground(
    page: Page,
    design: DesignSettlement,
    rows: Sequence[Record],
    review: Review | None,
    live: Sequence[Ref] | None,
) -> None:
    """Every layer, with its share of the headline. That is `live`, if the headline is."""
    case = design.case
    page.heading("Ground, loads, and where the parameters came from")
    faces = [_FACES[case.drainage]] if design.solution else []
    if any(each.final_piezometric_depth is not None for each in case.layers):
        faces.append(Message("The piezometric levels change at {:g yr}.", case.piezometric_start))
    page.note(joined(" ", [_water(case), *faces]), styles.PARAGRAPH, leads=True)
    table = page.table(
        [
            Column("Layer", span=2),
            Column("Base", "m", "0.00"),
            Column("Parameters", span=5, style=SMALL),
            Column("From", span=3, style=SMALL),
            Column("Share", "mm", WHOLE_MM),
        ]
    )
    shares: Sequence[Ref | float] = live or [MM * each for each in design.by_layer]
    for index, (layer, base) in enumerate(
        zip(case.layers, stresses.boundaries(case)[1:], strict=True)
    ):
        estimates = {each.field: each for each in design.static.estimates if each.layer == index}
        names = list(_listed(layer))
        table.row(
            _cut(numbered(index, layer)),
            base,
            joined(", ", _parameters(layer, names, estimates)),
            _origins(layer, names, estimates, rows[index], review),
            shares[index],
        )


def write_loads(page: Page, case: SettlementCase) -> None:
    """What each load is and when it acts, and then the footings and the drains."""
    if case.loads:
        page.gap()
        table = page.table(
            [
                Column("Load", span=2),
                Column("q", "kPa", "0"),
                Column("Shape", span=6, style=SMALL),
                Column("When", span=3, style=SMALL),
            ]
        )
        for index, (load, acting) in enumerate(
            zip(case.loads, stresses.resolved_loads(case), strict=True)
        ):
            shape = joined(", ", _shape(load))
            table.row(_cut(numbered(index, load)), acting.pressure, shape, _when(load))
    if case.footings:
        page.note(_footings(footing_loads(case)), styles.PARAGRAPH)
    if case.drains is not None:
        page.note(joined(" ", [_drains(case.drains), zone_in_words(case)]), styles.PARAGRAPH)


def _water(case: SettlementCase) -> str:
    if case.water_depth < 0:
        return Message("Water stands {:g m} above the ground.", -case.water_depth)
    return Message("The water table is {:g m} down.", case.water_depth)


def _listed(layer: Layer) -> Iterator[str]:
    """The numbers that it has, without the zeros of a layer that does not compress."""
    for name in FIELD_OF["layer"]:
        value = getattr(layer, name)
        if isinstance(value, float) and name not in _NOT_LISTED:
            yield from [name] * bool(value or model_of(layer).compresses)


def _parameters(
    layer: Layer, names: Sequence[str], estimates: Mapping[str, Estimate]
) -> Iterator[str]:
    model = model_of(layer)
    if not model.compresses:
        yield model.title.lower()
    for name in names:
        value = getattr(layer, name)
        yield stated(
            FIELD_OF["layer"][name].quantity, float(f"{value:.3g}") if name in estimates else value
        )
    if model.yields and layer.ocr is layer.pop is layer.preconsolidation is layer.swell_pressure:
        yield "taken as normally consolidated"
    yield from filter(None, (layer.mineral, layer.method))
    if layer.free_draining:
        yield "free draining"


def _origins(
    layer: Layer,
    names: Sequence[str],
    estimates: Mapping[str, Estimate],
    row: Record,
    review: Review | None,
) -> str:
    """Each source once, with its parameters. The user's own words stand for what was typed."""
    found: dict[str, list[str]] = {}
    for name in names:
        source = review.basis(row[name]) if review and name in row else YOURS
        if name in estimates:
            source = f"estimated by {author_of(estimates[name])}"
        found.setdefault(source, []).append(symbol_of(FIELD_OF["layer"][name].quantity))
    typed = found.pop(YOURS, None)
    parts = [f"{', '.join(symbols)}: {source}" for source, symbols in found.items()]
    if layer.origin or typed:
        parts.append(layer.origin or ("the rest as entered" if parts else "as entered"))
    return "; ".join(parts)


def _shape(load: Load) -> Iterator[str]:
    kinds = [name for name in ("excavation", "widening") if getattr(load, name)]
    yield " ".join(["rigid"] * load.rigid + [load.shape, *kinds])
    for name in _SIZES:
        if (size := getattr(load, name)) is not None:
            label = FIELD_OF["load"][name].label.lower().removeprefix(load.shape)
            yield Message("{} {:g m}", label or "by", size)
    if load.points is not None:
        yield "through " + _outline(load.points)
    if load.height is not None:
        yield Message("{:g m} high", load.height)
    if load.unit_weight is not None:
        yield Message("fill of {:g kN/m³}", load.unit_weight)
    if load.unit_weight_below_water is not None:
        yield Message("{:g kN/m³} below water", load.unit_weight_below_water)
    if load.depth:
        yield Message("{:g m} down", load.depth)
    if load.x or load.y:
        yield Message("centre at x = {:.10g m} and y = {:.10g m}", load.x, load.y)


def _outline(points: Any) -> str:
    pairs = (Message("({})", Measure(tuple(each), "m", link=", ")) for each in points)
    return joined(" ", pairs)


def _when(load: Load) -> str:
    if load.existing:
        return "already there"
    placed = Message("at {:g yr}", load.start)
    if load.ramp_time:
        placed = Message("{:g yr}", (load.start, load.start + load.ramp_time))
    return placed if load.end is None else Message("{}; removed at {:g yr}", placed, load.end)


def _footings(loads: Sequence[Load]) -> str:
    def span(values: Sequence[float], figures: int) -> float | tuple[float, float]:
        least, greatest = (round(end(values), figures) for end in (min, max))
        return least if least == greatest else (least, greatest)

    return Message(
        "The sheet Basis lists {} footing{}, founded {:g m} down, with {:g kPa}, loaded at "
        "{:g yr}.",
        len(loads),
        "s" * (len(loads) > 1),
        span([each.depth for each in loads], 2),
        span([each.pressure or 0 for each in loads], 0),
        span([time for each in loads for time in (each.start, each.start + each.ramp_time)], 3),
    )


def _drains(drains: Drains) -> str:
    reach = "through every layer" if drains.depth is None else Message("to {:g m}", drains.depth)
    text = Message(
        "Vertical drains of {:g m} diameter run {}, at {:g m} on a {} grid, from {:g yr}. They "
        "have smear ratio {}, kh/ks = {}",
        drains.diameter,
        reach,
        drains.spacing,
        drains.pattern,
        drains.start,
        f"{drains.smear_ratio:g}",
        f"{drains.permeability_ratio:g}",
    )
    if drains.discharge_capacity is not None:
        text += Message(", discharge capacity {:g m³/yr}", drains.discharge_capacity)
    if drains.vacuum:
        text += Message(", vacuum {:g kPa}", drains.vacuum) + " under a membrane" * drains.membrane
        text += "" if drains.vacuum_start is None else Message(" from {:g yr}", drains.vacuum_start)
        text += "" if drains.vacuum_end is None else Message(" until {:g yr}", drains.vacuum_end)
    if drains.zone_points is not None:
        text += ", within " + _outline(drains.zone_points)
    if drains.zone_width is not None:
        sizes = tuple(filter(None, (drains.zone_width, drains.zone_length)))
        text += Message(", in a zone of {}", Measure(sizes, "m", link=" by "))
    if drains.zone_x or drains.zone_y:
        text += Message(" about x = {:.10g m} and y = {:.10g m}", drains.zone_x, drains.zone_y)
    return Message("{}.", text)


def _cut(text: str) -> str:
    """A name short enough for two lines."""
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
