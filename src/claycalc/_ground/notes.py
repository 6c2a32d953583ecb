"""What a static result assumes, and what in it deserves a second look, in words."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from claycalc._ground import stresses
from claycalc._ground.estimates import Estimate
from claycalc._ground.fields import FIELDS
from claycalc._ground.immediate import poissons_ratio_of, settles_at_once
from claycalc._ground.model import Layer, SettlementCase, drains_freely, layer_title
from claycalc._ground.reliance import estimate_warnings, line_notes
from claycalc._ground.response import respond
from claycalc._ground.rule import given
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._ground.sublayers import Sublayers
from claycalc._ground.submergence import Buoyancy
from claycalc._ground.water import drawdown_at, seeps
from claycalc._ground.zone import edge_width, near_edge, zone_in_words
from claycalc._messages import Gravity, Measure, Message, Subject

_NOTABLE_SHARE = 0.02
_LARGE_LINEAR_STRAIN = 0.25
_STIFFEST_SOIL = 1000  # MPa; in kPa this would be a peat
_NOTABLE_SUBMERGENCE = 0.07  # of the settlement
_FILL_SHAPES = ("wide", "embankment", "section")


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


def static_warnings(
    case: SettlementCase,
    estimates: Sequence[Estimate],
    rows: Sublayers,
    held_back: NDArray[np.bool_],
    converged: float,
) -> Iterator[str]:
    """Results that may not be what the user meant."""
    yield from estimate_warnings(case, estimates, rows)
    movement = np.abs(rows.settlement).sum()
    for index, layer in enumerate(case.layers):
        title, own = layer_title(index, layer), rows.layer == index
        yield from (
            Message("{}: {}", title, warning) for warning in _parameter_warnings(layer, rows, own)
        )
        under = own & (rows.start_stress < rows.initial_stress) & (rows.settlement != 0)
        if under.any():
            yield Message(
                "{} {is|are} underconsolidated (σ′p below σ′0) from {:.2f m}, and "
                "{settles|settle} under {its|their} own weight too.",
                title,
                rows.top[under][0],
            )
        capped = own & held_back
        if rows.settlement[capped].sum() > _NOTABLE_SHARE * movement:
            yield Message(
                "{}: to a depth of {:.2f m} the model would close every void, so {}.",
                title,
                rows.bottom[capped][-1],
                _limit_and_remedy(layer),
                gravity=Gravity.GRAVE,
            )
    yield from _unmeant_drains(case)
    yield from _extent_warnings(case)
    total = rows.settlement.sum()
    if abs(total - converged) > max(0.01 * abs(converged), 1e-6):
        yield Message(
            "The sublayers that were set give {:.1f mm}; thinner ones would give {:.1f mm}.",
            1000 * total,
            1000 * converged,
        )
    yield from _unsubmerged(case, rows)


def _extent_warnings(case: SettlementCase) -> Iterator[str]:
    if case.drains is not None and near_edge(case):
        yield Message(
            "The point is within {:.3g m} of the edge of the zone with drains. Water flows across "
            "that edge, so the rate of settlement there, and what any vacuum adds, are rough.",
            edge_width(case),
        )
    banks = [load for load in case.loads if load.existing and load.shape != "wide"]
    relative = any(given(layer, ("ocr", "pop")) for layer in case.layers)
    if case.history_measured is None and banks and relative and has_history_under_fill(case):
        yield Message(
            "OCR and POP are taken as measured under the existing load. If they were measured "
            "beside it, the settlement is far greater; say which in `history_measured`."
        )
    if case.history_measured is not None and not any(load.existing for load in case.loads):
        yield Message("No load is marked as existing, so `history_measured` is not used.")
    for index, load in enumerate(case.loads):
        if load.widening and not stresses.resolved_loads(case)[index].pressure:
            yield Message(
                "{} {adds|add} no fill, as the new outline lies within the old one.",
                Subject("Load", index, load.name),
                gravity=Gravity.GRAVE,
            )


def _limit_and_remedy(layer: Layer) -> str:
    beyond = "The model is beyond its range there; consider"
    if model_of(layer).follows_void_ratio:
        limit = f"Δe is held to {GREATEST_CLOSURE:.0%} of e0"
        return f"{limit}. {beyond} the chai model, or a pre-overburden pressure"
    return f"its strain is limited. {beyond} natural strain, or a pre-overburden pressure"


def _parameter_warnings(layer: Layer, rows: Sublayers, own: NDArray[np.bool_]) -> Iterator[str]:
    model = model_of(layer)
    yield from model.unit_warnings(layer)
    if layer.youngs_modulus is not None and layer.youngs_modulus >= _STIFFEST_SOIL:
        yield Message(
            "E = {:g MPa} is as stiff as rock. If the figure is in {:unit}, enter {:g MPa}.",
            layer.youngs_modulus,
            "kPa",
            layer.youngs_modulus / 1000,
            gravity=Gravity.GRAVE,
        )
    if model.compresses and not model.yields:
        strain = (rows.settlement[own] / (rows.bottom - rows.top)[own]).max()
        if strain > _LARGE_LINEAR_STRAIN:
            yield Message(
                "the strain reaches {:.0%}. Soil stiffens long before that, so a constant "
                "stiffness overstates the settlement. Check its unit, or use Cc and Cs.",
                strain,
            )


def _unsubmerged(case: SettlementCase, rows: Sublayers) -> Iterator[str]:
    """Submergence that is left out and would matter, as estimated from one trial of it."""
    is_fill = (
        load.height is not None or (load.shape in _FILL_SHAPES and load.pressure > 0)
        for load in stresses.permanent_loads(case)
    )
    total = rows.settlement.sum()
    sinking = rows.settlement[rows.depth > stresses.final_water_depth(case)].sum()
    if case.submergence or not any(is_fill) or min(total, sinking) <= 0:
        return
    increase = rows.stress_increase - Buoyancy(case).loss(rows.depth, sinking)
    increase = np.maximum(increase, np.minimum(rows.stress_increase, 0))
    saved = 0.0
    for index in range(len(case.layers)):
        own = (rows.layer == index) & (rows.settlement != 0)
        at = respond(case, index, rows.depth[own], rows.initial_stress[own], increase[own])
        saved += (rows.settlement[own] - at.strain * (rows.bottom - rows.top)[own]).sum()
    share = saved / (1 + saved / sinking) / total  # less settlement sinks less, too
    if share > _NOTABLE_SUBMERGENCE:
        yield Message(
            "Submergence is off. About {:.2f m} of fill or soil sinks below the water table and "
            "loses weight, which would take about {:.0%} off the settlement.",
            sinking,
            share,
        )


def _unmeant_drains(case: SettlementCase) -> Iterator[str]:
    """Incompressible layers that drain freely where the inputs suggest a barrier, such as rock."""
    if not any(given(layer, ("cv", "permeability")) for layer in case.layers):
        return
    sealed = {"top": len(case.layers) - 1, "bottom": 0}.get(case.drainage)
    for index, layer in enumerate(case.layers):
        if drains_freely(layer) and not layer.free_draining and (index == sealed or layer.cv):
            despite = (
                "it lies at the sealed face"
                if index == sealed
                else Message("{it has|they have} a cv")
            )
            yield Message(
                "{} {is|are} {}, and {drains|drain} the layers beside {it|them} although {}. If "
                "{it holds|they hold} water back, give {its|their} permeability.",
                layer_title(index, layer),
                layer.model,
                despite,
            )
