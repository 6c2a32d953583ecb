"""A building's footings as loads. Each point feels them all, however many there are."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import Values, unchecked
from claycalc._formulas import loads as formulas
from claycalc._ground.fields import Place, cleaned, updated
from claycalc._ground.model import Floats, Footing, Load, SettlementCase
from claycalc._ground.rule import given
from claycalc._ground.spreading import ON_EDGE, covers
from claycalc._messages import Gravity, Message, Subject

# Their joint stress is smooth in the logarithm of depth, so it is worked out at these depths and
# read between them by cubics. That errs by less than 0.1 % of the pressure.
_FIRST, _STEP, _DEPTHS = 0.1, 0.2, 46  # m; in the logarithm; down to 800 m
_TABULATED = _FIRST * np.expm1(_STEP * np.arange(_DEPTHS)) + 1e-9
_FAR = 12  # widths; from here a footing acts as a point load, to 1 % of the little that it adds
_AT_A_TIME = 200_000  # influences, so that the arrays stay in the processor's cache


class Pads:
    """Rectangles and circles at one depth, with their pressures as shares of the greatest."""

    def __init__(self, table: Floats) -> None:
        """A row for each: x, y, width, length, pressure, and 1 if it is round."""
        self.table = table
        self._x, self._y, self._width, self._length, pressures, circles = table.T
        self._round, self.greatest = circles > 0, float(pressures.max())
        self._share = pressures / (self.greatest or 1)
        self._influences: dict[bytes, Floats] = {}

    def influence(self, below: Values, x: Values, y: Values) -> Values:
        """Δσ over the greatest pressure. Many points are a column, and depths run along a row."""
        places = np.asarray(x + 1j * y)
        if (key := places.tobytes()) not in self._influences:
            count = 1 + places.size * self._x.size * _DEPTHS // _AT_A_TIME
            blocks = np.array_split(places.ravel(), count)
            self._influences[key] = np.concatenate([*map(self._tabulate, blocks)], axis=None)
        within = np.minimum(below, _TABULATED[-1])
        position = np.log1p(within / _FIRST) / _STEP
        first = np.minimum(np.maximum(position.astype(int) - 1, 0), _DEPTHS - 4)
        t, first = position - first, first + _DEPTHS * np.arange(places.size).reshape(places.shape)
        a, b, c, d = (self._influences[key][first + step] for step in range(4))
        cubic = (t - 2) * (t - 3) * (3 * t * b - (t - 1) * a)
        cubic += t * (t - 1) * ((t - 2) * d - 3 * (t - 3) * c)
        return np.maximum(cubic, 0) / 6 * (within / below) ** 2

    def _tabulate(self, places: NDArray[np.complex128]) -> Floats:
        across, along = places.real[:, None] - self._x, places.imag[:, None] - self._y
        area = self._width * self._length * np.where(self._round, np.pi / 4, 1)
        squared = (across**2 + along**2)[..., None] + _TABULATED**2
        each = 1.5 / np.pi * area[:, None] * _TABULATED**3 / (squared**2 * np.sqrt(squared))
        near = squared < (_FAR * np.maximum(self._width, self._length)[:, None]) ** 2
        for circles in set(self._round.tolist()):
            point, pad, level = np.nonzero(near & (self._round == circles)[:, None])
            width, length, depth = self._width[pad], self._length[pad], _TABULATED[level]
            x, y = across[point, pad], along[point, pad]
            each[point, pad, level] = (
                unchecked(formulas.stress_circle)(1, width, depth, np.hypot(x, y))
                if circles
                else unchecked(formulas.stress_rectangle)(1, width, length, depth, x, y)
            )
        return np.asarray(self._share @ each)

    def gaps(self, x: Values, y: Values) -> Floats:
        """How far a point lies beyond each, along a last axis; negative inside."""
        across, along = np.asarray(x)[..., None] - self._x, np.asarray(y)[..., None] - self._y
        square = np.maximum(np.abs(across) - self._width / 2, np.abs(along) - self._length / 2)
        return np.asarray(np.where(self._round, np.hypot(across, along) - self._width / 2, square))

    def surface_share(self, x: Values, y: Values) -> Values:
        """The share of the greatest pressure that stands on a point."""
        return (self.gaps(x, y) <= ON_EDGE) @ self._share

    def overlapping(self) -> list[int]:
        """Those that run into another."""
        across, along = (np.abs(each[:, None] - each) for each in (self._x, self._y))
        width, length = (each[:, None] / 2 + each / 2 for each in (self._width, self._length))
        touch = (across < width - ON_EDGE) & (along < length - ON_EDGE)
        touch &= ~(self._round[:, None] & self._round) | (np.hypot(across, along) < width - ON_EDGE)
        return [int(at) for at in np.flatnonzero(touch.sum(axis=1) > 1)]


@dataclass(frozen=True, kw_only=True, repr=False)
class Together(Load):
    """The footings that share a depth and a date."""

    pads: Pads


class Footings(tuple[Footing, ...]):
    """The checked footings of a prepared case, which are not checked again at each point."""

    @functools.cached_property
    def loads(self) -> tuple[Load, ...]:
        """Each as a load of its own."""
        return tuple(map(_as_load, self))

    @functools.cached_property
    def pads(self) -> Pads:
        """All of them, whatever their depths."""
        loads: Sequence[Any] = self.loads
        sizes = ((each.width or each.diameter, each.length or each.diameter) for each in loads)
        rows = [
            (each.x, each.y, *size, each.pressure, each.shape == "circle")
            for each, size in zip(loads, sizes, strict=True)
        ]
        return Pads(np.array(rows, dtype=float))

    @functools.cached_property
    def overlapping(self) -> list[Footing]:
        """Those that run into another."""
        return [self[at] for at in self.pads.overlapping()]

    @functools.cached_property
    def _alike(self) -> dict[tuple[float, float, float], list[int]]:
        alike: dict[tuple[float, float, float], list[int]] = {}
        for at, each in enumerate(self):
            alike.setdefault((each.depth, each.start, each.ramp_time), []).append(at)
        return alike

    @functools.cached_property
    def _seen(self) -> dict[tuple[float, float] | None, list[Load]]:
        return {}

    def seen_from(self, x: Values, y: Values) -> list[Load]:
        """Any that stands on the point, and then the others in as few loads as may be."""
        place = None if getattr(x, "ndim", 0) or getattr(y, "ndim", 0) else (float(x), float(y))
        if place not in self._seen:
            own = np.flatnonzero(self.pads.gaps(*place) <= ON_EDGE).tolist() if place else []
            self._seen[place] = found = [self.loads[at] for at in own]
            for (depth, start, ramp_time), members in self._alike.items():
                if others := [at for at in members if at not in own]:
                    pads = Pads(self.pads.table[others])
                    name = "Other footings" if own else "Footings"
                    group = Together(name=name, shape="footings", pressure=pads.greatest, pads=pads)
                    found.append(updated(group, depth=depth, start=start, ramp_time=ramp_time))
        return self._seen[place]


def _as_load(footing: Any) -> Load:
    length = footing.length or footing.width
    area = np.pi / 4 * footing.diameter**2 if footing.diameter else footing.width * length
    same = ("name", "x", "y", "width", "diameter", "depth", "start", "ramp_time", "rigid")
    return Load(
        shape="circle" if footing.diameter else "rectangle",
        pressure=footing.pressure if footing.force is None else footing.force / area,
        length=length,
        **{name: getattr(footing, name) for name in same},
    )


def checked_footings(footings: Sequence[Footing]) -> Footings:
    """Each with a name, a place of its own, one size and one load."""
    if isinstance(footings, Footings):
        return footings
    found: dict[str, Footing] = {}
    places: set[tuple[float, float]] = set()
    for index, each in enumerate(footings):
        footing, place = cleaned(each, "footing", index), Place("footing", index)
        footing = updated(footing, name=footing.name or f"Footing {index + 1}")
        for pair in (("force", "pressure"), ("width", "diameter")):
            if len(filled := given(footing, pair)) != 1:
                problem = "`{}` and `{}` are both {}; give one."
                raise place.error(pair[0], problem, *pair, "given" if filled else "blank")
        if footing.diameter and footing.length:
            raise place.error("length", "a round footing has no `length`; clear it.")
        if footing.name.casefold() in found:
            raise place.error("name", "another footing has this name; tell them apart.")
        if (footing.x, footing.y) in places:
            problem = "another footing has this centre. Give each one row, with all its load."
            raise place.error("x", problem)
        found[footing.name.casefold()] = footing
        places.add((footing.x, footing.y))
    return Footings(found.values())


def check_founded(case: SettlementCase, base: Values) -> None:
    """The footings stand in the layers, and their stresses can be added."""
    if not case.footings:
        return
    if case.spread != "boussinesq":
        problem = "The 2:1 rule is for one footing; for a table of them set `spread` to boussinesq."
        raise Place("case").error("spread", problem)
    index, deepest = max(enumerate(case.footings), key=lambda each: each[1].depth)
    problem = "is not above the base of the layers; add the ground beneath it"
    Place("footing", index).refuse(deepest.depth >= base, "depth", deepest.depth, problem)


def footing_loads(case: SettlementCase) -> Sequence[Load]:
    """One for each footing."""
    return checked_footings(case.footings).loads if case.footings else ()


def felt_at_point(case: SettlementCase) -> list[Load]:
    """The footings as the case's point in plan feels them."""
    return checked_footings(case.footings).seen_from(case.x, case.y) if case.footings else []


def is_foundation(load: Load) -> bool:
    """Whether a load is new, lasting, and given by its pressure, where a fill has a height."""
    lasting = load.end is None and not load.existing and not load.widening
    shaped = load.shape in ("strip", "rectangle", "circle", "polygon")
    return lasting and shaped and (load.pressure or 0) > 0


def footing_warnings(case: SettlementCase) -> Iterator[str]:
    """Likely slips: a size in another unit, or a depth that was measured from a pit's floor."""
    for footing in checked_footings(case.footings).overlapping if case.footings else ():
        yield Message(
            "{} overlap, and their pressures add up where they do. Check the sizes and their "
            "unit, or give a combined footing one row.",
            Subject("Footing", None, footing.name),
        )
    founded = [(Subject("Footing", None, each.name), each) for each in footing_loads(case)]
    founded += [
        (Subject("Load", index, each.name), each)
        for index, each in enumerate(case.loads)
        if is_foundation(each)
    ]
    for pit in (each for each in case.loads if each.excavation and not each.existing):
        for subject, each in founded:
            above = each.depth < pit.depth - ON_EDGE and each.start >= pit.start
            if above and covers(pit, each.x, each.y):
                yield Message(
                    "{} {is|are} founded above the floor of the excavation, which is {:g m} down. "
                    "Measure the founding depth from the original ground.",
                    subject,
                    pit.depth,
                    gravity=Gravity.GRAVE,
                )
