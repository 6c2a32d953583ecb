"""Merged cells and rows of totals never change the inputs in silence."""

import openpyxl
import pytest

from claycalc import InputError
from claycalc._files.grids import read_grids
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form
from claycalc._grid import cell_name
from claycalc._sheets.xlsx import write_xlsx
from tests.jobs.settlement.cases import SIMPLE
from tests.jobs.settlement.workbook import JOB


def read(contents):
    return read_form(JOB.form, [sheet.grid() for sheet in lay_out(JOB.form, contents)])


def merged(tmp_path, first, last):
    """The simple case, saved with a block of its layers merged. Corners are (row, key)."""
    layers = read(SIMPLE).tables["layers"]
    corners = [
        cell_name(layers[at][key].ref.row, layers[at][key].ref.column) for at, key in (first, last)
    ]
    write_xlsx(tmp_path / "job.xlsx", lay_out(JOB.form, SIMPLE))
    book = openpyxl.load_workbook(tmp_path / "job.xlsx")
    book["Ground"].merge_cells(":".join(corners))
    book.save(tmp_path / "merged.xlsx")
    return read_grids(tmp_path / "merged.xlsx"), corners


@pytest.mark.parametrize(
    ("first", "last"),
    [((1, "cc"), (2, "cc")), ((1, "ocr"), (2, "ocr")), ((1, "ocr"), (1, "pop"))],
)
def test_one_value_merged_over_two_inputs_is_refused_by_name(tmp_path, first, last):
    grids, (shown, covered) = merged(tmp_path, first, last)
    with pytest.raises(InputError, match=f"^Ground, cell {covered} .* merged with {shown}. "):
        read_form(JOB.form, grids)


def test_merged_blanks_change_nothing(tmp_path):
    grids, _ = merged(tmp_path, (0, "mv"), (2, "cv"))
    assert read_form(JOB.form, grids).contents() == read(SIMPLE).contents()


@pytest.mark.parametrize(
    ("name", "pressure", "counted", "noted"),
    [
        ("Total", 80, False, True),
        (" TOTAL: ", 75, False, True),  # a sum that was not kept up to date
        ("Grand total", None, False, True),
        ("Total load (kPa)", 80, False, True),
        ("Σ", 80, False, True),
        ("Total fill", 30, True, False),
        ("Summer stockpile", 80, True, False),
        (None, 80, True, True),
        (None, 15, True, False),
    ],
)
def test_a_total_under_the_loads_is_no_load(name, pressure, counted, noted):
    loads = [{"name": "Fill", "pressure": 50}, {"name": "Slab", "pressure": 30}]
    filled = read(SIMPLE | {"loads": [*loads, {"name": name, "pressure": pressure}]})
    assert (len(filled.tables["loads"]), len(filled.warnings)) == (2 + counted, noted)


def test_a_total_under_the_layers_is_passed_over_and_a_rebuilt_workbook_says_so():
    contents = SIMPLE | {"layers": [*SIMPLE["layers"], {"name": "Total", "thickness": 12}]}
    report = JOB.rebuilt([sheet.grid() for sheet in lay_out(JOB.form, contents)])
    assert sum('"Total" of Layers is taken for a sum' in note for note in report.notes) == 1


def test_a_single_load_may_be_called_total():
    assert len(read(SIMPLE | {"loads": [{"name": "Total", "pressure": 80}]}).tables["loads"]) == 1
