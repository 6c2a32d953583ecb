"""The public way to interpret what `read_lab_file` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol, overload, runtime_checkable

from claycalc._errors import InputError
from claycalc._functions.results import table
from claycalc._oedometer.compression import check_method
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.load_step import interpret_step
from claycalc._oedometer.records import CurveChoices, LoadStep, OedometerTest, Range, StepChoices
from claycalc._oedometer.results import INCREMENT_COLUMNS, found, index_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["LabResults", "LoadStepResult", "OedometerResult", "interpret"]

_MAIN = ("initial_void_ratio", "cc", "cc_is_lower_bound", "cs", "adopted_preconsolidation", "ocr")
_MOST_LINES = 12


def _described(kind: str, name: str, answers: Mapping[str, float | None], warnings: int) -> str:
    parts = [words.format(float(f"{v:.3g}")) for words, v in answers.items() if v is not None]
    parts = parts or ["nothing determinable"]
    if warnings:
        parts.append(f"{warnings} warning{'s' * (warnings > 1)}")
    return f"<{kind} {name!r}: {', '.join(parts)}>"


@dataclass(frozen=True, repr=False)
class OedometerResult:
    """What one compression curve gives. None is not determinable, and `not_determinable` says why.

    Stresses are in kPa. `preconsolidation` holds σ′p by each method.
    """

    test: OedometerTest
    initial_void_ratio: float | None
    cc: float | None
    cc_is_lower_bound: bool
    cs: float | None
    preconsolidation: Mapping[str, float | None]
    adopted_preconsolidation: float | None
    ocr: float | None
    warnings: tuple[str, ...]
    not_determinable: Mapping[str, str]
    _increments: Sequence[Sequence[object]]

    def to_frame(self) -> "pd.DataFrame":
        """Each increment with its branch, av and mv (m²/MN), cv (m²/yr) and permeability (m/s)."""
        return table(INCREMENT_COLUMNS, self._increments)

    def __repr__(self) -> str:
        answers = {
            "Cc at least {:g}" if self.cc_is_lower_bound else "Cc {:g}": self.cc,
            "Cs {:g}": self.cs,
            "preconsolidation {:g} kPa": self.adopted_preconsolidation,
            "OCR {:g}": self.ocr,
        }
        return _described("OedometerResult", self.test.name, answers, len(self.warnings))


@dataclass(frozen=True, repr=False)
class LoadStepResult:
    """What one load step gives. None is not determinable, and `not_determinable` says why.

    `cv` is in m²/yr, by each method.
    """

    step: LoadStep
    cv: Mapping[str, float | None]
    c_alpha: float | None
    warnings: tuple[str, ...]
    not_determinable: Mapping[str, str]

    def __repr__(self) -> str:
        answers = {
            "cv {:g} m²/yr by root time": self.cv["taylor"],
            "cv {:g} m²/yr by log time": self.cv["casagrande"],
            "c_alpha {:g}": self.c_alpha,
        }
        return _described("LoadStepResult", self.step.name, answers, len(self.warnings))


@dataclass(frozen=True, repr=False)
class LabResults:
    """Every test and load step of a file. `failures` has the name and reason of those left out."""

    tests: list[OedometerResult]
    steps: list[LoadStepResult]
    failures: list[tuple[str, str]]
    warnings: list[str]

    def to_frame(self) -> "pd.DataFrame":
        """One row for each compression curve."""
        rows = (
            [each.test.name, each.test.depth, *(getattr(each, key) for key in _MAIN)]
            for each in self.tests
        )
        return table(("name", "depth", *_MAIN), rows)

    def __repr__(self) -> str:
        lines = [*map(repr, self.tests), *map(repr, self.steps)]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more"]
        counts = (f"{name}: {len(items)}" for name, items in vars(self).items() if items)
        return "\n  ".join([f"<LabResults, {', '.join(counts)}>", *lines])


@runtime_checkable
class LabContents(Protocol):
    """What `read_lab_file` returns."""

    @property
    def tests(self) -> Sequence[OedometerTest]: ...
    @property
    def steps(self) -> Sequence[LoadStep]: ...
    @property
    def failures(self) -> Sequence[tuple[str, str]]: ...
    @property
    def warnings(self) -> Sequence[str]: ...


@overload
def interpret(
    measured: OedometerTest,
    *,
    in_situ_stress: float | None = None,
    method: str = "casagrande",
    recompression_range: Range | None = None,
    virgin_range: Range | None = None,
    swelling_range: Range | None = None,
    casagrande_point: float | None = None,
    preconsolidation: float | None = None,
) -> OedometerResult: ...
@overload
def interpret(
    measured: LoadStep, *, early_range: Range | None = None, secondary_range: Range | None = None
) -> LoadStepResult: ...
@overload
def interpret(measured: LabContents, *, method: str = "casagrande") -> LabResults: ...
def interpret(measured: object, **choices: Any) -> OedometerResult | LoadStepResult | LabResults:
    """Interpret what `read_lab_file` returns, or one of its `tests` or `steps`.

    The constructions are automatic unless you overrule them. A range is a pair (from, to).

    For a test, in kPa: `in_situ_stress`, for OCR; `recompression_range`, `virgin_range` and
    `swelling_range`; `casagrande_point`; and the `method` whose σ′p is adopted, or your own
    `preconsolidation`.
    For a load step, in minutes: `early_range` and `secondary_range`.
    For a whole file: `method`. A test that cannot be interpreted is listed in `failures`.
    """
    if isinstance(measured, OedometerTest):
        return _test(measured, **choices)
    if isinstance(measured, LoadStep):
        return _step(measured, StepChoices(**choices))
    if isinstance(measured, LabContents):
        return _file(measured, **choices)
    raise InputError(
        f"interpret cannot take a {type(measured).__name__}. Give it what read_lab_file returns, "
        "or one of its tests or steps. For plain columns, use oedometer_summary."
    )


def _test(
    test: OedometerTest, in_situ_stress: float | None = None, **choices: Any
) -> OedometerResult:
    if in_situ_stress is not None:
        test = replace(test, in_situ_stress=in_situ_stress)
    result = interpret_test(test, CurveChoices(**choices))
    return OedometerResult(
        test,
        result.initial_void_ratio,
        index_of(result.cc),
        result.cc_is_lower_bound,
        index_of(result.cs),
        result.stresses,
        found(result.adopted_preconsolidation),
        found(result.ocr),
        result.warnings,
        result.not_determinable,
        [[getattr(row, key) for key in INCREMENT_COLUMNS] for row in result.increments],
    )


def _step(step: LoadStep, choices: StepChoices) -> LoadStepResult:
    result = interpret_step(step, choices)
    cv = {method: found(value) for method, value in result.cv.items()}
    return LoadStepResult(step, cv, found(result.c_alpha), result.warnings, result.not_determinable)


def _file(lab: LabContents, method: str = "casagrande") -> LabResults:
    check_method(method)
    results = LabResults([], [], list(lab.failures), list(lab.warnings))
    measured: list[OedometerTest | LoadStep] = [*lab.tests, *lab.steps]
    for each in measured:
        try:
            if isinstance(each, OedometerTest):
                results.tests.append(_test(each, method=method))
            else:
                results.steps.append(_step(each, StepChoices()))
        except InputError as error:
            results.failures.append((each.name, str(error)))
    return results
