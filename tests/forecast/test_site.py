"""Monitoring as it is on site: raw levels, plates with their own cases, and piezometers."""

import datetime
import math

import numpy as np
import pytest

import claycalc
from claycalc import InputError, Layer, Load, SettlementCase
from claycalc._cli import main
from claycalc._files.grids import grids_of
from claycalc._files.readings import Stated
from claycalc._forecast.placed import as_placed, thickness_of
from claycalc._forecast.plate import Plate, analyse_site
from claycalc._forecast.record import record_of
from claycalc._forecast.screening import Rods
from claycalc._forms.layout import lay_out
from claycalc._jobs.monitoring.importing import contents_of, readings_in
from claycalc._jobs.monitoring.job import MONITORING, from_readings
from claycalc._jobs.monitoring.plates import Clock
from claycalc._jobs.registry import jobs
from claycalc._progress import silent
from claycalc._sheets.xlsx import write_xlsx
from tests.forecast import surveyed_site as site
from tests.forecast.sites import made_up_site
from tests.forecast.surveyed_site import results
from tests.forecast.test_workbooks import named

START = datetime.date(2023, 1, 9)
DAYS = range(0, 323, 14)
SUNK = [round(0.8 * -math.expm1(-day / 120), 3) for day in DAYS]  # m; it ends at 0.8
DATES = [START + datetime.timedelta(day) for day in DAYS]


def table(header, row, count=None):
    """`row` makes a line from a reading's position, date and settlement."""
    return "\n".join([header, *map(row, range(count or len(SUNK)), DATES, SUNK)])


def imported(text, **given):
    readings = readings_in(grids_of(text.encode(), "p.csv"), Stated())
    report = from_readings(readings, given, silent)
    return results(report), " ".join(report.notes)


def slipped(**texts):
    return table("Date,Settlement (mm)", lambda at, d, s: f"{d},{texts.get(f'_{at}', 1000 * s)}")


def rod(at):
    return 1.0 * (at >= 3) + 1.5 * (at >= 9)


FILES = {
    "extended": (table("Date,Level (m)", lambda at, d, s: f"{d},{9 - s + rod(at):.3f}"), "1500 mm"),
    "odd rod": (
        table("Date,Level (mAOD)", lambda at, d, s: f"{d},{-2 - s + 0.83 * (at > 9):.3f}"),
        "jumps by 8",
    ),
    "rod cut": (
        table(
            "Date,Top of rod (m),Rod length (m)",
            lambda at, d, s: f"{d},{9 - s - 0.7 * (at > 9):.3f},{3 - 0.7 * (at > 9)}",
        ).replace("Top of rod", "Rod level"),
        "levels",
    ),
    "rod added": (
        table(
            "Date,RL (m),Extension (m)",
            lambda at, d, s: f"{d},{9 - s + 0.12 * (at > 9):.3f},{0.12 if at == 10 else ''}",
        ),
        "levels",
    ),
    "new zero": (
        table(
            "Date,Settlement (mm)", lambda at, d, s: f"{d},{1000 * (s - SUNK[9] * (at > 8)):.0f}"
        ),
        "new zero",
    ),
    "read twice": (
        table("Date,Level (m)", lambda at, d, s: f"{d},{9 - s + 0.77 * (at > 9):.3f}")
        + f"\n{DATES[9]},{9.77 - SUNK[9]:.3f}",
        "770 mm",
    ),
    "negative": (
        table("Date,Settlement (m)", lambda at, d, s: f"{d},{rod(at) - s:.3f}"),
        "1000 mm",
    ),
    "feet": (table("Date;Elevation (ft)", lambda _, d, s: f"{d};{30 - s / 0.3048:.3f}"), "levels"),
    "plate level": (
        table("Date,Settlement plate level (m)", lambda _, d, s: f"{d},{12 - s:.3f}"),
        "levels",
    ),
    "year first": (
        table("Date,Settlement (m)", lambda _, d, s: f"{d:%y-%m-%d},{s}"),
        "two-digit year",
    ),
    "zero and nines": (slipped(_4=0, _7=-999), "-999"),
    "nines at the start": (slipped(_1=9999), "9999"),
    "words": (slipped(_9="no access", _10="n/r", _15="#N/A"), "no access"),
    "a slipped point": (slipped(_12=60.3, _17=6900), "6900 mm"),
    "piezometer": (
        table("Date,Settlement (mm),VWP2 (m)", lambda _, d, s: f"{d},{1000 * s},{5.5 - 5 * s}"),
        "as piezometers",
    ),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_what_a_surveyor_sends_gives_the_true_settlement_and_a_note(name):
    found, notes = imported(FILES[name][0])
    assert found["plate_1_latest"] == pytest.approx(745, abs=4)
    assert found["plate_1_asaoka_final"] == pytest.approx(800, rel=0.01)
    assert FILES[name][1] in notes
    assert sum(name.endswith("_latest") for name in found) == 1


@pytest.mark.slow
def test_levels_side_by_side_and_in_a_long_table_agree():
    wide = table(
        "Date,SP1 level (mOD),SP2 level (mOD),PZ1 (kPa)",
        lambda at, d, s: f"{d:%d.%m.%Y},{9 - s + rod(at):.3f},{4 - s / 2:.4f},{90 - 50 * s}",
    )
    long = table(
        "Instrument,Date,Level (m)",
        lambda at, d, s: f"SP1,{d},{9 - s + rod(at):.3f}\nSP2,{d},{4 - s / 2:.4f}\nPZ1,{d},{s}",
    )
    for text in (wide, long):
        found = imported(text)[0]
        assert [found["sp1_latest"], found["sp2_latest"]] == pytest.approx([745, 372.5], abs=0.1)
        assert "pz1_latest" not in found


def decided(rise, **decisions):
    rows = [
        {"date": str(date), "level": 9 - sunk + rise * (at >= 12)}
        | {"decision": decisions.get(f"_{at}")}
        for at, (date, sunk) in enumerate(zip(DATES, SUNK, strict=True))
    ]
    report = MONITORING.workbook({"readings": rows})
    return results(report)["plate_1_latest"], " ".join(report.notes)


def test_a_step_that_may_be_real_stays_in_and_is_a_question():
    for rise in (-0.15, 0.08):
        latest, notes = decided(rise)
        assert latest == pytest.approx(745 - 1000 * rise)
        assert "Under Decision in row" in notes
        assert "Check the warnings first" in notes


def test_the_engineer_confirms_or_overrules():
    for rise, decision, expected in (
        (-0.15, "jump", 745),
        (-0.15, "real", 895),
        (0.5, "real", 245),
    ):
        latest, notes = decided(rise, _12=decision)
        assert latest == pytest.approx(expected, abs=2)
        assert "Under Decision" not in notes
    assert decided(0, _23="leave out")[0] == pytest.approx(1000 * SUNK[22])


@pytest.mark.slow
def test_clean_readings_lose_nothing_to_a_jump_that_is_not_there():
    sites = [made_up_site(seed) for seed in range(6000, 6012)]
    plates = [Plate("P", each.time, each.readings, each.time * np.nan) for each in sites]
    for found, each in zip(analyse_site(plates, 30), sites, strict=True):
        assert found.readings[1][-1] == each.readings[-1]


def test_a_rough_jump_stays_in_doubt_though_it_is_near_a_whole_rod():
    assert Rods().sized(-0.98, 0.01) == (-1, 0)
    assert Rods(0.3048).sized(-0.96, 0.03) == pytest.approx((-0.9144, 0.03))


def test_a_lost_first_level_is_a_warning():
    notes = imported(table("Date,Level (m)", lambda at, d, s: f"{d},{9 - s if at else 'lost'}"))[1]
    assert "settlement before 2023-01-23 is not counted" in notes


def test_the_rate_is_that_of_the_latest_weeks():
    found = imported(slipped())[0]
    assert found["plate_1_rate"] == pytest.approx(
        800 / 120 * math.exp(-308 / 120) * 30.44, rel=0.03
    )


@pytest.mark.slow
def test_next_weeks_file_is_added_and_the_decisions_stay(tmp_path, capsys):
    def row(at, date, sunk):
        return f"{date:%d/%m/%Y},{9 - sunk - 0.15 * (at >= 12):.3f}"

    first = table("Date,Level (m)", row, 18)
    contents = contents_of(readings_in(grids_of(first.encode(), "p.csv"), Stated()))
    contents["readings"][12]["decision"] = "jump"
    contents["readings"][5]["level"] = 9 - SUNK[5] + 0.001  # corrected by hand
    write_xlsx(tmp_path / "site.xlsx", MONITORING.workbook(contents).sheets)
    whole = table("Date,Level (m)", row)
    for text, added, last in (
        (whole, 6, 745),
        (f"Date,Level (m)\n{row(19, DATES[19], 0.713)}", 1, 713),
    ):
        (tmp_path / "new.csv").write_text(text)
        arguments = [tmp_path / "new.csv", "--add-to", tmp_path / "site.xlsx"]
        assert main(["monitor", *map(str, arguments)]) == 0
        found, said = named(tmp_path / "new-monitoring.xlsx"), capsys.readouterr().out
        assert found["monitoring_plate_1_latest"] == pytest.approx(last, abs=2)
        assert f"New readings added: {added}." in said
        assert "Under Decision" not in said
        assert ("new.csv, cell B7 from row" in " ".join(said.split())) == (added == 6)


def test_the_surveyed_fill_stands_in_for_the_designed_one():
    loads = [Load(pressure=60, ramp_time=0.1), Load(pressure=20, start=0.2, end=1)]
    layers = [Layer(thickness=5, unit_weight=16, mv=1, cv=2)]
    case = SettlementCase(layers=layers, loads=loads, water_depth=0)
    time, fill = np.array([0, 0.2, 0.4, 0.5, 1.2]), np.array([0, 2, 2, 5, 5.0])
    placed = as_placed(case, time, fill, 1.2, stays=3.5, unit_weight=18).case.loads
    found = [(each.pressure, each.start, each.ramp_time) for each in placed]
    assert np.allclose(found, [(36, 0, 0.2), (27, 0.4, 0.05), (27, 0.45, 0.05)])
    assert [each.end and each.end > 1.2 for each in placed] == [None, None, True]


def test_a_fill_that_sinks_with_its_plate_is_as_thick_as_it_was():
    time, sunk = np.array(DAYS) / 365.25, np.array(SUNK)
    for heights in (3 - sunk, 3 + 0 * sunk):
        assert thickness_of(time, heights, record_of(time, sunk))[0] == pytest.approx(3)


def test_a_date_of_removal_is_never_rounded_to_the_day_before():
    clock = Clock(datetime.datetime(2024, 3, 4))
    dates = [clock.words(clock.not_before(days / 365.25)) for days in (10, 10.2)]
    assert dates == ["2024-03-14", "2024-03-15"]
    assert clock.cell(0) == 45355


def test_a_water_level_gives_its_excess_however_far_the_tip_sinks():
    text = table(
        "Date,Settlement (mm),PZ1 water level (mOD)",
        lambda _, d, s: f"{d},{1000 * s},{2 + 5 * (0.8 - s):.3f}",
    )
    listed = {"piezometer": "PZ1", "plate": "Plate 1", "kind": "level", "head": 2}
    found, notes = imported(text, piezometers=[listed])
    assert found["pz1_excess"] == pytest.approx(9.81 * 5 * 0.055, rel=1e-3)
    assert "disagree" not in notes


# One linear layer that drains only to its drains, so that all is an exponential of time/TAU.
TAU = 150 / 365.25
RADIUS = claycalc.drain_radius_of_influence(1.6)
CH = claycalc.drain_factor_hansbo(2 * RADIUS / 0.066) * RADIUS**2 / 2 / TAU
GROUND = {
    "water_depth": 0,
    "layers": [{"name": "Clay", "thickness": 10, "unit_weight": 16, "mv": 1, "cv": 1e-4}],
    "flow": [{"layer": "Clay", "ch": CH}],
    "loads": [{"pressure": 78}, {"pressure": 2, "end": 3}],
    "drain_spacing": 1.6,
    "drain_diameter": 0.066,
}
TIMES = np.arange(0, 400, 20) / 365.25


def plate(name, final=800, times=TIMES):
    return [{"plate": name, "time": t, "settlement": final * -math.expm1(-t / TAU)} for t in times]


def with_piezometer(tau, **own):
    """The tip is at half depth, so it sinks half as far as the plate."""
    rows = [
        {"time": t, "pressure": 9.81 * (5 + 0.4 * -math.expm1(-t / TAU)) + 80 * math.exp(-t / tau)}
        for t in TIMES[1:]
    ]
    rows[0]["piezometer"] = "PZ1"
    listed = [{"piezometer": "PZ1", "plate": "A", "tip": 5, "pressure": 49.05} | own]
    given = {"readings": plate("A"), "piezometers": listed, "piezometer_readings": rows}
    report = MONITORING.workbook(GROUND | given | {"ranges": [], "plate_limit": 20})
    return results(report), " ".join(report.notes)


@pytest.mark.slow
def test_a_piezometer_allows_for_its_sinking_and_is_compared_with_its_plate():
    left = math.exp(-TIMES[-1] / TAU)
    found, notes = with_piezometer(TAU)
    assert found["pz1_excess"] == pytest.approx(80 * left, abs=0.1)
    assert [found["pz1_u_tip"], found["pz1_u_plate"]] == pytest.approx(
        [100 - 100 * left] * 2, abs=1
    )
    assert "disagree" not in notes
    assert found["a_status"] == "Wait"
    found, notes = with_piezometer(4 * TAU)
    assert "PZ1: The piezometer and the plate A disagree" in notes
    assert found["a_status"] == "Check first"


@pytest.mark.slow
def test_a_piezometer_or_a_group_narrows_the_band_of_a_young_plate():
    young = plate("A", times=TIMES[:4] / 4)
    pressures = [{"piezometer": "Z", "time": t, "pressure": 80 * math.exp(-t / TAU)} for t in TIMES]
    listed = {"piezometer": "Z", "plate": "A", "tip": 5, "kind": "excess", "sinks": 0}
    group = [{"plate": name, "group": "north"} for name in "AB"]
    widths = []
    for given in (
        {"readings": young},
        {"readings": young, "piezometers": [listed | {"in_fit": "yes"}]}
        | {"piezometer_readings": pressures[1:]},
        {"readings": young + plate("B"), "plates": group},
    ):
        found = results(MONITORING.workbook(GROUND | given | {"ranges": []}))
        assert found["a_fit_low"] < 780 < found["a_fit_high"]
        widths.append(found["a_fit_high"] - found["a_fit_low"])
    assert max(widths[1:]) < 0.8 * widths[0]


@pytest.mark.slow
def test_each_plate_has_its_own_workbook_and_a_real_date(tmp_path):
    thin = GROUND | {"layers": [GROUND["layers"][0] | {"thickness": 5}]}
    for name, ground in (("deep", GROUND), ("thin", thin)):
        write_xlsx(tmp_path / f"{name}.xlsx", lay_out(jobs()["settlement"].form, ground))
    given = {"readings": plate("A") + plate("B", 400), "time_zero": str(START), "plate_limit": 20}
    given |= {"case_workbook": "deep.xlsx", "plates": [{"plate": "B", "workbook": "thin.xlsx"}]}
    write_xlsx(tmp_path / "site.xlsx", lay_out(MONITORING.form, given))
    assert main(["build", str(tmp_path / "site.xlsx")]) == 0
    found = named(tmp_path / "site-results.xlsx")
    for name, final in (("a", 800), ("b", 400)):
        assert found[f"monitoring_{name}_design"] == pytest.approx(final * 78 / 80, rel=0.005)
        likely, cautious = (found[f"monitoring_{name}_removal{e}"] for e in ("", "_cautious"))
        days = 150 * math.log(final / (20 + final / 40))
        assert (likely.date() - START).days == pytest.approx(max(days, 380), rel=0.03)
        assert cautious > likely


def test_a_case_that_cannot_be_read_names_its_cell(tmp_path):
    given = {
        "readings": plate("A"),
        "plates": [{"plate": "A", "workbook": str(tmp_path / "x.xlsx")}],
    }
    with pytest.raises(InputError, match=r"Plates, cell F\d+: .* was not found"):
        MONITORING.workbook(given)


@pytest.mark.slow
def test_a_plate_takes_its_section_of_a_scheme(tmp_path):
    scheme = jobs()["scheme"]
    write_xlsx(tmp_path / "road.xlsx", lay_out(scheme.form, road := scheme.example()))
    chainage = road["sections"][2]["chainage"]
    design = claycalc.design_settlement(
        claycalc.read_case(tmp_path / "road.xlsx", section=chainage)
    )
    times = np.linspace(0, min(load.end or 1 for load in design.case.loads), 15)
    lines = [f"SP1,{chainage},{t},{1000 * design.movement(t):.0f}" for t in times]
    (tmp_path / "p.csv").write_text("\n".join(["Plate,Chainage,Time (yr),Settlement (mm)", *lines]))
    assert main(["monitor", str(tmp_path / "p.csv"), "--case", str(tmp_path / "road.xlsx")]) == 0
    found = named(tmp_path / "p-monitoring.xlsx")
    assert found["monitoring_sp1_design"] == pytest.approx(1000 * design.total, rel=0.01)


@pytest.mark.slow
def test_twelve_plates_as_a_surveyor_writes_them_forecast_as_their_clean_twins(tmp_path):
    truths, found = site.truths(7), []
    for text in site.twin_files(truths, 7):
        contents = site.workbook_contents(truths[:1], text, tmp_path)
        # Fitting takes seconds for each plate, so the benchmark does that for all twelve.
        found.append(results(MONITORING.workbook(contents)))
    clean, raw = found
    names = [f"sp{n}_{each}" for n in range(1, 13) for each in ("latest", "asaoka_final", "median")]
    names.append("sp1_fit_median")
    assert [raw[name] for name in names] == pytest.approx([clean[name] for name in names], rel=0.02)
    assert raw["sp1_fit_low"] < 1000 * truths[0].solution.settlement(30) < raw["sp1_fit_high"]
