"""One layer's response to a stress increase, at any number of depths, with its checks."""

from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._ground import stresses
from claycalc._ground.checks import size_fields
from claycalc._ground.fields import Place, anywhere, first_where
from claycalc._ground.model import CaseError, SettlementCase
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import State
from claycalc._messages import Message


class Response(NamedTuple):
    """Each field broadcasts with the depths. Those that the model lacks are NaN."""

    initial_stress: Values
    stress_increase: Values
    preconsolidation: Values
    start_stress: Values
    void_ratio: Values
    law_strain: Values  # by the model's law alone
    unlimited_strain: Values  # the same, or with natural strain 1 − exp(−ε)
    strain: Values  # the same, held short of closing every void: settlement over thickness

    @property
    def state(self) -> State:
        """The soil before loading."""
        return State(self.start_stress, self.preconsolidation, self.void_ratio)

    @property
    def void_ratio_change(self) -> Values:
        """The fall in void ratio."""
        return self.strain * (1 + self.void_ratio)


def respond(
    case: SettlementCase, index: int, depth: Values, initial: Values, increase: Values
) -> Response:
    """The drained response of a layer of a prepared case, loaded in one direction."""
    layer, place, final = case.layers[index], Place("layer", index), initial + increase
    model = model_of(layer)
    if model.compresses:
        _check_not_lifted(case, index, depth, initial, final)
    if model.yields and layer.pop is not None and layer.swell_pressure is None:
        problem = "makes σ′p negative; use an `ocr` below 1"
        place.refuse(initial + layer.pop <= 0, "pop", layer.pop, problem)
    layer = stresses.layer_at(case, index, depth, initial)
    at = model.compress(layer, initial, final, case.natural_strain)
    place.enforce(layer, model.sublayer_rules(layer, at, final))
    start, yield_stress, void_ratio = at.state
    return Response(initial, increase, yield_stress, start, void_ratio, *at[1:])


def _check_not_lifted(
    case: SettlementCase, index: int, depth: Values, initial: Values, final: Values
) -> None:
    """The effective stress is positive before and after; if not, name the likely cause."""
    if anywhere(afloat := initial <= 0):
        raise _water_lifts(case, index, "piezometric_depth", first_where(afloat, depth))
    if not anywhere(lifted := final <= 0):
        return
    stress, where = first_where(lifted, initial), first_where(lifted, depth)
    for at, load in enumerate(stresses.resolved_loads(case)):
        if anywhere(load_size(load) < 0):
            remedy = "reduce it, or set depth to that of the excavation"
            if anywhere(load.depth > 0):
                remedy = "reduce it, or mark the load as an excavation and clear its pressure"
            if anywhere(load.depth > np.maximum(stresses.final_water_depth(case), 0)):
                remedy = (
                    "the water would lift the base. Add a drawdown that keeps the pit dry for as "
                    "long as nothing holds the base down, or take off only the effective weight"
                )
                if any(each.end is not None for each in stresses.drawdowns(case)):
                    remedy = (
                        "the water would lift the base. Keep the drawdown going until the building "
                        "is heavy enough to hold the base down, and give it its full weight"
                    )
            problem = Message(
                "the unloading exceeds σ′0 = {:.1f kPa} at a depth of {:.2f m}", stress, where
            )
            field = size_fields(case.loads[at])[0]
            raise CaseError("load", at, field, Message("{}; {}.", problem, remedy))
    raise _water_lifts(case, index, "final_piezometric_depth", where)


def _water_lifts(case: SettlementCase, index: int, field: str, depth: float) -> CaseError:
    problem = Message(
        "water pressure at a depth of {:.2f m} would lift all that lies above it", depth
    )
    levels = [at for at, layer in enumerate(case.layers) if getattr(layer, field) is not None]
    if not levels:
        return CaseError("case", None, "water_depth", Message("The {}; the fill floats.", problem))
    nearest = min(levels, key=lambda at: abs(at - index))
    return CaseError("layer", nearest, field, Message("the {}; check `{}`.", problem, field))


def load_size(load: Values) -> Values:
    """The pressure or the drawdown: negative if the load unloads."""
    return load.drawdown if load.shape == "drawdown" else load.pressure
