"""A workbook in other units gives the same answers, and never reinterprets a number."""

import dataclasses

import openpyxl
import pytest

from claycalc._catalogue import QUANTITIES
from claycalc._errors import InputError
from claycalc._forms.form import TIME_UNIT, UNIT_SYSTEM, Field, Form, InputSheet, Rows, Settings
from claycalc._forms.layout import lay_out
from claycalc._jobs.job import Job, Listing, Report
from claycalc._messages import Measure, Message
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import Column
from claycalc._sheets.units import Units
from claycalc._sheets.xlsx import write_xlsx

US = {"unit_system": "US customary", "time_unit": "days"}
LAYER = {"thickness": "10 ft", "unit_weight": "111 pcf"}
FIELDS = tuple(Field(key, key.title(), QUANTITIES[key]) for key in LAYER)
BLOCKS = (
    Settings("Site", (Field("time", "Time", QUANTITIES["time"]),)),
    Rows("layers", "Layers", FIELDS),
)
FORM = Form("trial", (InputSheet("In", "In", BLOCKS),), units=(UNIT_SYSTEM, TIME_UNIT))


def run(task):
    book, (layer,) = task.book("Trial"), task.filled.tables["layers"]
    if layer["thickness"].number > 30:
        raise layer["thickness"].error(
            Message("is large: `thickness` = {:g m}.", layer["thickness"].number)
        )
    page = book.page("Out", "Out", [12] * 4)
    table = page.table([Column("Depth", "m", "0.00"), Column("σv", "kPa", "0.0")])
    row = table.row(layer["thickness"].live())
    stress = row.add(row.cells[0] * layer["unit_weight"].live())
    series = Series("σv", table.column(1), [3.048], Look("#000000"))
    book.charts(page, Chart("σv", Axis("σv (kPa)"), Axis("z (m)", greatest=4), [series]))
    return Report(
        book.sheets(), [Listing("", ["σv (kPa)"], [[stress]])], [Message("After {4 yr}.")]
    )


JOB = Job(FORM, "", "", "", dict, run)


def grids(changes, **contents):
    (sheet,) = lay_out(FORM, {"layers": [LAYER], "time": 2, **contents})
    rows = [[changes.get(cell, cell) for cell in row] for row in sheet.grid().rows]
    return [dataclasses.replace(sheet.grid(), rows=rows)]


def values(sheet):
    return [cell.value for cell in sheet.cells.values()]


def test_inputs_results_charts_and_notes_follow_the_choice():
    report = JOB.workbook({"layers": [LAYER], "time": 2, **US})
    inputs, results = report.sheets[:2]
    assert {"Thickness (ft)", 10, 111, "Time (days)", 730.5} <= set(values(inputs))
    assert {"Depth (ft)", 10, "σv (psf)", 1110} <= set(values(results))
    (chart,) = results.charts
    assert (chart.x.title, chart.y.title, chart.y.greatest) == ("σv (psf)", "z (ft)", 14)
    data = next(sheet for sheet in report.sheets if sheet.name == chart.series[0].y.sheet)
    assert 10 in values(data)
    assert report.listings == [Listing("", ["σv (psf)"], [[1110]])]
    assert report.notes == ["After 1461 days."]


def test_axes_keep_to_round_numbers():
    book = Book("Trial", {}, Units(True, "months"))
    page = book.page("Out", "Out", [12] * 4)
    series = Series("", [1], [1], Look("#000000"))
    book.charts(
        page,
        Chart("", log_axis("Time (yr)", [0.01, 10]), Axis("z (m)", False, -1, 7, step=1), [series]),
    )
    (chart,) = page.sheet.charts
    assert (chart.x.least, chart.x.greatest) == (0.1, 1000)
    assert (chart.y.least, chart.y.greatest, chart.y.step) == (-5, 25, 5)


def test_changing_the_choice_leaves_numbers_in_the_units_of_their_headings():
    changed = grids({"SI": "US customary"})
    in_place, rebuilt = JOB.results(changed), JOB.rebuilt(changed)
    assert in_place.listings[0].rows == rebuilt.listings[0].rows == [[pytest.approx(1110)]]
    assert "units of their headings" in in_place.outdated
    assert {10, 111} <= set(values(rebuilt.sheets[0]))
    assert not rebuilt.outdated


@pytest.mark.parametrize(
    "changes", [{10: "3.048 m"}, {10: 120.0, "Thickness (ft)": "Thickness (in)"}]
)
def test_a_value_or_a_heading_may_have_its_own_unit(changes):
    assert JOB.results(grids(changes, **US)).listings[0].rows == [[pytest.approx(1110)]]


def test_messages_are_in_the_units_of_the_workbook():
    with pytest.raises(InputError, match=r"Thickness = 200 ft\."):
        JOB.results(grids({10: 200.0}, **US))
    with pytest.raises(InputError, match=r'at least 19\.09.* pcf\. If it is in kN/m³, type "17 kN'):
        JOB.results(grids({111: 17.0}, **US))
    assert "20 pcf is very light" in JOB.results(grids({111: 20.0}, **US)).notes[0]
    with pytest.raises(InputError, match='If it is in pcf, type "111 pcf"'):
        JOB.workbook({"layers": [{"thickness": 1, "unit_weight": 111}]})


def test_validation_lets_text_through_and_hints_at_the_other_unit(tmp_path):
    write_xlsx(tmp_path / "a.xlsx", lay_out(FORM, {}))
    rule = openpyxl.load_workbook(tmp_path / "a.xlsx")["In"].data_validations.dataValidation[-1]
    cell = str(rule.sqref).partition(":")[0]
    assert rule.formula1 == f"OR(ISTEXT({cell}),AND({cell}>=3,{cell}<=35))"
    assert "in pcf" in rule.error


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        (Message("At {}", Measure((1, 4, 8), "years", link=" and ")), "At 365, 1461 and 2922 days"),
        (Message("{:.5g kN/m³}", 98 * 0.157087464), "98 pcf"),
        (Message("{0.1068 yr}, {25.4 mm/yr}"), "39.01 days, 0.00274 in/day"),
        (Message("up to {24000 kPa} and {1e-9 m/s}"), "up to 501,250 psf and 0.000283 ft/day"),
        (Message("{} is {:g m} thick", "Fill 2 m", 0.3048), "Fill 2 m is 1 ft thick"),
    ],
)
def test_measures_are_converted_and_users_own_words_are_not(message, reworded):
    assert Units(True, "days").reword(message) == reworded
