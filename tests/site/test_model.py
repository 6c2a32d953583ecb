"""Made-up holes whose right values follow by hand."""

import random
from dataclasses import replace
from itertools import pairwise
from math import log10

import pytest

from claycalc._oedometer.records import Increment, IndexTests, OedometerTest
from claycalc._site.model import Given, appraise, appraise_all
from claycalc._site.records import Hole, Sample, Site, Stratum, Strength, WaterLevel

CLAY, SAND = "Soft grey CLAY [Alluvium]", "Dense SAND"
DENSITY = 1 + 6 / 9.81  # a submerged weight of 6 kN/m³


def clay_test(depth=5.0, loads=(12.5, 25, 50, 100, 200, 400, 800), **facts):
    """Cs 0.05 and Cc 0.5 meet at 50 kPa; cv falls from 8 to 2 there."""
    rows = [
        Increment(
            s, 1.45 - (0.05 if s <= 50 else 0.5) * log10(s / 50), 8 if s <= 50 else 2, None, 0.008
        )
        for s in loads
    ]
    rows.append(Increment(loads[-1] / 10, rows[-1].void_ratio + 0.05))
    return OedometerTest(f"T{depth:g}", tuple(rows), 1.5, depth=depth, **facts)


def hole(name="A", position=(0, 0), strata=((0, 10, CLAY),), water=0.0, **contents):
    levels = [] if water is None else [WaterLevel(water, "reading", "reading")]
    contents.setdefault("samples", [Sample(5, bulk_density=DENSITY)])
    return Hole(name, position, [Stratum(*each) for each in strata], levels, **contents)


def appraised(first, *others, **given):
    return appraise(Site([first, *others]), first, Given(**given))


def model(*holes, **given):
    return appraised(*holes, **given).model


def values(*holes, layer=0, **given):
    return appraised(*holes, **given).column.layers[layer].values


def scaled(test, factor):
    """The same test with every change of void ratio multiplied, and so Cc = 0.5·factor."""
    rows = [
        replace(row, void_ratio=1.5 - factor * (1.5 - row.void_ratio)) for row in test.increments
    ]
    return replace(test, increments=tuple(rows))


def test_a_layer_with_its_own_test():
    found = values(hole(tests=[clay_test()]))
    expected = {"thickness": 10, "unit_weight": 15.8, "void_ratio": 1.5, "cc": 0.5, "cs": 0.05}
    expected |= {"pop": pytest.approx(50 - 30, abs=1), "cv": 2, "c_alpha": 0.008 * 2.5}
    assert {key: each.value for key, each in found.items()} == expected
    assert all("T5" in found[key].origin for key in ("cc", "cs", "pop", "cv", "c_alpha"))


def test_both_totals_against_the_integral_through_the_clay():
    found = model(hole(tests=[clay_test()]), pressure=60)
    stresses = [6 * (at + 0.5) / 100 for at in range(1000)]

    def total(yielding):
        falls = (
            0.05 * log10(yielding(s) / s) + 0.5 * log10((s + 60) / yielding(s)) for s in stresses
        )
        return sum(falls) / 2.5 / 100

    assert found.settlement == pytest.approx(total(lambda s: s + 20), rel=0.03)
    assert found.settlement_from_curves == pytest.approx(total(lambda s: max(s, 50)), rel=0.05)
    assert found.questions == found.warnings == []


def test_a_test_beside_the_hole_outweighs_many_further_off():
    near = hole("near", (2, 0), tests=[clay_test()])
    far = [hole(f"F{at}", (66, at), tests=[scaled(clay_test(), 0.5)]) for at in range(5)]
    cc = values(hole(), *far, near)["cc"]
    assert (cc.value, cc.basis, "2 m away" in cc.origin) == (0.5, "nearby tests", True)


def test_depth_counts_in_choosing_the_nearest_test():
    """The test of the closer hole lies 20 m deeper than the layer."""
    deep = [(0, 20, SAND), (20, 30, CLAY)]
    closer = hole("deep", (30, 0), deep, tests=[scaled(clay_test(25.0), 0.5)])
    level = hole("level", (80, 0), tests=[clay_test()])
    assert values(hole(), closer, level)["cc"].value == 0.5


def test_each_depth_reads_the_curve_of_the_specimen_nearest_to_it():
    def from_curves(upper, lower):
        tests = [scaled(clay_test(2.5), upper), scaled(clay_test(7.5), lower)]
        return model(hole(tests=tests), pressure=60).settlement_from_curves

    # The lower half is further beyond σ′p, so it matters more that its specimen is soft.
    assert from_curves(0.5, 1) > 1.1 * from_curves(1, 0.5)


def test_a_hole_on_lower_ground_lends_its_test_at_the_same_level():
    """4 m lower, so that its test at 1 m is level with 5 m here."""
    lender = hole("B", (3, 0), [(0, 2, "Tube samples")], tests=[clay_test(1.0)], level=6.0)
    borrower = hole(strata=[(0, 4, "Stiff CLAY"), (4, 6, CLAY)], samples=[], level=10.0)
    bases = [values(borrower, lender, layer=at)["cc"].basis for at in (0, 1)]
    assert bases == ["assumed", "nearby tests"]


def test_what_may_not_lend_its_tests():
    index = [Sample(5, 60, 70, 30, 2.7, DENSITY)]
    other_soil = hole("C", (40, 0), [(0, 10, "Soft CLAY [Lake Beds]")], tests=[clay_test()])
    beyond = hole("D", (600, 0), tests=[clay_test()])
    assert values(hole(samples=index), other_soil, beyond)["cc"].basis == "correlation"
    assert values(hole(), other_soil, beyond)["cc"].basis == "assumed"


def test_a_much_wetter_layer_does_not_borrow():
    lender = hole("B", tests=[clay_test(index=IndexTests(water_content=55))])
    for water_content, basis in ((60, "nearby tests"), (130, "correlation")):
        borrower = hole(samples=[Sample(5, water_content, bulk_density=DENSITY)])
        assert values(borrower, lender)["cc"].basis == basis


def test_the_correlations_against_their_equations():
    found = values(hole(strata=[(0, 10, "CLAY")], samples=[Sample(5, 50, 70, 30, 2.7, DENSITY)]))
    assert [found[key].value for key in ("void_ratio", "cs")] == pytest.approx(
        [1.35, 40 / 370], rel=0.005
    )
    assert found["pop"].value == pytest.approx(100 * 10 ** (1.11 - 1.62 * 0.5) - 30, abs=1)
    assert all(found[key].plausible for key in ("cc", "cs", "pop"))


def test_a_strength_gives_the_yield_stress_by_shansep_and_outweighs_the_index_tests():
    samples = [Sample(5, 40, 70, 30, 2.7, DENSITY)]
    tested = hole(
        strata=[(0, 10, "CLAY")], samples=samples, strengths=[Strength(5, "triaxial", 15)]
    )
    assert values(tested)["pop"].value == pytest.approx(30 * (15 / 0.22 / 30) ** 1.25 - 30, abs=1)


def test_a_vane_in_plastic_clay_is_corrected():
    samples = [Sample(5, 140, 130, 30, 2.7, DENSITY)]
    tested = hole(strata=[(0, 10, "CLAY")], samples=samples, strengths=[Strength(5, "vane", 25)])
    strength = 25 * (1.7 - 0.54 * 2)
    assert values(tested)["pop"].value == pytest.approx(30 * (strength / 6.6) ** 1.25 - 30, abs=1)


def test_blow_counts_give_the_modulus_of_a_sand():
    blows = [Strength(z, "spt", n) for z, n in ((3, 11), (5, 12), (7, 50))]
    found = values(hole(strata=[(0, 10, "SAND")], strengths=blows))
    assert found["youngs_modulus"].value == pytest.approx(12, abs=0.1)


def test_a_curve_with_no_knee_still_gives_the_strain_over_the_range_of_stress():
    rows = [Increment(s, 0.7 - 0.06 * log10(s / 25)) for s in (25, 50, 100, 200, 400)]
    test = OedometerTest("T", tuple(rows), 0.71, depth=5.0)
    found = model(
        hole(strata=[(0, 4, "SANDSTONE"), (4, 6, "Stiff CLAY")], tests=[test]), pressure=80
    )
    stress = 4 * (23 - 9.81) + 6
    assert found.settlement == pytest.approx(2 * 0.06 * log10(1 + 80 / stress) / 1.71, rel=0.05)


@pytest.mark.parametrize(("strength", "warned"), [(12, False), (28, True)])
def test_estimates_that_differ_by_more_than_a_factor_of_two_are_named(strength, warned):
    strengths = [Strength(z, "triaxial", strength) for z in (4, 5, 6)]
    said = " ".join(model(hole(tests=[clay_test()], strengths=strengths)).warnings)
    assert ("σ′p of Soft clay disagrees" in said and "triaxial strengths" in said) == warned


@pytest.mark.parametrize(("thickness", "asked"), [(0.1, False), (3, True)])
def test_a_blank_is_a_question_only_if_it_matters(thickness, asked):
    strata = [(0, 10, CLAY), (10, 10 + thickness, "PEAT")]
    found = model(hole(strata=strata, tests=[clay_test()]))
    assert found.layers[1].cc > 0
    assert any("Peat" in each and " mm" in each for each in found.questions) == asked
    assert asked or any("Peat" in each for each in found.notes)


def test_a_missing_water_table_is_asked_for_until_it_is_given():
    dry = hole(water=None, tests=[clay_test()])
    assert "water table" in model(dry, pressure=25).questions[0]
    assert model(dry, pressure=25, water_depth=2).questions == []


def test_tests_that_cannot_stand_for_the_ground_are_named():
    found = model(hole(tests=[clay_test(remoulded=True), clay_test(12.0)]))
    assert found.settlement_from_curves is None
    assert all(words in " ".join(found.notes) for words in ("remoulded", "below the end"))


def test_a_specimen_listed_at_the_top_of_its_tube_goes_to_the_clay_below():
    found = model(hole(strata=[(0, 5.1, SAND), (5.1, 9, CLAY)], tests=[clay_test()]))
    assert [layer.cc for layer in found.layers] == [None, 0.5]
    assert "its tube reached" in " ".join(found.notes)


def thicknesses(strata):
    return [layer.thickness for layer in model(hole(strata=strata)).layers]


def test_gaps_overlaps_and_repeated_rows_of_a_log():
    assert thicknesses([(0, 2, SAND), (3, 10, CLAY)]) == [2, 1, 7]
    strata = [(4, 10, CLAY), (0, 5, SAND), (0, 5, SAND), (6, 7, SAND)]
    assert thicknesses(strata) == [5, 5]
    assert "6.00 to 7.00 m" in " ".join(model(hole(strata=strata)).notes)


def test_a_band_of_rock_does_not_drain_a_clay_and_a_long_log_is_merged():
    assert thicknesses([(0, 4, CLAY), (4, 4.2, "CLAYSTONE"), (4.2, 9, CLAY)]) == [4.2, 4.8]
    assert thicknesses([(z, z + 1, CLAY if z < 22 else SAND) for z in range(24)]) == [10, 10, 2, 2]


def test_peat_that_is_lighter_than_water_is_taken_as_saturated():
    samples = [Sample(1, 900, specific_gravity=1.5, bulk_density=0.95), Sample(1, 90)]
    found = values(hole(strata=[(0, 2, "PEAT")], samples=samples))
    assert found["unit_weight"].value == pytest.approx(9.81 * (1.5 + 13.5) / (1 + 13.5), abs=0.05)
    assert "too low for peat" in found["thickness"].cautions[0]


def test_a_blow_count_gives_peat_no_stress_history():
    peat = hole(strata=[(0, 2, "Firm PEAT")], strengths=[Strength(1, "spt", 7)])
    assert values(peat)["pop"].value == 8


def test_a_specimen_gives_the_unit_weight_of_a_soil_that_the_log_does_not_name():
    found = values(hole(strata=[(0, 10, "Tube samples")], samples=[], tests=[clay_test()]))
    assert found["unit_weight"].value == pytest.approx(9.81 * (2.68 + 1.5) / 2.5, abs=0.05)


@pytest.mark.parametrize(("density", "named"), [(1.7, False), (2.05, True)])
def test_a_unit_weight_that_the_void_ratio_belies_is_named(density, named):
    samples = [Sample(z, bulk_density=density) for z in (3, 6)]
    found = values(hole(samples=samples, tests=[clay_test()]))
    assert ("too heavy for its void ratio" in " ".join(found["unit_weight"].cautions)) == named


def test_the_water_table():
    strikes = [WaterLevel(3, "strike", "strike", 4), WaterLevel(8, "strike", "strike", 8)]
    wet = replace(hole("B", (60, 0)), water=strikes)

    def water(*holes):
        return appraised(*holes).column.water[:2]

    assert water(wet) == (3, "own tests")
    assert water(replace(wet, water=[*strikes, WaterLevel(4, "reading", "reading")]))[0] == 4
    assert water(hole(water=None), wet) == (3, "nearby tests")
    assert water(hole(water=None, position=(-60, 0)), wet)[1] == "assumed"


SOILS = [CLAY, SAND, "PEAT", "Stiff CLAY", "Firm SILT", "MADE GROUND", "MUDSTONE", "No recovery"]


@pytest.mark.parametrize("seed", range(8))
def test_any_site_builds_with_few_questions_whatever_the_order_of_its_holes(seed):
    chance = random.Random(seed)

    def any_hole(name):
        edges = [0, *sorted(chance.sample(range(1, 30), chance.randint(1, 7)))]
        depths = [chance.uniform(0, edges[-1]) for _ in range(4)]
        return hole(
            name,
            (chance.uniform(0, 80), 0),
            [(top, base, chance.choice(SOILS)) for top, base in pairwise(edges)],
            chance.choice([None, 0, 3]),
            samples=[Sample(depths[0], chance.uniform(15, 400), 70, 30)],
            strengths=[Strength(depths[1], chance.choice(["vane", "spt"]), chance.uniform(0, 90))],
            tests=[clay_test(z) for z in depths[2 : chance.randint(2, 4)]],
        )

    holes = [any_hole(name) for name in "ABC"]
    together = [each.model for each in appraise_all(Site(holes), holes, Given())]
    for found, each in zip(together, holes, strict=True):
        alone = appraise(Site(holes[::-1]), each, Given()).model
        assert alone.settlement == pytest.approx(found.settlement, rel=1e-6)
        assert 0 <= found.settlement < each.strata[-1].base
        assert len(found.questions) <= 5
