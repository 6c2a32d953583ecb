"""An array is cleared by its least and greatest, and one odd element must still be found."""

import dataclasses
import math

import numpy as np
import pytest

import claycalc
from claycalc._catalogue import Kind, elementwise
from claycalc._catalogue.native import formula_of
from tests.support.formulas import FORMULAS, samples

pytestmark = pytest.mark.filterwarnings("error")
MILLION = 10**6


def cases(formula):
    """Whole columns, single values and tables, each as it is and with one element spoilt."""
    random = np.random.default_rng(0)
    for spread in (0.02, 0.3, 1.5):
        columns = samples(formula, 6, spread)
        shapes = [dict.fromkeys(columns, (6,))]
        for _ in range(3):
            shapes.append({name: [(), (), (6,), (3, 1)][random.integers(4)] for name in columns})
        for shape in shapes:
            given = {
                name: values[: math.prod(shape[name])].reshape(shape[name])
                for name, values in columns.items()
            }
            yield given
            for name, quantity, *_ in formula.parameters:
                odd = [math.nan, math.inf, -math.inf, 0, -1, 0.5, 1e-300, 1e300]
                spoilt = given[name].copy()
                spoilt.flat[random.integers(spoilt.size)] = (
                    "" if quantity.kind is Kind.OPTION else random.choice(odd)
                )
                yield given | {name: spoilt}


def told(findings):
    return [(finding.mask.tolist(), finding.message()) for finding in findings]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.name)
@pytest.mark.slow
def test_the_first_look_changes_no_value_and_no_finding(formula, monkeypatch):
    arguments = list(cases(formula))
    outcomes = [formula.evaluate(given) for given in arguments]
    monkeypatch.setattr(elementwise, "_all_fit", lambda array, quantity: False)
    for given, outcome in zip(arguments, outcomes, strict=True):
        expected = formula.evaluate(given)
        assert outcome.values.astype(str).tolist() == expected.values.astype(str).tolist(), given
        assert outcome.blank.tolist() == expected.blank.tolist(), given
        assert told(outcome.faults) == told(expected.faults), given
        assert told(outcome.extrapolations) == told(expected.extrapolations), given


@pytest.mark.parametrize("index", [0, MILLION + 2])
@pytest.mark.parametrize(
    ("name", "usual", "odd", "message"),
    [
        ("cc_koppula_1981", [70], [0.7], "in percent"),
        ("cc_koppula_1981", [70], [math.inf], "must be finite"),
        ("cc_park_koumoto_2004", [2], [7], "would give"),
        ("cc_nacci_1975", [35], [0.35], "looks like a fraction"),
        ("overconsolidation_ratio", [120, 80], [120, math.inf], "must be finite"),
        ("overconsolidation_ratio", [120, 80], [1e300, 1e-300], "would give OCR = inf"),
        ("cc_sridharan_nagaraj_2000", [60, 15], [60, 61], "cannot exceed"),
        ("cc_habibbeygi_2017_limits", [60, 25], [60, 55], "would give Cc = -0.15"),
    ],
)
def test_one_impossible_element_in_a_million_is_found(name, usual, odd, message, index):
    columns = np.repeat(np.array(usual, dtype=float)[:, None], MILLION + 3, axis=1)
    columns[:, index] = odd
    with pytest.raises(claycalc.InputError, match=f"{message}.*at index {index}; 1 of 1000003"):
        getattr(claycalc, name)(*columns)


def test_a_long_array_gives_the_value_of_the_closed_form():
    cc = claycalc.cc_park_koumoto_2004(np.full(2 * MILLION, 2.0))
    assert cc[-1] == pytest.approx(66.6667 / 86.747, rel=1e-5)


def test_a_result_above_its_limit_is_found(monkeypatch):
    formula = formula_of("cc_koppula_1981")
    monkeypatch.setattr(formula, "returns", dataclasses.replace(formula.returns, at_most=1))
    outcome = formula.evaluate({"water_content": np.append(np.full(MILLION, 70.0), 101)})
    assert np.flatnonzero(outcome.impossible).tolist() == [MILLION]


def test_a_blank_hides_no_fault_and_no_extrapolation():
    limits = np.full(MILLION, 60.0)
    limits[[5, 900_000]] = math.nan, 170
    with pytest.warns(claycalc.ExtrapolationWarning, match="at index 900000; 1 of"):
        cc = claycalc.cc_nagaraj_murthy_1985(limits, 2.5)
    assert np.flatnonzero(np.isnan(cc)).tolist() == [5]
    assert cc[[0, 900_000]] == pytest.approx([0.2343 * 1.5, 0.2343 * 4.25])
    limits[6] = 0.6
    with pytest.raises(claycalc.InputError, match="at index 6; 1 of"):
        claycalc.cc_nagaraj_murthy_1985(limits, 2.5)


@pytest.mark.parametrize("row", [(1001,), (1, 1001)])
def test_a_table_of_a_million_is_filled_in_every_cell(row):
    liquid, plastic = np.linspace(50, 90, 1003)[:, None], np.linspace(20, 40, 1001).reshape(row)
    indices = claycalc.liquidity_index(45, liquid, plastic)
    assert np.array_equal(indices, (45 - plastic) / (liquid - plastic))
