"""What is concluded from the ends of ranges must hold at every point between them."""

import numpy as np
import pytest

from claycalc._catalogue.intervals import Interval, over_intervals

EXPRESSIONS = {
    "sum": lambda x, y: 2 + x + y,
    "difference": lambda x, y: 1 - (x - y),
    "product": lambda x, y: np.float64(-3) * x * -y,
    "quotient": lambda x, y: 2 / x + x / y,
    "square": lambda x, y: x**2 + 0.5**y,
    "power": lambda x, y: x**y,
    "rising": lambda x, y: np.log10(x) + np.log(x) - np.exp(y) * np.sqrt(x),
    "extremes": lambda x, y: np.minimum(x, y) - np.maximum(x, 1),
    "choice": lambda x, y: np.where(x < y, x, -y),
    "order": lambda x, y: (x <= y) & ~(y > 3) | (x >= 2),
    "number below": lambda x, y: (np.float64(0) < x) | (np.float64(2) <= y),
    "number above": lambda x, y: (np.float64(0) > x) | (np.float64(2) >= y),
    "other number": lambda x, _: np.float64(1) != x,
    "equal": lambda x, _: x == 0,
    "unequal": lambda x, y: x != y,
}


@pytest.mark.parametrize("function", EXPRESSIONS.values(), ids=EXPRESSIONS)
def test_a_conclusion_holds_at_every_point(function):
    decided = 0
    for ends in np.sort(np.random.default_rng(0).integers(-4, 6, (300, 2, 2))).astype(float):
        found = over_intervals(function, [Interval(*pair) for pair in ends.tolist()])
        if found is not None:
            decided += 1
            grid = np.meshgrid(*(np.arange(low, high + 0.1, 0.25) for low, high in ends))
            values = function(*grid)
            if isinstance(found, Interval):
                assert found.low - 1e-9 <= values.min() <= values.max() <= found.high + 1e-9, ends
            else:
                assert np.all(values == found), ends
    assert decided > 30


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x * 1e308,
        lambda x: np.exp(1000 * x),
        lambda x: x + np.nan,
        lambda x: np.minimum(x, np.nan),
        lambda x: np.sin(x),
        lambda x: 1 if x else 2,
    ],
)
def test_an_overflow_a_blank_or_an_unknown_step_decides_nothing(function):
    assert over_intervals(function, [Interval(1.0, 2.0)]) is None
