"""The NCL workbook, as written and after a user's edits."""

import math

import numpy as np
import pytest

import claycalc
from claycalc._cli import main
from claycalc._jobs.registry import jobs
from tests.support.spreadsheets import differences, libreoffice_values, stored_values

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")


def curve(workbook, soil):
    rows = workbook.below("NCL curves", soil, 0, 1)
    return np.array([row for row in rows if row[0] != "–"]).T


def test_parameters_are_those_of_the_papers_table_4(ncl):
    mon_na = ncl.with_changes({("Baimahu clay", "LL (%)"): 1140})
    _, limit, n, cc1, cc2, _, stress2, stress3, flag = mon_na.row("NCL", "Baimahu clay")
    assert [limit, n, cc1, cc2, stress2, stress3] == pytest.approx(
        [1140, 33.60, 11.96, 3.875, 317, 508], rel=1e-3
    )
    assert flag == "The line was fitted to LL 19–520 % only, so test this soil."
    assert not ncl.row("NCL", "Baimahu clay")[-1]
    assert ncl.alert("NCL") == ""


@pytest.mark.parametrize("limit", [25, 48, 60, 95, 109.9, 110, 400])
def test_changing_ll_moves_the_curve_and_both_changes_of_slope(ncl, limit):
    changed = ncl.with_changes({("London Clay", "LL (%)"): limit})
    stresses, void_ratios = curve(changed, "London Clay")
    assert (stresses[0], stresses[-1]) == (1, 10_000)
    assert (np.diff(stresses) > 0).all()
    assert void_ratios == pytest.approx(claycalc.ncl_al_badran_2022(stresses, limit))
    for change in (
        claycalc.ncl_stress2_al_badran_2022(limit),
        claycalc.ncl_stress3_al_badran_2022(limit),
    ):
        assert np.isclose(stresses, change).sum() == (change < 10_000)
    assert changed.alert("NCL") == ""


@pytest.mark.slow
def test_libreoffice_follows_edits_to_the_values_of_a_new_build(ncl, tmp_path):
    changed = ncl.with_changes({("London Clay", "LL (%)"): 130, ("Baimahu clay", "Own Cc2"): 0.7})
    expected = {
        key: value
        for key, value in stored_values(changed.rebuilt().path).items()
        if key[0] in ("NCL", "NCL curves", "NCL methods")
    }
    assert differences(expected, libreoffice_values(changed.saved(), expected, tmp_path)) == []


@pytest.mark.parametrize("top", [300, 100_000])
@pytest.mark.slow
def test_the_curve_ends_at_the_stress_chosen(ncl, top):
    changed = ncl.with_changes({("NCL up to (kPa)", None): top})
    for workbook in (changed, changed.rebuilt()):
        assert curve(workbook, "Baimahu clay")[0].max() == top


def test_own_values_replace_predicted_ones(ncl):
    own = {"Own N": 3, "Own Cc1": 0.8, "Own Cc2": 0.4, "Own σ′2 (kPa)": 100}
    changed = ncl.with_changes({("London Clay", heading): value for heading, value in own.items()})
    points = dict(zip(*curve(changed, "London Clay"), strict=True))
    assert [points[1], points[100], points[1000]] == pytest.approx([3, 1.4, 1.0])
    assert changed.row("NCL", "London Clay")[-1] == "This uses your own N Cc1 Cc2 σ′2. "


@pytest.mark.parametrize("bad", [0.675, None, "high", 15])
def test_a_bad_ll_leaves_no_number_and_spares_the_other_soils(ncl, bad):
    changed = ncl.with_changes({("London Clay", "LL (%)"): bad})
    assert {row[0] for row in changed.below("NCL curves", "London Clay", 1)} == {"–"}
    assert changed.row("NCL", "London Clay")[-1].startswith("No physical answer")
    assert changed.row("NCL", "Baimahu clay")[2:8] == pytest.approx(
        ncl.row("NCL", "Baimahu clay")[2:8]
    )


def test_a_third_slope_before_the_second_leaves_no_number(ncl):
    changed = ncl.with_changes({("London Clay", "Own σ′3 (kPa)"): 50})
    assert {row[0] for row in changed.below("NCL curves", "London Clay", 1)} == {"–"}
    assert "σ′3 must not be below σ′2" in changed.row("NCL", "London Clay")[-1]


def test_every_method_is_compared_for_the_chosen_soil(ncl):
    changed = ncl.with_changes(
        {
            ("Soil to compare methods on", None): "baldivis CLAY",
            ("Baldivis clay", "LL (%)"): 60,
            ("Baldivis clay", "Gs"): 2.7,
        }
    )
    row = changed.row("NCL methods", 200, "Void ratio by each method")
    with_gs = 2.02824 - 0.4536 * math.log10(200)
    expected = [0.976531, with_gs, 0.911698, 0.94911, 0.944247, 0.901705, 0.992435, 0.921996]
    assert row[1::2] == pytest.approx(expected, rel=1e-5)
    marks = changed.row("NCL methods", 1000, "Void ratio by each method")[2::2]
    assert [bool(mark) for mark in marks] == [False] * 5 + [True, False, False]


def test_methods_with_no_physical_answer_say_so(ncl):
    changed = ncl.with_changes(
        {("Soil to compare methods on", None): "Baimahu clay", ("Baimahu clay", "LL (%)"): 1140}
    )
    heading = "How well each method applies to Baimahu clay"
    assert "No physical answer for this soil." in changed.row(
        "NCL methods", "Burland's ICL", heading
    )
    assert "LL is outside the published range." in changed.row(
        "NCL methods", "Al-Badran 2022", heading
    )


def test_r_squared_and_mae(ncl):
    stresses, measured = np.array(
        [[ncl.sheets["Measured"][row, column] for row in range(8, 14)] for column in (2, 3)]
    )
    errors = 1.6448 - 0.3494 * np.log10(stresses) - measured
    assert ncl.row("NCL fit", "R²")[2] == pytest.approx(1 - np.mean(errors**2) / np.var(measured))
    assert ncl.row("NCL fit", "MAE")[2] == pytest.approx(np.abs(errors).mean())
    assert ncl.row("NCL fit", "Points counted")[2] == 6  # of eight
    spoilt = ncl.with_cells({("Measured", "C9"): "?"})
    assert spoilt.row("NCL fit", "MAE")[2] == spoilt.row("NCL fit", "R²")[2] == "–"


def test_the_methods_are_ranked_on_the_virgin_points_and_follow_the_liquid_limit(ncl):
    stresses = 25 * 2.0 ** np.arange(6)
    measured = np.array([ncl.sheets["Measured"][row, 3] for row in range(8, 14)])
    for limit in (50, 58):
        book = ncl.with_changes({("Made-up clay", "LL (%)"): limit})
        top, _ = book.find("NCL methods", "Mean error in e")
        cells = book.sheets["NCL methods"]
        errors = {cells[top + at, 1]: cells[top + at, 4] for at in range(1, 9)}
        assert len(errors) == 8
        assert list(errors.values()) == sorted(errors.values())
        line = claycalc.ncl_nagaraj_murthy_1986(stresses, limit, 2.7)
        assert errors["Nagaraj 1986"] == pytest.approx(np.abs(line - measured).mean())


@pytest.mark.slow
def test_the_line_is_fitted_from_the_stress_that_the_user_sets(ncl):
    changed = ncl.with_changes({("Made-up clay", "Virgin from (kPa)"): 100})
    assert changed.alert("NCL fit").startswith("Out of date")
    rebuilt = changed.rebuilt()
    slope, n = np.polyfit(np.log10([100, 200, 400, 800]), [0.96, 0.865, 0.77, 0.685], 1)
    assert rebuilt.row("NCL", "Made-up clay", "Lines fitted to the virgin loading")[1:5] == [
        100,
        *map(pytest.approx, (n, -slope)),
        "–",
    ]
    assert rebuilt.row("NCL fit", "Points counted")[2] == 4


def test_k_mv_and_cv_are_those_of_the_functions(ncl):
    *_, e, k, _, _, mv, secant, cv, raju, _ = ncl.row("NCL figures", 150)
    before, middle, after = claycalc.ncl_al_badran_2022([100, 150, 200], 50)
    assert [e, secant] == pytest.approx([middle, 10 * (before - after) / (1 + before)])
    assert k / claycalc.k_sharma_bora(e, 50, 2.7) == pytest.approx(1)
    assert mv == pytest.approx(claycalc.mv_sharma_bora(100, 200, 50, 2.7))
    assert cv == pytest.approx(claycalc.cv_sharma_bora(100, 200, 50, 2.7))
    assert raju == pytest.approx(claycalc.cv_narasimha_raju_1995(150, 50, 2.7))


def test_an_extreme_soil_gets_a_chart_of_its_own():
    soils = [{"name": f"LL {limit}", "liquid_limit": limit} for limit in (30, 1140, 60, 100)]
    main = next(each for each in jobs()["ncl"].workbook({"soils": soils}).sheets if each.result)
    assert [len(chart.series) - 1 for chart in main.charts] == [3, 1]  # less the changes of slope


@pytest.mark.slow
def test_a_new_row_marks_the_results_out_of_date(ncl):
    row = ncl.find("Soils", "Made-up clay")[0] + 1
    changed = ncl.with_cells({("Soils", f"B{row}"): 45})
    assert changed.alert("NCL").startswith("Out of date")
    assert changed.rebuilt().row("NCL", "Soil 6")[1] == 45


def test_a_point_of_an_unknown_soil_names_its_cell(ncl, capsys):
    changed = ncl.with_cells({("Measured", "A9"): "Gault"})
    assert main(["build", str(changed.saved())]) == 1
    assert 'Measured, cell A9: Soil "Gault" is not in the table' in capsys.readouterr().err
