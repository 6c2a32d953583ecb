import csv
import io

import pytest

from claycalc._files.grids import read_grids
from claycalc._files.lab.read import lab_file_of
from claycalc._grid import cell_text
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.results import found
from tests.support.lab_files import read_lab_file

COUNTS = {
    "oedometer/contractor-7-tests.xlsx": (7, 108),
    "oedometer/stiff-clay.csv": (1, 27),
    "oedometer/logger-load-step.csv": (0, 218),
    "ags/a112794-9.ags": (2, 10),
    "ags/309b.ags": (6, 54),
    "ags/19-0951.ags": (15, 75),
    "ags/d7053.ags": (7, 48),
    "ags/f11661-ags3.ags": (2, 14),
    "ags/41546-ags3.ags": (1, 11),
}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(real_data, name):
    lab = read_lab_file(real_data / name)
    rows = [len(test.increments) for test in lab.tests] + [len(step.minutes) for step in lab.steps]
    assert (len(lab.tests), sum(rows)) == COUNTS[name]
    assert not lab.failures


def fields_of(path):
    if path.suffix == ".xlsx":
        return [list(map(cell_text, row)) for grid in read_grids(path)[:2] for row in grid.rows]
    text = path.read_bytes().removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    return list(csv.reader(io.StringIO(text, newline="")))


def with_decimal_comma(field):
    return field.replace(".", ",") if field.replace(".", "").strip("-#").isdigit() else field


@pytest.mark.slow
@pytest.mark.parametrize("name", COUNTS)
@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16")])
def test_saved_with_decimal_commas_titles_and_blank_rows(real_data, name, separator, encoding):
    path = real_data / name
    rows = [["Laboratory results"], []]
    for number, fields in enumerate(fields_of(path)):
        rows += [list(map(with_decimal_comma, fields))] + [[]] * (number % 7 == 6)
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    saved = lab_file_of(text.getvalue().encode(encoding, "replace"), path.name, {})
    original = read_lab_file(path)
    assert (saved.tests, saved.steps, saved.failures) == (original.tests, original.steps, [])


def with_two_decimals(path):
    """The file as a laboratory that rounds its void ratios would have written it."""
    rows, headings = fields_of(path), []
    for fields in filter(None, rows):
        if fields[0] == "HEADING" or fields[0].startswith("*"):
            headings = [heading.lstrip("*?") for heading in fields]
        for at, heading in enumerate(headings[: len(fields)]):
            if heading in ("CONS_IVR", "CONS_INCE", "CONG_IVR") and "." in fields[at]:
                fields[at] = f"{float(fields[at]) + 1e-9:.2f}"
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue().encode()


@pytest.mark.slow
def test_mv_restores_the_compression_index_of_rounded_void_ratios(real_data):
    rounded, rebuilt = [], []
    for name in ("a112794-9", "309b", "19-0951", "d7053", "41546-ags3"):
        path = real_data / f"ags/{name}.ags"
        exact = [interpret_test(test).cc.index for test in read_lab_file(path).tests]
        for errors, use in ((rounded, {"mv": "none"}), (rebuilt, {})):
            tests = lab_file_of(with_two_decimals(path), name, {}, use).tests
            pairs = zip(tests, exact, strict=True)
            errors += [abs(interpret_test(test).cc.index / cc - 1) for test, cc in pairs]
    assert len(rebuilt) == 31
    assert (max(rounded), max(rebuilt)) == pytest.approx((0.53, 0.05), abs=0.01)


def test_mv_restores_the_yield_stress_of_rounded_void_ratios(real_data):
    def stresses(lab):
        return [found(interpret_test(test).adopted_preconsolidation) for test in lab.tests]

    exact, rounded, rebuilt = [], [], []
    for name in ("309b", "41546-ags3", "f11661-ags3"):  # the others have only three loads
        path = real_data / f"ags/{name}.ags"
        exact += stresses(read_lab_file(path))
        rounded += stresses(lab_file_of(with_two_decimals(path), name, {}, {"mv": "none"}))
        rebuilt += stresses(lab_file_of(with_two_decimals(path), name, {}))
    assert [sum(map(bool, each)) for each in (exact, rounded, rebuilt)] == [9, 5, 9]
    assert rebuilt == pytest.approx(exact, rel=0.21)
