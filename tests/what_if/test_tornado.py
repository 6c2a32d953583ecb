import math

import pytest

import claycalc
from claycalc import InputError
from tests.what_if.closed_forms import FIRM, LAYERED, LINEAR, SOFT

INPUTS = {"thickness": 4, "mv": 0.5, "stress_increase": 100}


def test_inputs_are_ranked_by_swing():
    ranges = [
        ["Input", "Low", "High"],
        ["thickness", 3, 5],
        ["mv", 0.1, 1],
        ["stress_increase", None, None],
    ]
    ranked = claycalc.tornado("settlement_mv", INPUTS, ranges, change=20)
    assert ranked["input"].tolist() == ["mv", "thickness", "stress_increase"]
    assert ranked["at_low"].tolist() == pytest.approx([0.04, 0.15, 0.16])
    assert ranked["at_high"].tolist() == pytest.approx([0.4, 0.25, 0.24])
    assert ranked["swing"].tolist() == pytest.approx([0.36, 0.1, 0.08])
    assert ranked["at_base"].tolist() == pytest.approx([0.2] * 3)


def test_every_input_of_the_ground():
    ranked = claycalc.tornado(LAYERED).set_index("input")
    assert ranked["swing"].is_monotonic_decreasing
    # At a constant Δe, a layer's settlement goes as 1/(1 + e0).
    assert ranked.loc["layer 2 void_ratio", "at_low"] == pytest.approx(
        FIRM + SOFT * 2.4 / 2.26, abs=1e-5
    )
    assert ranked.loc["design_life", "swing"] == 0
    assert "layer 1 cc" not in ranked.index


def test_a_percentage_does_not_make_a_clay_underconsolidated():
    ranked = claycalc.tornado(LAYERED, ranges={"ocr": None}, change=50)
    assert ranked.loc[0, ["low", "high"]].tolist() == [1, 2.25]


def test_the_swing_counts_the_case_as_given():
    inputs = {"pressure": 100, "width": 2, "depth": 1, "x": 0}
    (bar,) = claycalc.tornado("stress_strip", inputs, {"x": (-2, 2)}).itertuples()
    centre = 100 * (math.pi / 2 + 1) / math.pi
    assert (bar.at_low, bar.swing) == pytest.approx((8.39216, centre - 8.39216), abs=1e-4)


def test_an_end_that_fails_is_told():
    (bar,) = claycalc.tornado("settlement_mv", INPUTS, {"thickness": (-1, 6)}).itertuples()
    assert math.isnan(bar.at_low)
    assert bar.swing == pytest.approx(0.1)
    assert bar.note.startswith("Low fails: thickness = -1")


def test_the_time_to_consolidate_goes_with_thickness_squared_over_cv():
    ranked = claycalc.tornado(LINEAR, {"result": "t50"}, ["cv", "thickness"])
    assert ranked["input"].tolist() == ["layer 1 thickness", "layer 1 cv"]
    assert (ranked["at_high"] / ranked["at_base"]).tolist() == pytest.approx(
        [1.21, 1 / 1.1], rel=1e-3
    )


@pytest.mark.parametrize(
    ("subject", "inputs", "ranges", "message"),
    [
        (LINEAR, None, ["x"], "no percentage moves"),
        (LINEAR, None, ["ocr"], "no single number"),
        (LINEAR, None, {"mv": (2, 1)}, "above its high"),
        (LINEAR, None, {"mv": (1, 2, 3)}, "a low and a high"),
        (LINEAR, None, ["mv", "clay mv"], "twice"),
        ("swell_class", {"PI": 30}, None, "only a number"),
        ("settlement_mv", None, None, "no input to rank"),
    ],
)
def test_refusals(subject, inputs, ranges, message):
    with pytest.raises(InputError, match=message):
        claycalc.tornado(subject, inputs, ranges)


@pytest.mark.filterwarnings("ignore:This is for A alone")
def test_a_footing_away_from_the_point_is_ranked_if_asked_and_keeps_its_value_in_a_band():
    """On linear ground the settlement due to the neighbour is in proportion to its force."""

    def site(*forces):
        footings = [
            claycalc.Footing(name=name, x=x, y=0, width=2, length=2, force=force)
            for name, x, force in zip("AB", (0, 3), forces, strict=False)
        ]
        layers = [claycalc.Layer(thickness=8, unit_weight=18, mv=0.3)]
        return claycalc.SettlementCase(water_depth=0, layers=layers, loads=[], footings=footings)

    alone, both = (claycalc.settle(each).total for each in (site(400), site(400, 400)))
    ranked = claycalc.tornado(site(400, 400), ranges={"B force": (200, 800)})
    assert ranked["swing"][0] == pytest.approx(1.5 * (both - alone), rel=0.01)
    assert not claycalc.tornado(site(400, 400))["input"].str.startswith("footing 2").any()
    band = claycalc.settlement_band(site(400, 400), {"B force": (350, 1600)}, samples=100)
    assert band.settlement() == pytest.approx(both, rel=0.01)
    with pytest.raises(InputError, match="must include its value"):
        claycalc.settlement_band(site(400, 400), {"B force": (500, 1600)})
