import io
import re
import shlex
import sys

import openpyxl
import pytest

from claycalc._cli import console, main
from claycalc._forms.layout import lay_out
from claycalc._jobs.settlement.forms import FORM
from claycalc._sheets.xlsx import write_xlsx
from tests.what_if import closed_forms as known


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    clay = {"thickness": known.THICKNESS, "unit_weight": 17, "mv": known.MV, "cv": known.CV}
    ground = {"water_depth": 0, "date": 4, "layers": [clay], "loads": [{"pressure": 100}]}
    write_xlsx(tmp_path / "site.xlsx", lay_out(FORM, ground))

    def command(line):
        status = main(shlex.split(line))
        return status, *capsys.readouterr()

    return command


def test_a_table_of_a_function_goes_to_a_workbook_that_builds_again(run):
    line = "what-if settlement_mv --vary mv=0.25,-1 --set thickness=4 --set stress_increase=123"
    status, out, _ = run(f"{line} -o mv.xlsx")
    assert status == 0
    assert all(word in out for word in ("0.123", "fails", "mv = -1 m²/MN must be"))
    assert "Ground" not in openpyxl.load_workbook("mv.xlsx").sheetnames
    assert "0.123" in run("build mv.xlsx")[1]
    assert "0.123" in run("what-if mv.xlsx")[1]


@pytest.mark.slow
def test_a_workbook_gives_its_ground_and_its_date(run):
    out = run("what-if site.xlsx --result degree --vary cv=2")[1]
    assert float(out.split()[-1]) == pytest.approx(known.terzaghi(4), abs=2e-4)
    assert "(mm): 400 as given" in run("what-if site.xlsx")[1]


@pytest.mark.slow
def test_a_build_runs_both_templates(run):
    run("what-if site.xlsx --vary load=50 -o study.xlsx")
    status, out, _ = run("build study.xlsx -o both.xlsx")
    assert status == 0
    assert re.search(r"Final primary settlement +400 +mm.* 50 +200", out, re.DOTALL)
    book = openpyxl.load_workbook("both.xlsx")
    assert {"Settlement", "Sublayers", "Time", "What-if table 1"} <= set(book.sheetnames)
    watched = [row[0] for row in book["Settlement record"].values if "What if" in str(row)]
    assert watched == []


def test_tornado(run):
    out = run("tornado site.xlsx --vary load --vary 'mv=0.25 to 1' --change 20")[1]
    rows = [line.split()[-3:] for line in out.strip().splitlines()[-2:]]
    assert rows == [["200", "800", "600"], ["320", "480", "160"]]


def test_solve(run):
    assert run("solve load site.xlsx --settlement 50")[1].split()[-2:] == ["12.5", "kPa"]


def test_a_long_run_draws_a_progress_bar(run, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(console, "_PATIENCE", 0)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    assert (
        main(
            ["what-if", "site.xlsx", "--vary", "load=1 to 100 in 100", "--vary", "mv=1 to 2 in 50"]
        )
        == 0
    )
    assert "What if" in terminal.getvalue()
    assert "100%" in terminal.getvalue()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("what-if settlement_mv", "--vary once or twice"),
        ("what-if settlement_mv --vary mv", "then =, then its value"),
        ("what-if t90 --vary cv=1,2", "name a settlement workbook"),
        ("what-if site.xlsx --vary lood=1,2", '--vary "lood=1,2"'),
        ("what-if site.xlsx --vary load=1,2 --result t95", "--result"),
        ("what-if site.xlsx --vary load=1,2 -o site.xlsx --force", "never overwritten"),
        ("tornado site.xlsx --vary load=1,2,3", "two values"),
        ("tornado site.xlsx --change 0.1", "in percent"),
        ("solve width site.xlsx", "load, spacing, surcharge or fill"),
        ("solve load site.xlsx", "--settlement"),
        ("solve load site.xlsx --settlement 0.05", "at least 2 mm"),
        ("solve load site.xlsx --settlement 500000 -o out.xlsx", "No pressure"),
    ],
)
def test_a_failure_is_one_line_and_no_file(run, tmp_path, line, message):
    status, _, error = run(line)
    assert (status, error.count("\n")) == (1, 1)
    assert message in error
    assert [path.name for path in tmp_path.iterdir()] == ["site.xlsx"]


@pytest.fixture
def in_feet(run, tmp_path):
    """Ground that settles by 1/500 of its 10 ft for each 1000 psf."""
    layer = {"name": "Clay", "thickness": "10 ft", "unit_weight": "110 pcf", "mv": "0.002 ft²/kip"}
    ground = {"water_depth": 0, "layers": [layer], "loads": [{"pressure": "2000 psf"}]}
    write_xlsx(tmp_path / "us.xlsx", lay_out(FORM, ground | {"unit_system": "US customary"}))
    return run


@pytest.mark.slow
def test_a_study_follows_the_units_of_its_workbook(in_feet):
    vary = "--vary 'load=1000, 3000 psf' --vary 'Clay thickness (ft)=10, 20'"
    out = in_feet(f"what-if us.xlsx {vary}")[1]
    assert re.search(r"\(in\).*\(psf\) +10 +20\b.* 1000 +0.24 +0.48.* 3000 +0.72 +1.44", out, re.S)
    assert in_feet(f"what-if us.xlsx {vary} -o study.xlsx")[0] == 0
    book = openpyxl.load_workbook("study.xlsx", data_only=True)
    ((sheet, cells),) = book.defined_names["clay.what_if_table_1"].destinations
    table = [cell.value for row in book[sheet][cells] for cell in row]
    assert table == pytest.approx([1000, 0.24, 0.48, 3000, 0.72, 1.44])
    out = in_feet("tornado us.xlsx --vary 'thickness=5, 20 ft'")[1]
    assert re.search(r"\(in\): 0.48 as given.*\(ft\) +5 +20 +0.24 +0.96 +0.72", out, re.S)
    assert re.search(r"1000 +psf", in_feet("solve load us.xlsx --settlement '0.24 in'")[1])
    assert re.search(r" 500 +0.12", in_feet("what-if us.xlsx")[1])


@pytest.mark.parametrize(
    "line",
    [
        "what-if us.xlsx --vary load=1000,2000",
        "tornado us.xlsx --vary thickness=5,20",
        "solve load us.xlsx --settlement 12",
    ],
)
def test_a_bare_number_is_not_guessed_at_in_other_units(in_feet, line):
    status, _, error = in_feet(line)
    assert status == 1
    assert "unit" in error


@pytest.mark.slow
def test_the_fill_for_a_level(run, tmp_path):
    """Each metre of fill settles by 80 mm, so 2.5 m of it ends 2.3 m up."""
    clay = {"thickness": 8, "unit_weight": 17, "mv": 0.5}
    loads = [{"name": "Base", "height": 1, "unit_weight": 20}, {"height": 1, "unit_weight": 20}]
    ground = {"water_depth": 5, "layers": [clay], "loads": loads}
    write_xlsx(tmp_path / "fill.xlsx", lay_out(FORM, ground))
    assert re.search(r" 1.5 +m", run("solve fill fill.xlsx --level 2.3")[1])
    assert re.search(r" 1.5 +m", run("solve fill fill.xlsx --level '230 cm' --load base")[1])
    assert "No load is a permanent fill" in run("solve fill site.xlsx --level 2")[2]
    assert re.search(r" 3 +320", run("what-if fill.xlsx --vary Base=1,3")[1])
