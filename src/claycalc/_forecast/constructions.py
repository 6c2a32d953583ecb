"""Asaoka's and the hyperbolic construction, which engineers draw on a plot of plate readings."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from claycalc._errors import BlankError, InputError
from claycalc._forecast.from_readings import plain_shapes
from claycalc._forecast.record import Floats, Record, not_yet, slowing_misfit
from claycalc._formulas.drains import drain_factor_hansbo, drain_radius_of_influence
from claycalc._ground.model import Drains
from claycalc._messages import Message

_LEAST_READINGS = 4
_INTERVALS = 10
_MOST_INTERVALS = 500
_LEAST_DEGREE = 0.6  # of the last stage; before this, both constructions are known to mislead
_CURVED = 9.0  # variances of misfit beyond which early readings are off Asaoka's line
_STILL = "the plate moves no more than its readings scatter."
_NOT_SLOWING = "the settlement is not clearly slowing down."


class Flow(NamedTuple):
    """What turns a rate into cv or ch, so far as it is known. Lengths are in metres."""

    drainage_path: float | None = None
    influence_radius: float | None = None  # of a drain
    drain_factor: float | None = None  # Hansbo's

    @classmethod
    def of(cls, drainage_path: float | None, drains: Drains | None) -> "Flow":
        """For ground with these drains, if any."""
        if drains is None:
            return cls(drainage_path)
        radius = drain_radius_of_influence(drains.spacing, drains.pattern)
        ratios = 2 * radius / drains.diameter, drains.smear_ratio, drains.permeability_ratio
        return cls(drainage_path, radius, drain_factor_hansbo(*ratios))


@dataclass(frozen=True, repr=False)
class Construction:
    """Points, the straight line through those from `first` on, and what follows from it."""

    name: str
    time: Floats  # yr, of each point
    x: Floats
    y: Floats
    first: int
    slope: float
    intercept: float
    origin: float  # m, the settlement at which the last stage is taken to start
    final: float  # m
    rate: float  # 1/yr, at which the settlement still to come decays
    latest: float  # m

    @property
    def degree(self) -> float:
        """U so far, of all the stages."""
        return self.latest / self.final if self.final else math.nan

    def coefficients(self, flow: Flow) -> tuple[float | None, float | None]:
        """In m²/yr: cv if all flow is vertical, and ch if all is to the drains."""
        path, radius, factor = flow
        cv = 4 * path**2 * self.rate / math.pi**2 if path else None
        return cv, factor * radius**2 * self.rate / 2 if radius and factor else None

    def cautions(self) -> list[str]:
        """Why the final settlement is not to be relied on yet, if it is not."""
        done = (self.latest - self.origin) / (self.final - self.origin)
        why = (
            "only {:.0%} of the settlement that it gives since the end of filling has taken place, "
            "and it needs {:.0%}."
        )
        if done >= _LEAST_DEGREE:
            return []
        return [not_yet(Message(why, done, _LEAST_DEGREE), self.name)]


class _Line(NamedTuple):
    slope: float
    intercept: float
    slope_error: float


def asaoka(record: Record, start: float, interval: float | None = None) -> Construction:
    """Each settlement against the one before, at equal intervals that end at the latest reading."""
    from scipy.interpolate import PchipInterpolator

    name = "Asaoka's construction"
    time, settlement = record.since(start, _LEAST_READINGS, name)
    straight = _straight_from(time, settlement)
    length = time[-1] - time[straight]
    interval = interval or length / min(_INTERVALS, time.size - 1 - straight)
    count = int((time[-1] - time[0]) / interval + 1e-9)
    if not 3 <= count <= _MOST_INTERVALS:
        raise InputError(
            f"The interval fits {count} times into the readings since the end of filling; choose "
            f"one that fits 3 to {_MOST_INTERVALS} times, or leave it blank."
        )
    times = time[-1] - interval * np.arange(count, -1, -1)
    values = PchipInterpolator(time, settlement)(times)
    first = count - max(int(length / interval + 1e-9), 3)
    line = _line(values[first:-1], values[first + 1 :])
    if line.slope <= 0:
        raise BlankError(not_yet(_STILL, name))
    if line.slope + line.slope_error > 1 - 1e-6:
        raise BlankError(not_yet(_NOT_SLOWING, name))
    return Construction(
        name,
        times[1:],
        values[:-1],
        values[1:],
        first,
        line.slope,
        line.intercept,
        origin=float(settlement[0]),
        final=line.intercept / (1 - line.slope),
        rate=-math.log(line.slope) / interval,
        latest=float(settlement[-1]),
    )


def hyperbolic(record: Record, start: float) -> Construction:
    """Time over settlement against time, both counted from the first reading of the rest period.

    The line's asymptote, 1/slope, lies above the end of consolidation. It is brought down by the
    factor that the same line needs on the theoretical curve that is most like the readings.
    """
    name = "the hyperbolic construction"
    time, settlement = record.since(start, _LEAST_READINGS, name)
    elapsed, gain = time[1:] - time[0], settlement[1:] - settlement[0]
    first = min(int(np.searchsorted(elapsed, elapsed[-1] / 3)), elapsed.size - 3)
    if not np.all(gain[first:] * gain[-1] > 0):
        raise BlankError(not_yet(_STILL, name))
    ratio = elapsed / np.where(gain * gain[-1] > 0, gain, np.nan)
    line = _line(elapsed[first:], ratio[first:])
    if line.slope * np.sign(gain[-1]) <= line.slope_error + 1e-6 / abs(gain[-1]):
        raise BlankError(not_yet(_NOT_SLOWING, name))
    rate, factor = _theory_like(line, float(time[0]), elapsed, gain, first)
    return Construction(
        name,
        time[1:],
        elapsed,
        ratio,
        first,
        line.slope,
        line.intercept,
        origin=float(settlement[0]),
        final=float(settlement[0]) + factor / line.slope,
        rate=rate,
        latest=float(settlement[-1]),
    )


def _line(x: Floats, y: Floats) -> _Line:
    across = x - x.mean()
    spread = max(float(across @ across), 1e-300)
    slope = float(across @ y) / spread
    off = y - y.mean() - slope * across
    error = math.sqrt(off @ off / (x.size - 2) / spread)
    return _Line(slope, float(y.mean() - slope * x.mean()), error)


def _straight_from(time: Floats, settlement: Floats) -> int:
    """The first reading from which one exponential fits as well as any slowing curve does.

    Early on, vertical flow is quicker than its final rate. The last sixth of the time always stays.
    """
    variance = slowing_misfit(time, settlement) / max(time.size - 4, 1)
    variance = max(variance, (1e-4 * np.ptp(settlement)) ** 2)
    last = int(np.searchsorted(time, time[-1] - (time[-1] - time[0]) / 6, "right")) - 1
    last = min(last, time.size - _LEAST_READINGS)
    for first in range(last):
        elapsed, values = time[first:] - time[first], settlement[first:] - settlement[first:].mean()
        decays = np.exp(-np.outer(np.geomspace(0.02, 50, 2000), elapsed / elapsed[-1]))
        decays -= decays.mean(axis=1, keepdims=True)
        misfit = values @ values - np.max((decays @ values) ** 2 / (decays**2).sum(axis=1))
        if misfit - slowing_misfit(time[first:], values) <= _CURVED * variance:
            return first
    return last


def _theory_like(
    line: _Line, start: float, elapsed: Floats, gain: Floats, first: int
) -> tuple[float, float]:
    """The rate of the plain curve whose own line has the same bend, and that line's slope."""
    shapes = plain_shapes().picked(np.s_[:, None, None])
    across = elapsed[first:] - elapsed[first:].mean()

    def drawn(rates: Floats) -> tuple[Floats, Floats, Floats]:
        curves = shapes.settlement(rates[..., None], start, elapsed)
        ratios = (elapsed / curves)[..., first:]
        slopes = ratios @ across / (across @ across)
        return curves, slopes, slopes / ratios.mean(axis=-1)

    tried = np.geomspace(0.02, 50, 400) / elapsed[-1]
    bend = 1 / (line.intercept / line.slope + elapsed[first:].mean())
    rates = np.array([[np.interp(bend, bends, tried)] for bends in drawn(tried)[2]])
    curves, slopes, _ = drawn(rates)
    best = int(((curves * slopes[..., None] / line.slope - gain) ** 2).sum(axis=-1).argmin())
    return float(rates[best, 0]), float(slopes[best, 0])
