"""A line that follows from the liquid limit, as a layer's soil model."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import claycalc
from claycalc import InputError, Layer, Load, SettlementCase, settle
from claycalc._catalogue import find
from claycalc._correlations.lines import LINE_METHODS, METHOD

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")
SAND = Layer(thickness=2, unit_weight=19, cc=0)
CLAY = {"thickness": 6, "unit_weight": 16, "liquid_limit": 70, "specific_gravity": 2.7}


def case(**clay):
    return SettlementCase(
        layers=[SAND, Layer(**CLAY | clay)], loads=[Load(pressure=60)], water_depth=1
    )


def integrated(line):
    def strain(depth):
        stress = 38 - 9.81 + 6.19 * depth
        return (line(stress) - line(stress + 60)) / (1 + line(stress))

    return quad(strain, 0, 6)[0]


@pytest.mark.parametrize(
    ("model", "total", "label"),
    [("ncl", 0.4998, "Al-Badran 2022"), ("icl", 0.4703, "Burland 1990")],
)
def test_a_liquid_limit_is_enough_and_the_line_is_named(model, total, label):
    result = settle(case(model=model))
    assert result.total == pytest.approx(total, abs=5e-5)
    assert f"Layer 2 follows the {model.upper()} by {label}." in result.notes
    warning = result.warnings[0]
    assert f"of {1000 * total:.0f} mm rests on a correlation for Cc, by {label[:-5]}" in warning
    assert settle(result.case).total == result.total


@pytest.mark.parametrize("label", LINE_METHODS)
def test_each_method_settles_as_its_own_functions_integrate(label):
    key = LINE_METHODS[label].key
    known = {**CLAY, "plastic_limit": 28, "mineral": "illite"}

    def call(name, **more):
        given = known | {"water_content": 70, "initial_void_ratio": 1.89} | more
        function = getattr(claycalc, name)
        return function(**{each: given[each] for each in find(name).names})

    def line(stress):
        if LINE_METHODS[label].model == "icl":
            return claycalc.icl(stress, call(f"e100_{key}"), call(f"cc_star_{key}"))
        if key.endswith("_gs"):
            return call(f"ncl_n_{key}") - call(f"ncl_cc1_{key}") * math.log10(stress)
        return call(f"ncl_{key}", stress=stress)

    found = settle(case(model="ncl", method=label, **known, water_content=45))
    assert found.converged_total == pytest.approx(integrated(line), rel=1e-5)


@pytest.mark.parametrize(
    "choice",
    [
        {"method": "model 2"},
        {"method": "Habibbeygi (2018) Model 2"},
        {"model": "icl", "cc_from": "Model 2"},
        {"model": "icl", "cc_from": "Habibbeygi, Nikraz and Koul (2018), Model 2"},
        {"void_ratio_100_from": "e100_habibbeygi_2018_model2"},
    ],
)
def test_one_choice_in_any_spelling_sets_the_whole_line(choice):
    layer = settle(case(**choice)).case.layers[1]
    assert layer.cc == pytest.approx(0.036 + 0.135 * 1.89 + 0.044 * 1.89**2)
    assert layer.void_ratio_100 == pytest.approx(0.813 + 0.07 * 1.89 + 0.074 * 1.89**2)


def test_labels_serve_other_fields_and_fit_a_cells_list():
    assert settle(case(ncl_from="Al-Badran 2022")).total == pytest.approx(0.4998, abs=1e-4)
    by_author = settle(case(void_ratio=1.5, cc_from="terzaghi and peck (1948)"))
    assert by_author.case.layers[1].cc == pytest.approx(0.54)
    assert len(",".join(METHOD.options)) <= 255


def test_the_slurry_is_at_the_liquid_limit_unless_it_is_given():
    soil = {"method": "Model 4", "mineral": "illite", "void_ratio": 1.35, "water_content": 50}
    assumed, mixed = settle(case(**soil)), settle(case(**soil, slurry_water_content=50))
    assert assumed.case.layers[1].cc == pytest.approx(0.374, abs=5e-4)
    assert mixed.case.layers[1].cc == pytest.approx(0.280, abs=5e-4)
    said = [any("taken at the liquid limit" in each for each in r.notes) for r in (assumed, mixed)]
    assert said == [True, False]
    assert not any(word in each for each in assumed.notes for word in ("mineral", "method is not"))


@pytest.mark.parametrize(
    ("slopes", "line"),
    [
        ({}, lambda s: 2.5 - 0.6 * math.log10(s)),
        (
            {"cc2": 0.3, "stress2": 80},
            lambda s: 2.5 - 0.6 * math.log10(s) + 0.3 * max(math.log10(s / 80), 0),
        ),
    ],
)
def test_an_own_line_may_have_fewer_slopes_and_takes_none_from_the_liquid_limit(slopes, line):
    result = settle(case(model="ncl", n=2.5, cc=0.6, **slopes))
    assert result.converged_total == pytest.approx(integrated(line), rel=1e-4)
    assert result.estimates == ()


@pytest.mark.parametrize(
    ("clay", "words"),
    [
        ({"model": "ncl", "liquid_limit": None}, "give it, or liquid_limit"),
        ({"model": "icl", "specific_gravity": None}, "Burland 1990 needs specific_gravity"),
        ({"method": "Model 4"}, "Model 4 needs mineral"),
        ({"method": "Model 9"}, "must be one of Al-Badran 2022"),
        ({"method": "Model 2", "model": "mv", "mv": 1}, "but model is mv"),
        ({"method": "Model 2", "cc_from": "mayne_1980"}, "cannot name another"),
        ({"model": "icl", "liquid_limit": 1140}, "breaks down"),
        ({"model": "ncl", "n": 2.5, "cc": 0.6, "cc2": 0.3}, "stress2 is blank"),
    ],
)
def test_what_is_missing_is_named(clay, words):
    with pytest.raises(InputError, match=words):
        settle(case(**clay))


@pytest.mark.parametrize(
    ("clay", "warned"),
    [
        ({"model": "icl", "void_ratio": 2.2}, True),
        ({"model": "ncl", "water_content": 85}, True),
        ({"model": "ncl", "unit_weight": 14}, True),
        ({"void_ratio": 2.2, "cc_from": "skempton_1944"}, True),
        ({"model": "icl", "void_ratio": 1.4}, False),
        ({"void_ratio": 2.2, "cc_from": "cc_estimate"}, False),
        ({"model": "ncl", "void_ratio": 2.2, "cc": 1.2}, False),
    ],
)
def test_a_natural_state_well_above_a_reconstituted_line_is_warned_of(clay, warned):
    assert any("well above" in each for each in settle(case(**clay)).warnings) == warned


def test_the_band_is_the_settlement_at_each_end_of_the_band_of_cc():
    clay = {"void_ratio": 1.5, "cs": 0.04, "ocr": 1.4, "liquid_limit": None, "sublayers": 4}
    low, high = (
        1000 * settle(case(**clay, cc=cc)).total
        for cc in claycalc.cc_estimate(1.5, probability=np.array([0.05, 0.95]))
    )
    notes = " ".join(settle(case(**clay, cc_from="cc_estimate")).warnings)
    assert f"band is {low:.0f} to {high:.0f} mm" in notes
    assert "band" not in " ".join(settle(case(**clay, cc=0.5)).warnings)


def test_a_range_shared_by_a_lines_parts_is_warned_of_once():
    warnings = settle(case(model="ncl", liquid_limit=600)).warnings
    assert sum("LL 19–520" in each for each in warnings) == 1


def test_a_correlation_of_unknown_scatter_is_said_to_be_so():
    warning, *_ = settle(case(mv_from="sharma_bora")).warnings
    assert "by Sharma and Bora" in warning
    assert "scatter has not been measured" in warning


@pytest.mark.parametrize("label", LINE_METHODS)
def test_every_method_gives_a_band(label):
    result = settle(case(method=label, plastic_limit=28, mineral="illite"))
    assert any("band is" in each for each in result.warnings)


def test_a_column_of_remarks_headed_method_is_still_passed_over():
    header = ["Thickness", "Unit weight", "LL", "Gs", "mv", "Model", "Method"]
    fill = [["Pressure"], [50]]
    remark = [header, [4, 18, 70, 2.7, 0.5, None, "Oedometer"]]
    assert claycalc.ground_settlement(remark, fill, 0) == pytest.approx(0.1)
    with pytest.raises(InputError, match="must be one of"):
        claycalc.ground_settlement([header, [4, 18, 70, 2.7, None, "icl", "Modle 2"]], fill, 0)
