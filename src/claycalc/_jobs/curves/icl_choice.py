"""Which source of e*100 and Cc* serves each soil, and its remoulded yield stress."""

from collections.abc import Sequence
from typing import NamedTuple

from claycalc._catalogue.native import expression, formula_of, in_published_range
from claycalc._correlations.lines import USUAL, preferred_icls
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    any_of,
    first_of,
    join,
    where,
)
from claycalc._forms.filled import Filled
from claycalc._jobs.curves.common import chosen
from claycalc._jobs.curves.forms import AUTOMATIC, OWN, SOURCES
from claycalc._jobs.curves.icl_constants import IN_RANGE, SoilCells, uses_the_slurry
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import Column, Page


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
    page.heading("Sources")
    table = page.table(
        [Column("Source", span=3), Column("Number", "", "0"), Column("Published range", span=6)]
    )
    for number, (key, label) in enumerate(SOURCES.items(), 1):
        published = "" if key == OWN else formula_of(f"e100_{key}").range_text or "None published"
        table.row(label, number, published)
    labels = table.column(0)
    page.gap()
    wanted = page.labelled("Source asked for", style=styles.TEXT, span=3).put(
        chosen(filled.settings["source"])
    )

    page.heading("Source used, and the remoulded yield stress")
    smectite, others = (
        formula_of("yield_stress_habibbeygi_2017"),
        formula_of("yield_stress_hong_2010"),
    )
    page.note(
        Message(
            'With "{}", a soil takes the first of these that gives a physical answer: your own '
            "values; Model 4, if you gave the slurry's w and the mineral; Model 2, if you gave the "
            "slurry's w; and then Burland or Model 1, whichever has the soil in its range. The "
            "yield stress is by {} for smectite ({}), and otherwise by {} ({}).",
            AUTOMATIC,
            *(smectite.source.label, smectite.range_text, others.source.label, others.range_text),
        ),
        leads=True,
    )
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
    choices = []
    for soil in soils:
        row = table.row(soil.name)
        automatic = _automatic(soil)
        source = row.add(
            where(wanted == AUTOMATIC, automatic, or_dash(Call("MATCH", wanted, labels, 0)))
        )
        status = row.add(
            Call(
                "IFERROR",
                Call("CHOOSE", source, *(each.status for each in soil.candidates)),
                "unknown source",
            )
        )
        cells = soil.inputs
        is_smectite = soil.steps["S"] == 1
        stress = row.add(
            or_dash(where(is_smectite, expression(smectite, cells), expression(others, cells)))
        )
        inside = where(
            is_smectite, in_published_range(smectite, cells), in_published_range(others, cells)
        )
        wet = any_of(*(source == at for at, key in enumerate(SOURCES, 1) if uses_the_slurry(key)))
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
        *preferred_icls(~soil.no_slurry, usable, in_range),
    ]
    numbers = {key: number for number, key in enumerate(SOURCES, 1)}
    numbered = ((test, numbers[key]) for test, key in cases)
    return first_of(*numbered, otherwise=numbers[USUAL["icl"].key])
