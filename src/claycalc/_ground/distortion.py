"""How unevenly points settle, in the terms of Burland and Wroth (1974) and EN 1997-1, annex H."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.model import Floats

Places = NDArray[np.complex128]  # x + iy, in m

_STRAIGHT = 0.995  # the cosine of the bend that a row may have from one bay to the next
_NEARLY_SQUARE = 0.1  # the cosine of an angle that still counts as a right one, however set out
_ONE_ROW = 0.25  # of a bay; points in a band this narrow say nothing of the tilt across it
_APART = 3  # bays; no beam spans such a gap


class Worst(NamedTuple):
    """The greatest value of one measure, and the points between which it is found."""

    value: float
    first: str
    second: str

    @property
    def place(self) -> str:
        """In words."""
        return f"{self.first} to {self.second}"


@dataclass(frozen=True)
class Distortion:
    """Of one building or line. The differential is in metres, and the rest are plain ratios.

    `slope` is the steepest between neighbours, and `angular_distortion` is that less the tilt. The
    deflection ratios are the greatest depth below or above a chord, over its length. What needs
    three points in a line is None if there are none.
    """

    name: str
    differential: Worst
    slope: Worst
    tilt: float
    angular_distortion: Worst
    sagging: Worst | None
    hogging: Worst | None

    @property
    def deflection_ratio(self) -> Worst | None:
        """The greater of sagging and hogging."""
        return max(filter(None, (self.sagging, self.hogging)), default=None)


class Pair(NamedTuple):
    """Two neighbours. Each measure is positive, and the first settles more."""

    first: str
    second: str
    distance: float
    differential: float
    slope: float
    angular_distortion: float


def whole_range(names: Sequence[str], settlement: Floats) -> Worst:
    """From the point that settles most to the one that settles least."""
    level = settlement.round(9)
    return Worst(float(np.ptp(settlement)), names[int(level.argmax())], names[int(level.argmin())])


def of_line(name: str, names: Sequence[str], along: Floats, settlement: Floats) -> Distortion:
    """Points at rising distances along a line. Its tilt is that of the chord between its ends."""
    tilt = (settlement[-1] - settlement[0]) / (along[-1] - along[0])
    steps = [(at, at + 1) for at in range(len(names) - 1)]
    pairs = _pairs(names, along.astype(complex), settlement, steps, tilt)
    whole = whole_range(names, settlement)
    return _measures(name, pairs, abs(tilt), [(names, along, settlement)], whole)


def of_building(
    name: str, names: Sequence[str], places: Places, settlement: Floats
) -> tuple[Distortion, list[Pair]]:
    """Points anywhere in plan, and each pair of neighbours with the worst first.

    The tilt is that of the plane that fits best; in a single row it is that of the chord.
    """
    links = neighbours(places)
    centred = places - places.mean()
    turned = centred * np.exp(-0.5j * np.angle(np.sum(centred**2)))  # its long axis along x
    if np.ptp(turned.imag) < _ONE_ROW * np.diff(np.sort(turned.real)).min():
        rows = [np.argsort(turned.real).tolist()]
    else:
        rows = list(_rows(places, links))
    if rows and len(rows[0]) == len(names):
        first, last = rows[0][0], rows[0][-1]
        tilt = (settlement[last] - settlement[first]) / np.conj(places[last] - places[first])
    else:
        tilt = plane_tilt(places, settlement)
    pairs = _pairs(names, places, settlement, links, complex(tilt))
    lines = [
        ([names[at] for at in row], np.abs(places[row] - places[row[0]]), settlement[row])
        for row in rows
    ]
    return _measures(name, pairs, abs(tilt), lines), pairs


def plane_tilt(places: Places, settlement: Floats) -> complex:
    """The slopes along x and y of the plane that fits best. It is level across a single row."""
    centred = places - places.mean()
    inverse = np.linalg.pinv(np.column_stack([centred.real, centred.imag]), rcond=1e-9)
    return complex(*inverse @ (settlement - settlement.mean()))


def neighbours(places: Places) -> list[tuple[int, int]]:
    """The pairs with no third point in or on the circle that has them as its diameter.

    On a grid these are the ends of each beam, and no diagonals (Gabriel and Sokal 1969). A
    point just outside the circle counts too, or rounded coordinates would let diagonals in.
    """
    links = []
    for at, place in enumerate(places):
        later = places[at + 1 :, None]
        sides = (place - places) * np.conj(later - places)
        nearer = np.maximum(abs(place - places), abs(later - places)) < abs(later - place) - 1e-6
        within = nearer & (sides.real <= _NEARLY_SQUARE * abs(sides))
        links += [(at, at + 1 + int(each)) for each in np.flatnonzero(~within.any(axis=1))]
    return links


def widest_gap(pairs: Sequence[Pair]) -> Pair | None:
    """The nearest two points of groups that stand so far apart as to be separate buildings."""
    groups = {name: {name} for pair in pairs for name in pair[:2]}
    gap, bay = None, 0.0
    for pair in sorted(pairs, key=lambda each: each.distance):
        one, other = groups[pair.first], groups[pair.second]
        if one is not other:
            if min(len(one), len(other)) > 2 and pair.distance > _APART * bay:
                gap = pair
            bay = pair.distance
            groups |= dict.fromkeys(both := one | other, both)
    return gap


def _rows(places: Places, links: Sequence[tuple[int, int]]) -> Iterator[list[int]]:
    """Each straight run of three or more neighbours."""
    beside: dict[int, list[int]] = {}
    for one, other in links:
        beside.setdefault(one, []).append(other)
        beside.setdefault(other, []).append(one)

    def onward(before: int, here: int) -> list[int]:
        run = [here]
        way = (places[here] - places[before]) / abs(places[here] - places[before])
        while ahead := [
            at
            for at in beside[run[-1]]
            if ((step := places[at] - places[run[-1]]) / way).real > _STRAIGHT * abs(step)
        ]:
            run.append(ahead[0])
        return run

    seen: set[frozenset[int]] = set()
    for one, other in links:
        row = onward(other, one)[::-1] + onward(one, other)
        if len(row) > 2 and frozenset(row) not in seen:
            seen.add(frozenset(row))
            yield row


def _pairs(
    names: Sequence[str],
    places: Places,
    settlement: Floats,
    links: Sequence[tuple[int, int]],
    tilt: complex,
) -> list[Pair]:
    pairs = []
    for link in links:
        low, high = sorted(link, key=lambda at: -settlement[at])
        step, difference = places[low] - places[high], float(settlement[low] - settlement[high])
        distance, rigid = float(abs(step)), float((step * np.conj(tilt)).real)
        slopes = difference / distance, abs(difference - rigid) / distance
        pairs.append(Pair(names[low], names[high], distance, difference, *slopes))
    return sorted(pairs, key=lambda pair: -round(pair.angular_distortion, 9))


def _measures(
    name: str,
    pairs: Sequence[Pair],
    tilt: float,
    lines: Sequence[tuple[Sequence[str], Floats, Floats]],
    differential: Worst | None = None,
) -> Distortion:
    def worst(measure: str) -> Worst:
        pair = max(pairs, key=lambda each: round(getattr(each, measure), 9))
        return Worst(getattr(pair, measure), pair.first, pair.second)

    sagging, hogging = (
        max((each for line in lines for each in _deflections(*line, sign)), default=None)
        for sign in (1, -1)
    )
    angular = worst("angular_distortion")
    differential = differential or worst("differential")
    return Distortion(name, differential, worst("slope"), float(tilt), angular, sagging, hogging)


def _deflections(
    names: Sequence[str], along: Floats, settlement: Floats, sign: int
) -> Iterator[Worst]:
    """The worst chord from each point. Trying all finds the part of a line that sags or hogs."""
    for first in range(len(names) - 2):
        span, drop = along[first + 1 :] - along[first], settlement[first + 1 :] - settlement[first]
        below = np.tril(sign * (drop - np.outer(drop / span, span)), -1).max(axis=1) / span
        last = 1 + int(below[1:].argmax())
        yield Worst(float(below[last]), names[first], names[first + 1 + last])
