"""Put native charts on a page, fed through a hidden sheet that keeps #N/A out of sight."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from claycalc._excel.expression import Call, Expr, Ref, Span, is_number, where
from claycalc._sheets import styles
from claycalc._sheets.description import (
    ROW_HEIGHT,
    Area,
    Axis,
    Look,
    PlacedChart,
    PlotArea,
    PlottedSeries,
    Source,
    Style,
)
from claycalc._sheets.page import Content, Page
from claycalc._sheets.units import Units, split_heading

Points = Span | Sequence[Content]
_MOST_SERIES = 255  # Excel's limit
_GAP = 6  # pixels
BREAK = "break"  # a point at which a line is broken; Excel draws on through #N/A


@dataclass(frozen=True)
class Series:
    """Points to draw. A `Span` is read where it stands, and must hold numbers only.

    Anything else is copied to the hidden sheet, where what is not a number becomes #N/A:
    one text cell would make Excel drop all the x values.
    """

    name: Content
    x: Points
    y: Points
    look: Look


@dataclass(frozen=True)
class Chart:
    """A chart. In a bar chart, each series' `x` holds the names of the bars.

    An axis whose title ends in an SI unit, as "Depth (m)" does, is drawn in the workbook's unit.
    """

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    kind: Literal["scatter", "bar"] = "scatter"
    plot_area: PlotArea | None = None


def log_axis(title: str, values: Iterable[float]) -> Axis:
    """A logarithmic axis over the whole decades that hold the positive values."""
    powers = [math.log10(value) for value in values if value > 0] or [0.0]
    least = math.floor(min(powers) + 1e-9)
    greatest = max(math.ceil(max(powers) - 1e-9), least + 1)
    return Axis(title, log=True, least=10.0**least, greatest=10.0**greatest)


def equal_chart(
    title: str,
    x: str,
    y: str,
    values: Sequence[float],
    series: Sequence[Series],
    frame: tuple[int, int],
) -> Chart:
    """A square plot with the same scale on both axes, and the 1:1 line.

    The axes hold `values` with some room for later edits. `frame` is the chart's size in pixels.
    """
    low, high = 0.9 * min(values), 1.1 * max(values)
    step = _round_step((high - low) / 5)
    ends = [
        round(end or 0.0, 9) for end in _outwards([low, high], lambda at, to: to(at / step) * step)
    ]
    axes = (Axis(each, least=ends[0], greatest=ends[1], step=step) for each in (x, y))
    width, height = frame
    side = min(width - 85, height - 115)  # the rest is for the title, the axes and the legend
    area = (0.5 - (side - 45) / width / 2, 35 / height, side / width, side / height)
    equal = Series("1:1", ends, ends, Look(styles.GREY, "dash", 1))
    return Chart(title, next(axes), next(axes), [equal, *series], plot_area=area)


def colour(index: int) -> str:
    """The colour of the series at this place in its chart."""
    return styles.COLOURS[index % len(styles.COLOURS)]


class ChartData:
    """The hidden sheet. Its numbers run down one column, so that it never runs out of columns."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._copied: dict[tuple[tuple[str, int, int, str], ...], Source] = {}

    def place(
        self, page: Page, charts: Sequence[Chart], height: int, shares: Sequence[float]
    ) -> None:
        """Set charts side by side across the page, below what is there."""
        page.new_row(ROW_HEIGHT // 2, keep_with_next=True)  # so that a heading stays with them
        rows = [page.new_row() for _ in range(math.ceil((height + _GAP) / ROW_HEIGHT))]
        page.kept_with_next.update(rows[:-1])
        offset = 0
        for chart, share in zip(charts, shares, strict=True):
            if not 0 < len(chart.series) <= _MOST_SERIES:
                raise ValueError(f"{chart.title} has {len(chart.series)} series.")
            pitch = int(sum(page.sheet.widths) * share / sum(shares))
            series = tuple(self._plotted(each, chart) for each in chart.series)
            x, y = (_shown_axis(axis, page.units) for axis in (chart.x, chart.y))
            frame = (rows[0], offset, pitch - _GAP, height, chart.plot_area)
            title = page.units.reword(chart.title)
            page.sheet.charts.append(PlacedChart(title, chart.kind, x, y, series, *frame))
            offset += pitch

    def _plotted(self, series: Series, chart: Chart) -> PlottedSeries:
        if chart.kind == "bar":
            x = self._write(list(_items(series.x)))
        else:
            x = self._numbers(series.x, split_heading(chart.x.title)[1])
        name = self.page.units.reword(series.name) if isinstance(series.name, str) else series.name
        label = self._write([name])
        y = self._numbers(series.y, split_heading(chart.y.title)[1])
        return PlottedSeries(label, x, y, series.look)

    def _numbers(self, points: Points, unit: str) -> Source:
        if isinstance(points, Span) and points.first.scale == self.page.units.scale(unit):
            first, last = points.first, points.last
            return Source(first.sheet, Area(first.row, first.column, last.row, last.column))
        points = _items(points)
        cells = tuple((at.sheet, at.row, at.column, unit) for at in points if isinstance(at, Ref))
        if len(cells) < len(points) or cells not in self._copied:
            source = self._write([_number_or_gap(point) for point in points] or [Call("NA")], unit)
            if len(cells) < len(points):
                return source
            self._copied[cells] = source
        return self._copied[cells]

    def _write(self, contents: Sequence[Content], unit: str = "") -> Source:
        page = self.page
        cells = [page.put(page.new_row(), 0, each, styles.PLAIN, unit=unit) for each in contents]
        return Source(page.sheet.name, Area(cells[0].row, 0, cells[-1].row, 0))


def _shown_axis(axis: Axis, units: Units) -> Axis:
    """In the workbook's unit, with its ends moved out to round numbers unless they are such."""
    unit = split_heading(axis.title)[1]
    if units.scale(unit) == 1:
        return replace(axis, title=units.reword(axis.title))
    ends = [None if end is None else units.shown(end, unit) for end in (axis.least, axis.greatest)]
    grid = axis.step and units.shown(axis.step, unit)
    if axis.log:
        ends = _outwards(ends, lambda end, move: 10.0 ** move(round(math.log10(end), 9)))
    elif not all(each == float(f"{each:.4g}") for each in (*ends, grid) if each):
        size = max((abs(end) for end in ends if end), default=1.0)
        step = _round_step(grid) if grid else 10.0 ** math.floor(math.log10(size / 3))
        ends, grid = _outwards(ends, lambda end, move: move(end / step) * step), grid and step
    title = units.reword(units.heading(axis.title))
    look = units.style(Style(axis.number_format), unit).number_format
    return Axis(title, axis.log, ends[0], ends[1], axis.reverse, look, grid)


def _outwards(
    ends: Sequence[float | None], rounded: Callable[[float, Callable[[float], int]], float]
) -> list[float | None]:
    moves = (math.floor, math.ceil)
    return [end and rounded(end, move) for end, move in zip(ends, moves, strict=True)]


def _round_step(step: float) -> float:
    """The nearest of 1, 2, 5, 10 and so on."""
    decade = 10.0 ** math.floor(math.log10(step))
    return min((each * decade for each in (1, 2, 5, 10)), key=lambda at: abs(math.log(at / step)))


def _items(points: Points) -> Sequence[Content]:
    return points.cells if isinstance(points, Span) else points


def _number_or_gap(point: Content) -> Content:
    if point is BREAK:
        return None
    if isinstance(point, Expr):
        return where(is_number(point), point, Call("NA"))
    if point is None or isinstance(point, str) or not math.isfinite(point):
        return Call("NA")
    return point
