"""Rank the Cc formulas on a site's own measurements, each corrected for its bias there.

`calibrate` works on numbers. The template calls the steps below it on cells, for live formulas.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._correlations import scores
from claycalc._correlations.accuracy import accuracy_of, accuracy_rank
from claycalc._correlations.methods import apply, methods_for
from claycalc._correlations.samples import Sample
from claycalc._errors import BlankError
from claycalc._excel.expression import Call, Expr

FEWEST_SAMPLES = 3
# Formulas in proportion to each other have the same error once corrected, but for rounding.
_TIE_DIGITS = 6
_REACH = 1.25  # how far beyond the measured Cc a calibration is trusted


class Fit(NamedTuple):
    """One formula on the site, as values or cells.

    Errors are root mean squares of ln(measured/predicted).
    """

    method: Values
    samples: Values
    bias: Values  # the geometric mean of measured over predicted: multiply the formula by it
    error: Values  # as published
    leave_one_out_error: Values  # each sample predicted with the bias of the others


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
    fits, logs = [], []
    # The more accurate elsewhere come first, and so win a tie.
    formulas = sorted(methods_for("cc"), key=lambda each: accuracy_rank(accuracy_of(each.name)))
    for formula in formulas if samples else ():
        row = log_ratio(np.array(measured), apply(formula, samples).values)
        if (count := scores.count(row)) >= FEWEST_SAMPLES:
            fits.append(Fit(formula.name, count, *map(float, bias_and_errors(row))))
            logs.append(row)
    if not fits:
        raise BlankError(
            f"Site calibration needs at least {FEWEST_SAMPLES} samples that have a measured Cc "
            "and one of e0, w, LL and PI."
        )
    most = max(fit.samples for fit in fits)
    # Our estimate has a value wherever any formula has, so the rivals share their samples.
    rivals = [(fit, row) for fit, row in zip(fits, logs, strict=True) if fit.samples == most]
    residuals = np.array([residual_left_out(fit, row[np.isfinite(row)]) for fit, row in rivals])
    squares = [squares_of_others(fit, row) for (fit, _), row in zip(rivals, residuals, strict=True)]
    chosen = np.array(list(map(residual_of_best, residuals.T, np.transpose(squares))))
    ranking = sorted(fits, key=lambda fit: (-fit.samples, sort_key(fit, fits.index(fit))))
    return Calibration(tuple(ranking), float(scores.root_mean_square(chosen)))


def log_ratio(measured: Values, predicted: Values) -> Values:
    return np.log(measured / predicted)


def bias_and_errors(*logs: Values) -> tuple[Values, Values, Values]:
    """The last three fields of a `Fit`, from its log ratios."""
    bias = np.exp(scores.mean(*logs))
    return bias, scores.root_mean_square(*logs), scores.leave_one_out_error(*logs)


def sort_key(fit: Fit, place: int) -> Values:
    """Least for the best. Of equals, that which needs least correction wins, and then the first."""
    return _rounded(fit.leave_one_out_error) + fit.error * 1e-7 + place * 1e-13


def residual_left_out(fit: Fit, log: Values) -> Values:
    """Leaving one of n samples out of the mean moves its residual out by n/(n − 1)."""
    return (log - np.log(fit.bias)) * fit.samples / (fit.samples - 1)


def squares_of_others(fit: Fit, left_out: Values) -> Values:
    """The sum of squares about their own mean of all samples but the one with this residual."""
    others = fit.samples - 1
    return _rounded((fit.leave_one_out_error**2 * others - left_out**2) * others / fit.samples)


def residual_of_best(residuals: Values, squares: Values) -> Values:
    """One sample's residual by the formula that best fits the others, from each formula's."""
    if isinstance(squares, Expr):
        return Call("INDEX", residuals, Call("MATCH", Call("MIN", squares), squares, 0))
    return residuals[np.argmin(squares)]


def _rounded(value: Values) -> Values:
    if isinstance(value, Expr):
        return Call("ROUND", value, _TIE_DIGITS)
    return np.round(value, _TIE_DIGITS)


def beyond_reach(calibrated: Values, least: Values, greatest: Values) -> Values:
    """Whether a calibrated Cc is too unlike the least and greatest that were measured."""
    return (calibrated < least / _REACH) | (calibrated > greatest * _REACH)
