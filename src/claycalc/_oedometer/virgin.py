"""Which points of a test are virgin loading, and the laws that fit those alone."""

from typing import NamedTuple

import numpy as np

from claycalc._oedometer.compression import Compression
from claycalc._oedometer.fitting import RANGE_TOLERANCE
from claycalc._oedometer.model_fits import fit_chai, fit_trilinear
from claycalc._oedometer.records import CurveChoices, OedometerTest
from claycalc._oedometer.results import ChaiFit, TrilinearFit, Undetermined

BEFORE_YIELD, STRAY = "before yield", "does not fit"


class VirginLoading(NamedTuple):
    """A test as evidence for a compression line."""

    left_out: list[str]  # for each point under load: why it does not count, or ""
    start: float  # kPa
    line: TrilinearFit | Undetermined
    chai: ChaiFit | Undetermined
    may_not_have_yielded: bool


def virgin_loading(test: OedometerTest, start: float | None = None) -> VirginLoading:
    """From a stress in kPa, or else from where the interpretation of the test starts its Cc."""
    reading = Compression(test, CurveChoices())
    curve, doubtful = reading.curve, start is None and reading.cc_is_lower_bound
    if start is None:
        first = 0 if isinstance(reading.virgin, Undetermined) else reading.virgin.start
        start = float(reading.leg.stress[first])
    least = start / RANGE_TOLERANCE
    left_out = [
        branch if branch != "loading" else BEFORE_YIELD if stress < least else ""
        for branch, stress in zip(curve.branches, curve.stress, strict=True)
    ]
    for at in curve.strays:
        left_out[at] = left_out[at] or STRAY
    leg = curve.loading[int(np.searchsorted(curve.loading.stress, least)) :]
    return VirginLoading(left_out, start, fit_trilinear(leg), fit_chai(leg), doubtful)
