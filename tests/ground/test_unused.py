"""No input is ignored in silence: a change alters the result, or is refused, or is named."""

import dataclasses
from dataclasses import replace

import numpy as np
import pytest

import claycalc
from claycalc import Drains, InputError, Layer, Load, SettlementCase
from claycalc._ground.consolidation import Accuracy
from claycalc._ground.design import design_settlements
from claycalc._ground.estimates import correlations_for
from claycalc._ground.fields import FIELDS
from claycalc._ground.model import drains_freely
from claycalc._ground.strength import initial_strength
from claycalc._messages import InputName, pieces_of

COARSE = Accuracy(elements=12, tolerance=1e-2, first_step=1e-3)
HISTORY = {"pop": 12}
SOILS = {
    "cc": {"void_ratio": 1.4, "cc": 0.5, "cs": 0.06, **HISTORY},
    "mv": {"mv": 0.6},
    "chai": {"void_ratio": 2.1, "log_slope": 0.45, "void_ratio_shift": -0.6, "cs": 0.05, **HISTORY},
    "ncl": {
        "n": 4.5,
        "cc": 1.2,
        "cc2": 0.7,
        "cc3": 0.3,
        "stress2": 45,
        "stress3": 70,
        "cs": 0.1,
        **HISTORY,
    },
    "icl": {"void_ratio_100": 1.1, "cc": 0.4, "cs": 0.05, **HISTORY},
    "ratios": {"compression_ratio": 0.2, "recompression_ratio": 0.03, **HISTORY},
    "janbu": {"modulus_number": 12, "recompression_modulus_number": 90, **HISTORY},
    "elastic": {"youngs_modulus": 8},
    "incompressible": {},
}
CLAY = Layer(thickness=3, unit_weight=17, model="cc", **SOILS["cc"], cv=2)
FILL = Load(pressure=60)
LOADS = {
    "wide": FILL,
    "fill": Load(height=3, unit_weight=19),
    "strip": Load(shape="strip", pressure=60, width=4),
    "rectangle": Load(shape="rectangle", pressure=60, width=4, length=6),
    "circle": Load(shape="circle", pressure=60, diameter=5),
    "embankment": Load(shape="embankment", pressure=60, width=4, slope_width=3),
    "drawdown": Load(shape="drawdown", drawdown=1.5),
}
DRAINS = Drains(spacing=2.5, diameter=0.05)
# Names are only labels, and the lists are varied record by record.
NOT_VARIED = ("name", "origin", "layers", "loads", "drains", "footings", "limits")


def ground(layer=CLAY, load=FILL, *, timed=True, **settings):
    """The layer under trial is cut by the water table, and lies on clay."""
    layers = [layer, CLAY] if timed else [replace(each, cv=None) for each in (layer, CLAY)]
    return SettlementCase(layers=layers, loads=[load], water_depth=1, **settings)


def soil(model, **more):
    return Layer(thickness=4, unit_weight=17, model=model, **SOILS[model], **more)


TRIALS = {
    **{f"{model} layer": ("layer", ground(soil(model, cv=2))) for model in SOILS},
    **{f"{name} load": ("load", ground(load=load)) for name, load in LOADS.items()},
    "layer with k and drains": ("layer", ground(soil("cc", permeability=1e-9), drains=DRAINS)),
    "layer with mv and k": ("layer", ground(soil("mv", permeability=1e-9))),
    "layer with a line and e0": ("layer", ground(soil("icl", cv=2, void_ratio=1.5))),
    "free-draining layer": ("layer", ground(soil("cc", free_draining=True))),
    "layer with no rate": ("layer", ground(timed=False)),
    "load with no rate": ("load", ground(timed=False)),
    "drains": ("drains", ground(drains=DRAINS, x=50)),
    "drains with a vacuum": ("drains", ground(drains=replace(DRAINS, vacuum=40), x=50)),
    "drains with no rate": ("drains", ground(drains=DRAINS, timed=False)),
    "case": ("case", ground()),
    "case with a strip": ("case", ground(load=LOADS["strip"])),
    "case with creep": ("case", ground(soil("cc", cv=2, c_alpha=0.02), LOADS["rectangle"])),
    "case with isotaches": ("case", ground(soil("cc", cv=2, c_alpha=0.02), creep="isotache")),
    "case with no rate": ("case", ground(timed=False)),
}
QUICK = ("mv layer", "strip load", "drains", "case")


def other_value(part, name, value):
    quantity = FIELDS[part].get(name)
    if isinstance(value, bool):
        return not value
    if name.endswith("_from"):
        return correlations_for(name)[0]
    if name.endswith("points"):
        return "1 -3; 7 -3; 4 4"
    if quantity.options:
        return next(each for each in reversed(quantity.options) if each != value)
    if quantity.whole:
        return 3
    return 1.15 * value if value else 0.93 * (quantity.example or 1.5)


def changed(case, part):
    """Each field of one record, and the case with another value in it."""
    record = {"layer": case.layers[0], "load": case.loads[0], "drains": case.drains}.get(part, case)
    for name in (each.name for each in dataclasses.fields(record) if each.name not in NOT_VARIED):
        if (part, name) == ("case", "points"):
            continue
        new = replace(record, **{name: other_value(part, name, getattr(record, name))})
        places = {
            "layer": {"layers": [new, case.layers[1]]},
            "load": {"loads": [new]},
            "drains": {"drains": new},
        }
        yield name, replace(case, **places[part]) if part in places else new


def figures(design):
    found = [design.static.total, *design.parts, design.end]
    found += [*initial_strength(design.static.case, np.array([2.0]))]
    if design.solution is not None:
        times = [0.05, 0.5, 3, 20]
        found += [*design.movement(times), *design.solution.undrained_strength(times, 2.0)]
    return found


def named(design, *, wholly=False):
    said = [*design.warnings, *design.static.notes, *(design.solution or design.static).notes]
    said = [text for text in said if not (wholly and "except" in text)]
    pieces = (piece for text in said if " not used" in text for piece in pieces_of(text))
    return {str(piece) for piece in pieces if isinstance(piece, InputName)}


@pytest.mark.parametrize(
    "trial",
    [pytest.param(each, marks=[] if each in QUICK else pytest.mark.slow) for each in TRIALS],
)
def test_a_change_alters_the_result_or_is_refused_or_is_named(trial):
    part, case = TRIALS[trial]
    names, cases = zip(*changed(case, part), strict=True)
    before, *after = design_settlements([case, *cases], COARSE)
    base = figures(before)
    ignored, disowned = [], []
    for name, design in zip(names, after, strict=True):
        if not isinstance(design, InputError):
            found = figures(design)
            same = len(found) == len(base) and np.allclose(found, base, 1e-9, 1e-12, equal_nan=True)
            already_so = name == "free_draining" and drains_freely(before.static.case.layers[0])
            asks_for_more = design.lacking is not None  # it warns that another layer has no rate
            if same and not (already_so or asks_for_more) and name not in named(design):
                ignored.append(name)
            if not same and name in named(design, wholly=True):
                disowned.append(name)
    assert (ignored, disowned) == ([], [])


def test_a_cc_beside_mv_gets_one_warning_for_all_its_layers():
    layer = soil("mv", cc=0.4, cs=0.05)
    case = SettlementCase(layers=[layer, layer], loads=[FILL], water_depth=1)
    assert claycalc.settle(case).warnings == (
        "Layers 1 and 2: cc and cs are not used, as the model is mv.",
    )


def test_inputs_that_are_all_used_get_no_remark():
    (design,) = design_settlements([ground(load=LOADS["rectangle"], drains=DRAINS, x=1)], COARSE)
    assert named(design) == set()
