import pytest

import claycalc
from claycalc import InputError, check, info
from claycalc._surface import entries


def test_info_gives_equation_units_range_and_source():
    facts = info(" CLAY_CC_NAGARAJ_MURTHY_1985").set_index("item").detail
    assert facts["Equation"] == "Cc = 0.2343·eL, where eL = Gs·LL/100"
    assert facts["liquid_limit"] == "LL: Liquid limit (%); at least 10"
    assert facts["Range"] == "LL 36–160 %"
    assert facts["Source"].startswith("Nagaraj and Murthy (1985)")
    assert "1223 soils" in facts["Accuracy"]
    assert info("cc_mayne_1980").set_index("item").detail["Range"] == "none published"


@pytest.mark.slow
def test_every_entry_has_info_and_its_example_checks():
    for entry in entries():
        assert entry.cell_name in info(entry.name).detail[0]
        if entry.topic.name not in ("GROUND", "WHAT_IF", "FORECAST"):  # slow, and checked alike
            arguments = [
                value
                for each in entry.parameters
                for value in (each.example if each.repeats else [each.example])
            ]
            assert check(entry.name, *arguments).startswith(("OK", "Out of range")), entry.name


@pytest.mark.parametrize(
    ("call", "start", "words"),
    [
        (("cc_al_khafaji_2005", 60), "OK", "Cc = 0.396, in the published range, LL 16–200 %"),
        (("cc_mayne_1980", 60), "OK", "no published range"),
        (("stress_state", 200, 100), "OK", "overconsolidated"),
        (("cc_estimate", None, 60), "OK", "Cc = "),
        (("cc_al_khafaji_2005", 250), "Out of range", "liquid_limit = 250"),
        (("cc_mayne_1980", 0.6), "Fails", "in percent: 60, not 0.6"),
        (("cc_mayne_1980", 12), "Fails", "would give Cc = -0.009"),
        (("cc_mayne_1980", "sixty"), "Fails", "not a number"),
        (("cc_mayne_1980", None), "Fails", "liquid_limit is blank"),
        (("cc_mayne_1980", [[60], [5], [None]]), "Fails", "1 of 3"),
        (("cc_estimate",), "Fails", "None of initial_void_ratio"),
        (("cc_mayne_1980",), "Fails", "takes (liquid_limit)"),
        (("cc_mayne_1980", 60, 2.7), "Fails", "takes (liquid_limit)"),
        (("plasticity_index", 25, 60), "Fails", "cannot exceed"),
        (("cc_maine_1980", 60), "Fails", "Did you mean cc_mayne_1980"),
        (("compare", "cc", [["LL", 60], ["PL", 70]]), "Fails", "cannot exceed"),
    ],
)
def test_check_says_why(call, start, words):
    verdict = check(*call)
    assert verdict.startswith(start)
    assert words in verdict


def test_list_by_topic_and_by_word():
    assert claycalc.list().name.tolist() == [entry.name for entry in entries()]
    compression = claycalc.list("CC")
    assert len(compression) >= 39
    assert compression.equals(claycalc.list("Compression index"))
    assert claycalc.list("koppula").name.tolist() == ["cc_koppula_1981"]


def test_a_mistyped_name_or_topic_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean cc_skempton_1944"):
        info("cc_skemton")
    with pytest.raises(InputError, match="Did you mean permeability"):
        claycalc.list("permeabilty")
