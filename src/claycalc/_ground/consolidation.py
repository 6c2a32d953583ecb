"""How fast: one coupled solution in time through all the layers of a case.

`in_time/__init__.py` is the guide to the solver.
"""

from collections.abc import Iterator, Sequence

from claycalc._errors import InputError
from claycalc._ground.in_time.assembly import Accuracy, Assembly
from claycalc._ground.in_time.batch import solve
from claycalc._ground.in_time.classical_creep import classical_creep, schedules_to_date_creep
from claycalc._ground.in_time.history import History
from claycalc._ground.in_time.result import ConsolidationResult, checked_times
from claycalc._ground.model import SettlementCase
from claycalc._ground.static import settle
from claycalc._progress import Progress, silent

__all__ = [
    "MANY",
    "ROUGH",
    "STUDY",
    "Accuracy",
    "ConsolidationResult",
    "checked_times",
    "consolidate",
    "consolidate_many",
    "solutions",
]

ROUGH = Accuracy(elements=40, tolerance=2e-3, first_step=3e-4)  # usually to 0.2 %
MANY = Accuracy(elements=50, tolerance=1e-3, first_step=3e-4)  # to about 0.1 %
STUDY = Accuracy(elements=120, tolerance=5e-5, first_step=1e-5)  # to about 0.02 %
_ELEMENTS_TOGETHER = 5000  # the arrays of more would not stay in the processor's cache


def consolidate(
    case: SettlementCase, *, elements: int = 300, tolerance: float = 1e-5
) -> ConsolidationResult:
    """Settlement and pore pressure against time.

    `elements` sets the mesh, and `tolerance` the error of one time step as a share of the total.
    The defaults give U to about 1e-4.
    """
    if not (10 <= elements <= 20_000 and 1e-9 <= tolerance <= 1e-2):
        raise InputError("elements must be 10 to 20000, and tolerance 1e-9 to 1e-2.")
    (result,) = solutions([case], Accuracy(elements, tolerance, min(10 * tolerance**2, 1e-6)))
    if isinstance(result, InputError):
        raise result
    return result


def consolidate_many(
    cases: Sequence[SettlementCase], progress: Progress = silent, accuracy: Accuracy = ROUGH
) -> list[ConsolidationResult | InputError]:
    """Quick solutions, worked out together. A case that fails gives its error in its place."""
    return list(solutions(cases, accuracy, progress))


def solutions(
    cases: Sequence[SettlementCase], accuracy: Accuracy, progress: Progress = silent
) -> Iterator[ConsolidationResult | InputError]:
    """As `consolidate_many`, but holding only one batch in memory."""
    batches = -(-len(cases) * accuracy.elements // _ELEMENTS_TOGETHER)
    size = -(-len(cases) // max(batches, 1))
    for first in range(0, len(cases), max(size, 1)):
        yield from _together(cases[first : first + size], accuracy)
        progress(min(first + size, len(cases)), len(cases))


def _together(
    cases: Sequence[SettlementCase], accuracy: Accuracy
) -> list[ConsolidationResult | InputError]:
    results: dict[int, ConsolidationResult | InputError] = {}
    built: dict[int, Assembly] = {}
    for at, case in enumerate(cases):
        try:
            built[at] = Assembly(settle(case), accuracy.elements)
        except InputError as error:
            results[at] = error
    histories = solve([each.problem(each.schedule, accuracy) for each in built.values()])
    dating = {at: schedules_to_date_creep(each) for at, each in built.items()}
    further = [
        built[at].problem(schedule, accuracy.for_a_side_result())
        for at, schedules in dating.items()
        for schedule in schedules.values()
        if schedule is not None
    ]
    dated = iter(solve(further))
    for (at, each), history in zip(built.items(), histories, strict=True):
        found = {key: history if own is None else next(dated) for key, own in dating[at].items()}
        try:
            creep = classical_creep(each, {key: _solved(own) for key, own in found.items()})
            results[at] = ConsolidationResult(each, accuracy, _solved(history), creep)
        except InputError as error:
            results[at] = error
    return [results[at] for at in range(len(cases))]


def _solved(history: History | InputError) -> History:
    if isinstance(history, InputError):
        raise history
    return history
