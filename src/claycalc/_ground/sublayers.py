"""The choice of sublayers: as few as keep the sum of their mid-points near the converged total."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.model import Floats as Floats
from claycalc._ground.quadrature import Ground, Piece
from claycalc._ground.soil_models import model_of

TOLERANCE = 5e-4  # half of the 0.1 % that is promised
_LEAST_IN_A_LAYER = 4  # so that a live table stays fair when its loads are changed
_EVEN_SHARE = 0.1
_COARSE_PANELS, _FINE_PANELS = 25, 400
_REFINEMENTS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Sublayers:
    """One element to a sublayer, from the top down. What a model lacks is NaN."""

    layer: NDArray[np.int_]  # from 0
    top: Floats  # m
    bottom: Floats  # m
    depth: Floats  # m, of the middle, where the rest is evaluated
    initial_stress: Floats  # kPa, σ′0
    stress_increase: Floats  # kPa, less any submergence
    preconsolidation: Floats  # kPa
    start_stress: Floats  # kPa; differs from σ′0 if underconsolidated or expansive
    branch: NDArray[np.str_]
    void_ratio: Floats
    void_ratio_change: Floats  # positive for a fall
    settlement: Floats  # m, positive down
    submergence: Floats  # kPa lost as fill and soil sink below the water table

    def __repr__(self) -> str:
        return f"Sublayers({self.layer.size} rows, settlement={self.settlement.sum():.4f} m)"


class _Grading:
    """Spacing in a piece that gives each sublayer the same error, h³·ε″/24."""

    def __init__(self, ground: Ground, piece: Piece) -> None:
        self.ground, self.piece = ground, piece
        self.converged = ground.sample(piece, _FINE_PANELS)[2]
        # Coarse samples smear a corner in the strain into a bend, which then draws sublayers.
        depth, strain, _ = ground.sample(piece, _COARSE_PANELS)
        self.thickness = float(piece.bottom - piece.top)
        # Points that rounding has merged would give a false curvature.
        distinct = np.diff(depth, prepend=-np.inf) > 1e-12 * piece.bottom
        self.offsets = np.array([0, self.thickness])
        self.measure = np.zeros(2)
        if distinct.sum() > 3:
            depth, strain = depth[distinct] - piece.top, strain[distinct]
            middles = (depth[1:] + depth[:-1]) / 2
            bends = np.abs(np.diff(np.diff(strain) / np.diff(depth)))
            self.offsets = np.concatenate(([0], middles[1:-1], [self.thickness]))
            self.measure = np.cumsum([0, *np.cbrt(bends * np.diff(middles) ** 2)])
        self.weight = float(self.measure[-1])

    def edges(self, per_unit_weight: float) -> Floats:
        layer = self.ground.case.layers[self.piece.layer]
        least = _LEAST_IN_A_LAYER * self.thickness / layer.thickness - 1e-9
        wanted = per_unit_weight * self.weight
        count = max(math.ceil(max(wanted, least)), 1)
        even = _EVEN_SHARE if wanted > least else 1
        share = even * self.offsets / self.thickness
        if even < 1:
            share = share + (1 - even) * self.measure / self.weight
        offsets = np.interp(np.arange(count) / count, share, self.offsets)
        # Thicknesses of two figures, so that the depths can be read and keyed in.
        places = 1 - np.floor(np.log10(np.diff(offsets))).astype(int)
        rounded = set(map(round, offsets[1:].tolist(), places.tolist()))
        inner = sorted(offset for offset in rounded if 0 < offset < self.thickness * (1 - 1e-6))
        return np.array([self.piece.top, *(self.piece.top + np.array(inner)), self.piece.bottom])

    def error(self, edges: Floats) -> float:
        strain = self.ground.at(self.piece.layer, (edges[1:] + edges[:-1]) / 2).strain
        return abs(float(strain @ np.diff(edges) - self.converged))


def equal_sublayers(top: float, bottom: float, count: int) -> Floats:
    """The depths that bound sublayers of one thickness."""
    shares = np.arange(count + 1) / count
    return top * (1 - shares) + bottom * shares


def choose_sublayers(ground: Ground) -> tuple[list[Floats], float]:
    """The depths that bound the sublayers of each layer, and the converged sum of those graded."""
    layers = ground.case.layers
    automatic: list[_Grading] = []
    edges: list[list[Floats]] = []
    for index, layer in enumerate(layers):
        top, bottom = ground.boundaries[index : index + 2]
        if not model_of(layer).compresses:
            edges.append([np.array([top, bottom])])
        elif layer.sublayers is not None:
            edges.append([equal_sublayers(top, bottom, layer.sublayers)])
        else:
            edges.append([])
            automatic += [_Grading(ground, piece) for piece in ground.pieces(index)]
    converged = sum(float(grading.converged) for grading in automatic)
    for grading, chosen in zip(automatic, _refine(automatic, converged), strict=True):
        parts = edges[grading.piece.layer]
        parts.append(chosen[1:] if parts else chosen)
    return [np.concatenate(parts) for parts in edges], converged


def _refine(gradings: Sequence[_Grading], total: float) -> list[Floats]:
    # Where heave all but cancels settlement, a share of the net total would be out of reach.
    movement = sum(abs(float(grading.converged)) for grading in gradings)
    allowed = TOLERANCE * max(abs(total), movement / 20, 1e-9)
    density = math.sqrt(sum(grading.weight for grading in gradings) / (24 * allowed)) * 0.8
    for _ in range(_REFINEMENTS):
        edges = [grading.edges(density) for grading in gradings]
        if sum(map(_Grading.error, gradings, edges)) <= allowed:
            break
        density *= 1.12
    return edges
