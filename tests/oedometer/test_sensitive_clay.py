"""A sharp knee stays sharp where close loads show it, and scatter never makes one."""

import re

import numpy as np
import pytest

from claycalc._oedometer.records import CurveChoices
from tests.oedometer.synthetic import clay, interpret, stresses

# Made up: still on the flat line at 90 kPa
STRESS = [20, 40, 60, 75, 85, 90, 95, 102, 120, 160, 240, 400]
VOID_RATIO = [1.9, 1.891, 1.886, 1.883, 1.881, 1.88, 1.77, 1.63, 1.43, 1.25, 1.09, 0.96]


def sensitive(stress, yield_stress, random):
    """Flat to yield, then a fall that dies away onto an ordinary virgin line."""
    x = np.log10(stress / yield_stress)
    past = np.maximum(x, 0)
    collapse = random.uniform(0.3, 0.7) * -np.expm1(-past / random.uniform(0.06, 0.2))
    return 1.9 - 0.03 * np.minimum(x, 0) - random.uniform(0.3, 0.6) * past - collapse


def is_called_sensitive(result):
    return any("sensitive" in warning for warning in result.warnings)


def test_close_loads_at_yield():
    result = interpret(STRESS, VOID_RATIO)
    assert list(stresses(result).values()) == pytest.approx([90] * 4, rel=0.02)
    assert result.cc.index == pytest.approx((1.88 - 1.25) / np.log10(160 / 90), rel=0.05)
    assert is_called_sensitive(result)


def test_a_chosen_range_can_pick_out_close_loads():
    result = interpret(STRESS, VOID_RATIO, CurveChoices(virgin_range=(95, 102)))
    assert result.cc.index == pytest.approx(0.14 / np.log10(102 / 95))


@pytest.mark.slow
def test_yield_between_close_loads():
    random = np.random.default_rng(1)
    for _ in range(30):
        yield_stress = 90 * random.uniform(0.9, 1.1)
        void_ratio = sensitive(np.array(STRESS), yield_stress, random)
        found = stresses(interpret(STRESS, void_ratio + random.normal(0, 0.001, len(STRESS))))
        assert list(found.values()) == pytest.approx([yield_stress] * 4, rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("spacing", [np.linspace, np.geomspace])
@pytest.mark.parametrize("count", [100, 2000])
def test_noisy_continuous_tests(spacing, count):
    random, stress = np.random.default_rng(count), spacing(5, 900, count)
    for _ in range(8):
        yield_stress = random.uniform(50, 200)
        measured = stress * random.normal(1, 0.007, count)
        noise = random.normal(0, 0.003, count)
        sharp = interpret(measured, sensitive(stress, yield_stress, random) + noise)
        assert list(stresses(sharp).values()) == pytest.approx([yield_stress] * 4, rel=0.05)
        assert not is_called_sensitive(interpret(measured, clay(stress, yield_stress) + 3 * noise))


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [1.5, 2])
def test_wide_loads_that_hide_the_collapse_get_a_caution_with_a_true_upper_bound(ratio):
    random, stress = np.random.default_rng(2), 10 * ratio ** np.arange(5 / np.log(ratio))
    low, cautioned = 0, 0
    for _ in range(40):
        yield_stress = random.uniform(50, 200)
        result = interpret(stress, sensitive(stress, yield_stress, random))
        bound = re.search(r"as high as ([\d.]+)", " ".join(result.warnings))
        assert not bound or yield_stress < 1.01 * float(bound[1])
        if result.spread.median < 0.85 * yield_stress:
            low, cautioned = low + 1, cautioned + bool(bound)
        assert "as high as" not in " ".join(interpret(stress, clay(stress, yield_stress)).warnings)
    assert cautioned >= 0.8 * low > 0


def test_creep_in_a_pause_on_the_virgin_line_is_no_collapse():
    stress = np.geomspace(5, 2000, 300)
    assert not is_called_sensitive(interpret(stress, clay(stress, 60) - 0.07 * (stress > 500)))


def test_a_test_that_stops_during_the_fall():
    result = interpret([20, 50, 80, 90, 100, 110], [1.982, 1.97, 1.964, 1.695, 1.538, 1.438])
    assert list(stresses(result).values()) == pytest.approx([80] * 4, rel=0.02)
