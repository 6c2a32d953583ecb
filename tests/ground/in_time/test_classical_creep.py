import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import InputError, Layer, Load, SettlementCase, consolidate
from claycalc._ground.consolidation import STUDY, consolidate_many
from tests.ground.cases import WATER
from tests.ground.in_time.grounds import (
    DRAINS,
    PEAT,
    QUICK,
    SAND,
    on_soft_clay,
    soft_clay,
    with_load,
)
from tests.ground.in_time.soft_cases import soft_case, soft_layer, soft_load

TIMES = np.geomspace(0.02, 100, 30)
ON_PEAT = SettlementCase(layers=[PEAT, SAND], loads=[Load(pressure=40)], water_depth=0.3)


def classical(seed):
    return soft_case(seed, creep="classical", everything=False)


def solved(*cases):
    return consolidate_many(cases, accuracy=STUDY._replace(elements=150, tolerance=3e-4))


def test_one_soil_creeps_as_in_the_textbook():
    layer = soft_clay(2, sublayers=1, cv=2)
    result = consolidate(on_soft_clay(layers=[layer], drains=None), **QUICK)
    initial = 15 - WATER
    fall = 0.08 * math.log10(1 + 15 / initial) + 0.8 * math.log10((initial + 60) / (initial + 15))
    expected = 2 * 0.032 / (3 - fall) * math.log10(50 / (1.129 / 2))
    assert result.secondary(50) == pytest.approx(expected, rel=2e-3)


def test_a_slow_clay_below_the_sand_leaves_the_peat_its_creep():
    deep = replace(ON_PEAT, layers=[PEAT, SAND, soft_clay(15, cv=0.3, c_alpha=None)])
    alone, above_clay = (each.secondary(50) for each in solved(ON_PEAT, deep))
    assert above_clay == pytest.approx(alone, rel=2e-3)
    assert alone == pytest.approx(0.211, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_ground_below_a_sand_does_not_change_the_creep_above(seed):
    case = replace(classical(seed), drains=None)
    upper = replace(case, layers=[*case.layers, SAND])
    both = replace(upper, layers=[*upper.layers, soft_layer(np.random.default_rng(seed))])
    alone, above = (
        each.layer_settlement(TIMES)[:, : len(case.layers)] for each in solved(upper, both)
    )
    assert above == pytest.approx(alone, abs=5e-3 * alone.max())


def test_a_soil_entered_as_two_layers_is_one_soil():
    whole = on_soft_clay(drains=None, thickness=4)
    cut = replace(whole, layers=[soft_clay(1, name="Upper"), soft_clay(3)])
    one, two = (each.secondary(TIMES) for each in solved(whole, cut))
    assert two == pytest.approx(one, abs=2e-4)


def test_short_drains_are_not_free():
    cases = [
        on_soft_clay(thickness=20, drainage="top", drains=replace(DRAINS, depth=depth))
        for depth in (20, 17, 14)
    ]
    full, shorter, shortest = (each.remaining(2) for each in solved(*cases))
    assert full == pytest.approx(0.323, abs=1e-3)
    assert full < shorter < shortest
    assert shortest > 1.35 * full


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_more_load_leaves_the_past_alone_and_never_gives_less(seed):
    case, rng = classical(seed), np.random.default_rng(100 + seed)
    load = soft_load(rng, start=rng.choice([0.2, 1, 10]), pressure=rng.choice([0.5, 8, 50]))
    heavier = replace(case.loads[0], pressure=1.2 * case.loads[0].pressure)
    cases = case, with_load(case, load), replace(case, loads=[heavier, *case.loads[1:]])
    base, added, raised = (each.settlement(TIMES) for each in solved(*cases))
    margin, earlier = 2e-3 * base[-1], load.start > TIMES
    assert added[earlier] == pytest.approx(base[earlier], abs=margin)
    assert (added > base - margin).all()
    assert (raised > base - margin).all()


def test_a_small_load_at_year_ten_only_adds():
    case = on_soft_clay()
    base, added = solved(case, with_load(case, Load(pressure=8, start=10)))
    # Each curve is matched to its own table of sublayers, which is good to 0.05 %.
    assert added.settlement([5, 9.9]) == pytest.approx(base.settlement([5, 9.9]), rel=1e-3)
    assert added.secondary(50) >= base.secondary(50) - 1e-3
    assert added.settlement(50) > base.settlement(50) + 0.05
    assert not any("first clock" in each for each in added.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_clock_runs_from_the_loading(seed):
    case = replace(classical(seed), drains=DRAINS)
    later = replace(case, loads=[replace(load, start=load.start + 2) for load in case.loads])
    now, then = solved(case, later)
    expected = now.secondary(TIMES)
    assert then.secondary(TIMES + 2) == pytest.approx(expected, abs=2e-3 * expected[-1])


def test_soil_that_a_load_does_not_stress_does_not_creep():
    pad = Load(shape="rectangle", pressure=150, width=2, length=2)
    below_peat = replace(ON_PEAT, layers=[PEAT, soft_clay()], loads=[replace(pad, depth=3)])
    far_away = replace(ON_PEAT, loads=[pad], x=30)
    dug = on_soft_clay(Load(pressure=-10, depth=3))
    founded, distant, unloaded, idle = solved(below_peat, far_away, dug, replace(ON_PEAT, loads=[]))
    peat, clay = founded.layer_settlement(50)
    assert peat == 0
    assert clay > founded.primary(50)
    assert distant.secondary(50) < 1e-4
    assert unloaded.secondary(50) == idle.secondary(50) == 0
    assert not idle.creeps


def test_a_load_in_many_small_lifts_creeps_as_one():
    lifts = [Load(pressure=2, start=0.001 * lift) for lift in range(10)]
    whole, many = solved(*(on_soft_clay(*loads) for loads in ([Load(pressure=20)], lifts)))
    assert many.secondary(50) == pytest.approx(whole.secondary(50), rel=0.1)


def test_underconsolidated_soil_creeps_under_its_own_weight():
    case = replace(on_soft_clay(), layers=[soft_clay(pop=None, ocr=0.7)], loads=[])
    result = consolidate(case, **QUICK)
    per_cycle = 8 * 0.032 / (3 + 0.8 * math.log10(0.7))
    assert result.secondary(50) - result.secondary(5) == pytest.approx(per_cycle)


def test_a_stated_start_applies_to_every_sublayer_as_by_hand():
    pad = Load(shape="rectangle", pressure=150, width=2, length=2, depth=3)
    case = replace(ON_PEAT, layers=[PEAT, soft_clay()], loads=[pad], creep_start=2)
    result = consolidate(case, **QUICK)
    rows = result.static.sublayers
    void_ratio = rows.void_ratio - rows.void_ratio_change
    per_cycle = (rows.bottom - rows.top) * np.where(rows.layer, 0.032, 0.24) / (1 + void_ratio)
    assert result.secondary([1, 20]) == pytest.approx([0, per_cycle.sum()])
    assert result.creep_start == 2


def test_a_creep_ratio_needs_no_void_ratio():
    layer = Layer(thickness=2, unit_weight=16, mv=1, cv=2, creep_ratio=0.01)
    result = consolidate(on_soft_clay(layers=[layer]), **QUICK)
    assert result.secondary(50) - result.secondary(5) == pytest.approx(0.02)


def test_a_major_load_on_old_creep_is_warned_of():
    case = on_soft_clay(Load(pressure=20), Load(pressure=60, start=20))
    assert any("keeps the first clock" in each for each in consolidate(case, **QUICK).warnings)


def test_no_surcharge_takes_out_classical_creep():
    with pytest.raises(InputError, match=r"No surcharge meets .* up to 200 kPa.* use isotaches"):
        claycalc.surcharge_for(on_soft_clay(), 1, remaining=0.05)


def test_the_greatest_remaining_is_the_fall_after_the_rebound():
    result = consolidate(on_soft_clay(Load(pressure=60), Load(pressure=195, end=1)), **QUICK)
    curve = result.settlement(1 + np.linspace(0, 7, 2000) ** 2)
    assert result.remaining(1) == pytest.approx(curve[-1] - curve[0], abs=1e-4)
    greatest = result.greatest_remaining([1, np.nan, 50])
    assert greatest == pytest.approx([curve[-1] - curve.min(), np.nan, 0], abs=3e-4, nan_ok=True)
    assert greatest[0] > 2 * result.remaining(1)
