"""The What if sheet, and its example. Any ground is on the settlement template's sheets."""

from dataclasses import replace

from claycalc._catalogue import Quantity
from claycalc._forms.form import Contents, Field, Form, InputSheet, Rows, Settings, text_field
from claycalc._ground.fill import LEVEL
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement.example import example as settlement_example
from claycalc._what_if import target
from claycalc._what_if.case import RESULTS
from claycalc._what_if.table import MOST_CELLS, MOST_SLOW_RUNS
from claycalc._what_if.tornado import CHANGE, DEFAULT_CHANGE
from claycalc._what_if.values import SYNTAX

BUTTON = "What if"
FIND_LOAD, FIND_SPACING, FIND_SURCHARGE, FIND_FILL = "load", "drain spacing", "surcharge", "fill"
_RESULT = f"A function's name, or for the ground one of {', '.join(RESULTS)}"
_INPUT = "An argument's name, or for the ground one such as Soft clay Cc, load or drains spacing"
_VALUES = f"A list or a range: {SYNTAX}. A unit may follow"
# As on the settlement sheets. The least value catches one that was meant in metres.
ALLOWED, REMAINING = (
    replace(each, unit="mm", above=None, at_least=2) for each in (target.ALLOWED, target.REMAINING)
)


def _number(key: str, label: str, meaning: str) -> Field:
    return Field(key, label, Quantity(key, label, "", meaning))


_UNIT = text_field(
    "unit", "Unit", "Of the numbers in this row, such as kPa, psf or days", since=2, width=12
)
TABLES = Rows(
    "what_if_tables",
    "Tables",
    (
        text_field("result", "Result", _RESULT, required=True),
        text_field("row_input", "Input down the side", _INPUT, required=True, width=19),
        text_field("row_values", "Its values", _VALUES, required=True, width=19),
        text_field("column_input", "Input along the top", _INPUT, width=19),
        text_field("column_values", "Values along the top", _VALUES, width=19),
    ),
    "Each row makes a table and a chart of a result against one or two inputs.\n"
    "Under Result, type the name of a function or a result of the ground. Those are design (the "
    "headline of the settlement summary), settlement (final primary), t50, t90, immediate and "
    "level (the top of the fill in the end), and at a date settlement_at, remaining, "
    "greatest_remaining and degree. For a building there are greatest, differential, distortion, "
    "tilt and limit (the share used of the governing limit).\n"
    "Name an input of the ground by its row and column, as in Soft clay Cc, layer 2 thickness, "
    "load 1 width, water depth, drains spacing or time.\n"
    f"Write values as {SYNTAX}. Put their unit after them; SI units and years "
    f"may be left out unless the workbook uses others. A table may have {MOST_CELLS:,} cells, or "
    f"{MOST_SLOW_RUNS:,} solutions in time.",
    at_most=10,
    spare=2,
)
FIXED = Rows(
    "what_if_fixed",
    "Fixed inputs",
    (
        text_field("input", "Input", "An argument's name", required=True),
        _number("value", "Number", "Its value"),
        text_field("text", "Or an option or list", "Such as square, or 10, 25, 50"),
        _UNIT,
    ),
    "Give here the other arguments of the functions named on this sheet. For a result of the "
    "ground you may give only time; without it, the date on the sheet Ground is used.",
    at_most=50,
    spare=3,
)
TORNADO = Settings(
    "Tornado chart",
    (
        text_field(
            "what_if_ranked",
            "Result to rank by",
            "Type a result, as for a table. If blank, there is no chart",
        ),
        Field(
            "what_if_change",
            "Change",
            CHANGE,
            default=DEFAULT_CHANGE,
            help="An input with no Low or High moves up and down by this much.",
        ),
    ),
)
SPANS = Rows(
    "what_if_spans",
    "Inputs to rank",
    (
        text_field("input", "Input", _INPUT, required=True),
        _number("low", "Low", "The lowest value that you think likely"),
        _number("high", "High", "The highest value that you think likely"),
        _UNIT,
    ),
    "Leave this empty to rank every input.",
    at_most=100,
    spare=3,
)
UNKNOWN = Field(
    "find",
    "Find",
    Quantity(
        "find",
        "Find",
        "",
        "What to solve for",
        options=(FIND_LOAD, FIND_SPACING, FIND_SURCHARGE, FIND_FILL),
        synonyms=(("spacing", FIND_SPACING), ("drains", FIND_SPACING), ("height", FIND_FILL)),
    ),
    required=True,
)
MEANT = Field(
    "what_if_meant",
    "Settlement allowed is the",
    target.MEANT,
    default="design",
    since=3,
    old_value=target.FINAL_PRIMARY,
)
QUESTIONS = Rows(
    "what_if_questions",
    "Solve backwards",
    (
        UNKNOWN,
        Field("settlement", "Settlement allowed", ALLOWED),
        Field("time", "Date", target.DATE),
        Field("degree", "Degree by the date", target.DEGREE),
        Field("remaining", "Or remaining after it", REMAINING),
        text_field("load", "Which load", "Its name or number, if there are several", width=12),
        Field("level", "Level of the fill", LEVEL, since=2),
    ),
    "To find a load, give the settlement allowed, or leave it blank to meet the limits on the "
    "sheet Options. Footings are scaled together.\n"
    "To find a drain spacing or a surcharge, give a date, and either the fraction of the final "
    "settlement to reach by then (if blank, 0.9 for drains and 1 for a surcharge) or the "
    "settlement that may remain. If both are blank and there are limits, they are the aim. "
    "Give the drains' diameter on the sheet Options.\n"
    "To find a fill, give the level above the original ground at which its top must end. If you "
    "also give a date, the top is at that level on that date, and creep is counted.",
    at_most=10,
    spare=2,
)
SHEET = InputSheet(
    "What if",
    "What if",
    (TABLES, FIXED, TORNADO, SPANS, Settings("Finding a load", (MEANT,), since=3), QUESTIONS),
    "Fill in any of the three parts: tables, a tornado chart, solving backwards. Insert rows for "
    "more. Use this sheet in place of Excel's Data Table and Goal Seek, which cannot rerun the "
    "solution and would show the same value every time.",
)
FORM = Form("what-if", (SHEET,), includes=settlement.FORM)


def example() -> Contents:
    """A table of the ground and one of a function, a tornado chart, and each backward question."""
    return {
        **settlement_example(),
        "drain_diameter": 0.066,
        "drain_smear_ratio": 3,
        "drain_permeability_ratio": 2,
        TABLES.key: [
            {"result": "design", "row_input": "load", "row_values": "20 to 100 step 20 kPa"}
            | {"column_input": "Soft clay Cc", "column_values": "0.3, 0.45, 0.6, 0.75"},
            {"result": "ncl_nagaraj_murthy_1986", "row_input": "stress"}
            | {"row_values": "25 to 800 kPa in 6 log"}
            | {"column_input": "liquid_limit", "column_values": "40 to 160 step 30"},
        ],
        FIXED.key: [{"input": "specific_gravity", "value": 2.7}],
        "what_if_ranked": "design",
        SPANS.key: [
            {"input": "Soft clay Cc", "low": 0.35, "high": 0.6},
            {"input": "Soft clay OCR", "low": 1.1, "high": 2},
            {"input": "Soft clay thickness", "low": 3, "high": 5, "unit": "m"},
            {"input": "Firm clay Cc", "low": 0.25, "high": 0.35},
            {"input": "Firm clay POP", "low": 10, "high": 40, "unit": "kPa"},
            {"input": "water depth", "low": 0.5, "high": 2, "unit": "m"},
            {"input": "load"},
        ],
        QUESTIONS.key: [
            {"find": FIND_LOAD, "settlement": 300},
            {"find": FIND_SPACING, "time": 1, "degree": 0.9},
            {"find": FIND_SURCHARGE, "time": 4, "remaining": 50},
        ],
    }
