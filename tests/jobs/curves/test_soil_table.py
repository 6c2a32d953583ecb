"""`claycalc build` on a plain table of soils."""

import openpyxl
import pytest

import claycalc
from claycalc._cli import main
from claycalc._correlations.accuracy import TABLE_2
from claycalc._files.grids import read_grids
from claycalc._jobs.registry import jobs
from tests.support.spreadsheets import assert_recalculates


@pytest.mark.slow
def test_al_badrans_table_builds_as_it_is(tmp_path, capsys, open_workbook):
    output = tmp_path / "out.xlsx"
    assert main(["build", str(TABLE_2), "-o", str(output)]) == 0
    printed = capsys.readouterr().out
    (note,) = (line for line in printed.splitlines() if line.startswith("Note") and "Gs." in line)
    assert "40composite clay-60S" in note
    assert f"Wrote {output}" in printed
    workbook = open_workbook(output)
    assert workbook.row("NCL", "Na-Kunigel")[2:8] == [
        14,
        4.8,
        1.7,
        0.4,
        400,
        1150,
    ]
    assert workbook.row("NCL", "30kaolin-70S")[2:5] == pytest.approx(
        [0.592, 0.095, claycalc.ncl_cc2_al_badran_2022(19)]  # the table has no Cc2 for it
    )
    assert workbook.row("ICL", "40composite clay-60S")[-1] == "No answer: needs Gs."
    lines = [len(chart.series) - 1 for chart in openpyxl.load_workbook(output)["NCL"]._charts]
    assert sum(lines) == 59
    assert max(lines) <= 12


@pytest.mark.slow
def test_the_output_is_a_template_for_the_command_and_both_buttons(tmp_path, open_workbook):
    source, output = tmp_path / "soils.csv", tmp_path / "out.xlsx"
    source.write_text("Soil,LL,Gs\n=1+1,60,2.7\n{=A1},45,\n<r>x</r>,80,2.6\n")
    assert main(["build", str(source), "-o", str(output)]) == 0
    assert_recalculates(output, tmp_path / "check")
    workbook = open_workbook(output)
    assert (
        openpyxl.load_workbook(output)["Soils"].cell(*workbook.find("Soils", "=1+1")).data_type
        == "s"
    )
    assert workbook.rebuilt().row("ICL", "=1+1")[2] == pytest.approx(1.04343, rel=1e-5)
    for kind in ("ncl", "icl"):
        assert jobs()[kind].results(read_grids(output)).sheets[0].name == kind.upper()
