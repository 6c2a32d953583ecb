import math

import numpy as np
import pytest
from scipy.optimize import brentq

from claycalc import InputError, cam_clay_compression, crs_profile, crs_test

START = {"void_ratio": 2.12, "initial_stress": 50, "preconsolidation": 100, "kappa": 0.03}
STRAIGHT = {**START, "lambda_slope": 0.25}
CHAI = {**START, "log_slope": 0.5, "void_ratio_shift": -1}
CAM = {"critical_state_ratio": 1.2, "poissons_ratio": 0.3}


def test_cam_clay_tends_to_its_k0_line():
    plastic_share = 1 - 0.03 / 0.25

    def lateral_strain(eta):
        elastic = eta * 1.3 * (1 - plastic_share) / (3 * 0.4)
        return elastic + 3 * eta * plastic_share / (1.44 - eta**2) - 1

    eta = brentq(lateral_strain, 0.01, 1.1)
    path = cam_clay_compression(STRAIGHT | CAM, [2000, 4000])
    assert path.horizontal_stress[1] / 4000 == pytest.approx((3 - eta) / (3 + 2 * eta), rel=1e-5)
    assert path.void_ratio[0] - path.void_ratio[1] == pytest.approx(0.25 * math.log(2), rel=1e-5)


def _by_small_increments(slope_at, stresses):
    """The elasto-plastic stiffness matrix, stepped in strain with no lateral strain."""
    vertical, horizontal, void_ratio, rows = 50.0, 40.0, 2.12, []
    mean, deviator = (100 + 2 * (40 + 50 * 3 / 7)) / 3, 100 - (40 + 50 * 3 / 7)
    size = mean + deviator**2 / (1.44 * mean)
    while vertical < stresses[-1]:
        rows.append((vertical, void_ratio))
        mean, deviator = (vertical + 2 * horizontal) / 3, vertical - horizontal
        fall = 2e-5 if vertical < 110 else 1e-4
        stiffness = mean / 0.03 * np.array([1, 9 * 0.4 / 2.6])
        change = stiffness * [fall, 2 / 3 * fall]
        if deviator**2 >= 1.44 * mean * (size - mean):
            normal = np.array([1.44 * (2 * mean - size), 2 * deviator])
            hardening = size * normal[0] / (slope_at(void_ratio) - 0.03)
            flow = normal @ change / (normal**2 @ stiffness + 1.44 * mean * hardening)
            change -= flow * stiffness * normal
            size += flow * hardening
        vertical += change[0] + 2 / 3 * change[1]
        horizontal += change[0] - change[1] / 3
        void_ratio -= fall
    return np.interp(stresses, *np.transpose(rows))


@pytest.mark.parametrize(
    ("soil", "slope_at"), [(STRAIGHT, lambda e: 0.25), (CHAI, lambda e: 0.5 * (e - 1))]
)
def test_both_hardening_laws_against_the_stiffness_matrix(soil, slope_at):
    stresses = [80, 105, 130, 200, 300]
    path = cam_clay_compression(soil | CAM | {"k0": 0.8}, stresses)
    expected = _by_small_increments(slope_at, stresses)
    assert path.void_ratio.tolist() == pytest.approx(expected, abs=1e-3)


def test_a_slow_test_follows_the_drained_curve():
    test = crs_test(CHAI | {"permeability": 1e-5}, [0, 0.1, 0.2], 1e-7, 20)
    at_yield = 1.12 - 0.03 * math.log(2)
    expected = 100 * (at_yield / (test.void_ratio[1:] - 1)) ** 2
    assert test.total_stress.tolist() == pytest.approx([50, *expected], rel=1e-4)


def test_a_steady_test_has_wissas_parabola():
    soil = STRAIGHT | {"permeability": 2e-8, "ck": 1e6}
    base = 9.81 * 1e-6 * 0.02**2 * (1 - 0.1) / (2 * 2e-8)  # the path has shortened by a tenth
    assert crs_test(soil, 0.1, 1e-6, 20).base_pore_pressure[0] == pytest.approx(base, rel=2e-3)
    profile = crs_profile(soil, 0.1, 1e-6, 20)
    parabola = base * (1 - (1 - profile.depth_mm / 20) ** 2)
    assert profile.pore_pressure.tolist() == pytest.approx(parabola.tolist(), abs=2e-3 * base)


@pytest.mark.slow
def test_a_fast_test_strains_the_top_first_and_loses_no_water():
    profile = crs_profile(CHAI | CAM | {"permeability": 5e-10}, 0.05, 1.43e-5, 19)
    assert (np.diff(profile.strain) < 0).all()
    assert np.trapezoid(profile.strain, dx=1 / 20) == pytest.approx(0.05, rel=3e-3)


@pytest.mark.parametrize(
    ("changes", "strain", "words"),
    [
        ({"log_slope": 1}, 0.1, "either lambda_slope"),
        ({"kappa": 0.3}, 0.1, "kappa = 0.3"),
        ({"kapa": 0.03}, 0.1, "no 'kapa'"),
        ({"preconsolidation": 20}, 0.1, "preconsolidation = 20"),
        ({"permeability": None}, 0.1, "permeability is missing"),
        (CAM | {"k0": 4}, 0.1, "k0 = 4"),
        ({}, 0.8, "strain = 0.8"),
        ({"permeability": 1e-15}, 0.3, "crushes the top"),
    ],
)
def test_bad_input_is_named(changes, strain, words):
    with pytest.raises(InputError, match=words):
        crs_test(STRAIGHT | {"permeability": 1e-9} | changes, strain, 1e-5, 20)
