"""One table of all tests and one of all load steps, on a sheet and in the terminal."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from claycalc._jobs.job import Listing
from claycalc._jobs.oedometer import drawing
from claycalc._jobs.oedometer.lab_source import how_read
from claycalc._jobs.oedometer.pages import (
    STRESS_METHODS,
    TIME_METHODS,
    figures,
    fitting_height,
)
from claycalc._messages import Measure, Message, gravity_of, joined, pieces_of
from claycalc._oedometer.analysis import Analysis, Interpreted
from claycalc._oedometer.records import LoadStep, OedometerTest
from claycalc._oedometer.results import StepResult, Trace, Undetermined, found
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import colour
from claycalc._sheets.page import MUST_KNOW, NO_ANSWER, Column, Page

_WIDTHS = (22, *[8] * 4, *[10.5] * 5, 8, 8, 7, 8, 9)
_CURVES_TO_A_CHART = 8
_CC_COLUMN = 3
_TEST_COLUMNS = (
    Column("Test"),
    Column("Depth", "m", "0.00"),
    Column("e0", "", "0.000", name="void ratio"),
    Column("Cc", "", "0.000", name="cc"),
    Column("Cs", "", "0.000", name="cs"),
    *(Column(name, "kPa", "#,##0", name=key) for key, (name, _) in STRESS_METHODS.items()),
    Column("σ′p adopted", "kPa", "#,##0", style=styles.TOTAL, name="preconsolidation"),
    Column("Lab σ′p", "kPa", "#,##0"),
    Column("σ′v0", "kPa", "#,##0"),
    Column("OCR", "", "0.00", name="ocr"),
    Column("Δe/e0", "", "0.000"),
    Column("Warnings", "", "0"),
)
_STEP_COLUMNS = (
    Column("Load step"),
    Column("Readings", "", "#,##0", span=2),
    *(
        Column(f"cv, {name.lower()}", "m²/yr", "General", span=2, name=f"cv {name}")
        for name in TIME_METHODS.values()
    ),
    Column("Cα", "", "General", span=2, name="c alpha"),
    Column("Warnings", "", "0", span=4),
)
_AT_LEAST = replace(styles.NUMBER, number_format='"≥ "0.000')


def _test_row(test: Interpreted) -> list[float | str]:
    result, quality = test.result, found(test.result.quality)
    values = (
        result.test.depth,
        result.initial_void_ratio,
        test.cc,
        test.cs,
        *result.stresses.values(),
        found(result.adopted_preconsolidation),
        result.test.reported.preconsolidation,
        result.test.in_situ_stress,
        found(result.ocr),
        quality.ratio if quality else None,
        len(result.warnings),
    )
    return [test.name, *(NO_ANSWER if value is None else float(value) for value in values)]


def _step_row(result: StepResult) -> list[float | str]:
    cv = map(found, result.cv.values())
    values = len(result.step.minutes), *cv, found(result.c_alpha), len(result.warnings)
    return [result.step.name, *(NO_ANSWER if value is None else float(value) for value in values)]


def listings(analysis: Analysis) -> list[Listing]:
    """The tables for the terminal, which fits fewer columns."""
    names = [name for name, _ in STRESS_METHODS.values()]
    tests = []
    for test in analysis.tests:
        name, _, e0, cc, cs, *stresses = _test_row(test)[:9]
        shown = [float(f"{v:.3g}") if isinstance(v, float) else v for v in (cc, cs, *stresses)]
        if test.result.cc_is_lower_bound:
            shown[0] = f">= {shown[0]}"
        tests.append([name, e0, *shown])
    steps = [_step_row(step)[:-1] for step in analysis.steps]
    both = [
        Listing("Compression curves, with σ′p in kPa", ["Test", "e0", "Cc", "Cs", *names], tests),
        Listing(
            "Load steps, with cv in m²/yr",
            ["Step", "Readings", *TIME_METHODS.values(), "Cα"],
            steps,
        ),
    ]
    return [listing for listing in both if listing.rows]


def headlines(analysis: Analysis) -> list[str]:
    """What concerns the file as a whole."""
    return _failures(analysis) + analysis.warnings


def _failures(analysis: Analysis) -> list[str]:
    return [Message("{} was not interpreted. {}", *each) for each in analysis.failures]


def details(analysis: Analysis) -> list[str]:
    """Each warning and each reason for a dash, once, after the names that it concerns."""
    return sorted(_merged(_remarks(analysis), analysis), key=gravity_of, reverse=True)


def sources(analysis: Analysis) -> list[str]:
    """Where each quantity was read, and what was not used. Lines of an AGS file are left out."""
    measured: list[OedometerTest | LoadStep] = [test.result.test for test in analysis.tests]
    measured += [step.step for step in analysis.steps]
    remarks = (
        (each.name, sentence) for each in measured for sentence in how_read(each, lines=False)
    )
    return _merged(remarks, analysis)


def _merged(remarks: Iterable[tuple[str, str]], analysis: Analysis) -> list[str]:
    """Each remark once. Of those that differ only in their figures, the later give just those."""
    causes: dict[object, dict[str, list[str]]] = {}
    for name, remark in dict.fromkeys(remarks):
        wording = tuple(each for each in pieces_of(remark) if not isinstance(each, Measure))
        causes.setdefault(wording, {}).setdefault(remark, []).append(name)
    everything = len(analysis.tests) + len(analysis.steps)
    merged: list[str] = []
    for (first, names), *others in map(dict.items, causes.values()):
        whose = "All" if len(names) == everything > 1 else ", ".join(names)
        words = Message("{}: {}", whose, first)
        if others:
            rest = (Message("{} ({})", ", ".join(each), _figures_in(at)) for at, each in others)
            words = Message("{} Likewise {}.", words, joined("; ", rest), gravity=words.gravity)
        merged.append(words)
    return merged


def _figures_in(remark: str) -> str:
    measures = (each for each in pieces_of(remark) if isinstance(each, Measure))
    return joined(", ", (Message("{}", each) for each in measures))


def _remarks(analysis: Analysis) -> Iterator[tuple[str, str]]:
    for result in (test.result for test in analysis.tests):
        stresses = {STRESS_METHODS[key][0]: each for key, each in result.preconsolidation.items()}
        missing = _missing({"Cc": result.cc, "Cs": result.cs, **_by_method("σ′p", stresses)})
        yield from ((result.test.name, each) for each in [*result.warnings, *missing])
    for step in analysis.steps:
        cv = {TIME_METHODS[key].lower(): each for key, each in step.cv.items()}
        missing = _missing(_by_method("cv", cv))
        yield from ((step.step.name, each) for each in [*step.warnings, *missing])


def _by_method(symbol: str, results: Mapping[str, object]) -> dict[str, object]:
    """One entry stands for all the methods if they agree, as when one reason rules them out."""
    if len(distinct := set(results.values())) == 1:
        return {symbol: distinct.pop()}
    return {f"{symbol} by {method}": each for method, each in results.items()}


def _missing(results: Mapping[str, object]) -> list[str]:
    return [
        Message("{} is {}.", name, each)
        for name, each in results.items()
        if isinstance(each, Undetermined)
    ]


def write_summary(book: Book, analysis: Analysis) -> Page:
    """Add the sheet."""
    page = book.page("Summary", "Oedometer tests: summary", _WIDTHS, landscape=True)
    for failure in _failures(analysis):
        page.alert(failure)
    if analysis.tests:
        _write_tests(page, analysis.tests)
    if analysis.steps:
        page.heading("Load steps")
        table = page.table(_STEP_COLUMNS)
        for values in map(_step_row, analysis.steps):
            row = table.row(*values[:2])
            for value, count in zip(values[2:-1], (3, 3, 3, 2), strict=True):
                row.add(value, figures(value if isinstance(value, float) else None, count))
            row.add(values[-1])
    page.warnings(analysis.warnings + details(analysis), MUST_KNOW)
    _draw_curves(book, page, analysis.tests)
    return page


def _write_tests(page: Page, tests: list[Interpreted]) -> None:
    page.heading("Compression curves")
    page.note(
        "Cc and Cs are least-squares slopes of e against log σ′. σ′p is found by four methods, and "
        "Casagrande's is adopted unless the test's own sheet says otherwise. A dash means that the "
        "test cannot give the result, and ≥ that it may have stopped short of the virgin line.",
        leads=True,
    )
    table = page.table(_TEST_COLUMNS)
    for test in tests:
        row = table.row(key=test.name)
        for column, value in enumerate(_test_row(test)):
            bound = column == _CC_COLUMN and test.result.cc_is_lower_bound
            row.add(value, _AT_LEAST if bound else None)


def _draw_curves(book: Book, page: Page, tests: list[Interpreted]) -> None:
    """Like with like, so that a peat does not flatten the clays."""
    curves = [drawing.measured_curve(test.result, test.name) for test in tests]
    groups: list[list[Trace]] = []
    for curve in sorted(curves, key=lambda curve: max(curve.y)):
        if (
            not groups
            or len(groups[-1]) == _CURVES_TO_A_CHART
            or max(curve.y) > 4 * max(groups[-1][0].y)
        ):
            groups.append([])
        groups[-1].append(curve)
    charts = [
        drawing.chart(
            "Compression curves" + (f", {number} of {len(groups)}" if len(groups) > 1 else ""),
            [
                drawing.points(curve, colour(place))
                for place, curve in enumerate(sorted(group, key=curves.index))
            ],
        )
        for number, group in enumerate(groups, 1)
    ]
    book.in_pairs(page, charts, height=fitting_height(page, 290, 480))
