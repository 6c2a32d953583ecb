"""The ICL sheets: each soil's constants and curve, and the charts in e and in Iv."""

import functools
import math
from collections.abc import Sequence

from claycalc._correlations.lines import METHOD, looser_than_mixed
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of, join, where
from claycalc._jobs.curves import common, fit, icl_constants
from claycalc._jobs.curves.common import E_AXIS, E_FORMAT, OUTSIDE
from claycalc._jobs.curves.forms import OWN, SOURCES
from claycalc._jobs.curves.icl_choice import Choice, write_choices
from claycalc._jobs.curves.icl_constants import IN_RANGE, NOT_PHYSICAL, Candidate, SoilCells
from claycalc._jobs.curves.icl_in_situ import write_in_situ
from claycalc._jobs.curves.icl_lines import (
    IvLine,
    write_iv_line,
    write_sedimentation_line,
)
from claycalc._jobs.curves.icl_points import (
    IclSoil,
    curve_series,
    stress_mark,
    void_ratio_at,
    write_curves,
)
from claycalc._jobs.file_notes import write_file_notes
from claycalc._jobs.job import Listing, Report, Task
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches, off_the_paper, start_page
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

_SOILS_ACROSS = 5
_OUTSIDE_SOURCE = "The soil is outside the source's published range. "
_TOO_LOOSE = "Near σ′yr the line is looser than the slurry itself, so do not use it there. "


def run_icl(task: Task) -> Report:
    """Describe the ICL sheets."""
    filled, book = task.filled, task.book("ICL")
    stale = common.stale_line(book, filled, "Build ICL")
    start = functools.partial(start_page, book, stale=stale)
    main = start("ICL", "Intrinsic compression lines", (19, 25, 7, 7, 9, 9, 40))
    points = start(
        "ICL curves", "Intrinsic compression lines: points", (10, 7, *(7, 9.5) * _SOILS_ACROSS)
    )
    workings = start("ICL workings", "Intrinsic compression lines: workings", icl_constants.WIDTHS)
    cells = icl_constants.write_soils(workings, filled)
    choices, labels = write_choices(workings, filled, cells)
    line, sedimentation = write_iv_line(workings, filled), write_sedimentation_line(workings)
    soils = _write_summary(main, cells, choices, labels, line)

    top = filled.settings["icl_top"]
    off_the_paper(points)
    top_cell = points.labelled("Curves end at", "kPa", "#,##0", label_span=2).put(top.live())
    points.note(
        f'"{fit.NOT_VALID}" marks a point below the remoulded yield stress, and "{OUTSIDE}" one '
        "outside the published range of the Iv line. A dash means that there is no physical "
        "answer. The sheet ICL has the flags on e*100 and Cc*."
    )
    curves: list[list[Ref]] = []
    for batch in batches(soils, _SOILS_ACROSS):
        stresses, indices, *void_ratios = write_curves(points, batch, line, top_cell, top.number)
        curves += void_ratios

    fits, rankings = {}, []
    if tests := fit.virgin_tests(filled):
        page = start("ICL fit", "Intrinsic compression lines: measured points", fit.WIDTHS)
        working = book.hidden_page("ranking", [12])
        if "ncl_top" not in filled.settings:  # or else the sheet NCL has them
            named = {soils[index].name: test for index, test in tests.items()}
            rankings.append(fit.write_fitted_lines(page, named))
        for index, test in tests.items():
            soil = soils[index]
            predict, remark = (
                functools.partial(void_ratio_at, soil, line),
                functools.partial(stress_mark, soil, line),
            )
            fits[index] = fit.write_fit(page, soil.name, test, predict, remark)
            rankings += _compare_sources(book, page, working, cells[index], line, fits[index])

    iv_series = [
        Series(join("ICL, ", line.label), stresses, indices, Look(styles.NAVY, width=2.25)),
        Series(
            "Sedimentation line, Burland (1990)",
            sedimentation.stresses,
            sedimentation.indices,
            Look(styles.GREY, "dash", 2),
        ),
    ]
    marked = [
        Series(
            join(each.name, ", measured"),
            each.stresses,
            [soils[index].void_index(cell) for cell in each.counted],
            fit.measured_look(colour(index)),
        )
        for index, each in fits.items()
    ]
    iv_page = main
    if in_situ := common.points_by_soil(filled, "in_situ"):
        iv_page = start(
            "ICL in situ", "In-situ states against both lines", (21, 9, 7, 7, 8, 14, 40)
        )
        marked += write_in_situ(iv_page, in_situ, soils, line, sedimentation)

    main.note(
        "In the charts, a circle marks σ′yr. At lower stresses the line is dotted, as it does "
        "not hold there."
    )
    main.note(common.NATURAL_CLAY, styles.PARAGRAPH)
    axis = common.stress_axis(top.number)
    for ending, group in common.chart_groups(dict(enumerate(soil.e100 for soil in soils))):
        series = []
        for place, index in enumerate(group):
            tint = colour(index if len(soils) <= len(styles.COLOURS) else place)
            series += curve_series(soils[index], stresses, curves[index], tint)
            if index in fits:
                series.append(fits[index].series(tint))
        book.charts(
            main,
            Chart(f"Intrinsic compression lines{ending}", axis, E_AXIS, series),
            height=440,
        )
    iv_axis = log_axis(axis.title, [1, 10_000])
    for group_of_points in list(batches(marked, len(styles.COLOURS))) or [[]]:
        series = [*iv_series, *group_of_points]
        book.charts(
            iv_page,
            Chart("Void index against stress", iv_axis, Axis("Void index, Iv"), series),
            height=440,
        )

    write_file_notes(main, filled)
    header = ("Soil", "Source", "e*100", "Cc*", "σ′yr (kPa)", "Flag")
    rows = [(*soil[:5], soil.flag) for soil in soils]
    listings = [
        Listing("Intrinsic compression lines", header, rows),
        *fit.fit_listings("ICL", list(fits.values())),
        *rankings,
    ]
    failed = [soil for soil in soils if not isinstance(soil.e100.value, float)]
    return Report(
        book.sheets(),
        listings,
        common.failure_notes("ICL", ((soil.name, soil.flag) for soil in failed)),
    )


def sources_used(task: Task) -> list[str]:
    """The label of each soil's source of e*100 and Cc*, as the sheet ICL chooses it."""
    page = task.book("ICL").hidden_page("workings", icl_constants.WIDTHS)
    choices, _ = write_choices(page, task.filled, icl_constants.write_soils(page, task.filled))
    labels = {float(number): label for number, label in enumerate(SOURCES.values(), 1)}
    return [label for each in choices for at, label in labels.items() if each.source.value == at]


def _compare_sources(
    book: Book, page: Page, working: Page, soil: SoilCells, line: IvLine, test: fit.Fit
) -> list[Listing]:
    """Every source of e*100 and Cc* against one soil's test."""

    def predict(source: Candidate, stress: Ref) -> Expr:
        return where(source.usable, positive(source.e100 + source.cc * line.at(stress)), NO_ANSWER)

    rivals = [
        fit.Rival(label, functools.partial(predict, source), (source.status,))
        for (key, label), source in zip(SOURCES.items(), soil.candidates, strict=True)
        if key != OWN
    ]
    page.heading(join("Each source against ", soil.name))
    columns = [
        Column("Source", span=3),
        Column("Mean error in e", "", E_FORMAT, span=2),
        Column("Status", span=2),
    ]
    points = fit.Points(test.stresses, test.counted)
    listings = fit.write_ranking(page, working, columns, rivals, soil.name, points)
    at = dict(zip(test.stress_values, test.stresses, strict=True))
    rising = [at[stress] for stress in sorted(at)]
    series = [
        Series(
            METHOD.option(each.label),
            rising,
            [each.predict(stress) for stress in rising],
            Look(colour(place), "dash" if place % 2 else "solid"),
        )
        for place, each in enumerate(rivals)
    ]
    axis = log_axis(common.stress_axis(1).title, test.stress_values)
    series.append(test.series("#000000"))
    least = math.floor(7 * min(point["void_ratio"].number for point in test.test.points)) / 10
    chart = Chart("The test, and each source's ICL", axis, Axis(E_AXIS.title, least=least), series)
    fit.add_charts(book, page, [test], chart)
    return listings


def _write_summary(
    page: Page, soils: Sequence[SoilCells], choices: Sequence[Choice], labels: Span, line: IvLine
) -> list[IclSoil]:
    page.heading("Intrinsic constants")
    page.note(
        join(
            "e = e*100 + Cc*·Iv, with the Iv line of ",
            line.label,
            ". It holds for reconstituted clay above its remoulded yield stress σ′yr. A soil with "
            "no slurry w is taken as mixed at its liquid limit.",
        ),
        leads=True,
    )
    table = page.table(
        [
            Column("Soil"),
            Column("Source of e*100 and Cc*"),
            Column("e*100", "", E_FORMAT, name="e100"),
            Column("Cc*", "", E_FORMAT, name="cc_star"),
            Column("σ′yr", "kPa", "0.0", name="yield_stress"),
            Column("e at σ′yr", "", E_FORMAT),
            Column("Flag", style=styles.FLAG),
        ],
        own_headers=True,
    )
    written = []
    for soil, choice in zip(soils, choices, strict=True):
        row = table.row(soil.name, or_dash(Call("INDEX", labels, choice.source)))
        usable = (choice.status == IN_RANGE) | (choice.status == OUTSIDE)
        e100, cc = (
            row.add(
                where(
                    usable,
                    Call("CHOOSE", choice.source, *(each[part] for each in soil.candidates)),
                    NO_ANSWER,
                )
            )
            for part in (0, 1)
        )
        yield_stress = row.add(where(usable, choice.yield_stress, NO_ANSWER))
        at_yield = row.add(positive(e100 + cc * line.at(yield_stress)))
        as_mixed = soil.inputs["initial_void_ratio"]
        too_loose = Call("IFERROR", looser_than_mixed(at_yield, as_mixed), False)
        flag = join(where(too_loose, _TOO_LOOSE, ""), choice.yield_flag)
        row.add(
            first_of(
                (choice.status == IN_RANGE, flag),
                (choice.status == OUTSIDE, join(_OUTSIDE_SOURCE, flag)),
                (
                    choice.status == NOT_PHYSICAL,
                    "This source gives no physical answer for this soil.",
                ),
                otherwise=join("No answer: ", choice.status, "."),
            ),
            lines=2,
        )
        written.append(IclSoil(*row.cells))
    return written
