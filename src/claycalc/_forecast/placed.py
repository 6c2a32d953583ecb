"""The fill over a plate as it was placed, and the case that has it in place of the designed one.

The designed fills that cover the plate are stacked in order, and keep their shapes in plan. The
surveyed thickness says when each level of that stack was reached, and when it came off again.
"""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._constants import DAYS_PER_YEAR
from claycalc._errors import InputError
from claycalc._forecast.record import Floats, Record
from claycalc._forecast.screening import Finding, Kind
from claycalc._ground.immediate import share_in_place
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.prepare import cleaned_case
from claycalc._ground.spreading import surface_share
from claycalc._messages import Message

_ALIKE = 0.04  # of the greatest thickness: surveys of one surface differ by less
_COVERS = 0.25  # of a fill's height; where less stands on the plate, the plate cannot measure it
_USUAL_WEIGHT = 20.0  # kN/m³
_SOON = 1 / DAYS_PER_YEAR  # yr


class Placed(NamedTuple):
    """A case with the surveyed fill. Thicknesses are in metres, over the plate."""

    case: SettlementCase
    thickness: float  # at its greatest
    stays: float
    cautions: tuple[str, ...]


class _Band(NamedTuple):
    """The part of the stack between two levels, which has the shape of one designed load."""

    bottom: float
    top: float
    load: Load
    per_metre: float  # the share of that load that a metre of fill is


def screened_fill(
    time: Floats, height: Floats, real: Collection[int]
) -> tuple[Floats, list[Finding]]:
    """The heights with NaN for each that is far outside both of its neighbours."""
    height, found = height.copy(), []
    while (rows := np.flatnonzero(~np.isnan(height))).size > 3:
        rows = rows[np.argsort(time[rows], kind="stable")]
        own, usual = height[rows], float(np.quantile(np.abs(height[rows]), 0.75))
        before, after = np.append(own[1], own[:-1]), np.append(own[1:], own[-2])
        off = own - np.clip(own, np.minimum(before, after), np.maximum(before, after))
        # Filling may start or end with a great change, but not with one like these.
        off[0] *= off[0] > 0
        off[-1] *= own[-1] == 0 or (before[-1] > 1 and own[-1] > 3 * before[-1])
        off *= ~np.isin(rows, list(real))
        # A wild height puts a neighbour outside too, but by less.
        at = int(np.argmax(np.abs(off) + np.abs(own - usual) * 1e-6))
        if abs(off[at]) <= max(0.3, 0.1 * usual):
            break
        found.append(Finding(int(rows[at]), float(time[rows[at]]), Kind.FILL, float(off[at])))
        height[rows[at]] = np.nan
    return height, found


def thickness_of(time: Floats, height: Floats, record: Record) -> tuple[Floats, bool]:
    """The fill's thickness, and whether the heights were of its top above the original ground.

    They were if, while no fill is moved, they fall as fast as the plate does.
    """
    sunk = np.interp(time, record.time, record.unshifted)
    falls, sinks = -np.diff(height), np.diff(sunk)
    resting = np.abs(falls - sinks / 2) < np.abs(sinks) + _ALIKE * height.max()
    fallen, settled = falls[resting].sum(), sinks[resting].sum()
    above_ground = bool(settled > 2 * _ALIKE * height.max() and fallen > 0.6 * settled)
    return height + above_ground * sunk, above_ground


def as_placed(
    case: SettlementCase,
    time: Floats,
    thickness: Floats,
    now: float,
    stays: float | None = None,
    unit_weight: float | None = None,
) -> Placed:
    """Times are in order. `stays` is the thickness that is permanent, and the rest is surcharge.

    An InputError says why the surveyed fill cannot be used.
    """
    case = cleaned_case(case)
    designed = _designed_stack(case, unit_weight or _USUAL_WEIGHT)
    if thickness.max() <= 0:
        raise InputError("no fill stands over the plate")
    if thickness[0] > 0:
        time, thickness = _from_the_start(designed, time, thickness)
    changes = list(_changes(time, thickness))
    peak, last = max(each[3] for each in changes), changes[-1][3]
    alike, whole = _ALIKE * peak, designed[-1].top
    surcharge = sum(each.top - each.bottom for each in designed if each.load.end is not None)
    due = max(each.load.start + each.load.ramp_time for each in designed) <= now
    cautions = []
    if unit_weight is None and not all(each.load.unit_weight for each in designed):
        words = "The case gives pressures, so the fill is taken to weigh {:g kN/m³}. Confirm it."
        cautions.append(Message(words, _USUAL_WEIGHT))
    if not due and peak < whole - alike and stays is None:
        bands, stays = designed, whole - surcharge
        changes += _still_to_place(designed, last, now)
    else:
        if stays is None:
            stays = last if last < peak - alike else peak - surcharge * min(peak / whole * 2, 1)
            if surcharge and last == peak and abs(peak - whole) > 0.1 * whole:
                cautions.append(
                    Message(
                        "The fill is {:.1f m} thick, and the case has {:.1f m} there. The lowest "
                        "{:.1f m} is taken to stay. Confirm that under Fill that stays.",
                        peak,
                        whole,
                        stays,
                    )
                )
        if stays > peak + alike:
            changes.append((now, now + _SOON, last, stays))
            cautions.append(Message("{:.1f m} of the fill is still to be placed.", stays - last))
        stays = peak if abs(stays - peak) <= alike else stays
        bands = _restacked(designed, stays, max(peak, stays), now)
    stacked = [each.load for each in designed]
    others = [load for load in case.loads if not any(load is each for each in stacked)]
    loads = [*others, *_lifts(bands, changes, now)]
    return Placed(replace(case, loads=loads), peak, stays, tuple(cautions))


def _designed_stack(case: SettlementCase, unit_weight: float) -> list[_Band]:
    bands: list[_Band] = []
    for load in sorted(case.loads, key=lambda each: (each.end is not None, each.start)):
        is_fill = (load.height or load.pressure or 0) > 0 and not (load.existing or load.depth)
        if not is_fill or (share := float(surface_share(load, case.x, case.y))) < _COVERS:
            continue
        weight = load.unit_weight or unit_weight
        thickness = share * (load.height or (load.pressure or 0) / weight)
        bottom = bands[-1].top if bands else 0.0
        bands.append(_Band(bottom, bottom + thickness, load, 1 / thickness))
    if not bands:
        raise InputError("no fill of the case covers the plate")
    return bands


def _from_the_start(bands: list[_Band], time: Floats, thickness: Floats) -> tuple[Floats, Floats]:
    """Fill that was there at the first survey is taken to have gone on at the designed times."""
    edges = {each.load.start + ramp for each in bands for ramp in (-1e-9, each.load.ramp_time)}
    earlier = np.array([*sorted(each for each in edges if each < time[0]), time[0]])
    designed = sum(share_in_place(each.load, earlier) / each.per_metre for each in bands)
    shares = np.asarray(designed) / (np.max(designed) or 1)
    times = np.maximum(np.r_[earlier[0], earlier[:-1], time], 0)
    return times, np.r_[0, shares[:-1] * thickness[0], thickness]


def _changes(time: Floats, thickness: Floats) -> Iterator[tuple[float, float, float, float]]:
    """The few even rises and falls that follow the surveys: two times, and two thicknesses."""
    alike = _ALIKE * float(thickness.max())
    corners = _corners(time + 1e-12 * np.arange(time.size), thickness, alike)
    level, spans = 0.0, list(itertools.pairwise(corners))
    for (first, last), following in itertools.zip_longest(spans, spans[1:]):
        reached = float(thickness[last])
        if abs(reached - thickness[first]) <= alike:
            reached = float(np.median(thickness[first : last + 1]))
        elif following and abs(thickness[following[1]] - reached) <= alike:
            reached = float(np.median(thickness[last : following[1] + 1]))
        if abs(reached - level) > alike:
            yield float(time[first]), float(time[last]), level, max(reached, 0)
            level = max(reached, 0)


def _corners(x: Floats, y: Floats, tolerance: float) -> list[int]:
    """Douglas and Peucker's choice of the points that keep a line within a tolerance."""
    corners = [0, x.size - 1]
    while (off := np.abs(y - np.interp(x, x[corners], y[corners]))).max() > tolerance:
        corners = sorted([*corners, int(off.argmax())])
    return corners


def _still_to_place(
    bands: list[_Band], level: float, now: float
) -> Iterator[tuple[float, float, float, float]]:
    for band in bands:
        if band.top > level:
            bottom, start = max(band.bottom, level), max(band.load.start, now)
            ramp = band.load.ramp_time * (band.top - bottom) * band.per_metre
            now = start + ramp
            yield start, now, bottom, band.top


def _restacked(bands: list[_Band], stays: float, peak: float, now: float) -> list[_Band]:
    """The lasting fills stretched to what stays, and the surcharges to the rest."""
    lasting = [each for each in bands if each.load.end is None]
    going = [each for each in bands if each.load.end is not None]
    lasting = lasting or [going[0]._replace(load=replace(going[0].load, end=None))]
    going = going or [lasting[-1]._replace(load=replace(lasting[-1].load, end=now))]
    restacked = []
    for own, ends in ((lasting, (0, stays)), (going, (stays, peak))):
        for band in own:
            bottom, top = np.interp(band[:2], (own[0].bottom, own[-1].top), ends).tolist()
            restacked.append(band._replace(bottom=bottom, top=top))
    return restacked


def _lifts(
    bands: list[_Band], changes: list[tuple[float, float, float, float]], now: float
) -> Iterator[Load]:
    """A load for each slice of the stack that went on in one ramp, and came off at one time."""
    levels = {each for band in bands for each in band[:2]} | {each[3] for each in changes}
    for index, (start, end, low, high) in enumerate(changes):
        edges = sorted({low, high} | {each for each in levels if low < each < high})
        slices: list[tuple[_Band, float | None, float, float]] = []
        for bottom, top in itertools.pairwise(edges) if high > low else ():
            middle = (bottom + top) / 2
            band = next(each for each in bands if middle <= each.top + 1e-9)
            falls = ((each[0] + each[1]) / 2 for each in changes[index + 1 :] if each[3] < middle)
            planned = band.load.end and max(band.load.end, max(now, changes[-1][1]) + _SOON)
            gone = next(falls, planned)
            if slices and slices[-1][:2] == (band, gone):
                bottom = slices.pop()[2]
            slices.append((band, gone, bottom, top))
        for band, gone, bottom, top in slices:
            begins, ends = np.interp((bottom, top), (low, high), (start, end)).tolist()
            share, load = (top - bottom) * band.per_metre, band.load
            yield replace(
                load,
                height=load.height and load.height * share,
                pressure=load.pressure and load.pressure * share,
                start=begins,
                ramp_time=round(ends - begins, 8) and ends - begins,
                end=gone,
            )
