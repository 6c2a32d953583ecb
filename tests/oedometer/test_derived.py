"""What follows from the curve: the state in the ground, intrinsic properties and fitted laws."""

from math import log10

import numpy as np
import pytest

import claycalc
from claycalc._oedometer.records import CurveChoices, IndexTests
from tests.oedometer.synthetic import DOUBLING, clay, interpret

RECONSTITUTED = CurveChoices(reconstituted=True)
STRESS = [0, *DOUBLING, 320]
VOID_RATIO = [1.5, *clay(DOUBLING, 100), clay(3200, 100) + 0.08]  # Cc 0.5, Cs 0.08
AT_04_E0 = 100 * 10 ** ((1.4 - 0.6) / 0.5)


def test_ocr_is_from_the_adopted_method_or_stress():
    becker = interpret(STRESS, VOID_RATIO, CurveChoices(method="becker"), in_situ_stress=40)
    assert becker.ocr == pytest.approx(2.5)
    own = interpret(STRESS, VOID_RATIO, CurveChoices(preconsolidation=30), in_situ_stress=40)
    assert own.ocr == 0.75
    assert "OCR is 0.75" in own.warnings[0]
    assert "in-situ stress is not given" in interpret(STRESS, VOID_RATIO).ocr.reason


@pytest.mark.parametrize(
    ("ratio", "ocr", "rating"),
    [
        (0.035, 1.5, "very good to excellent"),
        (0.06, 1.5, "good to fair"),
        (0.12, 1.5, "poor"),
        (0.15, 1.5, "very poor"),
        (0.025, 3, "very good to excellent"),
        (0.035, 3, "good to fair"),
        (0.06, 3, "poor"),
        (0.12, 3, "very poor"),
        (0.06, 6, "poor (by the limits for OCR 2 to 4)"),
        (0.06, None, "good to fair (poor if OCR > 2)"),
        (-0.01, 3, "not rated: the specimen swelled"),
    ],
)
def test_sample_quality_follows_lunnes_table(ratio, ocr, rating):
    choices = CurveChoices(preconsolidation=ocr and 50 * ocr)
    quality = interpret([0, 50, 100], [2, 2 * (1 - ratio), 1.5], choices, in_situ_stress=50).quality
    assert (quality.ratio, quality.rating) == (pytest.approx(ratio), rating)


@pytest.mark.parametrize(
    ("ocr", "limits"),
    [
        (1.99, (0.04, 0.07, 0.14)),
        (2.01, (0.03, 0.05, 0.1)),
        (3.99, (0.03, 0.05, 0.1)),
        (4.01, (0.03, 0.05, 0.1)),
    ],
)
def test_each_side_of_each_of_lunnes_limits(ocr, limits):
    ratings = ("very good to excellent", "good to fair", "poor", "very poor")
    beyond_table = " (by the limits for OCR 2 to 4)" if ocr > 4 else ""
    choices = CurveChoices(preconsolidation=50 * ocr)
    for place, limit in enumerate(limits):
        for ratio, rating in ((limit - 0.001, ratings[place]), (limit + 0.001, ratings[place + 1])):
            result = interpret([0, 50, 100], [2, 2 * (1 - ratio), 1.5], choices, in_situ_stress=50)
            assert result.quality.rating == rating + beyond_table


def test_sample_quality_between_below_and_beyond_the_loads():
    def at(stress):
        return interpret([0, 10, 1000], [2, 1.9, 1.5], in_situ_stress=stress)

    assert at(100).quality.ratio == pytest.approx(0.15)
    assert at(5).quality.ratio == pytest.approx(0.025)
    assert "below the first load" in at(5).warnings[-1]
    assert "stops short" in at(2000).quality.reason
    assert "initial void ratio" in interpret([10, 99], [2, 1], in_situ_stress=50).quality.reason


def test_the_field_curve_of_normally_consolidated_clay():
    choices = CurveChoices(preconsolidation=100)
    field = interpret(STRESS, VOID_RATIO, choices, in_situ_stress=100).field_curve
    assert not field.overconsolidated
    assert field.cc == pytest.approx(0.9 / 1.6)
    assert field.construction.lines[-1].x == pytest.approx((100, AT_04_E0))


def test_the_field_curve_of_overconsolidated_clay():
    choices = CurveChoices(preconsolidation=100)
    field = interpret(STRESS, VOID_RATIO, choices, in_situ_stress=10).field_curve
    assert field.overconsolidated
    assert field.construction.lines[-1].y == pytest.approx((1.5, 1.42, 0.6))
    assert field.cc == pytest.approx(0.82 / 1.6)
    loading_only = interpret(STRESS[:-1], VOID_RATIO[:-1], choices, in_situ_stress=10)
    assert "needs Cs" in loading_only.field_curve.reason


@pytest.mark.parametrize(
    ("stress", "yield_stress", "extrapolated"),
    [(DOUBLING, 25, False), (DOUBLING[:6], 25, True), (DOUBLING, 200, True)],
)
def test_intrinsic_constants_of_a_reconstituted_test(stress, yield_stress, extrapolated):
    result = interpret(stress, clay(stress, yield_stress), RECONSTITUTED)
    line = result.intrinsic
    assert line.void_ratio_100 == pytest.approx(1.4 - 0.5 * log10(100 / yield_stress))
    assert line.cc_star == pytest.approx(0.5)
    assert line.extrapolated == extrapolated == ("extrapolated" in "".join(result.warnings))


def test_a_soil_on_burlands_line_gives_back_its_void_index():
    stress = np.array([10, 25, 50, 100, 200, 400, 1000, 2000])
    index = 2.45 - 1.285 * np.log10(stress) + 0.015 * np.log10(stress) ** 3
    result = interpret(stress, 1.1 + 0.4 * index, RECONSTITUTED)
    assert [row.void_index for row in result.increments] == pytest.approx(index, abs=1e-9)


@pytest.mark.parametrize(
    ("index", "position"),
    [
        (-0.5, "below the ICL"),
        (0.05, "on the ICL"),
        (0.4, "between the ICL and the sedimentation line"),
        (0.77, "on the sedimentation line"),
        (1.2, "above the sedimentation line"),
    ],
)
def test_a_natural_soil_is_placed_by_its_liquid_limit(index, position):
    found = interpret(
        [100, 200],
        [0.8, 0.7],
        initial_void_ratio=1.04343 + 0.37472 * index,  # Burland's constants at LL 60, Gs 2.7
        in_situ_stress=100,
        index=IndexTests(liquid_limit=60, specific_gravity=2.7),
    ).void_index
    assert (found.in_situ, found.position) == (pytest.approx(index, abs=1e-4), position)


def test_the_correlation_is_never_used_on_a_guess():
    def intrinsic(**index):
        return interpret([100, 200], [0.8, 0.7], index=IndexTests(**index)).intrinsic

    assert "specific gravity" in intrinsic(liquid_limit=60).reason
    assert "percent" in intrinsic(liquid_limit=0.6, specific_gravity=2.7).reason
    assert intrinsic(liquid_limit=175, specific_gravity=2.7).extrapolated
    assert intrinsic(liquid_limit=300, specific_gravity=2.7).reason


@pytest.mark.parametrize(("shift", "log_slope"), [(-1, 1.56), (-0.3, 0.25), (0, 0.3), (0.8, 0.1)])
def test_chais_constants_are_recovered(shift, log_slope):
    yielded = (2.12 + shift) * (DOUBLING[3:] / 100) ** -log_slope - shift
    fit = interpret(DOUBLING, [2.15, 2.14, 2.13, *yielded]).chai
    assert (fit.void_ratio_shift, fit.log_slope) == pytest.approx((shift, log_slope), abs=2e-3)
    assert (fit.stress, fit.void_ratio) == pytest.approx((100, 2.12), abs=1e-3)


@pytest.mark.parametrize(("second", "third"), [(300, 2500), (512, 2048), (45, 700)])
def test_the_three_slope_line_is_recovered(second, third):
    stress = 2.0 ** np.arange(2, 16)
    corners = np.log10([1, second, third, 1e5])
    heights = 6 - np.cumsum([0, *(np.diff(corners) * [1.4, 0.7, 0.3])])
    fit = interpret(stress, np.interp(np.log10(stress), corners, heights)).trilinear
    found = fit.n, fit.cc1, fit.cc2, fit.cc3, fit.stress2, fit.stress3
    assert found == pytest.approx((6, 1.4, 0.7, 0.3, second, third), rel=0.005)


def test_a_straight_or_short_virgin_line_supports_one_slope_and_not_chais_law():
    straight = interpret(DOUBLING, clay(DOUBLING, 50))
    assert "constant Cc" in straight.chai.reason
    assert list(straight.trilinear.supported) == ["n", "cc1"]
    short = interpret(DOUBLING, clay(DOUBLING, 1600))
    assert "needs 3" in short.chai.reason
    assert short.trilinear.cc1 == short.trilinear.cc3 == pytest.approx(short.cc.index)


@pytest.mark.parametrize("line", ["burland_1990", "hong_2010", "lei_2015"])
@pytest.mark.parametrize("loads", [3, 5, 6, 7])
def test_a_plain_test_to_800_kpa_gets_one_slope(line, loads):
    stress, random = 800 / 2.0 ** np.arange(loads)[::-1], np.random.default_rng(loads)
    for _ in range(5):
        void_ratio = claycalc.icl(stress, 1.2, 0.45, line) + random.normal(0, 0.003, loads)
        fit = claycalc.fit_ncl_trilinear(stress, void_ratio, stress[0]).iloc[0]
        slope, n = np.polyfit(np.log10(stress), void_ratio, 1)
        assert fit[:4].tolist() == pytest.approx([n, -slope, -slope, -slope])


def test_one_plain_bend_gives_two_slopes():
    stress = 25 * 2.0 ** np.arange(9)
    fit = interpret(stress, 6 - 1.5 * np.log10(stress) + np.log10(np.maximum(stress / 500, 1)))
    expected = {"n": 6, "cc1": 1.5, "cc2": 0.5, "stress2": 500}
    assert fit.trilinear.supported == pytest.approx(expected, rel=0.005)
