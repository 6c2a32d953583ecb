"""The Clay tab: its buttons, and the XML that Office reads."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from claycalc._jobs.registry import template_titles, templates

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_CALLBACK = "ClayRibbon.ClayPressButton"
_LIBRARY_TIP = "The closed-form functions as LAMBDAs, for a PC without the add-in."
_JOB_ICONS = {
    "curves": "ChartTypeXYScatterInsertGallery",
    "ncl": "ChartTypeXYScatterInsertGallery",
    "icl": "ChartTypeLineInsertGallery",
    "correlations": "ChartTypeColumnInsertGallery",
    "what-if": "WhatIfAnalysisMenu",
    "uncertainty": "ChartErrorBars",
    "monitoring": "ChartTrendline",
}


class Button(NamedTuple):
    """`tag` names a macro and, after a colon, the job that it is for."""

    tag: str
    label: str
    icon: str
    tip: str


_BUTTONS = (
    Button(
        "import:settlement",
        "Ground model",
        "TableInsert",
        "Fill the Settlement template with the strata and tests of one hole of an AGS file.",
    ),
    Button(
        "import:correlations",
        "Import index tests",
        "ImportTextFile",
        "Fill the Correlations template from an AGS file, or from a table of soils.",
    ),
    Button(
        "import:monitoring",
        "Import plate readings",
        "ImportTextFile",
        "Fill the Monitoring template from a surveyor's file of plates and piezometers.",
    ),
    Button(
        "add-readings",
        "Add readings",
        "ImportTextFile",
        "Add a newer file to this Monitoring workbook. Your inputs and decisions stay.",
    ),
    Button(
        "import:oedometer",
        "Import lab file",
        "ImportTextFile",
        "Read an AGS, CSV or Excel file of oedometer tests into a new workbook.",
    ),
    Button(
        "points",
        "Import points",
        "ImportTextFile",
        "Draw the tests of a laboratory's file or an oedometer workbook on these curves.",
    ),
    Button(
        "to-settlement",
        "To settlement",
        "TableInsert",
        "Start a settlement workbook from these soils, each with its chosen or fitted line.",
    ),
    Button(
        "import:scheme",
        "Road from boreholes",
        "TableInsert",
        "Fill the Scheme template with a section for each hole of an AGS file.",
    ),
    Button(
        "section",
        "Open section",
        "FileOpen",
        "Open one section of this scheme as a full settlement workbook, for the checker.",
    ),
    Button(
        "charts",
        "Draw all charts",
        "ChartInsert",
        "Run this workbook again and draw every chart. A run with many draws only the first few.",
    ),
    Button(
        "update",
        "Update workbook",
        "FileCompatibilityChecker",
        "Open a copy of this workbook's inputs in the newest template, and in the units chosen.",
    ),
    Button(
        "library",
        "Update library",
        "NameManager",
        "Show the version of the library's LAMBDAs in this workbook, and offer to replace them.",
    ),
    Button(
        "repair",
        "Repair links",
        "RefreshAll",
        "Mend formulas that point to the add-in's folder on another PC.",
    ),
    Button("help", "Help", "Help", "Open a list of these buttons and of every function."),
    Button(
        "self-test",
        "Self-test",
        "AcceptTask",
        "Try every function, each kind of chart and a button in this Excel, in a new workbook.",
    ),
)
_GROUPS = {
    "Tests": ("import:oedometer", "run:oedometer", "import:correlations", "run:correlations"),
    "Curves": ("run:curves", "run:ncl", "run:icl", "points", "to-settlement"),
    "Settlement": ("import:settlement", "run:settlement", "run:what-if", "run:uncertainty"),
    "Road": ("import:scheme", "run:scheme", "section"),
    "On site": ("import:monitoring", "add-readings", "run:monitoring"),
}
# The rest stand three to a column, so that the tab fits a laptop's screen.
_LARGE = ("import:oedometer", "run:curves", "run:settlement", "run:scheme", "run:monitoring")


def _templates() -> list[Button]:
    tips = {kind: job.description for kind, job in templates().items()}
    return [
        Button(f"new:{kind}", title, "FileNew", tips.get(kind, _LIBRARY_TIP))
        for kind, title in template_titles().items()
    ]


def _blanks() -> list[Button]:
    return [
        Button(f"blank:{kind}", f"Blank: {job.title}", "FileNew", "The inputs, with no example.")
        for kind, job in templates().items()
    ]


def groups() -> dict[str, list[Button]]:
    """The buttons by the engineer's job, each group in the order of the work."""
    buttons = {each.tag: each for each in _BUTTONS} | {
        f"run:{kind}": Button(
            f"run:{kind}", job.button, _JOB_ICONS.get(kind, "MacroPlay"), job.description
        )
        for kind, job in templates().items()
    }
    grouped = {label: [buttons.pop(tag) for tag in tags] for label, tags in _GROUPS.items()}
    return grouped | {"Workbook and help": list(buttons.values())}


def ribbon_xml() -> str:
    """The ribbon in the customUI format of Office 2010 and later."""
    root = Element("customUI", xmlns=_NAMESPACE)
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id="clayTab", label="Clay")
    start = SubElement(tab, "group", id="clayStart", label="Start")
    for name, label, buttons in (
        ("clayNew", "New from template", _templates()),
        ("clayBlank", "New blank", _blanks()),
    ):
        menu = SubElement(start, "menu", id=name, label=label, imageMso="FileNew", size="large")
        for button in buttons:
            _add(menu, button)
    for label, buttons in groups().items():
        group = SubElement(tab, "group", id=_identifier(label), label=label)
        for button in buttons:
            _add(group, button).set("size", "large" if button.tag in _LARGE else "normal")
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode")


def _add(parent: Element, button: Button) -> Element:
    return SubElement(
        parent,
        "button",
        {"tag": button.tag},
        id=_identifier(button.tag),
        label=button.label,
        imageMso=button.icon,
        screentip=button.label,
        supertip=button.tip,
        onAction=_CALLBACK,
    )


def _identifier(text: str) -> str:
    return "clay" + "".join(filter(str.isalnum, text.title()))
