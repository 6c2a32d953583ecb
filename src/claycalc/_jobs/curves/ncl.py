"""The NCL sheets: each soil's six parameters, its three-slope curve, and the chart of them all."""

import functools
from collections.abc import Mapping, Sequence

from claycalc._catalogue import QUANTITIES, sources
from claycalc._catalogue.native import formula_of, in_published_range
from claycalc._correlations.lines import near_the_jump
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of, is_number, join, where
from claycalc._forms.filled import Filled, Record
from claycalc._formulas.ncl import UPPER_GROUP, ncl_al_badran_2022
from claycalc._jobs.curves import common, fit, ncl_methods
from claycalc._jobs.curves.common import E_AXIS, E_FORMAT, NCL_COLUMNS, OUTSIDE, STRESS_FORMAT
from claycalc._jobs.curves.ncl_line import NclSoil, predicted, stress_points, void_ratio_at
from claycalc._jobs.file_notes import write_file_notes
from claycalc._jobs.job import Listing, Report, Task
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches, off_the_paper
from claycalc._sheets.charts import Chart, Series
from claycalc._sheets.description import Look
from claycalc._sheets.live import positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

_SOILS_ACROSS, _TESTS_TO_A_CHART = 4, 6
_LINE = formula_of(ncl_al_badran_2022)
_TITLE = "Normal consolidation lines"
_NO_LINE = "No physical answer"


def run_ncl(task: Task) -> Report:
    """Describe the NCL sheets."""
    filled, book = task.filled, task.book("NCL", "Build NCL", common.LIVE)
    main = book.page("NCL", _TITLE, (21, 7, 7, 7, 7, 7, 9, 9, 36))
    soils = _write_parameters(main, filled)
    main.note(common.NATURAL_CLAY, styles.PARAGRAPH)

    top = filled.settings["ncl_top"]
    page = book.page("NCL curves", f"{_TITLE}: points", (10, 7, 8) * _SOILS_ACROSS)
    off_the_paper(page)
    top_cell = page.labelled("Curves end at", "kPa", "#,##0", label_span=2).put(top.live())
    page.note(
        Message(
            "Each curve has a point where its slope changes, flagged σ′2 or σ′3. A dash marks a "
            'stress past the end, or a void ratio that would not be positive. "{}" means that the '
            "point is outside the range to which the line was fitted: {}.",
            OUTSIDE,
            _LINE.range_text,
        )
    )
    curves = [
        curve
        for batch in batches(soils, _SOILS_ACROSS)
        for curve in _write_curves(page, batch, top_cell, top.number)
    ]
    tests = fit.virgin_tests(filled)
    methods = book.page("NCL methods", f"{_TITLE}: methods compared", ncl_methods.WIDTHS)
    fits: dict[int, fit.Fit] = {}
    listings = []
    if tests:
        page = book.page("NCL fit", f"{_TITLE}: measured points", fit.WIDTHS)
        named = {soils[index].name: test for index, test in tests.items()}
        listings.append(fit.write_fitted_lines(main, named))
        for index, test in tests.items():
            soil = soils[index]
            predict = functools.partial(void_ratio_at, soil.used)
            fits[index] = fit.write_fit(
                page, soil.name, test, predict, functools.partial(_range_mark, soil)
            )
        for batch in batches(list(fits.values()), _TESTS_TO_A_CHART):
            fit.add_charts(book, page, batch, fit.chai_chart(batch))
        listings += fit.fit_listings("NCL", list(fits.values()))
    chosen, ranking = ncl_methods.write_methods(book, methods, filled, soils, top_cell, fits)
    page = book.page("NCL figures", f"{_TITLE}: further figures", ncl_methods.FIGURE_WIDTHS)
    ncl_methods.write_figures(book, off_the_paper(page), soils, chosen)

    for ending, tints in common.chart_groups([soil.used["n"] for soil in soils]):
        series = []
        for index, tint in tints.items():
            series.append(Series(soils[index].name, *curves[index], Look(tint, width=2)))
            if index in fits:
                series.append(fits[index].series(tint))
        series.append(_changes_of_slope([soils[index] for index in tints], top_cell))
        axis = common.stress_axis(top.number)
        chart = Chart(f"{_TITLE}{ending}", axis, E_AXIS, series)
        book.charts(main, chart, height=440)

    write_file_notes(main, filled)
    header = ("Soil", "LL (%)", *(str(column.heading) for column in NCL_COLUMNS), "Flag")
    rows = [(soil.name, soil.liquid_limit, *soil.used.values(), soil.flag) for soil in soils]
    listings = [Listing(_TITLE, header, rows), *listings, *ranking]
    failed = ((soil.name, soil.flag) for soil in soils if _NO_LINE in str(soil.flag.value))
    notes = common.failure_notes("NCL", failed)
    return Report(book.sheets(), listings, notes)


def _changes_of_slope(soils: Sequence[NclSoil], top: Ref) -> Series:
    corners = [(soil.used, soil.used[name]) for soil in soils for name in ("stress2", "stress3")]
    heights = [
        where(at <= top, positive(void_ratio_at(line, at)), NO_ANSWER) for line, at in corners
    ]
    stresses = [where(at <= top, at, top) for _, at in corners]
    look = Look(styles.GREY, "none", marker="diamond", marker_size=7)
    return Series("Change of slope, σ′2 and σ′3", stresses, heights, look)


def _write_parameters(page: Page, filled: Filled) -> list[NclSoil]:
    records = filled.tables["soils"]
    page.heading("Parameters")
    page.note(
        Message(
            "e = N − Cc1·log σ′ up to σ′2, with σ′ in kPa. The slope is Cc2 from there to σ′3, and "
            "Cc3 beyond. Unless you gave your own, they follow from the liquid limit by equations "
            "4 to 15 of {}, with their misprints corrected (errata E1 to E3 in the manual).",
            sources.AL_BADRAN_2022.label,
        ),
        leads=True,
    )
    columns = [Column("Soil"), Column("LL", "%", "0.0"), *NCL_COLUMNS]
    table = page.table([*columns, Column("Flag", style=styles.FLAG)], own_headers=True)
    soils = []
    for index, record in enumerate(records):
        row = table.row(common.soil_name(records, index), record["liquid_limit"].live())
        name_cell, liquid_limit = row.cells
        used: dict[str, Ref] = {}
        for name, prediction in predicted(liquid_limit).items():
            value = record[name].live(prediction)
            if name == "stress3":
                value = where(value < used["stress2"], NO_ANSWER, value)
            used[name] = row.add(value)
        remark = _prediction_flag({"liquid_limit": liquid_limit, **used})
        flag = row.add(_used_flag(used, record, remark), lines=2)
        soils.append(NclSoil(name_cell, liquid_limit, used, flag))
    return soils


def _prediction_flag(cells: Mapping[str, Ref]) -> Expr:
    liquid_limit = cells["liquid_limit"]
    fitted = Message(
        "The line was fitted to {} only, so test this soil.", _LINE.published_range[0].text
    )
    jump = f"The predicted line jumps at LL {UPPER_GROUP}: try an LL on each side."
    return first_of(
        (~is_number(liquid_limit), f"{_NO_LINE}: check LL."),
        (~is_number(cells["cc1"]), f"{_NO_LINE}: Cc1 is not positive."),
        (~in_published_range(_LINE, cells), fitted),
        (cells["cc2"] > cells["cc1"], "Up to LL 29, Cc2 exceeds Cc1: use the first slope only."),
        (near_the_jump(liquid_limit), jump),
        otherwise="",
    )


def _used_flag(used: Mapping[str, Ref], record: Record, predicted_flag: Expr) -> Expr:
    whole = Call("COUNT", Span(list(used.values()))) == len(used)
    own_count = Call("COUNTA", *(record[name].ref for name in used))
    own = (where(record[name].cell == "", "", f" {QUANTITIES[name].symbol}") for name in used)
    return first_of(
        (own_count == 0, predicted_flag),
        (
            ~is_number(used["stress3"]) & is_number(used["stress2"]),
            f"{_NO_LINE}: σ′3 must not be below σ′2.",
        ),
        (~whole, f"{_NO_LINE}: a parameter is missing."),
        otherwise=join(
            "This uses your own", *own, ". ", where(own_count < len(used), predicted_flag, "")
        ),
    )


def _range_mark(soil: NclSoil, stress: Ref) -> Expr:
    inside = in_published_range(_LINE, {"stress": stress, "liquid_limit": soil.liquid_limit})
    return where(inside, "", OUTSIDE)


def _write_curves(
    page: Page, soils: Sequence[NclSoil], top: Ref, top_now: float
) -> list[fit.Points]:
    page.gap()
    names = page.new_row(keep_with_next=True)
    for place, soil in enumerate(soils):
        page.put(names, 3 * place, soil.name, styles.HEADER, 3)
    columns = [
        Column("σ′", "kPa", STRESS_FORMAT),
        Column("e", "", E_FORMAT),
        Column("Flag", style=styles.FLAG),
    ]
    table = page.table(columns * len(soils))
    standard = common.standard_stresses(top_now, page.units)
    steps = [stress_points(soil.used, top, standard) for soil in soils]
    previous: list[Ref | None] = [None] * len(soils)
    for step in zip(*steps, strict=True):
        row = table.row()
        for place, (soil, next_stress) in enumerate(zip(soils, step, strict=True)):
            previous[place] = stress = row.add(next_stress(previous[place]))
            row.add(positive(void_ratio_at(soil.used, stress)))
            corners = ((stress == soil.used[f"stress{n}"], f"σ′{n}") for n in (2, 3))
            mark = first_of((~is_number(stress), ""), *corners, otherwise=_range_mark(soil, stress))
            row.add(mark)
    return [
        fit.Points(table.cells(3 * place), table.cells(3 * place + 1))
        for place in range(len(soils))
    ]
