"""The NCL and ICL jobs."""

from claycalc._jobs.curves.example import example
from claycalc._jobs.curves.forms import BOTH_FORM, ICL_FORM, NCL_FORM
from claycalc._jobs.curves.icl import run_icl
from claycalc._jobs.curves.ncl import run_ncl
from claycalc._jobs.job import Job, Report, Task


def _run_both(task: Task) -> Report:
    ncl, icl = run_ncl(task), run_icl(task)
    sheets = sorted(ncl.sheets + icl.sheets, key=lambda sheet: sheet.hidden)
    return Report(sheets, ncl.listings + icl.listings, ncl.notes + icl.notes)


JOBS = (
    Job(
        NCL_FORM,
        "NCL",
        "Build NCL",
        "Normal consolidation lines of a table of soils, from the liquid limit.",
        example,
        run_ncl,
    ),
    Job(
        ICL_FORM,
        "ICL",
        "Build ICL",
        "Intrinsic compression lines of a table of soils, with the void index.",
        example,
        run_icl,
    ),
)
# The template curves, and what a plain table of soils becomes. It answers to those buttons too.
BOTH_CURVES = Job(
    BOTH_FORM,
    "NCL and ICL",
    "Build curves",
    "Both compression lines of a table of soils, in one workbook.",
    example,
    _run_both,
)
