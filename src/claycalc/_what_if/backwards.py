"""Solve a settlement case backwards: for a load, a drain spacing or a surcharge."""

import contextlib
import dataclasses
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from claycalc._catalogue import unchecked
from claycalc._errors import BlankError, InputError
from claycalc._formulas.drains import drain_radius_of_influence
from claycalc._ground import fill
from claycalc._ground.bearing import BearingScreen
from claycalc._ground.consolidation import STUDY
from claycalc._ground.design import (
    DesignSettlement,
    built_after_digging,
    design_settlement,
    design_settlements,
)
from claycalc._ground.fields import updated
from claycalc._ground.footings import footing_loads
from claycalc._ground.in_time.classical_creep import classical_layers
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.plan import beyond_the_point, plan_around
from claycalc._ground.prepare import prepare
from claycalc._ground.static import settle
from claycalc._ground.sweep import Input, changed, total_settlement
from claycalc._labels.numbers import quoted
from claycalc._messages import Message
from claycalc._progress import Progress, silent
from claycalc._what_if.case import load_title
from claycalc._what_if.search import Search, first_root
from claycalc._what_if.subject import reduced
from claycalc._what_if.target import Target, WithinLimits, in_mm, usage_of, what_governs

CLOSEST_SPACING, WIDEST_SPACING = 0.5, 10.0  # m
DRAIN_DEGREE, SURCHARGE_DEGREE = 0.9, 1.0  # the aims, where none is given
_LOADS = (0, 100, 1000, 10_000)  # kPa
GREATEST_SURCHARGE = 200.0  # kPa, some 10 m of fill; or the permanent loads, if they are more
_SURCHARGES = (0, 0.05, 0.125, 0.25, 0.5, 1)  # of the greatest
_SPACINGS = (WIDEST_SPACING, 3.5, 2.4, 1.7, 1.2, 0.8)
_LIGHTEST, _CLOSELY = 0.01, 1e-4  # kPa; of the pressure that meets a limit
_MET = 0.01  # of the settlement; a root that misses by more is a step, where building begins
_LEAST_HEIGHT = 1e-12  # m; a fill cannot have none


class NoAnswerError(BlankError):
    """The question is sound, but no value meets it, or none is needed."""


def _no_answer(template: str, *values: object) -> NoAnswerError:
    return NoAnswerError(Message(template, *values))


class Solution(NamedTuple):
    """The value found, the case with it, and what was solved for, in words."""

    value: float
    case: SettlementCase
    unknown: str
    warnings: tuple[str, ...]
    load: int | None = None  # the index in `case` of the load that was sized
    by_design: bool = False  # the settlement allowed was the design settlement
    target: Target | None = None
    date: float | None = None  # at which a fill has its level

    def checked(self) -> tuple[list[tuple[str, float]], tuple[str, ...]]:
        """The case worked forwards: settlements in metres with their labels, and all warnings."""
        final = ("Final primary settlement under the permanent loads", total_settlement(self.case))
        try:
            design = design_settlement(self.case)
        except InputError:  # an answer for the final primary settlement stands without it
            return [final], self.warnings
        checks: list[tuple[str, float]] = [
            (Message("Design settlement, {}", design.period), design.total)
        ]
        if not self.by_design:
            checks.insert(0, final)
        if self.date is not None:
            checks.append((Message("Settlement by {:g yr}", self.date), design.at(self.date).total))
        if self.target is None:
            return checks, self.warnings
        time = self.target.time
        by_date = {
            "Primary settlement by {:g yr}": design.at(time).primary,
            "Net settlement after {:g yr}, with creep": design.net_remaining(time).total,
            "Greatest downward movement after {:g yr}": float(design.remaining(time)),
        }
        checks += [(Message(words, time), value) for words, value in by_date.items()]
        return checks, (*self.warnings, *self.target.cautions(design))


def solve_load(
    case: SettlementCase,
    settlement: float | None,
    which: str | None = None,
    *,
    design: bool = False,
) -> Solution:
    """The pressure of one permanent load at which the settlement is as allowed.

    That is the final primary settlement, unless `design` is chosen or there is an excavation. With
    no settlement given, the governing limit of the case is just met.
    """
    trial, title, index = _load_to_size(case, which)

    @functools.cache
    def answer(pressure: float) -> DesignSettlement:
        (found,) = design_settlements([trial(pressure)], STUDY)
        if isinstance(found, InputError):
            raise found
        return found

    if settlement is None:
        if prepare(case).case.limits is None:
            raise BlankError(
                Message("`settlement` is blank, and the case has no limits. Give one.")
            )
        return _within_limits(trial, answer, title, index)

    @functools.cache
    def total(pressure: float) -> float:
        return answer(pressure).total if design else total_settlement(trial(pressure))

    design = design or built_after_digging(prepare(trial(_LOADS[1])).case) is not None
    if total(0) > settlement:
        raise _no_answer(
            "Even with no pressure from {} the ground settles {}, more than the {} allowed. "
            "Reduce the other loads, or allow more.",
            title,
            in_mm(total(0)),
            in_mm(settlement),
        )
    pressures = _possible(trial, _LOADS)
    pressure = first_root(
        lambda each: total(each) - settlement, pressures, 1e-5 if design else 1e-12
    )
    if pressure is None:
        raise _no_answer(
            "No pressure of {} gives {}: {:,.0f kPa} gives only {}. Check the unit of the "
            "settlement.",
            title,
            in_mm(settlement),
            pressures[-1],
            in_mm(total(pressures[-1])),
        )
    if design:
        if abs(total(pressure) - settlement) > _MET * settlement:
            raise _no_answer(
                "No pressure of {} gives {}: however light it is, the ground settles more than "
                "that once building starts. Reduce the other loads.",
                title,
                in_mm(settlement),
            )
        warnings = answer(pressure).warnings
    else:
        warnings = _static_warnings(trial(pressure))
        with contextlib.suppress(InputError):  # this answer needs no solution in time
            warnings = (*answer(pressure).unlike_final_primary(), *warnings)
    unknown, warnings = f"Pressure of {title}", (*beyond_the_point(case), *warnings)
    return Solution(pressure, trial(pressure), unknown, warnings, index, design)


def _load_to_size(
    case: SettlementCase, which: str | None
) -> tuple[Callable[[float], SettlementCase], str, int | None]:
    """The case at a pressure, what has that pressure, and its index. Footings keep in step."""
    prepared = prepare(case).case
    loads, footings = list(prepared.loads), footing_loads(prepared)
    if footings and reduced(which or "footings") == "footings":
        greatest = max(each.pressure or 0 for each in footings) or 1.0

        def scaled(pressure: float) -> SettlementCase:
            sized = (
                updated(each, force=None, pressure=(load.pressure or 0) * pressure / greatest)
                for each, load in zip(prepared.footings, footings, strict=True)
            )
            return dataclasses.replace(case, footings=tuple(sized))

        return scaled, "the most heavily pressed footing, with the others in proportion", None
    index = _chosen(loads, which, temporary=False)

    def trial(pressure: float) -> SettlementCase:
        sized = _sized(loads[index], pressure)
        return dataclasses.replace(case, loads=[*loads[:index], sized, *loads[index + 1 :]])

    return trial, load_title(index, loads[index]), index


def _within_limits(
    trial: Callable[[float], SettlementCase],
    answer: Callable[[float], DesignSettlement],
    title: str,
    index: int | None,
) -> Solution:
    pressures = _possible(trial, (_LIGHTEST, *_LOADS[1:]))

    def usage(pressure: float) -> float:
        return usage_of(answer(pressure))

    if usage(_LIGHTEST) > 1:  # in a pit, too light a building is lifted by the heave
        from scipy.optimize import fminbound

        best = _LIGHTEST
        if any(each.total < 0 for each in plan_around(answer(_LIGHTEST)).points):
            above = next((at for at in pressures if usage(at) > usage(_LIGHTEST)), pressures[-1])
            best = float(fminbound(usage, _LIGHTEST, above, xtol=above / 500))
        if usage(best) > 1:
            (reason,) = what_governs(answer(best))
            raise _no_answer("The limits are not met at any pressure of {}. {}", title, reason)
        pressures = [best, *(each for each in pressures if each > best)]
    pressure = first_root(lambda each: usage(each) - 1, pressures, _CLOSELY)
    if pressure is None:
        raise _no_answer(
            "The limits are met by any pressure of {} up to {:,.0f kPa}.", title, pressures[-1]
        )
    pressure *= 1 - 10 * _CLOSELY  # on the side that passes
    warnings = (*plan_around(answer(pressure)).warnings, *what_governs(answer(pressure)))
    return Solution(pressure, trial(pressure), f"Pressure of {title}", warnings, index, True)


def solve_height(
    case: SettlementCase, level: float, date: float | None, which: str | None
) -> Solution:
    """The height of a fill that ends at a level, after primary settlement or else at a date."""
    index = None
    if which is not None:
        named = (
            at
            for at in fill.lasting_fills(case)
            if reduced(which) in (reduced(case.loads[at].name), str(at + 1), f"load{at + 1}")
        )
        if (index := next(named, None)) is None:
            raise InputError(f"{quoted(which)} is no permanent load with a height and unit weight.")
    height, found, index = fill.solve_fill(case, level, date, index)
    warnings = _static_warnings(found) if date is None else design_settlement(found).warnings
    if date is None and any(layer.c_alpha or layer.creep_ratio for layer in found.layers):
        warnings += ("This answer counts primary settlement only: creep comes on top of it.",)
    unknown = f"Height of {load_title(index, case.loads[index])}"
    return Solution(height, found, unknown, warnings, index, date=date)


def solve_spacing(case: SettlementCase, target: Target, progress: Progress = silent) -> Solution:
    """The widest spacing of the case's drains that meets the target."""
    moved: list[str] = []
    if isinstance(target, WithinLimits):
        limits = prepare(case).case.limits
        if limits and limits.remaining and limits.after not in (None, target.time):
            words = (
                "What remains is counted from {:g yr}, as asked, and not from the case's {:g yr}."
            )
            moved.append(Message(words, target.time, limits.after))
        case = changed(case, {Input("limits", None, "after"): target.time})
    drains = prepare(case).case.drains
    if drains is None:
        raise InputError("The case has no drains. Add them, with a diameter and any trial spacing.")
    if drains.start >= target.time:
        raise _no_answer(
            "The drains go in at {:g yr}, which is not before the date, {:g yr}. Install them"
            " earlier, or allow more time.",
            drains.start,
            target.time,
        )

    def trial(spacing: float) -> SettlementCase:
        if spacing == math.inf:
            return dataclasses.replace(case, drains=None)
        return changed(case, {Input("drains", None, "spacing"): spacing})

    served = 2 * unchecked(drain_radius_of_influence)(1.0, drains.pattern)
    closest = max(CLOSEST_SPACING, 1.05 * drains.diameter * drains.smear_ratio / float(served))
    spacings = [*(each for each in _SPACINGS if each > closest), closest]
    search = Search(trial, spacings, target, progress)
    if search.meets(spacings[0]):
        if search.meets(math.inf):
            raise _no_answer("No drains are needed: without them {}.", search.words(math.inf))
        raise _no_answer(
            "Any spacing up to {:.3g m} will do: there {}.",
            spacings[0],
            search.words(spacings[0]),
        )
    spacing = search.first_to_meet()
    if spacing is None:
        raise _no_answer(
            "No spacing meets the target: even at {:.3g m} {}. Allow more time, deepen the "
            "drains or add a surcharge.",
            closest,
            search.words(closest),
        )
    unknown = f"Spacing of the drains, {drains.pattern} grid"
    warnings = (*moved, *_not_aimed_at(case, target), *search.warnings(spacing))
    return Solution(spacing, trial(spacing), unknown, warnings, target=target)


def solve_surcharge(
    case: SettlementCase, target: Target, which: str | None = None, progress: Progress = silent
) -> Solution:
    """The least surcharge that, taken off at the date, meets the target.

    It is the case's own temporary load, or else has the plan and timing of a permanent one.
    """
    prepared = prepare(case).case
    loads = list(prepared.loads)
    index = _chosen(loads, which, temporary=True)
    model, title = loads[index], load_title(index, loads[index])
    if model.end is None:
        index, title = len(loads), f"a surcharge with the plan and timing of {title}"
    if model.start + model.ramp_time > target.time or model.start >= target.time:
        raise _no_answer(
            "The surcharge is not in place until {:g yr}, and the date is {:g yr}. Place it "
            "earlier, or allow more time.",
            model.start + model.ramp_time,
            target.time,
        )

    def trial(pressure: float, end: float | None = target.time) -> SettlementCase:
        surcharge = dataclasses.replace(_sized(model, pressure), end=end)
        return dataclasses.replace(case, loads=[*loads[:index], surcharge, *loads[index + 1 :]])

    lasting = sum(max(_pressure(load) or 0, 0) for load in loads if load.end is None)
    greatest = max(GREATEST_SURCHARGE, lasting)
    pressures = _possible(lambda each: trial(each, None), [greatest * at for at in _SURCHARGES])
    search = Search(trial, pressures, target, progress)
    if search.meets(0):
        raise _no_answer("No surcharge is needed: without one {}.", search.words(0))
    pressure = search.first_to_meet()
    if pressure is None:
        advice = "Allow more time, or add drains."
        if not target.by_degree and classical_layers(prepared):
            advice += " By the classical method a surcharge does not reduce creep: use isotaches."
        best = search.best()
        raise _no_answer(
            "No surcharge meets the target, up to {:.0f kPa}, beyond which none is sensible. "
            "At best, under {:.0f kPa}, {}. {}",
            pressures[-1],
            best,
            search.words(best),
            advice,
        )
    warnings = (*_not_aimed_at(case, target), *search.warnings(pressure))
    if pressure > lasting:
        warnings += (
            Message(
                "The surcharge of {:.0f kPa} is more than the permanent load of {:.0f kPa}. Check"
                " that the ground can carry it: stability is only screened.",
                pressure,
                lasting,
            ),
        )
    unknown = f"Pressure of {title}, taken off at the date"
    return Solution(pressure, trial(pressure), unknown, warnings, index, target=target)


def _not_aimed_at(case: SettlementCase, target: Target) -> Iterable[str]:
    return () if isinstance(target, WithinLimits) else beyond_the_point(case)


def _static_warnings(case: SettlementCase) -> tuple[str, ...]:
    result = settle(case)
    return (*BearingScreen(result.case).warnings, *result.warnings)


def _pressure(load: Load) -> float | None:
    """The pressure of a new load or fill; None for anything that cannot be sized."""
    if load.existing:
        return None
    return load.pressure if load.height is None else load.height * (load.unit_weight or 0)


def _sized(load: Load, pressure: float) -> Load:
    if load.height is None or load.unit_weight is None:
        return dataclasses.replace(load, pressure=pressure)
    return dataclasses.replace(load, height=max(pressure / load.unit_weight, _LEAST_HEIGHT))


def _possible(trial: Callable[[float], SettlementCase], pressures: Sequence[float]) -> list[float]:
    """The rising pressures, ended short of any that the ground's models cannot take."""

    def works(pressure: float) -> bool:
        try:
            total_settlement(trial(pressure))
        except InputError:
            return False
        return True

    if works(pressures[-1]):
        return list(pressures)
    good = [pressures[0], *itertools.takewhile(works, pressures[1:-1])]
    low, high = good[-1], pressures[len(good)]
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if works(middle) else (low, middle)
    return [*good, low]


def _chosen(loads: Sequence[Load], which: str | None, *, temporary: bool) -> int:
    """The load that a name or number means; with none given, the only one that suits."""
    pressures = [at for at, load in enumerate(loads) if _pressure(load) is not None]
    lasting = [at for at in pressures if loads[at].end is None]
    suited = pressures if temporary else lasting
    if not suited:
        raise InputError("The case has no permanent pressure. Add a load, with a trial pressure.")
    if which is None:
        found = [at for at in suited if at not in lasting] or lasting
        found = [at for at in found if (_pressure(loads[at]) or 0) >= 0] or found
    else:
        found = [at for at in suited if reduced(which) == reduced(loads[at].name)]
        found = found or [at for at in suited if reduced(which).removeprefix("load") == str(at + 1)]
    if len(found) == 1:
        return found[0]
    choices = " or ".join(load_title(at, loads[at]) for at in suited[:6])
    fault = (
        "There are several loads" if which is None else f"{quoted(which)} is no one load to vary"
    )
    raise InputError(f"{fault}. Name {choices}.")
