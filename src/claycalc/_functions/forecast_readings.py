"""Forecasts from the readings of a settlement plate."""

import functools
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from claycalc._catalogue import Topic, Values, procedure, sources
from claycalc._catalogue.coerce import to_numbers
from claycalc._catalogue.quantities.forecast import READINGS
from claycalc._errors import InputError, ResultWarning
from claycalc._forecast.cautions import band_caution, finding_cautions, in_years, rest_cautions
from claycalc._forecast.constructions import Construction, asaoka, hyperbolic
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.from_readings import ReadingsForecast, forecast_from
from claycalc._forecast.record import Floats, Record, record_of
from claycalc._forecast.rest import start_from_readings
from claycalc._functions.results import table, table_of

if TYPE_CHECKING:
    import pandas as pd

_RESULTS = table_of(
    "Final settlement (m), U so far, cv and ch (m²/yr), the start (yr), and the line drawn"
)
_COEFFICIENTS = (
    "cv needs drainage_path, and takes all flow to be vertical. ch needs influence_radius and "
    "drain_factor, and takes all flow to be to the drains. Later creep is not included."
)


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
    return _results(drawn, start, drainage_path, influence_radius, drain_factor)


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
    return _results(drawn, start, drainage_path, influence_radius, drain_factor)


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


def _results(
    drawn: Construction,
    start: float,
    drainage_path: float | None,
    influence_radius: float | None,
    drain_factor: float | None,
) -> "pd.DataFrame":
    if (influence_radius is None) != (drain_factor is None):
        raise InputError("ch needs both influence_radius and drain_factor; give both, or neither.")
    results = {
        "final_settlement": drawn.final,
        "degree": drawn.degree,
        "cv": drainage_path and drawn.cv(drainage_path),
        "ch": influence_radius and drain_factor and drawn.ch(influence_radius, drain_factor),
        "start": start,
        "slope": drawn.slope,
        "intercept": drawn.intercept,
    }
    return table(list(results), [list(results.values())])
