import math

import numpy as np
import pandas as pd
import pytest

import claycalc as cc
from claycalc._errors import BlankError, UnreadableError

HEADER = ["thickness", "unit_weight", "void_ratio", "cc", "cs", "ocr", "pop"]
ROWS = [
    [2, 18, 0.6, 0, 0, 1, None],
    [4, 16, 1.4, 0.45, 0.06, 1.5, None],
    [6, 17.5, 1.0, 0.30, 0.04, None, 20],
]
LINEAR = [["thickness", "unit_weight", "mv", "cv"], [4, 17, 0.8, 2]]
FILL = [["pressure"], [50]]


def edited(row, column, value):
    rows = [list(each) for each in ROWS]
    rows[row][HEADER.index(column)] = value
    return [HEADER, *rows]


@pytest.mark.parametrize(
    "layers",
    [
        pd.DataFrame(ROWS, columns=HEADER),
        [HEADER, *ROWS],
        [HEADER, ROWS[0], [None] * 7, *ROWS[1:], [""] * 7],
        [
            [" Thickness (m)", "Unit weight [kN/m3]", "e0", "Cc (-)", "Cr", "OCR", "POP (kPa)"],
            *ROWS,
        ],
        pd.DataFrame(ROWS, columns=HEADER).assign(soil=["sand", "clay", "clay"], top=[0, 2, 6]),
        pd.DataFrame(ROWS, columns=HEADER).assign(
            **{"Settlement, m": [0, 0.256516, 0.208246], "LL": [0, 60, 40], "su": [0, 20, 40]},
            **dict.fromkeys(["#", "Layer no.", "Unnamed: 0", "Depth to top (m)", "z"], (1, 2, 3)),
        ),
        [HEADER, [2, 18, 0, 0, 0, 0, 0], *ROWS[1:]],
        [HEADER, [2, 18, None, 0, None, None, None], *ROWS[1:]],
        edited(1, "cc", "0.45"),
    ],
)
def test_reference_profile_however_it_is_laid_out(layers):
    assert cc.profile_settlement(layers, 80, 1) == pytest.approx(0.464762, abs=1e-6)


@pytest.mark.parametrize(
    ("layers", "kind", "words"),
    [
        (edited(1, "thickness", -4), cc.InputError, "row 2 below the header, column thickness"),
        (edited(2, "ocr", 1.2), cc.InputError, "row 3 below the header, column pop"),
        (edited(2, "cc", None), BlankError, "row 3 below the header, column cc"),
        (edited(0, "unit_weight", "heavy"), UnreadableError, "row 1 .* column unit_weight"),
        ([HEADER, [None] * 7, edited(1, "cs", 0.6)[2]], cc.InputError, "row 2 .* column cs"),
        ([[*HEADER[:5], "ocrr", "pop"], *ROWS], UnreadableError, "did you mean ocr"),
        ([[*HEADER[:6], "Pc at top"], *ROWS], UnreadableError, "unknown column"),
        ([["thickness (kPa)", *HEADER[1:]], *ROWS], UnreadableError, "not a unit of length"),
        ([[*HEADER[:6], "OCR"], *ROWS], UnreadableError, "two columns for ocr"),
        (ROWS, UnreadableError, "first row"),
    ],
)
def test_a_bad_layer_stops_the_total_and_is_named(layers, kind, words):
    with pytest.raises(kind, match=words):
        cc.profile_settlement(layers, 80, 1)


def test_a_blank_load_is_not_zero():
    assert math.isnan(cc.profile_settlement([HEADER, *ROWS], None, 1))


def test_an_estimate_out_of_its_range_warns():
    columns = {"thickness": 4, "unit_weight": 16, "e0": 3, "LL": 250, "cc_from": "al_khafaji_2005"}
    with pytest.warns(cc.ExtrapolationWarning, match="cc_al_khafaji_2005"):
        cc.profile_settlement([columns | {"pop": 10, "cs": 0.1}], 20, 0)


@pytest.mark.parametrize(
    ("clay", "words"),
    [
        ({"unit_weight": 11, "e0": 15, "cc": 8}, "close every void"),
        ({"unit_weight": 17, "e0": 1, "cc": 0.2, "preconsolidation": 20}, "underconsolidated"),
    ],
)
def test_a_bare_number_does_not_hide_a_warning(clay, words):
    layers = [{"thickness": 5, "cs": 0.02} | clay]
    with pytest.warns(cc.ExtrapolationWarning, match=words):
        cc.profile_settlement(layers, 50, 0)
    assert words in cc.check("ground_sublayers", layers, FILL, 0)
    assert words in cc.check("ground_allowed_load", layers, FILL, 0, 3.3 if clay["cc"] > 1 else 0.3)
    assert words in cc.check("ground_tornado", layers, FILL, 0, [["load", 40, 60]])
    assert cc.check("profile_settlement", [HEADER, *ROWS], 80, 1) == "OK."


def test_a_light_load_that_yields_only_the_skin_of_a_stiff_clay():
    def integral(depth, load):
        """Of log(1 + load/σ′0) from the surface, with σ′0 = 10 kPa for each metre."""
        shift = load / 10
        return depth * math.log10(1 + shift / depth) + shift * math.log10(1 + depth / shift)

    clay = {"thickness": 15, "unit_weight": 19.81, "e0": 3, "cc": 0.2, "cs": 0.01, "ocr": 4}
    for load in (0.2, 0.5, 1, 2, 5):
        skin = load / 30  # where σ′0 + load = 4·σ′0
        virgin = integral(skin, load) - skin * math.log10(4)
        expected = (0.01 * integral(15, load) + 0.19 * virgin) / 4
        assert cc.profile_settlement([clay], load, 0) == pytest.approx(expected, rel=1e-3)


def test_loads_and_options_as_tables():
    loads = [["Shape", "Pressure", "Width"], ["Strip", 100, 2]]
    arguments = (LINEAR, loads, 0, [["Spread", "2:1"], ["x", 2]])
    expected = 0.8e-3 * 100 * 2 * math.log(6 / 4)  # the spread arrives at a depth of 2 m
    assert cc.ground_settlement(*arguments) == pytest.approx(expected)
    assert cc.ground_sublayers(*arguments).settlement.sum() == pytest.approx(expected, rel=1e-3)
    with pytest.raises(cc.InputError, match="options has no 'spacing'"):
        cc.ground_settlement(LINEAR, loads, 0, {"spacing": 2})
    with pytest.raises(cc.InputError, match=r"loads, row 1 .* column length"):
        cc.ground_settlement(LINEAR, [loads[0], ["rectangle", 100, 2]], 0)


def test_the_course_in_time_as_tables():
    table = cc.ground_consolidation(LINEAR, FILL, 0, [0.394, None])
    assert table.degree[0] == pytest.approx(0.500338, abs=1e-4)
    assert table.remaining[0] == pytest.approx(0.16 * 0.499662, abs=2e-5)
    assert table.iloc[1].isna().all()
    sealed = {"drainage": "top"}
    assert cc.ground_time_to(LINEAR, FILL, 0, 0.9, sealed) == pytest.approx(8 * 0.84809, rel=5e-4)
    isochrones = cc.ground_pore_pressure(LINEAR, FILL, 0, [0, 0.4], [0, 2, 4])
    np.testing.assert_allclose(isochrones, [[0, 0], [50, 50 * 0.77231], [0, 0]], atol=0.01)


def test_drains_as_options():
    options = {"drain_spacing": 1, "drain_diameter": 0.105}  # n = 10, so μ = 1.578
    rate = 8 * 2 / (1.578 * 1.05**2)
    degree = cc.ground_consolidation(LINEAR, FILL, 0, 0.02, options).degree[0]
    assert degree == pytest.approx(1 - math.exp(-0.02 * rate) * (1 - 0.112838), abs=2e-4)


def test_the_functions_for_fill_immediate_settlement_and_each_layer():
    """Each metre of fill compresses the two layers by 20 and 60 mm."""
    layers = [cc.Layer(thickness=h, unit_weight=17, mv=0.5, cv=5) for h in (2, 6)]
    fill = [["Height (ft)", "Unit weight"], [10, 20]]
    assert cc.ground_fill_for_level(layers, fill, 8, 2.3) == pytest.approx(2.5)
    assert cc.ground_fill_for_level(layers, fill, 8, 2.3, 500) == pytest.approx(2.5, rel=1e-4)
    table = cc.ground_layer_settlement(layers, fill, 8, [0, 500])
    assert list(table) == ["time", "layer_1", "layer_2"]
    assert table.iloc[1, 1:].tolist() == pytest.approx([0.06096, 0.18288], rel=1e-3)
    with pytest.raises(cc.InputError, match="No layer settles at once"):
        cc.ground_immediate(layers, fill, 8)
    sand = [["thickness", "unit_weight", "cc", "E (kPa)"], [4, 19, 0, 10_000]]
    pad = [cc.Load(shape="rectangle", pressure=100, width=4, length=4)]
    assert cc.ground_immediate(sand, pad, 1) == pytest.approx(0.02342, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("ground_design", ()),
        ("ground_settlement", ()),
        ("ground_immediate", ()),
        ("ground_sublayers", ()),
        ("ground_bearing", ()),
        ("ground_fill_for_level", (2,)),
        ("ground_consolidation", ([1],)),
        ("ground_layer_settlement", ([1],)),
        ("ground_time_to", (0.5,)),
        ("ground_pore_pressure", ([1], [2])),
        ("ground_undrained_strength", ([1], [2])),
    ],
)
def test_a_limit_that_is_not_checked_is_named_once_at_the_line_that_calls(name, more):
    layers = [{"thickness": 4, "unit_weight": 16, "mv": 0.3, "pop": 200, "cv": 1, "E": 20}]
    loads = [{"shape": "strip", "width": 5, "height": 2, "unit_weight": 20}]
    with pytest.warns(cc.ResultWarning) as caught:
        getattr(cc, name)(layers, loads, 0, *more, options={"limit_total": 0.05})
    assert sum("does not check the limit on total" in str(each.message) for each in caught) == 1
    assert {each.filename for each in caught} == {__file__}
