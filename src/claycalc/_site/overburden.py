"""The water table, and the effective stress before loading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._messages import Message
from claycalc._site.beds import Bed
from claycalc._site.records import Basis, Hole, Value, WaterLevel
from claycalc._site.weighing import nearness

_TRUST = {"reading": 1.0, "strike": 0.5}
_FURTHEST = 100.0  # m
# Water that enters deep down may be that of another aquifer. At this depth it counts half.
_SHALLOW = 5.0  # m
_FIXED_BY = 0.15  # the weight from which the water table is no longer a blank
_USUAL_DEPTH = 1.0  # m
_OTHER_WATER = 2.0  # m by which levels differ before they are called different
_DRY_PEAT = 1.0  # m
OF_A_STRIKE = (
    "A strike while drilling is not a settled water level, which in clay is often higher. "
    "Check it against a standpipe."
)


@dataclass(frozen=True)
class Overburden:
    """Layers from the surface down, with hydrostatic water."""

    thicknesses: Sequence[float]
    unit_weights: Sequence[float]
    water_depth: float

    def pore_pressure(self, depth: float) -> float:
        """In kPa. Water that stands on the ground changes no effective stress."""
        return UNIT_WEIGHT_OF_WATER * max(depth - max(self.water_depth, 0.0), 0.0)

    def stress(self, depth: float) -> float:
        """σ′v0 in kPa."""
        tops = accumulate(self.thicknesses, initial=0.0)
        layers = zip(tops, self.thicknesses, self.unit_weights, strict=False)
        total = sum(weight * min(max(depth - top, 0), part) for top, part, weight in layers)
        return max(total - self.pore_pressure(depth), 0.0)


class _Seen(NamedTuple):
    depth: float  # below the ground at the hole that is modelled
    weight: float
    level: WaterLevel
    hole: Hole


def water_table(holes: Sequence[Hole], hole: Hole, beds: Sequence[Bed]) -> Value:
    """The weighted median of the levels seen here and nearby; the higher, in a tie."""
    seen = sorted(_observations(holes, hole), key=lambda each: each.depth)
    base = beds[-1].stratum.base if beds else _USUAL_DEPTH
    dry = "" if hole.water or hole.dry_to is None else f"{hole.name} was dry."
    # Only a soil that would have let water in can show that there is none.
    open_to = [bed.stratum.base for bed in beds if bed.behaviour == "coarse"] * bool(dry)
    proved = min(max(open_to, default=0.0), hole.dry_to or 0.0)
    total = sum(each.weight for each in seen)
    if not seen:
        origin = dry or Message(
            "The file gives no water level within {:g m} of {}.", _FURTHEST, hole.name
        )
        return Value(max(proved, _USUAL_DEPTH), "assumed", origin, (), (0.0, base))
    running = accumulate(each.weight for each in seen)
    chosen = next(each for each, below in zip(seen, running, strict=True) if below >= total / 2)
    depth = round(max(chosen.depth, 0.0), 2)
    cautions = [dry] * bool(dry) + list(_cautions(chosen, seen, hole))
    peat = [bed.stratum.top for bed in beds if bed.soil.kind == "peat" and not bed.soil.made]
    plausible = None
    if total < _FIXED_BY or proved > depth + _OTHER_WATER:
        plausible = min(depth, _USUAL_DEPTH) / 2, max(depth, proved, min(base, _SHALLOW))
    elif peat and depth > peat[0] + _DRY_PEAT:
        cautions.append("Peat lies well above this level and is seldom dry.")
        plausible = peat[0], depth
    basis: Basis = "own tests" if chosen.hole is hole else "nearby tests"
    return Value(depth, basis, f"From the {_words(chosen, hole)}.", tuple(cautions), plausible)


def _observations(holes: Sequence[Hole], hole: Hole) -> Iterator[_Seen]:
    for other in holes:
        apart = hole.distance(other)
        if apart is None or apart > _FURTHEST:
            continue
        # Later strikes are of water that the casing had sealed off, or that lies deeper.
        strikes = sorted(
            (each for each in other.water if each.kind == "strike"), key=lambda s: s.depth
        )
        for level in [*strikes[:1], *(each for each in other.water if each.kind == "reading")]:
            intake = level.depth if level.intake is None else level.intake
            weight = _TRUST[level.kind] * nearness(hole, other) / (1 + (intake / _SHALLOW) ** 2)
            # A water table follows the ground, but is flatter.
            yield _Seen(level.depth + hole.height_above(other) / 2, weight, level, other)


def _words(seen: _Seen, hole: Hole) -> str:
    where = Message(" in {}, {:.0f m} away", seen.hole.name, hole.distance(seen.hole))
    return seen.level.words + where * (seen.hole is not hole)


def _cautions(chosen: _Seen, seen: Sequence[_Seen], hole: Hole) -> Iterator[str]:
    if chosen.level.kind == "strike":
        yield OF_A_STRIKE
    shallow = (each for each in seen if (each.level.intake or 0) <= _SHALLOW)
    borne_out = any(abs(each.depth - chosen.depth) < _OTHER_WATER / 2 for each in shallow)
    if (chosen.level.intake or 0) > _SHALLOW and not borne_out:
        yield f"It rests on the {_words(chosen, hole)}, which may be the water of a deep aquifer."
    own = [each.level for each in seen if each.hole is hole]
    if own and own[0].depth < 0:
        yield f"The {own[0].words} is artesian: give that layer its piezometric level."
    if others := [
        e.words for e in own if e.depth >= 0 and abs(e.depth - chosen.depth) > _OTHER_WATER
    ]:
        yield (
            f"Not followed: the {'; the '.join(others[:3])}. If a deeper layer has other water, "
            "give it its piezometric level."
        )
