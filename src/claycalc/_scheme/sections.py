"""The fill, the treatment and the verdict of each section.

Many cases solved together cost little more than one. So the search of each section is a generator,
which yields the cases that it wants solved, and all the searches advance in step.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._ground.bearing import USUAL_FACTOR, LiftCheck, solve_gains
from claycalc._ground.consolidation import ROUGH, Accuracy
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
    greatest_surcharge,
    structures_beside,
)

NONE_NEEDED, DESIGNED, NONE_WILL_DO = "none needed", "designed", "none will do"
SURCHARGE_STEP, GREATEST_SURCHARGE = 0.1, 10.0  # m
_LEVEL_TOLERANCE = 0.004  # m; the fill is then given to the centimetre
_MOST_FILL_TRIALS = 12
_GREATEST_FILL = 5  # times the finished height, and 5 m more
_ROUGH_DOUBT = 1.03  # a rough solution that fails a limit by less than this may be wrong
_FULL = Accuracy(300, 1e-5, 1e-9)  # as `consolidate`, so that an opened section gives the same


@dataclass(frozen=True)
class SectionResult:
    """One section, in metres. If it has a `fault`, it has no case and its numbers are NaN."""

    section: Section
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
    screened: bool = False


class _Search:
    """One section. Its methods yield requests, and are sent their answers."""

    def __init__(self, scheme: Scheme, index: int) -> None:
        self._scheme, self._index = scheme, index

    def result(self) -> Generator[_Request, DesignSettlement, SectionResult]:
        scheme = self._scheme
        section = self._section = checked_section(scheme, self._index)
        self._fill, self._rise = section.height, 0.8
        trials, aims = self._treatments()
        # More treatment helps with the aims, and only hinders with any other limit.
        low, high = 0, len(trials) - 1
        while low < high:
            middle = (low + high) // 2 if low else 0
            rough = yield from self._filled(trials[middle])
            if BEARING in aims and scheme.bearing_factor:
                rough = yield _Request(rough.case, ROUGH, screened=True)
            if all(each.usage <= _ROUGH_DOUBT for each in self._limits(rough, aims)):
                high = middle
            else:
                low = middle + 1
        for treatment in trials[low:]:
            yield from self._filled(treatment)
            fill = round(self._fill, 2) or self._fill
            case = case_of(scheme, section, treatment, fill)
            design = yield _Request(case, _FULL, screened=True)
            if all(each.passes for each in self._limits(design, aims)):
                break
        limits = tuple(self._limits(design, (REMAINING, TOTAL, GRADIENT, BEARING)))
        outcome = NONE_NEEDED if treatment is trials[0] else DESIGNED
        outcome = outcome if all(each.passes for each in limits) else NONE_WILL_DO
        return SectionResult(
            section,
            case=case,
            settlement=design.total,
            remaining=float(design.remaining(scheme.date)),
            fill=fill,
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
            highest = min(greatest_surcharge(scheme, section), GREATEST_SURCHARGE)
            steps = range(1 + int(highest / SURCHARGE_STEP + 1e-9))
            heights = (round(step * SURCHARGE_STEP, 9) for step in steps)
            return [given._replace(surcharge=each) for each in heights], aims
        return [given], ()

    def _filled(
        self, treatment: Treatment
    ) -> Generator[_Request, DesignSettlement, DesignSettlement]:
        """Find the fill that ends at the road's height, by secants from the last one found."""
        height, before = self._section.height, None
        for _ in range(_MOST_FILL_TRIALS):
            fill = self._fill
            design = yield _Request(case_of(self._scheme, self._section, treatment, fill), ROUGH)
            short = height - (fill - design.total)
            if before is not None:
                self._rise = min(max((before[1] - short) / (fill - before[0]), 0.1), 1.0)
            self._fill, before = max(fill + short / self._rise, fill / 2), (fill, short)
            if abs(short) < _LEVEL_TOLERANCE:
                return design
            if self._fill > _GREATEST_FILL * (height + 1):
                break
        raise InputError(
            Message(
                "No fill ends {:g m} above the ground: it sinks as fast as it is placed.", height
            )
        )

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


def section_results(scheme: Scheme, indices: Sequence[int]) -> Iterator[tuple[int, SectionResult]]:
    """Some sections of a checked scheme, as each is finished. One that fails has its fault."""
    searches = {index: _Search(scheme, index).result() for index in indices}
    results: dict[int, SectionResult] = {}
    waiting: dict[int, _Request] = {}

    def advance(index: int, answer: DesignSettlement | InputError | None) -> None:
        waiting.pop(index, None)
        try:
            if isinstance(answer, InputError):
                raise answer
            waiting[index] = searches[index].send(answer) if answer else next(searches[index])
        except StopIteration as finished:
            results[index] = finished.value
        except InputError as fault:
            results[index] = SectionResult(scheme.sections[index], fault.with_traceback(None))

    for index in indices:
        advance(index, None)
    while results or waiting:
        while results:
            yield results.popitem()
        if not waiting:
            break
        # The close solutions wait for one another, since they are the slow ones.
        accuracy = min(each.accuracy for each in waiting.values())
        asked = {at: each for at, each in waiting.items() if each.accuracy == accuracy}
        cases = [each.case for each in asked.values()]
        answers = dict(
            zip(asked, design_settlements(cases, accuracy, needs_time=True), strict=True)
        )
        solved = {at: each for at, each in answers.items() if isinstance(each, DesignSettlement)}
        solve_gains([each.bearing for at, each in solved.items() if asked[at].screened])
        for index, answer in answers.items():
            advance(index, answer)


def _drain_depth(case: SettlementCase) -> float:
    """Drains stop at the base of the lowest layer that holds water, if not before."""
    if case.drains is None:
        return 0.0
    bases = zip(case.layers, boundaries(case)[1:], strict=True)
    lowest = max((base for layer, base in bases if not drains_freely(layer)), default=0.0)
    return float(min(lowest, case.drains.depth or math.inf))
