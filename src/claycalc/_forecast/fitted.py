"""A settlement case fitted to the readings of a plate, and when its surcharge can go."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Values
from claycalc._catalogue.coerce import to_number
from claycalc._errors import InputError
from claycalc._forecast.ensemble import BAND, checked_probability
from claycalc._forecast.errors import Misfits, error_patterns
from claycalc._forecast.factors import NAMES, REACH, Interpolated, all_solved, scaled
from claycalc._forecast.record import Floats, Record, band_caution, thinned
from claycalc._forecast.screening import Kind
from claycalc._ground.consolidation import checked_times
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.reliance import Z95
from claycalc._messages import Gravity, Message
from claycalc._progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

_DATES = 10
_LEAST_VARIANCE = 1e-4  # exact readings leave the factors no spread at all
_FLOOR = 0.005  # m; logarithms are taken of this much more than what remains, which may be nil

_CURVES = 2048
_ROUNDS = 5
_DRIFTS = ((0.0, 0.2), (10.0, 0.3), (100.0, 0.3), (1000.0, 0.2))
# Standard deviations of ln(true over fitted), however good the fit: of all the settlement still
# to come, which grows by as much for each e-fold of time; and of that after the surcharge has gone.
_MODEL_ERROR, _ERROR_OF_REMAINING = 0.04, 0.3
_DRIFT_AHEAD = 0.12  # of the drift so far, much of which came with the placing of the loads
_UNUSUAL = 2.6  # standard deviations: one in a hundred
_POOR_FIT = 0.04  # of the settlement
_UNKNOWN_STEP = 1e6  # variances


# From rows of scores to the logarithm of how likely they make one instrument's readings
Likelihood = Callable[[Floats], Floats]


@dataclass(frozen=True, repr=False)
class Removal:
    """Dates in years and settlements in metres.

    With no surcharge in place, it is what remains after each date under the loads as they are.
    """

    dates: Floats
    samples: Floats  # equally likely, with a column for each date
    has_surcharge: bool

    def __repr__(self) -> str:
        first, last = self.remaining()[[0, -1]]
        return (
            f"Removal({first:.3f} m remains if at {self.dates[0]:.3g} yr, "
            f"{last:.3f} m if at {self.dates[-1]:.3g} yr)"
        )

    def remaining(self, probability: float = 0.5) -> Floats:
        """For each date, the later settlement that has this chance of not being exceeded."""
        return np.asarray(np.quantile(self.samples, checked_probability(probability), axis=0))

    def earliest(self, allowed: float, probability: float = 0.95) -> float:
        """The first date that has this chance of leaving no more than `allowed`; NaN if none."""
        excess = np.log(
            (self.remaining(probability) + _FLOOR) / (to_number(allowed, "allowed") + _FLOOR)
        )
        met = np.flatnonzero(excess <= 0)
        if not met.size:
            return math.nan
        either = [met[0], max(met[0] - 1, 0)]
        return float(np.interp(0, excess[either], self.dates[either]))


def removal_of(
    curves: Interpolated,
    scores: Floats,
    stretch: Floats,
    now: float,
    handover: float,
    progress: Progress,
) -> Removal:
    """Each date is solved at the mean of the fitted factors, and each way along their main axes."""
    case = curves.case
    first = max([now, *(load.start + load.ramp_time + 1e-3 for load in case.loads)])
    longest = min(max(3 * first, 3.0), (case.design_life - first) / 2)
    dates = first + longest * np.linspace(0, 1, _DATES) ** 2
    mean = scores.mean(axis=0)
    variances, directions = np.linalg.eigh(np.cov(scores.T) + _LEAST_VARIANCE * np.eye(3))
    axes = Z95 * np.sqrt(variances)[:, None] * directions.T
    points = curves.prior.factors(np.vstack([mean, mean + axes, mean - axes])).tolist()
    cases = [scaled(_removed(case, now, date), *each) for date in dates.tolist() for each in points]
    after = np.repeat(np.maximum(dates, handover), len(points))
    found = [
        answer.remaining(date)
        for answer, date in zip(all_solved(cases, progress), after, strict=True)
    ]
    logs = np.log(np.reshape(found, (_DATES, -1)).T + _FLOOR)
    centre, up, down = logs[0], logs[1:4] - logs[0], logs[4:] - logs[0]
    along = (scores - mean) @ np.linalg.inv(axes)
    samples = np.exp(centre + np.maximum(along, 0) @ up + np.maximum(-along, 0) @ down)
    has_surcharge = any(_stays(load, now) for load in case.loads)
    return Removal(dates, np.maximum(samples * stretch[:, None] - _FLOOR, 0), has_surcharge)


def _stays(load: Load, now: float) -> bool:
    """True of a surcharge that has not been removed yet."""
    return load.end is not None and load.end >= now


def _removed(case: SettlementCase, now: float, date: float) -> SettlementCase:
    loads = [replace(load, end=date) if _stays(load, now) else load for load in case.loads]
    return replace(case, loads=loads)


class Tried(NamedTuple):
    """Rows of scores, with the logarithm of each one's weight before a plate's readings."""

    scores: Floats
    log_weight: Floats


class _Compared(NamedTuple):
    """For each row of scores, and where it matters for each pattern of errors."""

    off: Floats  # the readings less the curve
    levels: Floats  # the plate's zero
    level_errors: Floats
    misfits: Misfits
    log_weights: Floats


class PlateLikelihood:
    """A plate's readings against the curves of a case, whatever the plate's own zero."""

    def __init__(self, curves: Interpolated, record: Record) -> None:
        if record.time[0] < 0 or record.time[-1] >= curves.case.design_life:
            raise InputError(
                Message(
                    "The readings must lie between time 0 of the case and its design life; they "
                    "run from {:.4g yr} to {:.4g yr}.",
                    *record.time[[0, -1]],
                )
            )
        time, self._settlement = thinned(record.time, record.settlement)
        self._size, self._movement = record.size, curves.movement(time)
        # A step whose size was only estimated is left open, for the case to decide.
        steps = (each for each in record.findings if each.kind is Kind.STEP or each.error)
        before = np.array([time < each.time for each in steps], float).reshape(-1, time.size)
        known = _UNKNOWN_STEP * before.T @ before
        self.patterns = list(error_patterns(time, self._settlement, _DRIFTS, known))

    def __call__(self, scores: Floats) -> Floats:
        """As a `Likelihood`."""
        found = self.compared(scores)
        each = found.misfits.log_weights + found.log_weights
        return np.asarray(np.logaddexp.reduce(each, axis=(0, 1)))

    def compared(self, scores: Floats) -> _Compared:
        """How the readings depart from the curve of each row of scores."""
        off = self._settlement - self._movement(scores)
        white, levels, errors = zip(*(each.levelled(off) for each in self.patterns), strict=True)
        misfits = Misfits(np.square(white).sum(axis=-1), off.shape[1] - 1, self._size)
        weights = np.log(errors) + [each.log_weight for each in self.patterns]
        return _Compared(off, np.array(levels), np.array(errors), misfits, weights[:, None])


def tried_for(plates: Sequence[Likelihood], others: Sequence[Likelihood] = ()) -> list[Tried]:
    """Likely scores for plates that share their factors, each weighted by all the other readings.

    Each round tries scores around those that the round before found likely.
    """
    normal = _draws()[1][:3].T
    scores, log_prior = np.clip(normal, -REACH, REACH), np.zeros(_CURVES)
    for _ in range(_ROUNDS - 1):
        likely = sum((each(scores) for each in (*plates, *others)), log_prior)
        scores, log_prior = _around(scores, likely, normal)
    own = [each(scores) for each in plates] if len(plates) > 1 else [0 * scores[:, 0]]
    likely = sum((*own, *(each(scores) for each in others)), log_prior)
    return [Tried(scores, likely - each) for each in own]


@functools.cache
def _draws() -> tuple[Floats, Floats]:
    """Two rows of even draws from 0 to 1, and seven of normal ones."""
    from scipy import stats

    draws = stats.qmc.Sobol(9, seed=1).random(_CURVES).T
    return draws[:2], stats.norm.ppf(draws[2:])


class SettlementFit:
    """The forecast of a case, updated by readings. Times are in years, on the clock of the case.

    Settlements are in metres, positive down, and count from the plate's own zero. They have
    immediate and primary settlement and creep.
    """

    def __init__(self, curves: Interpolated, record: Record, tried: Tried | None = None) -> None:
        self._curves, self._record = curves, record
        plate, (draws, normal) = PlateLikelihood(curves, record), _draws()
        tried = tried or tried_for([plate])[0]
        found = plate.compared(tried.scores)
        (pattern, chosen), error = found.misfits.draw(found.log_weights + tried.log_weight, draws)
        self._scores = tried.scores[chosen]
        self._offset = found.levels[pattern, chosen]
        self._offset += error * found.level_errors[pattern] * normal[3]
        self._drift = error * np.sqrt([each.drift for each in plate.patterns])[pattern] * normal[4]
        self._wrong = normal[5]
        self._stretch_of_remaining = np.exp(_ERROR_OF_REMAINING * normal[6])
        self._misfit = float(np.median(np.std(found.off[chosen], axis=1)))
        self.case = scaled(curves.case, *np.median(self._factors(), axis=0).tolist())
        self.warnings = tuple(self._warnings())

    def __repr__(self) -> str:
        life = self.case.design_life
        low, middle, high = np.quantile(self.samples(life), BAND)
        return f"SettlementFit(at {life:g} yr: {middle:.3f} m, 90 % band {low:.3f} to {high:.3f} m)"

    def samples(self, time: ArrayLike) -> Floats:
        """Equally likely settlements, along the first axis."""
        times, last = checked_times(time), self._record.time[-1]
        at = times.ravel()
        curves = self._curves.movement(np.append(at, last))(self._scores)
        gain = (curves[:, :-1] - curves[:, -1:]) * (at > last)
        ahead = np.log1p(np.maximum(at - last, 0) / (last - self._record.time[0]))
        stretch = np.exp(np.outer(self._wrong, _MODEL_ERROR * (1 + ahead)))
        ahead = ahead + np.abs(gain) / max(np.ptp(self._record.settlement), 1e-3)
        curves = curves[:, :-1] + self._offset[:, None] + gain * (stretch - 1)
        return np.reshape(
            curves + self._drift[:, None] * np.sqrt(_DRIFT_AHEAD * ahead), (-1, *times.shape)
        )

    def settlement(self, time: ArrayLike, probability: float = 0.5) -> Values:
        """The settlement that has this chance of not being exceeded."""
        return np.quantile(self.samples(time), checked_probability(probability), axis=0)

    def total(self, probability: float = 0.5) -> float:
        """The same for the design settlement, counted as `design_settlement` counts it."""
        life = np.array([self.case.design_life])
        moved = self._curves.movement(life)(self._scores)[:, 0] + self._offset
        totals = self._curves.total(self._scores) + self.samples(life)[:, 0] - moved
        return float(np.quantile(totals, checked_probability(probability)))

    def factors(self) -> "pd.DataFrame":
        """The 5, 50 and 95 % values of each factor, before the readings and after them."""
        import pandas as pd
        from scipy.special import ndtri

        prior = self._curves.prior
        values = np.vstack(
            [prior.factors(ndtri(BAND)[:, None]), np.quantile(self._factors(), BAND, axis=0)]
        )
        columns = ["first_low", "first_median", "first_high", "low", "median", "high"]
        return pd.DataFrame(values.T, list(NAMES), columns)[prior.deviation > 0]

    def removal(self, handover: float | None = None, progress: Progress = silent) -> Removal:
        """What would remain to settle, against the date at which the surcharge is removed.

        It counts from `handover`, or from the removal if that is later, to the design life.
        """
        return removal_of(
            self._curves,
            self._scores,
            self._stretch_of_remaining,
            float(self._record.time[-1]),
            0.0 if handover is None else to_number(handover, "handover"),
            progress,
        )

    def _factors(self) -> Floats:
        return self._curves.prior.factors(self._scores)

    def _warnings(self) -> Iterator[str]:
        scores, factors = np.median(self._scores, axis=0), np.median(self._factors(), axis=0)
        for name, score, factor in zip(NAMES, scores, factors, strict=True):
            if abs(score) > _UNUSUAL and factor != 1:  # creep is fixed if no layer has any
                yield Message(
                    "The readings call for {:.2g} times the {} of the case, which its ranges "
                    "hardly allow. Check the loads, their dates and the drains, or widen the "
                    "ranges; until then, do not rely on the band.",
                    factor,
                    name,
                    gravity=Gravity.GRAVE,
                )
        if self._misfit > max(_POOR_FIT * self._record.size, 2 * self._record.noise):
            yield Message(
                "The fitted case misses the readings by {:.0f mm} on average. Check that its "
                "loads and their dates are as built.",
                1000 * self._misfit,
                gravity=Gravity.GRAVE,
            )
        low, middle, high = np.quantile(self.samples(self.case.design_life), BAND)
        if caution := band_caution(low, middle, high, "the design life"):
            yield caution


def _around(tried: Floats, log_weights: Floats, normal: Floats) -> tuple[Floats, Floats]:
    """New scores that cover the likely ones amply, with the weights that undo that choice."""
    power, least = 1.0, 20
    while (weights := np.exp(power * (log_weights - log_weights.max()))).sum() < least:
        power /= 1.5  # so few are likely that their spread cannot yet be told
        least = min(least, int(np.isfinite(log_weights).sum()) // 2)
    spread = np.linalg.cholesky(np.cov(tried.T, aweights=weights) + 1e-12 * np.eye(3))
    scores = np.average(tried, axis=0, weights=weights) + 1.6 * normal @ spread.T
    log_prior = ((normal**2).sum(axis=1) - (scores**2).sum(axis=1)) / 2
    inside = (np.abs(scores) <= REACH).all(axis=1)
    return np.clip(scores, -REACH, REACH), np.where(inside, log_prior, -np.inf)


def scores_and_misfit(fit: SettlementFit) -> tuple[Floats, float]:
    """What the public class keeps to itself: its equally likely scores, and its misfit in m."""
    return fit._scores, fit._misfit
