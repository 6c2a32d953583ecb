"""Every plate of a site, each fitted with its own case, and what can be decided for each."""

import contextlib
import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from claycalc._cores import cores, shared_out
from claycalc._errors import InputError
from claycalc._forecast.constructions import Flow
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.factors import Interpolated, Prior
from claycalc._forecast.fitted import (
    PlateLikelihood,
    Removal,
    SettlementFit,
    scores_and_misfit,
    tried_for,
)
from claycalc._forecast.piezometers import Dissipation, Piezometer, dissipation_of
from claycalc._forecast.placed import Placed, as_placed, thickness_of
from claycalc._forecast.plate import Analysis
from claycalc._forecast.record import Floats, Record
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._ground.reliance import Z95
from claycalc._messages import Gravity, Message, Subject, gravity_of
from claycalc._progress import Progress, silent

CAUTIOUS = 0.95  # the chance of meeting the limit on the cautious date
_WORTH_A_CORE = 2  # plates
_AHEAD = 0.6  # of the record: how far past it the curves are given closely
# Of the settlement. Surveys fix only roughly how much fill stays, which the readings cannot show.
_ERROR_OF_FILL = 0.01
_UNLIKE_GROUP = (2.0, 0.015)  # times a plate's own misfit, and of its settlement


class Status(Enum):
    """What to do about a plate."""

    GO = "Can come off"
    WAIT = "Wait"
    NEVER = "Limit not met"
    MET = "Limit met"  # with no surcharge in place
    CHECK = "Check first"
    NO_LIMIT = "No limit given"
    NO_CASE = "No case"
    TOO_FEW = "Too few readings"


@dataclass(frozen=True)
class Design:
    """A plate's case, with its point in plan at the plate. Years and metres."""

    case: SettlementCase
    prior: Prior
    title: str = ""  # where the case came from
    handover: float | None = None
    allowed: float | None = None  # to remain
    as_placed: bool = True
    stays: float | None = None  # the thickness of fill that is permanent
    unit_weight: float | None = None  # of the fill, where the case gives pressures
    group: str = ""  # plates of one group share their factors


class Fitted(NamedTuple):
    """What a case gives once it is fitted to a plate. Years and metres."""

    design: Design  # with the loads that were fitted
    time: Floats  # closely for some way past the readings, and then `far_off`
    far_off: Floats  # round years, and last the horizon
    band: Floats  # the 5, 50 and 95 % settlement at `time`, from the plate's own zero
    as_given: Floats  # that of the case with no factors
    factors: dict[str, list[float]]  # 5, 50 and 95 %, before the readings and after them
    totals: tuple[float, float]  # the design settlement, as given and as fitted
    period: str  # over which that is counted
    removal: Removal


@dataclass
class Station:
    """A plate with all that belongs to it. `fit_site` fills in what follows the piezometers."""

    alone: Analysis
    design: Design | None
    flow: Flow
    piezometers: Sequence[Piezometer]
    placed: Placed | None = None
    fitted: Fitted | None = None
    dissipations: list[Dissipation] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # each starts with its instrument's name

    @property
    def name(self) -> str:
        """The plate's."""
        return self.alone.plate.name

    def forecast(self) -> Floats | None:
        """The 5, 50 and 95 % settlement: by the fit, or else from the readings alone."""
        return self.fitted.band[:, -1] if self.fitted else self.alone.at_horizon

    @property
    def rate(self) -> float:
        """At the latest reading, in m/yr."""
        return self.alone.record.rate if self.alone.record else math.nan

    def dates(self) -> tuple[float, float]:
        """The likely and the cautious date on which the limit is met; NaN if there is none."""
        if self.fitted is None or (allowed := self.fitted.design.allowed) is None:
            return math.nan, math.nan
        removal = self.fitted.removal
        return removal.earliest(allowed, 0.5), removal.earliest(allowed, CAUTIOUS)

    def remaining(self) -> Floats | None:
        """The median and the cautious settlement to come, if any surcharge came off at once."""
        if self.fitted:
            return np.array([self.fitted.removal.remaining(each)[0] for each in (0.5, CAUTIOUS)])
        if self.alone.at_horizon is None:
            return None
        return np.asarray(np.maximum(self.alone.at_horizon[1:] - self.alone.readings[1][-1], 0))

    @property
    def status(self) -> Status:
        """An open question or a grave warning comes before any date."""
        alone, fitted = self.alone, self.fitted
        if alone.forecast is None and fitted is None:
            return Status.TOO_FEW
        grave = any(gravity_of(each) is Gravity.GRAVE for each in self.cautions)
        if grave or any(map(alone.is_question, alone.findings)):
            return Status.CHECK
        if fitted is None or fitted.design.allowed is None:
            return Status.NO_LIMIT if fitted else Status.NO_CASE
        if math.isnan(date := self.dates()[1]):
            return Status.NEVER
        if date > alone.readings[0][-1] + 1e-9:
            return Status.WAIT
        return Status.GO if fitted.removal.has_surcharge else Status.MET

    def warn(self, caution: str, name: str = "") -> None:
        """Add a warning about the plate, or about one of its piezometers."""
        self.cautions.append(about(name or self.name, caution))


def about(name: str, caution: str) -> Message:
    """A warning that `once_each` can join with the like one of another instrument."""
    return Message("{}: {}", Subject("", name=name), caution)


def fit_site(
    stations: Sequence[Station], horizon: float, progress: Progress = silent
) -> list[Station]:
    """The stations with their cases fitted, where they have one, and their piezometers compared."""
    by_name: dict[object, list[Station]] = {}
    for index, each in enumerate(stations):
        if each.design and each.alone.record:
            by_name.setdefault(each.design.group.casefold() or index, []).append(each)
        else:
            _dissipate(each, None)
    groups, done = sorted(by_name.values(), key=len, reverse=True), {}
    parts = max(min(cores(), len(groups) // _WORTH_A_CORE), 1)
    batches, count = [groups[first::parts] for first in range(parts)], sum(map(len, groups))
    progress(0, max(count, 1))
    for each in shared_out(functools.partial(_fit_groups, horizon), batches):
        done[each.name] = each
        # The other cores keep pace with this one, though they report only at the end.
        progress(min(len(done) * parts, count), count)
    return [done.get(each.name, each) for each in stations]


def _fit_groups(horizon: float, groups: Sequence[Sequence[Station]]) -> Iterator[Station]:
    solved: dict[str, Interpolated] = {}
    for group in groups:
        members = [(e, e.design, e.alone.record) for e in group if e.design and e.alone.record]
        prior = Prior.covering([design.prior for _, design, _ in members])
        # Only the last group's solutions are kept, which serves for plates under one case.
        kept, solved, all_curves = solved, {}, []
        for station, design, record in members:
            with _naming(station):
                case = prepare(_as_built(station, design, record)).case
                if (key := repr((case, prior))) not in solved:
                    solved[key] = kept.get(key) or Interpolated(case, prior, silent)
            all_curves.append(solved[key])
        yield from _fit_group(members, all_curves, horizon)


@contextlib.contextmanager
def _naming(station: Station) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(about(station.name, str(error))) from None


def _as_built(station: Station, design: Design, record: Record) -> SettlementCase:
    plate, surveyed = station.alone.plate, ~np.isnan(station.alone.fill)
    if not (design.as_placed and surveyed.any()):
        if design.stays is not None:
            station.warn("Fill that stays is not used, since the loads are those of the case.")
        ends = [load.end for load in design.case.loads if load.end is not None]
        if ends and max(ends) < record.time[-1]:
            words = (
                "The surcharge is taken to have gone at {:.4g yr}, as in the case. If it is still "
                "in place, give it a later date there, or give the heights of fill."
            )
            station.warn(Message(words, max(ends)))
        return design.case
    time = plate.time[surveyed]
    thickness, above_ground = thickness_of(time, station.alone.fill[surveyed], record)
    try:
        station.placed = as_placed(
            design.case, time, thickness, float(record.time[-1]), design.stays, design.unit_weight
        )
    except InputError as error:
        words = "The fit has the loads of the case, and not the heights of fill, since {}."
        station.warn(Message(words, str(error)))
        return design.case
    if above_ground:
        words = "The heights of fill sink with the plate, so its settlement is added to them."
        station.warn(Message(words, gravity=Gravity.NOTE))
    for caution in station.placed.cautions:
        station.warn(caution)
    return station.placed.case


def _fit_group(
    members: Sequence[tuple[Station, Design, Record]],
    all_curves: Sequence[Interpolated],
    horizon: float,
) -> Iterator[Station]:
    """Each plate is first fitted alone, which is what its piezometers and group are judged by."""
    plates, piezometers, own_fits = [], [], []
    for (station, _, record), curves in zip(members, all_curves, strict=True):
        with _naming(station):
            plates.append(PlateLikelihood(curves, record))
        own_fits.append(SettlementFit(curves, record))
        _dissipate(station, (curves, scores_and_misfit(own_fits[-1])[0]))
        piezometers += [each.likelihood(curves) for each in station.dissipations if each.in_fit]
    tried = tried_for(plates, piezometers) if piezometers or len(plates) > 1 else None
    for at, ((station, design, record), curves) in enumerate(zip(members, all_curves, strict=True)):
        fit = SettlementFit(curves, record, tried[at]) if tried else own_fits[at]
        (scores, misfit), own_misfit = scores_and_misfit(fit), scores_and_misfit(own_fits[at])[1]
        for warning in fit.warnings:
            station.warn(warning)
        times, share = _UNLIKE_GROUP
        if len(plates) > 1 and misfit > max(times * own_misfit, share * record.size):
            words = (
                "With the factors of its group the case misses the readings by {:.0f mm}, and "
                "with its own by {:.0f mm}. Check its case, or take it out of the group."
            )
            station.warn(Message(words, 1000 * misfit, 1000 * own_misfit, gravity=Gravity.GRAVE))
        for each in station.dissipations:
            predicted = each.predictor(curves)
            band = np.quantile(predicted(scores), BAND, axis=0)
            each.predicted = np.vstack([predicted(curves.as_given), band])
        with _naming(station):
            station.fitted = _results(design, curves, record, fit, horizon, bool(station.placed))
        if design.handover and station.dates()[1] > max(design.handover, record.time[-1]):
            words = (
                "The cautious date is later than the date of the case, at {:.4g yr}. Consider more "
                "surcharge, or a later handover."
            )
            station.warn(Message(words, design.handover))
        yield station


def _results(
    design: Design,
    curves: Interpolated,
    record: Record,
    fit: SettlementFit,
    horizon: float,
    as_surveyed: bool,
) -> Fitted:
    first, latest = record.time[[0, -1]]
    last = min(latest + _AHEAD * (latest - first), horizon)
    changes = [load.end or load.start + load.ramp_time for load in curves.case.loads]
    years = np.array([1.0, 2, 5, 10, 20, 50, 100])
    far_off = np.append(years[(years > last) & (years < 0.85 * horizon)], horizon)
    time = np.unique(
        np.r_[np.linspace(first, last, 40), np.clip(changes, first, last), latest, far_off]
    )
    moved = curves.movement(time)(curves.as_given)[0]
    late_zero = abs(record.settlement[0]) <= 3 * record.noise
    factors, band = fit.factors(), np.quantile(fit.samples(time), BAND, axis=0)
    if as_surveyed:
        further = (
            Z95 * _ERROR_OF_FILL * record.size * np.clip((time - latest) / (latest - first), 0, 1)
        )
        band = band[1] + np.array([[-1], [0], [1]]) * np.hypot(band - band[1], further)
    return Fitted(
        replace(design, case=curves.case),
        time,
        far_off,
        band,
        moved - late_zero * moved[0],
        dict(zip(factors.index, factors.to_numpy().tolist(), strict=True)),
        (float(curves.total(curves.as_given)[0]), fit.total()),
        curves.answers[0].period,
        fit.removal(design.handover),
    )


def _dissipate(station: Station, fitted: tuple[Interpolated, Floats] | None) -> None:
    for piezometer in station.piezometers:
        try:
            found = dissipation_of(piezometer, station.alone, fitted[0].case if fitted else None)
        except InputError as error:
            station.warn(Message("This piezometer is not used. {}", str(error)), piezometer.name)
            continue
        station.dissipations.append(found)
        degrees = found.against_fit(*fitted) if fitted else found.against_asaoka(station.alone)
        disagree = degrees is not None and degrees.disagree
        wanted = not disagree if piezometer.in_fit is None else piezometer.in_fit
        found.degrees, found.in_fit = degrees, wanted and fitted is not None
        for caution in found.cautions:
            station.warn(caution, piezometer.name)
        if degrees and disagree:
            # Ground that is less far on than its plate says is the unsafe side.
            unsafe = degrees.by_piezometer < degrees.by_plate and piezometer.in_fit is None
            words = Message(
                "The piezometer and the plate {} disagree: the degree of consolidation is {:.0%} "
                "by the piezometer and {:.0%} by the plate. Check the tip and its depth{}.",
                station.name,
                degrees.by_piezometer,
                degrees.by_plate,
                ". It is left out of the fit until you say yes or no under Use in the fit"
                if fitted and piezometer.in_fit is None
                else "",
                gravity=Gravity.GRAVE if unsafe else Gravity.CAUTION,
            )
            station.warn(words, piezometer.name)
