"""Settlement of layered ground: the worksheet functions, and the classes for Python."""

import copy
import dataclasses
import functools
import inspect
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from claycalc._catalogue import QUANTITIES, InputTable, Kind, Quantity, Topic, procedure, sources
from claycalc._catalogue.coerce import to_measure
from claycalc._catalogue.procedures import check_number
from claycalc._errors import BlankError, InputError, ResultWarning
from claycalc._functions.ground_tables import OPTIONS, case_from_tables
from claycalc._functions.results import table, table_of
from claycalc._ground import consolidation, static
from claycalc._ground.bearing import FACTOR, USUAL_FACTOR, BearingScreen, LiftCheck
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.design import DesignSettlement, design_settlement, end_of_loading, left_out_of
from claycalc._ground.fill import LEVEL, solve_fill
from claycalc._ground.immediate import settles_at_once
from claycalc._ground.model import Drains, Floats, Layer, Load, SettlementCase
from claycalc._ground.plan import beyond_the_point
from claycalc._ground.prepare import prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.static import SettlementResult

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "BearingScreen",
    "ConsolidationResult",
    "DesignSettlement",
    "Drains",
    "Layer",
    "LiftCheck",
    "Load",
    "SettlementCase",
    "SettlementResult",
    "bearing_screen",
    "consolidate",
    "design_settlement",
    "fill_for_level",
    "settle",
]

Options = dict[str, Any] | None

OPTIONS_ARGUMENT = {
    "options": Quantity(
        "options",
        "options",
        "",
        "Two columns of names and values, from " + ", ".join(OPTIONS),
        [["x", 2.0], ["drainage", "top"]],
        kind=Kind.PAIRS,
    )
}
_TIMES = {
    "time": dataclasses.replace(QUANTITIES["time"], kind=Kind.NUMBERS, example=[0.1, 1.0, 5.0])
}
_DEPTHS = {
    "depth": Quantity(
        "depth", "z", "m", "Depths below the surface", [3.0, 5.0], at_least=0, kind=Kind.NUMBERS
    )
}

_DESIGN_RESULTS = ("total", "immediate", "primary", "creep", "remaining", "all")
_DESIGN = {
    "result": Quantity(
        "result", "result", "", "What to give", "remaining", options=_DESIGN_RESULTS
    ),
    "time": dataclasses.replace(
        QUANTITIES["time"], meaning="The date for what remains; if blank, the end of loading"
    ),
}


def settle(case: SettlementCase) -> SettlementResult:
    """The final primary settlement of a case under its permanent loads.

    `design_settlement` gives the answer to design for.
    """
    return _warned(static.settle(case))


def consolidate(
    case: SettlementCase, *, elements: int = 300, tolerance: float = 1e-5
) -> ConsolidationResult:
    """Settlement and pore pressure against time, since time 0 and with no immediate settlement.

    `elements` sets the mesh, and `tolerance` the error of one time step as a share of the total.
    The defaults give U to about 1e-4.
    """
    result = consolidation.consolidate(case, elements=elements, tolerance=tolerance)
    result.static = _warned(result.static, result)
    return result


def _warned(
    result: SettlementResult, solution: ConsolidationResult | None = None
) -> SettlementResult:
    """With the warnings that the design answer would give, which are found only if read."""
    warned = copy.copy(result)
    vars(warned)["warnings"] = functools.partial(_all_warnings, result, solution)
    return warned


def _all_warnings(
    result: SettlementResult, solution: ConsolidationResult | None
) -> tuple[str, ...]:
    bearing = BearingScreen(result.case, solution).warnings
    return (*result.warnings, *left_out_of(result, creep=solution is None), *bearing)


def frame(columns: dict[str, Any]) -> "pd.DataFrame":
    """A DataFrame; pandas is loaded only when one is wanted."""
    import pandas as pd

    return pd.DataFrame(columns)


@procedure(Topic.GROUND, "settlement", sources.CLAYCALC, quantities=OPTIONS_ARGUMENT | _DESIGN)
def ground_design(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    options: Options = None,
    result: str = "total",
    time: float | None = None,
) -> "float | pd.DataFrame":
    """The settlement to design for, as on the summary of a settlement workbook.

    It has immediate and primary settlement and creep, up to the design life. After an excavation
    it is counted from the start of building. The result "all" gives a table of every part, with
    the years between which it is counted and the warnings.
    """
    if time is not None and result not in ("remaining", "all"):
        raise InputError(f'time plays no part in the result "{result}". Ask for "remaining".')
    with case_from_tables(layers, loads, water_depth, options) as case:
        design = design_settlement(case)
        date = end_of_loading(design.case) if time is None else time
        values: dict[str, float] = {"total": design.total, **design.parts._asdict()}
        if design.solution or time is not None or result == "remaining":
            values["remaining"] = float(design.remaining(date))
    warn_of([*_unchecked_limits(case), *design.warnings])
    if result != "all":
        return values[result]
    notes = {
        "total": f"This is counted {design.period}.",
        "remaining": f"This is after {date:g} yr.",
    }
    rows = [(name, value, notes.get(name, "")) for name, value in values.items()]
    return table(
        ("result", "settlement", "note"), rows + [("warning", "", w) for w in design.warnings]
    )


@procedure(Topic.GROUND, "settlement", sources.CLAYCALC)
def profile_settlement(layers: InputTable, load: float, water_depth: float) -> float:
    """Final primary settlement of layered ground under a wide load.

    The columns are thickness, unit_weight, void_ratio, cc, cs, and one of ocr, preconsolidation
    and pop; any other field of `Layer` may be added. cc = 0 marks an incompressible layer.
    `check` gives any warning, such as that a layer is underconsolidated or would lose every void.
    """
    with case_from_tables(layers, load, water_depth, None) as case:
        result = static.settle(case)
    # A bare pressure has no edge and no rate of placing, so it is not screened for bearing.
    warn_of([*result.warnings, *left_out_of(result, creep=True)])
    return float(Ground(result.case).total())


@procedure(Topic.GROUND, "settlement", sources.CLAYCALC, quantities=OPTIONS_ARGUMENT)
def ground_settlement(
    layers: InputTable, loads: InputTable, water_depth: float, options: Options = None
) -> float:
    """Final primary settlement of layered ground under any loads, at any point in plan.

    The columns are named as the fields of `Layer` and `Load`.
    """
    return float(Ground(_answer(settle, layers, loads, water_depth, options).case).total())


@procedure(
    Topic.GROUND,
    "settlement",
    sources.STEINBRENNER_1934,
    quantities=OPTIONS_ARGUMENT,
    example={
        "layers": [["thickness", "unit_weight", "cc", "youngs_modulus"], [4, 19, 0, 10]],
        "loads": [["shape", "pressure", "width", "length"], ["rectangle", 100, 4, 4]],
    },
)
def ground_immediate(
    layers: InputTable, loads: InputTable, water_depth: float, options: Options = None
) -> float:
    """Immediate settlement of layered ground, from each layer's E and Poisson's ratio.

    It is apart from the primary settlement, which includes any layer of the elastic model.
    """
    result = _answer(static.settle, layers, loads, water_depth, options)
    if not any(map(settles_at_once, result.case.layers)):
        raise BlankError(
            "No layer settles at once. Give youngs_modulus beside a layer's cc, or with cc = 0."
        )
    return result.immediate


def fill_for_level(case: SettlementCase, level: float, time: float | None = None) -> float:
    """The height in metres of fill whose top ends `level` metres above the original ground.

    The height found is that of the last permanent load with a `unit_weight`. With no `time` the
    level is reached after primary settlement; with one it is reached then, with creep.
    """
    level = _number(level, LEVEL)
    time = None if time is None else _number(time, QUANTITIES["time"])
    found = solve_fill(case, level, time)
    solved = (static.settle if time is None else consolidation.consolidate)(found.case)
    ready = prepare(found.case).case
    warn_of([*_unchecked_limits(ready), *solved.warnings, *BearingScreen(ready).warnings])
    return found.height


@procedure(
    Topic.GROUND,
    "height",
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT | {"level": LEVEL},
    example={"loads": [["height", "unit_weight"], [3, 20]], "options": [["submergence", "yes"]]},
)
def ground_fill_for_level(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    level: float,
    time: float | None = None,
    options: Options = None,
) -> float:
    """The height of fill whose top ends at a given level above the original ground.

    The height of the last permanent fill in the table is only a trial. With a time, creep counts.
    """
    with case_from_tables(layers, loads, water_depth, options) as case:
        return fill_for_level(case, level, time)


@procedure(
    Topic.GROUND,
    table_of("Depths (m), stresses (kPa), branch, void ratios and settlement (m)"),
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT,
)
def ground_sublayers(
    layers: InputTable, loads: InputTable, water_depth: float, options: Options = None
) -> "pd.DataFrame":
    """The table of sublayers behind the final settlement."""
    return _answer(static.settle, layers, loads, water_depth, options).to_frame()


@procedure(
    Topic.GROUND,
    table_of("Time (yr), settlement with its primary and secondary parts (m), U, remaining (m)"),
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT | _TIMES,
)
def ground_consolidation(
    layers: InputTable, loads: InputTable, water_depth: float, time: Floats, options: Options = None
) -> "pd.DataFrame":
    """Settlement and degree of consolidation against time, and the settlement still to come.

    With isotache creep, a last column gives the settlement that would happen with no load.
    """
    return _answer(consolidate, layers, loads, water_depth, options).to_frame(time)


@procedure(
    Topic.GROUND,
    table_of("Time (yr), and the compression of each layer (m)"),
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT | _TIMES,
)
def ground_layer_settlement(
    layers: InputTable, loads: InputTable, water_depth: float, time: Floats, options: Options = None
) -> "pd.DataFrame":
    """The compression of each layer against time, with creep. They add up to the settlement."""
    parts = _answer(consolidate, layers, loads, water_depth, options).layer_settlement(time).T
    return frame({"time": time} | {f"layer_{number}": part for number, part in enumerate(parts, 1)})


@procedure(Topic.GROUND, "time", sources.CLAYCALC, quantities=OPTIONS_ARGUMENT)
def ground_time_to(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    degree: float,
    options: Options = None,
) -> float:
    """Time for layered ground to reach a degree of consolidation: 0.5 gives t50, 0.9 gives t90."""
    if degree > 0.9999:
        raise InputError(f"degree = {degree:g} must be at most 0.9999; consolidation never ends.")
    time = _answer(consolidate, layers, loads, water_depth, options).time_to(degree)
    if np.isnan(time):
        raise BlankError("The ground ends where it began, so it has no degree of consolidation.")
    return time


@procedure(
    Topic.GROUND,
    Quantity("pore_pressure", "u", "kPa", "Excess pore pressure, a column for each time"),
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT | _TIMES | _DEPTHS,
)
def ground_pore_pressure(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: Floats,
    depth: Floats,
    options: Options = None,
) -> Floats:
    """Isochrones of excess pore pressure: a row for each depth and a column for each time."""
    result = _answer(consolidate, layers, loads, water_depth, options)
    return np.transpose(result.pore_pressure(time, depth))


def bearing_screen(case: SettlementCase, factor: float = USUAL_FACTOR) -> BearingScreen:
    """Screen each lift and footing for undrained bearing failure. It is no stability analysis.

    `checks` gives each one's factor, and the earliest date at which it has the `factor` wanted.
    """
    return design_settlement(case).bearing.against(_number(factor, FACTOR))


@procedure(
    Topic.GROUND,
    Quantity("undrained_strength", "su", "kPa", "Undrained strength, a column for each time"),
    sources.LADD_FOOTT_1974,
    quantities=OPTIONS_ARGUMENT | _TIMES | _DEPTHS,
)
def ground_undrained_strength(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: Floats,
    depth: Floats,
    options: Options = None,
) -> Floats:
    """Undrained strength by SHANSEP: a row for each depth and a column for each time."""
    result = _answer(consolidation.consolidate, layers, loads, water_depth, options)
    return np.transpose(result.undrained_strength(time, depth))


@procedure(
    Topic.GROUND,
    table_of("For each load: its worst mechanism, its factor, and its earliest date (yr)"),
    sources.CLAYCALC,
    quantities=OPTIONS_ARGUMENT | {"factor": FACTOR},
    example={"loads": [["pressure", "start"], [30, 0], [20, 5]]},
)
def ground_bearing(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    factor: float = USUAL_FACTOR,
    options: Options = None,
) -> "pd.DataFrame":
    """Screen each lift and footing for undrained bearing failure. It is no stability analysis."""
    screen = _answer(lambda case: bearing_screen(case, factor), layers, loads, water_depth, options)
    if not screen.checks:
        raise BlankError("No load bears on clay that has a stress history or an su.")
    return screen.to_frame()


def warn_of(found: Iterable[str]) -> None:
    """A bare number has no place for warnings, so they are issued, from the caller's own line."""
    caller, level = inspect.currentframe(), 1
    while caller and caller.f_globals.get("__name__", "").startswith("claycalc."):
        caller, level = caller.f_back, level + 1
    for warning in found:
        warnings.warn(warning, ResultWarning, stacklevel=level)


def _unchecked_limits(case: SettlementCase) -> Iterable[str]:
    return beyond_the_point(case) if case.limits else ()


def _number(value: Any, quantity: Quantity) -> float:
    number = check_number(to_measure(value, quantity, quantity.name), quantity, quantity.name)
    if np.isnan(number):
        raise BlankError(f"{quantity.name} is blank. Give a value.")
    return number


class _HasWarnings(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


_Result = TypeVar("_Result", bound=_HasWarnings)


def _answer(
    calculate: Callable[[SettlementCase], _Result],
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    options: Options,
) -> _Result:
    """The result for a case that is given as tables, with its warnings issued."""
    with case_from_tables(layers, loads, water_depth, options) as case:
        result = calculate(case)
    warn_of([*_unchecked_limits(case), *result.warnings])
    return result
