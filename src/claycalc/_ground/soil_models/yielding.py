"""What the models with a preconsolidation stress share: stiff up to σ′p, and virgin beyond."""

from collections.abc import Iterator

import numpy as np

from claycalc._catalogue import Values, named
from claycalc._ground.rule import Rule
from claycalc._ground.soil_models.base import (
    AnyLayer,
    SoilModel,
    State,
    own_void_ratio,
    porosity,
)
from claycalc._messages import Message

# σ′0 tends to zero at the surface, where a logarithmic law would close more voids than there are.
GREATEST_CLOSURE = 0.99  # of the voids


def preconsolidation(layer: AnyLayer, initial: Values) -> Values:
    """σ′p at the overburden stress σ′0. It is never below the swell pressure."""
    if layer.ocr is not None:
        stress = layer.ocr * initial
    elif layer.pop is not None:
        stress = initial + layer.pop
    else:
        stress = initial if layer.preconsolidation is None else layer.preconsolidation
    return stress if layer.swell_pressure is None else np.maximum(stress, layer.swell_pressure)


def start_stress(layer: AnyLayer, initial: Values, yield_stress: Values) -> Values:
    """The stress that the skeleton carries before loading.

    That is σ′0; or σ′p if underconsolidated; or the swell pressure, held by suction until wetting.
    """
    stress = np.minimum(initial, yield_stress)
    return stress if layer.swell_pressure is None else np.maximum(stress, layer.swell_pressure)


class YieldingModel(SoilModel):
    """A model with a swelling line and a virgin line."""

    yields = True
    swelling_field: str

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        yield from super().rules(layer)
        if getattr(layer, self.swelling_field) is not None:
            return
        if layer.swell_pressure is not None:
            yield self.needs_swelling(True, "the layer has a swell pressure")
        history = "the layer has a stress history"
        if layer.preconsolidation is not None:
            yield self.needs_swelling(True, history)
        if layer.ocr is not None:
            yield self.needs_swelling(layer.ocr > 1, history)
        if layer.pop is not None:
            yield self.needs_swelling(layer.pop > 0, history)

    def needs_swelling(self, broken: Values, reason: str) -> Rule:
        """The rule that a layer with no swelling line breaks when it would use one."""
        field = self.swelling_field
        words = "Cs" if field == "cs" else field.replace("_", " ")
        problem = Message("`{}` is blank; it is needed because {}.", field, reason)
        return Rule(broken, field, problem, f"needs {words}")

    def state(self, layer: AnyLayer, initial: Values) -> State:
        yield_stress = named("yield", preconsolidation(layer, initial))
        start = named("start", start_stress(layer, initial, yield_stress))
        return State(start, yield_stress, self.initial_void_ratio(layer, start, yield_stress))

    def initial_void_ratio(self, layer: AnyLayer, start: Values, yield_stress: Values) -> Values:
        """e0, or NaN."""
        return own_void_ratio(layer)

    def greatest_strain(self, state: State) -> Values:
        return GREATEST_CLOSURE * porosity(state)

    def branch(self, initial: Values, state: State, final: Values) -> Values:
        start, yield_stress, _ = state
        virgin = np.where(start < initial, "underconsolidated", "virgin")
        yielding = np.where(start < yield_stress, "recompression + virgin", virgin)
        rising = np.where(final > yield_stress, yielding, "recompression")
        falling = np.where(start > initial, "heave", "swelling")
        return np.where(final > start, rising, np.where(final < start, falling, "no change"))
