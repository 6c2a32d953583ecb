"""Least squares, as the graphical methods need it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from claycalc._errors import InputError
from claycalc._messages import Measure, Message
from claycalc._oedometer.records import Range
from claycalc._oedometer.results import Trace

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# So that a range typed as 25 to 800 takes in loads of 24.8 and 803 kPa.
RANGE_TOLERANCE = 1.01


@dataclass(frozen=True)
class Line:
    """y = intercept + slope·x."""

    slope: float
    intercept: float

    @classmethod
    def fit(cls, x: Array, y: Array) -> "Line":
        """The least-squares line through points that have at least two values of x."""
        middle, level = float(x.sum()) / len(x), float(y.sum()) / len(y)
        centred = x - middle
        return cls.through(middle, level, float(centred @ (y - level) / (centred @ centred)))

    @classmethod
    def through(cls, x: float, y: float, slope: float) -> "Line":
        return cls(slope, y - slope * x)

    def y(self, x: float) -> float:
        return self.intercept + self.slope * x

    def x(self, y: float) -> float:
        return (y - self.intercept) / self.slope

    def meets(self, other: "Line") -> float:
        """The x at which two lines cross; infinite if they are parallel."""
        gap = self.slope - other.slope
        return (other.intercept - self.intercept) / gap if gap else np.inf

    def log_trace(self, label: str, *logs: float) -> Trace:
        """The line across the given values of x, where x is the logarithm of what is drawn."""
        ends = min(logs), max(logs)
        return trace(label, (10**x for x in ends), map(self.y, ends))


def trace(label: str, x: Iterable[float], y: Iterable[float]) -> Trace:
    return Trace(label, tuple(map(float, x)), tuple(map(float, y)))


def within(values: Array, chosen: Range, name: str, unit: str) -> Indices:
    """Positions of the values in a range that the user chose; enough of them for a line."""
    low, high = sorted(chosen)
    found = np.flatnonzero((values >= low / RANGE_TOLERANCE) & (values <= high * RANGE_TOLERANCE))
    if np.unique(values[found]).size < 2:
        raise InputError(
            Message(
                "The {}, {}, holds fewer than two points: widen it, or leave it blank.",
                name,
                Measure((low, high), unit),
            )
        )
    return found


def regress(columns: Sequence[Array], y: Array) -> tuple[Array, Array]:
    """Fit y = c0 + c1·columns[0] + ... for many trial sets of columns at once.

    The last axis runs over the points. Returns the coefficients and the mean square error.
    """
    design = np.stack(np.broadcast_arrays(np.ones_like(y), *columns), axis=-1)
    transposed = design.swapaxes(-1, -2)
    # The trace of damping keeps a trial whose columns coincide from being singular.
    normal = transposed @ design + 1e-10 * np.eye(design.shape[-1])
    coefficients = np.linalg.solve(normal, transposed @ y[:, None])
    residuals = (design @ coefficients)[..., 0] - y
    return coefficients[..., 0], np.mean(residuals**2, axis=-1)


def search(
    error: Callable[..., Array], bounds: Sequence[Range], points: Sequence[int], rounds: int
) -> list[float]:
    """The arguments that make `error` least, on a grid that closes in round by round.

    These errors have kinks and several minima, so a grid is safer than a descent. Each argument
    arrives with a last axis of length one, to broadcast against the measured points.
    """
    ends = list(bounds)
    steps = [
        np.arange(count).reshape(count, *[1] * (len(points) - axis)) / (count - 1)
        for axis, count in enumerate(points)
    ]
    for _ in range(rounds):
        grids = [low + (high - low) * step for (low, high), step in zip(ends, steps, strict=True)]
        errors = error(*grids)
        position = np.unravel_index(errors.argmin(), errors.shape)
        best = [grid.item(at) for grid, at in zip(grids, position, strict=True)]
        for axis, (least, greatest) in enumerate(bounds):
            reach = 2 * (grids[axis].item(1) - grids[axis].item(0))
            ends[axis] = max(best[axis] - reach, least), min(best[axis] + reach, greatest)
    return best
