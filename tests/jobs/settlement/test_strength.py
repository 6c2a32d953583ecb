"""The sheet Strength."""

import math

import pytest

from claycalc._jobs.settlement.job import JOBS

CLAY = {"name": "Clay", "thickness": 4, "unit_weight": 16, "void_ratio": 1.5, "cc": 0.5, "cv": 50}


def sheet(*loads, **more):
    report = JOBS[0].workbook({"water_depth": 0, "layers": [CLAY], "loads": loads, **more})
    return next((each for each in report.sheets if each.name == "Strength"), None), report


def test_it_lists_su_at_each_stage_and_the_factor_of_each_lift():
    """Normally consolidated and drained between the lifts, so su = 0.22·σ′v."""
    found, _ = sheet({"pressure": 8}, {"pressure": 4, "start": 5})
    rows = [[cell for cell in row if cell is not None] for row in found.grid().rows]
    base = next(row for row in rows if row[:1] == [4.0])
    before = 4 * 6.19
    assert base[1:] == pytest.approx([0.22 * (before + q) for q in (0, 8, 0, 0)], 1e-3)
    second = next(row for row in rows if row[:1] == ["Load 2"])
    mean = 0.22 * (before / 2 + 8 / 2)
    assert second[7] == pytest.approx((2 + math.pi) * mean / 12, 1e-3)
    assert len(found.charts) == 2
    assert any("no stability analysis" in str(row) for row in rows)


@pytest.mark.slow
def test_one_load_gets_it_only_if_asked_or_too_heavy():
    assert sheet({"pressure": 8})[0] is None
    assert sheet({"pressure": 8}, bearing_factor=1.5)[0]
    found, report = sheet({"pressure": 80})
    assert found
    assert "more than the ground can carry" in " ".join(report.notes)
