"""Solve the variants of a case that a fit tries."""

from collections.abc import Sequence

from claycalc._errors import InputError
from claycalc._ground.consolidation import ConsolidationResult, consolidate_many
from claycalc._ground.design import has_rates as has_rates
from claycalc._ground.model import SettlementCase
from claycalc._progress import Progress, silent


def all_solved(
    cases: Sequence[SettlementCase], progress: Progress = silent
) -> list[ConsolidationResult]:
    """Solutions in time of variants that a fit tries, none of which may fail."""
    results = []
    for result in consolidate_many(cases, progress):
        if isinstance(result, InputError):
            raise InputError(
                f"The fit reached a case that is not possible; narrow the ranges. {result}"
            )
        results.append(result)
    return results
