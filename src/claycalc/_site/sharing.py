"""Soils that several holes share, so that a road's parameters are typed once.

A layer takes the soil of a like layer in another hole only if its own hole then gives nearly the
same answers as by its own evidence. Nothing is averaged, so each soil has one origin.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._ground.model import Layer
from claycalc._site.model import Appraisal, settlements

TOLERANCE = 0.1  # of a hole's settlement, summed over its layers whatever their signs
_LEAST_ERROR = 0.002  # m
_RATE_FACTOR = 1.5  # on cv
_STRENGTH_FACTOR = 1.25  # on su


class SharedSoil(NamedTuple):
    """The layer that gives a soil its parameters, and where that is."""

    name: str
    layer: Layer
    hole: str
    top: float
    base: float


def shared_soils(models: Sequence[Appraisal]) -> list[list[SharedSoil]]:
    """For each hole, the soil of each layer. Those that settle most are the first to give one."""
    own = [model.model.layers for model in models]
    layers = [list(each) for each in own]
    places = [(hole, at) for hole, each in enumerate(own) for at in range(len(each))]
    chosen: dict[tuple[int, int], SharedSoil] = {}
    by_kind: dict[str, list[SharedSoil]] = {}
    for hole, at in sorted(places, key=lambda place: -models[place[0]].by_layer[place[1]]):
        model, layer = models[hole], own[hole][at]
        bed = model.column.layers[at].bed
        soils, fits = by_kind.setdefault(bed.soil.name, []), []
        for soil in (each for each in soils if _alike(each.layer, layer)):
            trial = layers[hole].copy()
            trial[at] = replace(soil.layer, thickness=layer.thickness)
            fits.append((_error(model, trial), soil, trial))
        best = min(fits, key=lambda fit: fit[0], default=None)
        if best and best[0] <= max(TOLERANCE * sum(model.by_layer), _LEAST_ERROR):
            _, chosen[hole, at], layers[hole] = best
        else:
            # Letters, since a hole's own model numbers its layers
            again, letter = divmod(len(soils), len(ascii_uppercase))
            name = f"{bed.soil.name} {ascii_uppercase[letter] * (again + 1)}"
            soils.append(SharedSoil(name, layer, model.hole.name, *bed.stratum[:2]))
            chosen[hole, at] = soils[-1]
    return [[chosen[hole, at] for at in range(len(each))] for hole, each in enumerate(own)]


def _alike(one: Layer, other: Layer) -> bool:
    """In what the final settlement does not show."""

    def within(name: str, factor: float) -> bool:
        a, b = getattr(one, name), getattr(other, name)
        return bool(1 / factor <= a / b <= factor) if a and b else not (a or b)

    rates = all(within(name, _RATE_FACTOR) for name in ("cv", "c_alpha"))
    return rates and within("undrained_strength", _STRENGTH_FACTOR)


def _error(model: Appraisal, layers: Sequence[Layer]) -> float:
    try:
        found = settlements(layers, model.column, model.given)
    except InputError:
        return math.inf
    return sum(abs(a - b) for a, b in zip(found, model.by_layer, strict=True))
