"""Find the value at which a target is just met, with few solutions in time."""

import itertools
from collections.abc import Callable, Sequence

from claycalc._errors import InputError
from claycalc._ground.consolidation import ROUGH, STUDY, Accuracy
from claycalc._ground.design import DesignSettlement, design_settlements
from claycalc._ground.model import SettlementCase
from claycalc._progress import Progress
from claycalc._what_if.target import Target, WithinLimits

_CLOSE = STUDY._replace(tolerance=2e-5, first_step=1e-4)
_CLOSE_CALL = 0.005  # of all the settlement; a rough margin below this may have the wrong sign
_REACH = 0.04  # of the gap between two trials, on each side of a guess
_MOST_ROUNDS = 12


def first_root(
    margin: Callable[[float], float], trials: Sequence[float], tolerance: float
) -> float | None:
    """Where the margin, not positive at the first trial, first reaches 0; None if it never does."""
    from scipy.optimize import brentq

    for before, after in itertools.pairwise(trials):
        if margin(after) >= 0:
            return float(brentq(margin, before, after, xtol=tolerance, rtol=tolerance))
    return None


class Search:
    """Rough solutions of all the trials together give a guess; close ones around it decide."""

    def __init__(
        self,
        case_with: Callable[[float], SettlementCase],
        trials: Sequence[float],
        target: Target,
        progress: Progress,
    ) -> None:
        """The trials run from the least effort to the greatest."""
        self._case_with, self._trials, self._target = case_with, trials, target
        self._progress, self._rounds = progress, 0
        self._known: dict[tuple[float, Accuracy], DesignSettlement | InputError] = {}
        self._solve(trials, ROUGH)

    def meets(self, value: float) -> bool:
        """Whether the target is met with this value."""
        rough = self._margin(value, ROUGH)
        is_share = self._target.by_degree or isinstance(self._target, WithinLimits)
        scale = 1 if is_share else abs(self._solution(value, ROUGH).timed.final_primary)
        return (rough if abs(rough) > _CLOSE_CALL * scale else self._margin(value, _CLOSE)) >= 0

    def words(self, value: float) -> str:
        """What is reached with this value, as a clause."""
        return self._target.words(self._solution(value, _CLOSE))

    def best(self) -> float:
        """The trial that comes nearest to the target."""
        return max(self._trials, key=lambda value: self._margin(value, ROUGH))

    def warnings(self, value: float) -> tuple[str, ...]:
        """Those of the solution, among all that were found, nearest to this value."""
        return self._solution(*min(self._known, key=lambda known: abs(known[0] - value))).warnings

    def first_to_meet(self) -> float | None:
        """The value that just meets the target, which the first of the trials does not."""
        for short, enough in itertools.pairwise(self._trials):
            if self._margin(enough, ROUGH) >= 0:
                return self._refined(short, enough)
        return self._refined(*self._trials[-2:]) if self.meets(self._trials[-1]) else None

    def _refined(self, short: float, enough: float) -> float | None:
        solved = [
            each for each in self._trials if not isinstance(self._known[each, ROUGH], InputError)
        ]
        guess = self._crossing(solved, ROUGH, short, enough)
        reach, close = _REACH * (enough - short), set()
        ends = self._trials[0], self._trials[-1]
        for _ in range(_MOST_ROUNDS):
            near = [min(max(guess + side * reach, min(ends)), max(ends)) for side in (-1, 0, 1)]
            self._solve(near, _CLOSE)
            close.update(near)
            ordered = sorted(close, reverse=enough < short)
            met = [self._margin(value, _CLOSE) >= 0 for value in ordered]
            if not any(met):
                if ordered[-1] == ends[1]:
                    return None
                guess, reach = ordered[-1] + 4 * reach, 3 * reach
            elif not (first := met.index(True)):
                if ordered[0] == ends[0]:
                    return ends[0]
                guess, reach = ordered[0] - 4 * reach, 3 * reach
            else:
                before, after = ordered[first - 1 : first + 1]
                guess = self._crossing(ordered, _CLOSE, before, after)
                if abs(after - before) <= 1.01 * _REACH * abs(enough - short):
                    break
                reach = (after - before) / 8
        return guess

    def _crossing(
        self, values: Sequence[float], accuracy: Accuracy, short: float, enough: float
    ) -> float:
        """Where a smooth curve through the margins passes 0, between two of the values."""
        from scipy.interpolate import PchipInterpolator

        rising = sorted(values)
        curve = PchipInterpolator(rising, [self._margin(value, accuracy) for value in rising])
        if curve(short) >= 0:
            return short
        root = first_root(lambda value: float(curve(value)), (short, enough), 1e-9)
        return enough if root is None else root

    def _margin(self, value: float, accuracy: Accuracy) -> float:
        return self._target.margin(self._target.reached(self._solution(value, accuracy)))

    def _solution(self, value: float, accuracy: Accuracy) -> DesignSettlement:
        self._solve([value], accuracy)
        solution = self._known[value, accuracy]
        if isinstance(solution, InputError):
            raise solution
        return solution

    def _solve(self, values: Sequence[float], accuracy: Accuracy) -> None:
        if wanted := [
            each for each in dict.fromkeys(values) if (each, accuracy) not in self._known
        ]:
            cases = [self._case_with(each) for each in wanted]
            solved = design_settlements(cases, accuracy, needs_time=True)
            self._known.update(zip(((each, accuracy) for each in wanted), solved, strict=True))
            self._rounds += 1
            self._progress(self._rounds, self._rounds + 1)
