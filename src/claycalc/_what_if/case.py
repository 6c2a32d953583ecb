"""One result of a settlement case as the subject of a study, and the names of its inputs."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import QUANTITIES, Quantity, Values
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.coerce import to_measure
from claycalc._catalogue.native import formula_of
from claycalc._catalogue.procedures import check_number
from claycalc._errors import BlankError, InputError
from claycalc._ground.checks import size_fields
from claycalc._ground.consolidation import ROUGH, STUDY
from claycalc._ground.design import DesignSettlement, design_settlements
from claycalc._ground.distortion import Distortion
from claycalc._ground.fields import FIELDS, Many, defaults
from claycalc._ground.fill import final_level
from claycalc._ground.immediate import immediate_total
from claycalc._ground.limits import FLATTEST
from claycalc._ground.model import Drains, Load, Part, SettlementCase, layer_title
from claycalc._ground.plan import beyond_the_point, plan_around
from claycalc._ground.prepare import Prepared, prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.static import settle
from claycalc._ground.sweep import Input, can_batch, changed, total_settlements
from claycalc._messages import Message
from claycalc._progress import Progress, silent
from claycalc._what_if.function import words_by_case
from claycalc._what_if.subject import (
    Answers,
    Cases,
    Subject,
    Value,
    Variable,
    label_for,
    reduced,
    spellings_for,
    words_for,
)
from claycalc._what_if.target import usage_of

Labels = Mapping[Part, Mapping[str, str]]  # what a form calls each field

_ALSO = {"void_ratio": "e0", "cs": "cr", "preconsolidation": "pc", "water_depth": "water table"}
# In a load these alone would be taken for the case's own.
_CASE_ONLY = ("x", "y")
_OF_A_FOOTING = ("force", "pressure", "width", "length", "diameter", "depth")
# A percentage of a coordinate depends on where the origin is.
_UNRANKED = ("unit_weight_of_water", "x", "y", "zone_x", "zone_y")
_BATCH = 2000  # cases between two reports of progress
_NO_DEGREE = "The ground ends where it began, so it has no degree of consolidation."


def case_variables(case: SettlementCase, labels: Labels) -> Iterator[tuple[Variable, Input, Any]]:
    """Each field of a prepared case, with its value or None."""
    for index, load in enumerate(case.loads):
        # "load" will do for the only permanent one, and "surcharge" for the only temporary one.
        word = _kind(load)
        alike = sum(_kind(each) == word for each in case.loads)
        prefixes = [f"load {index + 1}", load.name, word if alike == 1 else ""]
        yield from _fields(Input("load", index, ""), case.loads, prefixes, labels)
    for index, layer in enumerate(case.layers):
        prefixes = [f"layer {index + 1}", layer.name]
        yield from _fields(Input("layer", index, ""), case.layers, prefixes, labels)
    for index, footing in enumerate(case.footings):
        prefixes, own = [f"footing {index + 1}", footing.name], (footing.x, footing.y)
        for variable, place, value in _fields(
            Input("footing", index, ""), case.footings, prefixes, labels
        ):
            if value is not None and place.field in _OF_A_FOOTING:
                yield replace(variable, ranked=own == (case.x, case.y)), place, value
    if case.drains is not None:
        yield from _fields(Input("drains", None, ""), [case.drains], ["drains", "drain"], labels)
    for name, quantity in FIELDS["case"].items():
        place = Input("case", None, name)
        named = replace(quantity, name=name)
        label, spellings = label_for(name, named), _spellings(place, labels)
        variable = Variable(name, label, named, spellings, name not in _UNRANKED)
        yield variable, place, getattr(case, name)
    yield from _switches("case", case)
    if case.drains is not None:
        yield from _switches("drains", case.drains)


def _switches(part: Part, record: SettlementCase | Drains) -> Iterator[tuple[Variable, Input, Any]]:
    for name, default in defaults(type(record)).items():
        if isinstance(default, bool):
            switch = Quantity(name, name, "", name, options=("no", "yes"))
            variable = Variable(name, label_for(name, switch), switch, spellings_for(name, switch))
            yield variable, Input(part, None, name), switch.options[getattr(record, name)]


def load_title(index: int, load: Load) -> str:
    """A load as a sentence names it."""
    return f"load {index + 1} ({load.name})" if load.name else f"load {index + 1}"


def _kind(load: Load) -> str:
    if load.existing:
        return "existing load"
    return "load" if load.end is None else "surcharge"


def _spellings(place: Input, labels: Labels) -> frozenset[str]:
    part, _, field = place
    others = (_ALSO.get(field, field), labels.get(part, {}).get(field, field))
    return spellings_for(field, FIELDS[part][field]).union(map(reduced, others))


def _fields(
    owner: Input, records: Sequence[Any], prefixes: Sequence[str], labels: Labels
) -> Iterator[tuple[Variable, Input, Any]]:
    """The fields of one of the records. The first prefix is the one that messages use."""
    record, title = records[owner.index or 0], prefixes[0].capitalize()
    if own_name := getattr(record, "name", ""):
        shared = sum(each.name == own_name for each in records) > 1
        title = f"{title}, {own_name}" if shared else own_name
    starts = {reduced(prefix) for prefix in (*prefixes, title)} - {""}
    for field, quantity in FIELDS[owner.part].items():
        place, name = owner._replace(field=field), f"{prefixes[0]} {field}"
        own = _spellings(place, labels)
        spellings = {start + spelling for start in starts for spelling in own}
        if owner.part != "footing":
            spellings |= own.difference(_CASE_ONLY)
        if owner.part == "load" and field == size_fields(record)[0]:
            spellings |= starts  # a load's name alone means its size
        label, named = f"{title}: {words_for(field, quantity)}", replace(quantity, name=name)
        variable = Variable(name, label, named, frozenset(spellings), field not in _UNRANKED)
        yield variable, place, getattr(record, field)


class _Result(NamedTuple):
    label: str
    quantity: Quantity
    read: Callable[[DesignSettlement, float], float | Values] | None  # None: it needs no time
    dated: bool = False
    one_by_one: Callable[[SettlementCase], float] | None = None  # of a prepared case


class _Cell(NamedTuple):
    """Where one answer goes, and its date."""

    answers: Answers
    position: int
    time: float


_SETTLEMENT, _TIME = QUANTITIES["settlement"], QUANTITIES["time"]
_LEVEL = Quantity("level", "level", "m", "Height above the original ground", 3.0)
_ONE_IN = Quantity("one_in", "N", "", "A slope, as 1 in so many", 500.0)
_SHARE = Quantity("share", "share", "", "Above 1, the limit is not met", 0.8)
_IN_PLAN = ("greatest", "differential", "distortion", "tilt", "limit")  # these solve every point
_OF_THE_DESIGN = ("design", *_IN_PLAN)  # which a case with no rates has too


def _distortions(design: DesignSettlement) -> Sequence[Distortion]:
    if found := plan_around(design).distortions:
        return found
    raise BlankError("Uneven settlement needs two footings, a line of points, or a limit.")


RESULTS = {
    "settlement": _Result("Final primary settlement", _SETTLEMENT, None),
    "design": _Result("Design settlement", _SETTLEMENT, lambda design, _: design.total),
    "settlement_at": _Result(
        "Settlement by the date", _SETTLEMENT, DesignSettlement.settlement, True
    ),
    "remaining": _Result(
        "Settlement after the date",
        _SETTLEMENT,
        lambda design, date: design.net_remaining(date).total,
        True,
    ),
    "degree": _Result(
        "Degree of consolidation",
        QUANTITIES["degree"],
        lambda design, date: design.timed.degree(date),
        True,
    ),
    "t50": _Result("t50", _TIME, lambda design, _: design.timed.t50),
    "t90": _Result("t90", _TIME, lambda design, _: design.timed.t90),
    "greatest_remaining": _Result(
        "Greatest downward movement after the date", _SETTLEMENT, DesignSettlement.remaining, True
    ),
    "immediate": _Result("Immediate settlement", _SETTLEMENT, None, one_by_one=immediate_total),
    "greatest": _Result(
        "Greatest design settlement", _SETTLEMENT, lambda at, _: plan_around(at).points[0].total
    ),
    "differential": _Result(
        "Differential settlement",
        _SETTLEMENT,
        lambda at, _: max(each.differential.value for each in _distortions(at)),
    ),
    "distortion": _Result(
        "Angular distortion, 1 in",
        _ONE_IN,
        lambda at, _: 1 / max(1 / FLATTEST, _distortions(at)[0].angular_distortion.value),
    ),
    "tilt": _Result(
        "Tilt, 1 in",
        _ONE_IN,
        lambda at, _: 1 / max(1 / FLATTEST, *(each.tilt for each in _distortions(at))),
    ),
    "limit": _Result("Share used of the governing limit", _SHARE, lambda at, _: usage_of(at)),
    "level": _Result(
        "Top of the fill after primary settlement", _LEVEL, None, one_by_one=final_level
    ),
}
RESULT = Quantity(
    "result",
    "result",
    "",
    "What to work out",
    "settlement",
    options=tuple(RESULTS),
    synonyms=(
        ("total settlement", "settlement"),
        ("settlement at", "settlement_at"),
        ("final primary", "settlement"),
        ("design settlement", "design"),
    ),
)
TIME = Variable("time", "Date", _TIME, spellings_for("time", _TIME) | {"date"})


class CaseSubject(Subject):
    """Every number and option of the case is an input; so is the date, where the result has one."""

    def __init__(
        self,
        case: SettlementCase,
        result: str,
        labels: Labels | None = None,
        *,
        millimetres: bool = False,
    ) -> None:
        self.case, self._wanted = case, RESULTS[result]
        quantity, self._scale = self._wanted.quantity, 1
        if millimetres and quantity is _SETTLEMENT:
            quantity, self._scale = replace(quantity, unit="mm"), 1000
        fields = list(case_variables(prepare(case).case, labels or {}))
        self.inputs = {variable: place for variable, place, _ in fields}
        variables = [*([TIME] if self._wanted.dated else []), *self.inputs]
        base = {variable: value for variable, _, value in fields if value is not None}
        super().__init__(result, self._wanted.label, quantity, variables, base)

    @property
    def in_time(self) -> bool:
        """True if the result comes from the solution in time, where the case has one."""
        return self._wanted.read is not None

    def fix(self, variable: Variable, value: Any) -> None:
        if variable is not TIME:
            raise InputError(f"{variable.name} is part of the case. Change it there.")
        self.base[TIME] = check_number(to_measure(value, _TIME, "time"), _TIME, "time")

    def advice(self, name: str) -> str:
        if self.case.drains is None and re.search("drain(?!age)|spacing", name.casefold()):
            return "The case has no drains; add them, with any trial spacing."
        if reduced(name) in TIME.spellings and not self._wanted.dated:
            return (
                "Only settlement_at, remaining, greatest_remaining and degree depend on the date."
            )
        return super().advice(name)

    def slow_runs(self, counts: Mapping[Variable, int]) -> int:
        slow = self.in_time or self._wanted.one_by_one is not None
        if self.name in _IN_PLAN:  # each further point takes a part of a run
            return math.prod(counts.values()) * (1 + len(self.case.footings) // 4)
        return slow * math.prod(n for each, n in counts.items() if each is not TIME)

    def cautions(self, changes: Mapping[Variable, Value]) -> Iterator[str]:
        places = {self.inputs[each]: value for each, value in changes.items() if each is not TIME}
        case = changed(self.case, places)
        design = _rough(case)
        warnings = list((design if self.in_time else design.static).warnings)
        if self.name == "settlement":
            warnings[:0] = design.unlike_final_primary()
        if self.name not in _IN_PLAN and case.footings:
            warnings += beyond_the_point(replace(case, limits=None))
        ranges = tuple(warning for each in design.static.estimates for warning in each.warnings)
        return (warning for warning in warnings if not warning.endswith(ranges))

    def period(self) -> str:
        """From when and until when the result of the case as given is counted, as a sentence."""
        design = _rough(self.case)
        case, built, counted = design.case, design.built, design.period
        start = Message("the start of building at {:g yr}", built.start) if built else "time 0"
        match self.name:
            case name if name in _OF_THE_DESIGN:
                return Message("It counts all the settlement {}.", counted)
            case "settlement_at":
                return Message("It is all the settlement from {} to the date.", start)
            case "remaining" | "greatest_remaining":
                return Message(
                    "It is counted from the date, with creep up to {:g yr}.", case.design_life
                )
            case "settlement" | "level":
                return "It is counted from time 0 until all has drained, without creep."
        return "It is counted from time 0."

    def evaluate(self, cases: Cases, progress: Progress = silent) -> Answers:
        if self.in_time:
            return self.evaluate_each([cases], progress)[0]
        answers, columns = _no_answers(cases), self._columns(cases)
        count = answers.values.size
        for first in range(0, count, _BATCH):
            self._total(columns, np.arange(first, min(first + _BATCH, count)), answers)
            progress(min(first + _BATCH, count), count)
        return answers._replace(values=self._scale * answers.values)

    def evaluate_each(self, studies: Sequence[Cases], progress: Progress = silent) -> list[Answers]:
        """All are solved together, and cases that differ only in the date share one solution."""
        if not self.in_time:
            return super().evaluate_each(studies, progress)
        found = [_no_answers(cases) for cases in studies]
        alike: dict[tuple[tuple[Input, Any], ...], list[_Cell]] = {}
        for cases, answers in zip(studies, found, strict=True):
            if self._wanted.dated and TIME not in {**self.base, **cases}:
                raise BlankError(f"{self.name} also needs a value for time, the date in years.")
            times = np.broadcast_to(cases.get(TIME, self.base.get(TIME, 0.0)), answers.values.size)
            columns = self._columns(cases)
            for position, time in enumerate(times):
                changes = tuple(_row(columns, position).items())
                alike.setdefault(changes, []).append(_Cell(answers, position, time))
        variants = []
        for changes, cells in alike.items():
            try:
                variants.append((changed(self.case, dict(changes)), cells))
            except InputError as error:
                self._enter(error, cells)
        solved = design_settlements(
            [case for case, _ in variants],
            STUDY,
            progress,
            needs_time=self.name not in _OF_THE_DESIGN,
        )
        for solution, (_, cells) in zip(solved, variants, strict=True):
            self._enter(solution, cells)
        return found

    def _columns(self, cases: Cases) -> dict[Input, NDArray[Any]]:
        return {self.inputs[each]: values for each, values in cases.items() if each is not TIME}

    def _total(
        self, columns: Mapping[Input, NDArray[Any]], cases: NDArray[np.int_], answers: Answers
    ) -> None:
        """Work the cases out together, and halve any batch that holds a bad one."""
        batch = {place: values[cases] for place, values in columns.items()}
        single, one_by_one = cases.size == 1, self._wanted.one_by_one
        try:
            if single or (not one_by_one and self._can_batch(batch)):
                many = {place: Many(values[:, None]) for place, values in batch.items()}
                prepared = prepare(changed(self.case, _row(batch, 0) if single else many))
                if one_by_one:
                    answers.values[cases] = one_by_one(prepared.case)
                elif single:
                    answers.values[cases] = Ground(prepared.case).total()
                else:
                    answers.values[cases] = total_settlements(self.case, batch)
                for at, words in _outside(prepared, cases.size).items():
                    answers.outside[int(cases[at])] = words
                return
        except InputError as error:
            if single:
                answers.failures[int(cases[0])] = str(error)
                return
        for half in np.array_split(cases, 2):
            self._total(columns, half, answers)

    def _can_batch(self, batch: Mapping[Input, NDArray[Any]]) -> bool:
        """The wedge of a widening has other corners for each size of the loads."""
        widened = any(load.widening for load in self.case.loads)
        return all(
            can_batch(place, values) and not (widened and place.part == "load")
            for place, values in batch.items()
        )

    def _enter(self, solution: DesignSettlement | InputError, cells: Sequence[_Cell]) -> None:
        if isinstance(solution, InputError):
            for answers, position, _ in cells:
                answers.failures[position] = str(solution)
            return
        outside = _outside(Prepared(solution.static.case, solution.static.estimates), 1)
        assert self._wanted.read is not None
        for answers, position, time in cells:
            try:
                answers.values[position] = self._scale * self._wanted.read(solution, time)
            except InputError as error:
                answers.failures[position] = str(error)
                continue
            if math.isnan(answers.values[position]):
                answers.failures[position] = _NO_DEGREE
            elif outside:
                answers.outside[position] = outside[0]


def _rough(case: SettlementCase) -> DesignSettlement:
    """With no solution in time if that fails, since the result asked for may not need one."""
    (design,) = design_settlements([case], ROUGH)
    return DesignSettlement(settle(case), None) if isinstance(design, InputError) else design


def _no_answers(cases: Cases) -> Answers:
    return Answers(np.full(len(next(iter(cases.values()))), math.nan), {}, {})


def _row(columns: Mapping[Input, NDArray[Any]], position: int) -> dict[Input, Any]:
    return {place: values[position].item() for place, values in columns.items()}


def _outside(prepared: Prepared, count: int) -> dict[int, str]:
    """The cases in which a correlation is used outside its published range."""
    words: dict[int, str] = {}
    for estimate in prepared.estimates:
        if estimate.warnings:
            formula = formula_of(estimate.function)
            arguments = to_arrays(formula, estimate.inputs)
            title = layer_title(estimate.layer, prepared.case.layers[estimate.layer])
            found = words_by_case(formula.evaluate(arguments).extrapolations, count)
            for at, text in found.items():
                words.setdefault(at, Message("{}, {}: {}", title, formula.name, text))
    return words
