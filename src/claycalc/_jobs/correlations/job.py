"""The Correlations job."""

from collections.abc import Sequence

from claycalc._correlations.calibration import FEWEST_SAMPLES
from claycalc._excel.expression import Call, Expr
from claycalc._forms.changes import asks_for_a_run, out_of_date
from claycalc._forms.filled import Filled, Record
from claycalc._jobs.correlations import calibration, methods, properties, summary
from claycalc._jobs.correlations.form import BUTTON, FIELDS, FORM, example
from claycalc._jobs.file_notes import write_file_notes
from claycalc._jobs.job import Job, Report, Task
from claycalc._sheets.arranging import off_the_paper
from claycalc._sheets.book import Book


def run(task: Task) -> Report:
    """Describe the result sheets."""
    records, book = task.filled.tables["samples"], task.book("Correlations")
    measured = [record for record in records if record["cc"].given]
    book.stale = _stale_line(book, task.filled, measured)
    main = book.page("Correlations", "Correlations: summary", summary.WIDTHS)

    page = book.page("Properties", "Correlations: properties and estimate", properties.WIDTHS)
    samples = properties.write_properties(book, page, records)
    estimates = properties.write_estimates(page, samples)
    book.charts(page, summary.plasticity_chart(book, samples), height=380)
    page = book.page("Cc methods", "Correlations: published methods", methods.widths(len(samples)))
    columns = methods.write_methods(page, "cc", samples)
    results = list(map(calibration.Predictions, samples, estimates, columns))
    page = book.page(
        "Other methods", "Correlations: Cs, σ′p, k and cv", methods.widths(len(samples))
    )
    others = [methods.write_methods(page, each, samples) for each in methods.OTHER_QUANTITIES]
    if not any(column.spread.methods.value for table in others for column in table):
        off_the_paper(page)  # it holds only dashes

    if len(measured) < FEWEST_SAMPLES:
        rows, listing, note = summary.write_summary(book, main, results, None)
        listings = [listing]
    else:
        page = book.page("Calibration", "Correlations: site calibration", calibration.WIDTHS)
        working = book.page("Calibration working", "Correlations: working", calibration.WIDTHS)
        off_the_paper(working)
        best, ranking = calibration.write_calibration(book, page, working, results)
        rows, listing, note = summary.write_summary(book, main, results, best)
        book.charts(
            page, summary.calibration_chart(rows, (sum(page.sheet.widths), 420)), height=420
        )
        listings = [listing, ranking]
    summary.write_index_tests(main, samples)
    for chart in summary.cc_charts(rows):
        book.charts(main, chart, height=380)
    write_file_notes(main, task.filled)
    main.end_printing("The samples among well-known correlations")
    for chart in summary.correlation_charts(samples, rows):
        book.charts(main, chart, height=420)

    title = "Correlations: equations and sources"
    page = book.page("Sources", title, methods.SOURCE_WIDTHS, landscape=True)
    methods.write_sources(off_the_paper(page), samples[0])
    return Report(book.sheets(), listings, [note])


def _stale_line(book: Book, filled: Filled, measured: Sequence[Record]) -> Expr:
    """Every number is live, but a new name, row or measured Cc needs a new run."""
    live = [f"samples.{field.key}" for field in FIELDS if field.key != "name"]
    rows_changed = out_of_date(book, filled, [*live, "source_notes.note"])
    _, column = filled.columns["samples"]["cc"]
    known = Call("COUNT", *(record["cc"].ref for record in measured)) if measured else 0
    return asks_for_a_run(rows_changed | (Call("COUNT", column) > known), BUTTON, some_follow=True)


JOBS = (
    Job(
        FORM,
        "Correlations",
        BUTTON,
        "Every correlation side by side on a table of samples, calibrated to the site.",
        example,
        run,
    ),
)
