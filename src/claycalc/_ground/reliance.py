"""How far a settlement rests on correlations: which ones, their scatter, and where they mislead."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from claycalc._catalogue import unchecked
from claycalc._correlations.accuracy import accuracy_of
from claycalc._correlations.comparison import BAND
from claycalc._correlations.lines import USUAL, LineMethod
from claycalc._correlations.methods import OUR_ESTIMATE
from claycalc._formulas.estimate import cc_estimate
from claycalc._formulas.index import void_ratio_saturated
from claycalc._ground.estimates import Estimate, formula_behind, method_of
from claycalc._ground.fields import Place, updated
from claycalc._ground.model import Layer, SettlementCase, boundaries, layer_title
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.void_ratio import LineModel, VoidRatioModel
from claycalc._ground.sublayers import Sublayers
from claycalc._messages import Gravity, Message, joined

Z95 = 1.6448536269514722  # the normal score that 95 % lie below
# How far above a reconstituted line a clay may lie, in units of the line's slope. Burland's
# sedimentation line is 0.8 above his ICL. A unit weight gives only a rough void ratio.
_WELL_ABOVE, _WELL_ABOVE_BY_WEIGHT = 0.6, 1.0


def line_notes(case: SettlementCase, estimates: Sequence[Estimate]) -> Iterator[str]:
    """Which method gave each layer's line, and what was assumed for it."""
    for index, layer in enumerate(case.layers):
        title, own = layer_title(index, layer), [each for each in estimates if each.layer == index]
        if own and (method := method_of(layer, Place("layer", index))):
            filled = {each.field for each in own if formula_behind(each) in method.parts.values()}
            kept = [Message("`{}`", field) for field in method.parts if field not in filled]
            but = ", except for " + joined(", ", kept) if kept else ""
            line = model_of(layer).name.upper()
            yield Message("{} {follows|follow} the {} by {}{}.", title, line, method.label, but)
        if any(each.slurry_at_liquid_limit for each in own):
            yield Message(
                "{} {has|have} no `slurry_water_content`, so the slurry is taken at the liquid "
                "limit.",
                title,
            )


def scatter_band(
    case: SettlementCase, estimates: Sequence[Estimate], rows: Sublayers
) -> tuple[float, float] | None:
    """The 5 and 95 % values of the final primary settlement, from the scatter of estimated Cc.

    Virgin compression is in proportion to Cc at a given e0. The layers' errors are taken to move
    together, as they do when one formula is used on one deposit.
    """
    ends, found = np.full(2, rows.settlement.sum()), False
    for each in estimates:
        layer, own = case.layers[each.layer], (rows.layer == each.layer) & (rows.settlement > 0)
        factors = _scatter_factors(each)
        if factors is None or not isinstance(model_of(layer), VoidRatioModel):
            continue
        solids = (rows.bottom - rows.top)[own] / (1 + rows.void_ratio[own])
        reached = np.minimum(rows.initial_stress + rows.stress_increase, rows.preconsolidation)[own]
        elastic = solids * (layer.cs or 0) * np.log10(reached / rows.start_stress[own])
        virgin = np.maximum(rows.settlement[own] - elastic, 0)
        moved = np.minimum(elastic + np.outer(factors, virgin), solids * rows.void_ratio[own])
        ends += (moved - rows.settlement[own]).sum(axis=1)
        found |= bool(virgin.sum() > 1e-9)
    return (float(ends[0]), float(ends[1])) if found else None


def _scatter_factors(estimate: Estimate) -> list[float] | None:
    """What the true Cc may be over the estimate, at each end of the band."""
    if estimate.function == OUR_ESTIMATE:
        inputs = {name: np.float64(value) for name, value in estimate.inputs.items()}
        return [unchecked(cc_estimate)(**inputs, probability=p) / estimate.value for p in BAND]
    accuracy = accuracy_of(estimate.function)
    if estimate.field != "cc" or accuracy is None:
        return None
    return [accuracy.bias * math.exp(score * accuracy.scatter) for score in (-Z95, Z95)]


def _reliance(
    case: SettlementCase, estimates: Sequence[Estimate], rows: Sublayers
) -> Iterator[str]:
    """That the answer rests on correlations, with its band as far as that is known."""
    slopes = [each for each in estimates if each.field in ("cc", "mv")]
    slopes = [each for each in slopes if rows.settlement[rows.layer == each.layer].any()]
    if not slopes:
        return
    total = 1000 * rows.settlement.sum()
    if (band := scatter_band(case, slopes, rows)) is not None:
        yield Message(
            "The final primary settlement of {:.0f mm} rests on a correlation for Cc, by {}. From "
            "its scatter on 1223 natural soils, the 5–95 % band is {:.0f mm}. An oedometer test "
            "would narrow it.",
            total,
            _authors([each for each in slopes if _scatter_factors(each)]),
            (1000 * band[0], 1000 * band[1]),
        )
    if unmeasured := [each for each in slopes if _scatter_factors(each) is None]:
        yield Message(
            "The settlement rests on a correlation by {}, whose scatter has not been measured. "
            "Confirm it by an oedometer test.",
            _authors(unmeasured),
        )


def _authors(estimates: Sequence[Estimate]) -> str:
    return " and ".join(dict.fromkeys(formula_behind(each).source.label for each in estimates))


def estimate_warnings(
    case: SettlementCase, estimates: Sequence[Estimate], rows: Sublayers
) -> Iterator[str]:
    """The band, correlations outside their range, and reconstituted lines in structured clay."""
    yield from _reliance(case, estimates, rows)
    told = set()
    for each in estimates:
        layer = case.layers[each.layer]
        title = layer_title(each.layer, layer)
        for warning in each.warnings:
            if (each.layer, each.source, warning) not in told:  # a line's parts share one range
                told.add((each.layer, each.source, warning))
                yield Message("{}, {}: {}", title, each.function, warning)
        own = rows.layer == each.layer
        if each.field == "cc" and isinstance(model_of(layer), VoidRatioModel):
            depth = boundaries(case)[each.layer] + layer.thickness / 2
            initial, increase = (
                float(np.interp(depth, rows.depth[own], column[own]))
                for column in (rows.initial_stress, rows.stress_increase)
            )
            method = method_of(layer, Place("layer", each.layer))
            yield from _beyond_its_stresses(title, method, initial + increase)
            soil = formula_behind(each).soil
            if method or soil.startswith(("reconstituted", "remoulded")):
                yield from _too_stiff(case, each, depth, initial)


def _beyond_its_stresses(title: Message, method: LineMethod | None, stress: float) -> Iterator[str]:
    for rule in method.curve.published_range if method and method.curve else ():
        if method and rule.names == ("stress",) and not rule.test(stress):
            words = "{} {ends|end} at {:.0f kPa}, outside the published range of {}, {}."
            yield Message(words, title, stress, method.label, rule.text)


def _too_stiff(
    case: SettlementCase, slope: Estimate, depth: float, initial: float
) -> Iterator[str]:
    layer = case.layers[slope.layer]
    natural, allowed = _natural_void_ratio(case, layer, depth)
    on_line = _void_ratio_on_line(layer, initial)
    if natural - on_line > allowed * slope.value:
        yield Message(
            "{} {lies|lie} well above the line for reconstituted clay, with a void ratio of {} "
            "against {}. That line can be two or three times too stiff for such a clay, and the "
            "settlement too small: Cc is {} here, and about {} in natural soils of this void "
            "ratio. Use an oedometer test, or estimate `cc` by cc_estimate.",
            layer_title(slope.layer, layer),
            f"{natural:.2f}" + (" from the unit weight" if allowed > _WELL_ABOVE else ""),
            f"{on_line:.2f}",
            f"{slope.value:.2f}",
            f"{float(unchecked(cc_estimate)(np.float64(natural))):.2f}",
            gravity=Gravity.GRAVE,
        )


def _natural_void_ratio(case: SettlementCase, layer: Layer, depth: float) -> tuple[float, float]:
    """The void ratio in the ground, or NaN; and how far above the line it may lie."""
    gravity, water = layer.specific_gravity, case.unit_weight_of_water
    if layer.void_ratio is not None:
        return layer.void_ratio, _WELL_ABOVE
    if gravity is not None and layer.water_content is not None:
        return unchecked(void_ratio_saturated)(layer.water_content, gravity), _WELL_ABOVE
    if gravity is None or depth < case.water_depth:
        return math.nan, _WELL_ABOVE
    saturated = (gravity * water - layer.unit_weight) / (layer.unit_weight - water)
    return saturated, _WELL_ABOVE_BY_WEIGHT


def _void_ratio_on_line(layer: Layer, initial: float) -> float:
    """What the layer's line gives at its stress history. With no line, Al-Badran's stands in."""
    model = model_of(layer)
    if not isinstance(model, LineModel) or getattr(layer, model.anchor) is None:
        if layer.liquid_limit is None:
            return math.nan
        parts = {field: part.body(layer.liquid_limit) for field, part in USUAL["ncl"].parts.items()}
        layer = updated(layer, model="ncl", **parts)
    layer = updated(layer, void_ratio=None)
    return float(model_of(layer).state(layer, initial).void_ratio)
