"""The gain in strength, and the screen for bearing failure."""

import dataclasses
import warnings
from typing import TYPE_CHECKING

import numpy as np

from claycalc._catalogue import QUANTITIES, InputTable, Kind, Quantity, Topic, procedure, sources
from claycalc._errors import BlankError, ResultWarning
from claycalc._functions.ground import OPTIONS_ARGUMENT, Options, warn_of
from claycalc._functions.ground_tables import case_from_tables
from claycalc._functions.results import table_of
from claycalc._ground.bearing import FACTOR, USUAL_FACTOR, BearingScreen, LiftCheck
from claycalc._ground.consolidation import consolidate
from claycalc._ground.design import design_settlement
from claycalc._ground.model import SettlementCase
from claycalc._ground.sublayers import Floats
from claycalc._what_if.target import required

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["BearingScreen", "LiftCheck", "bearing_screen"]

_SERIES = {
    "time": dataclasses.replace(QUANTITIES["time"], kind=Kind.NUMBERS, example=[0.1, 1.0, 5.0]),
    "depth": dataclasses.replace(
        QUANTITIES["depth"], kind=Kind.NUMBERS, example=[3.0, 5.0], above=None, at_least=0
    ),
}


def bearing_screen(case: SettlementCase, factor: float = USUAL_FACTOR) -> BearingScreen:
    """Screen each lift and footing for undrained bearing failure. It is no stability analysis.

    `checks` gives each one's factor, and the earliest date at which it has the `factor` wanted.
    """
    return design_settlement(case).bearing.against(required(factor, FACTOR))


@procedure(
    Topic.GROUND,
    Quantity("undrained_strength", "su", "kPa", "Undrained strength, a column for each time"),
    sources.LADD_FOOTT_1974,
    quantities=OPTIONS_ARGUMENT | _SERIES,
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
    with case_from_tables(layers, loads, water_depth, options) as case:
        result = consolidate(case)
    warn_of(result)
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
    with case_from_tables(layers, loads, water_depth, options) as case:
        screen = bearing_screen(case, factor)
    if not screen.checks:
        raise BlankError("No load bears on clay that has a stress history or an su.")
    for warning in screen.warnings:
        warnings.warn(warning, ResultWarning, stacklevel=4)
    return screen.to_frame()
