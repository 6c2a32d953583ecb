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
_EXCEL_PREFIX = re.compile(rf"({_TEXT})|(?:\[\d+\]|{_QUOTED})!(?=CLAY_\w+\()", re.IGNORECASE)


def blank_arguments(document: Any) -> str:
    """A warning of the first blank cell that is a whole argument of ours, or empty text."""
    for sheet, column, row, formula in _formulas(document):
        for argument in arguments_in(formula):
            if found := _ONE_CELL.fullmatch(argument):
                name = (found[1] or "").strip("'").replace("''", "'")
                holder = document.Sheets.getByName(name) if name else sheet
                cell = found[2] + found[3]
                if not holder.getCellRangeByName(cell).Formula:
                    caller = sheet.getCellByPosition(column, row).AbsoluteName.replace("$", "")
                    return (
                        f"{caller} reads the blank cell {cell}, which Calc passes as 0. Fill it "
                        f"in, or write {cell}:{cell} to pass it as a blank."
                    )
    return ""


def arguments_in(formula: str) -> Iterator[str]:
    """The arguments of each CLAY_ function, apart from those that hold brackets."""
    ours, text = [False], ""
    for token in _TOKEN.findall(formula):
        if token in ("(", "{"):
            ours.append(bool(_OUR_FUNCTION.search(text)))
            text = ""
        elif token in (";", ")", "}"):
            if ours[-1] and ")" not in text:
                yield text.strip()
            if token != ";" and len(ours) > 1:
                ours.pop()
            text = "" if token == ";" else ")"
        else:
            text += token


def repair_links(document: Any) -> None:
    """Excel saves a function of its add-in as [1]!CLAY_X, which Calc does not know."""
    for sheet, column, row, formula in _formulas(document):
        mended = _EXCEL_PREFIX.sub(lambda found: found[1] or "", formula)
        if mended != formula:
            sheet.getCellByPosition(column, row).setFormula(mended)


def _formulas(document: Any) -> Iterator[tuple[Any, int, int, str]]:
    """Each formula that may call a function of ours, after its sheet, column and row."""
    for sheet in document.Sheets:
        for block in sheet.queryContentCells(_FORMULA_CELLS):
            corner = block.RangeAddress
            for row, formulas in enumerate(block.FormulaArray, corner.StartRow):
                for column, formula in enumerate(formulas, corner.StartColumn):
                    if "CLAY_" in formula.upper():
                        yield sheet, column, row, formula
