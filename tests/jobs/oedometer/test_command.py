import random
import statistics

import openpyxl
import pytest

from claycalc._cli import main
from claycalc._errors import InputError
from claycalc._files.lab.read import lab_file_of
from claycalc._jobs.oedometer.job import OEDOMETER, import_lab_file
from claycalc._jobs.oedometer.opening import contents_of, screened
from tests.files.samples import ags4
from tests.files.test_fuzz import TEXTS, damaged
from tests.files.test_real_files import COUNTS
from tests.jobs.oedometer.soils import bilinear, terzaghi, write_csv


@pytest.fixture
def clay(tmp_path):
    return write_csv(tmp_path / "clay.csv", "Stress (kPa),e", bilinear())


def test_json_has_the_promised_keys(clay, run_json):
    (test,) = run_json(clay, "--in-situ-stress", 50)["tests"]
    assert test["name"] == "clay"
    assert list(zip(test["stress"], test["void_ratio"], strict=True)) == bilinear()[1:]
    assert (test["cc"], test["cs"]) == pytest.approx((0.5, 0.05))
    assert list(test["preconsolidation"]) == [
        "casagrande",
        "butterfield",
        "pacheco_silva",
        "becker",
    ]
    assert list(test["preconsolidation"].values()) == pytest.approx([100] * 4, rel=0.1)
    assert test["ocr"] == pytest.approx(test["preconsolidation"]["casagrande"] / 50)
    assert test["warnings"] == []


def test_what_is_not_determinable_is_null_with_a_reason(tmp_path, run_json):
    (test,) = run_json(write_csv(tmp_path / "s.csv", "Stress (kPa),e", bilinear()[4:7]))["tests"]
    assert test["cs"] is None
    assert set(test["preconsolidation"].values()) == {None}
    assert test["not_determinable"]["cs"] == "the test has no unloading"


def test_strains_with_the_void_ratio_as_an_option(tmp_path, run_json):
    rows = [(s / 1000, 100 * (1.5 - e) / 2.5) for s, e in bilinear()]
    path = write_csv(tmp_path / "s.csv", "Stress (MPa),Strain (%)", rows)
    assert run_json(path, "--initial-void-ratio", 1.5)["tests"][0]["cc"] == pytest.approx(0.5)


def test_a_load_step(tmp_path, run_json):
    path = write_csv(tmp_path / "s.csv", "Time (min),Settlement (mm)", terzaghi())
    (step,) = run_json(path, "--drainage-path-mm", 10)["load_steps"]
    assert [step["cv"]["taylor"], step["cv"]["casagrande"]] == pytest.approx([2, 2], rel=0.03)
    assert "drainage path" in run_json(path)["load_steps"][0]["not_determinable"]["taylor"]


def test_bad_tests_are_reported_and_the_others_go_on(tmp_path, run_json):
    rows = [("good", *row) for row in bilinear()]
    rows += [("typo", 50, "0.9x"), ("typo", 100, 0.8), ("negative", 50, 0.9), ("negative", 99, -1)]
    path = write_csv(tmp_path / "s.csv", "Test,Stress (kPa),e", rows)
    found = run_json(path, "-o", tmp_path / "out.xlsx")
    assert [test["name"] for test in found["tests"]] == ["good"]
    assert [failure["name"] for failure in found["failures"]] == ["typo", "negative"]
    summary = str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"].values))
    assert "typo was not interpreted. s.csv, cell C14" in summary
    assert "negative was not interpreted. Increments, cell C" in summary


def test_an_impossible_index_property_does_not_stop_the_test(tmp_path, run_json):
    path = write_csv(tmp_path / "s.csv", "LL,0.6\nStress (kPa),e", bilinear())
    (test,) = run_json(path, "-o", tmp_path / "out.xlsx")["tests"]
    assert test["index"]["liquid_limit"] is None
    assert "60, not 0.6" in test["warnings"][0]


@pytest.mark.slow
def test_the_workbook_reads_back_to_the_same_results(tmp_path, run_json):
    (tmp_path / "site.ags").write_text(ags4(), "utf-8", newline="")
    first = run_json(tmp_path / "site.ags", "-o", tmp_path / "out.xlsx")
    assert run_json(tmp_path / "out.xlsx") == first
    sheets = [sheet.name for sheet in import_lab_file(tmp_path / "site.ags").sheets]
    assert sheets == openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames


def test_the_table_in_the_terminal_writes_no_file(clay, capsys):
    assert main(["oedometer", str(clay)]) == 0
    assert "Pacheco Silva" in capsys.readouterr().out
    assert list(clay.parent.iterdir()) == [clay]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Soil,LL\nA,60", [], "no oedometer data"),
        ("Stress (kPa),Strain (%)\n50,1\n100,2", [], "initial void ratio"),
        ("Stress (kPa),e\n50,1", ["--in-situ-stress", "-5"], "--in-situ-stress -5"),
        ("Test,p (kPa),e\n" + "A,50,1\nB,50,1\n" * 2, ["--in-situ-stress", "5"], "is for one test"),
    ],
)
def test_bad_input_is_one_line_and_no_file(tmp_path, capsys, text, options, cause):
    (tmp_path / "s.csv").write_text(text)
    output = tmp_path / "out.xlsx"
    assert main(["oedometer", str(tmp_path / "s.csv"), "-o", str(output), *options]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not output.exists()


@pytest.mark.slow
def test_whatever_can_be_read_can_be_laid_out():
    rng, built = random.Random(5), 0
    for text in TEXTS * 8:
        try:
            lab = lab_file_of(damaged(text, rng).encode(), "f", {})
        except InputError:
            continue
        built += bool(OEDOMETER.workbook(contents_of(screened(lab))).sheets)
    assert built > 20


@pytest.mark.parametrize("name", COUNTS)
def test_real_files(real_data, run_json, name):
    found = run_json(real_data / name)
    assert (len(found["tests"]), found["failures"]) == (COUNTS[name][0], [])


def test_contractors_tests_against_the_laboratory(real_data, run_json):
    tests = run_json(real_data / "oedometer/contractor-7-tests.xlsx")["tests"]
    reported = [test["reported"]["preconsolidation"] for test in tests]
    assert reported == [81, 98, 117, 453, 116, 94, 153]
    errors = [
        abs(test["preconsolidation"]["casagrande"] / stress - 1)
        for test, stress in zip(tests, reported, strict=True)
        if stress != 453
    ]
    assert statistics.median(errors) <= 0.15
    assert "453" in " ".join(tests[3]["warnings"])


def test_logger_step(real_data, run_json):
    found = run_json(real_data / "oedometer/logger-load-step.csv", "--drainage-path-mm", 9)
    cv = found["load_steps"][0]["cv"]
    assert 5.5 <= cv["taylor"] <= 7.3
    assert 4.2 <= cv["casagrande"] <= 5.5
