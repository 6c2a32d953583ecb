"""The settlement of a case with a band, and that case fitted to the readings of a plate."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Values
from claycalc._catalogue.coerce import to_measure, to_number, to_numbers, to_option
from claycalc._catalogue.procedures import check_number
from claycalc._catalogue.quantities.forecast import SAMPLING
from claycalc._errors import InputError
from claycalc._forecast.ensemble import BAND, Ensemble, Outcomes, checked_probability
from claycalc._forecast.factors import Interpolated
from claycalc._forecast.fitted import SettlementFit
from claycalc._forecast.ranges import Range, likely_range, with_scatter
from claycalc._forecast.record import Floats, record_of
from claycalc._forecast.sampling import Sampling
from claycalc._functions.results import table
from claycalc._ground.consolidation import checked_times
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._progress import Progress, silent
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.target import FINAL_PRIMARY, MEANT

if TYPE_CHECKING:
    import pandas as pd
from claycalc._ground.plan import beyond_the_point

__all__ = ["SettlementBand", "SettlementFit", "fit_settlement", "settlement_band"]

_ENOUGH_FOR_A_FIT = Sampling(samples=100)


class SettlementBand:
    """Many equally likely solutions of one case. Times are in years, and settlements in metres.

    It is the design settlement, and a `time` gives the part of that which has happened by then.
    If `result` is "final primary", it is that settlement where no time is given.
    """

    def __init__(self, ensemble: Ensemble, result: str) -> None:
        self._ensemble, self.result = ensemble, result
        self.warnings = (*beyond_the_point(ensemble.best.case), *ensemble.warnings)
        if result == FINAL_PRIMARY:
            self.warnings = (*ensemble.best.unlike_final_primary(), *self.warnings)

    def __repr__(self) -> str:
        low, middle, high = np.quantile(self.samples(), BAND)
        when = FINAL_PRIMARY if self.result == FINAL_PRIMARY else self._ensemble.best.period
        answer = f"SettlementBand({when}: {middle:.3f} m, 90 % band {low:.3f} to {high:.3f} m)"
        return "\n".join([answer, *(f"  Warning: {warning}" for warning in self.warnings)])

    def samples(self, time: ArrayLike | None = None) -> Floats:
        """The settlement of every sample, along the first axis."""
        return self._outcomes().values if time is None else self._ensemble.samples(time)

    def settlement(self, time: ArrayLike | None = None, probability: float = 0.5) -> Values:
        """The settlement that has this chance of not being exceeded."""
        return np.quantile(self.samples(time), checked_probability(probability), axis=0)

    def remaining(self, after: float, probability: float = 0.5) -> float:
        """The same for the greatest downward movement after a time, up to the design life."""
        return self._ensemble.outcomes(after=after).quantile(probability).value

    def chance_of_exceeding(
        self, limit: float, *, time: float | None = None, after: float | None = None
    ) -> float:
        """The chance that the settlement by `time`, or else `after` a time, is over a limit.

        After an excavation it is always about the design settlement, which the building feels.
        """
        outcomes = self._ensemble.outcomes if self._ensemble.best.built else self._outcomes
        return outcomes(time, after).chance_above(to_number(limit, "limit")).value

    def sampling_error(self, time: float | None = None, probability: float = 0.5) -> float:
        """The standard error of `settlement` that is due to the number of samples."""
        return self._outcomes(time).quantile(probability).error

    def importance(
        self, *, time: float | None = None, after: float | None = None
    ) -> "pd.DataFrame":
        """Each input's range, its share of the variance, and its swing from low to high (m)."""
        rows = [
            (each.input.variable.label, *each.input.percentiles(), each.share, each.swing)
            for each in self._outcomes(time, after).influences()
        ]
        return table(("input", "low", "median", "high", "share", "swing"), rows)

    def to_frame(self, time: ArrayLike | None = None) -> "pd.DataFrame":
        """The 5, 50 and 95 % settlement against time."""
        at = self._ensemble.best.timed.times() if time is None else checked_times(time).ravel()
        band = np.quantile(self.samples(at), BAND, axis=0)
        return table(("time", "low", "median", "high"), zip(at, *band, strict=True))

    def _outcomes(self, time: float | None = None, after: float | None = None) -> Outcomes:
        if self.result == FINAL_PRIMARY and time is None and after is None:
            return self._ensemble.final_primary()
        return self._ensemble.outcomes(time, after)


def settlement_band(
    case: SettlementCase,
    ranges: Mapping[str, Sequence[float | str]] | None = None,
    *,
    samples: int = Sampling.samples,
    seed: int = Sampling.seed,
    within_layer: float = Sampling.within_layer,
    between_layers: float = Sampling.between_layers,
    progress: Progress = silent,
    result: str | None = None,
) -> SettlementBand:
    """The settlement of a case whose inputs have likely ranges, by sampling.

    `ranges` gives the 5 and 95 % values of inputs by name, as in {"Peat cc": (3.2, 5.2)}. The
    value in the case is the median. A Cc from `cc_estimate` or from a measured correlation brings
    its own scatter. `within_layer` is the correlation of like parameters of one layer, and
    `between_layers` that of one parameter in two layers. `progress` is called with the number of
    samples done and the number in all. `result` is "design" or "final primary". By default it is
    the design settlement, unless no layer has cv or permeability.
    """
    count, start, within, between = (
        check_number(to_number(value, name), quantity, name)
        for value, (name, quantity) in zip(
            (samples, seed, within_layer, between_layers), SAMPLING.items(), strict=True
        )
    )
    subject = CaseSubject(case, "settlement")
    given = [_range(subject, name, ends) for name, ends in (ranges or {}).items()]
    sampling = Sampling(int(count), int(start), within, between)
    meant = to_option(result, MEANT, "result")
    ensemble = Ensemble(subject, given, sampling, progress)
    return SettlementBand(ensemble, meant or ("design" if ensemble.in_time else FINAL_PRIMARY))


def fit_settlement(
    case: SettlementCase | SettlementBand,
    time: ArrayLike,
    settlement: ArrayLike,
    *,
    progress: Progress = silent,
) -> SettlementFit:
    """Fit a case to the readings of a plate, by factors on compressibility, rate and creep.

    Given the result of `settlement_band`, the factors start from its ranges; given a case, from
    ranges that are usual. `time` is in years on the clock of the case's loads, and `settlement`
    in metres, of either sign.
    """
    record = record_of(checked_times(time).ravel(), to_numbers(settlement, "settlement").ravel())
    if isinstance(case, SettlementBand):
        return SettlementFit(Interpolated(case._ensemble.case, case._ensemble, progress), record)
    subject = CaseSubject(case, "settlement")
    band = Ensemble(subject, [], _ENOUGH_FOR_A_FIT) if with_scatter(subject, []) else None
    return SettlementFit(Interpolated(prepare(case).case, band, progress), record)


def _range(subject: CaseSubject, name: str, ends: Any) -> Range:
    if np.shape(ends) != (2,):
        raise InputError(f"The range of {name} must be two values: a low and a high.")
    variable = subject.variable(name)
    low, high = (to_measure(end, variable.quantity, name) for end in ends)
    return likely_range(subject, variable, low, high)
