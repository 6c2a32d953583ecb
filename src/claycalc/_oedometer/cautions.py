"""What an engineer should know about a compression curve before relying on its results."""

from collections.abc import Iterator

import numpy as np

from claycalc._messages import Gravity, Measure, Message
from claycalc._oedometer.branches import Curve
from claycalc._oedometer.compression import Compression
from claycalc._oedometer.fitting import Array
from claycalc._oedometer.preconsolidation import Knee
from claycalc._oedometer.results import IntrinsicLine, SampleQuality, Slope, Spread
from claycalc._oedometer.slopes import ROUGH_STEPS, line_of

_WIDE_SPREAD = 1.5
_WIDE_BEND = 0.24  # the smooth curve's width at which it turns over more than a log cycle
_FAR = 1.5  # ratio between a reported value and the curve's
_PRECISE_MOVE = 0.02  # a smaller change of void ratio may be mostly rounding
_LISTED = 5
_TRY_BOTH = "Try both ends in the design."
_ASK = "Ask the laboratory."
# A sensitive clay's slopes before yield and soon after it, as shares of the steepest
_SHARP_KNEE, _FLATTENING = 0.1, 0.7
_SOON = 8.5  # ratio of stress: the slope is that of the last doubling within it
_SAME_STRESS, _WIDE_LOADS = 1.03, 1.15  # ratios of the next load to σ′p
# One specimen neither repeats this share of a large compression on reloading, nor ends so far off.
_MOST_RECOVERY = 0.75
_LARGE_STRAIN = 0.04


def cautions(reading: Compression) -> Iterator[str]:
    yield from _about_the_points(reading)
    yield from _about_a_kink(reading)
    yield from _about_the_loops(reading.curve)
    yield from _about_rounding(reading)
    yield from _about_the_results(reading)
    yield from _about_reported_values(reading)
    yield from _about_reported_mv(reading)


def _about_the_points(reading: Compression) -> Iterator[str]:
    curve, leg = reading.curve, reading.leg
    for at in curve.strays:
        yield Message(
            "The void ratio of {:g} at {:g kPa} does not fit the points beside it, and is left out "
            "of Cc, Cs and σ′p. Check it against the laboratory's sheet.",
            curve.void_ratio[at],
            curve.stress[at],
        )
    stress, void_ratio = (
        np.delete(e, list(curve.strays)) for e in (curve.stress, curve.void_ratio)
    )
    loads, moves = np.diff(stress), np.diff(void_ratio)
    if len(repeated := stress[1:][loads == 0]):
        yield Message("The stress is repeated at {}: the later reading is used.", _listed(repeated))
    if len(leg) < len(curve.loading):
        words = "The specimen swelled or bedded in at first: the lines start at {:g kPa}."
        yield Message(words, leg.stress[0], gravity=Gravity.NOTE)
    elif curve.initial_void_ratio is not None and void_ratio[0] > curve.initial_void_ratio:
        yield Message("The specimen swelled under the first load, {:g kPa}.", curve.stress[0])
    beyond_scatter = np.abs(moves) > max(1.001 * curve.resolution, 0.002)
    backward = (loads * moves > 0) & beyond_scatter
    swelling_at_first = np.maximum.accumulate(stress)[1:] <= leg.stress[0]
    if (rises := backward & (loads > 0) & ~swelling_at_first).any():
        yield Message(
            "The void ratio rises on loading to {}: check it there and at {}, as a wrong point "
            "can spoil Cc and σ′p.",
            _listed(stress[1:][rises]),
            _listed(stress[:-1][rises]),
        )
    if len(falls := stress[1:][backward & (loads < 0)]):
        yield Message("The void ratio falls on unloading to {}: check Cs.", _listed(falls))


def _about_a_kink(reading: Compression) -> Iterator[str]:
    """One low void ratio makes a steep step and then a flat one, before the curve goes on."""
    leg, curve = reading.leg, reading.curve
    slopes = -np.diff(leg.void_ratio) / np.diff(leg.log)
    for at in range(len(slopes) - 2):
        steep, flat, usual = slopes[at : at + 3]
        looped = any(leg.stress[at] <= c.from_stress <= leg.stress[at + 2] for c in curve.cycles)
        short = (usual - flat) * (leg.log[at + 2] - leg.log[at + 1])
        kinked = steep == slopes.max() and 0 <= flat < usual / 2 < steep / 2.6
        if kinked and not looped and short > max(_PRECISE_MOVE, 3 * curve.resolution):
            yield Message(
                "The curve has a kink at {:g kPa}, which makes Cc steeper. Check the void ratio of "
                "{:g} there against the laboratory's sheet.",
                leg.stress[at + 1],
                leg.void_ratio[at + 1],
            )


def _about_the_loops(curve: Curve) -> Iterator[str]:
    """Two tests with nothing to part them look like one with a loop."""
    for cycle in curve.cycles:
        again = cycle.reloading
        if len(again) < 3:
            continue
        start, end = map(curve.loading_void_ratio, again.stress[[0, -1]])
        if start is None or end is None or start - end < _LARGE_STRAIN * (1 + start):
            continue
        regained = again.void_ratio[0] - again.void_ratio[-1] > _MOST_RECOVERY * (start - end)
        if regained or abs(again.void_ratio[-1] - end) > _MOST_RECOVERY * (start - end):
            yield Message(
                "The reloading from {:g kPa} looks like a new specimen, and Cs may be wrong. If "
                'these are several tests, name them in a column headed "Test".',
                cycle.to_stress,
                gravity=Gravity.GRAVE,
            )


def _about_rounding(reading: Compression) -> Iterator[str]:
    step = reading.curve.resolution
    for name, slope in {"Cc": reading.cc, "Cs": reading.cs}.items():
        if isinstance(slope, Slope):
            low, high = slope.stress_range
            if (move := slope.index * np.log10(high / low)) < ROUGH_STEPS * step:
                yield (
                    f"{name} is rough: it rests on a change of {move:.2g} in void ratios that are "
                    f"rounded to {step:g}."
                )


def _about_the_results(reading: Compression) -> Iterator[str]:
    spread, knee, cc = reading.spread, reading.knee, reading.cc
    if isinstance(cc, Slope) and reading.cc_is_lower_bound:
        both = "Cc and σ′p" if isinstance(spread, Spread) else "Cc"
        yield Message(
            "The test may not have reached the virgin line by {:g kPa}, so {} may be too low. "
            "Use the results only for stresses within those tested.",
            reading.leg.stress[-1],
            both,
            gravity=Gravity.GRAVE,
        )
    elif isinstance(cc, Slope) and cc.points == len(reading.leg) and not reading.curve.cycles:
        yield "The curve is straight and has no unloading: Cc is its slope, virgin or not."
    if reading.collapse and isinstance(cc, Slope):
        fall = reading.leg[reading.collapse]
        yield Message(
            "The curve falls suddenly after yield, as a sensitive clay's does. σ′p is drawn from "
            "its steepest slope, {:.3g}, at {:.3g kPa}. Cc holds only as far as {:.3g kPa}: for "
            "other loads, use Chai's law.",
            -line_of(fall).slope,
            (fall.stress[0], fall.stress[-1]),
            cc.stress_range[1],
        )
    if isinstance(spread, Spread) and isinstance(knee, Knee):
        yield from _about_a_hidden_collapse(knee, spread)
        extent = _extent(spread)
        if knee.smooth.width > _WIDE_BEND:
            words = "The curve has no sharp knee, so σ′p is uncertain: the methods give {}. {}"
            yield Message(words, extent, _TRY_BOTH)
        elif spread.highest > _WIDE_SPREAD * spread.lowest:
            yield Message("The methods disagree on σ′p: they give {}. {}", extent, _TRY_BOTH)
    if isinstance(reading.ocr, float) and reading.ocr < 0.8:
        yield (
            f"OCR is {reading.ocr:.2f}: the ground is still consolidating, the sample is "
            "disturbed, or the in-situ stress is too high. Check σ′v0 and the sample's quality."
        )
    first = reading.curve.loading.stress[0]
    if isinstance(reading.quality, SampleQuality) and (reading.test.in_situ_stress or 0) < first:
        yield Message(
            "The in-situ stress is below the first load, {:g kPa}, so Δe/e0 is rough.", first
        )
    if isinstance(line := reading.intrinsic, IntrinsicLine) and line.extrapolated:
        yield (
            Message(
                "e*100 and Cc* are extrapolated: the curve after yield does not span {:g kPa}.",
                (100, 1000),
            )
            if line.measured
            else "e*100 and Cc* are from Burland's correlation, outside its published range."
        )


def _about_a_hidden_collapse(knee: Knee, spread: Spread) -> Iterator[str]:
    """Where a curve flattens soon after a sharp knee, its steepest part lies between two loads."""
    leg, first = knee.leg, knee.virgin.start
    after = leg.stress[np.searchsorted(leg.stress, _SAME_STRESS * spread.median) :]
    end = int(np.searchsorted(leg.stress, _SOON * leg.stress[first]))
    later = leg[max(first + 1, int(np.searchsorted(leg.stress, leg.stress[end - 1] / 2.3))) : end]
    if len(later) < 2 or not len(after) or after[0] < _WIDE_LOADS * spread.median:
        return
    cc = -knee.virgin_line.slope
    sharp = -line_of(leg[knee.recompression]).slope < _SHARP_KNEE * cc
    if sharp and -line_of(later).slope < _FLATTENING * cc:
        yield Message(
            "The curve flattens soon after yield, and the loads are too far apart to show where "
            "its fall starts: σ′p errs low, and may be as high as {:.3g kPa}.",
            after[0],
        )


def _about_reported_values(reading: Compression) -> Iterator[str]:
    reported, spread = reading.test.reported, reading.spread
    stress = reported.preconsolidation
    if (
        stress
        and isinstance(spread, Spread)
        and not spread.lowest / _FAR <= stress <= spread.highest * _FAR
    ):
        yield Message(
            "The laboratory's σ′p, {:g kPa}, does not fit the curve, which gives {}. {}",
            stress,
            _extent(spread),
            _ASK,
        )
    if reported.cc and reported.cs and reported.cc < reported.cs:
        yield (
            f"The laboratory's Cc, {reported.cc:g}, is less than its Cs, {reported.cs:g}: "
            f"the two look exchanged. {_ASK}"
        )
    elif reported.cc and isinstance(reading.cc, Slope) and _far(reported.cc, reading.cc.index):
        ours = reading.cc.index
        yield f"The laboratory's Cc is {reported.cc:g}, but the curve gives {ours:.3g}. {_ASK}"


def _about_reported_mv(reading: Compression) -> Iterator[str]:
    rows = reading.test.increments[-len(reading.increments) :]
    moves = np.abs(np.diff(reading.curve.void_ratio, prepend=reading.curve.initial_void_ratio or 0))
    differing = [
        row.stress
        for row, result, move in zip(rows, reading.increments, moves, strict=True)
        if row.reported_mv
        and result.mv
        and move > _PRECISE_MOVE
        and _far(abs(row.reported_mv), result.mv)
    ]
    if differing:
        yield Message(
            "The laboratory's mv is far from what its void ratios give, at {}. {}",
            _listed(np.array(differing)),
            _ASK,
        )


def _extent(spread: Spread) -> str:
    digits = 0 if spread.lowest >= 10 else 2
    return Message("{}", Measure((spread.lowest, spread.highest), "kPa", f".{digits}f"))


def _far(one: float, other: float) -> bool:
    return not other / _FAR <= one <= other * _FAR


def _listed(stresses: Array) -> str:
    distinct = tuple(dict.fromkeys(float(f"{stress:g}") for stress in stresses))
    more = ", among others" if len(distinct) > _LISTED else ""
    return Message("{}{}", Measure(distinct[:_LISTED], "kPa", link=" and "), more)
