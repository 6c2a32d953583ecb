"""A forecast from the readings alone: every likely shape, weighted by how well it fits them."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from claycalc._forecast.errors import Errors, Misfits, error_patterns
from claycalc._forecast.record import Floats, Record

_DRAWN = 128
_PLAIN_WEIGHT = 0.1  # of one uniform layer that does not creep, before any reading is seen

_CURVES = 2048
_MODEL_ERROR = 0.05  # standard deviation of ln(settlement still to come), however good the fit
# What is expected before the readings are seen: each a median, and the deviation of its logarithm.
_RATE = (1.1, 1.0)  # times the length of the rest period so far
_CREEP = (0.035, 0.6)  # for each e-fold of time, over the final consolidation
_DRIFTS = ((0.0, 0.85), (10.0, 0.1), (100.0, 0.05))
_AROUND_BEST = np.sinh(np.linspace(-6, 6, 41)) / np.sinh(6) * 5  # steps in ln(rate)


class Shapes(NamedTuple):
    """Arrays with an element for each shape. Time is counted in units of 1/rate."""

    vertical: Floats  # the share of the rate that is due to vertical flow; the rest is to drains
    age: Floats  # of the load at the end of filling, as a share of the time until then
    slow_share: Floats  # of the consolidation, which takes place in a slower layer
    slow_rate: Floats  # of that layer, over the rate
    creep: Floats  # for each e-fold of time, over the consolidation still to come at the start
    creep_time: Floats  # at which creep turns logarithmic
    creep_power: Floats  # 1 if creep runs during consolidation, and 2 if it follows it

    def picked(self, index: object) -> "Shapes":
        """Each array indexed alike."""
        return Shapes(*(each[index] for each in self))  # type: ignore[call-overload]

    def settlement(self, rate: Floats, start: float, elapsed: Floats) -> Floats:
        """Settlement since the start, over the consolidation that was then still to come."""
        time, age = rate * elapsed, rate * self.age * max(start, 0)
        left = _left(self.vertical * (time + age)) / _left(self.vertical * age)
        quick = 1 - left * np.exp(-time)
        slow = -np.expm1(-self.slow_rate * time)
        creep = np.log1p((time / self.creep_time) ** self.creep_power) / self.creep_power
        return np.asarray(quick + self.slow_share * (slow - quick) + self.creep * creep)


def _left(time: Floats) -> Floats:
    """Terzaghi's 1 - U over exp(-time), where time is π²·Tv/4."""
    early = np.minimum(time, 0.25)
    root = (1 - 4 * np.sqrt(early / np.pi**3)) * np.exp(early)
    return np.where(time < 0.25, root, 8 / np.pi**2 * (1 + np.exp(-8 * time) / 9))


@functools.cache
def plain_shapes() -> Shapes:
    """Hansbo's curve; then Terzaghi's, and the two together, for loads of three ages."""
    vertical, age = np.transpose([(0, 0), *((v, a) for v in (1, 0.1) for a in (0, 0.5, 1))])
    none, one = np.zeros(age.size), np.ones(age.size)
    return Shapes(vertical, age, none, one, none, one, one)


@functools.cache
def likely_shapes() -> tuple[Shapes, Floats]:
    """The plain shapes and an even spread of layered and creeping ones, with their weights."""
    from scipy.stats import qmc

    draws = qmc.Sobol(7, seed=1).random(_DRAWN).T
    follows = draws[6] > 0.7
    drawn = Shapes(
        vertical=np.clip(2 * draws[0] - 0.6, 0, 1) ** 2,
        age=draws[1] ** 2,
        slow_share=np.maximum(draws[2] - 0.25, 0),
        slow_rate=0.5 * 0.15 ** draws[3],
        creep=np.where(draws[4] < 0.15, 0, 0.004 * 400 ** draws[4]),
        creep_time=np.where(follows, 1.5 * 2.5 ** draws[5], 0.3 * 10 ** draws[5]),
        creep_power=1.0 + follows,
    )
    plain = plain_shapes()
    weights = [
        np.full(plain.age.size, _PLAIN_WEIGHT / plain.age.size),
        np.full(_DRAWN, (1 - _PLAIN_WEIGHT) / _DRAWN),
    ]
    return Shapes(*map(np.concatenate, zip(plain, drawn, strict=True))), np.concatenate(weights)


@dataclass(frozen=True, repr=False)
class ReadingsForecast:
    """Equally likely curves through the latest readings. Each array has a row for each curve."""

    record: Record
    start: float
    shapes: Shapes
    rate: Floats  # 1/yr
    level: Floats  # m, at the latest reading
    amplitude: Floats  # m
    stretch: Floats  # of the settlement still to come, for the model being wrong
    drift: Floats  # m

    def curves(self, at: Floats) -> Floats:
        """Settlement with a column for each time. Before the start it is that of the readings."""
        last = self.record.time[-1]
        elapsed = np.maximum(np.append(at, last) - self.start, 0)
        shape = self.shapes.settlement(self.rate, self.start, elapsed)
        gain = self.amplitude * (shape[:, :-1] - shape[:, -1:])
        ahead = np.log1p(np.maximum(at - last, 0) / (last - self.start))
        curves = self.level + gain * np.where(at > last, self.stretch, 1) + self.drift * ahead**0.5
        read = np.interp(at, self.record.time, self.record.settlement, left=np.nan)
        return np.where(at < self.start, read, curves)

    def quantile(self, at: Floats, probability: float | Floats) -> Floats:
        """The settlement at each time that has this chance of not being exceeded."""
        blocks = np.array_split(at, at.size // 256 + 1)
        return np.concatenate(
            [np.quantile(self.curves(b), probability, axis=0) for b in blocks], -1
        )


class _Lines(NamedTuple):
    """The straight line of the readings against each shape, under one pattern of errors."""

    log_weight: Floats
    misfit: Floats
    slope: Floats
    slope_error: Floats  # for errors of unit size, as is `level_error`
    mean_shape: Floats
    mean_reading: Floats
    level_error: Floats
    drift: Floats


def forecast_from(record: Record, start: float) -> ReadingsForecast:
    """Weigh each shape, rate and pattern of errors by Bayes' rule, and draw curves from them."""
    from scipy import stats

    time, settlement = record.since(start)
    elapsed = np.maximum(time - start, 0)
    shapes, shape_weights = likely_shapes()
    grid = shapes.picked(np.s_[:, None, None])
    log_rates = _best_log_rates(grid, start, elapsed, settlement)[:, None] + _AROUND_BEST
    values = grid.settlement(np.exp(log_rates)[..., None], start, elapsed)
    latest = grid.settlement(np.exp(log_rates)[..., None], start, record.time[-1:] - start)
    # Each shape gains 1 over the readings, and is 0 at the latest.
    gain = np.maximum(latest - values[..., :1], 1e-12)
    scaled = ((values - latest) / gain).reshape(-1, time.size)
    fits = [
        _fit(scaled, settlement, errors) for errors in error_patterns(time, settlement, _DRIFTS)
    ]
    lines = _Lines(*map(np.array, zip(*fits, strict=True)))

    prior = np.log(shape_weights[:, None] * np.gradient(_AROUND_BEST))
    prior -= 0.5 * ((log_rates - np.log(_RATE[0] / elapsed[-1])) / _RATE[1]) ** 2
    amplitude = max(float(np.ptp(settlement)), 1e-9) / gain[..., 0]
    prior += _creep_prior(shapes.creep[:, None], amplitude, settlement[0])

    draws = stats.qmc.Sobol(6, seed=1).random(_CURVES).T
    misfits = Misfits(lines.misfit, time.size - 2, record.size)
    (pattern, curve), error = misfits.draw(lines.log_weight + prior.ravel(), draws)
    line = _Lines(*(each[pattern, curve] for each in lines))
    normal = stats.norm.ppf(draws[2:])
    slope = line.slope + error * line.slope_error * normal[0]
    level = line.mean_reading - slope * line.mean_shape + error * line.level_error * normal[1]
    return ReadingsForecast(
        record,
        start,
        shapes.picked(np.s_[curve // _AROUND_BEST.size, None]),
        rate=np.exp(log_rates).ravel()[curve, None],
        level=level[:, None],
        amplitude=(slope / gain.ravel()[curve])[:, None],
        stretch=np.exp(_MODEL_ERROR * normal[2])[:, None],
        drift=(error * np.sqrt(line.drift) * normal[3])[:, None],
    )


def _best_log_rates(shapes: Shapes, start: float, elapsed: Floats, settlement: Floats) -> Floats:
    """The rate at which each shape fits best, found on ever finer grids."""
    best = np.full(len(shapes.age), np.log(_RATE[0] / elapsed[-1]))
    for reach in 3.0 / 3.0 ** np.arange(8):
        tried = best[:, None] + reach * np.linspace(-2 / 3, 2 / 3, 5)
        values = shapes.settlement(np.exp(tried)[..., None], start, elapsed)
        values -= values.mean(axis=-1, keepdims=True)
        explained = (values @ settlement) ** 2 / np.maximum((values**2).sum(axis=-1), 1e-24)
        best = tried[np.arange(best.size), explained.argmax(axis=1)]
    return best


def _fit(shapes: Floats, settlement: Floats, errors: Errors) -> _Lines:
    """Generalised least squares, with the level and the slope integrated out of the weight."""
    x, mean_x, level_error = errors.levelled(shapes)
    y, mean_y, _ = errors.levelled(settlement)
    xx, xy = np.maximum(np.einsum("ij,ij->i", x, x), 1e-12), x @ y
    return _Lines(
        *np.broadcast_arrays(
            errors.log_weight + np.log(level_error) - 0.5 * np.log(xx),
            np.maximum(y @ y - xy**2 / xx, 0),
            xy / xx,
            xx**-0.5,
            mean_x,
            mean_y,
            level_error,
            errors.drift,
        )
    )


def _creep_prior(creep: Floats, amplitude: Floats, before: float) -> Floats:
    """Cα/Cc varies little among soils, so creep is a fairly steady share of all the settlement."""
    share = np.maximum(creep, 1e-9) * amplitude / (amplitude + max(before, 0))
    density = np.exp(-0.5 * (np.log(share / _CREEP[0]) / _CREEP[1]) ** 2) / _CREEP[1]
    # The shapes spread evenly over about 5 in ln(creep). A tenth of that spread is kept.
    return np.where(creep > 0, np.log(0.1 + 0.9 * 5 * density / np.sqrt(2 * np.pi)), 0)
