"""Every plate of a site, each fitted with its own case, and what can be decided for each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.factors import Interpolated, Prior
from claycalc._forecast.fitted import (
    PlateLikelihood,
    SettlementFit,
    scores_and_misfit,
    tried_for,
)
from claycalc._forecast.piezometers import Dissipation, Piezometer, dissipation_of
from claycalc._forecast.placed import Placed, as_placed, thickness_of
from claycalc._forecast.plate import Analysis
from claycalc._forecast.record import Floats, Record
from claycalc._forecast.removal import Removal
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._messages import Gravity, Message, Subject, gravity_of
from claycalc._progress import Progress, silent

CAUTIOUS = 0.95  # the chance of meeting the limit on the cautious date
_NO_DATES = math.nan, math.nan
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
    """A case fitted to a plate."""

    design: Design
    curves: Interpolated
    record: Record
    fit: SettlementFit
    removal: Removal

    def as_calculated(self, time: Floats) -> Floats:
        """The settlement of the case with no factors, counted from the plate's own zero."""
        moved = self.curves.movement(np.append(time, self.record.time[0]))(self.curves.as_given)[0]
        late_zero = abs(self.record.settlement[0]) <= 3 * self.record.noise
        return np.asarray(moved[:-1] - late_zero * moved[-1])

    @property
    def as_designed(self) -> float:
        """The design settlement of the case with no factors."""
        return float(self.curves.total(self.curves.as_given)[0])

    def date(self, probability: float) -> float:
        """The earliest that has this chance of meeting the limit; NaN if there is none."""
        allowed = self.design.allowed
        return math.nan if allowed is None else self.removal.earliest(allowed, probability)


@dataclass
class Station:
    """A plate with all that belongs to it. `fit_site` fills in what follows the piezometers."""

    alone: Analysis
    design: Design | None = None
    piezometers: Sequence[Piezometer] = ()
    placed: Placed | None = None
    fitted: Fitted | None = None
    dissipations: list[Dissipation] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # each starts with its instrument's name

    @property
    def name(self) -> str:
        """The plate's."""
        return self.alone.plate.name

    def forecast(self, horizon: float) -> Floats | None:
        """The 5, 50 and 95 % settlement: by the fit, or else from the readings alone."""
        if self.fitted:
            return np.asarray(np.quantile(self.fitted.fit.samples(horizon), BAND))
        return self.alone.at_horizon

    @property
    def rate(self) -> float:
        """At the latest reading, in m/yr."""
        return self.alone.record.rate if self.alone.record else math.nan

    def dates(self) -> tuple[float, float]:
        """The likely and the cautious date on which the limit is met; NaN if there is none."""
        return (self.fitted.date(0.5), self.fitted.date(CAUTIOUS)) if self.fitted else _NO_DATES

    def remaining(self) -> Floats | None:
        """The median and the cautious settlement to come, if any surcharge came off at once."""
        if self.fitted:
            return np.array([self.fitted.removal.remaining(each)[0] for each in (0.5, CAUTIOUS)])
        if self.alone.at_horizon is None:
            return None
        return np.maximum(self.alone.at_horizon[1:] - self.alone.readings[1][-1], 0)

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
        if math.isnan(date := fitted.date(CAUTIOUS)):
            return Status.NEVER
        if date > fitted.record.time[-1] + 1e-9:
            return Status.WAIT
        return Status.GO if fitted.removal.has_surcharge else Status.MET

    def warn(self, caution: str, name: str = "") -> None:
        """Add a warning about the plate, or about one of its piezometers."""
        self.cautions.append(about(name or self.name, caution))


def about(name: str, caution: str) -> Message:
    """A warning that `once_each` can join with the like one of another instrument."""
    return Message("{}: {}", Subject("", name=name), caution)


def fit_site(stations: Sequence[Station], progress: Progress = silent) -> None:
    """Fit each station that has a case and a record, and compare its piezometers."""
    groups: dict[object, list[tuple[Station, Design, Record]]] = {}
    for index, each in enumerate(stations):
        if each.design and each.alone.record:
            member = each, each.design, each.alone.record
            groups.setdefault(each.design.group.casefold() or index, []).append(member)
        else:
            _dissipate(each, None)
    steps, solved = _Steps(2 * sum(map(len, groups.values())), progress), {}
    for members in groups.values():
        prior = Prior.covering([design.prior for _, design, _ in members])
        all_curves = []
        for station, design, record in members:
            case = prepare(_as_built(station, design, record)).case
            key, step = repr((case, prior)), steps.next()
            if key not in solved:
                solved[key] = Interpolated(case, prior, step)
            all_curves.append(solved[key])
        _fit_group(members, all_curves, steps.next)


class _Steps:
    """One bar of progress over many calculations of about one length."""

    def __init__(self, count: int, progress: Progress) -> None:
        self._count, self._progress, self._begun = count, progress, 0

    def next(self) -> Progress:
        before, self._begun = self._begun, self._begun + 1
        return lambda done, of: self._progress(100 * before + 100 * done // of, 100 * self._count)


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
    next_step: Callable[[], Progress],
) -> None:
    """Each plate is first fitted alone, which is what its piezometers and group are judged by."""
    plates, piezometers, own_fits = [], [], []
    for (station, _, record), curves in zip(members, all_curves, strict=True):
        try:
            plates.append(PlateLikelihood(curves, record))
        except InputError as error:
            raise InputError(Message("{}: {}", station.name, str(error))) from None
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
        removal = fit.removal(design.handover, next_step())
        station.fitted = Fitted(replace(design, case=curves.case), curves, record, fit, removal)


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
