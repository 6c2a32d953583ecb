"""Files of plate readings."""

import datetime

import pytest

from claycalc import InputError
from claycalc._files.grids import grids_of
from claycalc._files.readings import Stated, read_readings
from claycalc._files.readings_dates import Written, read_dates

MARCH = [datetime.datetime(2024, 3, day) for day in (4, 18)]


def read(text, **stated):
    return read_readings(grids_of(text.encode(), "plates.csv"), Stated(**stated))


def dates(*texts, order=None):
    return read_dates([Written(text, "here") for text in texts], order, "Say which.").dates


@pytest.mark.parametrize(
    "text",
    [
        "Date,Settlement (mm)\n2024-03-04,0\n2024-03-18,25",
        "Job 12\nDate,Made up\n\nDatum;Setzung [cm]\n04.03.2024;0\n\n18.03.2024;2,5",
        "settlement_m\tDATE\n0\t3/4/2024\n0.025\t3/18/2024",
        "Date,Settlement\n,(mm)\n4 Mar 24,0\n18-Mar-24,25",
        "Time,Displacement (m)\n18/03/2024,0.025\n04/03/2024,0",
        "Date,Settlement (mm),Rate (mm/day)\n20240304,0,\n20240311,-,\n20240318,25,2\nEnd",
    ],
)
def test_ordinary_files_give_the_same_readings(text):
    rows = read(text).rows
    assert [each.date for each in rows] == MARCH
    assert [each.settlement for each in rows] == pytest.approx([0, 0.025])


@pytest.mark.parametrize(
    "text",
    [
        "Plate,Days,Settlement (mm),Fill (m)\nA,0,1,2\n,7,3,4\nB,0,5,2\nB,7,6,4",
        "Time (week),A (mm),B (mm),Fill height (m),Water level (m)\n0,1,5,2,0\n1,3,6,4,0",
        "t [d],Settlement A (mm),Settlement B (mm),Fill A (m),Fill B (m)\n0,1,5,2,2\n7,3,6,4,4",
    ],
)
def test_plates_may_run_down_or_across(text):
    found = [(r.name, round(r.time * 365.25), r.settlement, r.fill) for r in read(text).rows]
    assert found == [("A", 0, 0.001, 2), ("A", 7, 0.003, 4), ("B", 0, 0.005, 2), ("B", 7, 0.006, 4)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Date,Settlement (m)\n01/02/2024,0\n03/04/2024,1",
            "A2.*1 February 2024 or 2 Jan.*--dates",
        ),
        ("Date,Settlement (m)\n13/02/2024,0\n03/14/2024,1", "A3.*not a date if .* day first"),
        ("Date,Settlement (m)\n2024-02-30,0", "A2.*not a date"),
        ("Date,Settlement (m)\n2024-02-03,0\n,1", "A3 is blank"),
        ("Time,Settlement (m)\n1,0", "A1.*no unit.*--time-unit"),
        ("Time (day),Settlement\n1,0", "B1.*no unit.*--settlement-unit"),
        ("Time (day),Settlement (m)\n1,lost", "no readings below"),
        ("Stress,Void ratio\n1,2", "no table of readings"),
        ("Time (day),Settlement (m)", "no readings below"),
        ("Time (day),Settlement (m)\n" + "1,1\n" * 5001, "more than 5,000"),
    ],
    ids=range(10),
)
def test_what_is_ambiguous_or_wrong_gets_a_message(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_user_may_state_what_the_file_does_not():
    (row,) = read("Time,Settlement\n6,-20", time_unit="month", settlement_unit="mm").rows
    assert (row.time, row.settlement) == pytest.approx((0.5, -0.02))
    assert dates("04/03/2024", order="day first") == dates("03/04/24", order="month first")


def test_dates_in_many_spellings():
    spellings = (
        "March 4th, 2024",
        "Mon, 4 March 2024",
        "2024/3/4",
        "45355",
        "2024-03-04T00:00:00Z",
    )
    assert set(dates(*spellings)) == {MARCH[0]}
    assert dates("3/18/2024 2:30 PM") == [datetime.datetime(2024, 3, 18, 14, 30)]
    (row,) = read("Date,Time,Settlement (m)\n2024-03-04,08:15,0").rows
    assert row.date == datetime.datetime(2024, 3, 4, 8, 15)


@pytest.mark.parametrize(
    ("clock", "hour"), [("12:30 pm", 12), ("12:30 am", 0), ("1:30 p.m.", 13), ("12:30", 12)]
)
def test_noon_and_midnight(clock, hour):
    assert dates(f"2024-03-04 {clock}") == [datetime.datetime(2024, 3, 4, hour, 30)]


def test_a_plate_is_one_plate_whatever_the_spaces_in_its_name():
    text = "Plate,Days,Settlement (mm)\nSP 1,0,0\nSP\xa01,7,3\nSP  1,14,5"
    assert {each.name for each in read(text).rows} == {"SP 1"}


@pytest.mark.parametrize(
    "text",
    [
        "Levels (mOD)\nPlate,Ch,{0},{1},{2}\nA,10,5,4.9,4.8\nB,20,7,6.8,6.6",
        "Level (m),{0},,{1},{2}\nA,5,,4.9,4.8\nB,7,,6.8,6.6",
        ",A,,B,\nDate,Level (m),Fill (m),Level (m),Fill (m)\n"
        "{0},5,1,7,1\n{1},4.9,1,6.8,1\n{2},4.8,1,6.6,1",
        "Date,A,B\n,mOD,mOD\n{0},5,7\n{1},4.9,6.8\n{2},4.8,6.6",
        "Date,Plate,RL (m)\n{0},A,5\n,B,7\n{1},A,4.9\n,B,6.8\n{2},A,4.8\n,B,6.6",
        "Plate: A\nDate,Level (m)\n{0},5\n{1},4.9\n{2},4.8\n\n"
        "Plate: B\nDate,Level (m)\n{0},7\n{1},6.8\n{2},6.6",
        "Date,A level (m),Date,B level (m)\n{0},5,{2},6.6\n{1},4.9,{1},6.8\n{2},4.8,{0},7",
        "Point,Installation date,Date,Easting,Height (m),Initial level (m)\nA,{0},{0},1,5,5\n"
        "A,{0},{1},1,4.9,5\nA,{0},{2},1,4.8,5\nB,{0},{0},1,7,7\nB,{0},{1},1,6.8,7\nB,{0},{2},1,6.6,7",
    ],
)
def test_other_surveyors_layouts(text):
    rows = read(text.format("2024-03-04", "2024-03-11", "2024-03-18")).rows
    assert [(each.name, each.date.day, each.level) for each in rows] == [
        *(("A", 4, 5), ("A", 11, 4.9), ("A", 18, 4.8), ("B", 4, 7), ("B", 11, 6.8), ("B", 18, 6.6))
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Settlement (mm),Cumulative settlement (mm)",
        "Settlement since last (mm),Settlement since installation (mm)",
        "dX (mm),dZ (mm)",
        "INC1 (mm),SP1 (mm)",
    ],
)
def test_a_column_that_is_no_plate(header):
    rows = read(f"Date,{header}\n2024-03-04,1,10\n2024-03-11,2,20").rows
    assert [each.settlement for each in rows] == [0.01, 0.02]


WEEKS = [datetime.datetime(2023, 10, 2) + datetime.timedelta(7 * at) for at in range(20)]


def weekly(date=lambda at, day: day, value=lambda at, mm: mm, name=lambda at: "SP1"):
    rows = (
        f"{name(at)},{date(at, day)},{value(at, 300 + 10 * at)}" for at, day in enumerate(WEEKS)
    )
    return read("\n".join(["Plate,Date,Settlement (mm)", *rows]))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"date": lambda at, day: f"{day:%Y-%d-%m}" if day.day < 13 else day}, "exchanged"),
        ({"value": lambda at, mm: -mm if at > 11 else mm}, "C14 on, the settlement has the other"),
        ({"value": lambda at, mm: mm / 1000 if at > 11 else mm}, "is in metres"),
        ({"name": lambda at: ("SP1", "SP-01", "sp 1")[at % 3]}, "one instrument"),
    ],
)
def test_a_change_of_habit_is_mended_and_named(slip, words):
    found = weekly(**slip)
    assert [(each.name, each.date) for each in found.rows] == [("SP1", day) for day in WEEKS]
    assert [each.settlement for each in found.rows] == pytest.approx(
        [0.3 + at / 100 for at in range(20)]
    )
    assert words in " ".join(found.notes)


@pytest.mark.parametrize(("wrong", "year"), [([19], 2042), ([0], 2022), ([13, 14], 2023)])
def test_dates_in_the_wrong_year_are_set_aside(wrong, year):
    found = weekly(date=lambda at, day: day.replace(year=year) if at in wrong else day)
    assert [each.date for each in found.rows] == [
        d for at, d in enumerate(WEEKS) if at not in wrong
    ]
    assert "out of sequence" in " ".join(found.notes)


def test_a_reading_after_a_long_pause_stands():
    found = weekly(date=lambda at, day: day + datetime.timedelta(200 * (at == 19)))
    assert len(found.rows) == 20
