"""The column cut into elements, with a node wherever the soil or the stress changes abruptly."""

import itertools
import math

import numpy as np

from claycalc._ground import stresses
from claycalc._ground.model import Drains, Floats, boundaries, drains_freely
from claycalc._ground.soil_models import model_of
from claycalc._ground.static import SettlementResult

_LEAST_SHARE = 1 / 15  # of the elements asked for, in each piece however many there are
_SAME_DEPTH = 1e-7  # as a share of the layer


class Mesh:
    """About `count` elements. Arrays are by element, and a node has the number of that below it."""

    def __init__(self, static: SettlementResult, drains: Drains | None, count: int) -> None:
        case, tips = static.case, 0 if drains is None else drains.depth or math.inf
        by_layer = _layer_nodes(static, tips, count)
        self.nodes: Floats = np.concatenate([[0], *(each[1:] for each in by_layer)])
        self.thickness = np.diff(self.nodes)
        edges = np.cumsum([0, *(each.size - 1 for each in by_layer)])
        self.layer_elements = [slice(*pair) for pair in itertools.pairwise(edges)]
        self.layer = np.repeat(np.arange(len(by_layer)), np.diff(edges))
        self.free_draining = np.take([drains_freely(layer) for layer in case.layers], self.layer)
        self.middle = self.nodes[:-1] / 2 + self.nodes[1:] / 2
        self.above_tips = self.middle < tips
        # A part is a layer, or what lies of it above or below the tips of the drains.
        self.parts = np.flatnonzero(np.diff(2 * self.layer - self.above_tips, prepend=-2))
        self.dug = self.node_at(stresses.dug_depth(case))
        # Stresses are taken at the middles or, so as to end at their sum, at the user's sublayers.
        self.depth, rows = self.middle.copy(), static.sublayers
        for index, own in enumerate(self.layer_elements):
            if case.layers[index].sublayers is not None:
                bottoms, middles = (each[rows.layer == index] for each in (rows.bottom, rows.depth))
                self.depth[own] = middles[np.searchsorted(bottoms[:-1], self.middle[own])]

    def node_at(self, depth: float) -> int:
        """The nearest node."""
        return int(np.abs(self.nodes - depth).argmin())


def _layer_nodes(static: SettlementResult, tips: float, count: int) -> list[Floats]:
    """The nodes of each layer, with its two faces.

    The elements are shared by thickness, and a piece that gives much of the settlement gets more.
    They crowd toward both ends of each piece, where the pore pressure can change abruptly.
    """
    case, rows, depths = static.case, static.sublayers, boundaries(static.case)
    moved = np.cumsum([0, *np.abs(rows.settlement)])
    moved /= moved[-1] or 1
    steps = stresses.step_depths(case, [*stresses.actions(case), *stresses.existing_loads(case)])
    cuts = [_with_cuts(np.array(faces), [*steps, tips]) for faces in itertools.pairwise(depths)]
    moving = [at for at, layer in enumerate(case.layers) if model_of(layer).compresses]
    total_thickness = sum(case.layers[at].thickness for at in moving)
    total_pieces = sum(len(cuts[at]) - 1 for at in moving)
    for at in moving:
        nodes = [cuts[at][:1]]
        for top, bottom in itertools.pairwise(cuts[at]):
            share = ((bottom - top) / total_thickness + 1 / total_pieces) / 2
            above, down_to = np.interp([top, bottom], [0, *rows.bottom], moved)
            elements = max(round(count * max(share, down_to - above, _LEAST_SHARE)), 4)
            even = np.linspace(0, 1, elements + 1)[1:]
            nodes.append(top + (bottom - top) * even**2 / (even**2 + (1 - even) ** 2))
        cuts[at] = np.concatenate(nodes)
        if case.layers[at].sublayers is not None:
            cuts[at] = _with_cuts(cuts[at], rows.bottom[rows.layer == at].tolist())
    return cuts


def _with_cuts(nodes: Floats, cuts: list[float]) -> Floats:
    apart = _SAME_DEPTH * (nodes[-1] - nodes[0])
    for cut in cuts:
        if nodes[0] < cut < nodes[-1] and np.abs(nodes - cut).min() > apart:
            nodes = np.insert(nodes, np.searchsorted(nodes, cut), cut)
    return nodes
