"""The layers of one hole, each with the values that its evidence supports."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._messages import Message
from claycalc._site import evidence
from claycalc._site.beds import Bed, Log, log_of
from claycalc._site.evidence import Quantity, State, Subject
from claycalc._site.overburden import Overburden, water_table
from claycalc._site.records import Hole, Site, Value, rounded
from claycalc._site.weighing import FURTHEST, Estimate, Weighed, neighbours, weigh

USUAL_INCREASE = 100.0  # kPa above σ′v0, over which laboratories quote mv
_YOURS = "Given by you"
_USUAL = "Nothing in the file gives it, so a value that is usual for such soil is assumed."
# The factors by which a value may be out when only the log or a correlation gives it
_SPREAD_OF_CC, _SPREAD, _SPREAD_OF_CONE = 1.6, 2.0, 4.0
_BELIED = 2.5  # a σ′p so many times above or below that of the logged consistency is doubted
_DOUBTED = 0.15  # the credit that is left to it
_CC_OVER_CS = 8.0
_FAST = 30.0  # m²/yr; an oedometer can hardly time a higher cv
_USUAL_CREEP = (0.01, 0.1)  # Cα/Cc


@dataclass(frozen=True)
class Given:
    """What the engineer adds to the file."""

    pressure: float | None = None  # kPa, of a wide load
    water_depth: float | None = None  # m, in place of the file's
    unit_weight: float | None = None  # kN/m³, for the layers that the file gives none

    @property
    def increase(self) -> float:
        """The rise in stress for which the evidence is read."""
        return self.pressure or USUAL_INCREASE


class ModelLayer(NamedTuple):
    """One layer. The values go by the names of the fields of `claycalc.Layer`."""

    name: str
    bed: Bed
    stress: float  # σ′v0 at its middle, kPa
    values: dict[str, Value]
    weighed: Mapping[Quantity, Weighed]


class Column(NamedTuple):
    """The ground at one hole."""

    layers: list[ModelLayer]
    water: Value
    overburden: Overburden


class Survey:
    """The site as seen from one hole. It keeps what does not depend on the water table."""

    def __init__(self, site: Site, hole: Hole, given: Given, known: dict[Hole, Log]) -> None:
        self.site, self.hole, self.given = site, hole, given
        near = (each for each in site.holes if (hole.distance(each) or 0) <= FURTHEST)
        self.logs = {
            each: known.get(each) or known.setdefault(each, log_of(each, site.holes))
            for each in near
        }
        self.beds = self.logs[hole].beds
        everywhere = (bed for log in self.logs.values() for bed in log.beds)
        self._tested = [b for b in everywhere if b.samples or b.strengths or b.cone or b.tests]
        self._known: dict[Bed, tuple[list[Bed], State, Value]] = {}
        self._waters: dict[Hole, Value] = {}

    def column(self, water_depth: float | None = None, weight_end: int | None = None) -> Column:
        """To try a blank, give another water table, or the end of each assumed unit weight."""
        water = self._water(self.hole)
        if water_depth is not None:
            water = water._replace(value=water_depth)

        @cache
        def overburden(hole: Hole) -> Overburden:
            beds, own = self.logs[hole].beds, self._water(hole)
            beside = (self.hole.distance(hole) or 0) < 10
            level = water if own.plausible or beside else own
            weights = [_at_end(self._of(bed)[2], weight_end) for bed in beds]
            return Overburden([bed.thickness for bed in beds], weights, level.number)

        layers = []
        for name, bed in zip(_names(self.beds), self.beds, strict=True):
            others, state, weight = self._of(bed)
            stress = max(overburden(self.hole).stress(bed.middle), 0.1)
            subject = Subject(bed, state, stress, self.given.increase)
            said: dict[Quantity, list[Estimate]] = defaultdict(list)
            for other in (each for each in others if each.tests or each.strengths or each.cone):
                for quantity, estimate in subject.from_results(other, overburden(other.hole)):
                    said[quantity].append(estimate)
            for quantity, estimate in subject.from_log():
                said[quantity].append(estimate)
            values, weighed = _BY_BEHAVIOUR[bed.behaviour](subject, others, said)
            span = Message("Logged from {:.2f m}", (bed.stratum.top, bed.stratum.base))
            origin = f"{span}: {bed.stratum.description}"
            logged = Value(bed.thickness, "log", origin, tuple(bed.cautions))
            if (voids := values.get("void_ratio")) and "assumed" not in (voids.basis, weight.basis):
                cautions = _unlike_the_voids(weight.number, voids.number, state)
                weight = weight._replace(cautions=weight.cautions or cautions)
            values = {"thickness": logged, "unit_weight": weight, **values}
            layers.append(ModelLayer(name, bed, stress, values, weighed))
        return Column(layers, water, overburden(self.hole))

    def _water(self, hole: Hole) -> Value:
        if hole not in self._waters:
            found = water_table(self.site.holes, hole, self.logs[hole].beds)
            if hole is self.hole and self.given.water_depth is not None:
                origin = f"{_YOURS}."
                if found.basis != "assumed":
                    origin += Message(" The file gives {:g m}.", found.number)
                found = Value(self.given.water_depth, "given", origin)
            self._waters[hole] = found
        return self._waters[hole]

    def _of(self, bed: Bed) -> tuple[list[Bed], State, Value]:
        """The beds that may stand for one, its index properties and its unit weight."""
        if bed not in self._known:
            others = [] if bed.behaviour == "rigid" else neighbours(bed, self._tested)
            state = evidence.state_of(bed, others)
            if weighed := weigh(bed, evidence.unit_weights(bed, others, state)):
                weight = weighed.as_value()
                weight = weight._replace(cautions=_unlike_the_log(bed, weight.number))
            elif self.given.unit_weight is not None and bed.soil.kind != "peat":
                weight = Value(self.given.unit_weight, "given", f"{_YOURS}, as the file has none.")
            else:
                weight = _assumed(*bed.soil.usual.unit_weight)
            self._known[bed] = others, state, weight
        return self._known[bed]


Chosen = tuple[dict[str, Value], dict[Quantity, Weighed]]


def _rigid(subject: Subject, others: list[Bed], said: dict[Quantity, list[Estimate]]) -> Chosen:
    origin = f"Logged as {subject.bed.soil.kind}, so taken as incompressible and free-draining."
    return {"cc": Value(0.0, "log", origin)}, {}


def _coarse(subject: Subject, others: list[Bed], said: dict[Quantity, list[Estimate]]) -> Chosen:
    bed = subject.bed
    weighed = weigh(bed, said["youngs_modulus"])
    modulus = weighed.as_value(_SPREAD) if weighed else _assumed(*bed.soil.usual.youngs_modulus)
    model = Value("elastic", "log", "It drains freely, and so settles as soon as it is loaded.")
    return {"model": model, "youngs_modulus": modulus}, {"youngs_modulus": weighed}


def _fine(subject: Subject, others: list[Bed], said: dict[Quantity, list[Estimate]]) -> Chosen:
    bed, usual = subject.bed, subject.bed.soil.usual
    voids = weigh(bed, evidence.void_ratios(others, subject.state))
    void_ratio = voids.as_value() if voids else Value(usual.void_ratio, "assumed", _USUAL)
    for quantity, estimate in subject.from_index_tests(void_ratio.number):
        said[quantity].append(estimate)
    said["preconsolidation"] = _against_the_log(bed, said["preconsolidation"])
    said["cv"] = said["cv"] or list(subject.cv_from_index_tests())
    said.pop("youngs_modulus", None)
    weighed = defaultdict(lambda: Weighed(bed, []), {k: weigh(bed, v) for k, v in said.items()})
    height = 1 + void_ratio.number

    virgin, swelling = weighed["compression_ratio"], weighed["recompression_ratio"]
    cc = _assumed(*(height * each for each in usual.compression_ratio))
    if virgin:
        cc = virgin.as_value(_SPREAD_OF_CC, height * virgin.value)
    cs = _assumed(*(cc.number / _CC_OVER_CS * each for each in (1, 1 / _SPREAD, _SPREAD)))
    if swelling:
        cs = swelling.as_value(_SPREAD, min(height * swelling.value, cc.number))
    pop = _assumed(*usual.pop)
    if history := weighed["preconsolidation"]:
        sums = Message(
            "σ′p less σ′v0 at its middle, {:.0f} − {:.0f kPa}. ", history.value, subject.stress
        )
        pop = history.as_value(_SPREAD, lead=sums)
        # A cone's factor varies from site to site, so it needs some other test to bear it out.
        tested = {e.source for e in history.estimates if e.source.basis == "own tests"}
        by_cone = tested == {evidence.CONE}
        spread = _SPREAD_OF_CONE if by_cone else _SPREAD
        low, middle, high = (
            max(round(history.value * factor - subject.stress), 0)
            for factor in (1 / spread, 1, _SPREAD)
        )
        plausible = (low, high) if by_cone or pop.plausible else None
        pop = pop._replace(value=rounded(middle), plausible=plausible)
    values = {"void_ratio": void_ratio, "cc": cc, "cs": cs, "pop": pop}
    values["cv"] = _rate(weighed["cv"], usual.cv)
    values["c_alpha"] = _creep(weighed["creep_ratio"], height, cc.number)
    return values, dict(weighed)


_BY_BEHAVIOUR = {"rigid": _rigid, "coarse": _coarse, "fine": _fine}


def _against_the_log(bed: Bed, estimates: list[Estimate]) -> list[Estimate]:
    """A logger may miss a grade, but does not take soft clay for stiff, or stiff for soft."""
    logged = next((each.value for each in estimates if each.source == evidence.LOG), None)
    if logged is None:
        return estimates
    power = -1 if bed.soil.is_stiff else 1
    return [
        each._replace(credit=each.credit * _DOUBTED)
        if (each.value / logged) ** power > _BELIED
        else each
        for each in estimates
    ]


def _rate(weighed: Weighed, usual: float) -> Value:
    if not weighed:
        return _assumed(usual, usual / 10, usual * 10)
    cv = weighed.as_value(spread=10)
    if cv.basis == "correlation":
        return cv._replace(origin=cv.origin + " Natural ground is often far faster.")
    fast = "It is so fast that an oedometer can hardly time it."
    return cv._replace(cautions=(fast,) * (cv.number > _FAST))


def _creep(weighed: Weighed, height: float, cc: float) -> Value:
    if not weighed:
        peat = ", and peat creeps a great deal" * (weighed.bed.soil.kind == "peat")
        return Value(None, "missing", f"No test gives it, so creep is not counted{peat}.")
    creep = weighed.as_value(number=height * weighed.value)
    if _USUAL_CREEP[0] <= creep.number / cc <= _USUAL_CREEP[1]:
        return creep
    caution = f"Cα/Cc is {creep.number / cc:.2g}, outside the usual 0.01 to 0.1."
    return creep._replace(cautions=(caution,))


def _assumed(value: float, least: float, greatest: float) -> Value:
    return Value(rounded(value), "assumed", _USUAL, (), (least, greatest))


def _at_end(value: Value, end: int | None) -> float:
    return value.number if end is None or value.plausible is None else value.plausible[end]


def _unlike_the_log(bed: Bed, weight: float) -> tuple[str, ...]:
    _, least, greatest = bed.soil.usual.unit_weight
    if least - 2 <= weight <= greatest + 2:
        return ()
    return (f"It is {'light' if weight < least else 'heavy'} for the soil that is logged.",)


def _unlike_the_voids(weight: float, void_ratio: float, state: State) -> tuple[str, ...]:
    saturated = UNIT_WEIGHT_OF_WATER * (state.specific_gravity + void_ratio) / (1 + void_ratio)
    caution = "It is too heavy for its void ratio, so the layer may hold two soils."
    return (caution,) * (weight > saturated + 2.5)


def _names(beds: list[Bed]) -> list[str]:
    """Those that repeat are numbered, as other tables refer to a layer by its name."""
    names = [bed.soil.name for bed in beds]
    return [
        f"{name} {names[: at + 1].count(name)}" if names.count(name) > 1 else name
        for at, name in enumerate(names)
    ]
