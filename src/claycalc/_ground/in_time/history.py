"""The solver's steps, joined by monotone cubics in the square root of time within each stage."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from claycalc._ground.model import Floats


class Series:
    """A number, or a row of them, at any time.

    After the last step it stays as it is or, if it `creeps`, goes on evenly with log t.
    """

    def __init__(
        self,
        starts: Sequence[float],
        roots: Sequence[Floats],
        values: Sequence[Floats],
        *,
        creeps: bool = False,
    ) -> None:
        """For each stage: its start, the root of the time since at each step, and the values."""
        self.starts, self._roots, self._values, self._creeps = starts, roots, values, creeps
        self.final = values[-1][-1]
        self._curves: dict[int, Any] = {}

    def mapped(self, function: Callable[[Floats], Floats]) -> "Series":
        """The series of a function of the rows, which are along its first axis."""
        values = [function(each) for each in self._values]
        return Series(self.starts, self._roots, values, creeps=self._creeps)

    def step_times(self) -> Floats:
        """The times at which it was calculated."""
        pairs = zip(self.starts, self._roots, strict=True)
        return np.concatenate([start + roots**2 for start, roots in pairs])

    def greatest(self) -> float:
        """The largest value, without its sign."""
        return max(float(np.abs(values).max()) for values in self._values)

    def at(self, time: Floats) -> Floats:
        """The values at times of any shape."""
        result = np.full((*time.shape, *self.final.shape), np.nan)
        stages = np.where(np.isnan(time), -1, np.searchsorted(self.starts, time, side="right") - 1)
        for stage in np.unique(stages[stages >= 0]):
            own, roots = stages == stage, self._roots[stage]
            root = np.sqrt(time[own] - self.starts[stage])
            found = self._curve(stage)(np.minimum(root, roots[-1]))
            if self._creeps and stage == len(self.starts) - 1:
                steps = np.log(np.maximum(root / roots[-1], 1)) / math.log(roots[-1] / roots[-2])
                found += np.multiply.outer(steps, self.final - self._values[stage][-2])
            result[own] = found
        return result

    def time_to(self, value: float) -> float:
        """The first time at which a number reaches a value, away from 0; NaN if it never does."""
        for stage, (start, roots) in enumerate(zip(self.starts, self._roots, strict=True)):
            reached = (self._values[stage] - value) * np.sign(value) >= 0
            if reached[:2].any():  # within the first instant, as when the ground drains freely
                return start
            if reached.any():
                found = self._curve(stage).solve(value, extrapolate=False)
                return start + float(found[0] if found.size else roots[-1]) ** 2
        return math.nan

    def _curve(self, stage: int) -> Any:
        if stage not in self._curves:
            self._curves[stage] = monotone_curve(self._roots[stage], self._values[stage])
        return self._curves[stage]


class History(NamedTuple):
    """One case. At the instant of a sudden load, the water carries it and nothing has moved."""

    compression: Series  # m, of each part of the column
    primary: Series  # the same, less isotache creep
    pore_pressure: Series  # kPa, at each node
    stress_gain: Series  # kPa of σ′ since time 0, in each element and any idle one after them


def monotone_curve(roots: Floats, values: Floats) -> Any:
    """A cubic through rows of values that never overshoots them."""
    from scipy.interpolate import PchipInterpolator

    with np.errstate(over="ignore"):  # its mean of slopes overflows, harmlessly, where they vanish
        return PchipInterpolator(roots, values)
