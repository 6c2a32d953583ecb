"""Splits a test into loading, unloading and reloading, and finds any collapse after yield."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, dropwhile, pairwise
from statistics import fmean, geometric_mean

import numpy as np

from claycalc._errors import InputError
from claycalc._oedometer.fitting import Array
from claycalc._oedometer.records import OedometerTest, Range
from claycalc._oedometer.results import Branch

MAX_INCREMENTS = 100_000
_MAX_STRESS = 1e7  # kPa
_MIN_STRESS = 1e-4  # kPa
_MAX_VOID_RATIO = 1000.0
# Stresses this close are one load: laboratories return to 80 kPa after 78, and load cells waver.
_SAME_LOAD = 1.05
# Stresses in a smaller ratio, as from a continuous test, are averaged.
_LEAST_SPACING = 1.175
_FINE_SPACING = 1.03  # the same, round the sharp knee of a sensitive clay
_NEAR_COLLAPSE = 1.3  # ratio of stress, on each side of it, over which the fine spacing is kept
_SLIP = 0.08  # a strain against the load that no scatter or swelling explains
_STEEPER = 8.0  # times the swelling of the step before
_FEWEST_FOR_A_SLIP, _MOST_TYPED = 5, 200  # points
DOUBLING = 0.3  # log cycles
_NEARLY_DOUBLING = 0.25
# A fall counts once it is this much strain, and this many times the scatter of the void ratios.
_LEAST_STRAIN = 0.02
_LEAST_SIGNAL = 6.0
# Less this many times the scatter, it must be steeper by this ratio than any doubling of the load.
_ALLOWANCE = 4.0
_LEAST_STEEPER = 1.1
# A fall in the middle of the virgin line, as in a pause, has much the same slope on each side.
_MOST_SLOPE_BEFORE = 0.7  # of the slope after


@dataclass(frozen=True)
class Leg:
    """Points in rising order of stress, none at zero and no two at the same stress."""

    stress: Array
    void_ratio: Array
    log: Array  # of the stress

    def __len__(self) -> int:
        return len(self.stress)

    def __getitem__(self, part: slice) -> "Leg":
        return Leg(self.stress[part], self.void_ratio[part], self.log[part])


@dataclass(frozen=True)
class Cycle:
    """An unloading, and the reloading as far as the greatest earlier stress."""

    from_stress: float
    to_stress: float
    unloading: Leg
    reloading: Leg


@dataclass(frozen=True)
class Curve:
    """A test's points in test order, and its parts."""

    stress: Array
    void_ratio: Array
    initial_void_ratio: float | None
    branches: tuple[Branch, ...]
    loading: Leg  # the envelope: every point at a stress not reached before
    cycles: tuple[Cycle, ...]
    resolution: float  # the step to which the void ratios were rounded, or 0
    collapse: Range | None  # the stresses of the sudden fall after yield in a sensitive clay
    strays: tuple[int, ...]  # the points that are taken for slips, and lie on no leg

    def loading_void_ratio(self, stress: float) -> float | None:
        """Read off the envelope; below the first load, in proportion to stress from e0."""
        leg = self.loading
        if not len(leg) or stress > leg.stress[-1]:
            return None
        if stress >= leg.stress[0]:
            return float(np.interp(np.log10(stress), leg.log, leg.void_ratio))
        if self.initial_void_ratio is None:
            return None
        ends = [self.initial_void_ratio, leg.void_ratio[0]]
        return float(np.interp(stress, [0, leg.stress[0]], ends))


def split(test: OedometerTest) -> Curve:
    """Check a test's points and find its branches."""
    _check(test)
    points = [(float(row.stress), float(row.void_ratio)) for row in test.increments]
    initial = test.initial_void_ratio
    if initial is None and points[0][0] == 0:
        initial = points[0][1]
    points = list(dropwhile(lambda point: point[0] == 0, points))
    stress = [load for load, _ in points]

    turns = _turning_points(stress)
    branches = _branches(stress, turns)

    strays = _strays(points, initial)

    def on(branch: Branch | None, start: int, end: int) -> list[tuple[float, float]]:
        kept = (at for at in range(start, end + 1) if at not in strays)
        return [points[at] for at in kept if branch in (None, branches[at])]

    cycles = tuple(
        Cycle(
            stress[top],
            stress[bottom],
            _leg(on(None, top, bottom)),
            _leg([*on(None, bottom, bottom), *on("reloading", bottom, end)]),
        )
        for top, bottom, end in zip(
            turns[1::2], turns[2::2], [*turns[3::2], turns[-1]], strict=False
        )
    )
    envelope = on("loading", 0, turns[-1])
    if len(turns) > 3 and stress[turns[1]] <= stress[0] * _SAME_LOAD:
        # Set up under one load and then let swell: the compression curve starts from there.
        envelope = on(None, turns[2], turns[3]) + on("loading", turns[3], turns[-1])
    stresses, void_ratios = np.array(points).T
    loading, collapse = _loading_leg(envelope)
    return Curve(
        stresses,
        void_ratios,
        initial,
        branches,
        loading,
        cycles,
        _resolution(points),
        collapse,
        strays,
    )


def _strays(points: list[tuple[float, float]], initial: float | None) -> tuple[int, ...]:
    """Lone void ratios far outside those on each side, which no change of load explains.

    Of two points that move against their load, it is the one without which the rest runs smoothly.
    """
    if not _FEWEST_FOR_A_SLIP <= len(points) <= _MOST_TYPED:
        return ()
    rows = [(0.0, initial or points[0][1]), *points]

    def against_load(one: int, other: int) -> float:
        """The strain between two points, if it has the wrong sign."""
        (load, start), (next_load, end) = rows[one], rows[other]
        return max(math.copysign(1, next_load - load) * (end - start), 0) / (1 + min(start, end))

    def off_line(at: int) -> float:
        return abs(rows[at][1] - (rows[at - 1][1] + rows[min(at + 1, len(points))][1]) / 2)

    slips, peaks = set(), set()
    # Not the first load, under which a specimen may swell
    for at in range(1, len(points)):
        (before, _), (load, void_ratio), (after, _) = rows[at - 1 : at + 2]
        if load != after and against_load(at, at + 1) > _SLIP:
            inner = [each for each in (at, at + 1) if each < len(points) and (initial or each > 1)]
            if mending := [each for each in inner if not against_load(each - 1, each + 1)]:
                slips.add(max(mending, key=off_line))
            elif at + 1 == len(points):
                slips.add(at + 1)
        elif before < load > after >= load / 5:
            # No soil gives back most of a large compression in one step of unloading.
            fall, rebound = (rows[at + side][1] - void_ratio for side in (-1, 1))
            if rebound > max(0.75 * fall, 2 * _SLIP * (1 + void_ratio)):
                peaks.add(at)
    # The last point has no neighbour beyond it, so the unloading before it must tell.
    (high, first), (load, second), (low, last) = points[-3:]
    if high > load > low > 0 and last > points[0][1] and last - second > 2 * _SLIP * (1 + second):
        rates = (second - first) / math.log(high / load), (last - second) / math.log(load / low)
        peaks.update([len(points)] * (rates[1] > _STEEPER * rates[0]))
    found = sorted(slips or peaks)
    lone = all(
        at + 1 not in found and all(s for s, _ in points[max(at - 2, 0) : at + 1]) for at in found
    )
    few = len(found) <= len(points) // _FEWEST_FOR_A_SLIP
    return tuple(at - 1 for at in found) if lone and few else ()


def _loading_leg(envelope: list[tuple[float, float]]) -> tuple[Leg, Range | None]:
    """Close loads are averaged, except where that would round off a collapse."""
    fine = _leg(envelope, _FINE_SPACING)
    collapse = _find_collapse(fine.stress, fine.void_ratio)
    if collapse is None:
        return _leg(envelope), None
    points = list(zip(fine.stress, fine.void_ratio, strict=True))
    first, last = np.searchsorted(
        fine.stress, [collapse[0] / _NEAR_COLLAPSE, collapse[1] * _NEAR_COLLAPSE]
    )
    parts = _leg(points[:first]), fine[first:last], _leg(points[last:])
    stress = np.concatenate([part.stress for part in parts])
    void_ratio = np.concatenate([part.void_ratio for part in parts])
    return Leg(stress, void_ratio, np.log10(stress)), collapse


def _check(test: OedometerTest) -> None:
    if len(test.increments) > MAX_INCREMENTS:
        raise InputError(
            f"The test has {len(test.increments):,} points: give at most {MAX_INCREMENTS:,}."
        )
    for number, row in enumerate(test.increments, start=1):
        if not (row.stress == 0 or _MIN_STRESS <= row.stress <= _MAX_STRESS):
            raise InputError(
                f"The stress of point {number} is {row.stress:g}: give it in kPa, "
                f"as 0 or from {_MIN_STRESS:g} to {_MAX_STRESS:,.0f}."
            )
        _check_void_ratio(row.void_ratio, f"void ratio of point {number}")
    if not any(row.stress for row in test.increments):
        raise InputError("The test has no point under load: give at least one stress above 0.")
    if test.initial_void_ratio is not None:
        _check_void_ratio(test.initial_void_ratio, "initial void ratio")


def _check_void_ratio(value: float, name: str) -> None:
    if not 0 < value <= _MAX_VOID_RATIO:
        raise InputError(
            f"The {name} is {value:g}: it must be above 0 and at most {_MAX_VOID_RATIO:g}."
        )


def _turning_points(stress: list[float]) -> list[int]:
    """The first point, then each top and bottom in turn; the last is the end of the test."""
    turns, extreme, rising = [0], 0, True
    for position, value in enumerate(stress):
        low, high = (stress[extreme], value) if rising else (value, stress[extreme])
        if high >= low:
            extreme = position
        elif high * _SAME_LOAD < low:
            turns.append(extreme)
            extreme, rising = position, not rising
    return [*turns, len(stress) - 1]


def _branches(stress: list[float], turns: list[int]) -> tuple[Branch, ...]:
    branches: list[Branch] = ["loading"] * (turns[1] + 1)
    greatest = list(accumulate(stress, max))
    for number, (start, end) in enumerate(pairwise(turns[1:])):
        if number % 2 == 0:
            branches += ["unloading"] * (end - start)
        else:
            known = greatest[start] * _SAME_LOAD
            branches += [
                "loading" if s > known else "reloading" for s in stress[start + 1 : end + 1]
            ]
    return tuple(branches)


def _leg(points: Iterable[tuple[float, float]], spacing: float = _LEAST_SPACING) -> Leg:
    """Of several readings under one load the last counts, and close loads are averaged."""
    pools: list[list[tuple[float, float]]] = []
    for stress, void_ratio in sorted(dict(points).items()):
        if pools and stress < pools[-1][0][0] * spacing:
            pools[-1].append((stress, void_ratio))
        elif stress > 0:
            pools.append([(stress, void_ratio)])
    pooled = np.array([pool[0] if len(pool) == 1 else _mean(pool) for pool in pools])
    stresses, void_ratios = pooled.reshape(-1, 2).T
    return Leg(stresses, void_ratios, np.log10(stresses))


def _mean(points: list[tuple[float, float]]) -> tuple[float, float]:
    stresses, void_ratios = zip(*points, strict=True)
    return geometric_mean(stresses), fmean(void_ratios)


def _resolution(points: list[tuple[float, float]]) -> float:
    for step in (0.01, 0.001):
        if all(abs(math.remainder(void_ratio, step)) < 1e-9 for _, void_ratio in points):
            return step
    return 0.0


def _find_collapse(stress: Array, void_ratio: Array) -> Range | None:
    """The stresses at the ends of the steepest fall, if a line over a doubling would miss it.

    The stresses are in rising order. Chords are taken over a fixed fall, not a fixed rise of
    stress, so that they are short only where the fall stands well above the scatter.
    """
    if len(stress) < 5:
        return None
    log, last = np.log10(stress), len(stress) - 1
    scatter = _scatter(log, void_ratio)
    fall = max(_LEAST_STRAIN * (1 + void_ratio[0]), _LEAST_SIGNAL * scatter)
    starts = np.arange(last)
    lowest = np.minimum.accumulate(void_ratio)
    ends = np.clip(np.searchsorted(-lowest, fall - void_ratio[:-1]), starts + 1, last)
    falls, spans = void_ratio[starts] - void_ratio[ends], log[ends] - log[starts]
    slopes = np.where(falls >= fall, (falls - _ALLOWANCE * scatter) / spans, 0)
    start = int(np.argmax(slopes))
    end = int(ends[start])
    if start < 2 or end == last or spans[start] >= _NEARLY_DOUBLING:
        return None

    def mean_slope(low: Array, high: Array) -> Array:
        low, high = np.maximum(low, log[0]), np.minimum(high, log[-1])
        drop = np.interp(low, log, void_ratio) - np.interp(high, log, void_ratio)
        return np.asarray(drop / (high - low))

    before = mean_slope(log[start] - DOUBLING, log[start])
    after = mean_slope(log[end], log[end] + DOUBLING)
    # A doubling that the end of the test cuts short would be as steep as the fall itself.
    lows = np.minimum(log[:end], log[-1] - _NEARLY_DOUBLING)
    doublings = mean_slope(lows, lows + DOUBLING)
    if slopes[start] < _LEAST_STEEPER * doublings.max() or before > _MOST_SLOPE_BEFORE * after:
        return None
    return float(stress[start]), float(stress[end])


def _scatter(log: Array, void_ratio: Array) -> float:
    """The standard deviation of the points, from their offsets from their neighbours' chords.

    A bend offsets neighbouring points alike, and scatter offsets them to opposite sides.
    """
    share = (log[1:-1] - log[:-2]) / (log[2:] - log[:-2])
    offsets = void_ratio[1:-1] - (1 - share) * void_ratio[:-2] - share * void_ratio[2:]
    zigzag = np.where(
        offsets[1:] * offsets[:-1] < 0, np.minimum(abs(offsets[1:]), abs(offsets[:-1])), 0
    )
    return float(1.3 * np.percentile(zigzag, 75))
