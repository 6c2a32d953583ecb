"""Excavation, piezometric levels, sinking fill, drains and the newer soils, in time."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import claycalc
from claycalc import Drains, Layer, Load, SettlementCase, consolidate
from claycalc._ground.consolidation import consolidate_many
from tests.ground.cases import SAND, WATER, YEAR, case_of, clay
from tests.ground.in_time.grounds import QUICK, on_soft_clay, reference_ground, soft_clay, with_load

TIMES = np.geomspace(1e-3, 100, 30)
LINEAR = Layer(thickness=4, unit_weight=17, mv=0.8, cv=2)
DRAINS = Drains(spacing=3, pattern="square", diameter=0.169257)
RADIUS, BARRON = 1.69257, 2.25387  # n = 20


def terzaghi(times):
    return claycalc.degree_of_consolidation(np.maximum(times, 0) / 2)


def test_dug_soil_neither_consolidates_nor_blocks_the_drainage():
    loads = [Load(excavation=True, depth=4), Load(shape="drawdown", drawdown=3)]
    layers = replace(LINEAR, thickness=2, cv=None), replace(LINEAR, thickness=6)
    result = consolidate(case_of(*layers, load=loads, water_depth=1))
    relief = 4 * 17 - 3 * WATER
    assert result.settlement(TIMES) == pytest.approx(-0.0032 * relief * terzaghi(TIMES), abs=2e-5)
    assert "dug out" in result.notes[0]


def test_an_existing_load_is_as_a_cover_of_soil():
    covered = case_of(replace(SAND, unit_weight=20), clay(cv=1, ocr=1.5), water_depth=2)
    loads = [Load(pressure=40, existing=True), Load(pressure=80)]
    expected = consolidate(covered, **QUICK).settlement(TIMES)
    found = consolidate(case_of(clay(cv=1, ocr=1.5), load=loads), **QUICK).settlement(TIMES)
    assert found == pytest.approx(expected, rel=1e-3)


def test_a_fall_of_the_piezometric_level_acts_from_its_date():
    layer = replace(LINEAR, piezometric_depth=0, final_piezometric_depth=1.5)
    result = consolidate(case_of(SAND, layer, load=[], piezometric_start=2))
    expected = 0.0032 * 1.5 * WATER * terzaghi(TIMES - 2)
    assert result.settlement(TIMES) == pytest.approx(expected, abs=1e-5)


def test_sinking_fill_against_the_series_for_linear_soil():
    """With s = m·H·(q − γw·s) in the Laplace domain, the poles satisfy tan x = −x/(m·H·γw)."""
    from scipy.optimize import brentq

    layer, gain = replace(LINEAR, mv=5), 0.02 * WATER
    result = consolidate(case_of(layer, load=[Load(height=4, unit_weight=20)], submergence=True))
    poles = np.array(
        [
            brentq(
                lambda x: x * math.cos(x) + gain * math.sin(x), (n + 0.5) * np.pi, (n + 1) * np.pi
            )
            for n in range(200)
        ]
    )
    terms = 2 / (poles**2 + gain + gain**2) * np.exp(-np.outer(TIMES / 2, poles**2))
    expected = 0.02 * 80 * (1 / (1 + gain) - terms.sum(axis=1))
    assert result.settlement(TIMES) == pytest.approx(expected, abs=2e-4)


def test_sinking_fill_ends_just_above_the_static_total():
    case = reference_ground(Load(height=3, unit_weight=20), submergence=True, creep="classical")
    assert 0.4886 < consolidate(case, **QUICK).final_primary < 0.4886 * 1.03


@pytest.mark.parametrize(
    "soil",
    [
        {"modulus_number": 100, "stress_exponent": 0.5},
        {
            "modulus_number": 20,
            "stress_exponent": 0.3,
            "recompression_modulus_number": 90,
            "ocr": 2,
        },
        {"compression_ratio": 0.2, "recompression_ratio": 0.02, "pop": 20},
        {"youngs_modulus": 5, "poissons_ratio": 0.3},
    ],
)
def test_each_soil_follows_terzaghi_to_its_static_total(soil):
    layer = Layer(thickness=4, unit_weight=17, cv=2, sublayers=1, **soil)
    result = consolidate(case_of(layer))
    total = result.static.total
    assert result.settlement(TIMES) == pytest.approx(total * terzaghi(TIMES), abs=2e-4 * total)


def test_janbus_soil_rebounds_on_its_own_swelling_line():
    soil = {"modulus_number": 20, "stress_exponent": 0.5, "recompression_modulus_number": 90}
    layer = Layer(thickness=4, unit_weight=17, cv=2, sublayers=1, **soil)
    result = consolidate(case_of(layer, load=[Load(pressure=80, end=40)]), **QUICK)
    initial = 2 * (17 - WATER)
    rise = 2 * (math.sqrt(initial + 80) - math.sqrt(initial)) / 10
    assert result.final_primary == pytest.approx(4 * rise * (1 / 20 - 1 / 90), rel=1e-3)


def test_an_elastic_sand_settles_at_once():
    sand = Layer(thickness=4, unit_weight=19, youngs_modulus=20, poissons_ratio=0)
    result = consolidate(case_of(sand, LINEAR), **QUICK)
    expected = np.transpose([0.016 + 0 * TIMES, 0.256 * terzaghi(TIMES)])
    assert result.layer_settlement(TIMES) == pytest.approx(expected, abs=3e-4)


def test_natural_strain_ends_at_its_static_total():
    peat = Layer(thickness=4, unit_weight=10.8, void_ratio=15, cc=8, cs=0.8, cv=5)
    result = consolidate(case_of(peat, load=40, natural_strain=True), **QUICK)
    assert result.final_primary == pytest.approx(result.static.total, rel=1e-3)


@pytest.mark.parametrize(("drainage", "length"), [("top", 20), ("both", 10)])
def test_well_resistance_follows_hansbo(drainage, length):
    flow = {"permeability": 1e-14, "horizontal_permeability": 1e-8}
    layer = replace(LINEAR, thickness=20, cv=None, **flow)
    drains = replace(DRAINS, discharge_capacity=30)
    result = consolidate(case_of(layer, drains=drains, drainage=drainage))
    kh = 1e-8 * YEAR

    def degree(z):
        factor = BARRON + math.pi * z * (2 * length - z) * kh / 30 * (1 - 1 / 400)
        return 1 - math.exp(-2 * kh / (0.8e-3 * WATER) * 0.2 / RADIUS**2 / factor)

    assert result.degree(0.2) == pytest.approx(quad(degree, 0, length)[0] / length, abs=1e-3)


@pytest.mark.parametrize("end", [3, None])
def test_a_vacuum_acts_as_a_surcharge_through_the_drains(end):
    layer = replace(LINEAR, cv=0.02, ch=5, thickness=400)
    drains = replace(DRAINS, vacuum=60, vacuum_start=0.5, vacuum_end=end)
    result = consolidate(case_of(layer, load=20, drains=drains))

    def since(start):
        return 1 - np.exp(-10 * np.maximum(TIMES - start, 0) / RADIUS**2 / BARRON)

    expected = 0.32 * (20 * since(0) + 60 * (since(0.5) - since(end or math.inf)))
    assert result.settlement(TIMES) == pytest.approx(expected, abs=0.03)
    assert result.pore_pressure(2.9, 200) == pytest.approx(-60 * since(0.5)[TIMES < 3][-1], abs=3)


@pytest.mark.parametrize("drains", [None, replace(DRAINS, spacing=1)])
def test_a_quick_solution_follows_a_short_ramp_on_thick_clay(drains):
    loads = [Load(pressure=80, ramp_time=0.1)]
    case = case_of(replace(LINEAR, thickness=30, cv=0.5), load=loads, drains=drains)
    times = np.array([0.15, 0.3, 1])
    (quick,) = consolidate_many([case])
    expected = consolidate(case, tolerance=1e-6).settlement(times)
    assert quick.settlement(times) == pytest.approx(expected, abs=3e-3 * quick.final_primary)


def test_a_later_fill_does_not_move_the_drained_face_under_a_footing():
    case = case_of(replace(LINEAR, thickness=6), load=[Load(pressure=80, depth=2)])
    result = consolidate(with_load(case, Load(pressure=100, start=200)))
    assert result.settlement(TIMES) == pytest.approx(0.256 * terzaghi(TIMES), abs=5e-5)
    assert "founding depth of 2 m, until" in result.notes[0]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (case_of(LINEAR, load=[Load(pressure=50, end=2)]), "rebounds in full"),
        (case_of(replace(LINEAR, piezometric_depth=0), drains=DRAINS), "relieve the head"),
        (case_of(clay(cv=1, c_alpha=0.9)), "Cα is 2 times Cc"),
        (on_soft_clay(Load(pressure=60), Load(pressure=30, end=1.5)), "surcharge no credit"),
        (on_soft_clay(Load(pressure=90), Load(pressure=-30, start=1.5)), "surcharge no credit"),
        (case_of(replace(LINEAR, cv=3e-8)), "If it is in m²/s, enter 0.947 m²/yr"),
        (case_of(replace(LINEAR, ch=5e-4)), "If it is in cm²/s, enter 1.58 m²/yr"),
        (case_of(clay(permeability=8.64e-4)), "If it is in m/day, enter 1e-08 m/s"),
        (
            on_soft_clay(
                Load(pressure=3000), layers=[soft_clay(2, c_alpha=0.08)], creep="isotache"
            ),
            "nearly all its voids",
        ),
    ],
)
def test_an_input_that_will_mislead_is_warned_of(case, words):
    result = consolidate(case, **QUICK)
    assert any(words in each for each in result.warnings)
    assert words in repr(result)


def test_a_later_load_does_not_change_the_past_of_soil_at_the_limit_of_its_voids():
    peat = Layer(thickness=3, unit_weight=11, void_ratio=8, cc=4, cs=0.4, permeability=1e-7)
    case = case_of(peat, load=20)
    alone, more = (
        consolidate(each, elements=150, tolerance=1e-4)
        for each in (case, with_load(case, Load(pressure=60, start=200)))
    )
    assert more.settlement(TIMES) == pytest.approx(alone.settlement(TIMES), rel=1e-3)
    assert more.final_primary == pytest.approx(more.static.total, rel=1e-4)


def test_an_ordinary_case_has_no_warning_of_its_own():
    result = consolidate(case_of(SAND, clay(cv=1, ocr=2, c_alpha=0.01), LINEAR), **QUICK)
    assert result.warnings == result.static.warnings


def test_the_checker_is_told_why_t50_is_not_terzaghis():
    case = SettlementCase(
        layers=[soft_clay(10, pop=None)], loads=[Load(pressure=50)], water_depth=0, drainage="top"
    )
    result = consolidate(case, **QUICK)
    assert result.t50 < 0.5 * 19.7
    assert any("differ from Terzaghi's" in each for each in result.notes)


def test_well_resistance_of_a_wide_drain_in_a_layer_that_has_ch():
    """With n = 4 the factor 1 − 1/n² shows, and kh has to come from ch and mv."""
    layer = replace(LINEAR, thickness=20, cv=1e-6, ch=4)
    drains = replace(DRAINS, diameter=RADIUS / 2, discharge_capacity=5)
    result = consolidate(case_of(layer, drains=drains, drainage="top"))
    ideal, kh = 16 / 15 * math.log(4) - 47 / 64, 4 * 0.8e-3 * WATER

    def degree(z):
        factor = ideal + math.pi * z * (40 - z) * kh / 5 * 15 / 16
        return 1 - math.exp(-2 * 4 * 0.3 / RADIUS**2 / factor)

    assert result.degree(0.3) == pytest.approx(quad(degree, 0, 20)[0] / 20, abs=1e-3)
