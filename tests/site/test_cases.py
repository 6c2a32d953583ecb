"""Made-up files with the faults of real ones, and the real files themselves."""

from pathlib import Path

import pytest

import claycalc
from claycalc._files.site import read_site
from claycalc._site.model import Given, appraise_all

CASES = Path(__file__).with_name("cases")


def case(prefix):
    (path,) = CASES.glob(f"{prefix}-*")
    return claycalc.ground_model(path, "BH1", pressure=50, unit_weight=19)


# The settlement in mm that follows from the numbers from which each file was made
@pytest.mark.parametrize(
    ("prefix", "right", "words"),
    [
        ("g1", 292, "legend code"),
        ("g2", 169, ""),
        ("g3", 264, "BH1 5.90 m"),
        ("g4", 312, "by the vane strengths"),
        ("g5", 473, "σ′p of Soft clay disagrees"),
        ("g6", 37, "by the triaxial strengths"),
        ("g7", 62, ""),
        ("g8", 69, "BH1 was dry"),
        ("g10", 286, "for Firm silt"),
        ("g11", 336, "recompacted"),
        ("g12", 155, "tip at 19 m"),
    ],
)
def test_the_settlement_and_what_is_said(prefix, right, words):
    model = case(prefix)
    load = claycalc.Load(pressure=50)
    own = claycalc.SettlementCase(layers=model.layers, water_depth=model.water_depth, loads=[load])
    assert 1000 * claycalc.settle(own).total == pytest.approx(right, rel=0.16)
    assert words in " ".join([*model.questions, *model.warnings, *model.notes])


def test_decomposed_rock_is_the_soil_that_it_has_become():
    model = case("g9")
    assert model.layers[1].name == "Firm silt"
    assert 0.025 < model.settlement < 0.125  # 50 mm, for a modulus of 10 MPa


@pytest.mark.slow
def test_every_real_hole_with_an_oedometer_test_builds_and_agrees_with_its_curves(real_data):
    models = []
    for path in (real_data / "ags").glob("*.ags"):
        site = read_site(path)
        tested = [hole for hole in site.holes if hole.tests and hole.strata]
        models += [each.model for each in appraise_all(site, tested, Given(50))]
    assert len(models) == 42
    assert max(len(each.questions) for each in models) <= 5
    ratios = [each.settlement / each.settlement_from_curves for each in models]
    assert 0.5 < min(ratios) < max(ratios) < 1.5
