"""A hidden sheet that notices when a result has been typed over, cleared, sorted or deleted.

Its formulas are written as text, for speed. Each is true by construction when it is written.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from claycalc._excel.expression import Call, Literal, Ref, Span
from claycalc._excel.text import cell_formula, sheet_prefix
from claycalc._grid import CellError, cell_name
from claycalc._sheets import styles
from claycalc._sheets.description import Cell
from claycalc._sheets.page import Page

# Of the tests in one formula. A cell takes 8,192, but Excel has refused over 911 in an array.
_MOST_CHARACTERS = 850
_LONGEST_TEXT = 80
_MOST_INPUTS = 5000  # past this, one formula typed over another goes unnoticed
# Of a sum. Formulas get more, as each spreadsheet program rounds in its own way.
_VALUE_TOLERANCE, _FORMULA_TOLERANCE = 1e-11, 1e-6


class Guard:
    """`typed_over` is TRUE once a result differs from the run's, and `where` names its sheet."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.where = page.labelled("First sheet whose results were changed").put("")
        self.typed_over = page.labelled("Results were changed").put(False)
        self.where.reads_guard = self.typed_over.reads_guard = True

    def watch(self, pages: Sequence[Page], inputs: Sequence[Ref | Span]) -> None:
        """Record the finished pages. `inputs` are the cells that their formulas may follow."""
        edited = self._count("Inputs edited", _as_they_are(inputs))
        counts = []
        for page in pages:
            tests, sums = _tests_of(page)
            name = page.sheet.name
            count = self._count(name, tests)
            if sums and len(inputs) <= _MOST_INPUTS:
                count += f"+IF({edited}=0,{self._count(name, sums)},0)"
            counts.append((name, f"={count}"))
        first = len(self.page.sheet.heights) + 1
        for name, count in counts:
            self._write(name, count)
        names, totals = (f"{at}{first}:{at}{first + len(counts) - 1}" for at in "AB")
        cells = self.page.sheet.cells
        found = f'=IF(B2,INDEX({names},MATCH(MAX({totals}),{totals},0)),"")'
        cells[self.where.row, 1] = Cell("", found, styles.PLAIN)
        cells[self.typed_over.row, 1] = Cell(False, f"=SUM({totals})>0", styles.PLAIN)

    def _count(self, label: str, tests: Iterable[str]) -> str:
        """Write the tests, and return the text of a sum that is 0 while they all hold."""
        first = len(self.page.sheet.heights) + 1
        for batch in _batches(tests):
            self._write(label, f"=IFERROR(IF(AND({','.join(batch)}),0,1),1)")
        last = len(self.page.sheet.heights)
        return f"SUM(B{first}:B{last})" if last >= first else "0"

    def _write(self, label: str, formula: str) -> None:
        row = self.page.new_row()
        self.page.sheet.cells[row, 0] = Cell(label, None, styles.PLAIN)
        self.page.sheet.cells[row, 1] = Cell(0.0, formula, styles.PLAIN)


def _as_they_are(inputs: Sequence[Ref | Span]) -> Iterator[str]:
    for each in inputs if len(inputs) <= _MOST_INPUTS else ():
        if isinstance(each, Span):
            test = Call("COUNTA", each) == sum(cell.value is not None for cell in each.cells)
        elif isinstance(each.value, float):
            test = Call("COUNT", each) * (each == each.value) == 1
        else:
            test = each == (each.value if isinstance(each.value, str) else "")
        yield cell_formula(test, "")[1:]


def _tests_of(page: Page) -> tuple[list[str], list[str]]:
    """Tests that always hold, and tests of formulas' values that hold until an input changes."""
    sheet, prefix = page.sheet, sheet_prefix(page.sheet.name)
    watched = sorted(
        (column, row, kind)
        for (row, column), cell in sheet.cells.items()
        if (row >= page.title_rows or cell.style.border != "box")  # the title block is free
        and (kind := _kind(cell, page.refs.get((row, column))))
    )
    tests, sums = [], []
    runs = itertools.groupby(enumerate(watched), lambda at: (at[1][0], at[1][1] - at[0], at[1][2]))
    for (column, _, kind), run in runs:
        rows = [row for _, (_, row, _) in run]
        values = [sheet.cells[row, column].value for row in rows]
        cells = [prefix + cell_name(row, column) for row in rows]
        area = f"{cells[0]}:{cell_name(rows[-1], column)}" if rows[1:] else cells[0]
        if kind == "blank":
            tests.append(f"COUNTA({area})=0")
        elif kind == "text":
            texts = (cell_formula(Literal(str(value)), "") for value in values)
            tests += [cell + text for cell, text in zip(cells, texts, strict=True)]
        elif kind == "number":
            tests += _checksum(area, rows, values, _VALUE_TOLERANCE)
        else:
            tests += [f"ISFORMULA({cell})" for cell in cells]
            sums += _checksum(area, rows, values, _FORMULA_TOLERANCE)
    return tests, sums


def _kind(cell: Cell, ref: Ref | None) -> str | None:
    """What is to be watched in a cell. Notes and headings are not."""
    if ref is not None and ref.reads_guard:
        if isinstance(cell.value, float):
            raise ValueError(f"A number on {ref.sheet} depends on the guard that should watch it.")
        return None  # to watch it would be a circular reference
    if cell.formula:
        return "formula"
    if isinstance(cell.value, float):
        return "number"
    if cell.style.border != "box":
        return None
    if isinstance(cell.value, str):
        return "text" if len(cell.value) <= _LONGEST_TEXT and cell.value.isprintable() else None
    return "blank" if cell.value is None else None


def _checksum(
    area: str, rows: Sequence[int], values: Sequence[object], tolerance: float
) -> list[str]:
    """Each number is weighted by its row, so that sorting shows."""
    weights = [row + 1 for row in rows] if rows[1:] else [1]
    terms = [
        value * weight
        for value, weight in zip(values, weights, strict=True)
        if isinstance(value, float)
    ]
    if not terms or any(isinstance(value, bool | CellError) for value in values):
        return []
    total = f"SUMPRODUCT({area},ROW({area}))" if rows[1:] else f"SUM({area})"
    allowed = tolerance * (math.fsum(map(abs, terms)) + tolerance * 100)
    return [f"ABS({total}{-math.fsum(terms):+.15G})<={allowed:.1E}"]


def _batches(tests: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    length = 0
    for test in tests:
        if batch and length + len(test) > _MOST_CHARACTERS:
            yield batch
            batch, length = [], 0
        batch.append(test)
        length += len(test) + 1
    if batch:
        yield batch
