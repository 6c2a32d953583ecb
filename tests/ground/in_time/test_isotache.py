import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import simpson

import claycalc
from claycalc import Drains, Layer, Load, SettlementCase, consolidate
from claycalc._ground.consolidation import ROUGH, consolidate_many
from tests.ground.cases import WATER, YEAR
from tests.ground.in_time.d_settlement import errors_of
from tests.ground.in_time.grounds import (
    DRAINS,
    PEAT,
    QUICK,
    SAND,
    on_soft_clay,
    reference_ground,
    soft_clay,
)
from tests.ground.in_time.other_solver import settlement_by_layer
from tests.ground.in_time.soft_cases import road, soft_case

YEARS = [0.5, 2, 3, 10, 50]
FILL = Load(pressure=60)
NO_LOAD = [11.4, 32.5, 41.7, 75.6, 130.4]


@pytest.mark.parametrize(
    ("case", "millimetres"),
    [
        (reference_ground(FILL), [379.0, 658.3, 717.2, 815.4, 890.2]),
        (reference_ground(FILL, Load(pressure=40, end=2)), [551.0, 931.5, 913.1, 918.1, 936.1]),
        (reference_ground(), NO_LOAD),
        (
            reference_ground(Load(height=3, unit_weight=20), submergence=True),
            [365.8, 617.5, 668.3, 754.0, 821.4],
        ),
    ],
)
def test_values_from_two_independent_solvers(case, millimetres):
    result = consolidate(case)
    assert 1000 * result.settlement(YEARS) == pytest.approx(millimetres, rel=3e-3)
    if not case.submergence:
        assert 1000 * result.without_load(YEARS) == pytest.approx(NO_LOAD, rel=3e-3)


def test_the_benchmarks_of_d_settlement(real_data):
    cases = json.loads((real_data / "benchmarks/d-settlement.json").read_text("utf-8"))["cases"]
    errors = {case["id"]: errors_of(case).worst for case in cases}
    assert len(errors) == 9
    assert max(errors.values()) < 0.01, errors


_BY_K = {"cv": None, "ch": None, "permeability": 1e-9, "ck": 0.9}
_CRUST = soft_clay(1.5, unit_weight=17, void_ratio=1, cc=0.3, cs=0.04, pop=60, cv=5, c_alpha=0.006)
_STAGES = [
    Load(pressure=30, ramp_time=0.1),
    Load(pressure=40, start=0.5),
    Load(pressure=30, start=0.9, ramp_time=0.1, end=1.75),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"drains": replace(DRAINS, spacing=2, start=0.2)},
        {"drains": replace(DRAINS, depth=4.5), "drainage": "top"},
        {"natural_strain": True, "submergence": True, "water_depth": 0, "drains": DRAINS},
        {"layers": [replace(PEAT, **_BY_K | {"permeability": 3e-8, "ck": 2}), soft_clay(**_BY_K)]},
    ],
)
def test_layers_drains_and_stages_against_another_solver(changes):
    usual = {"layers": [_CRUST, PEAT, soft_clay(6, pop=None, ocr=1.3, **_BY_K)], "water_depth": 0.5}
    case = SettlementCase(loads=_STAGES, creep="isotache", **usual | changes)
    times = [0.3, 0.8, 1.75, 2, 10, 50]
    expected = settlement_by_layer(case, times)
    found = consolidate(case, elements=150, tolerance=5e-5).layer_settlement(times)
    assert found == pytest.approx(expected, abs=2e-3 * expected[-1].sum())


@pytest.mark.slow
@pytest.mark.parametrize("natural", [False, True])
@pytest.mark.parametrize("drains", [None, replace(DRAINS, spacing=3)])
def test_large_strain_with_a_cv_against_another_solver(natural, drains):
    """With a drainage path that kept its length, this peat would lag by 5 to 23 %."""
    loads = [Load(pressure=5, existing=True), Load(pressure=80)]
    options = {"drains": drains, "large_strain": True, "natural_strain": natural}
    case = on_soft_clay(*loads, layers=[replace(PEAT, thickness=5, cv=2)], **options)
    case, times = replace(case, creep="isotache"), [0.1, 0.5, 1, 2, 10]
    expected = settlement_by_layer(case, times, cells=60)
    assert consolidate(case).layer_settlement(times) == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_a_heavy_footing_on_sinking_fill_against_another_solver():
    """If all the weight lost faded with depth as the footing's stress does, it would add 12 %."""
    ground = {"layers": [soft_clay(20, cv=5, ch=None, c_alpha=0.016)], "drains": None}
    fill = on_soft_clay(Load(pressure=40), submergence=True, creep="isotache", **ground)
    case = replace(fill, loads=[*fill.loads, Load(shape="circle", diameter=1.5, pressure=200)])
    roots, times = np.linspace(0, 50**0.25, 30) ** 2, [2, 10, 50]
    beside = [0, *settlement_by_layer(fill, roots[1:] ** 2, cells=40)[:, 0]]
    expected = settlement_by_layer(case, times, 60, lambda at: np.interp(at**0.5, roots, beside))
    assert consolidate(case).layer_settlement(times) == pytest.approx(expected, rel=0.02)


def test_creep_that_cannot_drain_relaxes_the_stress():
    peat = replace(PEAT, thickness=40, pop=None, cv=0.01, sublayers=1)
    case = SettlementCase(layers=[peat], loads=[], water_depth=0, creep="isotache")
    left = (1 + 4 / 0.4 * 365.25 * np.array([1, 100])) ** (-0.24 / 4)
    pressure = consolidate(case).pore_pressure([1, 100], 20)
    assert pressure == pytest.approx(20 * (11 - WATER) * (1 - left), rel=2e-3)


def test_soil_at_the_limit_of_its_voids_takes_a_sudden_load():
    result = consolidate(soft_case(238), elements=150, tolerance=2e-5)
    assert np.isfinite(result.settlement(YEARS)).all()


def test_drained_soil_follows_the_closed_form():
    layer = soft_clay(1, sublayers=1, free_draining=True)
    result = consolidate(on_soft_clay(layers=[layer], drains=None, creep="isotache"))
    initial, years = 0.5 * (15 - WATER), np.geomspace(1e-4, 1e8, 13)
    ageing = ((initial + 60) / (initial + 15)) ** (0.72 / 0.032) * years * 365.25
    expected = (0.08 * math.log10(1 + 60 / initial) + 0.032 * np.log10(1 + ageing)) / 3
    assert result.settlement(years) == pytest.approx(expected, rel=1e-4)
    assert result.settlement(1 / 365.25) == pytest.approx(result.static.total, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_without_c_alpha_it_is_the_solution_without_creep(seed):
    case, times = soft_case(seed), np.geomspace(0.01, 100, 12)
    faint, none = consolidate_many(
        [
            replace(case, layers=[replace(each, c_alpha=value) for each in case.layers])
            for value in (1e-7, None)
        ]
    )
    assert faint.isotache
    assert not none.creeps
    margin = 1e-3 * none.settlement(times).max()
    assert faint.settlement(times) == pytest.approx(none.settlement(times), abs=margin)
    assert faint.remaining(times) == pytest.approx(none.remaining(times), abs=margin)


def test_the_water_that_leaves_is_the_settlement():
    case = reference_ground(Load(pressure=60, ramp_time=0.5), Load(pressure=30, start=1, end=4))
    filter_layer = replace(SAND, permeability=2e-8)
    layers = [filter_layer, case.layers[1]]
    result = consolidate(replace(case, layers=layers, drainage="top", natural_strain=True))
    expelled = 0
    for start, end in ((0, 1), (1, 4), (4, 36)):
        roots = np.linspace(0, math.sqrt(end - start - 1e-9), 1001)
        outflow = 2e-8 * YEAR / WATER * result.pore_pressure(start + roots**2, 2) / 2
        expelled += simpson(outflow * 2 * roots, x=roots)
    assert expelled == pytest.approx(result.settlement(36), rel=3e-4)


@pytest.mark.slow
def test_seeded_ground_from_stiff_clay_to_peat_converges():
    cases, times = [soft_case(seed) for seed in range(24)], np.geomspace(0.01, 100, 12)
    for result in consolidate_many(cases):
        assert np.isfinite(result.settlement(times)).all()
        assert result.layer_settlement(times).sum(axis=1) == pytest.approx(result.settlement(times))
        assert np.abs(result.pore_pressure(1e12)).max() < 1


def test_a_later_load_leaves_the_past_alone_and_adds_settlement():
    times = np.array([1, 5, 9.9, 10.5, 20, 50])
    for seed in range(4):
        case = soft_case(seed, everything=False)
        more = replace(case, loads=[*case.loads, Load(pressure=8, start=10)])
        results = consolidate_many([case, more], accuracy=ROUGH._replace(elements=150))
        before, after = (each.settlement(times) for each in results)
        assert after[:3] == pytest.approx(before[:3], abs=3e-3 * before[-1])
        assert (after[3:] > before[3:]).all()


def test_short_drains_are_not_free():
    results = [
        consolidate(
            on_soft_clay(
                thickness=20, drainage="top", drains=replace(DRAINS, depth=depth), creep="isotache"
            ),
            **QUICK,
        )
        for depth in (20, 14)
    ]
    full, short = (each.remaining(2) for each in results)
    assert full == pytest.approx(0.366, rel=5e-3)
    two_soils = replace(results[1].static.case, layers=[soft_clay(14), soft_clay(6)])
    assert short == pytest.approx(np.diff(settlement_by_layer(two_soils, [2, 50]).sum(1)), rel=5e-3)
    assert short > 1.75 * full


def test_consolidation_beyond_the_design_life_is_warned_of():
    case = on_soft_clay(thickness=20, drainage="top", drains=None, creep="isotache")
    result = consolidate(case, **QUICK)
    assert result.remaining([2, 60]) == pytest.approx([np.diff(result.settlement([2, 50]))[0], 0])
    assert any("still consolidating" in each for each in result.warnings)


@pytest.mark.filterwarnings("ignore:Submergence is off")
def test_a_surcharge_of_about_20_kpa_takes_out_most_of_the_creep():
    case = on_soft_clay(creep="isotache")
    surcharge = claycalc.surcharge_for(case, 1, remaining=0.05)
    assert surcharge == pytest.approx(20, abs=4)
    loads = [FILL, Load(pressure=surcharge, end=1)]
    later = settlement_by_layer(replace(case, loads=loads), [1, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 50])
    assert later[-1] - later.min() == pytest.approx(0.05, abs=1e-3)


def test_primary_settlement_ends_at_the_static_total():
    result = consolidate(reference_ground(FILL), **QUICK)
    assert result.final_primary == pytest.approx(result.static.total, rel=1e-3)
    assert result.primary(YEARS) + result.secondary(YEARS) == pytest.approx(
        result.settlement(YEARS)
    )
    assert result.degree(result.t90) == pytest.approx(0.9)
    assert result.creeps
    assert result.creep_start is None
    assert "from the first day" in result.definitions[0]
    assert list(result.to_frame([1]).columns)[-1] == "without_load"


@pytest.mark.parametrize(("pop", "warned"), [(0, True), (40, False)])
def test_a_large_share_of_creep_with_no_load_is_warned_of(pop, warned):
    case = on_soft_clay(Load(pressure=45), layers=[soft_clay(pop=pop)], creep="isotache")
    warnings = consolidate(case, **QUICK).warnings
    assert any("With no load at all" in each for each in warnings) == warned


def test_every_model_with_a_straight_line_gives_the_same_creep():
    size = {"thickness": 8, "unit_weight": 15, "pop": 15, "cv": 1, "ch": 2}
    modulus = 3 * math.log(10)
    slopes = {"cc": 0.8, "cc2": 0.8, "cc3": 0.8, "stress2": 50, "stress3": 90}
    layers = [
        soft_clay(),
        Layer(
            **size, compression_ratio=0.8 / 3, recompression_ratio=0.08 / 3, creep_ratio=0.032 / 3
        ),
        Layer(
            **size,
            modulus_number=modulus / 0.8,
            recompression_modulus_number=modulus / 0.08,
            creep_ratio=0.032 / 3,
        ),
        Layer(**size, **slopes, cs=0.08, void_ratio=2, c_alpha=0.032),
    ]
    cases = [on_soft_clay(layers=[SAND, layer], creep="isotache") for layer in layers]
    first, *others = (result.settlement(YEARS) for result in consolidate_many(cases))
    for other in others:
        assert other == pytest.approx(first, rel=1e-4)


def test_a_model_with_no_isotache_form_creeps_by_the_classical_method():
    layer = Layer(thickness=4, unit_weight=16, mv=1, cv=2, void_ratio=1.5, c_alpha=0.02)
    classical, asked = (
        consolidate(on_soft_clay(layers=[layer], creep=creep), **QUICK)
        for creep in ("classical", "isotache")
    )
    assert asked.secondary(50) == classical.secondary(50) > 0.05
    assert any("no isotache form" in each for each in asked.warnings)


def test_cases_solved_together_are_those_solved_alone():
    case = road(creep="isotache", submergence=True)
    cases = [
        case,
        replace(case, loads=[*case.loads[:2], replace(case.loads[2], start=0.7, end=4)]),
        replace(case, layers=[replace(case.layers[0], cv=None), *case.layers[1:]]),
        replace(case, layers=case.layers[1:], drains=Drains(spacing=3, diameter=0.05)),
    ]
    together = consolidate_many(cases)
    assert "cv is blank" in str(together.pop(2))
    for result in together:
        alone = consolidate(result.static.case, elements=100, tolerance=1e-4).settlement(YEARS)
        assert result.settlement(YEARS) == pytest.approx(alone, abs=2e-3 * alone[-1])
