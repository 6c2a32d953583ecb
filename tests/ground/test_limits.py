"""Pass or fail."""

import math

from claycalc._ground.limits import BEARING, TOTAL, Limit, governing


def test_a_settlement_must_stay_within_its_limit_and_a_factor_must_reach_it():
    found = (0.04, 0.05, 0.06, -0.06, math.nan)
    assert [Limit(TOTAL, 0.05, each).passes for each in found] == [True, True, False, False, False]
    found = (math.inf, 1.3, 1.2, 0, math.nan)
    assert [Limit(BEARING, 1.3, each).passes for each in found] == [True, True, False, False, False]


def test_the_limit_that_is_most_used_governs():
    settlement, factor = Limit(TOTAL, 0.05, 0.04), Limit(BEARING, 1.3, 1.4)
    assert governing([settlement, factor]) is factor
    assert governing([]) is None
