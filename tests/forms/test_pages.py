"""Result pages: their names, their guard against typing, and how they print."""

import openpyxl
import pytest

from claycalc._catalogue import QUANTITIES
from claycalc._excel.expression import Literal
from claycalc._forms.changes import out_of_date
from claycalc._forms.form import UNIT_SYSTEM, Field, Form, InputSheet, Rows, Settings, text_field
from claycalc._forms.layout import lay_out
from claycalc._forms.listing import write_inputs
from claycalc._forms.reading import read_form
from claycalc._grid import cell_name
from claycalc._jobs.job import Job, Report
from claycalc._messages import Message
from claycalc._sheets.book import Book
from claycalc._sheets.page import Column, Page
from claycalc._sheets.pagination import NEARLY_EMPTY, cut_tables
from claycalc._sheets.paper import page_height
from claycalc._sheets.xlsx import write_xlsx
from tests.support import spreadsheets

FIELDS = (text_field("name", "Name", ""), Field("w", "w", QUANTITIES["water_content"]))
FORM = Form("trial", (InputSheet("In", "In", (Rows("soils", "Soils", FIELDS),)),))


def run(task):
    book = task.book("Trial")
    page = book.page("Out", "Out", [20] * 4)
    page.alert(out_of_date(book, task.filled, {"soils.w"}))
    table = page.table([Column("Soil"), Column("e", "", "0", name="e"), Column("Fixed", "", "0")])
    for number, soil in enumerate(task.filled.tables["soils"]):
        table.row(soil["name"].text, soil["w"].live() * 0.027, number + 0.5)
    table.row("Other", None, None)
    book.page("Second", "Second", [20] * 4)
    return Report(book.sheets())


def written(folder, names=("Soft clay", "Peat"), **contents):
    soils = [{"name": name, "w": 100 + 10 * len(name)} for name in names]
    report = Job(FORM, "", "", "", dict, run).workbook({"soils": soils, **contents})
    write_xlsx(folder / "trial.xlsx", report.sheets)
    return folder / "trial.xlsx"


def test_a_name_follows_its_result_when_a_row_is_added(tmp_path):
    for names in (["Peat"], ["Fill, 2 m", "Peat", "peat"]):
        workbook = openpyxl.load_workbook(written(tmp_path, names), data_only=True)
        ((sheet, cell),) = workbook.defined_names["clay.trial_peat_e"].destinations
        assert workbook[sheet][cell].value == pytest.approx(140 * 0.027)
    assert {"clay.trial_fill_2_m_e", "clay.trial_peat_e_2"} < set(workbook.defined_names)
    assert "clay.trial_peat_e  is  B9" in [cell.value for cell in workbook["Out"]["A"]]
    assert workbook["Out"].print_area.endswith("$D$11")


TYPED_OVER = [{"B8": 1}, {"B8": None}, {"C8": 1}, {"C8": 1.5, "C9": 0.5}, {"B10": 1}, {"A8": "X"}]


@pytest.mark.parametrize("typed", TYPED_OVER)
@pytest.mark.parametrize("also", [{}, {("In", "B12"): 150}])
def test_typing_over_a_result_marks_every_page(tmp_path, typed, also):
    path, lines = written(tmp_path), [("Out", "A2"), ("Second", "A2")]
    assert all(
        line.startswith("Results of")
        for line in spreadsheets.ironcalc_values(path, lines, also).values()
    )
    changes = also | {("Out", cell): value for cell, value in typed.items()}
    assert set(spreadsheets.ironcalc_values(path, lines, changes).values()) == {
        "Out of date: a result on Out was changed. Run again."
    }


@pytest.mark.slow
def test_libreoffice_notices_one_formula_typed_over_another(tmp_path):
    path = written(tmp_path)
    other = spreadsheets.edited(path, tmp_path / "other.xlsx", {("Out", "B8"): "=2*3"})
    plain = spreadsheets.edited(path, tmp_path / "plain.xlsx")
    saved = spreadsheets.libreoffice([plain, other], tmp_path / "saved")
    lines = [openpyxl.load_workbook(each, data_only=True)["Out"]["A2"].value for each in saved]
    assert [line[:10] for line in lines] == ["Results of", "Out of dat"]


@pytest.mark.parametrize(("typed", "marked"), [(427, False), (4.27, True), ("427 %", True)])
def test_what_may_have_been_typed_with_a_percent_sign_is_marked(tmp_path, typed, marked):
    path = written(tmp_path)
    cell = ("In", spreadsheets.cell_beside(path, "In", "Peat"))
    assert spreadsheets.ironcalc_values(path, [("Out", "A6")], {cell: typed}) == {
        ("Out", "A6"): marked
    }


def test_every_sheet_has_the_paper_and_the_job_in_its_footer(tmp_path):
    path = written(tmp_path, paper="Letter", job_number="R&D 7", title_date="1 May", revision="B")
    for name in ("In", "Out", "Second"):
        sheet = openpyxl.load_workbook(path)[name]
        assert sheet.page_setup.paperSize == 1
        for part in ("Job R&&D 7", "Date 1 May", "Revision B", "&F"):
            assert part in sheet.oddFooter.left.text
    revised = {("In", spreadsheets.cell_beside(path, "In", "B", 0)): "C"}
    line = ("Out", cell_name(1, 0))
    assert "before you print" in spreadsheets.ironcalc_values(path, [line], revised)[line]


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_no_page_is_nearly_empty_and_a_long_table_repeats_its_header(paper):
    for count in range(30, 160, 3):
        book = Book("Trial", {"paper": Literal(paper)})
        page = book.page("Out", "Out", [20] * 4)
        table = page.table([Column("Number", "", "0")])
        for number in range(count):
            table.row(number)
        sheet = book.sheets()[0]
        if sheet.page_breaks:
            assert sum(sheet.heights[sheet.page_breaks[-1] :]) >= NEARLY_EMPTY * page_height(sheet)
            assert sheet.repeated_rows == range(table.header_row, table.header_row + 1)


def test_two_long_tables_on_a_sheet_write_their_own_headers():
    book = Book("Trial", {})
    page = book.page("Out", "Out", [20] * 4)
    for title in ("First", "Second"):
        table = page.table([Column(title, "", "0")], own_headers=True)
        for number in range(110):
            table.row(number)
    sheet = book.sheets()[0]
    assert cut_tables(page) == []
    tops = [sheet.cells[row, 0].value for row in sheet.page_breaks]
    assert (tops[0], tops[-1]) == ("First", "Second")


def test_a_checksum_notices_an_edit_or_a_swap_in_a_long_column(tmp_path):
    def watch(task):
        book = task.book("Trial")
        book.page("Out", "Out", [20] * 4).alert(out_of_date(book, task.filled))
        return Report(book.sheets())

    soils = [{"name": "Clay", "w": 50 + number / 7} for number in range(300)]
    path, line = tmp_path / "long.xlsx", ("Out", "A6")
    write_xlsx(path, Job(FORM, "", "", "", dict, watch).workbook({"soils": soils}).sheets)
    first, second = ("In", "B30"), ("In", "B31")
    was = spreadsheets.ironcalc_values(path, [first, second, line])
    assert was[line] is False
    for changes in ({first: was[first] + 0.001}, {first: was[second], second: was[first]}):
        assert spreadsheets.ironcalc_values(path, [line], changes)[line] is True


def test_no_page_shows_a_negative_zero_or_rounding_error():
    page = Book("Trial", {}).page("Out", "Out", [20] * 4)
    noise, k = (page.labelled("x", unit).put(-1.7e-15) for unit in ("m", "m/s"))
    looks = [page.sheet.cells[each.row, each.column].style.number_format for each in (noise, k)]
    assert (noise.value, looks) == (-1.7e-15, ["0.00", "General"])
    assert page.note(page.units.text(-0.01, "mm", 0)).value == "0 mm"
    assert Message("{:.1f mm} and {:.1f mm}", -0.01, -0.1) == "0.0 mm and -0.1 mm"


def listed(contents, widths=(20,) * 4, shown=()):
    """The rows that a result sheet gives to the inputs."""
    water = Settings("Water", (Field("depth", "Depth", QUANTITIES["depth"]), FIELDS[1]))
    drawn = Rows("readings", "Readings", FIELDS, printed=False)
    more = InputSheet("More", "More", (water, Rows("idle", "Idle", FIELDS), drawn))
    form = Form("trial", (*FORM.sheets, more), units=(UNIT_SYSTEM,))
    filled = read_form(form, [sheet.grid() for sheet in lay_out(form, contents)])
    page = Page("Out", widths, units=filled.units)
    write_inputs(page, filled, shown)
    rows = ([each for each in row if each is not None] for row in page.sheet.grid().rows)
    return [[str(each).replace("\u00a0", " ") for each in row] for row in rows if row]


def test_the_list_of_inputs_has_what_is_filled_in_and_nothing_else():
    peat = [{"name": "Peat", "w": 300}, {"name": "Only a name"}, {"w": 45}]
    contents = {"soils": peat, "readings": peat, "depth": 3.048}
    soils = [["Soils", "Peat: w = 300 %"], ["w = 45 %"]]
    assert listed(contents) == [["Inputs"], *soils, ["Water", "Depth = 3.048 m"]]
    assert listed(contents, shown=["More"]) == [["Inputs"], *soils]
    assert listed(contents | {"unit_system": "US"})[-1] == ["Water", "Depth = 10 ft"]
    assert listed({"project": "Quay"}) == []


def test_a_long_table_of_inputs_has_its_columns_in_use_if_the_page_has_room():
    soils = [{"name": f"S{number}", "w": 20 + number} for number in range(30)]
    table = [["Name", "w (%)"], *([f"S{number}", f"{20.0 + number}"] for number in range(30))]
    assert listed({"soils": soils}) == [["Inputs: soils"], *table]
    assert listed({"soils": [{"w": each["w"]} for each in soils]})[1:3] == [["w (%)"], ["20.0"]]
    long_names = [each | {"name": f"The soil that is numbered {each['name']}"} for each in soils]
    assert listed({"soils": long_names}, widths=(20, 5))[-1] == [
        "The soil that is numbered S29: w = 49 %"
    ]


def test_a_long_text_has_the_rest_of_the_page_and_two_are_put_in_words():
    remark, name = text_field("remark", "Remark", ""), "Soft grey silty clay with shells and roots"
    form = Form("trial", (InputSheet("In", "In", (Rows("soils", "Soils", (*FIELDS, remark)),)),))

    def last_row(text):
        soils = [{"name": name, "w": 50, "remark": text}] * 8
        filled = read_form(form, [sheet.grid() for sheet in lay_out(form, {"soils": soils})])
        page = Page("Out", [10] * 12)
        write_inputs(page, filled)
        assert page.sheet.merges[-1].right == 11
        return [each for each in page.sheet.grid().rows[-1] if each is not None]

    assert last_row("None") == [50, "None", name]
    assert last_row(name) == [f"{name}: w\u00a0=\u00a050 %; Remark\u00a0=\u00a0{name}"]


def test_a_text_with_no_name_beside_it_is_listed():
    asked = Rows("asked", "Asked", (FIELDS[0], text_field("text", "Question", "")))
    form = Form("trial", (InputSheet("In", "In", (asked,)),))
    sheets = lay_out(form, {"asked": [{"text": "Is it right?"}, {"name": "BH1"}]})
    page = Page("Out", [10] * 12)
    write_inputs(page, read_form(form, [sheet.grid() for sheet in sheets]))
    texts = [cell.value for cell in page.sheet.cells.values()]
    assert texts == ["Inputs", "Asked", "Question\u00a0=\u00a0Is it right?"]


def test_no_table_runs_on_under_the_header_of_an_earlier_one():
    book = Book("Trial", {})
    page = book.page("Out", "Out", [20] * 4)
    for title, own_headers in (("First", False), ("Second", True)):
        table = page.table([Column(title, "", "0")], own_headers=own_headers)
        for number in range(110):
            table.row(number)
    assert book.sheets()[0].repeated_row is None
