"""A screen of each lift of fill, and each footing, for undrained bearing failure.

It is no stability analysis. Each trial mechanism is Prandtl's: the ground fails where the pressure
on one side of a point exceeds that on the other by (2 + π) times the mean su. `METHOD` says which
mechanisms are tried, and how su is averaged.
"""

import copy
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from claycalc._catalogue import Quantity
from claycalc._constants import DAYS_PER_YEAR
from claycalc._errors import InputError
from claycalc._ground import stresses
from claycalc._ground.consolidation import ROUGH, ConsolidationResult, solutions
from claycalc._ground.fields import updated
from claycalc._ground.footings import footing_loads
from claycalc._ground.immediate import share_in_place
from claycalc._ground.limits import BEARING, Limit
from claycalc._ground.model import Floats, Layer, Load, SettlementCase, boundaries, layer_title
from claycalc._ground.spreading import AnyLoad, cross_section, distance_outside, surface_share
from claycalc._ground.strength import has_history, initial_strength, is_undrained, shansep
from claycalc._ground.submergence import NOMINAL_FILL_WEIGHT
from claycalc._messages import Gravity, Message, Subject, once_each

if TYPE_CHECKING:
    import pandas as pd

USUAL_FACTOR = 1.3
FACTOR = Quantity(
    "factor", "F", "", "Factor wanted on bearing failure", USUAL_FACTOR, at_least=1, at_most=10
)
NOT_STABILITY = (
    "This is a screen for undrained bearing failure, and no stability analysis. It leaves out the "
    "strength of the fill, reinforcement, sliding and traffic."
)
METHOD = {
    "embankment": (
        "For an embankment, a mechanism three times as wide as it is deep is tried at every "
        "position and depth. Its factor is (2 + π)·su/q, where q on one half of it would have the "
        "same moment as the fill. su is the mean over its depth, half under the crest and half at "
        "the toe."
    ),
    "wide": (
        "A wide load is taken to have a vertical edge, and its factor is (2 + π)·su over its "
        "pressure. su is the least mean from the top of the clay to the base of a layer, half "
        "under the load and half in unloaded ground."
    ),
    "footing": (
        "For a footing, the factor is (2 + π)·(1 + 0.2·B/L)·su over the net pressure. su is the "
        "mean over a depth of two thirds of its width, half under its centre and half at its "
        "edge. Each deeper layer is tried too, with the load spread at 2 down to 1 across."
    ),
}
_PRANDTL = 2 + math.pi
_HALF_WIDTH = 1.5  # of a mechanism, over its depth: between Prandtl's and the worst circle's
_PLAINLY = 0.9  # for an embankment, slip circles give about a tenth more than the screen
_THICKEST_LENS = 1.0  # m; a mechanism passes through sand this thin, and gets no credit for it
_MOST_FOOTINGS_WITH_GAIN = 4  # each needs two solutions in time
_USUAL_RATIOS = 0.12, 0.7  # S, from a lean sensitive clay to a fibrous peat
_JUST = 1e-6  # m

Point = tuple[float, float]


class Mechanisms(NamedTuple):
    """The trial mechanisms under one load. su is averaged between `top` and `bottom`."""

    top: Floats
    bottom: Floats
    pressure: Floats  # kPa that drives each
    bearing_factor: Floats  # Nc


class Lift(NamedTuple):
    """A new load, with all that stands beside and beneath it once it is placed."""

    number: int  # of the load in the case, from 0; the footings follow the loads
    load: Load
    kind: str  # a key of METHOD
    crest: Point
    toe: Point | None  # None for unloaded ground
    mechanisms: Mechanisms


class LiftCheck(NamedTuple):
    """The screen of one load, by its worst mechanism on the day that it starts."""

    name: str
    start: float  # yr
    pressure: float  # kPa that drives the mechanism
    top: float  # m
    bottom: float  # m
    strength: float  # kPa, the mean su between those depths
    bearing_factor: float  # Nc
    factor: float  # on the whole load, with no gain while it is placed
    factor_when_placed: float  # with that gain
    earliest: float  # yr from which `factor` is as wanted; NaN if it never is, or is not known


class BearingScreen:
    """Each lift and footing of a case, against the strength that the ground has by then."""

    def __init__(self, case: SettlementCase, solution: ConsolidationResult | None = None) -> None:
        """The case is a prepared one. Its own solution in time saves finding that again."""
        self.case, self.wanted = case, USUAL_FACTOR
        self._lifts = sorted(_lifts(case), key=lambda lift: (lift.load.start, lift.number))
        footings = {lift.crest for lift in self._lifts if lift.kind == "footing"}
        many = len(footings) > _MOST_FOOTINGS_WITH_GAIN
        self._gaining = [lift for lift in self._lifts if not (many and lift.kind == "footing")]
        # By point, and by the date from which new loads are left out
        self._solved: dict[tuple[Point, float], ConsolidationResult | InputError] = {}
        if solution is not None:
            self._solved[(case.x, case.y), math.inf] = solution

    def __repr__(self) -> str:
        factors = ", ".join(f"{each.name}: {each.factor:.2f}" for each in self.checks)
        return "\n".join([f"BearingScreen({factors})", *(f"  Warning: {w}" for w in self.warnings)])

    def against(self, factor: float) -> "BearingScreen":
        """The same screen with another factor wanted."""
        other = copy.copy(self)
        other.wanted = factor
        vars(other).pop("checks", None)
        return other

    @functools.cached_property
    def checks(self) -> tuple[LiftCheck, ...]:
        """One for each load that bears on undrained soil, in order of time."""
        solve_gains([self])
        return tuple(map(self._check, self._lifts))

    @property
    def limit(self) -> Limit | None:
        """The least factor against the one wanted; None if nothing was screened."""
        limits = (
            Limit(BEARING, self.wanted, self._factor(lift, lift.load.start), _name(lift))
            for lift in self._lifts
        )
        return min(limits, key=lambda limit: limit.found, default=None)

    @functools.cached_property
    def warnings(self) -> tuple[str, ...]:
        """Of loads that the ground plainly cannot carry, even with its gain as they are placed."""
        found = []
        for lift in self._lifts:
            least = _PLAINLY if lift.kind == "embankment" else 1
            if self._factor(lift, 0.0) >= least:
                continue  # as most are, with no need of a solution in time
            if (factor := self._factor(lift, _placed(lift))) < least:
                found.append(
                    Message(
                        "{} {is|are} more than the ground can carry: the factor on undrained "
                        "bearing failure is about {:.2f}. Build lower, more slowly or with berms, "
                        "or give the measured `undrained_strength`, and analyse the stability.",
                        Subject("Load", lift.number, lift.load.name)
                        if lift.number < len(self.case.loads)
                        else Subject("Footing", None, lift.load.name),
                        math.floor(100 * factor) / 100,
                        gravity=Gravity.GRAVE,
                    )
                )
        return once_each([*found, *(_unusual_ratios(self.case) if self._lifts else ())])

    @property
    def notes(self) -> tuple[str, ...]:
        """The method, and what it could not count."""
        found = [NOT_STABILITY, *(METHOD[kind] for kind in {lift.kind: 0 for lift in self._lifts})]
        found += [
            Message(
                "{} {has|have} no stress history and no `undrained_strength`, and {is|are} not "
                "screened.",
                layer_title(index, layer),
            )
            for index, layer in enumerate(self.case.layers)
            if is_undrained(layer) and not is_screened(layer)
        ]
        if not all(map(is_undrained, self.case.layers)):
            found.append("Sand spreads the load, and its own strength is not counted.")
        if len(self._gaining) < len(self._lifts):
            found.append("With so many footings, no gain in strength is counted under them.")
        if any(isinstance(each, InputError) for each in self._solved.values()):
            found.append("There is no solution in time, so no gain in strength is counted.")
        return once_each(found)

    @property
    def stages(self) -> list[float]:
        """The dates at which a strength is wanted: as each lift starts, and when all is placed."""
        starts = {0.0, *(lift.load.start for lift in self._gaining)}
        ends = (lift.load.end or _placed(lift) for lift in self._gaining)
        return sorted(starts | {max(ends, default=0.0)}) if self.counts_gain else [0.0]

    @property
    def counts_gain(self) -> bool:
        """Whether there is a solution in time from which to take the gain in strength."""
        solve_gains([self])
        return any(isinstance(each, ConsolidationResult) for each in self._solved.values())

    @property
    def worst(self) -> Lift | None:
        """The load with the least factor, under which `profiles` are given."""
        return min(self._lifts, key=lambda lift: self._factor(lift, lift.load.start), default=None)

    def profiles(self, depth: Floats) -> tuple[Floats, Floats]:
        """su under the crest and at the toe, with a row for each of the `stages`."""
        lift = self.worst
        if lift is None:
            raise InputError("No load bears on undrained soil.")
        return self._strengths(lift, np.array(self.stages), depth)

    def to_frame(self) -> "pd.DataFrame":
        """The `checks` as a table."""
        import pandas as pd

        return pd.DataFrame(self.checks, columns=list(LiftCheck._fields))

    def _check(self, lift: Lift) -> LiftCheck:
        start = lift.load.start
        (strengths,) = self._mean_strengths(lift, np.array([start]))
        trials = lift.mechanisms
        factors = trials.bearing_factor * strengths / trials.pressure
        at = int(factors.argmin())
        found = trials.pressure, trials.top, trials.bottom, strengths, trials.bearing_factor
        pressure, top, bottom, strength, bearing_factor = (float(each[at]) for each in found)
        factor, placed = float(factors[at]), self._factor(lift, _placed(lift))
        mechanism = pressure, top, bottom, strength, bearing_factor
        return LiftCheck(_name(lift), start, *mechanism, factor, placed, self._earliest(lift))

    def _earliest(self, lift: Lift) -> float:
        """The loads before it keep their dates, and it follows the last of them."""
        start = lift.load.start
        before = [_placed(each) for each in self._gaining if each.load.start < start]
        low, high, without = min(max(before, default=0.0), start), start, math.inf
        if self._factor(lift, start) < self.wanted:
            low, high, without = start, max(self.case.design_life, start), start
        # Three sweeps, each within the last, find the date to much less than a day.
        times = low + (high - low) * np.linspace(0, 1, 33) ** 3
        for _ in range(3):
            enough = self._factors(lift, times, without) >= self.wanted
            if not enough.any():
                return start if without == math.inf else math.nan
            if not (first := int(enough.argmax())):
                return float(times[0])
            times = np.linspace(times[first - 1], times[first], 33)
        return min(math.ceil(times[-1] * DAYS_PER_YEAR) / DAYS_PER_YEAR, high)

    def _factor(self, lift: Lift, time: float) -> float:
        return float(self._factors(lift, np.array([time]))[0])

    def _factors(self, lift: Lift, times: Floats, without: float = math.inf) -> Floats:
        trials = lift.mechanisms
        strengths = self._mean_strengths(lift, times, without)
        return np.asarray((trials.bearing_factor * strengths / trials.pressure).min(axis=1))

    def _mean_strengths(self, lift: Lift, times: Floats, without: float = math.inf) -> Floats:
        """su of each mechanism, with a row for each time."""
        top, bottom = lift.mechanisms.top, lift.mechanisms.bottom
        faces, even = boundaries(self.case), np.linspace(top.min(), bottom.max(), 80)
        edges = np.unique(np.clip([*faces, *even, *top, *bottom], even[0], even[-1]))
        middles = (edges[1:] + edges[:-1]) / 2
        counted = np.take(
            [*map(is_screened, self.case.layers)], np.searchsorted(faces, middles) - 1
        )
        middles, thickness = middles[counted], np.diff(edges)[counted]
        weights = thickness * ((middles > top[:, None]) & (middles < bottom[:, None]))
        crest, toe = self._strengths(lift, times, middles, without)
        # Soil that is dug out has no strength.
        return np.asarray(np.nan_to_num(crest + toe) / 2 @ weights.T / weights.sum(axis=1))

    def _strengths(
        self, lift: Lift, times: Floats, depth: Floats, without: float = math.inf
    ) -> tuple[Floats, Floats]:
        gains = times.any() and any(lift is each for each in self._gaining)
        if gains:
            solve_gains([self], without)

        def under(point: Point | None) -> Floats:
            solution = self._solved[point, without] if gains and point else None
            if isinstance(solution, ConsolidationResult):
                return np.asarray(solution.undrained_strength(times, depth))
            x, y = point or lift.crest
            before = initial_strength(updated(self.case, x=x, y=y), depth)
            return np.tile(before, (times.size, 1))

        return under(lift.crest), under(lift.toe)


def is_screened(layer: Layer) -> bool:
    """Whether the layer has an undrained strength that can be known."""
    return is_undrained(layer) and (has_history(layer) or layer.undrained_strength is not None)


def solve_gains(screens: Sequence[BearingScreen], without: float = math.inf) -> None:
    """Find the gain in strength that the screens lack, leaving out loads from a date onward."""
    wanted = [
        (screen, point)
        for screen in screens
        for point in {
            each: 0 for lift in screen._gaining for each in (lift.crest, lift.toe) if each
        }
        if (point, without) not in screen._solved
    ]
    cases = []
    for screen, (x, y) in wanted:
        loads = [load for load in screen.case.loads if load.existing or load.start < without]
        footings = [each for each in screen.case.footings if each.start < without]
        cases.append(updated(screen.case, x=x, y=y, loads=loads, footings=footings))
    for (screen, point), solution in zip(wanted, solutions(cases, ROUGH), strict=True):
        screen._solved[point, without] = solution


def _name(lift: Lift) -> str:
    return lift.load.name or f"Load {lift.number + 1}"


def _placed(lift: Lift) -> float:
    return lift.load.start + lift.load.ramp_time


def _all_but_placed(load: Load) -> float:
    """So that a load which follows at once is not counted with it."""
    return load.start + load.ramp_time * (1 - 1e-9)


def _unusual_ratios(case: SettlementCase) -> Iterator[str]:
    for index, (layer, top) in enumerate(zip(case.layers, boundaries(case), strict=False)):
        if layer.undrained_strength and has_history(layer) and layer.strength_ratio is None:
            ratio = float(shansep(case, index, top + layer.thickness / 2).ratio)
            if not _USUAL_RATIOS[0] <= ratio <= _USUAL_RATIOS[1]:
                yield Message(
                    "{}: `undrained_strength` and the stress history imply S = {:.2f}, where 0.2 "
                    "to 0.5 is usual. One of them is probably wrong; check both.",
                    layer_title(index, layer),
                    ratio,
                )


def _lifts(case: SettlementCase) -> Iterator[Lift]:
    loads = [*stresses.resolved_loads(case), *footing_loads(case)]
    pressing = {at: load for at, load in enumerate(loads) if load.pressure is not None}
    new = {
        at: load for at, load in pressing.items() if (load.pressure or 0) > 0 and not load.existing
    }
    footings = {at: load for at, load in new.items() if _kind(load) == "footing"}
    nets = _net_pressures([*pressing.values()], [*footings.values()]) if footings else ()
    net = dict(zip(footings, nets, strict=True))
    for number, load in new.items():
        beds, kind = _beds(case, load.depth), _kind(load)
        toe: Point | None = None
        crest = _centre(load)
        if kind == "footing":
            trials = _under_footing(load, net[number], beds)
            toe = crest[0] + _sides(load)[0] / 2, crest[1]
        else:
            fills = [each for each in pressing.values() if _acts_with(load, each)]
            trials = _under_fill(case, load, fills, beds)
            crest = (case.x, case.y) if kind == "wide" else (crest[0], case.y)
            if kind == "embankment":
                left, right = _span(load, fills)
                toe = right if right - crest[0] <= crest[0] - left + _JUST else left, case.y
        if rows := [trial for trial in trials if trial[2] > _JUST]:
            yield Lift(number, load, kind, crest, toe, Mechanisms(*np.array(rows).T))


def _kind(load: Load) -> str:
    return {"wide": "wide", "embankment": "embankment", "section": "embankment"}.get(
        load.shape, "footing"
    )


def _beds(case: SettlementCase, below: float) -> list[list[float]]:
    """The faces of the layers in each bed of undrained soil beneath a depth, from its top."""
    beds: list[list[float]] = []
    for layer, (top, bottom) in zip(case.layers, itertools.pairwise(boundaries(case)), strict=True):
        if is_screened(layer) and bottom > below + _JUST:
            if not beds or top - beds[-1][-1] > _THICKEST_LENS:
                beds.append([max(top, below)])
            beds[-1].append(bottom)
    return beds


Trial = tuple[float, float, float, float]  # as the fields of Mechanisms


def _centre(load: AnyLoad) -> Point:
    """For a section, the middle of its highest part; for a polygon, a point well within it."""
    if load.shape == "section":
        top = max(up for _, up in load.points)
        highest = [x for x, up in load.points if up >= top - _JUST]
        middle = load.x + (highest[0] + highest[-1]) / 2
        return middle if surface_share(load, middle, 0) > 0.99 else load.x + highest[-1], load.y
    if load.shape == "polygon":
        ends = zip(
            np.min(load.points, axis=0), np.max(load.points, axis=0), (load.x, load.y), strict=True
        )
        x, y = (
            each.ravel()
            for each in np.meshgrid(*(np.linspace(a + c, b + c, 21) for a, b, c in ends))
        )
        outside = np.round(distance_outside(load, x, y), 6)
        deepest = np.flatnonzero(outside == outside.min())
        return float(x[at := deepest[deepest.size // 2]]), float(y[at])
    return load.x, load.y


def _sides(footing: AnyLoad) -> tuple[float, float]:
    """Its sizes along x and along y. A polygon is taken as the rectangle of its area and girth."""
    if footing.shape == "polygon":
        corners = np.array(footing.points) @ [1, 1j]
        following = np.roll(corners, -1)
        area = abs((corners.conj() * following).imag.sum()) / 2
        quarter = abs(following - corners).sum() / 4
        length = max(quarter + math.sqrt(max(quarter**2 - area, 0)), math.sqrt(area))
        wide, long = np.ptp(footing.points, axis=0)
        return (length, area / length) if wide > long else (area / length, length)
    across = footing.diameter or footing.width
    return across, footing.diameter or footing.length or math.inf


def _net_pressures(loads: Sequence[AnyLoad], footings: Sequence[AnyLoad]) -> Floats:
    """All that covers each footing when it is placed, less the least that lies beside it."""
    sides = np.array([_sides(each) for each in footings])
    half = np.where(np.isinf(sides), 0, sides / 2)
    reach = np.where(half > 0, half + sides.min(axis=1, keepdims=True) / 2, 0)
    centres = np.array([_centre(each) for each in footings])
    ways = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])[:, None]
    # A polygon's equal rectangle may reach outside it.
    within = np.array([[0 if each.shape == "polygon" else 1 - _JUST] for each in footings])
    inside, beside = centres + ways * half * within, centres + ways * reach
    times = np.array([_all_but_placed(each) for each in footings])
    on, around = np.zeros(len(footings)), np.zeros((4, len(footings)))
    for load in loads:
        if load.shape != "wide":
            pressure = load.pressure * share_in_place(load, times)
            on += pressure * surface_share(load, inside[..., 0], inside[..., 1]).min(axis=0)
            if _kind(load) != "footing" or load.pressure < 0:
                around += pressure * surface_share(load, beside[..., 0], beside[..., 1])
    around[2:, np.isinf(sides[:, 1])] = np.inf  # a strip has no ends
    return np.asarray(on - around.min(axis=0))


def _under_footing(load: AnyLoad, net: float, beds: Sequence[list[float]]) -> Iterator[Trial]:
    width, length = sorted(_sides(load))
    for faces in beds:
        for top in faces[:-1]:
            spread = top - load.depth
            pressure = net / (1 + spread / width) / (1 + spread / length)
            bearing_factor = _PRANDTL * (1 + 0.2 * (width + spread) / (length + spread))
            deepest = top + 2 / 3 * (width + spread)
            # A layer much thinner than the load is high, as fill, would only squeeze.
            least = min(top + pressure / NOMINAL_FILL_WEIGHT, deepest)
            if top == faces[0] or least <= faces[-1]:
                bases = [face for face in faces if least <= face < deepest and face > top]
                for bottom in {*bases, min(deepest, faces[-1])}:
                    yield top, bottom, pressure, bearing_factor


def _acts_with(lift: Load, other: AnyLoad) -> bool:
    """A wide load presses on both halves of an embankment's mechanism, and so cancels."""
    if lift.shape == "wide":
        return bool(other.shape == "wide" and not other.existing)
    return bool(_kind(other) == "embankment" or (other.shape == "strip" and other.pressure < 0))


def _toes(load: AnyLoad) -> tuple[float, float]:
    outline = cross_section(load, 1)
    return outline[0][0], outline[-1][0]


def _span(lift: Load, fills: Sequence[Load]) -> tuple[float, float]:
    """From toe to toe of the lift and all that it overlaps."""
    left, right = _toes(lift)
    touched = [toes for toes in map(_toes, fills) if toes[0] <= right and toes[1] >= left]
    return min(toes[0] for toes in touched), max(toes[1] for toes in touched)


def _under_fill(
    case: SettlementCase, lift: AnyLoad, fills: Sequence[AnyLoad], beds: Sequence[list[float]]
) -> Iterator[Trial]:
    placed = np.array(_all_but_placed(lift))
    fills = [updated(each, pressure=each.pressure * share_in_place(each, placed)) for each in fills]
    wide = lift.shape == "wide"
    if wide:
        fills = [updated(each, shape="strip", width=2e5, x=-1e5) for each in fills]
    height = sum(
        each.pressure * surface_share(each, -1 if wide else _centre(lift)[0], 0) for each in fills
    )
    for top, *bases in beds:
        # A mechanism that is shallower than the fill is high is a matter of the side slope.
        least = min(top + max(height / NOMINAL_FILL_WEIGHT, 0.1), bases[-1])
        bottoms = [base for base in bases if base >= least]
        if not wide:
            bottoms = sorted({*bottoms, *(top + np.geomspace(least - top, bases[-1] - top, 24))})
        widths = _HALF_WIDTH * (np.array(bottoms)[:, None] - top)
        hinges = np.zeros(1) if wide else np.linspace(*_span(lift, fills), 161)
        beyond = np.geomspace(_JUST, widths.max(), 100)
        x = np.concatenate([hinges[0] - beyond[::-1], hinges, hinges[-1] + beyond])
        across = updated(case, x=x, spread="boussinesq")
        pressure = sum(stresses.load_increase(across, each, top + _JUST**2) for each in fills)
        arms = np.linspace(-1, 1, 41)[:-1] + 1 / 40
        on_each = np.interp(hinges[:, None] + widths[..., None] * arms, x, pressure)
        driving = 4 * np.abs(on_each @ arms).max(axis=1) / arms.size
        for bottom, each in zip(bottoms, driving, strict=True):
            yield top, min(bottom, bases[-1]), each, _PRANDTL
