"""Terzaghi's solution for one layer with a uniform initial excess pore pressure."""

import functools
import operator
from collections.abc import Iterable

import numpy as np

from claycalc._catalogue import Condition, Topic, Values, formula, named, sources
from claycalc._excel.expression import Call, Expr

# Below this time factor the early-time form is within 3e-11, and above it seven Fourier terms are.
_EARLY = 0.05
_ODD_NUMBERS = (1, 3, 5, 7, 9, 11, 13)


def _erfc(value: Values) -> Values:
    """It loads SciPy only for numbers, and not to print an equation."""
    if isinstance(value, Expr):
        return Call("ERFC", value)
    import scipy.special

    return scipy.special.erfc(value)


def _decay(odd: int, time_factor: Values) -> Values:
    return np.exp(-(odd**2 * named("a", time_factor * np.pi * np.pi / 4)))


def _total(terms: Iterable[Values]) -> Values:
    return functools.reduce(operator.add, terms)


def _unconsolidated(time_factor: Values) -> Values:
    """1 − U by the Fourier series."""
    return _total(_decay(odd, time_factor) / odd**2 for odd in _ODD_NUMBERS) * 8 / np.pi / np.pi


@formula(Topic.CONSOLIDATION, "time_factor", sources.DEFINITION)
def time_factor(cv: Values, time: Values, drainage_path: Values) -> Values:
    """Dimensionless time of consolidation."""
    return cv * time / drainage_path**2


@formula(Topic.CONSOLIDATION, "degree", sources.TERZAGHI, notes="Within 1e-9 at every Tv.")
def degree_of_consolidation(time_factor: Values) -> Values:
    """Average degree of consolidation, as a fraction, at a time factor."""
    return np.where(
        time_factor < _EARLY, 2 * np.sqrt(time_factor / np.pi), 1 - _unconsolidated(time_factor)
    )


@formula(
    Topic.CONSOLIDATION,
    "time_factor",
    sources.TERZAGHI,
    requires=[Condition(lambda degree: degree < 1, "full consolidation takes for ever")],
    native=False,
    notes="Found by Newton's method.",
)
def time_factor_for(degree: Values) -> Values:
    """Time factor at which an average degree of consolidation, as a fraction, is reached."""
    early = np.pi / 4 * degree**2
    # From this lower bound, Newton's steps on the convex ln(1 − U) cannot overshoot.
    factor = np.maximum(early, _EARLY)
    for _ in range(6):
        remaining = _unconsolidated(factor)
        rate = 2 * _total(_decay(odd, factor) for odd in _ODD_NUMBERS)
        factor = np.maximum(factor + np.log(remaining / (1 - degree)) * remaining / rate, _EARLY)
    return np.where(early < _EARLY, early, factor)


@formula(
    Topic.CONSOLIDATION,
    "pore_pressure_ratio",
    sources.TERZAGHI,
    notes="Z is 0 at a drained face and 1 at a sealed one, or 2 at a second drained face.",
)
def excess_pore_pressure_ratio(time_factor: Values, depth_ratio: Values) -> Values:
    """Excess pore pressure at a depth, as a fraction of its initial value."""
    z = named("z", np.minimum(depth_ratio, 2 - depth_ratio))
    # At Tv = 0 a tiny root leaves u/u0 = 1 everywhere but on the face.
    root = named("r", np.maximum(2 * np.sqrt(time_factor), 1e-100))
    early = 1 - _erfc(z / root) - _erfc((2 - z) / root) + _erfc((2 + z) / root)
    late = _total(
        np.sin(z * np.pi * odd / 2) * _decay(odd, time_factor) / odd for odd in _ODD_NUMBERS
    )
    return np.where(time_factor < _EARLY, early, late * 4 / np.pi)
