"""Every LAMBDA of the library workbook, run by IronCalc against Python."""

import math
import re
import warnings
import zlib

import ironcalc
import numpy as np
import openpyxl
import pytest

import claycalc
from claycalc._catalogue import Kind
from claycalc._catalogue.native import equation_text
from claycalc._cli import main
from claycalc._errors import UnreadableError
from claycalc._grid import column_letters
from claycalc._jobs.library import closed_forms, library
from claycalc._sheets.paper import page_height, print_scale
from tests.support.spreadsheets import differences, ironcalc_values, stored_values

FORMULAS = closed_forms()
each_formula = pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.name)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "library.xlsx"
    assert main(["new", "library", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def names(path):
    return {
        name: each.attr_text for name, each in openpyxl.load_workbook(path).defined_names.items()
    }


@pytest.fixture
def calculate(names, tmp_path):
    """Work out formulas, each with its own column from K on, beside rows of inputs from A1."""

    def run(name, rows, formulas):
        workbook = openpyxl.Workbook()
        workbook.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(
            name, attr_text=names[name]
        )
        for row in rows:
            workbook.active.append(row)
        workbook.save(tmp_path / "calls.xlsx")
        model = ironcalc.load_from_xlsx(str(tmp_path / "calls.xlsx"), "en", "UTC")
        for (row, column), text in formulas.items():
            model.set_user_input(0, row + 1, column + 11, text)
        model.evaluate()
        return lambda row, column: model.get_cell_value(0, row + 1, column + 11)

    return run


def cases(formula):
    """Seeded inputs near the example and far from it; then each argument spoilt in turn."""
    random = np.random.default_rng(zlib.crc32(formula.name.encode()))

    def sample(parameter, spread):
        if parameter.quantity.kind is Kind.OPTION:
            return f" {random.choice(parameter.quantity.options).upper()} "
        centre = parameter.quantity.example if parameter.example is None else parameter.example
        return float(f"{centre * math.exp(random.normal(0, spread)):.12g}")

    rows = [
        [sample(each, spread) for each in formula.parameters] for spread in [0.1] * 6 + [1.2] * 14
    ]
    for place in range(len(formula.parameters)):
        for spoilt in (None, 0, -1, 0.6, "abc", True, "1-2", " 12.5 "):
            rows.append([*rows[0][:place], spoilt, *rows[0][place + 1 :]])
    return [*rows, [None] * len(formula.parameters), [-1, *[None] * (len(formula.parameters) - 1)]]


def in_python(formula, row):
    try:
        with warnings.catch_warnings(action="ignore", category=claycalc.ExtrapolationWarning):
            value = formula.function(*row)
    except UnreadableError:
        return "#VALUE!"
    except claycalc.InputError:
        return "#NUM!"
    return "#N/A" if value != value else value


@each_formula
@pytest.mark.slow
def test_lambda_agrees_with_python_cell_by_cell_and_on_columns(formula, calculate):
    rows = cases(formula)
    letters = [column_letters(place) for place in range(len(formula.names))]
    calls = {
        (row, 0): f"={formula.cell_name}({','.join(f'{letter}{row + 1}' for letter in letters)})"
        for row in range(len(rows))
    }
    calls[0, 1] = (
        f"={formula.cell_name}({','.join(f'{letter}1:{letter}{len(rows)}' for letter in letters)})"
    )
    found = calculate(formula.cell_name, rows, calls)
    expected = {row: in_python(formula, inputs) for row, inputs in enumerate(rows)}
    assert {"#VALUE!", "#N/A"} < set(expected.values())
    # IronCalc takes anything below 1e-15 for zero when it compares.
    expected = {
        row: value
        for row, value in expected.items()
        if isinstance(value, str) or not 0 < value < 1e-15
    }
    # IronCalc's ERFC takes no array, although Excel's does.
    for column in (0,) if "erfc" in equation_text(formula) else (0, 1):
        assert (
            differences(expected, {row: found(row, column) for row in expected}, absolute=1e-15)
            == []
        )


def test_a_column_and_a_row_broadcast_to_a_block(calculate):
    rows = [[100, 40, 60, 80], [1000]]
    found = calculate(
        "CLAY_NCL_AL_BADRAN_2022", rows, {(0, 0): "=CLAY_NCL_AL_BADRAN_2022(A1:A2,B1:D1)"}
    )
    for row, stress in enumerate((100, 1000)):
        for column, limit in enumerate((40, 60, 80)):
            by_hand = 0.037962 * limit - 0.2533 - (0.0106 * limit - 0.1806) * math.log10(stress)
            assert found(row, column) == pytest.approx(by_hand)


def test_errors_pass_through_and_a_blank_keeps_the_shape(calculate):
    name = "CLAY_CC_SHARMA_BORA"
    calls = {(0, 0): f'={name}("abc",1/0)', (0, 1): f"={name}(A1:A2,B1)"}
    found = calculate(name, [[60], [70]], calls)
    assert [found(0, 0), found(0, 1), found(1, 1)] == ["#DIV/0!", "#N/A", "#N/A"]


def test_optional_arguments_may_be_left_out(calculate):
    found = calculate("CLAY_K_TAYLOR_1948", [[1]], {(0, 0): "=CLAY_K_TAYLOR_1948(1.4,1.9,2E-9)"})
    assert found(0, 0) == pytest.approx(5.9527e-10, rel=1e-5, abs=0)
    found = calculate("CLAY_ICL", [[1]], {(0, 0): "=CLAY_ICL(200,1.1,0.45)"})
    assert found(0, 0) == pytest.approx(1.1 - 0.45 * 0.324073, abs=1e-6)


def test_the_sheet_has_a_live_example_of_every_name(path, names):
    stored = stored_values(path)
    assert len(stored) == len(FORMULAS) == sum(name.startswith("CLAY_") for name in names)
    assert differences(stored, ironcalc_values(path, stored)) == []


def test_it_prints_every_function_legibly_on_eight_pages():
    (sheet,) = library().sheets
    printed = [cell for (row, _), cell in sheet.cells.items() if row < sheet.printed_rows]
    assert {each.cell_name for each in FORMULAS} < {cell.value.split()[0] for cell in printed}
    assert min(cell.style.size for cell in printed) * print_scale(sheet) >= 7
    assert sum(sheet.heights[: sheet.printed_rows]) <= 8 * page_height(sheet)
    assert sheet.cells[sheet.repeated_row, 1].value == "Equation"


def test_definitions_are_within_excels_rules(names):
    for name, text in names.items():
        assert len(text) <= 8192, name
        for variable in re.findall(r"_xl(?:pm|op)\.(\w+)", text):
            assert not re.fullmatch(r"[a-z]{1,3}\d+|r|c|r\d*c\d*|\d.*", variable, re.I), name
        assert not re.search(r"\b(MIN|MAX|AND|OR)\(", text), name
