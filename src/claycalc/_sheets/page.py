"""Compose a sheet from the top down: headings, notes, labelled values, tables and charts."""

import itertools
import math
import numbers
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from claycalc._excel.expression import Expr, Literal, Ref, Span
from claycalc._excel.scaling import in_cell_units
from claycalc._excel.text import cell_formula
from claycalc._excel.values import evaluate
from claycalc._grid import CellError, CellValue, cell_text
from claycalc._messages import Gravity, Message, gravity_of
from claycalc._sheets import styles
from claycalc._sheets.description import ROW_HEIGHT, Area, Cell, Highlight, Printing, Sheet, Style
from claycalc._sheets.paper import page_height, pages_of
from claycalc._sheets.units import SI, Units, split_heading

# An expression becomes a live formula with its value stored. None and NaN leave the cell empty.
Content = Expr | float | str | bool | None
NO_ANSWER = "–"
MUST_KNOW = "What the reader must know"  # the title of the warnings on every summary
_LONGEST_FORMULA = 8192
_TALLEST_ROW = 540  # pixels; Excel's limit
_NOISE = 1e-13
_NARROW = 40  # pixels; such a column holds only a mark
SHORT_TABLE = 20  # rows; a table up to this length is not split between pages


class Slot(NamedTuple):
    """A place kept for a cell, which can be filled once the cells it depends on exist."""

    page: "Page"
    row: int
    column: int
    span: int
    style: Style
    unit: str = ""
    name: tuple[str, ...] = ()  # the words of its defined name

    def put(self, content: Content, style: Style | None = None, lines: int = 1) -> Ref:
        """Fill the place. `lines` leaves space for text that may grow when an input changes."""
        look = style or self.style
        cell = self.page.put(self.row, self.column, content, look, self.span, lines, unit=self.unit)
        if self.name and content is not None:
            self.page.name(cell, *self.name)
        return cell


class Page:
    """A sheet being written. Widths are in characters, as Excel shows them.

    Whatever is put on it is in SI. A cell that is given its SI unit shows the workbook's unit, and
    the `Ref` to it still stands for the SI value. The measures in a `Message` are converted too.
    """

    def __init__(
        self,
        name: str,
        widths: Sequence[float],
        *,
        owner: str = "",
        landscape: bool = False,
        units: Units = SI,
        printing: Printing | None = None,
    ) -> None:
        self.sheet = Sheet(name, [round(7 * width + 5) for width in widths], owner, landscape)
        self.sheet.printing, self.units = printing or Printing(), units
        self.refs: dict[tuple[int, int], Ref] = {}
        self.kept_with_next: set[int] = set()
        self.starts: set[int] = set()  # rows that must begin a printed page
        self.tables: list[Table] = []
        self.title_rows = 0  # those of the title block and the warning below it
        self.warning_tests: list[str] = []  # as formula text: whether a warning there shows
        self._named: dict[tuple[int, int, tuple[str, ...]], Ref | Span] = {}

    @property
    def columns(self) -> int:
        """How many columns the page has."""
        return len(self.sheet.widths)

    @property
    def height_left(self) -> int:
        """How many more pixels fit on the printed page that is being filled."""
        top, used = list(pages_of(self.sheet, self.rows_kept_together(), self.starts).items())[-1]
        repeated = sum(self.sheet.heights[: self.title_rows]) if top else 0
        return int(page_height(self.sheet) - used - repeated)

    @property
    def named(self) -> list[tuple[Ref | Span, tuple[str, ...]]]:
        """The results that are to have defined names, from the top, with their words."""
        return [(self._named[key], key[2]) for key in sorted(self._named)]

    def name(self, cells: Ref | Span, *words: str) -> None:
        """Give a result on this page a defined name: the book's name, then the words."""
        first = cells.first if isinstance(cells, Span) else cells
        if first.sheet != self.sheet.name:
            raise ValueError(f"{words} is on {first.sheet}, not on {self.sheet.name}.")
        self._named[first.row, first.column, words] = cells

    def rows_kept_together(self) -> set[int]:
        """The rows after which a page should not end."""
        return self.kept_with_next.union(*(table.rows_kept_together() for table in self.tables))

    def new_row(self, height: int = ROW_HEIGHT, *, keep_with_next: bool = False) -> int:
        """Add a row at the bottom and return its index."""
        self.sheet.heights.append(height)
        row = len(self.sheet.heights) - 1
        if keep_with_next:
            self.kept_with_next.add(row)
        return row

    def put(
        self,
        row: int,
        column: int,
        content: Content,
        style: Style,
        span: int = 1,
        lines: int = 1,
        *,
        unit: str = "",
    ) -> Ref:
        """Write one cell, merged over `span` columns, and make its row tall enough."""
        sheet = self.sheet
        if column + span > self.columns:
            raise ValueError(f"{sheet.name} has only {self.columns} columns.")
        value, formula = _value_and_formula(self._converted(content, unit), sheet.name, row)
        scale = self.units.scale(unit) if self.units.converts else 1.0
        style = style if scale == 1 else self.units.style(style, unit, value)
        if sheet.result and _is_noise(value, style, unit):
            style = replace(style, number_format="0.00")
        if span > 1 and (row, column) not in sheet.cells:
            sheet.merges.append(Area(row, column, row, column + span - 1))
        sheet.cells[row, column] = Cell(value, formula, style)
        if style.wrap and isinstance(value, str):
            lines = max(lines, _lines(value, sum(sheet.widths[column : column + span]), style))
        needed = min(math.ceil(lines * style.size * 1.66) + 3, _TALLEST_ROW)
        sheet.heights[row] = max(sheet.heights[row], needed)
        self.refs[row, column] = ref = Ref(sheet.name, row, column, value, scale)
        ref.reads_guard = isinstance(content, Expr) and content.reads_guard
        return ref

    def _converted(self, content: Any, unit: str) -> Any:
        units = self.units
        if isinstance(content, str):
            return units.reword(content)
        if not units.converts:
            return in_cell_units(content) if isinstance(content, Expr) else content
        if isinstance(content, Expr):
            return in_cell_units(content, units.scale(unit), units.reword)
        if isinstance(content, numbers.Real) and not isinstance(content, bool):
            return units.shown(float(content), unit)
        return content

    def line(self, style: Style) -> Slot:
        """Keep a new row, as wide as the page."""
        return Slot(self, self.new_row(), 0, self.columns, style)

    def gap(self) -> None:
        """A little space."""
        self.new_row(ROW_HEIGHT // 2)

    def heading(self, text: Content) -> None:
        """Start a section."""
        self.gap()
        self.kept_with_next.add(self.line(styles.HEADING).put(text).row)
        self.new_row(4, keep_with_next=True)

    def end_printing(self, heading: str) -> None:
        """Start a section that, with all that follows, shows on screen only."""
        if self.sheet.printed_rows is None:
            self.sheet.printed_rows = len(self.sheet.heights)
        self.heading(f"{heading} (not printed)")

    def note(self, text: Content, style: Style = styles.NOTE, *, leads: bool = False) -> Ref:
        """A wrapped paragraph. One that `leads` stays on the same page as what follows."""
        cell = self.line(style).put(text)
        if leads:
            self.kept_with_next.add(cell.row)
        return cell

    def warnings(self, texts: Iterable[str], title: str = "") -> None:
        """Each once, the gravest first and in red. The title stands only if there are any."""
        ordered = sorted(dict.fromkeys(texts), key=gravity_of, reverse=True)
        if ordered and title:
            self.heading(title)
        for text in ordered:
            grave = gravity_of(text) is Gravity.GRAVE
            self.note(Message("• {}", text), styles.GRAVE if grave else styles.CAUTION)

    def alert(self, text: Expr | str) -> Ref:
        """A line that turns red whenever its text is not empty."""
        cell = self.note(text, styles.ALERT)
        self.highlight([cell], cell != "", styles.RED, styles.PALE_RED)
        if cell.row == self.title_rows > 0:
            self.title_rows += 1
            self.warning_tests.append(cell_formula(cell != "", cell.sheet)[1:])
        return cell

    def labelled(
        self,
        label: Content,
        unit: Content = None,
        number_format: str = "General",
        style: Style = styles.NUMBER,
        *,
        label_span: int = 1,
        span: int = 1,
        name: str = "",
    ) -> Slot:
        """A label, the place for a value, and then "unit", "unit, remark" or a remark."""
        own_unit = ""
        if isinstance(unit, str):
            own_unit = unit.partition(",")[0]
            if (symbol := self.units.symbol(own_unit)) != own_unit:
                unit = symbol + self.units.reword(unit).removeprefix(own_unit)
        if isinstance(label, str) and (headed := split_heading(label)[1]):
            label, own_unit = self.units.heading(label), headed
        row, after = self.new_row(), label_span + span
        self.put(row, 0, label, styles.LABEL, label_span)
        if unit is not None:
            self.put(row, after, unit, styles.UNIT, self.columns - after)
        if number_format != "General":
            style = replace(style, number_format=number_format)
        return Slot(self, row, label_span, span, style, own_unit, (name,) if name else ())

    def table(self, columns: Sequence["Column"], *, own_headers: bool = False) -> "Table":
        """Start a table with its header row. Add all its rows before anything else.

        Excel repeats the header of one long table to a sheet. Any other needs `own_headers`, which
        writes the header again on each new page; `Book.column` then replaces `Table.column`.
        """
        self.tables.append(Table(self, columns, own_headers))
        return self.tables[-1]

    def highlight(
        self,
        cells: Sequence[Ref],
        when: Expr,
        colour: str,
        fill: str | None,
        *,
        relative: bool = False,
    ) -> None:
        """Colour a run of cells in one column whenever a test, written for the first, holds.

        The test reads this sheet only. Cells in the first one's row move down with it, and so do
        all others if it is `relative`.
        """
        first, last = cells[0], cells[-1]
        area = Area(first.row, first.column, last.row, last.column)
        formula = cell_formula(when, self.sheet.name, first.row)
        if relative:
            formula = formula.replace("$", "")
        self.sheet.highlights.append(Highlight(area, formula, colour, fill))

    def spans(self, *pixels: int) -> list[int]:
        """How many columns to merge, from the left, for places at least this wide."""
        widths, spans = iter(self.sheet.widths), []
        for wanted in pixels:
            running = itertools.accumulate(widths)
            spans.append(next((n for n, total in enumerate(running, 1) if total >= wanted), 0))
        return spans


@dataclass(frozen=True)
class Column:
    """A column of a table. With no number format it holds text."""

    title: Content
    unit: str = ""
    number_format: str | None = None
    span: int = 1
    style: Style | None = None
    name: str = ""  # with this, each of its cells gets a defined name, after its row's key

    @property
    def heading(self) -> Content:
        """The title with its unit."""
        return Message("{} ({})", self.title, self.unit) if self.unit else self.title

    @property
    def cell_unit(self) -> str:
        """The SI unit of its cells."""
        return self.unit or (split_heading(self.title)[1] if isinstance(self.title, str) else "")

    @property
    def cell_style(self) -> Style:
        """The style of its cells."""
        if self.number_format is None:
            return self.style or styles.TEXT
        return replace(self.style or styles.NUMBER, number_format=self.number_format)


class Table:
    """A header row and the rows added below it."""

    def __init__(self, page: Page, columns: Sequence[Column], own_headers: bool = False) -> None:
        self.page, self.columns, self.own_headers = page, tuple(columns), own_headers
        self.starts = [0, *itertools.accumulate(column.span for column in columns)]
        self.styles = [column.cell_style for column in columns]
        for at, (before, style) in enumerate(itertools.pairwise(self.styles.copy()), 1):
            # Text would otherwise run on from the number to its left.
            narrow = sum(page.sheet.widths[self.starts[at] : self.starts[at + 1]]) < _NARROW
            if (before.align, style.align) == ("right", "left") and not narrow:
                self.styles[at] = replace(style, indent=1)
        self.headings = [
            page.units.heading(text) if isinstance(text := column.heading, str) else ""
            for column in columns
        ]
        self.rows: list[int] = []
        self.headers = self._write_header()
        self.header_row = self.headers[0].row

    def _write_header(self) -> list[Ref]:
        row = self.page.new_row(keep_with_next=True)
        return [
            self.page.put(row, start, text or column.heading, styles.HEADER, column.span)
            for column, start, text in zip(self.columns, self.starts, self.headings, strict=False)
        ]

    def row(self, *contents: Content, total: bool = False, key: str = "") -> "Row":
        """Add a row, starting with `contents`. A `total` row is not part of `column`.

        `key` stands for the row in defined names; by default it is the first cell's text.
        """
        if self.own_headers and len(self.rows) > 2 and self.page.height_left < 3 * ROW_HEIGHT:
            self.page.starts.add(self._write_header()[0].row)
        if not key and contents and any(column.name for column in self.columns):
            key = cell_text(_value_and_formula(contents[0], "", 0)[0])
        index = self.page.new_row()
        looks = self.styles
        if total:
            looks = [replace(look, bold=True, fill=styles.PALE_BLUE) for look in looks]
            self.page.kept_with_next.add(index - 1)
        else:
            self.rows.append(index)
        slots = [
            Slot(
                self.page,
                index,
                start,
                column.span,
                look,
                column.cell_unit,
                (key, column.name) if column.name else (),
            )
            for column, start, look in zip(self.columns, self.starts, looks, strict=False)
        ]
        for slot in slots:
            slot.put(None)
        row = Row(slots)
        row.cells += [
            slot.put(content)
            for slot, content in zip(row.take(len(contents)), contents, strict=True)
        ]
        return row

    def cells(self, index: int) -> list[Ref]:
        """The cells of a column, from the top."""
        column = self.starts[index % len(self.columns)]
        return [self.page.refs[row, column] for row in self.rows]

    def column(self, index: int) -> Span:
        """A column as a range, for SUM and the like."""
        return Span(self.cells(index))

    def rows_kept_together(self) -> list[int]:
        """The rows after which a page should not end."""
        if self.own_headers:
            return self.rows[:2]
        return self.rows[:-1] if len(self.rows) <= SHORT_TABLE else self.rows[:2]


class Row:
    """A table row, filled from the left."""

    def __init__(self, slots: list[Slot]) -> None:
        self.slots = slots
        self.cells: list[Ref] = []  # those written by `Table.row` and `add`
        self._filled = 0

    def take(self, count: int = 1) -> list[Slot]:
        """Pass over the next places, to fill them later."""
        self._filled += count
        return self.slots[self._filled - count : self._filled]

    def add(self, content: Content, style: Style | None = None, lines: int = 1) -> Ref:
        """Fill the next cell."""
        self.cells.append(self.take()[0].put(content, style, lines))
        return self.cells[-1]


def _value_and_formula(content: Any, sheet: str, row: int) -> tuple[CellValue, str | None]:
    if isinstance(content, Literal):
        content = content.value
    if isinstance(content, Expr):
        formula = cell_formula(content, sheet, row)
        if len(formula) > _LONGEST_FORMULA:
            raise ValueError(f"A formula in row {row + 1} of {sheet} is too long for Excel.")
        return evaluate(content), formula
    if isinstance(content, np.generic):
        content = content.item()
    if content is None or isinstance(content, str | bool | CellError):
        return (None if content == "" else content), None
    return (None if math.isnan(content) else float(content)), None


def _is_noise(value: CellValue, style: Style, unit: str) -> bool:
    """Whether rounding error would show as -1.7E-15. Only a permeability is truly so small."""
    tiny = isinstance(value, float) and 0 < abs(value) < _NOISE
    return tiny and style.number_format == "General" and unit != "m/s"


def _lines(text: str, pixels: int, style: Style) -> int:
    """Excel does not fit a merged or formula-fed row to its text, so the lines are estimated."""
    characters = max(
        int((pixels - 6 - 9 * style.indent) / (style.size * (0.64 if style.bold else 0.6))), 1
    )
    return sum(len(textwrap.wrap(part, characters)) or 1 for part in text.split("\n"))
