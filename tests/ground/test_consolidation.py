import math

import numpy as np
import pytest
from scipy.integrate import simpson, solve_ivp

import claycalc as cc
from claycalc import Drains, Layer, Load, consolidate
from tests.ground.cases import SAND, WATER, YEAR, case_of, clay
from tests.ground.random_cases import random_case

TIMES = np.geomspace(1e-6, 100, 60)
MODES = np.pi * (np.arange(400) + 0.5)
MIDDLE = 2 * (16 - WATER)
COVERED = MIDDLE + 2 * (18 - WATER)
QUICK = {"elements": 80, "tolerance": 1e-4}


def linear(thickness=4, mv=0.8, **flow):
    return Layer(thickness=thickness, unit_weight=17, mv=mv, **flow)


@pytest.mark.parametrize(("drainage", "ramp_time"), [("both", 0), ("top", 0), ("bottom", 2)])
@pytest.mark.parametrize(
    "columns",
    [
        ([1, 2, 3, 2], [3.07, 1.95, 0.974, 1.95], [0.411, 1.918, 0.548, 0.686]),
        ([3, 0.05, 3], [1, 0.5, 1], [100, 0.02, 1]),
    ],
)
def test_linear_layers_match_the_exact_solution(columns, drainage, ramp_time):
    layers = [linear(h, mv, cv=cv) for h, mv, cv in zip(*columns, strict=True)]
    load = [Load(pressure=50, ramp_time=ramp_time)]
    result = consolidate(case_of(*layers, load=load, drainage=drainage))
    exact = cc.layered_consolidation(*columns, TIMES, drainage, ramp_time)
    assert result.degree(TIMES) == pytest.approx(exact, abs=1e-4)
    pressure = 50 * cc.layered_pore_pressure(*columns, TIMES, 2.5, drainage, ramp_time)
    assert result.pore_pressure(TIMES, 2.5) == pytest.approx(pressure, abs=0.05)


@pytest.mark.parametrize("by_permeability", [False, True])
def test_davis_and_raymond(by_permeability):
    """With k in step with mv, U is Terzaghi's, and ln σ′ diffuses as his pore pressure does."""
    permeability = 2 * 0.45 / (math.log(10) * 2.4 * MIDDLE) * WATER / YEAR
    flow = {"permeability": permeability, "ck": 0.45} if by_permeability else {"cv": 2}
    result = consolidate(case_of(clay(sublayers=1, **flow)))
    assert result.degree(TIMES) == pytest.approx(cc.degree_of_consolidation(TIMES / 2), abs=1e-4)
    assert (result.t50, result.t90) == pytest.approx((2 * 0.19673, 2 * 0.84809), rel=5e-4)
    depths, final = np.linspace(0, 4, 9), MIDDLE + 80
    ratio = np.sin(np.outer(depths / 2, MODES)) @ (2 / MODES * np.exp(-(MODES**2) * 0.2))
    expected = final * (1 - (MIDDLE / final) ** ratio)
    assert result.pore_pressure(0.4, depths) == pytest.approx(expected, abs=0.02)


def test_a_given_cv_holds_on_both_sides_of_yield():
    result = consolidate(case_of(clay(sublayers=1, cv=2, ocr=3)))
    assert result.degree(TIMES) == pytest.approx(cc.degree_of_consolidation(TIMES / 2), abs=1e-4)


def _by_method_of_lines(times, *, large_strain):
    """Cell-centred strains, integrated by SciPy: the clay of the test below, drained at the top."""
    size = np.diff(4 * np.linspace(0, 1, 61) ** 2)
    initial = 2 * (18 - WATER) + (16 - WATER) * (np.cumsum(size) - size / 2)
    at_yield = 0.06 * math.log10(2)

    def rates(_, strain):
        fall = 2.4 * strain
        cycles = np.minimum(fall, at_yield) / 0.06 + np.maximum(fall - at_yield, 0) / 0.45
        pressure = initial + 80 - initial * 10**cycles
        path = size / 2 * (1 - strain * large_strain)
        resistance = path * WATER / (1e-9 * YEAR * 10 ** (-fall / 0.7))
        upward = np.diff(pressure, prepend=0) / (resistance + np.append(0, resistance[:-1]))
        return -np.diff(upward, append=0) / size

    path = solve_ivp(
        rates, (0, times[-1]), 0 * size, "LSODA", times, rtol=1e-5, atol=1e-7, lband=1, uband=1
    )
    return size @ path.y


@pytest.mark.parametrize("large_strain", [False, True])
def test_yield_and_taylors_law_against_another_method(large_strain):
    case = case_of(SAND, clay(ocr=2, permeability=1e-9), drainage="top", large_strain=large_strain)
    result, times = consolidate(case), np.geomspace(0.01, 30, 12)
    expected = _by_method_of_lines(times, large_strain=large_strain)
    assert result.settlement(times) == pytest.approx(expected, abs=1e-3 * result.final_primary)


def test_the_water_that_leaves_by_darcys_law_is_the_settlement():
    filter_layer = Layer(thickness=0.5, unit_weight=18, cc=0, permeability=2e-9)
    load = [Load(pressure=80, ramp_time=0.5)]
    layers = (filter_layer, clay(pop=20, permeability=1e-9), linear(cv=3))
    result = consolidate(case_of(*layers, load=load, drainage="top"), tolerance=1e-6)
    roots = np.linspace(0, 6, 2001)
    outflow = 2e-9 * YEAR / WATER * result.pore_pressure(roots**2, 0.5) / 0.5
    expelled = simpson(outflow * 2 * roots, x=roots)
    assert expelled == pytest.approx(result.settlement(36), rel=1e-4)


def test_refinement_converges_at_second_order():
    case = case_of(SAND, clay(ocr=2, permeability=1e-9), linear(cv=3))
    coarse, middle, fine = (
        consolidate(case, elements=count, tolerance=1e-6).degree(TIMES[25:])
        for count in (30, 60, 240)
    )
    assert np.abs(middle - fine).max() < np.abs(coarse - fine).max() / 3 < 1e-3


@pytest.mark.parametrize("flow", [{"cv": 5}, {"permeability": 1e-6, "ck": 3.75}])
def test_peat(flow):
    peat = Layer(thickness=4, unit_weight=10.8, void_ratio=15, cc=8, cs=0.8, **flow)
    result = consolidate(case_of(peat, load=40, large_strain=True))
    curve = result.settlement(result.times())
    assert result.final_primary == pytest.approx(result.static.total, rel=1e-5)
    assert 2 < curve[-1] < 4 * 15 / 16
    assert np.diff(curve).min() > -1e-5


def test_a_sand_between_clays_drains_them_both():
    result = consolidate(case_of(linear(cv=2), SAND, linear(cv=2), drainage="top"))
    halves = cc.degree_of_consolidation(TIMES / 2) + cc.degree_of_consolidation(TIMES / 8)
    assert result.degree(TIMES) == pytest.approx(halves / 2, abs=1e-4)
    assert "Layer 2 is incompressible with no permeability" in result.notes[0]


def test_a_free_draining_layer_settles_at_once():
    result = consolidate(case_of(linear(free_draining=True), load=[Load(pressure=50, start=2)]))
    assert (result.t50, result.t90) == (2, 2)
    assert result.settlement([1.999, 2.001]) == pytest.approx([0, 0.16])


def test_a_footing_drains_at_its_own_level():
    result = consolidate(case_of(linear(6, cv=2), load=[Load(pressure=80, depth=2)]))
    assert result.degree(TIMES) == pytest.approx(cc.degree_of_consolidation(TIMES / 2), abs=1e-4)
    assert "founding depth of 2 m" in result.notes[0]


def test_stages_add_up_in_a_linear_soil():
    loads = [
        Load(pressure=40, start=0.1, ramp_time=0.2),
        Load(pressure=30, start=0.3),
        Load(pressure=20, start=0.5, end=1.5),
    ]
    result = consolidate(case_of(linear(cv=2), load=loads))

    def since(start, ramp_time=0):
        return cc.layered_consolidation(4, 1, 2, np.maximum(TIMES - start, 0), "both", ramp_time)

    expected = 0.0032 * (40 * since(0.1, 0.2) + 30 * since(0.3) + 20 * (since(0.5) - since(1.5)))
    assert result.settlement(TIMES) == pytest.approx(expected, abs=3e-5)


def test_a_surcharge_leaves_the_clay_overconsolidated():
    loads = [Load(pressure=50), Load(pressure=40, end=30)]
    result = consolidate(case_of(clay(sublayers=1, cv=2), load=loads))
    peak = 4 / 2.4 * 0.45 * math.log10(1 + 90 / MIDDLE)
    rebound = 4 / 2.4 * 0.06 * math.log10((MIDDLE + 90) / (MIDDLE + 50))
    assert result.settlement([30, 1000]) == pytest.approx([peak, peak - rebound], rel=1e-5)
    assert result.remaining(30) == pytest.approx(-rebound, rel=1e-3)
    assert result.pore_pressure(30, 2) == pytest.approx(-40, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "load", "pressure"),
    [({"ocr": 0.6}, 0, 0.4 * COVERED), ({}, -8, -8), ({"swell_pressure": 100}, 0, COVERED - 100)],
)
def test_own_weight_unloading_and_heave_follow_terzaghi(changes, load, pressure):
    result = consolidate(case_of(SAND, clay(sublayers=1, cv=2, **changes), load=load))
    assert result.pore_pressure(0, 4) == pytest.approx(pressure)
    assert result.final_primary == pytest.approx(result.static.total, rel=1e-4)
    assert result.degree(TIMES) == pytest.approx(cc.degree_of_consolidation(TIMES / 2), abs=2e-4)


@pytest.mark.parametrize(
    "layer",
    [
        linear(cv=2, ch=5),
        clay(sublayers=1, cv=2, ch=5),
        linear(permeability=cc.k_from_cv(2, 0.8), horizontal_permeability=cc.k_from_cv(5, 0.8)),
    ],
)
def test_drains_follow_hansbo_and_carrillo(layer):
    radius, start = 1.69257, 0.2
    size = {"spacing": 3, "pattern": "square", "diameter": radius / 10}
    drains = Drains(**size, smear_ratio=3, permeability_ratio=3, start=start)
    radial = np.exp(-8 * 5 * np.maximum(TIMES - start, 0) / (2 * radius) ** 2 / 4.41675)
    expected = 1 - radial * (1 - cc.degree_of_consolidation(TIMES / 2))
    result = consolidate(case_of(layer, drains=drains))
    assert result.degree(TIMES) == pytest.approx(expected, abs=1e-4)


def test_drains_do_nothing_below_their_tips():
    drains = Drains(spacing=1, diameter=0.066, depth=3)
    result = consolidate(case_of(linear(20, cv=0.1, ch=5), drains=drains), **QUICK)
    assert result.pore_pressure(2, [1.5, 10]) == pytest.approx([0, 80], abs=0.05)


def test_secondary_compression():
    layer = clay(sublayers=1, cv=2, c_alpha=0.02)
    result = consolidate(case_of(layer, creep_start=3, design_life=30), **QUICK)
    per_cycle = 4 * 0.02 / (2.4 - 0.45 * math.log10(1 + 80 / MIDDLE))
    assert result.secondary([0, 3, 300]) == pytest.approx([0, 0, 2 * per_cycle])
    to_come = result.final_primary - result.primary(1)
    assert result.remaining(1) == pytest.approx(to_come + per_cycle)
    by_default = consolidate(case_of(layer), **QUICK)
    assert by_default.creep_start == pytest.approx(2 * 1.12901, rel=2e-3)
    assert "starts at 2.26 yr" in by_default.notes[0]


def test_ground_that_does_not_settle_has_no_degree():
    for case in (case_of(SAND), case_of(clay(cv=1), load=0), case_of(clay(cv=1), load=[])):
        result = consolidate(case, **QUICK)
        assert math.isnan(result.t90)
        assert not result.settlement(result.times()).any()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(12), 26, 67])
def test_growing_loads_end_at_the_static_total(seed):
    result = consolidate(random_case(seed), **QUICK)
    assert result.final_primary == pytest.approx(result.static.total, rel=1e-4, abs=1e-9)
    assert np.isfinite(result.pore_pressure(result.times())).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1000, 1001, 1002, 1022, 1064, 1078])
def test_surcharges_and_heave_come_to_rest(seed):
    result = consolidate(random_case(seed, growing=False), **QUICK)
    assert np.isfinite(result.settlement(result.times())).all()
    assert np.abs(result.pore_pressure(1e12)).max() < 0.05


def test_thin_layers_that_give_most_of_the_settlement_get_most_of_the_mesh():
    result = consolidate(random_case(26), **QUICK)
    upper = result.static.case.layers[:2]
    assert sum(result.static.by_layer[:2]) > 0.9 * result.static.total
    assert (result.depth <= sum(layer.thickness for layer in upper)).sum() > 0.9 * QUICK["elements"]


@pytest.mark.parametrize(
    ("drainage", "base", "warned"),
    [
        ("top", {}, True),
        ("both", {"cv": 0.01}, True),
        ("both", {}, False),
        ("top", {"free_draining": True}, False),
        ("top", {"permeability": 1e-12}, False),
    ],
)
def test_rock_that_would_act_as_a_drain_is_pointed_out(drainage, base, warned):
    rock = Layer(thickness=1, unit_weight=22, cc=0, **base)
    result = cc.settle(case_of(linear(cv=1), rock, drainage=drainage))
    assert any("drains the layers beside it" in each for each in result.warnings) == warned


def test_a_surcharge_that_spreads_at_2_to_1_arrives_at_its_own_depth():
    strip = Load(shape="strip", pressure=100, width=2, x=2.1, end=50)  # arrives at 2.2 m
    case = cc.SettlementCase(layers=[linear(cv=2)], loads=[strip], water_depth=0, spread="2:1")
    expected = 0.8e-3 * 100 * 2 * math.log(6 / 4.2)
    assert consolidate(case, **QUICK).primary(49) == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize(("swell_pressure", "cancels"), [(100, False), (400, True)])
def test_a_note_warns_off_u_where_heave_cancels_the_settlement(swell_pressure, cancels):
    # 2/1.8 × 0.08 × log(400/69) = 68 mm up, against 2 × 0.7 × 50 = 70 mm down.
    expansive = Layer(
        thickness=2, unit_weight=19, void_ratio=0.8, cs=0.08, swell_pressure=swell_pressure, cv=1
    )
    layers = [expansive, Layer(thickness=2, unit_weight=17, mv=0.7, cv=1)]
    case = cc.SettlementCase(layers=layers, loads=[Load(pressure=50)], water_depth=2)
    notes = consolidate(case, elements=40, tolerance=1e-3).notes
    assert any("Heave cancels" in note for note in notes) == cancels
