"""The sheet of one compression curve: its results, constructions and increments."""

from dataclasses import astuple, replace
from math import inf, log10

from claycalc._catalogue import sources, unchecked
from claycalc._excel.expression import Ref
from claycalc._formulas.coefficients import av_from_increment, k_from_cv, mv_from_increment
from claycalc._jobs.oedometer import drawing
from claycalc._jobs.oedometer.pages import (
    DETAIL_WIDTHS,
    REMARK,
    STRESS_METHODS,
    Findings,
    Pages,
    dashed,
    figures,
    write_how_read,
    write_points,
    write_warnings,
)
from claycalc._messages import Message, joined
from claycalc._oedometer.analysis import Interpreted
from claycalc._oedometer.records import Range
from claycalc._oedometer.results import (
    Construction,
    CurveResult,
    Mark,
    Slope,
    Trace,
    Undetermined,
    found,
)
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart
from claycalc._sheets.page import NO_ANSWER, Column, Page

_MOST_ROWS = 200
_CONSTRUCTIONS = {
    "casagrande": "bisector at the point of greatest curvature",
    "butterfield": "two lines in ln(1 + e); also the remoulded yield stress",
    "pacheco_silva": "from e0 to the virgin line, the curve, and the line again",
    "becker": "two lines in work against stress",
}


def write_curve(pages: Pages, number: int, test: Interpreted) -> None:
    """Add the sheet."""
    result = test.result
    page = pages.start(f"{number} {test.name}", f"Oedometer test {test.name}", DETAIL_WIDTHS)
    if about := _about(result):
        page.note(about, styles.PARAGRAPH)
    _write_results(page, test)
    write_warnings(page, result.warnings)
    write_how_read(page, result.test)
    charts, constructions = _constructions(page, result)
    curve = _whole_curve(page, result)
    adopted = None if test.choices.preconsolidation else charts.pop(test.choices.method, None)
    page.gap()
    pages.book.charts(page, curve, *filter(None, [adopted]), height=320)
    _write_loops(page, result)
    _write_increments(page, result)
    if charts or constructions:
        page.end_printing("Further constructions")
        pages.in_pairs(page, list(charts.values()), height=340)
        write_points(page, constructions)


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
    low, high = sorted(slope.stress_range)
    findings.add(
        label,
        slope.index,
        Message(
            "{}Least squares on {} points, {:g kPa} ({}); e = {:.3f} at {1 kPa}",
            note,
            slope.points,
            (low, high),
            "your range" if chosen else "automatic",
            slope.intercept,
        ),
    )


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
    reported = result.test.reported
    for label, value in (
        ("σ′p (kPa)", reported.preconsolidation),
        ("Cc", reported.cc),
        ("Cs", reported.cs),
    ):
        if value is not None:
            findings.add(f"Laboratory's {label}", value, "As reported, for comparison only")


def _add_methods(findings: Findings, test: Interpreted) -> None:
    result, choices = test.result, test.choices
    if all(each == result.adopted_preconsolidation for each in result.preconsolidation.values()):
        return  # one reason rules them all out, and the next row gives it
    for method, stress in result.preconsolidation.items():
        name, source = STRESS_METHODS[method]
        chosen = choices.virgin_range or choices.recompression_range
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
    findings.add("OCR", result.ocr, "σ′p adopted over σ′v0", adopted / stress)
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
        virgin = Trace(f"Cc = {cc.index:.3g}", ends, tuple(_on_line(cc, end) for end in ends))
        series.append(drawing.line(virgin, 0, width=2.5))
    if cs:
        series.append(drawing.line(replace(cs.line, label=f"Cs = {cs.index:.3g}"), 1, width=2.5))
    ncl = found(result.trilinear)
    models = found(result.chai), ncl if ncl and "cc2" in ncl.supported else None
    series += [drawing.line(fit.line, 2 + at, 0.75) for at, fit in enumerate(models) if fit]
    if cc and stress:
        mark = Mark(f"σ′p = {_stress_text(page, stress)}", stress, _on_line(cc, stress))
        series.append(drawing.marked(mark, 0, answer=True))
    return drawing.chart("Compression curve", series)


def _on_line(slope: Slope, stress: float) -> float:
    return slope.intercept - slope.index * log10(stress)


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
        title = f"Field curve: Cc = {field.cc:.3g}"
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
            Column("Lab Cαε", "", "General"),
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
        row.add(dashed(each.c_alpha_strain), figures(each.c_alpha_strain, 2))
        row.add(dashed(each.void_index))
        before = [stress, void_ratio]


def _write_loops(page: Page, result: CurveResult) -> None:
    if not result.loops:
        return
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
        for slope in map(found, slopes):
            row.add(slope.index if slope else NO_ANSWER, figures(slope.index if slope else None))
        row.add(
            joined("; ", dict.fromkeys(s.reason for s in slopes if isinstance(s, Undetermined)))
        )
