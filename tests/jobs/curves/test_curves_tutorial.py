"""The tutorial from a liquid limit to a settlement gives one answer through every door."""

import math
import re
import shlex
from pathlib import Path

import pytest
from scipy.integrate import quad

import claycalc
from claycalc._cli import main

PAGE = (Path(__file__).parents[3] / "docs/tutorials/compression-curves.md").read_text("utf-8")


def strain(depth):
    stress, n, cc = 38 - 9.81 + 6.19 * depth, 3.7962 * 0.7 - 0.2533, 0.0106 * 70 - 0.1806
    return cc * math.log10(1 + 40 / stress) / (1 + n - cc * math.log10(stress))


@pytest.mark.slow
def test_the_workbook_the_cells_and_python_agree(tmp_path, monkeypatch, open_workbook):
    monkeypatch.chdir(tmp_path)
    Path("soils.csv").write_text(re.search(r"```csv soils.csv\n(.*?)```", PAGE, re.S)[1])
    for command in re.findall(r"^\$ claycalc (.*)", PAGE.replace("\\\n", ""), re.M)[:2]:
        assert main(shlex.split(command)) == 0
    in_python = claycalc.design_settlement(claycalc.read_case("fill.xlsx")).total
    assert in_python == pytest.approx(quad(strain, 0, 6)[0], rel=1e-3)
    assert f"gives {1000 * in_python:.0f} mm" in PAGE
    assert f"| {6000 * strain(3):.0f} mm |" in PAGE

    rows = re.findall(r"^\| (?:Name|Sand|Clay) .*", PAGE, re.M)
    table = [[cell.strip() or None for cell in row.split("|")[1:-1]] for row in rows]
    with pytest.warns(match="rests on a correlation"):
        assert claycalc.ground_design(table, [["Pressure"], [40]], 1) == pytest.approx(in_python)

    summary = open_workbook(tmp_path / "fill.xlsx").sheets["Settlement"].values()
    assert pytest.approx(1000 * in_python) in list(summary)
    words = " ".join(map(str, summary))
    assert all(each in words for each in ("Al-Badran", "band is", "curves.xlsx"))
    assert len(re.findall(r"^## \d", PAGE, re.M)) <= 5
