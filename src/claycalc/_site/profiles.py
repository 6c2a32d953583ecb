"""What is drawn against depth: each estimate, the cone, and the values that are in use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import isnan
from statistics import median
from typing import NamedTuple

from claycalc._ground.model import Layer
from claycalc._ground.soil_models.yielding import preconsolidation
from claycalc._oedometer.results import CurveResult
from claycalc._site.cones import Normalised, in_bands
from claycalc._site.model import Appraisal
from claycalc._site.overburden import Overburden

Point = tuple[float, float]  # a value and its depth
_CONE_BAND = 0.1  # m
_MOST_CONE_POINTS = 500
_LEAST_NET = 50.0  # kPa; ratios to a smaller qnet are mostly noise


class Mark(NamedTuple):
    """What one result says, by quantity. One from above or below is put at the layer's edge."""

    source: str
    depth: float
    values: dict[str, float]


def marks_of(appraisal: Appraisal) -> list[Mark]:
    """Every estimate that has any weight, from the top down."""
    marks: defaultdict[tuple[float, str, int], dict[str, float]] = defaultdict(dict)
    overburden = appraisal.column.overburden
    for layer in appraisal.column.layers:
        for quantity, weighed in layer.weighed.items():
            for each in weighed.estimates:
                depth = min(max(each.depth, layer.bed.stratum.top), layer.bed.stratum.base)
                shift = (overburden.stress(depth) - layer.stress) * (quantity == "preconsolidation")
                marks[depth, each.source.name, id(each.bed)][quantity] = each.value + shift
    return [Mark(source, depth, values) for (depth, source, _), values in marks.items()]


def cone_profile(appraisal: Appraisal) -> Iterator[dict[str, float]]:
    """The cone that counts for most, as far down as the hole goes."""
    cone, overburden = appraisal.cone, appraisal.column.overburden
    if cone is None:
        return
    base, shift = sum(overburden.thicknesses), appraisal.hole.height_above(cone)
    readings = [each._replace(depth=each.depth + shift) for each in cone.cone]
    for each in in_bands(readings, 0, base, max(_CONE_BAND, base / _MOST_CONE_POINTS)):
        read = Normalised(each, overburden.stress(each.depth), overburden.pore_pressure(each.depth))
        values = each._asdict()
        if read.net > _LEAST_NET:
            values |= {"bq": read.bq, "ic": read.ic}
        yield {
            key: value for key, value in values.items() if value is not None and not isnan(value)
        }


def virgin_cv(result: CurveResult) -> float | None:
    """The median of the loads beyond σ′p."""
    rates = [row.cv for row in result.virgin_increments if row.cv]
    return median(rates) if rates else None


def overburden_of(layers: Sequence[Layer], water_depth: float) -> Overburden:
    """Of layers as they stand on a sheet."""
    weights = [each.unit_weight for each in layers]
    return Overburden([each.thickness for each in layers], weights, water_depth)


def lines_in_use(layers: Sequence[Layer], water_depth: float) -> dict[str, list[list[Point]]]:
    """By quantity, a line through each layer that has it."""
    overburden = overburden_of(layers, water_depth)
    lines = defaultdict(list)
    spans = pairwise(accumulate(overburden.thicknesses, initial=0.0))
    for layer, (top, base) in zip(layers, spans, strict=True):
        before = [(overburden.stress(z), z) for z in (top, min(max(water_depth, top), base), base)]
        lines["stress"].append(before)
        if layer.cc:
            lines["preconsolidation"].append([(preconsolidation(layer, s), z) for s, z in before])
        height = 1 + layer.void_ratio if layer.void_ratio else None
        constant = {
            "compression_ratio": height and layer.cc and layer.cc / height,
            "recompression_ratio": height and layer.cs and layer.cs / height,
            "youngs_modulus": layer.youngs_modulus,
            "cv": layer.cv,
        }
        for quantity, value in constant.items():
            lines[quantity] += [[(value, top), (value, base)]] if value else []
    return lines


def pop_for_same_yield(pop: float, stress_then: float, stress_now: float) -> float | None:
    """If σ′v0 has changed much since a POP was found, the POP that keeps its σ′p."""
    renewed = max(pop + stress_then - stress_now, 0.0)
    return renewed if abs(renewed - pop) > max(3.0, 0.1 * pop) else None
