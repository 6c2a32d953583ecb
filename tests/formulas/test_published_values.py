"""The formulas against published tables and values worked out apart from the product."""

import inspect
import math

import numpy as np
import pytest
from scipy.integrate import quad

import claycalc
from tests.formulas.check_values import CHECKS, INPUTS

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")


@pytest.mark.parametrize("name", CHECKS)
def test_check_value_by_position_and_by_keyword(name):
    symbols, expected = CHECKS[name]
    arguments = dict(INPUTS[symbol] for symbol in symbols.split())
    function = getattr(claycalc, name)
    assert list(inspect.signature(function).parameters)[: len(arguments)] == list(arguments)
    assert function(*arguments.values()) == pytest.approx(expected, rel=6e-6, abs=0)
    assert function(**arguments) == pytest.approx(expected, rel=6e-6, abs=0)


@pytest.mark.parametrize(
    ("liquid_limit", "cc1", "stress2", "stress3"), [(214, 2.11, 508, 2290), (1140, 11.96, 317, 508)]
)
def test_al_badran_table_4(liquid_limit, cc1, stress2, stress3):
    assert claycalc.ncl_cc1_al_badran_2022(liquid_limit) == pytest.approx(cc1, abs=0.005)
    assert claycalc.ncl_stress2_al_badran_2022(liquid_limit) == pytest.approx(stress2, abs=0.5)
    assert claycalc.ncl_stress3_al_badran_2022(liquid_limit) == pytest.approx(stress3, abs=0.5)


def test_terzaghi_degree_at_tabulated_time_factors():
    degrees = claycalc.degree_of_consolidation([0, 0.01, 0.197, 0.848, 3])
    expected = [0, 0.1128379167, 0.5003381228, 0.8999789242, 0.9995056276]
    assert degrees == pytest.approx(expected, abs=1e-10)


def test_terzaghi_against_a_long_series():
    roots = np.pi * (np.arange(20_000) + 0.5)
    for factor in [*np.geomspace(1e-6, 10, 40), 0.05 - 1e-12, 0.05]:
        decay = np.exp(-(roots**2) * factor)
        degree = 1 - np.sum(2 / roots**2 * decay)
        assert claycalc.degree_of_consolidation(factor) == pytest.approx(degree, abs=1e-9)
        for depth in (0, 0.003, 0.4, 1, 1.7, 2):
            ratio = np.sum(2 / roots * np.sin(roots * depth) * decay)
            found = claycalc.excess_pore_pressure_ratio(factor, depth)
            assert found == pytest.approx(ratio, abs=1e-9)
    assert claycalc.excess_pore_pressure_ratio(0, [0, 0.01, 1]).tolist() == [0, 1, 1]


def test_sedimentation_line_is_straight_between_burlands_points():
    assert claycalc.iv_scl_burland_1990([0.4, 10, 100, 10_000]) == pytest.approx(
        [3.84, 1.92, 0.77, -1.36]
    )
    assert claycalc.iv_scl_burland_1990([20, 2000]) == pytest.approx([1.57, -0.62])


def test_own_parameters():
    line = {"n": 3, "cc1": 0.8, "cc2": 0.4, "cc3": 0.1, "stress2": 100, "stress3": 1000}
    found = claycalc.ncl_trilinear([1, 10, 100, 1000, 10_000], **line)
    assert found == pytest.approx([3, 2.2, 1.4, 1.0, 0.9])
    assert claycalc.icl(200, 1.1, 0.45) == pytest.approx(1.1 - 0.45 * 0.324073)
    assert claycalc.icl(200, 1.1, 0.45, " Hong_2010 ") == pytest.approx(1.1 - 0.45 * 0.355168)


def test_chais_constants_come_back_from_two_tangents():
    def tangent(stress):
        low, high = (1.3 * (stress * step / 50) ** -0.4 + 0.7 for step in (0.9999, 1.0001))
        return (low + high) / 2, (low - high) / math.log(1.0001 / 0.9999)

    points = (*tangent(60), *tangent(500))
    assert claycalc.void_ratio_shift_chai(*points) == pytest.approx(-0.7, rel=1e-6)
    assert claycalc.log_slope_chai(*points) == pytest.approx(0.4, rel=1e-6)


def test_ring_shear_balances_the_torque_of_a_uniform_stress():
    # 50 kPa is 0.05 N/mm²; the couple is the mean force times the distance between the cells.
    torque = quad(lambda radius: 0.05 * 2 * math.pi * radius**2, 35, 50)[0]
    force = torque / 150
    assert claycalc.ring_shear_stress(35, 50, 150, force - 1, force + 1) == pytest.approx(50)
    assert claycalc.ring_shear_load(35, 50, 100) == pytest.approx(0.1 * 4005.5306)


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("solids_height", (128, 3068, 2.75), 15.1712694),  # 128 g / (30.68 cm² × 2.75 g/cm³)
        ("void_ratio_from_height", (25.4, 15.2), 10.2 / 15.2),
        ("av_from_increment", (100, 200, 1.2, 1.1), 1.0),
        ("mv_from_increment", (0, 50, 1.0, 0.95), 0.5),
        ("lambda_from_cc", (0.46,), 0.46 * math.log10(math.e)),
        ("cs_from_kappa", (0.03,), 0.0690775528),
        ("re_xu_yin_2015", (1.0, 1.27, 50, 2.7), 0.2),
        ("rc_xu_yin_2015", (0.30, 0.408, 50, 2.7), 0.08),
        ("k_taylor_1948", (1.0, 1.5, 1e-9, 0.25), 1e-11),
        ("settlement_oc", (4, 1, 0.4, 0.05, 100, -90, 150), -0.1),
    ],
)
def test_by_hand(name, arguments, expected):
    assert getattr(claycalc, name)(*arguments) == pytest.approx(expected, rel=1e-8, abs=0)


def test_shansep_both_ways():
    assert claycalc.su_shansep(40, 1.5) == pytest.approx(12.17, abs=0.005)
    assert claycalc.preconsolidation_shansep(15, 40) == pytest.approx(77.9, abs=0.05)
    strength = claycalc.su_shansep(70, 3, 0.3, 0.7)
    assert claycalc.preconsolidation_shansep(strength, 70, 0.3, 0.7) == pytest.approx(210)


def test_stas_and_kulhawy_warn_for_a_clay_wetter_than_its_liquid_limit():
    with pytest.warns(claycalc.ExtrapolationWarning, match="LI"):
        claycalc.preconsolidation_stas_kulhawy_1984(1.2)


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("cone_qt", (600, 350, 0.8), 670),
        ("cone_qnet", (670, 160), 510),
        ("cone_normalised_resistance", (510, 61.9), 8.239),
        ("cone_friction_ratio", (12, 510), 2.353),
        ("cone_bq", (350, 98.1, 510), 0.4939),
        ("cone_ic", (8.239, 2.353), 3.009),
        ("su_cone", (510,), 36.43),
        ("preconsolidation_cone_mayne", (510, 3.0094), 156.97),
        ("preconsolidation_cone_mayne", (510,), 168.3),
        ("modulus_cone_robertson_2009", (510, 8.239), 4202),
        ("modulus_cone_robertson_2009", (1000, 30, 2.7), 14_000),
        ("modulus_cone_robertson_2009", (10_000, 100, 1.6), 68_259),  # 0.0188 × 10^2.56 × qnet
    ],
)
def test_piezocone_by_hand(name, arguments, expected):
    assert getattr(claycalc, name)(*arguments) == pytest.approx(expected, rel=2e-4)


def test_classes_as_text():
    assert claycalc.stress_state([80, 100.2, 150], 100).tolist() == [
        "underconsolidated",
        "normally consolidated",
        "overconsolidated",
    ]
    classes = claycalc.swell_class([11, 12, 21, 22, 35, 36])
    assert classes.tolist() == ["low", "medium", "medium", "high", "high", "very high"]
