"""Many equally likely solutions of a case whose inputs have likely ranges."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import QUANTITIES, Values
from claycalc._catalogue.coerce import to_number
from claycalc._catalogue.procedures import check_number
from claycalc._errors import InputError
from claycalc._forecast.ranges import Range, taken_as_exact, with_scatter
from claycalc._forecast.record import Floats
from claycalc._forecast.sampling import BATCHES, Sampling, sampled_cases
from claycalc._ground.consolidation import ROUGH
from claycalc._ground.design import DesignSettlement, design_settlement, design_settlements
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._ground.reliance import Z95
from claycalc._messages import Message, once_each
from claycalc._progress import Progress, silent
from claycalc._what_if.case import CaseSubject

BAND = np.array([0.05, 0.5, 0.95])
_MOST_FAILING = 0.02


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

    def movements(self, time: ArrayLike) -> Floats:
        """The same since time 0, as a plate on the ground would record it."""
        return np.array([each.movement(time) for each in self._solutions])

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
