"""What `help`, an editor and a type checker show of the public functions."""

import ast
import doctest
import inspect
import pickle

import pytest

import claycalc
from claycalc._surface import entries
from scripts.type_stub import type_stub

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")


def test_help_gives_arguments_units_equation_range_source_and_example():
    text = claycalc.cc_nagaraj_murthy_1985.__doc__
    for part in (
        "Cc = 0.2343·eL, where eL = Gs·LL/100",
        "liquid_limit (LL)\n    Liquid limit (%); at least 10",
        "Published range: LL 36–160 %",
        "Source: Nagaraj and Murthy (1985)",
        "(liquid_limit=60, specific_gravity=2.7)  # 0.3796",  # 0.2343 × 1.62
    ):
        assert part in text


def test_every_example_in_the_help_is_a_call_with_the_catalogues_arguments():
    for entry in entries():
        function = getattr(claycalc, entry.name)
        (example,) = doctest.DocTestParser().get_examples(function.__doc__)
        call = ast.parse(example.source, mode="eval").body
        given = entry.bind(
            tuple(map(ast.literal_eval, call.args)),
            {each.arg: ast.literal_eval(each.value) for each in call.keywords},
        )
        assert all(
            given[name] == entry.example[name]
            for name in given
            if entry.example[name] and entry.example[name] == entry.example[name]
        )
        assert tuple(inspect.signature(function).parameters) == entry.names
        assert pickle.loads(pickle.dumps(function)) is function


def test_the_stub_gives_a_procedure_the_types_that_a_caller_may_pass():
    stub = ast.parse(type_stub())
    (found,) = (each for each in stub.body if getattr(each, "name", "") == "ground_sublayers")
    assert ast.unparse(found.args) == (
        "layers: Table, loads: Table, water_depth: float | str | None, options: Pairs | None=None"
    )
    assert ast.unparse(found.returns) == "DataFrame"


def test_the_stub_has_no_any():
    names = {each.id for each in ast.walk(ast.parse(type_stub())) if isinstance(each, ast.Name)}
    assert "float" in names
    assert "Any" not in names


@pytest.mark.slow
def test_a_type_checker_knows_that_a_formula_gives_what_it_is_given(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "use.py").write_text(
        "from typing import assert_type\n"
        "import numpy as np, numpy.typing as npt, pandas as pd, claycalc\n"
        "assert_type(claycalc.plasticity_index(60, 25.0), float)\n"
        "assert_type(claycalc.plasticity_index([60, 70], 25), npt.NDArray[np.float64])\n"
        "assert_type(claycalc.plasticity_index(np.ones(2), 25), npt.NDArray[np.float64])\n"
        "assert_type(claycalc.plasticity_index(60, pd.DataFrame()), pd.DataFrame)\n"
        "claycalc.plasticity_index(pd.Series([60.0]), 25).dropna()\n"
    )
    report, _, _ = api.run([str(tmp_path / "use.py")])
    assert [line for line in report.splitlines() if "use.py" in line] == []
    assert "checked 1 source file" in report or "Success" in report


def test_a_filter_on_extrapolation_also_catches_the_other_warnings():
    assert issubclass(claycalc.ResultWarning, claycalc.ExtrapolationWarning)
