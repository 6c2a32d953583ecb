"""The result sheets of one run, each under the same title block."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from claycalc._excel.expression import Expr, Ref, Span, any_of, first_of, join
from claycalc._excel.text import cell_formula
from claycalc._excel.values import evaluate
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart, ChartData
from claycalc._sheets.description import Printing, Sheet, Style
from claycalc._sheets.guard import Guard
from claycalc._sheets.names import define_names
from claycalc._sheets.page import Content, Page, Slot
from claycalc._sheets.pagination import paginate
from claycalc._sheets.units import SI, Units
from claycalc._version import __version__

# key: label. They stand at the top of every sheet, two to a row.
TITLE_BLOCK = {
    "project": "Project",
    "job_number": "Job number",
    "made_by": "Made by",
    "checked_by": "Checked by",
    "title_date": "Date",
    "revision": "Revision",
}
_LABEL_WIDTH = 80  # pixels
_NOT_IN_A_NAME, _LONGEST_NAME = re.compile(r"[\[\]:*?/\\'\"]|[^\x00-\uffff]"), 31
_SUBTITLE = f"Results of claycalc {__version__}. Do not type here, as a run replaces them."
_OLD_FOOTER = "Run again before you print: the job, date, revision or paper has changed."


def title_block(
    page: Page,
    title: str,
    subtitle: Content,
    style: Style | None,
    labels: Mapping[str, str] = TITLE_BLOCK,
) -> dict[str, Slot]:
    """Head a page. With a style, also keep a place beside each of the labels, by key."""
    page.new_row(28)
    page.put(0, 0, title, styles.TITLE, page.columns)
    page.note(subtitle)
    page.title_rows = 2
    if style is None:
        return {}
    widths = page.sheet.widths
    first_label, first_value, second_label = page.spans(
        _LABEL_WIDTH, sum(widths) // 4, _LABEL_WIDTH
    )
    spans = (first_label, first_value, second_label)
    if not all(spans) or sum(spans) >= page.columns:
        spans = (1, 1, 1)
    places = [(0, spans[0], spans[1]), (sum(spans[:2]), spans[2], page.columns - sum(spans))]
    slots = {}
    for index, (key, label) in enumerate(labels.items()):
        row = len(page.sheet.heights) - 1 if index % 2 else page.new_row()
        column, label_span, value_span = places[index % 2]
        page.put(row, column, label, replace(styles.TEXT, fill=styles.PALE_BLUE), label_span)
        slots[key] = Slot(page, row, column + label_span, value_span, style)
    page.title_rows = len(page.sheet.heights)
    return slots


class Book:
    """Sheets appear in the order in which they are started, and may be filled in any order.

    `name` starts the names of its hidden sheets and of its results, so that several jobs can share
    a workbook. `titles` are by the keys of `TITLE_BLOCK` and `Printing`, and `inputs` are the
    cells that its formulas may follow.
    """

    def __init__(
        self,
        name: str,
        titles: Mapping[str, Expr],
        units: Units = SI,
        inputs: Sequence[Ref | Span] = (),
        caveat: str = "",  # for the head of every page, in red
    ) -> None:
        self.name, self.titles, self.units, self._inputs = name, titles, units, inputs
        in_footer = {key: text for key, text in titles.items() if key in Printing._fields}
        now = {key: str(evaluate(text)) for key, text in in_footer.items()}
        self._printing = Printing(**{key: " ".join(now[key].split()) for key in now})
        self.stale: Expr | None = None  # the line that says when its pages are out of date
        self._pages: list[Page] = []
        self._chart_data: ChartData | None = None
        self._copies: Page | None = None
        self._sheets: list[Sheet] | None = None
        self._guard = guard = Guard(self.hidden_page("checks", [44, 20]))
        typed_over = join("Out of date: a result on ", guard.where, " was changed. Run again.")
        self._subtitle = guard.page.labelled("Line below each title").put(
            first_of(
                (guard.typed_over, typed_over),
                (any_of(*(in_footer[key] != now[key] for key in now)), _OLD_FOOTER),
                otherwise=caveat or _SUBTITLE,
            )
        )

    @property
    def typed_over(self) -> Ref:
        """A cell that turns TRUE once a result is typed over. Only texts may depend on it."""
        return self._guard.typed_over

    def page(
        self,
        name: str,
        title: str,
        widths: Sequence[float],
        stale: Expr | None = None,
        *,
        landscape: bool = False,
    ) -> Page:
        """Start a result sheet of at least four columns, with its own `stale` line or the book's.

        A name that is made from the user's must start with a number, to keep it unique.
        """
        name = _NOT_IN_A_NAME.sub("-", name)[:_LONGEST_NAME].strip()
        page = Page(
            name,
            widths,
            owner=self.name,
            landscape=landscape,
            units=self.units,
            printing=self._printing,
        )
        for key, slot in title_block(page, title, self._subtitle, styles.TEXT).items():
            slot.put(self.titles.get(key))
        line = page.refs[1, 0]
        page.highlight([line], line != _SUBTITLE, "#FFFFFF", styles.RED)
        page.warning_tests.append(cell_formula(line != _SUBTITLE, name)[1:])
        if (stale := self.stale if stale is None else stale) is not None:
            page.alert(stale)
        self._pages.append(page)
        return page

    def hidden_page(self, purpose: str, widths: Sequence[float]) -> Page:
        """Start a sheet that serves the others, and is neither shown nor printed."""
        page = Page(f"{self.name} {purpose}", widths, owner=self.name, units=self.units)
        page.sheet.hidden = True
        self._pages.append(page)
        return page

    def column(self, cells: Sequence[Ref]) -> Span:
        """Cells of one column as a range. If headers stand between them, it is a hidden copy."""
        if cells[-1].row - cells[0].row == len(cells) - 1:
            return Span(cells)
        if self._copies is None:
            self._copies = self.hidden_page("columns", [30])
        return Span([self._copies.put(self._copies.new_row(), 0, at, styles.PLAIN) for at in cells])

    def charts(
        self, page: Page, *charts: Chart, height: int = 380, shares: Sequence[float] = ()
    ) -> None:
        """Add one chart to a page, or several side by side, which divide its width by `shares`.

        The height is in pixels.
        """
        if self._chart_data is None:
            self._chart_data = ChartData(self.hidden_page("chart data", [30]))
        self._chart_data.place(page, charts, height, shares or [1] * len(charts))

    def in_pairs(self, page: Page, charts: Sequence[Chart], height: int) -> None:
        """Add charts two abreast."""
        for first in range(0, len(charts), 2):
            self.charts(page, *charts[first : first + 2], height=height)

    def sheets(self) -> list[Sheet]:
        """The finished sheets, with the hidden ones last."""
        if self._sheets is None:
            shown = [page for page in self._pages if not page.sheet.hidden]
            hidden = [page.sheet for page in self._pages if page.sheet.hidden]
            self._sheets = [paginate(page) for page in shown] + hidden
            if shown:
                self._guard.watch(shown, self._inputs)
            define_names(self.name, shown)
        return list(self._sheets)
