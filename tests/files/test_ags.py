import random

import openpyxl
import pytest

from claycalc._errors import InputError
from claycalc._files.site import read_site
from claycalc._oedometer.records import IndexTests
from tests.files.samples import (
    AGS3,
    CONS,
    CONS_UNITS,
    STRESSES,
    VOID_RATIOS,
    ags4,
    cons_rows,
    curve,
    read,
)
from tests.support.lab_files import read_lab_file

CURVE = list(zip(STRESSES, VOID_RATIOS, strict=True))


def changed(row, heading, value):
    rows = cons_rows()
    rows[row][CONS.index(heading)] = value
    return rows


def test_ags4_gives_the_finer_void_ratios_and_the_same_samples_index_tests():
    lab = read(ags4())
    (test,) = lab.tests
    assert (test.name, test.depth, test.initial_void_ratio) == ("BH1 3.00 m", 3, 1.204)
    assert curve(test) == CURVE
    assert test.index == IndexTests(62, 24, 44.1, 2.7)
    assert test.increments[0].cv == 1.9  # by log time; root time gave 2.4
    assert test.warnings == ()
    assert (lab.project, lab.job_number) == ("Café, quay", "J1")
    assert any("Swelling pressure" in text and "BH9 8.00 m" in text for text in lab.warnings)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace('","', '";"').replace(".", ","),
        lambda text: text.replace('","', '"\t"'),
        lambda text: text.replace("\r\n", "\r\n\r\n"),
        lambda text: text.replace("\r\n", ",,,\n"),
        lambda text: text.replace("\r\n", " \r"),
        lambda text: text.replace('"DATA","BH1"', "DATA,BH1"),
        lambda text: text.replace('"DATA","BH1","3.00","07","U","1","6"', 'Data,BH1,3,7,U,1,"6"'),
        lambda text: "Exported for the client\n\n" + text,
        lambda text: text + '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_DESC"\n"DATA","6"" pipe',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_ways_to_save_ags4(save, encoding):
    assert read(save(ags4()), encoding).tests == read(ags4()).tests


def test_rows_in_any_order():
    rows = cons_rows("BH10") + cons_rows("BH2") + cons_rows("BH2", "12.00")
    random.Random(1).shuffle(rows)
    tests = read(ags4(rows)).tests
    assert [test.name for test in tests] == ["BH2 3.00 m", "BH2 12.00 m", "BH10 3.00 m"]
    assert all(curve(test) == CURVE for test in tests)


def test_increment_ten_comes_after_nine():
    rows = [[*row[:5], str(int(row[5]) + 6), *row[6:]] for row in cons_rows()]
    assert curve(read(ags4(rows[::-1])).tests[0]) == CURVE


def test_one_bad_test_leaves_the_others():
    lab = read(ags4(changed(2, "CONS_INCF", "1OO") + cons_rows("BH2")))
    assert [test.name for test in lab.tests] == ["BH2 3.00 m"]
    assert lab.failures[0].name == "BH1 3.00 m"
    assert lab.failures[0].reason.startswith('Line 20, CONS_INCF: "1OO" is not a number')


def test_a_row_with_a_field_too_many_fails_its_test_alone():
    rows = cons_rows()
    rows[1].insert(6, "9")
    lab = read(ags4(rows + cons_rows("BH2")))
    assert len(lab.tests) == 1
    assert "more fields" in lab.failures[0].reason


def with_column(heading, values):
    column = CONS.index(heading)
    return [[*r[:column], v, *r[column + 1 :]] for r, v in zip(cons_rows(), values, strict=True)]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([[*r[:6], r[8], r[7], r[6], *r[9:]] for r in cons_rows()], "are exchanged"),
        (with_column("SPEC_REF", "123456"), "SPEC_REF changes"),
        (with_column("CONS_INCN", ["L1", "L2", "L3", "L4", "L5", "U1"]), "file's order"),
        (with_column("CONS_INCN", "123451"), "numbers repeat"),
        (cons_rows() + cons_rows()[:1], "counted once"),
        (changed(0, "CONS_CVRT", "2.4.1"), "left out"),
    ],
)
def test_quirks_that_are_reported_and_leave_the_curve_whole(rows, warning):
    (test,) = read(ags4(rows)).tests
    assert curve(test) == CURVE
    assert warning in " ".join(test.warnings)


@pytest.mark.parametrize(
    ("rows", "warning", "second"),
    [
        (changed(2, "CONS_IVR", "1.150"), "increment 2 (1.17, then 1.15)", 1.17),
        (cons_rows()[:2] + cons_rows()[3:], "between numbers 2 and 4", 1.17),
        (with_column("CONS_IVR", ["1.204"] * 6), "same in every row", 1.17),
        (with_column("CONS_INCE", [""] * 6), "final void ratio: increment 6", 1.171),
        (changed(0, "CONS_IVR", "1.304"), "1.204 in CONG but 1.304 in CONS", 1.171),
        (changed(0, "CONS_IVR", "1.0"), "saturation of 119 %", 1.171),
    ],
)
def test_contradictions_are_reported(rows, warning, second):
    (test,) = read(ags4(rows)).tests
    assert warning in " ".join(test.warnings)
    assert test.increments[1].void_ratio == second


def test_two_different_rows_for_one_increment():
    lab = read(ags4(cons_rows() + changed(1, "CONS_INCF", "75")[1:2]))
    assert "increment 2 is given twice" in lab.failures[0].reason


def test_two_specimens_of_one_sample():
    second = [[*row[:4], "2", *row[5:]] for row in cons_rows()]
    first, other = read(ags4(cons_rows() + second)).tests
    assert (first.name, other.name) == ("BH1 3.00 m 07/1", "BH1 3.00 m 07/2")
    assert (first.index.water_content, other.index.water_content) == (44.1, None)


def test_units_of_the_file():
    def with_unit(unit):
        return read(ags4(units=[unit if u == "kPa" else u for u in CONS_UNITS]))

    assert with_unit("tsf").tests[0].increments[0].stress == pytest.approx(25 * 95.76052)
    assert '"kN" is not a unit of stress' in with_unit("kN").failures[0].reason


def test_a_file_without_increments():
    with pytest.raises(InputError, match="no oedometer increments"):
        read(ags4([]))


def test_ags3_with_wrapped_lines_and_continuations():
    (test,) = read(AGS3).tests
    assert curve(test) == [(25, 1.18), (100, 1.10), (200, 0.97)]
    assert [increment.cv for increment in test.increments] == [2.4, 1.5, None]
    assert test.index == IndexTests(41, None, 38, 2.65)
    assert test.warnings == ()


def numbers(row):
    return [float(field) if field[0].isdigit() else field for field in row]


@pytest.mark.parametrize(
    "sheet",
    [
        [["Contract", "X"], [], [*CONS, "STOP"], *map(numbers, cons_rows()), ["STOP"], ["x", 1]],
        [["HEADING", *CONS], ["UNIT", *CONS_UNITS], *(["DATA", *row] for row in cons_rows())],
        [CONS, CONS_UNITS, cons_rows()[0], *([None] * 5 + row[5:] for row in cons_rows()[1:])],
    ],
    ids=["contractor", "descriptors", "keys once"],
)
def test_workbooks_with_ags_headings(tmp_path, sheet):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    data = book.create_sheet("Data")
    for row in sheet:
        data.append(row)
    book.save(tmp_path / "lab.xlsx")
    lab = read_lab_file(tmp_path / "lab.xlsx")
    assert [curve(test) for test in lab.tests] == [CURVE]
    assert not lab.failures


def test_a_negative_water_content_is_reported():
    (test,) = read(ags4().replace('"44.1"', '"-44.1"')).tests
    assert test.index.water_content is None
    assert "CONG_MCI is negative" in test.warnings[0]


def test_a_last_swelling_that_is_mostly_rounding_is_reported():
    assert not read(ags4()).tests[0].warnings
    assert "Cs is rough" in read(ags4().replace('"0.87"', '"0.84"')).tests[0].warnings[0]


def test_a_continued_description_keeps_its_spaces():
    text = AGS3.replace('"*CONG_PDEN"', '"*SPEC_DESC","*CONG_PDEN"').replace(
        '"2.65#"', '"Soft grey"\n"<CONT>","","","",""," silty CL"\n"<CONT>","","","","","AY"'
    )
    assert read(text).tests[0].description == "Soft grey silty CLAY"


def workbook(tmp_path, *sheets, percent=()):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell in percent:
            sheet[cell].number_format = "0.00%"
    book.save(tmp_path / "lab.xlsx")
    return tmp_path / "lab.xlsx"


def test_a_hole_that_is_named_once_has_all_its_samples(tmp_path):
    path = workbook(
        tmp_path,
        [["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"], ["BH1", 0, 9, "Soft CLAY"]],
        [
            ["LOCA_ID", "SAMP_TOP", "SAMP_TYPE", "SAMP_BASE"],
            ["BH1", 2, "U", 2.5],
            [None, 6, "U", 7],
        ],
        [["LOCA_ID", "SAMP_TOP", "LLPL_LL", "LLPL_PL"], ["BH1", 2, 50, 20], [None, 6, 80, 30]],
        [
            ["LOCA_ID", "SAMP_TOP", "SPEC_DPTH", "CONS_INCF", "CONS_INCE"],
            *(["BH1", 2, 2.2, 50, 1.105], [None, None, None, 100, 1.012]),
            *([None, 6, None, 50, 1.504], [None, None, None, 100, 1.377]),
        ],
    )
    (hole,) = read_site(path).holes
    assert [(each.depth, each.liquid_limit) for each in hole.samples] == [(2, 50), (6, 80)]
    assert hole.tubes == {2: 2.5, 6: 7}
    assert [(each.depth, each.index.liquid_limit) for each in hole.tests] == [(2.2, 50), (6, 80)]


@pytest.mark.parametrize(("value", "percent"), [(0.12, ()), ("0.12 %", ()), (0.0012, ("D2", "D3"))])
def test_creep_in_percent_is_converted_once(tmp_path, value, percent):
    rows = [["BH1", 50, 1.105, value], ["BH1", 100, 1.012, value]]
    headings = ["LOCA_ID", "CONS_INCF", "CONS_INCE", "CONS_INSC (%/log cycle)"]
    (test,) = read_lab_file(workbook(tmp_path, [headings, *rows], percent=percent)).tests
    assert [each.c_alpha_strain for each in test.increments] == pytest.approx([0.0012] * 2)
