"""Reading a form that its user has damaged or rearranged."""

import pytest

from claycalc._errors import InputError
from claycalc._excel.text import cell_formula
from claycalc._excel.values import evaluate
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form
from claycalc._grid import CellError, Grid
from claycalc._jobs.curves.forms import NCL_FORM
from claycalc._jobs.curves.job import example


@pytest.fixture
def grids():
    return [sheet.grid() for sheet in lay_out(NCL_FORM, example())]


def position(grid, value):
    return next((row, cells.index(value)) for row, cells in enumerate(grid.rows) if value in cells)


def retype(grid, old, new):
    row, column = position(grid, old)
    grid.rows[row][column] = new


def london_clay(grids):
    return read_form(NCL_FORM, grids).tables["soils"][3]["liquid_limit"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (67.5, 0.675, r"Soils, cell B23 \(LL\): 0.675 .* in percent: 67.5"),
        (67.5, None, "Soils, cell B23: LL is blank"),
        (67.5, "1,234", "Soils, cell B23"),
        (67.5, True, "Soils, cell B23"),
        (2.71, CellError.NA, r"cell C23 \(Gs\): the cell shows #N/A"),
        ("Own Cc1", None, 'the column "Own Cc1" of Soils is missing'),
        ("Own Cc1", "Gs", 'the column "Gs" of Soils stands twice'),
        ("NCL up to (kPa)", None, r'the row "NCL up to \(kPa\)" is missing'),
        ("Soils", "Clays", 'the title "Soils" is missing'),
    ],
)
def test_a_fault_names_its_place(grids, old, new, message):
    retype(grids[0], old, new)
    with pytest.raises(InputError, match=message):
        read_form(NCL_FORM, grids)


def test_formulas_read_typed_text_and_percent_formats_as_the_reader_did(grids):
    row, column = position(grids[0], 67.5)
    grids[0].rows[row][column] = "67,5"
    assert london_clay(grids).number == evaluate(london_clay(grids).live()) == 67.5
    grids[0].rows[row][column] = 0.675
    grids[0] = Grid("Soils", grids[0].rows, frozenset({(row, column)}))
    assert london_clay(grids).number == evaluate(london_clay(grids).live()) == 67.5


def test_formulas_point_to_where_the_cell_now_stands(grids):
    moved = Grid("My soils", [[], *([None, *row] for row in grids[0].rows)])
    assert cell_formula(london_clay([moved, grids[1]]).cell, "NCL") == "='My soils'!$C$24"


def test_a_copy_of_an_input_sheet_is_passed_over_or_refused(grids):
    copy = Grid("Soils (2)", [list(row) for row in grids[0].rows])
    retype(copy, 67.5, 99.0)
    assert london_clay([copy, *grids]).number == 67.5
    with pytest.raises(InputError, match="copies of one sheet"):
        london_clay([copy, Grid("Old", grids[0].rows), grids[1]])


def test_no_break_spaces_in_the_forms_own_words_do_no_harm(grids):
    for row in grids[0].rows:
        row[:] = [cell.replace(" ", "\u00a0") if isinstance(cell, str) else cell for cell in row]
    assert london_clay(grids).number == 67.5


def test_two_values_beside_a_setting_are_refused():
    grids = [sheet.grid() for sheet in lay_out(NCL_FORM, {**example(), "ncl_top": 500.0})]
    row, column = position(grids[0], 500.0)
    grids[0].rows[row].insert(column, 800.0)
    with pytest.raises(InputError, match="two values beside it"):
        read_form(NCL_FORM, grids)


def test_a_side_note_is_not_taken_for_a_blank_of_the_title_block(grids):
    row, _ = position(grids[0], "Revision")
    grids[0].rows[row].append("Ask the laboratory")
    assert not read_form(NCL_FORM, grids).settings["revision"].given
