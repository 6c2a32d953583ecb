"""A sheet for each compression curve and each load step: its results and constructions."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from math import inf

from claycalc._catalogue import sources, unchecked
from claycalc._excel.expression import Expr, Ref
from claycalc._formulas.coefficients import (
    av_from_increment,
    cv_casagrande,
    cv_pandian_1992,
    cv_taylor,
    k_from_cv,
    mv_from_increment,
)
from claycalc._formulas.history import overconsolidation_ratio
from claycalc._jobs.oedometer import drawing
from claycalc._jobs.oedometer.lab_source import how_read
from claycalc._jobs.oedometer.pages import (
    REMARK,
    STRESS_METHODS,
    TIME_METHODS,
    figures,
    sentence,
)
from claycalc._messages import Message, joined
from claycalc._oedometer.analysis import Interpreted
from claycalc._oedometer.records import LoadStep, OedometerTest, Range
from claycalc._oedometer.results import (
    Construction,
    CurveResult,
    Mark,
    Secondary,
    Slope,
    StepResult,
    Trace,
    Undetermined,
    found,
    index_of,
)
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart
from claycalc._sheets.live import dashed
from claycalc._sheets.page import NO_ANSWER, Column, Page
from claycalc._sheets.units import split_heading

_WIDTHS = (11.5,) * 10
_LONG_NAME = "Vertical effective stress "
_MOST_ROWS = 200
_CONSTRUCTIONS = {
    "casagrande": "bisector at the point of greatest curvature",
    "butterfield": "two lines in ln(1 + e); also the remoulded yield stress",
    "pacheco_silva": "from e0 to the virgin line, the curve, and the line again",
    "becker": "two lines in work against stress",
}
_FORMULAS = {
    "taylor": (cv_taylor, sources.TAYLOR_ROOT_TIME),
    "casagrande": (cv_casagrande, sources.CASAGRANDE_LOG_TIME),
    "pandian": (cv_pandian_1992, sources.PANDIAN_1992),
}


class Findings:
    """A table of results, each with its basis or the reason that there is none."""

    def __init__(self, page: Page, title: str) -> None:
        page.heading(title)
        self.table = page.table(
            [
                Column("Result", span=3),
                Column("Value", "", "General"),
                Column("Basis", span=6, style=REMARK),
            ]
        )

    def add(
        self,
        label: str,
        value: float | Undetermined,
        basis: str = "",
        formula: Expr | None = None,
        count: int = 3,
    ) -> Ref:
        """One row. `formula` works the value out from other cells, for a checker to follow."""
        units, unit = self.table.page.units, split_heading(label)[1]
        row = self.table.row(units.heading(label))
        place = row.take()[0]._replace(unit=unit)
        if isinstance(value, Undetermined):
            cell = place.put(NO_ANSWER)
            row.add(sentence(value))
        else:
            cell = place.put(value if formula is None else formula, figures(value, count))
            row.add(basis)
        return cell


def write_curve(book: Book, number: int, test: Interpreted) -> None:
    """Add the sheet."""
    result = test.result
    page = book.page(f"{number} {test.name}", f"Oedometer test {test.name}", _WIDTHS)
    if about := _about(result):
        page.note(about, styles.PARAGRAPH)
    _write_results(page, test)
    page.warnings(result.warnings, "Warnings")
    _write_how_read(page, result.test)
    charts, constructions = _constructions(page, result)
    curve = _whole_curve(page, result)
    adopted = None if test.choices.preconsolidation else charts.pop(test.choices.method, None)
    page.gap()
    height = 380 if len(result.increments) <= 12 else 320  # so that all fits on a page
    book.charts(page, curve, *filter(None, [adopted]), height=height)
    _write_loops(page, result)
    _write_increments(page, result)
    if charts or constructions:
        page.end_printing("Further constructions")
        book.in_pairs(page, list(charts.values()), height=340)
        _write_points(page, constructions)


def _about(result: CurveResult) -> str:
    test, index = result.test, result.test.index
    facts = {
        "depth {:g m}": test.depth,
        "e0 {:.4g}": result.initial_void_ratio,
        "w {:.4g} %": index.water_content,
        "LL {:.4g} %": index.liquid_limit,
        "PL {:.4g} %": index.plastic_limit,
        "Gs {:.3g}": index.specific_gravity,
    }
    given = joined(
        ", ", (Message(words, value) for words, value in facts.items() if value is not None)
    )
    parts = [
        test.description.rstrip("."),
        given and "Specimen: " + given,
        test.condition and f"Condition: {test.condition.lower().rstrip('.')}",
    ]
    return joined(" ", (part + "." for part in parts if part))


def _add_slope(
    findings: Findings,
    label: str,
    slope: Slope | Undetermined,
    chosen: Range | None,
    note: str = "",
) -> None:
    if isinstance(slope, Undetermined):
        findings.add(label, slope)
        return
    words = "{}Least squares on {} points, {:g kPa} ({}); e = {:.3f} at {1 kPa}"
    whose = "your range" if chosen else "automatic"
    basis = Message(words, note, slope.points, slope.stress_range, whose, slope.intercept)
    findings.add(label, slope.index, basis)


def _write_results(page: Page, test: Interpreted) -> None:
    result, choices = test.result, test.choices
    findings = Findings(page, "Results")
    bound = "A lower bound. " if result.cc_is_lower_bound else ""
    _add_slope(findings, "Compression index Cc", result.cc, choices.virgin_range, bound)
    _add_slope(findings, "Swelling index Cs", result.cs, choices.swelling_range)
    _add_methods(findings, test)
    adopted = findings.add(
        "σ′p adopted (kPa)", result.adopted_preconsolidation, _adoption(page, test)
    )
    _add_in_situ(findings, result, adopted)
    if (index := found(result.void_index)) and index.in_situ is not None:
        position = index.position and f"In situ, {index.position}"
        findings.add("Void index at e0", index.in_situ, position)
    for label, value in zip(("σ′p (kPa)", "Cc", "Cs"), astuple(result.test.reported), strict=True):
        if value is not None:
            findings.add(f"Laboratory's {label}", value, "As reported, for comparison only")


def _add_methods(findings: Findings, test: Interpreted) -> None:
    result, choices = test.result, test.choices
    if all(each == result.adopted_preconsolidation for each in result.preconsolidation.values()):
        return  # one reason rules them all out, and the next row gives it
    chosen = choices.virgin_range or choices.recompression_range
    for method, stress in result.preconsolidation.items():
        name, source = STRESS_METHODS[method]
        own = chosen or (method == "casagrande" and choices.casagrande_point)
        findings.add(
            f"σ′p, {name} (kPa)",
            stress if isinstance(stress, Undetermined) else stress.stress,
            f"{source.label}: {_CONSTRUCTIONS[method]}" + (", with your choices" if own else ""),
        )


def _stress_text(page: Page, stress: float) -> str:
    """Rounded after its conversion, so that it agrees with the cells."""
    return f"{page.units.shown(stress, 'kPa'):.0f} {page.units.symbol('kPa')}"


def _adoption(page: Page, test: Interpreted) -> str:
    own = test.choices.preconsolidation is not None
    words = "Your own value" if own else f"{STRESS_METHODS[test.choices.method][0]}'s"
    if spread := found(test.result.spread):
        low, middle, high = (_stress_text(page, each) for each in astuple(spread))
        words += f". The methods give {low} to {high}; their median is {middle}"
    return words


def _add_in_situ(findings: Findings, result: CurveResult, adopted: Ref) -> None:
    if result.test.in_situ_stress is None:
        findings.add("OCR, quality, field curve", result.ocr)
        return
    stress = findings.add("In-situ stress σ′v0 (kPa)", result.test.in_situ_stress, "As given")
    ocr = unchecked(overconsolidation_ratio)(adopted, stress)
    findings.add("OCR", result.ocr, "σ′p adopted over σ′v0", ocr)
    quality, field = result.quality, result.field_curve
    if isinstance(quality, Undetermined):
        findings.add("Sample quality Δe/e0", quality)
    else:
        rating = f"{quality.rating[0].upper()}{quality.rating[1:]}; {sources.LUNNE_1997.label}"
        findings.add("Sample quality Δe/e0", quality.ratio, rating, count=2)
    if isinstance(field, Undetermined):
        findings.add("Field Cc", field)
    else:
        state = "overconsolidated" if field.overconsolidated else "normally consolidated"
        findings.add("Field Cc", field.cc, f"Curve rebuilt to 0.4·e0, as for {state} clay")


def _whole_curve(page: Page, result: CurveResult) -> Chart:
    series = [drawing.points(drawing.measured_curve(result, "Measured"))]
    cc, cs, stress = found(result.cc), found(result.cs), found(result.adopted_preconsolidation)
    if cc:
        ends = min([*cc.stress_range, stress or inf]), max(cc.stress_range)
        virgin = Trace(f"Cc = {cc.index:#.3g}", ends, tuple(map(cc.void_ratio, ends)))
        series.append(drawing.line(virgin, 0, width=2.5))
    if cs:
        series.append(drawing.line(replace(cs.line, label=f"Cs = {cs.index:#.3g}"), 1, width=2.5))
    ncl = found(result.trilinear)
    models = found(result.chai), ncl if ncl and "cc2" in ncl.supported else None
    series += [drawing.line(fit.line, 2 + at, 0.75) for at, fit in enumerate(models) if fit]
    if cc and stress:
        mark = Mark(f"σ′p = {_stress_text(page, stress)}", stress, cc.void_ratio(stress))
        series.append(drawing.marked(mark, 0, answer=True))
    return drawing.chart("Compression curve", series)


def _constructions(
    page: Page, result: CurveResult
) -> tuple[dict[str, Chart], list[tuple[str, Construction]]]:
    """The charts by method, and the constructions that have points to list, by name."""
    charts, named = {}, []
    for method, each in result.preconsolidation.items():
        if not isinstance(each, Undetermined):
            name = STRESS_METHODS[method][0]
            title = f"{name}: σ′p = {_stress_text(page, each.stress)}"
            charts[method] = drawing.knee_chart(title, each.construction)
            named.append((name, each.construction))
    if field := found(result.field_curve):
        title = f"Field curve: Cc = {field.cc:#.3g}"
        charts["field"] = drawing.construction_chart(title, field.construction, answered=False)
        named.append(("Field curve", field.construction))
    if index := found(result.void_index):
        charts["index"] = drawing.construction_chart("Void index", index.construction, False)
    return charts, named


def _write_increments(page: Page, result: CurveResult) -> None:
    page.heading("Increments")
    if len(result.increments) > _MOST_ROWS:
        page.note(f"The test has more than {_MOST_ROWS} points, which are on the sheet Increments.")
        return
    page.note(
        "av = Δe/Δσ′; mv = av/(1 + e at the start of the increment); k = cv·mv·γw.", leads=True
    )
    creeps = any(each.c_alpha_strain is not None for each in result.increments)
    table = page.table(
        [
            Column("No.", "", "0"),
            Column("Branch", style=REMARK),
            Column("σ′", "kPa", "#,##0.0"),
            Column("e", "", "0.000"),
            Column("av", "m²/MN", "General"),
            Column("mv", "m²/MN", "General"),
            Column("cv", "m²/yr", "General"),
            Column("k", "m/s", "0.0E+00"),
            *[Column("Lab Cαε", "", "General")] * creeps,
            Column("Iv", "", "0.00"),
        ]
    )
    before = table.row(None, "initial", 0, dashed(result.initial_void_ratio)).cells[2:]
    for number, each in enumerate(result.increments, 1):
        row = table.row(number, each.branch, each.stress, each.void_ratio)
        stress, void_ratio = row.cells[2:]
        ends = before[0], stress, before[1], void_ratio
        row.add(unchecked(av_from_increment)(*ends) if each.av else NO_ANSWER, figures(each.av))
        mv = row.add(
            unchecked(mv_from_increment)(*ends) if each.mv else NO_ANSWER, figures(each.mv)
        )
        cv = row.add(dashed(each.cv), figures(each.cv))
        row.add(unchecked(k_from_cv)(cv, mv) if each.permeability else NO_ANSWER)
        if creeps:
            row.add(dashed(each.c_alpha_strain), figures(each.c_alpha_strain, 2))
        row.add(dashed(each.void_index))
        before = [stress, void_ratio]


def _write_loops(page: Page, result: CurveResult) -> None:
    if len(result.loops) < 2 and not any(found(loop.cr) for loop in result.loops):
        return  # it would only repeat Cs
    page.heading("Unloading and reloading")
    table = page.table(
        [
            Column("From", "kPa", "#,##0.0"),
            Column("To", "kPa", "#,##0.0"),
            *(Column(name, "", "General") for name in ("Cs", "Cr", "Crc")),
            Column("Not determinable", span=5, style=REMARK),
        ]
    )
    for loop in result.loops[:_MOST_ROWS]:
        row = table.row(loop.from_stress, loop.to_stress)
        slopes = loop.cs, loop.cr, loop.crc
        for index in map(index_of, slopes):
            row.add(dashed(index), figures(index))
        row.add(
            joined("; ", dict.fromkeys(s.reason for s in slopes if isinstance(s, Undetermined)))
        )


def write_step(book: Book, number: int, result: StepResult) -> None:
    """Add the sheet."""
    step = result.step
    page = book.page(f"S{number} {step.name}", f"Load step {step.name}", _WIDTHS)
    findings = Findings(page, f"Results from {len(step.minutes):,} readings")
    path = None
    if step.drainage_path_mm is not None:
        path = findings.add("Drainage path d (mm)", step.drainage_path_mm, "As given")
    drawn = []
    for method, fit in result.fits.items():
        name, (formula, source) = TIME_METHODS[method], _FORMULAS[method]
        if isinstance(fit, Undetermined):
            findings.add(f"{name}: cv (m²/yr)", fit)
            continue
        time = f"t{100 * fit.degree:g}"
        ends = Message(
            "d0 = {:.3f mm} and d100 = {:.3f mm}, from the first reading", fit.d0, fit.d100
        )
        minutes = findings.add(f"{name}: {time} (min)", fit.minutes, ends)
        cv = None if path is None else unchecked(formula)(minutes, path)
        findings.add(f"{name}: cv (m²/yr)", fit.cv, f"{source.label}: Tv·d²/{time}", cv)
        drawn.append((name, f"{name}: {time} = {fit.minutes:.3g} min", fit.construction))
    _add_secondary(findings, result.secondary)
    page.warnings(result.warnings, "Warnings")
    _write_how_read(page, step)
    charts = [drawing.construction_chart(title, construction) for _, title, construction in drawn]
    book.in_pairs(page, charts, height=310)
    _write_points(page, [(name, construction) for name, _, construction in drawn])


def _add_secondary(findings: Findings, secondary: Secondary | Undetermined) -> None:
    if isinstance(secondary, Undetermined):
        findings.add("Secondary compression", secondary)
        return
    span = "Least squares from {:.4g} to {:.4g} min".format(*secondary.minutes_range)
    findings.add("Secondary (mm per cycle)", secondary.mm_per_cycle, span, count=2)
    findings.add("Cαε", secondary.strain_per_cycle, "Strain per log cycle of time", count=2)
    findings.add("Cα", secondary.c_alpha, "Δe per log cycle of time", count=2)


def _write_how_read(page: Page, measured: OedometerTest | LoadStep) -> None:
    """Which column or cell gave each quantity."""
    for words in how_read(measured):
        page.note(words)


def _write_points(page: Page, constructions: Sequence[tuple[str, Construction]]) -> None:
    """The coordinates of every construction point, to check with a ruler."""
    if not constructions:
        return
    page.heading("Construction points")
    table = page.table(
        [
            Column("Construction", span=2),
            Column("Point", span=2),
            Column("x", "", "General"),
            Column("y", "", "General"),
            Column("What x and y are", span=4, style=REMARK),
        ]
    )
    for name, drawn in constructions:
        for mark in drawn.marks:
            row = table.row(name, mark.label)
            titles = drawn.x_axis.title.removeprefix(_LONG_NAME), drawn.y_axis.title
            for place, title, value, count in zip(
                row.take(2), titles, (mark.x, mark.y), (3, 4), strict=True
            ):
                place._replace(unit=split_heading(title)[1]).put(value, figures(value, count))
            row.add("; ".join(map(page.units.heading, titles)))
