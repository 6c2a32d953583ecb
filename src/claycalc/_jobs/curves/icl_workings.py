"""The working of the ICL: each soil's inputs, every source's constants, and those in use."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES, Within
from claycalc._catalogue.native import expression, formula_of
from claycalc._correlations import intrinsic
from claycalc._correlations.intrinsic import IvLine
from claycalc._correlations.lines import USUAL
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    any_of,
    first_of,
    is_number,
    join,
    steps_of,
    where,
)
from claycalc._forms.filled import BAD_INPUT, Filled
from claycalc._formulas.icl import IV_LINES, iv_coefficients
from claycalc._jobs.curves import common
from claycalc._jobs.curves.common import E_FORMAT, OUTSIDE, chosen
from claycalc._jobs.curves.forms import AUTOMATIC, LINES, OWN, SOURCES
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (21, *(8, 8, 13.5) * 3)
IN_RANGE, NOT_PHYSICAL = "in range", "not physical"
_SOILS_TO_A_TABLE = 22
_NUMBERS = {key: number for number, key in enumerate(SOURCES, 1)}


class Candidate(NamedTuple):
    """One source's constants for one soil, and whether they may be used."""

    e100: Ref
    cc: Ref
    status: Ref

    @property
    def usable(self) -> Expr:
        """True if it gives a physical answer."""
        return (self.status == IN_RANGE) | (self.status == OUTSIDE)


class SoilCells(NamedTuple):
    """One soil's inputs by argument name, its named steps, and each source's answer."""

    name: Ref
    inputs: dict[str, Ref]
    has_bad_input: Expr
    no_slurry: Expr  # its w is blank, and is taken at the liquid limit
    steps: dict[str, Expr]
    candidates: list[Candidate]


def write_soils(page: Page, filled: Filled) -> list[SoilCells]:
    """The inputs as they are used, and then the constants by every source."""
    records = filled.tables["soils"]
    page.heading("Inputs and what follows from them")
    page.note(
        "eL = Gs·LL/100 is the void ratio at the liquid limit. A blank slurry w is taken as LL, "
        "and the slurry's void ratio is Gs·w/100. "
        "Models 3 and 4 take K = 1 for kaolinite and S = 1 for smectite.",
        leads=True,
    )
    table = page.table(
        [
            Column("Soil"),
            *(Column(title, "%", "0.0") for title in ("LL", "PL", "Slurry w")),
            Column("Gs", "", "0.00"),
            Column("eL", "", E_FORMAT),
            Column("Mineral"),
            Column("K", "", "0"),
            Column("S", "", "0"),
            Column("Slurry e", "", E_FORMAT),
        ],
        own_headers=True,
    )
    soils = []
    for index, record in enumerate(records):
        limit = record["plastic_limit"]
        if limit.given and limit.number > record["liquid_limit"].number:
            raise limit.error(f"= {limit.number:g} cannot exceed the liquid limit")
        row = table.row(common.soil_name(records, index))
        inputs = {"liquid_limit": row.add(record["liquid_limit"].live())}
        too_high = is_number(limit.cell) & (limit.cell > inputs["liquid_limit"])
        inputs["plastic_limit"] = row.add(where(too_high, BAD_INPUT, limit.live()))
        inputs["water_content"] = row.add(record["water_content"].live(inputs["liquid_limit"]))
        inputs["specific_gravity"] = row.add(record["specific_gravity"].live())
        steps: dict[str, Expr] = {
            "eL": row.add(or_dash(expression(formula_of("void_ratio_at_liquid_limit"), inputs)))
        }
        mineral = record["mineral"].cell
        known = any_of(*(mineral == each for each in ("", *QUANTITIES["mineral"].options)))
        inputs["mineral"] = row.add(where(known, join(mineral, ""), BAD_INPUT))
        model4 = formula_of("e100_habibbeygi_2018_model4")
        switches = steps_of(expression(model4, {**inputs, "initial_void_ratio": 0}))
        steps |= {name: row.add(switches[name]) for name in ("K", "S")}
        inputs["initial_void_ratio"] = row.add(
            or_dash(expression(formula_of("void_ratio_saturated"), inputs))
        )
        bad = Call("COUNTIF", Span(row.cells[1:]), BAD_INPUT) > 0
        soils.append(
            SoilCells(row.cells[0], inputs, bad, record["water_content"].cell == "", steps, [])
        )

    page.heading("e*100 and Cc* by each source")
    page.note(
        f'"{OUTSIDE}" means that the soil is outside the published range, or for Burland below the '
        f'A-line. "{NOT_PHYSICAL}" means that Cc* or e*1000 is not positive, that e*100 is '
        "greater than both eL and the slurry's e, or that no slurry is so wet or so dry.",
        leads=True,
    )
    groups = batches(list(zip(soils, records, strict=True)), _SOILS_TO_A_TABLE)
    for group, batch in itertools.product(groups, batches(list(SOURCES), 3)):
        labels = page.new_row(keep_with_next=True)
        for place, source in enumerate(batch):
            page.put(labels, 1 + 3 * place, SOURCES[source], styles.HEADER, 3)
        columns = [Column("e*100", "", E_FORMAT), Column("Cc*", "", E_FORMAT), Column("Status")]
        table = page.table([Column("Soil"), *columns * len(batch)])
        for soil, record in group:
            row = table.row(soil.name)
            for source in batch:
                if source == OWN:
                    e100, cc = (
                        row.add(record[key].live()) for key in ("void_ratio_100", "cc_star")
                    )
                    status = _own_status(e100, cc)
                else:
                    e100, cc = (
                        row.add(_constant(f"{prefix}_{source}", soil))
                        for prefix in ("e100", "cc_star")
                    )
                    status = _status(source, soil, e100, cc)
                soil.candidates.append(Candidate(e100, cc, row.add(status)))
        for place in range(len(batch)):
            top = table.cells(3 + 3 * place)[0]
            for cells in map(table.cells, range(1 + 3 * place, 4 + 3 * place)):
                page.highlight(cells, top == NOT_PHYSICAL, styles.RED, styles.PALE_RED)
                page.highlight(cells, top == OUTSIDE, styles.AMBER, styles.PALE_AMBER)
        page.gap()
    return soils


def _constant(name: str, soil: SoilCells) -> Expr:
    formula = formula_of(name)
    value = or_dash(expression(formula, soil.inputs, soil.steps))
    if "mineral" in formula.names:
        return where(soil.inputs["mineral"] == "", NO_ANSWER, value)
    return value


def _status(source: str, soil: SoilCells, e100: Ref, cc: Ref) -> Expr:
    inputs = soil.inputs
    missing = [(~is_number(inputs["specific_gravity"]), "needs Gs")]
    if "mineral" in formula_of(f"e100_{source}").names:
        missing.append((inputs["mineral"] == "", "needs mineral"))
    physical, inside = intrinsic.judge_source(source, e100, cc, inputs, soil.steps)
    return first_of(
        (soil.has_bad_input, BAD_INPUT),
        *missing,
        (~physical, NOT_PHYSICAL),
        (inside, IN_RANGE),
        otherwise=OUTSIDE,
    )


def _own_status(e100: Ref, cc: Ref) -> Expr:
    count = Call("COUNT", e100, cc)
    return first_of(
        ((e100 == "") & (cc == ""), "none"),
        (count < 2, "needs both"),
        (e100 > cc, IN_RANGE),
        otherwise=NOT_PHYSICAL,
    )


class Choice(NamedTuple):
    """The source used, by its number, with its status; and the yield stress with its flag."""

    source: Ref
    status: Ref
    yield_stress: Ref
    yield_flag: Ref


def write_choices(
    page: Page, filled: Filled, soils: Sequence[SoilCells]
) -> tuple[list[Choice], Span]:
    """Which source serves each soil, and its yield stress; also the column of sources' labels."""
    page.end_printing("Sources")
    table = page.table(
        [Column("Source", span=3), Column("Number", "", "0"), Column("Published range", span=6)]
    )
    for key, label in SOURCES.items():
        published = "" if key == OWN else formula_of(f"e100_{key}").range_text or "None published"
        table.row(label, _NUMBERS[key], published)
    labels = table.column(0)
    page.gap()
    wanted = page.labelled("Source asked for", style=styles.TEXT, span=3).put(
        chosen(filled.settings["source"])
    )

    page.end_printing("Source used, and the remoulded yield stress")
    for each in (intrinsic.SMECTITE_YIELD, intrinsic.OTHER_YIELD):
        page.note(Message("The range of {} is {}.", each.source.label, each.range_text), leads=True)
    table = page.table(
        [
            Column("Soil"),
            Column("Source number", "", "0"),
            Column("Status", span=2),
            Column("σ′yr", "kPa", "0.0"),
            Column("Flag", span=5, style=styles.FLAG),
        ],
        own_headers=True,
    )
    by_slurry = [_NUMBERS[key] for key in SOURCES if key != OWN and intrinsic.uses_the_slurry(key)]
    choices = []
    for soil in soils:
        row = table.row(soil.name)
        automatic = _automatic(soil)
        source = row.add(
            where(wanted == AUTOMATIC, automatic, or_dash(Call("MATCH", wanted, labels, 0)))
        )
        statuses = (each.status for each in soil.candidates)
        status = row.add(Call("IFERROR", Call("CHOOSE", source, *statuses), "unknown source"))
        value, inside = intrinsic.remoulded_yield(soil.steps["S"] == 1, soil.inputs)
        stress, wet = row.add(or_dash(value)), any_of(*(source == at for at in by_slurry))
        words = join(
            where(soil.no_slurry & wet, "The slurry is taken at the liquid limit. ", ""),
            where(inside, "", "The soil is outside the range of the formula for yield stress."),
        )
        flag = row.add(Call("IFERROR", Call("TRIM", words), ""), lines=2)
        choices.append(Choice(source, status, stress, flag))
    return choices, labels


def _automatic(soil: SoilCells) -> Expr:
    """The number of the source that uses most of the soil's inputs."""
    candidates = dict(zip(SOURCES, soil.candidates, strict=True))
    usable = {key: each.usable for key, each in candidates.items()}
    in_range = {key: each.status == IN_RANGE for key, each in candidates.items()}
    cases = [
        (candidates[OWN].status != "none", OWN),
        *intrinsic.preferred_icls(~soil.no_slurry, usable, in_range),
    ]
    numbered = ((test, _NUMBERS[key]) for test, key in cases)
    return first_of(*numbered, otherwise=_NUMBERS[USUAL["icl"].key])


def write_iv_line(page: Page, filled: Filled) -> IvLine:
    """Every line's coefficients, and then those of the chosen one."""
    page.heading("Iv lines")
    page.note(
        "Iv = a0 + a1·x + a2·x² + a3·x³, with x = log σ′ and σ′ in kPa. The last row is the line "
        "in use.",
        leads=True,
    )
    table = page.table(
        [
            Column("Line"),
            *(Column(f"a{power}", "", "0.0000") for power in range(4)),
            Column("From", "kPa", '#,##0;;"–"'),
            Column("To", "kPa", "#,##0"),
            Column("Source", span=3),
        ]
    )
    for option, formula in IV_LINES.items():
        (published,) = formula.published_range
        assert isinstance(published, Within)
        table.row(
            LINES[option],
            *iv_coefficients(formula),
            published.low or 0,
            published.high,
            formula.source.label,
        )
    row = table.row(chosen(filled.settings["line"]), total=True)
    place = Call("MATCH", row.cells[0], table.column(0), 0)
    *coefficients, least, greatest, label = (
        row.add(or_dash(Call("INDEX", table.column(column), place))) for column in range(1, 8)
    )
    return IvLine(label, coefficients, least, greatest)
