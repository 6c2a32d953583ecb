"""Features that are right alone must be right together, and in any order."""

import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Layer, Load, SettlementCase, consolidate
from claycalc._ground.consolidation import STUDY, consolidate_many
from tests.ground.cases import WATER, case_of
from tests.ground.in_time.grounds import DRAINS, QUICK, SAND, on_soft_clay, soft_clay, with_load
from tests.ground.in_time.other_solver import settlement_by_layer

TIMES = np.array([0.1, 0.5, 1.2, 2, 4.9, 50])
BY_K = {"cv": None, "ch": None, "permeability": 2e-9, "ck": 0.9}
LINEAR = Layer(thickness=4, unit_weight=17, mv=1, cv=100)
PUMPED = replace(SAND, final_piezometric_depth=3)
DRAWDOWN = Load(shape="drawdown", drawdown=2, start=5)
PIT = Load(excavation=True, depth=2)


def solved(*cases):
    return consolidate_many(cases, accuracy=STUDY._replace(elements=80, tolerance=3e-4))


def test_creep_with_vacuum_well_resistance_and_artesian_water_against_another_solver():
    artesian = soft_clay(4, piezometric_depth=-0.5, final_piezometric_depth=1.5, **BY_K)
    case = SettlementCase(
        layers=[soft_clay(5, pop=None, ocr=1.5, piezometric_depth=0, **BY_K), artesian],
        loads=[Load(pressure=12, existing=True), Load(pressure=50, start=0.3, ramp_time=0.2)],
        water_depth=0,
        drains=replace(DRAINS, depth=5, discharge_capacity=2, vacuum=60, vacuum_end=1.5),
        piezometric_start=1,
        unit_weight_of_water=11,
        creep="isotache",
        submergence=True,
        natural_strain=True,
    )
    expected = settlement_by_layer(case, TIMES)
    found = consolidate(case, elements=150, tolerance=5e-5).layer_settlement(TIMES)
    assert found == pytest.approx(expected, abs=3e-3 * expected[-1].sum())


def test_creep_under_a_basement_against_another_solver():
    """For the ground below, digging is the removal of a load that was already there."""
    raft = Load(pressure=20, depth=2)
    case = on_soft_clay(PIT, raft, drains=None, water_depth=2, creep="isotache")
    same = [Load(pressure=30, existing=True), Load(pressure=-10)]
    expected = settlement_by_layer(
        replace(case, layers=[soft_clay(6)], loads=same, water_depth=0), TIMES
    )
    found = consolidate(case, **QUICK).settlement(TIMES)
    assert found == pytest.approx(expected[:, 0], abs=1e-4)


@pytest.mark.parametrize(
    ("case", "later"),
    [
        (case_of(soft_clay(), PUMPED, load=20), DRAWDOWN),
        (case_of(soft_clay(), load=[Load(pressure=60, depth=1)], drainage="bottom"), DRAWDOWN),
        (case_of(soft_clay(), load=[PIT, Load(pressure=30, depth=2)]), DRAWDOWN),
        (
            case_of(soft_clay(), load=60, submergence=True),
            Load(shape="circle", diameter=3, pressure=150, start=5),
        ),
        (
            case_of(soft_clay(), load=[Load(pressure=60, end=4)], submergence=True),
            Load(shape="strip", width=2, pressure=50, start=5),
        ),
        (
            case_of(soft_clay(), load=[PIT, Load(pressure=40, depth=2)], submergence=True),
            Load(pressure=30, start=5),
        ),
    ],
)
def test_a_later_event_leaves_the_past_alone(case, later):
    case = replace(case, creep="isotache")
    before, after = (each.settlement(TIMES[:-1]) for each in solved(case, with_load(case, later)))
    assert after == pytest.approx(before, abs=3e-3 * before[-1])


@pytest.mark.parametrize("end", [8, None])
def test_a_drawdown_does_not_lower_a_level_that_pumping_has_already_set(end):
    """The clay's level runs from the water table, above it, to that of the pumped sand."""
    layers = replace(SAND, thickness=3), LINEAR, PUMPED
    result = consolidate(case_of(*layers, load=[replace(DRAWDOWN, end=end)]), **QUICK)
    mean_falls = np.array([3, 3 + 2, 3 if end else 3 + 2]) / 2
    assert result.settlement([4, 7, 20]) == pytest.approx(0.004 * WATER * mean_falls, rel=2e-3)


def test_a_flooded_pit_heaves_by_the_buoyant_weight_until_it_is_pumped_out():
    layer = replace(LINEAR, thickness=6)
    result = consolidate(case_of(layer, load=[PIT, DRAWDOWN]), **QUICK)
    assert result.settlement([4, 20]) == pytest.approx(-0.004 * 2 * (17 - WATER), rel=2e-3)


def test_a_load_before_the_digging_is_warned_of():
    case = case_of(LINEAR, load=[Load(pressure=40, end=1), replace(PIT, start=1)])
    assert any("drains too fast" in each for each in consolidate(case, **QUICK).warnings)


def test_a_pit_is_flooded_until_the_pumps_start_and_stays_dry_when_they_stop():
    loads = [PIT, Load(pressure=30, depth=2), replace(DRAWDOWN, end=10)]
    result = consolidate(case_of(replace(LINEAR, thickness=6), load=loads), **QUICK)
    buoyant, whole = 2 * (17 - WATER), 2 * 17
    expected = 0.004 * (30 - np.array([buoyant, buoyant, whole]))
    assert result.settlement([4, 9, 20]) == pytest.approx(expected, abs=1e-4)


def test_a_level_that_falls_during_a_drawdown_is_not_lowered_twice():
    layers = replace(SAND, thickness=3), LINEAR, PUMPED
    case = case_of(*layers, load=[replace(DRAWDOWN, end=10)], piezometric_start=7)
    mean_falls = np.array([2 + 2, 2 + 3, 0 + 3]) / 2
    found = consolidate(case, **QUICK).settlement([6.9, 9.9, 20])
    assert found == pytest.approx(0.004 * WATER * mean_falls, rel=2e-3)


def test_classical_creep_with_natural_strain_is_a_share_of_the_thickness_left():
    layer = soft_clay(2, sublayers=1, c_alpha=None, creep_ratio=0.005)
    case = on_soft_clay(layers=[layer], natural_strain=True, creep_start=5)
    result = consolidate(case, **QUICK)
    left = 2 - result.static.total
    assert result.secondary(50) == pytest.approx(left * (1 - math.exp(-0.005)), rel=3e-3)


def test_old_fill_that_is_dug_out_adds_nothing_to_the_level():
    old = Load(height=1, unit_weight=18, existing=True)
    backfill = Load(height=1, unit_weight=20, depth=2)
    rock = replace(SAND, thickness=5)
    case = case_of(rock, load=[old, PIT, backfill], water_depth=4)
    assert claycalc.fill_for_level(case, 0.5) == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("cover", "fill", "warned"), [(1, 5, False), (1, 60, True), (0, 60, False)]
)
def test_a_warning_says_when_a_fill_takes_the_drained_face_from_a_footing(cover, fill, warned):
    layers = replace(LINEAR if cover else SAND, thickness=1), LINEAR
    loads = [Load(pressure=50, depth=1), *[Load(pressure=fill)] * bool(fill)]
    warnings = consolidate(case_of(*layers, load=loads), **QUICK).warnings
    assert any("drainage layer" in each for each in warnings) == warned
