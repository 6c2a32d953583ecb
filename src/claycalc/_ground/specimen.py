"""A clay specimen under one-dimensional loading, with a straight or Chai's virgin line.

Its constant-rate-of-strain test runs on the solver of the layered ground.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from claycalc._constants import SECONDS_PER_YEAR, UNIT_WEIGHT_OF_WATER
from claycalc._errors import BlankError, InputError
from claycalc._ground.in_time.balance import Cases, ColumnState, Stage
from claycalc._ground.in_time.column import Elements, SoilColumn, VirginCurve
from claycalc._ground.in_time.history import monotone_curve
from claycalc._ground.in_time.soils import conductivity_of, taylor_slope_of
from claycalc._ground.in_time.stepper import march
from claycalc._ground.model import Floats, Layer
from claycalc._ground.soil_models import DEFAULT
from claycalc._ground.soil_models.base import State
from claycalc._ground.soil_models.void_ratio import ChaiModel

GREATEST_STRESS = 1e6  # kPa
_CURVE_POINTS = 600
_ELEMENTS = 100
_TOLERANCE = 1e-6
_LEAST_STEPS = 200  # the strain may rise evenly while the stress, which is interpolated, does not


@dataclass(frozen=True, kw_only=True)
class Specimen:
    """With a `critical_state_ratio` it is modified Cam clay, whose slopes are against ln p′.

    Without one, the slopes are against the logarithm of the vertical stress.
    """

    void_ratio: float
    initial_stress: float  # kPa, vertical
    preconsolidation: float  # kPa, the vertical stress at first yield
    kappa: float
    lambda_slope: float | None = None
    log_slope: float | None = None
    void_ratio_shift: float | None = None
    critical_state_ratio: float | None = None
    poissons_ratio: float = 0.3
    k0: float | None = None
    permeability: float | None = None  # m/s
    ck: float | None = None

    def __post_init__(self) -> None:
        chai = (self.log_slope is not None, self.void_ratio_shift is not None)
        if chai != (self.lambda_slope is None,) * 2:
            raise InputError("Give either lambda_slope, or both log_slope and void_ratio_shift.")
        if not self.initial_stress <= self.preconsolidation < GREATEST_STRESS / 10:
            raise InputError(
                f"preconsolidation = {self.preconsolidation:g} must lie between initial_stress "
                f"and {GREATEST_STRESS / 10:g} kPa."
            )
        if not 0 < self.kappa < (virgin := self.virgin_slope(self.void_ratio)):
            raise InputError(f"kappa = {self.kappa:g} must lie between 0 and λ = {virgin:.4g}.")

    def virgin_slope(self: Any, void_ratio: float) -> float:
        """λ, or in Chai's hardening (e + ec)·λ1."""
        return float(self.lambda_slope or (void_ratio + self.void_ratio_shift) * self.log_slope)


def compression_curve(soil: Specimen) -> Callable[[Floats], Floats]:
    """The fall in void ratio against the vertical stress, from the initial stress upward."""
    if soil.critical_state_ratio is not None:
        return CamClayPath(soil).void_ratio_change
    layer = Layer(
        thickness=1,
        unit_weight=1,
        cc=soil.lambda_slope and soil.lambda_slope * math.log(10),
        cs=soil.kappa * math.log(10),
        log_slope=soil.log_slope,
        void_ratio_shift=soil.void_ratio_shift,
    )
    model = DEFAULT if soil.lambda_slope else ChaiModel()
    state = State(soil.initial_stress, soil.preconsolidation, soil.void_ratio)
    return lambda stress: model.change(layer, state, stress)


class CamClayPath:
    """Modified Cam clay with no lateral strain: elastic to first yield, then integrated."""

    def __init__(self, soil: Specimen) -> None:
        from scipy.integrate import solve_ivp
        from scipy.interpolate import CubicSpline

        self._soil = soil
        self._m = cast(float, soil.critical_state_ratio)
        friction = 3 * self._m / (6 + self._m)  # sin φ′
        ocr = soil.preconsolidation / soil.initial_stress
        self._k0 = soil.k0 or (1 - friction) * ocr**friction

        mean, ratio = self._elastic(soil.preconsolidation)
        size, initial_size = (
            p * (1 + (eta / self._m) ** 2)
            for p, eta in ((mean, ratio), self._elastic(soil.initial_stress))
        )
        if abs(ratio) >= self._m or initial_size > size * (1 + 1e-9):
            raise InputError(
                f"With k0 = {self._k0:.3g} the clay would not harden from preconsolidation = "
                f"{soil.preconsolidation:g} kPa; check k0, poissons_ratio and critical_state_ratio."
            )
        span = math.log(GREATEST_STRESS / soil.preconsolidation)
        beyond = span * np.linspace(0, 1, _CURVE_POINTS) ** 2
        start = (ratio, float(self._elastic_change(soil.preconsolidation)))
        path = solve_ivp(self._rates, (0, span), start, "LSODA", beyond, rtol=1e-9, atol=1e-11)
        if not path.success:
            raise InputError(
                "The Cam clay path cannot be followed; check kappa and poissons_ratio."
            )
        self._span = span
        self._ratio = CubicSpline(beyond, path.y[0])
        self._gain = CubicSpline(beyond, path.y[1] - start[1])

    def void_ratio_change(self, stress: Floats) -> Floats:
        """The fall in void ratio at a vertical stress."""
        beyond = np.log(np.maximum(stress / self._soil.preconsolidation, 1))
        tail = self._soil.kappa * np.maximum(beyond - self._span, 0)  # for a solver's trials
        elastic = self._elastic_change(np.minimum(stress, self._soil.preconsolidation))
        return np.asarray(elastic + self._gain(np.minimum(beyond, self._span)) + tail)

    def horizontal_stress(self, stress: Floats) -> Floats:
        """σ′h at a vertical stress."""
        beyond = np.log(np.maximum(stress / self._soil.preconsolidation, 1))
        ratio = np.where(beyond > 0, self._ratio(beyond), self._elastic(stress)[1])
        return np.asarray(stress * (3 - ratio) / (3 + 2 * ratio))

    def _elastic(self, stress: Any) -> tuple[Any, Any]:
        """p′ and η = q/p′ before yield."""
        start, nu = self._soil.initial_stress, self._soil.poissons_ratio
        horizontal = self._k0 * start + nu / (1 - nu) * (stress - start)
        mean = (stress + 2 * horizontal) / 3
        return mean, (stress - horizontal) / mean

    def _elastic_change(self, stress: Any) -> Any:
        initial_mean = self._elastic(self._soil.initial_stress)[0]
        return self._soil.kappa * np.log(self._elastic(stress)[0] / initial_mean)

    def _rates(self, _: float, state: Any) -> tuple[float, float]:
        """The rise of η and of Δe with ln σ′v that keeps shear strain at 2/3 of volume strain."""
        ratio, change = state
        soil, m_squared = self._soil, self._m**2
        plastic = max(soil.virgin_slope(soil.void_ratio - change) - soil.kappa, 0)
        shear = soil.kappa * 2 * (1 + soil.poissons_ratio) / (9 * (1 - 2 * soil.poissons_ratio))
        lateral = plastic * (2 * ratio / (m_squared - ratio**2) - 2 / 3)
        hardening = 2 * ratio / (m_squared + ratio**2)  # ∂ ln p′c / ∂η
        leaning = 2 / (3 + 2 * ratio)  # ∂ ln σ′v / ∂η
        by_mean = shear * ratio - 2 / 3 * soil.kappa + lateral
        turn = -by_mean / (shear + lateral * hardening - by_mean * leaning)
        mean = 1 - leaning * turn
        return turn, soil.kappa * mean + plastic * (mean + hardening * turn)


class CrsTest(NamedTuple):
    """A row for each average strain, and a column for each depth."""

    depth_ratio: Floats  # of the original height, from the drained top
    effective_stress: Floats  # kPa
    strain: Floats

    @property
    def pore_pressure(self) -> Floats:
        """The total stress is the effective stress at the drained top."""
        return self.effective_stress[:, :1] - self.effective_stress


def run_crs(soil: Specimen, strains: Floats, strain_rate: float, height: float) -> CrsTest:
    """The state at each average strain. The rate is in 1/s and the height in m.

    The total stress is unknown but the same at every depth, so it moves no water. The solver keeps
    it fixed, and draws water from the top at the rate at which the piston moves.
    """
    if soil.permeability is None:
        raise BlankError("permeability is missing from soil; the test needs it.")
    curve, volume = compression_curve(soil), 1 + soil.void_ratio
    closed = min(soil.void_ratio, float(curve(np.array(GREATEST_STRESS)))) / volume
    greatest = max(float(strains.max()), 1e-6)
    if greatest >= closed:
        raise InputError(f"strain = {greatest:g} must be below {closed:.3g}, where this clay ends.")
    depth_ratio = 1 - np.cos(np.linspace(0, np.pi / 2, _ELEMENTS + 1))
    yearly, start = strain_rate * SECONDS_PER_YEAR, soil.initial_stress
    elements = Elements.of(
        height * np.diff(depth_ratio),
        start_stress=start,
        yield_stress=start,  # the curve has its own elastic part
        least_stress=start / 2,
        swelling=soil.kappa / volume,
        conductivity=conductivity_of(soil.permeability, UNIT_WEIGHT_OF_WATER),
        taylor_slope=taylor_slope_of(soil.void_ratio, soil.ck),
    )
    loading = VirginCurve(slice(None), lambda stress: curve(np.maximum(stress, start)) / volume)
    column = SoilColumn(elements, [loading], large_strain=True)
    cases = Cases(elements.thickness, np.array([0]), np.array([_TOLERANCE * greatest * height]))
    duration, nothing = greatest / yearly, np.zeros(_ELEMENTS)
    stage = Stage(
        duration=duration,
        stress=elements.start_stress,
        stress_rate=nothing,
        drained=np.zeros(_ELEMENTS + 1, dtype=bool),
        boundary=np.zeros(_ELEMENTS + 1),
        drain_rate=nothing,
        vacuum=nothing,
        time_scale=nothing + 1,
        outflow=yearly * height,
    )
    states = [ColumnState.at_rest(column)]
    for state in march(column, cases, states[0], stage, 1e-6 * duration, duration / _LEAST_STEPS):
        if state.strain.max() >= closed:
            raise InputError(
                f"strain_rate = {strain_rate:g} crushes the top of the specimen at a strain of "
                f"{state.time * yearly:.3g}; lower it, or check permeability and ck."
            )
        states.append(state)
    reached = np.array([state.time * yearly for state in states])
    stress = soil.initial_stress - np.array([state.pore_pressure for state in states])
    strain = np.array([np.append(state.strain[0], state.strain[1, -1]) for state in states])
    return CrsTest(depth_ratio, *(monotone_curve(reached, x)(strains) for x in (stress, strain)))
