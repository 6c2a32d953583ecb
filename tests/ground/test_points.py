"""The settlement across a section, where only half of a symmetric one is solved."""

import dataclasses

import pytest

from claycalc import Drains, Load, design_settlement
from claycalc._ground.points import across, corners
from tests.ground.cases import case_of, clay

BANK = Load(shape="embankment", pressure=50, width=8, slope_width=4, x=2)
change = dataclasses.replace
SITES = {
    "symmetric": {"load": [BANK]},
    "unequal slopes": {"load": [change(BANK, right_slope_width=12)]},
    "a second load": {"load": [BANK, change(BANK, x=9)]},
    "a section": {"load": [Load(shape="section", pressure=50, points="-6 0; 6 3", x=2)]},
    "drains to one side": {
        "load": [BANK],
        "drains": Drains(spacing=1, diameter=0.06, zone_width=8, zone_x=7),
        "design_life": 0.3,
    },
}


@pytest.mark.parametrize("name", SITES)
def test_each_side_has_its_own_settlement(name):
    case = case_of(clay(pop=10, cv=1 if "drains" in name else None), **SITES[name])
    found = across(case, design_settlement(case), [-3.0, 7.0], None)
    alone = [design_settlement(change(case, x=x)).total for x in (-3, 7)]
    assert [found[-3].design, found[7].design] == pytest.approx(alone, rel=3e-3)
    assert (alone[0] == pytest.approx(alone[1], rel=0.05)) == (name == "symmetric")


def test_the_corners_of_a_bank_with_a_vertical_side():
    assert corners(change(BANK, right_slope_width=0)) == [-6, -2, 6, 6]
