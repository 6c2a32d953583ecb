"""The same job gives the same design settlement through every door."""

import dataclasses
import math
import random
import warnings

import pytest

import claycalc
from claycalc import Layer, Load, SettlementCase
from claycalc._cli import main
from claycalc._jobs.registry import jobs
from claycalc._sheets.xlsx import write_xlsx
from tests.project.test_promises import RELEASED, named_results, released_results

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ResultWarning")
CLAY = {"name": "Clay", "thickness": 15, "unit_weight": 19, "void_ratio": 0.8, "cc": 0.2}
CLAY |= {"cs": 0.04, "pop": 150, "cv": 3, "youngs_modulus": 20, "poissons_ratio": 0.5}
PIT = {"shape": "rectangle", "width": 20, "length": 20, "depth": 4}
DIG, RAFT = Load(**PIT, excavation=True), Load(**PIT, pressure=110, start=1)
BASEMENT = SettlementCase(layers=[Layer(**CLAY)], loads=[DIG, RAFT], water_depth=5)
DATE = 3


def with_loads(*loads, **changes):
    return dataclasses.replace(BASEMENT, loads=loads, **changes)


def varied_job(seed):
    """A workbook's contents. The seed's bits choose the features, so that they meet in pairs."""
    draw = random.Random(seed).uniform
    dug, drained, creeps, timed = seed & 1, seed & 2, seed % 3 == 0, seed % 5 != 4
    clay = {"name": "Clay", "thickness": draw(8, 14), "unit_weight": draw(17, 19), "cs": 0.04}
    clay |= {"void_ratio": draw(0.8, 1.2), "cc": draw(0.2, 0.4), "pop": draw(30, 90)}
    clay |= {"cv": draw(0.5, 4)} if timed else {}
    clay |= {"c_alpha": 0.008} if creeps else {}
    plan = {"shape": "rectangle", "width": draw(12, 25), "length": 25, "depth": 3 * dug}
    loads = [
        {"name": "First", **plan, "pressure": draw(40, 60), "start": 0.5, "ramp_time": 0.3},
        {"name": "Main", **plan, "pressure": draw(50, 70), "start": draw(1, 2)},
    ]
    job = {"water_depth": draw(3.5, 5), "date": DATE, "layers": [clay], "loads": loads}
    job |= {"stiffness": [{"layer": "Clay", "youngs_modulus": draw(15, 40)}]}
    job |= {"creep": "isotache" if seed & 4 else "classical"}
    if dug:
        loads.insert(0, {"name": "Pit", **plan, "ramp_time": 0.2})
        job |= {"more_loads": [{"load": "Pit", "excavation": "yes"}]}
    if drained:
        job |= {"drain_spacing": draw(1.5, 3), "drain_diameter": 0.06}
    return job | ({"unit_system": "US customary", "time_unit": "days"} if seed % 4 == 3 else {})


def built(kind, contents, path=None):
    """The named results in m. With a path, the input sheets are saved there."""
    sheets = jobs()[kind].workbook(contents).sheets
    if path:
        write_xlsx(path, [sheet for sheet in sheets if not sheet.result])
    size = 0.0254 if "unit_system" in contents else 0.001
    stored = {name[5:]: s.cells[area[:2]].value for s in sheets for name, area in s.names.items()}
    return {name: size * value for name, value in stored.items() if isinstance(value, float)}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 3, 4, 6, 9])
def test_every_door_gives_one_answer(seed, tmp_path):
    job, path = varied_job(seed), tmp_path / "case.xlsx"
    summary = built("settlement", job, path)
    total, case = summary["settlement_design"], claycalc.read_case(path)
    design, pressure = claycalc.design_settlement(case), case.loads[-1].pressure
    options = {"creep": case.creep}
    if case.drains:
        options |= {"drain_spacing": case.drains.spacing, "drain_diameter": case.drains.diameter}
    tables = case.layers, case.loads, case.water_depth, options
    narrow = {"Clay cc": [share * case.layers[0].cc for share in (0.999, 1.001)]}
    band = claycalc.settlement_band(case, narrow, samples=50, result="design")
    ranges = [{"input": "Clay Cc", "low": "-0.1 %", "high": "+0.1 %"}]
    sheet = built("uncertainty", job | {"ranges": ranges, "samples": 50})
    study = {"what_if_questions": [{"find": "load", "load": "Main", "settlement": 1000 * total}]}
    asked = jobs()["what-if"].workbook(job | study).listings[0].rows[0][2]

    close = {
        "Python": design.total,
        "parts": design.immediate + design.primary + design.creep,
        "cell": claycalc.ground_design(*tables),
        "table": claycalc.what_if(case, {"Main": [pressure]}, {"result": "design"})["design"][0],
        "ranking": claycalc.tornado(case, {"result": "design"}, {"Main": None})["at_base"][0],
    }
    assert close == pytest.approx(dict.fromkeys(close, total), rel=1.5e-3)
    assert [band.settlement(), sheet["uncertainty_design_median"]] == pytest.approx(
        [total] * 2, rel=5e-3
    )
    # This load is about half of all, so it takes twice the tolerance of the settlement.
    assert claycalc.allowed_load(case, total, "Main", "design") == pytest.approx(pressure, rel=3e-3)
    assert asked * (0.04788026 if "unit_system" in job else 1) == pytest.approx(pressure, rel=3e-3)
    if design.solution is None:
        assert design.end == math.inf
        return
    times = [0.25 * quarter for quarter in range(4 * DATE + 1)]
    readings = [{"time": at, "settlement": round(1000 * design.movement(at))} for at in times]
    watched = built("monitoring", job | {"ranges": [], "readings": readings})
    assert watched["monitoring_plate_1_design"] == pytest.approx(total, rel=5e-3)
    assert watched["monitoring_plate_1_design_fitted"] == pytest.approx(total, rel=0.02)
    inputs = {"result": "greatest_remaining", "time": DATE}
    remaining = [
        design.remaining(DATE),
        claycalc.ground_design(*tables, "remaining", DATE),
        claycalc.what_if(case, {"Main": [pressure]}, inputs)["greatest_remaining"][0],
        band.remaining(DATE),
        sheet["uncertainty_remaining_median"],
    ]
    assert remaining == pytest.approx([summary["settlement_remaining"]] * 5, abs=4e-3 * total)


def test_a_raft_feels_what_comes_after_its_excavation():
    """By a second route: a solution of each part, and a subtraction by hand."""
    design, course = claycalc.design_settlement(BASEMENT), claycalc.consolidate(BASEMENT)
    heave = claycalc.settle(with_loads(DIG)).immediate
    by_hand = course.settlement(50) - course.settlement(1) + course.static.immediate - heave
    assert design.total == pytest.approx(by_hand) == pytest.approx(0.0988, abs=1e-4)
    assert (design.start, design.end) == (1, 50)
    assert design.settlement([0.5, 50]) == pytest.approx([0, design.total])
    assert design.remaining(0) == pytest.approx(design.total, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("cv", [3, None])
def test_after_an_excavation_a_limit_is_about_the_building(cv):
    case = dataclasses.replace(BASEMENT, layers=[Layer(**CLAY | {"cv": cv})])
    allowed = claycalc.allowed_load(case, 0.05)
    lighter = dataclasses.replace(case, loads=[DIG, dataclasses.replace(RAFT, pressure=allowed)])
    assert allowed < 80
    assert claycalc.design_settlement(lighter).total == pytest.approx(0.05, rel=1e-3)
    band = claycalc.settlement_band(case, {"Clay cs": (0.035, 0.045)}, samples=50)
    assert band.chance_of_exceeding(0.05) == 1


@pytest.mark.slow
def test_the_final_primary_settlement_keeps_its_meaning_and_warns():
    tables = BASEMENT.layers, BASEMENT.loads, BASEMENT.water_depth
    for door in (
        lambda: claycalc.ground_settlement(*tables),
        lambda: claycalc.what_if(BASEMENT, {"load 2": [110]})["settlement"][0],
        lambda: claycalc.tornado(BASEMENT, ranges={"load 2": None})["at_base"][0],
    ):
        with pytest.warns(claycalc.ResultWarning, match="design settlement"):
            assert door() == pytest.approx(0.0225, abs=1e-4)
    for result in (claycalc.settle(BASEMENT), claycalc.consolidate(BASEMENT)):
        assert sum("design settlement" in each for each in result.warnings) == 1
    with pytest.warns(claycalc.ResultWarning, match="design settlement"):
        claycalc.allowed_load(with_loads(dataclasses.replace(RAFT, start=0)), 0.05)


def test_nothing_warns_where_the_two_agree():
    plain = with_loads(Load(pressure=80), layers=[Layer(**CLAY | dict.fromkeys(list(CLAY)[-2:]))])
    with warnings.catch_warnings(record=True, action="always") as caught:
        claycalc.allowed_load(plain, 0.05)
        claycalc.ground_settlement(plain.layers, plain.loads, plain.water_depth)
    assert [each for each in caught if "design" in str(each.message)] == []


def test_a_neighbour_has_stood_there_throughout():
    case = dataclasses.replace(BASEMENT, x=14)
    design, course = claycalc.design_settlement(case), claycalc.consolidate(case)
    assert design.start == 0
    assert design.total == pytest.approx(course.settlement(50) + course.static.immediate)
    assert claycalc.design_settlement(dataclasses.replace(case, x=10, y=10)).start == 1


@pytest.mark.parametrize(
    "further",
    [
        Load(pressure=0.1),
        Load(pressure=0.1, ramp_time=1),
        Load(**PIT, pressure=0.1, start=0.2),
        Load(**PIT, pressure=150, x=300),
        Load(**PIT, pressure=-76, x=300, start=0.5),
    ],
    ids=repr,
)
def test_a_negligible_or_distant_load_does_not_change_what_is_counted(further):
    design = claycalc.design_settlement(with_loads(further, DIG, RAFT))
    assert (design.start, design.total) == pytest.approx((1, 0.0988), rel=0.01)


def test_a_blinding_or_an_earlier_fill_does_not_start_the_building():
    later = [dataclasses.replace(load, start=load.start + 1) for load in (DIG, RAFT)]
    assert claycalc.design_settlement(with_loads(Load(pressure=20), *later)).start == 2
    assert claycalc.design_settlement(with_loads(DIG, Load(**PIT, pressure=3), RAFT)).start == 1


@pytest.mark.slow
def test_the_same_history_in_other_rows_is_counted_alike():
    whole = with_loads(DIG, dataclasses.replace(RAFT, ramp_time=1))
    lifts = [Load(**PIT, pressure=5.5, start=1 + at / 20, ramp_time=0.05) for at in range(20)]
    surcharged = with_loads(Load(pressure=60), Load(pressure=30, end=2), Load(pressure=9, start=3))
    taken_off = with_loads(Load(pressure=90), Load(pressure=-30, start=2), surcharged.loads[-1])
    for pair in ((whole, with_loads(DIG, *lifts)), (surcharged, taken_off)):
        one, other = map(claycalc.design_settlement, pair)
        assert (other.start, other.total) == pytest.approx((one.start, one.total), rel=1e-3)


@pytest.mark.slow
def test_an_ordinary_basement_is_solved(tmp_path):
    pit = PIT | {"length": 30}
    loads = [
        {"name": "Pit", **pit},
        {"shape": "drawdown", "drawdown": 2.5, "end": 1.5},
        {**pit, "pressure": 130, "start": 0.3, "ramp_time": 1},
    ]
    clay = {key: CLAY[key] for key in list(CLAY)[:-2]}
    job = {"water_depth": 2, "layers": [clay], "loads": loads}
    job |= {"more_loads": [{"load": "Pit", "excavation": "yes"}]}
    summary = built("settlement", job, tmp_path / "basement.xlsx")
    course = claycalc.consolidate(claycalc.read_case(tmp_path / "basement.xlsx"))
    by_hand = course.settlement(50) - course.settlement(0.3)
    assert summary["settlement_design"] == pytest.approx(by_hand)


@pytest.mark.slow
def test_the_handover_date_reaches_every_template(tmp_path):
    path = tmp_path / "case.xlsx"
    summary = built("settlement", varied_job(0), path)
    design = claycalc.design_settlement(claycalc.read_case(path))
    assert summary["settlement_remaining"] == pytest.approx(design.remaining(DATE))
    assert design.remaining(DATE) < 0.9 * design.remaining(2)
    study = tmp_path / "study.xlsx"
    asked = ["tornado", path, "--result", "greatest_remaining", "--vary", "Main", "-o", study]
    assert main([*map(str, asked)]) == 0
    stored = named_results(study).values()
    assert pytest.approx(1000 * design.remaining(DATE), rel=2e-3) in stored


@pytest.mark.parametrize(
    "path",
    [path for path in RELEASED if path.stem in ("settlement", "settlement-us")],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
@pytest.mark.slow
def test_a_script_goes_on_from_a_released_workbook(path):
    size = 0.0254 if path.stem.endswith("-us") else 0.001
    stored = size * released_results(path)["clay.settlement_final_primary"]
    assert claycalc.settle(claycalc.read_case(path)).total == pytest.approx(stored, rel=2e-4)


def test_another_workbook_or_a_bad_cell_is_named(tmp_path):
    with pytest.raises(claycalc.InputError, match=r"ncl\.xlsx: .* not a claycalc settlement"):
        claycalc.read_case(next(path for path in RELEASED if path.stem == "ncl"))
    with pytest.raises(claycalc.InputError, match=r"none\.xlsx"):
        claycalc.read_case(tmp_path / "none.xlsx")
