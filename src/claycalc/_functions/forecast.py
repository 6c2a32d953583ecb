"""Forecasts from the readings of a plate, the band of a case, and a case fitted to readings."""

import functools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Topic, Values, procedure, sources
from claycalc._catalogue.coerce import to_measure, to_number, to_numbers, to_option
from claycalc._catalogue.procedures import check_number
from claycalc._catalogue.quantities.forecast import READINGS, SAMPLING
from claycalc._errors import InputError, ResultWarning
from claycalc._forecast.constructions import Construction, Flow, asaoka, hyperbolic
from claycalc._forecast.ensemble import (
    BAND,
    Ensemble,
    Outcomes,
    Range,
    Sampling,
    checked_probability,
    likely_range,
    with_scatter,
)
from claycalc._forecast.factors import Interpolated
from claycalc._forecast.fitted import SettlementFit
from claycalc._forecast.from_readings import ReadingsForecast, forecast_from
from claycalc._forecast.record import (
    Floats,
    Record,
    band_caution,
    finding_cautions,
    in_years,
    record_of,
    rest_cautions,
    start_from_readings,
)
from claycalc._functions.results import table, table_of
from claycalc._ground.consolidation import checked_times
from claycalc._ground.model import SettlementCase
from claycalc._ground.plan import beyond_the_point
from claycalc._ground.prepare import prepare
from claycalc._progress import Progress, silent
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.target import FINAL_PRIMARY, MEANT

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["SettlementBand", "SettlementFit", "fit_settlement", "settlement_band"]

_RESULTS = table_of(
    "Final settlement (m), U so far, cv and ch (m²/yr), the start (yr), and the line drawn"
)
_COEFFICIENTS = (
    "cv needs drainage_path, and takes all flow to be vertical. ch needs influence_radius and "
    "drain_factor, and takes all flow to be to the drains. Later creep is not included."
)

_ENOUGH_FOR_A_FIT = Sampling(samples=100)


@procedure(
    Topic.FORECAST,
    "settlement",
    sources.CLAYCALC,
    quantities=READINGS,
    notes=(
        "The load is taken to stay as it is. The result is positive down, whichever sign the "
        "readings have. Probabilities of 0.05 and 0.95 give the 90 % band."
    ),
)
def forecast_settlement(
    time: Floats, settlement: Floats, at: Any, start: float | None = None, probability: float = 0.5
) -> Values:
    """Settlement at later times, from the readings of a plate alone, with creep and with a band."""
    times = to_numbers(at, "at")
    if np.isinf(times).any():
        raise InputError("at must be finite: creep never ends, so give a time such as 50 years.")
    forecast, cautions = _forecast(time.tobytes(), settlement.tobytes(), start)
    _warn(cautions)
    for last in np.sort(times[~np.isnan(times)])[-1:]:
        low, middle, high = forecast.quantile(np.array([last]), BAND)[:, 0]
        _warn([band_caution(low, middle, high, in_years(last))])
    return forecast.quantile(times.ravel(), probability).reshape(times.shape)[()]


@procedure(Topic.FORECAST, _RESULTS, sources.ASAOKA_1978, quantities=READINGS, notes=_COEFFICIENTS)
def asaoka_construction(
    time: Floats,
    settlement: Floats,
    start: float | None = None,
    drainage_path: float | None = None,
    influence_radius: float | None = None,
    drain_factor: float | None = None,
    interval: float | None = None,
) -> "pd.DataFrame":
    """Final settlement, U and cv or ch from the readings of a plate, by Asaoka's construction."""
    record, start = _resting(time, settlement, start)
    drawn = asaoka(record, start, interval)
    _warn([*finding_cautions(record), *rest_cautions(record, start), *drawn.cautions()])
    return _results(drawn, start, Flow(drainage_path, influence_radius, drain_factor))


@procedure(Topic.FORECAST, _RESULTS, sources.HYPERBOLIC, quantities=READINGS, notes=_COEFFICIENTS)
def hyperbolic_construction(
    time: Floats,
    settlement: Floats,
    start: float | None = None,
    drainage_path: float | None = None,
    influence_radius: float | None = None,
    drain_factor: float | None = None,
) -> "pd.DataFrame":
    """Final settlement, U and cv or ch from the readings of a plate, by the hyperbolic method.

    The asymptote, 1/slope, is corrected to the end of consolidation, which it overestimates.
    """
    record, start = _resting(time, settlement, start)
    drawn = hyperbolic(record, start)
    _warn([*finding_cautions(record), *rest_cautions(record, start), *drawn.cautions()])
    return _results(drawn, start, Flow(drainage_path, influence_radius, drain_factor))


def _resting(time: Floats, settlement: Floats, start: float | None) -> tuple[Record, float]:
    record = record_of(time, settlement)
    return record, start_from_readings(record) if start is None else start


# Neighbouring cells ask for other times and probabilities of one plate, so they share its fit.
@functools.lru_cache(maxsize=8)
def _forecast(
    time: bytes, settlement: bytes, start: float | None
) -> tuple[ReadingsForecast, tuple[str, ...]]:
    record, start = _resting(np.frombuffer(time), np.frombuffer(settlement), start)
    return forecast_from(record, start), (*finding_cautions(record), *rest_cautions(record, start))


def _warn(cautions: Iterable[str | None]) -> None:
    for caution in filter(None, cautions):
        warnings.warn(caution, ResultWarning, stacklevel=4)


def _results(drawn: Construction, start: float, flow: Flow) -> "pd.DataFrame":
    if (flow.influence_radius is None) != (flow.drain_factor is None):
        raise InputError("ch needs both influence_radius and drain_factor; give both, or neither.")
    header = ("final_settlement", "degree", "cv", "ch", "start", "slope", "intercept")
    row = (
        drawn.final,
        drawn.degree,
        *drawn.coefficients(flow),
        start,
        drawn.slope,
        drawn.intercept,
    )
    return table(header, [row])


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
