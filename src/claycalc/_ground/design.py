"""The design answer: the settlement that the works undergo at one point in plan, by part.

It is immediate and primary settlement and creep, up to the design life. It is counted from time 0,
except that what is built after an excavation does not feel the heave before it. Every result that
an engineer may sign asks this module, so that all of them agree.
"""

import dataclasses
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Values
from claycalc._errors import BlankError, InputError
from claycalc._ground import stresses
from claycalc._ground.bearing import BearingScreen
from claycalc._ground.consolidation import (
    Accuracy,
    ConsolidationResult,
    checked_times,
    consolidate,
    solutions,
)
from claycalc._ground.footings import felt_at_point, footing_loads, footing_warnings
from claycalc._ground.immediate import immediate_settlements, share_in_place
from claycalc._ground.model import CaseError, Floats, Load, SettlementCase
from claycalc._ground.spreading import LONG_SHAPES, distance_outside, surface_share
from claycalc._ground.static import SettlementResult, settle
from claycalc._messages import Gravity, Message, joined, once_each
from claycalc._progress import Progress, silent

_RATES = ("cv", "cv_from", "permeability", "permeability_from")
_NEGLIGIBLE = 0.005  # of all the stress that the loads put under the point
_BEGUN = 0.1  # of a building's load; less than this, placed early, is a blinding or a platform
_MUCH = 0.1  # the share by which two settlements must differ to deserve a warning
_ASTRAY = 500.0  # m from the nearest load
_LEAST = 5e-4  # m; a smaller difference does not show in whole millimetres


class Parts(NamedTuple):
    """Settlements in m."""

    immediate: float
    primary: float
    creep: float

    @property
    def total(self) -> float:
        """All three together."""
        return self.immediate + self.primary + self.creep

    def less(self, other: "Parts") -> "Parts":
        """The difference, part by part."""
        return Parts(*(own - taken for own, taken in zip(self, other, strict=True)))


class DesignSettlement:
    """The settlement to design for, in metres and positive down, from `start` to `end` in years.

    `total` is the sum of `immediate`, `primary` and `creep`. If no layer has cv or permeability,
    `end` is infinite, there is no creep, and an excavation has finished heaving before building.
    """

    def __init__(
        self,
        static: SettlementResult,
        solution: ConsolidationResult | None,
        lacking: CaseError | None = None,
    ) -> None:
        self.static, self.solution, self.case = static, solution, static.case
        self.given = self.case  # as typed, where that is known: estimates may vary in plan
        self.lacking = lacking  # why there is no solution in time, though some layer has a rate
        self.built = built_after_digging(self.case)
        self.start = self.built.start if self.built else 0.0
        self.end = math.inf if solution is None else self.case.design_life

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}={part:.4g} m" for name, part in self.parts._asdict().items())
        answer = f"DesignSettlement(total={self.total:.4g} m, {parts}, {self.period})"
        return "\n".join([answer, *(f"  Warning: {warning}" for warning in self.warnings)])

    @functools.cached_property
    def parts(self) -> Parts:
        """The three parts of `total`."""
        if self.solution is None:
            return self.once_heaved if self.built else self.final
        return self.at(max(self.end, self.start)).less(self.before_building)

    @property
    def total(self) -> float:
        """The design settlement."""
        return self.parts.total

    @property
    def immediate(self) -> float:
        """Its elastic part, from the layers that have E."""
        return self.parts.immediate

    @property
    def primary(self) -> float:
        """Its part by consolidation."""
        return self.parts.primary

    @property
    def creep(self) -> float:
        """Its part by creep."""
        return self.parts.creep

    @property
    def period(self) -> str:
        """From when and until when it is counted, as the end of a sentence."""
        if self.solution is None:
            return (
                f"from {'the end of the heave' if self.built else 'time 0'} until all has drained"
            )
        if self.built:
            return Message("from the start of building at {:g yr} to {:g yr}", self.start, self.end)
        return Message("from time 0 to {:g yr}", self.end)

    def settlement(self, time: ArrayLike) -> Values:
        """The settlement from `start` to each time."""
        times = checked_times(time)
        since = self.movement(times) - self.before_building.total
        return np.where(times < self.start, 0, since)[()]

    def remaining(self, date: ArrayLike) -> Values:
        """The greatest downward movement after a date, so that rebound cannot cancel it."""
        dates = checked_times(date)
        then = self.static.immediate_at(dates)
        highest: Values = np.where(
            dates < self.start, np.minimum(then, self.before_building.immediate), then
        )
        immediate = np.maximum(self.static.immediate - highest, 0)
        return (self.timed.greatest_remaining(dates) + immediate)[()]

    @functools.cached_property
    def warnings(self) -> tuple[str, ...]:
        """What deserves a second look, each cause once."""
        solved = self.solution or self.static
        return once_each([*self._own_warnings(), *self.bearing.warnings, *solved.warnings])

    @functools.cached_property
    def bearing(self) -> BearingScreen:
        """The screen of its loads for undrained bearing failure."""
        return BearingScreen(self.case, self.solution)

    @property
    def timed(self) -> ConsolidationResult:
        """The solution in time, for a result that cannot do without one."""
        if self.solution is None:
            raise self.lacking or BlankError(
                "No layer has cv or permeability, so there is no settlement in time."
            )
        return self.solution

    @property
    def final(self) -> Parts:
        """Under the permanent loads, once all water has drained, and with no creep."""
        return Parts(self.static.immediate, self.static.total, 0.0)

    @property
    def once_heaved(self) -> Parts:
        """The same for what is built in an excavation, if the ground has finished heaving first."""
        return self.final.less(Parts(self._dug.immediate, self._dug.total, 0.0))

    @property
    def by_layer(self) -> tuple[float, ...]:
        """Each layer's share of `total`."""
        if self.solution is None:
            results = (self.static, self._dug)[: 2 if self.built else 1]
            ends = [np.add(each.by_layer, each.immediate_by_layer) for each in results]
        else:
            end, table = max(self.end, self.start), immediate_settlements(self.case)
            placed = [share_in_place(each, np.asarray(end)) for each in stresses.actions(self.case)]
            ends = [self.solution.layer_settlement(end) + np.array(placed) @ table]
            if self.built:
                ends.append(self.solution.layer_settlement(self.start) + self._placed_first @ table)
        return tuple((ends[0] - sum(ends[1:])).tolist())

    @property
    def _placed_first(self) -> Floats:
        """The share of each action that is in place when building starts."""
        start, actions = np.asarray(self.start), stresses.actions(self.case)
        shares = (unloads(e) if e.start == start else share_in_place(e, start) for e in actions)
        return np.array([float(each) for each in shares])

    @functools.cached_property
    def _dug(self) -> SettlementResult:
        case, start = self.case, self.start
        # What is in place then is taken to stay, as a drawdown must to keep the pit dry.
        earlier = [
            dataclasses.replace(given, end=None)
            for given, load in zip(case.loads, stresses.resolved_loads(case), strict=True)
            if load.existing
            or (
                (load.start < start or (load.start == start and (load.pressure or 0) <= 0))
                and (load.end is None or load.end > start)
            )
        ]
        layers = case.layers
        if case.piezometric_start >= start:
            layers = [dataclasses.replace(each, final_piezometric_depth=None) for each in layers]
        footings = [each for each in case.footings if each.start < start]
        return settle(dataclasses.replace(case, layers=layers, loads=earlier, footings=footings))

    @functools.cached_property
    def before_building(self) -> Parts:
        """How far the floor of an excavation has moved when building starts; otherwise nothing."""
        if self.built is None:
            return Parts(0.0, 0.0, 0.0)
        immediate = float(self._placed_first @ self.static.immediate_by_action)
        return self.at(self.start)._replace(immediate=immediate)

    def at(self, time: float) -> Parts:
        """The movement since time 0, by part."""
        primary, creep = self.timed.primary(time), self.timed.secondary(time)
        return Parts(float(self.static.immediate_at(time)), float(primary), float(creep))

    def movement(self, time: ArrayLike) -> Values:
        """The movement since time 0, as a plate on the ground would record it."""
        return self.timed.settlement(time) + self.static.immediate_at(time)

    def net_remaining(self, date: float) -> Parts:
        """All the movement after the date, less any heave, as far as the solution counts it."""
        then = self.at(date)
        creep = max(self.at(self.end).creep - then.creep, 0)
        primary = float(self.timed.remaining(date)) - creep
        return Parts(self.static.immediate - then.immediate, primary, creep)

    def unlike_final_primary(self) -> Iterator[str]:
        """A warning for a result that gives the final primary settlement, if this differs much."""
        if abs(self.total - self.static.total) > max(_MUCH * abs(self.static.total), _LEAST):
            yield Message(
                "The final primary settlement is {:.0f mm}, but the design settlement, {}, is "
                "{:.0f mm}. Design for that one.",
                1000 * self.static.total,
                self.period,
                1000 * self.total,
                gravity=Gravity.GRAVE if self.total > self.static.total else Gravity.NOTE,
            )

    def _not_felt_by_footing(self) -> Iterator[str]:
        """The ground's settlement includes some that a footing on it does not share."""
        case, rows = self.case, self.static.sublayers
        own = next((each for each in felt_at_point(case) if each.shape != "footings"), None)
        if own is None:
            return
        much = max(_MUCH / 2 * abs(self.total), _LEAST)
        if (above := float(rows.settlement[rows.depth < own.depth].sum())) > much:
            yield Message(
                "About {:.0f mm} of the settlement at {} is in the soil above its base, which the "
                "other loads compress. A floor on the ground follows that; the footing does not.",
                1000 * above,
                own.name,
            )
        if self.solution is not None and own.start > self.start:
            before = float(self.settlement(own.start * (1 - 1e-9)))
            if before > much:
                yield Message(
                    "{:.0f mm} of the settlement at {} comes before it is loaded, at {:g yr}. To "
                    "judge what it then feels, limit the settlement remaining after that date.",
                    1000 * before,
                    own.name,
                    own.start,
                )

    def _own_warnings(self) -> Iterator[str]:
        case = self.case
        yield from footing_warnings(case)
        yield from self._not_felt_by_footing()
        if _point_is_astray(case):
            yield Message(
                "The point in plan is at 0, 0, far from every load that has an edge. Set `case.x` "
                "and `case.y` to the place that you want.",
                gravity=Gravity.GRAVE,
            )
        if self.lacking:
            yield no_times(str(self.lacking))
        if self.solution is None:
            timed = {
                "the drains": case.drains is not None,
                "creep": any(layer.c_alpha or layer.creep_ratio for layer in case.layers),
                "the surcharge": any(load.end is not None for load in case.loads),
            }
            if left_out := " and ".join(name for name, given in timed.items() if given):
                yield f"With no solution in time, the results leave out {left_out}."
            return
        if (last := end_of_loading(case)) >= self.end:
            yield Message(
                "The design life of {:g yr} ends no later than the last load, at {:g yr}. Both are "
                "counted from time 0; lengthen the design life.",
                self.end,
                last,
                gravity=Gravity.GRAVE,
            )
        if self.built is None:
            return
        if not any(
            unloads(load) and load.start < self.start for load in stresses.permanent_loads(case)
        ):
            yield Message(
                "Digging and building start at the same time, so the heave cancels part of the "
                "settlement. Give each load its start, or design for the settlement after the "
                "heave.",
                gravity=Gravity.GRAVE,
            )
            return
        heaved = self.once_heaved.primary
        unfinished = self.solution.final_primary - self.before_building.primary
        if heaved - unfinished > _MUCH * abs(heaved):
            yield Message(
                "The ground is still heaving when building starts, which lessens the settlement. "
                "Clay often swells faster than its cv implies. If the heave finishes first, the "
                "primary settlement ends at {:.0f mm}, not {:.0f mm}.",
                1000 * heaved,
                1000 * unfinished,
            )


def design_settlement(case: SettlementCase) -> DesignSettlement:
    """The settlement to design for, as on the summary of a settlement workbook.

    It has immediate and primary settlement and creep, up to the design life. For what is built
    after an excavation it is counted from the start of building, and otherwise from time 0.
    """
    try:
        return _design(case, consolidate(case) if has_rates(case) else None)
    except CaseError as error:
        return _design(case, error)


def design_settlements(
    cases: Sequence[SettlementCase],
    accuracy: Accuracy,
    progress: Progress = silent,
    *,
    needs_time: bool = False,
) -> Iterator[DesignSettlement | InputError]:
    """The same for many cases, solved together. One that fails gives its error in its place."""
    timed = [needs_time or has_rates(case) for case in cases]
    solved = solutions(list(itertools.compress(cases, timed)), accuracy)
    for done, (case, in_time) in enumerate(zip(cases, timed, strict=True), 1):
        found = next(solved) if in_time else None
        try:
            yield found if needs_time and isinstance(found, InputError) else _design(case, found)
        except InputError as error:
            yield error
        progress(done, len(cases))


def _design(
    case: SettlementCase, found: ConsolidationResult | InputError | None
) -> DesignSettlement:
    if isinstance(found, InputError):
        design = _untimed(case, found)
    else:
        design = DesignSettlement(found.static if found else settle(case), found)
    design.given = case
    return design


def _untimed(case: SettlementCase, error: InputError) -> DesignSettlement:
    """The answer with no solution in time, if all that is wrong is that a layer has no rate."""
    if not (isinstance(error, CaseError) and error.field == "cv" and error.index is not None):
        raise error
    static = settle(case)
    if static.case.layers[error.index].cv is not None:
        raise error
    return DesignSettlement(static, None, error if has_rates(static.case) else None)


def _point_is_astray(case: SettlementCase) -> bool:
    """Whether it was left at the origin, with the site on a national grid."""
    if case.x or case.y:
        return False
    loads = [*(e for e in case.loads if e.shape not in ("wide", "drawdown")), *footing_loads(case)]
    return bool(loads) and all(distance_outside(each, 0.0, 0.0) > _ASTRAY for each in loads)


def no_times(fault: str) -> str:
    """The warning that some layer's blank rate leaves the case with no solution in time."""
    return Message("There is no settlement against time. {}", fault, gravity=Gravity.GRAVE)


def has_rates(case: SettlementCase) -> bool:
    """Whether any layer says how fast it consolidates."""
    layers = case.layers if isinstance(case.layers, list | tuple) else ()  # refused when solved
    return any(getattr(layer, name, None) is not None for layer in layers for name in _RATES)


def left_out_of(static: SettlementResult, *, creep: bool) -> Iterator[str]:
    """Warnings for a bare primary settlement, where the design answer would differ much.

    They need no solution in time, since a sheet may hold a thousand such cells.
    """
    design, much = DesignSettlement(static, None), max(_MUCH * abs(static.total), _LEAST)
    left_out = []
    if design.built:
        left_out.append("takes off the heave of the excavation, which the building does not feel")
    elif abs(static.immediate) > much:
        left_out.append(
            Message("leaves out {:.0f mm} of immediate settlement", 1000 * static.immediate)
        )
    cycle = sum(
        layer.thickness
        * (layer.creep_ratio or (layer.c_alpha or 0) / (1 + (layer.void_ratio or 1)))
        for layer in static.case.layers
    )
    if creep and cycle > much / 2:  # a design life is some two log cycles of time
        left_out.append("leaves out creep")
    if left_out:
        yield Message(
            "This is not the design settlement: it {}. Use design_settlement, or "
            "CLAY_GROUND_DESIGN in a cell.",
            joined(", and ", left_out),
        )


def unloads(load: Load) -> bool:
    """Whether a load of `stresses.actions` takes weight off the ground."""
    return load.pressure is not None and load.pressure < 0


def end_of_loading(case: SettlementCase) -> float:
    """The time of the last change of load, the release of a vacuum included."""
    changes = [load.end or load.start + load.ramp_time for load in stresses.actions(case)]
    return max([0, *changes, (case.drains and case.drains.vacuum_end) or 0])


def built_after_digging(case: SettlementCase) -> Load | None:
    """The load with which building starts at the point, if an excavation comes no later.

    A point that is neither in the pit nor under that load belongs to a neighbour, who has stood
    there throughout.
    """
    loads = [load for load in stresses.permanent_loads(case) if load.pressure]
    if not any(map(unloads, loads)):
        return None
    # Each load is weighed by the stress that it puts under the point, so a distant one is no more
    # than a light one.
    depths = stresses.boundaries(case)[-1] * (np.arange(40) + 0.5) / 40
    weighed = [(each, float(np.mean(stresses.load_increase(case, each, depths)))) for each in loads]
    least = _NEGLIGIBLE * sum(abs(size) for _, size in weighed)
    weighed = sorted((each for each in weighed if abs(each[1]) > least), key=lambda w: w[0].start)

    def covers(load: Load) -> bool:
        return bool(surface_share(load, case.x, case.y) > 0)

    def takes_off_fill(load: Load, size: float) -> bool:
        """Fill placed earlier, or with it: a widening may be one outline less another."""
        banks = [each for each, _ in weighed if each.shape in LONG_SHAPES and each.depth == 0]
        together = [each for each in banks if each.start == load.start] * (load in banks)
        placed = sum(
            own
            for each, own in weighed
            if each.start < load.start or (own > 0 and each in together)
        )
        return load.depth == 0 and placed + size > -least

    digs = [load for load, size in weighed if size < 0 and not takes_off_fill(load, size)]
    if not digs:
        return None
    later = [(load, size) for load, size in weighed if size > 0 and load.start >= digs[0].start]
    own = [each for each in later if covers(each[0])] or (later if any(map(covers, digs)) else [])
    if not own:
        return None
    placed = np.cumsum([size for _, size in own])
    main = int(np.argmax(placed >= _BEGUN * placed[-1]))
    first: Load = own[main][0]
    for load, _ in reversed(own[:main]):  # the rows of one ramp are one load
        if load.start + load.ramp_time >= first.start - 1e-9:
            first = load
    return first
