"""Figures after the publications: k, mv and cv against stress, and the soils behind the NCL."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from claycalc._catalogue import Values, sources, unchecked
from claycalc._catalogue.native import expression, formula_of, requirements_met
from claycalc._correlations.accuracy import al_badran_points
from claycalc._excel.expression import Expr, Ref, join, where
from claycalc._formulas.coefficients import mv_from_increment
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS, UPPER_GROUP
from claycalc._jobs.curves import common
from claycalc._jobs.curves.common import E_FORMAT, STRESS_FORMAT
from claycalc._jobs.curves.ncl_line import NclSoil, void_ratio_at
from claycalc._jobs.curves.ncl_methods import ChosenSoil
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (8, 8, 8, 7, *(11,) * 8)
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
_SYMBOLS = {"n": "N", "cc1": "Cc1", "cc2": "Cc2", "cc3": "Cc3", "stress2": "σ′2", "stress3": "σ′3"}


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
        "Al-Badran's line. All but Al-Badran's mv need Gs. Sharma and Bora tested LL 34 to 78.",
        leads=True,
    )
    columns = [Column(title, "kPa", STRESS_FORMAT) for title in ("From", "To", "Middle")]
    columns.append(Column("e", "", E_FORMAT))
    for (symbol, unit, look), methods in _RATES.items():
        columns += [Column(f"{label}\n{symbol}", unit, look) for label in methods]
    table, line = page.table(columns), {name: soil.cells[name] for name in AL_BADRAN_PARAMETERS}
    loads = [stress for stress in common.standard_stresses(1001, page.units) if stress >= 9]
    for start, end in itertools.pairwise(loads):
        row = table.row(start, end, (start + end) / 2)
        cells = dict(zip(("initial_stress", "final_stress", "stress"), row.cells, strict=True))
        cells |= {**soil.cells, "void_ratio": row.add(positive(void_ratio_at(line, row.cells[2])))}
        for name in (name for methods in _RATES.values() for name in methods.values()):
            row.add(_rate(name, cells, line))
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


def _rate(name: str, cells: Mapping[str, Ref], line: Mapping[str, Ref]) -> Expr:
    if name == mv_from_increment.__name__:
        ends = cells["initial_stress"], cells["final_stress"]
        return positive(
            unchecked(mv_from_increment)(*ends, *(void_ratio_at(line, at) for at in ends))
        )
    formula = formula_of(name)
    return positive(where(requirements_met(formula, cells), expression(formula, cells), NO_ANSWER))


def _evidence(title: str, axis: str, columns: Mapping[str, str], soils: Sequence[NclSoil]) -> Chart:
    limits = [soil.liquid_limit for soil in soils]
    series: list[Series] = []
    values: list[float] = []
    for place, (name, column) in enumerate(columns.items()):
        tint, measured = colour(2 * place), al_badran_points(column)
        dots = Look(tint, "none", marker="circle", marker_size=4, hollow=True)
        series.append(Series(f"{_SYMBOLS[name]}, measured", *measured, dots))
        values += measured[1]
        for low, high in ((22, UPPER_GROUP - 0.01), (UPPER_GROUP, 520)):
            along: Values = np.geomspace(low, high, 12)
            on_line = unchecked(AL_BADRAN_PARAMETERS[name])(along).tolist()
            series.append(Series("Equation", along.tolist(), on_line, Look(tint, in_legend=False)))
    yours = [soil.used[name] for name in columns for soil in soils]
    look = Look(styles.COLOURS[1], "none", marker="diamond", marker_size=6)
    series.append(Series("Your soils", limits * len(columns), yours, look))
    return Chart(title, log_axis("LL (%)", [10, 1000]), log_axis(axis, values), series)
