"""The evidence that the errata page gives, worked out again."""

import numpy as np
import pandas as pd
import pytest

import claycalc
from claycalc._correlations.accuracy import TABLE_2

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")
SOILS = pd.read_csv(TABLE_2)
LOWER, UPPER = SOILS[SOILS.ll_pct < 110], SOILS[SOILS.ll_pct >= 110]


def refit(soils, column):
    known = soils.dropna(subset=column)
    return np.polyfit(known.ll_pct, known[column], 1)


def test_e1_the_slopes_are_per_percent_of_liquid_limit():
    slopes = [
        refit(soils, column)[0]
        for soils, column in ((LOWER, "cc1"), (LOWER, "cc2"), (LOWER, "cc3"), (UPPER, "cc3"))
    ]
    assert slopes == pytest.approx([0.01075, 0.00402, 0.00205, 0.00096], abs=1e-5)
    assert (0.0106 * LOWER.ll_pct / 100 - 0.1806 < 0).all()
    limits = np.array([214, 1140])
    assert 0.0033 * limits / 100 + 0.113 == pytest.approx([0.120, 0.151], abs=5e-4)
    assert claycalc.ncl_cc2_al_badran_2022(limits) == pytest.approx([0.819, 3.875], abs=5e-4)


def test_e2_table_4_has_one_for_the_intercept():
    assert refit(UPPER, "n_1kpa") == pytest.approx([0.02845, 1.1664], rel=2e-4)
    assert claycalc.ncl_n_al_badran_2022([214, 1140]) - 0.1663 == pytest.approx(
        [7.088, 33.43], rel=1e-4
    )


def test_e3_the_line_jumps_at_110_and_steepens_below_29():
    assert claycalc.ncl_n_al_badran_2022([110 - 1e-9, 110]) == pytest.approx(
        [3.92, 4.30], abs=0.005
    )
    steepens = claycalc.ncl_cc2_al_badran_2022([29, 29.2]) > claycalc.ncl_cc1_al_badran_2022(
        [29, 29.2]
    )
    assert steepens.tolist() == [True, False]


def test_e5_the_bracket_is_misplaced():
    mixtures = SOILS[SOILS.soil.str.contains(r"-\d+S$", na=False)]
    assert len(mixtures) == 25

    def error(predicted):
        return np.sqrt(np.mean((predicted - mixtures.cc1) ** 2))

    assert error(claycalc.cc_nath_dedalal_2004(mixtures.ll_pct)) == pytest.approx(0.06, abs=0.005)
    assert error(0.0124 * (mixtures.ll_pct - 0.1761)) == pytest.approx(0.20, abs=0.005)


def test_e8_yin_and_miao_lie_near_burland_with_the_limit_as_a_fraction():
    assert claycalc.e100_yin_miao_2013(60, 70) == pytest.approx(
        claycalc.e100_burland_1990(60, 2.7), abs=0.01
    )


def test_e9_model_1_follows_model_2_only_with_the_sign_changed():
    el = np.array([1.5, 2.13, 7.04])
    model1 = claycalc.e100_habibbeygi_2018_model1(el * 100 / 2.7, 2.7)
    model2 = claycalc.e100_habibbeygi_2018_model2(el * 100 / 2.7, 2.7, 1.25 * el)
    assert model1 == pytest.approx(model2, abs=0.04)
    as_printed = np.polynomial.Polynomial([1.167, -0.334, -0.242, -0.016])
    assert as_printed(1.55) > 0 > as_printed(1.57)


def test_e10_model_3_gives_the_measured_slope_of_baldivis_clay():
    found = claycalc.cc_star_habibbeygi_2018_model3(82, 2.6, 2.132, "smectite")
    assert found == pytest.approx(0.575, abs=0.002)


def test_e11_cv_is_permeability_over_mv():
    void_ratio = claycalc.ncl_sharma_bora(30, 77, 2.68)
    k, mv = claycalc.k_sharma_bora(void_ratio, 77, 2.68), claycalc.mv_sharma_bora(20, 40, 77, 2.68)
    assert claycalc.cv_sharma_bora(20, 40, 77, 2.68) == pytest.approx(
        k / (mv * 9.81e-3) * 31_557_600
    )


@pytest.mark.parametrize(
    ("name", "cm_per_s"),
    [
        ("k_nagaraj_1993", 1.19e-6),
        ("k_nagaraj_1994", 1.099e-6),
        ("k_pandian_1993_parur", 1.116e-6),
        ("k_narasimha_raju_1995", 9.3e-7),
        ("k_narasimha_raju_1997", 6.38e-7),
        ("k_pandian_1993_air_dried", 6.82e-7),
        ("k_sharma_bora", 2.25e-7),
    ],
)
def test_e12_permeability_at_the_liquid_limit(name, cm_per_s):
    assert getattr(claycalc, name)(1.62, 60, 2.7) * 100 == pytest.approx(cm_per_s, rel=0.006)


def test_e15_bowles_fits_better_as_a_ratio(real_data):
    soils = pd.read_excel(real_data / "index" / "measured-cc-1243.xlsx")
    void_ratio, measured = soils["e0"], soils["Cc"]
    bias = measured / claycalc.cc_bowles_1989(void_ratio)
    assert [bias.median(), (bias / (1 + void_ratio)).median()] == pytest.approx(
        [1.59, 0.90], abs=0.005
    )
