from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import claycalc
from claycalc import Drains, InputError, Load
from tests.what_if.closed_forms import (
    FIRM,
    LAYERED,
    LINEAR,
    PER_KPA,
    PRESSURE,
    SOFT,
    terzaghi,
    with_ideal_drains,
)

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ResultWarning")

DRAINED = replace(LINEAR, drains=Drains(spacing=3, diameter=0.05, pattern="square"))
TWO_LOADS = replace(LINEAR, loads=[Load(name="Fill", pressure=30), Load(name="Slab", pressure=5)])
LAYERS = [["thickness", "unit_weight", "mv", "cv", "ch"], [8, 17, 0.5, 2, 3]]
LOADS = [["pressure"], [PRESSURE]]


def test_the_load_of_the_reference_case_is_found_from_its_settlement():
    trial = replace(LAYERED, loads=[Load(pressure=1)])
    assert claycalc.allowed_load(trial, SOFT + FIRM) == pytest.approx(80, abs=2e-3)


def test_the_load_inverts_the_settlement():
    for pressure, width in np.random.default_rng(1).uniform((1, 1), (900, 20), (6, 2)):
        case = replace(LAYERED, loads=[Load(shape="strip", pressure=pressure, width=width)])
        settlement = claycalc.settle(case).converged_total
        assert claycalc.allowed_load(case, settlement) == pytest.approx(pressure, rel=1e-6)


def test_a_trial_that_the_ground_cannot_take_does_not_hide_the_answer():
    peat = replace(LINEAR, layers=[replace(LINEAR.layers[0], mv=4)], loads=[Load(pressure=60)])
    assert claycalc.allowed_load(peat, 8 * 0.004 * 150) == pytest.approx(150)
    degree = terzaghi(0.4) * (60 + 155) / 60
    assert claycalc.surcharge_for(peat, 0.4, degree) == pytest.approx(155, abs=0.2)


@pytest.mark.parametrize("load", ["slab", 2, "load 2"])
def test_one_of_several_loads(load):
    assert claycalc.allowed_load(TWO_LOADS, 100 * PER_KPA, load) == pytest.approx(70)


def test_the_drain_spacing_is_that_of_barron_and_carrillo():
    degree = with_ideal_drains(0.5, spacing=1.4, diameter=0.05)
    assert claycalc.drain_spacing_for(DRAINED, 0.5, degree) == pytest.approx(1.4, abs=2e-3)
    remaining = PRESSURE * PER_KPA * (1 - with_ideal_drains(2, spacing=2.2, diameter=0.05))
    options = {"Drain diameter": 0.05, "drain_pattern": "square"}
    found = claycalc.ground_drain_spacing(LAYERS, LOADS, 0, 2, options, remaining=remaining)
    assert found == pytest.approx(2.2, abs=2e-3)


def test_the_spacing_found_meets_its_target_in_nonlinear_ground():
    layers = [LAYERED.layers[0], *(replace(each, cv=1.5) for each in LAYERED.layers[1:])]
    case = replace(LAYERED, layers=layers, drains=Drains(spacing=9, diameter=0.07, smear_ratio=2))
    drains = replace(case.drains, spacing=claycalc.drain_spacing_for(case, 1, remaining=0.025))
    remaining = claycalc.consolidate(replace(case, drains=drains)).remaining(1)
    assert remaining == pytest.approx(0.025, abs=2e-5)


def test_the_surcharge_on_linear_ground():
    # (q + s)·U = q takes out all the settlement, and so on for a part of it.
    assert claycalc.ground_surcharge(LAYERS, LOADS, 0, 3) == pytest.approx(
        PRESSURE / terzaghi(3) - PRESSURE, abs=0.05
    )


def test_rebound_does_not_cancel_the_settlement_that_follows_it():
    later = 2 + np.linspace(0, 4, 2001) ** 2
    placed, removed = (claycalc.degree_of_consolidation(t / 8) for t in (later, later - 2))

    def beyond_the_target(surcharge):
        highest = ((PRESSURE + surcharge) * placed - surcharge * removed).min()
        return PER_KPA * (PRESSURE - highest) - 0.04

    own = replace(LINEAR, loads=[Load(pressure=5, end=9), *LINEAR.loads])
    found = claycalc.surcharge_for(own, 2, remaining=0.04)
    assert found == pytest.approx(brentq(beyond_the_target, 0, 200), abs=0.05)


@pytest.mark.parametrize(
    ("solve", "arguments", "message"),
    [
        (claycalc.allowed_load, (TWO_LOADS, 0.1), r"Name load 1 \(Fill\) or load 2"),
        (claycalc.allowed_load, (TWO_LOADS, 0.1, "Tank"), "Tank"),
        (claycalc.allowed_load, (TWO_LOADS, 0.1, "Slab"), "no pressure .* settles 120 mm"),
        (claycalc.allowed_load, (LAYERED, 25), "No pressure .* 25,000 mm"),
        (claycalc.allowed_load, (LAYERED, 0), "greater than 0"),
        (claycalc.allowed_load, (LAYERED, None), "blank"),
        (claycalc.allowed_load, (replace(LINEAR, loads=[]), 1), "no permanent pressure"),
        (claycalc.drain_spacing_for, (LINEAR, 1), "no drains"),
        (claycalc.drain_spacing_for, (DRAINED, 1, 0.9, 0.1), "Keep one target"),
        (claycalc.drain_spacing_for, (DRAINED, 8), "No drains are needed: without them 93.1%"),
        (claycalc.drain_spacing_for, (DRAINED, 6.5), "Any spacing up to 10 m"),
        (claycalc.drain_spacing_for, (DRAINED, 0.01), "No spacing .* even at 0.5 m"),
        (claycalc.surcharge_for, (LINEAR, 8, 0.9), "No surcharge is needed"),
        (claycalc.surcharge_for, (LINEAR, 0.01), "No surcharge meets"),
        (
            claycalc.surcharge_for,
            (replace(LINEAR, loads=[Load(pressure=9, ramp_time=2)]), 1),
            "not in place until 2",
        ),
    ],
)
def test_where_there_is_no_answer(solve, arguments, message):
    with pytest.raises(InputError, match=message):
        solve(*arguments)


def test_a_spacing_for_the_limits_says_so_if_it_moves_their_date():
    limited = replace(DRAINED, limits=claycalc.Limits(remaining=0.02, after=0.25))
    with pytest.warns(claycalc.ResultWarning, match="from 0.5 yr, as asked, and not .* 0.25 yr"):
        spacing = claycalc.drain_spacing_for(limited, 0.5)
    assert spacing == pytest.approx(claycalc.drain_spacing_for(DRAINED, 0.5, remaining=0.02), 0.01)
