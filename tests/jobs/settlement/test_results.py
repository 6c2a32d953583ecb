import dataclasses
import math
import re
from pathlib import Path

import pytest

import claycalc
from claycalc._files.grids import read_grids
from claycalc._forms.reading import read_form
from claycalc._grid import CellError
from claycalc._ground.estimates import labels_for
from claycalc._ground.fields import NESTED, defaults
from claycalc._jobs.settlement.forms import ESTIMATED_BY, FIELD_OF
from claycalc._jobs.settlement.inputs import CaseInputs
from tests.jobs.settlement.cases import (
    CASES,
    EVERY_LOAD,
    EVERY_MODEL,
    FIRM,
    PEAT,
    SAND,
    SIMPLE,
    SOFT,
    layer,
)
from tests.jobs.settlement.workbook import JOB, Results, Run
from tests.support.spreadsheets import differences, libreoffice_values, stored_values

EVERY_CASE = pytest.mark.parametrize("name", ["example", *CASES])
SHARE = "Share (mm)"
# Half of it drains each way, so the time factor equals the time in years.
TERZAGHI = {
    "water_depth": 0,
    "layers": [layer("Clay", 2, 18, mv=0.5, cv=1)],
    "loads": [{"pressure": 100}],
    "date": 0.3,
    "times": [{"time": 0.2}],
}


def profile(contents):
    rows = [row for row in Run(contents).rows("Profile") if isinstance(row[0], float)]
    return {x: value for row in rows for x, value in zip(row[::2], row[1::2], strict=True)}


def test_three_layers_under_a_wide_fill_match_quadrature(run):
    parts = [row[SHARE] for row in run("simple").table("Settlement", SHARE)]
    assert parts == pytest.approx([0, 256.516, 208.246], rel=1e-3)
    assert run("simple").answer() == pytest.approx(464.762, rel=1e-3)


def test_one_sublayer_to_a_layer_matches_a_hand_calculation():
    soft_start, firm_start = 36 + 32 - 9.81 * 3, 36 + 64 + 52.5 - 9.81 * 8
    soft = 0.06 * math.log10(1.5) + 0.45 * math.log10((soft_start + 80) / (1.5 * soft_start))
    firm = 0.04 * math.log10(1 + 20 / firm_start)
    firm += 0.3 * math.log10((firm_start + 80) / (firm_start + 20))
    result = Run(SIMPLE | {"layers": [SAND, SOFT | {"sublayers": 1}, FIRM | {"sublayers": 1}]})
    rows = result.table("Sublayers", "Branch")[1:]
    assert [row["σ′0 (kPa)"] for row in rows] == pytest.approx([soft_start, firm_start])
    assert [row["Δe"] for row in rows] == pytest.approx([soft, firm])
    assert result.answer() == pytest.approx(4000 * soft / 2.4 + 6000 * firm / 2)
    assert "thinner ones would give 464.8 mm" in result.text("Settlement")


@pytest.mark.slow
@EVERY_CASE
def test_the_formulas_reproduce_the_core_row_by_row(run, name):
    core, rows = claycalc.settle(run(name).case), run(name).table("Sublayers", "Branch")
    columns = {
        "z (m)": core.sublayers.depth,
        "σ′0 (kPa)": core.sublayers.initial_stress,
        "Δσ (kPa)": core.sublayers.stress_increase + core.sublayers.submergence,
        "σ′f (kPa)": core.sublayers.initial_stress + core.sublayers.stress_increase,
        "S (mm)": 1000 * core.sublayers.settlement,
    }
    for heading, expected in columns.items():
        assert [row[heading] for row in rows] == pytest.approx(expected, rel=1e-8, abs=1e-9)
    assert [row["Branch"] for row in rows] == list(core.sublayers.branch)
    assert run(name).answer() == pytest.approx(1000 * core.total, rel=1e-9)


@pytest.mark.slow
@EVERY_CASE
def test_ironcalc_finds_the_stored_values(run, opened, name):
    book = opened(name)
    book.model.evaluate()
    stored = {
        (sheet.name, *place): cell.value
        for sheet in run(name).report.sheets
        for place, cell in sheet.cells.items()
        if cell.formula and not isinstance(cell.value, CellError)
    }
    assert differences(stored, {place: book.value(*place) for place in stored}) == []
    assert book.raw_errors() == []


@pytest.mark.slow
def test_libreoffice_finds_them_for_every_model_and_load(tmp_path):
    contents = EVERY_LOAD | {key: EVERY_MODEL[key] for key in ("layers", "models")}
    contents["layers"] = [each | {"cv": None} for each in contents["layers"]]
    path = Run(contents).save(tmp_path / "all.xlsx")
    stored = stored_values(path)
    assert differences(stored, libreoffice_values(path, stored, tmp_path / "again")) == []


@EVERY_CASE
def test_the_summary_is_at_most_two_pages_with_its_charts_and_no_mark(run, name):
    summary = run(name).sheets["Settlement"]
    assert len(summary.page_breaks) <= 1
    assert len(summary.charts) >= 2
    assert "ut of date" not in run(name).text("Settlement")


@EVERY_CASE
def test_formulas_are_short_enough_to_audit(run, name):
    for sheet in ("Sublayers", "Stresses"):
        cells = run(name).sheets[sheet].cells.items() if sheet in run(name).sheets else ()
        below_the_alert = [cell.formula for (row, _), cell in cells if row > 5 and cell.formula]
        # The limit is for a checker's patience; Excel's own is 8192. An address is one word to a
        # reader, whatever sheet and dollar signs it carries, but those may not run far either.
        assert max(map(len, below_the_alert), default=0) <= 280
        bare = (re.sub(r"Sublayers!|\$", "", formula) for formula in below_the_alert)
        assert max(map(len, bare), default=0) <= 250


def test_every_field_of_a_case_has_a_cell():
    records = {"layer": claycalc.Layer, "load": claycalc.Load, "drains": claycalc.Drains}
    for part, record in (records | {"case": claycalc.SettlementCase}).items():
        elsewhere = {*NESTED, "zone_points", *ESTIMATED_BY.values()}
        assert set(defaults(record)) - elsewhere == set(FIELD_OF[part])
    assert set(ESTIMATED_BY) <= set(FIELD_OF["layer"])


def test_options_and_further_tables_reach_the_case(run):
    case = run("drains and surcharge").case
    assert case.drains == claycalc.Drains(
        spacing=1.5, diameter=0.066, smear_ratio=3, permeability_ratio=2
    )
    assert (case.drainage, case.layers[1].ch, case.layers[2].ch) == ("top", 2, None)
    assert case.loads[2] == claycalc.Load(
        name="Surcharge", pressure=40, start=0.6, ramp_time=0.1, end=1.5
    )
    assert run("every model").case.large_strain is True
    assert dataclasses.asdict(run("estimated as values").case.layers[2])["ncl_from"]


def test_the_results_in_time_match_terzaghi():
    result = Run(TERZAGHI)
    assert result.answer() == pytest.approx(100)
    assert result.answer("Time to 50 % consolidation, t50") == pytest.approx(0.1967, abs=2e-4)
    assert result.answer("Time to 90 % consolidation, t90") == pytest.approx(0.848, abs=1e-3)
    assert result.answer("Settlement at 0.3 yr") == pytest.approx(61.32, abs=0.02)
    assert result.answer("Remaining after 0.3 yr") == pytest.approx(38.68, abs=0.02)
    row = next(row for row in result.table("Time", "U (%)") if row["Time (yr)"] == 0.2)
    assert (row["U (%)"], row["Later, net (mm)"]) == pytest.approx((50.41, 49.59), abs=0.02)
    isochrone = {
        row["Depth (m)"]: row["u at 0.2 yr (kPa)"] for row in result.table("Time", "Depth (m)")
    }
    assert [isochrone[depth] for depth in (0, 0.5, 1)] == pytest.approx([0, 55.32, 77.23], abs=0.05)


def test_creep_is_counted_to_the_design_life():
    clay = layer("Clay", 2, 18, mv=0.5, cv=1, void_ratio=1, c_alpha=0.019)
    result = Run(TERZAGHI | {"layers": [clay], "creep": "classical", "creep_start": 5})
    creep = 2000 * 0.019 / 1.9  # one log cycle, from e = 0.9
    assert result.answer("Settlement at 50 yr") == pytest.approx(100 + creep, abs=0.02)
    assert result.answer("Remaining after 0.3 yr") == pytest.approx(38.68 + creep, abs=0.02)


def test_a_surcharge_shows_the_greater_end_and_dates_what_remains(run):
    result = run("drains and surcharge")
    assert result.answer("Primary settlement in the end") > 1.1 * result.answer()
    assert result.answer("Remaining after 1.5 yr") is not None
    assert "load 3 removed" in result.text("Time")


def test_the_profile_follows_the_stress_under_an_embankment():
    thin = [layer("Sand", 4.995, 18, cc=0), layer("Clay", 0.01, 18, mv=1)]
    load = {"shape": "embankment", "pressure": 122.5, "width": 5, "slope_width": 14}
    settlements = profile(SIMPLE | {"layers": thin, "loads": [load]})
    found = [100 * settlements[x] for x in (0, 2.5, -16.5)]
    assert found == pytest.approx([110.8745, 106.4447, 13.1719], rel=1e-5)


def test_a_point_of_the_profile_with_no_answer_does_not_stop_the_run():
    clay = layer("Clay", 6, 18, void_ratio=1, cc=0.3, cs=0.05)
    loads = [{"pressure": 20}, {"shape": "strip", "pressure": -30, "width": 2, "x": 10}]
    settlements = profile(SIMPLE | {"layers": [clay], "loads": loads})
    assert settlements[10] == "–"
    assert settlements[0] > 0


def test_estimates_are_credited_to_their_authors_and_no_function_is_named(run):
    result = run("estimated")
    firm = result.table("Settlement", "Parameters")[-1]
    assert "0.839" in firm["Parameters"]
    assert "taken as normally consolidated" in firm["Parameters"]
    assert "Cc: estimated by Nishida (1956); the rest as entered" in firm["From"]
    cc = result.table("Basis", "Estimate")[1]
    assert cc["Estimate"].split() == ["Cc", "=", f"{0.009 * (60 - 10):g}"]
    assert "Terzaghi and Peck (1948)" in cc["Source"]
    assert "Cc: estimated by Terzaghi and Peck (1948)" in result.text("Settlement")
    printed = "\n".join(result.text(name) for name in ("Settlement", "Sublayers", "Basis"))
    assert re.findall(r"(?<![\w.])[a-z]+_[a-z0-9_]+", printed) == []


@pytest.mark.parametrize(
    ("parameter", "source", "function"),
    [
        ("cc", "Terzaghi and Peck (1948)", "cc_terzaghi_peck_1948"),
        ("cc", "Skempton (1944)", None),  # it has two
        ("preconsolidation", "Hansbo (1957)", "preconsolidation_hansbo_1957"),
        ("permeability", "Sharma and Bora", "k_sharma_bora"),
        ("void_ratio_100", "Burland (1990)", "e100_burland_1990"),
    ],
)
def test_a_source_stands_for_its_only_correlation(parameter, source, function):
    assert getattr(labels_for(ESTIMATED_BY[parameter]).get(source), "name", None) == function


def test_layers_that_share_a_cause_share_one_warning():
    result = Run(SIMPLE | {"layers": [SOFT | {"thickness": 1, "ocr": 0.8}] * 12})
    text = result.text("Settlement") + result.text("Basis")
    assert text.count("underconsolidated (") == 1
    assert "Layers 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 12 are under" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"drain_diameter": 0.05}, "The drain spacing is blank"),
        ({"drain_spacing": 2, "drain_diameter": 0.05}, "leave out the drains"),
        ({"layers": [SOFT | {"c_alpha": 0.02}]}, "leave out creep"),
        ({"loads": [{"pressure": 50, "end": 1}]}, "leave out the surcharge"),
        ({"layers": [SAND, SOFT | {"cv": 2}, FIRM]}, "(Firm clay): cv is blank"),
        (PEAT, "With no load at all"),
        (PEAT | {"creep_start": 2}, "The start of creep is not used"),
        (TERZAGHI | {"date": 60}, "lengthen the design life"),
        ({"loads": []}, "Nothing loads the ground"),
    ],
)
def test_an_input_that_goes_unused_is_warned_of(change, warning):
    result = Run(SIMPLE | change)
    assert warning in result.text("Settlement")
    assert warning in " ".join(result.report.notes)


def test_a_surcharge_alone_on_elastic_ground_has_no_degree():
    result = Run(TERZAGHI | {"loads": [{"pressure": 100, "end": 1}], "times": []})
    assert result.answer() == 0
    assert result.answer("Time to 90 % consolidation, t90") == "–"


def test_a_summary_of_sixteen_layers_shows_them_all_in_three_pages():
    clay = SOFT | {"name": "A long description " * 13, "thickness": 0.5, "cv": 1, "c_alpha": 0.01}
    loads = [{"pressure": 40}, {"pressure": 40, "end": 30}]
    result = Run(SIMPLE | {"layers": [clay | {"ocr": 0.9}] * 16, "loads": loads})
    assert len(result.table("Settlement", "Parameters")) == 16
    assert len(result.sheets["Settlement"].page_breaks) <= 2


def test_a_name_stays_text():
    result = Run(SIMPLE | {"layers": [SOFT | {"name": "=1+1"}]})
    named = [c for s in result.report.sheets for c in s.cells.values() if "=1+1" in str(c.value)]
    assert named
    assert all(cell.formula is None for cell in named)


@pytest.mark.slow
def test_a_workbook_of_format_1_keeps_classical_creep_through_a_build():
    grids = read_grids(Path(__file__).parents[2] / "project" / "format-1" / "settlement.xlsx")
    cell = read_form(JOB.form, grids).tables["layers"][1]["c_alpha"].ref
    row = next(each for each in grids if each.name == cell.sheet).rows[cell.row]
    row[len(row) :] = [None] * (cell.column - len(row)) + [0.02]
    in_place, built = Results(JOB.results(grids)), Results(JOB.rebuilt(grids))
    again = read_form(JOB.form, [sheet.grid() for sheet in built.report.sheets])
    assert CaseInputs(again).case.creep == "classical"
    for result in (in_place, built):
        assert "Creep is by the classical method" in result.text("Settlement")
    assert built.named("design") == pytest.approx(in_place.named("design"))
    assert Run(SIMPLE).case.creep == "isotache"
