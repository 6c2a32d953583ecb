"""Messages keep their quantities until a sheet words them."""

import ast
import copy
import json
import pickle
import re
from pathlib import Path

import pytest

from claycalc._errors import InputError
from claycalc._jobs.registry import jobs
from claycalc._jobs.settlement.inputs import in_sheet_words
from claycalc._messages import Gravity, Message, Subject, joined, labelled, once_each
from claycalc._sheets.units import Units

US = Units(us_customary=True, time="days")


def soft(index, depth, name=""):
    return Message("{} {is|are} soft to {:.2f m}.", Subject("Layer", index, name), depth)


@pytest.mark.parametrize(
    ("message", "in_si", "in_us"),
    [
        (Message("{:g m}", 3.048), "3.048 m", "10 ft"),
        (Message("x, {:g m}", (-3.048, -0.6096)), "x, -3.048 to -0.6096 m", "x, -10 to -2 ft"),
        (Message("{q:.1f kPa} is {:.0%}", 0.5, q=100), "100.0 kPa is 50%", "2089 psf is 50%"),
        (Message("within {0.3048 m}"), "within 0.3048 m", "within 1 ft"),
        (Message("in {:unit}", "mm/yr"), "in mm/yr", "in in/day"),
        (Message("{:g yr}", 1 / 365.25), "0.00273785 yr", "1 day"),
        (Message("{:.0f mm}", 1e-9), "0 mm", "0 in"),
        (Message("{} {{x}}", "{a} `b`"), "{a} `b` {x}", "{a} `b` {x}"),
    ],
)
def test_a_message_is_its_sentence_in_si_and_is_worded_in_other_units(message, in_si, in_us):
    assert (message, US.reword(message)) == (in_si, in_us)


def test_the_pieces_outlive_joining_raising_and_copying():
    depth = Message("{:g m}", 3.048, gravity=Gravity.GRAVE)
    whole = "At " + joined(" or ", [depth, Message("{}", depth)]) + "."
    for each in (str(InputError(whole)), pickle.loads(pickle.dumps(whole)), copy.deepcopy(whole)):
        assert (US.reword(each), each.gravity) == ("At 10 ft or 10 ft.", Gravity.GRAVE)
    assert json.dumps(whole) == '"At 3.048 m or 3.048 m."'
    assert type(str(whole)) is str


def test_inputs_take_the_labels_of_a_sheet():
    message = Message("`drains.depth` and `{}` in {}", "c_alpha", "c_alpha")
    assert message == "depth and c_alpha in c_alpha"
    assert labelled(message, {"c_alpha": "Cα"}.get) == "depth and Cα in c_alpha"


def test_one_cause_gives_one_warning_and_the_gravest_comes_first():
    grave = Message("It fails.", gravity=Gravity.GRAVE)
    found = once_each([soft(0, 3.048, "Peat"), "Plain.", soft(2, 6.096), "Plain.", grave])
    assert found == ("It fails.", "Layers 1 (Peat) and 3 are soft to 3.05 and 6.10 m.", "Plain.")
    assert US.reword(found[1]).endswith("soft to 10 and 20 ft.")
    assert once_each(soft(at, 1 + at, "Clay") for at in range(200)) == (
        "Layers 1, 2, 3, 4, 5, 6 and 194 others are soft to 1.00 to 200.00 m.",
    )


ON_SHEETS = ("_ground", "_oedometer", "_what_if", "_forecast", "_site", "_scheme", "_jobs")
UNIT_AFTER_A_VALUE = re.compile(r"\{\} (m|mm|kPa|MPa|kN|kN/m³|m²/yr|m²/MN|m/s|yr)(?![\w²/])")
# Those that take or give SI whatever a workbook shows
NOT_ON_A_SHEET = ("_ground/specimen.py",)


def finished_sentences(node):
    if isinstance(node, ast.JoinedStr):
        yield "".join(
            each.value if isinstance(each, ast.Constant) else "{}" for each in node.values
        )
    elif getattr(node, "name", "") != "__repr__":
        for child in ast.iter_child_nodes(node):
            yield from finished_sentences(child)


@pytest.mark.slow
def test_no_sentence_for_a_sheet_is_finished_in_si():
    """An f-string with a unit cannot be converted for a US workbook: use a Message."""
    source = Path(__file__).parents[1] / "src" / "claycalc"
    found = [
        f"{name}: {text}"
        for package in ON_SHEETS
        for path in (source / package).rglob("*.py")
        if (name := path.relative_to(source).as_posix()) not in NOT_ON_A_SHEET
        for text in finished_sentences(ast.parse(path.read_text("utf-8")))
        if UNIT_AFTER_A_VALUE.search(text)
    ]
    assert found == []


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["settlement", "what-if", "uncertainty", "oedometer"])
def test_a_us_workbook_shows_no_si_unit_and_no_python_name(kind):
    job = jobs()[kind]
    report = job.workbook({**job.example(), "unit_system": "US customary"})
    cells = {
        (sheet.result, cell.value)
        for sheet in report.sheets
        for cell in sheet.cells.values()
        if isinstance(cell.value, str) and not sheet.hidden
    }
    shown = "\n".join([*report.notes, *(text for result, text in cells if result)])
    for typed in re.findall(r"BH1 [\d.]+ m(?:, 200 kPa)?", shown):
        shown = shown.replace(typed, "").replace(", 200 kPa", "")
    assert re.findall(r".*\d (?:m|mm|kPa|kN/m³|m²/yr)(?![\w²/]).*", shown) == []
    assert re.findall(r".*\b(?:unit_weight|liquid_limit|void_ratio|c_alpha)\b.*", shown) == []


def test_an_input_is_called_by_the_label_of_its_own_table():
    words = Message("`specific_gravity`, `load.depth` and `drains.depth`")
    assert in_sheet_words(words) == "Gs, Founding depth and Drain depth"
