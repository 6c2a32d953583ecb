"""Solving a settlement case backwards: the worksheet functions, and those for a case in Python."""

import numbers
import warnings
from typing import Any

from claycalc._catalogue import InputTable, Kind, Quantity, Topic, procedure, sources
from claycalc._catalogue.coerce import to_option
from claycalc._errors import ResultWarning, UnreadableError
from claycalc._functions.ground import OPTIONS_ARGUMENT, Options
from claycalc._functions.ground_tables import case_from_tables, key_of
from claycalc._ground.model import SettlementCase
from claycalc._what_if import backwards
from claycalc._what_if.target import (
    ALLOWED,
    DATE,
    DEGREE,
    FINAL_PRIMARY,
    MEANT,
    REMAINING,
    required,
    target_of,
)

__all__ = ["allowed_load", "drain_spacing_for", "surcharge_for"]

_QUANTITIES = {
    **OPTIONS_ARGUMENT,
    **{each.name: each for each in (ALLOWED, DATE, DEGREE, MEANT, REMAINING)},
    "load": Quantity(
        "load", "load", "", "The load's name or number, if there are several", 1.0, kind=Kind.ANY
    ),
}

# Linear ground is quick to solve, and can be checked by hand.
_ONE_LAYER = {
    "layers": [["thickness", "unit_weight", "mv", "cv"], [6, 17, 0.5, 2]],
    "loads": [["pressure"], [80]],
}


def allowed_load(
    case: SettlementCase,
    settlement: float | None = None,
    load: str | int | None = None,
    result: str = FINAL_PRIMARY,
) -> float:
    """The pressure in kPa that gives a settlement in metres, or else just meets the case's limits.

    `load` is the name, or the number from 1, of the permanent load to vary if there are several.
    Footings are scaled together, and the answer is the greatest pressure under any of them.
    `result` is "final primary" or "design". For what is built after an excavation it is always
    the design settlement, which is what the building feels.
    """
    design = to_option(result, MEANT, "result") not in (FINAL_PRIMARY, None)
    allowed = None if settlement is None else required(settlement, ALLOWED)
    return _value(backwards.solve_load(case, allowed, _name(load), design=design))


def drain_spacing_for(
    case: SettlementCase, time: float, degree: float | None = None, remaining: float | None = None
) -> float:
    """The widest spacing in metres of the case's drains that meets a target at `time`, in years.

    The target is a `degree` (0.9 if neither is given), or the settlement `remaining` in metres.
    If neither is given and the case has limits, the target is to meet them all.
    """
    target = target_of(case, time, degree, remaining, backwards.DRAIN_DEGREE)
    return _value(backwards.solve_spacing(case, target))


def surcharge_for(
    case: SettlementCase,
    time: float,
    degree: float | None = None,
    remaining: float | None = None,
    load: str | int | None = None,
) -> float:
    """The least surcharge in kPa that, taken off at `time`, meets a target.

    The target is a `degree` (1 if neither is given), or the settlement `remaining` in metres.
    If neither is given and the case has limits, the target is to meet them all.
    What remains is the greatest later downward movement, which rebound cannot cancel.
    `load` is the temporary load to size, or the permanent one whose plan and timing it takes.
    """
    target = target_of(case, time, degree, remaining, backwards.SURCHARGE_DEGREE)
    return _value(backwards.solve_surcharge(case, target, _name(load)))


@procedure(
    Topic.WHAT_IF,
    "pressure",
    sources.CLAYCALC,
    quantities=_QUANTITIES,
    example={"settlement": ALLOWED.example},
)
def ground_allowed_load(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    settlement: float | None = None,
    load: Any = None,
    options: Options = None,
    result: str = FINAL_PRIMARY,
) -> float:
    """The pressure of a load at which layered ground settles by the amount allowed.

    The pressure in the table of loads is only a trial value. Choose the result "design" to count
    immediate settlement and creep too.
    """
    with case_from_tables(layers, loads, water_depth, options) as case:
        return allowed_load(case, settlement, load, result)


@procedure(
    Topic.WHAT_IF,
    "spacing",
    sources.CLAYCALC,
    quantities=_QUANTITIES,
    example={**_ONE_LAYER, "time": 0.5, "options": [["drain_diameter", 0.066]]},
)
def ground_drain_spacing(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: float,
    options: dict[str, Any],
    degree: float | None = None,
    remaining: float | None = None,
) -> float:
    """The widest drain spacing that reaches a degree (0.9), or leaves a settlement, by a date.

    The options describe the drains, and must give drain_diameter.
    """
    others = {name: each for name, each in options.items() if key_of(name) != "drain_spacing"}
    trial = others | {"drain_spacing": backwards.WIDEST_SPACING}
    with case_from_tables(layers, loads, water_depth, trial) as case:
        return drain_spacing_for(case, time, degree, remaining)


@procedure(
    Topic.WHAT_IF,
    "pressure",
    sources.CLAYCALC,
    quantities=_QUANTITIES,
    example={**_ONE_LAYER, "time": 4.0, "degree": 1.0},
)
def ground_surcharge(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: float,
    degree: float | None = None,
    remaining: float | None = None,
    load: Any = None,
    options: Options = None,
) -> float:
    """The least surcharge that reaches a degree (1), or leaves a settlement, by its removal."""
    with case_from_tables(layers, loads, water_depth, options) as case:
        return surcharge_for(case, time, degree, remaining, load)


def _name(load: Any) -> str | None:
    if load is None or isinstance(load, str):
        return load
    if isinstance(load, bool) or not isinstance(load, numbers.Real):
        raise UnreadableError("load must be the name or the number of one load.")
    return f"{float(load):g}"


def _value(solution: backwards.Solution) -> float:
    for warning in solution.warnings:
        warnings.warn(warning, ResultWarning, stacklevel=3)
    return solution.value
