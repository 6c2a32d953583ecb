"""The buttons that make a new workbook from one of the user's files or workbooks."""

import textwrap
from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import Any

import xlwings as xw

from claycalc._errors import InputError
from claycalc._files.grids import read_grids
from claycalc._files.readings import Stated
from claycalc._files.readings_dates import ORDERS, AmbiguousDatesError
from claycalc._grid import Grid
from claycalc._jobs.ground_model.job import ground_workbook, holes_in
from claycalc._jobs.job import Report
from claycalc._jobs.monitoring.importing import readings_in
from claycalc._jobs.monitoring.job import from_readings, with_readings_added
from claycalc._jobs.oedometer.job import import_lab_file
from claycalc._jobs.scheme.from_site import scheme_workbook
from claycalc._jobs.scheme.job import section_names, section_workbook
from claycalc._jobs.soil_tables.opening import SAMPLES, workbook_from
from claycalc._labels.measures import read_measure
from claycalc._labels.numbers import quoted
from claycalc._site.model import USUAL_INCREASE, Given
from claycalc_addin._live.book import active_book, open_as_new
from claycalc_addin._live.reading import template_grids
from claycalc_addin._running import status_bar

LAB_FILES = "Laboratory files,*.ags;*.csv;*.txt;*.xlsx;*.xlsm"
LONGEST_PROMPT = 255
_WHICH_PRESSURE = (
    "What pressure will the load add? Type it in kPa, or with its unit, as in 800 psf. The "
    "evidence is read for that rise in stress, or if you leave this blank, for "
    f"{USUAL_INCREASE:g} kPa."
)


def import_file(addin: xw.Book, kind: str) -> list[str]:
    """Ask for a file, and open it in a new workbook of this template."""
    files, title, read = _IMPORTS[kind]
    chosen = addin.app.api.GetOpenFilename(f"{files},All files,*.*", 1, title)
    report = None if chosen is False else read(addin.app.api, Path(chosen))
    if report is None:
        return []
    open_as_new(addin, kind, report)
    return report.notes


def add_readings(addin: xw.Book) -> list[str]:
    """Ask for a surveyor's file, and open a copy of this workbook with its new readings."""
    book, excel = active_book(addin), addin.app.api
    name, (files, *_) = book.api.Name, _IMPORTS["monitoring"]
    chosen = excel.GetOpenFilename(f"{files},All files,*.*", 1, f"Add readings to {name}")
    if chosen is False:
        return []
    content, progress = book.saved_copy, status_bar(excel, "Add readings")
    report = _asking_of_dates(
        excel,
        Path(chosen),
        lambda file, stated: with_readings_added(
            content, name, book.folder, file, stated, progress
        ),
    )
    if report is None:
        return []
    open_as_new(addin, PureWindowsPath(name).stem, report)
    return [f"This copy of {name} has the new readings. Save it in the same folder.", *report.notes]


def _plate_readings(excel: Any, path: Path) -> Report | None:
    progress = status_bar(excel, "Importing")
    return _asking_of_dates(
        excel, path, lambda file, stated: from_readings(readings_in(file, stated), {}, progress)
    )


def _asking_of_dates(
    excel: Any, path: Path, make: Callable[[list[Grid], Stated], Report]
) -> Report | None:
    file, choices = read_grids(path), f"Type {', '.join(ORDERS[:-1])} or {ORDERS[-1]}."
    try:
        return make(file, Stated())
    except AmbiguousDatesError as error:
        question = textwrap.shorten(error.question, LONGEST_PROMPT - len(choices) - 1)
        answer = excel.InputBox(f"{question} {choices}", "How are the dates written?", "")
    if answer is False:
        return None
    if (order := " ".join(answer.lower().replace("-", " ").split())) not in ORDERS:
        raise InputError(f"You typed {quoted(answer)}. {choices}")
    return make(file, Stated(date_order=order))


def _ground_model(excel: Any, path: Path) -> Report | None:
    holes = holes_in(path)
    hole = None
    if len(holes) > 1:
        prompt = f"Which hole? Those with the most oedometer tests come first: {', '.join(holes)}"
        hole = excel.InputBox(textwrap.shorten(prompt, LONGEST_PROMPT), "Ground model", holes[0])
    if hole is False:
        return None
    answer = excel.InputBox(_WHICH_PRESSURE, "Ground model", "")
    return None if answer is False else ground_workbook(path, hole, Given(_pressure(answer)))


def _scheme(excel: Any, path: Path) -> Report | None:
    prompt = "Which holes, in order along the road and with commas between? If blank, all."
    holes = excel.InputBox(prompt, "Road from boreholes", "")
    answer = holes is not False and excel.InputBox(_WHICH_PRESSURE, "Road from boreholes", "")
    if answer is False:
        return None
    return scheme_workbook(path, holes, _pressure(answer), status_bar(excel, "Importing"))


def open_section(addin: xw.Book) -> list[str]:
    """Ask for a section of the active scheme, and open it in the settlement template."""
    book = active_book(addin)
    grids = template_grids(book)
    names = section_names(grids)
    prompt = f"Which section? Type its name or its chainage: {', '.join(names)}"
    name = addin.app.api.InputBox(
        textwrap.shorten(prompt, LONGEST_PROMPT), "Open section", names[0]
    )
    if name is False:
        return []
    report = section_workbook(grids, name, status_bar(book.excel, "Open section"))
    open_as_new(addin, "section", report)
    return report.notes


def _pressure(answer: str) -> float | None:
    if not answer.strip():
        return None
    pressure = read_measure(answer, "kPa")
    if pressure <= 0:
        raise InputError(f"The load's pressure must be above 0, and you typed {quoted(answer)}.")
    return pressure


# The template that a file goes into: the files offered, the title of that dialog, and the reader.
_IMPORTS: dict[str, tuple[str, str, Callable[[Any, Path], Report | None]]] = {
    "oedometer": (LAB_FILES, "Import lab file", lambda _, path: import_lab_file(path)),
    "settlement": (
        "AGS files and cone tables,*.ags;*.csv;*.txt;*.xlsx",
        "Ground model",
        _ground_model,
    ),
    "scheme": ("AGS files,*.ags", "Road from boreholes", _scheme),
    "correlations": (
        LAB_FILES,
        "Import index tests",
        lambda excel, path: workbook_from(path, SAMPLES, status_bar(excel, "Importing")),
    ),
    "monitoring": (
        "Readings,*.csv;*.txt;*.xlsx;*.xlsm",
        "Import plate readings",
        _plate_readings,
    ),
}
