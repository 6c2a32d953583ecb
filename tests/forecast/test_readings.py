"""Forecasts and constructions from the readings of a plate alone."""

import numpy as np
import pandas as pd
import pytest

import claycalc
from claycalc import InputError, ResultWarning, forecast_settlement
from claycalc._forecast.record import record_of, start_from_fill, start_from_readings
from tests.forecast.sites import made_up_site, terzaghi

CONSTRUCTIONS = [claycalc.asaoka_construction, claycalc.hyperbolic_construction]
CELL = {"influence_radius": 0.8, "drain_factor": 4.4}
TIMES = {
    "even": np.linspace(0, 1, 25),
    "late and uneven": np.sort(np.random.default_rng(1).uniform(0.15, 1.2, 18)),
    "logarithmic": np.geomspace(0.005, 2, 25),
    "logger": np.linspace(0, 1.2, 3000),
}
WEEKLY = np.arange(40) / 52


def vertical(time):
    return 0.8 * terzaghi(2.5 * time / 2**2)


def radial(time):
    return 0.8 * (1 - np.exp(-8 * 2.5 * time / (4.4 * 1.6**2)))


def surveyed(time=WEEKLY, seed=0):
    return radial(2 * time) + np.random.default_rng(seed).normal(0, 0.002, time.size)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_exact_curves_give_back_their_final_settlement_and_coefficient(construction, times):
    time = TIMES[times]
    for curve, name, geometry in ((vertical, "cv", {"drainage_path": 2}), (radial, "ch", CELL)):
        found = construction(time, curve(time), **geometry).iloc[0]
        assert found.final_settlement == pytest.approx(0.8, rel=0.01)
        assert found[name] == pytest.approx(2.5, rel=0.02)
        assert found.degree == pytest.approx(curve(time)[-1] / 0.8, abs=0.01)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("curve", [vertical, radial])
def test_exact_curves_are_forecast_to_their_end(curve, times):
    time, at = TIMES[times], np.array([2.5, 100])
    assert forecast_settlement(time, curve(time), at) == pytest.approx(curve(at), rel=0.01)


@pytest.mark.filterwarnings("ignore::claycalc.ResultWarning")
@pytest.mark.slow
def test_the_band_holds_about_nine_outcomes_in_ten():
    held = []
    for seed in range(5000, 5200):
        site = made_up_site(seed)
        start = site.start if seed % 2 else None
        low, high = (
            forecast_settlement(site.time, site.readings, site.at, start, probability)
            for probability in (0.05, 0.95)
        )
        held.append(low <= site.outcome <= high)
    assert 0.85 <= np.mean(held) <= 0.95


def test_sign_order_blanks_and_repeats_make_no_difference():
    readings, order = surveyed(), np.random.default_rng(0).permutation(40)
    untidy = np.r_[WEEKLY[order], 0.3, WEEKLY[5]], -np.r_[readings[order], np.nan, readings[5]]
    assert forecast_settlement(*untidy, 2) == forecast_settlement(WEEKLY, readings, 2)


def test_two_plates_are_not_averaged_into_one():
    with pytest.raises(InputError, match="different plates"):
        forecast_settlement(np.r_[WEEKLY, WEEKLY], np.r_[surveyed(), surveyed() / 2], 2)


def test_the_result_has_the_shape_of_its_times_and_rises_with_probability():
    at = [[0.5, 1], [2, None]]
    low, middle, high = (forecast_settlement(WEEKLY, surveyed(), at, 0, p) for p in (0.1, 0.5, 0.9))
    assert np.isnan(middle).tolist() == [[False, False], [False, True]]
    assert (low < middle).sum() == (middle < high).sum() == 3
    assert middle[0, 0] == pytest.approx(radial(1), abs=0.003)
    assert isinstance(forecast_settlement(WEEKLY, surveyed(), 2), float)


@pytest.mark.parametrize(
    ("shifted", "words", "kept"),
    [(np.s_[25:], "bumped", 0.06), (np.s_[25], "left out", 0), (np.s_[39], "the latest", 0)],
)
def test_a_bump_or_a_stray_reading_does_not_bend_the_forecast(shifted, words, kept):
    readings = surveyed()
    clean = forecast_settlement(WEEKLY, readings, 1.5)
    readings[shifted] += 0.06
    with pytest.warns(ResultWarning, match=words):
        assert forecast_settlement(WEEKLY, readings, 1.5) == pytest.approx(clean + kept, abs=0.008)


def test_the_last_stage_is_found():
    time = np.arange(70) / 52
    readings = surveyed(time) + radial(2 * np.maximum(time - 0.6, 0))
    assert 0.58 <= start_from_readings(record_of(time, readings)) <= 0.7
    with pytest.warns(ResultWarning, match="set the end of filling"):
        forecast_settlement(time, readings, 1.5, start=0)
    assert forecast_settlement(time, readings, 2) == pytest.approx(1.6, rel=0.02)


@pytest.mark.parametrize(
    ("height", "start"),
    [
        ([0, 1, 2, 3, 3.02, 2.98], 3),
        ([0, 3, 3, 2, 2, 2], 3),
        ([0, 3, 2.9, 2.8, 2.7, 2.6], 1),
        ([2.5, 2.6, 2.7, 2.8, 2.9, 2.9], 4),
        ([1, None, 3, None, None, None], 2),
        ([None] * 6, None),
    ],
)
def test_the_end_of_filling_follows_from_the_height_of_fill(height, start):
    assert start_from_fill(np.arange(6.0), np.array(height, dtype=float)) == start


def test_readings_that_cannot_fix_the_answer_say_so():
    early = surveyed(WEEKLY / 12)
    with pytest.warns(ResultWarning, match="cannot yet fix"):
        forecast_settlement(WEEKLY, early, 20)
    with pytest.warns(ResultWarning, match="only 4 since"):
        forecast_settlement(WEEKLY, surveyed(), 1, start=WEEKLY[-4])
    with pytest.raises(InputError, match="there are 2"):
        forecast_settlement(WEEKLY, surveyed(), 1, start=WEEKLY[-2])
    for construction in CONSTRUCTIONS:
        with pytest.raises(InputError, match="not clearly slowing"):
            construction(WEEKLY, 0.3 * WEEKLY)
        with pytest.warns(ResultWarning, match="it needs 60%"):
            construction(WEEKLY, radial(WEEKLY / 2))


@pytest.mark.parametrize("level", [0, 0.4])
def test_a_plate_at_rest_stays_there(level):
    assert forecast_settlement(WEEKLY, np.full(40, level), 5) == pytest.approx(level, abs=1e-3)


def test_the_second_half_of_a_real_rest_period_is_forecast(real_data):
    rod = pd.read_csv(real_data / "monitoring/rod-e790m.csv", parse_dates=["Date"])
    time = (rod.Date - pd.Timestamp("2015-05-23")).dt.days.to_numpy() / 365.25
    readings, known = rod["Settlement (m)"].to_numpy(), time <= time[-1] / 2
    forecast = forecast_settlement(time[known], readings[known], time[~known], start=0)
    assert np.abs(forecast - readings[~known]).mean() < 0.027 * readings[-1]
