"""The top of the page to sign: the verdict, the answer, and what the reader must know."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from claycalc._excel.expression import Ref, where
from claycalc._ground.design import Parts
from claycalc._ground.limits import FLATTEST, Limit, LimitKind
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.points import distance, one_in
from claycalc._jobs.settlement.answers import Answer
from claycalc._jobs.settlement.cells import MM, ONE_IN, SMALL, WHOLE_MM, or_no_answer
from claycalc._jobs.settlement.marks import OUT_OF_DATE, PROVISIONAL, Marks
from claycalc._jobs.settlement.remarks import Remarks
from claycalc._messages import Gravity, Message, gravity_of, joined
from claycalc._sheets import styles
from claycalc._sheets.page import NO_ANSWER, Column, Page, Slot
from claycalc._sheets.units import Units

WIDTHS = [9.7] * 12
_WARNING = replace(styles.PARAGRAPH, colour=styles.AMBER, bold=True)
_GRAVE = replace(_WARNING, colour=styles.RED)
_PASSES = replace(styles.ANSWER, align="left", wrap=True)
_FAILS = replace(_PASSES, colour=styles.RED, fill=styles.PALE_RED)


def write_verdict(page: Page, marks: Marks, limits: Sequence[Limit], provisional: bool) -> None:
    """Each limit with its value, its place, and pass or fail."""
    failed = sum(not each.passes for each in limits)
    words = "The limit is met." if len(limits) == 1 else f"All {len(limits)} limits are met."
    if failed:
        words = f"{failed} of the {len(limits)} limits {'is' if failed == 1 else 'are'} NOT met."
        words = "The limit is NOT met." if len(limits) == 1 else words
    page.heading("Verdict")
    line = marks.on_value(words + " This is provisional: see below." * provisional)
    page.name(page.note(line, _FAILS if failed else _PASSES), "verdict")
    table = page.table(
        [
            Column("Limit", span=3),
            Column("Allowed", span=2),
            Column("Found", span=2, name="found"),
            Column("Place", span=3, style=SMALL),
            Column("Used", "%", "0"),
            Column("Verdict", name="verdict"),
        ]
    )
    for limit in limits:
        row = table.row(limit.kind.title, key=f"limit {limit.kind.name}")
        for slot, value in zip(row.take(2), (limit.allowed, limit.found), strict=True):
            put_measure(slot, limit.kind, value)
        row.add(limit.place)
        row.add(or_no_answer(100 * limit.usage))
        row.add(marks.on_value(limit.verdict))
    verdicts = table.cells(-1)
    page.highlight(verdicts, verdicts[0] != "pass", styles.RED, styles.PALE_RED)


def put_measure(slot: Slot, kind: LimitKind, value: float) -> None:
    """A settlement with its unit, or a slope as one in so many."""
    if math.isnan(value) or (kind.one_in and value * FLATTEST <= 1):
        slot.put(NO_ANSWER if math.isnan(value) else "nil", styles.NUMBER)
    elif kind.one_in:
        slot.put(1 / value, replace(styles.NUMBER, number_format=ONE_IN))
    else:
        look = _with_unit(kind.scale * value, kind.unit, slot.page.units)
        slot._replace(unit=kind.unit).put(
            kind.scale * value, replace(styles.NUMBER, number_format=look)
        )


def write_answers(page: Page, marks: Marks, title: str, lines: Sequence[Answer]) -> None:
    """Each with its parts, and its meaning, which gives way to a mark after an edit."""
    split = [each.parts for each in lines if each.parts]
    parts = [name for name in Parts._fields if any(getattr(each, name) for each in split)]
    parts = parts if len(parts) > 1 else []
    table = page.table(
        [
            Column(title, span=3),
            *(Column(each.capitalize(), "mm", WHOLE_MM) for each in ("total", *parts)),
            Column("Meaning", span=page.columns - 4 - len(parts), style=SMALL),
        ]
    )
    for line in (each for each in lines if each.unit == "mm"):
        label, value, *places, remark = table.row().slots
        label.put(line.label, replace(label.style, bold=True, size=11) if line.leads else None)
        look = replace(styles.ANSWER, number_format=WHOLE_MM, size=14) if line.leads else None
        cell = value.put(line.value, look)
        for name in dict.fromkeys((line.name, "design")) if line.leads else [line.name]:
            page.name(cell, name)
        for name, place in zip(parts, places, strict=True) if line.parts else ():
            page.name(place.put(MM * getattr(line.parts, name)), line.name, name)
        _put_remark(remark, marks, line.value, line.remark)
    for line in (each for each in lines if each.unit != "mm"):
        row, number_format = page.new_row(), _with_unit(line.value, line.unit, page.units)
        look = replace(styles.NUMBER, number_format=number_format)
        page.put(row, 0, line.label, styles.TEXT, 3)
        page.name(page.put(row, 3, line.value, look, unit=line.unit), line.name)
        _put_remark(Slot(page, row, 4, page.columns - 4, SMALL), marks, line.value, line.remark)


def write_points(page: Page, plan: SettlementInPlan, titles: Mapping[str, str]) -> None:
    """One figure at each point that is compared, and how far it differs from that of the first."""
    if len(plan.compared) < 2:
        return
    page.gap()
    span = page.columns - 2 - 4 * len(titles)
    columns = [Column("Point", span=span), Column("x", "m", "0.00"), Column("y", "m", "0.00")]
    for name, title in titles.items():
        columns += [
            Column(title, "mm", WHOLE_MM, 2, name=name),
            Column("Difference", "mm", WHOLE_MM, name=f"{name}_difference"),
            Column("Slope", "", ONE_IN, name=f"{name}_slope"),
        ]
    table, first = page.table(columns), plan.at(plan.compared[0])
    for point in plan.compared:
        own, apart = plan.at(point), distance(point, plan.compared[0])
        other_start = own.start >= 0 and own.start != first.start
        label = Message("{}, from {:g yr}", point.name, own.start) if other_start else point.name
        row = table.row(label, point.x, point.y, key=point.name)
        for name in ("total" if each == "design" else each for each in titles):
            difference = getattr(first, name) - getattr(own, name)
            row.add(or_no_answer(MM * getattr(own, name)))
            row.add(MM * difference if apart else None)
            row.add(one_in(difference, apart))


def write_remarks(page: Page, remarks: Remarks) -> None:
    """Every warning, the gravest first, and then what the calculation leaves out."""
    page.heading("What the reader must know")
    for text in remarks.warnings:
        grave = gravity_of(text) is Gravity.GRAVE
        page.note(Message("Warning. {}", text), _GRAVE if grave else _WARNING)
    page.note(joined(" ", remarks.limits), styles.PARAGRAPH)


def _put_remark(slot: Slot, marks: Marks, value: object, words: str) -> None:
    if isinstance(value, Ref):
        signed = where(value < 0, Message("{} Negative is heave.", words), words)
        cell = slot.put(marks.on_formula(value, signed))
    else:
        cell = slot.put(marks.on_value(words))
    # A sum, as a conditional format takes operators only
    marked = (cell == OUT_OF_DATE) + (cell == PROVISIONAL)
    slot.page.highlight([cell], marked, styles.RED, styles.PALE_RED)


def _with_unit(value: object, unit: str, units: Units) -> str:
    """A number format that shows the unit: whole millimetres, or else three figures."""
    shown = abs(units.shown(value, unit)) if isinstance(value, float) else 0
    decimals = min(max(2 - math.floor(math.log10(shown)), 0), 6) if shown > 0 else 0
    if unit == "mm":
        decimals = 2 * units.us_customary
    return f'{("0." + "0" * decimals).rstrip(".")}" {units.symbol(unit)}"'
