"""The commands' manners: one-line errors, no partial file, and nobody's work overwritten."""

import os
import subprocess
import sys

import openpyxl
import pytest

from claycalc._cli import main, saving
from claycalc._jobs.registry import template_titles
from claycalc._sheets.xlsx import write_xlsx


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "soils.csv").write_text("Soil,LL,PL,Gs\nA,60,25,2.7\n")
    (tmp_path / "bad.csv").write_text("Soil,LL,PL,Gs\nA,60,25,2.7\nB,40,45,2.7\n")
    (tmp_path / "mine.xlsx").write_text("my work")
    return tmp_path


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("new ncl mine.xlsx", "already exists"),
        ("new nlc a.xlsx", "Choose from curves, ncl, icl"),
        ("new ncl a.csv", "must end in .xlsx"),
        ("new ncl soils.csv/a.xlsx", "Cannot write"),
        ("build missing.csv -o a.xlsx", "missing.csv"),
        ("build mine.xlsx -o a.xlsx", "mine.xlsx"),
        ("build bad.csv -o a.xlsx", "bad.csv, cell C3: PL = 45 cannot exceed the liquid limit"),
        ("build soils.csv -o mine.xlsx", "already exists"),
        ("build", "Missing argument"),
        ("biuld", "No such command"),
    ],
)
def test_bad_input_is_one_line_and_leaves_no_file(folder, capsys, command, message):
    before = files(folder)
    assert main(command.split()) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert files(folder) == before


@pytest.mark.slow
def test_only_an_untouched_output_is_replaced_without_force(capsys):
    command = ["build", "soils.csv", "-o", "out.xlsx"]
    assert [main(command), main(command)] == [0, 0]
    assert main(["build", "out.xlsx", "-o", "./out.xlsx", "--force"]) == 1
    openpyxl.load_workbook("out.xlsx").save("out.xlsx")
    assert [main(command), main([*command, "--force"])] == [1, 0]


def test_an_output_with_many_defined_names_is_still_known_as_untouched(folder):
    write_xlsx(folder / "out.xlsx", [], {f"Result_{n}": "=Sheet1!$A$1" for n in range(2000)})
    assert main(["build", "soils.csv", "-o", "out.xlsx"]) == 0


def test_an_unexpected_error_goes_to_the_log(folder, monkeypatch, capsys):
    monkeypatch.setenv("LOCALAPPDATA", str(folder))
    monkeypatch.setattr(saving, "write_xlsx", lambda *arguments: 1 / 0)
    assert main(["build", "soils.csv"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    log = folder / "claycalc" / "claycalc.log"
    assert str(log) in line
    assert "ZeroDivisionError" in log.read_text()


@pytest.mark.slow
def test_the_demo_runs_in_a_console_without_greek_letters(folder):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-m", "claycalc", "demo", "-o", "my demo"],
        capture_output=True,
        env=environment,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    for soil in (b"Boston blue clay", b"Baldivis clay", b"London Clay"):
        assert soil in done.stdout
    written = {path.stem for path in (folder / "my demo").iterdir()}
    assert written >= {*template_titles(), "ground-model", "example-site"}


@pytest.mark.slow
def test_new_takes_units_and_paper_where_the_template_has_them(capsys):
    assert main(["new", "icl", "us.xlsx", "--units", "us", "--paper", "letter"]) == 0
    sheet = openpyxl.load_workbook("us.xlsx", data_only=True)["ICL"]
    assert sheet.page_setup.paperSize == 1
    assert "σ′yr (psf)" in [cell.value for row in sheet.iter_rows() for cell in row]
    assert main(["new", "icl", "days.xlsx", "--time", "days"]) == 1
    assert "no choice of time" in capsys.readouterr().err


def test_a_table_of_soils_can_fill_the_correlations_template():
    assert main(["build", "soils.csv", "--template", "correlations"]) == 0
    assert "Samples" in openpyxl.load_workbook("soils-results.xlsx", read_only=True).sheetnames
