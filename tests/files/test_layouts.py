"""Ordinary tables: comments, stray units, other languages, and the ways of writing a time."""

from datetime import datetime, timedelta

import pytest

from tests.files.made_up import (
    MINUTES,
    READING,
    SETTLEMENT,
    STRAIN,
    STRESS,
    VOID_RATIO,
    scaled,
    steps_of,
    table,
    text_of,
    the_plain_test,
)
from tests.files.samples import read

VOIDS = table("Stress (kPa)|Void ratio", STRESS, VOID_RATIO)
MEGAPASCALS = scaled(STRESS, 0.001)


def across(label, values, *after):
    return ",".join(map(text_of, [label, *values, *after])) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        '# a 3" ring, "as received\n' + VOIDS,
        "// stress, void ratio; logged, checked; and; so; on\n" + VOIDS,
        '% saved with ","\n! by the logger\n' + VOIDS + "# end, 11 rows\n",
        "# " + VOIDS,
        VOIDS.replace("\n200,", "\n# power cut overnight\n200,"),
        VOIDS.replace("\n200,", "\n# load held, settlement continuing\n200,"),
        VOIDS.replace("\n200,", "\n#150,1.17\n200,"),
        VOIDS.replace("\n400,0.722", "\n# dial reset\n400,0.722"),
        VOIDS.replace("\n200,", "\nLeft over the weekend\n200,"),
        VOIDS.replace("1.104", "1.104  # reseated, twice"),
        table("Stress|Void ratio\n# units follow\nMPa|-", MEGAPASCALS, VOID_RATIO),
        "# Final void ratio: 0.771\n# Initial void ratio: 1.312\n# stress_kPa strain_pct\n"
        + table("", STRESS, STRAIN).replace(",", " "),
        "Final void ratio 0.771\nInitial void ratio 1.312\nstress_kPa strain_pct"
        + table("", STRESS, STRAIN).replace(",", " "),
        table("Stress|Void ratio", MEGAPASCALS, VOID_RATIO) + "MPa,-\n",
        table("Stress|Unit|Void ratio", MEGAPASCALS, ["MPa"] * 11, VOID_RATIO),
        "All stresses in MPa\n" + table("Stress|Void ratio", MEGAPASCALS, VOID_RATIO),
        "# Units: MPa, cm\nH0 (mm),20\ne0,1.312\n"
        + table("Stress|Settlement", MEGAPASCALS, scaled(SETTLEMENT, 0.1)),
        across("Stress", MEGAPASCALS, "", "[MPa]") + across("e", VOID_RATIO),
        "Height,2,cm\nFinal void ratio,0.771\nVoid ratio,1.312\n"
        + across("Stress,MPa", MEGAPASCALS)
        + across("Settlement,mm", SETTLEMENT),
        "Height,2,cm\ne0,1.312\n"
        + across("Stress", MEGAPASCALS, "MPa")
        + across("Dial", scaled(SETTLEMENT, 100), "0.01 mm"),
    ],
)
def test_comments_and_stray_units(text):
    test = the_plain_test(text)
    assert (test.name, test.warnings) == ("lab", ())


def test_comments_may_name_the_tests():
    body = VOIDS.partition("\n")[2]
    tests = read(f"Stress (kPa),e\n# Test A\n{body}# Test B\n{body}").tests
    assert [test.name for test in tests] == ["Test A", "Test B"]


@pytest.mark.parametrize(
    ("notes", "headers", "encoding"),
    [
        (
            "Anfangshöhe [mm]|20\nAnfangsporenzahl|1.312",
            "Laststufe|Auflast [kN/m²]|Gesamtsetzung [mm]",
            "cp1252",
        ),
        (
            "Hauteur initiale (mm)|20\nIndice des vides initial|1.312",
            "Palier|Contrainte effective (kPa)|Tassement cumulé (mm)",
            "cp1252",
        ),
        (
            "Altura inicial (mm)|20\nRelación de vacíos inicial|1.312",
            "Escalón|Presión (kPa)|Asentamiento (mm)",
            "utf-8",
        ),
        (
            "Altura do corpo de prova (mm)|20\nÍndice de vazios inicial|1.312",
            "Estágio|Tensão vertical (kPa)|Recalque (mm)",
            "utf-8",
        ),
        (
            "Beginhoogte (mm)|20\nInitieel poriëngetal|1.312",
            "Trap|Belasting (kPa)|Zetting (mm)",
            "utf-8",
        ),
        ("试样初始高度(mm)|20\n初始孔隙比e0|1.312", "序号|压力p（kPa）|累计变形量（mm）", "gbk"),
        ("初始高度(mm)|20\n初始孔隙比|1.312", "No|壓力(kPa)|沉陷量(mm)", "big5"),
    ],
)
def test_other_languages(notes, headers, encoding):
    text = table(f"{notes}\n{headers}", range(11), STRESS, SETTLEMENT)
    assert the_plain_test(text, encoding=encoding).warnings == ()


HOURS = [int(t // 60) for t in MINUTES]
WHOLE_MINUTES = [int(t % 60) for t in MINUTES]
SECONDS = [round(60 * (t % 1)) for t in MINUTES]
PARTS = (HOURS, WHOLE_MINUTES, SECONDS)


def clock(form):
    return [(datetime(2024, 2, 1, 9) + timedelta(minutes=t)).strftime(form) for t in MINUTES]


@pytest.mark.parametrize(
    "text",
    [
        table("Hours|Minutes|Seconds|Dial (mm)", *PARTS, READING),
        table("h|m|s|Settlement (mm)", *PARTS, READING),
        table("hh|mm|ss|Settlement (mm)", *PARTS, READING),
        table("Time (h)|Time (min)|Time (s)|Settlement (mm)", *PARTS, READING),
        table("Elapsed time|||Settlement\nh|min|s|mm", *PARTS, READING),
        table("Elapsed time|||t|Gauge reading\nh|m|s|min|mm", *PARTS, MINUTES, READING),
        table(
            "h|min|s|Settlement (mm)",
            *([value or "" for value in part] for part in PARTS[:2]),
            [0, 6, 15, 30, *[""] * 11],
            READING,
        ),
        table("min|sec|Settlement (mm)", [int(t) for t in MINUTES], SECONDS, READING),
        table("Stunden|Minuten|Sekunden|Setzung (mm)", *PARTS, READING),
        table("时|分|秒|百分表读数(mm)", *PARTS, READING),
        table(
            "Time (h)|Time (min)|Time (s)|Settlement (mm)",
            scaled(MINUTES, 1 / 60),
            MINUTES,
            scaled(MINUTES, 60),
            READING,
        ),
        table(
            "Time interval (min)|Elapsed time (min)|Settlement (mm)",
            steps_of(MINUTES),
            MINUTES,
            READING,
        ),
        table("Δt (s)|t (min)|Settlement (mm)", scaled(steps_of(MINUTES), 60), MINUTES, READING),
        table("Time (min)|Total time (min)|Settlement (mm)", steps_of(MINUTES), MINUTES, READING),
        table("Time interval (min)|Settlement (mm)", steps_of(MINUTES), READING),
        table("Time interval (min)|Settlement (mm)", MINUTES, READING),
        table(
            "Test time (min)|Time (min)|Settlement (mm)", scaled(MINUTES, 1, 2880), MINUTES, READING
        ),
        table("Clock time|Elapsed (min)|Settlement (mm)", clock("%H:%M"), MINUTES, READING),
        table("Date|Time|Settlement (mm)", clock("%d/%m/%Y"), clock("%H:%M:%S"), READING),
        table("Date|Time|Settlement (mm)", clock("%m/%d/%y"), clock("%I:%M:%S %p"), READING),
        table("Timestamp|Settlement (mm)", clock("%d.%m.%Y %H:%M:%S"), READING),
        table("Time (hh:mm:ss)|Settlement (mm)", clock("%H:%M:%S"), READING),
        table(
            "Time (mm:ss)|Settlement (mm)",
            [f"{int(t)}:{s:02}" for t, s in zip(MINUTES, SECONDS, strict=True)],
            READING,
        ),
        table("Time (min)|Dial (mm)|Settlement (mm)", MINUTES, scaled(READING, -1, 9), READING),
        table(
            "Time (min)|Settlement (mm)|Corrected settlement (mm)",
            MINUTES,
            scaled(READING, 1.1),
            READING,
        ),
        table(
            "Time (min)|Settlement (mm)|√t|Time (s)|Settlement (in)",
            MINUTES,
            READING,
            [t**0.5 for t in MINUTES],
            scaled(MINUTES, 60),
            scaled(READING, 1 / 25.4),
        ),
    ],
)
def test_one_load_step_however_its_time_is_written(text):
    lab = read(text)
    assert lab.failures == []
    (step,) = lab.steps
    assert step.minutes == pytest.approx(MINUTES, rel=1e-4)
    assert step.settlement_mm == pytest.approx(READING, abs=1e-4)


def logger(readings, opening=None):
    rows = []
    for number, stress in enumerate((25, 50, 100)):
        rows += [opening] if opening else []
        rows += [(stress, t, readings(number, t, d)) for t, d in zip(MINUTES, READING, strict=True)]
    return table(
        "H0 (mm)|20\ne0|1\nStress (kPa)|Time (min)|Settlement (mm)", *zip(*rows, strict=True)
    )


@pytest.mark.parametrize(
    "text",
    [
        logger(lambda step, t, d: t and d + step * READING[-1]),
        logger(lambda step, t, d: t and -d - step * READING[-1]),
        logger(lambda step, t, d: d + step * READING[-1], opening=(0, 0, 0)),
        logger(lambda step, t, d: d),
        logger(lambda step, t, d: d + step * READING[-1]).replace("\n50,0,", "\nStep 2\n50,0,"),
    ],
)
def test_each_step_starts_at_the_height_where_the_last_ended(text):
    steps = read(text).steps
    assert [step.height_mm for step in steps] == pytest.approx(
        [20 - n * READING[-1] for n in range(3)]
    )
    for step in steps:
        moved = [abs(reading - step.settlement_mm[0]) for reading in step.settlement_mm]
        assert moved == pytest.approx(READING, abs=1e-4)


def test_a_clock_starts_at_loading_though_that_reading_is_missing():
    (step,) = read(table("Time|Settlement (mm)", clock("%H:%M:%S"), ["", *READING[1:]])).steps
    assert step.minutes == pytest.approx(MINUTES[1:])


def test_a_point_that_was_taken_for_a_thousands_mark():
    strains = table("Stress (kPa)|Strain (%)", STRESS, STRAIN).replace(",", ";").replace(".", ",")
    text = "e0;;1.312\n" + strains
    assert "1312 is too great for the initial void ratio" in read(text).failures[0].reason


def three_steps(header, datum, sign, time_runs_on=False, stress_once=False):
    rows = [
        (
            "" if t and stress_once else stress,
            t and t + 1440 * step * time_runs_on,
            t and datum + sign * (d + step * READING[-1]),
        )
        for step, stress in enumerate((25, 50, 100))
        for t, d in zip(MINUTES, READING, strict=True)
    ]
    return table(f"H0 (mm)|20\ne0|1\nStress (kPa)|Time (min)|{header}", *zip(*rows, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        three_steps("Height (mm)", 20, -1),
        three_steps("Settlement (mm)", 0, 1, time_runs_on=True),
        three_steps("Settlement (mm)", 0, 1, stress_once=True),
    ],
)
def test_false_zeros_in_other_logs(text):
    lab = read(text)
    heights = [20 - n * READING[-1] for n in range(4)]
    assert [step.height_mm for step in lab.steps] == pytest.approx(heights[:3], abs=0.02)
    assert lab.steps[2].minutes == pytest.approx(MINUTES, abs=0.01)
    void_ratios = [increment.void_ratio for increment in lab.tests[0].increments]
    assert void_ratios == pytest.approx([height / 10 - 1 for height in heights[1:]], abs=1e-4)


def test_a_note_with_a_point_above_a_column_of_decimal_commas():
    readings = table("Settlement (mm)|Time (min)", READING, MINUTES).replace(",", ";")
    text = "H0 (mm);19.5\n" + readings.replace(".", ",").replace("1440", "1.440")
    assert read(text).steps[0].minutes[-1] == 1440


def test_a_titled_test_that_starts_above_where_the_last_ended():
    body = "25,1\n50,0.9\n100,0.8\n10,0.85\n"
    tests = read(f"Stress (kPa),e\nGrey clay\n{body}Brown clay\n{body}").tests
    assert [(t.name, len(t.increments)) for t in tests] == [("Grey clay", 4), ("Brown clay", 4)]


def test_notes_are_not_taken_from_another_table_or_under_another_heading():
    notes = "Depth (m),LL\n2,50\n4,60\n\nFinal\nHeight (mm),15\nIndex tests\nWater content (%),48\n"
    test = the_plain_test(notes + VOIDS)
    assert (test.depth, test.index.liquid_limit, test.index.water_content) == (None, None, 48)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m.%d.%y", "%d-%b-%y", "%d %B %Y", "%Y%m%d"])
def test_a_step_of_several_days_however_its_dates_are_written(form):
    minutes = (0, 1, 4, 15, 60, 240, 1440, 2880, 4380)
    moments = [datetime(2024, 2, 27, 9) + timedelta(minutes=each) for each in minutes]
    days, times = ([each.strftime(part) for each in moments] for part in (form, "%H:%M:%S"))
    (step,) = read(table("Date|Time|Settlement (mm)", days, times, READING[:9])).steps
    assert step.minutes == minutes


@pytest.mark.parametrize("start", [0, 1440])
@pytest.mark.parametrize("last", [1000, 2880])
def test_a_date_adds_no_days_to_an_elapsed_time(start, last):
    minutes = (0, 1, 4, 15, 60, 240, 960, last)
    days = [f"{datetime(2024, 2, 27, 9) + timedelta(minutes=each):%d/%m/%Y}" for each in minutes]
    times = [f"{(start + each) // 60}:{each % 60:02}:00" for each in minutes]
    (step,) = read(table("Date|Time|Settlement (mm)", days, times, READING[:8])).steps
    assert step.minutes == minutes
