import math

import pandas as pd
import pytest

import claycalc
from claycalc import InputError, compare
from claycalc._catalogue import find

EVERYTHING = {"LL": 60, "PL": 25, "SL": 15, "w": 70, "Gs": 2.7, "e0": 1.9, "e": 1.4, "LI": 0.6} | {
    "mineral": "Smectite",
    "su": 30,
    "e_slurry": 1.9,
    "stress": 200,
    "initial_stress": 80,
    "final_stress": 240,
    "preconsolidation": 130,
}


def by_method(quantity, inputs):
    return compare(quantity, inputs).set_index("method")


@pytest.mark.parametrize(
    ("quantity", "count", "method", "value"),
    [
        ("Cc", 39, "cc_park_koumoto_2004", 0.714779),
        ("Cs", 2, "cs_kulhawy_mayne_1990", 0.0945946),
        ("σ′p", 3, "preconsolidation_stas_kulhawy_1984", 137.404),
        ("k", 7, "k_sharma_bora", 1.01299e-09),
        ("cv", 4, "cv_narasimha_raju_1997_oc", 3.78621),
        ("e*100", 9, "e100_habibbeygi_2018_model3", 1.3424),
        (" CC* ", 9, "cc_star_zeng_2015", 0.38324),
    ],
)
def test_every_method_of_each_quantity_appears(quantity, count, method, value):
    table = by_method(quantity, EVERYTHING)
    assert len(table) >= count  # those of the first release
    assert table.value[method] == pytest.approx(value, rel=1e-5)
    assert table.value.notna().all()
    assert table.source.all()


def test_only_the_methods_that_the_inputs_allow_appear():
    table = by_method("cc", {"w": 70})
    assert len(table) >= 6
    assert all("water_content" in find(name).names for name in table.index)
    assert table.value["cc_koppula_1981"] == pytest.approx(0.7)
    assert table.soil["cc_koppula_1981"] == "Chicago and Alberta clays"


def test_derived_inputs_are_shown_where_they_are_used():
    table = by_method("cc", {"LL": 60, "PL": 25, "w": 70, "Gs": 2.7})
    assert table.derived["cc_kulhawy_mayne_1990"] == "PI = 35 (LL − PL)"
    assert table.derived["cc_hough_1957"] == "e0 = 1.89 (Gs·w/100, if saturated)"
    assert table.value["cc_hough_1957"] == pytest.approx(0.3 * (1.89 - 0.27))
    assert table.derived["cc_mayne_1980"] == ""


def test_the_natural_state_is_never_taken_for_the_slurry():
    soil, name = (
        {"LL": 70, "PL": 28, "Gs": 2.7, "mineral": "illite"},
        "cc_star_habibbeygi_2018_model4",
    )
    natural = by_method("cc*", soil | {"w": 50})
    assert natural.equals(by_method("cc*", soil))
    assert natural.value[name] == pytest.approx(0.374, abs=5e-4)
    assert "taken at the liquid limit" in natural.derived[name]
    for slurry in ({"w_slurry": 50}, {"Slurry void ratio": 1.35}):
        table = by_method("cc*", soil | slurry)
        assert table.value[name] == pytest.approx(0.280, abs=5e-4)
        assert table.value["cc_star_yin_miao_2013"] == pytest.approx(0.637 + 12.5 / 70 - 0.461)


def test_al_badrans_first_slope_is_a_cc_with_its_figures():
    row = by_method("cc", {"LL": 60}).loc["ncl_cc1_al_badran_2022"]
    assert row.value == pytest.approx(0.4554)
    assert row.scatter > 0


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("e100_burland_1990", (1140, 2.65)),
        ("icl_burland_1990", (100, 1140, 2.65)),
        ("cc_star_habibbeygi_2018_model1", (1140, 2.65)),
        ("cc_star_habibbeygi_2018_model2", (82, 2.6, 82)),
        ("e100_zeng_2015_linear", (82, 2.6, 82)),
        ("e100_yin_miao_2013", (82, 2.1)),
        ("yield_stress_hong_2006", (2.1, 82)),
        ("cc_rendon_herrero_1980", (82, 2.7)),
        ("k_sharma_bora", (82, 60, 2.7)),
    ],
)
def test_an_absurd_input_is_an_error(name, arguments):
    with pytest.raises(InputError, match=r"slurry|runs away"):
        getattr(claycalc, name)(*arguments)


def test_a_derived_void_ratio_does_not_narrow_the_band():
    with_gs, without = (
        by_method("cc", {"w": 70} | more).loc["cc_estimate"] for more in ({"Gs": 2.7}, {})
    )
    assert with_gs.equals(without)
    low, high = claycalc.cc_estimate(water_content=70, probability=[0.05, 0.95])
    assert f"{low:.3g} to {high:.3g}" in without.note


def test_ranges_and_failures_are_told_method_by_method():
    table = by_method("cc", {"LL": 17, "Gs": 2.7})
    assert table.range["cc_al_khafaji_2005"] == "in range"
    assert table.range["cc_mayne_1980"] == "none published"
    assert table.range["cc_nagaraj_murthy_1985"] == "out of range"
    assert "LL 36–160" in table.note["cc_nagaraj_murthy_1985"]
    assert table.range["cc_ogawa_1978"] == "no result"
    assert math.isnan(table.value["cc_ogawa_1978"])
    assert "Cc = -0.03" in table.note["cc_ogawa_1978"]


def test_the_most_accurate_come_first_with_their_figures():
    table = compare("cc", EVERYTHING)
    assert table.method[:2].tolist() == ["cc_estimate", "cc_rendon_herrero_1980"]
    # A new formula has no figures until someone who has the soils measures it.
    assert "cc_sridharan_nagaraj_2000" in table.method[table.bias.isna()].tolist()
    assert table.bias[:37].notna().all()
    assert by_method("cc", {"LL": 60}).scatter["cc_estimate"] > 2 * table.scatter[0]


@pytest.mark.parametrize(
    "inputs",
    [
        [["Liquid limit (%)", "60"], [None, None], ["wP [%]", 25], ["Gs", None]],
        {"liquid_limit": 60, "Ip": 35},
        [["LL", "PL"], [60, 25]],
        [["LL", "PL", "Gs", None], ["60", 25, None, None]],
        [["LL", 60], ["PL", 25]],
        pd.DataFrame({"LL": [60], "PL": [25]}),
        pd.DataFrame({"name": ["LL", "PL"], "value": [60, 25]}),
        {" pl% ": 25, "Plasticity index, PI": 35},
        pd.Series({"wL": 60, "PL": 25, "PI": 35}),
    ],
)
def test_the_names_that_engineers_use_are_understood(inputs):
    assert by_method("cc", inputs).value.equals(by_method("cc", {"LL": 60, "PL": 25}).value)


def test_units_in_names_are_converted_or_refused():
    soil = {"LL": 60, "Gs": 2.7}
    assert compare("cv", soil | {"σ'v (MPa)": 0.2}).equals(compare("cv", soil | {"stress": 200}))
    by_definition = by_method("cv", {"k (m/s)": 2e-9, "mv (m2/kN)": 0.0008})
    assert by_definition.value["cv_from_permeability"] == pytest.approx(8.0422, rel=1e-5)
    with pytest.raises(InputError, match="in kPa"):
        compare("cv", soil | {"stress (atm)": 2})


def test_a_soil_with_no_plastic_range_still_has_estimates():
    table = by_method("cc", {"LL": 30, "PL": 30, "w": 28})
    assert table.value["cc_koppula_1981"] == pytest.approx(0.28)
    assert table.range["cc_kulhawy_mayne_1990"] == "no result"


@pytest.mark.parametrize(
    ("quantity", "inputs", "words"),
    [
        ("cc", {"liquid limt": 60}, "did you mean liquid_limit"),
        ("cc", {"LL": 60, "wL": 61}, "twice"),
        ("cc", {"LL": 0.6}, "in percent: 60, not 0.6"),
        ("cc", {"LL": "high"}, "not a number"),
        ("cc", {"LL": 40, "PL": 45}, "cannot exceed"),
        ("cc", {"LL": 60, "PL": 25, "PI": 30}, "PI must be LL − PL"),
        ("cc", {"LL": 60, "PI": 60}, "would give PL = 0"),
        ("cv", {"LL": 60, "Gs": 2.7, "stress (mm)": 0.2}, "kPa"),
        ("cv", {"LL": 60, "Gs": 2.7}, "Add stress"),
        ("cc", {"Gs": 2.7}, "Add liquid_limit|Add initial_void_ratio"),
        ("modulus", {"LL": 60}, "one of cc, cs"),
    ],
)
def test_bad_input_is_named(quantity, inputs, words):
    with pytest.raises(InputError, match=words):
        compare(quantity, inputs)
