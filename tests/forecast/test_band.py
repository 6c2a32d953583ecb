"""The band of a case with likely ranges, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import claycalc
from claycalc import InputError, Layer, Load, SettlementCase, settlement_band
from claycalc._correlations.accuracy import accuracy_of
from tests.forecast.sites import terzaghi

Z95 = stats.norm.ppf(0.95)
LINEAR = Layer(name="Clay", thickness=4, unit_weight=16, mv=1.0)  # settles 0.2 m
CLAY = Layer(name="Clay", thickness=4, unit_weight=16, void_ratio=1.4, cc=0.45, cs=0.06, pop=30)


def case(*layers):
    return SettlementCase(layers=layers, loads=[Load(pressure=50)], water_depth=0)


def test_the_ends_of_a_range_are_its_5_and_95_percent_values():
    band = settlement_band(case(LINEAR), {"Clay mv": (0.7, 2)})
    found = [band.settlement(probability=each) for each in (0.05, 0.5, 0.95)]
    assert found == pytest.approx([0.14, 0.2, 0.4], rel=0.02)
    exact = stats.norm.sf(Z95 * math.log(1.5) / math.log(2))
    assert band.chance_of_exceeding(0.3) == pytest.approx(exact, abs=0.01)
    assert repr(band).startswith("SettlementBand(final primary: 0.20")


def test_independent_inputs_add_their_variances_and_are_ranked_by_them():
    ranges = {"load": (50 / 1.1, 55), "mv": (1 / 1.2, 1.2), "unit weight": ("95 pcf", 17)}
    band = settlement_band(case(LINEAR), ranges)
    spread = math.hypot(math.log(1.1), math.log(1.2))
    assert band.settlement(probability=0.95) == pytest.approx(0.2 * math.exp(spread), rel=0.02)
    ranking = band.importance()
    assert ranking.input[0] == "Clay: mv"
    shares = [math.log(1.2) ** 2 / spread**2, math.log(1.1) ** 2 / spread**2, 0]
    assert ranking.share.tolist() == pytest.approx(shares, abs=0.03)
    assert ranking.swing[0] == pytest.approx(0.2 * (1.2 - 1 / 1.2), rel=0.03)


@pytest.mark.parametrize("between", [0, 0.5, 1])
def test_layers_vary_together_as_stated(between):
    ranges = {"layer 1 mv": (1 / 1.2, 1.2), "layer 2 mv": (1 / 1.2, 1.2)}
    band = settlement_band(case(LINEAR, LINEAR), ranges, between_layers=between)
    deviation = 0.2 * math.log(1.2) / Z95 * math.sqrt(2 + 2 * between)
    assert band.samples().std() == pytest.approx(deviation, rel=0.05)


def test_cs_keeps_its_ratio_to_cc_so_that_the_settlement_scales():
    band = settlement_band(case(CLAY), {"cc": (0.3, 0.6)}, samples=200)
    low, middle = band.settlement(probability=0.05), claycalc.settle(case(CLAY)).total
    assert low / middle == pytest.approx(0.3 / 0.45, rel=0.02)


@pytest.mark.slow
def test_an_estimate_brings_its_own_scatter():
    estimated = case(replace(CLAY, cc=None, cc_from="cc_estimate"))
    band, middle = settlement_band(estimated), claycalc.settle(estimated).total
    ratio = claycalc.cc_estimate(1.4, probability=0.9) / claycalc.cc_estimate(1.4)
    assert band.settlement(probability=0.9) / middle == pytest.approx(ratio, rel=0.03)


def test_a_measured_correlation_brings_its_bias_and_an_unmeasured_one_a_warning():
    index = {"liquid_limit": 60, "plastic_limit": 25, "specific_gravity": 2.7}
    layer = replace(CLAY, cc=None, cs=None, **index)
    layer = replace(layer, cc_from="terzaghi_peck_1948", cs_from="nagaraj_murthy_1985")
    band = settlement_band(case(layer), samples=100)
    row = accuracy_of("cc_terzaghi_peck_1948")
    assert band.importance()["median"][0] == pytest.approx(0.45 * row.bias)
    assert "cs is estimated" in band.warnings[0]


def test_the_band_in_time_follows_terzaghi():
    band = settlement_band(case(replace(LINEAR, cv=2)), {"cv": (1, 4)}, samples=100)
    exact = 0.2 * terzaghi(np.array([1, 2, 4]) * 0.5 / 2**2)
    assert band.to_frame([0.5]).iloc[0, 1:].tolist() == pytest.approx(exact, rel=0.04)
    assert band.remaining(0.5, 0.95) == pytest.approx(0.2 - exact[0], rel=0.03)
    assert band.chance_of_exceeding(0.2 - exact[1], after=0.5) == pytest.approx(0.5, abs=0.03)


@pytest.mark.slow
def test_sampling_is_seeded_and_knows_its_own_error():
    ranges = {"load": (40, 60), "mv": (0.7, 1.4), "thickness": (3, 5)}
    bands = [settlement_band(case(LINEAR), ranges, samples=100, seed=n) for n in (0, *range(16))]
    assert (bands[0].samples() == bands[1].samples()).all()
    actual = np.std([each.settlement(probability=0.9) for each in bands[1:]], ddof=1)
    stated = np.mean([each.sampling_error(probability=0.9) for each in bands[1:]])
    assert stated == pytest.approx(actual, rel=0.4)


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ({}, "No input has a range"),
        ({"cc": (0.6, 0.3)}, "less than its high"),
        ({"cc": (0.5, 0.6)}, "must include its value"),
        ({"cc": 0.5}, "two values"),
        ({"thickness": (-1, 5)}, "low value .* not possible"),
        ({"ocr": (1, 2)}, "not possible"),
        ({"cc": (0.3, 0.6), "Clay Cc": (0.3, 0.6)}, "two ranges"),
        ({"sublayers": (2, 6)}, "is a choice"),
        ({"cs": (0.02, 0.44)}, "narrow the ranges"),
    ],
)
def test_a_range_that_makes_no_sense_is_refused(ranges, words):
    with pytest.raises(InputError, match=words):
        settlement_band(case(CLAY), ranges, samples=100)
