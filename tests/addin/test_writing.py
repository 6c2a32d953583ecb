"""A macro's sheets against the same description written to a file."""

import re
from datetime import datetime
from importlib.resources import files

import openpyxl
import pytest
import xlwings as xw
from openpyxl.utils.datetime import to_excel
from pyopenvba.apps.excel import Range

from claycalc._forms.layout import lay_out
from claycalc._jobs.registry import jobs
from claycalc._sheets import description
from claycalc._sheets.description import Area
from claycalc._sheets.xlsx import write_xlsx
from claycalc_addin import _running
from claycalc_addin._live.cells import without_decimals
from claycalc_addin._live.ranges import address, colour, rows_of, stacked, strips
from claycalc_addin._live.writing import write_results
from tests.support.com import CALLS, Com, type_library
from tests.support.com_additions import kept
from tests.support.xlwings_server import ERROR_NUMBERS, com_error_value

SOURCE = "\n".join(
    file.read_text(encoding="utf-8")
    for folder in (files("claycalc_addin"), files("claycalc_addin._live"))
    for file in folder.iterdir()
    if file.name.endswith(".py")
)


def look(cell):
    def rgb(colour):
        return colour.rgb[2:] if colour is not None and colour.type == "rgb" else "000000"

    font, alignment = cell.font, cell.alignment
    return (
        (cell.number_format.replace("\\", ""), font.name, font.sz, font.b, font.i, rgb(font.color)),
        cell.fill.fill_type and rgb(cell.fill.fgColor),
        (alignment.horizontal, alignment.vertical, bool(alignment.wrap_text), alignment.indent),
    )


def assert_same_values(sheet, target, filed):
    found = rows_of(target.Range(address(sheet.area)).Value2)
    for (row, column), cell in sheet.cells.items():
        expected = filed.cell(row + 1, column + 1).value
        if expected in ERROR_NUMBERS:
            expected = com_error_value(ERROR_NUMBERS[expected])
        elif isinstance(expected, datetime):
            expected = to_excel(expected)
        elif type(expected) in (float, int):
            expected = pytest.approx(expected, rel=1e-9, abs=1e-12)
        value = None if found[row][column] == "" else found[row][column]
        assert value == expected, (sheet.name, row, column, cell.formula)


def assert_same_looks(sheet, live, filed):
    assert set(map(str, live.merged_cells)) == set(map(str, filed.merged_cells))
    assert live.sheet_view.showGridLines is False
    for row, pixels in enumerate(sheet.heights, 1):
        assert live.row_dimensions[row].height == pytest.approx(0.75 * pixels, abs=0.8)
    for (row, column), cell in sheet.cells.items():
        one, other = live.cell(row + 1, column + 1), filed.cell(row + 1, column + 1)
        assert look(one) == look(other), (sheet.name, one.coordinate)
        if cell.style.border != "none":
            assert one.border.bottom.style == "thin", (sheet.name, one.coordinate)


def place(target, formula):
    cells = target.Application.Range(formula[1:])
    return cells.Worksheet.Name, cells.Address.replace("$", "")


def assert_same_charts(sheet, target):
    for placed, frame in zip(sheet.charts, target.ChartObjects(), strict=True):
        chart = frame.Chart
        assert chart.ChartTitle.Text == placed.title
        assert frame.Top == pytest.approx(0.75 * sum(sheet.heights[: placed.row]), rel=0.03)
        for wanted, series in zip(placed.series, chart.SeriesCollection(), strict=True):
            assert place(target, series.XValues) == (wanted.x.sheet, address(wanted.x.area))
            assert place(target, series.Values) == (wanted.y.sheet, address(wanted.y.area))
        listed = [entry.values["series"] for entry in chart.values["Legend"].values["entries"]]
        for wanted, series in zip(placed.series, chart.SeriesCollection(), strict=True):
            assert (chart.HasLegend and series in listed) == wanted.look.in_legend
        for number, wanted in enumerate((placed.x, placed.y), 1):
            axis = chart.Axes(number).values
            labels = axis["TickLabels"].values
            assert labels.get("NumberFormatLocal", "General") == wanted.number_format
            assert labels.get("NumberFormatLocal") != "General", (
                "a chart wants the user's word for it"
            )
            assert ("ScaleType" in axis, axis["ReversePlotOrder"]) == (wanted.log, wanted.reverse)
            assert (axis.get("MinimumScale"), axis.get("MaximumScale")) == (
                wanted.least,
                wanted.greatest,
            )


@pytest.mark.parametrize("kind", jobs())
@pytest.mark.slow
def test_a_button_writes_what_the_command_line_writes(
    excel, template, tmp_path, log, monkeypatch, kind
):
    job, written = jobs()[kind], []

    def remembering(book, sheets, *rest, **options):
        written[:] = sheets
        return write_results(book, sheets, *rest, **options)

    monkeypatch.setattr(
        _running,
        "write_results",
        remembering,
    )
    # Slow, and seen to by test_macros.py: a formula takes on the format of the cells it reads.
    monkeypatch.setattr(Range, "_bring_format", lambda *_: None)
    write_xlsx(tmp_path / "inputs.xlsx", lay_out(job.form, job.example()))
    book = Com(excel.open_workbook(tmp_path / "inputs.xlsx"))

    CALLS.clear()
    excel.press(job.button)
    assert not log.exists(), log.read_text()
    shown = [sheet for sheet in written if not sheet.hidden]
    assert CALLS.total() <= 1200
    if kind == "settlement":
        CALLS.clear()
        excel.press(job.button)
        assert CALLS.total() <= 300

    live = openpyxl.load_workbook(excel.save(tmp_path / "live.xlsx"))
    filed = openpyxl.load_workbook(template(kind), data_only=True)
    assert [(each.Name, each.Visible == 0) for each in book.Worksheets] == [
        (each.title, each.sheet_state == "hidden") for each in filed
    ]
    assert {name: each.attr_text for name, each in live.defined_names.items()} == {
        name: each.attr_text for name, each in filed.defined_names.items()
    }
    for sheet in written:
        assert not sheet.validations and not any(cell.spills for cell in sheet.cells.values())
        assert_same_values(sheet, book.Worksheets(sheet.name), filed[sheet.name])
    for sheet in shown:
        target = book.Worksheets(sheet.name)
        assert_same_looks(sheet, live[sheet.name], filed[sheet.name])
        assert_same_charts(sheet, target)
        rules = [rule.Formula1 for rule in kept(target.vba).get("rules", ())]
        assert len(rules) == len(sheet.highlights)
        for rule in rules:
            bare = re.sub(r""""[^"]*"|'[^']*'!|\w+!""", "", rule)
            assert not re.search(r"[.,]|[A-Z]\(|TRUE|FALSE", bare), "it depends on the language"
        assert target.PageSetup.PrintArea == address(sheet.print_area)
        assert target.PageSetup.LeftFooter == sheet.printing.footer
        assert kept(target.vba)["breaks"] == [row + 1 for row in sheet.page_breaks]


def test_no_part_of_a_description_is_passed_over():
    only_in_files = {"spills", "validations"}
    in_page_setup = {
        "landscape",
        "repeated_row",
        "head_rows",
        "printed_rows",
        "side_margin",
        "printing",
    }
    for name in ("Style", "Cell", "Highlight", "Axis", "Look", "PlacedChart", "Sheet"):
        for field in (
            set(getattr(description, name).__annotations__) - only_in_files - in_page_setup
        ):
            assert re.search(rf"\.{field}\b", SOURCE), f"the macros ignore {name}.{field}"


def test_every_constant_has_the_value_in_excels_type_library():
    constants = set(re.findall(r"(\w+)\.(xl[A-Z]\w+)", SOURCE))
    assert len(constants) > 20
    for family, name in constants:
        assert (
            getattr(getattr(xw.constants, family), name)
            == type_library()["constants"][name]["value"]
        )


def test_decimals_are_written_without_a_separator():
    assert without_decimals("""=('v1.5'!A1>0.05)*(B2<1.5E-07)*(C3<>"0.5")""") == (
        """=('v1.5'!A1>5E-2)*(B2<15E-8)*(C3<>"0.5")"""
    )


def test_colours_are_blue_green_red():
    assert colour("#FF0000") == 255


def test_cells_are_joined_into_blocks():
    cells = [(0, 0), (0, 1), (1, 0), (1, 1), (3, 0), (3, 1), (1, 5)]
    assert set(stacked(strips(cells))) == {Area(0, 0, 1, 1), Area(3, 0, 3, 1), Area(1, 5, 1, 5)}
