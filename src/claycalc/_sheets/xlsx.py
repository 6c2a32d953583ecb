"""Write described sheets and their charts to a new .xlsx file."""

import functools
import io
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from claycalc._excel.expression import Literal
from claycalc._excel.text import cell_formula, sheet_prefix
from claycalc._grid import CellError, cell_name
from claycalc._output import replacing
from claycalc._sheets import description, styles
from claycalc._sheets.description import (
    CHART_PREFIX,
    FONT,
    Area,
    Axis,
    Cell,
    PlacedChart,
    PlottedSeries,
    Sheet,
    Source,
    Style,
    Validation,
)
from claycalc._version import __version__

_AUTHOR = "claycalc"
_MOST_BREAKS = 1023  # Excel's limit
_MOST_PROPERTY_BYTES = 10**7  # the properties list every sheet and defined name
_LARGEST = 1e300
_PAPER_CODES = {"A4": 9, "Letter": 1}
_NEWER_FUNCTION = re.compile(r"""("[^"]*"|'[^']*')|\bISFORMULA\(""")  # outside quotes
_DASHES = {"solid": "solid", "dash": "dash", "dot": "round_dot"}
_SMALL = {"name": FONT, "size": 9, "color": styles.CHART_TEXT}


class _EmptyText(str):
    """A formula's result of "". XlsxWriter would store the plain one as no value at all."""

    def __eq__(self, other: object) -> bool:
        return other is self

    __hash__ = str.__hash__


def write_xlsx(path: Path, sheets: Sequence[Sheet], names: Mapping[str, str] | None = None) -> None:
    """Write the sheets, and any workbook-wide defined names as name: formula."""
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    workbook.set_properties({"author": _AUTHOR, "comments": f"Made by claycalc {__version__}"})
    formats = functools.cache(lambda style: workbook.add_format(_format(style)))
    by_name = {sheet.name: sheet for sheet in sheets}
    for sheet in sheets:
        worksheet = workbook.add_worksheet(sheet.name)
        worksheet.use_future_functions = not sheet.result  # for users' formulas, but it is slow
        _write_cells(worksheet, sheet, formats)
        _write_rules(workbook, worksheet, sheet)
        _set_up_page(worksheet, sheet)
        _add_charts(workbook, worksheet, sheet, by_name)
        _define_names(workbook, sheet)
    for name, formula in (names or {}).items():
        workbook.define_name(name, formula)
    workbook.close()
    with replacing(path) as temporary:
        temporary.write_bytes(content.getvalue())


def _define_names(workbook: Any, sheet: Sheet) -> None:
    prefix = sheet_prefix(sheet.name)

    def cells(area: Area) -> str:
        return f"={prefix}{xl_range_abs(*area)}"

    def text(value: str) -> str:
        return cell_formula(Literal(value), sheet.name)

    if sheet.result:
        workbook.define_name(prefix + description.RESULT_NAME, cells(sheet.area))
        workbook.define_name(prefix + description.ORIGIN_NAME, text(f"{sheet.owner}/{sheet.name}"))
    if not sheet.hidden:
        workbook.define_name(prefix + description.PAGE_NAME, text(sheet.page_stamp))
    for name, area in sheet.names.items():
        workbook.define_name(name, cells(area))


def is_untouched_output(path: Path) -> bool:
    """True for a workbook that this writer made and that nobody has saved since."""
    try:
        with zipfile.ZipFile(path) as archive:
            core, app = (
                archive.open(f"docProps/{part}.xml").read(_MOST_PROPERTY_BYTES)
                for part in ("core", "app")
            )
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        return False
    dates = re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]+)", core)
    ours = f"<cp:lastModifiedBy>{_AUTHOR}<".encode() in core and b"<AppVersion>12.0000<" in app
    return ours and len(dates) == 2 and dates[0] == dates[1]


def _format(style: Style) -> dict[str, Any]:
    options: dict[str, Any] = {
        "font_name": description.FONT,
        "font_size": style.size,
        "bold": style.bold,
        "italic": style.italic,
        "font_color": style.colour,
        "num_format": style.number_format,
        "align": style.align,
        "valign": style.valign,
        "text_wrap": style.wrap,
        "indent": style.indent,
    }
    if style.fill:
        options["bg_color"] = style.fill
    if style.border != "none":
        side = "border" if style.border == "box" else "bottom"
        options |= {side: 1, f"{side}_color": style.border_colour}
    return options


def _write_cells(worksheet: Any, sheet: Sheet, formats: Callable[[Style], Any]) -> None:
    for column, width in enumerate(sheet.widths):
        worksheet.set_column_pixels(column, column, width)
    if not sheet.hidden:
        for row, height in enumerate(sheet.heights):
            worksheet.set_row_pixels(row, height)
    for area in sheet.merges:
        worksheet.merge_range(*area, None, formats(sheet.cells[area.top, area.left].style))
    for (row, column), cell in sheet.cells.items():
        _write_cell(worksheet, row, column, cell, formats(cell.style))


def _write_cell(worksheet: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    value = cell.value.value if isinstance(cell.value, CellError) else cell.value
    if cell.formula and value == "":
        value = _EmptyText()
    if cell.spills:
        corner = (row + cell.spills[0] - 1, column + cell.spills[1] - 1)
        worksheet.write_dynamic_array_formula(row, column, *corner, cell.formula, look, value)
    elif cell.formula:
        worksheet.write_formula(row, column, _in_file(cell.formula), look, value)
    elif isinstance(value, str) and value.startswith("<r>"):
        # In one piece, XlsxWriter would take such text for markup of its own.
        worksheet.write_rich_string(row, column, look, value[0], look, value[1:], look)
    elif isinstance(value, str):
        worksheet.write_string(row, column, value, look)
    else:
        worksheet.write(row, column, value, look)


def _in_file(formula: str) -> str:
    """A file marks the functions that are newer than Excel 2007."""
    return _NEWER_FUNCTION.sub(lambda found: found[1] or f"_xlfn.{found[0]}", formula)


def _write_rules(workbook: Any, worksheet: Any, sheet: Sheet) -> None:
    for area, formula, colour, fill in sheet.highlights:
        look = workbook.add_format({"font_color": colour} | ({"bg_color": fill} if fill else {}))
        worksheet.conditional_format(
            *area, {"type": "formula", "criteria": formula, "format": look}
        )
    for validation in sheet.validations:
        if worksheet.data_validation(*validation.area, _validation(validation)):
            raise ValueError(f"Excel would refuse the validation of {validation.title}.")


def _validation(validation: Validation) -> dict[str, Any]:
    rule: dict[str, Any] = {"validate": "any"}
    if validation.options:
        rule = {"validate": "list", "source": list(validation.options)}
    elif validation.least is not None and validation.greatest is not None:
        least, greatest = max(validation.least, -_LARGEST), min(validation.greatest, _LARGEST)
        rule = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": greatest}
        if validation.takes_text:
            cell = cell_name(validation.area.top, validation.area.left)
            within = f"AND({cell}>={least:.15G},{cell}<={greatest:.15G})"
            rule = {"validate": "custom", "value": f"=OR(ISTEXT({cell}),{within})"}
    return rule | {
        "input_title": validation.title[:32],
        "input_message": validation.prompt[:255],
        "error_title": validation.title[:32],
        "error_message": validation.refusal[:255],
    }


def _set_up_page(worksheet: Any, sheet: Sheet) -> None:
    if sheet.hidden:
        worksheet.hide()
        return
    worksheet.hide_gridlines(2)
    worksheet.set_tab_color(styles.NAVY if sheet.result else styles.INPUT_TAB)
    worksheet.set_paper(_PAPER_CODES[sheet.printing.paper])
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.fit_to_pages(1, 0)
    side, setup = sheet.side_margin, sheet.page_setup
    worksheet.set_margins(side, side, description.TOP_MARGIN, description.BOTTOM_MARGIN)
    footer = f"&L{setup['left_footer']}&R{setup['right_footer']}"
    worksheet.set_footer(footer, {"margin": description.FOOTER_MARGIN, "scale_with_doc": False})
    worksheet.print_area(*sheet.print_area)
    worksheet.set_h_pagebreaks(sheet.page_breaks[:_MOST_BREAKS])
    if rows := sheet.repeated_rows:
        worksheet.repeat_rows(rows[0], rows[-1])


def _add_charts(workbook: Any, worksheet: Any, sheet: Sheet, sheets: Mapping[str, Sheet]) -> None:
    """Add the charts of one sheet; `sheets` holds the cells that they read."""
    for number, placed in enumerate(sheet.charts, 1):
        kind = (
            {"type": "bar"}
            if placed.kind == "bar"
            else {"type": "scatter", "subtype": "straight_with_markers"}
        )
        chart = workbook.add_chart(kind | {"name": f"{CHART_PREFIX} {number}"})
        for series in placed.series:
            chart.add_series(_series(series, placed, sheets))
        _dress(chart, placed)
        position = {
            "x_offset": placed.offset,
            "y_offset": 3,
            "description": placed.title,
            "object_position": 2,
        }
        worksheet.insert_chart(placed.row, 0, chart, position)


def _dress(chart: Any, placed: PlacedChart) -> None:
    title_font = {"name": FONT, "size": 11, "bold": True, "color": styles.NAVY}
    chart.set_title({"name": _literal(placed.title), "name_font": title_font, "overlay": False})
    x, y = _axis(placed.x), _axis(placed.y)
    if placed.kind == "bar":
        # Bars grow from zero, and XlsxWriter calls the horizontal axis x whatever it carries.
        del y["crossing"]
        x, y = y, x | {"major_gridlines": {"visible": False}}
    elif placed.y.reverse:
        x["label_position"] = "high"  # at the foot, where the axis has its title
    chart.set_x_axis(x)
    chart.set_y_axis(y)
    unlisted = [index for index, series in enumerate(placed.series) if not series.look.in_legend]
    if len(unlisted) == len(placed.series):
        chart.set_legend({"none": True})
    else:
        chart.set_legend({"position": "bottom", "font": _SMALL, "delete_series": unlisted})
    chart.set_size({"width": placed.width, "height": placed.height})
    if placed.plot_area:
        layout = zip(("x", "y", "width", "height"), placed.plot_area, strict=True)
        chart.set_plotarea({"layout": dict(layout)})
    chart.set_chartarea({"border": {"color": styles.CHART_FRAME}})
    chart.show_hidden_data()


def _literal(text: str) -> str:
    """XlsxWriter takes a title such as Clay!A1 for a reference."""
    return text.lstrip("=").replace("!", "ǃ")


def _axis(axis: Axis) -> dict[str, Any]:
    return {
        "name": _literal(axis.title),
        "name_font": _SMALL | {"size": 10, "bold": False},
        "num_font": _SMALL,
        "num_format": axis.number_format,
        "log_base": 10 if axis.log else None,
        "min": axis.least,
        "max": axis.greatest,
        "major_unit": axis.step,
        "reverse": axis.reverse,
        "crossing": "min",
        "label_position": "low",
        "line": {"color": styles.GREY},
        "major_gridlines": {"visible": True, "line": {"color": styles.MAJOR_GRID, "width": 0.75}},
        "minor_gridlines": {
            "visible": axis.log,
            "line": {"color": styles.MINOR_GRID, "width": 0.5},
        },
    }


def _series(
    series: PlottedSeries, placed: PlacedChart, sheets: Mapping[str, Sheet]
) -> dict[str, Any]:
    look, y_values = series.look, _stored(series.y, sheets)
    options: dict[str, Any] = {
        "name": [series.name.sheet, *series.name.area[:2]],
        "name_data": _stored(series.name, sheets),
        "categories": [series.x.sheet, *series.x.area],
        "categories_data": _stored(series.x, sheets),
        "values": [series.y.sheet, *series.y.area],
        "values_data": y_values,
    }
    if placed.kind == "bar":
        return options | {"fill": {"color": look.colour}, "overlap": 100, "gap": 50}
    options["smooth"] = False
    options["line"] = (
        {"none": True}
        if look.line == "none"
        else {"color": look.colour, "width": look.width, "dash_type": _DASHES[look.line]}
    )
    options["marker"] = {
        "type": look.marker,
        "size": look.marker_size,
        "border": {"color": look.colour},
        "fill": {"color": styles.paler(look.colour) if look.hollow else look.colour},
    }
    if look.marker == "x":
        options["marker"]["fill"] = {"none": True}
    if look.labelled:
        options["data_labels"] = {
            "series_name": True,
            "position": "right",
            "font": _SMALL | {"color": look.colour},
            "custom": [*[{"delete": True}] * (len(y_values) - 1), None],
        }
    return options


def _stored(source: Source, sheets: Mapping[str, Sheet]) -> list[Any]:
    """The chart's own copy of its values, for viewers that do not calculate. Errors are gaps."""
    top, left, bottom, right = source.area
    cells = sheets[source.sheet].cells
    found = [
        cells.get((row, column))
        for row in range(top, bottom + 1)
        for column in range(left, right + 1)
    ]
    return [
        None if cell is None or isinstance(cell.value, CellError) else cell.value for cell in found
    ]
