import numpy as np
import pytest

from claycalc import InputError
from claycalc._oedometer.records import StepChoices
from tests.oedometer.synthetic import (
    FULL_DAY,
    LOGGER,
    MANUAL,
    read_step,
    terzaghi,
    time_factor,
    untidy,
)

SCHEDULES = pytest.mark.parametrize("minutes", [MANUAL, LOGGER], ids=["manual", "logger"])


def errors(result, cv):
    return np.abs([fit.cv / cv - 1 for fit in result.fits.values()])


@SCHEDULES
def test_exact_readings(minutes):
    for cv in np.geomspace(0.2, 20, 15):
        assert errors(read_step(minutes, terzaghi(minutes, cv)), cv).max() < 0.03


@pytest.mark.slow
@SCHEDULES
def test_readings_with_noise_a_jump_and_creep(minutes):
    random = np.random.default_rng(3)
    for cv in np.geomspace(0.4, 10, 100 if minutes is MANUAL else 20):
        assert errors(read_step(minutes, untidy(minutes, cv, random)), cv).max() < 0.15


@pytest.mark.parametrize("jump", [0.15, -0.05])
def test_d0_and_d100_leave_out_the_jump(jump):
    result = read_step(FULL_DAY, 7 - 0.8 * terzaghi(FULL_DAY, 2) - jump * (FULL_DAY > 0))
    for fit in result.fits.values():
        assert (fit.d0, fit.d100) == pytest.approx((jump, jump + 0.8), abs=0.006)
    assert result.warnings == ()


def test_sign_datum_scale_and_order_change_nothing():
    readings = untidy(FULL_DAY, 2, np.random.default_rng(0))
    base = [fit.cv for fit in read_step(FULL_DAY, readings).fits.values()]
    other = read_step(FULL_DAY[::-1], 5 - 0.01 * readings[::-1])
    assert [fit.cv for fit in other.fits.values()] == pytest.approx(base, rel=1e-6)
    assert "sorted" in other.warnings[0]


def test_a_loggers_stray_readings_do_no_harm():
    readings = terzaghi(LOGGER, 1)
    readings[[200, 1500, 4000]] = [9, -5, 0]
    assert errors(read_step(LOGGER, readings), 1).max() < 0.02


def test_the_constructions_can_be_checked_by_hand():
    fits = read_step(FULL_DAY, untidy(FULL_DAY, 2, np.random.default_rng(1))).fits
    _, early, stretched = fits["taylor"].construction.lines
    assert stretched.y == early.y
    assert stretched.x[1] == pytest.approx(1.15 * early.x[1])
    t1, four_t1, d100, t50 = fits["casagrande"].construction.marks
    assert 2 * t1.y - four_t1.y == pytest.approx(fits["casagrande"].d0)
    assert t50.y == pytest.approx((fits["casagrande"].d0 + d100.y) / 2)
    for fit, factor in zip(fits.values(), (0.848, 0.197, 0.793), strict=True):
        assert time_factor(fit.minutes, fit.cv) == pytest.approx(factor)


@SCHEDULES
def test_c_alpha(minutes):
    creep = 0.05 * np.log10(np.maximum(time_factor(minutes, 4), 1))
    result = read_step(minutes, terzaghi(minutes, 4) + creep, height_mm=20, void_ratio=1.5)
    found = result.secondary
    assert (found.mm_per_cycle, found.strain_per_cycle, found.c_alpha) == pytest.approx(
        (0.05, 0.0025, 0.00625), rel=0.02
    )


def test_what_is_not_given_is_not_guessed():
    result = read_step(MANUAL, terzaghi(MANUAL, 4), drainage_path_mm=None)
    assert "drainage path" in result.fits["taylor"].cv.reason
    assert time_factor(result.fits["casagrande"].minutes, 4) == pytest.approx(0.197, rel=0.01)
    assert "height" in result.secondary.c_alpha.reason


def test_chosen_ranges_set_the_lines():
    readings = np.abs(untidy(FULL_DAY, 2, np.random.default_rng(2)))
    movement = np.abs(readings - readings[0])
    result = read_step(FULL_DAY, readings, StepChoices((0.5, 4), (60, 480)))
    d0 = np.polyfit(np.sqrt(FULL_DAY[3:7]), movement[3:7], 1)[1]
    assert result.fits["taylor"].d0 == pytest.approx(d0)
    creep = np.polyfit(np.log10(FULL_DAY[10:14]), movement[10:14], 1)[0]
    assert result.secondary.mm_per_cycle == pytest.approx(creep)
    with pytest.raises(InputError, match="early range, 5 to 7 min"):
        read_step(FULL_DAY, readings, StepChoices(early_range=(5, 7)))


@pytest.mark.parametrize(
    ("minutes", "readings", "reason"),
    [
        (MANUAL[:5], terzaghi(MANUAL[:5], 20), "needs 6"),
        (MANUAL, np.ones(12), "do not change"),
        (MANUAL, np.log10(MANUAL), "no primary"),
        (MANUAL, np.random.default_rng(0).normal(size=12), "no primary"),
        (MANUAL, terzaghi(MANUAL, 150), "too fast"),
        (MANUAL[:9], terzaghi(MANUAL[:9], 0.5), "stop before"),
        (MANUAL, np.sqrt(MANUAL), "stop before"),
    ],
)
def test_what_the_readings_cannot_support_has_a_reason_and_no_number(minutes, readings, reason):
    for fit in read_step(minutes, readings).fits.values():
        assert reason in fit.reason


@pytest.mark.parametrize("cv", [15, 20])
def test_a_fast_step_read_at_square_times_has_one_early_reading(cv):
    minutes = np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 11, 38]) ** 2
    result = read_step(minutes, terzaghi(minutes, cv))
    assert errors(result, cv).max() < 0.03
    assert "rough" in result.warnings[0]


def test_root_time_needs_no_tail():
    minutes = MANUAL[:9]
    result = read_step(minutes, terzaghi(minutes, 2))
    assert result.fits["taylor"].cv == pytest.approx(2, rel=0.03)
    assert "stop before" in result.fits["casagrande"].reason
    assert "stop before" in result.secondary.reason


def test_a_rough_answer_says_so():
    gap, tail = read_step(MANUAL, terzaghi(MANUAL, 0.2)).warnings
    assert "gap between 120 and 1440 min" in gap
    assert "tangent at the last reading" in tail
    assert "two readings" in read_step(MANUAL, terzaghi(MANUAL, 40)).warnings[0]
    misread = terzaghi(MANUAL, 2) + 0.1 * (MANUAL == 1)
    assert "check them" in read_step(MANUAL, misread).warnings[0]


@pytest.mark.parametrize(
    ("minutes", "readings", "words"),
    [
        ([0, -1], [0, 1], "time of reading 2 is -1"),
        ([0, 1], [0, np.nan], "Reading 2 is nan"),
        ([0, 1], [0], "2 times and 1 readings"),
        ([], [], "0 readings"),
        ([0, 1, 2, 0, 1, 2], [0, 1, 2, 2, 3, 4], "one load step at a time"),
    ],
)
def test_impossible_readings_are_refused(minutes, readings, words):
    with pytest.raises(InputError, match=words):
        read_step(minutes, readings)


@pytest.mark.parametrize("minutes", [np.geomspace(0.02, 1440, 40), FULL_DAY])
def test_a_curve_broader_than_the_theory_gets_a_cv_between_its_parts_and_a_caution(minutes):
    creep = 0.12 * np.log10(1 + minutes / 20)
    result = read_step(minutes, 0.6 * terzaghi(minutes, 50) + 0.8 * terzaghi(minutes, 2) + creep)
    assert 2 < result.fits["casagrande"].cv < 50
    assert any("check the" in warning for warning in result.warnings)
