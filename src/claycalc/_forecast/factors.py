"""The three factors that a fit may change, and the settlement at any values of them."""

import itertools
import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import ArrayLike

from claycalc._errors import InputError
from claycalc._forecast.ensemble import COMPRESSIBILITY, CREEP, RATE, Ensemble
from claycalc._forecast.record import Floats
from claycalc._ground.consolidation import ROUGH
from claycalc._ground.design import DesignSettlement, design_settlements, has_rates
from claycalc._ground.model import SettlementCase
from claycalc._ground.reliance import Z95
from claycalc._ground.sweep import Input, changed
from claycalc._messages import Message
from claycalc._progress import Progress

NAMES = ("compressibility", "rate", "creep")
REACH = 3.5  # standard deviations each way, within which a factor is sought
# Ratios of the 95 % value to the median: where no range bears on the factor, and at the least
_USUAL = (1.5, 3.0, 1.7)
_NARROWEST = (1.15, 1.3, 1.2)
_WIDEST_COMPRESSIBILITY = 2.0  # its reach would otherwise take in soils that cannot exist
_NODES = (4, 9, 3)


class Prior(NamedTuple):
    """The mean and standard deviation of each factor's logarithm, before the readings."""

    mean: Floats
    deviation: Floats

    def factors(self, scores: Floats) -> Floats:
        """The factors at normal scores, along the last axis."""
        return np.exp(self.mean + self.deviation * scores)

    @classmethod
    def covering(cls, priors: Sequence["Prior"]) -> "Prior":
        """One for several cases that are to share their factors."""
        means, deviations = zip(*priors, strict=True)
        return cls(np.mean(means, axis=0), np.max(deviations, axis=0))


def prior_of(band: Ensemble | None, case: SettlementCase) -> Prior:
    """Where the factors start from. That of creep is fixed if no layer has any.

    Compressibility takes the spread of the first forecast at the design life, whatever its cause.
    Rate and creep take the mean spread of their own ranges.
    """
    spreads = [(0.0, math.log(ratio) / Z95) for ratio in _USUAL]
    if band is not None:
        low, middle, high = np.quantile(
            band.samples() / band.best.settlement(case.design_life), [0.05, 0.5, 0.95]
        )
        if low > 0 and any(each.place.field not in RATE + CREEP for each in band.ranges):
            half = min(math.log(high / low) / 2, math.log(_WIDEST_COMPRESSIBILITY))
            spreads[0] = math.log(middle), half / Z95
        spreads[1:] = _spread(band, RATE) or spreads[1], _spread(band, CREEP) or spreads[2]
    mean, deviation = np.transpose(spreads)
    deviation = np.maximum(deviation, np.log(_NARROWEST) / Z95)
    creeps = any(getattr(layer, field) for layer in case.layers for field in CREEP)
    return Prior(mean, deviation * [1, 1, creeps])


def _spread(band: Ensemble, fields: Collection[str]) -> tuple[float, float] | None:
    ranges = (each for each in band.ranges if each.place.field in fields)
    ends = [np.log(np.maximum(each.percentiles(), 1e-3 * each.percentiles()[2])) for each in ranges]
    if not ends:
        return None
    low, middle, high = np.mean(ends, axis=0)
    return (low + high) / 2 - middle, (high - low) / 2 / Z95


def scaled(
    case: SettlementCase, compressibility: float, rate: float, creep: float
) -> SettlementCase:
    """A prepared case with its parameters times these factors. Compressibility scales creep too."""
    factors = {field: compressibility**power for field, power in COMPRESSIBILITY.items()}
    factors |= dict.fromkeys(RATE, rate) | dict.fromkeys(CREEP, compressibility * creep)
    changes = {
        Input("layer", index, field): value * factor
        for index, layer in enumerate(case.layers)
        for field, factor in factors.items()
        if (value := getattr(layer, field))
    }
    return changed(case, changes)


def all_solved(cases: Sequence[SettlementCase], progress: Progress) -> list[DesignSettlement]:
    """The design answers of variants that a fit tries, none of which may fail."""
    answers = []
    for answer in design_settlements(cases, ROUGH, progress, needs_time=True):
        if isinstance(answer, InputError):
            words = "The fit reached a case that is not possible; narrow the ranges. {}"
            raise InputError(Message(words, str(answer)))
        answers.append(answer)
    return answers


class Interpolated:
    """A prepared case solved on a grid of the factors, with Chebyshev polynomials in between."""

    def __init__(
        self, case: SettlementCase, start: Ensemble | Prior | None, progress: Progress
    ) -> None:
        """The factors start from a band of the case, or with None from what is usual."""
        if not has_rates(case):
            raise InputError("No layer has cv or permeability, so the case cannot be fitted.")
        prior = start if isinstance(start, Prior) else prior_of(start, case)
        counts = np.where(prior.deviation > 0, _NODES, 1)
        self.case, self.prior = case, prior
        self._nodes = [chebpts1(int(count)) for count in counts]
        grid = prior.factors(REACH * np.array(list(itertools.product(*self._nodes))))
        self._compressibility = grid[:, :1]
        self._moved: dict[float, Floats] = {}  # by time, since a fit asks for few but often
        self.answers = all_solved([scaled(case, *each) for each in grid.tolist()], progress)

    @property
    def as_given(self) -> Floats:
        """The one row of scores at which every factor is 1."""
        mean, deviation = self.prior
        return np.clip(-mean / np.where(deviation > 0, deviation, np.inf), -REACH, REACH)[None]

    def movement(self, time: Floats) -> Callable[[Floats], Floats]:
        """A function from rows of scores to the movement since time 0 at these times."""
        if new := sorted(set(time.tolist()) - self._moved.keys()):
            at_nodes = np.array([each.movement(new) for each in self.answers])
            self._moved.update(zip(new, at_nodes.T, strict=True))
        columns = [self._moved[each] for each in time.tolist()]
        return self._in_proportion(np.reshape(columns, (time.size, len(self.answers))).T)

    def total(self, scores: Floats) -> Floats:
        """The design settlement, for each row of scores."""
        return self._in_proportion([[each.total] for each in self.answers])(scores)[:, 0]

    def pore_pressure(self, time: Floats, depth: float) -> Callable[[Floats], Floats]:
        """A function from rows of scores to the excess pore pressure at these times."""
        at_nodes = np.array([each.timed.pore_pressure(time, depth) for each in self.answers])
        return lambda scores: self._weights(scores) @ at_nodes

    def _in_proportion(self, settlements: ArrayLike) -> Callable[[Floats], Floats]:
        # Settlement over compressibility varies less than the settlement does.
        at_nodes = np.asarray(settlements) / self._compressibility
        return lambda scores: self._weights(scores) * self.prior.factors(scores)[:, :1] @ at_nodes

    def _weights(self, scores: Floats) -> Floats:
        first, second, third = (
            chebvander(column / REACH, nodes.size - 1)
            @ np.linalg.inv(chebvander(nodes, nodes.size - 1))
            for column, nodes in zip(scores.T, self._nodes, strict=True)
        )
        weights = np.einsum("ni,nj,nk->nijk", first, second, third)
        return np.reshape(weights, (len(scores), -1))
