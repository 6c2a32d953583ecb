"""A new workbook keeps the formulas in the old one's inputs, and names what it leaves behind."""

import dataclasses
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.chart import BarChart
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

from claycalc._cli import main
from claycalc._files.grids import read_grids
from claycalc._forms.layout import lay_out
from claycalc._forms.left_behind import left_behind
from claycalc._forms.reading import read_form, template_kind
from claycalc._jobs.job import Report
from claycalc._jobs.registry import job_for, jobs
from claycalc._sheets.xlsx_parts import WorkbookParts, parts_of
from tests.forms.test_units import JOB, LAYER

RELEASED = sorted(Path(__file__).parents[1].glob("project/format-*/*.xlsx"))


@pytest.mark.slow
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_nothing_of_a_released_workbook_is_taken_for_the_users(path):
    grids = read_grids(path)
    filled = read_form(job_for(template_kind(grids)).form, grids)
    assert left_behind(grids, filled, parts_of(path.read_bytes())) == []


@pytest.mark.parametrize("kind", jobs())
def test_nor_of_a_new_one(kind):
    job = jobs()[kind]
    grids = [sheet.grid() for sheet in lay_out(job.form, job.example())]
    assert left_behind(grids, read_form(job.form, grids), WorkbookParts()) == []


@pytest.mark.slow
def test_build_names_exactly_what_the_user_added(tmp_path, capsys):
    workbook = openpyxl.load_workbook(next(path for path in RELEASED if path.stem == "ncl"))
    workbook["Soils"]["N20"] = "ask the laboratory"
    workbook["Soils"]["B20"].comment = Comment("retested", "")
    workbook["NCL fit"]["K3"] = 5
    workbook["NCL fit"].add_chart(BarChart())
    workbook.create_sheet("My sums")
    workbook.defined_names["mine"] = DefinedName("mine", attr_text="Soils!$B$20")
    workbook.save(tmp_path / "mine.xlsx")
    assert main(["build", str(tmp_path / "mine.xlsx")]) == 0
    assert (
        "Not copied to the new workbook: on Soils, what you typed in cell N20 and your comment on "
        "cell B20; on NCL fit, what you typed in cell K3 and your chart; your sheet My sums; "
        "your defined name mine.\n"
    ) in capsys.readouterr().out


@pytest.mark.slow
def test_our_warning_is_not_the_users_when_it_is_saved_with_no_value(template, tmp_path, capsys):
    openpyxl.load_workbook(template("ncl")).save(tmp_path / "mine.xlsx")
    assert main(["build", str(tmp_path / "mine.xlsx")]) == 0
    assert "Not copied" not in capsys.readouterr().out


def test_a_logo_and_a_text_box_are_found(tmp_path):
    png = bytes.fromhex(
        "89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de0000000049454e44ae426082"
    )
    (tmp_path / "logo.png").write_bytes(png)
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet("Soils")
        sheet.insert_image(0, 0, str(tmp_path / "logo.png"))
        sheet.insert_textbox(3, 3, "note")
    objects = parts_of((tmp_path / "a.xlsx").read_bytes()).sheets["Soils"].objects
    assert objects == {"picture": 1, "shape or text box": 1}


def rebuilt(formula, **choices):
    """The second layer's thickness has the formula, on a sheet that has had two rows inserted."""
    (sheet,) = lay_out(JOB.form, {"layers": [LAYER, {**LAYER, "thickness": 6.096}]})
    rows = [[], [], *([choices.get(cell, cell) for cell in row] for row in sheet.grid().rows)]
    first = next(number for number, row in enumerate(rows, 1) if 3.048 in row)
    formulas = {(first, 0): formula.format(first)}
    grid = dataclasses.replace(sheet.grid(), rows=rows, formulas=formulas)
    report = dataclasses.replace(JOB, run=lambda task: Report([])).rebuilt([grid])
    return report.sheets[0].cells[first - 2, 0].formula, first - 2, report.notes


@pytest.mark.parametrize(
    "formula", ["=20*0.3048", "=2*A{0}", "=$A${0}+3.048", '=IF(B{0}="A1",0,2*MAX(A{0}:A{0}))']
)
def test_an_input_formula_follows_the_cells_that_it_reads(formula):
    kept, row, notes = rebuilt(formula)
    assert (kept, notes) == (formula.format(row), [])


@pytest.mark.parametrize(
    "formula", ["=K1", "=Mine!A{0}", "=SUM(A:A)", "=mine", "=OFFSET(A{0},0,0)", ""]
)
def test_one_that_cannot_is_named(formula):
    kept, row, (note,) = rebuilt(formula)
    assert kept is None
    assert note.endswith(f"In, cell A{row + 3}.")


def test_a_formula_is_converted_with_its_cell():
    assert rebuilt("=20*0.3048", SI="US customary")[0] == "=(20*0.3048)*3.28083989501"
    assert rebuilt("=2*A{0}", SI="US customary")[0] is None


@pytest.mark.parametrize(("own", "theirs", "used"), [(None, 40, 40), (30, None, 30), (30, 40, 30)])
def test_a_limit_may_stand_on_either_of_two_templates_and_stays_where_it_is(own, theirs, used):
    form = jobs()["uncertainty"].form
    keys = form.own_key("limit_total"), form.includes.own_key("limit_total")
    contents = {**jobs()["uncertainty"].example(), keys[0]: own, keys[1]: theirs}
    for _ in range(2):
        filled = read_form(form, [sheet.grid() for sheet in lay_out(form, contents)])
        assert [filled.settings[key].typed for key in (*keys, "limit_total")] == [own, theirs, used]
        assert any("differs from Options" in each for each in filled.warnings) == bool(
            own and theirs
        )
        contents = filled.contents()
