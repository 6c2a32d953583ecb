"""Made-up files in the layouts of real ones, from the file to the interpreted result."""

from dataclasses import replace
from pathlib import Path

import pytest

from claycalc._errors import InputError
from claycalc._files.public import read_lab_file
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.load_step import interpret_step
from claycalc._oedometer.records import IndexTests, Reported

CASES = Path(__file__).with_name("cases")


def case(prefix, **options):
    (path,) = CASES.glob(f"{prefix}-*")
    lab = read_lab_file(path, **options)
    assert lab.failures == []
    return lab


def headline(test):
    result = interpret_test(test)
    stress = result.preconsolidation["casagrande"].stress
    return result.initial_void_ratio, result.cc.index, result.cs.index, stress


@pytest.mark.parametrize("prefix", ["s2", "s4", "s6", "r1", "r2", "r4", "m2"])
def test_the_plain_result(prefix):
    (test,) = case(prefix).tests
    assert headline(test) == pytest.approx((1.312, 0.466, 0.073, 102), rel=0.01)


@pytest.mark.parametrize("prefix", ["s7a", "s7c"])
def test_a_continuous_test_yields_at_its_effective_stress(prefix):
    result = interpret_test(case(prefix).tests[0])
    assert result.preconsolidation["casagrande"].stress == pytest.approx(130, rel=0.02)


def test_a_row_of_zeros_before_each_step():
    lab = case("s9")
    assert [step.drainage_path_mm for step in lab.steps] == pytest.approx([9.5, 8.5, 7.5, 6.5])
    for step in lab.steps:
        assert interpret_step(step).fits["taylor"].cv == pytest.approx(1, rel=0.02)
    assert interpret_test(lab.tests[0]).cc.index == pytest.approx(1.16, abs=0.005)


@pytest.mark.parametrize(("prefix", "count"), [("a1", 2), ("a2", 1)])
def test_effective_stress_consolidation_groups(prefix, count):
    tests = case(prefix).tests
    assert len(tests) == count
    assert (tests[-1].in_situ_stress, tests[-1].reported) == (60, Reported(105, 0.47))
    assert headline(tests[-1])[:2] == pytest.approx((1.312, 0.472), abs=0.001)


def test_a_final_void_ratio_where_the_initial_one_belongs():
    assert case("a3").tests[0].initial_void_ratio == 1.312


@pytest.mark.parametrize(("prefix", "initial"), [("a4", 0.443), ("a5", 0.44)])
def test_void_ratios_rebuilt_from_mv(prefix, initial):
    (test,) = case(prefix).tests
    assert test.initial_void_ratio == pytest.approx(initial, abs=0.0005)
    assert headline(test)[1:] == pytest.approx((0.0615, 0.010, 118), rel=0.03)
    assert "rebuilt from" in " ".join(test.warnings)


def test_treated_limits_and_a_recompacted_specimen():
    (test,) = case("a6").tests
    assert (test.index, test.remoulded, test.reported) == (IndexTests(), True, Reported(105))
    assert "4 % Lime" in test.warnings[0]
    assert "recompacted" in test.warnings[1]


def test_a_workbook_that_names_its_tests_in_a_column_of_its_own():
    found = {test.name: interpret_test(test).cc.index for test in case("a7").tests}
    assert found == pytest.approx({"A": 0.472, "B": 0.590}, abs=0.001)


def test_what_python_shows():
    lab = case("a1")
    assert repr(lab) == "<LabFile: 2 tests (BH1 4.00 m, BH2 4.00 m)>"
    assert repr(lab.tests[0]) == "<OedometerTest 'BH1 4.00 m': 8 points to 800 kPa, e0 1.312>"
    assert repr(case("s9").steps[0]).endswith("15 readings, 2.000 mm in 1440 min, 1 warning>")


def test_arguments_overrule_the_file():
    (test,) = case("a2", in_situ_stress=75).tests
    assert (test.in_situ_stress, dict(test.origins)["in_situ_stress"]) == (75, "given by you")
    assert case("s9", drainage_path_mm=5).steps[0].drainage_path_mm == 5
    with pytest.raises(InputError, match="is for one test"):
        case("a1", initial_void_ratio=1.2)
    with pytest.raises(InputError, match="height_mm -20"):
        case("s9", height_mm=-20)


def rewritten(tmp_path, prefix, change):
    (path,) = CASES.glob(f"{prefix}-*")
    (tmp_path / path.name).write_text(change(path.read_text("utf-8")), "utf-8")
    return read_lab_file(tmp_path / path.name)


@pytest.mark.parametrize(
    "titles",
    [
        ("Loading", "Unloading", "Reloading"),
        ("Loading,,checked", "Unloading,,checked", "Reloading,,checked"),
        ("Compression", "Rebound", "Recompression"),
        ("First loading", "Stage 2: swelling", "Re-load"),
    ],
)
def test_the_branches_of_one_test_under_their_own_headers(tmp_path, titles):
    def change(text):
        for old, new in zip(("Loading", "Unloading", "Reloading"), titles, strict=True):
            text = text.replace(f"{old}\n", f"{new}\n")
        return text

    (test,) = rewritten(tmp_path, "o1", change).tests
    assert (test.name, len(test.increments)) == ("BH1 U3", 14)
    assert headline(test) == pytest.approx((1.3, 0.45, 0.05, 80), rel=0.06)


def test_two_specimens_with_three_blocks_each(tmp_path):
    lab = rewritten(tmp_path, "o1", lambda text: f"{text}\n{text.replace('U3', 'U4')}")
    assert [(test.name, len(test.increments)) for test in lab.tests] == [
        *(("BH1 U3", 14), ("BH1 U4", 14))
    ]


def test_branches_side_by_side(tmp_path):
    rows = ["Loading,,,Unloading,", "Stress (kPa),Void ratio,,Stress (kPa),Void ratio"]
    rows += ["25,1.269,,200,0.944", "50,1.254,,100,0.959", "100,1.2,,50,0.974"]
    rows += ["200,1.065,,,", "400,0.929,,,"]
    (test,) = rewritten(tmp_path, "o1", lambda _: "\n".join(rows)).tests
    assert interpret_test(test).cs.index == pytest.approx(0.05, rel=0.01)


@pytest.mark.parametrize("header", ["settlement ρ, mm", "ρ (mm)", "Compression ρc (mm)", "rho_mm"])
def test_rho_is_a_settlement_when_it_is_a_length(tmp_path, header):
    (step,) = rewritten(tmp_path, "o2", lambda text: text.replace("settlement ρ, mm", header)).steps
    fit = interpret_step(replace(step, drainage_path_mm=9.5)).fits["taylor"]
    assert fit.cv == pytest.approx(2, rel=0.05)


def test_one_name_on_two_sheets_is_two_tests():
    lab = case("o3")
    assert [interpret_test(t).cc.index for t in lab.tests] == pytest.approx([0.45, 0.25], abs=0.01)
    assert any("Batch 1" in each and "Batch 2" in each for each in lab.warnings)


@pytest.mark.parametrize(
    "slip",
    ["400,0.18", "400,11.8", "400,1.81", "200,0.31", "800,0.04", "50,2.50", "200,1.70", "50,0.10"],
)
def test_one_mistyped_void_ratio_is_named_and_left_out(tmp_path, slip):
    right = {"200,0.31": "200,1.31", "800,0.04": "800,1.04", "50,2.50": "50,1.50"}
    right |= {"200,1.70": "200,1.07", "50,0.10": "50,1.10"}

    def change(text):
        return text.replace("400,0.18", "400,1.18").replace(right.get(slip, "400,1.18"), slip)

    result = interpret_test(rewritten(tmp_path, "o4", change).tests[0])
    stress, void_ratio = map(float, slip.split(","))
    assert f"{void_ratio:g} at {stress:g} kPa" in result.warnings[0]
    assert result.cc.index == pytest.approx(0.45, abs=0.03)


def test_three_blocks_with_no_titles(tmp_path):
    def untitled(text):
        return "\n".join(line for line in text.split("\n") if not line.endswith("oading"))

    (test,) = rewritten(tmp_path, "o1", untitled).tests
    assert len(test.increments) == 14


def test_a_slip_in_the_last_point_of_the_unloading(tmp_path):
    lab = rewritten(tmp_path, "o1", lambda text: text.split("Reload")[0].replace("0.974", "1.974"))
    result = interpret_test(lab.tests[0])
    assert "1.974 at 50 kPa" in result.warnings[0]
    assert result.cs.index == pytest.approx(0.05, abs=0.002)


def test_a_slip_too_small_to_reverse_the_curve_is_named(tmp_path):
    rows = "25,1.38\n50,1.365\n100,1.311\n200,1.076\n400,1.04\n800,0.905"
    (test,) = rewritten(tmp_path, "o4", lambda _: f"Stress (kPa),Void ratio\n{rows}").tests
    assert "kink at 200 kPa" in " ".join(interpret_test(test).warnings)
