"""Buildings, lines and limits. Expected values are by hand, or from footings given as loads."""

import dataclasses
import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Drains, Footing, InputError, Layer, Limits, Load, Point, SettlementCase
from claycalc._ground import contours
from claycalc._ground.distortion import neighbours, of_building

CLAY = Layer(thickness=10, unit_weight=19, void_ratio=0.9, cc=0.25, cs=0.04, pop=60, cv=8)
CLAY = replace(CLAY, youngs_modulus=18, undrained_strength=70)
STILL = replace(CLAY, cv=None)
CREEPING = replace(CLAY, c_alpha=0.01, cv=1)
# So deep that it stands for an elastic half-space
HALF_SPACE = Layer(thickness=1000, unit_weight=19, cc=0, youngs_modulus=10, poissons_ratio=0.3)


def site(layer=STILL, loads=(), **more):
    return SettlementCase(layers=[layer], loads=list(loads), water_depth=2, **more)


def frame(seed=0, across=3, along=2):
    random = np.random.default_rng(seed)
    return [
        Footing(
            name=f"{'ABCDEF'[row]}{column + 1}",
            x=6.0 * column,
            y=5.0 * row,
            force=round(random.uniform(300, 900)),
            depth=float(random.choice([1, 1.5])),
            **[{"width": 2.4}, {"width": 2, "length": 3}, {"diameter": 2.8}][random.integers(3)],
        )
        for row in range(along)
        for column in range(across)
    ]


def as_load(footing):
    sizes = {
        "shape": "rectangle",
        "width": footing.width,
        "length": footing.length or footing.width,
    }
    area = (
        footing.diameter**2 * math.pi / 4 if footing.diameter else footing.width * sizes["length"]
    )
    if footing.diameter:
        sizes = {"shape": "circle", "diameter": footing.diameter}
    same = {name: getattr(footing, name) for name in ("x", "y", "depth", "start", "rigid")}
    return Load(pressure=footing.force / area, **sizes, **same)


def by_name(plan):
    return {each.name: each.total for each in plan.points}


def test_three_points_in_a_line_give_the_measures_worked_by_hand():
    found = claycalc.distortion([0, 6, 12], [0.020, 0.038, 0.026]).set_index("measure").value
    expected = {"differential": 0.018, "slope": 1 / 333.333, "tilt": 1 / 2000}
    expected |= {"angular_distortion": 1 / 400, "sagging": 1.25e-3}
    assert found[list(expected)].to_dict() == pytest.approx(expected, rel=1e-5)
    assert found["hogging"] <= 0 or found["hogging"] == 0


@pytest.mark.parametrize("turn", [1, 1j, np.exp(0.7j)])
def test_a_single_row_of_footings_gives_the_same_whichever_way_it_runs(turn):
    places = np.array([6, 0, 12]) * turn + (3 + 4j)
    found, pairs = of_building("", "BAC", places, np.array([0.038, 0.020, 0.026]))
    assert (found.tilt, found.angular_distortion.value) == pytest.approx((1 / 2000, 1 / 400))
    assert found.deflection_ratio.value == pytest.approx(1.25e-3)
    assert found.slope == (pytest.approx(0.003), "B", "A")
    assert len(pairs) == 2


def test_a_plane_has_tilt_and_no_distortion_and_a_grid_has_no_diagonals():
    places = (6 * np.arange(4) + 5j * np.arange(3)[:, None]).ravel()
    found, _ = of_building("", "abcdefghijkl", places, 0.003 * places.real - 0.004 * places.imag)
    assert found.tilt == pytest.approx(0.005)
    assert (found.angular_distortion.value, found.deflection_ratio.value) == pytest.approx((0, 0))
    assert len(neighbours(places)) == 3 * 3 + 4 * 2


@pytest.mark.parametrize(
    "layer",
    [STILL, CLAY, pytest.param(CREEPING, marks=pytest.mark.slow)],
    ids=["no rate", "drained", "creep"],
)
def test_each_footing_settles_as_if_all_were_separate_loads(layer):
    footings = frame(1, 4, 3)
    plan = claycalc.settlement_in_plan(site(layer, footings=footings))
    separate = site(layer, map(as_load, footings))
    for each in footings[1::5]:
        alone = claycalc.design_settlement(replace(separate, x=each.x, y=each.y))
        assert by_name(plan)[each.name] == pytest.approx(alone.total, rel=3e-3)
    assert [each.total for each in plan.points] == sorted(by_name(plan).values(), reverse=True)
    assert plan.solved_in_time == {STILL: 0, CLAY: 1, CREEPING: 12}[layer]
    assert plan.passes is None


@pytest.mark.slow
def test_footings_in_a_pit_count_from_their_start_and_a_neighbour_from_time_0():
    pit = Load(shape="rectangle", width=20, length=12, x=6, y=2.5, depth=1, excavation=True)
    footings = [replace(each, start=0.5, depth=1) for each in frame()]
    case = site(CLAY, [pit], footings=footings, points=[Point(name="Gate", x=22)])
    plan = claycalc.settlement_in_plan(case)
    assert {each.name: each.start for each in plan.points if each.start != 0.5} == {"Gate": 0}
    separate = site(CLAY, [pit, *map(as_load, footings)], x=6, y=5)
    assert by_name(plan)["B2"] == pytest.approx(claycalc.design_settlement(separate).total, 3e-3)


@pytest.mark.parametrize(("flip", "shift"), [(1, 431_000.5 + 5_212_000j), (-1, 7 - 3j)])
@pytest.mark.slow
def test_moving_or_mirroring_the_site_changes_nothing(flip, shift):
    def moved(each):
        return replace(each, x=flip * each.x + shift.real, y=each.y + shift.imag)

    tank = Load(shape="circle", diameter=8, pressure=50, x=22, y=9, rigid=True)
    wall = [Point(name=name, x=x, y=-4, line="Wall") for name, x in (("West", -3), ("East", 9))]
    limits = Limits(total=0.05, differential=0.02, distortion=500, tilt=300, deflection=2000)
    case = site(STILL, [tank], footings=frame(2), points=wall, limits=limits)
    other = replace(
        moved(case),
        **{name: list(map(moved, getattr(case, name))) for name in ("loads", "footings", "points")},
    )
    first, second = map(claycalc.settlement_in_plan, (case, other))
    assert by_name(second) == pytest.approx(by_name(first), rel=1e-5)
    assert [each.found for each in second.limits] == pytest.approx(
        [each.found for each in first.limits], rel=1e-4
    )
    assert [each.place for each in second.limits] == [each.place for each in first.limits]


@pytest.mark.parametrize(
    ("sizes", "factor", "within"),
    [
        ({"shape": "circle", "diameter": 2}, math.pi / 4, 0.005),  # Boussinesq's rigid punch
        ({"shape": "rectangle", "width": 2, "length": 2}, 0.868, 0.03),  # the exact square punch
        ({"shape": "polygon", "points": "-1 -1; 1 -1; 1 1; -1 1"}, 0.946, 0.02),  # flexible mean
    ],
)
def test_a_rigid_load_has_one_settlement_near_that_of_a_punch(sizes, factor, within):
    case = site(HALF_SPACE, [Load(pressure=100, rigid=True, **sizes)])
    found = [claycalc.design_settlement(replace(case, x=x)).total for x in (0, 0.6, 1)]
    assert found[0] == pytest.approx(factor * 100 * 2 * (1 - 0.3**2) / 10_000, rel=within)
    assert found == pytest.approx([found[0]] * 3, rel=1e-12)


def test_a_rigid_raft_tilts_towards_a_heavy_neighbour_and_does_not_bend():
    raft = Load(name="Raft", shape="rectangle", width=10, length=8, pressure=50, rigid=True)
    heap = Load(shape="rectangle", width=8, length=8, x=10, height=5, unit_weight=18)
    limits = Limits(tilt=1000, distortion=500)
    bent, tilt = claycalc.settlement_in_plan(site(STILL, [raft, heap], limits=limits)).limits
    flexible = site(STILL, [replace(raft, rigid=False), heap], y=0.37 * 8)
    near, far = (claycalc.design_settlement(replace(flexible, x=x)).total for x in (3.7, -3.7))
    assert (tilt.found, tilt.place) == (pytest.approx((near - far) / 7.4), "Raft")
    assert bent.found == pytest.approx(0, abs=1e-12)
    in_stages = site(STILL, [replace(raft, pressure=25)] * 2 + [heap], limits=limits)
    assert claycalc.settlement_in_plan(in_stages).limits[1].found == pytest.approx(tilt.found)


def test_a_limit_with_no_footings_holds_all_across_the_load():
    raft = Load(shape="rectangle", width=10, length=16, pressure=70)
    case = site(STILL, [raft], x=5, y=8, limits=Limits(total=0.05, differential=0.2))
    total, differential = claycalc.settlement_in_plan(case).limits
    corner, centre = (
        claycalc.design_settlement(each).total for each in (case, site(STILL, [raft]))
    )
    assert corner < 0.05 < centre
    assert (total.found, total.verdict) == (pytest.approx(centre), "FAIL")
    assert (differential.found, differential.verdict) == (pytest.approx(centre - corner), "pass")


RAFT = Load(name="Raft", shape="rectangle", width=10, length=16, pressure=70)
NEXT_DOOR = [Point(name="Gate", x=-20), Point(name="Shed", x=-30)]


@pytest.mark.parametrize(
    "more",
    [
        {"points": NEXT_DOOR},
        {"loads": [replace(RAFT, name="Garage", pressure=5)]},
        {"footings": [replace(each, force=50) for each in frame()]},
    ],
    ids=["named points", "a nearer raft", "footings"],
)
def test_nothing_else_on_the_site_takes_a_raft_out_of_the_verdict(more):
    far = replace(RAFT, x=300)
    centre, corner = (
        claycalc.design_settlement(site(STILL, [RAFT], x=x, y=y)).total for x, y in ((0, 0), (5, 8))
    )
    more = more | {"loads": [*more.get("loads", []), far]}
    plan = claycalc.settlement_in_plan(site(**more, limits=Limits(total=1, differential=1)))
    assert [each.found for each in plan.limits] == pytest.approx([centre, centre - corner], 1e-3)


def test_a_widening_is_judged_across_the_whole_new_crest():
    bank = {"shape": "embankment", "height": 2, "unit_weight": 20, "slope_width": 4}
    loads = [Load(**bank, width=10, existing=True), Load(**bank, width=16, x=3, widening=True)]
    case = site(STILL, loads, history_measured="beside")
    left, right = (claycalc.design_settlement(replace(case, x=x)).total for x in (-5, 11))
    plan = claycalc.settlement_in_plan(replace(case, limits=Limits(tilt=100)))
    assert plan.governing.found == pytest.approx((right - left) / 16)


def test_a_fill_that_is_not_judged_is_named():
    bank = Load(shape="embankment", height=1, unit_weight=20, width=10, slope_width=2)
    case = site(STILL, [bank, replace(bank, name="Ramp", x=80)], limits=Limits(total=1))
    (warning,) = claycalc.settlement_in_plan(case).warnings
    assert "(Ramp) has no point on it" in warning


def test_points_named_on_a_raft_say_where_its_distortion_is_measured():
    walls = [Point(name="West", x=-3), Point(name="East", x=3)]
    case = site(STILL, [RAFT], points=walls, limits=Limits(differential=0.01))
    assert claycalc.settlement_in_plan(case).governing.found == pytest.approx(0, abs=1e-9)


def test_a_building_stays_whole_whatever_it_and_a_line_are_called():
    limits = Limits(differential=0.02)
    alone = claycalc.settlement_in_plan(site(footings=frame(), limits=limits)).governing
    footings = [replace(each, building=["Mill", "mill"][at % 2]) for at, each in enumerate(frame())]
    wall = [replace(each, line="Mill") for each in NEXT_DOOR]
    case = site(footings=footings, points=wall, limits=limits)
    assert claycalc.settlement_in_plan(case).governing == alone


@pytest.mark.parametrize("seed", range(5))
def test_a_grid_that_is_turned_and_set_out_to_10_mm_has_no_diagonals(seed):
    turn = np.exp(1j * np.random.default_rng(seed).uniform(0, 3))
    places = (6 * np.arange(4) + 7.5j * np.arange(3)[:, None]).ravel() * turn + 532_100 + 181_200j
    assert len(neighbours(places.round(2))) == 3 * 3 + 4 * 2


def test_twin_columns_at_a_joint_keep_their_neighbour():
    assert neighbours(np.array([-0.3j, 0.3j, 6])) == [(0, 1), (0, 2), (1, 2)]


def test_a_row_with_one_footing_out_of_line_still_bends():
    found, _ = of_building("", "ABC", np.array([0, 6 + 0.5j, 12]), np.array([0.020, 0.038, 0.026]))
    assert (found.tilt, found.angular_distortion.value) == pytest.approx((1 / 2000, 1 / 400), 0.01)


@pytest.mark.slow
def test_a_point_in_plan_far_away_does_not_cut_short_the_time_of_the_footings():
    slow = replace(CLAY, cv=0.1)
    plan = claycalc.settlement_in_plan(site(slow, footings=frame(0, 4, 3), x=9000))
    alone = claycalc.design_settlement(site(slow, map(as_load, frame(0, 4, 3)), x=6, y=5))
    assert by_name(plan)["B2"] == pytest.approx(alone.total, rel=3e-3)
    assert alone.total < 0.9 * alone.final.total


def test_what_a_schedule_may_hide_is_warned_of():
    def warned(*loads, layer=STILL, **more):
        return " ".join(claycalc.settlement_in_plan(site(layer, loads, **more)).warnings)

    block = [replace(each, force=300) for each in frame()]
    annexe = [replace(each, name=f"N{each.name}", x=each.x + 60) for each in block]
    assert warned(footings=block) == ""
    assert "48 m apart" in warned(footings=block + annexe)
    assert warned(footings=block + [replace(each, building="Annexe") for each in annexe]) == ""
    pit = Load(shape="rectangle", width=30, length=30, depth=3, excavation=True)
    assert "founded above the floor" in warned(pit, footings=block)
    assert "founded above the floor" in warned(pit, replace(RAFT, start=1))
    assert "far from every load" in warned(replace(RAFT, x=532_100))
    # The fill compresses each metre by mv·q = 10 mm.
    soft, pad = (
        Layer(thickness=6, unit_weight=19, mv=0.5, cv=50),
        replace(block[0], depth=2, start=3),
    )
    words = warned(Load(pressure=20), layer=soft, footings=[pad])
    assert "About 20 mm of the settlement at A1 is in the soil above" in words
    assert "60 mm of the settlement at A1 comes before it is loaded" in words


@pytest.mark.slow
def test_the_limit_on_what_remains_is_found_at_every_footing():
    limits = Limits(remaining=0.005, after=1)
    plan = claycalc.settlement_in_plan(site(CLAY, footings=frame(3, 4, 3), limits=limits))
    worst = next(each for each in plan.case.footings if each.name == plan.governing.place)
    alone = claycalc.design_settlement(
        site(CLAY, map(as_load, plan.case.footings), x=worst.x, y=worst.y)
    )
    assert plan.governing.found == pytest.approx(alone.remaining(1), abs=1e-4)
    assert plan.governing.found == max(each.remaining for each in plan.points)
    with pytest.raises(InputError, match="no settlement in time"):
        claycalc.settlement_in_plan(site(STILL, footings=frame(), limits=limits))


def test_a_limit_that_cannot_be_measured_is_not_met():
    two = frame(0, 2, 1)
    plan = claycalc.settlement_in_plan(site(footings=two, limits=Limits(deflection=2000)))
    assert plan.passes is False
    plan = claycalc.settlement_in_plan(site(footings=two, limits=Limits(distortion=500)))
    assert any("all its slope is tilt" in each for each in plan.warnings)
    assert claycalc.settlement_in_plan(
        site(loads=[Load(pressure=9), Load(shape="drawdown", drawdown=1)], limits=Limits(tilt=50))
    ).passes


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pressure": 100}, "Footing 2: force and pressure are both given"),
        ({"force": None}, "both blank"),
        ({"name": "a1"}, "another footing has this name"),
        ({"x": 0}, "another footing has this centre"),
        ({"depth": 12}, "not above the base"),
        ({"force": -5}, "force = -5"),
    ],
)
def test_a_bad_footing_is_named(change, words):
    first, second = frame(0, 2, 1)
    with pytest.raises(InputError, match=words):
        claycalc.settlement_in_plan(site(footings=[first, replace(second, **change)]))


def test_other_faults_are_named():
    many = [Footing(x=3 * at, width=1, force=1) for at in range(201)]
    for more, words in (
        ({"footings": many}, "201 footings"),
        ({"footings": frame(), "spread": "2:1"}, "boussinesq"),
        ({"limits": Limits(distortion=0.002)}, "distortion = 0.002"),
        ({"limits": Limits(total=25)}, "total = 25"),
        ({"points": [Point(x=1, line="Wall")]}, "a line needs two"),
    ):
        with pytest.raises(InputError, match=words):
            claycalc.settlement_in_plan(site(**more))
    in_mm = [Footing(x=x, width=2000, force=500) for x in (0, 6)]
    assert "overlap" in claycalc.settlement_in_plan(site(footings=in_mm)).warnings[0]


def test_the_cells_give_what_python_gives():
    footings = frame()
    tables = [
        [list(rows[0]), *(list(row.values()) for row in rows)]
        for rows in ([dataclasses.asdict(STILL)], [*map(dataclasses.asdict, footings)])
    ]
    plan = claycalc.settlement_in_plan(site(footings=footings, limits=Limits(distortion=900)))
    found = claycalc.ground_plan(tables[0], 2, tables[1])
    assert dict(zip(found.name, found.total, strict=True)) == by_name(plan)
    options = {"limit_distortion": 900}
    verdict = claycalc.ground_plan(tables[0], 2, tables[1], options=options, result="verdict")
    assert list(verdict.found) == [plan.governing.found]
    schedule = [["Column", "Easting (m)", "Force (kN)", "Width (m)"], ["C7", 532_100, 500, 2]]
    assert list(claycalc.ground_plan(tables[0], 2, schedule).name) == ["C7"]
    with pytest.warns(claycalc.ResultWarning, match="not check the limit on angular distortion"):
        claycalc.ground_design(tables[0], [["pressure"], [10]], 2, options)


def test_moving_the_site_changes_no_ranking():
    here, there = (site(STILL, [replace(RAFT, x=x)], x=x) for x in (0, 532_100))
    assert [*claycalc.tornado(there).swing] == pytest.approx([*claycalc.tornado(here).swing])


SURFACES = {
    "pad": site(STILL, [Load(shape="rectangle", width=4, length=6, pressure=120, depth=1)]),
    "creep": site(CREEPING, [Load(shape="circle", diameter=12, pressure=90)], creep="isotache"),
    "basement": site(
        CLAY,
        [
            Load(shape="rectangle", width=12, length=16, depth=2, excavation=True),
            Load(shape="rectangle", width=12, length=16, depth=2, pressure=80, start=1),
        ],
    ),
    "drains": site(
        replace(CLAY, cv=0.05),
        [Load(shape="rectangle", width=20, length=16, pressure=80)],
        drains=Drains(spacing=1.5, diameter=0.06, zone_width=10, zone_length=10),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SURFACES)
def test_the_surface_of_the_contours_is_the_design_settlement(name):
    plan = claycalc.settlement_in_plan(SURFACES[name])
    (found,) = contours.surfaces(plan, *contours.frame_of(plan))
    random, greatest = np.random.default_rng(4), np.abs(found.settlement).max()
    for row, column in random.integers(6, np.array(found.settlement.shape) - 6, (12, 2)):
        there = replace(SURFACES[name], x=found.x[column], y=found.y[row])
        expected = claycalc.design_settlement(there).total
        assert found.settlement[row, column] == pytest.approx(expected, abs=0.05 * greatest)
