"""The worked example: made-up tests on a soft clay."""

from itertools import zip_longest

from claycalc._catalogue.quantities.laboratory import STEP_COLUMNS, TEST_COLUMNS
from claycalc._files.lab.contents import LabFile
from claycalc._forms.form import Contents
from claycalc._jobs.oedometer.opening import contents_of
from claycalc._oedometer.records import Increment, IndexTests, LoadStep, OedometerTest

_STRESSES = [0, 12.5, 25, 50, 100, 200, 400, 800, 1600, 400, 100, 25]


def _increments(
    stresses: list[float], void_ratios: list[float], cv: list[float]
) -> tuple[Increment, ...]:
    return tuple(Increment(*row) for row in zip_longest(stresses, void_ratios, [None, *cv]))


def example() -> Contents:
    """Three specimens down one borehole, and one load step of the first."""
    tests = [
        OedometerTest(
            "BH1 4.00 m",
            _increments(
                TEST_COLUMNS["stress"].example,
                TEST_COLUMNS["void_ratio"].example,
                [9.5, 8.1, 6.4, 2.2, 1.3, 1.4],
            ),
            in_situ_stress=45,
            depth=4,
            description="Soft grey clay",
            index=IndexTests(78, 30, 70, 2.7),
        ),
        OedometerTest(
            "BH1 7.00 m",
            _increments(
                _STRESSES,
                [1.62, 1.611, 1.599, 1.582, 1.548, 1.412, 1.243, 1.079, 0.921, 0.962, 1.013, 1.068],
                [11, 9.8, 8.6, 5.1, 1.7, 1.6, 1.8, 2.0],
            ),
            in_situ_stress=65,
            depth=7,
            description="Soft grey silty clay",
            index=IndexTests(68, 27, 60, 2.7),
        ),
        OedometerTest(
            "BH1 10.00 m",
            _increments(
                _STRESSES,
                [1.24, 1.234, 1.226, 1.214, 1.197, 1.149, 1.031, 0.908, 0.789, 0.818, 0.856, 0.897],
                [14, 13, 11, 9.2, 4.3, 2.4, 2.5, 2.8],
            ),
            in_situ_stress=88,
            depth=10,
            description="Firm grey silty clay",
            index=IndexTests(55, 24, 46, 2.7),
        ),
    ]
    step = LoadStep(
        "BH1 4.00 m, 200 kPa",
        tuple(STEP_COLUMNS["minutes"].example),
        tuple(STEP_COLUMNS["settlement_mm"].example),
        drainage_path_mm=6.7,
        height_mm=13.9,
        void_ratio=1.77,
    )
    return contents_of(LabFile(tests, [step], project="Example with made-up data"))
