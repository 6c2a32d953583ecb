"""Settlement in plan: buildings, named points and lines, and the verdict against the limits."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from claycalc._catalogue import QUANTITIES, InputTable, Kind, Quantity, Topic, procedure, sources
from claycalc._errors import BlankError, InputError
from claycalc._functions.ground import OPTIONS_ARGUMENT, Options, warn_of
from claycalc._functions.ground_tables import case_from_tables
from claycalc._functions.results import table, table_of
from claycalc._ground.distortion import Distortion, Pair, of_line
from claycalc._ground.model import Floats, Footing, Limits, Point
from claycalc._ground.plan import SettlementInPlan, settlement_in_plan
from claycalc._ground.prepare import MOST_FOOTINGS

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Footing", "Limits", "Point", "SettlementInPlan", "settlement_in_plan"]

_RESULTS = ("points", "pairs", "distortion", "verdict")
_MEASURES = ("differential", "slope", "tilt", "angular_distortion", "sagging", "hogging")
_FOOTINGS = [["name", "x", "force", "width", "depth"], ["A", 0, 300, 2, 1], ["B", 5, 500, 2.5, 1]]
_TABLES = {
    "footings": Quantity(
        "footings", "footings", "", "A row for each footing", _FOOTINGS, kind=Kind.TABLE
    ),
    "points": Quantity(
        "points",
        "points",
        "",
        "A row for each named point; those that share a line are joined",
        [["name", "x", "y"], ["Corner of a neighbour", 9, 0]],
        kind=Kind.TABLE,
    ),
    "result": Quantity("result", "result", "", "Which table to give", "points", options=_RESULTS),
}
_ALONG_A_LINE = {
    "distance": Quantity(
        "distance", "s", "m", "Rising distances along a line", [0.0, 6.0, 12.0], kind=Kind.NUMBERS
    ),
    "settlement": dataclasses.replace(
        QUANTITIES["settlement"],
        meaning="The settlement at each",
        kind=Kind.NUMBERS,
        example=[0.02, 0.038, 0.026],
    ),
}


@procedure(
    Topic.GROUND,
    table_of("Settlements (m) and plain ratios, with the worst first"),
    sources.BURLAND_WROTH_1974,
    quantities=OPTIONS_ARGUMENT | _TABLES,
    example={"footings": _FOOTINGS},
)
def ground_plan(
    layers: InputTable,
    water_depth: float,
    footings: InputTable | None = None,
    loads: InputTable | None = None,
    points: InputTable | None = None,
    options: Options = None,
    result: str = "points",
) -> "pd.DataFrame":
    """The design settlement of each footing and named point, their distortion, or the verdict.

    The columns are named as the fields of `Footing`, `Load` and `Point`. The limits are options:
    limit_total, limit_differential, limit_distortion and so on.
    """
    if footings is None and loads is None:
        raise BlankError("footings and loads are both blank. Give one of them, or both.")
    header: Sequence[str]
    rows: list[Any]
    with case_from_tables(layers, loads, water_depth, options, footings, points) as case:
        plan = settlement_in_plan(case)
        warn_of(plan.warnings)
        if result == "points":
            return plan.to_frame()
        if result == "pairs":
            header, rows, lacking = Pair._fields, list(plan.pairs), "two footings"
        elif result == "distortion":
            header, lacking = ("name", "measure", "value", "place"), "two footings, or a line"
            rows = [(each.name, *row) for each in plan.distortions for row in _measures(each)]
        else:
            header = ("limit", "allowed", "found", "place", "usage", "verdict")
            lacking = "a limit among the options, such as limit_total"
            rows = [(each.kind.name, *each[1:], each.usage, each.verdict) for each in plan.limits]
    if not rows:
        raise BlankError(f'The result "{result}" needs {lacking}.')
    return table(header, rows)


@procedure(
    Topic.GROUND,
    table_of("Differential settlement (m), and the slopes as plain ratios"),
    sources.BURLAND_WROTH_1974,
    quantities=_ALONG_A_LINE,
)
def distortion(distance: Floats, settlement: Floats) -> "pd.DataFrame":
    """Slope, tilt, angular distortion and deflection ratio of settlements along a line.

    The tilt is that of the chord between the ends, and angular distortion is slope less tilt.
    """
    if distance.size != settlement.size or not 2 <= distance.size <= MOST_FOOTINGS:
        raise InputError(f"Give 2 to {MOST_FOOTINGS} distances, and a settlement for each.")
    if np.isnan([distance, settlement]).any():
        raise BlankError("A distance or a settlement is blank. Give both, or leave the point out.")
    if any(after <= before for before, after in itertools.pairwise(distance)):
        raise InputError("Each distance must be greater than the one before it.")
    names = [f"point {number}" for number in range(1, distance.size + 1)]
    return table(("measure", "value", "place"), _measures(of_line("", names, distance, settlement)))


def _measures(found: Distortion) -> list[tuple[str, float, str]]:
    values = ((name, getattr(found, name)) for name in _MEASURES)
    return [
        (name, value, "") if name == "tilt" else (name, value.value, value.place)
        for name, value in values
        if value is not None
    ]
