"""Draw described charts as Excel's own."""

import re
from collections.abc import Mapping
from typing import Any

from xlwings import constants as xl

from claycalc._sheets import styles
from claycalc._sheets.description import CHART_PREFIX, Axis, Look, PlacedChart, Sheet
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.ownership import digest
from claycalc_addin._live.ranges import POINTS_PER_PIXEL, colour, reference

_HORIZONTAL = 1  # msoTextOrientationHorizontal
_LINES = {
    "solid": xl.LineStyle.xlContinuous,
    "dash": xl.LineStyle.xlDash,
    "dot": xl.LineStyle.xlDot,
    "none": xl.LineStyle.xlLineStyleNone,
}
_MARKERS = {
    "none": xl.MarkerStyle.xlMarkerStyleNone,
    "circle": xl.MarkerStyle.xlMarkerStyleCircle,
    "square": xl.MarkerStyle.xlMarkerStyleSquare,
    "diamond": xl.MarkerStyle.xlMarkerStyleDiamond,
    "triangle": xl.MarkerStyle.xlMarkerStyleTriangle,
    "x": xl.MarkerStyle.xlMarkerStyleX,
}


def chart_names(sheet: Sheet) -> dict[str, PlacedChart]:
    """A chart's name ends in a digest of all that it is, so a later run can tell that it stands."""
    return {
        f"{CHART_PREFIX} {number} {digest(placed, sum(sheet.heights[: placed.row]))}": placed
        for number, placed in enumerate(sheet.charts, 1)
    }


def is_drawn_by_ribbon(name: str) -> bool:
    """A chart that came with the file has no digest in its name."""
    return re.fullmatch(rf"{CHART_PREFIX} \d+ \w+", name) is not None


def add_notice(book: OpenBook, sheet: Sheet) -> None:
    """Say, where the first chart belongs, how to have the charts drawn."""
    target = book.worksheet(sheet.name)
    top = target.Range(f"A{sheet.charts[0].row + 1}").Top
    box = target.Shapes.AddTextbox(_HORIZONTAL, 0, top, sum(sheet.widths) * POINTS_PER_PIXEL, 40)
    with book.script(box) as scripted:
        scripted.Name = f"{CHART_PREFIX} notice"
        scripted.TextFrame2.TextRange.Text = (
            "This workbook has many charts, so these are drawn only when you want them. Run again "
            "from this sheet, or press Draw all charts on the Clay tab."
        )


def add_chart(book: OpenBook, sheet: str, name: str, placed: PlacedChart) -> Any:
    """Plot the series and return the frame. A chart short of data would mislead, and goes."""
    target = book.worksheet(sheet)
    frame = target.ChartObjects().Add(
        placed.offset * POINTS_PER_PIXEL,
        target.Range(f"A{placed.row + 1}").Top,
        placed.width * POINTS_PER_PIXEL,
        placed.height * POINTS_PER_PIXEL,
    )
    try:
        guessed = frame.Chart.SeriesCollection().Count  # by Excel, from the selection
        with book.script(frame) as scripted:
            chart = scripted.Chart
            for _ in range(guessed):
                chart.SeriesCollection(1).Delete()
            _plot(chart, placed)
            scripted.Name = name
    except Exception:
        frame.Delete()
        raise
    return frame


def format_chart(book: OpenBook, frame: Any, name: str, placed: PlacedChart) -> None:
    """Take every step that Excel allows, and raise an error if it refused any."""
    try:
        with book.script(frame, go_on=True) as scripted:
            _describe(scripted.Chart, placed)
            scripted.Placement = xl.Placement.xlMove
        _format_numbers(book, frame, placed)
    except Exception:
        frame.Name = f"{name.rpartition(' ')[0]} unfinished"  # so the next run draws it again
        raise


def _plot(chart: Any, placed: PlacedChart) -> None:
    bars = placed.kind == "bar"
    chart.ChartType = xl.ChartType.xlBarClustered if bars else xl.ChartType.xlXYScatterLines
    for name, x, y, _ in placed.series:
        series = chart.SeriesCollection().NewSeries()
        series.Values, series.XValues, series.Name = reference(*y), reference(*x), reference(*name)


def _format_numbers(book: OpenBook, frame: Any, placed: PlacedChart) -> None:
    """A chart may read even NumberFormat in the user's language. NumberFormatLocal is sure to."""
    axes = {xl.AxisType.xlCategory: placed.x, xl.AxisType.xlValue: placed.y}
    with book.script(frame, go_on=True) as scripted:
        for which, axis in axes.items():
            if axis.number_format != "General":
                local = local_format(axis.number_format, book.local_codes)
                scripted.Chart.Axes(which).TickLabels.NumberFormatLocal = local


def local_format(english: str, codes: Mapping[str, str]) -> str:
    """A number format as the user would type it: #,##0.0 is #.##0,0 in Germany."""
    pieces = r'"[^"]*"|\[[^]]*]|\\.|(?P<code>[ymd]|(?<=[#0?])[.,]|\.(?=[#0?]))'
    return re.sub(pieces, lambda found: codes[found[0]] if found["code"] else found[0], english)


def _describe(chart: Any, placed: PlacedChart) -> None:
    bars = placed.kind == "bar"
    _style_series(chart, placed)
    _dress(chart, placed)
    x, y = chart.Axes(xl.AxisType.xlCategory), chart.Axes(xl.AxisType.xlValue)
    _set_axis(x, placed.x, names=bars)
    _set_axis(y, placed.y, names=False)
    x.Crosses = xl.AxisCrosses.xlAxisCrossesMinimum
    if bars:  # they grow from zero
        group = chart.ChartGroups(1)
        group.Overlap, group.GapWidth = 100, 50
    else:
        y.Crosses = xl.AxisCrosses.xlAxisCrossesMinimum
        if placed.y.reverse:  # at the foot, as in a file
            x.TickLabelPosition = xl.Constants.xlHigh
    if placed.plot_area:  # last, because titles and a legend would move it
        sizes = [placed.width, placed.height] * 2
        left, top, width, height = (
            float(share * size * POINTS_PER_PIXEL)
            for share, size in zip(placed.plot_area, sizes, strict=True)
        )
        area = chart.PlotArea
        # Excel keeps it within the chart, so it can move only once it is small enough.
        area.InsideWidth, area.InsideHeight = width, height
        area.InsideLeft, area.InsideTop = left, top
        area.InsideWidth, area.InsideHeight = width, height


def _style_series(chart: Any, placed: PlacedChart) -> None:
    for number, (_, _, y, look) in enumerate(placed.series, 1):
        series = chart.SeriesCollection(number)
        if placed.kind == "bar":
            series.InvertIfNegative = False
            series.Interior.Color = colour(look.colour)
        else:
            _draw(series, look)
        if look.labelled:
            points = (y.area.bottom - y.area.top + 1) * (y.area.right - y.area.left + 1)
            _label(series.Points(points), look)


def _draw(series: Any, look: Look) -> None:
    # Border is the line between points alone; Format.Line would also dash or hide the markers.
    series.Border.LineStyle = _LINES[look.line]
    if look.line != "none":
        series.Border.Color = colour(look.colour)
        series.Format.Line.Weight = float(look.width)
        series.Smooth = False
    series.MarkerStyle = _MARKERS[look.marker]
    if look.marker != "none":
        series.MarkerSize = look.marker_size
        series.MarkerForegroundColor = colour(look.colour)
        if look.marker == "x":
            series.MarkerBackgroundColorIndex = xl.ColorIndex.xlColorIndexNone
        else:
            series.MarkerBackgroundColor = colour(
                styles.paler(look.colour) if look.hollow else look.colour
            )


def _label(point: Any, look: Look) -> None:
    point.HasDataLabel = True
    label = point.DataLabel
    label.ShowSeriesName = True
    label.ShowValue = False
    label.Position = xl.DataLabelPosition.xlLabelPositionRight
    _set_font(label, 9, look.colour)


def _dress(chart: Any, placed: PlacedChart) -> None:
    chart.PlotVisibleOnly = False
    chart.HasTitle = True
    chart.ChartTitle.Text = placed.title.lstrip("=")
    _set_font(chart.ChartTitle, 11, styles.NAVY, bold=True)
    chart.ChartArea.Border.Color = colour(styles.CHART_FRAME)
    unlisted = [at for at, series in enumerate(placed.series, 1) if not series.look.in_legend]
    chart.HasLegend = len(unlisted) < len(placed.series)
    if len(unlisted) < len(placed.series):
        chart.Legend.Position = xl.LegendPosition.xlLegendPositionBottom
        _set_font(chart.Legend, 9, styles.CHART_TEXT)
        for position in reversed(unlisted):
            chart.Legend.LegendEntries(position).Delete()


def _set_axis(target: Any, axis: Axis, *, names: bool) -> None:
    target.HasTitle = bool(axis.title)
    if axis.title:
        target.AxisTitle.Text = axis.title.lstrip("=")
        _set_font(target.AxisTitle, 10, styles.CHART_TEXT)
    target.ReversePlotOrder = axis.reverse
    target.TickLabelPosition = xl.Constants.xlLow
    target.Border.Color = colour(styles.GREY)
    _set_font(target.TickLabels, 9, styles.CHART_TEXT)
    target.HasMajorGridlines = not names
    if names:
        return
    target.MajorGridlines.Border.Color = colour(styles.MAJOR_GRID)
    if axis.log:
        target.ScaleType = xl.ScaleType.xlScaleLogarithmic
        target.HasMinorGridlines = True
        target.MinorGridlines.Border.Color = colour(styles.MINOR_GRID)
    if axis.least is not None:
        target.MinimumScale = float(axis.least)
    if axis.greatest is not None:
        target.MaximumScale = float(axis.greatest)
    if axis.step is not None:
        target.MajorUnit = float(axis.step)


def _set_font(text: Any, size: int, hue: str, *, bold: bool = False) -> None:
    font = text.Font
    font.Size, font.Bold, font.Color = size, bold, colour(hue)
