"""Interprets one load step."""

from collections.abc import Iterator, Mapping

import numpy as np

from claycalc._messages import Message
from claycalc._oedometer.records import LoadStep, StepChoices
from claycalc._oedometer.results import Secondary, StepResult, TimeFit, Undetermined
from claycalc._oedometer.step_curve import step_curve
from claycalc._oedometer.time_methods import METHODS, Parts, Tail, early_part, tail_part

_AUTOMATIC = StepChoices()
_NOTABLE_SCATTER = 0.015  # of the whole movement
_NOTABLE_DISAGREEMENT = 2.0
_NOTABLE_GAP = 3.5  # ratio of times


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
        yield Message("The methods disagree: cv is from {:.3g m²/yr}.", (min(values), max(values)))
