"""The ribbon's buttons, from the VBA callback through the real xlwings to a model of Excel."""

import dataclasses
import re
from pathlib import Path

import pytest
from pyopenvba.formula._calc import registry

from claycalc._jobs.ground_model.job import EXAMPLE
from claycalc._jobs.registry import FROM_SETTLEMENT, jobs, template_titles, templates
from claycalc._surface import entries, find
from claycalc_addin import _macros, _self_test
from claycalc_addin._live import cells, charts
from tests.addin.small_job import below, cell, contents, remove_soils, small_run
from tests.support.com import Com
from tests.support.com_additions import kept
from tests.support.excel import Server

MANUAL, AUTOMATIC, R1C1 = -4135, -4105, -4150


def test_the_tab_has_the_promised_buttons(excel):
    menu = [each.get("label") for each in excel.buttons() if each.get("tag").startswith("new:")]
    assert menu == list(template_titles().values())
    assert {each.get("label") for each in excel.buttons() if each.get("size")} == {
        *(job.button for job in jobs().values()),
        *("Ground model", "Import index tests", "Import lab file", "Import plate readings"),
        "Add readings",
        *("Build curves", "Import points", "To settlement", "Road from boreholes", "Open section"),
        *(
            "Draw all charts",
            "Update workbook",
            "Help",
            "Self-test",
            "Update library",
            "Repair links",
        ),
    }
    assert {button.get("tag").split(":")[0] for button in excel.buttons()} == set(_macros._MACROS)


@pytest.mark.slow
def test_new_from_template_opens_an_unsaved_worked_example(excel):
    assert excel.press("NCL") == []
    assert excel.workbook.path == ""
    assert cell(Com(excel.workbook), "Soils", "London Clay")


@pytest.mark.slow
def test_a_shorter_run_leaves_nothing_of_a_longer_one(excel, book):
    results = book.Worksheets("Small")
    assert excel.press("Build NCL") == []
    results.Range("F1").Value = "my note"
    results.ChartObjects().Add(0, 0, 9, 9).Name = "My chart"
    remove_soils(book, "two", "three")
    inputs = {name: contents(book)[name] for name in ("Soils", "Measured")}

    assert excel.press("Build NCL") == []
    assert [chart.Name[:16] for chart in results.ChartObjects()] == ["My chart", "claycalc chart 1"]
    assert list(contents(book)) == [
        "Soils",
        "Measured",
        "Small",
        "Small checks",
        "Small chart data",
    ]
    assert contents(book).items() >= inputs.items()
    assert book.ActiveSheet.Name == "Small"
    assert results.Range("F1").Value == "my note"
    first = cell(book, "Small", "Name").Row + 1
    assert results.Range(f"A{first}:C{first + 2}").Value2 == (
        ("=1+1", "=1+1", 120),
        *[(None,) * 3] * 2,
    )
    assert results.Range(f"C{first + 2}").NumberFormat == "General"


@pytest.mark.slow
def test_a_sheet_no_longer_needed_stays_if_the_user_wrote_on_it(excel, book):
    book.Worksheets("Small three").Range("F1").Value = "mine"
    remove_soils(book, "three")
    assert excel.press("Build NCL") == []
    assert contents(book)["Small three"] == "mine"


@pytest.mark.slow
def test_a_copy_of_a_result_sheet_is_the_users(excel, book):
    cell(book, "Soils", "two").Value = "new"  # the model can copy only a sheet that it made
    excel.press("Build NCL")
    book.Worksheets("Small new").Copy(Before=book.Worksheets("Small"))
    before = contents(book)["Small new (2)"]
    (message,) = excel.press("Build NCL")
    assert message.startswith("Small new (2) was left as it is")
    assert contents(book)["Small new (2)"] == before


@pytest.mark.slow
def test_one_job_leaves_anothers_results(excel, book, small_job, monkeypatch):
    other = dataclasses.replace(small_job, run=lambda task: small_run(task, "Other"))
    monkeypatch.setattr(_macros, "templates", lambda: {"icl": other})
    before = contents(book)
    assert excel.press("Build ICL") == []
    assert contents(book).items() > before.items()


def type_a_word_for_the_liquid_limit(book):
    below(book, "Soils", "LL (%)").Value = "soft"


def make_the_liquid_limit_an_error(book):
    below(book, "Soils", "LL (%)").Formula = "=1/0"


def let_excel_take_the_liquid_limit_for_a_date(book):
    below(book, "Soils", "LL (%)").NumberFormat = "d-mmm"


def write_where_more_soils_will_go(book):
    row = cell(book, "Soils", "three").Row + 1
    book.Worksheets("Soils").Range(f"A{row}:B{row}").Value = [["four", 80.0]]
    used = book.Worksheets("Small").Names("claycalc_results").RefersToRange
    book.Worksheets("Small").Cells(used.Rows.Count + 1, 2).Value = "mine"


def give_a_sheet_of_ones_own_our_name(book):
    cell(book, "Soils", "two").Value = "new"
    book.Worksheets.Add().Name = "small NEW"


def protect_the_results(book):
    book.Worksheets("Small two").Protect()


def protect_the_workbook(book):
    book.Protect(Structure=True)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (type_a_word_for_the_liquid_limit, r"Soils, cell B\d+ \(LL\).*soft"),
        (make_the_liquid_limit_an_error, r"Soils, cell B\d+ \(LL\).*#DIV/0!"),
        (let_excel_take_the_liquid_limit_for_a_date, r"Soils, cell B\d+ \(LL\).*1900-02"),
        (write_where_more_soils_will_go, r"Small, cell B\d+: .*Move"),
        (give_a_sheet_of_ones_own_our_name, "Small new. Rename"),
        (protect_the_results, "Small two is protected"),
        (protect_the_workbook, "job.xlsx is protected"),
    ],
)
@pytest.mark.slow
def test_a_mistake_gets_a_plain_message_and_changes_nothing(excel, book, log, mistake, words):
    mistake(book)
    before = contents(book)
    (message,) = excel.press("Build NCL")
    assert re.search(words, message)
    assert contents(book) == before
    assert not log.exists()


@pytest.mark.slow
def test_a_message_keeps_its_greek_letters(excel, book):
    below(book, "Soils", "LL (%)").Value = "σ′ ≤ 5"
    assert "σ′ ≤ 5" in excel.press("Build NCL")[0]


@pytest.mark.slow
def test_grouped_sheets_do_not_multiply_the_new_ones(excel, book):
    cell(book, "Soils", "two").Value = "new"
    count, kept(book.vba)["selected sheets"] = book.Worksheets.Count, 2
    assert excel.press("Build NCL") == []
    assert book.Worksheets.Count == count


@pytest.mark.slow
def test_a_percent_format_among_plain_numbers(excel, book):
    liquid_limit = below(book, "Soils", "LL (%)")
    liquid_limit.NumberFormat, liquid_limit.Value = "0%", 0.5
    assert excel.press("Build NCL") == []
    first = below(book, "Small", "Twice LL").Row
    assert book.Worksheets("Small").Range(f"C{first}:C{first + 1}").Value2 == ((100,), (120,))


@pytest.mark.slow
def test_with_no_workbook_or_the_wrong_one(excel):
    assert "Open a workbook" in excel.press("Build NCL")[0]
    excel.add_workbook()
    assert "not a claycalc template" in excel.press("Update workbook")[0]
    assert "not a claycalc ncl template" in excel.press("Build NCL")[0]


def state(application):
    names = ("Calculation", "ReferenceStyle", "EnableEvents", "ScreenUpdating", "StatusBar")
    return [getattr(application, name) for name in names]


@pytest.mark.slow
def test_manual_calculation_and_r1c1_are_served_and_kept(excel, book):
    application = book.Application
    application.Calculation, application.ReferenceStyle = MANUAL, R1C1
    application.StatusBar = False
    before = state(application)
    assert excel.press("Build NCL") == []
    assert state(application) == before


@pytest.mark.slow
def test_without_a_printer_the_results_are_still_written(excel, book):
    kept(excel.application)["printer"] = False
    (message,) = excel.press("Build NCL")
    assert message.startswith("The results are complete")


@pytest.mark.slow
def test_an_unexpected_error_names_the_log(excel, book, log, monkeypatch):
    broken = dataclasses.replace(jobs()["ncl"], run=lambda _: 1 / 0)
    monkeypatch.setattr(_macros, "templates", lambda: {"ncl": broken})
    assert str(log) in excel.press("Build NCL")[0]
    assert "ZeroDivisionError" in log.read_text()


def test_if_python_dies_excel_calculates_again(excel, book, monkeypatch):
    monkeypatch.setattr(Server, "alive", False)
    assert "claycalc doctor" in excel.press("Build NCL")[0]
    assert (book.Application.Calculation, book.Application.EnableEvents) == (AUTOMATIC, True)


@pytest.mark.parametrize("kind", FROM_SETTLEMENT)
@pytest.mark.slow
def test_a_study_starts_from_a_settlement_workbook(excel, template, kind):
    excel.open_workbook(template("settlement"))
    assert "copy of the ground of settlement.xlsx" in excel.press(jobs()[kind].button)[0]
    assert excel.workbook.path == ""
    assert len(excel.workbooks()) == 2


@pytest.mark.slow
def test_import_lab_file(excel, tmp_path):
    assert excel.press("Import lab file") == []
    assert excel.workbooks() == []

    path = tmp_path / "test.csv"
    kept(excel.application)["chosen file"] = str(path)
    path.write_text("colour,shape\nred,round\n")
    assert "test.csv" in excel.press("Import lab file")[0]
    assert excel.workbooks() == []

    rows = ("12.5,1.42", "25,1.41", "50,1.39", "100,1.33", "200,1.18", "400,1.02", "800,0.86")
    path.write_text("\n".join(("Stress (kPa),Void ratio", *rows)))
    excel.press("Import lab file")
    assert any(1.18 in row for sheet in excel.sheets() for row in sheet.rows())


def texts(excel):
    return {value for sheet in excel.sheets() for row in sheet.rows() for value in row}


@pytest.mark.slow
def test_ground_model_asks_which_hole(excel):
    kept(excel.application).update({"chosen file": str(EXAMPLE), "typed": [False]})
    assert excel.press("Ground model") == []
    kept(excel.application)["typed"] = ["BH9"]
    assert "BH1" in excel.press("Ground model")[0]
    assert excel.workbooks() == []
    kept(excel.application)["typed"] = ["BH2"]
    excel.press("Ground model")
    assert any("BH2" in str(text) for text in texts(excel))
    assert any("template: settlement" in str(text) for text in texts(excel))


@pytest.mark.parametrize("answer", ["40", "0,04 MPa"])
@pytest.mark.slow
def test_ground_model_reads_the_evidence_for_the_pressure_that_is_typed(excel, answer):
    kept(excel.application).update({"chosen file": str(EXAMPLE), "typed": ["BH1", answer]})
    excel.press("Ground model")
    assert any("wide load of 40 kPa" in str(text) for text in texts(excel))
    assert "Wide load" in texts(excel)


@pytest.mark.parametrize("answer", [False, "0", "-40", "heavy", "40 m"])
@pytest.mark.slow
def test_ground_model_makes_nothing_of_a_bad_pressure(excel, answer):
    kept(excel.application).update({"chosen file": str(EXAMPLE), "typed": ["BH1", answer]})
    messages = excel.press("Ground model")
    assert len(messages) == (0 if answer is False else 1)
    assert not any("failed" in message for message in messages)
    assert excel.workbooks() == []


@pytest.mark.slow
def test_a_blank_template_takes_points_and_goes_on_to_a_settlement(excel, tmp_path):
    assert excel.press("Blank: NCL") == []
    assert "London Clay" not in texts(excel)
    assert "Soils" in excel.press("To settlement")[0]
    below(Com(excel.workbook), "Soils", "LL (%)").Value = 60
    path = tmp_path / "test.csv"
    path.write_text("Stress (kPa),Void ratio\n50,1.2\n100,1.08\n200,0.96\n400,0.84\n100,0.87")
    kept(excel.application)["chosen file"] = str(path)
    assert "The points of Soil 1" in excel.press("Import points")[0]
    excel.press("To settlement")
    assert any("template: settlement" in str(text) for text in texts(excel))
    assert 0.39863 in texts(excel)  # 0.12/log 2


@pytest.mark.slow
def test_import_index_tests(excel):
    kept(excel.application)["chosen file"] = str(EXAMPLE)
    assert "Atterberg limits" in excel.press("Import index tests")[0]
    assert any("template: correlations" in str(text) for text in texts(excel))


@pytest.mark.slow
def test_import_plate_readings(excel, tmp_path):
    path = tmp_path / "plates.csv"
    path.write_text("Days,Settlement (mm)\n0,0\n30,180\n60,290\n90,355\n120,395\n150,420\n180,434")
    kept(excel.application)["chosen file"] = str(path)
    excel.press("Import plate readings")
    assert 355 in texts(excel)
    assert any("template: monitoring" in str(text) for text in texts(excel))


@pytest.mark.slow
def test_an_old_workbook_runs_in_place_and_can_be_updated(excel, small_job, monkeypatch):
    old = Com(excel.open_workbook(Path(__file__).parents[1] / "project/format-1/ncl.xlsx"))
    inputs = contents(old)["Soils"]
    (message,) = excel.press("Build NCL")
    assert "format 1" in message
    assert "Update workbook" in message
    assert contents(old)["Soils"] == inputs
    assert below(old, "Small", "Twice LL").Value == 2 * below(old, "Soils", "LL (%)").Value

    below(old, "Soils", "LL (%)").Formula = "=50+7"
    old.Worksheets.Add().Name = "My notes"
    old.Worksheets("My notes").Range("A1").Value = "mine"
    before = contents(old)
    monkeypatch.setattr(_macros, "job_for", lambda kind: small_job)
    (message,) = excel.press("Update workbook")
    new = Com(excel.workbook)
    assert (new.Name, contents(old)) == ("ncl updated1", before)
    assert below(new, "Soils", "LL (%)").Formula == "=50+7"
    assert "your sheet My notes" in message
    assert excel.press("Build NCL") == []


@pytest.mark.slow
def test_help_lists_every_button_and_function(excel):
    assert excel.press("Help") == []
    first_column = {row[0] for sheet in excel.sheets() for row in sheet.rows()}
    assert first_column >= {"Build NCL", "Repair links", *(entry.cell_name for entry in entries())}


@pytest.mark.slow
def test_self_test_passes(excel, solved_once):
    (message,) = excel.press("Self-test")
    assert message.startswith("PASS")
    assert {row[0] for row in excel.sheet().rows()} >= {entry.cell_name for entry in entries()}


@pytest.mark.parametrize("fault", ["a wrong number", "functions not found"])
@pytest.mark.slow
def test_self_test_can_fail(excel, monkeypatch, small_job, log, fault):
    entry = find("cc_skempton_1944")
    monkeypatch.setattr(_self_test, "entries", lambda: [entry])
    monkeypatch.setattr(_self_test, "jobs", lambda: {"settlement": small_job})
    if fault == "a wrong number":
        right = entry.function
        monkeypatch.setattr(entry, "function", lambda *values: right(*values) * (1 + 1e-7))
    else:
        for name in excel.functions:
            monkeypatch.delitem(registry.FUNCTIONS, name)
    failures = 1 if fault == "a wrong number" else 11
    (message,) = excel.press("Self-test")
    assert message.startswith(f"FAIL: {failures} of 13")
    assert str(report := log.with_name("self-test.log")) in message
    for wanted in (f"{entry.cell_name}: Excel gave", "Excel's Version", "xlwings 0."):
        assert wanted in report.read_text("utf-8")


@pytest.mark.slow
def test_self_test_leaves_alone_a_workbook_that_stays_active(excel, book, monkeypatch, small_job):
    monkeypatch.setattr(_self_test, "entries", list)
    monkeypatch.setattr(_self_test, "jobs", lambda: {"settlement": small_job})
    add, before = Com.ADDITIONS["Workbooks", "Add"], contents(book)

    def add_behind(books, Template):
        added = add(books, Template)
        book.Activate()
        return added

    monkeypatch.setitem(Com.ADDITIONS, ("Workbooks", "Add"), add_behind)
    assert excel.press("Self-test")[0].startswith("PASS")
    assert contents(book) == before
    assert len(excel.workbooks()) == 2


@pytest.mark.parametrize("fault", ["chart", "cells"])
@pytest.mark.slow
def test_self_test_sees_a_chart_or_a_run_that_goes_wrong(excel, monkeypatch, small_job, fault):
    monkeypatch.setattr(_self_test, "entries", list)
    monkeypatch.setattr(_self_test, "jobs", lambda: {"settlement": small_job})
    if fault == "chart":
        right = charts._describe
        monkeypatch.setattr(
            charts,
            "_describe",
            lambda c, placed: 1 / 0 if placed.kind == "bar" else right(c, placed),
        )
    else:
        right = cells.contents
        monkeypatch.setattr(
            cells,
            "contents",
            lambda sheet: (
                [[str(each).replace("=2*", "=3*") for each in row] for row in right(sheet)]
                if sheet.name == "Small"
                else right(sheet)
            ),
        )
    (message,) = excel.press("Self-test")
    assert message.startswith("FAIL: 1 of 12")
    assert ("Two bars" if fault == "chart" else "Small, cell C") in message
    assert len(excel.workbooks()) == 1


@pytest.mark.slow
def test_repair_links(excel, addin):
    links = [
        r"C:\Users\Ann\AddIns\ClayCalc.xlam",
        r"D:\claycalc (1).xlam",
        r"C:\other.xlam",
        r"C:\claycalc.xlsx",
    ]
    kept(excel.add_workbook())["links"] = links
    assert "Ann" in excel.press("Repair links")[0]
    assert links == [str(addin), str(addin), r"C:\other.xlam", r"C:\claycalc.xlsx"]
    assert excel.press("Repair links")[0].startswith("No formula")


@pytest.mark.slow
def test_every_template_can_be_had_blank(excel):
    tags = [each.get("tag") for each in excel.buttons() if each.get("tag").startswith("blank:")]
    assert tags == [f"blank:{kind}" for kind in templates()]
    for count, tag in enumerate(tags, 1):
        assert excel.press_tag(tag) == []
        assert len(excel.workbooks()) == count
        assert not any("Results of claycalc" in str(text) for text in texts(excel))
