"""Many equally likely solutions of a case whose inputs have likely ranges.

A range is given by the engineer or brought by a correlation. The inputs are drawn together, and a
case is made of each draw.
"""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import QUANTITIES, Kind, Values, unchecked
from claycalc._catalogue.coerce import to_number
from claycalc._catalogue.procedures import check_number
from claycalc._correlations.accuracy import accuracy_of
from claycalc._correlations.methods import OUR_ESTIMATE
from claycalc._errors import InputError
from claycalc._forecast.record import Floats
from claycalc._formulas.estimate import INPUTS, cc_estimate
from claycalc._ground.consolidation import ROUGH
from claycalc._ground.design import DesignSettlement, design_settlement, design_settlements
from claycalc._ground.estimates import Estimate
from claycalc._ground.model import SettlementCase, layer_title
from claycalc._ground.prepare import prepare
from claycalc._ground.reliance import Z95
from claycalc._ground.sweep import Input, changed
from claycalc._messages import Message, once_each
from claycalc._progress import Progress, silent
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.subject import Variable

CREEP = ("c_alpha", "creep_ratio")
RATE = ("cv", "ch", "permeability", "horizontal_permeability")
# With -1 for a stiffness
COMPRESSIBILITY = {
    **dict.fromkeys(("cc", "cc2", "cc3", "cs", "mv", "log_slope", *CREEP), 1),
    **dict.fromkeys(("compression_ratio", "recompression_ratio"), 1),
    **dict.fromkeys(("modulus_number", "recompression_modulus_number", "youngs_modulus"), -1),
}
FAMILIES: tuple[Mapping[str, int], ...] = (
    COMPRESSIBILITY | dict.fromkeys(("void_ratio", "water_content", "liquid_limit"), 1),
    dict.fromkeys(RATE, 1),
    dict.fromkeys(("ocr", "pop", "preconsolidation"), 1),
)
# A parameter with no range of its own keeps its ratio to the one that leads it.
FOLLOWERS = {
    "cc": ("cs", "cc2", "cc3", *CREEP),
    "compression_ratio": ("recompression_ratio", *CREEP),
    "modulus_number": ("recompression_modulus_number",),
    "cv": ("ch",),
    "permeability": ("horizontal_permeability",),
}

BATCHES = 10  # independent of each other, so that their spread shows the error of sampling

BAND = np.array([0.05, 0.5, 0.95])
_MOST_FAILING = 0.02


@dataclass(frozen=True)
class Range:
    """An uncertain input. `value` turns normal scores into its values."""

    variable: Variable
    place: Input
    value: Callable[[Floats], Floats]
    estimate: Estimate | None = None  # whose scatter this is

    def percentiles(self) -> tuple[float, float, float]:
        """Its 5, 50 and 95 % values."""
        low, middle, high = self.value(np.array([-Z95, 0, Z95])).tolist()
        return low, middle, high


def likely_range(subject: CaseSubject, variable: Variable, low: float, high: float) -> Range:
    """The value in the case is the median, and one in twenty lies beyond each end."""
    name, quantity, place = variable.name, variable.quantity, subject.inputs[variable]
    if quantity.kind is not Kind.NUMBER or quantity.whole or place.field == "design_life":
        raise InputError(f"{name} is a choice, so it cannot have a range.")
    if not low < high:
        raise InputError(f"The low value of {name} must be less than its high value.")
    for end, value in (("low", low), ("high", high)):
        try:
            prepare(changed(subject.case, {place: value}))
        except InputError as error:
            raise InputError(
                Message("The {} value of {} is not possible. {}", end, name, error)
            ) from None
    ratios = low > 0
    middle = subject.base.get(variable, math.sqrt(low * high) if ratios else (low + high) / 2)
    if not low <= middle <= high:
        raise InputError(
            f"The range of {name} must include its value in the case, which is the best estimate."
        )
    least, greatest = quantity.bounds
    # A range that stops at normally consolidated does not reach beyond it.
    normal = {"ocr": 1.0, "pop": 0.0}.get(place.field, -math.inf)
    least = max(least, normal) if low >= normal else least

    def values(score: Floats) -> Floats:
        end, reach = np.where(score < 0, low, high), np.abs(score) / Z95
        drawn = middle * (end / middle) ** reach if ratios else middle + (end - middle) * reach
        return np.asarray(np.clip(drawn, least, greatest))

    return Range(variable, place, values)


def with_scatter(subject: CaseSubject, given: Sequence[Range]) -> list[Range]:
    """The ranges given, and the measured scatter of each estimate that has none."""
    places = [each.place for each in given]
    for each in given:
        if places.count(each.place) > 1:
            raise InputError(f"{each.variable.name} has two ranges. Keep one.")
    variables = {place: variable for variable, place in subject.inputs.items()}
    ranges = list(given)
    for estimate in prepare(subject.case).estimates:
        if _place(estimate) not in places and (value := _scatter(estimate)):
            ranges.append(Range(variables[_place(estimate)], _place(estimate), value, estimate))
    return ranges


def taken_as_exact(subject: CaseSubject, ranges: Sequence[Range]) -> Iterator[str]:
    """A warning for each estimate that has no range."""
    case, estimates = prepare(subject.case)
    for each in estimates:
        if _place(each) not in [ranged.place for ranged in ranges]:
            yield (
                Message(
                    "{}: `{}` is estimated by a correlation whose scatter has not been measured, "
                    "so the band takes it as exact. Give it a range.",
                    layer_title(each.layer, case.layers[each.layer]),
                    each.field,
                )
            )


def _place(estimate: Estimate) -> Input:
    return Input("layer", estimate.layer, estimate.field)


def _scatter(estimate: Estimate) -> Callable[[Floats], Floats] | None:
    if estimate.function == OUR_ESTIMATE:
        from scipy.special import ndtr

        known: list[Any] = [np.float64(estimate.inputs.get(name, math.nan)) for name in INPUTS]
        # No further than the probabilities for which the estimate was checked
        return lambda score: unchecked(cc_estimate)(*known, np.clip(ndtr(score), 0.01, 0.99))
    accuracy = accuracy_of(estimate.function)
    if accuracy is None or estimate.field != "cc":
        return None
    return lambda score: estimate.value * accuracy.bias * np.exp(accuracy.scatter * score)


@dataclass(frozen=True)
class Sampling:
    """How the inputs are drawn. The correlations are those of the normal scores."""

    samples: int = 500
    seed: int = 0
    within_layer: float = 0.7  # of two parameters of one family in one layer
    between_layers: float = 0.5  # of one parameter in two layers

    def scores(self, ranges: Sequence[Range]) -> Floats:
        """Normal scores: a row for each sample, in batches that are each a Latin hypercube."""
        from scipy.special import ndtri
        from scipy.stats import qmc

        cube = qmc.LatinHypercube(len(ranges), seed=self.seed)
        sizes = np.bincount(self.batches())
        independent = ndtri(np.concatenate([cube.random(int(size)) for size in sizes]))
        values, vectors = np.linalg.eigh(self.correlations(ranges))
        return np.asarray(independent @ (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)

    def batches(self) -> np.typing.NDArray[np.int_]:
        """The batch of each sample."""
        return np.arange(self.samples) * BATCHES // self.samples

    def correlations(self, ranges: Sequence[Range]) -> Floats:
        """Of every pair of inputs."""
        return np.array([[self._correlation(a.place, b.place) for b in ranges] for a in ranges])

    def _correlation(self, first: Input, second: Input) -> float:
        if first == second:
            return 1.0
        for family in FAMILIES:
            if first.part == second.part == "layer" and {first.field, second.field} <= {*family}:
                within = 1 if first.field == second.field else self.within_layer
                between = 1 if first.index == second.index else self.between_layers
                return family[first.field] * family[second.field] * within * between
        return 0.0


def sampled_cases(
    case: SettlementCase, ranges: Sequence[Range], scores: Floats
) -> list[SettlementCase | InputError]:
    """A case for each row of scores, or the reason why its values make none."""
    best = prepare(case).case
    values = np.transpose(
        [each.value(column) for each, column in zip(ranges, scores.T, strict=True)]
    )
    cases: list[SettlementCase | InputError] = []
    for row in values.tolist():
        try:
            cases.append(_sample(case, best, ranges, row))
        except InputError as error:
            cases.append(error)
    return cases


def _sample(
    case: SettlementCase, best: SettlementCase, ranges: Sequence[Range], values: Sequence[float]
) -> SettlementCase:
    drawn = list(zip(ranges, values, strict=True))
    changes = {each.place: value for each, value in drawn if not each.estimate}
    if len(changes) < len(drawn):
        # A correlation scatters about what it gives for this sample's index properties.
        layers = prepare(changed(case, changes)).case.layers
        for each, value in drawn:
            if each.estimate:
                now = getattr(layers[each.estimate.layer], each.estimate.field)
                changes[each.place] = now * value / each.estimate.value
    for (part, index, field), value in list(changes.items()):
        if part == "layer" and index is not None and (usual := getattr(best.layers[index], field)):
            for follower in FOLLOWERS.get(field, ()):
                if own := getattr(best.layers[index], follower):
                    changes.setdefault(Input(part, index, follower), own * value / usual)
    return changed(case, changes)


class Sampled(NamedTuple):
    """A figure from sampling, with its standard error."""

    value: float
    error: float


class Influence(NamedTuple):
    """How much one input matters."""

    input: Range
    share: float  # of the variance of the result
    swing: float  # m, as the input alone goes from its low to its high


class Outcomes(NamedTuple):
    """One result of every sample, with the batch and the normal scores that gave it."""

    values: Floats
    batches: np.typing.NDArray[np.int_]
    scores: Floats
    ranges: Sequence[Range]

    def quantile(self, probability: float) -> Sampled:
        """The value that this share of the samples lie below."""
        probability = checked_probability(probability)
        parts = [np.quantile(part, probability) for part in self._parts()]
        return Sampled(float(np.quantile(self.values, probability)), _error(parts))

    def chance_above(self, limit: float) -> Sampled:
        """The share of the samples above a limit. Its error is never less than one sample."""
        error = _error([np.mean(part > limit) for part in self._parts()])
        return Sampled(float(np.mean(self.values > limit)), max(error, 1 / self.values.size))

    def influences(self) -> list[Influence]:
        """By a straight-line fit to all the scores at once, greatest first."""
        scores, values = self.scores - self.scores.mean(axis=0), self.values - self.values.mean()
        slopes = np.linalg.lstsq(scores, values, rcond=1e-6)[0]
        shares = slopes * (scores.T @ values) / max(values @ values, 1e-300)
        found = map(Influence, self.ranges, shares.tolist(), (2 * Z95 * slopes).tolist())
        return sorted(found, key=lambda each: -each.share)

    def _parts(self) -> list[Floats]:
        return [self.values[self.batches == batch] for batch in range(BATCHES)]


def _error(parts: Sequence[Values]) -> float:
    return float(np.std(parts, ddof=1) / np.sqrt(len(parts)))


def checked_probability(probability: float) -> float:
    """A probability as the caller gave it."""
    name = "probability"
    return check_number(to_number(probability, name), QUANTITIES[name], name)


class Ensemble:
    """The design answer of each sample."""

    def __init__(
        self,
        subject: CaseSubject,
        given: Sequence[Range],
        sampling: Sampling,
        progress: Progress = silent,
    ) -> None:
        self.case: SettlementCase = prepare(subject.case).case
        self.ranges, self.sampling = with_scatter(subject, given), sampling
        if not self.ranges:
            raise InputError(
                "No input has a range. Give one, or estimate a Cc by a correlation whose scatter "
                "is known, such as cc_estimate."
            )
        self._given = subject.case
        scores = sampling.scores(self.ranges)
        cases = sampled_cases(subject.case, self.ranges, scores)
        possible = [each for each in cases if not isinstance(each, InputError)]
        best, *others = design_settlements([subject.case, *possible], ROUGH, progress)
        if isinstance(best, InputError):
            raise best
        answers = iter(others)
        results = [each if isinstance(each, InputError) else next(answers) for each in cases]
        kept = np.array([not isinstance(each, InputError) for each in results])
        self.best = best  # the case as given, solved as roughly as the samples
        self.in_time = best.solution is not None
        self._solutions = [each for each in results if not isinstance(each, InputError)]
        self._scores, self._batches = scores[kept], sampling.batches()[kept]
        self.warnings = (*_left_out(results), *once_each(taken_as_exact(subject, self.ranges)))

    @functools.cached_property
    def as_given(self) -> DesignSettlement:
        """The design answer of the case, solved as closely as for the settlement summary."""
        return design_settlement(self._given)

    def samples(self, time: ArrayLike | None = None) -> Floats:
        """The design settlement of every sample along the first axis, or its part by a time."""
        if time is None:
            return np.array([each.total for each in self._solutions])
        return np.array([each.settlement(time) for each in self._solutions])

    def curve(self, times: Floats) -> Floats:
        """The design settlement by each time: a row as given, and then those of `BAND`."""
        return np.vstack(
            [self.as_given.settlement(times), np.quantile(self.samples(times), BAND, 0)]
        )

    def outcomes(self, time: float | None = None, after: float | None = None) -> Outcomes:
        """The settlement by a time, or else the greatest downward movement after one."""
        if after is None:
            values = self.samples(None if time is None else to_number(time, "time"))
        elif time is None:
            date = to_number(after, "after")
            values = np.array([each.remaining(date) for each in self._solutions])
        else:
            raise InputError("Give time or after, but not both.")
        return Outcomes(values, self._batches, self._scores, self.ranges)

    def final_primary(self) -> Outcomes:
        """The final primary settlement under the permanent loads."""
        values = np.array([each.static.total for each in self._solutions])
        return Outcomes(values, self._batches, self._scores, self.ranges)


def _left_out(results: Sequence[DesignSettlement | InputError]) -> list[str]:
    failures = [each for each in results if isinstance(each, InputError)]
    if not failures:
        return []
    words = f"{len(failures)} of the {len(results)} samples make a case that is not possible"
    if len(failures) > _MOST_FAILING * len(results):
        raise InputError(Message("{}; narrow the ranges. The first: {}", words, failures[0]))
    return [Message("{}, and are left out. The first: {}", words, failures[0])]
