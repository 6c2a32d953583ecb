"""What the solution in time assumes, and what in it deserves a second look, in words."""

from collections.abc import Iterator

import numpy as np

from claycalc._constants import DAYS_PER_YEAR, SECONDS_PER_YEAR
from claycalc._ground.in_time.assembly import SLIGHT, Assembly
from claycalc._ground.in_time.classical_creep import (
    END_OF_PRIMARY,
    ClassicalCreep,
    classical_layers,
)
from claycalc._ground.in_time.soils import FULL_CREEP, has_creep, has_isotache_form
from claycalc._ground.model import Floats, Layer, SettlementCase, drains_freely, layer_title
from claycalc._ground.soil_models import model_of
from claycalc._ground.spreading import covers
from claycalc._messages import Gravity, Message, joined

LARGE_SHARE = 0.2  # of the settlement, if it would happen with no load
_SLOWEST_CLAY = 0.01  # m²/yr; pure sodium bentonite is about here
_QUICKEST_CLAY = 1e-4  # m/s; this is a clean sand
_GREATEST_CREEP = 0.12  # Cα/Cc; twice that of peat
_MAJOR_LOAD = 1 / 3  # of the load in place
_UNDERSTATED = 1.5
_NEARLY_ALL = 0.9
_NOTABLE = 0.1  # of the greatest load

_DEGREE = (
    "U is the primary settlement so far over its final value, and t50 and t90 are the times at "
    "which U first reaches 50 % and 90 %."
)
CLASSICAL_DEFINITIONS = (
    "Primary settlement is that caused by the flow of water out of the soil. Secondary "
    "compression, or creep, is added to it and does not affect the flow.",
    _DEGREE,
)
ISOTACHE_DEFINITIONS = (
    "With isotache creep, the soil creeps from the first day, while it consolidates. Primary "
    "settlement is what the compression and swelling lines alone give for the effective stresses "
    "reached so far. Secondary settlement is all the rest.",
    f"{_DEGREE} They show how far the excess pore pressure has gone. The ground goes on settling "
    "when U is 100 %.",
)


def time_notes(built: Assembly, creep: ClassicalCreep | None) -> Iterator[str]:
    """The assumptions that a checker must be told of."""
    case, mesh = built.case, built.mesh
    first, last = (mesh.nodes[built.top_face(date)[0]] for date in (0, np.inf))
    if top := mesh.nodes[mesh.dug]:
        yield Message(
            "The soil down to {:g m} is dug out. It is left out from the start, and the top face, "
            "for drainage, is the base of the excavation.",
            top,
        )
    if (founded := max(first, last)) > top:
        when = ", until other loads add more stress" if last < first else ""
        when = ", once the foundation is placed" if first < last else when
        yield Message(
            "The top face, for drainage, is taken at the founding depth of {:g m}{}.", founded, when
        )
    for index, layer in enumerate(case.layers):
        yield from (layer_title(index, layer) + note for note in _flow_notes(case, layer))
    if creep is not None:
        yield from _classical_notes(case, creep)
    if built.elements.creep.any():
        yield Message(
            "Creep follows the isotache law, with Cc and σ′p taken as those of one-day load "
            "steps. The settlement that remains is counted up to {:g yr}.",
            case.design_life,
        )
    yield from _cv_notes(built)
    if built.drains is not None and built.drains.vacuum:
        yield (
            "The vacuum acts in the drains, and on the surface under the membrane."
            if built.drains.membrane
            else "The vacuum acts in the drains alone; drained faces stay at air pressure."
        )
    if case.submergence:
        yield (
            "The load eases as the ground sinks, and soil near a drained face carries more of it "
            "at first, so the primary settlement can end a few percent from that in the table."
        )
        if built.elements.creep.any():
            yield "Creep sinks the fill further, which can take a tenth off the primary settlement."


def _flow_notes(case: SettlementCase, layer: Layer) -> Iterator[str]:
    model = model_of(layer)
    if drains_freely(layer):
        if not layer.free_draining:
            yield Message(
                " {is|are} {} with no permeability, so {it drains|they drain} freely.", model.name
            )
    elif layer.permeability is not None:
        if layer.ck is None and model.yields:
            known = model.follows_void_ratio or layer.void_ratio is not None
            yield (
                ": k follows the void ratio with Ck = 0.5·e0."
                if known
                else Message(
                    " {has|have} no void ratio, so {its|their} permeability stays as given."
                )
            )
    elif case.drains is not None and layer.cv is not None and layer.ch is None:
        yield Message(" {has|have} no ch, so it is taken equal to cv.")


def _classical_notes(case: SettlementCase, creep: ClassicalCreep) -> Iterator[str]:
    counted = Message("is counted as still to come up to {:g yr}.", case.design_life)
    if case.creep_start is not None:
        yield Message(
            "Secondary compression starts at {:.3g yr}, as given, and {}", case.creep_start, counted
        )
    elif starts := creep.starts():
        each = (
            Message("at {:.3g yr} in {}", time, layer_title(at, case.layers[at]))
            for at, time in starts.items()
        )
        places = joined(", and ", each)
        yield Message(
            "Secondary compression starts {}. That is when the soil would be {:.0%} consolidated "
            "under the first load, if no other followed. It {}",
            places,
            END_OF_PRIMARY,
            counted,
        )
        if (creep.share.sum(axis=0) < 1).any():
            yield (
                f"Where the loads add less than {FULL_CREEP:.0%} to the effective stress, "
                "secondary compression is reduced in proportion."
            )


def _cv_notes(built: Assembly) -> Iterator[str]:
    layers = [
        layer
        for layer in built.case.layers
        if layer.cv is not None and not drains_freely(layer) and model_of(layer).yields
    ]
    if built.elements.flow_on_virgin.any() and any(map(has_isotache_form, layers)):
        yield (
            "With isotache creep, a given cv is that of the virgin line. Below σ′p the soil is "
            "stiffer, and so it consolidates faster."
        )
    if any(layer.sublayers != 1 for layer in layers):
        yield (
            "t50 and t90 will differ from Terzaghi's hand calculation, and can be several times "
            "shorter. cv is as given, but mv and so k = cv·mv·γw vary with depth, and the softest "
            "soil settles first if it lies beside a drained face."
        )


def input_warnings(built: Assembly) -> Iterator[str]:
    """Inputs that will not act as the user is likely to expect."""
    case, classical = built.case, classical_layers(built.case)
    greatest = np.maximum(built.history.max(axis=0), 0)
    removed = greatest - np.maximum(built.history[-1], 0)
    surcharged = removed > SLIGHT * greatest.max() + 1e-9
    for index, (layer, own) in enumerate(zip(case.layers, built.mesh.layer_elements, strict=True)):
        title, model = layer_title(index, layer), model_of(layer)
        if index in classical and case.creep == "isotache":
            yield Message(
                "{} {uses|use} the {} model, which has no isotache form. {It creeps|They creep} "
                "by the classical method, and a surcharge does not reduce that.",
                title,
                model.name,
            )
        elif index in classical and surcharged[own].any():
            yield Message(
                "{} {creeps|creep} by the classical method, which gives a surcharge no credit: the "
                "creep after its removal is overstated. Set `creep` to isotache to allow for it.",
                title,
            )
        if has_creep(layer) and model.yields:
            yield from (Message("{}: {}", title, words) for words in _unlikely_creep(built, index))
        if drains_freely(layer) or not model.compresses:
            continue
        if not model.yields and surcharged[own].any():
            yield Message(
                "{} {has|have} a constant mv, so {it rebounds|they rebound} in full when the "
                "surcharge is removed. Real clay keeps most of that settlement; give Cc and Cs to "
                "show it.",
                title,
            )
        if layer.piezometric_depth is not None and built.drain_rate[own].any():
            yield Message(
                "{} {has its|have their} own piezometric level, which the drains are taken to "
                "keep. If they relieve the head, give the level that they leave as the final one.",
                title,
            )
        yield from (Message("{}: {}", title, words) for words in _unlikely_rates(layer))
    yield from _face_warnings(built)


def _face_warnings(built: Assembly) -> Iterator[str]:
    """Where the drained top face may not be where the user expects."""
    case, mesh = built.case, built.mesh
    pressures = [load for load in built.loads if load.pressure]
    least = _NOTABLE * np.abs(built.history).max()
    notable = [load for load in pressures if load.pressure > least and covers(load, case.x, case.y)]
    dug_at = min((load.start for load in pressures if load.pressure < 0 < load.depth), default=0)
    if mesh.dug and any(load.start < dug_at for load in notable):
        yield Message(
            "The ground is loaded before the excavation starts at {:g yr}. The soil to be dug is "
            "left out from the beginning, so until then the ground below drains too fast.",
            dug_at,
        )
    founded = min((load.depth for load in notable if load.depth), default=0)
    between = slice(built.top_face(np.inf)[0], mesh.node_at(founded))
    if case.drainage != "bottom" and not mesh.free_draining[between].all():
        yield Message(
            "Other loads add more stress than the foundation at {:g m}, so water is taken to drain "
            "up through the soil above it. If it lies on a drainage layer, it will settle sooner "
            "than shown; to allow for that, add a thin free-draining layer.",
            founded,
        )


def _unlikely_creep(built: Assembly, index: int) -> Iterator[str]:
    layer, soil = built.case.layers[index], built.elements
    base = built.mesh.layer_elements[index].stop - 1
    model, virgin = model_of(layer), soil.swelling[base] + soil.plastic_slope[base]
    creep = model.creep_slope(layer, model.state(layer, built.initial_stress[base]))
    if creep > _GREATEST_CREEP * virgin > 0:
        yield Message(
            "Cα is {:.2g} times Cc. In real soils it is 0.01 to 0.07 times; check "
            "that it is not in percent.",
            creep / virgin,
            gravity=Gravity.GRAVE,
        )


def _unlikely_rates(layer: Layer) -> Iterator[str]:
    for name, value in (("cv", layer.cv), ("ch", layer.ch)):
        if value is not None and value < _SLOWEST_CLAY:
            units = {"m²/s": SECONDS_PER_YEAR, "cm²/s": SECONDS_PER_YEAR / 1e4}
            units["m²/day"] = DAYS_PER_YEAR
            unit = min(units, key=lambda each: abs(np.log(value * units[each] / 2)))
            yield Message(
                "`{}` = {:.3g m²/yr} is lower than in any natural clay. If it is in {}, enter "
                "{:.3g m²/yr}.",
                name,
                value,
                unit,
                value * units[unit],
                gravity=Gravity.GRAVE,
            )
    given = layer.permeability
    if given is not None and given >= _QUICKEST_CLAY and model_of(layer).follows_void_ratio:
        yield Message(
            "permeability = {:.3g m/s} is that of a clean sand. If it is in m/day, enter "
            "{:.3g m/s}.",
            given,
            given * DAYS_PER_YEAR / SECONDS_PER_YEAR,
            gravity=Gravity.GRAVE,
        )


def late_load_warnings(built: Assembly, creep: ClassicalCreep) -> Iterator[str]:
    """A major load on soil that is already creeping would, in truth, start its clock again."""
    life, weights = built.case.design_life, built.mesh.thickness
    for placing in built.placings:
        start, shares = placing.start, built.shares_by(placing.start)
        rows = (creep.start[:, 0] == start) & (creep.end[:, 0] == np.inf)
        span = np.array([min(start, life), life])
        counted = np.diff(creep.by_layer(span, len(built.case.layers)).sum(axis=1))[0]
        alone = ((creep.share * creep.offers(span)[1])[rows] @ creep.thickness).max(initial=0)
        after, before = (
            built.increase(x, start) @ weights for x in (shares, shares - placing.gain)
        )
        if after - before > _MAJOR_LOAD * after and alone > _UNDERSTATED * counted:
            yield Message(
                "The load placed at {:g yr} comes after the soil has begun to creep. The "
                "classical method keeps the first clock, and gives {:.0f mm} of creep after it, "
                "where that load alone would give {:.0f mm}. Use isotache creep.",
                start,
                1000 * counted,
                1000 * alone,
            )


def isotache_warnings(
    built: Assembly, by_layer: Floats, secondary: float, without_load: float
) -> Iterator[str]:
    """From the settlements at the design life: of each layer, by creep, and with no load."""
    case, total = built.case, by_layer.sum()
    if without_load > max(LARGE_SHARE * abs(total), 1e-3) and secondary > 1e-3:
        yield Message(
            "With no load at all, the ground would settle {:.0f mm} in {:g yr}, against {:.0f mm} "
            "in all with the loads. Soil near OCR 1 creeps under its own weight by the isotache "
            "law. If the site is not sinking so fast, σ′p is probably higher than entered.",
            1000 * without_load,
            case.design_life,
            1000 * total,
        )
    for index, (layer, own) in enumerate(zip(case.layers, built.mesh.layer_elements, strict=True)):
        voids = built.elements.greatest_strain[own] @ built.elements.thickness[own]
        if 0 < _NEARLY_ALL * voids < by_layer[index]:
            yield Message(
                "{} would lose nearly all {its|their} voids by {:g yr}. The law is beyond its "
                "range; use natural strain.",
                layer_title(index, layer),
                case.design_life,
            )
