"""A hole's log as a column of beds without gaps, each with the specimens taken from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import log as ln
from statistics import median
from typing import Literal

from claycalc._errors import InputError
from claycalc._messages import Message
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.records import IndexTests, OedometerTest
from claycalc._oedometer.results import CurveResult
from claycalc._site.cones import BAND, doubt_of, in_bands, strata_of
from claycalc._site.records import ConeReading, Hole, Sample, Stratum, Strength
from claycalc._site.soils import Soil, continued, legend_conflict, soft_beds, soil_of

_THINNEST = 0.005  # m
# A specimen may be listed at the top of its tube, which is this long.
_TUBE = 0.45  # m
_SAME_PLACE = 5.0  # m
_ROCK_BAND = 0.5  # m; the thickest
_THICKEST_TOPSOIL = 0.5  # m; so much is taken to be stripped
_LEAST_ROCK_BLOWS = 30.0
_MOST_BEDS = 20  # in a longer log, like neighbours are merged
_THICKEST_MERGED = 10.0  # m
_LEAST_SATURATION = 80.0  # %
_PEAT_WATER = 200.0  # %
_PEAT_VOID_RATIO = (1.5, 6.0)  # a peat's is above the first, and a mineral soil's below the second


@dataclass(eq=False)
class Bed:
    """One stratum of one hole."""

    hole: Hole
    stratum: Stratum
    soil: Soil
    samples: list[Sample] = field(default_factory=list)
    tests: list[CurveResult] = field(default_factory=list)
    strengths: list[Strength] = field(default_factory=list)
    cone: list[ConeReading] = field(default_factory=list)  # one for each band of depth
    cautions: list[str] = field(default_factory=list)  # about the log

    @property
    def thickness(self) -> float:
        """In metres."""
        return round(self.stratum.base - self.stratum.top, 6)

    @property
    def middle(self) -> float:
        """Its mean depth."""
        return (self.stratum.top + self.stratum.base) / 2

    @property
    def is_peaty(self) -> bool:
        """Whether a sample is as wet as peat."""
        return any((sample.water_content or 0) >= _PEAT_WATER for sample in self.samples)

    @property
    def is_peat(self) -> bool:
        """By the log, or by its specimens where no one saw the soil."""
        open_ = any(void_ratio_of(test) > _PEAT_VOID_RATIO[1] for test in self.tests)
        return self.soil.kind == "peat" or (open_ and self.is_unseen)

    @property
    def is_unseen(self) -> bool:
        """Whether the log names no soil, or only a cone does."""
        return self.soil.kind == "unknown" or self.stratum.by_cone

    @property
    def doubt(self) -> str:
        """Why ground that is taken to settle at once may yet consolidate."""
        if self.behaviour != "coarse":
            return ""
        return doubt_of(self.stratum) or soft_beds(self.stratum, self.soil)

    @property
    def behaviour(self) -> Literal["fine", "coarse", "rigid"]:
        """Whether it consolidates, settles at once, or does not settle."""
        kind = self.soil.kind
        if self.tests or self.soil.is_fine:
            return "fine"
        if kind in ("sand", "gravel") or (kind == "unknown" and self.soil.made):
            return "coarse"
        blows = [each.value for each in self.strengths if each.test == "spt"]
        if kind == "rock" and blows and median(blows) < _LEAST_ROCK_BLOWS:
            return "coarse"
        stripped = kind == "topsoil" and self.thickness <= _THICKEST_TOPSOIL
        return "rigid" if stripped or kind in ("rock", "paving") else "fine"

    def extend(self, below: "Bed", remark: str) -> None:
        """Take in the next bed, before any specimen is placed."""
        description = f"{self.stratum.description} {remark}"
        self.stratum = self.stratum._replace(base=below.stratum.base, description=description)
        self.cautions += below.cautions

    def suits(self, test: CurveResult) -> bool:
        """Whether the specimen could be of the soil that is logged."""
        void_ratio = void_ratio_of(test)
        if self.soil.kind == "peat":
            return void_ratio > _PEAT_VOID_RATIO[0]
        possible = void_ratio < _PEAT_VOID_RATIO[1] or self.is_unseen
        return self.soil.kind in ("clay", "silt", "unknown") and possible


@dataclass
class Log:
    """The beds from the surface down, and what could not be placed in them."""

    beds: list[Bed]
    notes: list[str] = field(default_factory=list)

    def bed_at(self, depth: float) -> Bed | None:
        """A depth on a boundary belongs to the bed below."""
        if not self.beds or not 0 <= depth <= self.beds[-1].stratum.base:
            return None
        return next((bed for bed in self.beds if depth < bed.stratum.base), self.beds[-1])


def void_ratio_of(test: CurveResult) -> float:
    """The specimen's initial one, or else its first."""
    return test.initial_void_ratio or test.increments[0].void_ratio


def log_of(hole: Hole, holes: Iterable[Hole] = ()) -> Log:
    """Interpret the hole's tests, and put each test and sample in its bed."""
    log = Log([])
    for stratum in sorted(set(_strata(hole, holes)), key=lambda each: (each.top, -each.base, each)):
        _add_stratum(log, hole, stratum)
    log.beds = _without_rock_bands(log.beds)
    if len(log.beds) > _MOST_BEDS:
        log.beds = _merged(log.beds)
    for sample in hole.samples:
        if bed := log.bed_at(_likely_depth(hole, sample.depth)):
            bed.samples.append(sample)
    for strength in hole.strengths:
        in_ground = strength.test in ("vane", "spt")
        if bed := log.bed_at(strength.depth if in_ground else _likely_depth(hole, strength.depth)):
            bed.strengths.append(strength)
    for bed in log.beds:
        bed.cone = in_bands(hole.cone, bed.stratum.top, bed.stratum.base)
    for test in hole.tests:
        try:
            _add_test(log, test)
        except InputError as error:
            log.notes.append(Message("The test {} is not used. {}", test.name, error))
    for bed in log.beds:
        _check_water_contents(bed)
    return log


def _strata(hole: Hole, holes: Iterable[Hole]) -> Iterator[Stratum]:
    """Where the log names no soil, as for "Cone test from 1.2 m", a cone at the place does."""
    apart = ((hole.distance(each), each) for each in holes if each.cone)
    beside = (each for distance, each in apart if distance is not None and distance <= _SAME_PLACE)
    cone = hole if hole.cone else max(beside, key=lambda each: len(each.cone), default=hole)
    readings = [each._replace(depth=each.depth + hole.height_above(cone)) for each in cone.cone]
    end = max((each.base for each in hole.strata), default=0.0)
    reached = round(max((each.depth for each in hole.cone), default=0.0), 2)
    unlogged = [Stratum(end, reached, "Not logged")] * (reached > end + BAND or not end)
    for stratum in (*hole.strata, *unlogged):
        soil = soil_of(stratum)
        within = [each for each in readings if stratum.top <= each.depth <= stratum.base]
        shown = strata_of(within) if soil.kind == "unknown" and not soil.made else []
        edges = [stratum.top, *(each.top for each in shown), *(e.base for e in shown[-1:])]
        if not shown or edges[-1] - edges[1] < min(BAND, stratum.base - stratum.top) / 2:
            yield stratum
            continue
        # A short stretch at either end, which the cone missed, joins its neighbour.
        if edges[1] - stratum.top < BAND:
            shown[0] = shown[0]._replace(top=stratum.top)
        else:
            yield stratum._replace(base=edges[1])
        if stratum.base - edges[-1] < BAND:
            shown[-1] = shown[-1]._replace(base=stratum.base)
        else:
            yield stratum._replace(top=edges[-1])
        yield from shown


def _likely_depth(hole: Hole, listed: float) -> float:
    """Laboratories list a specimen at the top of its tube, wherever in it they cut it."""
    return (listed + hole.tubes.get(listed, listed)) / 2


def _check_water_contents(bed: Bed) -> None:
    """A low one in peat is of a mineral band, or is reported as a share of the wet mass."""
    if bed.soil.kind != "peat":
        caution = f"A water content above {_PEAT_WATER:g} % suggests that it holds peat."
        bed.cautions += [caution] * bed.is_peaty
    elif low := [sample for sample in bed.samples if 0 < (sample.water_content or 0) < 100]:
        bed.samples = [s._replace(water_content=None) if s in low else s for s in bed.samples]
        values = ", ".join(f"{sample.water_content:g}" for sample in low)
        bed.cautions.append(f"Water contents too low for peat are not used: {values} %.")


def _add_stratum(log: Log, hole: Hole, stratum: Stratum) -> None:
    reached = log.beds[-1].stratum.base if log.beds else 0.0
    span = Message("{:.2f m}", (stratum.top, stratum.base))
    if stratum.base < reached + _THINNEST:
        if stratum.base - stratum.top >= _THINNEST:
            log.notes.append(
                f"The log's row for {span} lies within the one above, and is not used: "
                f"{stratum.description}"
            )
        return
    if stratum.top > reached + _THINNEST:
        _add_stratum(log, hole, Stratum(reached, stratum.top, "Not logged"))
        log.beds[-1].cautions.append("The log has a gap here.")
        reached = stratum.top
    bed = Bed(hole, stratum._replace(top=reached), soil_of(stratum))
    if log.beds:
        bed.soil = continued(log.beds[-1].soil, stratum) or bed.soil
    if bed.soil.kind == "unknown" and log.beds and log.beds[-1].soil.kind == "rock":
        bed.soil = log.beds[-1].soil
        bed.cautions.append("The log names no soil, so it is taken as the rock above.")
    if conflict := legend_conflict(stratum, bed.soil):
        bed.cautions.append(conflict)
    if stratum.top < reached - _THINNEST:
        bed.cautions.append(f"It is logged from {span}, which overlaps the layer above.")
    log.beds.append(bed)


def _without_rock_bands(beds: list[Bed]) -> list[Bed]:
    """As a layer, a band of claystone would be taken to drain the clay on both sides."""
    kept = beds[:1]
    for bed, below in zip(beds[1:], [*beds[2:], None], strict=False):
        inside = kept[-1].soil.is_fine and below is not None and below.soil.is_fine
        if bed.soil.kind == "rock" and bed.thickness < _ROCK_BAND and inside:
            span = Message("{:.2f m}", (bed.stratum.top, bed.stratum.base))
            kept[-1].extend(bed, f"It takes in a band of rock from {span}.")
        else:
            kept.append(bed)
    return kept


def _merged(beds: list[Bed]) -> list[Bed]:
    """Neighbours that differ only in the details of their descriptions."""
    kept = beds[:1]
    for bed in beds[1:]:
        if bed.soil == kept[-1].soil and kept[-1].thickness + bed.thickness <= _THICKEST_MERGED:
            kept[-1].extend(
                bed, Message("It takes in the like stratum from {:.2f m}.", bed.stratum.top)
            )
        else:
            kept.append(bed)
    return kept


def _add_test(log: Log, test: OedometerTest) -> None:
    listed = None if test.depth is None else log.bed_at(test.depth)
    if listed is None or test.depth is None:
        raise InputError("Its depth is not given, or lies below the end of the log.")
    if test.remoulded:
        raise InputError("Its specimen was remoulded, and has lost the ground's stress history.")
    # Without the limits there is no intrinsic line, whose cautions do not bear on a ground model.
    result = replace(interpret_test(replace(test, index=IndexTests())), test=test)
    result = replace(result, warnings=(*result.warnings, *_low_saturation(result)))
    likely = log.bed_at(_likely_depth(listed.hole, test.depth)) or listed
    base = listed.hole.tubes.get(test.depth, test.depth + _TUBE)
    reached = [bed for bed in log.beds if test.depth < bed.stratum.top < base]
    bed = min((listed, *reached), key=lambda each: _misfit(each, result) + 0.5 * (each != likely))
    if doubt_of(bed.stratum):  # the specimen settles it
        bed.soil = bed.soil._replace(kind="clay")
    if bed is not listed:
        log.notes.append(
            Message(
                "The test {} is listed in {}, but is taken to come from the {} below {:.2f m}, "
                "which its tube reached.",
                test.name,
                listed.soil.name.lower(),
                bed.soil.name.lower(),
                bed.stratum.top,
            )
        )
    elif not bed.suits(result):
        log.notes.append(
            f"The test {test.name} is listed in {bed.soil.name.lower()}, which its specimen does "
            "not look like. Check its depth."
        )
    for other in (listed, *reached):
        moved = [sample for sample in other.samples if sample.depth == test.depth]
        other.samples = [sample for sample in other.samples if sample not in moved]
        bed.samples += moved
    bed.tests.append(result)
    bed.samples.append(Sample(test.depth, **vars(test.index)))


def _misfit(bed: Bed, result: CurveResult) -> float:
    """How unlike a bed a specimen is, by its void ratio and by the laboratory's description."""
    others = [s for s in bed.samples if s.depth != result.test.depth]
    wet = [s.water_content * 2.7 / 100 for s in others if s.water_content]
    expected = median(wet) if wet and bed.soil.kind != "peat" else bed.soil.usual.void_ratio
    misfit = 10 * (not bed.suits(result)) + abs(ln(void_ratio_of(result) / expected))
    described = soil_of(Stratum(0, 0, result.test.description))
    misfit += described.kind not in ("unknown", bed.soil.kind)
    if described.logged_strength and bed.soil.logged_strength:
        misfit += abs(ln(described.logged_strength / bed.soil.logged_strength))
    return misfit


def _low_saturation(result: CurveResult) -> list[str]:
    index, void_ratio = result.test.index, result.initial_void_ratio
    if not (index.water_content and index.specific_gravity and void_ratio):
        return []
    saturation = index.water_content * index.specific_gravity / void_ratio
    words = f"w, Gs and e0 give a saturation of only {saturation:.0f} %, so check the density."
    return [words] if saturation < _LEAST_SATURATION else []
