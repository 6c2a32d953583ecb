"""The ICL sheets: each soil's constants and curve, its states in situ, and the charts."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from claycalc._catalogue import Values
from claycalc._catalogue.native import expression, formula_of, in_published_range
from claycalc._correlations.intrinsic import (
    OTHER_YIELD,
    SMECTITE_YIELD,
    IvLine,
    looser_than_mixed,
    on_icl,
)
from claycalc._correlations.lines import METHOD
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of, is_number, join, where
from claycalc._excel.values import evaluate
from claycalc._forms.filled import Input, Record
from claycalc._formulas.icl import SEDIMENTATION_LINE, iv_scl_burland_1990
from claycalc._jobs.curves import common, fit, icl_workings
from claycalc._jobs.curves.common import E_AXIS, E_FORMAT, OUTSIDE, STRESS_FORMAT
from claycalc._jobs.curves.forms import AUTOMATIC, OWN, SOURCES
from claycalc._jobs.curves.icl_workings import (
    IN_RANGE,
    NOT_PHYSICAL,
    Candidate,
    Choice,
    SoilCells,
    write_choices,
    write_iv_line,
)
from claycalc._jobs.file_notes import write_file_notes
from claycalc._jobs.job import Listing, Report, Task
from claycalc._messages import Measure, Message
from claycalc._oedometer.in_situ import positions
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches, off_the_paper
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

_SOILS_ACROSS = 5
_MOST_REPEATED = 15  # soils; with more, their index tests would fill a page twice
_IN_SITU_WIDTHS = (21, 9, 7, 7, 8, 14, 40)
_AUTOMATIC_RULE = (
    "Each soil takes the first source with a physical answer: its own values; Model 4, given the "
    "slurry's w and the mineral; Model 2, given the slurry's w; and then Burland or Model 1, "
    "whichever has the soil in its range."
)
_OUTSIDE_SOURCE = "The soil is outside the source's range, so test it. "
_TOO_LOOSE = "Near σ′yr the line is looser than the slurry itself, so do not use it there. "
_SEDIMENTATION = formula_of(iv_scl_burland_1990)


class IclSoil(NamedTuple):
    """The cells of one soil's row on the ICL sheet."""

    name: Ref
    source: Ref
    e100: Ref
    cc: Ref
    yield_stress: Ref
    yield_void_ratio: Ref
    flag: Ref

    def void_index(self, void_ratio: Ref) -> Expr:
        """Iv of a void ratio, by this soil's constants."""
        cells = {"void_ratio": void_ratio, "void_ratio_100": self.e100, "cc": self.cc}
        return or_dash(expression(formula_of("void_index"), cells))

    def void_ratio(self, line: IvLine, stress: Ref) -> Values:
        """On the soil's line."""
        return on_icl(self.e100, self.cc, line.at(stress))

    def mark(self, line: IvLine, stress: Ref) -> Expr:
        """The flag for a point of the soil's line."""
        return first_of(
            (~is_number(self.e100) | ~is_number(stress), ""),
            (stress < self.yield_stress, fit.NOT_VALID),
            (line.covers(stress), ""),
            otherwise=OUTSIDE,
        )


def run_icl(task: Task) -> Report:
    """Describe the ICL sheets."""
    filled, book = task.filled, task.book("ICL", "Build ICL", common.LIVE)
    main = book.page("ICL", "Intrinsic compression lines", (17, 24, 7, 7, 8, 8, 40))
    points = book.page(
        "ICL curves", "Intrinsic compression lines: points", (10, 7, *(7, 9.5) * _SOILS_ACROSS)
    )
    workings = book.page(
        "ICL workings", "Intrinsic compression lines: workings", icl_workings.WIDTHS
    )
    cells = icl_workings.write_soils(workings, filled)
    line = write_iv_line(workings, filled)
    choices, labels = write_choices(workings, filled, cells)
    soils = _write_summary(main, cells, choices, labels, line)
    _write_basis(main, cells, line, filled.settings["source"])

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
        stresses, indices, *void_ratios = _write_curves(points, batch, line, top_cell, top.number)
        curves += void_ratios

    fits, rankings = {}, []
    if tests := fit.virgin_tests(filled):
        page = book.page("ICL fit", "Intrinsic compression lines: measured points", fit.WIDTHS)
        working = book.hidden_page("ranking", [12])
        if "ncl_top" not in filled.settings:  # or else the sheet NCL has them
            named = {soils[index].name: test for index, test in tests.items()}
            rankings.append(fit.write_fitted_lines(page, named))
        for index, test in tests.items():
            soil = soils[index]
            predict, remark = (functools.partial(at, line) for at in (soil.void_ratio, soil.mark))
            fits[index] = fit.write_fit(page, soil.name, test, predict, remark)
            rankings += _compare_sources(book, page, working, cells[index], line, fits[index])

    natural = [at for at, _ in SEDIMENTATION_LINE], [iv for _, iv in SEDIMENTATION_LINE]
    iv_series = [
        Series(join("ICL, ", line.label), stresses, indices, Look(styles.NAVY, width=2.25)),
        Series("Sedimentation line, Burland (1990)", *natural, Look(styles.GREY, "dash", 2)),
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
        iv_page = book.page("ICL in situ", "In-situ states against both lines", _IN_SITU_WIDTHS)
        marked += _write_in_situ(iv_page, in_situ, soils, line)

    axis = common.stress_axis(top.number)
    for ending, tints in common.chart_groups([soil.e100 for soil in soils]):
        series = []
        for index, tint in tints.items():
            series += _curve_series(soils[index], stresses, curves[index], tint)
            if index in fits:
                series.append(fits[index].series(tint))
        chart = Chart(f"Intrinsic compression lines{ending}", axis, E_AXIS, series)
        book.charts(main, chart, height=400)
    iv_axis = log_axis(axis.title, [1, 10_000])
    for group_of_points in list(batches(marked, len(styles.COLOURS))) or [[]]:
        series = [*iv_series, *group_of_points]
        chart = Chart("Void index against stress", iv_axis, Axis("Void index, Iv"), series)
        book.charts(iv_page, chart, height=440)

    write_file_notes(main, filled)
    header = ("Soil", "Source", "e*100", "Cc*", "σ′yr (kPa)", "Flag")
    rows = [(*soil[:5], soil.flag) for soil in soils]
    listings = [
        Listing("Intrinsic compression lines", header, rows),
        *fit.fit_listings("ICL", list(fits.values())),
        *rankings,
    ]
    failed = ((soil.name, soil.flag) for soil in soils if not isinstance(soil.e100.value, float))
    notes = common.failure_notes("ICL", failed)
    return Report(book.sheets(), listings, notes)


def sources_used(task: Task) -> list[str]:
    """The label of each soil's source of e*100 and Cc*, as the sheet ICL chooses it."""
    page = task.book("ICL", "Build ICL", common.LIVE).hidden_page("workings", icl_workings.WIDTHS)
    choices, labels = write_choices(page, task.filled, icl_workings.write_soils(page, task.filled))
    return [str(evaluate(Call("INDEX", labels, each.source))) for each in choices]


def _compare_sources(
    book: Book, page: Page, working: Page, soil: SoilCells, line: IvLine, test: fit.Fit
) -> list[Listing]:
    """Every source of e*100 and Cc* against one soil's test."""

    def predict(source: Candidate, stress: Ref) -> Expr:
        value = on_icl(source.e100, source.cc, line.at(stress))
        return where(source.usable, positive(value), NO_ANSWER)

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
        constants = zip(*(each[:2] for each in soil.candidates), strict=True)
        e100, cc = (
            row.add(where(usable, Call("CHOOSE", choice.source, *each), NO_ANSWER))
            for each in constants
        )
        yield_stress = row.add(where(usable, choice.yield_stress, NO_ANSWER))
        at_yield = row.add(positive(on_icl(e100, cc, line.at(yield_stress))))
        as_mixed = soil.inputs["initial_void_ratio"]
        too_loose = Call("IFERROR", looser_than_mixed(at_yield, as_mixed), False)
        flag = join(where(too_loose, _TOO_LOOSE, ""), choice.yield_flag)
        flag = first_of(
            (choice.status == IN_RANGE, flag),
            (choice.status == OUTSIDE, join(_OUTSIDE_SOURCE, flag)),
            (choice.status == NOT_PHYSICAL, "This source gives no physical answer for this soil."),
            otherwise=join("No answer: ", choice.status, "."),
        )
        row.add(flag, lines=2)
        written.append(IclSoil(*row.cells))
    page.note(common.NATURAL_CLAY, styles.PARAGRAPH)
    return written


def _write_basis(page: Page, soils: Sequence[SoilCells], line: IvLine, source: Input) -> None:
    """The index tests and the method, so that the first sheet stands alone."""
    page.heading("Index tests and method")
    columns = {
        "mineral": Column("Mineral"),
        "liquid_limit": Column("LL", "%", "0.0"),
        "plastic_limit": Column("PL", "%", "0.0"),
        "water_content": Column("Slurry w", "%", "0.0"),
        "specific_gravity": Column("Gs", "", "0.00"),
    }
    if len(soils) > _MOST_REPEATED:
        page.note("The index tests are on the sheet ICL workings.")
    else:
        table = page.table([Column("Soil"), *columns.values()])
        for soil in soils:
            table.row(soil.name, *(soil.inputs[key] for key in columns))
    page.gap()
    holds = (
        ". It holds above the remoulded yield stress σ′yr, which a circle marks on the chart. "
        f"σ′yr is by {SMECTITE_YIELD.source.label} for smectite, and otherwise by "
        f"{OTHER_YIELD.source.label}. A blank slurry w is taken as LL. "
    )
    rule = where(common.chosen(source) == AUTOMATIC, _AUTOMATIC_RULE, "")
    page.note(join("e = e*100 + Cc*·Iv, with the Iv line of ", line.label, holds, rule))


def _write_curves(
    page: Page, soils: Sequence[IclSoil], line: IvLine, top: Ref, top_now: float
) -> list[list[Ref]]:
    """The columns of stress and Iv, and then each soil's void ratios."""
    page.gap()
    names = page.new_row(keep_with_next=True)
    for place, soil in enumerate(soils):
        page.put(names, 2 + 2 * place, soil.name, styles.HEADER, 2)
    columns = [Column("e", "", E_FORMAT), Column("Flag", style=styles.FLAG)] * len(soils)
    table = page.table([Column("σ′", "kPa", STRESS_FORMAT), Column("Iv", "", E_FORMAT), *columns])
    above = None
    for standard in [*common.standard_stresses(top_now, page.units), None]:
        value = top if standard is None else Call("MIN", standard, top)
        row = table.row(value if above is None else where(above >= top, NO_ANSWER, value))
        above = row.cells[0]
        index = row.add(or_dash(line.at(above)))
        for soil in soils:
            row.add(positive(on_icl(soil.e100, soil.cc, index)))
            row.add(soil.mark(line, above))
    for place in range(len(soils)):
        invalid = table.cells(3 + 2 * place)[0] == fit.NOT_VALID
        for column in (2 + 2 * place, 3 + 2 * place):
            page.highlight(table.cells(column), invalid, styles.GREY, styles.PALE_GREY)
    return [table.cells(column) for column in (0, 1, *range(2, len(table.columns), 2))]


def _curve_series(
    soil: IclSoil, stresses: Sequence[Ref], void_ratios: Sequence[Ref], tint: str
) -> list[Series]:
    """The curve in two parts that meet at the yield stress, and the mark there."""
    start, height = soil.yield_stress, soil.yield_void_ratio

    def part(before: bool) -> tuple[list[Expr], list[Expr]]:
        """Every point of the other part is drawn at the corner."""
        kept = [(at < start) if before else (at >= start) for at in stresses]
        return (
            [where(keep, at, start) for keep, at in zip(kept, stresses, strict=True)],
            [where(keep, e, height) for keep, e in zip(kept, void_ratios, strict=True)],
        )

    dotted = Look(tint, "dot", 1.25, in_legend=False)
    circle = Look(tint, "none", marker="circle", marker_size=7, in_legend=False)
    return [
        Series(soil.name, *part(before=False), Look(tint, width=2)),
        Series(join(soil.name, ", not valid"), *part(before=True), dotted),
        Series(join(soil.name, ", σ′yr"), [start], [height], circle),
    ]


def _write_in_situ(
    page: Page, points: Mapping[int, Sequence[Record]], soils: Sequence[IclSoil], line: IvLine
) -> list[Series]:
    """The table, and each soil's points for the chart of Iv."""
    corners, heights = zip(*SEDIMENTATION_LINE, strict=True)
    words = Message(
        "Iv = (e − e*100)/Cc*. Normally consolidated natural clays lie near the sedimentation "
        "line of {}, sensitive ones above it, and overconsolidated ones below the ICL. That line "
        "is straight in log σ′ between Iv = {} at σ′ = {}.",
        _SEDIMENTATION.source.label,
        Measure(heights, link=" and "),
        Measure(corners, "kPa", ".5g", " and "),
    )
    page.note(words, leads=True)
    table = page.table(
        [
            Column("Soil"),
            Column("σ′v0", "kPa", STRESS_FORMAT),
            *(Column(title, "", E_FORMAT) for title in ("e", "Iv", "Iv on the ICL")),
            Column("Iv on the sedimentation line", "", E_FORMAT),
            Column("Position"),
        ]
    )
    series = []
    for place, records in points.items():
        soil, stresses, indices = soils[place], [], []
        for record in records:
            row = table.row(soil.name, record["stress"].live(), record["void_ratio"].live())
            _, stress, void_ratio = row.cells
            index = row.add(soil.void_index(void_ratio))
            intrinsic = row.add(or_dash(line.at(stress)))
            natural = row.add(or_dash(expression(_SEDIMENTATION, {"stress": stress})))
            tests = positions(index, intrinsic, natural)
            position = first_of(*((at, w[0].upper() + w[1:]) for at, w in tests), otherwise="")
            covered = line.covers(stress) & in_published_range(_SEDIMENTATION, {"stress": stress})
            caveat = where(covered, "", ". The stress is outside the published range of a line.")
            row.add(where(is_number(index) & is_number(stress), join(position, caveat), NO_ANSWER))
            stresses.append(stress)
            indices.append(index)
        look = Look(colour(place), "none", marker="diamond", marker_size=8)
        series.append(Series(join(soil.name, ", in situ"), stresses, indices, look))
    return series
