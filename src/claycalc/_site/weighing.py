"""The one rule by which every value is chosen: a median of its estimates, by trust and nearness."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from claycalc._messages import Message
from claycalc._oedometer.results import CurveResult
from claycalc._site.beds import Bed
from claycalc._site.records import Basis, Hole, Value, rounded
from claycalc._site.soils import same_stratum

FURTHEST = 500.0  # m
_HALF_WEIGHT_AT = 25.0  # m
_UNPLACED = 100.0  # m, for a hole whose position is not given
_BESIDE = 25.0  # m within which the same depth is the same ground, whatever the logs call it
_DEPTH_WEIGHT = 20.0  # ground changes faster with depth: a metre down counts as so many across
_LEAST_OF_NEAREST = 0.25
_MOST_COUNTED = 4.0  # results of one kind share their bias, so more of them add nothing
_MIDDLE = (0.4, 0.6)
_WETTER = 1.5  # ratio of water contents at which soils are no longer alike
_FIXED_BY = 0.15  # the weight of measurements from which a value is no longer a blank
_LEAST_OF_A_HOLE = 0.02  # of the weight
_MOST_NAMED = 5
_LEAST_SHARE = 0.05  # of the weight, for a source to be heard when they disagree


class Source(NamedTuple):
    """A kind of evidence, and how far it is trusted beside an oedometer test."""

    name: str
    trust: float
    basis: Basis = "own tests"


class Estimate(NamedTuple):
    """What one result says of one quantity. The value is above zero."""

    value: float
    source: Source
    bed: Bed  # where it was measured
    depth: float
    test: CurveResult | None = None  # it speaks for itself, and other results as a kind
    credit: float = 1.0  # less, for a result that is doubtful
    weight: float = 0.0

    @property
    def witness(self) -> str:
        """Who says so."""
        return f"the oedometer test {self.test.test.name}" if self.test else self.source.name


@dataclass(frozen=True)
class Weighed:
    """The estimates of one quantity of a bed that count, each with its weight."""

    bed: Bed
    estimates: Sequence[Estimate]

    def __bool__(self) -> bool:
        return bool(self.estimates)

    @property
    def value(self) -> float:
        """Their weighted median."""
        return _middle(self.estimates)

    @property
    def is_measured(self) -> bool:
        """Whether tests fix it, and not only the log, a correlation or tests far away."""
        tested = (each.weight for each in self.estimates if each.source.basis == "own tests")
        return sum(tested) >= _FIXED_BY

    def without_correlations(self) -> "Weighed":
        """Beside a measurement they are too rough to raise an alarm."""
        kept = [each for each in self.estimates if each.source.basis != "correlation"]
        return Weighed(self.bed, kept) if self.is_measured else self

    def by_witness(self) -> dict[str, float]:
        """What each witness says, from the least. One that was not believed is still heard."""
        groups = defaultdict(list)
        for each in self.estimates:
            groups[each.witness].append(each)
        total = sum(each.weight / each.credit for each in self.estimates)
        heard = {
            witness: _middle(group)
            for witness, group in groups.items()
            if sum(each.weight / each.credit for each in group) >= _LEAST_SHARE * total
        }
        return dict(sorted(heard.items(), key=lambda item: item[1]))

    def as_value(self, spread: float = 0, number: float | None = None, lead: str = "") -> Value:
        """Its value, or a `number` worked out from that, with the origin.

        Unless it is measured, it may be out by the factor `spread`.
        """
        number = self.value if number is None else number
        shares = defaultdict[str, float](float)
        total = sum(each.weight for each in self.estimates)
        named = [(each.witness + _place(self.bed, each.bed), each) for each in self.estimates]
        for who, each in named:
            shares[who] += each.weight / total
        ranked = sorted(shares.items(), key=lambda item: -item[1])
        parts = [f"{who} ({share:.0%})" if len(ranked) > 1 else who for who, share in ranked]
        if len(parts) > _MOST_NAMED + 1:
            parts[_MOST_NAMED:] = [f"{len(parts) - _MOST_NAMED} lesser sources"]
        chief = next(each for who, each in named if who == ranked[0][0])
        borrowed = chief.source.basis == "own tests" and chief.bed is not self.bed
        basis: Basis = "nearby tests" if borrowed else chief.source.basis
        plausible = (number / spread, number * spread) if spread and not self.is_measured else None
        return Value(rounded(number), basis, f"{lead}From {'; '.join(parts)}.", (), plausible)


def _place(bed: Bed, other: Bed) -> str:
    """Where another bed lies, as words to follow the name of a test."""
    if other.hole is bed.hole:
        return "" if other is bed else Message(" in the layer from {:.2f m}", other.stratum.top)
    apart = bed.hole.distance(other.hole)
    return f" in {other.hole.name}" + ("" if apart is None else Message(", {:.0f m} away", apart))


def nearness(hole: Hole, other: Hole, gap: float = 0.0) -> float:
    """From 1 down, for a result in another hole and `gap` metres above or below."""
    apart = hole.distance(other)
    remoteness = math.hypot(_UNPLACED if apart is None else apart, _DEPTH_WEIGHT * gap)
    return 1 / (1 + (remoteness / _HALF_WEIGHT_AT) ** 2)


def weigh(bed: Bed, estimates: Iterable[Estimate]) -> Weighed:
    """Give each estimate its weight. Of one kind, those far beyond the nearest drop out."""
    kinds = defaultdict(list)
    for each in estimates:
        if 0 < each.value < math.inf and (near := _nearness(bed, each)):
            kinds[each.source].append((near, each))
    weighed = []
    for source, results in kinds.items():
        least = _LEAST_OF_NEAREST * max(near for near, _ in results)
        results = [(near, each) for near, each in results if near >= least]
        count = sum(near for near, _ in results)
        counted = min(count, math.sqrt(count), math.sqrt(_MOST_COUNTED))
        weighed += [
            each._replace(weight=source.trust * each.credit * counted * near / count)
            for near, each in results
        ]
    # Another hole that would hardly count would only crowd the page.
    by_hole = defaultdict[Hole, float](float)
    for each in weighed:
        by_hole[each.bed.hole] += each.weight
    least = min(_LEAST_OF_A_HOLE * sum(by_hole.values()), max(by_hole.values(), default=0))
    heard = {bed.hole, *(hole for hole, weight in by_hole.items() if weight >= least)}
    return Weighed(bed, [each for each in weighed if each.bed.hole in heard])


def neighbours(bed: Bed, others: Iterable[Bed]) -> list[Bed]:
    """The beds whose results may stand for this one, itself among them."""
    return [o for o in others if o is bed or _is_same_stratum(bed, o) or _is_beside(bed, o)]


def _nearness(bed: Bed, estimate: Estimate) -> float:
    """A result at the edge of a layer counts half as much as one at its middle."""
    other, depth = estimate.bed, estimate.depth
    if beside := _is_beside(bed, other):
        depth += bed.hole.height_above(other.hole)
    off_middle = abs(depth - bed.middle)
    gap = 0.0 if other is bed else max(off_middle - bed.thickness / 2, 0.0)
    if beside and gap and not _is_same_stratum(bed, other):
        return 0.0
    centrality = 1 - min(2 * off_middle / bed.thickness, 1) ** 2 / 2
    return centrality * nearness(bed.hole, other.hole, gap)


def _is_beside(bed: Bed, other: Bed) -> bool:
    apart = bed.hole.distance(other.hole)
    if other.hole is bed.hole or apart is None or apart > _BESIDE:
        return False
    offset = other.middle + bed.hole.height_above(other.hole) - bed.middle
    overlaps = abs(offset) < (bed.thickness + other.thickness) / 2
    kinds = bed.soil.kind, other.soil.kind
    by_cone = bed.stratum.by_cone or other.stratum.by_cone  # which cannot tell peat from soft clay
    alike = bed.behaviour == other.behaviour and (by_cone or kinds.count("peat") != 1)
    strengths = bed.soil.logged_strength, other.soil.logged_strength
    if strengths[0] and strengths[1]:  # the next grade will do
        alike &= 1 / 2.5 < strengths[0] / strengths[1] < 2.5
    return overlaps and ("unknown" in kinds or alike) and _is_as_wet(bed, other)


def _is_same_stratum(bed: Bed, other: Bed) -> bool:
    """Made ground differs from hole to hole, and a cone's name for a soil says too little."""
    local = bed.soil.made or bed.stratum.by_cone or other.stratum.by_cone
    if not same_stratum(bed.soil, other.soil) or (local and other.hole is not bed.hole):
        return False
    return (bed.hole.distance(other.hole) or 0) <= FURTHEST and _is_as_wet(bed, other)


def _is_as_wet(bed: Bed, other: Bed) -> bool:
    """Water contents can belie the descriptions."""
    own, theirs = ([s.water_content for s in b.samples if s.water_content] for b in (bed, other))
    if not (own and theirs):
        return other.soil.kind == "peat" or not other.is_peaty
    return min(own) / _WETTER <= sorted(theirs)[len(theirs) // 2] <= max(own) * _WETTER


def _middle(estimates: Sequence[Estimate]) -> float:
    """The geometric mean of the middle fifth of the weight: a median that does not jump."""
    total, below, logs = sum(each.weight for each in estimates), 0.0, 0.0
    for each in sorted(estimates, key=lambda each: each.value):
        above = below + each.weight / total
        logs += max(min(above, _MIDDLE[1]) - max(below, _MIDDLE[0]), 0) * math.log(each.value)
        below = above
    return math.exp(logs / (_MIDDLE[1] - _MIDDLE[0]))
