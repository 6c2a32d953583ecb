import math

import numpy as np
import pytest
from scipy.integrate import quad

import claycalc as cc
from claycalc import Layer, Load, settle
from claycalc._ground.quadrature import Ground
from claycalc._ground.sweep import Input, changed, total_settlement, total_settlements
from tests.ground.cases import SAND, WATER, case_of, clay
from tests.ground.random_cases import random_case

REFERENCE = case_of(
    SAND,
    clay(ocr=1.5),
    Layer(thickness=6, unit_weight=17.5, void_ratio=1, cc=0.3, cs=0.04, pop=20),
    water_depth=1,
)
MIDDLE = 2 * 18 + 2 * 16 - 4 * WATER  # σ′0 in the middle of a clay under the sand


def by_hand(layer, load=80):
    return settle(case_of(SAND, layer, load=load))


def test_reference_profile():
    result = settle(REFERENCE)
    assert result.by_layer == pytest.approx([0, 0.256516, 0.208246], rel=1e-3)
    assert result.converged_total == pytest.approx(0.464762, abs=1e-6)
    assert len(result.sublayers.depth) < 20


@pytest.mark.parametrize(
    ("history", "load", "fall", "branch"),
    [
        ({}, 80, 0.45 * math.log10(1 + 80 / MIDDLE), "virgin"),
        ({"ocr": 9}, 80, 0.06 * math.log10(1 + 80 / MIDDLE), "recompression"),
        (
            {"preconsolidation": 50},
            80,
            0.06 * math.log10(50 / MIDDLE) + 0.45 * math.log10((MIDDLE + 80) / 50),
            "recompression + virgin",
        ),
        ({"ocr": 0.5}, 0, 0.45 * math.log10(2), "underconsolidated"),
        ({"pop": -5}, 0, 0.45 * math.log10(MIDDLE / (MIDDLE - 5)), "underconsolidated"),
        ({}, -10, 0.06 * math.log10(1 - 10 / MIDDLE), "swelling"),
        ({"swell_pressure": 300, "cc": None}, 20, -0.06 * math.log10(300 / (MIDDLE + 20)), "heave"),
        ({}, 0, 0, "no change"),
    ],
)
def test_one_sublayer_is_the_hand_calculation(history, load, fall, branch):
    result = by_hand(clay(sublayers=1, **history), load)
    assert result.total == pytest.approx(4 * fall / 2.4)
    assert result.sublayers.branch[-1] == branch


def test_the_other_models_by_hand():
    final = MIDDLE + 80
    size = {"thickness": 4, "unit_weight": 16, "sublayers": 1}
    assert by_hand(Layer(**size, mv=0.8)).total == pytest.approx(0.256)

    chai = Layer(**size, void_ratio=2, cs=0.05, log_slope=0.4, void_ratio_shift=-0.5, ocr=2)
    end = (1.5 - 0.05 * math.log10(2)) * (final / (2 * MIDDLE)) ** -0.4 + 0.5
    assert by_hand(chai).total == pytest.approx(4 * (2 - end) / 3)

    ncl = Layer(**size, n=3, cc=0.8, cc2=0.4, cc3=0.2, stress2=50, stress3=100)
    fall = 0.8 * math.log10(50 / MIDDLE) + 0.4 * math.log10(2) + 0.2 * math.log10(final / 100)
    assert by_hand(ncl).total == pytest.approx(4 * fall / (4 - 0.8 * math.log10(MIDDLE)))

    start, end = (1.1 + 0.4 * (2.142 - 1.055 * math.log10(s)) for s in (MIDDLE, final))
    icl = Layer(**size, void_ratio_100=1.1, cc=0.4, line="habibbeygi_2017")
    assert by_hand(icl).total == pytest.approx(4 * (start - end) / (1 + start))


@pytest.mark.parametrize(("weight", "void_ratio", "index"), [(16, 1.4, 0.45), (10.8, 15, 8)])
def test_soft_soil_at_the_surface_keeps_its_voids(weight, void_ratio, index):
    def strain(depth):
        fall = index * math.log10(1 + 80 / ((weight - WATER) * depth))
        return min(fall, 0.99 * void_ratio) / (1 + void_ratio)

    result = settle(case_of(clay(unit_weight=weight, void_ratio=void_ratio, cc=index)))
    rows = result.sublayers
    assert result.total == pytest.approx(quad(strain, 0, 4, points=[0.01, 1])[0], rel=1e-3)
    assert (rows.void_ratio_change < rows.void_ratio).all()
    assert any("every void" in warning for warning in result.warnings) == (void_ratio == 15)


@pytest.mark.parametrize("spread", ["boussinesq", "2:1"])
def test_several_loads_off_centre_against_quadrature(spread):
    suffix = "_2_to_1" if spread == "2:1" else ""
    pad, tank = (getattr(cc, f"stress_{shape}{suffix}") for shape in ("rectangle", "circle"))

    def strain(depth):
        initial = 16 * depth - WATER * max(depth - 1, 0)
        increase = WATER * np.clip(depth - 1, 0, 2) + tank(60, 6, depth, 5)
        increase += pad(150, 2, 3, depth - 1.5, 0.5, 1) if depth > 1.5 else 0
        yielded = max(initial + increase, initial + 15) / (initial + 15)
        return (
            0.06 * math.log10(1 + min(increase, 15) / initial) + 0.45 * math.log10(yielded)
        ) / 2.4

    loads = [
        Load(shape="rectangle", pressure=150, width=2, length=3, depth=1.5),
        Load(shape="circle", pressure=60, diameter=6, x=3.5, y=5),
        Load(shape="drawdown", drawdown=2),
    ]
    case = case_of(clay(thickness=12, pop=15), load=loads, water_depth=1, x=0.5, y=1, spread=spread)
    expected = quad(strain, 0, 12, points=[1, 1.5, 3, 4], epsabs=1e-6)[0]
    assert settle(case).total == pytest.approx(expected, rel=1e-3)
    assert total_settlement(case) == pytest.approx(expected, rel=1e-4)


def test_an_excavation_rebounds_from_its_base():
    dig = Load(pressure=-32, depth=2)
    result = settle(case_of(clay(thickness=8), load=[dig], water_depth=9))
    expected = quad(lambda z: 0.06 / 2.4 * math.log10(1 - 2 / z), 2, 8)[0]
    assert result.total == pytest.approx(expected, rel=1e-3)


def test_standing_water_changes_nothing():
    assert total_settlement(case_of(clay(), water_depth=-3)) == total_settlement(case_of(clay()))


@pytest.mark.parametrize("seed", [*range(30), 526])
def test_chosen_sublayers_are_within_a_thousandth_of_a_very_fine_sum(seed):
    result = settle(random_case(seed))
    ground, fine = Ground(result.case), 0
    for index, layer in enumerate(result.case.layers):
        edges = ground.boundaries[index] + layer.thickness * np.linspace(0, 1, 100_001) ** 2
        fine += ground.at(index, (edges[1:] + edges[:-1]) / 2).strain @ np.diff(edges)
    assert result.total == pytest.approx(fine, rel=1e-3, abs=1e-9)
    assert result.converged_total == pytest.approx(fine, rel=2e-4, abs=1e-9)
    assert np.array_equal(result.sublayers.top[1:], result.sublayers.bottom[:-1])
    assert len(result.sublayers.top) < 90


def test_assumptions_are_stated():
    result = by_hand(clay(name="Alluvium"), [Load(pressure=50), Load(pressure=30, end=1)])
    assert "Layer 2 (Alluvium) has no stress history" in result.notes[0]
    assert "Load 2 is removed later" in result.notes[1]
    assert result.total == by_hand(clay(), 50).total
    assert "underconsolidated" in by_hand(clay(preconsolidation=30)).warnings[0]


def test_set_sublayers_are_compared_with_the_converged_total():
    coarse = settle(case_of(clay(sublayers=1), clay(), water_depth=1))
    converged = total_settlement(case_of(clay(thickness=8), water_depth=1))
    assert coarse.converged_total == pytest.approx(converged, rel=1e-4)
    assert "thinner ones" in coarse.warnings[0]


def test_a_blank_is_estimated_and_recorded():
    index = {"liquid_limit": 90, "specific_gravity": 2.7, "sublayers": 1}
    result = by_hand(clay(cc=None, cc_from="Terzaghi_Peck_1948", cv_from="cv_sharma_bora", **index))
    compression, rate = result.estimates
    assert (compression.field, compression.value) == ("cc", pytest.approx(0.72))
    assert "Terzaghi and Peck" in compression.source
    assert result.total == pytest.approx(by_hand(clay(cc=0.72, sublayers=1)).total)
    with pytest.warns(cc.ExtrapolationWarning):
        assert rate.value == pytest.approx(cc.cv_sharma_bora(MIDDLE, MIDDLE + 80, 90, 2.7))
    assert any("published range" in each for each in result.warnings)


def test_a_measured_value_outranks_a_correlation():
    assert not by_hand(clay(liquid_limit=90, cc_from="cc_skempton_1944")).estimates


def test_a_whole_line_from_the_liquid_limit():
    layer = Layer(
        thickness=4, unit_weight=16, liquid_limit=60, ncl_from="al_badran_2022", sublayers=1
    )
    start, end = cc.ncl_al_badran_2022([MIDDLE, MIDDLE + 80], 60)
    assert by_hand(layer).total == pytest.approx(4 * (start - end) / (1 + start))


@pytest.mark.parametrize(
    "varied",
    [
        {Input("load", 0, "pressure"): [[10], [80]], Input("layer", 1, "cc"): [0.2, 0.4, 0.6]},
        {Input("layer", 0, "thickness"): [0.5, 3], Input("case", None, "water_depth"): [[0], [5]]},
        {Input("case", None, "x"): [0, 2, 9], Input("load", 0, "depth"): [[0], [2.5]]},
        {Input("layer", 1, "cc"): [0, 0.3]},
        {Input("layer", 1, "sublayers"): [1, 3]},
    ],
)
def test_many_cases_at_once_equal_each_alone(varied):
    case = changed(
        REFERENCE, {Input("load", 0, "shape"): "circle", Input("load", 0, "diameter"): 8}
    )
    totals = total_settlements(case, varied)
    arrays = np.broadcast_arrays(*varied.values())
    for at in np.ndindex(totals.shape):
        one = changed(case, {each: array[at] for each, array in zip(varied, arrays, strict=True)})
        assert totals[at] == pytest.approx(total_settlement(one), rel=1e-9)


def test_settlement_grows_with_the_load_and_cc_without_a_jump():
    varied = {
        Input("load", 0, "pressure"): np.linspace(1, 400, 60)[:, None],
        Input("layer", 0, "cc"): np.linspace(0.2, 0.8, 60),
    }
    totals = total_settlements(case_of(clay()), varied)
    assert (np.diff(totals, axis=0) > 0).all()
    assert (np.diff(totals, axis=1) > 0).all()
    assert np.diff(totals, axis=1).max() < 0.06
