"""Outlines, widenings, treated zones and fading drawdowns, through the template and in cells."""

import dataclasses

import pytest

import claycalc
from claycalc import Drains, Load
from tests.jobs.settlement.cases import layer
from tests.jobs.settlement.workbook import Opened, Run

CLAY = layer("Clay", 10, 16, void_ratio=1.5, cc=0.5, cs=0.06, pop=15)
GROUND = {"water_depth": 1, "layers": [CLAY]}
BANK = {"shape": "embankment", "height": 3, "unit_weight": 20, "width": 10, "slope_width": 6}
ELL = ((0, 0), (20, 0), (20, 8), (8, 8), (8, 16), (0, 16))
BERM = ((-14, 0), (-12, 1), (-8, 1), (-4, 3), (5, 3), (5, 0))
WELL = {"shape": "drawdown", "drawdown": 3, "diameter": 30}


def outline(name, points):
    return [{"load": None if at else name, "x": x, "y": y} for at, (x, y) in enumerate(points)]


WIDENING = GROUND | {
    "x": 9,
    "history_measured": "beside",
    "loads": [BANK | {"name": "Old"}, BANK | {"name": "New", "width": 16, "x": 3}],
    "more_loads": [{"load": "Old", "existing": "yes"}, {"load": "New", "widening": "yes"}],
}
POLYGON = GROUND | {
    "x": 4,
    "y": 4,
    "loads": [{"name": "Slab", "shape": "polygon", "pressure": 40}],
    "outlines": outline("slab", ELL),
}
WELLS = GROUND | {
    "x": 40,
    "loads": [WELL | {"name": "Pit"}, WELL | {"name": "Shaft", "drawdown": 1, "x": 70}],
    "more_loads": [
        {"load": "Pit", "radius_of_influence": 150},
        {"load": "Shaft", "radius_of_influence": 90},
    ],
}
BANKS = [Load(**BANK, existing=True), Load(**BANK | {"width": 16}, x=3, widening=True)]
PUMPS = [
    Load(**WELL, radius_of_influence=150),
    Load(**WELL | {"drawdown": 1}, x=70, radius_of_influence=90),
]
JOBS = {
    "widening": (WIDENING, BANKS),
    "polygon": (POLYGON, [Load(shape="polygon", pressure=40, points=ELL)]),
    "polygon in feet": (
        POLYGON | {"unit_system": "US customary"},
        [Load(shape="polygon", pressure=40, points=ELL)],
    ),
    "section": (
        GROUND
        | {"loads": [{"name": "Bank", "shape": "section", "unit_weight": 20}]}
        | {"outlines": outline("Bank", BERM)},
        [Load(shape="section", unit_weight=20, points=BERM)],
    ),
    "vertical side": (
        GROUND
        | {"loads": [BANK | {"name": "Bank"}]}
        | {"more_loads": [{"load": "Bank", "right_slope_width": 0}]},
        [Load(**BANK, right_slope_width=0)],
    ),
    "wells": (WELLS, PUMPS),
}


def in_python(contents, loads):
    place = {key: contents[key] for key in ("x", "y", "history_measured") if key in contents}
    case = claycalc.SettlementCase(
        layers=[claycalc.Layer(**CLAY)], loads=loads, water_depth=1, **place
    )
    return 1000 * claycalc.settle(case).total


@pytest.mark.parametrize("name", JOBS)
def test_the_template_gives_pythons_answer(name):
    contents, loads = JOBS[name]
    scale = 25.4 if "unit_system" in contents else 1
    assert scale * Run(contents).answer() == pytest.approx(in_python(contents, loads), rel=1e-5)


def test_the_live_total_follows_the_radius_of_influence_and_the_point(tmp_path):
    run = Run(WELLS)
    book = Opened(run, run.save(tmp_path / "wells.xlsx"))
    book.type(("more_loads", 0, "radius_of_influence"), 300).type("x", 30)
    wider = [dataclasses.replace(PUMPS[0], radius_of_influence=300), PUMPS[1]]
    assert book.total == pytest.approx(in_python({"x": 30}, wider), rel=0.01)
    assert book.mark() == "provisional"


@pytest.mark.parametrize(
    ("contents", "key"),
    [(POLYGON, ("outlines", 1, "x")), (POLYGON, "x"), (WIDENING, ("loads", 0, "width"))],
)
def test_an_edit_that_the_stored_factors_cannot_follow_is_marked(contents, key, tmp_path):
    run = Run(contents)
    book = Opened(run, run.save(tmp_path / "drawn.xlsx"))
    assert book.type(("layers", 0, "cc"), 0.4).mark() == "provisional"
    assert book.total < run.answer()
    assert book.type(key, 12).mark() == "out of date"


def test_the_summary_says_where_the_history_was_measured():
    assert "σ′p was measured beside the existing fill" in Run(WIDENING).text("Settlement")


@pytest.mark.slow
def test_the_zone_and_the_membrane_reach_the_case_and_the_summary():
    zone = ((-15, -50), (15, -50), (15, 50), (-15, 50))
    drains = {"spacing": 1.2, "diameter": 0.06, "vacuum": 60}
    run = Run(
        GROUND
        | {"layers": [CLAY | {"cv": 1}], "loads": [BANK], "outlines": outline("Drains", zone)}
        | {f"drain_{key}": value for key, value in (drains | {"membrane": "yes"}).items()}
    )
    assert run.case.drains == Drains(**drains, membrane=True, zone_points=list(zone))
    assert "The drains cover the polygon given for them" in run.text("Settlement")
    assert "under a membrane" in run.text("Settlement")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "Give them in the table Outlines"),
        (outline(None, ELL), "Options.*cell.*Give the name of the load"),
        (outline("Slap", ELL), "Options.*cell.*not a name in the table of loads"),
        (outline("Slab", ((0, 0), (9, 9), (9, 0), (0, 9))), "Options.*cell.*do not cross"),
        (
            [*outline("Slab", ELL[:3]), *outline("Drains", ELL), *outline("Slab", ELL[3:])],
            "Keep its rows together",
        ),
    ],
)
def test_a_faulty_outline_is_refused_by_its_cell(rows, words):
    with pytest.raises(claycalc.InputError, match=words):
        Run(POLYGON | {"outlines": rows})


def table(*rows):
    header = list(dict.fromkeys(key for row in rows for key in row))
    return [header, *([row.get(key) for key in header] for row in rows)]


def test_cells_take_outlines_as_text_in_the_unit_of_their_heading():
    expected = in_python(*JOBS["polygon"]) / 1000
    for heading, scale in (("points", 1), ("Outline (ft)", 1 / 0.3048)):
        text = "; ".join(f"{scale * x} {scale * y}" for x, y in ELL)
        loads = table({"shape": "polygon", "pressure": 40, heading: text})
        found = claycalc.ground_design(table(CLAY), loads, 1, {"x": 4, "y": 4})
        assert found == pytest.approx(expected, rel=1e-6)


def test_cells_and_what_if_take_a_widening():
    loads = table(BANK | {"existing": "yes"}, BANK | {"width": 16, "x": 3, "widening": "yes"})
    options = {"x": 9, "history_measured": "beside"}
    found = claycalc.ground_design(table(CLAY), loads, 1, options)
    assert 1000 * found == pytest.approx(in_python(WIDENING, BANKS), rel=1e-6)
    vary = {"load 2 width": [16, 20], "history_measured": ["beside", "under"]}
    found = claycalc.ground_what_if(table(CLAY), loads, 1, vary, options=options)
    wider = [BANKS[0], dataclasses.replace(BANKS[1], width=20)]
    expected = in_python(WIDENING | {"history_measured": "under"}, wider)
    assert 1000 * found.iloc[1, 2] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("job", "name", "field", "values"),
    [
        ("wells", "load 1 radius of influence", "radius_of_influence", [50, 300]),
        ("polygon", "load 1 x", "x", [-3, 10]),
        ("section", "load 1 height", "height", [1, 5]),
        ("section", "load 1 unit weight", "unit_weight", [5, 21]),
    ],
)
def test_what_if_varies_the_new_loads(job, name, field, values):
    contents, (first, *rest) = JOBS[job]
    found = claycalc.what_if(Run(contents).case, {name: values}).iloc[:, 1]
    each = [
        in_python(contents, [dataclasses.replace(first, **{field: at}), *rest]) for at in values
    ]
    assert list(1000 * found) == pytest.approx(each, rel=1e-3)


@pytest.mark.slow
def test_what_if_varies_the_zone_and_the_membrane():
    drains = {"drain_spacing": 1.2, "drain_diameter": 0.06, "vacuum": 60}
    ground = table(CLAY | {"cv": 1}), table(BANK | {"height": 1}), 1
    vary = {"zone width": [20, 80], "membrane": ["no", "yes"]}
    found = claycalc.ground_what_if(*ground, vary, "design", options=drains | {"x": 30})
    for row, width in enumerate(vary["zone width"]):
        options = drains | {"x": 30, "zone width": width, "membrane": "yes"}
        expected = claycalc.ground_design(*ground, options)
        assert found.iloc[row, 2] == pytest.approx(expected, rel=3e-3, abs=1e-5)
    assert found.iloc[0, 2] < 0.01 < found.iloc[1, 1] < found.iloc[1, 2]
