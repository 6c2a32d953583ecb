"""The library workbook: every closed-form function as a named LAMBDA, listed on one sheet."""

import itertools
import warnings
from collections import Counter
from dataclasses import replace

from claycalc._catalogue import Formula, Parameter
from claycalc._catalogue.coerce import is_blank
from claycalc._catalogue.lambdas import lambda_text
from claycalc._catalogue.native import equation_text
from claycalc._excel.expression import Call
from claycalc._excel.text import cell_formula
from claycalc._jobs.job import Listing, Report
from claycalc._sheets import styles
from claycalc._sheets.book import title_block
from claycalc._sheets.description import Cell
from claycalc._sheets.page import Column, Page, Table
from claycalc._surface import entries
from claycalc._version import __version__

VERSION_STEP = "claycalc_version"
_SMALL = replace(styles.TEXT, size=9, valign="top")
_RESULT = replace(_SMALL, align="right")
_WIDTHS = (36, 42, 20, 11, 11, 7)
_SIDE_MARGIN = 0.4  # inches, at which the small type prints at 7 points
_SYMBOLS_TO_A_PARAGRAPH = 10
_FUNCTIONS = (
    Column("Function, and its arguments in order", style=_SMALL),
    Column("Equation", style=_SMALL),
    Column("What it gives, its source and its published range", span=4, style=_SMALL),
)
_EXAMPLES = (
    Column("Function", style=_SMALL),
    Column("Arguments, in order, as in the example", span=2, style=_SMALL),
    Column("Live example", style=_RESULT),
    Column("Should give", style=_RESULT),
    Column("Unit", style=replace(_SMALL, indent=1)),
)
_HOW_TO = (
    "Each function below is a named LAMBDA in this workbook. It needs Excel for Microsoft 365 or "
    "Excel 2024, on Windows, a Mac or the web, and no add-in. It has the name, arguments, defaults "
    "and errors of the add-in's function, and takes a cell, row, column or block. Older Excel and "
    "LibreOffice have no LAMBDA, and show errors under Live examples, at the foot of this sheet.",
    "To use them in another workbook: open both, right-click this sheet's tab, choose Move or "
    "Copy, pick the other workbook and tick Create a copy. The names come with the sheet, which "
    "you may then delete. For one function only, copy its live example across. Formulas > Name "
    "Manager shows what a workbook has.",
    "Copying this sheet does not replace the definitions that a workbook already has. To see their "
    f"version, select one in Name Manager: it reads LET({VERSION_STEP}, …) near its start, and "
    "one without that is from 1.0.0. To upgrade, press Update library on the add-in's Clay tab. "
    "Without the add-in, delete every CLAY_ name in Name Manager, and then copy this sheet.",
    "#NUM! means an impossible input or result, #N/A a blank, and #VALUE! text that is no number "
    "or option. Outside its published range a function still returns its value. Give percentages "
    "as 60, not 60%. An argument in square brackets may be left out. log is base 10. E1, E2 and "
    "so on are the errata in the manual.",
)


def closed_forms() -> list[Formula]:
    """The functions that have a LAMBDA twin."""
    return [entry for entry in entries() if isinstance(entry, Formula) and entry.native]


def definitions() -> dict[str, str]:
    """Each LAMBDA by its name, as a file stores it.

    Each holds the version itself: a name for that alone could be newer than those beside it.
    """
    stamped = f'_xlfn.LET(_xlpm.{VERSION_STEP},"{__version__}",'
    return {
        formula.cell_name: lambda_text(formula).replace("_xlfn.LET(", stamped, 1)
        for formula in closed_forms()
    }


def library() -> Report:
    """Describe the workbook."""
    formulas = closed_forms()
    page = Page("claycalc library", _WIDTHS)
    page.sheet.side_margin = _SIDE_MARGIN
    title_block(page, "claycalc function library", f"Made by claycalc {__version__}.", None)
    for paragraph in _HOW_TO:
        page.note(paragraph, styles.PARAGRAPH)
    page.heading("Functions")
    table = page.table(_FUNCTIONS)
    page.sheet.repeated_row = table.header_row
    for topic, members in itertools.groupby(formulas, lambda formula: formula.topic):
        page.note(topic.value, replace(styles.HEADING, fill=styles.PALE_BLUE))
        for formula in members:
            table.row(_call(formula), equation_text(formula), _facts(formula))
    page.heading("Symbols of the arguments")
    for line in _symbols(formulas):
        page.note(line, replace(styles.PARAGRAPH, size=_SMALL.size))
    page.end_printing("Live examples")
    examples = page.table(_EXAMPLES)
    for formula in formulas:
        _add_example(examples, formula)
    counts = Counter(formula.topic.value for formula in formulas)
    listing = Listing("Named LAMBDAs", ("Topic", "Functions"), list(counts.items()))
    return Report([page.sheet], [listing], names=definitions())


def _call(formula: Formula) -> str:
    """The name, over the symbols and units of the arguments."""
    arguments = []
    for each in formula.parameters:
        symbol, unit = each.quantity.symbol, each.quantity.unit
        arguments.append(_if_optional(each, f"{symbol} ({unit})" if unit else symbol))
    result = f"; result in {formula.returns.unit}" if formula.returns.unit else ""
    return f"{formula.cell_name}\n{', '.join(arguments)}{result}"


def _facts(formula: Formula) -> str:
    scope = "; ".join(filter(None, (formula.source.label, formula.range_text, formula.soil)))
    return f"{formula.summary} {scope}. {formula.notes}".rstrip()


def _symbols(formulas: list[Formula]) -> list[str]:
    """What each stands for, in alphabetical order and in short paragraphs."""
    quantities = {each.quantity.name: each.quantity for one in formulas for each in one.parameters}
    ordered = sorted(quantities.values(), key=lambda quantity: quantity.symbol.casefold())
    meanings = [f"{each.symbol}:\N{NO-BREAK SPACE}{each.meaning}." for each in ordered]
    starts = range(0, len(meanings), _SYMBOLS_TO_A_PARAGRAPH)
    return ["   ".join(meanings[at : at + _SYMBOLS_TO_A_PARAGRAPH]) for at in starts]


def _if_optional(parameter: Parameter, text: str) -> str:
    return text if parameter.required else f"[{text}]"


def _add_example(table: Table, formula: Formula) -> None:
    arguments = []
    for each in formula.parameters:
        quantity = each.quantity
        sample = "left out" if is_blank(each.example) else f"{_shown(each.example)} {quantity.unit}"
        arguments.append(f"{_if_optional(each, each.name)}: {quantity.symbol} = {sample}".rstrip())
    row = table.row(formula.cell_name, "; ".join(arguments))
    with warnings.catch_warnings(action="ignore"):
        value = formula.function(**formula.example)
    tiny = isinstance(value, float) and 0 < abs(value) < 1e-3
    look = replace(_RESULT, number_format="0.000E+00" if tiny else "0.0000")
    cell, sheet = row.add(value, look), table.page.sheet
    samples = ("" if is_blank(sample) else sample for sample in formula.example.values())
    call = cell_formula(Call(formula.cell_name, *samples), sheet.name)
    sheet.cells[cell.row, cell.column] = Cell(cell.value, call, look, spills=(1, 1))
    row.add(value, look)
    row.add(formula.returns.unit)


def _shown(sample: float | str) -> str:
    return sample if isinstance(sample, str) else f"{sample:g}"
