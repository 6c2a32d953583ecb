"""What holds for every entry of the catalogue."""

import numpy as np
import pytest

import claycalc
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.native import equation_text, expression, formula_of, in_published_range
from claycalc._excel.expression import Named, Ref, Symbol
from claycalc._excel.text import array_formula
from claycalc._excel.values import evaluate
from claycalc._surface import entries, find
from tests.support.formulas import FORMULAS, samples

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")


@pytest.mark.slow
def test_every_entry_is_public_described_and_works_on_its_example():
    for entry in entries():
        assert getattr(claycalc, entry.name) is entry.function
        assert entry.summary.endswith("."), entry.name
        result = entry.function(**entry.example)
        assert result is not None
        assert not (isinstance(result, float) and np.isnan(result)), entry.name


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.name)
def test_the_shortcut_and_cell_formulas_agree_with_the_full_evaluation(formula):
    given = samples(formula)
    outcome = formula.evaluate(to_arrays(formula, given))
    sound = ~outcome.impossible
    assert sound.any()
    kept = {name: values[sound] for name, values in given.items()}
    assert formula.function(**kept).tolist() == outcome.values[sound].tolist()
    for index, expected in enumerate(outcome.values):
        row = {name: values[index].item() for name, values in given.items()}
        if not sound[index]:
            with pytest.raises(claycalc.InputError):
                formula.function(**row)
            continue
        if not isinstance(expected, str):
            expected = pytest.approx(expected, rel=1e-9, abs=1e-30)
        assert formula.function(**row) == expected
        if formula.native:
            cells = {name: Ref("S", 0, 0, value) for name, value in row.items()}
            assert evaluate(expression(formula, cells)) == expected
            outside = any(finding.mask[index] for finding in outcome.extrapolations)
            assert evaluate(in_published_range(formula, cells)) is not outside


def test_a_name_means_one_thing_within_an_equation():
    for formula in (each for each in FORMULAS if each.native):
        tree = expression(formula, {name: Symbol(name) for name in formula.names})
        steps = {
            (node.name, array_formula(node.children[0]))
            for node in tree.walk()
            if isinstance(node, Named)
        }
        names = [name for name, _ in steps] + [each.quantity.symbol for each in formula.parameters]
        assert len(names) == len(set(names)), formula.name


def test_an_equation_reads_as_it_is_published():
    assert (
        equation_text(formula_of("cc_nagaraj_murthy_1985"))
        == "Cc = 0.2343·eL, where eL = Gs·LL/100"
    )


def test_a_mistyped_name_gets_a_suggestion():
    assert find(" =CLAY_Cc_Skempton_1944 ").name == "cc_skempton_1944"
    with pytest.raises(claycalc.InputError, match="Did you mean cc_skempton_1944"):
        find("cc_skemton_1944")
