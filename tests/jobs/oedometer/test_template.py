import dataclasses

import ironcalc
import pytest

from claycalc._errors import InputError
from claycalc._files.lab.contents import LabFile
from claycalc._jobs.oedometer.job import OEDOMETER
from claycalc._jobs.oedometer.opening import contents_of
from claycalc._jobs.oedometer.pages import figures
from claycalc._jobs.registry import jobs
from claycalc._jobs.settlement.forms import LAYERS
from claycalc._oedometer.records import IndexTests, LoadStep
from claycalc._sheets.xlsx import write_xlsx
from tests.jobs.oedometer.soils import made_up_test, terzaghi


def contents(*tests, **changes):
    step = LoadStep("S", *zip(*terzaghi(), strict=True), drainage_path_mm=10.0)
    tests = tests or [made_up_test(in_situ_stress=50.0, index=IndexTests(70, 28, 55, 2.7))]
    return {**contents_of(LabFile(list(tests), [step])), **changes}


def sheets(contents):
    return {sheet.name: sheet for sheet in OEDOMETER.workbook(contents).sheets}


def row_of(sheet, first):
    rows = ([value for value in row if value is not None] for row in sheet.grid().rows)
    return next(row for row in rows if row[:1] == [first])


def test_results_and_constructions():
    found = sheets(contents())
    curve, step = found["1 A"], found["S1 S"]
    assert row_of(curve, "Compression index Cc")[1] == pytest.approx(0.5)
    assert row_of(curve, "OCR")[1] == pytest.approx(2, rel=0.1)
    assert row_of(step, "Root time: cv (m²/yr)")[1] == pytest.approx(2, rel=0.03)
    titles = [chart.title.split(":")[0] for chart in curve.charts]
    assert titles[1:7] == [
        *("Casagrande", "Butterfield", "Pacheco Silva", "Becker", "Field curve", "Void index")
    ]
    assert len(step.charts) == 3
    assert all(len(chart.series) >= 3 for chart in curve.charts[:7] + step.charts)


def test_increment_formulas_against_a_hand_calculation():
    # 100 to 200 kPa: e falls from 1.45 by 0.5·log 2 = 0.150515
    _, _, _, _, av, mv, _, k, _ = row_of(sheets(contents())["1 A"], 5)
    assert (av, mv) == pytest.approx((1.50515, 0.614347), rel=1e-5)
    assert k == pytest.approx(2 / 31_557_600 * 0.614347e-3 * 9.81, rel=1e-5)


def test_the_laboratorys_creep_has_a_column_only_if_it_is_given():
    given = contents()
    assert "Lab Cαε" not in row_of(sheets(given)["1 A"], "No.")
    given["increments"] = [each | {"c_alpha_strain": 0.004} for each in given["increments"]]
    sheet = sheets(given)["1 A"]
    assert row_of(sheet, 5)[row_of(sheet, "No.").index("Lab Cαε")] == 0.004


def test_the_engineer_overrules():
    choice = {"name": "a", "virgin_from": 12.5, "virgin_to": 100, "preconsolidation": 150}
    sheet = sheets(contents(choices=[choice]))["1 A"]
    _, cc, basis = row_of(sheet, "Compression index Cc")
    assert cc == pytest.approx(0.05)
    assert "your range" in basis
    assert row_of(sheet, "OCR")[1] == 3


@pytest.mark.slow
def test_casagrandes_point_and_a_reconstituted_test():
    choice = {"name": "A", "casagrande_point": 70, "reconstituted": "Yes"}
    found = sheets(contents(choices=[choice]))
    assert row_of(found["1 A"], "Casagrande")[1:3] == ["Greatest curvature", pytest.approx(70)]
    models = [row for row in found["For settlement"].grid().rows if row[0] == "A"][-1]
    assert models[1:3] == pytest.approx([1.45, 0.5])


def test_an_impossible_choice_fails_its_own_test():
    both = made_up_test("A"), made_up_test("B")
    report = OEDOMETER.workbook(contents(*both, choices=[{"name": "A", "casagrande_point": 9e4}]))
    assert report.notes[0].startswith("A was not interpreted. Casagrande's point")
    assert [row[0] for row in report.listings[0].rows] == ["B"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"increments": [{"name": "B", "stress": 5}]}, r'Increments, cell A\d+: Test "B" is not'),
        ({"choices": [{"name": "B", "method": "becker"}]}, r'Tests, cell A\d+: Test "B" is not'),
        ({"tests": [{"name": "A"}, {"name": "a"}]}, "stands twice"),
        (contents_of(LabFile()), "no tests and no load steps"),
    ],
)
def test_names_that_do_not_match(changes, cause):
    with pytest.raises(InputError, match=cause):
        OEDOMETER.workbook(contents() | changes)


@pytest.mark.slow
def test_any_name_makes_a_sheet_and_stays_text(tmp_path):
    names = ["=1+1", "BH[1]/2: 'a' * a very long name indeed", "Summary"]
    report = OEDOMETER.workbook(contents(*map(made_up_test, names)))
    write_xlsx(tmp_path / "out.xlsx", report.sheets)
    (summary,) = (sheet for sheet in report.sheets if sheet.name == "Summary")
    assert [cell.formula for cell in summary.cells.values() if cell.value in names] == [None] * 3


@pytest.mark.slow
def test_rows_paste_into_the_settlement_template():
    sheet = sheets(contents())["For settlement"]
    header, row, _ = [row for row in sheet.grid().rows if row[0] in (LAYERS.fields[0].heading, "A")]
    assert header == [field.heading for field in LAYERS.fields]
    layer = dict(zip((field.key for field in LAYERS.fields), row, strict=True))
    # 9.81 × 2.7 × 1.55 / 2.5
    assert [layer[key] for key in ("unit_weight", "void_ratio", "cc", "cs", "cv")] == [
        *(16.42, 1.5, 0.5, 0.05, 2)
    ]
    settlement = jobs()["settlement"]
    case = {"layers": [layer | {"thickness": 4}], "loads": settlement.example()["loads"]}
    assert settlement.workbook(case | {"water_depth": 0}).listings


def test_measured_cc_feeds_the_site_calibration():
    # 1.2 times Terzaghi and Peck's 0.009·(LL − 10), with void ratios that tell nothing
    tests = [
        made_up_test(f"T{ll:g}", 0.0108 * (ll - 10), e0, index=IndexTests(liquid_limit=ll))
        for ll, e0 in ((45.0, 2.4), (60.0, 1.9), (80.0, 2.2), (100.0, 2.0))
    ]
    short = dataclasses.replace(tests[0], name="Short", increments=tests[0].increments[:6])
    sheet = sheets(contents(*tests, short))["Cc compared"]
    assert row_of(sheet, "Terzaghi and Peck (1948)")[1:] == pytest.approx(
        [4, 1.2, 0.1823, 0], abs=1e-4
    )
    measured, *_, calibrated, used = row_of(sheet, "T60")[1:]
    assert (measured, calibrated, used) == (pytest.approx(0.54), pytest.approx(0.54), "yes")
    assert row_of(sheet, "Short")[-1] == "no: Cc is a lower bound"


@pytest.mark.parametrize(
    ("name", "before"),
    [("Tests", 50), ("Increments", 1.45), ("Load steps", 1440), ("Load steps", terzaghi()[9][1])],
)
def test_an_edit_marks_the_results_out_of_date(tmp_path, name, before):
    found = sheets(contents())
    write_xlsx(tmp_path / "book.xlsx", list(found.values()))
    model = ironcalc.load_from_xlsx(str(tmp_path / "book.xlsx"), "en", "UTC")

    def marks():
        model.evaluate()
        heads = (
            [model.get_cell_value(list(found).index(each), row, 1) for row in range(1, 9)]
            for each in ("Summary", "1 A")
        )
        return ["Out of date" in str(head) for head in heads]

    assert marks() == [False, False]
    cells = found[name].cells.items()
    row, column = next(at for at, cell in cells if cell.value == pytest.approx(before))
    model.set_user_input(list(found).index(name), row + 1, column + 1, str(before + 0.001))
    assert marks() == [True, True]


def test_each_result_has_a_name_and_no_sheet_shows_a_function_name():
    found = sheets(OEDOMETER.example())
    area = found["Summary"].names["clay.oedometer_bh1_7_00_m_cc"]
    assert found["Summary"].cells[area.top, area.left].value == pytest.approx(0.54, rel=0.02)
    texts = [str(cell.value) for cell in found["Cc compared"].cells.values()]
    assert [text for text in texts if "_" in text] == []


def test_us_units_give_the_same_results():
    si, us = (sheets(contents(unit_system=units)) for units in ("SI", "US customary"))
    psf = row_of(us["1 A"], "σ′p adopted (psf)")[1]
    assert psf == pytest.approx(row_of(si["1 A"], "σ′p adopted (kPa)")[1] / 0.04788026)
    assert row_of(us["1 A"], "OCR")[1] == pytest.approx(row_of(si["1 A"], "OCR")[1])
    assert row_of(us["S1 S"], "Root time: cv (ft²/day)")[1] == pytest.approx(
        2 / 0.3048**2 / 365.25, rel=0.03
    )
    shown = [
        cell.value for sheet in us.values() if not sheet.hidden for cell in sheet.cells.values()
    ]
    assert [text for text in shown if isinstance(text, str) and "kPa" in text] == []


@pytest.mark.parametrize(("value", "count", "shown"), [(0.00999, 2, "0.010"), (0.99996, 3, "1.00")])
def test_a_value_that_rounds_up_to_a_new_decade_gains_no_figure(value, count, shown):
    assert len(figures(value, count).number_format) == len(shown)


def test_the_summary_gives_a_warning_once_whatever_its_figures():
    def stopped_short(name, factor):
        rows = made_up_test().increments[:6]  # one load past yield
        scaled = tuple(dataclasses.replace(row, stress=factor * row.stress) for row in rows)
        return dataclasses.replace(made_up_test(name), increments=scaled)

    short = map(stopped_short, "ABC", (1, 2, 1))
    rows = sheets(contents(*short))["Summary"].grid().rows
    first, *later = (row[0] for row in rows if str(row[0]).startswith("•"))
    assert first.startswith("• A, C: The test may not have reached the virgin line by 200 kPa")
    assert first.endswith("Likewise B (400 kPa).")
    assert not any("may not have reached" in each for each in later)
