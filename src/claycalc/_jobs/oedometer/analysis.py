"""Every test and load step of one file, interpreted, and set beside the correlations."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from claycalc._correlations.calibration import Calibration, calibrate
from claycalc._correlations.comparison import Estimate, compare_methods
from claycalc._correlations.samples import Sample, complete
from claycalc._errors import BlankError, InputError
from claycalc._files.lab.contents import Failure, LabFile
from claycalc._messages import Message
from claycalc._oedometer.interpret import interpret_test
from claycalc._oedometer.load_step import interpret_step
from claycalc._oedometer.records import CurveChoices, StepChoices
from claycalc._oedometer.results import CurveResult, StepResult, Undetermined, index_of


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
    def calibrates(self) -> bool:
        """Whether its Cc says how well a correlation fits the natural soil."""
        natural = not (self.choices.reconstituted or self.result.test.remoulded)
        return bool(self.cc and natural and not self.result.cc_is_lower_bound)


@dataclass
class Analysis:
    """`failures` are the tests that could not be read, then those that could not be interpreted."""

    failures: list[Failure]
    warnings: list[str]  # about the file as a whole
    tests: list[Interpreted] = field(default_factory=list)
    steps: list[StepResult] = field(default_factory=list)
    calibration: Calibration | Undetermined = field(default=Undetermined("there are no tests"))


def analyse(
    lab: LabFile,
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
