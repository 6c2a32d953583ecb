"""A run in a workbook that the user has worked in since the last one."""

import dataclasses
import gc
import weakref

import pytest
from pyopenvba.apps.excel import Application
from pyopenvba.apps.excel._model import DefinedName

from claycalc._jobs.job import Report
from claycalc._jobs.library import definitions
from claycalc._sheets.page import Column
from claycalc._version import __version__
from claycalc_addin import _macros
from claycalc_addin._live import charts, writing
from claycalc_addin._live.ranges import area_of
from tests.addin.small_job import below, cell, contents, remove_soils, small_run
from tests.support.com import CALLS, STEPS, Com
from tests.support.com_additions import kept
from tests.support.excel import NO, YES

pytestmark = pytest.mark.slow  # each runs a button on the model of Excel

MANUAL, A3, A4, LETTER = -4135, 8, 9, 1


@pytest.fixture
def after_a_run(excel, book):
    assert excel.press("Build NCL") == []


def frames(book):
    return list(book.Worksheets("Small").ChartObjects())


def twice_the_limits(book):
    first = below(book, "Small", "Twice LL").Row
    return [value for (value,) in book.Worksheets("Small").Range(f"C{first}:C{first + 2}").Value2]


def add_a_soil_at_the_top(book):
    row = cell(book, "Soils", "three").Row
    soils = book.Worksheets("Soils")
    soils.Range(f"A{row + 1}:B{row + 1}").Value = [["three", 60.0]]
    soils.Range(f"A{row - 1}:B{row}").Value = [["new", 90.0], ["two", 60.0]]


def test_nothing_is_written_if_nothing_has_changed(excel, book, after_a_run):
    drawn = frames(book)
    STEPS.clear()
    assert excel.press("Build NCL") == []
    assert not {"ClearContents", "Merge", "NewSeries", "PrintArea", "PaperSize"} & set(STEPS)
    assert frames(book) == drawn


def test_only_the_sheet_that_changed_is_written_and_its_charts_stand(excel, book, after_a_run):
    drawn = frames(book)
    cell(book, "Soils", "=1+1").Value = "one"
    STEPS.clear()
    assert excel.press("Build NCL") == []
    assert STEPS["ClearContents"] <= 2, "the results, and the hidden sheet that watches them"
    assert below(book, "Small", "Typed").Value == "one"
    assert frames(book) == drawn


def delete_its_row(target):
    sheet = target.Worksheet.vba
    sheet.merged_areas.clear()  # the model cannot move these
    sheet.shapes_.clear()
    target.EntireRow.Delete()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda target: setattr(target, "Value", 7.0),
        delete_its_row,
        lambda target: target.Application.Worksheets("Small chart data").Delete(),
    ],
    ids=["typed over", "row deleted", "chart data deleted"],
)
def test_what_the_user_spoilt_is_written_again(excel, book, after_a_run, spoil):
    before, drawn = contents(book), frames(book)
    spoil(below(book, "Small", "Twice LL"))
    assert excel.press("Build NCL") == []
    assert twice_the_limits(book) == [120] * 3
    assert [row for row in contents(book)["Small"] if any(row)] == [
        row for row in before["Small"] if any(row)
    ]
    assert len(frames(book)) == 3
    assert not set(frames(book)) & set(drawn), "they may read other cells by now"


def test_a_deleted_chart_is_drawn_again(excel, book, after_a_run):
    frames(book)[1].Delete()
    assert excel.press("Build NCL") == []
    assert sorted(frame.Name[:16] for frame in frames(book)) == [
        f"claycalc chart {number}" for number in (1, 2, 3)
    ]


def test_of_many_charts_only_those_that_are_wanted_are_drawn(excel, book, small_job, monkeypatch):
    def with_a_chart_on_each_sheet(task):
        report = small_run(task)
        for sheet in report.sheets[1:3]:
            sheet.charts = report.sheets[0].charts[:1]
        return report

    def drawn():
        names = ("Small", "Small two", "Small three")
        return [[each.Name.split()[2] for each in book.Worksheets(n).Shapes] for n in names]

    job = dataclasses.replace(small_job, run=with_a_chart_on_each_sheet)
    monkeypatch.setattr(_macros, "templates", lambda: {"ncl": job})
    monkeypatch.setattr(_macros, "job_for", lambda _: job)
    monkeypatch.setattr(writing, "_MANY_CHARTS", 4)
    monkeypatch.setattr(writing, "_FIRST_CHARTS", 3)
    assert excel.press("Build NCL") == []
    assert drawn() == [["1", "2", "3"], ["notice"], ["notice"]]
    book.Worksheets("Small three").Activate()
    assert excel.press("Build NCL") == []
    assert (drawn()[1:], book.ActiveSheet.Name) == ([["notice"], ["1"]], "Small three")
    book.Worksheets("Soils").Activate()
    assert excel.press("Build NCL") == []
    assert drawn()[1:] == [["notice"], ["1"]]
    assert excel.press("Draw all charts") == []
    assert drawn() == [["1", "2", "3"], ["1"], ["1"]]


def test_a_filter_is_lifted_before_the_values_are_written(excel, book):
    top = cell(book, "Small", "Name").Row
    book.Worksheets("Small").Range(f"A{top}:C{top + 3}").AutoFilter(2, "three")
    assert book.Worksheets("Small").FilterMode
    add_a_soil_at_the_top(book)
    assert excel.press("Build NCL") == []
    assert twice_the_limits(book) == [120, 180, 120]


def test_a_chart_outlives_a_refused_step_and_is_drawn_again_next_time(
    excel, book, log, monkeypatch
):
    add_a_soil_at_the_top(book)
    describe, count = charts._describe, iter(range(9))

    def with_a_step_that_excel_refuses(chart, placed):
        if next(count) == 1:
            chart.ChartTitle.Text = "before it has a title"
        describe(chart, placed)

    monkeypatch.setattr(charts, "_describe", with_a_step_that_excel_refuses)
    (message,) = excel.press("Build NCL")
    assert message.startswith('Part of the formatting of the chart "LL" on Small failed')
    assert "ChartTitle" in log.read_text()
    drawn = frames(book)
    assert [frame.Chart.ChartTitle.Text for frame in drawn] == ["LL"] * 4
    assert excel.press("Build NCL") == []
    assert [frame in frames(book) for frame in drawn] == [True, False, True, True]


def test_a_sheet_that_could_not_be_formatted_is_not_taken_for_finished(excel, book, monkeypatch):
    add_a_soil_at_the_top(book)
    with monkeypatch.context() as patch:
        patch.setattr(writing, "write_looks", lambda *_: 1 / 0)
        assert "formatting of Small failed" in excel.press("Build NCL")[0]
    assert excel.press("Build NCL") == []
    assert book.Worksheets("Small").Range("A1").Font.Bold


def test_progress_is_shown_while_writing(excel, book, monkeypatch):
    shown, spec = [], Application._vba_members["statusbar"]
    monkeypatch.setattr(spec, "setter", lambda _, value: shown.append(value))
    excel.press("Build NCL")
    percents = [int(text.split()[-2]) for text in shown if "writing" in str(text)]
    assert len(percents) > 2
    assert percents == sorted(percents)
    assert shown[-1] is False


@pytest.mark.parametrize("button", ["Help", "Build NCL"])
def test_no_other_workbook_is_calculated(excel, book, button):
    other = Com(excel.add_workbook()).Worksheets(1)
    other.Range("A1:B1").Formula = [[1.0, "=A1+1"]]
    assert other.Range("B1").Value2 == 2
    book.Application.Calculation = MANUAL
    other.Range("A1").Value = 5.0
    book.Activate()
    assert excel.press(button) == []
    assert other.Range("B1").Value2 == 2


def test_with_manual_calculation_inputs_and_results_are_brought_up_to_date(excel, book):
    mine = book.Worksheets.Add(After=book.Worksheets(book.Worksheets.Count))
    mine.Name, mine.Range("A1:A2").Formula = "Mine", [["=A2"], [60.0]]
    below(book, "Soils", "LL (%)").Formula = "=Mine!A1"
    book.Application.Calculation = MANUAL
    mine.Range("A2").Value = 0.5
    assert "in percent" in excel.press("Build NCL")[0]
    mine.Range("A2").Value = 70.0
    add_a_soil_at_the_top(book)
    assert excel.press("Build NCL") == []
    assert twice_the_limits(book) == [140, 180, 120]


def test_python_lets_go_of_excels_objects(excel, book, monkeypatch):
    made, initialise = weakref.WeakSet(), Com.__init__
    monkeypatch.setattr(Com, "__init__", lambda self, vba: initialise(self, vba) or made.add(self))
    gc.disable()
    try:
        CALLS.clear()
        assert excel.press("Build NCL") == []
        assert CALLS
        assert list(made) == []
    finally:
        gc.enable()


def test_the_users_page_set_up_is_kept(excel, book):
    page = book.Worksheets("Small").PageSetup
    page.PaperSize, page.LeftFooter, page.PrintArea, page.TopMargin = A3, "Our firm", "A1:B5", 99
    add_a_soil_at_the_top(book)
    (message,) = excel.press("Build NCL")
    assert message == "Small keeps your own print area: check it."
    assert (page.PaperSize, page.LeftFooter, page.PrintArea, page.TopMargin) == (
        *(A3, "Our firm", "A1:B5", 99),
    )
    assert book.Worksheets("Small new").PageSetup.PaperSize == A4


def test_our_print_area_grows_with_the_results(excel, book):
    def last_printed_row():
        return area_of(book.Worksheets("Small").PageSetup.PrintArea).bottom

    before = last_printed_row()
    add_a_soil_at_the_top(book)
    assert excel.press("Build NCL") == []
    assert last_printed_row() == before + 1


def test_a_new_revision_and_paper_reach_every_sheet_but_for_the_users_own_footer(excel, book):
    for label, value in (("Revision", "C7"), ("Paper", "Letter")):
        found = cell(book, "Soils", label)
        found.Worksheet.Cells(found.Row, found.Column + found.MergeArea.Count).Value = value
    book.Worksheets("Small two").PageSetup.LeftFooter = "Our firm"
    assert excel.press("Build NCL") == ["Small two keeps your own left footer: check it."]
    for name in ("Soils", "Measured", "Small", "Small three"):
        page = book.Worksheets(name).PageSetup
        assert (page.PaperSize, "C7" in page.LeftFooter) == (LETTER, True), name
    assert book.Worksheets("Small two").PageSetup.LeftFooter == "Our firm"
    assert excel.press("Build NCL") == []


def test_a_name_follows_its_result_and_goes_with_it(excel, book):
    mine = point_at_results(book, "=clay.small_two_twice")
    assert mine.Value2 == 120
    add_a_soil_at_the_top(book)
    assert excel.press("Build NCL") == []
    assert (mine.Value2, book.Names("clay.small_new_twice").RefersToRange.Value2) == (120, 180)
    remove_soils(book, "two")
    assert excel.press("Build NCL") == []
    assert mine.Text == "#NAME?"


def test_the_names_are_kept_right_when_a_copy_of_the_results_is_in_front(excel, book):
    # Excel gives the copy local twins of the names, which hide the workbook's while it is active.
    copy = book.Worksheets.Add()
    copy.Name = "Copy"
    book.Names.Add("Copy!clay.small_two_twice", "=Copy!$C$9")
    remove_soils(book, "two")
    assert excel.press("Build NCL") == []
    assert [name.Name for name in book.Names if "small_two" in name.Name] == [
        "Copy!clay.small_two_twice"
    ]


def test_a_name_of_the_users_that_starts_like_ours_is_kept(excel, book):
    book.Names.Add("clay.cc", "=0.45")
    book.Names.Add("clay.gone", "=Small!#REF!")
    assert excel.press("Build NCL") == []
    assert {"clay.cc", "clay.gone"} & {name.Name for name in book.Names} == {"clay.cc"}


def point_at_results(book, formula):
    """In the formula, {two} is the row of that soil, and {first} and {last} those of the table."""
    two = cell(book, "Small", "two").Row
    mine = book.Worksheets.Add()
    mine.Name = "Mine"
    mine.Range("B2").Formula = formula.format(first=two - 1, two=two, last=two + 1)
    return mine.Range("B2")


@pytest.mark.parametrize(
    "formula", ["=Small!C{two}", "=2*'Small'!$C${last}+1", "=SUM(Small!C{first}:C{last})"]
)
def test_a_run_asks_before_it_moves_what_the_user_points_at(excel, book, formula):
    point_at_results(book, formula)
    add_a_soil_at_the_top(book)
    before, excel.windows.answer = contents(book), NO
    (question,) = excel.press("Build NCL")
    assert "Mine!B2 reads Small!C" in question
    assert contents(book) == before


def test_a_row_with_no_label_moves_with_the_label_above_it(excel, book, small_job, monkeypatch):
    def in_three_sublayers(task):
        results = task.book("Small")
        table = results.page("Small", "Soils", [12] * 4).table([Column("Name"), Column("Part")])
        for soil in task.filled.tables["soils"]:
            for part in (1, 2, 3):
                table.row(soil["name"].value if part == 1 else None, part)
        return Report(results.sheets())

    job = dataclasses.replace(small_job, run=in_three_sublayers)
    monkeypatch.setattr(_macros, "templates", lambda: {"ncl": job})
    assert excel.press("Build NCL") == []
    point_at_results(book, "=Small!B{last}")  # the second sublayer of the soil "two"
    assert excel.press("Build NCL") == []
    add_a_soil_at_the_top(book)
    (question,) = excel.press("Build NCL")
    assert "Mine!B2 reads Small!B" in question


def test_after_yes_the_results_are_written(excel, book):
    mine = point_at_results(book, "=Small!C{two}")
    add_a_soil_at_the_top(book)
    assert len(excel.press("Build NCL")) == 1
    assert mine.Value2 == 180


@pytest.mark.parametrize(
    "formula", ["=Small!C{first}", '="Small!C{two}"', "=Soils!C{two}", "=C{two}", "=Small!Z{two}"]
)
def test_no_question_about_what_stays_in_place(excel, book, formula):
    point_at_results(book, formula)
    add_a_soil_at_the_top(book)
    assert excel.press("Build NCL") == []


def test_a_protected_sheet_that_hides_its_formulas_does_not_stop_a_run(excel, book):
    mine = point_at_results(book, "=Small!C{two}").Worksheet
    mine.Protect()
    kept(mine.vba)["formulas hidden"] = True
    assert excel.press("Build NCL") == []


def test_formulas_beside_the_results_and_names_and_sheets_that_go_are_seen(excel, book):
    two = cell(book, "Small", "two").Row
    book.Worksheets("Small").Range("H1").Formula = f"=C{two}"
    book.Names.Add("mine", "='Small two'!$A$1")
    remove_soils(book, "two")
    excel.windows.answer = NO
    (question,) = excel.press("Build NCL")
    assert f"Small!H1 reads Small!C{two}; write clay.small_two_twice instead" in question
    assert "The name mine reads 'Small two'!A1" in question


def test_update_library_replaces_old_definitions_and_local_copies(excel):
    book = Com(excel.add_workbook())
    sheet = book.Worksheets(1)
    assert "no functions of the library" in excel.press("Update library")[0]
    old = "=LAMBDA(a,b,-1)"
    for name in ("CLAY_PLASTICITY_INDEX", f"{sheet.Name}!CLAY_PLASTICITY_INDEX", "MY_OWN"):
        book.Names.Add(name, old)
    optional = next(name for name, text in definitions().items() if "_xlop." in text)
    book.Names.Add(optional, old)

    excel.windows.answer = NO
    assert "of claycalc 1.0.0." in excel.press("Update library")[0]
    assert {name.RefersTo for name in book.Names} == {old}

    excel.windows.answer = YES
    assert excel.press("Update library")[1].startswith("3 definitions")
    found = {name.Name: name.RefersTo for name in book.Names}
    assert found.pop("MY_OWN") == old
    assert all(f'claycalc_version,"{__version__}"' in text for text in found.values())
    assert "[" in found[optional] and "_xl" not in found[optional]
    limits = found["CLAY_PLASTICITY_INDEX"]
    sheet.Range("A1").Formula2 = f"{limits}(60,20)"
    assert sheet.Range("A1").Value2 == 40


def test_update_library_is_not_misled_by_the_names_that_excel_adds(excel, monkeypatch):
    """Excel lists a hidden name for each step of a LET, so a new definition moves the others."""
    book, chosen = Com(excel.add_workbook()), ("CLAY_A_LINE", "CLAY_PLASTICITY_INDEX")
    for name in chosen:
        book.Names.Add(name, "=LAMBDA(a,b,-1)")
    spec = DefinedName._vba_members["refersto"]

    def define(name, formula, as_the_model_does=spec.setter):
        as_the_model_does(name, formula)
        book.Names.Add("_hidden", "=1")

    monkeypatch.setattr(spec, "setter", define)
    assert excel.press("Update library")[1].startswith("2 definitions")
    sheet = book.Worksheets(1)
    sheet.Range("A1").Formula2 = f"{book.Names(chosen[0]).RefersTo}(60)"
    sheet.Range("A2").Formula2 = f"{book.Names(chosen[1]).RefersTo}(60,20)"
    assert sheet.Range("A1:A2").Value2 == ((pytest.approx(0.73 * (60 - 20)),), (40,))


def test_update_library_does_not_claim_what_excel_did_not_do(excel, monkeypatch):
    Com(excel.add_workbook()).Names.Add("CLAY_A_LINE", "=LAMBDA(a,-1)")
    monkeypatch.setattr(DefinedName._vba_members["refersto"], "setter", lambda *_: None)
    assert "kept the old definition of CLAY_A_LINE" in excel.press("Update library")[1]
