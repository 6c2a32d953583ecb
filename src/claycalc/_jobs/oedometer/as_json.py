"""An analysis as plain data. The keys are public; null means not determinable."""

import math
from dataclasses import asdict
from typing import Any

from claycalc._oedometer.analysis import Analysis, Interpreted
from claycalc._oedometer.records import LoadStep, OedometerTest
from claycalc._oedometer.results import INCREMENT_COLUMNS, StepResult, Undetermined, found, index_of


def as_json(analysis: Analysis) -> dict[str, Any]:
    """What `claycalc oedometer --json` prints."""
    calibration = found(analysis.calibration)
    return {
        "tests": [_test(test) for test in analysis.tests],
        "load_steps": [_step(step) for step in analysis.steps],
        "failures": [failure._asdict() for failure in analysis.failures],
        "warnings": analysis.warnings,
        "calibration": calibration and calibration.best._asdict(),
    }


def _parts(result: object, *names: str) -> dict[str, Any] | None:
    if isinstance(result, Undetermined):
        return None
    return {name: found(getattr(result, name)) for name in names}


def _sources(measured: OedometerTest | LoadStep) -> dict[str, Any]:
    places: dict[str, list[str]] = {}
    for quantity, place in measured.origins:
        places.setdefault(quantity, []).append(place)
    read_from = {quantity: "; ".join(each) for quantity, each in places.items()}
    return {"read_from": read_from, "not_used": list(measured.unused)}


def _test(interpreted: Interpreted) -> dict[str, Any]:
    result = interpreted.result
    test, field_curve = result.test, found(result.field_curve)
    return {
        "name": test.name,
        **{key: [getattr(row, key) for row in result.increments] for key in INCREMENT_COLUMNS},
        "cc": interpreted.cc,
        "cc_is_lower_bound": result.cc_is_lower_bound,
        "cs": interpreted.cs,
        "preconsolidation": result.stresses,
        "warnings": list(result.warnings),
        "not_determinable": result.not_determinable,
        "depth": test.depth,
        "initial_void_ratio": result.initial_void_ratio,
        "in_situ_stress": test.in_situ_stress,
        "index": asdict(test.index),
        "reported": asdict(test.reported),
        "loops": [
            {"from_stress": loop.from_stress, "to_stress": loop.to_stress}
            | {"cs": index_of(loop.cs), "cr": index_of(loop.cr), "crc": index_of(loop.crc)}
            for loop in result.loops
        ],
        "adopted_preconsolidation": found(result.adopted_preconsolidation),
        "ocr": found(result.ocr),
        "quality": _parts(result.quality, "ratio", "rating"),
        "field_cc": field_curve and field_curve.cc,
        "intrinsic": _parts(
            result.intrinsic, "void_ratio_100", "cc_star", "measured", "extrapolated"
        ),
        "chai": _parts(result.chai, "void_ratio_shift", "log_slope", "rmse"),
        "ncl": _parts(result.trilinear, "n", "cc1", "cc2", "cc3", "stress2", "stress3", "rmse"),
        "cc_correlations": {
            each.formula.name: None if math.isnan(each.value) else each.value
            for each in interpreted.estimates
        },
        "condition": test.condition or None,
        "remoulded": test.remoulded,
        "c_alpha_strain": [row.c_alpha_strain for row in result.increments],
        **_sources(test),
    }


def _step(result: StepResult) -> dict[str, Any]:
    fits = {method: found(fit) for method, fit in result.fits.items()}
    return {
        "name": result.step.name,
        "readings": len(result.step.minutes),
        "drainage_path_mm": result.step.drainage_path_mm,
        "cv": {method: found(value) for method, value in result.cv.items()},
        **{
            key: {method: fit and getattr(fit, key) for method, fit in fits.items()}
            for key in ("minutes", "d0", "d100")
        },
        "secondary": _parts(result.secondary, "mm_per_cycle", "strain_per_cycle", "c_alpha"),
        "warnings": list(result.warnings),
        "not_determinable": result.not_determinable,
        **_sources(result.step),
    }
