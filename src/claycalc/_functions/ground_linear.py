"""Linear consolidation of layered ground, from thickness, mv and cv alone."""

import dataclasses
from typing import Any

import numpy as np

from claycalc._catalogue import QUANTITIES, Kind, Quantity, Topic, Values, procedure, sources
from claycalc._errors import BlankError, InputError
from claycalc._ground.consolidation import checked_times
from claycalc._ground.linear import LinearGround
from claycalc._ground.model import Floats


def _column(name: str, meaning: str, example: list[float]) -> Quantity:
    changes: dict[str, Any] = {"meaning": meaning, "example": example, "above": 0, "at_least": None}
    return dataclasses.replace(QUANTITIES[name], kind=Kind.NUMBERS, **changes)


_QUANTITIES = {
    "thickness": _column("thickness", "Thickness of each layer, from the top", [3.0, 5.0]),
    "mv": _column("mv", "Coefficient of volume compressibility of each layer", [0.8, 0.3]),
    "cv": _column("cv", "Coefficient of consolidation of each layer", [1.0, 4.0]),
    "time": dataclasses.replace(QUANTITIES["time"], kind=Kind.ANY, meaning="Times", example=1.0),
    "depth": Quantity("depth", "z", "m", "Depth below the top face", 3.0, at_least=0),
}


@procedure(Topic.GROUND, "degree", sources.CLAYCALC, quantities=_QUANTITIES)
def layered_consolidation(
    thickness: Floats,
    mv: Floats,
    cv: Floats,
    time: Values,
    drainage: str = "both",
    ramp_time: float = 0,
) -> Values:
    """Degree of consolidation, by settlement, of linear layers under a wide load, at each time."""
    ground, times = _ground(thickness, mv, cv, drainage), checked_times(time)
    return _shaped(ground.degree(times.ravel(), ramp_time), times)


@procedure(Topic.GROUND, "pore_pressure_ratio", sources.CLAYCALC, quantities=_QUANTITIES)
def layered_pore_pressure(
    thickness: Floats,
    mv: Floats,
    cv: Floats,
    time: Values,
    depth: float,
    drainage: str = "both",
    ramp_time: float = 0,
) -> Values:
    """Excess pore pressure over the full load, at a depth in linear layers, at each time."""
    ground, times = _ground(thickness, mv, cv, drainage), checked_times(time)
    if depth > (base := ground.thickness.sum()) * (1 + 1e-9):
        raise InputError(f"depth = {depth:g} must lie within the layers, 0 to {base:g} m.")
    return _shaped(ground.pore_pressure(depth, times.ravel(), ramp_time), times)


def _shaped(values: Floats, like: Floats) -> Values:
    return values.reshape(like.shape) if like.ndim else float(values[0])


def _ground(thickness: Floats, mv: Floats, cv: Floats, drainage: str) -> LinearGround:
    """One mv or cv serves every layer. Rows that are wholly blank are passed over."""
    columns = {"thickness": thickness, "mv": mv, "cv": cv}
    for name, values in columns.items():
        if values.size not in (1, thickness.size):
            raise InputError(f"{name} has {values.size} values for {thickness.size} thicknesses.")
    per_layer = [values for values in columns.values() if values.size == thickness.size]
    used = ~np.isnan(per_layer).all(axis=0)
    if not used.any():
        raise BlankError("thickness is blank; give at least one layer.")
    for name, values in columns.items():
        for at in np.flatnonzero(used & np.isnan(values))[:1]:
            raise BlankError(f"{name} (value {at + 1}) is blank; every layer needs one.")
    thickness, mv, cv = (np.broadcast_to(values, used.shape)[used] for values in columns.values())
    return LinearGround(thickness, mv, cv, drainage)
