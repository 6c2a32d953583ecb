"""The converged settlement: the strain integrated over depth, for one case or many at once."""

import functools
import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._ground import stresses
from claycalc._ground.fields import anywhere
from claycalc._ground.model import CaseError, Floats, SettlementCase, boundaries
from claycalc._ground.response import Response, respond
from claycalc._ground.soil_models import model_of
from claycalc._ground.submergence import Buoyancy

_PANELS = 60  # enough for the corner in the strain where the stress passes σ′p
_THINNEST = 1e-9  # m
_SKIN = 0.03  # of a piece's depth; a light load may cause yield only this near the surface
_STRAINS = ("law_strain", "unlimited_strain", "strain")
_MOST_TRIALS = 50
_SINKING_TOLERANCE = 1e-9  # m


class Piece(NamedTuple):
    """A part of a layer within which the stresses are smooth."""

    layer: int
    top: Values
    bottom: Values

    def gauss_points(self, panels: int = _PANELS) -> tuple[Values, Values]:
        """Depths through the piece, and the thickness that each stands for."""
        fractions, weights = gauss_rule(panels)
        thickness = self.bottom - self.top
        return np.maximum(self.top + thickness * fractions, _THINNEST**2), thickness * weights

    def parts(self) -> list["Piece"]:
        """The piece, with any skin at the ground surface set apart to get points of its own."""
        skin = np.maximum(self.top, _SKIN * self.bottom)
        if not anywhere(skin > self.top):
            return [self]
        return [self._replace(bottom=skin), self._replace(top=skin)]


class _Points(NamedTuple):
    """Depths in one layer, with the stresses there that do not depend on the settlement."""

    layer: int
    depth: Values
    initial: Values
    increase: Values
    spread: Values  # of the loss by submergence


class Ground:
    """A prepared case under its permanent loads. Depths run along the last axis."""

    def __init__(self, case: SettlementCase, panels: int = _PANELS) -> None:
        self.case, self._panels = case, panels
        self.loads = stresses.permanent_loads(case)
        self.boundaries = boundaries(case)
        self.dug_depth = stresses.dug_depth(case)
        self._breaks = stresses.break_depths(case, self.loads)
        # The settlement of the point that began at the water table, if submergence counts
        self.sinking: Values | None = None
        if case.submergence:
            self._buoyancy = Buoyancy(case)
            self._find_sinking()

    def pieces(self, index: int) -> Iterator[Piece]:
        """The pieces of a layer, from the top down."""
        top, bottom = self.boundaries[index : index + 2]
        inside = [
            np.clip(depth, top, bottom)
            for depth in self._breaks
            if anywhere((depth > top + _THINNEST) & (depth < bottom - _THINNEST))
        ]
        if not inside:
            yield Piece(index, top, bottom)
            return
        edges = np.sort(np.broadcast_arrays(top, *inside, bottom), axis=0)
        for upper, lower in itertools.pairwise(edges):
            if anywhere(lower - upper > _THINNEST):
                yield Piece(index, upper, lower)

    def at(self, index: int, depth: Values) -> Response:
        """The response at depths within one layer."""
        return self._respond(self._points(index, depth))

    def submergence(self, depth: Values) -> Values:
        """The stress lost at some depths as the ground sinks below the water table."""
        return 0.0 if self.sinking is None else self._buoyancy.loss(depth, self.sinking)

    def _points(self, index: int, depth: Values) -> _Points:
        case = self.case
        initial = stresses.initial_stress(case, depth, index)
        increase = stresses.stress_increase(case, self.loads, depth, index)
        spread = self._buoyancy.spread_at(depth) if case.submergence else 0.0
        return _Points(index, depth, initial, increase, spread)

    def _respond(self, points: _Points) -> Response:
        index, depth, initial, increase, spread = points
        if self.sinking is not None:
            increase = increase - spread * self._buoyancy.weight_lost(depth, self.sinking)
        if not anywhere(dug := depth < self.dug_depth):
            return respond(self.case, index, depth, initial, increase)
        at = respond(self.case, index, depth, initial, np.where(dug, 0, increase))
        return at._replace(**{name: np.where(dug, 0, getattr(at, name)) for name in _STRAINS})

    def sample(self, piece: Piece, panels: int = _PANELS) -> tuple[Values, Values, Values]:
        """Depths through a piece, the strain at each, and the piece's converged settlement."""
        depth, weights = piece.gauss_points(panels)
        strain = self.at(piece.layer, depth).strain
        return depth, strain, np.vecdot(strain, weights)

    def total(self) -> Values:
        """The converged total, except that a layer with its own count of sublayers keeps it."""
        return self._sum(self._slices(0.0))

    def _sum(self, slices: Iterable[tuple[_Points, Values]]) -> Values:
        parts = (np.vecdot(self._respond(points).strain, thickness) for points, thickness in slices)
        return sum(parts, 0.0)

    def _slices(self, below: Values) -> Iterator[tuple[_Points, Values]]:
        """Points through the soil that compresses, and the thickness under `below` of each.

        That depth must be one at which the pieces meet.
        """
        for index, layer in enumerate(self.case.layers):
            if not model_of(layer).compresses:
                continue
            if layer.sublayers is None:
                for part in (part for piece in self.pieces(index) for part in piece.parts()):
                    depth, thickness = part.gauss_points(self._panels)
                    if anywhere(counted := depth > below):
                        yield self._points(index, depth), thickness * counted
            else:
                step = layer.thickness / layer.sublayers
                depth = self.boundaries[index] + step * (np.arange(layer.sublayers) + 0.5)
                yield self._points(index, depth), np.clip(depth + step / 2 - below, 0, step)

    def _find_sinking(self) -> None:
        """The sinking that lightens the load just enough to cause itself, by the secant rule."""
        slices = list(self._slices(below=stresses.final_water_depth(self.case)))

        def surplus(sinking: Values) -> Values:
            self.sinking = np.expand_dims(sinking, -1) if np.ndim(sinking) else sinking
            return self._sum(slices) - sinking

        last, last_surplus = 0.0, surplus(0.0)
        # More sinking gives less settlement, so the answer lies between nil and this.
        low, high = np.minimum(last_surplus, 0), np.maximum(last_surplus, 0)
        trial = last_surplus / 10  # a short step, at which a light fill does not yet float
        for _ in range(_MOST_TRIALS):
            found = surplus(trial)
            done = np.abs(found) <= _SINKING_TOLERANCE
            if done.all():
                return
            low, high = np.where(found > 0, trial, low), np.where(found < 0, trial, high)
            fall = np.where(found == last_surplus, 1, last_surplus - found)
            secant = trial + found * (trial - last) / fall
            inside = np.where((secant >= low) & (secant <= high), secant, (low + high) / 2)
            last, last_surplus, trial = trial, found, np.where(done, trial, inside)
        problem = "The settlement under submergence cannot be found; check the unit weights."
        raise CaseError("case", None, "submergence", problem)


@functools.cache
def gauss_rule(panels: int) -> tuple[Floats, Floats]:
    """Gauss points on 0 to 1, crowded at the ends, where strain can be unbounded."""
    points, weights = np.polynomial.legendre.leggauss(4)
    angles = np.pi / panels * (np.arange(panels)[:, None] + (points + 1) / 2)
    shares = np.pi / (4 * panels) * weights * np.sin(angles)
    return np.sin(angles / 2).ravel() ** 2, shares.ravel()
