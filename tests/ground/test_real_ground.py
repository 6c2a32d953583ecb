"""Fill, water and the further soil models, against values worked out apart from the product."""

import math
import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import claycalc
from claycalc import Layer, Load, fill_for_level, settle
from claycalc._ground.sweep import Input, changed, total_settlement, total_settlements
from tests.ground.cases import WATER, case_of, clay

SAND = Layer(thickness=2, unit_weight=19, cc=0)
SOFT = {"thickness": 8, "unit_weight": 15, "void_ratio": 2, "cc": 0.8, "cs": 0.08, "pop": 15}
FILL = Load(height=3, unit_weight=20)


def reference(load=60, clay=SOFT, **options):
    return case_of(SAND, Layer(**clay), load=load, water_depth=1, **options)


def soft_strain(initial, final, pop=15):
    limit = initial + pop
    change = 0.08 * math.log10(min(final, limit) / initial)
    return (change + 0.8 * math.log10(max(final, limit) / limit)) / 3


def integral(function, *depths):
    return quad(function, depths[0], depths[-1], points=depths[1:-1] or None, limit=300)[0]


BARE = {"thickness": 8, "unit_weight": 15}
RATIOS = BARE | {"compression_ratio": 0.8 / 3, "recompression_ratio": 0.08 / 3, "pop": 15}


@pytest.mark.parametrize(
    ("case", "millimetres"),
    [
        (reference(), 530.8),
        (reference([FILL]), 530.8),
        (reference(clay=RATIOS), 530.8),
        (reference([FILL], submergence=True), 488.6),
        (reference(submergence=True), 488.6),
        (reference(clay=SOFT | {"piezometric_depth": -0.5}), 660.1),
        (reference(clay=BARE | {"modulus_number": 15}), 440.4),
        (reference(clay=BARE | {"modulus_number": 15, "stress_exponent": 0}), 440.4),
        (reference(clay=BARE | {"modulus_number": 100, "stress_exponent": 0.5}), 55.7),
        (reference(clay=BARE | {"youngs_modulus": 10, "poissons_ratio": 0.25}), 40.0),
    ],
)
def test_reference_settlements(case, millimetres):
    result = settle(case)
    assert 1000 * result.converged_total == pytest.approx(millimetres, abs=0.06)
    assert result.total == pytest.approx(result.converged_total, rel=1e-3)


def test_the_fill_needed_to_end_at_a_level():
    assert fill_for_level(reference([FILL], submergence=True), 3) == pytest.approx(3.580, abs=6e-4)
    with pytest.raises(claycalc.InputError, match="already above"):
        fill_for_level(reference([FILL, FILL]), 1)
    aside = Load(shape="strip", width=4, x=10, height=1, unit_weight=20)
    with pytest.raises(claycalc.InputError, match="covers the point"):
        fill_for_level(reference([aside]), 1)


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0.5, (8.51, 17.11, 26.22)), (0.3, (13.80, 23.42, 33.09))]
)
def test_immediate_settlement_is_steinbrenners(ratio, expected):
    layers = [clay(thickness=h, youngs_modulus=10, poissons_ratio=ratio) for h in (2, 2, 6)]
    square = Load(shape="rectangle", pressure=100, width=4, length=4)
    result = settle(case_of(*layers, load=[square]))
    assert 1000 * np.cumsum(result.immediate_by_layer) == pytest.approx(expected, abs=0.006)
    plain = [clay(thickness=h) for h in (2, 2, 6)]
    assert result.total == settle(case_of(*plain, load=[square])).total


def test_a_circle_on_a_half_space_and_its_removal():
    rock = Layer(thickness=5000, unit_weight=20, cc=0, youngs_modulus=10, poissons_ratio=0.3)
    tank = Load(shape="circle", pressure=100, diameter=2, start=1, ramp_time=1, end=3)
    centre = 100 * 2 * (1 - 0.09) / 10_000
    result = settle(case_of(rock, load=[tank]))
    assert result.immediate == 0
    expected = [0, centre / 2, centre, 0]
    assert result.immediate_at([0.5, 1.5, 2.5, 3]) == pytest.approx(expected, rel=2e-3)
    edge = settle(case_of(rock, load=[tank], x=1)).immediate_at(2)
    assert edge == pytest.approx(centre * 2 / math.pi, rel=2e-3)


def test_natural_strain_and_the_weight_of_water():
    def strain(z):
        initial = 38 + 15 * (z - 2) - 10 * (z - 1)
        return 1 - math.exp(-soft_strain(initial, initial + 60))

    case = reference(natural_strain=True, unit_weight_of_water=10)
    assert total_settlement(case) == pytest.approx(integral(strain, 2, 10), rel=1e-6)


def test_an_existing_load_is_part_of_the_initial_stress():
    old = Load(shape="strip", pressure=40, width=6, existing=True)

    def strain(z):
        initial = 38 + 15 * (z - 2) - WATER * (z - 1) + claycalc.stress_strip(40, 6, z)
        return soft_strain(initial, initial + 60)

    assert settle(reference([old])).total == 0
    both = total_settlement(reference([old, Load(pressure=60)]))
    assert both == pytest.approx(integral(strain, 2, 10), rel=1e-6)


def test_soil_that_a_drawdown_drains_takes_its_weight_above_water():
    def stress(z, water):
        return 13 * min(z, water) + (15 - WATER) * max(z - water, 0)

    layer = Layer(**SOFT, unit_weight_above_water=13)
    case = case_of(layer, load=[Load(shape="drawdown", drawdown=4)], water_depth=1)
    expected = integral(lambda z: soft_strain(stress(z, 1), stress(z, 5)), 1, 5, 8)
    assert total_settlement(case) == pytest.approx(expected, rel=1e-4)


def test_under_drainage_seeps_through_the_clay_above():
    def strain(z):
        initial = 38 + 15 * (z - 2) - WATER * (z - 1)
        return soft_strain(initial, initial + WATER * 6 * (z - 2) / 8)

    aquifer = Layer(thickness=3, unit_weight=20, cc=0, final_piezometric_depth=7)
    halves = [Layer(**SOFT | {"thickness": h}) for h in (3, 5)]
    result = settle(case_of(SAND, *halves, aquifer, load=[], water_depth=1))
    assert result.converged_total == pytest.approx(integral(strain, 2, 10), rel=1e-5)
    assert any("seeps" in note for note in result.notes)


@pytest.mark.parametrize("water", [-1, 0, 0.2, 3])
def test_submergence_of_fill_and_soil_that_take_up_water(water):
    """Each thickness is weighed where it ends: the fill at 18 or 20, the clay at 13 or 15."""

    def weight_above(z, water_line):
        wet_fill, dry_clay = np.clip(-water_line, 0, 3), np.clip(water_line, 0, z)
        fill = 18 * (3 - wet_fill) + (20 - WATER) * wet_fill
        return fill, 13 * dry_clay + (15 - WATER) * (z - dry_clay)

    def settlement(sinking, top):
        def strain(z):
            final = sum(weight_above(z, water - sinking))
            return min(soft_strain(weight_above(z, water)[1], final), 0.66)

        return integral(strain, top, 8)

    sinking = brentq(lambda s: settlement(s, max(water, 0)) - s, 0, 3, xtol=1e-7)
    fill = Load(height=3, unit_weight=18, unit_weight_below_water=20)
    layer = Layer(**SOFT, unit_weight_above_water=13)
    result = settle(case_of(layer, load=[fill], water_depth=water, submergence=True))
    assert result.sinking == pytest.approx(sinking, rel=1e-4)
    assert result.converged_total == pytest.approx(settlement(sinking, 0), rel=1e-4)


def test_lightweight_fill_sinks_only_as_far_as_it_floats():
    peat = Layer(thickness=6, unit_weight=10.5, void_ratio=9, cc=5, cs=0.5, pop=1)
    case = case_of(peat, load=[Load(height=4, unit_weight=3)], submergence=True)
    assert 0 < settle(case).total < 4 * 3 / WATER


def test_submergence_never_lifts_the_ground_beside_or_below_a_load():
    road = Load(shape="embankment", width=4, slope_width=4, height=3, unit_weight=20)
    for x in (0, 3, 5.9, 6.1, 12):
        case = case_of(Layer(**SOFT | {"thickness": 40}), load=[road], x=x, submergence=True)
        result = settle(case)
        assert result.sublayers.stress_increase.min() >= 0
        assert (
            result.total
            <= settle(changed(case, {Input("case", None, "submergence"): False})).total * 1.001
        )


def test_submergence_that_is_off_is_warned_of_only_where_it_matters():
    (warning,) = settle(reference([FILL])).warnings
    assert "Submergence is off" in warning and "about 8%" in warning
    assert not settle(reference([FILL], submergence=True)).warnings
    assert not settle(reference(clay=SOFT | {"pop": 100})).warnings


@pytest.mark.parametrize(
    ("loads", "lowered"),
    [
        ([Load(excavation=True, depth=4)], 1),
        ([Load(excavation=True, depth=4), Load(shape="drawdown", drawdown=3)], 4),
        ([Load(pressure=-60, depth=4), Load(shape="drawdown", drawdown=3)], 4),
        ([Load(excavation=True, depth=4), Load(shape="drawdown", drawdown=5)], 6),
    ],
)
def test_an_excavation_takes_its_soil_away(loads, lowered):
    def strain(z):
        final = 15 * (z - 4) - WATER * max(z - max(lowered, 4), 0)
        return soft_strain(15 * z - WATER * (z - 1), final)

    result = settle(case_of(Layer(**SOFT | {"thickness": 12}), load=loads, water_depth=1))
    assert result.converged_total == pytest.approx(integral(strain, 4, 6, 12), rel=1e-5)
    rows = result.sublayers
    assert set(rows.branch[rows.depth < 4]) == {"dug out"}


def test_the_soil_beside_a_pit_stays():
    pit = Load(shape="rectangle", width=10, length=10, excavation=True, depth=4)
    loads = [pit, Load(shape="drawdown", drawdown=3)]
    rows = settle(case_of(Layer(**SOFT), load=loads, water_depth=1, x=6)).sublayers
    assert rows.settlement[rows.depth < 4].sum() > 0.02


@pytest.mark.parametrize("x", [-14, -5, 0, 3, 6, 15])
def test_unequal_slopes_are_a_stack_of_strips(x):
    for strip, whole in (
        (claycalc.stress_strip, claycalc.stress_embankment_unequal),
        (claycalc.stress_strip_2_to_1, claycalc.stress_embankment_unequal_2_to_1),
    ):
        down = (np.arange(20_000) + 0.5) / 20_000
        slices = strip(50, 4 + down * 13, 3, x - down * (3 - 10) / 2)
        assert whole(50, 4, 10, 3, 3, x) == pytest.approx(slices.mean(), abs=2e-3)


def test_mirrored_embankments_settle_alike():
    def total(left, right, x):
        sizes = {"width": 4, "slope_width": left, "right_slope_width": right}
        road = Load(shape="embankment", height=3, unit_weight=20, **sizes)
        return total_settlement(reference([road], x=x, submergence=True))

    assert total(10, 3, 4) == pytest.approx(total(3, 10, -4))
    assert total(10, 3, 4) < 0.8 * total(10, 3, -4)


@pytest.mark.parametrize(
    ("place", "values"),
    [
        (Input("load", 0, "height"), [0, 1, 5]),
        (Input("load", 1, "depth"), [0.5, 1, 3]),
        (Input("layer", 2, "final_piezometric_depth"), [0, 4, 12]),
        (Input("layer", 0, "thickness"), [0.5, 2, 4]),
        (Input("case", None, "water_depth"), [-1, 1, 4]),
        (Input("case", None, "x"), [0, 4, 9]),
    ],
)
def test_many_cases_at_once_equal_each_alone(place, values):
    aquifer = Layer(thickness=3, unit_weight=20, youngs_modulus=30, final_piezometric_depth=3)
    road = Load(shape="embankment", width=6, slope_width=5, height=3, unit_weight=20)
    trench = Load(shape="strip", width=3, excavation=True, depth=1)
    layer = Layer(**SOFT, unit_weight_above_water=14)
    case = case_of(SAND, layer, aquifer, load=[road, trench], water_depth=1, submergence=True)
    alone = [total_settlement(changed(case, {place: value})) for value in values]
    assert total_settlements(case, {place: values}) == pytest.approx(alone, rel=1e-4)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"mv": 8}, "strain reaches 88%"),
        ({"mv": 0.0005}, "enter 0.5 m²/MN"),
        ({"youngs_modulus": 20_000}, "enter 20 MPa"),
    ],
)
def test_unlikely_stiffness_is_warned_of(parameters, words):
    warnings = settle(case_of(Layer(**BARE, **parameters), load=110)).warnings
    assert any(words in warning for warning in warnings)


def test_dug_soil_has_no_immediate_settlement():
    layers = [Layer(thickness=h, unit_weight=20, cc=0, youngs_modulus=10) for h in (3, 6)]
    pit = Load(shape="rectangle", width=20, length=20, depth=3, excavation=True)
    result = settle(case_of(*layers, load=[pit, Load(pressure=10)], water_depth=20))
    assert result.immediate_by_layer[0] == 0
    constrained = 10_000 * 0.7 / (1.3 * 0.4)
    assert result.immediate_by_action[1] == pytest.approx(10 * 6 / constrained)


def test_a_result_can_be_sent_to_another_process_before_its_table_is_read():
    loads = [Load(pressure=60), Load(shape="strip", width=3, pressure=40)]
    result = settle(case_of(clay(), load=loads, submergence=True))
    copied = pickle.loads(pickle.dumps(result))
    assert copied.sublayers.settlement.sum() == pytest.approx(result.total)
    assert copied.notes == result.notes != ()
