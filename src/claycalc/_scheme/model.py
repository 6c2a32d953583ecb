"""The description of a road, its checks, and the settlement case of each section."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from claycalc._catalogue import Quantity
from claycalc._catalogue.coerce import to_measure, to_option
from claycalc._catalogue.procedures import check_number
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._ground.bearing import FACTOR
from claycalc._ground.fields import FIELDS, cleaned, defaults
from claycalc._ground.model import Drains, Layer, Load, SettlementCase
from claycalc._labels.numbers import quoted
from claycalc._messages import Message

MOST_SECTIONS = 500
AS_GIVEN, SPACING, SURCHARGE = "nothing", "drain spacing", "surcharge"
_THINNEST_LIFT = 0.05  # m; less goes on with the lift before


@dataclass(frozen=True, kw_only=True)
class Section:
    """One cross-section of a road. What is left blank is as in its scheme."""

    chainage: float  # m
    strata: Sequence[tuple[str, float]]  # from the top: a soil's name, and the depth of its base
    water_depth: float  # m
    height: float  # m, of the finished road above the original ground
    name: str = ""  # blank: its chainage
    ground_level: float | None = None  # m, for the long section only
    crest_width: float | None = None  # m
    fill_weight: float | None = None  # kN/m³
    drain_spacing: float | None = None  # m; 0 for no drains
    drain_depth: float | None = None  # m
    surcharge: float | None = None  # m of fill; 0 for none
    limit_remaining: float | None = None  # m
    drainage: str | None = None

    @property
    def title(self) -> str:
        """What messages and tables call it."""
        return self.name or f"Ch {self.chainage}".removesuffix(".0")


@dataclass(frozen=True, kw_only=True)
class Stage:
    """One lift of fill. A low section needs only the first few, and the last takes what is left."""

    start: float  # yr
    ramp_time: float = 0.0  # yr
    thickness: float | None = None  # m; blank in the last


@dataclass(frozen=True, kw_only=True)
class Structure:
    """A bridge or a piled culvert, which does not settle."""

    name: str
    chainage: float  # m
    transition: float  # m over which the road beside it may take up its settlement
    end_chainage: float | None = None  # m, of its far end

    @property
    def ends(self) -> tuple[float, float]:
        """Its two chainages, which are one for a lone abutment."""
        return self.chainage, _or(self.end_chainage, self.chainage)

    @property
    def middle(self) -> float:
        """The chainage half-way between them."""
        return sum(self.ends) / 2


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A road on an embankment. Each of the `soils` has the arguments of `Layer`, but no thickness.

    `design` may be "drain spacing", for the widest of `spacings` that meets the limits, or
    "surcharge", for the least. A section that gives its own value keeps it. `drains` with a
    spacing of 0 go only where a section or the design gives one.
    """

    soils: Mapping[str, Mapping[str, float | str | None]]
    sections: Sequence[Section]
    stages: Sequence[Stage]
    crest_width: float  # m
    side_slope: float  # across for 1 up
    fill_weight: float  # kN/m³
    date: float  # yr, of the opening of the road
    drains: Drains | None = None
    surcharge: float = 0.0  # m of fill
    surcharge_start: float | None = None  # yr; blank: as the last stage ends
    surcharge_ramp_time: float = 0.0  # yr
    surcharge_end: float | None = None  # yr; blank: at the date
    structures: Sequence[Structure] = ()
    limit_total: float | None = None  # m
    limit_remaining: float | None = None  # m
    limit_gradient: float | None = None  # as a ratio
    bearing_factor: float | None = None
    design: str = AS_GIVEN
    spacings: Sequence[float] = field(default=(3.0, 2.5, 2.0, 1.75, 1.5, 1.25, 1.0))  # m
    drainage: str = "both"
    design_life: float = 50.0  # yr
    creep: str = "isotache"
    submergence: bool = True
    large_strain: bool = False
    natural_strain: bool = False
    unit_weight_of_water: float = UNIT_WEIGHT_OF_WATER  # kN/m³


class SchemeError(InputError):
    """A fault in one field of a scheme, or of a row of one of its lists."""

    def __init__(self, part: str, index: int | None, field: str, problem: str) -> None:
        super().__init__(part, index, field, problem)
        self.part, self.index, self.field, self.problem = part, index, field, problem

    def __str__(self) -> str:
        if self.index is None:
            return self.problem
        return Message("{} {}: {}", self.part.capitalize(), self.index + 1, self.problem)


class Treatment(NamedTuple):
    """What is done to one section, in m. 0 is none."""

    spacing: float
    surcharge: float


def _length(name: str, meaning: str, **limits: float) -> Quantity:
    return Quantity(name, name, "m", meaning, **limits)  # type: ignore[arg-type]


_TIME, _CASE = FIELDS["load"]["start"], FIELDS["case"]
SHARED_WITH_CASE = tuple(name for name in defaults(Scheme) if name in defaults(SettlementCase))
QUANTITY_OF = {
    "chainage": _length("chainage", "Distance along the road", at_least=-1e7, at_most=1e7),
    "end_chainage": _length("end_chainage", "Chainage of the far end", at_least=-1e7, at_most=1e7),
    "transition": _length("transition", "Length of the run-on slab or transition", above=0),
    "height": _length(
        "height", "Height of the finished road above the ground", above=0, at_most=50
    ),
    "ground_level": _length("ground_level", "Level of the ground", at_least=-1e4, at_most=1e4),
    "crest_width": _length("crest_width", "Width of the top of the finished fill", above=0),
    "drain_spacing": _length("drain_spacing", "Spacing of the drains", at_least=0),
    "surcharge": _length("surcharge", "Height of the temporary fill", at_least=0, at_most=20),
    "thickness": _length("thickness", "Greatest thickness of the lift", above=0),
    "base": _length("base", "Depth of the base of the stratum", above=0),
    "limit_total": _length("limit_total", "Settlement allowed", above=0),
    "limit_remaining": _length("limit_remaining", "Settlement allowed after the date", above=0),
    "limit_gradient": Quantity("gradient", "", "", "Change of gradient", above=0, at_most=0.1),
    "side_slope": Quantity("side_slope", "", "", "Across for 1 up", above=0, at_most=20),
    "design": Quantity("design", "", "", "What to design", options=(AS_GIVEN, SPACING, SURCHARGE)),
    "bearing_factor": FACTOR,
    "water_depth": _CASE["water_depth"],
    "design_life": _CASE["design_life"],
    "drainage": _CASE["drainage"],
    "fill_weight": FIELDS["load"]["unit_weight"],
    "drain_depth": FIELDS["drains"]["depth"],
    **dict.fromkeys(("start", "date", "surcharge_start", "surcharge_end"), _TIME),
    **dict.fromkeys(("ramp_time", "surcharge_ramp_time"), FIELDS["load"]["ramp_time"]),
}
_Record = TypeVar("_Record", Scheme, Section, Stage, Structure)


def _number(value: object, quantity: Quantity, name: str) -> float:
    number = check_number(to_measure(value, quantity, name), quantity, name)
    if math.isnan(number):
        raise InputError(Message("`{}` needs a number.", name))
    return number


def _cleaned(record: _Record, part: str, index: int | None = None) -> _Record:
    """With plain numbers in their limits."""
    changes: dict[str, float | str] = {}
    kind: type = type(record)
    for name, value in vars(record).items():
        quantity = QUANTITY_OF.get(name)
        if quantity is None or value is defaults(kind)[name]:
            continue
        try:
            read = to_option if quantity.options else _number
            changes[name] = read(value, quantity, name)
        except InputError as error:
            raise SchemeError(part, index, name, str(error)) from None
    return dataclasses.replace(record, **changes)  # type: ignore[arg-type]


def checked_scheme(scheme: Scheme) -> Scheme:
    """The scheme with its dates filled in. Its sections are checked one by one, later."""
    for name, kind, least in (
        ("sections", Section, 1),
        ("stages", Stage, 1),
        ("structures", Structure, 0),
    ):
        rows = getattr(scheme, name)
        listed = isinstance(rows, list | tuple) and least <= len(rows) <= MOST_SECTIONS
        if not (listed and all(isinstance(row, kind) for row in rows)):
            problem = f"{name} must be a list of {least} to {MOST_SECTIONS} of {kind.__name__}."
            raise SchemeError("scheme", None, name, problem)
    soils = scheme.soils
    if not (isinstance(soils, Mapping) and all(isinstance(e, Mapping) for e in soils.values())):
        problem = 'soils must give each name its parameters, as in {"Clay": {"cc": 0.4, …}}.'
        raise SchemeError("scheme", None, "soils", problem)
    scheme = _cleaned(scheme, "scheme")
    stages = [_cleaned(each, "stage", at) for at, each in enumerate(scheme.stages)]
    scheme = dataclasses.replace(
        scheme,
        sections=[_with_plain_chainage(each) for each in scheme.sections],
        stages=stages,
        structures=[_cleaned(each, "structure", at) for at, each in enumerate(scheme.structures)],
        drains=scheme.drains and _cleaned_drains(scheme.drains),
        spacings=sorted(
            {_number(each, FIELDS["drains"]["spacing"], "spacings") for each in scheme.spacings}
        )[::-1],
        surcharge_start=_or(scheme.surcharge_start, _placed(stages[-1])),
        surcharge_end=_or(scheme.surcharge_end, scheme.date),
    )
    for broken, *fault in _rules(scheme):
        if broken:
            raise SchemeError(*fault)  # type: ignore[arg-type]
    return scheme


def _with_plain_chainage(section: Section) -> Section:
    """The other sections read it, so it cannot wait for this one's own check."""
    try:
        chainage = _number(section.chainage, QUANTITY_OF["chainage"], "chainage")
    except InputError:
        return section
    return dataclasses.replace(section, chainage=chainage)


def _cleaned_drains(drains: Drains) -> Drains:
    if not isinstance(drains, Drains) or drains.spacing != 0:
        return cleaned(drains, "drains")
    return dataclasses.replace(_cleaned_drains(dataclasses.replace(drains, spacing=1)), spacing=0)


def _rules(scheme: Scheme) -> Iterator[tuple[object, str, int | None, str, str]]:
    """Whether each rule is broken, with the arguments of its error."""
    stages, last = scheme.stages, len(scheme.stages) - 1
    for at, stage in enumerate(stages):
        early = at and stage.start < _placed(stages[at - 1])
        yield early, "stage", at, "start", "this stage starts before the one above is placed."
        blank = Message("`thickness` is blank; every stage but the last needs one.")
        yield at < last and stage.thickness is None, "stage", at, "thickness", blank
    rest = Message("the last stage takes all the fill that is left; clear its `thickness`.")
    yield stages[last].thickness is not None, "stage", last, "thickness", rest
    for at, each in enumerate(scheme.structures):
        backwards = _or(each.end_chainage, math.inf) < each.chainage
        problem = Message("`end_chainage` is less than `chainage`; swap them.")
        yield backwards, "structure", at, "end_chainage", problem
    start, end = scheme.surcharge_start or 0, scheme.surcharge_end or 0
    surcharged = scheme.design == SURCHARGE or any(
        _or(each.surcharge, scheme.surcharge) for each in scheme.sections
    )
    by_section = any(each.limit_remaining for each in scheme.sections)
    for broken, name, text in (
        (scheme.date < _placed(stages[last]), "date", "is before the last stage is placed"),
        (scheme.date >= scheme.design_life, "date", "must be before the `design_life` ends"),
        (
            surcharged and start < _placed(stages[last]),
            "surcharge_start",
            "is before the last stage is placed",
        ),
        (
            surcharged and (end <= start or end < start + scheme.surcharge_ramp_time),
            "surcharge_end",
            "must be after the surcharge is placed",
        ),
        (surcharged and end > scheme.date, "surcharge_end", "must be no later than the `date`"),
        (
            scheme.design != AS_GIVEN and not (scheme.limit_remaining or by_section),
            "design",
            "needs a `limit_remaining` to aim at",
        ),
        (
            scheme.design == SPACING and not (scheme.drains and scheme.spacings),
            "design",
            "needs drains with a `drains.diameter`, and some spacings to try",
        ),
    ):
        yield broken, "scheme", None, name, Message(f"`{name}` {text}.")


def checked_section(scheme: Scheme, index: int) -> Section:
    """The section with the scheme's values in its blanks, but for its treatment."""
    section = _cleaned(scheme.sections[index], "section", index)

    def fault(name: str, problem: str) -> SchemeError:
        return SchemeError("section", index, name, problem)

    try:
        strata = [
            (soil, _number(base, QUANTITY_OF["base"], "base")) for soil, base in section.strata
        ]
    except (TypeError, ValueError) as error:
        problem = "`strata` must be pairs of a soil's name and the depth of its base."
        raise fault("strata", Message("{} {}", Message(problem), str(error))) from None
    if not strata:
        raise fault("strata", "it has no strata.")
    for (_, top), (soil, base) in itertools.pairwise([("", 0.0), *strata]):
        if soil not in scheme.soils:
            raise fault("strata", f"{quoted(soil)} is not one of the soils.")
        if unknown := set(scheme.soils[soil]) - (defaults(Layer).keys() - {"thickness", "name"}):
            raise fault("strata", f"the soil {soil} cannot have {', '.join(sorted(unknown))}.")
        if "unit_weight" not in scheme.soils[soil]:
            raise fault("strata", Message("the soil {} has no `unit_weight`.", soil))
        if base <= top:
            text = (
                "the base of {} at {:g m} is not below the stratum above; list them from the top."
            )
            raise fault("strata", Message(text, soil, base))
    for other in scheme.sections[:index]:
        if other.chainage == section.chainage:
            raise fault("chainage", Message("`chainage` is that of {} too.", other.title))
        if other.title.casefold() == section.title.casefold():
            raise fault("name", "another section has this name.")
    for each in scheme.structures:
        if each.ends[0] < section.chainage < each.ends[1]:
            raise fault("chainage", f"it lies within {each.name}, where there is no fill.")
    if section.drain_spacing and scheme.drains is None:
        raise fault("drain_spacing", Message("the scheme's drains need a `drains.diameter`."))
    shared = ("crest_width", "fill_weight", "limit_remaining", "drainage")
    blanks = {name: getattr(scheme, name) for name in shared if getattr(section, name) is None}
    return dataclasses.replace(section, strata=strata, **blanks)


def structures_beside(scheme: Scheme, section: Section) -> Iterator[tuple[Structure, float]]:
    """Those with no other section or structure between, and the distance to each."""
    here = section.chainage
    others = [each.chainage for each in scheme.sections if is_placed(each)]
    others += [each.middle for each in scheme.structures]
    for each in scheme.structures:
        low, high = sorted((here, each.middle))
        if not any(low < other < high for other in others):
            yield each, min(abs(end - here) for end in each.ends)


def is_placed(section: Section) -> bool:
    """Whether its chainage is known, as that of a section with a fault may not be."""
    return isinstance(section.chainage, int | float) and math.isfinite(section.chainage)


def given_treatment(scheme: Scheme, section: Section) -> Treatment:
    """The section's own, or else the scheme's."""
    spacing = _or(section.drain_spacing, scheme.drains.spacing if scheme.drains else 0.0)
    return Treatment(spacing, _or(section.surcharge, scheme.surcharge))


def case_of(scheme: Scheme, section: Section, treatment: Treatment, fill: float) -> SettlementCase:
    """A checked section with `fill` metres placed at its centre.

    The toes are those of the finished road, so the sides are steeper until the fill has sunk. A
    surcharge covers the slopes too: one heaped on the crest would leave its edges to settle later.
    """
    crest, side = section.crest_width or 0, scheme.side_slope * section.height

    def lift(name: str, height: float, width: float, slope: float, **when: float | None) -> Load:
        sizes = {"height": height, "width": width, "slope_width": slope}
        tidy = {key: round(size, 6) for key, size in sizes.items()}
        return Load(shape="embankment", name=name, unit_weight=section.fill_weight, **tidy, **when)  # type: ignore[arg-type]

    loads, placed = [], 0.0
    for number, stage in enumerate(scheme.stages, 1):
        top = placed + (stage.thickness or math.inf)
        top = fill if top > fill - _THINNEST_LIFT else top
        plan = crest + 2 * side * (1 - top / fill), side * (top - placed) / fill
        when = {"start": stage.start, "ramp_time": stage.ramp_time}
        loads.append(lift(f"Stage {number}", top - placed, *plan, **when))
        if (placed := top) == fill:
            break
    if height := treatment.surcharge:
        slope = scheme.side_slope * height
        start, ramp, end = scheme.surcharge_start, scheme.surcharge_ramp_time, scheme.surcharge_end
        width = crest + 2 * side
        loads.append(lift("Surcharge", height, width, slope, start=start, ramp_time=ramp, end=end))
    drains = None
    if scheme.drains and treatment.spacing:
        depth = section.drain_depth or scheme.drains.depth
        drains = dataclasses.replace(scheme.drains, spacing=treatment.spacing, depth=depth)
    layers = [
        Layer(name=soil, thickness=round(base - top, 9), **scheme.soils[soil])  # type: ignore[arg-type]
        for (_, top), (soil, base) in itertools.pairwise([("", 0.0), *section.strata])
    ]
    shared = {name: getattr(scheme, name) for name in SHARED_WITH_CASE}
    shared |= {"drains": drains, "drainage": section.drainage}
    return SettlementCase(layers=layers, loads=loads, water_depth=section.water_depth, **shared)


def _placed(stage: Stage) -> float:
    return round(stage.start + stage.ramp_time, 12)


def _or(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value
