"""After an edit, the total follows, or is marked, or is withheld. It is never wrong in silence."""

import copy
import random

import numpy as np
import pytest

import claycalc
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form
from claycalc._ground.prepare import prepare
from claycalc._ground.quadrature import Ground
from claycalc._jobs.settlement.inputs import CaseInputs
from tests.jobs.settlement.cases import CASES
from tests.jobs.settlement.workbook import JOB, Opened, Run

T50 = "Time to 50 % consolidation, t50"


def edited_case(contents, key, value):
    contents = copy.deepcopy(contents)
    if isinstance(key, str):
        contents[key] = value
    else:
        contents[key[0]][key[1]][key[2]] = value
    grids = [sheet.grid() for sheet in lay_out(JOB.form, contents)]
    return CaseInputs(read_form(JOB.form, grids)).case


def total_on_the_old_sublayers(before, case):
    """The core's strains in the edited case, on sublayers that keep their share of each layer."""
    claycalc.settle(case)  # refuses what a run would refuse
    ground, rows, total = Ground(prepare(case).case), before.sublayers, 0
    for index, (old, new) in enumerate(zip(before.case.layers, case.layers, strict=True)):
        heights = (rows.bottom - rows.top)[rows.layer == index] * new.thickness / old.thickness
        middles = ground.boundaries[index] + np.cumsum(heights) - heights / 2
        total += ground.at(index, middles).strain @ heights
    return 1000 * total


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("example", ("loads", 0, "pressure"), 110),
        ("example", ("loads", 0, "slope_width"), 4),
        ("example", ("layers", 0, "thickness"), 2.5),
        ("example", ("layers", 1, "cc"), 0.6),
        ("example", ("layers", 1, "ocr"), 0.8),
        ("example", "water_depth", 3),
        ("example", "x", 9),
        ("every model", ("models", 0, "log_slope"), 0.3),
        ("every model", ("layers", 0, "mv"), 0.5),
        ("every load", ("loads", 6, "drawdown"), 3),
        ("new soils", ("loads", 2, "height"), 3.5),
        ("new soils", ("stiffness", 1, "compression_ratio"), 0.3),
        ("estimated", ("index", 0, "liquid_limit"), 75),
        ("heave", ("models", 0, "swell_pressure"), 400),
    ],
)
@pytest.mark.slow
def test_the_total_follows_a_number(opened, name, key, value):
    contents = JOB.example() if name == "example" else CASES[name]
    book = opened(name).type(key, value)
    converged = 1000 * claycalc.settle(edited_case(contents, key, value)).converged_total
    assert book.total == pytest.approx(converged, rel=0.005)
    assert book.total != pytest.approx(book.run.answer(), rel=0.015)
    assert book.mark() == "provisional"


def test_values_are_marked_on_every_sheet_until_the_edit_is_undone(opened):
    book = opened("example").type(("layers", 1, "cv"), 5)
    assert (book.mark(), book.mark(T50)) == ("provisional", "out of date")
    for sheet in ("Settlement", "Time", "Profile", "Basis"):
        assert any(str(each).startswith("Out of date") for each in book.shown(sheet))
    book.type(("layers", 1, "cv"), 2.5).type("checked_by", "A checker")
    assert (book.mark(), book.mark(T50)) == ("", "")


@pytest.mark.parametrize(
    ("name", "key", "value", "rows_below"),
    [
        ("simple", ("layers", 2, "thickness"), 3, 1),
        ("simple", ("loads", 0, "pressure"), 20, 1),
        ("simple", ("layers", 2, "ocr"), 2, 0),
        ("simple", ("layers", 1, "ocr"), None, 0),
        ("simple", ("layers", 1, "model"), "mv", 0),
        ("simple", ("layers", 1, "sublayers"), 2, 0),
        ("simple", ("layers", 1, "cc"), "cc_skempton_1944", 0),
        ("simple", ("loads", 0, "depth"), 3, 0),
        ("simple", ("loads", 0, "end"), 1, 0),
        ("example", "spread", "2:1 ", 0),
        ("every load", "x", 2, 0),
        ("unloading", ("loads", 0, "pressure"), -27, 0),
        ("every load", ("loads", 3, "diameter"), 8, 0),
        ("sinking", ("loads", 0, "height"), 4, 0),
        ("water levels", "water_depth", 2, 0),
        ("new soils", ("more_loads", 0, "existing"), "no", 0),
        ("estimated as values", ("loads", 0, "pressure"), 100, 0),
    ],
)
def test_what_the_formulas_cannot_follow_is_out_of_date(opened, name, key, value, rows_below):
    book = opened(name).type(key, value, rows_below)
    assert book.mark() == "out of date"
    assert book.raw_errors() == []


@pytest.mark.slow
def test_a_layer_that_moves_in_its_table_is_noticed_even_with_no_name(tmp_path):
    unnamed = [each | {"name": None} for each in CASES["simple"]["layers"]]
    run = Run(CASES["simple"] | {"layers": unnamed})
    book, row = Opened(run, run.save(tmp_path / "a.xlsx")), run.cell(("layers", 1, "cc")).row + 1
    book.model.insert_rows(0, 2, 1)  # above the table: nothing has changed
    book.model.evaluate()
    assert (book.total, book.mark()) == (pytest.approx(run.answer()), "")
    book.model.insert_rows(0, row + 1, 1)
    book.model.evaluate()
    assert book.mark() == "out of date"


def test_a_deleted_layer_leaves_no_total(opened):
    book = opened("simple")
    book.model.delete_rows(0, book.run.cell(("layers", 1, "cc")).row + 1, 1)
    book.model.evaluate()
    assert (book.total, book.mark(), book.raw_errors()) == ("–", "out of date", [])


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("simple", ("layers", 1, "cc"), -1),
        ("simple", ("layers", 1, "cc"), 0),
        ("simple", ("layers", 0, "cc"), 0.2),
        ("simple", ("layers", 1, "cs"), 0.5),
        ("simple", ("layers", 1, "unit_weight"), 8),
        ("simple", ("layers", 2, "pop"), -60),
        ("simple", ("layers", 2, "thickness"), None),
        ("simple", ("loads", 0, "pressure"), -5),
        ("simple", "water_depth", "deep"),
        ("every model", ("layers", 5, "ocr"), 2),
        ("every model", ("layers", 0, "mv"), 10),
        ("every model", ("models", 1, "n"), 1),
        ("every model", ("models", 1, "stress3"), 50),
        ("heave", ("loads", 0, "pressure"), 400),
        ("estimated", ("index", 0, "plastic_limit"), 70),
    ],
)
def test_an_impossible_edit_leaves_no_total(opened, name, key, value):
    book = opened(name).type(key, value)
    assert book.total == "–"
    assert book.raw_errors() == []


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(CASES) - {"many layers"}))
def test_any_edit_of_a_number_is_followed_exactly_or_flagged(run, opened, name):
    contents, book, rng = CASES[name], opened(name), random.Random(name)
    before = claycalc.settle(run(name).case)
    numbers = {"water_depth": contents["water_depth"]} | {
        (table, index, key): value
        for table in ("layers", "loads", "more_loads", "models", "stiffness", "levels", "index")
        for index, row in enumerate(contents.get(table, ()))
        for key, value in row.items()
        if not isinstance(value, str) and key not in ("cv", "c_alpha", "start", "ramp_time", "end")
    }
    for key in rng.sample(sorted(numbers, key=str), min(len(numbers), 12)):
        value = round((numbers[key] or 1) * rng.choice([-1, 0, 0.05, 0.5, 0.9, 1.3, 3, 30]), 6)
        book.type(key, value)
        try:
            expected = total_on_the_old_sublayers(before, edited_case(contents, key, value))
        except claycalc.InputError:
            expected = None
        if book.total != "–" and book.mark() != "out of date":
            assert book.total == pytest.approx(expected, rel=1e-8), (key, value)
        assert book.raw_errors() == []
        book.type(key, numbers[key])


def test_a_cc_typed_into_the_results_marks_every_sheet(run, opened):
    book, rows = opened("example"), run("example").rows("Sublayers")
    header = next(at for at, row in enumerate(rows) if "Cc" in row)
    verdict = next(
        (at + 1, row.index("All checks OK"))
        for at, row in enumerate(rows)
        if "All checks OK" in row
    )
    assert book.value("Sublayers", *verdict) == "yes"
    book.model.set_user_input(
        book.order.index("Sublayers"), header + 3, rows[header].index("Cc") + 1, "0.9"
    )
    book.model.evaluate()
    assert book.total > 1.2 * book.run.answer()
    assert book.value("Sublayers", *verdict) == "no"
    assert book.mark() == book.mark(T50) == "out of date"
    for sheet in ("Settlement", "Sublayers", "Stresses", "Time", "Profile", "Basis"):
        assert any(str(each).startswith("Out of date") for each in book.shown(sheet))
