"""The functions through xlwings' real CallUDF, with values as COM delivers them."""

import inspect
import math
import random
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import claycalc
import claycalc_udfs
from claycalc._catalogue import Formula
from claycalc._errors import BlankError, UnreadableError
from claycalc._surface import entries, find
from claycalc_udfs._cells import result_block, to_reply
from claycalc_udfs._signature import description
from tests.support.formulas import FORMULAS
from tests.support.xlwings_server import ERROR_NUMBERS, MISSING, call_udf, com_error_value

DIV0, REF = com_error_value(2007), com_error_value(2023)


def column(*values):
    return tuple((value,) for value in values)


def test_every_entry_is_a_declared_udf():
    assert dir(claycalc_udfs) == sorted(entry.name for entry in entries())
    for entry in entries():
        declared = getattr(claycalc_udfs, entry.name).__xlfunc__
        assert declared["name"] == entry.name
        assert "caller" not in declared["argmap"], "xlwings keeps that name for the calling cell"
    with pytest.raises(AttributeError):
        _ = claycalc_udfs.no_such_function


def test_published_value():
    assert call_udf("ncl_al_badran_2022", 200.0, 60.0) == pytest.approx(0.9765, abs=5e-5)


def test_can_be_called_from_python_by_keyword():
    assert list(inspect.signature(claycalc_udfs.plasticity_index).parameters) == [
        "liquid_limit",
        "plastic_limit",
    ]
    assert claycalc_udfs.plasticity_index(plastic_limit=25, liquid_limit=60) == 35


@pytest.mark.parametrize(
    ("liquid_limit", "plastic_limit", "expected"),
    [
        (((60.0, 70.0),), 20.0, [40, 50]),
        ((60.0, 70.0), 20.0, [40, 50]),
        (column(60.0, 70.0), 20.0, [[40], [50]]),
        (column(60.0, 70.0), ((20.0, 30.0),), [[40, 30], [50, 40]]),
        (((60.0, 70.0), (80.0, 90.0)), column(20.0, 30.0), [[40, 50], [50, 60]]),
        (column(60.0, 70.0, 80.0), column(20.0, 30.0), [[40], [40], ["#N/A"]]),
        (((60.0,),), 20, 40),
    ],
)
def test_broadcasts_as_excel_does(liquid_limit, plastic_limit, expected):
    assert call_udf("plasticity_index", liquid_limit, plastic_limit) == expected


def test_each_element_has_its_own_error():
    cells = (60.0, " 60 ", None, "", "soft", True, 0.6, 15.0, DIV0, com_error_value(2049))
    expected = [
        40,
        40,
        "#N/A",
        "#N/A",
        "#VALUE!",
        "#VALUE!",
        "#NUM!",
        "#NUM!",
        "#DIV/0!",
        "#VALUE!",
    ]
    assert call_udf("plasticity_index", (cells,), 20.0) == expected


@pytest.mark.parametrize(("name", "number"), ERROR_NUMBERS.items())
def test_an_error_cell_gives_the_same_error(name, number):
    assert call_udf("plasticity_index", 60.0, com_error_value(number)) == name


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [(DIV0, REF, "#DIV/0!"), ("x", REF, "#REF!"), (None, "x", "#VALUE!"), (-1.0, None, "#N/A")],
)
def test_which_fault_wins(first, second, expected):
    assert call_udf("plasticity_index", first, second) == expected


def expected_cell(entry, arguments):
    try:
        with warnings.catch_warnings(action="ignore", category=claycalc.ExtrapolationWarning):
            value = entry.function(*arguments)
    except UnreadableError:
        return "#VALUE!"
    except BlankError:
        return "#N/A"
    except claycalc.InputError:
        return "#NUM!"
    if isinstance(value, float):
        return "#N/A" if math.isnan(value) else pytest.approx(value, rel=1e-12)
    return value


@pytest.mark.parametrize("entry", FORMULAS, ids=lambda entry: entry.name)
def test_columns_agree_with_python_row_by_row(entry, log):
    choose = random.Random(entry.name)

    def varied(example):
        scaled = example * choose.uniform(0.5, 2) if isinstance(example, float | int) else example
        return choose.choice([example] * 6 + [scaled] * 3 + [None, -1.0, 0.0, 1e300, "soft"])

    rows = [[varied(value) for value in entry.example.values()] for _ in range(20)]
    result = call_udf(entry.name, *(column(*values) for values in zip(*rows, strict=True)))
    assert [value for (value,) in result] == [expected_cell(entry, row) for row in rows]
    assert not log.exists()


def test_omitted_arguments_take_their_defaults():
    optional = [
        entry for entry in FORMULAS if entry.parameters[0].required > entry.parameters[-1].required
    ]
    assert optional
    for entry in optional:
        required = [each.example for each in entry.parameters if each.required]
        omitted = [MISSING] * (len(entry.parameters) - len(required))
        assert call_udf(entry.name, *required, *omitted) == expected_cell(entry, required)


def as_cells(value):
    if isinstance(value, dict):
        value = list(value.items())
    if not isinstance(value, list | tuple):
        return value
    return tuple(tuple(row) if isinstance(row, list | tuple) else (row,) for row in value)


@pytest.mark.slow
@pytest.mark.parametrize(
    "entry", [e for e in entries() if not isinstance(e, Formula)], ids=lambda entry: entry.name
)
def test_a_procedure_answers_ordinary_mistakes_without_an_unexpected_error(entry, log):
    example = [as_cells(each.example) for each in entry.parameters if not each.repeats]
    for position in range(len(example)):
        blanks = (None, column(None, None)) if entry.parameters[position].required else ()
        for mistake in (*blanks, "soft", True, -1.0, ((-1.0, "a"), (True, -2.0))):
            call_udf(entry.name, *example[:position], mistake, *example[position + 1 :])
            assert not log.exists(), f"{entry.names[position]} = {mistake}\n{log.read_text()}"
        assert call_udf(entry.name, *example[:position], REF, *example[position + 1 :]) == "#REF!"


STRESS = (10.0, 25.0, 50.0, 100.0, 200.0, 400.0, 800.0, 1600.0)
VOID_RATIO = tuple(1.5 - 0.05 * math.log10(s) - 0.45 * max(0, math.log10(s / 100)) for s in STRESS)


def test_a_procedure_repeats_over_a_range_of_options():
    methods = (("becker", "guess", DIV0),)
    result = call_udf("preconsolidation_stress", column(*STRESS), (VOID_RATIO,), methods)
    becker = claycalc.preconsolidation_stress(STRESS, VOID_RATIO, "becker")
    assert result == [becker, "#VALUE!", "#DIV/0!"]


def test_an_error_inside_a_range_is_not_skipped():
    assert (
        call_udf("preconsolidation_stress", (STRESS,), ((*VOID_RATIO[:-1], REF),), MISSING)
        == "#REF!"
    )


def test_results_that_spill():
    table = pd.DataFrame({"name": ["a", "b" * 300], "value": [np.float32(0.5), math.nan]})
    assert to_reply(result_block(table)) == [
        ["name", "value"],
        ["a", 0.5],
        ["b" * 254 + "…", "#N/A"],
    ]
    assert to_reply(result_block(np.array([1, 2]))) == [[1.0], [2.0]]
    assert to_reply(result_block([[None, math.inf, np.True_]])) == [["", "#NUM!", True]]
    assert to_reply(result_block("c" * 300)) == "c" * 300
    assert to_reply(result_block([])) == "#N/A"


def test_an_unexpected_error_is_logged_and_shown_as_an_error(log, monkeypatch):
    monkeypatch.setattr(find("plasticity_index"), "body", lambda *_: 1 / 0)
    assert call_udf("plasticity_index", 60.0, 20.0) == "#VALUE!"
    assert "CLAY_PLASTICITY_INDEX" in log.read_text()
    assert "ZeroDivisionError" in log.read_text()


@pytest.mark.slow
def test_building_the_add_in_never_imports_xlwings():
    check = "import sys, claycalc_addin._builder; sys.exit('xlwings' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_no_two_functions_share_their_help_in_the_wizard():
    texts = [description(each).partition(" After ")[0] for each in entries()]
    assert len(set(texts)) == len(texts)
    assert "0.3·(e0 − 0.27). For inorganic silt" in description(find("cc_hough_1957"))
