"""Whole jobs on made-up ground, and what must hold for any site."""

import dataclasses
import math
import random

import numpy as np
import pytest
from scipy import integrate

import claycalc
from claycalc import Drains, Layer, Load, design_settlement, settle
from claycalc._ground import stresses
from claycalc._ground.design import end_of_loading
from claycalc._ground.in_time.schedule import Schedule, Timing
from claycalc._ground.prepare import prepare
from claycalc._ground.zone import drains_at_point
from tests.ground.cases import SAND, WATER, case_of, clay

STIFF = clay(thickness=15, unit_weight=19, void_ratio=0.8, cc=0.2, cs=0.04, pop=150, cv=3)
STIFF = dataclasses.replace(STIFF, youngs_modulus=20, poissons_ratio=0.5)
FIRM = clay(thickness=10, unit_weight=17, void_ratio=1.2, cc=0.4, cs=0.05, pop=10, cv=2)
SOFT = clay(thickness=10, unit_weight=15, void_ratio=2, cc=0.8, cs=0.08, pop=10, cv=1, ch=2)
BANK = Load(shape="embankment", pressure=40, width=12, slope_width=6)
PAD = Load(shape="rectangle", pressure=120, width=4, length=4, depth=2)
VACUUM = Drains(spacing=1.2, diameter=0.06, vacuum=70)
WELL = Load(shape="drawdown", drawdown=3, diameter=30, radius_of_influence=150)
PIT = {"shape": "rectangle", "width": 20, "length": 30, "depth": 4}
BASEMENT = [
    Load(**PIT, excavation=True),
    Load(shape="drawdown", drawdown=2.5, end=1.5),
    Load(**PIT, pressure=130, start=0.3, ramp_time=1),
]
change = dataclasses.replace


def at_time(case, time):
    return claycalc.consolidate(case, elements=100, tolerance=1e-4).settlement(time)


def increase(load, depth, x=0, y=0):
    case = prepare(case_of(FIRM, load=[load], x=x, y=y)).case
    return float(stresses.stress_increase(case, stresses.actions(case), depth))


def by_hand(layer, initial, yield_stress, final, top=0):
    """The settlement of one clay, from its three stresses as functions of depth."""

    def strain(z):
        corner = min(yield_stress(z), final(z))
        fall = layer.cs * math.log10(corner / initial(z)) + layer.cc * math.log10(final(z) / corner)
        return fall / (1 + layer.void_ratio)

    return integrate.quad(strain, top, layer.thickness, limit=200, epsrel=1e-5)[0]


def under_section(pressure_at, knots, x, z):
    """Flamant's line load, summed across a section."""

    def part(at):
        return pressure_at(at) * 2 * z**3 / (math.pi * ((at - x) ** 2 + z**2) ** 2)

    inside = [at for at in (*knots, x) if knots[0] < at < knots[-1]]
    return integrate.quad(part, knots[0], knots[-1], points=inside, limit=200)[0]


def test_an_ordinary_basement_is_solved_and_its_neighbour_counts_from_time_0():
    case = case_of(STIFF, load=BASEMENT, water_depth=2)
    raft, neighbour = design_settlement(case), design_settlement(change(case, x=16))
    assert raft.start == 0.3
    assert raft.total == pytest.approx(raft.movement(50) - raft.movement(0.3), abs=1e-6)
    assert raft.total > raft.movement(50) > 0
    assert neighbour.start == 0
    assert neighbour.total == pytest.approx(neighbour.movement(50))


def test_classical_creep_warns_that_it_gives_a_surcharge_no_credit():
    soft = change(SOFT, thickness=8, pop=15, c_alpha=0.032)
    loads = [Load(pressure=60), Load(pressure=30, end=1.5)]
    case = case_of(soft, load=loads, drains=change(VACUUM, vacuum=None))
    assert any("no credit" in each for each in design_settlement(case).warnings)
    assert not any(
        "no credit" in each for each in design_settlement(change(case, loads=loads[:1])).warnings
    )


def test_one_ramp_is_the_same_as_ten():
    soil = clay(thickness=8, void_ratio=1.5, cc=0.5, pop=15, cv=2, c_alpha=0.02)
    one = case_of(
        soil, load=[Load(pressure=60, ramp_time=1)], drains=Drains(spacing=1, diameter=0.06)
    )
    ten = change(one, loads=[Load(pressure=6, start=at / 10, ramp_time=0.1) for at in range(10)])
    assert at_time(one, 50) == pytest.approx(0.741, abs=2e-3)
    assert at_time(ten, [0.5, 2, 50]) == pytest.approx(at_time(one, [0.5, 2, 50]), rel=1e-3)


@pytest.mark.parametrize("slight", [Load(pressure=0.1), change(PAD, x=200, depth=0)])
def test_a_slight_load_leaves_a_pad_its_drained_face(slight):
    alone = case_of(FIRM, load=[PAD], water_depth=1)
    assert at_time(alone, 1) == pytest.approx(0.161, abs=1e-3)
    assert at_time(change(alone, loads=[PAD, slight]), 1) == pytest.approx(0.161, abs=2e-3)


def test_a_footing_sinks_the_fill_that_it_stands_on():
    """On linear soil, S = mv·(∫Δσ dz − γw·S·H), whatever part of Δσ is the footing's."""
    mv, thickness = 1e-3, 4
    soil = Layer(thickness=thickness, unit_weight=16, mv=1000 * mv)
    loads = [Load(height=2, unit_weight=20), Load(shape="circle", diameter=200, pressure=150)]
    case = case_of(soil, load=loads, submergence=True)
    dry = mv * thickness * (40 + 150)
    assert settle(case).total == pytest.approx(dry / (1 + mv * WATER * thickness), rel=2e-3)


def test_a_small_heavy_footing_adds_to_the_weight_that_a_wide_fill_loses():
    """On linear soil the fill alone saves a known share; a hollow without end would save more."""
    soil, fill = Layer(thickness=10, unit_weight=16, mv=1), Load(height=2, unit_weight=20)
    case = case_of(soil, load=[fill, change(PAD, width=2, length=2, pressure=300, depth=0)])
    dry, wet = (settle(change(case, submergence=on)).total for on in (False, True))
    share = 1 - 1 / (1 + 1e-3 * WATER * 10)
    assert share * 1e-3 * 40 * 10 < dry - wet < share * dry


def test_a_heavy_footing_on_sinking_fill_against_the_whole_hollow():
    """Each ring of ground round the footing sinks by its own amount, and lightens all the others.

    If all the weight lost faded with depth as the footing's stress does, it would add 11 %.
    """
    edges = 20 * np.linspace(0, 1, 201) ** 2
    depth = (edges[1:] + edges[:-1]) / 2
    initial = (15 - WATER) * depth

    def settled(increase):
        final, yields = initial + increase, initial + 15
        change = 0.08 * np.log10(np.minimum(final, yields) / initial)
        return (change + 0.8 * np.log10(np.maximum(final / yields, 1))) / 3 @ np.diff(edges)

    radii = 0.75 * np.concatenate([np.linspace(0, 1, 8, endpoint=False), np.geomspace(1, 60, 30)])
    middles = (radii[1:, None] + radii[:-1, None]) / 2
    discs = np.array([claycalc.stress_circle(1, 2 * each, depth, middles) for each in radii[1:]])
    rings, far, sunk = np.diff(discs, axis=0, prepend=0), 0.0, np.zeros(middles.size)
    for _ in range(30):
        lost = WATER * (far + np.tensordot(sunk - far, rings, 1))
        far, sunk = settled(40 - WATER * far), settled(40 + 200 * discs[7] - lost)

    loads = [Load(height=2, unit_weight=20), Load(shape="circle", diameter=1.5, pressure=200)]
    case = case_of(change(SOFT, thickness=20, pop=15), load=loads, submergence=True)
    assert sunk[0] == pytest.approx(1.184, abs=1e-3)
    assert settle(case).total == pytest.approx(sunk[0], rel=0.01)


@pytest.mark.parametrize("natural", [False, True])
def test_large_strain_shortens_the_path_of_a_layer_that_has_cv(natural):
    """With constant cv, a thin layer's late decay has the rate π²·cv/H², H being what is left."""
    soil = Layer(thickness=1, unit_weight=10, mv=3, cv=1)
    case = case_of(soil, load=100, large_strain=True, natural_strain=natural)
    result = claycalc.consolidate(case, tolerance=1e-6)
    early, late = result.final_primary - result.settlement([0.25, 0.35])
    left = 1 - result.final_primary
    assert math.log(early / late) / 0.1 == pytest.approx(math.pi**2 / left**2, rel=0.02)


def test_drains_and_vacuum_end_with_the_bank():
    case = case_of(SOFT, load=[BANK], drains=VACUUM)
    assert at_time(case, 1) > 1.4
    assert abs(at_time(change(case, x=200), 1)) < 1e-4
    everywhere = change(VACUUM, zone_width=500)
    assert at_time(change(case, x=200, drains=everywhere), 1) == pytest.approx(1.126, abs=3e-3)


@pytest.mark.parametrize(
    ("zone", "inside", "outside"),
    [
        ({}, (12, 900), (12.1, 0)),
        ({"zone_width": 10, "zone_x": 20}, (16, 900), (0, 0)),
        ({"zone_width": 10, "zone_length": 40, "zone_y": 30}, (5, 49), (0, 0)),
        ({"zone_points": "0 0; 9 0; 0 9", "zone_x": 1}, (5.4, 4.4), (5.6, 4.6)),
    ],
)
def test_the_zone_with_drains(zone, inside, outside):
    case = prepare(case_of(SOFT, load=[BANK], drains=change(VACUUM, **zone))).case
    assert drains_at_point(change(case, x=inside[0], y=inside[1])) is not None
    assert drains_at_point(change(case, x=outside[0], y=outside[1])) is None


@pytest.mark.parametrize(("x", "near"), [(0, False), (9, True), (15, True), (20, False)])
def test_a_point_near_the_edge_of_the_zone_is_warned_of(x, near):
    warnings = settle(case_of(SOFT, load=[BANK], drains=VACUUM, x=x)).warnings
    assert any("edge of the zone" in each for each in warnings) == near


def test_a_vacuum_under_a_membrane_is_as_good_as_fill():
    sealed = case_of(SOFT, load=40, drainage="top", drains=change(VACUUM, membrane=True))
    fill = case_of(SOFT, load=110, drainage="top", drains=change(VACUUM, vacuum=None))
    assert at_time(sealed, [0.1, 1, 50]) == pytest.approx(at_time(fill, [0.1, 1, 50]), rel=1e-3)
    assert at_time(sealed, 50) == pytest.approx(1.716, abs=1e-3)
    assert at_time(change(sealed, drains=VACUUM), 50) == pytest.approx(1.661, abs=1e-3)


def test_loading_ends_when_the_vacuum_is_released():
    drains = change(VACUUM, vacuum_end=1.5)
    assert end_of_loading(case_of(SOFT, load=[change(BANK, ramp_time=0.5)], drains=drains)) == 1.5


@pytest.mark.parametrize("measured", ["beside", "under"])
def test_a_widening_against_a_hand_calculation(measured):
    soil, x = change(SOFT, pop=25), 8
    old = Load(shape="embankment", height=3, unit_weight=20, width=12, slope_width=6, existing=True)
    new = change(old, existing=False, widening=True, width=18, x=3)

    def bank(knots):
        return lambda z: under_section(lambda at: np.interp(at, knots, [0, 60, 60, 0]), knots, x, z)

    before, after, weight = bank([-12, -6, 6, 12]), bank([-12, -6, 12, 18]), 15 - WATER
    history = max if measured == "beside" else lambda first, second: first + second
    expected = by_hand(
        soil,
        lambda z: weight * z + before(z),
        lambda z: weight * z + history(25, before(z)),
        lambda z: weight * z + after(z),
    )
    result = settle(case_of(soil, load=[old, new], x=x, history_measured=measured))
    assert result.total == pytest.approx(expected, rel=2e-3)
    assert any(f"measured {measured}" in note for note in result.notes)


def test_a_widening_given_as_one_outline_less_another_is_no_excavation():
    old, new = change(BANK, existing=True), change(BANK, width=18, x=3)
    case = case_of(FIRM, load=[old, new, change(BANK, pressure=-40)], x=9, history_measured="under")
    by_hand, as_wedge = map(
        design_settlement, (case, change(case, loads=[old, change(new, widening=True)]))
    )
    assert by_hand.built is None
    assert by_hand.total == pytest.approx(as_wedge.total, rel=1e-3)
    assert not any("Digging" in each for each in by_hand.warnings)


def test_a_slight_wide_load_does_not_spread_the_drains_over_the_site():
    case = case_of(SOFT, load=[BANK, Load(pressure=0.1)], drains=VACUUM, x=200)
    assert drains_at_point(prepare(case).case) is None


def test_a_note_gives_the_extent_of_a_stated_zone():
    drains = change(VACUUM, zone_width=10, zone_length=40, zone_y=30)
    words = (
        "a rectangle from x = -5 to 5 m and from y = 10 to 50 m, which leaves the point with none"
    )
    assert any(words in each for each in settle(case_of(SOFT, load=[BANK], drains=drains)).notes)


def test_short_drains_have_a_narrow_edge():
    case = case_of(SOFT, load=[BANK], drains=change(VACUUM, depth=4), x=9)
    assert not any("edge of the zone" in each for each in settle(case).warnings)
    assert any("within 2 m of the edge" in each for each in settle(change(case, x=11)).warnings)


def test_a_membrane_over_a_blanket_of_sand_draws_on_the_clay_below():
    sealed = case_of(SAND, SOFT, load=40, drainage="top", drains=change(VACUUM, membrane=True))
    fill = case_of(SAND, SOFT, load=110, drainage="top", drains=change(VACUUM, vacuum=None))
    assert at_time(sealed, [0.1, 50]) == pytest.approx(at_time(fill, [0.1, 50]), rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_widenings_fill_up_to_the_highest_outline_so_far(seed):
    rng = random.Random(seed)
    drawn = [
        (sorted(rng.sample(range(-15, 16), 4)), np.array([0, 1, rng.uniform(0.3, 1), 0]))
        for _ in range(3)
    ]
    pressures = [rng.uniform(30, 80) for _ in drawn]
    old, *new = (
        Load(shape="section", pressure=pressure, points=list(zip(xs, 7 * shape, strict=True)))
        for (xs, shape), pressure in zip(drawn, pressures, strict=True)
    )
    loads = [change(each, widening=True, start=at) for at, each in enumerate(new)]
    case = prepare(case_of(FIRM, load=[change(old, existing=True), *loads[::-1]])).case

    def added(at):
        each = [q * np.interp(at, *outline) for outline, q in zip(drawn, pressures, strict=True)]
        return max(each) - each[0]

    expected = under_section(added, sorted({x for xs, _ in drawn for x in xs}), 0, 4)
    found = stresses.stress_increase(case, stresses.actions(case), 4.0)
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_an_old_fill_that_has_passed_the_yield_stress_leaves_the_clay_normally_consolidated():
    loads, soil = [Load(pressure=40, existing=True), Load(pressure=30)], change(SOFT, c_alpha=0.03)
    beside = case_of(soil, load=loads, history_measured="beside", creep_start=1)
    plain = case_of(change(soil, pop=None), load=loads, creep_start=1)
    assert at_time(beside, [1, 50]) == pytest.approx(at_time(plain, [1, 50]), rel=1e-6)


def test_clay_that_is_underconsolidated_beside_an_old_fill_is_as_far_behind_under_it():
    loads = [Load(pressure=40, existing=True), Load(pressure=30)]
    soil = change(SOFT, pop=None, ocr=0.8)
    rows = settle(case_of(soil, load=loads, history_measured="beside")).sublayers
    assert rows.start_stress == pytest.approx(0.8 * (15 - WATER) * rows.depth + 40)


@pytest.mark.parametrize(("start", "placings"), [(1, [(0, 2)]), (2, [(0, 1), (2, 1)])])
def test_a_pause_between_two_ramps_makes_two_placings(start, placings):
    schedule = Schedule([Timing(0, 1), Timing(start, 1)], math.inf)
    rises = (schedule.last - schedule.first).sum(axis=1)
    assert [each[:2] for each in schedule.placings(rises)] == placings


@pytest.mark.parametrize(("distance", "fall"), [(0, 3), (15, 3), (40, 1.722), (150, 0), (400, 0)])
def test_a_drawdown_dies_away(distance, fall):
    x, y = 5 + 0.6 * distance, -7 + 0.8 * distance
    assert increase(change(WELL, x=5, y=-7), 9, x, y) == pytest.approx(WATER * fall, abs=5e-3)


def test_two_drawdowns_add_up_each_from_its_date():
    first, second = (Load(shape="drawdown", drawdown=1.5, start=start) for start in (0, 2))
    both, one = (case_of(FIRM, load=each, water_depth=1) for each in ([first, second], [first]))
    whole = change(both, loads=[change(first, drawdown=3)])
    assert settle(both).total == pytest.approx(settle(whole).total, rel=1e-3)
    assert at_time(both, [1.9, 500]) == pytest.approx(
        [at_time(one, 1.9), settle(whole).total], rel=2e-3
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_section_against_quadrature(seed):
    rng = random.Random(seed)
    across = sorted(rng.choices(range(-12, 13), k=6))  # some repeat, which is a vertical side
    heights = [rng.uniform(0.2, 4) for _ in across]
    x, z = rng.uniform(-20, 20), rng.uniform(0.3, 9)
    load = Load(shape="section", unit_weight=20, points=list(zip(across, heights, strict=True)))
    expected = under_section(lambda at: 20 * np.interp(at, across, heights), across, x, z)
    assert increase(load, z, x) == pytest.approx(expected, rel=1e-5)


def test_a_bank_with_a_vertical_side():
    expected = under_section(lambda at: np.interp(at, [-12, -6], [0, 40]), [-12, -6, 6], 7, 2)
    assert increase(change(BANK, right_slope_width=0), 2, 7) == pytest.approx(expected, rel=1e-5)


def star(rng):
    """A polygon that is seldom convex, and all in sight of its centre."""
    angles = (np.arange(7) + [rng.uniform(0, 0.8) for _ in range(7)]) * 2 * np.pi / 7
    return [(r * math.cos(a), r * math.sin(a)) for a in angles for r in [rng.uniform(3, 10)]]


@pytest.mark.parametrize("seed", range(8))
def test_a_polygon_against_quadrature(seed):
    rng = random.Random(seed)
    corners = star(rng)[:: rng.choice([1, -1])]
    x, y, z = rng.uniform(-12, 12), rng.uniform(-12, 12), rng.uniform(1.5, 9)
    nodes, weights = np.polynomial.legendre.leggauss(60)
    out, along = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    expected, ends = 0, np.array(corners) @ [1, 1j]
    for first, second in zip(ends, np.roll(ends, 1), strict=True):  # triangles from the centre
        distance = np.abs(out * (first + along * (second - first)) - complex(x, y))
        point_loads = 3 * z**3 / (2 * np.pi * (distance**2 + z**2) ** 2.5)
        expected += (
            abs((first.conjugate() * second).imag) * weights @ (point_loads * out) @ weights / 4
        )
    load = Load(shape="polygon", pressure=1, points=corners)
    assert increase(load, z, x, y) == pytest.approx(expected, rel=1e-6)


def random_site(rng):
    def place():
        return {"x": rng.uniform(-4, 4), "y": rng.uniform(-4, 4), "start": rng.choice([0, 0.5])}

    shapes = [
        change(PAD, width=7, depth=rng.choice([0, 1.5])),
        change(BANK, right_slope_width=rng.choice([0, 11])),
        Load(shape="polygon", pressure=60, points=star(rng)),
        Load(shape="section", unit_weight=19, points=[(-9, 0), (-6, 1), (0, 1), (2, 3), (6, 3)]),
        Load(shape="circle", pressure=50, diameter=9),
    ]
    loads = [change(each, **place(), ramp_time=0.4) for each in rng.sample(shapes, 2)]
    loads += [change(WELL, **place(), diameter=4, drawdown=1)] * rng.randint(0, 1)
    zone = rng.choice([{}, {"zone_points": star(rng), "zone_x": 1}])
    return case_of(
        change(FIRM, c_alpha=0.015, youngs_modulus=8),
        load=loads,
        water_depth=2,
        x=rng.uniform(-3, 3),
        y=rng.uniform(-3, 3),
        creep=rng.choice(["classical", "isotache"]),
        submergence=rng.random() < 0.3,
        drains=rng.choice([None, Drains(spacing=2, diameter=0.06, depth=6, **zone)]),
    )


def answer(case):
    design = design_settlement(case)
    return [design.total, design.immediate, float(design.settlement(1)), float(design.remaining(2))]


def moved(case, flip, dx, dy):
    """Mirrored about x = 0 if `flip` is −1, and then moved."""

    def drawn(points):
        return points and [(flip * x, y) for x, y in points][::flip]

    def shifted(load):
        if flip < 0 and load.right_slope_width is not None:
            load = change(
                load, slope_width=load.right_slope_width, right_slope_width=load.slope_width
            )
        return change(load, x=flip * load.x + dx, y=load.y + dy, points=drawn(load.points))

    drains = case.drains
    if drains and drains.zone_points:
        zone = {"zone_x": flip * drains.zone_x + dx, "zone_y": dy}
        drains = change(drains, zone_points=drawn(drains.zone_points), **zone)
    loads = list(map(shifted, case.loads))
    return change(case, loads=loads, drains=drains, x=flip * case.x + dx, y=case.y + dy)


def in_rows(load, rng):
    """The same ramp as two rows, one after the other or side by side."""
    share = rng.uniform(0.2, 0.8)
    size = next(name for name in ("pressure", "drawdown", "unit_weight") if getattr(load, name))
    if size == "unit_weight":
        size, load = "height", change(load, height=3)
    first, second = (
        change(load, **{size: part * getattr(load, size)}) for part in (share, 1 - share)
    )
    if rng.random() < 0.3:
        return [first, second]
    pause = share * load.ramp_time
    later = {"start": load.start + pause, "ramp_time": load.ramp_time - pause}
    return [change(first, ramp_time=pause), change(second, **later)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_what_must_not_change_the_answer(seed):
    rng = random.Random(seed)
    case = random_site(rng)
    expected = answer(case)
    national_grid = moved(case, rng.choice([1, -1, -1]), 431_250.37, 5_712_400.11)
    assert answer(national_grid) == pytest.approx(expected, rel=2e-4, abs=2e-5)
    rows = [row for load in case.loads for row in in_rows(load, rng)]
    assert answer(change(case, loads=rows)) == pytest.approx(expected, rel=3e-3, abs=2e-4)
    when = {"start": rng.choice([0, 0.2, 5]), "depth": rng.choice([0, 3])}
    slight = [
        Load(pressure=rng.choice([0.01, -0.001]), start=when["start"]),
        change(PAD, pressure=0.01, **when),
        change(PAD, x=500, pressure=rng.choice([200, -20]), **when),
    ]
    assert answer(change(case, loads=[*case.loads, *slight])) == pytest.approx(
        expected, rel=3e-3, abs=3e-4
    )
