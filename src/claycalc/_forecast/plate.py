"""What the readings of one plate say by themselves."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from claycalc._errors import BlankError, InputError
from claycalc._forecast.constructions import Construction, asaoka, hyperbolic
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.from_readings import ReadingsForecast, forecast_from
from claycalc._forecast.placed import screened_fill
from claycalc._forecast.record import (
    Floats,
    Record,
    When,
    band_caution,
    in_years,
    record_of,
    rest_cautions,
    start_from_fill,
    start_from_readings,
)
from claycalc._forecast.screening import MOMENT, ROD, Decision, Finding, Kind, Rods, Ruling
from claycalc._messages import Message
from claycalc._progress import Progress, silent

_ROUGH_JUMP = 0.01  # of the settlement: a jump whose size is less sure than this needs measuring


@dataclass(frozen=True)
class Plate:
    """One plate's rows in order of time, with NaN for blanks. Years and metres."""

    name: str
    time: Floats
    reading: Floats  # settlements, or levels
    fill: Floats
    are_levels: bool = False
    rod_length: Floats | None = None  # of the rod whose top was levelled; it holds until the next
    rulings: Mapping[int, Ruling] = field(default_factory=dict)
    start: float | None = None  # the end of filling, if it is given
    rod: float = ROD  # rods come in multiples of this


class Trial(NamedTuple):
    """The second half of the rest period, forecast from the first. Lengths are in metres."""

    split: float  # yr
    mean_error: float
    last_error: float  # forecast less reading
    in_band: bool  # the latest reading


@dataclass
class Analysis:
    """Where the readings cannot give a result, it is None and `cautions` says why."""

    plate: Plate
    fill: Floats  # without the wild heights
    findings: list[Finding]
    cautions: list[str] = field(default_factory=list)
    record: Record | None = None
    start: float = 0.0
    start_from: str = ""
    forecast: ReadingsForecast | None = None
    at_horizon: Floats | None = None  # the 5, 50 and 95 % settlement
    constructions: tuple[Construction | None, ...] = (None, None)

    @property
    def readings(self) -> tuple[Floats, Floats]:
        """The times and the settlements that stand, positive down."""
        if self.record:
            return self.record.time, self.record.unshifted
        taken = ~np.isnan(self.plate.reading)
        values = _of_the_plate(self.plate)[taken]
        return self.plate.time[taken], values[:1] - values if self.plate.are_levels else abs(values)

    def is_question(self, finding: Finding) -> bool:
        """Whether only the engineer can settle it."""
        rough = self.record is not None and finding.error > _ROUGH_JUMP * self.record.size
        return finding.kind in (Kind.STEP, Kind.LATEST) or (rough and not finding.decided)

    @functools.cached_property
    def trial(self) -> Trial | None:
        """How the forecast would have done; None if the record is too short to tell."""
        if not (record := self.record):
            return None
        split = (self.start + record.time[-1]) / 2
        known = record.time <= split
        try:
            earlier = record_of(record.time[known], record.settlement[known])
            forecast = forecast_from(earlier, self.start)
        except BlankError:
            return None
        later = record.settlement[~known]
        low, middle, high = forecast.quantile(record.time[~known], BAND)
        errors, in_band = middle - later, bool(low[-1] <= later[-1] <= high[-1])
        return Trial(float(split), float(np.abs(errors).mean()), float(errors[-1]), in_band)


def analyse_site(
    plates: Sequence[Plate],
    horizon: float,
    interval: float | None = None,
    when: When = in_years,
    progress: Progress = silent,
) -> list[Analysis]:
    """A plate with too few readings does not stop the others.

    A site's rods come in few lengths, so each plate's jumps help to size those of the others.
    """
    analyses, jumps = [], []
    for plate in plates:
        real = [row for row, each in plate.rulings.items() if each.decision is Decision.REAL]
        analyses.append(Analysis(plate, *screened_fill(plate.time, plate.fill, real)))
        with contextlib.suppress(InputError):  # it comes again below
            jumps += [each for each in _record(analyses[-1], ()).findings if each.error]
    for done, each in enumerate(analyses, 1):
        _complete(each, jumps, horizon, interval, when)
        progress(done, len(plates))
    return analyses


def _record(found: Analysis, jumps: Sequence[Finding]) -> Record:
    plate = found.plate
    return record_of(
        plate.time,
        _of_the_plate(plate),
        plate.rulings,
        fill=found.fill,
        are_levels=plate.are_levels,
        rods=Rods(plate.rod, jumps),
    )


def _complete(
    found: Analysis, jumps: Sequence[Finding], horizon: float, interval: float | None, when: When
) -> None:
    try:
        found.record = record = _record(found, jumps)
        findings = (*found.findings, *record.findings, *_lengthenings(found.plate))
        found.findings = sorted(findings, key=lambda each: each.time)
        found.start, found.start_from = _start(found, record)
        found.forecast = forecast_from(record, found.start)
    except InputError as error:
        found.cautions.append(str(error))
        return
    if found.plate.are_levels and record.time[0] > found.plate.time[0] + MOMENT:
        words = "Its first level is missing or set aside, so settlement before {} is not counted."
        found.cautions.append(Message(words, when(record.time[0])))
    found.cautions += rest_cautions(record, found.start, when)
    found.at_horizon = found.forecast.quantile(np.array([horizon]), BAND)[:, 0]
    low, middle, high = found.at_horizon
    found.cautions += filter(None, [band_caution(low, middle, high, "the end of the forecast")])
    found.constructions = (
        _drawn(lambda: asaoka(record, found.start, interval), found.cautions),
        _drawn(lambda: hyperbolic(record, found.start), found.cautions),
    )


def _of_the_plate(plate: Plate) -> Floats:
    """The readings, less the rod's length. Before the first length, any change shows as a jump."""
    if plate.rod_length is None or not (given := np.flatnonzero(~np.isnan(plate.rod_length))).size:
        return plate.reading
    latest = np.searchsorted(given, np.arange(plate.time.size), "right") - 1
    return np.asarray(plate.reading - plate.rod_length[given[np.maximum(latest, 0)]])


def _lengthenings(plate: Plate) -> Iterator[Finding]:
    lengths = np.array([]) if plate.rod_length is None else plate.rod_length
    for last, row in itertools.pairwise(np.flatnonzero(~np.isnan(lengths)).tolist()):
        if rise := float(lengths[row] - lengths[last]):
            yield Finding(row, float(plate.time[row]), Kind.JUMP, -rise, decided=True)


def _start(found: Analysis, record: Record) -> tuple[float, str]:
    if found.plate.start is not None:
        return found.plate.start, "as given"
    if (start := start_from_fill(found.plate.time, found.fill)) is not None:
        return start, "found from the height of fill"
    return start_from_readings(record), "found from the readings"


def _drawn(construct: Callable[[], Construction], cautions: list[str]) -> Construction | None:
    try:
        drawn = construct()
    except InputError as error:
        cautions.append(str(error))
        return None
    cautions += drawn.cautions()
    return drawn
