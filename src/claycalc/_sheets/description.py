"""A sheet as plain data. The file writer and the ribbon macros both work from this alone."""

import zlib
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from claycalc._grid import Area as Area
from claycalc._grid import CellValue, Grid, cell_name
from claycalc._version import __version__

# A defined name, local to each result sheet, for the range that a later run may clear.
RESULT_NAME = "claycalc_results"
# Another, which holds "owner/sheet name", so that a copy or a renamed sheet is left alone.
ORIGIN_NAME = "claycalc_origin"
# A third, which holds `Sheet.page_stamp`, so that a user's own page set-up can be told from ours.
PAGE_NAME = "claycalc_page"
NAME_PREFIX = "clay."  # of the workbook-wide names of results
CHART_PREFIX = "claycalc chart"
FONT = "Calibri"
SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN, FOOTER_MARGIN = 0.55, 0.55, 0.75, 0.35  # inches
ROW_HEIGHT = 20  # pixels, at 96 to the inch


@dataclass(frozen=True)
class Style:
    """How a cell looks. Colours are "#RRGGBB"."""

    number_format: str = "General"
    size: int = 10
    bold: bool = False
    italic: bool = False
    colour: str = "#000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] = "left"
    valign: Literal["top", "vcenter"] = "vcenter"
    wrap: bool = False
    indent: int = 0
    border: Literal["none", "box", "bottom"] = "none"
    border_colour: str = "#BFC7D1"


class Cell(NamedTuple):
    """`formula` starts with "=", and `value` is then its result. Text is never a formula."""

    value: CellValue
    formula: str | None
    style: Style
    spills: tuple[int, int] | None = None  # rows and columns of a dynamic array; in files only


class Highlight(NamedTuple):
    """A conditional format. The formula is relative to the area's top left cell.

    It holds operators only: Excel wants function names here in the user's own language.
    """

    area: Area
    formula: str
    colour: str
    fill: str | None


class Validation(NamedTuple):
    """What an input cell accepts: one of `options`, or else a number within the bounds."""

    area: Area
    title: str
    prompt: str
    refusal: str
    options: tuple[str, ...] = ()
    least: float | None = None
    greatest: float | None = None
    takes_text: bool = False  # as a number with its unit is


class Source(NamedTuple):
    """Cells that a chart reads."""

    sheet: str
    area: Area


@dataclass(frozen=True)
class Axis:
    """An axis. It crosses the other at its minimum, and ends left as None follow the data."""

    title: str
    log: bool = False
    least: float | None = None
    greatest: float | None = None
    reverse: bool = False
    number_format: str = "General"
    step: float | None = None  # between grid lines


Line = Literal["solid", "dash", "dot", "none"]
Marker = Literal["none", "circle", "square", "diamond", "triangle", "x"]


@dataclass(frozen=True)
class Look:
    """How a series is drawn. Lines are straight between points, never smoothed."""

    colour: str
    line: Line = "solid"
    width: float = 1.5  # points
    marker: Marker = "none"
    marker_size: int = 6
    hollow: bool = False
    in_legend: bool = True
    labelled: bool = False  # its name stands beside its last point


class PlottedSeries(NamedTuple):
    """One series. In a bar chart, `x` holds the names of the bars."""

    name: Source
    x: Source
    y: Source
    look: Look


# Left, top, width and height of the area within the axes, as fractions of the chart
PlotArea = tuple[float, float, float, float]


class PlacedChart(NamedTuple):
    """A native chart, `offset` pixels to the right of the cell at `row` in the first column.

    A bar chart has horizontal, fully overlapping bars; its `x` axis is that of the names.
    """

    title: str
    kind: Literal["scatter", "bar"]
    x: Axis
    y: Axis
    series: tuple[PlottedSeries, ...]
    row: int
    offset: int
    width: int
    height: int
    plot_area: PlotArea | None = None


class Printing(NamedTuple):
    """The paper, and what the foot of every page says of the job."""

    paper: str = "A4"
    project: str = ""
    job_number: str = ""
    title_date: str = ""
    revision: str = ""

    @property
    def footer(self) -> str:
        """In Excel's codes, and short enough for its limit of 255 characters."""
        project, job, date, revision = (
            _cut(text.replace("&", "&&"), most)
            for text, most in zip(self[1:], (48, 22, 20, 12), strict=True)
        )
        parts = (
            project,
            f"Job {job or '–'}",
            f"Date {date}" if date else "Printed &D",
            f"Revision {revision or '–'}",
        )
        return f"&8&K000000{'  |  '.join(filter(None, parts))}\n&F, sheet &A"


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip("&") + "…"


@dataclass
class Sheet:
    """One worksheet, without gridlines, fitted to one page in width."""

    name: str
    widths: list[int]  # pixels
    owner: str  # the job whose later runs replace it; "" for an input sheet, which is the user's
    landscape: bool = False
    hidden: bool = False
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    heights: list[int] = field(default_factory=list)  # pixels, one for every row in use
    merges: list[Area] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    charts: list[PlacedChart] = field(default_factory=list)
    page_breaks: list[int] = field(default_factory=list)  # rows that start a page
    repeated_row: int | None = None  # printed at the top of later pages
    head_rows: int = 0  # printed there if there is no such row
    printed_rows: int | None = None  # if not all; 0 keeps the sheet off the paper
    side_margin: float = SIDE_MARGIN  # a wider one shrinks the print
    printing: Printing = field(default_factory=Printing)
    names: dict[str, Area] = field(default_factory=dict)  # of results, for the whole workbook

    @property
    def result(self) -> bool:
        """False for an input sheet."""
        return bool(self.owner)

    @property
    def area(self) -> Area:
        """All that is in use, charts included."""
        return Area(0, 0, max(len(self.heights), 1) - 1, max(len(self.widths), 1) - 1)

    @property
    def print_area(self) -> Area:
        """What is printed. No sheet can be left out, but a page with no cells in use is."""
        area = self.area
        if self.printed_rows == 0:
            return area._replace(top=area.bottom + 2, bottom=area.bottom + 2)
        return area if self.printed_rows is None else area._replace(bottom=self.printed_rows - 1)

    @property
    def repeated_rows(self) -> range:
        """The rows that are printed at the top of later pages."""
        row = self.repeated_row
        if self.printed_rows == 0:
            return range(0)
        return range(self.head_rows) if row is None else range(row, row + 1)

    @property
    def page_setup(self) -> dict[str, str]:
        """The settings that a user may overrule, as text."""
        rows, area = self.repeated_rows, self.print_area
        return {
            "paper": self.printing.paper,
            "orientation": "landscape" if self.landscape else "portrait",
            **dict.fromkeys(("left_header", "center_header", "right_header"), ""),
            "left_footer": self.printing.footer,
            "center_footer": "",
            "right_footer": f"&8Page &P of &N\nclaycalc {__version__}",
            "repeated_rows": f"${rows.start + 1}:${rows.stop}" if rows else "",
            "page_breaks": str(self.page_breaks),
            "side_margin": f"{self.side_margin:g}",
            "print_area": f"{cell_name(area.top, area.left)}:{cell_name(area.bottom, area.right)}",
        }

    @property
    def page_stamp(self) -> str:
        """A short digest of each of those settings."""
        return " ".join(f"{zlib.crc32(text.encode()):x}" for text in self.page_setup.values())

    def grid(self) -> Grid:
        """The values, as a reader would find them."""
        rows: list[list[CellValue]] = [[None] * len(self.widths) for _ in self.heights]
        for (row, column), cell in self.cells.items():
            rows[row][column] = cell.value
        return Grid(self.name, rows)
