"""The buttons that make a new workbook from one of the user's files or workbooks."""

import functools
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
from claycalc._jobs.curves import links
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

_LAB_FILES = "Laboratory files,*.ags;*.csv;*.txt;*.xlsx;*.xlsm"
_READINGS = "Readings,*.csv;*.txt;*.xlsx;*.xlsm"
_LONGEST_PROMPT = 255
_WHICH_PRESSURE = (
    "What pressure will the load add? Type it in kPa, or with its unit, as in 800 psf. The "
    "evidence is read for that rise in stress, or if you leave this blank, for "
    f"{USUAL_INCREASE:g} kPa."
)


def _ask_for_file(excel: Any, files: str, title: str) -> Path | None:
    """None if the user cancels."""
    chosen = excel.GetOpenFilename(f"{files},All files,*.*", 1, title)
    return None if chosen is False else Path(chosen)


def _ask(excel: Any, prompt: str, title: str, offered: str = "") -> Any:
    """The text that is typed, or False if the user cancels."""
    return excel.InputBox(textwrap.shorten(prompt, _LONGEST_PROMPT), title, offered)


def import_file(addin: xw.Book, kind: str) -> list[str]:
    """Ask for a file, and open it in a new workbook of this template."""
    files, title, read = _IMPORTS[kind]
    path = _ask_for_file(addin.app.api, files, title)
    report = None if path is None else read(addin.app.api, path)
    if report is None:
        return []
    open_as_new(addin, kind, report)
    return report.notes


def add_readings(addin: xw.Book) -> list[str]:
    """Ask for a surveyor's file, and open a copy of this workbook with its new readings."""
    book, excel = active_book(addin), addin.app.api
    name = book.api.Name
    if (path := _ask_for_file(excel, _READINGS, f"Add readings to {name}")) is None:
        return []
    content, progress = book.saved_copy, status_bar(excel, "Add readings")

    def make(file: list[Grid], stated: Stated) -> Report:
        return with_readings_added(content, name, book.folder, file, stated, progress)

    if (report := _asking_of_dates(excel, path, make)) is None:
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
        question = textwrap.shorten(error.question, _LONGEST_PROMPT - len(choices) - 1)
        answer = _ask(excel, f"{question} {choices}", "How are the dates written?")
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
        hole = _ask(excel, prompt, "Ground model", holes[0])
    if hole is False:
        return None
    answer = _ask(excel, _WHICH_PRESSURE, "Ground model")
    return None if answer is False else ground_workbook(path, hole, Given(_pressure(answer)))


def _scheme(excel: Any, path: Path) -> Report | None:
    prompt = "Which holes, in order along the road and with commas between? If blank, all."
    holes = _ask(excel, prompt, "Road from boreholes")
    answer = holes is not False and _ask(excel, _WHICH_PRESSURE, "Road from boreholes")
    if answer is False:
        return None
    return scheme_workbook(path, holes, _pressure(answer), status_bar(excel, "Importing"))


def open_section(addin: xw.Book) -> list[str]:
    """Ask for a section of the active scheme, and open it in the settlement template."""
    book = active_book(addin)
    grids = template_grids(book)
    names = section_names(grids)
    prompt = f"Which section? Type its name or its chainage: {', '.join(names)}"
    name = _ask(addin.app.api, prompt, "Open section", names[0])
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


def import_points(addin: xw.Book) -> list[str]:
    """Ask for a file of tests, and open a copy of the active workbook with their points."""
    curves, excel = _active_curves(addin), addin.app.api
    if (path := _ask_for_file(excel, _LAB_FILES, "Import points")) is None:
        return []
    report = links.with_points(curves, path, functools.partial(_asked_pairs, excel))
    open_as_new(addin, f"{PureWindowsPath(curves.name).stem} points", report)
    return [f"This new workbook has the inputs of {curves.name}, and the points.", *report.notes]


def to_settlement(addin: xw.Book) -> list[str]:
    """Open a settlement workbook with a layer for each soil of the active workbook."""
    report = links.to_settlement(_active_curves(addin))
    open_as_new(addin, "settlement", report)
    return report.notes


def _active_curves(addin: xw.Book) -> links.Curves:
    book = active_book(addin)
    return links.Curves.in_grids(template_grids(book), book.api.Name)


def _asked_pairs(excel: Any, soils: list[str], tests: list[str]) -> dict[str, str]:
    """Each soil's test, as the user names it. Cancel leaves the other soils with none."""
    pairs: dict[str, str] = {}
    for soil in soils:
        if not (left := [test for test in tests if test not in pairs.values()]):
            break
        prompt = f"Which test is of {soil}? Leave this blank for none. Tests: {', '.join(left)}"
        offered = left[0] if len(soils) == len(tests) == 1 else ""
        answer = _ask(excel, prompt, "Import points", offered)
        if answer is False:
            break
        if answer.strip():
            pairs[soil] = answer.strip()
    return pairs


# The template that a file goes into: the files offered, the title of that dialog, and the reader.
_IMPORTS: dict[str, tuple[str, str, Callable[[Any, Path], Report | None]]] = {
    "oedometer": (_LAB_FILES, "Import lab file", lambda _, path: import_lab_file(path)),
    "settlement": (
        "AGS files and cone tables,*.ags;*.csv;*.txt;*.xlsx",
        "Ground model",
        _ground_model,
    ),
    "scheme": ("AGS files,*.ags", "Road from boreholes", _scheme),
    "correlations": (
        _LAB_FILES,
        "Import index tests",
        lambda excel, path: workbook_from(path, SAMPLES, status_bar(excel, "Importing")),
    ),
    "monitoring": (_READINGS, "Import plate readings", _plate_readings),
}
