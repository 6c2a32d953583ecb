"""A case fitted to readings, against Hansbo's closed form and a separate solution."""

import math
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Drains, InputError, Layer, Load, SettlementCase, fit_settlement
from claycalc._forecast.factors import Interpolated
from claycalc._forecast.fitted import SettlementFit
from claycalc._forecast.record import record_of
from claycalc._ground.consolidation import consolidate_many
from claycalc._ground.prepare import prepare
from claycalc._progress import silent
from tests.forecast.sites import as_built, designed_case, survey

# All flow is to the drains, and the soil is linear.
CASE = SettlementCase(
    layers=[Layer(thickness=10, unit_weight=16, mv=1.0, cv=1e-4, ch=2)],
    loads=[Load(pressure=60), Load(pressure=20, end=3)],
    water_depth=0,
    drains=Drains(spacing=2, diameter=0.066),
)
RADIUS = claycalc.drain_radius_of_influence(2)
RATE = 2 * 2 / (claycalc.drain_factor_hansbo(2 * RADIUS / 0.066) * RADIUS**2)
TIME = np.linspace(0, 1.2, 30)


def readings(softer=1.2, quicker=0.7):
    errors = np.random.default_rng(0).normal(0, 0.001, TIME.size)
    return softer * 0.8 * -np.expm1(-quicker * RATE * TIME) + errors


@pytest.fixture(scope="module")
def curves():
    return Interpolated(prepare(CASE).case, None, silent)


@pytest.fixture(scope="module")
def fit():
    return fit_settlement(CASE, TIME, -readings())


def test_the_factors_and_the_forecast_are_recovered(fit):
    assert fit.factors()["median"].to_dict() == pytest.approx(
        {"compressibility": 1.2, "rate": 0.7}, rel=0.02
    )
    assert fit.case.layers[0].ch == pytest.approx(1.4, rel=0.02)
    assert fit.settlement(50) == pytest.approx(1.2 * 0.6, rel=0.02)
    assert fit.settlement(2, 0.05) < 0.96 * -math.expm1(-1.4 * RATE) < fit.settlement(2, 0.95)
    assert fit.warnings == ()


def test_the_surcharge_can_go_when_the_permanent_settlement_is_nearly_reached(fit):
    removal, exact = fit.removal(), -math.log(1 - (0.72 - 0.03) / 0.96) / (0.7 * RATE)
    assert removal.earliest(0.03, 0.5) == pytest.approx(exact, abs=0.04)
    assert removal.earliest(0.03, 0.5) < removal.earliest(0.03) < removal.earliest(0.01)
    assert removal.earliest(1) == TIME[-1]


def test_a_plate_that_was_zeroed_late_gives_the_same_factors(curves):
    late = SettlementFit(curves, record_of(TIME[4:], readings()[4:] - readings()[4]))
    assert late.factors()["median"].tolist() == pytest.approx([1.2, 0.7], rel=0.03)
    assert late.settlement(50) == pytest.approx(0.72 - readings()[4], rel=0.03)


def test_the_factors_start_from_the_ranges():
    band = claycalc.settlement_band(CASE, {"mv": (0.8, 1.25), "ch": (1, 4)}, samples=50)
    factors = fit_settlement(band, TIME, readings()).factors()
    assert factors.first_high.tolist() == pytest.approx([1.25, 2], rel=0.05)


def test_readings_that_the_case_cannot_explain_get_a_warning(curves):
    far = SettlementFit(curves, record_of(TIME, readings(softer=2.2)))
    assert "times the compressibility" in far.warnings[0]
    late_load = SettlementFit(curves, record_of(TIME, 0.6 * (TIME / 1.2) ** 3))
    assert any("misses the readings" in each for each in late_load.warnings)


def test_a_case_with_no_rates_or_readings_on_another_clock_are_refused(curves):
    with pytest.raises(InputError, match="No layer has cv"):
        layers = [Layer(thickness=10, unit_weight=16, mv=1.0)]
        fit_settlement(replace(CASE, layers=layers), TIME, readings())
    with pytest.raises(InputError, match="between time 0 of the case"):
        SettlementFit(curves, record_of(2024 + TIME, readings()))


@pytest.mark.slow
def test_the_band_holds_most_outcomes_of_ground_that_is_not_as_designed():
    case, rng, held = designed_case(5000), np.random.default_rng(0), []
    solved = Interpolated(prepare(case).case, None, silent)
    for truth in consolidate_many([as_built(case, rng) for _ in range(20)]):
        time, errors = survey(rng, 1.5, truth.settlement(2))
        found = SettlementFit(solved, record_of(time, truth.settlement(time) + errors))
        low, high = np.quantile(found.samples(50), [0.05, 0.95])
        assert high - low < 0.35 * truth.settlement(50)
        held.append(low <= truth.settlement(50) <= high)
    assert sum(held) >= 15
