"""Which column gave each quantity is shown, and the user can choose another."""

import openpyxl
import pytest

from claycalc._cli import main
from claycalc._jobs.ground_model.job import EXAMPLE
from tests.jobs.oedometer.soils import bilinear, write_csv


@pytest.fixture
def two_columns(tmp_path):
    """The column headed Other is 0.8 times as steep."""
    rows = [(stress, e, 1.5 - 0.8 * (1.5 - e)) for stress, e in bilinear()]
    return write_csv(tmp_path / "lab.csv", "Stress (kPa),Void ratio,Other", rows)


def type_under(path, sheet, row_label, heading, value):
    book = openpyxl.load_workbook(path)
    cells = [cell for row in book[sheet].iter_rows() for cell in row]
    row, column = (next(c for c in cells if c.value == text) for text in (row_label, heading))
    book[sheet].cell(row.row, column.column, value)
    book.save(path)


def test_by_a_flag(two_columns, run_json, capsys):
    (test,) = run_json(two_columns)["tests"]
    assert "Void ratio" in test["read_from"]["void_ratio"]
    assert "Other" in test["not_used"][0]
    (test,) = run_json(two_columns, "--use", "void_ratio=C")["tests"]
    assert (test["cc"], "Other" in test["read_from"]["void_ratio"]) == (pytest.approx(0.4), True)
    assert main(["oedometer", str(two_columns), "--use", "stress"]) == 1
    assert "must be QUANTITY=PLACE" in capsys.readouterr().err


@pytest.mark.slow
def test_in_the_template_keeping_what_was_typed(two_columns, run_json, tmp_path, capsys):
    book = tmp_path / "book.xlsx"
    run_json(two_columns, "-o", book)
    assert "void ratio from column B" in str(list(openpyxl.load_workbook(book)["1 lab"].values))
    type_under(book, "Lab file", "void ratio", "Use instead", "Other")
    type_under(book, "Tests", "lab", "σ′v0 (kPa)", 40)
    found = run_json(book)
    assert [found["tests"][0][key] for key in ("cc", "in_situ_stress")] == pytest.approx([0.4, 40])
    assert "was read again" in found["warnings"][0]

    type_under(book, "Lab file", "void ratio", "Use instead", "Nowhere")
    assert main(["oedometer", str(book)]) == 1
    assert "Lab file, cell B" in capsys.readouterr().err
    two_columns.unlink()
    assert main(["oedometer", str(book)]) == 1
    assert "must name the laboratory's file" in capsys.readouterr().err


@pytest.mark.slow
def test_a_number_overrules_the_one_given_on_import(tmp_path, run_json):
    rows = [(stress, 20 * (1.5 - e) / 2.5) for stress, e in bilinear()]
    path = write_csv(tmp_path / "lab.csv", "Stress (kPa),Settlement (mm)", rows)
    book = tmp_path / "book.xlsx"
    first = run_json(path, "--initial-void-ratio", 1.5, "--height-mm", 40, "-o", book)
    assert run_json(book)["tests"][0]["read_from"] == first["tests"][0]["read_from"]
    type_under(book, "Lab file", "initial height", "Use instead", "2 cm")
    assert [first["tests"][0]["cc"], run_json(book)["tests"][0]["cc"]] == pytest.approx([0.25, 0.5])


@pytest.mark.slow
def test_an_initial_void_ratio_that_was_worked_out_follows_the_new_reading(tmp_path, run_json):
    head = "Height (mm),20\nDiameter (mm),50\nGs,2.7\nDry mass (g),43\nStress (kPa),Strain (%)"
    path = write_csv(tmp_path / "lab.csv", head, [(s, 40 * (1.5 - e)) for s, e in bilinear()])
    book = tmp_path / "book.xlsx"
    run_json(path, "-o", book)
    type_under(book, "Lab file", "dry mass", "Use instead", "53")
    (test,) = run_json(book)["tests"]
    assert test["initial_void_ratio"] == pytest.approx(2.7 * 39.27 / 53 - 1, rel=0.005)


@pytest.mark.slow
def test_condition_and_creep_pass_through_the_template(tmp_path, run_json):
    path, book = tmp_path / "site.ags", tmp_path / "book.xlsx"
    path.write_text(EXAMPLE.read_text().replace('2.00","UNDISTURBED', '2.00","REMOULDED'))
    first = run_json(path, "-o", book)
    assert run_json(book) == first
    assert [test["remoulded"] for test in first["tests"]] == [True, False, False, False]
    rows = [row for row in openpyxl.load_workbook(book)["For settlement"].values if any(row)]
    header = next(row for row in rows if row[0] == "Name")
    clay = next(row for row in rows if row[0] == "BH1 4.00 m")
    assert clay[header.index("Cα")] == pytest.approx(0.009 * 2.89, rel=0.001)
