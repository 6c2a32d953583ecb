"""The summary leads with the design answer, and shows what it was calculated from."""

import dataclasses
import math

import numpy as np
import pytest

import claycalc
from tests.jobs.settlement.cases import REFERENCE, SIMPLE, layer
from tests.jobs.settlement.workbook import Run

# Values for this ground were computed apart from the product, by finite volumes.
CREEPING = REFERENCE | {
    "layers": [REFERENCE["layers"][0], REFERENCE["layers"][1] | {"c_alpha": 0.032}],
    "flow": [{"layer": "Clay", "permeability": 5e-9, "ck": 1}],
}
FOOTING = {"shape": "rectangle", "pressure": 100, "width": 4, "length": 4}


def leading(result):
    cells = result.sheets["Settlement"].cells
    rows = [row for (row, column), cell in cells.items() if column == 3 and cell.style.size > 11]
    return [cells[row, 0].value for row in sorted(rows)]


@pytest.mark.slow
def test_a_surcharged_fill_leads_with_the_design_life_and_what_remains():
    result = Run(CREEPING | {"loads": [{"pressure": 60}, {"pressure": 40, "end": 2}], "date": 3})
    assert leading(result) == ["Settlement at 50 yr"]
    assert result.named("design") == pytest.approx(936.1, rel=0.005)
    assert result.named("at_date") == pytest.approx(913.1, rel=0.005)
    assert result.named("with_no_load") == pytest.approx(130.4, rel=0.005)
    assert result.named("final_primary") == pytest.approx(530.8, rel=0.001)
    parts = result.named("design_primary") + result.named("design_creep")
    assert parts == pytest.approx(result.named("design"))
    assert result.named("clay_at_design_life") == pytest.approx(result.named("design"))
    assert "the soil creeps from the first day" in result.text("Time")


@pytest.mark.slow
def test_rebound_does_not_cancel_what_remains():
    result = Run(CREEPING | {"loads": [{"pressure": 60}, {"pressure": 40, "end": 2}]})
    assert result.named("remaining") >= (936.1 - 913.1) * 0.95  # the net is 4.6 mm
    assert "nothing taken off for heave or rebound" in result.text("Settlement")


@pytest.mark.parametrize(("cv", "label"), [(None, "after the heave"), (1000, "from 1 to 50 yr")])
def test_a_pad_in_an_excavation_leads_with_its_own_settlement(cv, label):
    dig = {"pressure": -30, "depth": 2}
    pad = {"name": "Raft", "pressure": 45, "depth": 2, "start": 1}
    ground = [layer("Clay", 6, 20, mv=0.25, cv=cv)]
    result = Run({"water_depth": 2, "layers": ground, "loads": [dig, pad]})
    assert leading(result)[0] == f"Settlement {label}"
    assert result.named("design") == pytest.approx(0.25 * 45 * 4, rel=1e-4)
    assert result.named("final_primary") == pytest.approx(0.25 * 15 * 4)
    assert "U =" not in result.text("Settlement")


@pytest.mark.parametrize(("cv", "warned"), [(1, True), (1000, False)])
def test_heave_that_is_unfinished_when_building_starts_is_warned_of(cv, warned):
    loads = [{"pressure": -30, "depth": 2}, {"pressure": 45, "depth": 2, "start": 0.2}]
    ground = [layer("Clay", 6, 20, mv=0.25, cv=cv)]
    text = Run({"water_depth": 2, "layers": ground, "loads": loads}).text("Settlement")
    assert (f"the primary settlement ends at {0.25 * 45 * 4:.0f} mm" in text) == warned


def test_a_layer_that_adds_no_immediate_settlement_is_named():
    layers = [layer("Clay", 4, 18, mv=0.2), layer("Silt", 2, 18, mv=0.1)]
    stiffness = [{"layer": "Clay", "youngs_modulus": 10}]
    result = Run(SIMPLE | {"layers": layers, "stiffness": stiffness, "loads": [FOOTING]})
    assert "E is blank for layer 2," in result.text("Settlement")


def test_digging_and_building_at_one_time_is_warned_of():
    loads = [{"pressure": -30, "depth": 2}, {"pressure": 45, "depth": 2}]
    result = Run(
        {"water_depth": 2, "layers": [layer("Clay", 6, 20, mv=0.25, cv=5)], "loads": loads}
    )
    assert "the heave cancels part of the settlement" in result.text("Settlement")
    assert result.named("after_heave") == pytest.approx(45)


def test_immediate_settlement_is_shown_apart_as_steinbrenner_gives_it():
    clay = layer("Clay", 4, 18, mv=0.2)
    stiffness = [{"layer": "Clay", "youngs_modulus": 10, "poissons_ratio": 0.5}]
    result = Run(SIMPLE | {"layers": [clay], "stiffness": stiffness, "loads": [FOOTING]})
    assert leading(result) == ["Final settlement"]
    assert result.named("design_immediate") == pytest.approx(17.11, abs=0.01)
    assert result.named("design_primary") == pytest.approx(result.named("final_primary"))


def test_submergence_and_the_fill_needed_match_the_reference(run):
    assert run("sinking").named("final_primary") == pytest.approx(488.6, rel=0.001)
    assert run("sinking").named("fill_needed") == pytest.approx(3.580, abs=0.002)
    lost = [row["Lost by sinking (kPa)"] for row in run("sinking").table("Sublayers", "Branch")]
    assert lost[-1] == pytest.approx(9.81 * 0.4886, rel=0.002)


def test_centre_edge_and_corner_follow_the_stress_under_a_rectangle():
    """At a depth of half the side, Fadum's factors are 0.1752, 0.1999 and 0.2325 a corner."""
    thin = [layer("Sand", 1.995, 18, cc=0), layer("Clay", 0.01, 18, mv=1)]
    rows = Run(SIMPLE | {"layers": thin, "loads": [FOOTING]}).table("Settlement", "Point")
    assert [row["Point"] for row in rows] == ["Centre", "Edge", "Corner"]
    centre, edge, corner = 4 * 0.17522, 2 * 0.19994, 0.23247
    found = [row["Final settlement (mm)"] for row in rows]
    assert found == pytest.approx([centre, edge, corner], rel=2e-4)
    assert rows[2]["Difference (mm)"] == pytest.approx(centre - corner, rel=2e-4)
    assert rows[2]["Slope"] == pytest.approx(math.hypot(2000, 2000) / (centre - corner), rel=2e-4)


def test_points_of_the_users_own_replace_those_of_the_load():
    result = Run(
        SIMPLE | {"loads": [FOOTING], "x": 5, "points": [{"name": "Pipe", "x": 9, "y": 1}]}
    )
    rows = result.table("Settlement", "Point")
    assert [row["Point"] for row in rows] == ["Point calculated", "Pipe"]
    there = claycalc.settle(dataclasses.replace(result.case, x=9, y=1)).total
    assert result.named("pipe_design") == pytest.approx(1000 * there)
    assert result.named("greatest_design") > 10 * result.named("final_primary")


@pytest.mark.slow
def test_the_road_has_most_left_to_settle_beside_its_surcharge(run):
    result = run("road")
    assert leading(result) == ["Settlement at 50 yr"]
    assert result.named("greatest_remaining") > 1.5 * result.named("remaining")
    row = next(row for row in result.rows("Profile") if row[0] == -9)
    assert row[3] == pytest.approx(result.named("edge_of_the_crest_remaining"), rel=0.005)
    assert result.named("edge_of_the_crest_design") < result.named("design")


def test_the_summary_shows_what_was_calculated(run):
    text = run("road").text("Settlement").replace("\xa0", " ")
    for words in (
        *("The water table is 1 m down", "Cc = 4.2", "Cα = 0.25", "removed at 1.75 yr"),
        *("at 1.5 m on a triangular grid", "isotache", "lose weight as they sink"),
    ):
        assert words in text
    sheet = run("road").sheets["Settlement"]
    printed = str(sheet.grid().rows[: sheet.printed_rows])
    assert not any(words in printed for words in ("Warning", "Goal Seek", "as quoted by"))


@pytest.mark.parametrize("name", ["road", "simple", "pad in a pit", "every load", "many layers"])
@pytest.mark.slow
def test_the_section_has_one_scale_and_holds_all_that_it_draws(run, name):
    result = run(name)
    chart = result.sheets["Settlement"].charts[0]
    *_, width, height = chart.plot_area
    across, down = (axis.greatest - axis.least for axis in (chart.x, chart.y))
    assert across / (width * chart.width) == pytest.approx(down / (height * chart.height), rel=0.02)
    for axis, part in ((chart.x, "x"), (chart.y, "y")):
        values = np.concatenate([result.plotted(getattr(each, part)) for each in chart.series])
        assert axis.least - 1e-6 <= values.min() <= values.max() <= axis.greatest + 1e-6


def test_the_section_stacks_the_stages_of_a_fill(run):
    result = run("road")
    series = result.sheets["Settlement"].charts[0].series
    crests = [
        min(result.plotted(each.y))
        for each in series
        if result.plotted(each.name)[0] in ("Fill", "Surcharge")
    ]
    assert crests == pytest.approx([-2, -4, -5.5])


def test_a_name_follows_its_layer_when_another_is_added():
    before = Run(SIMPLE)
    after = Run(SIMPLE | {"layers": [layer("Topsoil", 1e-6, 18, cc=0), *SIMPLE["layers"]]})
    for name in ("final_primary", "soft_clay_final_primary", "firm_clay_final_primary"):
        assert after.named(name) == pytest.approx(before.named(name), rel=1e-3)
    assert "clay.settlement_soft_clay_final_primary" in after.text("Sublayers")


@pytest.mark.slow
def test_the_strengths_of_the_road_end_on_their_first_page(run):
    assert run("road").sheets["Strength"].page_breaks == []
