"""A building on footings, from the sheets to the verdict, and through the other doors."""

from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import InputError, Limits, Load
from claycalc._jobs.what_if.job import WHAT_IF
from tests.jobs.settlement.cases import SIMPLE, layer
from tests.jobs.settlement.workbook import JOB, Run

THIN = [layer("Sand", 1.98, 18, cc=0), layer("Clay", 0.04, 18, mv=2.5)]
# The middle of the clay is at half the side below each: Fadum's factor is 0.17522 a corner.
FAR_APART = [
    {"name": name, "x": 500 * at, "width": 4, "force": 1600 * pressure}
    for at, (name, pressure) in enumerate({"A": 2.0, "B": 3.8, "C": 2.6}.items())
]
ROW = SIMPLE | {"layers": THIN, "loads": [], "footings": FAR_APART}
PER_100_KPA = 10 * 4 * 0.17522  # mm


def test_the_summary_opens_with_the_verdict_and_leads_with_the_worst_footing():
    result = Run(ROW | {"limit_total": 25, "limit_differential": 20})
    total, differential = result.table("Settlement", "Allowed")
    assert (total["Found"], total["Place"]) == (pytest.approx(3.8 * PER_100_KPA, rel=1e-3), "B")
    assert differential["Found"] == pytest.approx(1.8 * PER_100_KPA, rel=1e-3)
    assert [each["Verdict"] for each in (total, differential)] == ["FAIL", "pass"]
    assert result.named("verdict") == "1 of the 2 limits is NOT met."
    assert result.named("design") == pytest.approx(total["Found"], rel=1e-3)
    assert result.named("footing_c") == pytest.approx(2.6 * PER_100_KPA, rel=1e-3)
    headings = [row[0] for row in result.rows("Settlement")]
    assert headings.index("Verdict") < headings.index("Result")
    assert "Verdict" not in Run(ROW).text("Settlement")


def test_a_bad_footing_is_named_by_its_cell():
    footings = [FAR_APART[0], FAR_APART[1] | {"pressure": 9}]
    with pytest.raises(InputError, match=r"Footings, cell D\d+ \(B\): Force and Pressure are both"):
        Run(ROW | {"footings": footings})


def test_a_rigid_raft_has_one_settlement_and_says_how():
    raft = {"name": "Raft", "shape": "rectangle", "pressure": 300, "width": 4, "length": 4}
    result = Run(
        ROW | {"footings": [], "loads": [raft], "more_loads": [{"load": "Raft", "rigid": "yes"}]}
    )
    share = claycalc.stress_rectangle(1, 4, 4, 2, 0.74 * 2, 0.74 * 2)
    assert result.named("design") == pytest.approx(10 * 3 * share, rel=1e-3)
    assert "characteristic points" in result.text("Settlement")
    assert "Corner" not in result.text("Settlement")


@pytest.mark.slow
def test_the_example_meets_its_limits_and_python_agrees(run, saved):
    result = run("building")
    assert (result.named("verdict"), result.report.notes) == ("All 4 limits are met.", [])
    plan = claycalc.settlement_in_plan(claycalc.read_case(saved("building")))
    assert result.named("design") == pytest.approx(1000 * plan.points[0].total, rel=1e-3)
    assert result.named("limit_distortion_found") == pytest.approx(1 / plan.limits[2].found)
    assert len(result.sheets["Settlement"].page_breaks) == 1


@pytest.mark.slow
def test_the_plan_has_one_scale_and_each_contour_is_at_its_level():
    pad = {"shape": "circle", "pressure": 300, "diameter": 4}
    result = Run(ROW | {"footings": [], "loads": [pad]})
    chart = result.sheets["Settlement"].charts[1]
    *_, width, height = chart.plot_area
    across, up = (axis.greatest - axis.least for axis in (chart.x, chart.y))
    assert across / (width * chart.width) == pytest.approx(up / (height * chart.height), rel=0.02)
    lines = [each for each in chart.series if result.plotted(each.name)[0].isdigit()]
    assert sum(each.look.labelled for each in lines) == len(lines) / 2 >= 5
    for each in lines:
        radius = np.hypot(result.plotted(each.x), result.plotted(each.y))
        level = float(result.plotted(each.name)[0])
        assert 10 * claycalc.stress_circle(3, 4, 2, radius) == pytest.approx(level, abs=0.4)


def test_the_allowed_load_just_meets_the_governing_limit():
    case = Run(ROW | {"limit_total": 25, "limit_differential": 9}).case
    with pytest.warns(claycalc.ResultWarning, match="What governs: the differential"):
        pressure = claycalc.allowed_load(case)
    assert pressure == pytest.approx(380 * 9 / (1.8 * PER_100_KPA), rel=3e-3)
    with pytest.raises(InputError, match="no limits"):
        claycalc.allowed_load(replace(case, limits=None))


@pytest.mark.slow
def test_drains_and_a_surcharge_can_aim_at_the_limits():
    clay = claycalc.Layer(thickness=6, unit_weight=17, mv=0.5, cv=1)
    drains = claycalc.Drains(spacing=2, diameter=0.066)
    plain = claycalc.SettlementCase(
        layers=[clay], loads=[Load(pressure=60)], water_depth=1, drains=drains
    )
    limited = replace(plain, limits=Limits(remaining=0.02, total=1))
    for solve in (claycalc.drain_spacing_for, claycalc.surcharge_for):
        assert solve(limited, 1) == pytest.approx(solve(plain, 1, remaining=0.02), rel=0.01)


@pytest.mark.slow
def test_what_if_varies_a_footing_and_finds_the_load_for_the_limits():
    study = {
        "what_if_tables": [
            {"result": "differential", "row_input": "B force", "row_values": "4800, 8000 kN"}
        ],
        "what_if_questions": [{"find": "load"}],
        "limit_differential": 9,
    }
    table, answers = WHAT_IF.workbook(ROW | study).listings
    assert [row[1] for row in table.rows] == pytest.approx([PER_100_KPA, 3 * PER_100_KPA], rel=2e-3)
    assert pytest.approx(380 * 9 / (1.8 * PER_100_KPA), rel=3e-3) in answers.rows[0]


@pytest.mark.slow
def test_us_units_give_the_same_verdict(run):
    result = Run(JOB.more_examples["building"]() | {"unit_system": "US customary"})
    assert 25.4 * result.named("design") == pytest.approx(run("building").named("design"), 1e-4)
    assert " mm" not in result.text("Settlement") + result.text("Plan")
    assert result.named("verdict") == "All 4 limits are met."
