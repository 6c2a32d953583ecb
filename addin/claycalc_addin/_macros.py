"""What the ribbon's buttons do."""

import gc
from collections.abc import Callable, Sequence
from pathlib import PureWindowsPath

import xlwings as xw
from xlwings.constants import Link, LinkType

from claycalc._errors import InputError
from claycalc._forms.reading import template_kind
from claycalc._grid import Grid
from claycalc._jobs.job import Job, Report
from claycalc._jobs.registry import (
    CURVES,
    FROM_SETTLEMENT,
    blank_workbook,
    job_for,
    new_workbook,
    templates,
)
from claycalc._log import record
from claycalc_addin._help import help_sheets
from claycalc_addin._importing import (
    add_readings,
    import_file,
    import_points,
    open_section,
    to_settlement,
)
from claycalc_addin._live.book import active_book, open_as_new
from claycalc_addin._live.reading import template_grids
from claycalc_addin._live.writing import DeclinedError
from claycalc_addin._running import run, status_bar
from claycalc_addin._self_test import self_test
from claycalc_addin._updating import update, update_library

_LONGEST_MESSAGE = 900  # a message box does not scroll


@xw.func  # type: ignore[untyped-decorator]
def press(tag: str) -> list[bool | str]:
    """Run a button's macro. Returns whether it succeeded, and what to tell the user."""
    name, *arguments = tag.split(":")
    try:
        return [True, _message(_MACROS[name](xw.Book.caller(), *arguments))]
    except DeclinedError:
        return [True, ""]
    except InputError as error:
        return [False, str(error)]
    except Exception:
        return [False, record(f"The macro {tag}")]
    finally:
        # While Python holds any of its objects, Excel can neither free a workbook nor quit.
        xw._xlwindows.BOOK_CALLER = None
        gc.collect()


def _message(notes: Sequence[str]) -> str:
    text = "\n\n".join(notes)
    if len(text) <= _LONGEST_MESSAGE:
        return text
    return f"{text[:_LONGEST_MESSAGE]}…\n\nThere are {len(notes)} notes in all."


def _new(addin: xw.Book, kind: str) -> list[str]:
    open_as_new(addin, kind, new_workbook(kind))
    return []


def _blank(addin: xw.Book, kind: str) -> list[str]:
    open_as_new(addin, kind, blank_workbook(kind))
    return []


def _run(addin: xw.Book, kind: str) -> list[str]:
    book, job = active_book(addin), templates()[kind]
    grids = template_grids(book)
    if kind == CURVES and (own := template_kind(grids)) in ("ncl", "icl"):
        job = job_for(own)
    if kind in FROM_SETTLEMENT and {template_kind([grid]) for grid in grids} == {"settlement"}:
        note = f"This new workbook holds a copy of the ground of {book.api.Name}."
        report = FROM_SETTLEMENT[kind](grids, status_bar(book.excel, job.button))
        open_as_new(addin, kind, report)
        return [note, *report.notes]
    return run(addin, book, job, grids)


def _draw_all(addin: xw.Book) -> list[str]:
    book = active_book(addin)
    grids = template_grids(book)
    return run(addin, book, _job_of(book.api.Name, grids), grids, all_charts=True)


def _job_of(name: str, grids: Sequence[Grid]) -> Job:
    kind = template_kind(grids)
    if kind is None:
        raise InputError(f"{name} is not a claycalc template.")
    return job_for(kind)


def _update(addin: xw.Book) -> list[str]:
    book = active_book(addin)
    return update(addin, book, _job_of(book.api.Name, template_grids(book)))


def _help(addin: xw.Book) -> list[str]:
    open_as_new(addin, "claycalc help", Report(help_sheets()))
    return []


def _repair(addin: xw.Book) -> list[str]:
    book, here = active_book(addin).api, addin.api.FullName
    stale = [
        link
        for link in book.LinkSources(Link.xlExcelLinks) or ()
        if _is_this_add_in(PureWindowsPath(link), PureWindowsPath(here))
    ]
    if not stale:
        return [f"No formula in {book.Name} points to the add-in in another place."]
    for sheet in book.Worksheets:
        if sheet.ProtectContents:
            raise InputError(f"{sheet.Name} is protected. Choose Review, Unprotect Sheet.")
    for link in stale:
        book.ChangeLink(link, here, LinkType.xlLinkTypeExcelLinks)
    return [f"Formulas that pointed to {link} now use the add-in on this PC." for link in stale]


def _is_this_add_in(link: PureWindowsPath, here: PureWindowsPath) -> bool:
    """True for another copy: one of the same name, or one such as claycalc (1).xlam."""
    named_so = link.match("claycalc*.xlam") or link.name.lower() == here.name.lower()
    return named_so and link != here


_MACROS: dict[str, Callable[..., list[str]]] = {
    "new": _new,
    "blank": _blank,
    "run": _run,
    "points": import_points,
    "to-settlement": to_settlement,
    "charts": _draw_all,
    "update": _update,
    "import": import_file,
    "section": open_section,
    "add-readings": add_readings,
    "help": _help,
    "self-test": self_test,
    "repair": _repair,
    "library": lambda addin: update_library(active_book(addin)),
}
