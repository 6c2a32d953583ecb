"""Every template, in the order of the ribbon."""

from claycalc._errors import InputError
from claycalc._forms.form import Contents
from claycalc._forms.layout import lay_out
from claycalc._jobs.correlations import job as correlations
from claycalc._jobs.curves import job as curves
from claycalc._jobs.job import Job, Report
from claycalc._jobs.library import library
from claycalc._jobs.monitoring import job as monitoring
from claycalc._jobs.oedometer import job as oedometer
from claycalc._jobs.scheme import job as scheme
from claycalc._jobs.settlement import job as settlement
from claycalc._jobs.uncertainty import job as uncertainty
from claycalc._jobs.what_if import job as what_if

CURVES, LIBRARY = "curves", "library"
# By kind: a new workbook that starts from the ground of a settlement workbook
FROM_SETTLEMENT = {"what-if": what_if.from_settlement, "uncertainty": uncertainty.from_settlement}


def jobs() -> dict[str, Job]:
    """The jobs that have a template and a button, by kind."""
    modules = curves, correlations, settlement, scheme, what_if, uncertainty, monitoring, oedometer
    return {job.form.kind: job for module in modules for job in module.JOBS}


def templates() -> dict[str, Job]:
    """Those jobs and the one of both curves, by the name that `claycalc new` takes."""
    return {CURVES: curves.BOTH_CURVES, **jobs()}


def job_for(kind: str) -> Job:
    """The job that calculates a workbook marked with this kind."""
    known = jobs() | {job.form.kind: job for job in (curves.BOTH_CURVES, what_if.WITH_SETTLEMENT)}
    if kind not in known:
        raise InputError(f"This claycalc has no {kind} template. Install a newer claycalc.")
    return known[kind]


def template_titles() -> dict[str, str]:
    """Everything that `new_workbook` can make, by kind."""
    return {**{kind: job.title for kind, job in templates().items()}, LIBRARY: "Function library"}


def new_workbook(kind: str) -> Report:
    """A template with its worked example filled in and calculated."""
    if kind == LIBRARY:
        return library()
    job = templates()[kind]
    return job.workbook(job.example())


def blank_workbook(kind: str, choices: Contents | None = None) -> Report:
    """A template's input sheets with nothing in them, but for any choices of units and paper."""
    if kind not in templates():
        raise InputError(f"The {kind} has no inputs, so it has no blank form.")
    job = templates()[kind]
    # A template that it includes is laid out if the contents name one of its tables.
    tables = {key: () for key, value in job.example().items() if isinstance(value, list | tuple)}
    advice = f"Fill in the yellow cells, then press {job.button} or run claycalc build."
    return Report(lay_out(job.form, {**tables, **(choices or {})}), notes=[advice])
