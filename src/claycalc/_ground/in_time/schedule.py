"""The history of loading, cut into stages at every time at which something changes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from claycalc._ground.model import Floats

# Two ramps are one placing unless one is this much faster, or there is this long a pause between
# them, as a share of the time taken so far. Neither is round, so that no usual input is a tie.
_FASTER, _PAUSE = 2.9, 0.047


class Timing(NamedTuple):
    """When a load acts, in years. One that starts at infinity never does."""

    start: float = math.inf
    ramp_time: float = 0.0
    end: float = math.inf
    pieces: int = 1  # the stages of its ramp, if its effect is not in proportion to its share
    share: float = 1.0  # of the load, once it is placed

    @property
    def placed(self) -> float:
        """The time at which all of it is in place."""
        # Rounded, so that a ramp of 0.2 from 0.1 ends just as a load at 0.3 starts.
        end = round(self.start + self.ramp_time, 12) if self.ramp_time else self.start
        return max(self.start, end)

    def shares(self, start: float, end: float) -> list[float]:
        """The part in place at the two ends of a stage."""
        if not self.start <= start < self.end:
            return [0.0, 0.0]
        if start >= self.placed:
            return [self.share, self.share]
        return [
            self.share * ((at - self.start) / (self.placed - self.start)) for at in (start, end)
        ]


class Placing(NamedTuple):
    """One change of the load, up or down: a jump, or a ramp with no pause. It may be many rows."""

    start: float
    ramp_time: float
    gain: Floats  # in the share of each load


class Schedule:
    """`first[stage, load]` is the share of a load as a stage starts, and `last` as it ends.

    A schedule that is made up for a side result has a `date`, at which the real site is taken.
    """

    def __init__(
        self, timings: Sequence[Timing], drains_start: float, date: float | None = None
    ) -> None:
        self.timings, self.drains_start = timings, drains_start
        sudden = {0.0, drains_start, *(each.end for each in timings)}
        sudden |= {each.start for each in timings if not each.ramp_time}
        ramps = (np.linspace(t.start, t.placed, t.pieces + 1) for t in timings if t.ramp_time)
        self.starts = sorted(sudden.union(*(ramp.tolist() for ramp in ramps)) - {math.inf})
        self.dates = self.starts if date is None else [date] * len(self.starts)
        self.sudden = [start in sudden for start in self.starts]
        spans = list(zip(self.starts, [*self.starts[1:], math.inf], strict=True))
        self.durations = [end - start for start, end in spans]
        table = np.array([[each.shares(*span) for each in timings] for span in spans])
        self.first, self.last = table[..., 0], table[..., 1]

    def placings(self, rises: Floats) -> list[Placing]:
        """The history in a form that does not depend on its rows, given each stage's rise in Δσ."""
        jumps = self.first - np.vstack([0 * self.last[0], self.last[:-1]])
        found = [Placing(at, 0.0, gain) for at, gain in zip(self.starts, jumps, strict=True)]
        ramps: list[tuple[Placing, float]] = []  # each with its rise
        stages = zip(self.starts, self.durations, self.last - self.first, rises, strict=True)
        for start, duration, gain, rise in (stage for stage in stages if stage[2].any()):
            for at, (ramp, risen) in enumerate(ramps):
                goes_on = start - ramp.start <= (1 + _PAUSE) * ramp.ramp_time
                pace = (rise / duration) / (risen / ramp.ramp_time) if risen else math.inf
                if goes_on and 1 / _FASTER < pace < _FASTER:
                    longer = Placing(ramp.start, start + duration - ramp.start, ramp.gain + gain)
                    ramps[at] = longer, risen + rise
                    break
            else:
                ramps.append((Placing(start, duration, gain), rise))
        found += [ramp for ramp, _ in ramps]
        return sorted((each for each in found if each.gain.any()), key=lambda each: each.start)

    def as_one_placing(self, shares: Floats, start: float, ramp_time: float) -> "Schedule":
        """Shares of the loads, placed together and for good, with time counted from their start."""
        pairs = zip(self.timings, shares.tolist(), strict=True)
        timings = [Timing(0.0, ramp_time, pieces=old.pieces, share=share) for old, share in pairs]
        return Schedule(timings, max(self.drains_start - start, 0.0), start)

    def without_loads(self) -> "Schedule":
        """The same drains, and nothing else."""
        return Schedule([Timing()] * len(self.timings), self.drains_start, math.inf)
