"""Whatever the numbers, the outcome is finite results, reasons or an InputError."""

import contextlib
import dataclasses
import math

import numpy as np
import pytest

from claycalc import InputError
from claycalc._oedometer.records import CurveChoices, StepChoices
from tests.oedometer.synthetic import interpret, read_step, terzaghi


def numbers_in(value):
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from numbers_in(each)
    elif isinstance(value, float):
        yield value


def pick(random, *options):
    return options[random.integers(len(options))]


def some_range(random, values):
    return tuple(random.choice(values, 2)) if random.random() < 0.15 else None


@pytest.mark.slow
def test_any_curve():
    random, with_a_knee = np.random.default_rng(0), 0
    for _ in range(500):
        count = random.integers(1, 14)
        stress = pick(
            random,
            random.choice([0, 1, 25, 50, 100, 102, 200, 800], count),
            np.sort(10 ** random.uniform(-3, 6, count)),
            10 * 2.0 ** np.cumsum(random.choice([-1, 0, 1, 1, 1], count)),
        )
        void_ratio = pick(
            random,
            10 ** random.uniform(-6, 3, count),
            2 - np.cumsum(np.sort(random.uniform(0, 0.15, count))),
            (2 - 0.1 * np.log1p(stress)).round(2),
        )
        ranges = (some_range(random, stress) for _ in range(3))
        choices = CurveChoices(*ranges, reconstituted=True)
        with contextlib.suppress(InputError):
            result = interpret(stress, void_ratio, choices, in_situ_stress=50.0)
            assert all(map(math.isfinite, numbers_in(result)))
            if hasattr(result.spread, "lowest"):
                with_a_knee += 1
                assert stress.min() <= result.spread.lowest <= result.spread.highest
                assert result.spread.highest <= stress.max() * (1 + 1e-9)
    assert with_a_knee > 40


def test_any_load_step():
    random, with_a_cv = np.random.default_rng(0), 0
    for _ in range(250):
        count = random.integers(1, 20)
        minutes = pick(random, np.sort(10 ** random.uniform(-2, 3, count)), np.arange(count) * 1.0)
        degree = terzaghi(minutes, 10 ** random.uniform(-1, 2))
        noise = random.normal(size=count)
        readings = pick(random, noise, degree + 0.03 * noise, degree.round(1), minutes > 4, degree)
        choices = StepChoices(some_range(random, minutes), some_range(random, minutes))
        with contextlib.suppress(InputError):
            result = read_step(minutes, readings, choices, height_mm=19.0, void_ratio=1.0)
            assert all(map(math.isfinite, numbers_in(result)))
            found = [fit for fit in result.fits.values() if hasattr(fit, "cv")]
            with_a_cv += bool(found)
            assert all(fit.cv > 0 and fit.d100 > fit.d0 for fit in found)
    assert with_a_cv > 25
