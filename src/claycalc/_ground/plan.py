"""The design settlement all over a site, how uneven it is, and the verdict against the limits."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._ground import limits, stresses
from claycalc._ground.consolidation import MANY
from claycalc._ground.design import (
    DesignSettlement,
    design_settlement,
    design_settlements,
    end_of_loading,
    unloads,
)
from claycalc._ground.distortion import (
    Distortion,
    Pair,
    Places,
    of_building,
    of_line,
    plane_tilt,
    whole_range,
    widest_gap,
)
from claycalc._ground.fields import updated
from claycalc._ground.immediate import immediate_total
from claycalc._ground.limits import Limit, LimitKind, governing
from claycalc._ground.model import CaseError, Floats, Footing, Limits, Load, Point, SettlementCase
from claycalc._ground.points import Figures, corners, figures_of, judged_loads, points_of
from claycalc._ground.prepare import cleaned_case
from claycalc._ground.quadrature import Ground
from claycalc._ground.spreading import covers, outline_of, rigid_places
from claycalc._ground.static import settle
from claycalc._ground.sweep import Input, total_settlements
from claycalc._ground.zone import near_edge
from claycalc._messages import Gravity, Message, Subject, once_each
from claycalc._progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

_FEW = 9  # so many points are solved as closely as the point calculated
_STEPS = 12  # along a line, at least
_DONE = 5e-4  # of the settlement; with less than this to come, consolidation is over
_SLIGHT = 0.02  # of the greatest settlement
_PANELS = 6  # of the integration over depth
_BUILDING = "Building"
MEASURES = {
    limits.DIFFERENTIAL: "differential",
    limits.DISTORTION: "angular_distortion",
    limits.DEFLECTION: "deflection_ratio",
}

Place = tuple[float, float]


class PointSettlement(NamedTuple):
    """One point's design settlement in metres. NaN marks what was not found, or not asked for."""

    name: str
    group: str  # its building or line, if any
    x: float
    y: float
    total: float
    remaining: float
    start: float  # yr, from which `total` is counted
    final_primary: float


class SettlementInPlan:
    """The design settlement of every footing, named point and line of a case.

    `points` and `pairs` have the worst first. `distortions` has one entry for each building or
    line. `limits` has one for each limit of the case, and `passes` is None if there are none.
    """

    def __init__(
        self,
        case: SettlementCase,
        design: DesignSettlement | None = None,
        date: float | None = None,
        progress: Progress = silent,
    ) -> None:
        """`design` is that of the case's own point, if it is known already."""
        self._given = cleaned_case(case)  # as typed, so that estimates follow each point's stress
        self.design = design or design_settlement(self._given)
        self.case, self._allowed = self.design.case, self._given.limits or Limits()
        self.date = next(
            each
            for each in (date, self._allowed.after, end_of_loading(self.case))
            if each is not None
        )
        self.compared = points_of(self.case)
        self.buildings = self._buildings()
        self.lines = self._lines()
        self._spreads = judged_loads(self.case) if self.case.limits else []
        groups = [("", self.compared), *self.buildings.items(), *self.lines.items()]
        groups += [(each.name, each.landmarks + each.between) for each in self._spreads]
        places = {_place(each): None for _, members in groups for each in members}
        self._errors: dict[Place, InputError] = {}
        self.solved_in_time = 0
        # Whether the design settlement may differ from the final one somewhere on the site
        passing = any(e.end is not None or unloads(e) for e in stresses.actions(self.case))
        self.time_matters = passing or self.case.drains is not None or not _is_over(self.design)
        self._found = self._solve(list(places), progress)
        listed = {
            (each.name, _place(each)): self.at(each, name)
            for name, members in groups
            for each in members
        }

        def rank(each: PointSettlement) -> float:  # the point calculated wins a near tie
            return -round(_size(each.total) * (1 + _DONE * (each.name == self.compared[0].name)), 7)

        self.points = tuple(sorted(listed.values(), key=rank))

    def __repr__(self) -> str:
        worst = self.points[0]
        lines = [
            f"SettlementInPlan({len(self.points)} points, {worst.total:.4g} m at {worst.name})"
        ]
        lines += [f"  {each.words}: {each.verdict}" for each in self.limits]
        return "\n".join([*lines, *(f"  Warning: {warning}" for warning in self.warnings)])

    def at(self, point: Point, group: str = "") -> PointSettlement:
        """The result at one of its own points."""
        found = self._found[_place(point)]
        figures = found.design, found.remaining, found.start, found.final_primary
        return PointSettlement(point.name, group, point.x, point.y, *figures)

    def to_frame(self) -> "pd.DataFrame":
        """The `points` as a table."""
        import pandas as pd

        return pd.DataFrame(self.points, columns=list(PointSettlement._fields))

    @property
    def distortions(self) -> tuple[Distortion, ...]:
        """How unevenly each building and line settles."""
        return self._uneven[0]

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """Each two neighbouring footings, by falling angular distortion."""
        return self._uneven[1]

    @functools.cached_property
    def limits(self) -> tuple[Limit, ...]:
        """Each limit that is given, at the place where it is nearest to failing."""
        found = []
        for kind in limits.OF_A_CASE:
            if (allowed := getattr(self._allowed, kind.name)) is not None:
                allowed = 1 / allowed if kind.one_in else allowed
                checks = [Limit(kind, allowed, *each) for each in self._measured(kind)]
                if self._errors:
                    checks.append(Limit(kind, allowed, math.nan, "a point with no answer"))
                found.append(governing(checks) or Limit(kind, allowed, *self._unmeasured()))
        return tuple(found)

    @property
    def governing(self) -> Limit | None:
        """The limit that is nearest to failing, or fails worst."""
        return governing(self.limits)

    @property
    def passes(self) -> bool | None:
        """Whether every limit is met."""
        return None if self.governing is None else self.governing.passes

    @functools.cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those of the point calculated, and those about the other points."""
        return once_each([*self.design.warnings, *self.own_warnings()])

    def own_warnings(self) -> Iterator[str]:
        """What `design` does not warn of."""
        here = _place(self.compared[0])
        named = {each.name for each in self.case.points} | {e.name for e in self.case.footings}
        for point in self.points:
            title, place = Subject("Point", None, point.name), (point.x, point.y)
            if (error := self._errors.get(_place(point))) is not None:
                problem = error.problem if isinstance(error, CaseError) else str(error)
                text = "{} {has|have} no answer, so no limit is met: {}"
                yield Message(text, title, problem, gravity=Gravity.GRAVE)
            elif point.name in named and place != here and self._near_drains_edge(point):
                yield Message(
                    "{} {lies|lie} near the edge of the zone with drains, where the rate of "
                    "settlement is rough.",
                    title,
                )
        for name, members in self.buildings.items():
            yield from self._unseen_in(name, members)
        x, y = np.array([(each.x, each.y) for each in self.points]).T
        for index, load in enumerate(self.case.loads if self.case.limits else ()):
            is_fill = load.unit_weight or (load.pressure or 0) > 0
            new = is_fill and load.end is None and not load.existing
            if new and not np.any(covers(load, x, y)):
                yield Message(
                    "{} {has|have} no point on {it|them}, so the limits are not checked there. "
                    "Name a point if they should be.",
                    Subject("Load", index, load.name),
                    gravity=Gravity.NOTE,
                )

    def _unseen_in(self, name: str, members: Sequence[Point]) -> Iterator[str]:
        """What the measures of one building may hide."""
        if (found := next((e for e in self.distortions if e.name == name), None)) is None:
            return
        allowed, names = self._allowed, {each.name for each in members}
        if found.sagging is None and len(members) < 4 and allowed.distortion and not allowed.tilt:
            yield (
                f"{name}: with only {len(members)} points, all its slope is tilt and none is "
                "angular distortion. Give a limit on the tilt too."
            )
        if found.sagging is None and allowed.deflection:
            yield f"{name}: no three points lie in a straight row, so there is no deflection ratio."
        if self.case.footings and (gap := widest_gap([e for e in self.pairs if e.first in names])):
            yield Message(
                "{} and {} are {:.0f m} apart, with no footing between, and count as one building. "
                "If there are two, name each footing's `footing.building`: each has its own tilt.",
                *gap[:3],
            )

    def _near_drains_edge(self, point: PointSettlement) -> bool:
        return self.case.drains is not None and near_edge(updated(self.case, x=point.x, y=point.y))

    def _buildings(self) -> dict[str, list[Point]]:
        case = self.case
        found: dict[str, list[Point]] = {}
        spelt: dict[str, str] = {}
        for each in case.footings:
            point = Point(name=each.name, x=each.x, y=each.y)
            name = spelt.setdefault(each.building.casefold(), each.building or _BUILDING)
            found.setdefault(name, []).append(point)
        loose = {_place(each): each for each in case.points if not each.line}
        if not found and len(loose) > 1 and case.limits:
            found["Named points"] = list(loose.values())
        return found

    def _lines(self) -> dict[str, list[Point]]:
        found: dict[str, list[Point]] = {}
        for each in self.case.points:
            if each.line:
                found.setdefault(each.line, []).append(each)
        return {name: list(_divided(name, corners)) for name, corners in found.items()}

    def _solve(self, places: Sequence[Place], progress: Progress) -> dict[Place, Figures]:
        """Time is left out where it changes nothing, as the two extreme points then show."""
        timed = self.design.solution is not None
        date = self.date if timed or self._allowed.remaining else None
        if self._allowed.remaining:
            self.design.remaining(self.date)  # refused here if there is no solution in time
        here = _place(self.compared[0])
        answers: dict[Place, DesignSettlement | InputError] = {here: self.design}
        cases = {place: self.case_at(place) for place in places if place != here}
        if len(cases) < _FEW and timed:
            answers |= {place: _tried(case, in_time=True) for place, case in cases.items()}
        elif not timed or not (self._allowed.remaining or self.time_matters):
            for done, (place, case) in enumerate(cases.items(), 1):
                answers[place] = _tried(case, in_time=False)
                progress(done, len(cases))
            if timed and not all(map(_is_over, self._extremes(answers))):
                answers, self.time_matters = {here: self.design}, True
        left = {place: case for place, case in cases.items() if place not in answers}
        answers |= zip(left, design_settlements([*left.values()], MANY, progress), strict=True)
        found = {}
        for place, answer in answers.items():
            if isinstance(answer, InputError):
                self._errors[place] = answer
            in_time = not isinstance(answer, InputError) and answer.solution is not None
            self.solved_in_time += in_time
            found[place] = figures_of(answer, date if in_time else None)
        return found

    def _extremes(
        self, answers: dict[Place, DesignSettlement | InputError]
    ) -> Iterator[DesignSettlement | InputError]:
        """In time, the point that settles most, and the least that still settles.

        The stress of the second lies deepest, so it is the last to finish.
        """
        sizes = {place: _size(figures_of(each, None).design) for place, each in answers.items()}
        least = _SLIGHT * max(sizes.values())
        ranked = sorted((at for at in sizes if sizes[at] >= least), key=sizes.__getitem__)
        ends = {ranked[0], ranked[-1]} - {_place(self.compared[0])}
        return design_settlements([*map(self.case_at, ends)], MANY)

    def case_at(self, place: Place) -> SettlementCase:
        """The case as given, with its point in plan moved."""
        return updated(self._given, x=place[0], y=place[1], points=(), limits=None)

    @functools.cached_property
    def _uneven(self) -> tuple[tuple[Distortion, ...], tuple[Pair, ...]]:
        found, pairs = [], []
        groups = [(*each, False) for each in self.buildings.items()]
        for name, members, is_line in (*groups, *((*each, True) for each in self.lines.items())):
            names, places = [each.name for each in members], places_of(members)
            totals = np.array([self.at(each).total for each in members])
            if len(members) < 2 or np.isnan(totals).any():
                continue
            if is_line:
                along = np.cumsum(np.abs(np.diff(places, prepend=places[0])))
                found.append(of_line(name, names, along, totals))
            else:
                whole, own = of_building(name, names, places, totals)
                found.append(whole)
                pairs += own
        found += self._rigid_tilts()
        for name, members, _, load in self._spreads:
            if load.rigid or self._has_own_points(load):
                continue
            names, totals = [e.name for e in members], np.array([self.at(e).total for e in members])
            if not np.isnan(totals).any():
                whole = of_building(name, names, places_of(members), totals)[0]
                found.append(dataclasses.replace(whole, differential=whole_range(names, totals)))
        found.sort(key=lambda each: -each.angular_distortion.value)
        return tuple(found), tuple(
            sorted(pairs, key=lambda each: -round(each.angular_distortion, 9))
        )

    def _has_own_points(self, load: Load) -> bool:
        """Whether the user's points say where to measure: several on it, or one on each load."""
        points = [each for members in self.buildings.values() for each in members]
        loads = [each.load for each in self._spreads]
        standing = [each for each in points if any(covers(on, each.x, each.y) for on in loads)]
        return len(standing) > 1 and any(covers(load, each.x, each.y) for each in standing)

    def _rigid_tilts(self) -> Iterator[Distortion]:
        """A rigid load follows the plane through the flexible settlements of its own places."""
        loads = [updated(each, rigid=False) for each in self._given.loads]
        for index, load in enumerate(self._given.loads):
            if not load.rigid or load.existing:
                continue
            places = np.array(rigid_places(load, self.case.y))
            cases = [updated(self.case_at((at.real, at.imag)), loads=loads) for at in places]
            totals = [figures_of(each, None).design for each in design_settlements(cases, MANY)]
            tilt = plane_tilt(places, np.array(totals))
            rim = outline_of(load, (self.case.y, self.case.y))
            along = (rim * np.conj(tilt or 1)).real / abs(tilt or 1)
            along = np.linspace(along.min(), along.max(), 3)
            name = load.name or f"Load {index + 1}"
            edges = (f"{name}, higher edge", f"{name}, middle", f"{name}, lower edge")
            yield of_line(name, edges, along, round(abs(tilt), 12) * along)

    def _measured(self, kind: LimitKind) -> Iterator[tuple[float, str]]:
        if kind in (limits.TOTAL, limits.REMAINING):
            points = self.points[:1] if kind is limits.TOTAL else self.points
            yield from ((getattr(each, kind.name), each.name) for each in points)
            return
        for each in self.distortions:
            if kind is limits.TILT:
                yield each.tilt, each.name
            elif worst := getattr(each, MEASURES[kind]):
                yield worst.value, worst.place

    def _unmeasured(self) -> tuple[float, str]:
        """Wide loads alone settle evenly. Otherwise a limit that was not checked is not met."""
        if not self.case.footings and not any(map(corners, self.case.loads)):
            return 0.0, "everywhere"
        return math.nan, "no points to measure it between"


def settlement_in_plan(case: SettlementCase) -> SettlementInPlan:
    """The design settlement of each footing, named point and line, and the verdict on its limits.

    The result has the worst pair of neighbours, and the tilt, angular distortion and deflection
    ratio of each building and line. Its `design` is that of the case's point in plan, or of the
    worst footing if the point is left at 0, 0.
    """
    checked = cleaned_case(case)
    has_no_point = checked.footings and checked.x == checked.y == 0
    return SettlementInPlan(at_worst_footing(case) if has_no_point else case)


def beyond_the_point(case: SettlementCase, used: Collection[str] = ()) -> Iterator[str]:
    """For a result at one point: what it leaves out, apart from the limits that it has `used`."""
    case = cleaned_case(case)
    own = [each.name for each in case.footings if (each.x, each.y) == (case.x, case.y)]
    unused = [kind for kind in limits.OF_A_CASE if kind.name not in used]
    checks = [kind.title.lower() for kind in unused if getattr(case.limits, kind.name, None)]
    left_out = [
        *["the other footings" if own else "the footings"] * (len(case.footings) > len(own)),
        *["the named points"] * bool(case.points and case.limits),
        *[f"the limit{'s' * (len(checks) > 1)} on {', '.join(checks)}"] * bool(checks),
    ]
    if left_out:
        yield Message(
            "This is for {} alone, and does not check {}.",
            own[0] if own else Message("x = {:.10g m}, y = {:.10g m}", case.x, case.y),
            ", nor ".join(left_out),
        )


@functools.lru_cache(maxsize=32)
def plan_around(design: DesignSettlement) -> SettlementInPlan:
    """The same for a case whose own point has been solved."""
    return SettlementInPlan(design.given, design)


def final_settlements(case: SettlementCase, places: Places) -> Floats:
    """Immediate and final primary settlement at many places at once, to about 0.5 %."""

    def final(prepared: SettlementCase) -> Floats:
        return np.asarray(Ground(prepared, _PANELS).total() + immediate_total(prepared, _PANELS))

    moved = {Input("case", None, "x"): places.real, Input("case", None, "y"): places.imag}
    return total_settlements(case, moved, final)


def at_worst_footing(case: SettlementCase) -> SettlementCase:
    """The case, with its point in plan at the footing whose final settlement is greatest."""
    checked = cleaned_case(case)
    places = places_of(checked.footings)
    worst = checked.footings[int(final_settlements(checked, places).round(7).argmax())]
    return dataclasses.replace(case, x=worst.x, y=worst.y)


def _tried(case: SettlementCase, *, in_time: bool) -> DesignSettlement | InputError:
    try:
        return design_settlement(case) if in_time else DesignSettlement(settle(case), None)
    except InputError as error:  # as over too deep an unloading
        return error


def _is_over(design: DesignSettlement | InputError) -> bool:
    if isinstance(design, InputError) or (design.solution and design.solution.creeps):
        return False
    return abs(design.total - design.final.total) <= _DONE * abs(design.total) + 1e-5


def _divided(name: str, corners: Sequence[Point]) -> Iterator[Point]:
    """The points given, with others evenly between them."""
    lengths = np.abs(np.diff(places_of(corners)))
    yield corners[0]
    for (first, last), length, gone in zip(
        itertools.pairwise(corners), lengths, np.cumsum(lengths) - lengths, strict=True
    ):
        count = math.ceil(_STEPS * length / lengths.sum() - 1e-6)
        for share in np.arange(1, count) / count:
            x, y = first.x + share * (last.x - first.x), first.y + share * (last.y - first.y)
            title = Message("{} at {:.1f m}", name, float(gone + share * length))
            yield dataclasses.replace(first, name=title, x=float(x), y=float(y))
        yield last


def _place(point: Point | PointSettlement) -> Place:
    return round(point.x, 9), round(point.y, 9)


def places_of(points: Iterable[Point | Footing | PointSettlement]) -> Places:
    """Where each stands in plan."""
    return np.array([complex(each.x, each.y) for each in points])


def _size(settlement: float) -> float:
    """Heave counts as settlement does, and a point with no answer is the worst."""
    return math.inf if math.isnan(settlement) else abs(settlement)
