"""The Oedometer job, and the import of a laboratory's file into it."""

from pathlib import Path

from claycalc._excel.expression import Expr, where
from claycalc._forms.changes import out_of_date
from claycalc._forms.filled import Filled
from claycalc._forms.listing import write_inputs
from claycalc._jobs.job import Job, Report, Task
from claycalc._jobs.oedometer.correlations_sheet import write_correlations
from claycalc._jobs.oedometer.detail_sheets import write_curve, write_step
from claycalc._jobs.oedometer.example import example
from claycalc._jobs.oedometer.form import FORM
from claycalc._jobs.oedometer.inputs import analyse_form
from claycalc._jobs.oedometer.lab_source import Reading
from claycalc._jobs.oedometer.layers_sheet import write_layers
from claycalc._jobs.oedometer.opening import open_file, template_contents
from claycalc._jobs.oedometer.pages import Pages
from claycalc._jobs.oedometer.summary_sheet import details, headlines, listings, write_summary
from claycalc._sheets.book import Book


def _run(task: Task) -> Report:
    analysis = analyse_form(task.filled)
    book = task.book("Oedometer")
    pages = Pages(book, _stale_line(book, task.filled))
    write_inputs(write_summary(pages, analysis), task.filled)
    write_layers(pages, analysis.tests)
    write_correlations(pages, analysis)
    for number, test in enumerate(analysis.tests, 1):
        write_curve(pages, number, test)
        task.progress(number, len(analysis.tests))
    for number, step in enumerate(analysis.steps, 1):
        write_step(pages, number, step)
    notes = headlines(analysis)
    if details(analysis):
        notes.append("Read the warnings on the sheet Summary.")
    return Report(book.sheets(), listings(analysis), notes)


def _stale_line(book: Book, filled: Filled) -> Expr:
    words = "Out of date: the inputs have changed. Press Interpret, or run claycalc build."
    line = book.hidden_page("message", [44, 20]).labelled("Message")
    return line.put(where(out_of_date(book, filled), words, ""))


OEDOMETER = Job(
    FORM,
    "Oedometer",
    "Interpret",
    "Cc, Cs, preconsolidation stress and cv from oedometer tests, with each construction.",
    example,
    _run,
)
JOBS = (OEDOMETER,)


def import_lab_file(path: Path) -> Report:
    """A new workbook: the template filled from a laboratory's file, and interpreted."""
    reading = Reading(path)
    return OEDOMETER.workbook(template_contents(open_file(reading), reading))
