"""The whole road: its sections, the changes of gradient between them, and the quantities."""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from claycalc._catalogue import unchecked
from claycalc._cores import shared_out
from claycalc._errors import InputError
from claycalc._formulas.drains import drain_radius_of_influence
from claycalc._ground.limits import GRADIENT, Limit, governing
from claycalc._labels.numbers import quoted
from claycalc._messages import (
    Gravity,
    InputName,
    Measure,
    Message,
    Subject,
    gravity_of,
    once_each,
    pieces_of,
)
from claycalc._progress import Progress, silent
from claycalc._scheme.model import (
    Scheme,
    SchemeError,
    Section,
    Structure,
    checked_scheme,
    is_placed,
    structures_beside,
)
from claycalc._scheme.sections import NONE_WILL_DO, SectionResult, section_results

if TYPE_CHECKING:
    import pandas as pd

_TOGETHER = 24  # sections; more would save no time, and their solutions would fill the memory
_SAME_PLACE = 0.005  # m
_NEAR_A_STRUCTURE = 50.0  # m


class Gradient(NamedTuple):
    """The change in the road's gradient after the date, between two places."""

    place: str
    length: float  # m
    difference: float  # m of remaining settlement; NaN if a section has no result

    @property
    def change(self) -> float:
        """As a ratio."""
        return self.difference / self.length


class Wait(NamedTuple):
    """When one lift may go on along the whole road, by the screen for bearing failure."""

    lift: str
    start: float  # yr, as planned
    earliest: float  # yr; NaN if no wait is long enough
    section: str  # that governs
    factor: float  # there, at the planned start


class Quantities(NamedTuple):
    """For a length of road."""

    length: float  # m
    fill: float  # m³ placed, with what sinks
    sunk: float  # m³ of that which ends below the original ground
    surcharge: float  # m³
    drain: float  # m


class SchemeResult:
    """`sections` are in order of chainage, and `quantities` has a row for each.

    `totals` leaves out the sections that have a fault, and `warnings` then says so.
    """

    def __init__(self, scheme: Scheme, sections: Sequence[SectionResult]) -> None:
        self.scheme = scheme
        placed = [each for each in sections if is_placed(each.section)]
        placed.sort(key=lambda each: each.section.chainage)
        self.sections = (*placed, *(each for each in sections if not is_placed(each.section)))
        lengths = [0.0] * len(sections)
        gradients = []
        for at, beside, length, gradient in _stretches(placed, scheme.structures):
            for each in {at, beside}:
                lengths[each] += length / len({at, beside})
            gradients.append(gradient)
        self.gradients = tuple(gradients)
        self.quantities = tuple(map(self._quantities, self.sections, lengths))
        pairs = zip(self.quantities, self.sections, strict=True)
        good = [each for each, result in pairs if not result.fault]
        self.totals = Quantities(*map(math.fsum, zip(*good, [0.0] * 5, strict=True)))

    def __repr__(self) -> str:
        answer = f"SchemeResult({len(self.sections)} sections, verdict={self.verdict!r})"
        return "\n".join([answer, *(f"  Warning: {each}" for each in self.warnings)])

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Every limit at every place where it could be checked."""
        found = [limit for each in self.sections for limit in each.limits]
        if allowed := self.scheme.limit_gradient:
            # A section has its own limit at a structure.
            found = [each for each in found if each.kind != GRADIENT]
            known = (each for each in self.gradients if not math.isnan(each.change))
            found += [Limit(GRADIENT, allowed, each.change, each.place) for each in known]
        return tuple(found)

    @property
    def verdict(self) -> str:
        """ "pass", "FAIL", "incomplete" if a section has a fault, or blank with no limits."""
        worst = governing(self.limits)
        if any(each.fault for each in self.sections) and (worst is None or worst.passes):
            return "incomplete"
        return worst.verdict if worst else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each cause once, with the sections that share it."""
        return self.warnings_with(lambda each: str(each.fault))

    def warnings_with(self, fault: Callable[[SectionResult], str]) -> tuple[str, ...]:
        """The same, given the words for a section's fault."""
        found = []
        for each in self.sections:
            subject = Subject("Section", name=each.section.title)
            if each.fault:
                text = "{} {has|have} no result, and {is|are} left out of the totals. {}"
                found.append(Message(text, subject, fault(each), gravity=Gravity.GRAVE))
            if each.design == NONE_WILL_DO:
                text = (
                    "{}: no {} meets every limit, and the results and totals are for the one "
                    "shown. Try more time, thinner lifts, lighter fill or another treatment."
                )
                found.append(Message(text, subject, self.scheme.design, gravity=Gravity.GRAVE))
            found += [_about(subject, warning) for warning in each.warnings]
        found += [
            Message(
                "The change of gradient is too great from {}. Treat the ground that settles more, "
                "or lengthen the transition.",
                Subject("", name=limit.place),
                gravity=Gravity.GRAVE,
            )
            for limit in self.limits
            if limit.kind == GRADIENT and not limit.passes
        ]
        for section in (each.section for each in self.sections if not each.fault):
            for structure, distance in structures_beside(self.scheme, section):
                if distance > max(structure.transition, _NEAR_A_STRUCTURE):
                    text = "{} is judged by {}, which is {:.0f m} away. Add a section beside it."
                    found.append(Message(text, structure.name, section.title, distance))
        return once_each(found)

    @property
    def programme(self) -> tuple[Wait, ...]:
        """For each lift, the section that holds it back longest."""
        waits: dict[str, list[Wait]] = {}
        for result in self.sections:
            for lift in result.lifts:
                wait = Wait(lift.name, lift.start, lift.earliest, result.section.title, lift.factor)
                waits.setdefault(lift.name, []).append(wait)

        def lateness(wait: Wait) -> tuple[float, float]:
            return math.inf if math.isnan(wait.earliest) else wait.earliest, -wait.factor

        latest = (max(each, key=lateness) for each in waits.values())
        return tuple(sorted(latest, key=lambda wait: wait.start))

    def section(self, name: str | float) -> SectionResult:
        """The section with this name or chainage."""
        return self.sections[find_section([each.section for each in self.sections], name)]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each section."""
        import pandas as pd

        names = ("settlement", "remaining", "fill", "drain_spacing", "surcharge", "bearing_factor")
        return pd.DataFrame(
            {"name": str(each.section.title), "chainage": each.section.chainage}
            | {name: getattr(each, name) for name in (*names, "design", "verdict")}
            for each in self.sections
        )

    def _quantities(self, result: SectionResult, length: float) -> Quantities:
        if result.case is None:
            return Quantities(length, *[math.nan] * 4)
        case = result.case
        areas = [
            ((each.height or 0) * ((each.width or 0) + (each.slope_width or 0)), each.end)
            for each in case.loads
        ]
        fill = sum(area for area, end in areas if end is None)
        surcharge = sum(area for area, end in areas if end is not None)
        drain, first = 0.0, case.loads[0]
        if case.drains is not None:
            radius = unchecked(drain_radius_of_influence)(case.drains.spacing, case.drains.pattern)
            toe_to_toe = (first.width or 0) + 2 * (first.slope_width or 0)
            drain = result.drain_depth * toe_to_toe / (math.pi * float(radius) ** 2)
        sunk = fill * (1 - result.section.height / result.fill)
        return Quantities(length, *(length * each for each in (fill, sunk, surcharge, drain)))


def solve_scheme(
    scheme: Scheme, progress: Progress = silent, faults: Mapping[int, InputError] | None = None
) -> SchemeResult:
    """A fault in what all share is raised. One in a section is kept in that section's result.

    `faults` are those that the caller has found already, by the position of the section.
    """
    scheme = checked_scheme(scheme)
    faults, count = faults or {}, len(scheme.sections)
    results = [SectionResult(scheme.sections[at], at, each) for at, each in faults.items()]
    wanted = [at for at in range(count) if at not in faults]
    parts = math.ceil(len(wanted) / _TOGETHER)
    parts += parts % 2 * (len(wanted) > _TOGETHER // 2)  # for two cores
    progress(0, count)
    batches = [wanted[first::parts] for first in range(parts)]
    for result in shared_out(partial(section_results, scheme), batches):
        results.append(result)
        progress(len(results), count)
    return SchemeResult(scheme, sorted(results, key=lambda each: each.position))


def solve_section(scheme: Scheme, index: int) -> SectionResult:
    """One section alone."""
    scheme = checked_scheme(scheme)
    return next(section_results(scheme, [index]))


def find_section(sections: Sequence[Section], name: str | float, unit: float = 1.0) -> int:
    """The position of the section with this name, or else this chainage in units of `unit` m."""
    wanted = " ".join(str(name).split()).casefold()
    found = [at for at, each in enumerate(sections) if each.title.casefold() == wanted]
    with contextlib.suppress(ValueError):
        chainage = float(wanted.removeprefix("ch").replace("+", "")) * unit
        placed = ((at, each) for at, each in enumerate(sections) if is_placed(each))
        there = [at for at, each in placed if abs(each.chainage - chainage) < _SAME_PLACE]
        found = found + there if isinstance(name, str) else there + found
    if found:
        return found[0]
    titles = ", ".join(each.title for each in sections[:30]) + ", …" * (len(sections) > 30)
    problem = f"There is no section {quoted(str(name))}. Choose from {titles}."
    raise SchemeError("scheme", None, "sections", problem)


def _stretches(
    sections: Sequence[SectionResult], structures: Sequence[Structure]
) -> Iterator[tuple[int, int, float, Gradient]]:
    """Each length of fill: the sections that stand for it, its length and its change of gradient.

    Beside a structure, the road settles as the nearest section does right up to the transition.
    """
    places: list[tuple[float, int | Structure]] = [
        *((each.section.chainage, at) for at, each in enumerate(sections)),
        *((each.middle, each) for each in structures),
    ]
    for (start, before), (end, after) in itertools.pairwise(sorted(places, key=lambda at: at[0])):
        if isinstance(before, int) and isinstance(after, int):
            if end > start:
                one, other = sections[before], sections[after]
                place = Message("{} to {}", one.section.title, other.section.title)
                gradient = Gradient(place, end - start, abs(one.remaining - other.remaining))
                yield before, after, end - start, gradient
        elif isinstance(before, int) and isinstance(after, Structure):
            place = Message("{} to {}", sections[before].section.title, after.name)
            gradient = Gradient(place, after.transition, sections[before].remaining)
            yield before, before, max(after.chainage - start, 0), gradient
        elif isinstance(before, Structure) and isinstance(after, int):
            place = Message("{} to {}", before.name, sections[after].section.title)
            gradient = Gradient(place, before.transition, sections[after].remaining)
            yield after, after, max(end - before.ends[1], 0), gradient


def _about(section: Subject, warning: str) -> Message:
    """With the section as its one subject. A layer's number differs from section to section."""
    pieces = (
        piece.name or str(piece)
        if isinstance(piece, Subject)
        else piece
        if isinstance(piece, Measure | InputName)
        else str(piece)
        for piece in pieces_of(warning)
    )
    return Message.of([section, ": ", *pieces], gravity_of(warning))
