"""The functions of a compression curve and of a load step, on plain columns."""

import functools
import math
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from claycalc._catalogue import Kind, Quantity, Topic, procedure, sources
from claycalc._catalogue.quantities.laboratory import STEP_COLUMNS, TEST_COLUMNS
from claycalc._errors import BlankError, InputError
from claycalc._functions.results import table, table_of
from claycalc._oedometer import load_step
from claycalc._oedometer.cautions import cautions
from claycalc._oedometer.compression import Compression
from claycalc._oedometer.fitting import Array
from claycalc._oedometer.preconsolidation import METHODS
from claycalc._oedometer.records import CurveChoices, Increment, LoadStep, OedometerTest, Range
from claycalc._oedometer.results import Undetermined

if TYPE_CHECKING:
    import pandas as pd

_Result = TypeVar("_Result")
_AUTOMATIC = CurveChoices()

_OF_A_CURVE = TEST_COLUMNS | {
    "method": Quantity(
        "method",
        "method",
        "",
        "Construction of σ′p",
        "casagrande",
        options=tuple(METHODS),
        synonyms=(("pacheco silva", "pacheco_silva"), ("pacheco-silva", "pacheco_silva")),
    )
}
_NEEDS_E0 = "The first row must be at zero stress, to give e0."
_RATING = Quantity("rating", "rating", "", "Quality of the sample, in words", kind=Kind.TEXT)
_OF_A_STEP = STEP_COLUMNS | {
    "method": Quantity(
        "method", "method", "", "Construction of cv", "taylor", options=tuple(load_step.METHODS)
    )
}
_FROM_YIELD = "Fitted from the start of the virgin line, or from `from_stress`, to the last load."


def _compression(
    stress: Array,
    void_ratio: Array,
    choices: CurveChoices = _AUTOMATIC,
    in_situ_stress: float | None = None,
    cv: Array | None = None,
) -> Compression:
    """The curve in two columns. Rows blank in both are passed over, but never half a point."""
    cv = np.full(len(stress), np.nan) if cv is None else cv
    _same_length(stress=stress, void_ratio=void_ratio, cv=cv)
    for row in np.flatnonzero(np.isnan(stress) != np.isnan(void_ratio))[:1]:
        blank = "stress" if np.isnan(stress[row]) else "void_ratio"
        raise BlankError(f"{blank} (value {row + 1}) is blank: fill it in, or clear its partner.")
    return _shared(np.column_stack([stress, void_ratio, cv]).tobytes(), choices, in_situ_stress)


# Neighbouring cells ask different things of one test, so they share its working.
@functools.lru_cache(maxsize=4)
def _shared(rows: bytes, choices: CurveChoices, in_situ_stress: float | None) -> Compression:
    increments = tuple(
        Increment(load, reached, None if math.isnan(rate) else rate)
        for load, reached, rate in np.frombuffer(rows).reshape(-1, 3).tolist()
        if not math.isnan(load)
    )
    if not increments:
        raise BlankError("stress and void_ratio are blank: give the points of a test.")
    return Compression(OedometerTest("", increments, in_situ_stress=in_situ_stress), choices)


def _same_length(**columns: Array) -> None:
    (first, values), *others = columns.items()
    for name, other in others:
        if len(other) != len(values):
            raise InputError(
                f"{first} has {len(values)} values and {name} has {len(other)}: "
                "give ranges of the same length."
            )


def _open_range(low: float | None, high: float | None) -> Range | None:
    """A range of which either end may be left out; None if both are."""
    return None if low is None and high is None else (low or 0.0, high or math.inf)


def _determined(result: _Result | Undetermined, name: str) -> _Result:
    if isinstance(result, Undetermined):
        raise BlankError(f"{name} is {result}.")
    return result


@procedure(
    Topic.OEDOMETER,
    "preconsolidation",
    sources.CLAYCALC,
    quantities=_OF_A_CURVE,
    notes="Needs four loading points and a knee. oedometer_summary gives the spread and cautions.",
)
def preconsolidation_stress(stress: Array, void_ratio: Array, method: str = "casagrande") -> float:
    """Preconsolidation stress of an oedometer test, by an automatic construction."""
    return _determined(_compression(stress, void_ratio).by_method(method), "σ′p").stress


@procedure(
    Topic.OEDOMETER,
    "preconsolidation",
    sources.CLAYCALC,
    quantities=_OF_A_CURVE,
    notes="Whatever is left blank is automatic; a range with one end runs to the end of the test.",
)
def preconsolidation_from_ranges(
    stress: Array,
    void_ratio: Array,
    method: str = "casagrande",
    recompression_from: float | None = None,
    recompression_to: float | None = None,
    virgin_from: float | None = None,
    virgin_to: float | None = None,
    casagrande_point: float | None = None,
) -> float:
    """Preconsolidation stress with your own fitting ranges, or your own point for Casagrande."""
    choices = CurveChoices(
        recompression_range=_open_range(recompression_from, recompression_to),
        virgin_range=_open_range(virgin_from, virgin_to),
        casagrande_point=casagrande_point,
    )
    return _determined(_compression(stress, void_ratio, choices).by_method(method), "σ′p").stress


@procedure(Topic.OEDOMETER, "cc", sources.CLAYCALC, quantities=_OF_A_CURVE)
def cc_from_test(
    stress: Array,
    void_ratio: Array,
    from_stress: float | None = None,
    to_stress: float | None = None,
) -> float:
    """Cc of an oedometer test: the steepest straight part of its loading curve, or your range."""
    choices = CurveChoices(virgin_range=_open_range(from_stress, to_stress))
    return _determined(_compression(stress, void_ratio, choices).cc, "Cc").index


@procedure(Topic.OEDOMETER, "cs", sources.CLAYCALC, quantities=_OF_A_CURVE)
def cs_from_test(
    stress: Array,
    void_ratio: Array,
    from_stress: float | None = None,
    to_stress: float | None = None,
) -> float:
    """Cs of an oedometer test: the slope of its longest unloading, or of your range."""
    choices = CurveChoices(swelling_range=_open_range(from_stress, to_stress))
    return _determined(_compression(stress, void_ratio, choices).cs, "Cs").index


@procedure(Topic.OEDOMETER, "ocr", sources.CLAYCALC, quantities=_OF_A_CURVE)
def ocr_from_test(
    stress: Array, void_ratio: Array, in_situ_stress: float, method: str = "casagrande"
) -> float:
    """Overconsolidation ratio from an oedometer test."""
    reading = _compression(stress, void_ratio, CurveChoices(method=method), in_situ_stress)
    return _determined(reading.ocr, "OCR")


@procedure(
    Topic.OEDOMETER, "disturbance", sources.LUNNE_1997, quantities=_OF_A_CURVE, notes=_NEEDS_E0
)
def sample_disturbance(stress: Array, void_ratio: Array, in_situ_stress: float) -> float:
    """Δe/e0 of an oedometer specimen on loading back to the in-situ stress."""
    reading = _compression(stress, void_ratio, in_situ_stress=in_situ_stress)
    return _determined(reading.quality, "Δe/e0").ratio


@procedure(Topic.OEDOMETER, _RATING, sources.LUNNE_1997, quantities=_OF_A_CURVE, notes=_NEEDS_E0)
def sample_quality(stress: Array, void_ratio: Array, in_situ_stress: float) -> str:
    """Quality of an oedometer specimen in words, from Δe/e0 and the OCR."""
    reading = _compression(stress, void_ratio, in_situ_stress=in_situ_stress)
    return _determined(reading.quality, "The quality").rating


@procedure(
    Topic.OEDOMETER, "cc", sources.TERZAGHI_PECK_1967, quantities=_OF_A_CURVE, notes=_NEEDS_E0
)
def cc_field(
    stress: Array, void_ratio: Array, in_situ_stress: float, preconsolidation: float | None = None
) -> float:
    """Cc of the field curve, rebuilt to 0.4·e0. σ′p is Casagrande's unless you give it."""
    choices = CurveChoices(preconsolidation=preconsolidation)
    reading = _compression(stress, void_ratio, choices, in_situ_stress)
    return _determined(reading.field_curve, "The field curve").cc


def _step(minutes: Array, settlement_mm: Array, drainage_path_mm: float | None = None) -> LoadStep:
    """A time with no reading is a reading that was not taken."""
    _same_length(minutes=minutes, settlement_mm=settlement_mm)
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
    quantities=_OF_A_STEP,
    notes="Taylor's root time, Casagrande's log time or Pandian's log δ/t.",
)
def cv_from_readings(
    minutes: Array, settlement_mm: Array, drainage_path_mm: float, method: str = "taylor"
) -> float:
    """Coefficient of consolidation from the readings of one load step, found automatically."""
    result = load_step.interpret_step(_step(minutes, settlement_mm, drainage_path_mm))
    return _determined(result.cv[method], "cv")


@procedure(
    Topic.OEDOMETER,
    table_of("For each method: cv (m²/yr), U and its time (min), d0 and d100 (mm); then cautions"),
    sources.CLAYCALC,
    quantities=_OF_A_STEP,
    notes="d0 and d100 count from the first reading, in the direction of movement.",
)
def load_step_summary(
    minutes: Array, settlement_mm: Array, drainage_path_mm: float
) -> "pd.DataFrame":
    """cv, d0 and d100 of one load step by every method, and what to beware of in its readings."""
    result = load_step.interpret_step(_step(minutes, settlement_mm, drainage_path_mm))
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
    quantities=_OF_A_STEP,
    notes="The height and the void ratio are both those at the start of the step.",
)
def c_alpha_from_readings(
    minutes: Array, settlement_mm: Array, height_mm: float, void_ratio: float
) -> float:
    """Secondary compression index from the tail of one load step."""
    step = replace(_step(minutes, settlement_mm), height_mm=height_mm, void_ratio=void_ratio)
    return _determined(load_step.interpret_step(step).c_alpha, "Cα")


def _part(result: object, field: str) -> object:
    return None if isinstance(result, Undetermined) else getattr(result, field)


def _note(result: object) -> str:
    return str(result) if isinstance(result, Undetermined) else ""


@procedure(
    Topic.OEDOMETER,
    table_of("Each result with its unit or the reason it is missing, then the cautions"),
    sources.CLAYCALC,
    quantities=_OF_A_CURVE,
)
def oedometer_summary(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Cc, Cs and σ′p by every method with their spread, and what to beware of in the test."""
    reading = _compression(stress, void_ratio)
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
    quantities=_OF_A_CURVE,
    notes="A first row at zero stress gives e0, and has no row of its own.",
)
def oedometer_increments(
    stress: Array, void_ratio: Array, cv: Array | None = None
) -> "pd.DataFrame":
    """Each increment of an oedometer test as loading, unloading or reloading, with av, mv and k."""
    columns = ["stress", "void_ratio", "branch", "av", "mv"]
    columns += [] if cv is None else ["permeability"]
    rows = _compression(stress, void_ratio, cv=cv).increments
    return table(columns, ([getattr(row, column) for column in columns] for row in rows))


@procedure(
    Topic.OEDOMETER,
    table_of("For each loop: its stresses (kPa), Cs, Cr and Crc"),
    sources.HABIBBEYGI_2018_RELOADING,
    quantities=_OF_A_CURVE,
)
def oedometer_loops(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Cs, and the two reloading slopes Cr and Crc, for each loop of an oedometer test."""
    loops = _compression(stress, void_ratio).loops
    rows = []
    for loop in _determined(loops or Undetermined("the test has no unloading"), "A loop"):
        slopes = loop.cs, loop.cr, loop.crc
        note = next(filter(None, map(_note, slopes)), "")
        rows.append((loop.from_stress, loop.to_stress, *(_part(s, "index") for s in slopes), note))
    return table(("from_stress", "to_stress", "cs", "cr", "crc", "note"), rows)


@procedure(
    Topic.OEDOMETER,
    table_of("The corners of the field curve: stress (kPa) and void ratio"),
    sources.TERZAGHI_PECK_1967,
    quantities=_OF_A_CURVE,
    notes=f"{_NEEDS_E0} cc_field gives its slope.",
)
def field_curve(
    stress: Array, void_ratio: Array, in_situ_stress: float, preconsolidation: float | None = None
) -> "pd.DataFrame":
    """The field compression curve, rebuilt to 0.4·e0. σ′p is Casagrande's unless you give it."""
    choices = CurveChoices(preconsolidation=preconsolidation)
    reading = _compression(stress, void_ratio, choices, in_situ_stress)
    marks = _determined(reading.field_curve, "The field curve").construction.marks
    return table(("point", "stress", "void_ratio"), ((m.label, m.x, m.y) for m in marks))


@procedure(
    Topic.OEDOMETER,
    table_of("e*100 and Cc*, with a note if they are extrapolated"),
    sources.BURLAND_1990,
    quantities=_OF_A_CURVE,
    notes="Pass them to void_index to set the test against the ICL and the sedimentation line.",
)
def fit_icl(stress: Array, void_ratio: Array) -> "pd.DataFrame":
    """Burland's e*100 and Cc* from an oedometer test on reconstituted clay."""
    reading = _compression(stress, void_ratio, CurveChoices(reconstituted=True))
    line = _determined(reading.intrinsic, "The intrinsic line")
    row = line.void_ratio_100, line.cc_star, "extrapolated" if line.extrapolated else ""
    return table(("void_ratio_100", "cc_star", "note"), [row])


@procedure(
    Topic.OEDOMETER,
    table_of("The arguments of void_ratio_chai, and the RMSE in void ratio"),
    sources.CHAI,
    quantities=_OF_A_CURVE,
    notes=_FROM_YIELD,
)
def fit_chai(stress: Array, void_ratio: Array, from_stress: float | None = None) -> "pd.DataFrame":
    """Chai's ec and λ1, fitted to an oedometer test after yield."""
    choices = CurveChoices(virgin_range=_open_range(from_stress, None))
    fit = _determined(_compression(stress, void_ratio, choices).chai, "Chai's law")
    return table(
        ("initial_void_ratio", "initial_stress", "log_slope", "void_ratio_shift", "rmse"),
        [(fit.void_ratio, fit.stress, fit.log_slope, fit.void_ratio_shift, fit.rmse)],
    )


@procedure(
    Topic.OEDOMETER,
    table_of("The arguments of ncl_trilinear, and the RMSE in void ratio"),
    sources.AL_BADRAN_2022,
    quantities=_OF_A_CURVE,
    notes=_FROM_YIELD,
)
def fit_ncl_trilinear(
    stress: Array, void_ratio: Array, from_stress: float | None = None
) -> "pd.DataFrame":
    """The NCL of an oedometer test after yield, with as many of three slopes as it supports.

    A slope that the points do not support repeats the one before it.
    """
    choices = CurveChoices(virgin_range=_open_range(from_stress, None))
    fit = _determined(_compression(stress, void_ratio, choices).trilinear, "The NCL")
    columns = ("n", "cc1", "cc2", "cc3", "stress2", "stress3", "rmse")
    return table(columns, [[getattr(fit, column) for column in columns]])
