"""Chai's study of structured clay: modified Cam clay, and the constant-rate-of-strain test."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from claycalc._catalogue import QUANTITIES, Kind, Quantity, Topic, procedure, sources
from claycalc._catalogue.coerce import to_number
from claycalc._catalogue.procedures import check_number
from claycalc._errors import BlankError, InputError
from claycalc._functions.ground import frame
from claycalc._functions.named_values import named_values
from claycalc._functions.results import table_of
from claycalc._ground.fields import defaults
from claycalc._ground.model import Floats
from claycalc._ground.specimen import GREATEST_STRESS, CamClayPath, Specimen, run_crs

if TYPE_CHECKING:
    import pandas as pd

_PROFILE_POINTS = 21
_SOIL = {
    "soil": Quantity(
        "soil",
        "soil",
        "",
        "Two columns of names and values, from " + ", ".join(defaults(Specimen)),
        [
            ["void_ratio", 2.0],
            ["initial_stress", 50.0],
            ["preconsolidation", 100.0],
            ["kappa", 0.03],
            ["log_slope", 0.5],
            ["void_ratio_shift", -0.5],
            ["critical_state_ratio", 1.2],
            ["permeability", 2e-9],
        ],
        kind=Kind.PAIRS,
    )
}


def _column(name: str, example: list[float]) -> dict[str, Quantity]:
    return {name: dataclasses.replace(QUANTITIES[name], kind=Kind.NUMBERS, example=example)}


@procedure(
    Topic.STRUCTURED,
    table_of("Vertical stress (kPa), void ratio, strain and horizontal stress (kPa)"),
    sources.ROSCOE_BURLAND_1968,
    quantities=_SOIL | _column("stress", [100.0, 200.0, 400.0]),
)
def cam_clay_compression(soil: dict[str, Any], stress: Floats) -> "pd.DataFrame":
    """Drained one-dimensional loading of modified Cam clay.

    Give lambda_slope for the usual hardening, or log_slope and void_ratio_shift for Chai's.
    """
    clay = _specimen(soil)
    if clay.critical_state_ratio is None:
        raise BlankError("critical_state_ratio is missing from soil; Cam clay needs it.")
    for wrong in stress[(stress < clay.initial_stress) | (stress > GREATEST_STRESS)][:1]:
        raise InputError(
            f"stress = {wrong:g} must lie between initial_stress and {GREATEST_STRESS:g} kPa."
        )
    path = CamClayPath(clay)
    change = path.void_ratio_change(stress)
    for wrong in stress[change >= clay.void_ratio][:1]:
        raise InputError(f"stress = {wrong:g} would close every void; lower it.")
    return frame(
        {
            "stress": stress,
            "void_ratio": clay.void_ratio - change,
            "strain": change / (1 + clay.void_ratio),
            "horizontal_stress": path.horizontal_stress(stress),
        }
    )


@procedure(
    Topic.STRUCTURED,
    table_of("Strain, void ratio, and the applied, mean effective and base pore pressures (kPa)"),
    sources.CHAI,
    quantities=_SOIL | _column("strain", [0.01, 0.05, 0.1]),
)
def crs_test(
    soil: dict[str, Any], strain: Floats, strain_rate: float, height_mm: float
) -> "pd.DataFrame":
    """A constant-rate-of-strain test, drained at the top, at each average strain.

    With a critical_state_ratio the soil is modified Cam clay. Stresses are over the back pressure.
    """
    clay = _specimen(soil)
    if not strain.size or np.isnan(strain).any():
        raise BlankError("strain has a blank; give a value in every cell.")
    test = run_crs(clay, strain, strain_rate, height_mm / 1000)
    return frame(
        {
            "strain": strain,
            "void_ratio": clay.void_ratio - strain * (1 + clay.void_ratio),
            "total_stress": test.effective_stress[:, 0],
            "effective_stress": np.trapezoid(test.effective_stress, test.depth_ratio),
            "base_pore_pressure": test.pore_pressure[:, -1],
        }
    )


@procedure(
    Topic.STRUCTURED,
    table_of("Original depth (mm), local strain, effective stress and pore pressure (kPa)"),
    sources.CHAI,
    quantities=_SOIL,
)
def crs_profile(
    soil: dict[str, Any], strain: float, strain_rate: float, height_mm: float
) -> "pd.DataFrame":
    """The state from the top to the base of a constant-rate-of-strain specimen at one strain."""
    test = run_crs(_specimen(soil), np.array([strain]), strain_rate, height_mm / 1000)
    ratio = np.linspace(0, 1, _PROFILE_POINTS)
    columns = {
        name: np.interp(ratio, test.depth_ratio, getattr(test, name)[0])
        for name in ("strain", "effective_stress", "pore_pressure")
    }
    return frame({"depth_mm": ratio * height_mm} | columns)


def _specimen(soil: dict[str, Any]) -> Specimen:
    given = named_values(soil, {name: QUANTITIES[name] for name in defaults(Specimen)}, "soil")
    for name, default in defaults(Specimen).items():
        if default is dataclasses.MISSING and name not in given:
            raise BlankError(f"{name} is missing from soil; add it.")
    return Specimen(
        **{
            name: check_number(to_number(value, name), QUANTITIES[name], name)
            for name, value in given.items()
        }
    )
