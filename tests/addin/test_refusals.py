"""Excel refuses each kind of call in turn. The user must get the numbers, and lose nothing."""

import contextlib
import re
from collections import Counter
from pathlib import Path

import pytest
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import error

from claycalc._sheets.xlsx import write_xlsx
from claycalc_addin._live.charts import local_format
from tests.addin.small_job import below, cell
from tests.support import com
from tests.support.com import Com
from tests.support.com_additions import kept
from tests.support.xlwings_server import ComError

pytestmark = pytest.mark.slow  # each runs a button on the model of Excel

# ClayScript.bas calls these itself, so they do not pass through Com.
SPELLED_OUT = {"Range.NumberFormat =", "Name.RefersTo ="}
# Without these no macro can find the workbook.
NEEDED = {"Application.Hwnd", "Application.Workbooks", "Application.ActiveWorkbook"}
NEEDED |= {"Workbooks.Application", "Workbook.Application", "Workbook.Name"}
# The members of these are refused one by one. Those of a font or an axis are refused together.
MAIN_OBJECTS = ("Application", "Workbook", "Sheets", "Worksheet", "Range", "Name")
RIGHT = (("one", 150), ("new", 120))  # the name is stored by the run, and the number is live


@pytest.fixture
def fresh(excel, small_job, tmp_path, monkeypatch):
    """Opens a workbook whose next run rewrites one sheet, adds one and deletes one."""
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    soils = [{"name": name, "liquid_limit": 60.0} for name in ("one", "two")]
    write_xlsx(tmp_path / "job.xlsx", small_job.workbook({"soils": soils}).sheets)

    def open_workbook():
        for other in list(Com(excel.application).Workbooks):
            other.Close(False)
        book = Com(excel.open_workbook(tmp_path / "job.xlsx"))
        below(book, "Soils", "LL (%)").Formula = "=70+5"
        cell(book, "Soils", "two").Value = "new"
        book.Worksheets("Small").Range("F1").Value = "my note"
        return book

    return open_workbook


@contextlib.contextmanager
def refusing(*kinds, only=None):
    """Counts the calls. `only` is the number of the one call of its kind to refuse."""
    seen, vba_set = Counter(), VBAObject.vba_set

    def is_refused(kind):
        seen[kind] += 1
        return kind in kinds and only in (None, seen[kind])

    def before_call(kind):
        if kind not in SPELLED_OUT and is_refused(kind):
            raise ComError(f"Excel refuses {kind}")

    def set_from_vba(target, name, *rest, **named):
        if (kind := f"{target.vba_type_name}.{name} =") in SPELLED_OUT and is_refused(kind):
            raise error(1004, f"Excel refuses {kind}")
        return vba_set(target, name, *rest, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(com, "before_call", before_call)
        patch.setattr(VBAObject, "vba_set", set_from_vba)
        yield seen


def typed(book):
    """Every cell that holds anything, and every name."""
    found = {name.Name: name.RefersTo for name in book.Names}
    for sheet in book.Worksheets:
        used = sheet.UsedRange
        rows = used.Formula if used.Count > 1 else [[used.Formula]]
        found[sheet.Name] = {
            (row, column): formula
            for row, line in enumerate(rows, used.Row)
            for column, formula in enumerate(line, used.Column)
            if formula != ""
        }
    return found


def results(book):
    first = below(book, "Small", "Twice LL").Row
    return book.Worksheets("Small").Range(f"B{first}:C{first + 1}").Value2


def outcome(excel, book, *kinds, only=None):
    """Run, check what must always hold, and say how the results came."""
    before = typed(book)
    with refusing(*kinds, only=only):
        message = "".join(excel.press("Build NCL"))
    after = typed(book)
    assert [after[name] for name in ("Soils", "Measured")] == [before["Soils"], before["Measured"]]
    assert after["Small"][1, 6] == "my note"
    if NEEDED.intersection(kinds):
        assert "failed unexpectedly" in message
        assert after == before
        return "nothing"
    if not message.startswith("Excel refused"):
        assert results(book) == RIGHT, message
        return "in place"
    if saved := re.search(r"saved as (.*\.xlsx)", message):
        assert results(Com(excel.open_workbook(Path(saved[1])))) == RIGHT
    else:
        assert excel.workbook is not book.vba
        assert results(Com(excel.workbook)) == RIGHT
    if "do not rely" in message:
        return "not restored"
    assert "is as it was" in message
    assert after == before
    return "restored"


def charts(book):
    return kept(book.Worksheets("Small").vba).get("charts", [])


def test_each_kind_of_call_is_refused_in_turn(excel, fresh):
    fresh()
    with refusing() as seen:
        assert excel.press("Build NCL") == []
    turns = {}
    for kind in seen:
        owner = kind.partition(".")[0]
        turns.setdefault(kind if owner.startswith(MAIN_OBJECTS) else owner, []).append(kind)
    found = {}
    for name, kinds in turns.items():
        print("Refusing", name)
        found[name] = outcome(excel, fresh(), *kinds)
    assert {found[name] for name in turns if not name.startswith(MAIN_OBJECTS)} == {"in place"}
    assert {found[name] for name in ("Range.Formula =", "Names.Add", "Sheets.Add")} == {"restored"}
    # Names that the run has added cannot then be taken away.
    assert [name for name in found if found[name] == "not restored"] == ["Name.Delete"]


def test_a_refusal_after_the_cells_are_written_restores_them_with_their_looks(excel, fresh):
    book = fresh()
    sheet = book.Worksheets("Small")

    def looks():
        merges = sorted(area.top for area in sheet.vba.merged_areas)
        return merges, [(each.Font.Bold, each.NumberFormat) for each in sheet.UsedRange.Cells]

    before = looks()
    assert outcome(excel, book, "Name.Delete", only=1) == "restored"
    assert looks() == before
    book.Activate()
    assert outcome(excel, book) == "in place"


def test_a_refused_block_of_cells_goes_in_cell_by_cell(excel, fresh, monkeypatch):
    book, assign = fresh(), Com.__setattr__

    def single_cells_only(target, name, value):
        if name == "Formula" and isinstance(value, list):
            raise ComError("Excel refuses an array")
        assign(target, name, value)

    monkeypatch.setattr(Com, "__setattr__", single_cells_only)
    assert outcome(excel, book) == "in place"
    assert excel.messages == []
    assert book.Worksheets("Small checks").Range("B2").Value2 is False


def test_the_guard_of_a_long_page_has_only_short_formulas(small_job):
    soils = [{"name": f"Soil {number}", "liquid_limit": 60.0} for number in range(30)]
    (guard,) = (s for s in small_job.workbook({"soils": soils}).sheets if s.name == "Small checks")
    lengths = [len(cell.formula or "") for cell in guard.cells.values()]
    assert max(lengths) < 900 < sum(lengths) / 3


def test_results_that_excel_will_not_open_are_saved(excel, fresh, tmp_path):
    kinds = ("Range.Formula =", "Workbooks.Add", "Workbooks.Open")
    assert outcome(excel, fresh(), *kinds) == "restored"
    (saved,) = tmp_path.glob("claycalc/job results *.xlsx")
    assert str(saved) in excel.messages[0]


def test_a_workbook_that_cannot_be_restored_is_owned_up_to(excel, fresh):
    book = fresh()
    assert outcome(excel, book, "Range.Formula =", "Worksheet.Delete") == "not restored"


def test_a_chart_keeps_all_but_the_refused_step(excel, fresh, log):
    book = fresh()
    assert outcome(excel, book, "Chart.HasLegend =", "Series.Smooth =") == "in place"
    assert "The numbers are complete" in excel.messages[0]
    assert "Refused Smooth" in log.read_text()
    assert [each.Chart.Axes(2).AxisTitle.Text for each in charts(book)] == ["y", "y"]


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("0.00", "0,00"),
        ("#,##0.0", "#.##0,0"),
        ("0.0E+00", "0,0E+00"),
        ("dd.mm.yyyy", "TT.MM.JJJJ"),
        ('0.0" m.d."', '0,0" m.d."'),
    ],
)
def test_number_formats_of_axes_are_in_the_users_language(english, german):
    assert local_format(english, dict(zip(".,ymd", ",.JMT", strict=True))) == german
