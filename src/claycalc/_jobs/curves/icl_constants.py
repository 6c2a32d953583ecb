"""Each soil's inputs, and its e*100 and Cc* by every source."""

import itertools
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES
from claycalc._catalogue.native import expression, formula_of, in_published_range
from claycalc._correlations.lines import is_physical_icl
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
from claycalc._formulas.index import ABOVE_A_LINE
from claycalc._formulas.intrinsic_constants import MIXABLE, OF_THE_SLURRY
from claycalc._jobs.curves import common
from claycalc._jobs.curves.common import E_FORMAT, OUTSIDE
from claycalc._jobs.curves.forms import OWN, SOURCES
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (21, *(8, 8, 13.5) * 3)
IN_RANGE, NOT_PHYSICAL = "in range", "not physical"
_SOILS_TO_A_TABLE = 22
_NEEDS = {
    "specific_gravity": "Gs",
    "mineral": "mineral",
}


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
        switches = steps_of(
            expression(
                formula_of("e100_habibbeygi_2018_model4"), {**inputs, "initial_void_ratio": 0}
            )
        )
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
            status_cell = table.cells(3 + 3 * place)[0]
            for column in range(1 + 3 * place, 4 + 3 * place):
                page.highlight(
                    table.cells(column), status_cell == NOT_PHYSICAL, styles.RED, styles.PALE_RED
                )
                page.highlight(
                    table.cells(column), status_cell == OUTSIDE, styles.AMBER, styles.PALE_AMBER
                )
        page.gap()
    return soils


def uses_the_slurry(source: str) -> bool:
    """Whether a source's constants depend on how wet the clay is mixed."""
    return source != OWN and bool(OF_THE_SLURRY.keys() & formula_of(f"e100_{source}").names)


def _constant(name: str, soil: SoilCells) -> Expr:
    formula = formula_of(name)
    value = or_dash(expression(formula, soil.inputs, soil.steps))
    return (
        where(soil.inputs["mineral"] == "", NO_ANSWER, value)
        if "mineral" in formula.names
        else value
    )


def _status(source: str, soil: SoilCells, e100: Ref, cc: Ref) -> Expr:
    formula, inputs = formula_of(f"e100_{source}"), soil.inputs
    missing = [
        (inputs[name] == "" if name == "mineral" else ~is_number(inputs[name]), f"needs {word}")
        for name, word in _NEEDS.items()
        if name in formula.names or name == "specific_gravity"
    ]
    loosest = soil.steps["eL"], inputs["initial_void_ratio"]
    physical = is_number(e100) & is_physical_icl(e100, cc, *loosest)
    if uses_the_slurry(source):
        physical = physical & MIXABLE.holds(inputs)
    inside = in_published_range(formula, inputs, soil.steps)
    if source == "burland_1990":
        inside = inside & where(
            is_number(inputs["plastic_limit"]), ABOVE_A_LINE.holds(inputs), True
        )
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
