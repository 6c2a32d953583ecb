import math

import ironcalc
import numpy as np
import pytest

from claycalc import InputError
from claycalc._catalogue import Kind
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import template_kind
from claycalc._jobs.settlement.forms import FORM as SETTLEMENT_FORM
from claycalc._jobs.settlement.job import JOBS as SETTLEMENT_JOBS
from claycalc._jobs.what_if.form import FIXED, FORM, QUESTIONS, SPANS, TABLES
from claycalc._jobs.what_if.job import WHAT_IF, WITH_SETTLEMENT, from_settlement
from claycalc._sheets.xlsx import write_xlsx
from tests.support.formulas import FORMULAS
from tests.support.spreadsheets import assert_recalculates

# It settles 4 mm for each kPa.
GROUND = {
    "water_depth": 0,
    "layers": [{"name": "Clay", "thickness": 8, "unit_weight": 17, "mv": 0.5}],
    "loads": [{"name": "Fill", "pressure": 100}],
}
FIRST, SECOND = "What-if table 1", "What-if table 2"


def table(result, *inputs):
    keys = ("row_input", "row_values", "column_input", "column_values")
    return {"result": result, **dict(zip(keys, inputs, strict=False))}


def sheets_of(contents):
    return {sheet.name: sheet for sheet in WHAT_IF.workbook(contents).sheets}


def where_is(sheet, value):
    return next(at for at, cell in sheet.cells.items() if cell.value == value)


def row_of(sheet, label):
    return [
        each for each in sheet.grid().rows[where_is(sheet, label)[0]][1:] if each not in (None, "")
    ]


MIXED = GROUND | {
    TABLES.key: [
        table("cc_nagaraj_murthy_1985", "LL", "0.6, 60, 200"),
        table("settlement", "load", "25, 75", "Clay mv", "-1, 1, 2"),
    ],
    FIXED.key: [{"input": "Gs", "value": 2.5}],
    "what_if_ranked": "settlement",
    SPANS.key: [{"input": "load"}, {"input": "mv", "low": 0.25, "high": 1}],
    QUESTIONS.key: [{"find": "load", "settlement": 100}, {"find": "load", "settlement": 99_000}],
}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    sheets, path = sheets_of(MIXED), tmp_path_factory.mktemp("what_if") / "mixed.xlsx"
    write_xlsx(path, list(sheets.values()))
    return sheets, path


def after_edit(mixed, name, old, new):
    """The values of a sheet, row by row, once IronCalc has replaced a number in another."""
    sheets, path = mixed
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    order = [each["name"] for each in model.get_worksheets_properties()]
    row, column = where_is(sheets[name], old)
    model.set_user_input(order.index(name), row + 1, column + 1, new)
    model.evaluate()

    def values(sheet):
        cells = sorted(sheets[sheet].cells)
        return [model.get_cell_value(order.index(sheet), r + 1, c + 1) for r, c in cells]

    return values


def is_marked(values):
    return any(str(value).startswith("Out of date") for value in values)


def test_the_numbers_flags_and_failures(mixed):
    sheets, _ = mixed
    assert row_of(sheets[FIRST], 0.6) == ["fails"]
    assert row_of(sheets[FIRST], 60) == pytest.approx([0.2343 * 1.5])
    assert row_of(sheets[FIRST], 200) == [pytest.approx(0.2343 * 5), "*"]
    assert row_of(sheets[SECOND], 75) == ["fails", pytest.approx(600), pytest.approx(1200)]
    assert row_of(sheets["Tornado"], "Clay: mv (m²/MN)") == pytest.approx(
        [0.25, 0.5, 1, 200, 800, 600]
    )
    answers = sheets["Solved backwards"]
    assert row_of(answers, "Pressure of load 1 (Fill)") == [pytest.approx(25), "kPa"]
    assert any(str(cell.value).startswith("No pressure") for cell in answers.cells.values())


def test_the_widest_bar_is_drawn_on_top(mixed):
    sheets, _ = mixed
    (chart,) = sheets["Tornado"].charts

    def column(source):
        cells = sheets[source.sheet].cells
        return [cells[row, 0].value for row in range(source.area.top, source.area.bottom + 1)]

    low, high = chart.series
    assert column(low.x) == ["Fill: pressure, 90 to 110 kPa", "Clay: mv, 0.25 to 1 m²/MN"]
    assert column(low.y) + column(high.y) == pytest.approx([-40, -200, 40, 400])


@pytest.mark.slow
def test_both_programs_recalculate_it(mixed, tmp_path):
    assert_recalculates(mixed[1], tmp_path)


def test_formulas_follow_a_fixed_input_and_values_are_marked(mixed):
    values = after_edit(mixed, "What if", 2.5, "2.8")
    assert pytest.approx(0.2343 * 0.6 * 2.8) in values(FIRST)
    assert not is_marked(values(FIRST))
    assert all(is_marked(values(name)) for name in (SECOND, "Tornado", "Solved backwards"))


@pytest.mark.parametrize("typed", ["-2", "heavy", ""])
def test_a_bad_fixed_input_leaves_no_number(mixed, typed):
    assert after_edit(mixed, "What if", 2.5, typed)(FIRST).count("fails") == 3


def test_an_edit_marks_only_what_it_concerns(mixed):
    values = after_edit(mixed, "Ground", 17, "18")
    assert (is_marked(values(FIRST)), is_marked(values(SECOND))) == (False, True)
    assert is_marked(after_edit(mixed, "What if", "0.6, 60, 200", "50, 60")(FIRST))


@pytest.mark.parametrize("entry", FORMULAS, ids=lambda e: e.name)
@pytest.mark.slow
def test_every_formula_tabulates_as_python_has_it(entry):
    varied, *others = sorted(
        entry.parameters, key=lambda each: each.quantity.kind is not Kind.NUMBER
    )
    given = [each for each in others if each.required or each.quantity.options]
    values = [varied.example * factor + 1e-13 for factor in (1, -1, 0.31, 2.7, 41)]
    fixed = [
        {"input": each.name, "text" if each.quantity.options else "value": each.example}
        for each in given
        if each.example is not None
    ]
    contents = {
        TABLES.key: [table(entry.name, varied.name, ";".join(map(repr, values)))],
        FIXED.key: fixed,
    }
    sheet = sheets_of(contents)[FIRST]
    arguments = {
        each.name: np.asarray("" if each.quantity.options else math.nan) for each in others
    }
    arguments |= {row["input"]: np.asarray(row.get("value", row.get("text"))) for row in fixed}
    outcome = entry.evaluate(arguments | {varied.name: np.array(values)})
    for at, value in enumerate(values):
        row = next(r for (r, c), cell in sheet.cells.items() if c == 0 and cell.value == value)
        expected = ["fails" if outcome.impossible[at] else pytest.approx(outcome.values[at])]
        expected += ["*"] * any(finding.mask[at] for finding in outcome.extrapolations)
        assert [each for each in sheet.grid().rows[row][1:] if each not in (None, "")] == expected
        assert bool(sheet.cells[row, 1].formula) == entry.native


def test_a_wide_table_is_also_given_whole():
    steps = []
    contents = GROUND | {
        TABLES.key: [table("settlement", "mv", "0.25, 0.5", "load", "1 to 30 step 1")]
    }
    report = WHAT_IF.workbook(contents, lambda done, total: steps.append(done / total))
    sheets = {sheet.name: sheet for sheet in report.sheets}
    assert row_of(sheets[f"{FIRST} in full"], 0.25) == pytest.approx(2 * np.arange(1, 31))
    assert len(sheets[FIRST].charts[0].series) == 8
    assert steps[-1] == 1


def test_one_workbook_serves_both_buttons(mixed):
    grids = [sheet.grid() for sheet in mixed[0].values()]
    assert template_kind(grids) == "what-if"
    summary = SETTLEMENT_JOBS[0].results(grids)
    assert not {sheet.name for sheet in summary.sheets} & set(mixed[0])
    assert FIRST in [sheet.name for sheet in WHAT_IF.results(grids).sheets]


def test_a_study_goes_on_if_the_ground_cannot_be_solved_in_time():
    clay = {"thickness": 4, "unit_weight": 17, "mv": 0.5}
    study = {
        "layers": [clay | {"cv": 1, "c_alpha": 0.01}] * 2,
        TABLES.key: [table("settlement", "load", "50")],
    }
    report = WITH_SETTLEMENT.workbook(GROUND | study)
    assert report.listings[0].rows == [[50, pytest.approx(200)]]
    assert report.notes[-1].startswith("No settlement sheets: Ground, cell D")


def test_a_settlement_workbook_need_not_be_typed_again():
    report = from_settlement([sheet.grid() for sheet in lay_out(SETTLEMENT_FORM, GROUND)])
    sheets = {sheet.name: sheet for sheet in report.sheets}
    assert row_of(sheets[FIRST], 150) == pytest.approx([600])
    assert row_of(sheets["Ground"], "Clay") == [8, 17, 0.5]
    assert sheets["Tornado"].charts


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ({}, "nothing is asked"),
        (
            {TABLES.key: [table("settlement", "load", "1")]},
            r"What if, cell A\d+: .* needs the sheet Ground",
        ),
        (
            GROUND | {TABLES.key: [table("setlement", "load", "1")]},
            r"cell A\d+: There is no function",
        ),
        (
            GROUND | {TABLES.key: [table("settlement", "lood", "1")]},
            r"cell B\d+: .* Did you mean load 1",
        ),
        (
            GROUND | {TABLES.key: [table("settlement", "load", "1 to")]},
            r"cell C\d+: .* no list or range",
        ),
        (
            GROUND | {TABLES.key: [table("settlement", "load", "1", "mv")]},
            r"cell E\d+: .* is blank",
        ),
        (MIXED | {FIXED.key: [{"input": "Gs", "value": -1}]}, r"cell B\d+: specific_gravity = -1"),
        (MIXED | {FIXED.key: [{"input": "Gs"}]}, "either a number or a text"),
        (MIXED | {FIXED.key: [{"input": "Gs", "value": 2.7}] * 2}, "twice"),
        (MIXED | {FIXED.key: [{"input": "Clay mv", "value": 2}]}, "part of the ground"),
        (MIXED | {FIXED.key: [{"input": "Gz", "value": 2}]}, "belongs to nothing"),
        (MIXED | {"layers": [{"thickness": 1, "unit_weight": 17, "cc": 1}]}, r"Ground, cell D\d+"),
        (GROUND | {QUESTIONS.key: [{"find": "load", "time": 1}]}, r"cell C\d+: Date plays no part"),
        (GROUND | {QUESTIONS.key: [{"find": "surcharge"}]}, r"cell C\d+: Date is needed"),
        (GROUND | {QUESTIONS.key: [{"find": "surcharge", "time": 1}]}, r"Ground, cell K\d+"),
        (GROUND | {QUESTIONS.key: [{"find": "drain spacing", "time": 1}]}, r"Options, cell B\d+"),
    ],
)
def test_a_fault_names_its_cell(contents, message):
    with pytest.raises(InputError, match=message):
        WHAT_IF.results([sheet.grid() for sheet in lay_out(FORM, contents)])


@pytest.mark.slow
def test_a_live_table_in_us_units_recalculates(tmp_path):
    """0.002 ft²/kip under 1000 psf is a strain of 0.2 %."""
    study = {
        "unit_system": "US customary",
        TABLES.key: [table("settlement_mv", "thickness", "10, 20 ft")],
        FIXED.key: [
            {"input": "mv", "value": 0.002, "unit": "ft²/kip"},
            {"input": "stress_increase (ksf)", "value": 1},
        ],
    }
    report = WHAT_IF.workbook(GROUND | study)
    sheet = next(each for each in report.sheets if each.name == FIRST)
    assert row_of(sheet, 20) == pytest.approx([0.04])
    assert row_of(sheet, "Stress increase (psf)") == pytest.approx([1000])
    write_xlsx(tmp_path / "us.xlsx", report.sheets)
    assert_recalculates(tmp_path / "us.xlsx", tmp_path)
