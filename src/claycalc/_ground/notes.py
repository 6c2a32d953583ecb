"""What a static result assumes, in words."""

from collections.abc import Iterator, Sequence

from claycalc._ground import stresses
from claycalc._ground.estimates import Estimate
from claycalc._ground.fields import FIELDS
from claycalc._ground.immediate import poissons_ratio_of, settles_at_once
from claycalc._ground.model import SettlementCase, layer_title
from claycalc._ground.reliance import line_notes
from claycalc._ground.rule import given
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.water import drawdown_at, seeps
from claycalc._ground.zone import zone_in_words
from claycalc._messages import Measure, Message, Subject


def static_notes(case: SettlementCase, estimates: Sequence[Estimate]) -> Iterator[str]:
    """The assumptions that a checker must be told of."""
    for index, layer in enumerate(case.layers):
        title, history = layer_title(index, layer), given(layer, HISTORY_FIELDS)
        model = model_of(layer)
        if layer.swell_pressure is not None:
            yield Message(
                "{} {is|are} taken to be wetted throughout, and {heaves|heave} from {its|the} "
                "swell pressure.",
                title,
            )
        elif model.yields and not history:
            yield Message(
                "{} {has|have} no stress history and {is|are} taken as normally consolidated.",
                title,
            )
    yield from line_notes(case, estimates)
    for each in estimates:
        title = layer_title(each.layer, case.layers[each.layer])
        unit = FIELDS["layer"][each.field].unit
        value = Measure(each.value, unit, ".3g" if each.value < 100 else ".0f")
        yield Message(
            "{}: `{}` = {} is an estimate by {} ({}).",
            title,
            each.field,
            value,
            each.function,
            each.source,
        )
    yield from _load_notes(case)
    yield from _water_notes(case)
    yield from _immediate_notes(case)
    if case.natural_strain:
        yield "Strain is natural: a sublayer settles by h·(1 − exp(−ε))."


def _load_notes(case: SettlementCase) -> Iterator[str]:
    for index, load in enumerate(stresses.resolved_loads(case)):
        title = Subject("Load", index)
        if load.end is not None:
            yield Message(
                "{} {is|are} removed later, and {is|are} left out of the final primary settlement.",
                title,
            )
        if load.existing:
            yield Message(
                "{} {was|were} already there: {it is|they are} part of σ′0, and {causes|cause} no "
                "settlement.",
                title,
            )
        if load.widening:
            yield Message(
                "{} {is a widening|are widenings}: only the fill between {its outline|their "
                "outlines} and the bank that stands there is added.",
                title,
            )
        if load.radius_of_influence is not None:
            yield Message(
                "{} {dies|die} away with distance, as in steady flow to a well, and {lowers|lower} "
                "the water by {:.2f m} at the point.",
                title,
                drawdown_at(load, case),
            )
        if load.excavation:
            water = stresses.pit_water_depth(case, load)
            pit = "dry" if water >= load.depth else Message("flooded below {:g m}", max(water, 0))
            yield Message("{} digs out {:.1f kPa}, with the pit {}.", title, -load.pressure, pit)
        elif load.depth > 0:
            yield Message(
                "{} {adds its|add their} pressure at {:g m}, and {acts|act} only below that.",
                title,
                load.depth,
            )
    if (dug := stresses.dug_depth(case)) > 0:
        yield Message(
            "The soil above {:g m} is dug out, and the settlement is that of the base.", dug
        )
    if has_history_under_fill(case):
        yield (
            "σ′p was measured beside the existing fill. Under it, σ′p is the greater of today's "
            "stress and the σ′p of the ground without it."
            if case.history_measured == "beside"
            else "σ′p was measured under the existing fill, so OCR and POP apply to today's stress."
        )
    if case.drains is not None:
        yield zone_in_words(case)
    if case.drains is not None and case.drains.vacuum:
        yield "The vacuum acts over time, and is left out of the final primary settlement."


def has_history_under_fill(case: SettlementCase) -> bool:
    """Whether it matters where the stress history was measured."""
    histories = (given(layer, HISTORY_FIELDS) for layer in case.layers if model_of(layer).yields)
    return any(load.existing for load in case.loads) and any(histories)


def _water_notes(case: SettlementCase) -> Iterator[str]:
    for index, layer in enumerate(case.layers):
        title = layer_title(index, layer)
        if seeps(case, index):
            yield Message(
                "{} {takes its|take their} piezometric level from the layers above and below "
                "{it|them}, as water seeps through {it|them}. The level changes evenly with depth.",
                title,
            )
        if layer.piezometric_depth is not None and stresses.drawdowns(case):
            yield Message(
                "{} {has its|have their} own piezometric level, which the drawdown does not "
                "change.",
                title,
            )
    if case.submergence:
        yield "Fill and soil lose weight as they sink below the water table, which stays level."


def _immediate_notes(case: SettlementCase) -> Iterator[str]:
    for index, layer in enumerate(case.layers):
        title = layer_title(index, layer)
        if settles_at_once(layer):
            yield Message(
                "{} {settles|settle} at once with E = {:g MPa} and ν = {:g}. This is apart from "
                "{its|their} consolidation.",
                title,
                layer.youngs_modulus,
                poissons_ratio_of(layer),
            )
        elif layer.youngs_modulus is not None:
            yield Message(
                "{} {is|are} elastic, and {is|are} counted in the total as if {it|they} could not "
                "spread sideways. To let {it|them} spread, as immediate settlement, set "
                "{its|their} `cc` to 0.",
                title,
            )
