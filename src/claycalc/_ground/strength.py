"""Undrained strength by SHANSEP (Ladd and Foott 1974): su = S·σ′v·OCR^m.

σ′v is the effective stress reached so far, and σ′p the greatest that it has been. Creep is given no
credit. Cases here are prepared.
"""

from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values, unchecked
from claycalc._formulas.history import (
    STRENGTH_EXPONENT,
    STRENGTH_RATIO,
    preconsolidation_shansep,
    su_shansep,
)
from claycalc._ground import stresses
from claycalc._ground.in_time.history import Series
from claycalc._ground.model import Floats, Layer, SettlementCase, boundaries, drains_freely
from claycalc._ground.rule import given
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import HISTORY_FIELDS
from claycalc._ground.soil_models.yielding import preconsolidation, start_stress

_LEAST_STRESS = 1e-9  # kPa; σ′ is nil at the surface, where OCR has no value


class Shansep(NamedTuple):
    """A layer's S and m, and its stresses before loading, at some depths."""

    ratio: Values
    exponent: float
    stress: Values  # kPa
    yield_stress: Values  # kPa

    def strength(self, gain: Values = 0.0, greatest_gain: Values = 0.0) -> Values:
        """su in kPa once σ′ has risen by `gain`, having at some time risen by `greatest_gain`."""
        stress = np.maximum(self.stress + gain, _LEAST_STRESS)
        greatest = np.maximum(np.maximum(self.stress + greatest_gain, stress), self.yield_stress)
        return unchecked(su_shansep)(stress, greatest / stress, self.ratio, self.exponent)


def is_undrained(layer: Layer) -> bool:
    """Whether the layer has an undrained strength: it holds pore pressure, or its su is given."""
    return layer.undrained_strength is not None or not drains_freely(layer)


def has_history(layer: Layer) -> bool:
    """Whether its σ′p is known. A layer with only mv may be soft or very stiff."""
    return model_of(layer).yields or bool(given(layer, HISTORY_FIELDS))


def shansep(case: SettlementCase, index: int, depth: Values) -> Shansep:
    """The parameters of one layer.

    A measured su gives S, at the middle of the layer. If the layer has no stress history, su holds
    at every depth instead, and gives σ′p.
    """
    layer = case.layers[index]
    ratio = layer.strength_ratio or STRENGTH_RATIO
    exponent = layer.strength_exponent or STRENGTH_EXPONENT

    def before_loading(depth: Values) -> tuple[Values, Values]:
        initial = np.maximum(stresses.initial_stress(case, depth, index), _LEAST_STRESS)
        here = stresses.layer_at(case, index, depth, initial)
        yield_stress = np.maximum(preconsolidation(here, initial), _LEAST_STRESS)
        return start_stress(layer, initial, yield_stress), yield_stress

    stress, yield_stress = before_loading(depth)
    if (measured := layer.undrained_strength) is None:
        return Shansep(ratio, exponent, stress, yield_stress)
    if not has_history(layer):
        ratios = np.minimum(ratio, measured / stress)
        implied = unchecked(preconsolidation_shansep)(measured, stress, ratios, exponent)
        return Shansep(ratios, exponent, stress, implied)
    if layer.strength_ratio is None:
        middle = boundaries(case)[index] + layer.thickness / 2
        ratio = measured / float(Shansep(1.0, exponent, *before_loading(middle)).strength())
    return Shansep(ratio, exponent, stress, yield_stress)


def initial_strength(case: SettlementCase, depth: Floats) -> Floats:
    """su in kPa before any new load; NaN in a layer that has none."""
    strength = np.full(depth.shape, np.nan)
    for index, own in _by_layer(case, depth):
        strength[own] = shansep(case, index, depth[own]).strength()
    return strength


class StrengthInTime:
    """su under one point in plan, from the gain in σ′ of each element of its solution."""

    def __init__(self, case: SettlementCase, nodes: Floats, gain: Series) -> None:
        self._case, self._middles = case, (nodes[1:] + nodes[:-1]) / 2
        self._gain = gain.mapped(lambda rows: rows[:, : self._middles.size])
        self._steps = np.sort(gain.step_times())
        self._greatest = np.maximum.accumulate(self._gain.at(self._steps), axis=0)

    def at(self, time: Floats, depth: Floats) -> Floats:
        """su in kPa, with the axes of `time` and then those of `depth`."""
        case, times, depths = self._case, time.ravel(), depth.ravel()
        gains = (
            self._gain.at(times),
            self._greatest[np.searchsorted(self._steps, times, side="right") - 1],
        )
        strength, tops = np.full((times.size, depths.size), np.nan), boundaries(case)
        for index, own in _by_layer(case, depths):
            # σ′ may jump at a layer's face, so only its own elements are read.
            inside = np.flatnonzero(
                (self._middles > tops[index]) & (self._middles < tops[index + 1])
            )
            position = np.interp(depths[own], self._middles[inside], inside)
            above, below = np.floor(position).astype(int), np.ceil(position).astype(int)
            share = position - above
            here = (each[:, above] * (1 - share) + each[:, below] * share for each in gains)
            strength[:, own] = shansep(case, index, depths[own]).strength(*here)
        strength[:, depths < stresses.dug_depth(case)] = np.nan
        return strength.reshape(time.shape + depth.shape)


def _by_layer(case: SettlementCase, depth: Floats) -> list[tuple[int, Values]]:
    """Each undrained layer, and which of the depths lie in it. A face belongs to the one below."""
    tops, taken, found = boundaries(case), np.zeros(depth.shape, bool), []
    for index in reversed(range(len(case.layers))):
        own = ~taken & (depth >= tops[index]) & (depth <= tops[index + 1] * (1 + 1e-9))
        if is_undrained(case.layers[index]) and own.any():
            found.append((index, own))
            taken |= own
    return found
