"""A building on footings, from the sheets to the verdict, and through the other doors."""

from dataclasses import replace

import numpy as np
import openpyxl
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


@pytest.fixture(scope="module")
def schedule(tmp_path_factory):
    return Run(ROW | {"footings": FAR_APART[:1]}).save(tmp_path_factory.mktemp("paste") / "a.xlsx")


def pasted(schedule, columns, over):
    """The footing that is read once these columns are pasted over so many of the template's."""
    book = openpyxl.load_workbook(schedule)
    sheet = book["Footings"]
    top = next(row[0].row for row in sheet.iter_rows() if row[0].value == "Footing")
    for at in range(1, 14):
        sheet.cell(top + 1, at).value = None
        if at <= over:
            sheet.cell(top, at).value = None
    for at, cells in enumerate(columns.items(), 1):
        sheet.cell(top, at).value, sheet.cell(top + 1, at).value = cells
    book.save(path := schedule.with_name("pasted.xlsx"))
    return claycalc.read_case(path).footings[0]


PLACED = {"Column": "C1", "N (m)": 181200.5, "Easting [m]": 532100.25, "N (MN)": 0.6}


@pytest.mark.slow
@pytest.mark.parametrize("over", [0, 13])
def test_a_schedule_may_bring_its_own_headings_order_and_units(schedule, over):
    sizes = {"L (mm)": 3000, "Width, ft": 10, "Founding depth (m)": 1.5, "Mx (kNm)": 12}
    with pytest.warns(claycalc.ResultWarning, match=r'not used: "Mx \(kNm\)"'):
        found = pasted(schedule, PLACED | sizes, over)
    read = found.x, found.y, found.force, found.width, found.length, found.depth
    assert (found.name, read) == ("C1", pytest.approx((532100.25, 181200.5, 600, 3.048, 3, 1.5)))


@pytest.mark.slow
@pytest.mark.parametrize("unclear", [{"Depth (m)": 0.6}, {"Length": 3}, {"Size (m)": "2 x 3"}])
def test_a_pasted_column_that_may_be_an_input_is_asked_about(schedule, unclear):
    with pytest.raises(InputError, match=r"cell F\d+: the heading .* is not known"):
        pasted(schedule, PLACED | {"B (m)": 2} | unclear, 13)


def test_an_answer_for_one_footing_says_what_it_leaves_out():
    case = Run(ROW | {"limit_tilt": 500}).case
    with pytest.warns(claycalc.ResultWarning, match="for B alone.*other footings.*limit on tilt"):
        claycalc.allowed_load(case, 0.005)
    band = claycalc.settlement_band(case, {"Clay mv": (2, 3)}, samples=50)
    assert "for B alone" in band.warnings[0]


@pytest.mark.slow
def test_the_allowed_load_is_found_though_a_light_raft_would_heave_too_much():
    clay = claycalc.Layer(thickness=15, unit_weight=19, mv=0.1, cv=3)
    plan = {"shape": "circle", "diameter": 20, "depth": 4}
    loads = [Load(**plan, excavation=True), Load(**plan, pressure=1, start=0.1, rigid=True)]
    case = claycalc.SettlementCase(layers=[clay], loads=loads, water_depth=5)
    with pytest.warns(claycalc.ResultWarning):
        found = claycalc.allowed_load(replace(case, limits=Limits(total=0.02)))
        assert found == pytest.approx(claycalc.allowed_load(case, 0.02), rel=3e-3)
    assert claycalc.design_settlement(case).total < -0.02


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
