"""Results of one load step."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from claycalc._catalogue import Quantity, Topic, procedure, sources
from claycalc._catalogue.quantities.laboratory import STEP_COLUMNS
from claycalc._errors import BlankError
from claycalc._functions.oedometer_common import determined, same_length
from claycalc._functions.results import table, table_of
from claycalc._oedometer.fitting import Array
from claycalc._oedometer.load_step import METHODS, interpret_step
from claycalc._oedometer.records import LoadStep
from claycalc._oedometer.results import Undetermined

if TYPE_CHECKING:
    import pandas as pd

_ARGUMENTS = STEP_COLUMNS | {
    "method": Quantity(
        "method", "method", "", "Construction of cv", "taylor", options=tuple(METHODS)
    )
}


def _step(minutes: Array, settlement_mm: Array, drainage_path_mm: float | None = None) -> LoadStep:
    """A time with no reading is a reading that was not taken."""
    same_length(minutes=minutes, settlement_mm=settlement_mm)
    taken = ~np.isnan(settlement_mm)
    for row in np.flatnonzero(taken & np.isnan(minutes))[:1]:
        raise BlankError(f"minutes (value {row + 1}) is blank: give the time of that reading.")
    if not taken.any():
        raise BlankError("settlement_mm is blank: give the readings of a load step.")
    times, readings = minutes[taken].tolist(), settlement_mm[taken].tolist()
    return LoadStep("", tuple(times), tuple(readings), drainage_path_mm)


@procedure(
    Topic.OEDOMETER,
    "cv",
    sources.CLAYCALC,
    quantities=_ARGUMENTS,
    notes="Taylor's root time, Casagrande's log time or Pandian's log δ/t.",
)
def cv_from_readings(
    minutes: Array, settlement_mm: Array, drainage_path_mm: float, method: str = "taylor"
) -> float:
    """Coefficient of consolidation from the readings of one load step, found automatically."""
    fit = interpret_step(_step(minutes, settlement_mm, drainage_path_mm)).fits[method]
    return determined(determined(fit, "cv").cv, "cv")


@procedure(
    Topic.OEDOMETER,
    table_of("For each method: cv (m²/yr), U and its time (min), d0 and d100 (mm); then cautions"),
    sources.CLAYCALC,
    quantities=_ARGUMENTS,
    notes="d0 and d100 count from the first reading, in the direction of movement.",
)
def load_step_summary(
    minutes: Array, settlement_mm: Array, drainage_path_mm: float
) -> "pd.DataFrame":
    """cv, d0 and d100 of one load step by every method, and what to beware of in its readings."""
    result = interpret_step(_step(minutes, settlement_mm, drainage_path_mm))
    columns = ("cv", "degree", "minutes", "d0", "d100")
    missing = [None] * len(columns)
    rows = [
        (name, *missing, str(fit))
        if isinstance(fit, Undetermined)
        else (name, *(getattr(fit, column) for column in columns), "")
        for name, fit in result.fits.items()
    ]
    rows += [("caution", *missing, caution) for caution in result.warnings]
    return table(("method", *columns, "note"), rows)


@procedure(
    Topic.OEDOMETER,
    "c_alpha",
    sources.SECONDARY_COMPRESSION,
    quantities=_ARGUMENTS,
    notes="The height and the void ratio are both those at the start of the step.",
)
def c_alpha_from_readings(
    minutes: Array, settlement_mm: Array, height_mm: float, void_ratio: float
) -> float:
    """Secondary compression index from the tail of one load step."""
    step = replace(_step(minutes, settlement_mm), height_mm=height_mm, void_ratio=void_ratio)
    return determined(determined(interpret_step(step).secondary, "Cα").c_alpha, "Cα")
