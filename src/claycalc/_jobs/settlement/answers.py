"""The lines of the answer, with those that a design rests on first."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from claycalc._constants import MM
from claycalc._errors import InputError
from claycalc._excel.expression import Ref
from claycalc._forms.filled import Input
from claycalc._ground import stresses
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.design import DesignSettlement, Parts
from claycalc._ground.fill import solve_fill
from claycalc._ground.model import SettlementCase
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.points import Figures, greatest_elsewhere
from claycalc._ground.zone import near_edge
from claycalc._jobs.settlement.inputs import in_sheet_words
from claycalc._messages import Message, lowered
from claycalc._sheets.page import NO_ANSWER

_NOTABLE_SHARE, _NOTABLE_SIZE = 0.005, 5e-5  # of a settlement; m


class Answer(NamedTuple):
    """One line. `name` ends its defined name, which is the same in every run."""

    name: str
    label: str
    value: float | str | Ref
    unit: str
    remark: str = ""
    parts: Parts | None = None
    leads: bool = False  # it is the one headline

    @property
    def is_signed(self) -> bool:
        """Whether it stands on the summary. The others are for the checker."""
        return self.leads or self.name in ("remaining", "t90", "fill_needed", "greatest")


def settlements(design: DesignSettlement, date: float | None, live_total: Ref) -> list[Answer]:
    """The settlements in mm. `live_total` is the cell that sums the sublayers."""
    surcharged = any(load.end is not None for load in design.case.loads)
    remark = f"This is the sum of the sublayers, with no {'surcharge or ' * surcharged}creep."
    total = Answer("final_primary", "Final primary settlement", live_total, "mm", remark)
    if design.solution is None:
        lines = list(_in_the_end(design))
        return [*lines, total if lines else total._replace(leads=True)]
    return [*_in_time(design, design.solution, date), total, *_beside_the_total(design)]


def greater_elsewhere(
    case: SettlementCase, across: Mapping[float, Figures], here: Figures, titles: Mapping[str, str]
) -> Iterator[Answer]:
    """The greatest of each figure across the section, if that is not at the point calculated."""
    for name, title in titles.items():
        values = {x: getattr(each, name) for x, each in across.items()}
        if (x := greatest_elsewhere(values, getattr(here, name))) is not None:
            what = title if "settlement" in title else "The settlement " + lowered(title)
            remark = Message(
                "{} is greatest at x = {:.10g m}, with {:.0f mm}.", what, x, MM * values[x]
            )
            if case.drains is not None and near_edge(replace(case, x=x)):
                remark += " That is rough, as it is near the edge of the drains."
            label = "Greatest remaining" if name == "remaining" else "Greatest settlement"
            yield Answer(f"greatest_{name}", f"{label} along x", MM * values[x], "mm", remark)


def greatest_footing(plan: SettlementInPlan) -> Iterator[Answer]:
    """The footing that settles most, if that is not the point calculated."""
    footings = {each.name for each in plan.case.footings}
    worst = next((each for each in plan.points if each.name in footings), None)
    if (
        worst
        and abs(worst.total) > abs(plan.design.total)
        and _differs(worst.total, plan.design.total)
    ):
        remark = f"This is the design settlement of {worst.name}."
        yield Answer("greatest", "Greatest of any footing", MM * worst.total, "mm", remark)


def times(design: DesignSettlement) -> Iterator[Answer]:
    """t50 and t90, which say nothing of ground that heaves and is then loaded again."""
    solution = design.solution
    if solution is not None and not design.built:
        for degree, time in ((50, solution.t50), (90, solution.t90)):
            name, label = f"t{degree}", f"Time to {degree} % consolidation, t{degree}"
            if math.isnan(time):
                yield Answer(name, label, NO_ANSWER, "yr", "The ground ends where it began.")
            else:
                yield Answer(
                    name,
                    label,
                    time,
                    "yr",
                    f"By then {degree} % of the primary settlement has happened.",
                )


def fill_needed(design: DesignSettlement, level: Input) -> Iterator[Answer]:
    """The height of fill that ends at the level asked for: at the design life if there is creep."""
    if not level.given:
        return
    case, creeps = design.case, design.solution is not None and design.solution.creeps
    try:
        height, _, index = solve_fill(case, level.number, case.design_life if creeps else None)
    except InputError as error:
        raise level.error("cannot be met. " + in_sheet_words(str(error), "load")) from None
    when = Message("at {:g yr}", case.design_life) if creeps else "after primary settlement"
    fill = case.loads[index].name or f"load {index + 1}"
    remark = Message(
        "With this height, {} ends {:g m} above the original ground {}.", fill, level.number, when
    )
    if any(load.pressure is not None and load.end is None for load in case.loads):
        remark += " A load that is given as a pressure adds no height."
    yield Answer("fill_needed", "Height of fill needed", height, "m", remark)


def counted_to(solution: ConsolidationResult) -> str:
    """How far ahead the remaining settlement looks, as the end of a sentence."""
    life = Message("up to {:g yr}", solution.static.case.design_life)
    return " " + life if solution.isotache else ", with creep " + life if solution.creeps else ""


def _split(name: str, label: str, parts: Parts, remark: str, *, leads: bool = False) -> Answer:
    return Answer(name, label, MM * parts.total, "mm", remark, parts, leads)


def _differs(one: float, other: float) -> bool:
    return abs(one - other) > _NOTABLE_SHARE * abs(other) + _NOTABLE_SIZE


def _built(design: DesignSettlement) -> str:
    return (design.built and design.built.name) or "the load"


def _in_the_end(design: DesignSettlement) -> Iterator[Answer]:
    if design.built:
        remark = f"This is how far {_built(design)} settles if the heave has finished first."
        yield _split("design", "Settlement after the heave", design.parts, remark, leads=True)
    elif design.final.immediate:
        yield _split(
            "design", "Final settlement", design.parts, "This includes no creep.", leads=True
        )


def _in_time(
    design: DesignSettlement, solution: ConsolidationResult, date: float | None
) -> Iterator[Answer]:
    life, built = design.case.design_life, design.built
    at_life = Message("Settlement at {:g yr}", life)
    if built:
        label = Message("Settlement from {:g yr}", (built.start, life))
        remark = f"This is how far {_built(design)} settles from its start to the design life."
        yield _split("design", label, design.parts, remark, leads=True)
    else:
        later = solution.final_primary - design.parts.primary
        # This stays in years, whatever the workbook's unit of time.
        years = f"{life:.4g}\u00a0year{'s' * (life != 1)}"
        remark = f"This is the design settlement, from time 0 to {years}."
        if _differs(design.parts.primary, solution.final_primary) and later > 0:
            remark += Message(" Another {:.0f mm} of primary settlement comes later.", MM * later)
        yield _split("design", at_life, design.parts, remark, leads=True)
    if date is not None:
        yield _remaining(design, solution, date)
        if date != life:
            yield _by_the_date(design, solution, date)
    if built:
        label = Message("Movement up to {:g yr}", built.start)
        remark = "This comes before building starts. Negative is heave."
        yield _split("before_building", label, design.before_building, remark)
        yield _split(
            "net",
            at_life,
            design.at(life),
            "This is counted from time 0, so the heave is taken off.",
        )
    if solution.isotache:
        unloaded = MM * float(solution.without_load(life))
        remark = "This creep would happen with nothing built. It is included above."
        yield Answer("with_no_load", "Settlement with no load", unloaded, "mm", remark)


def _by_the_date(design: DesignSettlement, solution: ConsolidationResult, date: float) -> Answer:
    built, degree = design.built, 100 * solution.degree(date)
    if built and date > built.start:
        label, parts = Message("Settlement from {:g yr}", (built.start, date)), design.at(date)
        remark = f"This is how far {_built(design)} has settled by the date."
        return _split("at_date", label, parts.less(design.before_building), remark)
    reached = f"By then U = {degree:.0f} %."
    if built or math.isnan(degree):
        reached = "This is counted from time 0."
    return _split("at_date", Message("Settlement at {:g yr}", date), design.at(date), reached)


def _remaining(design: DesignSettlement, solution: ConsolidationResult, date: float) -> Answer:
    label, net = Message("Remaining after {:g yr}", date), design.net_remaining(date)
    downward = float(design.remaining(date))
    if _differs(net.total, downward):
        remark = "This is the downward movement, with nothing taken off for heave or rebound."
        return Answer("remaining", label, MM * downward, "mm", remark)
    remark = Message("This is all the later settlement{}.", counted_to(solution))
    parts = net._replace(primary=downward - net.immediate - net.creep)
    return _split("remaining", label, parts, remark)


def _beside_the_total(design: DesignSettlement) -> Iterator[Answer]:
    assert design.solution is not None
    end = design.solution.final_primary
    if _differs(end, design.static.total):
        remark = "This is where the solution in time ends."
        if len(stresses.permanent_loads(design.case)) < len(stresses.actions(design.case)):
            remark = "This includes the compression that the surcharge leaves."
        yield Answer("primary_in_the_end", "Primary settlement in the end", MM * end, "mm", remark)
    if design.built:
        remark = (
            f"If the heave finished first, {_built(design)} would settle this far before creep."
        )
        yield _split("after_heave", "Settlement after the heave", design.once_heaved, remark)
