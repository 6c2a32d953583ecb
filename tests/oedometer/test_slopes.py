from math import log10

import numpy as np
import pytest

from claycalc import InputError
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.records import CurveChoices, Increment, OedometerTest, Reported
from tests.oedometer.synthetic import DOUBLING, clay, interpret

DOUBLE = log10(2)


def with_a_loop():
    """Cc 0.5 to 400 kPa; Cs 0.1 down to 25; Cr 0.02 up to 100; Crc 0.2 up to 400; on to 1600."""
    stress = [25, 50, 100, 200, 400, 100, 25, 50, 100, 200, 400, 800, 1600]
    void_ratio = list(clay(stress[:5], yield_stress=100))
    for slope, doublings in [(0.1, -2), (0.1, -2), (0.02, 1), (0.02, 1), (0.2, 1), (0.2, 1)]:
        void_ratio.append(void_ratio[-1] - slope * doublings * DOUBLE)
    return stress, [*void_ratio, *clay(stress[-2:], yield_stress=100)]


def test_a_loop_is_split_and_each_slope_found():
    result = interpret(*with_a_loop())
    assert "".join(row.branch[0] for row in result.increments) == "llllluurrrrll"
    (loop,) = result.loops
    assert (loop.from_stress, loop.to_stress) == (400, 25)
    found = [each.index for each in (result.cc, result.cs, loop.cs, loop.cr, loop.crc)]
    assert found == pytest.approx([0.5, 0.1, 0.1, 0.02, 0.2])
    assert result.cc.stress_range == (100, 1600)
    assert not result.cc_is_lower_bound
    assert result.warnings == ()


def test_cs_is_from_the_longest_unloading_or_the_chosen_range():
    stress = [100, 200, 400, 200, 400, 800, 400, 80, 8]
    void_ratio = [1.2, 1.05, 0.9, 0.91, 0.89, 0.75, 0.77, 0.84, 0.99]
    result = interpret(stress, void_ratio)
    assert result.cs.index == pytest.approx(-np.polyfit(np.log10(stress[5:]), void_ratio[5:], 1)[0])
    assert interpret(stress, void_ratio, CurveChoices(swelling_range=(8, 80))).cs.index == (
        pytest.approx(0.15)
    )
    assert "single increment" in result.loops[0].crc.reason
    assert "no reloading" in result.loops[1].cr.reason


def test_returning_to_nearly_the_same_load_is_reloading():
    result = interpret([20, 40, 78, 1, 80], [0.9, 0.88, 0.85, 0.88, 0.84])
    assert result.increments[-1].branch == "reloading"
    assert result.cc.index == pytest.approx(0.03 / log10(78 / 40))
    assert result.cc_is_lower_bound


def test_unloading_to_zero_is_kept_out_of_the_logarithms():
    result = interpret([0, 100, 200, 400, 40, 0, 400], [1.1, 1, 0.9, 0.8, 0.85, 0.99, 0.79])
    assert result.cs.index == pytest.approx(0.05)
    assert result.loops[0].to_stress == 0
    assert "long enough" in interpret([100, 200, 0], [1, 0.9, 0.95]).cs.reason


def test_loading_only_has_no_cs():
    result = interpret(DOUBLING, clay(DOUBLING))
    assert str(result.cs) == "not determinable: the test has no unloading"
    assert result.loops == ()


def test_the_later_of_two_readings_under_one_load_counts():
    result = interpret([100, 200, 200, 400], [1.0, 0.95, 0.9, 0.8])
    assert result.cc.index == pytest.approx(0.1 / DOUBLE)
    assert result.increments[2].mv is None
    assert "repeated at 200 kPa" in result.warnings[0]


def test_av_mv_and_k_by_hand():
    rows = Increment(0, 1.0), Increment(100, 0.9, cv=2), Increment(300, 0.8), Increment(100, 0.82)
    first, second, third = interpret_test(OedometerTest("", rows)).increments
    assert (first.av, first.mv) == pytest.approx((1.0, 0.5))
    assert first.permeability == pytest.approx(2 / 31_557_600 * 0.5e-3 * 9.81, 1e-9, 0)
    assert (second.av, second.mv, second.permeability) == pytest.approx((0.5, 0.5 / 1.9, None))
    assert third.mv == pytest.approx(0.1 / 1.8)
    assert interpret([100, 200], [1, 0.9]).increments[0].mv is None


def test_a_void_ratio_that_only_rises_gives_no_cc():
    assert "fewer than two" in interpret([25, 50, 100, 200], [0.1, 0.2, 0.4, 0.7]).cc.reason
    assert "does not fall" in interpret([25, 50, 100, 200], [1, 1, 1, 1]).cc.reason


def test_points_that_move_the_wrong_way_are_named():
    warnings = interpret([25, 50, 100, 200, 400, 100], [1.0, 0.98, 0.7, 0.8, 0.6, 0.57]).warnings
    assert "rises on loading to 200 kPa" in warnings[0]
    assert "falls on unloading to 100 kPa" in warnings[1]


@pytest.mark.parametrize(
    ("reported", "words"),
    [
        (Reported(preconsolidation=450), "450 kPa, does not fit"),
        (Reported(cc=0.1, cs=0.5), "look exchanged"),
        (Reported(cc=0.2), "curve gives 0.5"),
    ],
)
def test_a_laboratory_value_that_contradicts_the_curve_is_named(reported, words):
    (warning,) = interpret(*with_a_loop(), reported=reported).warnings
    assert words in warning


def test_a_reported_mv_that_contradicts_the_void_ratios_is_named():
    rows = Increment(100, 0.9, reported_mv=0.52), Increment(300, 0.8, reported_mv=2.6)
    result = interpret_test(OedometerTest("", rows, 1.0, warnings=("From the file.",)))
    assert result.warnings[0] == "From the file."
    assert result.warnings[-1].endswith("give, at 300 kPa. Ask the laboratory.")


@pytest.mark.parametrize(
    ("stress", "void_ratio", "words"),
    [
        ([100, -200], [1, 0.9], "stress of point 2 is -200"),
        ([100, np.inf], [1, 0.9], "stress of point 2 is inf"),
        ([100, 200], [1, 0], "void ratio of point 2 is 0"),
        ([100, 200], [np.nan, 1], "void ratio of point 1 is nan"),
        ([0], [1], "no point under load"),
        ([], [], "no point under load"),
        ([1] * 100_001, [1] * 100_001, "at most 100,000"),
    ],
)
def test_impossible_points_are_refused(stress, void_ratio, words):
    with pytest.raises(InputError, match=words):
        interpret(stress, void_ratio)
