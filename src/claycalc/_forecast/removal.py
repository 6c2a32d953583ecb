"""When the surcharge can go: what would remain to settle, against the date of its removal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from claycalc._catalogue.coerce import to_number
from claycalc._forecast.ensemble import checked_probability
from claycalc._forecast.factors import Interpolated, all_solved
from claycalc._forecast.families import scaled
from claycalc._forecast.record import Floats
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.reliance import Z95
from claycalc._progress import Progress

_DATES = 10
_LEAST_VARIANCE = 1e-4  # exact readings leave the factors no spread at all
_FLOOR = 0.005  # m; logarithms are taken of this much more than what remains, which may be nil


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
