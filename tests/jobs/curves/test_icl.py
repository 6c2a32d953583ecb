"""The ICL workbook, as written and after a user's edits."""

import pytest

from tests.formulas.check_values import CHECKS
from tests.support.spreadsheets import differences, libreoffice_values, stored_values

SOIL = "Baldivis clay"
# The inputs of the check values, with the water content that gives their e0 of 1.9
AS_CHECKED = {
    (SOIL, "LL (%)"): 60,
    (SOIL, "PL (%)"): 25,
    (SOIL, "Gs"): 2.7,
    (SOIL, "Slurry w (%)"): 1.9 / 0.027,
}


def points(workbook):
    column = workbook.find("ICL curves", SOIL)[1] - 1
    return {stress: rest for stress, *rest in workbook.below("ICL curves", SOIL, -column, 0, 1)}


def test_the_source_that_uses_most_inputs_is_chosen_and_named(icl):
    plastic = icl.with_changes({("Baimahu clay", "LL (%)"): 214})
    named = {soil: plastic.row("ICL", soil)[1] for soil in (SOIL, "London Clay", "Baimahu clay")}
    assert named == {
        SOIL: "Habibbeygi (2018) Model 4",
        "London Clay": "Burland (1990)",
        "Baimahu clay": "Habibbeygi (2018) Model 1",
    }
    assert icl.with_changes({(SOIL, "Mineral"): None}).row("ICL", SOIL)[1].endswith("Model 2")
    own = icl.with_changes({(SOIL, "Own e*100"): 1.5, (SOIL, "Own Cc*"): 0.575})
    assert own.row("ICL", SOIL)[1:4] == ["Own values", 1.5, 0.575]


def test_a_line_that_starts_looser_than_its_slurry_says_so(icl):
    *_, at_yield, flag = icl.with_changes({("Baimahu clay", "LL (%)"): 225}).row(
        "ICL", "Baimahu clay"
    )
    assert at_yield > 1.1 * 2.65 * 2.25  # Gs·LL/100
    assert "looser than the slurry" in flag
    assert "looser" not in (icl.row("ICL", "London Clay")[-1] or "")


def test_a_soil_with_no_physical_answer_says_so(icl):
    assert icl.with_changes({("London Clay", "LL (%)"): 1140}).row("ICL", "London Clay")[2:] == [
        "–"
    ] * 4 + ["This source gives no physical answer for this soil."]


@pytest.mark.parametrize(
    "source",
    [
        "burland_1990",
        "zeng_2015_linear",
        "zeng_2015",
        *(f"habibbeygi_2018_model{n}" for n in "1234"),
    ],
)
def test_each_source_gives_its_check_values(icl, source):
    changed = icl.with_changes({**AS_CHECKED, ("Source of e*100 and Cc*", None): source})
    expected = [CHECKS[f"{prefix}_{source}"][1] for prefix in ("e100", "cc_star")]
    assert changed.row("ICL", SOIL)[2:4] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "line", ["burland_1990", "hong_2010", "lei_2015", "habibbeygi_2017", "habibbeygi_2018"]
)
def test_each_iv_line_gives_its_check_value(icl, line):
    changed = icl.with_changes(
        {("Iv line", None): line, (SOIL, "Own e*100"): 1.1, (SOIL, "Own Cc*"): 0.45}
    )
    assert points(changed)[200][0] == pytest.approx(1.1 + 0.45 * CHECKS[f"iv_{line}"][1], rel=1e-5)
    assert (points(changed)[1000][1] == "outside") == (line == "lei_2015")


def test_the_curve_below_the_yield_stress_is_set_apart(icl):
    assert icl.row("ICL", SOIL)[4] == 33.5
    invalid = [stress for stress, (_, flag) in points(icl).items() if flag == "not valid"]
    assert invalid == [1, 2, 5, 10, 20]
    assert icl.row("ICL", "London Clay")[4] == 5.66


def test_a_source_that_needs_the_slurry_takes_it_at_the_liquid_limit_and_says_so(icl):
    changed = icl.with_changes({("Source of e*100 and Cc*", None): "Model 2"})
    _, _, _, cc, _, _, flag = changed.row("ICL", "London Clay")
    el = 2.71 * 0.675
    assert cc == pytest.approx(0.036 + 0.135 * el + 0.044 * el**2)
    assert flag == "The slurry is taken at the liquid limit."
    assert not changed.row("ICL", SOIL)[-1]


def test_burland_is_flagged_below_the_a_line(icl):
    changed = icl.with_changes(
        {("Source of e*100 and Cc*", None): "burland_1990", ("London Clay", "PL (%)"): 45}
    )
    assert changed.row("ICL", "London Clay")[-1].startswith("The soil is outside the source's")


@pytest.mark.parametrize(
    ("heading", "bad"),
    [
        ("LL (%)", 0.82),
        ("Gs", None),
        ("Slurry w (%)", "wet"),
        ("Own Cc*", 0.5),
        ("Mineral", "smektite"),
        ("PL (%)", 90),
    ],
)
def test_a_bad_edit_leaves_no_number(icl, heading, bad):
    changed = icl.with_changes({(SOIL, heading): bad})
    assert {void_ratio for void_ratio, _ in points(changed).values()} == {"–"}
    assert changed.row("ICL", SOIL)[-1].startswith("No answer")


def test_in_situ_points_are_set_against_both_lines(icl):
    own = {("Made-up clay", "Own e*100"): 1.0, ("Made-up clay", "Own Cc*"): 0.3}
    changed = icl.with_changes(own).with_cells({("In situ", "B8"): 20, ("In situ", "C8"): 1.6})
    _, _, _, index, intrinsic, natural, position = changed.row("ICL in situ", "Made-up clay")
    assert [index, intrinsic, natural] == pytest.approx([2.0, 0.8112, 1.57], abs=1e-4)
    assert position == "Above the sedimentation line"


def test_sorting_the_soils_marks_every_page(icl):
    first, last = (icl.find("Soils", name)[0] for name in ("Boston blue clay", "Made-up clay"))
    swapped = {
        ("Soils", f"{letter}{row}"): icl.sheets["Soils"].get((other, column))
        for column, letter in enumerate("ABCDEF", 1)
        for row, other in ((first, last), (last, first))
    }
    changed = icl.with_cells(swapped)
    for sheet in ("ICL", "ICL in situ", "ICL fit"):
        assert changed.alert(sheet).startswith("Out of date")


def test_points_below_the_yield_stress_are_not_counted(icl):
    assert icl.row("ICL fit", "Points counted")[2] == 6
    assert icl.with_cells({("Measured", "B8"): 2}).row("ICL fit", "Points counted")[2] == 5


@pytest.mark.slow
def test_libreoffice_follows_edits_to_the_values_of_a_new_build(icl, tmp_path):
    changed = icl.with_changes({(SOIL, "LL (%)"): 95, ("Iv line", None): "hong_2010"})
    expected = {
        key: value
        for key, value in stored_values(changed.rebuilt().path).items()
        if key[0] in ("ICL", "ICL curves", "ICL workings")
    }
    assert differences(expected, libreoffice_values(changed.saved(), expected, tmp_path)) == []


def test_the_first_sheet_shows_the_index_tests_and_follows_them(icl):
    changed = icl.with_changes({(SOIL, "LL (%)"): 90})
    assert changed.row("ICL", SOIL, "Index tests and method")[1:6] == ["smectite", 90, 35, 82, 2.6]
