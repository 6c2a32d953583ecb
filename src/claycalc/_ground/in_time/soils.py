"""How one layer stores and passes water, as the properties of its elements."""

import math
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._constants import SECONDS_PER_YEAR
from claycalc._ground.fields import Place
from claycalc._ground.in_time.column import Elements
from claycalc._ground.model import Floats, Layer, SettlementCase, boundaries, drains_freely
from claycalc._ground.response import Response
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import State
from claycalc._ground.stresses import dug_depth

# Stands in for a blank Cs in the brief swelling that seepage causes; the end does not depend on it.
_PASSING_SWELLING = 0.1
FULL_CREEP = 0.1  # the Δσ/σ′0 from which a slice creeps in full; the usual depth of influence
_SHORT_RANGE = 1.1  # the ratio of two stresses between which a slope is measured
_LONGEST_RELAXATION = 20  # ln of a million years in days
_LEAST_REAL_CREEP = 0.005  # Cα/Cc; sands have three times this


class CurvedLayer(NamedTuple):
    """A layer whose virgin line is not straight, with a state and a scale for each element."""

    layer: Layer
    state: State
    scale: Floats


class Storage(NamedTuple):
    """The terms of the law that are strains, as in `Elements`."""

    swelling: Floats
    plastic_slope: Floats
    mv: Floats
    creep: Floats
    flow_swelling: Floats
    flow_recompression: Floats


class LayerSoil:
    """A layer between the least and the greatest stress that its loads would give it."""

    def __init__(self, case: SettlementCase, index: int, trough: Response, peak: Response) -> None:
        self._case, self._index, self._trough, self._peak = case, index, trough, peak
        self.layer, self._model = case.layers[index], model_of(case.layers[index])
        self._place = Place("layer", index)
        self.start: Floats = peak.start_stress
        self.yield_stress: Floats = np.fmax(peak.preconsolidation, self.start)
        self._exponent, self._straight = 0.0, True
        if (
            has_creep(self.layer)
            and np.isnan(self._model.creep_slope(self.layer, peak.state)).any()
        ):
            problem = "`void_ratio` is blank; `c_alpha` needs it. Or give `creep_ratio`."
            raise self._place.error("void_ratio", problem)
        self._flow = self._flow_terms()
        self.storage = self._yielding() if self._model.yields else self._linear()

    @property
    def creep_share(self) -> float:
        """1 if the layer creeps as real soils do, falling to 0 as Cα/Cc does.

        Isotache creep has its own rule for cv, which this blends in, so that Cα = 0 is no jump.
        """
        return min(float(self._creep_over_virgin().max()) / _LEAST_REAL_CREEP, 1) ** 2

    def _creep_over_virgin(self) -> Floats:
        terms = self.storage
        return terms.creep / np.maximum(terms.swelling + terms.plastic_slope, 1e-12)

    def elements(
        self, thickness: Floats, adjustment: Floats, first: Response, flow_on_virgin: float
    ) -> tuple[Elements, CurvedLayer | None]:
        """The elements, with every strain multiplied by the `adjustment`.

        `first` is the response to the loads that start first.
        """
        scale, trough = adjustment * self._scale_to_limit(first), self._trough
        terms = Storage(*(scale * each for each in self.storage))
        on_virgin = flow_on_virgin * has_isotache_form(self.layer)
        flow_swelling = terms.flow_swelling + on_virgin * (terms.swelling - terms.flow_swelling)
        lowest = np.abs(trough.initial_stress + trough.stress_increase)
        # Creep that cannot drain relaxes the stress, by Cα/Cc for each unit of ln t.
        relaxed = np.exp(-_LONGEST_RELAXATION * np.minimum(self._creep_over_virgin(), 0.5))
        elements = Elements.of(
            thickness,
            start_stress=self.start,
            yield_stress=self.yield_stress,
            least_stress=relaxed * np.minimum(lowest, self.start) / 2 + 1e-12,
            greatest_strain=adjustment * self._model.greatest_strain(self._peak.state)
            if self._model.yields
            else 0.0,
            swelling_exponent=self._exponent,
            flow_on_virgin=on_virgin,
            **terms._replace(flow_swelling=flow_swelling)._asdict(),
            **self._flow,
        )
        if self._straight:
            return elements, None
        state = State(*np.broadcast_arrays(*self._peak.state))
        return elements, CurvedLayer(self.layer, state, scale)

    def _scale_to_limit(self, first: Response) -> Floats:
        """Where the first loads reach the limit on Δe, the whole curve is scaled to end there.

        That leaves it smooth. Later loads must not change the past, and simply stop at the limit.
        """
        wanted = -np.log1p(-first.strain) if self._case.natural_strain else first.strain
        scale = np.ones_like(self.start)
        np.divide(wanted, first.law_strain, scale, where=first.unlimited_strain > first.strain)
        return scale

    def _linear(self) -> Storage:
        mv, nothing = self._model.swelling(self.layer, self._peak.state).slope, 0 * self.start
        return Storage(nothing, nothing, mv / self.start, nothing, nothing, nothing)

    def _yielding(self) -> Storage:
        layer, model, state, start = self.layer, self._model, self._peak.state, self.start
        unloaded = self._trough.initial_stress + self._trough.stress_increase < start * (1 - 1e-6)

        def slopes(stresses: Floats) -> Floats:
            """Strain for each unit of ln σ′, between rows of stresses."""
            strains = model.strain(layer, state, stresses)
            return np.asarray(np.diff(strains, axis=0) / np.diff(np.log(stresses), axis=0))

        loading = slopes(np.outer([1, _SHORT_RANGE], start))[0]
        virgin = model.virgin_slope(layer, state)
        self._straight = virgin is not None
        if virgin is None:
            virgin = slopes(np.outer([1, 1.001], self.yield_stress))[0]
        swelling, self._exponent = model.swelling(layer, state)
        if not np.any(swelling):
            self._check_needs_no_swelling(unloaded)
            swelling = _PASSING_SWELLING * loading
        at_yield = swelling * (self.yield_stress / start) ** self._exponent
        floor: Floats | float = 0.0
        if model.stiffens_without_limit:  # k = cv·mv·γw would seal the surface as mv vanishes
            final = np.maximum(self._peak.initial_stress + self._peak.stress_increase, start)
            floor = np.maximum(swelling - slopes(np.outer([1, _SHORT_RANGE], final))[0], 0)
        creep = model.creep_slope(layer, state) if creeps_by_isotaches(self._case, layer) else 0
        nothing = 0 * start
        return Storage(
            swelling=swelling + nothing,
            plastic_slope=virgin - at_yield,
            mv=nothing,
            creep=creep + nothing,
            # A given cv belongs to the way the soil is going: passing swelling must not cut its k.
            flow_swelling=np.where(unloaded, swelling, loading) + floor,
            flow_recompression=swelling + floor + nothing,
        )

    def _check_needs_no_swelling(self, unloaded: Floats) -> None:
        drains = self._case.drains
        removed = any(load.end is not None for load in self._case.loads) or bool(
            drains and drains.vacuum and drains.vacuum_end is not None
        )
        if removed or unloaded.any() or np.any(self.yield_stress > self.start):
            field = str(self._model.swelling_field)
            why = "a load is removed" if removed else "the layer swells or is recompressed"
            raise self._place.error(
                field, "`{}` must be above 0 to find the rate, as {}.", field, why
            )

    def _flow_terms(self) -> dict[str, Values]:
        layer, void_ratio = self.layer, self._peak.void_ratio
        dug_out = boundaries(self._case)[self._index + 1] <= dug_depth(self._case) * (1 + 1e-9)
        if drains_freely(layer) or dug_out:
            return {}
        if layer.permeability is not None:
            decay = 0.0
            if self._model.compresses and (self._model.yields or layer.ck is not None):
                if not np.isnan(void_ratio).any():
                    decay = taylor_slope_of(void_ratio, layer.ck)
                elif layer.ck is not None:
                    raise self._place.error("void_ratio", "`void_ratio` is blank; ck needs it.")
            conductivity = conductivity_of(layer.permeability, self._case.unit_weight_of_water)
            return {"conductivity": conductivity, "taylor_slope": decay}
        if layer.cv is None:
            problem = "cv is blank; give cv or permeability, or mark the layer as `free_draining`."
            raise self._place.error("cv", problem)
        if not self._model.yields and not self._linear().mv.any():
            raise self._place.error("mv", "mv = 0 with a cv passes no water; give permeability.")
        return {"cv": layer.cv}


def has_creep(layer: Layer) -> bool:
    """Whether a layer creeps, by either method."""
    return model_of(layer).compresses and bool(layer.c_alpha or layer.creep_ratio)


def has_isotache_form(layer: Layer) -> bool:
    """Isotaches run beside a virgin line that stays steeper than the swelling line."""
    model = model_of(layer)
    return model.yields and not model.stiffens_without_limit


def creeps_by_isotaches(case: SettlementCase, layer: Layer) -> bool:
    """Any other layer that creeps does so by the classical method."""
    return case.creep == "isotache" and has_creep(layer) and has_isotache_form(layer)


def anisotropy(layer: Layer) -> float:
    """kh over kv."""
    if layer.permeability is not None:
        return (layer.horizontal_permeability or layer.permeability) / layer.permeability
    return (layer.ch or layer.cv) / layer.cv if layer.cv else 0.0


def conductivity_of(permeability: float, unit_weight_of_water: float) -> float:
    """k/γw in the units of the column, from m/s."""
    return permeability * SECONDS_PER_YEAR / unit_weight_of_water


def taylor_slope_of(void_ratio: Values, ck: float | None) -> Values:
    """Taylor's law as a fall in ln k for each unit of strain. Ck defaults to half of e0."""
    return math.log(10) * (1 + void_ratio) / (void_ratio / 2 if ck is None else ck)
