import openpyxl
import pytest

import claycalc
from claycalc._cli import main
from tests.jobs.settlement.cases import FIRM, SAND, SIMPLE, SOFT
from tests.jobs.settlement.workbook import JOB


def soft(**change):
    return {"layers": [SAND, SOFT | change, FIRM]}


def row_of(table, **values):
    return {table: [{"layer": "Soft clay"} | values]}


@pytest.mark.parametrize(
    ("change", "cell", "words"),
    [
        (soft(thickness=-4), "Ground, cell B{soft}", "greater than 0"),
        (soft(thickness=None), "Ground, cell B{soft}", "is blank"),
        (soft(unit_weight=6), "Ground, cell C{soft}", "Unit weight = 6 kN/m³ must exceed"),
        (soft(void_ratio=None), "Ground, cell D{soft}", "Void ratio e0 is blank"),
        (soft(cc=None), "Ground, cell E{soft}", "Cc is blank"),
        (soft(cc="skemton"), "Ground, cell E{soft}", "skemton"),
        (soft(cc="cc_skempton_1944"), "Ground, cell E{soft}", "needs LL"),
        (soft(cs=0.9), "Ground, cell F{soft}", "Cs = 0.9 exceeds Cc"),
        (soft(pop=10), "Ground, cell I{soft}", "OCR and POP are both given"),
        (soft(mv=0.4), "Ground, cell M{soft}", "name one as"),
        (soft(model="chai"), "Ground, cell A{soft}", "λ1 is blank"),
        (soft(cv=2) | row_of("flow", permeability=1e-9), "More soil, cell C", "both given"),
        (row_of("flow", layer="Soft"), "More soil, cell A", "is not a name in the table of layers"),
        ({"flow": [{"layer": "Sand"}, {"layer": "sand"}]}, "More soil, cell A", "second row"),
        (soft(name="Sand") | row_of("flow", layer="Sand"), "More soil, cell A", "several layers"),
        ({"loads": [{"shape": "strip", "pressure": 80}]}, "Ground, cell F", "is blank"),
        ({"loads": [{"pressure": 80, "width": 3}]}, "Ground, cell F", "change the shape"),
        ({"loads": [{"pressure": -80}]}, "Ground, cell C", "the unloading exceeds"),
        ({"more_loads": [{"load": "Pit"}]}, "Options, cell A", "not a name in the table of loads"),
        ({"loads": [{"height": 2}]}, "Ground, cell E", "Unit weight is blank"),
        ({"level": 2}, "Options, cell B", "give one a height"),
        ({"drain_spacing": 2}, "Options, cell B", "is blank"),
        ({"layers": [SOFT | {"sublayers": 500}] * 5}, "Ground, cell N{sand}", "2500 sublayers"),
    ],
)
def test_a_fault_stops_the_run_and_names_its_cell(run, change, cell, words):
    rows = [run("simple").cell(("layers", at, "name")).row + 1 for at in range(3)]
    with pytest.raises(claycalc.InputError) as caught:
        JOB.workbook(SIMPLE | change)
    assert str(caught.value).startswith(cell.format(sand=rows[0], soft=rows[1], firm=rows[2]))
    assert words in str(caught.value)


@pytest.mark.slow
def test_build_names_the_cell_of_the_users_own_file_and_writes_nothing(
    run, saved, tmp_path, capsys
):
    book = openpyxl.load_workbook(saved("simple"))
    row = run("simple").cell(("layers", 1, "cs")).row + 1
    book["Ground"][f"F{row}"] = 0.9
    book["Ground"].merged_cells.ranges.clear()
    book["Ground"].insert_rows(row - 1, 2)
    book.save(tmp_path / "bad.xlsx")
    assert main(["build", str(tmp_path / "bad.xlsx"), "-o", str(tmp_path / "out.xlsx")]) != 0
    assert f"Ground, cell F{row + 2} (Soft clay): Cs = 0.9 exceeds Cc" in capsys.readouterr().err
    assert not (tmp_path / "out.xlsx").exists()


def test_build_repeats_a_run(saved, tmp_path, capsys):
    assert main(["build", str(saved("simple")), "-o", str(tmp_path / "out.xlsx")]) == 0
    assert "464." in capsys.readouterr().out
