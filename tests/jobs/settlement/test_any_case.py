"""Seeded cases that mix every input: a refusal that names a cell, or the core's own numbers."""

import random

import pytest

import claycalc
from tests.jobs.settlement.workbook import Run

SOILS = (
    ({"void_ratio": 1.4, "cc": 0.45, "cs": 0.06, "ocr": 1.5}, {}),
    ({"void_ratio": 6, "cc": 3, "cs": 0.3, "pop": 10}, {"youngs_modulus": 2}),
    ({"mv": 0.4}, {}),
    ({"cc": 0}, {"youngs_modulus": 30}),
    ({}, {"youngs_modulus": 15, "poissons_ratio": 0.25}),
    ({"preconsolidation": 90}, {"compression_ratio": 0.2, "recompression_ratio": 0.02}),
    ({}, {"modulus_number": 20, "recompression_modulus_number": 200}),
)
SHAPES = (
    {},
    {"shape": "strip", "width": 3},
    {"shape": "rectangle", "width": 6, "length": 9, "y": 1},
    {"shape": "circle", "diameter": 10},
    {"shape": "embankment", "width": 8, "slope_width": 6},
)


def random_contents(rng, cv=None):
    def sometimes(chance, **values):
        return values if rng.random() < chance else {}

    contents = {key: [] for key in ("layers", "stiffness", "levels", "loads", "more_loads")}
    for name in "ABCD"[: rng.randint(1, 4)]:
        main, stiffness = rng.choice(SOILS)
        sizes = {"thickness": rng.choice([0.7, 2, 5]), "unit_weight": rng.choice([15, 19])}
        contents["layers"].append({"name": name, "cv": cv} | sizes | main)
        contents["stiffness"].append({"layer": name} | stiffness)
        contents["levels"].append(
            {"layer": name}
            | sometimes(0.2, unit_weight_above_water=14)
            | sometimes(0.1, piezometric_depth=rng.choice([0.5, 3]))
            | sometimes(0.1, final_piezometric_depth=4)
        )
    for name in "PQR"[: rng.randint(1, 3)]:
        size = rng.choice([{"pressure": 50}, {"height": 2, "unit_weight": 19}])
        load = {"name": name} | rng.choice(SHAPES) | size | sometimes(0.3, x=4)
        more = sometimes(0.2, existing="yes") or sometimes(0.3, excavation="yes")
        if "excavation" in more:
            load = {key: load[key] for key in load.keys() - size.keys()} | {"depth": 0.5}
        elif not more:
            load |= sometimes(0.5, start=1, ramp_time=0.2) | sometimes(0.2, end=3)
        if "slope_width" in load:
            more |= sometimes(0.5, right_slope_width=3)
        contents["loads"].append(load)
        contents["more_loads"].append({"load": name} | more)
    if rng.random() < 0.2:
        contents["loads"].append({"shape": "drawdown", "drawdown": 1.5})
    return (
        contents
        | {"water_depth": rng.choice([0, 1, 3])}
        | sometimes(0.3, submergence="yes")
        | sometimes(0.3, natural_strain="yes")
        | sometimes(0.2, spread="2:1")
        | sometimes(0.2, x=2)
        | sometimes(0.3, unit_system="US customary", time_unit="months")
    )


def check(contents):
    """Whether the case has an answer."""
    try:
        result = Run(contents)
    except claycalc.InputError as error:
        assert ", cell " in str(error)
        return False
    millimetres = 25.4 if "unit_system" in contents else 1
    expected = 1000 * claycalc.settle(result.case).total
    assert millimetres * result.answer() == pytest.approx(expected, rel=1e-7, abs=1e-7)
    assert "ut of date" not in result.text("Settlement")
    return True


@pytest.mark.slow
def test_the_live_total_is_the_cores_with_any_mix_of_inputs():
    assert sum(check(random_contents(random.Random(seed))) for seed in range(9)) >= 7


def test_water_seeps_through_an_elastic_layer_that_has_a_cv():
    layers = [{"name": name, "thickness": 3, "unit_weight": 19, "cv": 2} for name in "ABC"]
    contents = {"water_depth": 1, "layers": layers, "loads": [{"pressure": 20}]}
    contents["stiffness"] = [{"layer": name, "youngs_modulus": 10} for name in "ABC"]
    assert check(contents | {"levels": [{"layer": "A", "final_piezometric_depth": 2}]})
