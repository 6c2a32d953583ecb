"""The backward questions of the sheet, each with its answer worked forwards again as a check."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from claycalc._forms.filled import Input, Record
from claycalc._ground.model import Drains, SettlementCase
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.what_if.form import FIND_FILL, FIND_LOAD, FIND_SPACING, FIND_SURCHARGE
from claycalc._jobs.what_if.inputs import naming
from claycalc._messages import Message
from claycalc._progress import Progress
from claycalc._what_if import backwards
from claycalc._what_if.target import FINAL_PRIMARY, WITHIN_LIMITS, in_mm, target_of

# What each question reads; it needs the first.
_READS = {
    FIND_LOAD: ("settlement", "load"),
    FIND_SPACING: ("time", "degree", "remaining"),
    FIND_SURCHARGE: ("time", "degree", "remaining", "load"),
    FIND_FILL: ("level", "time", "load"),
}


class Question(NamedTuple):
    """One row, checked and ready to be solved."""

    find: Input
    aim: str  # in words
    unit: str
    solve: Callable[[Progress], backwards.Solution]
    allowed: float = 0.0  # m, the settlement for which a load is found


class Reply(NamedTuple):
    """The solution, or else the reason why there is none."""

    question: Question
    solution: backwards.Solution | None = None
    reason: str = ""
    checks: tuple[tuple[str, float], ...] = ()  # settlements in metres, each with its label
    cautions: tuple[str, ...] = ()
    remark: str = ""


def question_of(record: Record, ground: CaseInputs, *, design: bool) -> Question:
    """The question that a row asks. `design` says which settlement a load is found for."""
    find = record["find"]
    reads = _READS[find.text]
    for key, cell in record.items():
        if cell.given and key not in ("find", *reads):
            raise cell.error(f"plays no part in finding the {find.text}. Clear it")
    limited = find.text == FIND_LOAD and ground.case.limits is not None
    if not (record[reads[0]].given or limited):
        raise record[reads[0]].error(f"is needed to find the {find.text}. Give it")
    which, case = record["load"].text or None, ground.case
    if limited and not record["settlement"].given:
        return Question(
            find, WITHIN_LIMITS, "kPa", lambda _: backwards.solve_load(case, None, which)
        )
    if find.text == FIND_LOAD:
        allowed = record["settlement"].number / 1000
        return Question(
            find,
            _aim(allowed, design=design),
            "kPa",
            lambda _: backwards.solve_load(case, allowed, which, design=design),
            allowed=allowed,
        )
    if find.text == FIND_FILL:
        level, date = record["level"].number, record["time"].number_if_given
        when = "after primary settlement" if date is None else Message("at {:g yr}", date)
        aim = Message("a top {:g m} above the original ground {}", level, when)
        return Question(find, aim, "m", lambda _: backwards.solve_height(case, level, date, which))
    degree = record["degree"].number_if_given
    remaining = record["remaining"].number / 1000 if record["remaining"].given else None
    usual = backwards.DRAIN_DEGREE if find.text == FIND_SPACING else backwards.SURCHARGE_DEGREE
    with naming(record["remaining"]):
        target = target_of(case, record["time"].number, degree, remaining, usual)
    if find.text == FIND_SPACING:
        solve = functools.partial(backwards.solve_spacing, _with_drains(ground), target)
        return Question(find, target.text, "m", solve)
    solve = functools.partial(backwards.solve_surcharge, case, target, which)
    return Question(find, target.text, "kPa", solve)


def reply_to(question: Question, progress: Progress) -> Reply:
    """Solve, and run the case with the value found."""
    with naming(question.find):
        try:
            solution = question.solve(progress)
        except backwards.NoAnswerError as error:
            return Reply(question, reason=str(error))
    checks, warnings = solution.checked()
    cautions = tuple(map(in_sheet_words, warnings))
    if solution.by_design and question.allowed:
        question = question._replace(aim=_aim(question.allowed, design=True))
    return Reply(question, solution, "", tuple(checks), cautions, _as_fill(question, solution))


def _aim(allowed: float, *, design: bool) -> str:
    return Message("a {} settlement of {}", "design" if design else FINAL_PRIMARY, in_mm(allowed))


def _as_fill(question: Question, solution: backwards.Solution) -> str:
    """The height that a pressure stands for, where the load is a fill."""
    if question.find.text == FIND_FILL or solution.load is None:
        return ""
    load = solution.case.loads[solution.load]
    if load.height is None:
        return ""
    return Message(
        "{:.1f kPa} is {:.2f m} of fill at {:g kN/m³}.",
        solution.value,
        load.height,
        load.unit_weight,
    )


def _with_drains(ground: CaseInputs) -> SettlementCase:
    """The spacing is to be found, so its cell may be blank."""
    cells = {name: ground.settings[field.key] for name, field in FIELD_OF["drains"].items()}
    if not cells["diameter"].given:
        raise cells["diameter"].error("is needed to find the drain spacing. Give it")
    values: dict[str, Any] = {**ground.drains, "spacing": backwards.WIDEST_SPACING}
    return dataclasses.replace(ground.case, drains=Drains(**values))
