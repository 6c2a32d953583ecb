"""Update workbook, with formulas in the input cells that a file cannot simply hold."""

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from pyopenvba.formula._calc import registry

from claycalc._files.workbook import formulas_in
from claycalc_addin import _macros
from tests.addin.small_job import below
from tests.support.com import Com

pytestmark = pytest.mark.slow  # each runs a button on the model of Excel


@pytest.fixture
def limit(book, small_job, monkeypatch):
    """The cell of the first liquid limit."""
    monkeypatch.setattr(_macros, "job_for", lambda kind: small_job)
    return below(book, "Soils", "LL (%)")


def updated(excel):
    (message,) = excel.press("Update workbook")
    new = Com(excel.workbook)
    assert "updated" in new.Name, message
    return below(new, "Soils", "LL (%)"), below(new, "Small", "Twice LL").Value2, message


def test_a_clay_function_is_typed_in_and_stays_live(excel, limit):
    limit.Formula = "=CLAY_PLASTICITY_INDEX(90,20)"
    new, twice, message = updated(excel)
    assert (new.Formula, new.Value2, twice) == ("=CLAY_PLASTICITY_INDEX(90,20)", 70, 140)
    assert "CLAY_" not in message


def test_one_that_the_new_workbook_lacks_leaves_its_value(excel, limit, monkeypatch):
    """So it is with a LAMBDA of the library, which only the old workbook defines."""
    limit.Formula = "=CLAY_PLASTICITY_INDEX(90,20)"
    add = Com.ADDITIONS["Workbooks", "Add"]

    def add_without_the_function(books, Template):
        del registry.FUNCTIONS["CLAY_PLASTICITY_INDEX"]
        return add(books, Template)

    monkeypatch.setitem(Com.ADDITIONS, ("Workbooks", "Add"), add_without_the_function)
    new, twice, message = updated(excel)
    assert (new.HasFormula, new.Value2, twice) == (False, 70, 140)
    assert f"Soils!{new.Address.replace('$', '')} did not give its old value" in message


@pytest.mark.parametrize(
    "formula", ["=SUM({1,2}*{30,20})", "=SUM(CLAY_PLASTICITY_INDEX({50,60},20))"]
)
def test_an_array_formula_of_one_cell_stays_one(excel, limit, tmp_path, formula):
    limit.FormulaArray = formula
    new, twice, _ = updated(excel)
    saved = formulas_in(excel.save(tmp_path / "new.xlsx").read_bytes(), "new.xlsx")
    assert (saved["Soils"][new.Row - 1, new.Column - 1], twice) == (f"{{{formula}}}", 140)


def test_a_larger_array_leaves_its_values_and_is_named(excel, limit):
    limit.Worksheet.Range(
        limit, limit.Worksheet.Cells(limit.Row + 1, limit.Column)
    ).FormulaArray = "={70;80}"
    new, twice, message = updated(excel)
    second = new.Worksheet.Cells(new.Row + 1, new.Column)
    assert (new.HasFormula, new.Value2, second.Value2, twice) == (False, 70, 80, 140)
    assert "keep their values but not their formulas" in message
    assert second.Address.replace("$", "") in message


def test_every_cell_of_an_array_counts_as_a_formula(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = ArrayFormula("A1:B2", "={1,2;3,4}")
    book.active["B1"], book.active["A2"], book.active["B2"], book.active["A3"] = 2, 3, 4, 5
    book.active["C1"] = ArrayFormula("C1", "=SUM(A1:A2*2)")
    book.save(path := tmp_path / "arrays.xlsx")
    assert formulas_in(path.read_bytes(), path.name)["Sheet"] == {
        **dict.fromkeys([(0, 0), (0, 1), (1, 0), (1, 1)], ""),
        (0, 2): "{=SUM(A1:A2*2)}",
    }
