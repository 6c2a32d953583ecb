"""Every test and load step of one file, interpreted, and set beside the correlations."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from statistics import median
from typing import NamedTuple, Protocol

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._correlations.calibration import Calibration, calibrate
from claycalc._correlations.comparison import Estimate, compare_methods
from claycalc._correlations.samples import Sample, complete
from claycalc._errors import BlankError, InputError
from claycalc._messages import Message
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.load_step import interpret_step
from claycalc._oedometer.records import CurveChoices, Failure, LoadStep, OedometerTest, StepChoices
from claycalc._oedometer.results import CurveResult, StepResult, Undetermined, found, index_of

_REACH = 2  # times the range of the calibrated values


class Measurements(Protocol):
    """What a laboratory's file holds."""

    tests: list[OedometerTest]
    steps: list[LoadStep]
    failures: list[Failure]
    warnings: list[str]


class Interpreted(NamedTuple):
    """One compression curve."""

    result: CurveResult
    choices: CurveChoices
    sample: Sample
    estimates: list[Estimate]  # of Cc, the most accurate method first

    @property
    def name(self) -> str:
        """The test's name."""
        return self.result.test.name

    @property
    def cc(self) -> float | None:
        """The measured Cc, which may be a lower bound."""
        return index_of(self.result.cc)

    @property
    def cs(self) -> float | None:
        """The measured Cs."""
        return index_of(self.result.cs)

    @property
    def natural(self) -> bool:
        """False for a reconstituted or remoulded specimen."""
        return not (self.choices.reconstituted or self.result.test.remoulded)

    @property
    def calibrates(self) -> bool:
        """Whether its Cc says how well a correlation fits the natural soil."""
        return bool(self.cc and self.natural and not self.result.cc_is_lower_bound)

    def estimate(self, method: str) -> Estimate | None:
        """Its Cc by one correlation, if that gives any."""
        usable = (each for each in self.estimates if not math.isnan(each.value))
        return next((each for each in usable if each.formula.name == method), None)

    def as_layer(self) -> dict[str, float | None]:
        """Its values for a layer. cv and Cα are medians over the first-time loading past σ′p."""
        result, index = self.result, self.result.test.index
        stress, void_ratio = found(result.adopted_preconsolidation), result.initial_void_ratio
        cv = [row.cv for row in result.virgin_increments if row.cv]
        creep = [row.c_alpha_strain for row in result.virgin_increments if row.c_alpha_strain]
        weight = None
        if void_ratio and index.specific_gravity and index.water_content:
            water = min(index.water_content * index.specific_gravity / 100, void_ratio)
            weight = UNIT_WEIGHT_OF_WATER * (index.specific_gravity + water) / (1 + void_ratio)
        return {
            "unit_weight": weight,
            "void_ratio": void_ratio,
            "cc": self.cc,
            "cs": self.cs,
            "preconsolidation": stress,
            "cv": median(cv) if cv else None,
            "c_alpha": median(creep) * (1 + void_ratio) if creep and void_ratio else None,
        }


@dataclass
class Analysis:
    """`failures` are the tests that could not be read, then those that could not be interpreted."""

    failures: list[Failure]
    warnings: list[str]  # about the file as a whole
    tests: list[Interpreted] = field(default_factory=list)
    steps: list[StepResult] = field(default_factory=list)
    calibration: Calibration | Undetermined = field(default=Undetermined("there are no tests"))

    def calibrated(self) -> dict[str, float]:
        """Cc by name. A calibration on peats says nothing of a stiff clay, so far ones get none."""
        if isinstance(self.calibration, Undetermined):
            return {}
        best = self.calibration.best
        estimates = ((test, test.estimate(best.method)) for test in self.tests)
        values = {test.name: each.value * best.bias for test, each in estimates if each}
        fitted = [values[t.name] for t in self.tests if t.calibrates and t.name in values]
        low, high = min(fitted) / _REACH, max(fitted) * _REACH
        return {name: value for name, value in values.items() if low <= value <= high}


def analyse(
    lab: Measurements,
    curve_choices: Mapping[str, CurveChoices] | None = None,
    step_choices: Mapping[str, StepChoices] | None = None,
) -> Analysis:
    """Choices go by name. A test that fails is recorded, and the others go on."""
    analysis = Analysis(list(lab.failures), list(lab.warnings))
    for test in lab.tests:
        choices = (curve_choices or {}).get(test.name, CurveChoices())
        try:
            analysis.tests.append(_compared(interpret_test(test, choices), choices))
        except InputError as error:
            analysis.failures.append(Failure(test.name, str(error)))
    for step in lab.steps:
        try:
            ranges = (step_choices or {}).get(step.name, StepChoices())
            analysis.steps.append(interpret_step(step, ranges))
        except InputError as error:
            analysis.failures.append(Failure(step.name, str(error)))
    analysis.calibration = _calibration([test for test in analysis.tests if test.calibrates])
    return analysis


def _compared(result: CurveResult, choices: CurveChoices) -> Interpreted:
    sample, estimates = Sample({}, {}), []
    try:
        sample = complete(
            asdict(result.test.index) | {"initial_void_ratio": result.initial_void_ratio}
        )
    except InputError as error:
        warning = Message("Cc is not compared with the correlations: {}", error)
        result = replace(result, warnings=(*result.warnings, warning))
    with suppress(BlankError):
        estimates = compare_methods("cc", sample)
    return Interpreted(result, choices, sample, estimates)


def _calibration(tests: list[Interpreted]) -> Calibration | Undetermined:
    try:
        return calibrate([test.sample for test in tests], [test.cc or math.nan for test in tests])
    except BlankError:
        return Undetermined(
            "it needs three natural specimens that reached the virgin line and have e0, w or LL"
        )
