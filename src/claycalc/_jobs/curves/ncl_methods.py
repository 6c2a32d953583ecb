"""The NCL of one soil by every method, its k, mv and cv, and the soils behind the equations."""

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import QUANTITIES, Formula, Values, sources, unchecked
from claycalc._catalogue.native import expression, formula_of, in_published_range, requirements_met
from claycalc._correlations.accuracy import al_badran_points
from claycalc._correlations.intrinsic import is_physical_icl
from claycalc._correlations.lines import LINE_METHODS, on_straight_line
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    first_of,
    is_number,
    join,
    steps_of,
    where,
)
from claycalc._forms.filled import Filled
from claycalc._formulas.coefficients import mv_from_increment
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS, UPPER_GROUP
from claycalc._jobs.curves import common, fit
from claycalc._jobs.curves.common import E_AXIS, E_FORMAT, STRESS_FORMAT
from claycalc._jobs.curves.ncl_line import NclSoil, predicted, stress_points, void_ratio_at
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Page, Table

FIGURE_WIDTHS = (8, 8, 8, 7, *(11,) * 8)
_SHARMA_BORA = "Sharma and Bora"
# The symbol, unit and format of each quantity, and its functions by label
_RATES = {
    ("k", "m/s", "0.0E+00"): {
        _SHARMA_BORA: "k_sharma_bora",
        "Nagaraj 1993": "k_nagaraj_1993",
        "Raju 1997": "k_narasimha_raju_1997",
    },
    ("mv", "m²/MN", "0.00"): {_SHARMA_BORA: "mv_sharma_bora", "Al-Badran": "mv_from_increment"},
    ("cv", "m²/yr", "0.00"): {
        _SHARMA_BORA: "cv_sharma_bora",
        "Raju 1995": "cv_narasimha_raju_1995",
        "Raju 1997": "cv_narasimha_raju_1997",
    },
}
# Each chart's title and axis, and for each of its parameters the column of Al-Badran's Table 2
_EVIDENCE = (
    ("Height of the line", "N", {"n": "n_1kpa"}),
    ("First slope", "Cc1", {"cc1": "cc1"}),
    ("Second and third slopes", "Cc2 and Cc3", {"cc2": "cc2", "cc3": "cc3"}),
    (
        "Changes of slope",
        "σ′2 and σ′3 (kPa)",
        {"stress2": "start_cc2_kpa", "stress3": "start_cc3_kpa"},
    ),
)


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
    book.charts(page, Chart(title, common.stress_axis(top_now), E_AXIS, series + marks), height=380)
    return soil, _write_standing(page, working, table, soil, points)


def _write_soil(
    book: Book, page: Page, filled: Filled, soils: Sequence[NclSoil], usual: int
) -> ChosenSoil:
    chosen, records = filled.settings["compared"], filled.tables["soils"]
    if chosen.given:
        common.soil_named(chosen, records)
    lookup = book.hidden_page("soil data", [10])
    gravities = fit.stacked(lookup, (record["specific_gravity"].live() for record in records))

    page.heading("The soil")
    names = book.column([soil.name for soil in soils])
    formats = {"Soil number": "0", "LL (%)": "0.0", "Gs": "0.00"}
    formats |= dict.fromkeys(("eL", "N with Gs", "Cc1 with Gs"), E_FORMAT)
    columns = [Column(title, "", look, span=2) for title, look in formats.items()]
    row = page.table([Column("Soil", span=5), *columns]).row()
    (name_slot,) = row.take()
    place = row.add(
        or_dash(where(chosen.cell == "", usual + 1, Call("MATCH", chosen.cell, names, 0)))
    )
    name = name_slot.put(Call("IFERROR", Call("INDEX", names, place), "No soil has that name"))

    def picked(column: Sequence[Ref]) -> Expr:
        return or_dash(Call("INDEX", book.column(column), place))

    cells = {"liquid_limit": row.add(picked([soil.liquid_limit for soil in soils]))}
    cells["specific_gravity"] = row.add(picked(gravities.cells))
    steps: dict[str, Expr] = {
        "eL": row.add(or_dash(expression(formula_of("void_ratio_at_liquid_limit"), cells)))
    }
    for key in ("n", "cc1"):
        cells[f"{key}_gs"] = row.add(
            positive(expression(formula_of(f"ncl_{key}_al_badran_2022_gs"), cells))
        )

    page.gap()
    burland = (Column(f"Burland {symbol}", "", E_FORMAT) for symbol in ("e*100", "Cc*"))
    first, *others = (replace(each, name="", span=2) for each in (*common.NCL_COLUMNS, *burland))
    row = page.table([replace(first, span=3), *others]).row()
    cells |= {key: row.add(value) for key, value in predicted(cells["liquid_limit"]).items()}
    constants = steps_of(expression(_METHODS[-1].formula, {**cells, "stress": 1.0}, steps))
    # Far beyond its data the cubic makes a clay looser at 100 kPa than at its liquid limit.
    physical = is_physical_icl(constants["e100"], constants["Cc*"], steps["eL"])
    steps["e100"] = row.add(or_dash(where(physical, constants["e100"], NO_ANSWER)))
    steps["Cc*"] = row.add(positive(constants["Cc*"]))
    return ChosenSoil(name, place, cells, steps)


def _void_ratio(method: _Method, soil: ChosenSoil, stress: Ref) -> Expr:
    cells = {**soil.cells, "stress": stress}
    if method is _THREE_SLOPES:
        return positive(void_ratio_at(cells, stress))
    if method is _WITH_GS:
        return positive(on_straight_line(cells["n_gs"], cells["cc1_gs"], stress))
    value = expression(method.formula, cells, soil.steps)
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
        flag = first_of(
            (answers == 0, "No physical answer for this soil."),
            (~in_published_range(formula, cells), "LL is outside the published range."),
            otherwise="",
        )
        if "specific_gravity" in formula.names:
            flag = where(is_number(cells["specific_gravity"]), flag, "This method needs Gs.")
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
    numbers = {index: number for number, index in enumerate(fits, 1)}
    tested = fit.stacked(page, (numbers.get(index, 0) for index in range(count)))
    test = fit.stacked(page, [or_dash(Call("INDEX", tested, place))]).first

    def picked(part: Callable[[fit.Fit], Sequence[Ref | float | str]]) -> Sequence[Ref]:
        rows = itertools.zip_longest(*map(part, fits.values()), fillvalue=NO_ANSWER)
        return fit.stacked(page, (or_dash(Call("CHOOSE", test, *row)) for row in rows)).cells

    points = fit.Points(picked(lambda each: each.stresses), picked(lambda each: each.counted))
    measured, ink = picked(lambda each: each.void_ratios), "#000000"
    others = [where(is_number(e), NO_ANSWER, m) for e, m in zip(points[1], measured, strict=True)]
    line = (picked(lambda each: each.line[0]), picked(lambda each: each.line[1]))
    return points, [
        Series("Fitted", *line, Look(ink, "dot", 2)),
        Series("Measured", *points, fit.measured_look(ink)),
        Series("Not counted", points.stresses, others, fit.measured_look(ink, hollow=True)),
    ]


def write_figures(book: Book, page: Page, soils: Sequence[NclSoil], chosen: ChosenSoil) -> None:
    """The figures for the chosen soil, and then those for all."""
    _write_rates(book, page, chosen)
    page.heading("The soils behind the equations")
    page.note(
        f"The dots are the 59 soils of Table 2 of {sources.AL_BADRAN_2022.label}, "
        f"model-transcribed. The lines are their equations, which change at LL {UPPER_GROUP}.",
        leads=True,
    )
    charts = [_evidence(*each, soils) for each in _EVIDENCE]
    book.charts(page, *charts[:2], height=290)
    book.charts(page, *charts[2:], height=290)


def _write_rates(book: Book, page: Page, soil: ChosenSoil) -> None:
    page.heading(join("k, mv and cv of ", soil.name, ", normally consolidated"))
    page.note(
        "Each row is a load increment. k and Narasimha Raju's cv are for its middle, with e on "
        "Al-Badran's line. All but Al-Badran's mv need Gs. Sharma and Bora's k is for LL 34 to 78.",
        leads=True,
    )
    columns = [Column(title, "kPa", STRESS_FORMAT) for title in ("From", "To", "Middle")]
    columns.append(Column("e", "", E_FORMAT))
    for (symbol, unit, look), methods in _RATES.items():
        columns += [Column(f"{label}\n{symbol}", unit, look) for label in methods]
    table = page.table(columns)
    loads = [stress for stress in common.standard_stresses(1001, page.units) if stress >= 9]
    for start, end in itertools.pairwise(loads):
        row = table.row(start, end, (start + end) / 2)
        cells = dict(zip(("initial_stress", "final_stress", "stress"), row.cells, strict=True))
        cells |= soil.cells
        cells["void_ratio"] = row.add(positive(void_ratio_at(cells, cells["stress"])))
        for name in (name for methods in _RATES.values() for name in methods.values()):
            row.add(_rate(name, cells))
    charts, places = [], itertools.count(4)
    for (symbol, unit, _), methods in _RATES.items():
        drawn = {label: table.cells(next(places)) for label in methods}
        series = [
            Series(label, table.cells(2), cells, Look(colour(at), marker="circle", marker_size=4))
            for at, (label, cells) in enumerate(drawn.items())
        ]
        y = Axis(f"{symbol} ({unit})", least=0)
        if symbol == "k":
            found = (at.value for cells in drawn.values() for at in cells)
            numbers = [1e-10, 1e-9, *(at for at in found if isinstance(at, float))]
            y = replace(log_axis(y.title, numbers), number_format="0E+00")
        charts.append(Chart(f"{symbol} against stress", log_axis("σ′ (kPa)", loads), y, series))
    book.charts(page, *charts, height=290)


def _rate(name: str, cells: Mapping[str, Ref]) -> Expr:
    if name == mv_from_increment.__name__:
        ends = cells["initial_stress"], cells["final_stress"]
        void_ratios = (void_ratio_at(cells, at) for at in ends)
        return positive(unchecked(mv_from_increment)(*ends, *void_ratios))
    formula = formula_of(name)
    return positive(where(requirements_met(formula, cells), expression(formula, cells), NO_ANSWER))


def _evidence(title: str, axis: str, columns: Mapping[str, str], soils: Sequence[NclSoil]) -> Chart:
    limits = [soil.liquid_limit for soil in soils]
    series: list[Series] = []
    values: list[float] = []
    for place, (name, column) in enumerate(columns.items()):
        tint, measured = colour(2 * place), al_badran_points(column)
        dots = Look(tint, "none", marker="circle", marker_size=4, hollow=True)
        series.append(Series(f"{QUANTITIES[name].symbol}, measured", *measured, dots))
        values += measured[1]
        for low, high in ((22, UPPER_GROUP - 0.01), (UPPER_GROUP, 520)):
            along: Values = np.geomspace(low, high, 12)
            on_line = unchecked(AL_BADRAN_PARAMETERS[name])(along).tolist()
            series.append(Series("Equation", along.tolist(), on_line, Look(tint, in_legend=False)))
    yours = [soil.used[name] for name in columns for soil in soils]
    look = Look(styles.COLOURS[1], "none", marker="diamond", marker_size=6)
    series.append(Series("Your soils", limits * len(columns), yours, look))
    return Chart(title, log_axis("LL (%)", [10, 1000]), log_axis(axis, values), series)
