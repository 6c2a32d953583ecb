"""The excess pore pressure at a piezometer, and what it says of the degree of consolidation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from claycalc._constants import DAYS_PER_YEAR, UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.factors import Interpolated
from claycalc._forecast.fitted import Likelihood
from claycalc._forecast.plate import Analysis
from claycalc._forecast.record import LEAST_READINGS, Floats, thinned
from claycalc._forecast.screening import Decision, Ruling
from claycalc._ground import stresses
from claycalc._ground.immediate import share_in_place
from claycalc._ground.model import SettlementCase, boundaries
from claycalc._ground.static import settle
from claycalc._messages import Message

# Standard deviations of a piezometer's errors. The first three are shares of its greatest excess.
_SCATTER, _PERSISTING, _ZERO = 0.03, 0.06, 0.04
_GAIN = 0.2  # of the excess: the tip may stand anywhere between the drains
_MEMORY = 0.25  # of the record, over which an error persists
_FREEDOM = 4  # of Student's t: the errors may all be several times larger
# Differences in the degree of consolidation that are too great: outside the band of the fitted
# plate, and from Asaoka's construction
_APART, _ROUGHLY_APART = 0.1, 0.25


class Gauge(Enum):
    """What a piezometer's readings are."""

    TIP = "at the tip"  # the pressure there, or the head of water above it
    LEVEL = "level"  # of the water against a datum, which a sinking tip does not change
    TIP_LEVEL = "level from the tip"  # the head, added to the level at which the tip was installed
    EXCESS = "excess"  # the rise at the tip since before filling


@dataclass(frozen=True)
class Piezometer:
    """Readings in order of time, in years and kPa. A head is given as its pressure."""

    name: str
    time: Floats
    reading: Floats
    gauge: Gauge | None = Gauge.TIP
    depth: float | None = None  # m, of the tip below the original ground
    before: float | None = None  # the reading before filling
    sinks: float | None = None  # the tip's settlement over the plate's
    in_fit: bool | None = None  # None: unless it disagrees with the plate
    rulings: Mapping[int, Ruling] = field(default_factory=dict)


class Degrees(NamedTuple):
    """The degree of consolidation at the latest reading, as each instrument has it."""

    by_piezometer: float
    by_plate: float
    disagree: bool


@dataclass
class Dissipation:
    """A piezometer's excess pore pressure in kPa, with what it was compared with."""

    piezometer: Piezometer
    time: Floats
    excess: Floats
    sunk: float  # m, by the latest reading, so far as it was allowed for
    wild: list[int]  # the positions of readings that were left out
    cautions: list[str]
    degrees: Degrees | None = None
    in_fit: bool = False
    predicted: Floats | None = None  # at its times: by the case as given, and the fit's band

    def predictor(self, curves: Interpolated) -> Likelihood:
        """From rows of scores to the excess at its times, over the pressure before any load."""
        depth = self.piezometer.depth or 0.0
        # The solver counts from the steady pressure that a lowered water table will leave.
        lowered = _stress(curves.case, depth, self.time, by_water=True)
        at_tip = curves.pore_pressure(self.time, depth)
        return lambda scores: at_tip(scores) - lowered

    def likelihood(self, curves: Interpolated) -> Likelihood:
        """How likely each row of scores makes the readings."""
        predicted, size = self.predictor(curves), max(float(np.abs(self.excess).max()), 10.0)
        apart = np.abs(self.time[:, None] - self.time) / np.ptp(self.time)
        shares = _SCATTER**2 * np.eye(self.time.size) + _PERSISTING**2 * np.exp(-apart / _MEMORY)
        covariance = size**2 * (shares + _ZERO**2) + _GAIN**2 * np.outer(self.excess, self.excess)
        whitener = np.linalg.inv(np.linalg.cholesky(covariance))

        def log_likelihood(scores: Floats) -> Floats:
            squares = np.square((self.excess - predicted(scores)) @ whitener.T).sum(axis=1)
            return np.asarray(-(_FREEDOM + self.time.size) / 2 * np.log1p(squares / _FREEDOM))

        return log_likelihood

    def against_fit(self, curves: Interpolated, scores: Floats) -> Degrees:
        """At the tip's own depth, against the case as the plate's readings alone have fitted it."""
        case, depth = curves.case, self.piezometer.depth or 0.0
        low, middle, high = np.quantile(self.predictor(curves)(scores), BAND, axis=0)
        load = float(_stress(case, depth, self.time[-1:])[0])
        whole = abs(load) + abs(float(_stress(case, depth, self.time[-1:], by_water=True)[0]))
        whole = max(whole + ((case.drains and case.drains.vacuum) or 0), 1.0)
        outside = (self.excess - np.clip(self.excess, low, high))[-LEAST_READINGS:].mean()
        measured, implied = (load - np.array([self.excess[-1], middle[-1]])) / whole
        return Degrees(measured, implied, bool(abs(outside) > _APART * whole))

    def against_asaoka(self, plate: Analysis) -> Degrees | None:
        """With no case: the shares of the excess and of the settlement since filling ended."""
        drawn, resting = plate.constructions[0], self.time >= plate.start - 1 / DAYS_PER_YEAR
        if drawn is None or resting.sum() < LEAST_READINGS or self.excess[resting][0] < 5:
            return None
        first, last = np.interp(self.time[resting][[0, -1]], *plate.readings)
        by_plate = (last - first) / (drawn.final - first)
        measured = 1 - self.excess[-1] / self.excess[resting][0]
        return Degrees(measured, by_plate, bool(abs(measured - by_plate) > _ROUGHLY_APART))


def dissipation_of(
    piezometer: Piezometer, plate: Analysis, case: SettlementCase | None
) -> Dissipation:
    """The excess over the steady pressure at the depth to which the tip has sunk.

    An InputError says what the engineer must give before there can be one.
    """
    gauge, depth = piezometer.gauge, piezometer.depth
    if gauge is None:
        raise InputError("Say what its heads are, under Readings are.")
    if case and depth is None:
        raise InputError("Give the depth of its tip.")
    if case and depth and depth > boundaries(case)[-1]:
        raise InputError(Message("Its tip, at {:g m}, is below the layers of the case.", depth))
    rows, wild = _standing(piezometer)
    time, reading = piezometer.time[rows], piezometer.reading[rows]
    if np.unique(time).size < LEAST_READINGS:
        raise InputError(f"It has fewer than {LEAST_READINGS} readings.")
    cautions: list[str] = []
    share = 0.0 if gauge is Gauge.LEVEL else piezometer.sinks
    if share is None and case and depth is not None:
        share = _share_below(case, depth)
    settled = np.interp(time, *plate.readings) if plate.record else 0 * time
    if share is None:
        cautions.append(
            Message(
                "Its tip's sinking is not allowed for, and may add up to {:.0f kPa}. Give the "
                "plate a case, or say how far the tip sinks.",
                UNIT_WEIGHT_OF_WATER * settled[-1],
            )
        )
    sunk = (share or 0) * settled
    weight = case.unit_weight_of_water if case else UNIT_WEIGHT_OF_WATER
    before = _before_filling(piezometer, reading[time <= _first_load(plate, case)], case, cautions)
    time, excess = thinned(time, reading - before - weight * sunk)
    return Dissipation(piezometer, time, excess, float(sunk[-1]), wild, cautions)


def _standing(piezometer: Piezometer) -> tuple[list[int], list[int]]:
    """The positions of the readings that stand, and of those far outside their neighbours."""
    decided = {row: each.decision for row, each in piezometer.rulings.items()}
    taken = np.flatnonzero(~np.isnan(piezometer.reading)).tolist()
    rows, wild = [row for row in taken if decided.get(row) is not Decision.LEAVE_OUT], []
    while len(rows) > 4:
        own = piezometer.reading[rows]
        before, after = np.append(own[0], own[:-1]), np.append(own[1:], own[-2])
        off = own - np.clip(own, np.minimum(before, after), np.maximum(before, after))
        # A lift makes a real peak, but nothing makes a dip that recovers.
        off = np.maximum(off, -2 * off) * [row not in decided for row in rows]
        if off.max() <= max(float(np.ptp(np.sort(own)[1:-1])), 20):
            break
        wild.append(rows.pop(int(off.argmax())))
    return rows, sorted(wild)


def _first_load(plate: Analysis, case: SettlementCase | None) -> float:
    """The last time at which no load has begun. At a sudden one, the water already carries it."""
    if case:
        loads = stresses.actions(case)
        return min((each.start + (1e-9 if each.ramp_time else -1e-9) for each in loads), default=0)
    filled = plate.plate.time[plate.fill > 0]
    if filled.size:
        return float(max(plate.plate.time[plate.plate.time < filled[0]], default=-1))
    return float(plate.plate.time[0]) if plate.start > plate.plate.time[0] else -1.0


def _before_filling(
    piezometer: Piezometer, early: Floats, case: SettlementCase | None, cautions: list[str]
) -> float:
    if piezometer.before is not None:
        return piezometer.before
    if piezometer.gauge is Gauge.EXCESS:
        return 0.0
    if early.size:
        return float(np.median(early))
    if piezometer.gauge is not Gauge.TIP or case is None:
        raise InputError("It has no reading from before filling. Give what it would have read.")
    depth, standing = piezometer.depth or 0.0, max(-case.water_depth, 0)
    steady = float(stresses.pore_pressure(case, depth)) + standing * case.unit_weight_of_water
    cautions.append(
        Message("It has no reading from before filling, so the case's {:.0f kPa} is used.", steady)
    )
    return steady


def _share_below(case: SettlementCase, depth: float) -> float:
    """The share of the primary settlement that takes place below a depth."""
    rows = settle(case).sublayers
    below = np.clip((rows.bottom - depth) / (rows.bottom - rows.top), 0, 1)
    return float(below @ np.abs(rows.settlement) / max(np.abs(rows.settlement).sum(), 1e-12))


def _stress(case: SettlementCase, depth: float, time: Floats, by_water: bool = False) -> Floats:
    """The stress that the loads, or else the changes of water level, have put on a depth."""
    parts = (
        stresses.load_increase(case, load, depth) * share_in_place(load, time)
        for load in stresses.actions(case)
        if (load.pressure is None) == by_water
    )
    return np.asarray(sum(parts, 0 * time))
