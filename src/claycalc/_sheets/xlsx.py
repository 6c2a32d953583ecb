"""Write described sheets to a new .xlsx file."""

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
from claycalc._sheets.description import Area, Cell, Sheet, Style, Validation
from claycalc._sheets.xlsx_charts import add_charts
from claycalc._version import __version__

_AUTHOR = "claycalc"
_MOST_BREAKS = 1023  # Excel's limit
_MOST_PROPERTY_BYTES = 10**7  # the properties list every sheet and defined name
_LARGEST = 1e300
_PAPER_CODES = {"A4": 9, "Letter": 1}
_NEWER_FUNCTION = re.compile(r"""("[^"]*"|'[^']*')|\bISFORMULA\(""")  # outside quotes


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
        add_charts(workbook, worksheet, sheet, by_name)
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
