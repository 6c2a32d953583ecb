"""Each score on numbers and on cells, against a hand calculation."""

import math

import numpy as np
import pytest

from claycalc._correlations import scores
from claycalc._excel.expression import Ref, Span
from claycalc._excel.values import evaluate

ERRORS, MEASURED = [1.0, -1.0, math.nan, 3.0], [2.0, 4.0, math.nan, 9.0]


def cells(values):
    return Span([Ref("A", row, 0, "–" if math.isnan(at) else at) for row, at in enumerate(values)])


@pytest.mark.parametrize(
    ("score", "columns", "expected"),
    [
        (scores.root_mean_square, [ERRORS], math.sqrt(11 / 3)),
        # Each lies 0, 3 and 3 from the mean of the other two.
        (scores.leave_one_out_error, [ERRORS[:2], ERRORS[2:]], math.sqrt(18 / 3)),
        (scores.r_squared, [ERRORS, MEASURED], 1 - 11 / 26),
    ],
)
def test_numbers_and_cells_give_one_score(score, columns, expected):
    assert score(*map(np.array, columns)) == pytest.approx(expected)
    assert evaluate(score(*map(cells, columns))) == pytest.approx(expected)
