"""Immediate settlement: the elastic strain of each layer that has E, under Boussinesq's stresses.

With I the influence factor and ω the solid angle that a load subtends, over 2π, the vertical
strain is (1 + ν)·q·(I − 2ν·ω)/E. As I = ω − z·dω/dz, both integrals follow from I alone, for any
shape. For a rectangle the result is Steinbrenner's.
"""

import numpy as np

from claycalc._catalogue import Values
from claycalc._formulas.one_layer import linear_strain
from claycalc._ground import stresses
from claycalc._ground.model import Floats, Layer, SettlementCase, boundaries, drains_freely
from claycalc._ground.quadrature import gauss_rule
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.elastic import DRAINED_POISSONS_RATIO, constrained_mv
from claycalc._ground.spreading import SHALLOWEST, AnyLoad

UNDRAINED_POISSONS_RATIO = 0.5
_PANELS = 60


def settles_at_once(layer: Layer) -> bool:
    """Whether a layer has a modulus that its model has not already used."""
    return layer.youngs_modulus is not None and not model_of(layer).uses_elastic_constants


def poissons_ratio_of(layer: Layer) -> float:
    """The layer's own ν, or the usual one for the way that it drains."""
    if layer.poissons_ratio is not None:
        return layer.poissons_ratio
    return DRAINED_POISSONS_RATIO if drains_freely(layer) else UNDRAINED_POISSONS_RATIO


def immediate_settlements(case: SettlementCase, panels: int = _PANELS) -> Floats:
    """Metres, with axes for the case's actions and its layers, and one for a column of points."""
    actions, depths, dug = stresses.actions(case), boundaries(case), stresses.dug_depth(case)
    table = np.zeros((len(actions), len(case.layers), *np.shape(case.x)[:1]))
    for index, layer in enumerate(case.layers):
        for at, load in enumerate(actions if settles_at_once(layer) else ()):
            if load.pressure is not None:
                span = (np.maximum(each, dug) - load.depth for each in depths[index : index + 2])
                top, bottom = (np.maximum(each, 0) for each in span)
                table[at, index] = _compression(case, layer, load, top, bottom, panels).squeeze()
    return table


def immediate_total(case: SettlementCase, panels: int = _PANELS) -> Values:
    """The immediate settlement under the permanent loads."""
    return immediate_settlements(case, panels)[lasting(case)].sum(axis=(0, 1))


def lasting(case: SettlementCase) -> list[bool]:
    """Which of the actions are never removed."""
    return [load.end is None for load in stresses.actions(case)]


def share_in_place(load: AnyLoad, time: Floats) -> Floats:
    """The part of an action that has been placed at each time, and not yet removed."""
    since = time - load.start
    placed = np.clip(since / load.ramp_time, 0, 1) if load.ramp_time else np.heaviside(since, 1)
    return np.asarray(placed if load.end is None else placed * (time < load.end))


def _compression(
    case: SettlementCase, layer: Layer, load: AnyLoad, top: Values, bottom: Values, panels: int
) -> Floats:
    """Of the soil between two depths below the load."""
    modulus, ratio = layer.youngs_modulus or 0.0, poissons_ratio_of(layer)
    if load.shape == "wide":  # nothing can spread sideways
        strain = linear_strain(constrained_mv(modulus, ratio), load.pressure)
        return np.asarray(strain * (bottom - top))
    even, weights = gauss_rule(panels)
    fractions, weights = even**2, 2 * even * weights  # a thick layer strains mostly near its top

    def mean_influence(below: Values) -> Values:
        return (stresses.felt(case, load, "boussinesq", below + SHALLOWEST) @ weights)[..., None]

    integral = (bottom - top) * mean_influence(top + (bottom - top) * fractions)
    upper, lower = (depth * mean_influence(depth / fractions) for depth in (top, bottom))
    length = (1 + ratio) * ((1 - ratio) * integral - ratio * (lower - upper))
    return np.asarray(linear_strain(1 / modulus, load.pressure) * length)
