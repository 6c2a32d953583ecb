"""The extension in a real LibreOffice, installed by its own command."""

import math
import os
import random
import signal
import warnings
from collections.abc import Mapping
from pathlib import Path

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalDefinedName, ExternalLink
from openpyxl.worksheet.formula import ArrayFormula

import claycalc
from claycalc._catalogue import Formula
from claycalc._cli import main
from claycalc._files.grids import read_grids
from claycalc._forms.layout import lay_out
from claycalc._forms.left_behind import left_behind
from claycalc._forms.reading import read_form, template_kind
from claycalc._grid import cell_name
from claycalc._jobs.registry import job_for, jobs
from claycalc._sheets.xlsx import write_xlsx
from claycalc._sheets.xlsx_parts import parts_of
from claycalc._surface import entries
from claycalc_udfs._cells import result_block, to_reply
from claycalc_udfs._signature import arguments, description
from tests.support.calc import is_installed, running_calc
from tests.udfs.test_udfs import expected_cell

pytestmark = pytest.mark.slow
PI = "CLAY_PLASTICITY_INDEX"
RUN = "Run into a new workbook"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """LibreOffice's current folder, with a package that must never be imported."""
    path = tmp_path_factory.mktemp("calc")
    (path / "numpy.py").write_text("raise SystemExit")
    return path


@pytest.fixture(scope="module")
def calc(folder):
    if not is_installed():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Run .ci/install-libreoffice")
    with running_calc(folder) as running:
        yield running
    assert not (folder / "claycalc" / "claycalc.log").exists()


def span(top, left, rows, columns):
    return f"{cell_name(top, left)}:{cell_name(top + rows - 1, left + columns - 1)}"


def argument(value, sheet):
    """A single value in a cell of its own, or a list or a table as a range."""
    if isinstance(value, Mapping):
        value = list(value.items())
    rows = value if isinstance(value, list | tuple) else [value]
    rows = [list(row) if isinstance(row, list | tuple) else [row] for row in rows] or [[None]]
    top = sheet.max_row
    for r, row in enumerate(rows, top + 1):
        for c, cell in enumerate(row, 1):
            sheet.cell(r, c, None if cell != cell else cell)
    if isinstance(value, list | tuple) and value:
        return f"inputs!{span(top, 0, len(rows), max(map(len, rows)))}"
    cell = f"inputs!{cell_name(top, 0)}"
    return f'IF({cell}="","",{cell})' if sheet.cell(top + 1, 1).value is None else cell


def in_python(entry, values):
    with warnings.catch_warnings(action="ignore", category=claycalc.ExtrapolationWarning):
        try:
            result = to_reply(result_block(entry.function(*values)))
        except claycalc.InputError:
            result = "#NUM!"
    return result if isinstance(result, list) else [[result]]


def cases(entry):
    """Arguments with Python's answer: the example and, for a formula, untidy columns."""
    values = [v for p in entry.parameters for v in (p.example if p.repeats else [p.example])]
    # The examples of optional arguments may exclude each other.
    while (result := in_python(entry, values)) == [["#NUM!"]]:
        yield values, result
        assert not entry.parameters[len(values) - 1].required, f"{entry.name} has no example"
        values = values[:-1]
    yield values, result
    if isinstance(entry, Formula):
        choose = random.Random(entry.name)
        rows = [list(values) for _ in range(5)]
        for row, mistake in zip(rows[1:], (None, "soft", -1.0, 0.0), strict=True):
            row[choose.randrange(len(row))] = mistake
        yield list(zip(*rows, strict=True)), [[expected_cell(entry, row)] for row in rows]


def test_every_function_agrees_with_python_after_a_save_and_reload_as_xlsx(calc, tmp_path):
    book = openpyxl.Workbook()
    sheet, inputs, expected, top = book.active, book.create_sheet("inputs"), [], 0
    for entry in entries():
        for values, rows in cases(entry):
            call = f"={entry.cell_name}({','.join(argument(v, inputs) for v in values)})"
            where = span(top, 0, len(rows), len(rows[0]))
            sheet[cell_name(top, 0)] = ArrayFormula(where, call)
            expected.append((call, where, rows))
            top += len(rows)
    book.save(tmp_path / "0.xlsx")
    for step in (0, 1):
        calc.load(tmp_path / f"{step}.xlsx")
        calc.recalculate()
        calc.save(tmp_path / f"{step + 1}.xlsx")
        found = openpyxl.load_workbook(tmp_path / f"{step + 1}.xlsx", data_only=True).active
        for call, where, rows in expected:
            assert ["" if c.value is None else c.value for row in found[where] for c in row] == [
                pytest.approx(v, rel=1e-9) if isinstance(v, float) else v for r in rows for v in r
            ], call


def test_the_wizard_has_the_help_of_every_function(calc):
    assert calc.wizard() == {
        entry.cell_name: [description(entry), [[each.name, each.help] for each in arguments(entry)]]
        for entry in entries()
    }


def test_blanks_errors_and_omitted_arguments(calc):
    calc.load()
    calc.fill("A1:A5", ["60", "", "soft", "=1/0", "70"])
    for formula, shown in {
        "=ROUND(CLAY_NCL_AL_BADRAN_2022(200;A1);4)": 0.9765,
        f"={PI}(A1;20)+1": 41,
        f"={PI}({PI}(A1;10);20)": 30,
        f"=SUM({PI}({{60;70}};20))": 90,
        f'={PI}(IF(A2="";"";A2);20)': "#N/A",
        f"={PI}(A1)": "#N/A",
        f"={PI}(;20)": "#N/A",
        f"={PI}(A3;20)": "#VALUE!",
        f"={PI}(A4;20)": "#DIV/0!",
        f"={PI}(0.6;20)": "#NUM!",
        f"={PI}({PI}(A3;20);20)": "#VALUE!",
        f"={PI}(A4:A5;20)": "Err:504",  # Calc's own refusal of a range that holds an error
        f"=IFERROR({PI}(0.6;20);7)": 7,
    }.items():
        calc.enter("C1", formula)
        assert calc.shown("C1") == shown, formula
    assert not calc.has_warning()


@pytest.mark.filterwarnings("ignore::claycalc.ResultWarning")
def test_true_and_false_are_understood_though_calc_passes_them_as_numbers(calc):
    layers = [
        ["thickness", "unit_weight", "void_ratio", "cc", "cs", "ocr"],
        [6, 18, 1, 0.3, 0.05, 1],
    ]
    loads = [["pressure"], [20]]
    calc.load()
    for column, texts in zip(
        "ABCDEFG", zip(layers[0] + loads[0], layers[1] + loads[1], strict=True), strict=True
    ):
        calc.fill(f"{column}1:{column}2", [str(each) for each in texts])
    calc.enter("A4", "submergence")
    calc.enter("A5", "=CLAY_GROUND_DESIGN(A1:F2;G1:G2;0;A4:B4)")
    expected = {
        flag: claycalc.ground_design(layers, loads, 0, {"submergence": flag})
        for flag in (True, False)
    }
    assert expected[True] < expected[False]
    for flag, settlement in expected.items():
        calc.enter("B4", str(flag))
        assert calc.shown("A5") == pytest.approx(settlement, rel=1e-9)


def test_a_lone_blank_cell_is_warned_of_until_it_is_filled(calc):
    calc.load()
    calc.enter("B1", f"={PI}(60;A1)")
    assert calc.has_warning()
    calc.enter("A1", "0")
    assert not calc.has_warning()


def test_a_workbook_from_excel_is_repaired_and_saves_in_both_formats(calc, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet["A1"], sheet["A2"] = 60, 70
    sheet["B1"] = f"=[1]!{PI}(A1,20.5)"
    sheet["B2"] = ArrayFormula("B2:B3", f"=[1]!{PI}(A1:A2,20)")
    sheet["B4"] = f'=LEN("[1]!CLAY_X(")+[1]!{PI}(A1,20)'
    sheet["B5"] = "=mine"
    book.defined_names["mine"] = DefinedName("mine", attr_text=f"[1]!{PI}(Sheet!$A$2,25)")
    link = ExternalLink(ExternalBook(definedNames=[ExternalDefinedName(name=PI)], id="rId1"))
    link.file_link = Relationship(
        Id="rId1", type="externalLinkPath", Target="claycalc.xlam", TargetMode="External"
    )
    book._external_links.append(link)
    book.save(tmp_path / "excel.xlsx")
    calc.load(tmp_path / "excel.xlsx")
    for name in ("saved.ods", "saved.xlsx"):
        assert calc.values("B1:B5") == [[39.5], [40], [50], [51], [45]], calc.formulas("B1:B5")
        calc.save(tmp_path / name)
        calc.load(tmp_path / name)
        calc.recalculate()
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx").active["B1"].value == f"={PI}(A1,20.5)"


def workers(calc):
    """Those of this LibreOffice alone."""
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            ours = os.getsid(int(path.parent.name)) == calc.office.pid
            if ours and b"claycalc_libreoffice._worker" in path.read_bytes():
                yield int(path.parent.name)
        except OSError:
            continue


def test_a_dead_worker_restarts(calc):
    calc.load()
    calc.enter("A1", f"={PI}(60;20)")
    (worker,) = workers(calc)
    os.kill(worker, signal.SIGKILL)
    calc.enter("A2", f"={PI}(70;20)")
    assert calc.shown("A2") == 50
    assert [each != worker for each in workers(calc)] == [True]


def test_the_menu_offers_every_template_and_runs_only_a_template(calc):
    commands = {title: url.partition("?")[2] for title, url in calc.menu().items()}
    assert commands == {job.title: f"new:{kind}" for kind, job in jobs().items()} | {RUN: "run"}
    calc.load()
    calc.enter("A1", "60")
    assert not calc.choose(RUN)


def inputs_of(path):
    grids = read_grids(path)
    filled = read_form(job_for(template_kind(grids)).form, grids)
    assert not left_behind(grids, filled, parts_of(path.read_bytes()))
    return [
        (each.field.key, round(each.value, 9) if isinstance(each.value, float) else each.value)
        for each in filled.inputs()
        if not (isinstance(each.value, float) and math.isnan(each.value))
    ]


@pytest.mark.parametrize("kind", jobs())
def test_every_template_keeps_its_inputs_on_the_way_to_a_run(kind, calc, tmp_path):
    write_xlsx(tmp_path / "inputs.xlsx", lay_out(jobs()[kind].form, jobs()[kind].example()))
    calc.load(tmp_path / "inputs.xlsx")
    calc.save(tmp_path / "saved.xlsx")
    assert inputs_of(tmp_path / "saved.xlsx") == inputs_of(tmp_path / "inputs.xlsx")


def first_input(path, key):
    """Its sheet, its cell and its value."""
    grids = read_grids(path)
    filled = read_form(job_for(template_kind(grids)).form, grids)
    found = next(each for each in filled.inputs() if each.field.key == key)
    return found.ref.sheet, cell_name(found.ref.row, found.ref.column), found.value


def test_run_takes_a_value_that_is_still_being_typed(calc, template):
    sheet, cell, _ = first_input(template("ncl"), "liquid_limit")
    calc.load(template("ncl"))
    calc.enter(cell, "=Z1+50", sheet)
    calc.stop_calculating()
    calc.begin_typing("Z1", "13", sheet)
    assert calc.formulas("Z1", sheet) == [[""]]
    assert calc.choose(RUN)
    assert calc.formulas(cell, sheet) == [["63"]]


def test_the_menu_opens_a_new_template(calc, template, tmp_path):
    calc.load()
    assert calc.choose(jobs()["oedometer"].title)
    calc.save(tmp_path / "saved.xlsx")
    assert inputs_of(tmp_path / "saved.xlsx") == inputs_of(template("oedometer"))


def test_run_gives_what_the_command_gives_for_an_edit_not_yet_saved(calc, template, tmp_path):
    sheet, cell, thickness = first_input(template("settlement"), "thickness")
    book = openpyxl.load_workbook(template("settlement"))
    book[sheet][cell] = thickness + 1
    book.save(tmp_path / "edited.xlsx")
    assert main(["build", str(tmp_path / "edited.xlsx"), "-o", str(tmp_path / "built.xlsx")]) == 0

    def results(path):
        values = openpyxl.load_workbook(path, data_only=True)
        places = {n: next(d.destinations) for n, d in values.defined_names.items() if "clay." in n}
        cells = {name: values[title][at] for name, (title, at) in places.items() if ":" not in at}
        return {name: c.value for name, c in cells.items() if isinstance(c.value, float)}

    expected = results(tmp_path / "built.xlsx")
    assert expected and expected != results(template("settlement"))
    calc.load(template("settlement"))
    # An input may be a formula, and a call of one of our own functions.
    calc.enter(cell, f"={PI}({thickness + 21};20)", sheet)
    assert calc.choose(RUN)
    calc.recalculate()
    assert PI in calc.formulas(cell, sheet)[0][0]
    assert {name: calc.named(name) for name in expected} == pytest.approx(expected, rel=1e-9)
