"""The template's formulas against the Python functions, as written and after an edit."""

import contextlib

import ironcalc
import numpy as np
import pandas as pd
import pytest
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple

import claycalc
from claycalc._catalogue.native import formula_of
from claycalc._correlations.methods import COMPARABLE, method_title, methods_for
from claycalc._jobs.correlations.form import example
from claycalc._jobs.correlations.job import JOBS
from claycalc._sheets.xlsx import write_xlsx
from tests.support.spreadsheets import differences, stored_values

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")

(JOB,) = JOBS
HEADINGS = ("Cc:", "Cs:", "σ′p:", "k:", "cv:")
NOT_FROM_INDEX_TESTS = (
    *("cc_estimate", "k_from_cv", "k_taylor_1948"),
    *("cv_from_permeability", "cv_narasimha_raju_1997_oc"),
)
RAGGED = [
    {"name": "=peat", "water_content": 700, "cc": 7.5},
    {"name": "limits", "liquid_limit": 17, "plasticity_index": 5, "specific_gravity": 2.7},
    {
        "name": "no LL",
        "plastic_limit": 25,
        "plasticity_index": 40,
        "shrinkage_limit": 14,
        "cc": 0.5,
    },
    {"name": "e0", "initial_void_ratio": 7, "specific_gravity": 2.1, "cc": 3.1},
    {"name": "lean", "liquid_limit": 30, "plastic_limit": 30, "water_content": 28, "cc": 0.12},
    {"name": "nothing", "cc": 0.3},
]


def results(samples):
    return JOB.workbook({"samples": samples})


def rows_of(report, sheet):
    (found,) = (each for each in report.sheets if each.name == sheet)
    return found.grid().rows


def summary(report):
    listing = report.listings[0]
    cells = [[cell.value for cell in row] for row in listing.rows]
    return pd.DataFrame(cells, columns=listing.header).set_index("Sample")


def properties(sample):
    return {name: value for name, value in sample.items() if name not in ("name", "cc")}


@pytest.mark.slow
@pytest.mark.parametrize("samples", [example()["samples"], RAGGED[:-1]], ids=["example", "ragged"])
def test_every_method_matches_the_python_comparison(samples):
    report = results(samples)
    rows, symbol = {}, None
    for row in rows_of(report, "Cc methods") + rows_of(report, "Other methods"):
        symbol = row[0].partition(":")[0] if str(row[0]).startswith(HEADINGS) else symbol
        rows[symbol, row[0]] = row
    offered = [each.name for quantity in COMPARABLE[:5] for each in methods_for(quantity)]
    methods = [name for name in offered if name not in NOT_FROM_INDEX_TESTS]
    for index, sample in enumerate(samples):
        tables = []
        for quantity in ("cc", "cs", "preconsolidation", "k", "cv"):
            with contextlib.suppress(claycalc.InputError):
                tables.append(claycalc.compare(quantity, properties(sample)))
        expected = pd.concat(tables).set_index("method").dropna(subset="value")
        for name in methods:
            value, mark = rows[formula_of(name).returns.symbol.rstrip("1"), method_title(name)][
                3 + 2 * index : 5 + 2 * index
            ]
            assert value == (pytest.approx(expected.value[name]) if name in expected.index else "–")
            assert (mark == "*") == (expected.range.get(name) == "out of range")

        shown, cc = summary(report).loc[sample["name"]], tables[0].set_index("method")
        assert shown["Cc"] == pytest.approx(cc.value["cc_estimate"])
        assert f"{shown['5 %']:.3g} to {shown['95 %']:.3g}" in cc.note["cc_estimate"]
        published = cc.value.drop("cc_estimate")
        assert shown[["Methods", "Least", "Median", "Greatest"]].tolist() == pytest.approx(
            published.agg(["count", "min", "median", "max"]).tolist()
        )


def many_samples(count):
    random = np.random.default_rng(5)
    limits, water = random.uniform(45, 95, count), random.uniform(40, 90, count)
    measured = 0.012 * water * random.lognormal(0, 0.2, count)
    columns = {
        "liquid_limit": limits,
        "water_content": water,
        "specific_gravity": 2.7,
        "cc": measured,
    }
    return pd.DataFrame({"name": [f"S{n}" for n in range(count)], **columns}).to_dict("records")


@pytest.mark.slow
@pytest.mark.parametrize(
    "samples", [example()["samples"], RAGGED, many_samples(19)], ids=["example", "ragged", "many"]
)
def test_the_calibration_matches_the_python_function(samples):
    report, expected = results(samples), claycalc.site_calibration(pd.DataFrame(samples))
    rivals = expected[expected.samples == expected.samples[0]]
    for row, (_, fit) in zip(report.listings[1].rows, rivals.iterrows(), strict=False):
        assert row[0].value == method_title(fit.method)
        assert [cell.value for cell in row[1:]] == pytest.approx(fit.iloc[1:5].tolist())
    labelled = {row[0]: row[1] for row in rows_of(report, "Calibration")}
    assert labelled["Error to expect"] == pytest.approx(expected.choice_error[0])
    values = claycalc.compare("cc", properties(samples[0])).set_index("method").value
    assert summary(report).Calibrated.iloc[0] == pytest.approx(
        expected.bias[0] * values[expected.method[0]]
    )


def test_flags_and_classes():
    table = summary(results(RAGGED))
    outside = "The soil is outside the estimate's range, so test it."
    limits = "Estimated from the limits alone. Give w or e0 if you can."
    nothing = "There is no index test to estimate from."
    assert table.Flag.tolist() == [outside, limits, limits, outside, outside, nothing]
    assert table.Class.tolist() == ["–", "CL-ML", "CH", "–", "ML", "–"]
    stiff = {"name": "stiff", "initial_void_ratio": 0.55}
    assert (
        summary(results([*example()["samples"], stiff]))
        .Flag["stiff"]
        .startswith("The calibrated Cc is well outside")
    )


def test_without_measurements_there_is_no_calibration():
    report = results([{"name": "A", "liquid_limit": 60}])
    assert "Calibration" not in [sheet.name for sheet in report.sheets]
    assert "3 or more measured Cc" in report.notes[0]
    assert [at.printed_rows for at in report.sheets if at.name == "Other methods"] == [0]


@pytest.mark.parametrize(
    ("sample", "words"),
    [
        ({"liquid_limit": 40, "plastic_limit": 45}, r"cell C\d+: .*cannot exceed"),
        (
            {"liquid_limit": 60, "plastic_limit": 25, "plasticity_index": 20},
            r"cell B\d+: .*LL − PL",
        ),
        ({"liquid_limit": 60, "plasticity_index": 60}, r"cell B\d+: .*PL = 0"),
        ({"water_content": 0.6}, r"cell G\d+ .*in percent"),
    ],
)
def test_a_bad_sample_names_its_cell(sample, words):
    with pytest.raises(claycalc.InputError, match=words):
        results([{"name": "A"} | sample])


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("correlations") / "example.xlsx"
    write_xlsx(path, JOB.workbook(example()).sheets)
    return path


@pytest.fixture(scope="module")
def stored(workbook):
    return stored_values(workbook)


@pytest.fixture
def recalculated(workbook, stored):
    """IronCalc's values after edits, given as {(column, sample from 0): value}."""

    def after(changes):
        model = ironcalc.load_from_xlsx(str(workbook), "en", "UTC")
        order = [sheet["name"] for sheet in model.get_worksheets_properties()]
        first = next(row for row in range(1, 30) if model.get_cell_value(0, row, 1) == "BH1 2.0 m")
        for (letter, index), value in changes.items():
            place = (0, first + index, column_index_from_string(letter))
            if value is None:
                model.clear_cell_contents(*place)
            else:
                model.set_user_input(*place, str(value))
        model.evaluate()
        return {
            (sheet, cell): model.get_cell_value(order.index(sheet), *coordinate_to_tuple(cell))
            for sheet, cell in stored
        }

    return after


def texts(values, sheet):
    return [
        value for (name, _), value in values.items() if name == sheet and isinstance(value, str)
    ]


@pytest.mark.slow
def test_edits_give_what_a_new_run_would(recalculated, stored, tmp_path):
    found = recalculated({("B", 0): 170, ("H", 1): None, ("L", 2): 1.3, ("E", 3): 15})
    contents = example()
    for index, name, value in (
        (0, "liquid_limit", 170),
        (1, "initial_void_ratio", None),
        (2, "cc", 1.3),
        (3, "shrinkage_limit", 15),
    ):
        contents["samples"][index][name] = value
    write_xlsx(tmp_path / "rerun.xlsx", JOB.workbook(contents).sheets)
    expected = stored_values(tmp_path / "rerun.xlsx")
    expected = {cell: value for cell, value in expected.items() if "checks" not in cell[0]}
    assert differences(expected, found) == []
    assert len(differences(expected, stored)) > 500


def test_a_bad_edit_blanks_its_sample_and_says_why(recalculated):
    found = recalculated({("G", 0): 0.36, ("C", 1): 90, ("D", 2): 20, ("H", 3): "x"})
    shown = texts(found, "Correlations")
    assert shown.count("An input is not possible.") == 2
    assert {"PL exceeds LL.", "PI is not LL − PL."} <= set(shown)
    assert any("3 or more measured Cc" in text for text in shown)
    faulty = [
        value
        for (sheet, cell), value in found.items()
        if sheet == "Cc methods" and cell[0] in "DFHJ"
    ]
    assert not any(isinstance(value, float) and value for value in faulty)
    visible = [value for (sheet, _), value in found.items() if "chart" not in sheet]
    assert not [value for value in visible if str(value).startswith("#")]


@pytest.mark.slow
@pytest.mark.parametrize("change", [{("L", 5): 0.7}, {("A", 6): "New"}, {("G", 0): "427%"}])
def test_a_new_measurement_row_or_percent_sign_marks_the_results_out_of_date(
    recalculated, stored, change
):
    assert not any("Out of date" in text for text in texts(stored, "Calibration"))
    assert any("Out of date" in text for text in texts(recalculated(change), "Calibration"))


def test_the_summary_shows_the_index_tests_on_its_one_page():
    (sheet,) = (at for at in results(example()["samples"]).sheets if at.name == "Correlations")
    row = next(row for row in sheet.grid().rows if row[0] == "BH3 6.0 m")
    shown = [value for value in row[1:] if value is not None]
    assert shown == [71, 29, 42, "–", 2.68, 64, pytest.approx(2.68 * 0.64), "PI e0"]
    assert sheet.page_breaks == []
