"""Results of a compression curve that spill as tables."""

from typing import TYPE_CHECKING

from claycalc._catalogue import Topic, procedure, sources
from claycalc._functions.oedometer_common import (
    CURVE_ARGUMENTS,
    compression,
    determined,
    open_range,
)
from claycalc._functions.results import table, table_of
from claycalc._oedometer.cautions import cautions
from claycalc._oedometer.fitting import Array
from claycalc._oedometer.records import CurveChoices
from claycalc._oedometer.results import Undetermined

if TYPE_CHECKING:
    import pandas as pd

_FROM_YIELD = "Fitted from the start of the virgin line, or from `from_stress`, to the last load."


def _part(result: object, field: str) -> object:
    return None if isinstance(result, Undetermined) else getattr(result, field)


def _note(result: object) -> str:
    return str(result) if isinstance(result, Undetermined) else ""


@procedure(
    Topic.OEDOMETER,
    table_of("Each result with its unit or the reason it is missing, then the cautions"),
    sources.CLAYCALC,
    quantities=CURVE_ARGUMENTS,
)
def oedometer_summary(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Cc, Cs and σ′p by every method with their spread, and what to beware of in the test."""
    reading = compression(stress, void_ratio)
    results = [
        ("cc", reading.cc, "index", ""),
        ("cs", reading.cs, "index", ""),
        *((name, result, "stress", "kPa") for name, result in reading.preconsolidation.items()),
        *((name, reading.spread, name, "kPa") for name in ("lowest", "median", "highest")),
    ]
    rows = [
        (name, _part(result, field), unit, _note(result)) for name, result, field, unit in results
    ]
    rows += [("caution", None, "", caution) for caution in cautions(reading)]
    return table(("result", "value", "unit", "note"), rows)


@procedure(
    Topic.OEDOMETER,
    table_of("For each increment: its branch, av and mv (m²/MN), and k (m/s) if cv is given"),
    sources.DEFINITION,
    quantities=CURVE_ARGUMENTS,
    notes="A first row at zero stress gives e0, and has no row of its own.",
)
def oedometer_increments(
    stress: Array, void_ratio: Array, cv: Array | None = None
) -> "pd.DataFrame":
    """Each increment of an oedometer test as loading, unloading or reloading, with av, mv and k."""
    columns = ["stress", "void_ratio", "branch", "av", "mv"]
    columns += [] if cv is None else ["permeability"]
    rows = compression(stress, void_ratio, cv=cv).increments
    return table(columns, ([getattr(row, column) for column in columns] for row in rows))


@procedure(
    Topic.OEDOMETER,
    table_of("For each loop: its stresses (kPa), Cs, Cr and Crc"),
    sources.HABIBBEYGI_2018_RELOADING,
    quantities=CURVE_ARGUMENTS,
)
def oedometer_loops(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Cs, and the two reloading slopes Cr and Crc, for each loop of an oedometer test."""
    loops = compression(stress, void_ratio).loops
    rows = []
    for loop in determined(loops or Undetermined("the test has no unloading"), "A loop"):
        slopes = loop.cs, loop.cr, loop.crc
        note = next(filter(None, map(_note, slopes)), "")
        rows.append((loop.from_stress, loop.to_stress, *(_part(s, "index") for s in slopes), note))
    return table(("from_stress", "to_stress", "cs", "cr", "crc", "note"), rows)


@procedure(
    Topic.OEDOMETER,
    table_of("The corners of the field curve: stress (kPa) and void ratio"),
    sources.TERZAGHI_PECK_1967,
    quantities=CURVE_ARGUMENTS,
    notes="The first row must be at zero stress, to give e0. cc_field gives its slope.",
)
def field_curve(
    stress: Array, void_ratio: Array, in_situ_stress: float, preconsolidation: float | None = None
) -> "pd.DataFrame":
    """The field compression curve, rebuilt to 0.4·e0. σ′p is Casagrande's unless you give it."""
    choices = CurveChoices(preconsolidation=preconsolidation)
    reading = compression(stress, void_ratio, choices, in_situ_stress)
    marks = determined(reading.field_curve, "The field curve").construction.marks
    return table(("point", "stress", "void_ratio"), ((m.label, m.x, m.y) for m in marks))


@procedure(
    Topic.OEDOMETER,
    table_of("e*100 and Cc*, with a note if they are extrapolated"),
    sources.BURLAND_1990,
    quantities=CURVE_ARGUMENTS,
    notes="Pass them to void_index to set the test against the ICL and the sedimentation line.",
)
def fit_icl(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Burland's e*100 and Cc* from an oedometer test on reconstituted clay."""
    reading = compression(stress, void_ratio, CurveChoices(reconstituted=True))
    line = determined(reading.intrinsic, "The intrinsic line")
    row = line.void_ratio_100, line.cc_star, "extrapolated" if line.extrapolated else ""
    return table(("void_ratio_100", "cc_star", "note"), [row])


@procedure(
    Topic.OEDOMETER,
    table_of("The arguments of void_ratio_chai, and the RMSE in void ratio"),
    sources.CHAI,
    quantities=CURVE_ARGUMENTS,
    notes=_FROM_YIELD,
)
def fit_chai(stress: Array, void_ratio: Array, from_stress: float | None = None) -> "pd.DataFrame":
    """Chai's ec and λ1, fitted to an oedometer test after yield."""
    choices = CurveChoices(virgin_range=open_range(from_stress, None))
    fit = determined(compression(stress, void_ratio, choices).chai, "Chai's law")
    return table(
        ("initial_void_ratio", "initial_stress", "log_slope", "void_ratio_shift", "rmse"),
        [(fit.void_ratio, fit.stress, fit.log_slope, fit.void_ratio_shift, fit.rmse)],
    )


@procedure(
    Topic.OEDOMETER,
    table_of("The arguments of ncl_trilinear, and the RMSE in void ratio"),
    sources.AL_BADRAN_2022,
    quantities=CURVE_ARGUMENTS,
    notes=_FROM_YIELD,
)
def fit_ncl_trilinear(
    stress: Array, void_ratio: Array, from_stress: float | None = None
) -> "pd.DataFrame":
    """The NCL of an oedometer test after yield, with as many of three slopes as it supports.

    A slope that the points do not support repeats the one before it.
    """
    choices = CurveChoices(virgin_range=open_range(from_stress, None))
    fit = determined(compression(stress, void_ratio, choices).trilinear, "The NCL")
    columns = ("n", "cc1", "cc2", "cc3", "stress2", "stress3", "rmse")
    return table(columns, [[getattr(fit, column) for column in columns]])
