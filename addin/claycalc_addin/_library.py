"""Bring the LAMBDAs that a workbook has taken from the function library up to date."""

import re
from collections.abc import Collection

from claycalc._errors import InputError
from claycalc._jobs.library import VERSION_STEP, definitions
from claycalc._version import __version__
from claycalc_addin._live.book import DefinedName, OpenBook


def update_library(book: OpenBook) -> list[str]:
    """Redefine the workbook's library functions, also the copies that are local to a sheet."""
    newest = definitions()
    found = _library_names(book, newest)
    if not found:
        raise InputError(
            f"{book.api.Name} has no functions of the library. To add them, choose New from "
            "template, Function library."
        )
    versions = sorted({_version_of(each.formula) for each in found})
    question = (
        f"{book.api.Name} has library functions of claycalc {' and '.join(versions)}.\n\n"
        f"Replace them with those of claycalc {__version__}? A result may change where a formula "
        "has been corrected, and any change that you made to these definitions will be lost."
    )
    if not book.ask(question):
        return []
    with book.calculation_paused(), book.script(book.api.Names) as names:
        # By position, because on the active sheet a local name hides the workbook's. All are
        # fetched first: a new definition adds hidden names to the list, and so moves the others.
        stale = [(names.Item(book.names.index(each) + 1), each.name.upper()) for each in found]
        for definition, name in stale:
            definition.RefersTo = as_typed(newest[name])
    del book.names  # to be read again
    for each in _library_names(book, newest):
        if _version_of(each.formula) != __version__:
            raise InputError(
                f"Excel has kept the old definition of {each.full_name}. Go to a sheet other than "
                "the library's, and press Update library again."
            )
    return [f"{len(found)} definitions are now those of claycalc {__version__}."]


def _library_names(book: OpenBook, newest: Collection[str]) -> list[DefinedName]:
    return [n for n in book.names if n.name.upper() in newest and "LAMBDA(" in n.formula]


def _version_of(formula: str) -> str:
    found = re.search(rf'{VERSION_STEP}[,;] *"([^"]+)"', formula)
    return found[1] if found else "1.0.0"


def as_typed(stored: str) -> str:
    """Without the prefixes that only a file has; an optional argument is typed in brackets."""
    return re.sub(r"_xl(?:fn|pm|ws)\.", "", re.sub(r"_xlop\.(\w+)", r"[\1]", stored))
