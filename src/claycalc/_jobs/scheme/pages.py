"""The result sheets: the summary to sign, and the detail of each section for the checker."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from claycalc._constants import MM
from claycalc._excel.expression import Call
from claycalc._forms.listing import in_words
from claycalc._ground.bearing import METHOD, NOT_STABILITY, USUAL_FACTOR
from claycalc._ground.limits import BEARING, GRADIENT, REMAINING, TOTAL, Limit, governing
from claycalc._jobs.scheme.form import DRAINS
from claycalc._jobs.scheme.inputs import SchemeInputs
from claycalc._messages import Measure, Message, joined
from claycalc._scheme.model import SPACING, SURCHARGE, Scheme
from claycalc._scheme.road import Quantities, SchemeResult
from claycalc._scheme.sections import DESIGNED, GREATEST_SURCHARGE, SURCHARGE_STEP, SectionResult
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.live import dashed
from claycalc._sheets.page import MUST_KNOW, NO_ANSWER, Column, Page, Table

WIDTHS = [9.3] * 12
_HEADLINES = {
    "pass": "The scheme meets every limit.",
    "FAIL": "The scheme does not meet its limits.",
    "incomplete": "There is no verdict until every section has a result.",
    "": "No limits are given, so there is no verdict.",
}
_FORMATS = {"mm": "0", "%": "0.00", "": "0.00"}
_QUANTITIES = (
    Column("Length", "m", "#,##0", 2, name="length"),
    Column("Fill, with what sinks", "m³", "#,##0", 2, name="fill_volume"),
    Column("Of which sinks", "m³", "#,##0", 2, name="sunk_volume"),
    Column("Surcharge", "m³", "#,##0", 2, name="surcharge_volume"),
    Column("Drains", "m", "#,##0", 2, name="drain_length"),
)
_MOST_SOILS = 15  # on the summary
_HEADLINE = replace(styles.ANSWER, align="left", wrap=True)
_FAILED = replace(styles.TEXT, bold=True, colour=styles.RED, fill=styles.PALE_RED, indent=1)


def headline(result: SchemeResult) -> str:
    """The verdict as a sentence."""
    return _HEADLINES[result.verdict]


def write_verdict(page: Page, result: SchemeResult, warnings: Sequence[str]) -> None:
    """The worst place for each limit, and then what the reader must know."""
    page.gap()
    page.name(page.note(headline(result), _HEADLINE), "verdict")
    kinds = (REMAINING, TOTAL, GRADIENT, BEARING)
    by_kind = [[each for each in result.limits if each.kind == kind] for kind in kinds]
    if any(by_kind):
        titles = {"Limit": 4, "Allowed": 1, "Worst": 1, "Where": 4, "Fails at": 1}
        table = page.table(
            [*(Column(t, span=span) for t, span in titles.items()), Column("Verdict")]
        )
        for limits in by_kind:
            if worst := governing(limits):
                _write_limit(table, worst, limits)
        _mark_failures(table)
    page.warnings(warnings, MUST_KNOW)


def _write_limit(table: Table, worst: Limit, limits: Sequence[Limit]) -> None:
    kind = worst.kind
    unit = table.page.units.symbol(kind.unit)
    row = table.row(f"{kind.title} ({unit})" if unit else kind.title)
    look = replace(styles.NUMBER, number_format=_FORMATS[kind.unit])
    for slot, value in zip(row.take(2), (worst.allowed, worst.found), strict=True):
        slot._replace(unit=kind.unit).put(kind.scale * value, look)
    failed = f"{sum(not each.passes for each in limits)} of {len(limits)}"
    for text in (worst.place, failed, worst.verdict):
        row.add(text, replace(styles.TEXT, indent=1))


def write_sections(page: Page, result: SchemeResult) -> None:
    """One row to a section."""
    scheme = result.scheme
    page.heading("Sections")
    table = page.table(
        [
            Column("Section"),
            Column("Chainage", "m", "0"),
            Column("Road height", "m", "0.00"),
            Column("Fill needed", "m", "0.00", name="fill"),
            Column("Drain spacing", "m", "0.00", name="drain_spacing"),
            Column("Surcharge", "m", "0.0", name="surcharge"),
            Column("Settlement", "mm", "0", name="settlement"),
            Column("Remaining", "mm", "0", name="remaining"),
            Column("Bearing factor", "", "0.00", name="bearing_factor"),
            Column("Design", span=2),
            Column("Verdict", name="verdict"),
        ],
        own_headers=True,
    )
    for each in result.sections:
        section = each.section
        numbers = (
            *(math.nan if each.fault else section.height, each.fill),
            *(each.drain_spacing or "none", each.surcharge or "none"),
            *(MM * each.settlement, MM * each.remaining, each.bearing_factor),
        )
        cells = map(dashed, (section.chainage, *numbers))
        table.row(section.title, *cells, design_of(scheme, each), each.verdict or NO_ANSWER)
    _mark_failures(table)
    page.note(
        Message(
            "Settlement is at the centre line, from time 0 to {:g yr}. The remaining part comes "
            "after the road opens at {:g yr}.",
            scheme.design_life,
            scheme.date,
        )
    )


def design_of(scheme: Scheme, section: SectionResult) -> str:
    """What the design made of a section."""
    if section.design == DESIGNED:
        return "widest spacing" if scheme.design == SPACING else "least surcharge"
    return NO_ANSWER if section.fault else section.design or "as given"


def write_totals(book: Book, page: Page, result: SchemeResult, detail: Table) -> None:
    """The sums of the quantities, which `write_detail` lists."""
    left_out = [each.section.title for each in result.sections if each.fault]
    page.heading("Quantities")
    table = page.table([Column("For", span=2), *_QUANTITIES])
    sums = (Call("SUM", book.column(detail.cells(at))) for at in range(1, len(detail.columns)))
    table.row("Part of the road" if left_out else "The whole road", *sums, total=True, key="total")
    if left_out:
        page.note(f"These totals leave out the road at {', '.join(left_out)}.", styles.ALERT)
    elif not result.totals.length:
        page.note("One section alone stands for no length of road. Add another.")


def write_programme(page: Page, result: SchemeResult) -> None:
    """When each lift may go on."""
    if not result.programme:
        return
    wanted = result.scheme.bearing_factor or USUAL_FACTOR
    page.heading(f"When each lift has a factor of {wanted:g} on bearing failure")
    table = page.table(
        [
            Column("Lift", span=2),
            Column("Planned start", "yr", "0.00", 2),
            Column("Earliest start", "yr", "0.00", 2, name="earliest_start"),
            Column("Section that governs", span=3),
            Column("Its factor at the planned start", "", "0.00", 3),
        ]
    )
    for lift, start, earliest, section, factor in result.programme:
        table.row(lift, start, "never" if math.isnan(earliest) else earliest, section, factor)
    page.note(
        f"{NOT_STABILITY} Each earliest start keeps the dates of the lifts before it.",
        styles.PARAGRAPH,
    )


def write_parameters(page: Page, inputs: SchemeInputs, result: SchemeResult) -> bool:
    """The soils with their origins, and what the sections share. True if every soil is listed."""
    page.heading("Parameters")
    used = {soil for each in result.sections if not each.fault for soil, _ in each.section.strata}
    soils = [each for each in inputs.soils.values() if each["name"].text in used]
    if len(soils) > _MOST_SOILS:
        page.note(
            f"The sheet By section lists the {len(soils)} soils and their origins.",
            styles.PARAGRAPH,
        )
    elif soils:
        table = page.table(
            [Column("Soil", span=2), Column("Values", span=8), Column("Origin", span=2)]
        )
        for soil in soils:
            given = (e for key, e in soil.items() if e.given and key not in ("name", "origin"))
            table.row(soil["name"].text, in_words(given), soil["origin"].text or "as typed")
        page.gap()
    page.note(joined(" ", _shared(inputs, result)), styles.PARAGRAPH)
    return len(inputs.soils) == len(soils) <= _MOST_SOILS


def _shared(inputs: SchemeInputs, result: SchemeResult) -> Iterator[str]:
    scheme = result.scheme
    yield Message(
        "Unless a section says otherwise, the crest is {:g m} wide, with sides of 1 in {:g}, in "
        "fill of {:g kN/m³}.",
        scheme.crest_width,
        scheme.side_slope,
        scheme.fill_weight,
    )
    for number, stage in enumerate(scheme.stages, 1):
        fill = Message("up to {:g m}", stage.thickness) if stage.thickness else "the rest"
        fill = fill if len(scheme.stages) > 1 else "all the fill"
        text = "Stage {} places {} at {:g yr}, over {:g yr}."
        yield Message(text, number, fill, stage.start, stage.ramp_time)
    if any(each.surcharge > 0 for each in result.sections):
        text = (
            "The surcharge covers the crest and the slopes, and so reaches beyond the toes. It is "
            "placed at {:g yr}, and all of it comes off at {:g yr}."
        )
        yield Message(text, scheme.surcharge_start, scheme.surcharge_end)
    if any(each.drain_spacing > 0 for each in result.sections):
        settings = (inputs.settings[each.key] for each in DRAINS.fields[1:])
        shown = (each for each in settings if each.given or each.field.key == "drain_pattern")
        yield Message("{}.", in_words(shown))


def write_method(page: Page, result: SchemeResult) -> None:
    """In a few lines."""
    scheme = result.scheme
    page.heading("Method")
    lines: list[str] = [
        "Each section is a settlement case of its own: one-dimensional consolidation under its "
        f"centre line, with Boussinesq stresses and {scheme.creep} creep"
        + (", and with fill losing weight as it sinks below water." if scheme.submergence else "."),
        "The fill needed leaves the road at its height at the end of the design life.",
        "A change of gradient is the difference in remaining settlement over the distance between "
        "two sections, or over the transition at a structure.",
        "For the quantities, each section stands for half the way to its neighbours, and all the "
        "way to a structure. Drains run from toe to toe, down to the base of the clay or to the "
        "depth given.",
    ]
    if scheme.design == SPACING:
        tried = Measure(tuple(scheme.spacings), "m", link=" and ")
        lines.append(Message("The design tries no drains, and then spacings of {}.", tried))
    if scheme.design == SURCHARGE:
        text = "The design tries surcharges in steps of {:g m}, up to {:g m}."
        lines.append(Message(text, SURCHARGE_STEP, GREATEST_SURCHARGE))
    page.note(joined(" ", lines), styles.PARAGRAPH)


def write_detail(page: Page, result: SchemeResult) -> Table:
    """Every gradient, lift and quantity. The table returned is that of the quantities."""
    if result.gradients:
        _write_gradients(page, result)
    if result.programme:
        _write_lifts(page, result)
    page.heading("Quantities")
    table = page.table([Column("Section", span=2), *_QUANTITIES], own_headers=True)
    for each, amounts in zip(result.sections, result.quantities, strict=True):
        known: Quantities | list[float] = [math.nan] * len(amounts) if each.fault else amounts
        table.row(each.section.title, *map(dashed, known))
    return table


def _write_gradients(page: Page, result: SchemeResult) -> None:
    page.heading("Change of gradient after opening")
    table = page.table(
        [
            Column("Between", span=5),
            Column("Over", "m", "0", 2),
            Column("Difference", "mm", "0", 2),
            Column("Change", "%", "0.00", 2, name="gradient"),
            Column("Verdict"),
        ],
        own_headers=True,
    )
    allowed = result.scheme.limit_gradient
    for each in result.gradients:
        verdict = Limit(GRADIENT, allowed, each.change).verdict if allowed else NO_ANSWER
        verdict = "no result" if math.isnan(each.change) else verdict
        numbers = each.length, MM * each.difference, GRADIENT.scale * each.change
        table.row(each.place, *map(dashed, numbers), verdict)
    _mark_failures(table)


def _write_lifts(page: Page, result: SchemeResult) -> None:
    page.heading("Screen for bearing failure: the worst lift of each section")
    page.note(
        f"{METHOD['embankment']} su = S·σ′v·OCR^m (Ladd and Foott 1974); unless a soil gives S, m "
        "or su, S is 0.22 and m is 0.8.",
        leads=True,
    )
    table = page.table(
        [
            Column("Section", span=2),
            Column("Lift", span=2),
            Column("Starts", "yr", "0.00"),
            Column("q", "kPa", "0"),
            Column("To depth", "m", "0.0"),
            Column("Mean su", "kPa", "0.0"),
            Column("Factor", "", "0.00"),
            Column("Once placed", "", "0.00"),
            Column("Earliest start", "yr", "0.00", 2),
        ],
        own_headers=True,
    )
    for each in result.sections:
        if lift := min(each.lifts, key=lambda lift: lift.factor, default=None):
            numbers = lift.start, lift.pressure, lift.bottom, lift.strength, lift.factor
            earliest = "never" if math.isnan(lift.earliest) else lift.earliest
            table.row(each.section.title, lift.name, *numbers, lift.factor_when_placed, earliest)


def _mark_failures(table: Table) -> None:
    for cell in table.cells(-1):
        if cell.value not in ("pass", NO_ANSWER):
            table.page.put(cell.row, cell.column, str(cell.value), _FAILED)
