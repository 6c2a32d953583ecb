"""What the answer was calculated from: each layer's parameters and their origin, and the loads."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from claycalc._excel.expression import Ref
from claycalc._forms.filled import Record
from claycalc._ground import stresses
from claycalc._ground.design import DesignSettlement
from claycalc._ground.estimates import Estimate
from claycalc._ground.footings import footing_loads
from claycalc._ground.model import Drains, Layer, Load, SettlementCase
from claycalc._ground.soil_models import model_of
from claycalc._ground.zone import zone_in_words
from claycalc._jobs.settlement.cells import MM, SMALL, WHOLE_MM, numbered, stated, symbol_of
from claycalc._jobs.settlement.estimates import author_of
from claycalc._jobs.settlement.forms import FIELD_OF, SCHEDULE
from claycalc._jobs.site_sheets.review import YOURS, Review
from claycalc._messages import Measure, Message, joined
from claycalc._sheets import styles
from claycalc._sheets.page import Column, Page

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
        "The sheet {} lists {} footing{}, founded {:g m} down, with {:g kPa}, loaded at {:g yr}.",
        SCHEDULE.name,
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
