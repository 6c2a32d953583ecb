"""The template, filled in as the tutorial on the embankment says, gives the numbers it quotes."""

import math
from pathlib import Path

import pytest

from claycalc._cli import main
from tests.jobs.settlement.workbook import Run

PAGE = (Path(__file__).parents[3] / "docs/tutorials/embankment.md").read_text("utf-8")
PAGE = " ".join(PAGE.split())
FILL = {"shape": "embankment", "unit_weight": 20}
BANK = FILL | {"name": "Bank", "height": 3, "width": 20, "slope_width": 6, "ramp_time": 0.25}
SURCHARGE = FILL | {"name": "Surcharge", "height": 1, "width": 16, "slope_width": 2}
SURCHARGE |= {"start": 0.25, "ramp_time": 0.05, "end": 2}
DRAINS = {"drain_spacing": 1.5, "drain_diameter": 0.066, "drain_smear_ratio": 3}
DRAINS |= {"drain_permeability_ratio": 2, "flow": [{"layer": "Clay", "ch": 2}]}


def typed(**more):
    clay = {"name": "Clay", "thickness": 8, "unit_weight": 16, "void_ratio": 1.8}
    clay |= {"cc": 0.6, "cs": 0.06, "ocr": 1.5, "cv": 1} | more
    sand = {"name": "Sand", "thickness": 2, "unit_weight": 18, "cc": 0}
    return {"water_depth": 1, "date": 2, "layers": [sand, clay], "loads": [BANK]}


@pytest.mark.slow
def test_the_embankment_alone_and_its_check_by_hand():
    run = Run(typed())
    assert f"is {run.named('design'):.0f} mm, and {run.named('remaining'):.0f} mm remains" in PAGE
    increase = 60 * 2 / math.pi * (16 * math.atan(16 / 6) - 10 * math.atan(10 / 6)) / 6
    change = 0.06 * math.log10(1.5) + 0.6 * math.log10((50.95 + increase) / (1.5 * 50.95))
    by_hand = 8000 * change / 2.8
    assert Run(typed(sublayers=1, cv=None)).answer() == pytest.approx(by_hand)
    assert f"| {by_hand:.0f} mm |" in PAGE


@pytest.mark.slow
def test_the_drains_and_then_the_creep():
    run = Run(typed() | DRAINS)
    assert f"only {run.named('remaining'):.0f} mm remains" in PAGE
    degree = next(row["U (%)"] for row in run.table("Time", "U (%)") if row["Time (yr)"] == 1)
    assert f"U = {degree:.0f} % at one year" in PAGE
    assert degree == pytest.approx(85, abs=2)  # by Hansbo and Carrillo, as on the page
    run = Run(typed(c_alpha=0.02) | DRAINS)
    assert f"to {run.named('design'):.0f} mm, and {run.named('remaining'):.0f} mm remains" in PAGE


@pytest.mark.slow
def test_the_surcharge_tried_and_the_least_one(tmp_path, capsys):
    contents = typed(c_alpha=0.02) | DRAINS | {"loads": [BANK, SURCHARGE]}
    assert f"only {Run(contents).named('surcharge_bearing_factor'):.2f}," in PAGE
    run = Run(contents | {"index": [{"layer": "Clay", "undrained_strength": 20}]})
    assert f"becomes {run.named('surcharge_bearing_factor'):.2f}." in PAGE
    assert run.named("surcharge_bearing_factor") > 1.3
    assert f"{run.named('remaining'):.0f} mm remains on the centre line" in PAGE
    assert f"{run.named('edge_of_the_crest_remaining'):.0f} mm remains at the edge" in PAGE
    path = str(run.save(tmp_path / "bank.xlsx"))
    assert main(["solve", "surcharge", path, "--time", "2", "--remaining", "50"]) == 0
    assert "14.7 kPa is 0.73 m of fill" in capsys.readouterr().out
    assert "14.7 kPa, which is 0.73 m of fill" in PAGE
