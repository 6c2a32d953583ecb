import pytest

from claycalc._site.records import Stratum
from claycalc._site.soils import continued, same_stratum, soil_of


def soil(description, legend="", formation=""):
    return soil_of(Stratum(0, 1, description, legend, formation))


@pytest.mark.parametrize(
    ("description", "legend", "name"),
    [
        (
            "Soft to firm brown sandy gravelly CLAY. Gravel is of SANDSTONE.",
            "",
            "Soft to firm clay",
        ),
        ("Very stiff grey CLAY with pockets of soft SAND", "401", "Very stiff clay"),
        ("Dense clayey SAND with bands of CLAY", "", "Sand"),
        ("Interlaminated layers of SAND and sandy SILT.", "", "Silt"),
        ("Stiff BOULDER CLAY", "", "Stiff clay"),
        ("Loose light brown sandy gravel. Sand is fine.", "", "Gravel"),
        ("Firm silty clay with gravel of sandstone", "", "Firm clay"),
        ("Weak MUDSTONE recovered as gravelly CLAY", "", "Rock"),
        ("(MADE GROUND) Yellow SAND", "", "Made ground (sand)"),
        ("Made Ground: ash and brick", "", "Made ground"),
        ("Spongy brown fibrous PEAT (LONDON CLAY FORMATION)", "", "Peat"),
        ("Soft greyCLAYwith shells", "", "Soft clay"),
        ("Braune Erde", "601", "Peat"),
        ("Completely decomposed GRANITE (firm sandy SILT)", "", "Firm silt"),
        ("Moderately strong MUDSTONE. Locally destructured", "", "Rock"),
        ("Weathered SHALE (stiff clay)", "801", "Stiff clay"),
        ("Strong GRANITE, joints infilled with soft clay", "", "Rock"),
        ("Soft grey silty clay", "401", "Soft clay"),
        ("No recovery", "999", "Unnamed soil"),
        ("Extremely low strength dark grey CLAY", "", "Very soft clay"),
        ("Medium to high strength brown CLAY", "", "Firm to stiff clay"),
        ("Lean CLAY with sand (CL), medium stiff, moist", "", "Firm clay"),
        ("V. soft, sl. sandy clay. Sand is fine", "", "Very soft clay"),
        ("(Soft) grey CLAY", "", "Soft clay"),
        ("Grey CLAY with pockets of soft peat", "", "Clay"),
        ("RIVER TERRACE GRAVEL - soft sandy clay", "", "Soft clay"),
        ("SILTY CLAY: soft, fine sand partings", "", "Soft clay"),
        ("TARMAC over soft grey CLAY", "", "Soft clay"),
        ("Soft CLAY over SAND", "", "Soft clay"),
        ("MADE GROUND: CONCRETE and brick rubble in a clay matrix", "", "Made ground (clay)"),
        ("Glacial TILL, very stiff", "", "Very stiff clay"),
        ("Extremely weathered SHALE", "", "Unnamed soil"),
        ("PT", "", "Peat"),
    ],
)
def test_the_principal_soil(description, legend, name):
    assert soil(description, legend).name == name


@pytest.mark.parametrize(
    ("layer", "source", "same"),
    [
        ("Soft CLAY [Alluvium]", "Soft to firm CLAY (ALLUVIUM)", True),
        ("Soft CLAY [Alluvium]", "Soft CLAY [Lake Beds]", False),
        ("Soft CLAY [Alluvium]", "Soft SILT [Alluvium]", False),
        ("Soft CLAY [Alluvium]", "Firm CLAY [Alluvium]", False),
        ("Firm CLAY [Alluvium]", "Soft CLAY [Alluvium]", True),
        ("Stiff CLAY (LONDON CLAY- A2)", "Very stiff CLAY (LONDON CLAY - B)", True),
        ("Firm CLAY", "Soft CLAY", False),
        ("Firm CLAY (possibly reworked)", "Firm CLAY [Till]", True),
        ("MADE GROUND: firm CLAY", "Firm CLAY", False),
        ("No recovery", "No recovery", False),
    ],
)
def test_which_strata_may_lend_their_tests(layer, source, same):
    assert same_stratum(soil(layer), soil(source)) is same


def test_a_row_that_refers_to_the_one_above():
    above = soil("Firm grey SILT")
    assert continued(above, Stratum(1, 2, "As above, but soft")).name == "Soft silt"
    assert continued(above, Stratum(1, 2, "Becoming dense SAND")) is None
