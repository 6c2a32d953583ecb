"""The buttons that lead into a curves workbook and out of it."""

import functools
import textwrap
from pathlib import Path, PureWindowsPath
from typing import Any

import xlwings as xw

from claycalc._jobs.curves import links
from claycalc_addin._importing import LAB_FILES, LONGEST_PROMPT
from claycalc_addin._live.book import active_book, open_as_new
from claycalc_addin._live.reading import template_grids


def import_points(addin: xw.Book) -> list[str]:
    """Ask for a file of tests, and open a copy of the active workbook with their points."""
    curves, excel = _active_curves(addin), addin.app.api
    chosen = excel.GetOpenFilename(f"{LAB_FILES},All files,*.*", 1, "Import points")
    if chosen is False:
        return []
    report = links.with_points(curves, Path(chosen), functools.partial(_asked_pairs, excel))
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
        answer = excel.InputBox(textwrap.shorten(prompt, LONGEST_PROMPT), "Import points", offered)
        if answer is False:
            break
        if answer.strip():
            pairs[soil] = answer.strip()
    return pairs
