import dataclasses
import math
import warnings

import numpy as np
import pytest

import claycalc
from claycalc import ExtrapolationWarning, InputError, Layer, Load
from claycalc._ground.sweep import changed, total_settlement
from claycalc._what_if.case import CaseSubject
from tests.support.xlwings_server import MISSING, call_udf
from tests.what_if.closed_forms import FIRM, LAYERED, LINEAR, PER_KPA, SOFT, terzaghi

ONE_LAYER = {"thickness": 4, "e0": 1.2, "Cc": 0.4, "initial_stress": 50}


def test_two_inputs_of_a_function():
    vary = {"stress increase (kPa)": [50, 450], "cc": "0.2 to 0.6 step 0.2"}
    table = claycalc.what_if(claycalc.settlement_nc, vary, ONE_LAYER)
    assert list(table.columns) == ["stress_increase \\ cc", 0.2, 0.4, 0.6, "note"]
    expected = np.outer([math.log10(2), 1], [0.2, 0.4, 0.6]) * 4 / 2.2
    assert table[[0.2, 0.4, 0.6]].to_numpy() == pytest.approx(expected)


def test_a_range_of_cells_gives_the_same_as_a_dict():
    cells = [["cc", None, "stress_increase"], [0.2, None, "50, 450"], [0.4, None, None]]
    vary = {"cc": [0.2, 0.4], "stress_increase": [50, 450]}
    by_cells = claycalc.what_if("CLAY_SETTLEMENT_NC", cells, list(ONE_LAYER.items()))
    assert by_cells.equals(claycalc.what_if("settlement_nc", vary, ONE_LAYER))


def test_a_failure_and_a_breach_of_range_are_told_and_the_rest_go_on():
    with pytest.warns(ExtrapolationWarning, match="liquid_limit = 200"):
        table = claycalc.what_if("cc_nagaraj_murthy_1985", {"LL": [0.6, 60, 200]}, {"Gs": 2.5})
    values = table["cc_nagaraj_murthy_1985"].tolist()
    assert values == pytest.approx([math.nan, 0.2343 * 1.5, 0.2343 * 5], nan_ok=True)
    assert [note.split(":")[0] for note in table["note"]] == ["Fails", "", "Out of range"]
    assert "in percent" in table["note"][0]


def test_a_procedure_with_lists_and_options():
    inputs = {"thickness": "3, 5", "mv": [0.5, 0.5], "cv": [2, 2]}
    table = claycalc.what_if(
        "layered_consolidation", {"time": [-1, 1, 4], "drainage": "both, top"}, inputs
    )
    assert table["both"][1:].tolist() == pytest.approx([terzaghi(1), terzaghi(4)], abs=1e-4)
    assert table["top"][2] == pytest.approx(terzaghi(1), abs=1e-4)
    assert table["note"][0].startswith("Fails in 2 of 2")


def test_the_layered_reference_case():
    table = claycalc.what_if(LAYERED, {"load": [0, 80], "Firm clay Cc": [0, 0.01, 0.3]})
    assert table[0].tolist() == pytest.approx([0, SOFT], abs=1e-5)
    assert table[0.3].tolist() == pytest.approx([0, SOFT + FIRM], abs=1e-5)
    assert table[0.01].isna().all()
    assert "exceeds cc" in table["note"][1]


def test_results_in_time():
    vary = {"time": [0.5, 4], "cv": [2, 6]}
    degrees = np.array([[terzaghi(time, cv) for cv in (2, 6)] for time in (0.5, 4)])
    found = claycalc.what_if(LINEAR, vary, {"result": "degree"})
    assert found[[2, 6]].to_numpy() == pytest.approx(degrees, abs=2e-4)
    final = 100 * PER_KPA
    for result, expected in (
        ("settlement_at", final * terzaghi(4)),
        ("remaining", final * (1 - terzaghi(4))),
    ):
        found = claycalc.what_if(LINEAR, {"load": 100}, {"result": result, "time": 4})
        assert found[result][0] == pytest.approx(expected, abs=1e-4)
    t90 = claycalc.what_if(LINEAR, {"load": [0, 100]}, {"result": "t90"})["t90"]
    assert t90.tolist() == pytest.approx([math.nan, 0.8481 * 16 / 2], rel=1e-3, nan_ok=True)


@pytest.mark.slow
def test_a_batch_equals_its_cases_one_by_one_for_every_input():
    estimated = Layer(
        thickness=3,
        unit_weight=17,
        void_ratio=1.1,
        liquid_limit=60,
        specific_gravity=2.7,
        cc_from="nagaraj_murthy_1985",
        sublayers=3,
    )
    loads = [
        Load(shape="rectangle", pressure=90, width=6, length=9, depth=0.8, x=1, y=1),
        Load(shape="circle", pressure=40, diameter=5, x=4),
        Load(shape="drawdown", drawdown=1.5),
        Load(pressure=20, end=2),
    ]
    case = dataclasses.replace(LAYERED, layers=[*LAYERED.layers, estimated], loads=loads, x=0.5)
    subject, generator = CaseSubject(case, "settlement"), np.random.default_rng(4)
    numbers = [each for each, base in subject.base.items() if not isinstance(base, str)]
    assert len(numbers) > 40
    for variable in numbers:
        values = generator.uniform(-0.5, 2, 3) * (subject.base[variable] or 1)
        found = subject.evaluate({variable: values}).values
        for value, one in zip(values.tolist(), found, strict=True):
            try:
                expected = total_settlement(changed(case, {subject.inputs[variable]: value}))
            except InputError:
                expected = math.nan
            assert one == pytest.approx(expected, rel=1e-9, nan_ok=True), variable.name


def test_a_correlation_in_the_ground_is_flagged_cell_by_cell():
    clay = Layer(
        thickness=3,
        unit_weight=17,
        void_ratio=1.5,
        liquid_limit=60,
        specific_gravity=2.7,
        cc_from="nagaraj_murthy_1985",
    )
    case = dataclasses.replace(LAYERED, layers=[LAYERED.layers[0], clay])
    with warnings.catch_warnings(action="ignore"):
        notes = claycalc.what_if(case, {"LL": [30, 60, 170], "load": [10, 20]})["note"]
    assert [note.startswith("Out of range in 2 of 2") for note in notes] == [True, False, True]


def test_cautions():
    assert "does not change" in claycalc.what_if(LINEAR, {"cv": [1, 2]})["note"][0]
    notes = claycalc.what_if(LAYERED, {"OCR": [0.5, 2]})["note"]
    assert ["underconsolidated" in note for note in notes] == [True, False]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("soft CLAY: Cc", "layer 2 cc"),
        ("Layer 3 e0", "layer 3 void_ratio"),
        ("Firm clay thickness (m)", "layer 3 thickness"),
        ("Sand γ", "layer 1 unit_weight"),
        ("pop", "layer 3 pop"),
        ("fill", "load 1 pressure"),
        ("q", "load 1 pressure"),
        ("x", "x"),
        ("water table", "water_depth"),
    ],
)
def test_names_of_the_ground(typed, name):
    assert CaseSubject(LAYERED, "settlement").variable(typed).name == name


@pytest.mark.parametrize(
    ("subject", "vary", "inputs", "message"),
    [
        (LAYERED, {"cc": [1]}, None, "could mean layer 1 cc or layer 2 cc"),
        (LAYERED, {"load (ft)": [1]}, None, "unit of the same kind"),
        (LAYERED, {"soft clay thikness": [1]}, None, "Did you mean layer 2 thickness"),
        (LAYERED, {"drain spacing": [1]}, None, "no drains"),
        (LAYERED, {"load": [1], "fill": [2]}, None, "twice"),
        (LAYERED, {"load": [1], "x": [2], "y": [3]}, None, "one or two"),
        (LAYERED, {"load": [1]}, {"water_depth": 2}, "part of the case"),
        (LAYERED, {"load": [1]}, {"result": "t90"}, "Every cell .* cv"),
        (LINEAR, {"load": [1]}, {"result": "degree"}, "needs a value for time"),
        (LINEAR, {"load": range(300), "x": range(300)}, None, "limit is 50,000"),
        (LINEAR, {"load": range(40), "x": range(40)}, {"result": "t50"}, "limit is 1,000"),
        ("settlement_nc", {"cc": [1]}, ONE_LAYER, "needs a value for stress_increase"),
        ("settlement_nc", {"cc": [1]}, ONE_LAYER | {"cc": 1}, "twice"),
        ("settlement_nc", [[1], [2]], None, "name above"),
        ("compare", {"quantity": "cc"}, None, "single value"),
    ],
)
def test_refusals(subject, vary, inputs, message):
    with pytest.raises(InputError, match=message):
        claycalc.what_if(subject, vary, inputs)


def test_the_worksheet_functions_of_the_ground():
    layers, loads = (
        (("thickness", "unit_weight", "mv"), (8.0, 17.0, 0.5)),
        (("pressure",), (100.0,)),
    )
    vary = (("load", "mv"), (50.0, "-1, 1"), (100.0, None))
    header, *rows = call_udf("ground_what_if", layers, loads, 0.0, vary, *[MISSING] * 3)
    assert header == ["load 1 pressure \\ layer 1 mv", -1, 1, "note"]
    assert [row[:3] for row in rows] == [
        [50, "#N/A", pytest.approx(0.4)],
        [100, "#N/A", pytest.approx(0.8)],
    ]
    ranked = call_udf("ground_tornado", layers, loads, 0.0, (("mv", 0.25, 1.0),), *[MISSING] * 4)
    assert ranked[1][:8] == pytest.approx(["layer 1 mv", 0.25, 0.5, 1, 0.2, 0.4, 0.8, 0.6])
    allowed = call_udf("ground_allowed_load", layers, loads, 0.0, ((0.1, 99.0),), MISSING, MISSING)
    assert allowed == [pytest.approx(25), "#N/A"]


@pytest.mark.filterwarnings("ignore::claycalc.ResultWarning")
def test_the_loads_of_a_widening_can_be_varied():
    """On linear ground the settlement is in proportion to the weight of the new fill."""
    bank = {"shape": "embankment", "height": 3, "unit_weight": 20, "slope_width": 6}
    loads = [
        claycalc.Load(**bank, width=10, existing=True),
        claycalc.Load(**bank, width=18, x=4, widening=True),
    ]
    layers = [claycalc.Layer(thickness=8, unit_weight=17, mv=0.5)]
    case = claycalc.SettlementCase(layers=layers, loads=loads, water_depth=0, x=10)
    table = claycalc.what_if(case, {"load 2 unit_weight": [10, 20]})
    whole = claycalc.settle(case).total
    assert table["settlement"].tolist() == pytest.approx([whole / 2, whole], rel=2e-3)
