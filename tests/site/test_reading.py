import pytest

from claycalc import InputError
from claycalc._files.site import read_site

AGS4 = """"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC","GEOL_GEOL"
"UNIT","","ft","ft","",""
"DATA","BH1","0","10","Soft CLAY","ALV"
"DATA","bh1 ","10","2x","Dense SAND",""

"GROUP","WSTD"
"HEADING","LOCA_ID","WSTG_DPTH","WSTD_NMIN","WSTD_POST"
"DATA","BH1","2.5","20","1.5"
"DATA","BH1","2.5","5","2.2"

"GROUP","MOND"
"HEADING","LOCA_ID","MOND_DTIM","MOND_TYPE","MOND_RDNG","MOND_UNIT"
"DATA","BH1","2026-01-05T10:00","WDEP","120","cm"
"DATA","BH1","2026-01-06T10:00","WDEP","Dry","m"
"DATA","BH1","2026-01-05T10:00","GCM","0.2","%"

"GROUP","TRIG"
"HEADING","LOCA_ID","SAMP_TOP","TRIG_COND"
"DATA","BH1","2.00","REMOULDED"

"GROUP","TRIT"
"HEADING","LOCA_ID","SAMP_TOP","TRIT_BDEN"
"UNIT","","m","kg/m3"
"DATA","BH1","1.00","1700"
"DATA","BH1","2.00","2100"
"DATA","BH1","2.50","17"
"""
AGS3 = """"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"
"BH1","0","4","Soft grey CL"
"<CONT>","","","AY"

"**HOLE"
"*HOLE_ID","*HOLE_NATE","*HOLE_NATN"
"BH1","100","200"

"**WSTK"
"*HOLE_ID","*WSTK_DEP","*WSTK_NMIN","*WSTK_POST"
"BH1","3.1","20","99999.999"
"BH1","3.8","","0"
"""


def read(tmp_path, text):
    (tmp_path / "site.ags").write_text(text, "utf-8")
    return read_site(tmp_path / "site.ags").holes


def test_ags4(tmp_path):
    (hole,) = read(tmp_path, AGS4)
    assert hole.strata == [(0, pytest.approx(3.048), "Soft CLAY", "", "ALV", False)]
    assert [level[:2] for level in hole.water] == [(1.5, "strike"), (1.2, "reading")]
    assert [(sample.depth, sample.bulk_density) for sample in hole.samples] == [(1, 1.7)]
    warnings = " ".join(hole.warnings)
    assert "Line 5, GEOL_BASE" in warnings
    assert "no soil has a density of 0.017" in warnings


def test_ags3_with_its_marks_for_no_value(tmp_path):
    (hole,) = read(tmp_path, AGS3)
    assert (hole.position, hole.strata[0].description) == ((100, 200), "Soft grey CLAY")
    assert [level.depth for level in hole.water] == [3.1, 3.8]


def test_a_file_without_logs(tmp_path):
    with pytest.raises(InputError, match="no borehole logs"):
        read(tmp_path, "Stress,e\n10,1.2\n")


def with_group(tmp_path, headings, *rows):
    lines = [["GROUP", headings[:4]], ["HEADING", "LOCA_ID", *headings.split()]]
    lines += [["DATA", "BH1", *row] for row in rows]
    log = '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE"\n"DATA","BH1","0","9"\n\n'
    log += '"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_GL"\n"DATA","BH1","20"\n\n'
    (hole,) = read(tmp_path, log + "\n".join(",".join(f'"{v}"' for v in line) for line in lines))
    return hole


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("MONR_WDEP", [[2.6], [2.0], [3.1]]),
        ("POBS_DEP", [[2.6], [2.0]]),
        ("POBS_HEAD PREF_TDEP", [[4.0, 6], [3.5, 6]]),
        ("MOND_TYPE MOND_RDNG MOND_UNIT", [["WDEP", 2.0, "m"], ["WDEP", 2.4, "m"]]),
        ("MOND_TYPE MOND_RDNG MOND_UNIT", [["WLEV", 17.5, "m"], ["WLEV", 18, "m"]]),
    ],
)
def test_the_highest_reading_of_a_standpipe_however_it_is_recorded(tmp_path, headings, rows):
    assert [level.depth for level in with_group(tmp_path, headings, *rows).water] == [2]


@pytest.mark.parametrize(
    ("headings", "row", "strength"),
    [
        ("TRIT_CU SAMP_TOP", [35, 2], (2, "triaxial", 35)),
        ("TRIT_DEVF SAMP_TOP", [70, 2], (2, "triaxial", 35)),
        ("IVAN_DPTH IVAN_IVAN", [2, ">120"], (2, "vane", 120)),
        ("ISPT_TOP ISPT_NVAL ISPT_ERAT", [2, 20, 75], (2.3, "spt", 25)),
        ("ISPT_TOP ISPT_REP", [2, "25/50 for 75 mm"], (2.3, "spt", 50)),
    ],
)
def test_strengths(tmp_path, headings, row, strength):
    assert with_group(tmp_path, headings, row).strengths == [strength]


def at_level_5(tmp_path, headings, *rows):
    lines = [
        *(["GROUP", "GEOL"], ["HEADING", "LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"]),
        *(["DATA", "BH1", 0, 9, "Soft CLAY"], [], ["GROUP", "LOCA"]),
        *(["HEADING", "LOCA_ID", "LOCA_GL"], ["DATA", "BH1", 5], []),
        *(["GROUP", headings.split()[-1][:4]], ["HEADING", "LOCA_ID", *headings.split()]),
        *(["DATA", "BH1", *row] for row in rows),
    ]
    return read(tmp_path, "\n".join(",".join(f'"{each}"' for each in line) for line in lines))[0]


@pytest.mark.parametrize(
    ("kind", "readings", "unit", "depth"),
    [
        ("WDEP", (2.1, 0, 2, 0, 2.2), "m", 2),
        ("WDEP", (2.1, 2, 0.21, 2.2), "m", 2),
        ("WDEP", (3.1, 2, 0.6, 2.6), "m", 0.6),
        ("WLEV", (3, 2.9), "mOD", 2),
        ("PRES", (1.5, 2), "mH2O", 2),
    ],
)
def test_the_highest_reading_that_can_be_believed(tmp_path, kind, readings, unit, depth):
    rows = [(4, kind, each, unit) for each in readings]
    hole = at_level_5(tmp_path, "MONG_DIS MOND_TYPE MOND_RDNG MOND_UNIT", *rows)
    assert [level.depth for level in hole.water] == [depth]


@pytest.mark.parametrize("row", [(4, "No groundwater encountered"), (4, "Dry"), (-1, "")])
def test_a_row_of_strikes_that_is_no_strike(tmp_path, row):
    assert at_level_5(tmp_path, "WSTG_DPTH WSTG_REM", row).water == []


@pytest.mark.parametrize(
    ("headings", "result"),
    [
        ("IVAN_DPTH IVAN_IVAN", "13/4"),
        ("IVAN_DPTH IVAN_IVAN", "12, 15, 13"),
        ("SAMP_TOP LUCT_UCS", 26),
    ],
)
def test_other_ways_to_give_a_strength(tmp_path, headings, result):
    assert [each.value for each in at_level_5(tmp_path, headings, (3, result)).strengths] == [13]


@pytest.mark.parametrize(("ground", "depths"), [("1045.5", [2]), ("", [])])
def test_a_water_level_on_high_ground_or_with_no_ground_level(tmp_path, ground, depths):
    text = AGS4.replace('"WDEP","120","cm"', '"WLEV","1043.5","m"').replace("WSTD", "XXXX")
    text += f'\n"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_GL"\n"DATA","BH1","{ground}"\n'
    (tmp_path / "site.ags").write_text(text, "utf-8")
    site = read_site(tmp_path / "site.ags")
    assert [each.depth for each in site.holes[0].water if each.kind == "reading"] == depths
    assert any("no ground level" in each for each in site.unused) == (not depths)
