from pathlib import Path

import openpyxl
import pytest

import claycalc
from claycalc._cli import main
from claycalc._cli.saving import save
from claycalc._files.grids import read_grids
from claycalc._files.site import read_site
from claycalc._forms.reading import read_form
from claycalc._jobs.ground_model.job import EXAMPLE, ground_workbook, holes_in
from claycalc._jobs.registry import job_for
from claycalc._site.model import Given, appraise

SETTLEMENT = job_for("settlement")
CASES = Path(__file__).parents[2] / "site/cases"
COMPLETE = Given(pressure=40, unit_weight=19)


def rows(sheet):
    return [found for row in sheet.grid().rows if (found := [v for v in row if v is not None])]


def by_name(report):
    return {sheet.name: sheet for sheet in report.sheets}


def text(report, name):
    return " ".join(str(value) for row in rows(by_name(report)[name]) for value in row)


@pytest.fixture(scope="module")
def complete():
    return ground_workbook(EXAMPLE, "BH1", COMPLETE)


def contents_of(report):
    return read_form(SETTLEMENT.form, [sheet.grid() for sheet in report.sheets]).contents()


@pytest.fixture(scope="module")
def asking():
    """Its hole was dry, and so the water table is a question."""
    return ground_workbook(next(CASES.glob("g8-*")), "BH1", Given(50))


@pytest.mark.slow
def test_from_the_file_to_a_settlement_by_adding_a_load(tmp_path, capsys):
    first, second = tmp_path / "ground.xlsx", tmp_path / "built.xlsx"
    assert main(["ground", str(EXAMPLE), "--hole", "bh1", "-o", str(first)]) == 0
    assert "Add your loads" in capsys.readouterr().out
    book = openpyxl.load_workbook(first)
    ground = book["Ground"]
    at = {cell.value: cell for row in ground.iter_rows() for cell in row if cell.value}
    ground.cell(at["Pressure (kPa)"].row + 1, at["Pressure (kPa)"].column, 40)
    book.save(first)
    assert main(["build", str(first), "-o", str(second)]) == 0
    built = {grid.name: str(grid.rows) for grid in read_grids(second)}
    assert "BH1 4.00 m" in built["Origins"]
    assert "From the curves" in built["Ground model"]
    assert "Depth plots" in built


def test_an_open_question_is_the_first_warning_of_the_results(asking):
    assert "provisional until you answer 1 question" in asking.notes[0]
    assert "provisional until you answer 1 question" in text(asking, "Settlement")
    assert "How deep is the water table?" in text(asking, "Ground model")


@pytest.mark.slow
def test_every_door_to_the_same_ground_is_marked_provisional(asking, tmp_path):
    assert "Provisional: questions" in text(asking, "Sublayers")
    save(asking, tmp_path / "asking.xlsx")
    with pytest.warns(claycalc.ResultWarning, match="provisional until you answer 1 question"):
        claycalc.read_case(tmp_path / "asking.xlsx")
    ranges = {"ranges": [{"input": "Firm clay Cc", "low": "0.2", "high": "0.4"}], "samples": 50}
    band = job_for("uncertainty").workbook({**contents_of(asking), **ranges})
    assert "provisional" in band.notes[0]
    assert "Provisional: questions" in text(band, "Uncertainty")


@pytest.mark.parametrize("how", ["typed", "accepted", "another input"])
def test_a_question_is_answered_by_a_value_or_by_accepting(asking, how):
    contents = contents_of(asking)
    if how == "typed":
        contents["water_depth"] = 2.0
    elif how == "accepted":
        contents["site_findings"][0]["accepted"] = "yes"
    else:
        contents["drainage"] = "top"
    report = SETTLEMENT.workbook(contents)
    assert ("provisional until" in text(report, "Settlement")) == (how == "another input")
    assert ("Accepted as they stand" in text(report, "Ground model")) == (how == "accepted")
    assert ("POP that was found for another water" in " ".join(report.notes)) == (how == "typed")


def test_the_overburden_and_ocr_of_each_test_by_hand(complete):
    row = next(row for row in rows(by_name(complete)["Ground model"]) if row[0] == "BH1 4.00 m")
    stress = 0.3 * 19 + 1.2 * 18.1 + 1.2 * 10.9 + 1.3 * 15.9 - 3 * 9.81
    assert row[1] == pytest.approx(stress)
    assert row[2:4] == pytest.approx([52, 52 / stress], rel=0.08)  # the curve was made with 52 kPa


def test_every_value_has_an_origin(complete):
    contents = contents_of(complete)
    labels = {(row["layer"].value, row["parameter"].value) for row in contents["origins"]}
    fields = next(b.fields for b in SETTLEMENT.form.blocks() if getattr(b, "key", "") == "layers")
    filled = {
        (layer["name"].value, field.label)
        for layer in contents["layers"]
        for field in fields[1:]
        if layer[field.key].value is not None
    }
    assert len(filled) > 30
    assert filled <= labels


def test_the_estimates_are_plotted_with_the_chosen_line(complete):
    history = by_name(complete)["Depth plots"].charts[0]
    assert (history.x.title, history.y.reverse) == ("σ′p (kPa)", True)
    sheets = by_name(complete)
    names = {sheets[s.name.sheet].cells[s.name.area[:2]].value for s in history.series}
    assert {"Oedometer", "Log", "Index", "σ′v0", "In use"} <= names


@pytest.mark.parametrize("units", ["SI", "US customary"])
def test_a_value_that_is_typed_over_loses_its_origin_and_no_other_does(complete, units):
    contents = {**contents_of(complete), "unit_system": units}
    contents["layers"][4]["cc"] = 0.2
    page = text(SETTLEMENT.workbook(contents), "Ground model")
    assert page.count("is now your own value") == 1
    assert "Cc of Stiff clay is now your own value" in page


@pytest.mark.slow
def test_an_ordinary_settlement_has_none_of_these_sheets():
    names = by_name(SETTLEMENT.workbook(SETTLEMENT.example())).keys()
    assert not names & {"Questions", "Origins", "Site data", "Ground model", "Depth plots"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "Name one with --hole. With oedometer tests: BH1, BH2"),
        (["--hole", "BH11"], "Did you mean BH1?"),
        (["--hole", "BH1", "--pressure", "-5"], "--pressure -5 must be above 0"),
        (["--hole", "BH1", "--unit-weight", "0"], "--unit-weight 0"),
    ],
)
def test_refusals(tmp_path, capsys, options, words):
    assert main(["ground", str(EXAMPLE), "-o", str(tmp_path / "out.xlsx"), *options]) == 1
    assert words in capsys.readouterr().err


def test_the_holes_with_most_tests_come_first():
    assert holes_in(EXAMPLE) == ["BH1", "BH2"]


@pytest.mark.parametrize(
    ("file", "name", "bases", "tested"),
    [
        ("19-0951.ags", "ABH02", [0.3, 0.5, 2.8, 3.2, 5.5, 6.5, 8.1, 15.45], "Peat"),
        ("309b.ags", "BH01", [0.4, 2.2, 2.7, 3.2, 4.1, 8.1], "Stiff clay 2"),
        ("a112794-9.ags", "WS06", [0.1, 0.4, 1.2, 2, 3, 6], "Soft to firm clay"),
        ("41546-ags3.ags", "BH08/14", [0.4, 1.5, 1.85, 2.1, 2.5], "Very soft clay 2"),
        ("f11661-ags3.ags", "BH2", [3.5, 3.6, 4.4, 8.9, 11.5], "Stiff to very stiff clay"),
        ("d7053.ags", "BHNH14", [0.5, 1.5, 7, 15, 21.5], "Stiff to very stiff clay 1"),
    ],
)
def test_real_files_against_their_logs(real_data, file, name, bases, tested):
    site = read_site(real_data / "ags" / file)
    hole = next(hole for hole in site.holes if hole.name == name)
    layers = appraise(site, hole, Given()).column.layers
    assert [layer.bed.stratum.base for layer in layers][: len(bases)] == bases
    assert [layer.name for layer in layers if layer.bed.tests] == [tested]


def test_the_tutorial_shows_the_example_s_own_totals():
    page = (Path(__file__).parents[3] / "docs/tutorials/ags-to-settlement.md").read_text("utf-8")
    model = claycalc.ground_model(EXAMPLE, "BH1", pressure=40)
    for total in (model.settlement, model.settlement_from_curves):
        assert f"  {1000 * total:.0f}\n" in page
    assert model.questions == model.warnings == []
