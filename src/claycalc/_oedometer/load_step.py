"""Interprets one load step: a smooth curve, cv by each construction, and the creep."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import log10, sqrt

import numpy as np

from claycalc._catalogue import unchecked
from claycalc._errors import InputError
from claycalc._formulas.coefficients import cv_casagrande, cv_pandian_1992, cv_taylor
from claycalc._formulas.terzaghi import degree_of_consolidation
from claycalc._messages import Message
from claycalc._oedometer.fitting import Array, Line, regress, search, trace, within
from claycalc._oedometer.records import LoadStep, Range, StepChoices
from claycalc._oedometer.results import (
    Axis,
    Construction,
    Mark,
    Secondary,
    StepResult,
    TimeFit,
    Trace,
    Undetermined,
)

MAX_READINGS = 2_000_000
_LEAST_READINGS = 6
_MINUTES = (1e-6, 1e8)
_MAX_MM = 1e6
# A logger's readings are pooled into this many a log cycle, so that its long tail counts for no
# more than its first minute.
_PER_CYCLE = 25
_SMOOTHING = 0.12  # log cycles, or nearly the spacing of sparser readings
# The guide's creep sets in at about this time factor, either gradually or abruptly.
_CREEP_ONSET = (0.3, 3.0)
_CREEP_SHARPNESS = (1.0, 6.0)
# Where sparse readings fit many shapes, the least creep wins, and above all none backwards.
_CREEP_PENALTY = (2e-4, 2e-2)
# Primary consolidation must be this share of the movement, and this many times the scatter.
_LEAST_PRIMARY = 0.15
_LEAST_SIGNAL = 10.0
# The guide must fit this many times better than a straight line against log time.
_LEAST_GAIN = 2.5
# Failing that, the last log cycle must move by less than this share of the steepest cycle.
_MOST_LATE_SLOPE = 0.4
_MOVEMENT_AXIS = Axis("Movement (mm)", downward=True)
_LOG_TIME_AXIS = Axis("Time (min)", logarithmic=True)

# Time factors. Up to the end of the early part (U = 60 %) Terzaghi's curve is a parabola to
# within 1 %; before its start (U = 10 %) the load is still bedding in.
_EARLY = (0.008, 0.29)
_FASTEST = (0.126, 0.48)  # the first two readings, at U = 40 % and 75 %, still fix the curve
_TAIL_STARTS = 2.5  # U = 99.8 %
_LEAST_TAIL = 0.25  # log cycles
_TAYLOR_STRETCH = 1.15
_UNFINISHED = Undetermined("the readings stop before primary consolidation has ended")
_AUTOMATIC = StepChoices()
_NOTABLE_SCATTER = 0.015  # of the whole movement
_NOTABLE_DISAGREEMENT = 2.0
_NOTABLE_GAP = 3.5  # ratio of times


@dataclass(frozen=True)
class Guide:
    """Terzaghi's curve with a jump and creep, fitted to the readings.

    It stands in for the engineer's eye and French curve: it tells which readings are early or
    late, and shapes the curve between them. No result is taken from its own time scale.
    """

    time_scale: float  # minutes to a time factor of 1
    onset: float
    sharpness: float
    coefficients: Array  # jump, primary and creep

    @classmethod
    def fit(cls, minutes: Array, movement: Array) -> "Guide":
        def error(log_scale: Array, log_onset: Array, sharpness: Array) -> Array:
            shapes = _shapes(minutes / 10**log_scale, 10**log_onset, sharpness)
            coefficients, mean_square = regress(shapes, movement)
            _, primary, creep = np.moveaxis(coefficients, -1, 0)
            penalty = np.where(creep > 0, *_CREEP_PENALTY) * creep**2
            return np.where(primary > 0, mean_square + penalty, np.inf)

        # The time scale is found roughly first, lest an odd shape of creep win on a coarse grid.
        (rough,) = search(
            lambda log_scale: error(log_scale, np.zeros(1), np.ones(1)),
            [(log10(minutes[0]) - 0.5, log10(minutes[-1]) + 1)],
            points=[121],
            rounds=1,
        )
        onsets = log10(_CREEP_ONSET[0]), log10(_CREEP_ONSET[1])
        log_scale, log_onset, sharpness = search(
            error, [(rough - 0.3, rough + 0.3), onsets, _CREEP_SHARPNESS], (31, 7, 2), rounds=3
        )
        shapes = _shapes(minutes / 10**log_scale, 10**log_onset, sharpness)
        return cls(10**log_scale, 10**log_onset, sharpness, regress(shapes, movement)[0])

    def __call__(self, minutes: Array) -> Array:
        jump, primary, creep = self.coefficients
        degree, cycles = _shapes(minutes / self.time_scale, self.onset, self.sharpness)
        return np.asarray(jump + primary * degree + creep * cycles)


def _shapes(time_factor: Array, onset: Array | float, sharpness: Array | float) -> list[Array]:
    """The degree of consolidation, and the log cycles of creep."""
    cycles = np.logaddexp(0, sharpness * np.log(time_factor / onset)) / (sharpness * np.log(10))
    return [unchecked(degree_of_consolidation)(time_factor), cycles]


@dataclass(frozen=True)
class StepCurve:
    """Movement in mm from the first reading, positive in its own direction, at times above 0."""

    minutes: Array
    movement: Array
    guide: Guide
    fine_minutes: Array  # the smooth curve
    fine_movement: Array
    scatter: float  # mm
    follows_theory: bool  # if not, the readings flatten, but not as Terzaghi's curve does

    @property
    def time_factors(self) -> Array:
        return self.minutes / self.guide.time_scale

    def smooth(self, minutes: Array) -> Array:
        return np.asarray(np.interp(minutes, self.fine_minutes, self.fine_movement))

    def first_zero(self, lead: Array, after: float) -> float | None:
        """When `lead`, which is given at `fine_minutes`, first falls through zero."""
        crossings = np.flatnonzero(
            (lead[:-1] >= 0) & (lead[1:] < 0) & (self.fine_minutes[1:] > after)
        )
        if not len(crossings):
            return None
        pair = [crossings[0] + 1, crossings[0]]
        return float(np.interp(0, lead[pair], self.fine_minutes[pair]))


def step_curve(step: LoadStep) -> StepCurve | Undetermined:
    """Check a step's readings and draw the curve, unless they show no consolidation."""
    minutes, readings = _checked(step)
    order = np.argsort(minutes, kind="stable")
    minutes, movement = minutes[order], readings[order] - readings[order[0]]
    minutes, movement = _pooled(minutes[minutes > 0], movement[minutes > 0])
    if len(minutes) < _LEAST_READINGS:
        return Undetermined(
            f"the step has {len(minutes)} well-spaced readings after time zero, "
            f"and needs {_LEAST_READINGS}"
        )
    # The trend decides the direction: a seating jump may go the other way.
    third = len(minutes) // 3
    movement = movement * np.sign(np.median(movement[-third:]) - np.median(movement[:third]))
    if not movement.any():
        return Undetermined("the readings do not change with time")

    guide = Guide.fit(minutes, movement)
    residuals = movement - guide(minutes)
    scatter = float(np.sqrt(np.mean(residuals**2)))
    least = max(_LEAST_PRIMARY * np.ptp(movement), _LEAST_SIGNAL * scatter)
    log = np.log10(minutes)
    as_creep_alone = np.sqrt(regress([log], movement)[1])
    follows_theory = guide.coefficients[1] >= least and as_creep_alone >= _LEAST_GAIN * scatter
    if not (follows_theory or _flattens(log, movement, residuals)):
        return Undetermined(
            "the readings show no primary consolidation above the creep and scatter"
        )
    reach = max(_SMOOTHING, 0.8 * float(np.median(np.diff(log))))
    weights = np.exp(-0.5 * ((log[:, None] - log) / reach) ** 2)
    fine = np.linspace(log[0], log[-1], 600)
    drift = np.interp(fine, log, weights @ residuals / weights.sum(axis=1))
    smooth = guide(10**fine) + drift
    return StepCurve(minutes, movement, guide, 10**fine, smooth, scatter, bool(follows_theory))


def _flattens(log: Array, movement: Array, residuals: Array) -> bool:
    """Whether the readings make an S against log time, of any breadth, well above their noise."""
    rises = movement - np.interp(log - 1, log, movement)
    # Neighbouring readings share the misfit of the guide, so their differences are the noise.
    noise = np.sqrt(np.mean(np.diff(residuals) ** 2) / 2)
    steepest, late = rises.max(), rises[-1]
    return bool(late < _MOST_LATE_SLOPE * steepest and steepest - late > _LEAST_SIGNAL * noise)


def _checked(step: LoadStep) -> tuple[Array, Array]:
    count = len(step.minutes)
    if count != len(step.settlement_mm):
        raise InputError(
            f"There are {count} times and {len(step.settlement_mm)} readings: give one of each."
        )
    if not 0 < count <= MAX_READINGS:
        raise InputError(f"The step has {count:,} readings: give from 1 to {MAX_READINGS:,}.")
    minutes, readings = np.array([step.minutes, step.settlement_mm], dtype=float)
    possible = (minutes == 0) | ((minutes >= _MINUTES[0]) & (minutes <= _MINUTES[1]))
    for at in np.flatnonzero(~possible)[:1]:
        raise InputError(
            f"The time of reading {at + 1} is {minutes[at]:g}: give the minutes since the load "
            "was applied."
        )
    for at in np.flatnonzero(~(np.abs(readings) <= _MAX_MM))[:1]:
        raise InputError(f"Reading {at + 1} is {readings[at]:g}: give the settlement in mm.")
    if np.count_nonzero(np.diff(minutes) < 0) and np.count_nonzero(minutes == minutes.min()) > 1:
        raise InputError(
            "The times start again part of the way down: give one load step at a time."
        )
    sizes = {
        "drainage path": step.drainage_path_mm,
        "specimen height": step.height_mm,
        "void ratio": step.void_ratio,
    }
    for name, size in sizes.items():
        if size is not None and not 0 < size <= _MAX_MM:
            raise InputError(f"The {name} is {size:g}: give a value above 0, or leave it blank.")
    return minutes, readings


def _pooled(minutes: Array, movement: Array) -> tuple[Array, Array]:
    """Medians, so that a logger's stray reading does no harm."""
    if not len(minutes):
        return minutes, movement
    pools = np.floor(_PER_CYCLE * np.log10(minutes / minutes[0]) + 0.5)
    starts = np.flatnonzero(np.diff(pools)) + 1
    times, movements = (
        np.array([np.median(pool) for pool in np.split(values, starts)])
        for values in (minutes, movement)
    )
    return times, movements


@dataclass(frozen=True)
class Tail:
    """The readings after primary consolidation."""

    minutes: Array
    movement: Array
    measured: bool  # if not, there are too few, and these are the end of the smooth curve

    @property
    def line(self) -> Line:
        """Against log time."""
        return Line.fit(np.log10(self.minutes), self.movement)


@dataclass(frozen=True)
class Early:
    """The readings that are straight against root time."""

    minutes: Array
    line: Line  # against root time; its intercept is d0


@dataclass(frozen=True)
class Parts:
    """What the three constructions share."""

    curve: StepCurve
    early: Early
    tail: Tail | Undetermined
    drainage_path_mm: float | None


def early_part(curve: StepCurve, chosen: Range | None) -> Early | Undetermined:
    """The line along the smooth curve, or through the very readings of a chosen range."""
    factors = curve.time_factors
    if chosen is not None:
        early = within(curve.minutes, chosen, "early range", "min")
    else:
        early = np.flatnonzero(factors <= _EARLY[1])
        bedded = early[factors[early] >= _EARLY[0]]
        early = bedded if len(bedded) >= 4 else early[-4:]
    minutes = curve.minutes[early]
    if len(early) < 2:
        if factors[0] > _FASTEST[0] or factors[1] > _FASTEST[1]:
            return Undetermined(
                "consolidation is too fast for these readings: two must fall in its first 60 %, "
                "or one before 40 % and the next before 75 %"
            )
        minutes = np.array([minutes[0], _EARLY[1] * curve.guide.time_scale])
    line = Line.fit(np.sqrt(minutes), curve.movement[early] if chosen else curve.smooth(minutes))
    if line.slope <= 0:
        return Undetermined("the early readings do not move in the direction of the later ones")
    return Early(minutes, line)


def tail_part(curve: StepCurve, chosen: Range | None) -> Tail | Undetermined:
    """The later half of the readings after primary consolidation, but at least a log cycle."""
    if chosen is not None:
        late = within(curve.minutes, chosen, "secondary range", "min")
        return Tail(curve.minutes[late], curve.movement[late], measured=True)
    late = np.flatnonzero(curve.time_factors >= _TAIL_STARTS)
    if not len(late):
        return _UNFINISHED
    log = np.log10(curve.minutes[late])
    if np.ptp(log) < _LEAST_TAIL:
        ends = curve.minutes[-1] * np.array([0.9, 1.0])
        level = curve.fine_movement[-1] + curve.guide(ends) - curve.guide(ends)[-1]
        return Tail(ends, level, measured=False)
    kept = max(3, int(np.sum(log >= log[-1] - max(1.0, np.ptp(log) / 2))))
    return Tail(curve.minutes[late[-kept:]], curve.movement[late[-kept:]], measured=True)


def taylor(parts: Parts) -> TimeFit | Undetermined:
    """t90, where a line 1.15 times as far out as the early one cuts the curve."""
    curve, early = parts.curve, parts.early.line
    d0, stretched = early.intercept, early.slope / _TAYLOR_STRETCH
    lead = curve.fine_movement - d0 - stretched * np.sqrt(curve.fine_minutes)
    t90 = curve.first_zero(lead, after=parts.early.minutes[-1])
    if t90 is None:
        return Undetermined("the readings stop before 90 % consolidation")
    root = sqrt(t90)
    d90 = d0 + stretched * root
    d100 = d0 + (d90 - d0) / 0.9
    # On a root-time axis a day's readings would squeeze the construction into a corner.
    end = curve.minutes[np.searchsorted(curve.minutes[:-1], 5 * t90)]
    readings, smooth = _traces(curve, end, lambda t, d: (np.sqrt(t), d))
    lines = (
        smooth,
        trace("Early line", (0, early.x(d100)), (d0, d100)),
        trace("1.15 × early line", (0, root / 0.9), (d0, d100)),
    )
    marks = Mark("d0", 0.0, d0), Mark("t90", root, d90)
    drawn = Construction(Axis("√time (√min)"), _MOVEMENT_AXIS, readings, lines, marks)
    return TimeFit(_cv(cv_taylor, t90, parts), t90, 0.9, d0, d100, drawn)


def casagrande(parts: Parts) -> TimeFit | Undetermined:
    """t50, half-way from d0 to where the steepest tangent meets the tail, against log time."""
    if isinstance(parts.tail, Undetermined):
        return parts.tail
    curve, tail, early = parts.curve, parts.tail.line, parts.early.line
    log = np.log10(curve.fine_minutes)
    slopes = np.gradient(curve.fine_movement, log)
    primary = curve.fine_minutes < curve.guide.time_scale
    steepest = int(np.argmax(np.where(primary, slopes, -np.inf)))
    tangent = Line.through(log[steepest], curve.fine_movement[steepest], slopes[steepest])
    end = float(tangent.meets(tail))
    if tangent.slope < 1.25 * tail.slope or not log[steepest] < end < log[-1]:
        return Undetermined("the curve does not flatten against log time, so it shows no d100")
    d0, d100 = early.intercept, tail.y(end)
    d50 = (d0 + d100) / 2
    t50 = curve.first_zero(d50 - curve.fine_movement, after=0)
    if t50 is None or d100 <= d0:
        return Undetermined("half of the consolidation was over by the first reading")
    readings, smooth = _traces(curve, curve.minutes[-1], lambda t, d: (t, d))
    lines = (
        smooth,
        Line(0, d0).log_trace("d0", log[0], log10(t50)),
        tangent.log_trace("Steepest tangent", log[steepest] - 0.5, end + 0.15),
        tail.log_trace("Secondary line", end - 0.5, log[-1]),
    )
    # d0 lies as far above d(t1) as d(4·t1) lies below it; both are read off the fitted parabola.
    t1 = float(parts.early.minutes[-1]) / 4
    marks = (
        Mark("t1", t1, early.y(sqrt(t1))),
        Mark("4·t1", 4 * t1, early.y(sqrt(4 * t1))),
        Mark("d100", 10**end, d100),
        Mark("t50", t50, d50),
    )
    drawn = Construction(_LOG_TIME_AXIS, _MOVEMENT_AXIS, readings, lines, marks)
    return TimeFit(_cv(cv_casagrande, t50, parts), t50, 0.5, d0, float(d100), drawn)


def pandian(parts: Parts) -> TimeFit | Undetermined:
    """t88.5, where the two straight parts of log δ/t against log t meet; δ counts from d0."""
    if isinstance(parts.tail, Undetermined):
        return parts.tail
    curve, tail, d0 = parts.curve, parts.tail, parts.early.line.intercept
    unclear = Undetermined("log δ/t does not fall on two straight lines")
    if tail.movement.min() <= d0:
        return unclear
    early = Line(-0.5, log10(parts.early.line.slope))
    late = Line.fit(np.log10(tail.minutes), np.log10((tail.movement - d0) / tail.minutes))
    corner = early.meets(late)
    first, last = np.log10(curve.minutes[[0, -1]])
    if late.slope > -0.6 or not first < corner < last:
        return unclear
    t885, rate = 10**corner, 10 ** early.y(corner)
    moved = curve.movement > d0
    minutes = curve.minutes[moved]
    lines = tuple(
        trace(label, (10**x for x in ends), (10 ** line.y(x) for x in ends))
        for label, line, ends in (
            ("Early line", early, (first, corner + 0.5)),
            ("Late line", late, (corner - 0.5, last)),
        )
    )
    drawn = Construction(
        _LOG_TIME_AXIS,
        Axis("δ/t (mm/min)", logarithmic=True),
        trace("Readings", minutes, (curve.movement[moved] - d0) / minutes),
        lines,
        (Mark("t88.5", t885, rate),),
    )
    # The lines are asymptotes, so they meet at the whole of the primary movement.
    return TimeFit(_cv(cv_pandian_1992, t885, parts), t885, 0.885, d0, d0 + rate * t885, drawn)


METHODS: dict[str, Callable[[Parts], TimeFit | Undetermined]] = {
    "taylor": taylor,
    "casagrande": casagrande,
    "pandian": pandian,
}


def _cv(formula: Callable[..., float], minutes: float, parts: Parts) -> float | Undetermined:
    if parts.drainage_path_mm is None:
        return Undetermined("the drainage path is not given")
    return float(unchecked(formula)(minutes, parts.drainage_path_mm))


def _traces(
    curve: StepCurve, end: float, plane: Callable[[Array, Array], tuple[Array, Array]]
) -> tuple[Trace, Trace]:
    """The readings and the smooth curve as far as a time, in a method's own plane."""
    shown = curve.minutes <= end
    fine = np.geomspace(curve.minutes[0], end, 50)
    return (
        trace("Readings", *plane(curve.minutes[shown], curve.movement[shown])),
        trace("Smooth curve", *plane(fine, curve.smooth(fine))),
    )


def interpret_step(step: LoadStep, choices: StepChoices = _AUTOMATIC) -> StepResult:
    """cv by each method, with d0 and d100, and the secondary compression."""
    curve = step_curve(step)
    if isinstance(curve, Undetermined):
        return StepResult(step, dict.fromkeys(METHODS, curve), curve, step.warnings)
    early, tail = early_part(curve, choices.early_range), tail_part(curve, choices.secondary_range)
    secondary = _secondary(step, tail)
    if isinstance(early, Undetermined):
        return StepResult(step, dict.fromkeys(METHODS, early), secondary, step.warnings)
    parts = Parts(curve, early, tail, step.drainage_path_mm)
    fits = {name: method(parts) for name, method in METHODS.items()}
    return StepResult(step, fits, secondary, (*step.warnings, *_warnings(step, parts, fits)))


def _secondary(step: LoadStep, tail: Tail | Undetermined) -> Secondary | Undetermined:
    if isinstance(tail, Undetermined):
        return tail
    if not tail.measured:
        return Undetermined("too few readings follow the end of primary consolidation")
    # Scatter about a level tail may tilt it backwards, but creep does not run backwards.
    slope = max(tail.line.slope, 0.0)
    minutes = float(tail.minutes[0]), float(tail.minutes[-1])
    if step.height_mm is None:
        missing = Undetermined("the height of the specimen is not given")
        return Secondary(slope, missing, missing, minutes)
    strain = slope / step.height_mm
    if step.void_ratio is None:
        return Secondary(slope, strain, Undetermined("the void ratio is not given"), minutes)
    return Secondary(slope, strain, strain * (1 + step.void_ratio), minutes)


def _warnings(
    step: LoadStep, parts: Parts, fits: Mapping[str, TimeFit | Undetermined]
) -> Iterator[str]:
    curve, tail = parts.curve, parts.tail
    if np.any(np.diff(step.minutes) < 0):
        yield "The readings were not in order of time, and have been sorted."
    if len(parts.early.minutes) == 2:
        yield "The early line rests on two readings at most, so d0 and cv are rough."
    if isinstance(root_time := fits["taylor"], TimeFit):
        after = int(np.searchsorted(curve.minutes, root_time.minutes))
        start, end = curve.minutes[after - 1 : after + 1]
        if end > _NOTABLE_GAP * start:
            yield (
                f"Primary consolidation ends in the gap between {start:g} and {end:g} min, "
                "so cv is rough."
            )
    if isinstance(tail, Tail) and not tail.measured:
        yield (
            "Too few readings follow primary consolidation for a secondary line: "
            "the tangent at the last reading stands in for it."
        )
    elif isinstance(tail, Tail) and -tail.line.slope > 0.01 * np.ptp(curve.movement):
        yield "The late readings move backwards: check the gauge. Cα is given as 0."
    if not curve.follows_theory:
        yield (
            "The curve is broader than Terzaghi's theory gives, so no one cv describes the step: "
            "check the constructions, and take cv as rough."
        )
    elif curve.scatter > _NOTABLE_SCATTER * np.ptp(curve.movement):
        yield Message(
            "The readings lie {:.2g mm} on average from a consolidation curve: check them and the "
            "constructions.",
            curve.scatter,
        )
    values = [f.cv for f in fits.values() if isinstance(f, TimeFit) and isinstance(f.cv, float)]
    if values and max(values) > _NOTABLE_DISAGREEMENT * min(values):
        words = "The methods disagree: cv is from {:.3g m²/yr}. Check the constructions."
        yield Message(words, (min(values), max(values)))
