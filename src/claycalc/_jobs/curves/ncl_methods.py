"""Every NCL method side by side for one soil."""

import functools
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Formula
from claycalc._catalogue.native import expression, formula_of, in_published_range, requirements_met
from claycalc._correlations.lines import LINE_METHODS
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    first_of,
    is_number,
    join,
    steps_of,
    where,
)
from claycalc._forms.filled import Filled
from claycalc._jobs.curves import common, fit
from claycalc._jobs.curves.common import E_AXIS, E_FORMAT, STRESS_FORMAT
from claycalc._jobs.curves.ncl_line import NclSoil, predicted, stress_points, void_ratio_at
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Look
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Content, Page, Table


class _Method(NamedTuple):
    label: str
    formula: Formula


class ChosenSoil(NamedTuple):
    """The soil that the methods are compared on: its place in the table, and its cells."""

    name: Ref
    place: Ref
    cells: dict[str, Ref]  # by argument name
    steps: dict[str, Expr]  # the formulas' named steps


_METHODS = (
    *(
        _Method(each.label, each.curve or each.parts["n"])
        for each in LINE_METHODS.values()
        if each.model == "ncl"
    ),
    _Method("Burland's ICL", formula_of("icl_burland_1990")),
)
_THREE_SLOPES, _WITH_GS = _METHODS[:2]
WIDTHS = (10, *(10, 1.5) * len(_METHODS))


def write_methods(
    book: Book,
    page: Page,
    filled: Filled,
    soils: Sequence[NclSoil],
    top: Ref,
    fits: Mapping[int, fit.Fit],
) -> tuple[ChosenSoil, list[Listing]]:
    """The chosen soil's inputs, the chart, the table of void ratios, and each method's standing."""
    top_now = filled.settings["ncl_top"].number
    soil = _write_soil(book, page, filled, soils, min(fits, default=0))
    cells = soil.cells

    page.heading("Void ratio by each method")
    page.note(
        f"A {OUTSIDE_MARK} marks a value outside the method's published range. A dash means that "
        "there is no physical answer, or that Gs is missing.",
        leads=True,
    )
    columns = [Column("σ′", "kPa", STRESS_FORMAT)]
    for method in _METHODS:
        columns += [
            Column(method.label, "", E_FORMAT),
            Column("", style=replace(styles.FLAG, indent=0)),
        ]
    table = page.table(columns)
    stress = None
    for next_stress in stress_points(cells, top, common.standard_stresses(top_now, page.units)):
        row = table.row()
        stress = row.add(next_stress(stress))
        for method in _METHODS:
            value = row.add(_void_ratio(method, soil, stress))
            inside = in_published_range(method.formula, {**cells, "stress": stress})
            row.add(
                where(is_number(value) & ~inside, OUTSIDE_MARK, "")
                if method.formula.published_range
                else None
            )

    series = [
        Series(
            method.label,
            table.cells(0),
            table.cells(1 + 2 * place),
            Look(colour(place), "dash" if place % 2 else "solid", 1.5 if place else 2.75),
        )
        for place, method in enumerate(_METHODS)
    ]
    working = book.hidden_page("ranking", [12])
    points, marks = _picked_points(working, soil.place, len(soils), fits) if fits else (None, [])
    title = "Normal consolidation line of the chosen soil, by each method"
    book.charts(page, Chart(title, common.stress_axis(top_now), E_AXIS, series + marks), height=440)
    return soil, _write_standing(page, working, table, soil, points)


def _write_soil(
    book: Book, page: Page, filled: Filled, soils: Sequence[NclSoil], usual: int
) -> ChosenSoil:
    chosen, records = filled.settings["compared"], filled.tables["soils"]
    if chosen.given:
        common.soil_named(chosen, records)
    lookup = book.hidden_page("soil data", [10]).table([Column("Gs")])
    for record in records:
        lookup.row().add(record["specific_gravity"].live(), styles.PLAIN)

    page.heading("The soil")
    names = book.column([soil.name for soil in soils])
    titles: tuple[str, ...] = (
        "Soil",
        "Soil number",
        "LL (%)",
        "Gs",
        "eL",
        "N with Gs",
        "Cc1 with Gs",
    )
    formats = (None, "0", "0.0", "0.00", E_FORMAT, E_FORMAT, E_FORMAT)
    row = page.table(
        [
            Column(title, "", look, span=5 if look is None else 2)
            for title, look in zip(titles, formats, strict=True)
        ]
    ).row()
    (name_slot,) = row.take()
    place = row.add(
        or_dash(where(chosen.cell == "", usual + 1, Call("MATCH", chosen.cell, names, 0)))
    )
    name = name_slot.put(Call("IFERROR", Call("INDEX", names, place), "No soil has that name"))

    def picked(column: Sequence[Ref]) -> Expr:
        return or_dash(Call("INDEX", book.column(column), place))

    cells = {"liquid_limit": row.add(picked([soil.liquid_limit for soil in soils]))}
    cells["specific_gravity"] = row.add(picked(lookup.cells(0)))
    steps: dict[str, Expr] = {
        "eL": row.add(or_dash(expression(formula_of("void_ratio_at_liquid_limit"), cells)))
    }
    for key in ("n", "cc1"):
        cells[f"{key}_gs"] = row.add(
            positive(expression(formula_of(f"ncl_{key}_al_badran_2022_gs"), cells))
        )

    page.gap()
    titles = ("N", "Cc1", "Cc2", "Cc3", "σ′2 (kPa)", "σ′3 (kPa)", "Burland e*100", "Burland Cc*")
    row = page.table(
        [
            Column(
                title, "", "#,##0" if "kPa" in title else E_FORMAT, span=3 if title == "N" else 2
            )
            for title in titles
        ]
    ).row()
    cells |= {key: row.add(value) for key, value in predicted(cells["liquid_limit"]).items()}
    constants = steps_of(expression(_METHODS[-1].formula, {**cells, "stress": 1.0}, steps))
    # Far beyond its data the cubic makes a clay looser at 100 kPa than at its liquid limit.
    steps["e100"] = row.add(
        or_dash(where(constants["e100"] < steps["eL"], constants["e100"], NO_ANSWER))
    )
    steps["Cc*"] = row.add(positive(constants["Cc*"]))
    return ChosenSoil(name, place, cells, steps)


def _void_ratio(method: _Method, soil: ChosenSoil, stress: Ref) -> Expr:
    cells, steps = {**soil.cells, "stress": stress}, soil.steps
    if method is _THREE_SLOPES:
        line = {key: cells[key] for key in ("n", "cc1", "cc2", "cc3", "stress2", "stress3")}
        return positive(void_ratio_at(line, cells["stress"]))
    if method is _WITH_GS:
        return positive(cells["n_gs"] - cells["cc1_gs"] * np.log10(cells["stress"]))
    value = expression(method.formula, cells, steps)
    if "specific_gravity" in method.formula.names:
        return positive(value)
    return or_dash(where(requirements_met(method.formula, cells) & (value > 0), value, NO_ANSWER))


def _write_standing(
    page: Page, working: Page, values: Table, soil: ChosenSoil, points: fit.Points | None
) -> list[Listing]:
    """Each method's range and flag; with points, its error too, and the best first."""
    cells, rows = soil.cells, []
    for place, method in enumerate(_METHODS):
        formula, answers = method.formula, Call("COUNT", values.column(1 + 2 * place))
        needs_gs = (
            [(~is_number(cells["specific_gravity"]), "This method needs Gs.")]
            if "specific_gravity" in formula.names
            else []
        )
        flag = first_of(
            *needs_gs,
            (answers == 0, "No physical answer for this soil."),
            (~in_published_range(formula, cells), "LL is outside the published range."),
            otherwise="",
        )
        remarks = (formula.range_text or "None published", flag)
        predict = functools.partial(_void_ratio, method, soil)
        rows.append(fit.Rival(method.label, predict, remarks))
    page.heading(join("How well each method applies to ", soil.name))
    columns = [
        Column("Method", span=3),
        Column("Mean error in e", "", E_FORMAT, span=2),
        Column("Published range", span=6),
        Column("Flag", span=6, style=styles.FLAG),
    ]
    return fit.write_ranking(page, working, columns, rows, soil.name, points)


def _picked_points(
    page: Page, place: Ref, count: int, fits: Mapping[int, fit.Fit]
) -> tuple[fit.Points, list[Series]]:
    """The test of whichever soil is chosen, and its series on the chart of methods."""

    def column(contents: Iterable[Content]) -> list[Ref]:
        return [page.put(page.new_row(), 0, each, styles.PLAIN) for each in contents]

    numbers = {index: number for number, index in enumerate(fits, 1)}
    tested = Span(column(numbers.get(index, 0) for index in range(count)))
    (test,) = column([or_dash(Call("INDEX", tested, place))])

    def picked(part: Callable[[fit.Fit], Sequence[Ref | float | str]]) -> list[Ref]:
        rows = itertools.zip_longest(*map(part, fits.values()), fillvalue=NO_ANSWER)
        return column(or_dash(Call("CHOOSE", test, *row)) for row in rows)

    points = fit.Points(picked(lambda each: each.stresses), picked(lambda each: each.counted))
    measured, ink = picked(lambda each: each.void_ratios), "#000000"
    others = [where(is_number(e), NO_ANSWER, m) for e, m in zip(points[1], measured, strict=True)]
    line = (picked(lambda each: each.line[0]), picked(lambda each: each.line[1]))
    return points, [
        Series("Fitted", *line, Look(ink, "dot", 2)),
        Series("Measured", *points, fit.measured_look(ink)),
        Series("Not counted", points.stresses, others, fit.measured_look(ink, hollow=True)),
    ]
