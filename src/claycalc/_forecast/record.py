"""The readings of one plate, made fit to forecast from: sorted, positive down, free of jumps.

With them go the start of the last rest period, and what an engineer must be told about both.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from claycalc._constants import DAYS_PER_YEAR
from claycalc._errors import BlankError, InputError
from claycalc._forecast.screening import MOMENT, Decision, Finding, Kind, Rods, Ruling, Screening
from claycalc._ground.sublayers import Floats as Floats
from claycalc._messages import Message

LEAST_READINGS = 3
MOST_READINGS = 100_000
_MOST_KEPT = 80  # a longer record, such as a logger's, is averaged down to about this many
_AGREEING = 0.05  # of the settlement: how far readings at one time may lie from their mean
_RECENT = 28 / DAYS_PER_YEAR  # yr over which the present rate is taken

# Variances of misfit that leaving out one reading must save: to find a start, and to doubt one
_FINDING, _DOUBTING = 3.0, 8.0
_MOST_TRIED = 120
_LEVEL_FILL = 0.05  # of the greatest height: surveys of one surface differ by less

When = Callable[[float], str]  # puts a time into words
_FEW = 6
_WIDEST_BAND = 0.3  # of the settlement


@dataclass(frozen=True, repr=False)
class Record:
    """Times in years and settlements in metres.

    Jumps are taken out. Before a step that may be real, the readings are shifted to match it.
    """

    time: Floats
    settlement: Floats
    noise: float  # m, the scatter from one reading to the next
    findings: tuple[Finding, ...]

    @property
    def size(self) -> float:
        """The greatest settlement so far, as a scale."""
        return max(float(np.abs(self.settlement).max()), 1e-6)

    @property
    def unshifted(self) -> Floats:
        """The settlements with each step that may be real, as it was read."""
        steps = (each for each in self.findings if each.kind is Kind.STEP)
        shift = sum(each.size * (self.time < each.time) for each in steps)
        return np.asarray(self.settlement - shift)

    @property
    def rate(self) -> float:
        """In m/yr: the slope through the last four weeks' readings, or else the last three."""
        first = min(np.searchsorted(self.time, self.time[-1] - _RECENT - 1e-9), self.time.size - 3)
        return float(np.polyfit(self.time[first:], self.settlement[first:], 1)[0])

    def since(
        self, start: float, least: int = LEAST_READINGS, by: str = ""
    ) -> tuple[Floats, Floats]:
        """The times and settlements from the end of filling on. `by` names what needs them."""
        kept = self.time >= start - 1e-9
        _need_enough(int(kept.sum()), "since the end of filling", least, by)
        return thinned(self.time[kept], self.settlement[kept])


def record_of(
    time: Floats,
    settlement: Floats,
    rulings: Mapping[int, Ruling] | None = None,
    *,
    fill: Floats | None = None,
    are_levels: bool = False,
    rods: Rods | None = None,
) -> Record:
    """A blank is a reading that was not taken, and readings at one time are averaged.

    `rulings` are by position. Levels become settlements since the first reading that stands.
    """
    _check(time, settlement)
    rulings = rulings or {}
    left_out = [row for row, each in rulings.items() if each.decision is Decision.LEAVE_OUT]
    taken = np.flatnonzero(~np.isnan(settlement))
    rows = np.setdiff1d(taken, left_out)
    rows = rows[np.argsort(time[rows], kind="stable")]
    _need_enough(np.unique(time[rows]).size)
    values = settlement[rows[0]] - settlement[rows] if are_levels else settlement[rows]
    values = values * (1.0 if are_levels else downward_sign(values))

    found = [
        Finding(row, float(time[row]), Kind.STRAY, 0.0, decided=True)
        for row in left_out
        if row in taken
    ]
    moved: dict[int, Ruling] = {}
    for row, ruling in rulings.items():
        # A rod may be lengthened on a day with no reading.
        later = (time[rows] > time[row]) | ((time[rows] == time[row]) & (rows >= row))
        if ruling.rise is not None and not later[0]:
            values = values + ruling.rise * later
            found.append(Finding(row, float(time[row]), Kind.JUMP, -ruling.rise, decided=True))
        elif ruling == Ruling(Decision.JUMP) and later.any():
            moved[int(rows[later.argmax()])] = ruling
    times, values, rows = _one_at_a_time(time[rows], values, rows, moved)
    loading = np.zeros(times.size)
    if fill is not None and (known := np.flatnonzero(~np.isnan(fill + time))).size:
        known = known[np.argsort(time[known])]
        loading[1:] = np.diff(np.interp(times, time[known], fill[known]))
    screened = Screening(times, values, rows, {**rulings, **moved}, loading, rods or Rods())
    _need_enough(screened.time.size)
    findings = sorted([*found, *screened.findings], key=lambda each: each.time)
    return Record(screened.time, screened.value, screened.noise, tuple(findings))


def downward_sign(settlement: Floats) -> float:
    """-1 where settlement is written as negative, as the later half of the readings shows.

    Lengthened rods can carry a record that starts at zero to the wrong side. Most of its steps
    then go the other way.
    """
    sign = -1.0 if np.median(settlement[settlement.size // 2 :]) < 0 else 1.0
    steps = sign * np.diff(settlement)
    votes = np.sqrt(np.minimum(np.abs(steps), 0.3))
    from_zero = abs(settlement[0]) < 0.05 * np.abs(settlement).max()
    opposed = votes[steps < 0].sum() > 1.5 * votes[steps > 0].sum() and steps.max() > 0.2
    return -sign if from_zero and opposed and (steps > 0.01).mean() < 0.3 else sign


def thinned(time: Floats, settlement: Floats) -> tuple[Floats, Floats]:
    """A long record as the means of runs of readings, which are shortest where it bends most."""
    if time.size <= _MOST_KEPT:
        return time, settlement
    group = np.ceil((_MOST_KEPT - 1) * np.linspace(0, 1, time.size) ** 0.6)
    _, group, counts = np.unique(group, return_inverse=True, return_counts=True)
    return np.bincount(group, time) / counts, np.bincount(group, settlement) / counts


def _check(time: Floats, settlement: Floats) -> None:
    if time.size != settlement.size:
        raise InputError(
            f"time has {time.size} values and settlement has {settlement.size}: "
            "give ranges of the same length."
        )
    if time.size > MOST_READINGS:
        raise InputError(f"There are {time.size} readings; give at most {MOST_READINGS}.")
    if np.isinf(settlement).any():
        raise InputError("settlement must be finite.")
    for row in np.flatnonzero(~np.isnan(settlement) & np.isnan(time))[:1]:
        raise BlankError(f"time (value {row + 1}) is blank: give the time of that reading.")


def _need_enough(
    count: int, which: str = "at different times", least: int = LEAST_READINGS, by: str = ""
) -> None:
    if count < least:
        raise BlankError(not_yet(f"it takes at least {least} {which}, and there are {count}.", by))


def not_yet(why: str, by: str = "") -> str:
    """The sentence for readings that are too few or too early, for all methods or `by` one."""
    return Message("The readings cannot yet fix the answer{}: {}", by and f" by {by}", why)


def _one_at_a_time(
    time: Floats, values: Floats, rows: NDArray[np.intp], jumps: Mapping[int, Ruling]
) -> tuple[Floats, Floats, NDArray[np.intp]]:
    """Readings at one time are averaged, or else set a moment apart if a jump may lie between."""
    times, first, group = np.unique(time, return_index=True, return_inverse=True)
    apart = np.abs(values - (np.bincount(group, values) / np.bincount(group))[group])
    far = apart > np.clip(_AGREEING * np.abs(values).max(), 0.02, 0.1)
    split = np.unique(group[far])
    if split.size > max(times.size / 4, 1):
        raise InputError(
            Message(
                "The readings at {:.4g yr} are far apart. If they are of different plates, give "
                "each plate its own; otherwise keep the right one.",
                time[apart.argmax()],
            )
        )
    time = time.copy()
    for each in np.union1d(split, group[np.isin(rows, list(jumps))]):
        own = np.flatnonzero(group == each)
        # Whatever their order in the file, the one before the jump is nearest the last reading.
        distance = np.abs(values[own] - values[max(first[each] - 1, 0)])
        time[own[np.argsort(distance, kind="stable")]] += MOMENT * np.arange(own.size)
    times, first, group = np.unique(time, return_index=True, return_inverse=True)
    return times, np.bincount(group, values) / np.bincount(group), rows[first]


def start_from_fill(time: Floats, height: Floats) -> float | None:
    """The first time from which the fill stays at its last height; None if none is given."""
    given = ~np.isnan(height)
    if not given.any():
        return None
    order = np.argsort(time[given])
    time, height = time[given][order], height[given][order]
    # Step by step, since the top of a finished fill sinks with the ground.
    changes = np.flatnonzero(np.abs(np.diff(height)) > _LEVEL_FILL * np.abs(height).max())
    first = int(changes[-1]) + 1 if changes.size else 0
    # Thin lifts, none of which counts as a change, add up.
    low = np.flatnonzero(height < height[-1] - _LEVEL_FILL / 2 * np.abs(height).max())
    return float(time[max(first, int(low[-1]) + 1 if low.size else 0)])


def start_from_readings(record: Record, *, only_if_clear: bool = False) -> float:
    """The first reading from which the settlement only slows down, as under a fixed load."""
    every = -(-record.time.size // _MOST_TRIED)
    time, settlement = record.time[::-every][::-1], record.settlement[::-every][::-1]
    misfits = np.array(
        [
            slowing_misfit(time[first:], settlement[first:])
            for first in range(time.size - LEAST_READINGS + 1)
        ]
    )
    noise = record.noise
    costs = (_DOUBTING if only_if_clear else _FINDING) * np.arange(1, misfits.size + 1)
    costs[0] = 0
    for _ in range(2):  # errors that persist are larger than neighbouring readings show
        first = int(np.argmin(misfits / noise**2 + costs))
        noise = np.clip(np.sqrt(misfits[first] / max(time.size - first - 3, 1)), noise, 2 * noise)
    if not first:
        return float(record.time[0])
    # The last of the filling hides in the scatter, so a long record can spare a little more.
    return float(time[first + (time.size - first) // 10])


def slowing_misfit(time: Floats, settlement: Floats) -> float:
    """The least sum of squares about any sum of decays, which is how all consolidation goes."""
    from scipy.optimize import nnls

    elapsed = (time - time[0]) / (time[-1] - time[0])
    decays = -np.expm1(-np.outer(elapsed, np.geomspace(0.05, 4 / elapsed[1], 24)))
    decays -= decays.mean(axis=0)
    return float(nnls(decays, settlement - settlement.mean(), maxiter=2000)[1] ** 2)


def in_years(time: float) -> str:
    """A time with no calendar."""
    return Message("{:.4g yr}", time)


def finding_words(finding: Finding) -> str:
    """What was found and done, as the end of a sentence that starts with the reading."""
    size = 1000 * abs(finding.size)
    if finding.kind is Kind.JUMP:
        cause = "a rod extension or a new zero" if finding.size < 0 else "a shortened rod"
        error = Message(", give or take {:.0f mm},", 2000 * finding.error) if finding.error else ""
        return Message(
            "jumps by {:.0f mm}{} as after {}. The jump is taken out.", size, error or ",", cause
        )
    if finding.kind is Kind.STEP:
        return Message(
            "is {:.0f mm} too {} for the readings before it, and so are all after it, as when a "
            "plate is bumped. It may be real, so the settlement includes that step.",
            size,
            "low" if finding.size > 0 else "high",
        )
    if finding.kind is Kind.FILL:
        return Message("has a height of fill {:.2f m} out of line, which is left out.", size / 1000)
    words = Message("is {:.0f mm} out of line, and is left out.", size)
    if finding.kind is Kind.LATEST:
        words += " It is the latest: if a new load caused it, this forecast does not hold."
    return words


def finding_cautions(record: Record) -> Iterator[str]:
    """Each reading that was left out, and each jump."""
    for each in record.findings:
        yield Message("The reading at {} {}", in_years(each.time), finding_words(each))


def rest_cautions(record: Record, start: float, when: When = in_years) -> Iterator[str]:
    """Why the readings since the end of filling may mislead."""
    time, settlement = record.since(start)
    if time.size < _FEW:
        why = (
            "there are only {:d} since the end of filling, so the forecast rests largely on what "
            "is usual at other sites."
        )
        yield not_yet(Message(why, time.size))
    if settlement[0] - settlement[-1] > 4 * record.noise:
        yield (
            "The plate has been rising since the end of filling. If the readings are levels, say "
            "so, or give the settlement. Rebound does not show the creep that may follow it."
        )
    found = start_from_readings(record, only_if_clear=True)
    if found > time[0] + (time[-1] - time[0]) / 4:
        yield Message(
            "The settlement slows down steadily only from {}. If the load changed then, set the "
            "end of filling to that time.",
            when(found),
        )


def band_caution(low: float, middle: float, high: float, when: str) -> str | None:
    """Words for a 90 % band that is too wide to act on."""
    if not high - low > _WIDEST_BAND * abs(middle) + 1e-3:
        return None
    return Message(
        "The readings cannot yet fix the answer for {}: its 90 % band is wider than {:.0%} of the "
        "settlement. Keep reading the plate.",
        when,
        _WIDEST_BAND,
    )
