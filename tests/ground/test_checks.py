import math
import pickle

import pytest

import claycalc
from claycalc import Drains, InputError, Layer, Load, consolidate, settle
from claycalc._ground.model import CaseError
from tests.ground.cases import SAND, case_of, clay


def fault(calculate, case):
    with pytest.raises(CaseError) as caught:
        calculate(case)
    error = caught.value
    assert "\n" not in str(error)
    return error.part, error.index, error.field


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"thickness": 0}, "thickness"),
        ({"thickness": math.nan}, "thickness"),
        ({"thickness": math.inf}, "thickness"),
        ({"unit_weight": 1800}, "unit_weight"),
        ({"unit_weight": 8}, "unit_weight"),
        ({"void_ratio": None}, "void_ratio"),
        ({"cc": None}, "cc"),
        ({"cc": -0.1}, "cc"),
        ({"cc": "soft"}, "cc"),
        ({"cc": True}, "cc"),
        ({"cs": 0.5}, "cs"),
        ({"cs": None, "ocr": 2}, "cs"),
        ({"ocr": 1, "pop": 20}, "pop"),
        ({"ocr": 2, "preconsolidation_from": "hansbo_1957"}, "preconsolidation_from"),
        ({"pop": -30}, "pop"),
        ({"mv": 0.5}, "model"),
        ({"model": "plastic"}, "model"),
        ({"model": "mv", "mv": 9}, "mv"),
        ({"model": "chai", "log_slope": 1, "void_ratio_shift": -1.5}, "void_ratio_shift"),
        ({"cc2": 0.2, "cc3": 0.1, "stress2": 900, "stress3": 800}, "stress3"),
        ({"model": "icl", "line": "habibbeygi_2018", "preconsolidation": 9000}, "line"),
        ({"cc": None, "swell_pressure": 60}, "cc"),
        ({"cv": 1, "permeability": 1e-9}, "permeability"),
        ({"cc": None, "cc_from": "cc_skempton_1944"}, "cc_from"),
        ({"cc": None, "cc_from": "cv_sharma_bora"}, "cc_from"),
        ({"cc": None, "cc_from": "cc_ogawa_1978", "liquid_limit": 15}, "cc_from"),
        ({"liquid_limit": 0.6}, "liquid_limit"),
        ({"compression_ratio": 0.2}, "model"),
        ({"cc": None, "compression_ratio": 0.2, "ocr": 2}, "recompression_ratio"),
        (
            {"cc": None, "compression_ratio": 0.02, "recompression_ratio": 0.2},
            "recompression_ratio",
        ),
        ({"cc": None, "modulus_number": 15, "pop": 10}, "recompression_modulus_number"),
        ({"cc": None, "youngs_modulus": 10}, "cc"),
        ({"cc": None, "cs": None, "youngs_modulus": 10, "poissons_ratio": 0.5}, "poissons_ratio"),
        ({"poissons_ratio": 0.3}, "youngs_modulus"),
        ({"c_alpha": 0.02, "creep_ratio": 0.01}, "creep_ratio"),
        ({"unit_weight_above_water": 17}, "unit_weight_above_water"),
        ({"piezometric_depth": -3}, "piezometric_depth"),
        ({"final_piezometric_depth": -12}, "final_piezometric_depth"),
        ({"cs": None, "final_piezometric_depth": -1}, "cs"),
        ({"sublayers": 2.5}, "sublayers"),
        ({"free_draining": "perhaps"}, "free_draining"),
    ],
)
def test_a_bad_layer_is_named_with_its_field(changes, field):
    assert fault(settle, case_of(SAND, clay(**changes))) == ("layer", 1, field)


@pytest.mark.parametrize(
    ("load", "field"),
    [
        (Load(), "pressure"),
        (Load(pressure=50, width=2), "width"),
        (Load(shape="rectangle", pressure=50, width=2), "length"),
        (Load(shape="strip", pressure=50, width=0), "width"),
        (Load(pressure=50, depth=6), "depth"),
        (Load(pressure=50, start=1, ramp_time=1, end=1.5), "end"),
        (Load(pressure=-60), "pressure"),
        (Load(pressure=-68, depth=4), "pressure"),
        (Load(height=2), "unit_weight"),
        (Load(pressure=40, height=2, unit_weight=20), "height"),
        (Load(height=2, unit_weight=20, depth=1), "height"),
        (Load(height=2, unit_weight=20, unit_weight_below_water=11), "unit_weight_below_water"),
        (Load(shape="strip", pressure=50, width=2, right_slope_width=3), "right_slope_width"),
        (Load(pressure=20, existing=True, end=1), "end"),
        (Load(pressure=-5, existing=True), "pressure"),
        (Load(excavation=True), "depth"),
        (Load(excavation=True, depth=2, pressure=-30), "pressure"),
    ],
)
def test_a_bad_load_is_named_with_its_field(load, field):
    case = case_of(SAND, clay(), load=[Load(pressure=10), load])
    assert fault(settle, case) == ("load", 1, field)


@pytest.mark.parametrize(
    ("layer", "options", "expected"),
    [
        (clay(), {}, ("layer", 0, "cv")),
        (clay(cv=1, cs=None), {"load": [Load(pressure=50, end=1)]}, ("layer", 0, "cs")),
        (
            Layer(thickness=1, unit_weight=18, mv=1, cv=1, c_alpha=0.01),
            {},
            ("layer", 0, "void_ratio"),
        ),
        (clay(free_draining=True, c_alpha=0.01), {}, ("case", None, "creep_start")),
        (clay(cv=1), {"drains": Drains(spacing=1.5, diameter=66)}, ("drains", None, "spacing")),
        (
            clay(cv=1),
            {"drains": Drains(spacing=1.5, diameter=0.06, vacuum=60, start=1, vacuum_end=0.5)},
            ("drains", None, "vacuum_end"),
        ),
    ],
)
def test_what_the_rate_needs_is_named(layer, options, expected):
    assert fault(consolidate, case_of(layer, **options)) == expected


def test_the_message_and_its_place_survive_pickling():
    with pytest.raises(InputError, match=r"^Layer 1: thickness = -4 m must be greater") as caught:
        settle(case_of(clay(thickness=-4)))
    assert pickle.loads(pickle.dumps(caught.value)).field == "thickness"


def test_a_case_and_its_result_print_briefly():
    case = case_of(Layer(thickness=4, unit_weight=16, mv=0.5), load=100, water_depth=4)
    assert repr(case.layers[0]) == "Layer(thickness=4, unit_weight=16, mv=0.5)"
    names = ("SettlementCase", "Layer", "Load")
    assert eval(repr(case), {name: getattr(claycalc, name) for name in names}) == case
    result = settle(case)
    assert repr(result) == "SettlementResult(total=0.2 m, by_layer=(0.2))"
    assert result.to_frame()["settlement"].sum() == pytest.approx(0.2)
