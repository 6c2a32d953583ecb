"""What an interpretation gives. Whatever the data do not support is an `Undetermined`."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log10
from typing import Literal, TypeVar

import numpy as np

from claycalc._catalogue import Values
from claycalc._messages import Message
from claycalc._oedometer.records import LoadStep, OedometerTest, Range

Branch = Literal["loading", "unloading", "reloading"]
# What a table of increments shows of each
INCREMENT_COLUMNS = ("stress", "void_ratio", "branch", "av", "mv", "cv", "permeability")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Undetermined:
    """Stands in place of a result, and says why."""

    reason: str  # a clause, such as "the test has no unloading"

    def __str__(self) -> str:
        return Message("not determinable: {}", self.reason)


def found(result: _Result | Undetermined) -> _Result | None:
    """A result, or None if it is not determinable."""
    return None if isinstance(result, Undetermined) else result


@dataclass(frozen=True)
class Axis:
    """One axis of a construction. Coordinates are plain values, also on a logarithmic axis."""

    title: str
    logarithmic: bool = False
    downward: bool = False


@dataclass(frozen=True)
class Trace:
    """Points to be joined by straight lines on the construction's axes."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]


@dataclass(frozen=True)
class Mark:
    """One named point."""

    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Construction:
    """A graphical method, ready to draw and to check by hand. The last mark is its answer."""

    x_axis: Axis
    y_axis: Axis
    readings: Trace
    lines: tuple[Trace, ...]
    marks: tuple[Mark, ...]


@dataclass(frozen=True)
class Slope:
    """The line e = intercept − index·log σ′, fitted by least squares."""

    index: float
    intercept: float  # void ratio at 1 kPa
    stress_range: Range
    points: int
    line: Trace  # over `stress_range`, in e–log σ′

    def void_ratio(self, stress: float) -> float:
        return self.intercept - self.index * log10(stress)


def index_of(slope: Slope | Undetermined) -> float | None:
    """Cc, Cs or the like as a plain number; None if it is not determinable."""
    return None if isinstance(slope, Undetermined) else slope.index


@dataclass(frozen=True)
class IncrementResult:
    """One increment. av, mv and k are None where its start is unknown or they are not positive."""

    stress: float  # kPa
    void_ratio: float
    branch: Branch
    av: float | None  # m²/MN
    mv: float | None  # m²/MN
    cv: float | None  # m²/yr
    permeability: float | None  # m/s
    void_index: float | None  # None without an intrinsic line
    c_alpha_strain: float | None  # the laboratory's, per log cycle of time


@dataclass(frozen=True)
class Loop:
    """One unloading, and the reloading that follows it."""

    from_stress: float  # kPa
    to_stress: float  # kPa
    cs: Slope | Undetermined
    cr: Slope | Undetermined  # first slope of the reloading line
    crc: Slope | Undetermined  # its second slope


@dataclass(frozen=True)
class Preconsolidation:
    """σ′p by one method."""

    stress: float  # kPa
    construction: Construction


@dataclass(frozen=True)
class Spread:
    """The methods that gave a σ′p, in kPa."""

    lowest: float
    median: float
    highest: float


@dataclass(frozen=True)
class SampleQuality:
    """Disturbance, judged by the compression back to the in-situ stress."""

    ratio: float  # Δe/e0
    rating: str


@dataclass(frozen=True)
class FieldCurve:
    """The compression curve of the undisturbed ground, rebuilt to 0.4·e0."""

    cc: float
    overconsolidated: bool
    construction: Construction


@dataclass(frozen=True)
class IntrinsicLine:
    """Burland's constants, from a reconstituted test or else from the liquid limit."""

    void_ratio_100: float
    cc_star: float
    measured: bool
    extrapolated: bool  # beyond the test's stresses, or outside the correlation's range


@dataclass(frozen=True)
class VoidIndex:
    """The loading curve against the ICL and the sedimentation line."""

    in_situ: float | None  # Iv of e0
    position: str  # of the in-situ state, in words; empty without one
    construction: Construction


@dataclass(frozen=True)
class ChaiFit:
    """ln(e + ec) straight against ln σ′, through (stress, void_ratio)."""

    void_ratio_shift: float  # ec
    log_slope: float  # λ1
    stress: float  # kPa, the first point of the fit
    void_ratio: float
    rmse: float  # in void ratio
    line: Trace  # in e–log σ′

    def straightened(self, void_ratio: Values) -> Values:
        """ln(e + ec), of numbers or cells."""
        return np.log(void_ratio + self.void_ratio_shift)


@dataclass(frozen=True)
class TrilinearFit:
    """The arguments of `ncl_trilinear`. A slope that the points do not support repeats the last."""

    n: float
    cc1: float
    cc2: float
    cc3: float
    stress2: float  # kPa
    stress3: float  # kPa
    rmse: float  # in void ratio
    line: Trace  # in e–log σ′

    @property
    def supported(self) -> dict[str, float]:
        """N, and only those slopes and changes of slope that the points support."""
        names = ("n", "cc1", "cc2", "stress2", "cc3", "stress3")[: 2 * (len(self.line.x) - 1)]
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class CurveResult:
    """Everything that one compression curve gives."""

    test: OedometerTest
    initial_void_ratio: float | None
    increments: tuple[IncrementResult, ...]  # in test order, without a first row at zero stress
    cc: Slope | Undetermined
    cc_is_lower_bound: bool  # the curve was still steepening, or never yielded
    cs: Slope | Undetermined
    loops: tuple[Loop, ...]
    preconsolidation: Mapping[str, Preconsolidation | Undetermined]  # by method
    spread: Spread | Undetermined
    adopted_preconsolidation: float | Undetermined  # kPa; see CurveChoices
    ocr: float | Undetermined
    quality: SampleQuality | Undetermined
    field_curve: FieldCurve | Undetermined
    intrinsic: IntrinsicLine | Undetermined
    void_index: VoidIndex | Undetermined
    chai: ChaiFit | Undetermined
    trilinear: TrilinearFit | Undetermined
    warnings: tuple[str, ...]  # the reader's, then the interpretation's

    @property
    def virgin_increments(self) -> list[IncrementResult]:
        """Those of first-time loading beyond σ′p, or all of them without a σ′p."""
        stress = found(self.adopted_preconsolidation) or 0
        return [row for row in self.increments if row.branch == "loading" and row.stress > stress]

    @property
    def stresses(self) -> dict[str, float | None]:
        """σ′p by each method, in kPa."""
        return {
            method: None if isinstance(each, Undetermined) else each.stress
            for method, each in self.preconsolidation.items()
        }

    @property
    def not_determinable(self) -> dict[str, str]:
        """The reason for each main result that is missing."""
        return _reasons({"cc": self.cc, "cs": self.cs, **self.preconsolidation, "ocr": self.ocr})


@dataclass(frozen=True)
class TimeFit:
    """One method's reading of a load step.

    d0 and d100 are in mm from the first reading, positive in the direction of movement.
    """

    cv: float | Undetermined  # m²/yr
    minutes: float  # t90, t50 or t88.5
    degree: float  # 0.9, 0.5 or 0.885
    d0: float
    d100: float
    construction: Construction


@dataclass(frozen=True)
class Secondary:
    """The straight tail against log time."""

    mm_per_cycle: float
    strain_per_cycle: float | Undetermined  # Cαε; needs the height
    c_alpha: float | Undetermined  # Δe per cycle; needs the void ratio too
    minutes_range: Range


@dataclass(frozen=True)
class StepResult:
    """Everything that one load step gives."""

    step: LoadStep
    fits: Mapping[str, TimeFit | Undetermined]  # by method
    secondary: Secondary | Undetermined
    warnings: tuple[str, ...]  # the reader's, then the interpretation's

    @property
    def cv(self) -> dict[str, float | Undetermined]:
        """By each method, in m²/yr."""
        return {
            method: fit if isinstance(fit, Undetermined) else fit.cv
            for method, fit in self.fits.items()
        }

    @property
    def c_alpha(self) -> float | Undetermined:
        """Δe per log cycle of time."""
        tail = self.secondary
        return tail if isinstance(tail, Undetermined) else tail.c_alpha

    @property
    def not_determinable(self) -> dict[str, str]:
        """The reason for each main result that is missing."""
        return _reasons({**self.cv, "secondary": self.secondary})


def _reasons(results: Mapping[str, object]) -> dict[str, str]:
    return {key: each.reason for key, each in results.items() if isinstance(each, Undetermined)}
