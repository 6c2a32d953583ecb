"""The parts of Excel that pyOpenVBA does not model, as far as the macros use them.

They record what they are told, and refuse what Excel's documentation says it refuses.
"""

import dataclasses
import re
import zipfile
from html import unescape
from pathlib import Path
from unittest.mock import patch

from openpyxl.utils import range_boundaries
from pyopenvba.apps.excel import Application, Range
from pyopenvba.interpreter._objects import MemberSpec

from claycalc._grid import cell_name
from tests.support.com import Com, Recorded, to_python, to_vba
from tests.support.xlwings_server import ComError

_SIDES = {"L": "Left", "C": "Center", "R": "Right"}


def kept(vba):
    """What has been recorded on one of pyOpenVBA's objects."""
    return vars(vba).setdefault("recorded", {})


def addition(type_name, name):
    def register(function):
        Com.ADDITIONS[type_name, name] = function
        return function

    return register


def add_property(name, default):
    def get(application):
        return to_vba(kept(application).get(name, default))

    def put(application, value):
        kept(application)[name] = to_python(value)

    Application.vba_add_member(MemberSpec(name, "property", get, put))


add_property("Hwnd", 1)
add_property("ReferenceStyle", 1)
add_property("PrintCommunication", True)
add_property("CopyObjectsWithCells", True)
add_property("OperatingSystem", "A model")


def _international(application, Index):
    english = {3: ".", 4: ",", 19: "y", 20: "m", 21: "d"}
    return kept(application).get("international", english)[int(Index)]


Application.vba_add_member(
    MemberSpec("International", "property", _international, parameters=("Index",))
)


def _calculate_in_order(application):
    """In manual mode pyOpenVBA works down the sheet, where Excel follows the dependencies."""
    mode, application.calculation = application.calculation, -4105
    try:
        return application.Calculate()
    finally:
        application.calculation = mode


Application._vba_members["calculate"] = MemberSpec("Calculate", "method", _calculate_in_order)


@addition("Worksheet", "Calculate")
def _calculate_alone(sheet):
    """pyOpenVBA would calculate the workbook. Excel takes other sheets' values as they stand."""
    calculator, before = sheet.vba.book.calculator, None
    calculator.build()
    cells = [at for at, cell in sheet.vba.cells_.items() if cell.formula]
    while (now := [calculator.value_of(sheet.vba.name, *at, force=True) for at in cells]) != before:
        before = now


@addition("Range", "Merge")
def _merge(cells, Across):
    """pyOpenVBA parses each formula again, which is slow, and here nothing has changed."""
    with patch.object(type(cells.vba.sheet), "cell_changed", lambda *_: None):
        cells.vba.vba_get("Merge", [Across])


# pyOpenVBA cuts every range it reads down to the used cells, which is slow and not what Excel does.
Range.bounded = lambda cells, cut=Range.bounded: (
    cells.first if cells.first.bottom < 10_000 and cells.first.right < 100 else cut(cells)
)


class Items(Recorded):
    """A collection, counted from 1."""

    def __init__(self, type_name, items):
        super().__init__(type_name)
        vars(self)["items"] = items

    @property
    def Count(self):
        return len(self.items)

    def __call__(self, index):
        return self.items[index - 1]

    def __iter__(self):
        return iter(list(self.items))


class Member(Recorded):
    """One of a list, from which it can delete itself."""

    def __init__(self, type_name, siblings, **values):
        super().__init__(type_name, **values)
        vars(self)["siblings"] = siblings
        siblings.append(self)

    def do_Delete(self):
        self.siblings.remove(self)


class Switched(Recorded):
    """An object whose title, legend, gridlines or label exist only once switched on."""

    SWITCHES = {  # noqa: RUF012
        "ChartTitle": "HasTitle",
        "AxisTitle": "HasTitle",
        "Legend": "HasLegend",
        "MajorGridlines": "HasMajorGridlines",
        "MinorGridlines": "HasMinorGridlines",
        "DataLabel": "HasDataLabel",
    }

    def __getattr__(self, name):
        if name in self.SWITCHES and not self.values.get(self.SWITCHES[name]):
            raise ComError(f"{self.type_name} has no {name}")
        return super().__getattr__(name)


class Series(Member):
    def do_Points(self, Index):
        left, top, right, bottom = range_boundaries(self.values["Values"].rpartition("!")[2])
        assert 1 <= Index <= (right - left + 1) * (bottom - top + 1)
        return self.values.setdefault(("point", Index), Switched("Point"))


class SeriesCollection(Items):
    def do_NewSeries(self):
        return Series("Series", self.items)


class Legend(Recorded):
    def do_LegendEntries(self, Index):
        return self.values["entries"][Index - 1]


class Chart(Switched):
    def __init__(self):
        super().__init__("Chart", series=[], Legend=Legend("Legend", entries=[]))

    def do_SeriesCollection(self, Index=None):
        collection = SeriesCollection("SeriesCollection", self.values["series"])
        return collection(Index) if Index else collection

    def do_Axes(self, Type):
        assert self.values["series"], "a chart without series has no axes"
        return self.values.setdefault(("axis", Type), Switched("Axis"))

    def do_ChartGroups(self, Index):
        return self.values.setdefault(("group", Index), Recorded("ChartGroup"))

    def __setattr__(self, name, value):
        if name == "HasLegend":
            for series in self.values["series"]:
                Member("LegendEntry", self.values["Legend"].values["entries"], series=series)
        super().__setattr__(name, value)


class ChartObjects(Items):
    def do_Add(self, **frame):
        return Member("ChartObject", self.items, Chart=Chart(), Name="Chart 1", **frame)


@addition("Worksheet", "ChartObjects")
def _chart_objects(sheet):
    return ChartObjects("ChartObjects", kept(sheet.vba).setdefault("charts", []))


class Shapes(Items):
    def do_AddTextbox(self, **frame):
        return Member("Shape", self.values["boxes"], **frame)


@addition("Worksheet", "Shapes")
def _shapes(sheet):
    """Those that came with the file, then the charts and the text boxes added since."""
    charts, boxes = (kept(sheet.vba).setdefault(kind, []) for kind in ("charts", "boxes"))
    shapes = Shapes("Shapes", [*to_python(sheet.vba.vba_get("Shapes")), *charts, *boxes])
    shapes.values["boxes"] = boxes
    return shapes


def read_page_set_up(book, path):
    """pyOpenVBA leaves these out when it opens a file."""
    with zipfile.ZipFile(path) as package:
        for number, sheet in enumerate(book.sheets_, 1):
            text = package.read(f"xl/worksheets/sheet{number}.xml").decode()
            page = _page(sheet).values
            for edge, parts in re.findall(r"<odd(Header|Footer)>([^<]*)", text):
                for side, part in re.findall(r"&([LCR])((?:&&|&[^LCR]|[^&])*)", unescape(parts)):
                    page[_SIDES[side] + edge] = part
            for size in re.findall(r'paperSize="(\d+)"', text):
                page["PaperSize"] = int(size)
        listing = package.read("xl/workbook.xml").decode()
    for number, cells in re.findall(r'Print_Area" localSheetId="(\d+)">[^<]*!([^<]*)', listing):
        _page(book.sheets_[int(number)]).values["PrintArea"] = cells


def _page(sheet):
    texts = {side + edge: "" for side in _SIDES.values() for edge in ("Header", "Footer")}
    return kept(sheet).setdefault("page", Recorded("PageSetup", PrintArea="", **texts))


@addition("Worksheet", "PageSetup")
def _page_setup(sheet):
    if not kept(sheet.vba.book.application).get("printer", True):
        raise ComError("No printers are installed.")
    return _page(sheet.vba)


@addition("Worksheet", "Select")
def _select_alone(sheet):
    kept(sheet.vba.book)["selected sheets"] = 1
    sheet.Activate()


def _add_sheets(sheets, **place):
    for _ in range(kept(sheets.Application.ActiveWorkbook.vba).get("selected sheets", 1)):
        added = sheets.vba.vba_get("Add", [], {key: to_vba(each) for key, each in place.items()})
    return to_python(added)


addition("Sheets", "Add")(addition("Worksheets", "Add")(_add_sheets))


@addition("Worksheet", "Tab")
def _tab(sheet):
    return kept(sheet.vba).setdefault("tab", Recorded("Tab"))


def _break_page(cells, kind):
    assert (kind, cells.Address()) == (-4135, f"${cells.first.top}:${cells.first.top}")
    kept(cells.sheet).setdefault("breaks", []).append(cells.first.top)


Range.vba_add_member(MemberSpec("PageBreak", "property", setter=_break_page))


@addition("Worksheet", "ResetAllPageBreaks")
def _reset_page_breaks(sheet):
    kept(sheet.vba)["breaks"] = []


class FormatConditions(Recorded):
    def do_Add(self, Type, Operator, Formula1):
        cells = self.values["cells"]
        active = cells.Application.ActiveCell
        assert (active.Worksheet.Name, active.Row, active.Column) == (
            cells.Worksheet.Name,
            cells.Row,
            cells.Column,
        )
        assert kept(cells.Application.vba).get("ReferenceStyle", 1) == 1
        rules = kept(cells.Worksheet.vba).setdefault("rules", [])
        return Member("FormatCondition", rules, Type=Type, Formula1=Formula1, cells=cells.vba)


@addition("Range", "FormatConditions")
def _format_conditions(cells):
    return FormatConditions("FormatConditions", cells=cells)


@addition("Range", "Formula")
def _formula(cells):
    if kept(cells.vba.sheet).get("formulas hidden"):
        raise ComError("Unable to get the Formula property of the Range class")
    return to_python(cells.vba.vba_get("Formula"))


@addition("Range", "ClearFormats")
def _clear_formats(cells):
    for rule in list(kept(cells.Worksheet.vba).get("rules", ())):
        if cells.Application.Intersect(cells, Com(rule.values["cells"])) is not None:
            rule.Delete()
    cells.vba.vba_get("ClearFormats")


@addition("Range", "Copy")
def _copy(cells, Destination):
    """With merged cells and conditional formats, which pyOpenVBA cannot copy."""
    assert not kept(cells.vba.sheet.book.application)["CopyObjectsWithCells"], "charts would go too"
    source, target = cells.vba, Destination.vba
    down = target.first.top - source.first.top

    def is_copied(area):
        return source.first.contains(area.top, area.left)

    merges = [
        dataclasses.replace(area, top=area.top + down, bottom=area.bottom + down)
        for area in source.sheet.merged_areas
        if is_copied(area)
    ]
    with (
        patch.object(source.sheet, "merged_areas", []),
        patch.object(target.sheet, "merged_areas", []),
    ):
        source.vba_get("Copy", [target])
    target.sheet.merged_areas += [each for each in merges if each not in target.sheet.merged_areas]
    for rule in list(kept(source.sheet).get("rules", ())):
        if is_copied(area := rule.values["cells"].first):
            corners = (area.top + down, area.left), (area.bottom + down, area.right)
            moved = ":".join(cell_name(row - 1, column - 1) for row, column in corners)
            values = rule.values | {"cells": target.sheet.vba_get("Range", [moved])}
            Member("FormatCondition", kept(target.sheet).setdefault("rules", []), **values)


@addition("Workbooks", "Add")
def _add_workbook(books, Template):
    if not isinstance(Template, str):
        return to_python(books.vba.vba_get("Add", [to_vba(Template)]))
    book = books.vba.Open(Template)
    read_page_set_up(book, Template)
    book.name, book.path = f"{Path(Template).stem}1", ""
    return to_python(book)


@addition("Workbook", "SaveCopyAs")
def _save_copy(book, Filename):
    name, path = book.vba.name, book.vba.path
    book.vba.vba_get("SaveAs", [Filename])
    book.vba.name, book.vba.path = name, path


@addition("Application", "Run")
def _run(application, Macro, **arguments):
    book, _, name = Macro.rpartition("!")
    assert book == f"'{application.vba.ThisWorkbook().name}'"
    return to_python(application.vba.Run(name, *map(to_vba, arguments.values())))


@addition("Application", "GetOpenFilename")
def _get_open_filename(application, **_):
    return kept(application.vba).get("chosen file", False)


@addition("Application", "InputBox")
def _input_box(application, Prompt, Title, Default):
    assert len(Prompt) <= 255
    answers = kept(application.vba).get("typed")
    return answers.pop(0) if answers else Default


@addition("Workbook", "LinkSources")
def _link_sources(book, Type):
    return tuple(kept(book.vba).get("links", ())) or None


@addition("Workbook", "ChangeLink")
def _change_link(book, Name, NewName, Type):
    links = kept(book.vba)["links"]
    links[links.index(Name)] = NewName
