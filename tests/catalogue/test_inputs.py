"""The rules for inputs and errors, as a Python caller meets them."""

import math
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import claycalc
from claycalc import ExtrapolationWarning, InputError

pytestmark = pytest.mark.filterwarnings("error")
cc = claycalc.cc_terzaghi_peck_1948


@pytest.mark.parametrize(
    "number", [60, 60.0, np.float32(60), np.int8(60), np.array(60), Decimal(60), " 60 "]
)
def test_any_one_number_gives_a_float(number):
    assert type(cc(number)) is float
    assert cc(number) == pytest.approx(0.45)


def test_lists_and_arrays_keep_their_shape_and_broadcast():
    assert cc([60, 110]) == pytest.approx([0.45, 0.9])
    assert cc(()).shape == (0,)
    block = claycalc.plasticity_index([[60], [70]], np.array([20, 25, 30]))
    assert block.tolist() == [[40, 35, 30], [50, 45, 40]]
    with pytest.raises(InputError, match=r"sizes do not match: liquid_limit \(2,\)"):
        claycalc.plasticity_index([60, 70], [20, 25, 30])


def test_pandas_keeps_its_labels_and_is_never_paired_by_position():
    limits = pd.Series([60, 70], index=["a", "b"])
    expected = pd.Series([40.0, 45.0], index=["a", "b"])
    pd.testing.assert_series_equal(
        claycalc.plasticity_index(limits, plastic_limit=[20, 25]), expected
    )
    pd.testing.assert_frame_equal(
        claycalc.plasticity_index(limits.to_frame(), 20), limits.to_frame() - 20.0
    )
    with pytest.raises(InputError, match="different indexes"):
        claycalc.plasticity_index(limits, pd.Series([25, 20], index=["b", "a"]))


@pytest.mark.parametrize("blank", [None, math.nan, "", "  ", pd.NA])
def test_a_blank_is_never_zero(blank):
    assert math.isnan(claycalc.settlement_nc(4, 1.9, 0.45, 80, blank))
    assert np.isnan(cc([60, blank])).tolist() == [False, True]


def test_masked_and_nullable_values_are_blank():
    assert np.isnan(cc(np.ma.array([60, 5], mask=[False, True]))).tolist() == [False, True]
    assert cc(pd.Series([60, None], dtype="Int64")).isna().tolist() == [False, True]


def test_a_blank_optional_argument_takes_its_default():
    assert claycalc.icl(200, 1.1, 0.45, None) == claycalc.icl(200, 1.1, 0.45, "burland_1990")
    assert claycalc.k_taylor_1948(1, 2, 1e-9, [None, 0.5]) * 1e11 == pytest.approx([10, 1])


@pytest.mark.parametrize(
    "bad",
    [
        "abc",
        "nan",
        "1_0",
        True,
        [60, True],
        np.array([True]),
        1j,
        {},
        np.datetime64("2020"),
        [[60], [60, 70]],
    ],
    ids=repr,
)
def test_what_is_no_number_is_refused(bad):
    with pytest.raises(InputError, match="liquid_limit"):
        cc(bad)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("cc_skempton_1944", (0.6,), "liquid_limit = 0.6 .* in percent: 60, not 0.6"),
        ("cc_koppula_1981", (0.7,), "water_content = 0.7 .* in percent"),
        ("plasticity_index", (60, 0.25), "plastic_limit = 0.25 .* in percent"),
        ("cc_nacci_1975", (0.35,), "plasticity_index = 0.35: .* in percent"),
        ("cc_skempton_1944", (math.inf,), "liquid_limit = inf must be finite"),
        ("cc_skempton_1944", (10**400,), "must be finite"),
        (
            "iv_lei_2015",
            ([10, 0, -1],),
            r"stress = 0 kPa must be greater than 0 kPa \(at index 1; 2 of 3",
        ),
        ("plasticity_index", (30, 40), "plastic_limit = 40, liquid_limit = 30: .* cannot exceed"),
        ("cc_ogawa_1978", (15,), "liquid_limit = 15 would give Cc = -0.06"),
        ("cc_park_koumoto_2004", (7,), "initial_void_ratio = 7 would give"),
        ("ncl_sharma_bora", (30_000, 60, 2.7), "would give e = -"),
        ("ncl_al_badran_2022", (100, 15), "first slope is not positive"),
        ("settlement_nc", (4, 0.8, 0.81, 1, 100), "void ratio would fall to zero"),
        ("settlement_nc", (4, 1.9, 0.45, 80, -20), "loading only"),
        ("settlement_oc", (4, 1.9, 0.06, 0.45, 80, 90, 130), "exchanged"),
        ("settlement_oc", (4, 1.9, 0.45, 0.06, 80, 90, 70), "below the initial stress"),
        ("k_nagaraj_1993", ([1e6], 60, 2.7), "runs away"),
        ("time_factor_for", (90,), "degree = 90 must be at least 0 and at most 1"),
        ("icl", (200, 1.1, 0.45, "burland"), "line = 'burland' must be one of burland_1990"),
    ],
)
def test_the_impossible_names_the_argument_the_value_and_the_rule(name, arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        getattr(claycalc, name)(*arguments)
    assert isinstance(caught.value, InputError)


def test_outside_the_published_range_warns_at_the_callers_line():
    with pytest.warns(ExtrapolationWarning, match="liquid_limit = 170 .* LL 36–160 %") as caught:
        assert claycalc.cc_nagaraj_murthy_1985(170, 2.5) == pytest.approx(0.2343 * 4.25)
    assert caught[0].filename == __file__
    with pytest.warns(ExtrapolationWarning, match="above the A-line"):
        claycalc.cc_habibbeygi_2017_limits(60, 40)
    with pytest.warns(ExtrapolationWarning, match="up to 800 kPa for lei_2015"):
        claycalc.icl(1000, 1.1, 0.45, "lei_2015")


def test_the_ends_of_a_published_range_are_inside_it():
    with warnings.catch_warnings(record=True, action="always") as caught:
        claycalc.cc_nagaraj_murthy_1985([36, 160], 2.7)
        claycalc.e100_yin_miao_2013(57, 0.7 * 57)
        claycalc.icl(1000, 1.1, 0.45)
    assert caught == []


def test_a_wrong_call_is_a_type_error():
    for args, kwargs in (((), {}), ((60, 60), {}), ((60,), {"liquid_limit": 60}), ((), {"ll": 60})):
        with pytest.raises(TypeError):
            cc(*args, **kwargs)


def test_blank_rows_above_a_tables_header_are_passed_over():
    layers = [[None, " ", None], ["thickness", "unit_weight", "mv"], [2, 18, 0.5]]
    assert claycalc.profile_settlement(layers, 100, 1) == pytest.approx(0.1)
