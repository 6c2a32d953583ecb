"""The fill, the treatment and the verdict of each section.

Many cases solved together cost little more than one. So the search of each section is a generator,
which yields the cases that it wants solved, and all the searches advance in step.
"""

import math
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from claycalc._errors import InputError
from claycalc._ground.bearing import USUAL_FACTOR, BearingScreen, LiftCheck, solve_gains
from claycalc._ground.consolidation import ROUGH, STUDY, Accuracy
from claycalc._ground.design import DesignSettlement, design_settlements
from claycalc._ground.limits import BEARING, GRADIENT, REMAINING, TOTAL, Limit, LimitKind, governing
from claycalc._ground.model import SettlementCase, boundaries, drains_freely
from claycalc._messages import Message
from claycalc._scheme.model import (
    SPACING,
    SURCHARGE,
    Scheme,
    Section,
    Treatment,
    case_of,
    checked_section,
    given_treatment,
    structures_beside,
)

NONE_NEEDED, DESIGNED, NONE_WILL_DO = "none needed", "designed", "none will do"
SURCHARGE_STEP, GREATEST_SURCHARGE = 0.1, 5.0  # m
_LEVEL_TOLERANCE = 0.008  # m; the fill is given to the centimetre
_NEAR = 0.05  # of its settlement; a fill that ends this near the level can judge a treatment
_MOST_FILL_TRIALS = 12
_GREATEST_FILL = 5  # times the finished height, and 5 m more
_ROUGH_DOUBT = 1.05  # a rough solution that fails a limit by less than this may be wrong


@dataclass(frozen=True)
class SectionResult:
    """One section, in metres. If it has a `fault`, it has no case and its numbers are NaN."""

    section: Section
    position: int  # in the scheme's list, from 0
    fault: InputError | None = None
    case: SettlementCase | None = None  # with the fill needed and the treatment
    settlement: float = math.nan  # the design settlement at the centre line
    remaining: float = math.nan  # after the date
    fill: float = math.nan  # to place, so that the road ends at its height
    drain_spacing: float = math.nan  # 0 for no drains
    drain_depth: float = math.nan
    surcharge: float = math.nan
    design: str = ""  # "none needed", "designed" or "none will do"; blank if it was given
    lifts: tuple[LiftCheck, ...] = ()
    limits: tuple[Limit, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def bearing_factor(self) -> float:
        """The least of its lifts; NaN if none bears on clay."""
        return min((each.factor for each in self.lifts), default=math.nan)

    @property
    def verdict(self) -> str:
        """ "pass" or "FAIL"; "no result" after a fault, and blank with no limits."""
        worst = governing(self.limits)
        return "no result" if self.fault else worst.verdict if worst else ""


class _Request(NamedTuple):
    case: SettlementCase
    accuracy: Accuracy


_Found = TypeVar("_Found")
# A request is sent its answer. A screen is resumed once its gain in strength has been solved.
_Steps = Generator[_Request | BearingScreen, DesignSettlement | None, _Found]


class _Search:
    """One section. Its methods yield requests, and are sent their answers."""

    def __init__(self, scheme: Scheme, index: int) -> None:
        self._scheme, self._index = scheme, index

    def result(self) -> _Steps[SectionResult]:
        scheme = self._scheme
        section = self._section = checked_section(scheme, self._index)
        self._fill, self._rise = section.height, 0.0  # the level gained by a metre of fill
        trials, aims = self._treatments()
        # More treatment helps with the aims, and only hinders with any other limit.
        low, high = 0, len(trials) - 1
        while low < high:
            middle = (low + high) // 2 if low else 0
            rough = yield from self._filled(trials[middle], ROUGH)
            passes = all(each.usage <= _ROUGH_DOUBT for each in self._limits(rough, aims[:2]))
            if passes and BEARING in aims and scheme.bearing_factor:
                yield rough.bearing
                passes = all(each.usage <= _ROUGH_DOUBT for each in self._limits(rough, aims))
            if passes:
                high = middle
            else:
                low = middle + 1
        for treatment in trials[low:]:
            if len(trials) == 1:
                yield from self._filled(treatment, ROUGH)
            design = yield from self._filled(treatment, STUDY)
            yield design.bearing
            if all(each.passes for each in self._limits(design, aims)):
                break
        limits = tuple(self._limits(design, (REMAINING, TOTAL, GRADIENT, BEARING)))
        outcome = NONE_NEEDED if treatment is trials[0] else DESIGNED
        outcome = outcome if all(each.passes for each in limits) else NONE_WILL_DO
        return SectionResult(
            section,
            self._index,
            case=self._case,
            settlement=design.total,
            remaining=float(design.remaining(scheme.date)),
            fill=self._placed,
            drain_spacing=treatment.spacing,
            drain_depth=_drain_depth(design.case),
            surcharge=treatment.surcharge,
            design=outcome if aims else "",
            lifts=design.bearing.against(scheme.bearing_factor or USUAL_FACTOR).checks,
            limits=limits,
            warnings=design.warnings,
        )

    def _treatments(self) -> tuple[list[Treatment], Sequence[LimitKind]]:
        """Those to try, from the least, and the limits that they can help to meet."""
        scheme, section = self._scheme, self._section
        given, aims = given_treatment(scheme, section), (REMAINING, GRADIENT)
        if scheme.design == SPACING and section.drain_spacing is None:
            spacings = (0.0, *scheme.spacings)
            return [given._replace(spacing=each) for each in spacings], (*aims, BEARING)
        if scheme.design == SURCHARGE and section.surcharge is None:
            steps = range(1 + round(GREATEST_SURCHARGE / SURCHARGE_STEP))
            heights = (round(step * SURCHARGE_STEP, 9) for step in steps)
            return [given._replace(surcharge=each) for each in heights], aims
        return [given], ()

    def _filled(self, treatment: Treatment, accuracy: Accuracy) -> _Steps[DesignSettlement]:
        """Find the fill that ends at the road's height, by secants from the last one found."""
        height, before = self._section.height, None
        for _ in range(_MOST_FILL_TRIALS):
            fill = self._placed = max(round(self._fill, 2), 0.01)
            case = self._case = case_of(self._scheme, self._section, treatment, fill)
            design = yield _Request(case, accuracy)
            assert design is not None
            short = height - (fill - design.total)
            rise = self._rise or 1 - design.total / fill
            if before and abs(fill - before[0]) > _LEVEL_TOLERANCE:
                rise = (before[1] - short) / (fill - before[0])
            self._rise = min(max(rise, 0.3), 1.0)
            self._fill, before = max(fill + short / self._rise, fill / 2), (fill, short)
            if abs(short) < max(_LEVEL_TOLERANCE, _NEAR * design.total * (accuracy is ROUGH)):
                return design
            if self._fill > _GREATEST_FILL * (height + 1):
                break
        text = "No fill ends {:g m} above the ground: it sinks as fast as it is placed."
        raise InputError(Message(text, height))

    def _limits(self, design: DesignSettlement, kinds: Sequence[LimitKind]) -> Iterator[Limit]:
        scheme, place = self._scheme, self._section.title
        if REMAINING in kinds and (allowed := self._section.limit_remaining):
            yield Limit(REMAINING, allowed, float(design.remaining(scheme.date)), place)
        if GRADIENT in kinds and scheme.limit_gradient:
            for structure, _ in structures_beside(scheme, self._section):
                change = float(design.remaining(scheme.date)) / structure.transition
                yield Limit(GRADIENT, scheme.limit_gradient, change, structure.name)
        if TOTAL in kinds and scheme.limit_total:
            yield Limit(TOTAL, scheme.limit_total, design.total, place)
        if BEARING in kinds and scheme.bearing_factor and (least := design.bearing.limit):
            yield Limit(BEARING, scheme.bearing_factor, least.found, place)


def section_results(scheme: Scheme, indices: Sequence[int]) -> Iterator[SectionResult]:
    """Some sections of a checked scheme, as each is finished. One that fails has its fault."""
    searches = {index: _Search(scheme, index).result() for index in indices}
    answers: dict[int, DesignSettlement | InputError | None] = dict.fromkeys(indices)
    waiting: dict[int, _Request | BearingScreen] = {}
    while answers:
        for index, answer in answers.items():
            try:
                if isinstance(answer, InputError):
                    raise answer
                waiting[index] = searches[index].send(answer)
            except StopIteration as finished:
                yield finished.value
            except InputError as fault:
                yield SectionResult(scheme.sections[index], index, fault.with_traceback(None))
        answers = _next_answers(waiting)
        waiting = {at: each for at, each in waiting.items() if at not in answers}


def _next_answers(
    waiting: Mapping[int, _Request | BearingScreen],
) -> dict[int, DesignSettlement | InputError | None]:
    """The quickest kind of request goes first, so that the slow ones gather and go together."""
    requests = {at: each for at, each in waiting.items() if isinstance(each, _Request)}
    if not requests:
        solve_gains([each for each in waiting.values() if isinstance(each, BearingScreen)])
        return dict.fromkeys(waiting)
    accuracy = min(each.accuracy for each in requests.values())
    cases = {at: each.case for at, each in requests.items() if each.accuracy == accuracy}
    solved = design_settlements(list(cases.values()), accuracy, needs_time=True)
    return dict(zip(cases, solved, strict=True))


def _drain_depth(case: SettlementCase) -> float:
    """Drains stop at the base of the lowest layer that holds water, if not before."""
    if case.drains is None:
        return 0.0
    bases = zip(case.layers, boundaries(case)[1:], strict=True)
    lowest = max((base for layer, base in bases if not drains_freely(layer)), default=0.0)
    return float(min(lowest, case.drains.depth or math.inf))
