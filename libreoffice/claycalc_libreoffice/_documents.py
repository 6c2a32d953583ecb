"""Read the formulas of an open workbook, for what a function cannot see from its arguments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

_FORMULA_CELLS = 16
_QUOTED = r"""'(?:[^']|'')*'"""
_TEXT = r'"(?:[^"]|"")*"'
_TOKEN = re.compile(rf"{_TEXT}|{_QUOTED}|[(){{}};]|[^\"'(){{}};]+")
_OUR_FUNCTION = re.compile(r"(?<!\w)CLAY_\w+\s*$", re.IGNORECASE)
_ONE_CELL = re.compile(rf"(?:\$?({_QUOTED}|\w+)\.)?\$?([A-Z]{{1,3}})\$?(\d+)")
# Excel saves a function of its add-in as [1]!CLAY_X. Calc puts a name that it missed in lower case.
_NOT_UNDERSTOOD = re.compile(
    rf"({_TEXT})|(?:\[\d+\]!(?i:(?:ORG\.CLAYCALC\.FUNCTIONS\.)?(CLAY_\w+))|\b(clay_\w+))(?=\()"
)


def blank_arguments(document: Any) -> str:
    """A warning of the first blank cell that is a whole argument of ours, or empty text."""
    names = set(document.NamedRanges.ElementNames)
    for sheet, column, row, formula in _formulas(document):
        for argument in arguments_in(formula):
            if argument in names:
                cell = document.NamedRanges.getByName(argument).ReferredCells
            elif found := _ONE_CELL.fullmatch(argument):
                name = (found[1] or "").strip("'").replace("''", "'")
                holder = document.Sheets.getByName(name) if name else sheet
                cell = holder.getCellRangeByName(found[2] + found[3])
            else:
                continue
            if getattr(cell, "Formula", None) == "":  # a longer range has no such property
                caller, blank = _address(sheet.getCellByPosition(column, row)), _address(cell)
                # A1:A1 arrives as a blank too, but a save as .xlsx shortens it to A1.
                return (
                    f"{caller} reads the blank cell {blank}, which Calc passes as 0. Fill it in, "
                    f'or write IF({argument}="";"";{argument}) to pass it as a blank.'
                )
    return ""


def _address(cell: Any) -> str:
    return str(cell.AbsoluteName).replace("$", "")


def arguments_in(formula: str) -> Iterator[str]:
    """The arguments of each CLAY_ function, apart from those that hold brackets."""
    ours, text = [False], ""
    for token in _TOKEN.findall(formula):
        if token in ("(", "{"):
            ours.append(bool(_OUR_FUNCTION.search(text)))
            text = ""
        elif token in (";", ")", "}"):
            if ours[-1] and not text.startswith(")"):
                yield text.strip()
            if token != ";" and len(ours) > 1:
                ours.pop()
            text = "" if token == ";" else ")"
        else:
            text += token


def repair_links(document: Any) -> None:
    """Enter again each formula whose function of ours was not understood on loading."""
    for name in document.NamedRanges:
        if (mended := repaired(name.Content)) != name.Content:
            name.Content = mended
    done = set()
    for sheet, column, row, formula in _formulas(document):
        if (mended := repaired(formula)) == formula:
            continue
        cell = sheet.getCellByPosition(column, row)
        if not formula.startswith("{"):
            cell.setFormula(mended)
            continue
        array = sheet.createCursorByRange(cell)
        array.collapseToCurrentArray()
        if array.AbsoluteName not in done:
            done.add(array.AbsoluteName)
            array.setArrayFormula(mended[1:-1])


def repaired(formula: str) -> str:
    """With our functions under their plain names. Text in quotes stays as it is."""
    return _NOT_UNDERSTOOD.sub(lambda found: found[1] or (found[2] or found[3]).upper(), formula)


def _formulas(document: Any) -> Iterator[tuple[Any, int, int, str]]:
    """Each formula that may call a function of ours, after its sheet, column and row."""
    for sheet in document.Sheets:
        for block in sheet.queryContentCells(_FORMULA_CELLS):
            corner = block.RangeAddress
            for row, formulas in enumerate(block.FormulaArray, corner.StartRow):
                for column, formula in enumerate(formulas, corner.StartColumn):
                    if "CLAY_" in formula.upper():
                        yield sheet, column, row, formula
