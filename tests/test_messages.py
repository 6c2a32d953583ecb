"""Messages keep their quantities until a sheet words them."""

import copy
import json
import pickle

import pytest

from claycalc._errors import InputError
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
