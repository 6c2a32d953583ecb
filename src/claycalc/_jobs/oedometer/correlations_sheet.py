"""The measured Cc beside the correlations, and the site calibration that it feeds."""

from dataclasses import replace

from claycalc._correlations.calibration import Calibration
from claycalc._correlations.comparison import OUT_OF_RANGE
from claycalc._correlations.methods import OUR_ESTIMATE, method_title
from claycalc._jobs.oedometer.pages import REMARK, sentence
from claycalc._oedometer.analysis import Analysis, Interpreted
from claycalc._oedometer.results import Undetermined
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, equal_chart
from claycalc._sheets.description import Look
from claycalc._sheets.live import dashed
from claycalc._sheets.page import NO_ANSWER, Column, Page

_TESTS_ACROSS = 8
_RANKED = 8
_CHART_HEIGHT = 400  # pixels
_CC = "0.000"
_OUTSIDE = replace(styles.NUMBER, number_format='0.000" *"', colour=styles.AMBER)


def write_correlations(book: Book, analysis: Analysis) -> None:
    """Add the sheet, if any test has a property to correlate with."""
    tests = [test for test in analysis.tests if test.estimates]
    if not tests:
        return
    page = book.page("Cc compared", "Measured Cc and the correlations", (42, *[10] * _TESTS_ACROSS))
    calibration, calibrated = analysis.calibration, analysis.calibrated()
    _write_tests(page, tests, calibrated)
    page.heading("Site calibration")
    if isinstance(calibration, Undetermined):
        page.note(sentence(calibration), styles.PARAGRAPH)
    else:
        _write_ranking(page, calibration, [t.cc for t in tests if t.calibrates and t.cc])
        frame = sum(page.sheet.widths), _CHART_HEIGHT
        book.charts(page, _chart(tests, calibrated, frame), height=_CHART_HEIGHT)
    page.end_printing("Every correlation")
    page.note(
        "The most accurate on published data come first. * marks a value outside the published "
        "range, and a dash one that lacks an input or would not be physical.",
        leads=True,
    )
    for first in range(0, len(tests), _TESTS_ACROSS):
        _write_methods(page, tests[first : first + _TESTS_ACROSS])


def _write_tests(page: Page, tests: list[Interpreted], calibrated: dict[str, float]) -> None:
    page.heading("Each test")
    page.note(
        "The estimate is claycalc's own, from e0, w and the limits, with its 5 to 95 % band. "
        "A calibrated value is given only for soils near those in the calibration.",
        leads=True,
    )
    titles = ("Measured Cc", "Estimate", "5 %", "95 %", "Calibrated")
    table = page.table(
        [
            Column("Test"),
            *(Column(title, "", _CC) for title in titles),
            Column("For calibration", span=3, style=REMARK),
        ]
    )
    for test in tests:
        ours = test.estimate(OUR_ESTIMATE)
        band = ours.band if ours and ours.band else (None, None)
        values = test.cc, ours.value if ours else None, *band, calibrated.get(test.name)
        table.row(test.name, *map(dashed, values), _use(test))


def _use(test: Interpreted) -> str:
    if test.calibrates:
        return "yes"
    if test.cc is None:
        return "no: it has no Cc"
    return "no: Cc is a lower bound" if test.natural else "no: not a natural specimen"


def _write_ranking(page: Page, calibration: Calibration, measured: list[float]) -> None:
    best = calibration.best
    page.note(
        f"For soils like these, with Cc from {min(measured):.3g} to {max(measured):.3g}, "
        f"Cc = {best.bias:.3g} × {method_title(best.method)}. Errors are root mean squares of "
        "ln(measured/predicted). For a new sample, expect an error of "
        f"{calibration.choice_error:.2f}. That comes from predicting each test with a formula and "
        "a factor chosen from the other tests.",
        styles.PARAGRAPH,
        leads=True,
    )
    table = page.table(
        [
            Column("Correlation"),
            Column("Tests", "", "0", span=2),
            Column("Bias", "", "0.00", span=2),
            Column("Error as published", "", "0.00", span=2),
            Column("Error with the bias corrected", "", "0.00", span=2),
        ]
    )
    for fit in calibration.ranking[:_RANKED]:
        table.row(method_title(fit.method), *fit[1:])


def _chart(tests: list[Interpreted], calibrated: dict[str, float], frame: tuple[int, int]) -> Chart:
    series, values = [], []
    for used, label in ((True, "In the calibration"), (False, "Left out")):
        pairs = [(calibrated.get(t.name), t.cc) for t in tests if t.calibrates == used]
        if both := [(x, y) for x, y in pairs if x and y]:
            look = Look(colour(0), "none", marker="circle", hollow=not used)
            series.append(Series(label, [x for x, _ in both], [y for _, y in both], look))
            values += [value for pair in both for value in pair]
    title = "Measured against calibrated Cc"
    return equal_chart(title, "Calibrated Cc", "Measured Cc", values, series, frame)


def _write_methods(page: Page, tests: list[Interpreted]) -> None:
    richest_first = sorted(tests, key=lambda test: -len(test.estimates))
    methods = dict.fromkeys(each.formula.name for test in richest_first for each in test.estimates)
    table = page.table([Column("Correlation"), *(Column(test.name, "", _CC) for test in tests)])
    row = table.row()
    row.add("Measured", replace(styles.TOTAL, align="left"))
    for test in tests:
        row.add(dashed(test.cc), replace(styles.TOTAL, number_format=_CC))
    for method in methods:
        row = table.row(method_title(method))
        for test in tests:
            each = test.estimate(method)
            outside = each is not None and each.range == OUT_OF_RANGE
            row.add(each.value if each else NO_ANSWER, _OUTSIDE if outside else None)
    page.gap()
