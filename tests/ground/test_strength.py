"""Undrained strength, before loading and as the ground consolidates."""

import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Drains, Layer, Load, SettlementCase

# σ′0 is 5 kPa for each metre of depth.
CLAY = Layer(thickness=16, unit_weight=15, void_ratio=2, cc=0.8, cs=0.08, ocr=1.5, cv=2)


def solved(*loads, layers=(CLAY,), **options):
    case = SettlementCase(layers=layers, loads=loads, water_depth=0, unit_weight_of_water=10)
    return claycalc.consolidate(replace(case, **options), elements=120, tolerance=1e-4)


def test_the_check_value_holds_until_water_drains_and_then_the_clay_is_normally_consolidated():
    result = solved(Load(pressure=60, start=1))
    assert result.undrained_strength([0, 1], 8) == pytest.approx(12.17, abs=0.005)
    assert result.undrained_strength(1e4, [2, 8]) == pytest.approx([0.22 * 70, 0.22 * 100], 1e-3)


def test_it_is_called_like_pore_pressure():
    result = solved(Load(pressure=60))
    for arguments in ((1, 2), ([1, 2, 3], 2), (1, [2, 3]), ([1, 2, 3], [2, 3]), ([1, 2],)):
        assert np.shape(result.undrained_strength(*arguments)) == np.shape(
            result.pore_pressure(*arguments)
        )
    assert np.isnan(result.undrained_strength([math.nan, 1], [2, math.nan])).sum() == 3
    with pytest.raises(claycalc.InputError, match="within the layers"):
        result.undrained_strength(1, 17)


def test_the_gain_follows_terzaghis_isochrones():
    layer = Layer(thickness=16, unit_weight=15, mv=0.5, cv=2, ocr=1, strength_ratio=0.3)
    depth, roots = np.array([1, 4, 8.0]), np.pi * (np.arange(200)[:, None] + 0.5)
    left = (2 / roots * np.sin(roots * depth / 8) * np.exp(-(roots**2) * 2 * 5 / 64)).sum(axis=0)
    found = solved(Load(pressure=60), layers=[layer]).undrained_strength(5, depth)
    assert found == pytest.approx(0.3 * (5 * depth + 60 * (1 - left)), 2e-3)


def test_a_surcharge_leaves_the_clay_overconsolidated():
    result = solved(Load(pressure=40), Load(pressure=80, end=500))
    assert result.undrained_strength(1e4, 8) == pytest.approx(0.22 * 80 * 2**0.8, 2e-3)


def test_a_vacuum_adds_strength_and_submergence_takes_some_away():
    drains = Drains(spacing=1, diameter=0.06, vacuum=50)
    assert solved(drains=drains).undrained_strength(50, 8) == pytest.approx(0.22 * 90, 2e-3)
    sunk = solved(Load(height=5, unit_weight=20), submergence=True)
    expected = 0.22 * (40 + 100 - 10 * sunk.final_primary)
    assert sunk.undrained_strength(1e4, 8) == pytest.approx(expected, 5e-3)


def test_a_measured_strength_gives_the_ratio_or_else_the_stress_history():
    result = solved(Load(pressure=60), layers=[replace(CLAY, undrained_strength=15)])
    ratio = 15 / (40 * 1.5**0.8)
    assert result.undrained_strength([0, 1e4], 8) == pytest.approx([15, ratio * 100], 1e-3)
    linear = Layer(thickness=16, unit_weight=15, mv=0.5, cv=2, undrained_strength=15)
    result = solved(Load(pressure=20), layers=[linear])
    assert result.undrained_strength(0, [1, 8, 16]) == pytest.approx(15)
    # σ′p = 77.9 kPa at 8 m, which 60 kPa does not reach
    assert result.undrained_strength(1e4, 8) == pytest.approx(0.22 * 60 * (77.9 / 60) ** 0.8, 1e-3)


def test_sand_and_dug_soil_have_none():
    sand = Layer(thickness=2, unit_weight=20, cc=0)
    found = solved(Load(pressure=60), layers=[sand, CLAY, sand]).undrained_strength(
        0, [1, 2, 18, 19]
    )
    assert found == pytest.approx(
        np.array([math.nan, 20, 100, math.nan]) * 0.22 * 1.5**0.8, nan_ok=True
    )
    dug = solved(Load(shape="strip", width=5, depth=2, excavation=True), water_depth=5)
    assert np.isnan(dug.undrained_strength(1, [1, 3])).tolist() == [True, False]
