"""Seeded cases that mix every model with fill and water."""

import dataclasses
import random

import numpy as np
import pytest

from claycalc import Layer, Load, SettlementCase, consolidate, settle
from claycalc._ground.soil_models import MODELS, SoilModel
from claycalc._ground.soil_models.base import State
from claycalc._ground.sweep import total_settlement

PARAMETERS = {
    "cc": {"void_ratio": 2, "cc": 0.7, "cs": 0.08},
    "mv": {"mv": 0.8},
    "chai": {"void_ratio": 2, "log_slope": 0.3, "void_ratio_shift": -0.5, "cs": 0.05},
    "ncl": {"n": 3, "cc": 0.7, "cc2": 0.4, "cc3": 0.2, "stress2": 90, "stress3": 900, "cs": 0.05},
    "icl": {"void_ratio_100": 1.5, "cc": 0.6, "cs": 0.05},
    "ratios": {"compression_ratio": 0.3, "recompression_ratio": 0.03},
    "janbu": {"modulus_number": 25, "recompression_modulus_number": 200, "stress_exponent": 0.4},
    "elastic": {"youngs_modulus": 8},
    "incompressible": {"cc": 0},
}


def random_case(seed):
    pick = random.Random(seed)

    def sometimes(**fields):
        return fields if pick.random() < 0.4 else {}

    def layer():
        name = pick.choice(sorted(PARAMETERS))
        weight = pick.uniform(14, 19)
        return Layer(
            thickness=pick.uniform(2, 6),
            unit_weight=weight,
            **PARAMETERS[name],
            **({"pop": pick.uniform(5, 30)} if MODELS[name].yields else {}),
            **({} if MODELS[name].drains_freely else {"cv": pick.uniform(1, 8)}),
            **sometimes(unit_weight_above_water=weight - 1.5),
        )

    water = pick.uniform(0, 3)
    fall = sometimes(final_piezometric_depth=water + pick.uniform(0, 5))
    aquifer = Layer(thickness=2, unit_weight=20, cc=0, **fall)
    plan = sometimes(shape="embankment", width=8, slope_width=6, right_slope_width=11)
    loads = [Load(height=pick.uniform(1, 3), unit_weight=19, **plan)]
    for extra in (
        sometimes(height=1, unit_weight=18, unit_weight_below_water=20, start=0.5, **plan),
        sometimes(pressure=15, existing=True),
        sometimes(shape="drawdown", drawdown=1.0),
    ):
        loads += [Load(**extra)] if extra else []
    return SettlementCase(
        layers=[*(layer() for _ in range(pick.randint(2, 4))), aquifer],
        loads=loads,
        water_depth=water,
        x=pick.uniform(-8, 8),
        submergence=pick.random() < 0.7,
        natural_strain=pick.random() < 0.3,
    )


def test_a_model_with_no_law_cannot_be_made():
    class Lawless(SoilModel):
        name = title = "lawless"

    with pytest.raises(TypeError, match="strain"):
        Lawless()


@pytest.mark.parametrize("name", MODELS)
def test_each_model_is_chosen_by_its_parameters_and_agrees_with_itself(name):
    layer = Layer(thickness=4, unit_weight=17, pop=20, **PARAMETERS[name])
    layer = layer if MODELS[name].yields else dataclasses.replace(layer, pop=None)
    (layer,) = settle(SettlementCase(layers=[layer], loads=[], water_depth=0)).case.layers
    model = MODELS[layer.model]
    assert model.name == name
    state: State = model.state(layer, 50.0)
    at = model.strain(layer, state, np.array([30, 50, 80, 160]))
    assert at[1] == pytest.approx(0, abs=1e-15)
    slope, exponent = model.swelling(layer, state)
    assert at[0] == pytest.approx(
        slope * ((0.6**exponent - 1) / exponent if exponent else np.log(0.6))
    )
    if (virgin := model.virgin_slope(layer, state)) is not None:
        assert virgin * np.log(2) == pytest.approx(at[3] - at[2])


@pytest.mark.parametrize("seed", range(30))
def test_more_fill_settles_more_and_submergence_less(seed):
    case = random_case(seed)
    first, *others = case.loads
    higher = dataclasses.replace(first, height=1.05 * first.height)
    result = settle(case)
    assert result.total == pytest.approx(total_settlement(case), rel=1e-3, abs=1e-9)
    assert total_settlement(dataclasses.replace(case, loads=[higher, *others])) >= result.total
    on, off = (total_settlement(dataclasses.replace(case, submergence=s)) for s in (True, False))
    assert on <= off


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_solution_in_time_ends_at_the_static_one(seed):
    course = consolidate(random_case(seed), elements=100, tolerance=1e-4)
    assert course.final_primary == pytest.approx(course.static.total, rel=5e-3)
