"""A piezocone's readings: averaged, normalised, and read as a log where there is no borehole."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import log, nan
from statistics import median

from claycalc._catalogue import unchecked
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._formulas import piezocone
from claycalc._messages import Message
from claycalc._site.records import ConeReading, Stratum
from claycalc._site.soils import consistency_for

BAND = 0.5  # m of readings that make one estimate
_FINE_BAND = 0.1  # m, in which boundaries are sought
_THINNEST = 0.5  # m
_MOST_LAYERS = 15
# For telling the soils apart, before the unit weights and the water table are known
_UNIT_WEIGHT, _WATER_DEPTH = 17.5, 1.0
_CLAY_ABOVE_IC = 2.6
# With no sleeve friction: a sand holds no excess pore pressure, and is seldom so weak.
_CLAY_ABOVE_BQ, _CLAY_BELOW_QNET = 0.1, 1000.0
# A stiff clay sucks on the filter, and so may a dense sand, which is far stronger.
_SUCTION, _STIFF_CLAY_QNET = -10.0, 2500.0  # kPa
_SURELY_SAND_QNET = 7000.0  # kPa; with no friction, weaker soil may be a hard clay
_UNSURE = "SAND or stiff clay"
_LONGEST_GAP = 1.5  # m between readings, across which the soil is taken to go on
_ALIKE = log(1.5)  # neighbours whose resistances differ by less than this ratio are one layer


@dataclass(frozen=True)
class Normalised:
    """One reading, with the stresses in the ground beside it, in kPa."""

    reading: ConeReading
    effective_stress: float
    static_pressure: float

    @property
    def net(self) -> float:
        """qnet. A cone that sinks under its own weight reads less than the overburden."""
        total = self.effective_stress + self.static_pressure
        return max(float(unchecked(piezocone.cone_qnet)(self.reading.resistance, total)), 1.0)

    @property
    def resistance(self) -> float:
        """Qt."""
        stress = max(self.effective_stress, 1.0)
        return float(unchecked(piezocone.cone_normalised_resistance)(self.net, stress))

    @property
    def bq(self) -> float:
        """NaN without a pore pressure."""
        pressure = nan if self.reading.pore_pressure is None else self.reading.pore_pressure
        return float(unchecked(piezocone.cone_bq)(pressure, self.static_pressure, self.net))

    @property
    def ic(self) -> float:
        """NaN without a sleeve friction."""
        if not self.reading.friction or self.reading.friction < 0:
            return nan
        ratio = unchecked(piezocone.cone_friction_ratio)(self.reading.friction, self.net)
        return float(unchecked(piezocone.cone_ic)(self.resistance, ratio))

    @property
    def is_fine(self) -> bool:
        """Whether the soil behaves as a clay."""
        if (index := self.ic) == index:
            return index > _CLAY_ABOVE_IC
        sucks = (self.reading.pore_pressure or 0) < _SUCTION
        return self.bq > _CLAY_ABOVE_BQ or self.net < (
            _STIFF_CLAY_QNET if sucks else _CLAY_BELOW_QNET
        )

    @property
    def preconsolidation(self) -> float:
        """σ′p."""
        return float(unchecked(piezocone.preconsolidation_cone_mayne)(self.net, self.ic))

    def modulus(self, fine: bool) -> float:
        """M in kPa. A sand with no Ic is taken as clean."""
        index = nan if fine else self.ic if self.ic <= piezocone.FINE_ABOVE_IC else 1.3
        modulus = unchecked(piezocone.modulus_cone_robertson_2009)
        return float(modulus(self.net, self.resistance, index))


def in_bands(
    readings: Sequence[ConeReading], top: float, base: float, band: float = BAND
) -> list[ConeReading]:
    """The medians of equal bands between two depths, which pass over a stone or a rod change."""
    height = (base - top) / max(round((base - top) / band), 1)
    within = sorted((each for each in readings if top <= each.depth < base), key=lambda r: r.depth)
    bands = (list(run) for _, run in groupby(within, lambda each: (each.depth - top) // height))
    return [
        ConeReading(
            median(each.depth for each in run),
            median(each.resistance for each in run),
            _median(each.friction for each in run),
            _median(each.pore_pressure for each in run),
        )
        for run in bands
    ]


def _median(values: Iterable[float | None]) -> float | None:
    known = [each for each in values if each is not None]
    return median(known) if known else None


def strata_of(readings: Sequence[ConeReading]) -> list[Stratum]:
    """Each push by itself. What was drilled out between two is left as a gap."""
    pushes: list[list[ConeReading]] = []
    for each in sorted(readings, key=lambda each: each.depth):
        if not pushes or each.depth - pushes[-1][-1].depth > _LONGEST_GAP:
            pushes.append([])
        pushes[-1].append(each)
    return [stratum for push in pushes for stratum in _strata(push)]


def doubt_of(stratum: Stratum) -> str:
    """A sentence if a cone could not tell what it went through."""
    return (
        "With no sleeve friction, the cone cannot tell this from stiff clay, which would settle "
        "slowly and would not drain its neighbours. Check it against a borehole."
    ) * (stratum.by_cone and stratum.description.startswith(_UNSURE))


def _strata(readings: Sequence[ConeReading]) -> list[Stratum]:
    """Join the thinnest or most alike neighbours, until those that are left are distinct."""
    start, end = min(each.depth for each in readings), max(each.depth for each in readings)
    runs = [[_roughly(each)] for each in in_bands(readings, start, end + 1e-6, _FINE_BAND)]
    summaries = [_summary(run) for run in runs]

    def difference(at: int) -> float:
        (fine, net, span), (fine_below, net_below, span_below) = summaries[at : at + 2]
        unlike = abs(log(net / net_below)) + 2 * _ALIKE * (fine != fine_below)
        thinner = min(span, span_below)
        return unlike if thinner >= _THINNEST else _ALIKE * unlike * thinner / (1 + unlike)

    while len(runs) > 1:
        at = min(range(len(runs) - 1), key=difference)
        if difference(at) >= _ALIKE and len(runs) <= _MOST_LAYERS:
            break
        runs[at : at + 2] = [runs[at] + runs[at + 1]]
        summaries[at : at + 2] = [_summary(runs[at])]
    pairs = pairwise(runs)
    edges = [round((up[-1].reading.depth + down[0].reading.depth) / 2, 2) for up, down in pairs]
    tops = [round(start, 2), *edges]
    return [
        Stratum(top, base, _description(run), by_cone=True)
        for top, base, run in zip(tops, [*edges, round(end, 2)], runs, strict=True)
    ]


def _roughly(reading: ConeReading) -> Normalised:
    pressure = UNIT_WEIGHT_OF_WATER * max(reading.depth - _WATER_DEPTH, 0)
    return Normalised(reading, _UNIT_WEIGHT * reading.depth - pressure, pressure)


def _summary(run: Sequence[Normalised]) -> tuple[bool, float, float]:
    """Whether it is clay, its qnet, and its thickness."""
    fine = 2 * sum(each.is_fine for each in run) >= len(run)
    span = run[-1].reading.depth - run[0].reading.depth + _FINE_BAND
    return fine, max(median(each.net for each in run), 50.0), span


def _description(run: Sequence[Normalised]) -> str:
    fine, net, _ = _summary(run)
    sure = net > _SURELY_SAND_QNET or any(each.reading.friction for each in run)
    coarse = "SAND" if sure else _UNSURE
    soil = f"{consistency_for(unchecked(piezocone.su_cone)(net))} CLAY" if fine else coarse
    return Message(
        "{}{}, as the cone shows it, with qnet near {:.0f kPa}.", soil[0].upper(), soil[1:], net
    )
