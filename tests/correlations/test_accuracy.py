"""The shipped constants and figures against the measured soils."""

import numpy as np
import pytest

import claycalc
from claycalc._correlations.accuracy import accuracy_of, figures
from claycalc._correlations.lines import LINE_METHODS
from claycalc._correlations.methods import methods_for
from claycalc._formulas.estimate import FITTED, INPUTS
from claycalc._oedometer.interpret import interpret_test
from scripts.fit_cc_estimate import fit, inputs, left_out, log_error, predict
from scripts.measure_accuracy import SUBSETS, coverage, outputs
from scripts.measured_cc import read_soils
from tests.support.lab_files import read_lab_file

pytestmark = pytest.mark.filterwarnings("ignore::claycalc.ExtrapolationWarning")


@pytest.fixture(scope="module")
def soils(real_data):
    return read_soils(real_data)


@pytest.fixture(scope="module")
def by_source(soils):
    return left_out(soils, "source")


@pytest.fixture(scope="module")
def by_region(soils):
    return left_out(soils, "region")


def test_the_figures_agree_with_an_independent_count():
    assert accuracy_of("cc_terzaghi_peck_1948").log_error == pytest.approx(0.76, abs=0.005)
    assert accuracy_of("cc_rendon_herrero_1980").log_error == pytest.approx(0.387, abs=0.0005)
    assert accuracy_of("cc_rendon_herrero_1980").soils == 1223
    assert accuracy_of("cc_bowles_1989").bias == pytest.approx(1.59, abs=0.015)


def test_a_formula_needs_no_figures_and_without_them_comes_last():
    measured = {name.partition("(")[0] for name in figures()}
    slopes = [each.parts["cc"] for each in LINE_METHODS.values()]
    assert measured <= {each.name for each in (*methods_for("cc"), *slopes)}
    table = claycalc.compare("cc", {"LL": 60, "PL": 25, "SL": 15})
    has_figures = [name in measured for name in table.method]
    assert has_figures == sorted(has_figures, reverse=True)
    assert "cc_sridharan_nagaraj_2000" in set(table.method) - measured


@pytest.mark.slow
def test_the_shipped_figures_and_the_manual_are_fresh(soils, by_source, by_region):
    """A formula that has no figures yet is left out: its author may not have the soils."""
    unmeasured = [each.name for each in methods_for("cc") if accuracy_of(each.name) is None]
    for path, text in outputs(soils, by_source, by_region, leave_out=unmeasured).items():
        assert path.read_text(encoding="utf-8") == text, "run python -m scripts.measure_accuracy"


def test_the_fit_gives_the_shipped_constants(soils):
    fitted = fit(soils)
    assert np.ravel(fitted.curves) == pytest.approx(np.ravel(FITTED.curves), rel=0.002)
    assert np.hstack(fitted[1:]) == pytest.approx(np.hstack(FITTED[1:]), abs=0.002)


def test_the_estimate_beats_every_published_formula_on_sources_left_out(soils, by_source):
    assert len(by_source) == 13
    assert log_error(soils, predict(soils, by_source, INPUTS)) <= 0.365


@pytest.mark.parametrize("known", SUBSETS)
def test_the_band_holds_nine_in_ten_of_a_source_left_out(soils, by_source, known):
    assert 0.85 <= coverage(soils, by_source, known).mean() <= 0.95


@pytest.mark.parametrize("known", [each for each in SUBSETS if set(each) & set(INPUTS[:2])])
def test_the_band_holds_soft_clay_of_a_region_left_out(soils, by_region, known):
    assert coverage(soils, by_region, known)[soils.soft].mean() >= 0.9


def test_the_range_of_the_estimate_is_that_of_the_data(soils):
    (estimate,) = (each for each in methods_for("cc") if each.name == "cc_estimate")
    arguments = dict(zip(INPUTS, inputs(soils, INPUTS), strict=True), probability=np.array(0.5))
    outside = np.any([each.mask for each in estimate.evaluate(arguments).extrapolations], axis=0)
    # The one row left outside has e0 = 7.1 at a water content of 86 %.
    assert soils[outside].initial_void_ratio.tolist() == [7.114]


@pytest.mark.parametrize(
    ("file", "count"), [("oedometer/contractor-7-tests.xlsx", 7), ("ags/19-0951.ags", 7)]
)
def test_the_band_holds_soft_clay_and_peat_that_are_not_in_the_fit(real_data, file, count):
    tests = [
        test for test in read_lab_file(real_data / file).tests if test.initial_void_ratio > 1.5
    ]
    inside = 0
    for test in tests:
        low, high = claycalc.cc_estimate(
            test.initial_void_ratio, test.index.water_content, probability=[0.05, 0.95]
        )
        inside += low <= interpret_test(test).cc.index <= high
    assert len(tests) == count
    assert inside >= count - 1
