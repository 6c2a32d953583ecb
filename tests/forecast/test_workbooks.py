"""The Monitoring and Uncertainty templates, and their commands."""

import math

import numpy as np
import openpyxl
import pytest

import claycalc
from claycalc import InputError
from claycalc._cli import main
from claycalc._jobs.monitoring.job import MONITORING
from claycalc._jobs.registry import jobs
from claycalc._jobs.uncertainty.job import UNCERTAINTY
from claycalc._sheets.xlsx import write_xlsx

DAYS = np.arange(0, 400, 20)
CURVE = 800 * -np.expm1(-DAYS / 150)  # mm
ROWS = [{"time": day / 365.25, "settlement": mm} for day, mm in zip(DAYS, CURVE, strict=True)]
# It settles 200 mm.
LINEAR = {
    "water_depth": 0,
    "layers": [{"name": "Clay", "thickness": 4, "unit_weight": 16, "mv": 1}],
    "loads": [{"pressure": 50}],
}


def named(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        name.removeprefix("clay."): book[sheet][cell].value
        for name, defined in book.defined_names.items()
        for sheet, cell in defined.destinations
        if ":" not in cell
    }


def ranged(*rows, **more):
    ranges = [dict(zip(("input", "low", "high"), row, strict=True)) for row in rows]
    return UNCERTAINTY.workbook({**LINEAR, "ranges": ranges, "samples": 200, **more})


@pytest.mark.slow
def test_a_file_goes_to_a_charted_workbook_in_one_command(tmp_path):
    lines = [f"{day};{-mm:.3f};{-mm / 2:.3f}" for day, mm in zip(DAYS, CURVE, strict=True)]
    (tmp_path / "site.csv").write_text("\n".join(["Day;A/1 (mm);=B (mm)", *lines]))
    assert main(["monitor", str(tmp_path / "site.csv"), "--start", "40d"]) == 0
    output = tmp_path / "site-monitoring.xlsx"
    found = named(output)
    assert found["monitoring_a_1_asaoka_final"] == pytest.approx(800, rel=0.005)
    assert found["monitoring_b_hyperbolic_final"] == pytest.approx(400, rel=0.005)
    assert found["monitoring_b_low"] < 400 < found["monitoring_b_high"]
    assert len(openpyxl.load_workbook(output)["Plate details"]._charts) == 4
    assert main(["build", str(output), "-o", str(tmp_path / "again.xlsx")]) == 0
    assert named(tmp_path / "again.xlsx") == pytest.approx(found)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rod-e790m", "tutorial-plate"])
def test_real_files_go_to_a_workbook(name, real_data, tmp_path, capsys):
    source = real_data / "monitoring" / f"{name}.csv"
    assert main(["monitor", str(source), "-o", str(tmp_path / "out.xlsx")]) == 0
    found = named(tmp_path / "out.xlsx")
    assert found["monitoring_plate_1_latest"] < found["monitoring_plate_1_median"]
    assert "As a check" in capsys.readouterr().out


@pytest.mark.slow
def test_ch_comes_from_the_drains_in_the_workbooks_units():
    drains = {"plate_drain_spacing": 2, "plate_drain_diameter": 0.066}
    report = MONITORING.workbook(
        {
            "readings": ROWS,
            **drains,
            "plates": [{"plate": "Plate 1", "workings": "yes"}],
            "unit_system": "US customary",
        }
    )
    radius = claycalc.drain_radius_of_influence(2)
    ch = claycalc.drain_factor_hansbo(2 * radius / 0.066) * radius**2 / 2 / 150 / 0.3048**2
    rows = next(each for each in report.sheets if each.name == "Forecast Plate 1").grid().rows
    row = next(row for row in rows if row[0] == "Asaoka (1978)")
    assert [row[2], row[5]] == pytest.approx([800 / 25.4, ch], rel=0.005)


def test_a_plate_with_too_few_readings_does_not_stop_the_others():
    new = [{"plate": "New", "time": 1, "settlement": 0}, {"time": 1.1, "settlement": 9}]
    report = MONITORING.workbook({"readings": ROWS + new})
    assert any(note.startswith("New: The readings cannot yet fix") for note in report.notes)
    assert [row[3] and round(row[3]) for row in report.listings[0].rows] == [800, None]


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ({"readings": [*ROWS, {"settlement": 1}]}, "Readings, cell B.*Give the date or the time"),
        ({"readings": [*ROWS, {"date": "2024-01-01"}]}, "Give the date of time 0"),
        ({"readings": [{"date": "1/2/2024"}]}, "1 February 2024 or 2 January"),
        ({"readings": [{"date": "2024-01-01"}], "time_zero": "2024-02-01"}, "before time 0"),
        ({"readings": ROWS, "plates": [{"plate": "SP9"}]}, '"SP9" has no readings'),
        ({"readings": ROWS, "horizon": 0.5}, "later than the latest reading"),
        ({"readings": ROWS, "plate_drain_spacing": 2}, "Drain diameter needs a number"),
        ({"readings": ROWS[:2]}, "cannot yet fix"),
    ],
)
def test_a_fault_in_the_readings_is_named(contents, words):
    with pytest.raises(InputError, match=words):
        MONITORING.workbook(contents)


@pytest.mark.slow
def test_a_settlement_workbook_is_fitted_and_its_surcharge_dated(tmp_path, capsys):
    ground = {
        "water_depth": 0,
        "layers": [{"name": "Clay", "thickness": 10, "unit_weight": 16, "mv": 1, "cv": 1e-4}],
        "flow": [{"layer": "Clay", "ch": 2}],
        "loads": [{"pressure": 78}, {"pressure": 2, "end": 3}],
        "drain_spacing": 1.6,
        "drain_diameter": 0.066,
        "ranges": [{"input": "ch", "low": "1", "high": "4"}],
        "samples": 50,
    }
    write_xlsx(tmp_path / "case.xlsx", UNCERTAINTY.workbook(ground).sheets)
    lines = [f"{day},{mm}" for day, mm in zip(DAYS, CURVE, strict=True)]
    (tmp_path / "p.csv").write_text("\n".join(["Time (day),Settlement (mm)", *lines]))
    options = ["--case", str(tmp_path / "case.xlsx"), "--limit", "20mm"]
    assert main(["monitor", str(tmp_path / "p.csv"), *options]) == 0
    found = named(tmp_path / "p-monitoring.xlsx")
    assert found["monitoring_plate_1_fit_median"] == pytest.approx(780, rel=0.01)
    assert found["monitoring_plate_1_removal"] == pytest.approx(
        150 / 365.25 * math.log(800 / 40), rel=0.03
    )
    assert "Wait until" in capsys.readouterr().out


@pytest.mark.slow
def test_ranges_may_be_values_changes_or_in_other_units():
    for low, high in (("3", "5"), ("-25 %", "+25%"), ("300 cm", "16.4042 ft")):
        _, *band, _, limit, chance = (
            ranged(("thickness", low, high), limit_total=250).listings[0].rows[0]
        )
        assert band == pytest.approx([200, 150, 200, 250], rel=0.02)
        assert (limit, chance) == pytest.approx((250, 5), abs=1)


@pytest.mark.parametrize(
    ("row", "more", "words"),
    [
        (("Cley mv", "0.5", "2"), {}, "Ranges, cell A.*Did you mean"),
        (("mv", "20 %", "+20 %"), {}, "cell B.*needs a sign"),
        (("thickness", "3", "16 ft"), {"unit_system": "US customary"}, 'as in "3 ft"'),
        (("ocr", "-20 %", "+20 %"), {}, "no value to change"),
    ],
)
def test_a_fault_in_a_range_names_its_cell(row, more, words):
    with pytest.raises(InputError, match=words):
        ranged(row, **more)


@pytest.mark.slow
def test_a_settlement_workbook_gets_ranges_to_start_from(tmp_path, capsys):
    write_xlsx(tmp_path / "pad.xlsx", jobs()["settlement"].workbook(LINEAR).sheets)
    assert main(["uncertainty", str(tmp_path / "pad.xlsx")]) == 0
    found = named(tmp_path / "pad-uncertainty.xlsx")
    band = [found[f"uncertainty_total_{each}"] for each in ("low", "median", "high")]
    assert band == pytest.approx([160, 200, 250], rel=0.01)
    assert "only a start" in capsys.readouterr().out


def test_a_few_settings_print_as_a_line_and_not_as_a_form():
    report = MONITORING.workbook({"readings": ROWS, "project": "Quay", "drainage_path": 2})
    sheets = {sheet.name: sheet for sheet in report.sheets}
    assert sheets["Plates"].printed_rows == 0
    cells = [" ".join(str(cell.value).split()) for cell in sheets["Monitoring"].cells.values()]
    assert "Drainage path = 2 m" in cells


def test_drains_with_no_spacing_are_not_passed_over_in_silence():
    band = ranged(("mv", "0.5", "2"), drain_diameter=0.066)
    plates = MONITORING.workbook({"readings": ROWS, "plate_drain_diameter": 0.066})
    for report in (band, plates):
        assert any("spacing" in note and "not used" in note for note in report.notes)
