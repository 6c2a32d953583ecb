"""The Oedometer job, and the import of a laboratory's file into it."""

from pathlib import Path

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
from claycalc._jobs.oedometer.summary_sheet import details, headlines, listings, write_summary


def _run(task: Task) -> Report:
    analysis = analyse_form(task.filled)
    book = task.book("Oedometer", OEDOMETER.button)
    write_inputs(write_summary(book, analysis), task.filled)
    write_layers(book, analysis.tests)
    write_correlations(book, analysis)
    for number, test in enumerate(analysis.tests, 1):
        write_curve(book, number, test)
        task.progress(number, len(analysis.tests))
    for number, step in enumerate(analysis.steps, 1):
        write_step(book, number, step)
    notes = headlines(analysis)
    if details(analysis):
        notes.append("Read the warnings on the sheet Summary.")
    return Report(book.sheets(), listings(analysis), notes)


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
