"""The screen for undrained bearing failure."""

import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Drains, Layer, Load, SettlementCase, bearing_screen

NC = 2 + math.pi
UNIFORM = Layer(thickness=10, unit_weight=16, mv=0.5, cv=1, undrained_strength=20)
SOFT = Layer(thickness=8, unit_weight=15, void_ratio=2, cc=0.8, cs=0.08, pop=30, cv=1, ch=2)
SAND = Layer(thickness=2, unit_weight=19, cc=0)


def case(*loads, layers=(UNIFORM,), **options):
    return SettlementCase(layers=layers, loads=loads, water_depth=0, **options)


def factor(*loads, **options):
    return bearing_screen(case(*loads, **options)).checks[-1].factor


def bank(pressure, width=12, slope_width=6, **more):
    return Load(shape="embankment", pressure=pressure, width=width, slope_width=slope_width, **more)


def test_a_wide_load_on_uniform_clay_fails_at_prandtls_pressure():
    assert factor(Load(pressure=50)) == pytest.approx(NC * 20 / 50, 1e-5)
    assert not bearing_screen(case(Load(pressure=NC * 19.9))).warnings
    (warning,) = bearing_screen(case(Load(pressure=NC * 20.1))).warnings
    assert "more than the ground can carry" in warning


@pytest.mark.parametrize(
    ("plan", "shape_factor"),
    [
        ({"shape": "strip", "width": 2}, 1),
        ({"shape": "rectangle", "width": 4, "length": 2}, 1.1),
        ({"shape": "circle", "diameter": 3}, 1.2),
    ],
)
def test_a_footing_has_the_capacity_of_eurocode_7_annex_d(plan, shape_factor):
    footing = Load(pressure=80, depth=1, **plan)
    assert factor(footing) == pytest.approx(NC * shape_factor * 20 / 80)
    assert factor(Load(pressure=30), footing) == pytest.approx(NC * shape_factor * 20 / 80)


def test_a_raft_is_screened_on_its_net_pressure_and_a_pad_in_a_basement_on_its_gross():
    plan = {"shape": "rectangle", "width": 10, "length": 10, "depth": 2}
    dug, dry = Load(excavation=True, **plan), {"layers": [UNIFORM], "water_depth": 5}
    for load, net in (
        (Load(pressure=90, **plan), 90 - 32),
        (Load(pressure=90, **plan | {"width": 2, "length": 2}), 90),
    ):
        (check,) = bearing_screen(SettlementCase(loads=[dug, load], **dry)).checks
        assert check.factor == pytest.approx(NC * 1.2 * 20 / net)


def test_soft_clay_under_sand_or_a_crust_takes_the_spread_load():
    pad = Load(shape="rectangle", pressure=200, width=2, length=2)
    for cover in (SAND, replace(UNIFORM, thickness=2, undrained_strength=200)):
        assert factor(pad, layers=[cover, UNIFORM]) == pytest.approx(NC * 1.2 * 20 / 50)
    assert bearing_screen(case(pad, layers=[SAND])).checks == ()


def least_factor_of_circles(loads, strength, base):
    """By moments on slip circles through clay alone, with the fill as a load."""
    least, angles = math.inf, (np.arange(60) + 0.5) / 30 - 1
    for centre in np.linspace(4, 20, 17):
        for depth in np.linspace(1, base, 15):
            for half_angle in np.radians([45, 55, 62, 67, 72, 80]):
                radius = depth / (1 - math.cos(half_angle))
                z = radius * (np.cos(angles * half_angle) - math.cos(half_angle))
                arm = angles * (half := radius * math.sin(half_angle))
                q = sum(
                    each.pressure
                    * np.clip(1 - (abs(centre + arm) - each.width / 2) / each.slope_width, 0, 1)
                    for each in loads
                )
                driving = -(q * arm).mean() * 2 * half
                if driving > 0:
                    least = min(least, strength(z).mean() * 2 * half_angle * radius**2 / driving)
    return least


@pytest.mark.parametrize(
    "loads", [[bank(60)], [bank(60, 4, 12)], [bank(25, 30, 3), bank(45, 10, 4)]]
)
def test_an_embankment_is_near_what_slip_circles_give(loads):
    def shansep(z):
        return 0.22 * (5.19 * z) ** 0.2 * (5.19 * z + 30) ** 0.8

    for layer, strength in ((UNIFORM, lambda z: 20 + 0 * z), (SOFT, shansep)):
        circles = least_factor_of_circles(loads, strength, layer.thickness)
        assert 0.85 * circles < factor(*loads, layers=[layer]) < circles


def staged(start):
    lifts = bank(20, 20, 4), bank(15, 12, 4, start=start)
    return case(*lifts, layers=[SOFT], drains=Drains(spacing=1.5, diameter=0.06))


@pytest.mark.slow
def test_the_earliest_date_is_the_one_at_which_the_factor_is_as_wanted():
    soon, late = (bearing_screen(staged(start), 1.0).checks[1] for start in (0.02, 5))
    wanted = (soon.factor + late.factor) / 2
    assert soon.factor < late.factor
    dates = [bearing_screen(staged(start), wanted).checks[1].earliest for start in (0.02, 5)]
    assert dates[0] == pytest.approx(dates[1], abs=0.01)
    assert bearing_screen(staged(dates[0])).checks[1].factor == pytest.approx(wanted, 2e-3)
    assert math.isnan(bearing_screen(staged(1), late.factor * 1.1).checks[1].earliest)


def test_a_load_that_is_placed_slowly_over_drains_needs_no_warning():
    ground = {"layers": [SOFT], "drains": Drains(spacing=1, diameter=0.06)}
    assert bearing_screen(case(bank(60, 12, 9), **ground)).warnings
    assert not bearing_screen(case(bank(60, 12, 9, ramp_time=2), **ground)).warnings


@pytest.mark.slow
def test_moving_mirroring_or_splitting_the_bank_or_adding_a_distant_one_changes_nothing():
    expected = factor(bank(40, right_slope_width=3), layers=[SOFT])
    for loads in (
        [bank(40, slope_width=3, right_slope_width=6, x=70)],
        [bank(20, right_slope_width=3)] * 2,
        [bank(90, x=500), bank(40, right_slope_width=3)],
    ):
        assert factor(*loads, layers=[SOFT]) == pytest.approx(expected, 1e-3)


def test_what_cannot_be_known_is_said():
    screen = bearing_screen(
        case(Load(pressure=500), layers=[replace(UNIFORM, undrained_strength=None)])
    )
    assert not screen.checks
    assert "not screened" in " ".join(screen.notes)
    screen = bearing_screen(replace(staged(1), layers=[replace(SOFT, cv=None, ch=None)]))
    assert screen.checks[1].factor == screen.checks[1].factor_when_placed
    assert "no gain in strength" in " ".join(screen.notes)
    odd = case(Load(pressure=10), layers=[replace(SOFT, undrained_strength=80)])
    assert "imply S = 1.8" in bearing_screen(odd).warnings[0]


def test_cells_give_what_python_gives():
    layers, loads = [vars(UNIFORM)], [["pressure"], [50]]
    assert claycalc.ground_bearing(layers, loads, 0).factor[0] == pytest.approx(NC * 0.4, 1e-5)
    assert claycalc.ground_undrained_strength(layers, loads, 0, [0], [1, 5]) == pytest.approx(20)


def test_a_load_given_by_its_points_is_screened_as_its_plain_twin():
    outline = Load(shape="section", unit_weight=20, points="0 0; 6 3; 18 3; 24 0")
    assert factor(outline) == pytest.approx(factor(bank(60)), 1e-3)
    turned = Load(shape="polygon", pressure=80, points="0 0; 3.2 2.4; 2 4; -1.2 1.6")
    assert factor(turned) == pytest.approx(NC * 1.1 * 20 / 80)
    ell = Load(shape="polygon", pressure=80, points="0 0; 9 0; 9 2; 2 2; 2 9; 0 9")
    assert factor(ell) == pytest.approx(NC * (1 + 0.2 * 2 / 16) * 20 / 80)


def test_a_widening_is_screened_with_the_old_bank_behind_it():
    old = bank(60, existing=True)
    new = bank(60, 22, x=5, widening=True)
    assert factor(old, new, history_measured="beside") == pytest.approx(factor(bank(60, 22)), 0.02)


def test_the_design_answer_and_a_surcharge_that_is_proposed_both_warn():
    heavy = case(bank(90, 12, 9), layers=[SOFT])
    assert "more than the ground can carry" in claycalc.design_settlement(heavy).warnings[0]


def test_every_door_warns_of_a_load_that_the_ground_cannot_carry():
    """su is 10 kPa at the middle, so (2 + π)·su is a third of the load."""
    clay = claycalc.Layer(
        thickness=4, unit_weight=16, void_ratio=2, cc=0.7, cs=0.07, cv=1, undrained_strength=10
    )
    case = claycalc.SettlementCase(
        layers=[clay], loads=[claycalc.Load(pressure=150)], water_depth=0
    )
    for door in (claycalc.settle, claycalc.consolidate, claycalc.design_settlement):
        assert "more than the ground can carry" in " ".join(door(case).warnings)
    with pytest.warns(claycalc.ResultWarning) as caught:
        claycalc.allowed_load(case, claycalc.settle(case).total)
    assert any("more than the ground can carry" in str(each.message) for each in caught)
