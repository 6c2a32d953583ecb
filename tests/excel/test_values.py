"""Our stored values and formula text, held to IronCalc and LibreOffice."""

import itertools

import numpy as np
import pytest

from claycalc._excel import values
from claycalc._excel.expression import Call, Literal, Operation, Ref, Span, Symbol, join
from claycalc._excel.text import array_formula, cell_formula
from claycalc._sheets import styles
from claycalc._sheets.page import Page
from claycalc._sheets.xlsx import write_xlsx
from tests.support.spreadsheets import assert_recalculates


def random_arithmetic(random, cells, depth):
    if depth == 0:
        return cells[random.integers(len(cells))] if random.random() < 0.7 else Literal(-2.0)
    left, right = (random_arithmetic(random, cells, depth - 1) for _ in range(2))
    choice = random.integers(6)
    if choice == 4:
        # Not of a product: IronCalc drops the brackets of (-(a*b))^2.
        return -(left + right) if depth > 1 else -(left**2)
    return (
        left ** float(random.integers(2, 4))
        if choice == 5
        else Operation("+-*/"[choice], left, right + 0.37)
    )


@pytest.mark.slow
def test_both_programs_arrive_at_our_values(tmp_path):
    page = Page("It's A1", [20])

    def put(content):
        return page.put(page.new_row(), 0, content, styles.PLAIN)

    numbers = [put(number) for number in (0.5, 2.5, 3, 7.25)]
    text, blank = put("Clay"), put(None)
    half, other = numbers[:2]
    span, mixed = Span(numbers), Span([*numbers, text, blank])
    squares = Span([put(number * number) for number in numbers])
    error = put(half / blank)
    cases = [
        *(Call(name, half) for name in values._OF_NUMBERS if name not in ("ATAN2", "PI", "ROUND")),
        *(Call(name, mixed) for name in values._OF_LISTS),
        Call("SUMPRODUCT", squares, span),
        *(Call(name, mixed) for name in ("COUNT", "COUNTA")),
        Call("SUMPRODUCT", mixed, Call("ROW", mixed)) - Call("ROW", other),
        *(
            Call(name, cell)
            for name in ("ISNUMBER", "ISTEXT")
            for cell in (half, text, blank, error)
        ),
        *(
            Operation(sign, *pair)
            for sign in ("=", "<", ">=")
            for pair in itertools.permutations((half, text, blank, "", "CLAY"), 2)
        ),
        np.arctan2(half, -other) * np.pi,
        Call("ROUND", other, 0),
        Call("SMALL", mixed, 2),
        Call("CHOOSE", other, "a", "b"),
        Call("COUNTIF", mixed, "clay"),
        Call("INDEX", span, Call("MATCH", 2.9, span, 1)),
        Call("MATCH", "CLAY", mixed, 0),
        Call("MATCH", 9, span, 0),
        Call("TRIM", join("  A ", " b", half, blank, ' "q" ')),
        Call("IFERROR", Call("SUM", span, error), Call("NA")),
        Call("IFERROR", text * 1, "no number"),
        ((half > 1) | ~(other > 9)) & (blank == 0),
        join("x" * 300, text),
    ]
    used = {node.function for case in cases for node in case.walk() if isinstance(node, Call)}
    assert {*values._OF_EXPRESSIONS} - used <= {"IF"}
    random = np.random.default_rng(1)
    for case in [*cases, *(random_arithmetic(random, numbers, 3) for _ in range(150))]:
        put(case)
    write_xlsx(tmp_path / "values.xlsx", [page.sheet])
    assert_recalculates(tmp_path / "values.xlsx", tmp_path / "check")


def test_unary_minus_keeps_its_meaning():
    x = Symbol("x")
    assert [array_formula(each) for each in (-(x**2), (-x) ** 2, 2**-x)] == [
        "-(x^2)",
        "(-x)^2",
        "2^(-x)",
    ]


def test_array_text_has_no_function_that_collapses_arrays():
    x = Symbol("x")
    assert array_formula(np.minimum(x, 3)) == "IF(x<3,x,3)"
    assert array_formula((x > 1) & (x < 2)) == "IF(x>1,x<2,FALSE)"


def test_references_are_relative_only_in_their_own_row():
    total = Ref("S", 4, 0, 1.0) + Ref("S", 0, 27, 1.0) + Ref("NCL 2", 4, 1, 1.0)
    assert cell_formula(total, "S", 4) == "=A5+$AB$1+'NCL 2'!$B$5"


def test_python_cannot_branch_on_an_expression():
    with pytest.raises(TypeError, match="no truth value"):
        bool(Symbol("x") > 1)
