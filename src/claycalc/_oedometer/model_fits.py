"""Chai's law and a line of up to three slopes, fitted to the loading curve after yield."""

from itertools import pairwise

import numpy as np

from claycalc._oedometer.branches import Leg
from claycalc._oedometer.fitting import Array, regress, search, trace
from claycalc._oedometer.results import ChaiFit, TrilinearFit, Undetermined

_CHAI_POINTS = 3
_SHIFT_LIMIT = 1.0  # Chai finds ec between −1 and 1
_POINTS_TO_A_SLOPE = 3
# Slopes closer than this ratio are one: the ordinary curvature of an ICL to 800 kPa reaches 1.4.
_DISTINCT = 1.5
_SCATTER = 0.005  # of the whole fall in void ratio


def fit_chai(leg: Leg) -> ChaiFit | Undetermined:
    """ec and λ1 that make ln(e + ec) straight against ln σ′, judged by the error in e."""
    if len(leg) < _CHAI_POINTS:
        return _too_few(leg, _CHAI_POINTS)
    ratio, measured = np.log(leg.stress / leg.stress[0]), leg.void_ratio

    def solve(shift: Array) -> Array:
        """The intercept and slope for each trial shift."""
        logs = np.log(measured + shift)
        centred = ratio - ratio.mean()
        slope = (logs @ centred / (centred @ centred))[..., None]
        return np.array([logs.mean(axis=-1, keepdims=True) - slope * ratio.mean(), slope])

    def predict(shift: Array, at: Array) -> Array:
        intercept, slope = solve(shift)
        return np.asarray(np.exp(intercept + slope * at) - shift)

    def error(shift: Array) -> Array:
        return np.asarray(np.mean((predict(shift, ratio) - measured) ** 2, axis=-1))

    least = max(-_SHIFT_LIMIT, -0.999 * float(measured.min()))
    shift = np.array(search(error, [(least, _SHIFT_LIMIT)], points=[41], rounds=4))
    slope = -solve(shift)[1].item()
    if slope <= 0 or error(shift) >= regress([ratio], measured)[1]:
        return Undetermined("the curve does not flatten after yield, so a constant Cc fits better")
    fine = np.linspace(0, ratio[-1], 25)
    line = trace("Chai's law", leg.stress[0] * np.exp(fine), predict(shift, fine))
    return ChaiFit(shift.item(), slope, line.x[0], line.y[0], float(error(shift) ** 0.5), line)


def fit_trilinear(leg: Leg) -> TrilinearFit | Undetermined:
    """One, two or three joined lines in e–log σ′: as many as the points support.

    Each slope needs three points, and must be plainly flatter than the one before it. A further
    slope must also halve an error that is more than the scatter of a good test.
    """
    if len(leg) < 2:
        return _too_few(leg, 2)
    best = _joined_lines(leg, 1)
    if best.cc1 <= 0:
        return Undetermined("the void ratio does not keep falling after yield")
    for count in range(2, min(len(leg) // _POINTS_TO_A_SLOPE, 3) + 1):
        if best.rmse < _SCATTER * np.ptp(leg.void_ratio):
            break
        trial = _joined_lines(leg, count)
        slopes = (trial.cc1, trial.cc2, trial.cc3)[:count]
        distinct = all(0 < _DISTINCT * later < earlier for earlier, later in pairwise(slopes))
        if distinct and trial.rmse < best.rmse / 2:
            best = trial
    return best


def _joined_lines(leg: Leg, count: int) -> TrilinearFit:
    """The least-squares line of so many slopes, with its corners where they fit best."""
    log = leg.log

    def columns(at: Array, *corners: Array) -> list[Array]:
        """The log cycles that each slope has covered by a stress, with the sign of a fall."""
        reached = [0 * at, *(np.minimum(at, corner) for corner in corners), at]
        return [low - high for low, high in pairwise(reached)]

    def error(*corners: Array) -> Array:
        found = regress(columns(log, *corners), leg.void_ratio)[1]
        for low, high in pairwise(corners):
            between = np.sum((log >= low - 1e-9) & (log <= high + 1e-9), axis=-1)
            found = np.where(between >= _POINTS_TO_A_SLOPE, found, np.inf)
        return found

    corners: list[Array] = []
    if count > 1:
        inner = log[_POINTS_TO_A_SLOPE - 1], log[-_POINTS_TO_A_SLOPE]
        bounds, points = [inner] * (count - 1), [31] * (count - 1)
        corners = list(map(np.array, search(error, bounds, points, rounds=4)))
    coefficients, mean_square = regress(columns(log, *corners), leg.void_ratio)
    n, *slopes = map(float, coefficients)
    ends = np.array([log[0], *corners, log[-1]])
    drawn = n + coefficients[1:] @ np.array(columns(ends, *corners))
    line = trace(f"{('One', 'Two', 'Three')[count - 1]}-slope line", 10**ends, drawn)
    cc1, cc2, cc3 = (*slopes, slopes[-1], slopes[-1])[:3]
    stress2, stress3 = (*line.x[1:], line.x[-1])[:2]
    return TrilinearFit(n, cc1, cc2, cc3, stress2, stress3, float(mean_square**0.5), line)


def _too_few(leg: Leg, needed: int) -> Undetermined:
    return Undetermined(f"the fit needs {needed} loading points after yield, and has {len(leg)}")
