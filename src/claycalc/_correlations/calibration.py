"""Rank the Cc formulas on a site's own measurements, each corrected for its bias there."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import Values
from claycalc._correlations.accuracy import accuracy_of, accuracy_rank
from claycalc._correlations.methods import apply, methods_for
from claycalc._correlations.samples import Sample
from claycalc._errors import BlankError

FEWEST_SAMPLES = 3
# Formulas in proportion to each other have the same error once corrected, but for rounding.
TIE_DIGITS = 6
_REACH = 1.25  # how far beyond the measured Cc a calibration is trusted


class Fit(NamedTuple):
    """One formula on the site. Errors are root mean squares of ln(measured/predicted)."""

    method: str
    samples: int
    bias: float  # the geometric mean of measured over predicted: multiply the formula by it
    error: float  # as published
    leave_one_out_error: float  # each sample predicted with the bias of the others


class Calibration(NamedTuple):
    """`choice_error` leaves each sample out of the choice of the formula too, not only its bias.

    With dozens of formulas and few samples, the winner's own error flatters it.
    """

    ranking: tuple[Fit, ...]
    choice_error: float

    @property
    def best(self) -> Fit:
        """The formula to use."""
        return self.ranking[0]


def calibrate(samples: Sequence[Sample], measured: Sequence[float]) -> Calibration:
    """Samples whose measured Cc is NaN are passed over.

    Errors on different samples do not compare, so formulas that cover more samples rank first.
    """
    log_ratios = {}
    # The more accurate elsewhere come first, and so win a tie.
    formulas = sorted(methods_for("cc"), key=lambda each: accuracy_rank(accuracy_of(each.name)))
    for formula in formulas if samples else ():
        logs = np.log(np.asarray(measured, dtype=float)) - np.log(apply(formula, samples).values)
        if np.isfinite(logs).sum() >= FEWEST_SAMPLES:
            log_ratios[formula.name] = logs
    if not log_ratios:
        raise BlankError(
            f"Site calibration needs at least {FEWEST_SAMPLES} samples that have a measured Cc "
            "and one of e0, w, LL and PI."
        )
    ranking = sorted((_fit(name, logs) for name, logs in log_ratios.items()), key=_merit)
    rivals = [logs for logs in log_ratios.values() if np.isfinite(logs).sum() == ranking[0].samples]
    # Our estimate has a value wherever any formula has, so the rivals share their samples.
    shared = np.array(rivals)[:, np.isfinite(rivals).all(axis=0)]
    return Calibration(tuple(ranking), _choice_error(shared))


def beyond_reach(calibrated: Values, least: Values, greatest: Values) -> Values:
    """Whether a calibrated Cc is too unlike the least and greatest that were measured."""
    return (calibrated < least / _REACH) | (calibrated > greatest * _REACH)


def _fit(method: str, log_ratios: NDArray[np.float64]) -> Fit:
    logs = log_ratios[np.isfinite(log_ratios)]
    count = logs.size
    # Leaving a sample out of the mean moves its residual out by count/(count − 1).
    left_out = float(logs.std()) * count / (count - 1)
    return Fit(method, count, float(np.exp(logs.mean())), math.sqrt(np.mean(logs**2)), left_out)


def _merit(fit: Fit) -> tuple[float, ...]:
    """Of equals, the one that needs the least correction wins."""
    return -fit.samples, round(fit.leave_one_out_error, TIE_DIGITS), fit.error


def _choice_error(logs: NDArray[np.float64]) -> float:
    """`logs` has a row for each formula and a column for each sample."""
    count = logs.shape[1]
    residuals = logs - logs.mean(axis=1, keepdims=True)
    left_out = residuals * count / (count - 1)
    squares_without = (residuals**2).sum(axis=1, keepdims=True) - residuals * left_out
    chosen = squares_without.round(TIE_DIGITS).argmin(axis=0)
    return math.sqrt(np.mean(left_out[chosen, np.arange(count)] ** 2))
