"""A road of many sections, in Python. The ground is made up."""

import math
import pickle
import random
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import claycalc
from claycalc import Drains, InputError, Scheme, Section, Stage, Structure, solve_scheme
from claycalc import _cores as cores
from claycalc._scheme import road
from claycalc._scheme.model import checked_scheme

SOILS = {
    "Clay": {"unit_weight": 16, "void_ratio": 1.5, "cc": 0.5, "cs": 0.06, "pop": 30, "cv": 1},
    "Linear": {"unit_weight": 17, "mv": 1, "cv": 1},
    "Quick": {"unit_weight": 17, "mv": 1, "cv": 1000},
    "Sand": {"unit_weight": 19, "cc": 0},
}
DRAINS = Drains(spacing=0, diameter=0.06)


def section(chainage=0, soil="Clay", base=6, height=2, **more):
    return Section(chainage=chainage, strata=[(soil, base)], water_depth=1, height=height, **more)


def scheme(*sections, **more):
    shared = {"crest_width": 14, "side_slope": 2, "fill_weight": 20, "date": 1, "soils": SOILS}
    shared |= {"stages": [Stage(start=0)], "submergence": False}
    return Scheme(sections=sections, **shared | more)


def remaining(time_factor):
    """1 − U, by Terzaghi's series."""
    roots = [math.pi * (n + 0.5) for n in range(50)]
    return sum(2 / m**2 * math.exp(-(m**2) * time_factor) for m in roots)


def test_a_very_wide_road_on_linear_clay_has_the_closed_forms():
    """s = mv·γ·fill·H, and fill − s is the height."""
    bridge = Structure(name="Bridge", chainage=130, end_chainage=160, transition=10)
    sections = (section(x, "Linear", base) for x, base in ((100, 4), (0, 2), (180, 4)))
    result = solve_scheme(
        scheme(*sections, crest_width=2000, structures=[bridge], limit_gradient=0.004)
    )
    fills = [2 / (1 - 0.02 * base) for base in (2, 4, 4)]
    later = [(f - 2) * remaining(4 / base**2) for f, base in zip(fills, (2, 4, 4), strict=True)]
    assert [each.fill for each in result.sections] == pytest.approx(fills, abs=0.008)
    assert [each.remaining for each in result.sections] == pytest.approx(later, abs=3e-4)
    changes = [(later[1] - later[0]) / 100, later[1] / 10, later[2] / 10]
    assert [each.change for each in result.gradients] == pytest.approx(changes, rel=0.01)
    assert [each.length for each in result.quantities] == [50, 80, 20]
    volume = 2004 * (50 * fills[0] + 100 * fills[1])
    assert result.totals.fill == pytest.approx(volume, 3e-3)
    assert result.totals.fill - result.totals.sunk == pytest.approx(2004 * 2 * 150)
    assert [each.verdict for each in result.sections] == ["", "FAIL", "FAIL"]
    assert result.verdict == "FAIL"
    assert "too great from Ch 100 to Bridge and Bridge to Ch 180" in result.warnings[0]


def test_drains_are_counted_from_toe_to_toe_and_stop_at_the_base_of_the_clay():
    layered = replace(section(0), strata=[("Clay", 6), ("Sand", 9)])
    drains = Drains(spacing=2, diameter=0.06, pattern="square")
    sections = layered, section(100, drain_depth=4), section(200, drain_spacing=0, surcharge=1)
    result = solve_scheme(scheme(*sections, drains=drains))
    assert result.totals.drain == pytest.approx(22 / 4 * (50 * 6 + 100 * 4), 1e-3)
    assert result.totals.surcharge == pytest.approx(50 * (22 + 2))
    assert result.verdict == ""


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_design_is_the_least_that_meets_the_limit(seed):
    """Against every treatment tried in turn, each with its own fill."""
    draw = random.Random(seed).uniform
    one = section(base=draw(4, 8), height=draw(1.5, 2.5))
    shared = {"limit_remaining": draw(0.02, 0.06), "drains": DRAINS, "submergence": bool(seed)}
    (found,) = solve_scheme(scheme(one, design="drain spacing", **shared)).sections
    spacings = (0, 3, 2.5, 2, 1.75, 1.5, 1.25, 1)
    tried = (replace(one, chainage=at, drain_spacing=each) for at, each in enumerate(spacings))
    first = next(e for e in solve_scheme(scheme(*tried, **shared)).sections if e.verdict == "pass")
    assert (found.drain_spacing, found.design) == (first.drain_spacing, "designed")

    one = replace(one, drain_spacing=2.5)
    (found,) = solve_scheme(scheme(one, design="surcharge", **shared)).sections
    less = solve_scheme(scheme(replace(one, surcharge=found.surcharge - 0.1), **shared))
    assert (found.verdict, less.verdict) == ("pass", "FAIL")
    alone = claycalc.design_settlement(found.case)
    assert (found.settlement, found.remaining) == pytest.approx(
        (alone.total, alone.remaining(1)), abs=1e-4
    )
    assert found.fill - alone.total == pytest.approx(one.height, abs=0.01)


@pytest.mark.slow
def test_none_needed_none_will_do_and_the_sections_own_treatment():
    sections = (
        section(0, "Sand"),
        section(50, base=1.5),
        section(100, limit_remaining=1e-6, base=12, drain_depth=3),
        section(150, drain_spacing=3),
    )
    result = solve_scheme(
        scheme(*sections, design="drain spacing", drains=DRAINS, limit_remaining=0.05)
    )
    assert [each.design for each in result.sections] == ["none needed"] * 2 + ["none will do", ""]
    assert (result.sections[0].settlement, result.sections[3].drain_spacing) == (0, 3)
    assert "Ch 100: no drain spacing meets" in result.warnings[0]


@pytest.mark.slow
def test_the_design_beside_a_structure_meets_its_gradient():
    shared = {"design": "drain spacing", "drains": DRAINS, "limit_remaining": 0.1}
    bridge = Structure(name="Bridge", chainage=300, transition=5)
    result = solve_scheme(
        scheme(section(0), section(200), structures=[bridge], limit_gradient=0.004, **shared)
    )
    far, near = result.sections
    assert near.remaining <= 0.02 < far.remaining
    assert result.verdict == "pass"
    assert "Bridge is judged by Ch 200, which is 100 m away" in " ".join(result.warnings)


@pytest.mark.slow
def test_a_surcharge_that_the_ground_cannot_carry_is_not_proposed_in_silence():
    weak = {"Clay": SOILS["Clay"] | {"pop": 10}}
    shared = {"soils": weak, "design": "surcharge", "limit_remaining": 0.12}
    result = solve_scheme(scheme(section(height=1.2), **shared))
    assert "(Surcharge) are more than the ground can carry" in " ".join(result.warnings)
    (checked,) = solve_scheme(scheme(section(height=1.2), bearing_factor=1.3, **shared)).sections
    assert checked.design == "none will do"
    unloaded = replace(checked.case, loads=checked.case.loads[:1])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        claycalc.surcharge_for(unloaded, 1, remaining=0.12)
    assert "more than the ground can carry" in " ".join(str(each.message) for each in caught)


def test_a_surcharge_leaves_no_more_to_come_at_the_edge_of_the_crest_than_at_its_centre():
    creeping = {"Clay": SOILS["Clay"] | {"c_alpha": 0.02}}
    treated = section(surcharge=0.5, drain_spacing=2)
    (result,) = solve_scheme(scheme(treated, soils=creeping, drains=DRAINS)).sections
    edge = claycalc.design_settlement(replace(result.case, x=7))
    assert edge.remaining(1) < 1.05 * result.remaining


def test_changing_one_soil_changes_every_section_that_uses_it_and_no_other():
    sections = section(0), section(50, "Linear"), section(100, base=4)
    softer = SOILS | {"Clay": SOILS["Clay"] | {"cc": 0.7}}
    before, after = (solve_scheme(scheme(*sections, soils=each)) for each in (SOILS, softer))
    gains = list(after.to_frame().settlement - before.to_frame().settlement)
    assert min(gains[0], gains[2]) > 0.01
    assert gains[1] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (section(50, "Mud"), "is not one of the soils"),
        (section(50, height=-1), "height"),
        (section(0, name="Twin"), "is that of Ch 0 too"),
        (replace(section(50), strata=[("Clay", 4), ("Sand", 3)]), "not below the stratum above"),
        (replace(section(50), chainage="here"), "chainage"),
        (section(50, drain_spacing=1), "need a diameter"),
        (section(50, "Quick", base=60, crest_width=900), "sinks as fast as it is placed"),
    ],
)
def test_a_bad_section_is_named_and_stops_no_other(bad, words):
    result = solve_scheme(scheme(section(0), bad, section(100), limit_remaining=1))
    assert sorted(each.verdict for each in result.sections) == ["no result", "pass", "pass"]
    assert result.verdict == "incomplete"
    assert f"{bad.title} has no result, and is left out of the totals" in result.warnings[0]
    assert words in result.warnings[0]
    assert math.isfinite(result.totals.fill)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stages": [Stage(start=0), Stage(start=0.5)]}, "every stage but the last"),
        ({"stages": [Stage(start=0, thickness=1)]}, "takes all the fill that is left"),
        ({"stages": [Stage(start=2)]}, "before the last stage is placed"),
        ({"surcharge": 1, "surcharge_end": 3}, "no later than"),
        ({"design": "surcharge"}, "to aim at"),
        ({"design": "drain spacing", "limit_remaining": 0.1}, "needs drains"),
        ({"limit_gradient": 0.4}, "limit_gradient"),
        ({"soils": ["Clay"]}, "soils"),
    ],
)
def test_a_fault_in_what_all_share_is_raised(change, words):
    with pytest.raises(InputError, match=words):
        solve_scheme(scheme(section(), **change))


def test_stages_make_up_the_finished_outline_and_a_low_section_uses_fewer():
    stages = [Stage(start=0, thickness=1.5), Stage(start=0.5)]
    low, high = solve_scheme(scheme(section(0, height=1), section(50), stages=stages)).sections
    assert [len(each.case.loads) for each in (low, high)] == [1, 2]
    first, second = high.case.loads
    assert (first.height, first.height + second.height) == pytest.approx((1.5, high.fill))
    assert first.width + 2 * first.slope_width == pytest.approx(22)
    assert (second.width, second.width + 2 * second.slope_width) == pytest.approx((14, first.width))


@pytest.mark.slow
def test_a_helper_process_gives_the_same_answers_and_its_failure_loses_none(monkeypatch):
    sections = section(0), section(50, "Mud"), section(100, "Linear"), section(150, base=3)
    whole = checked_scheme(scheme(*sections))
    away = cores._by_a_helper(partial(road.section_results, whole), [1, 3])
    here = list(road.section_results(whole, [1, 3]))
    assert repr(away) == repr(pickle.loads(pickle.dumps(here)))
    monkeypatch.setattr(cores, "_CHILD", "raise SystemExit(1)")
    monkeypatch.setattr(cores, "cores", lambda: 2)
    monkeypatch.setattr(road, "_TOGETHER", 2)
    shown = []
    result = road.solve_scheme(whole, lambda done, total: shown.append(done))
    assert result.sections[3].settlement == here[-1].settlement
    assert shown == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("written", [float, np.int64, "{} m".format])
def test_only_the_nearest_section_is_judged_by_a_structure_however_chainage_is_written(written):
    bridge = Structure(name="Bridge", chainage=-10, transition=10)
    sections = (section(written(each), "Linear") for each in (0, 100, 100))
    result = solve_scheme(scheme(*sections, structures=[bridge], limit_gradient=0.004))
    assert [[limit.place for limit in each.limits] for each in result.sections] == [
        ["Bridge"],
        [],
        [],
    ]
    assert "is that of Ch 100 too" in str(result.sections[2].fault)
