"""What a laboratory measured, and the choices that an engineer may make about it."""

from dataclasses import dataclass, field
from typing import NamedTuple

Range = tuple[float, float]  # from, to; both ends count


class Origin(NamedTuple):
    """Where in the laboratory's file a quantity was read."""

    quantity: str  # such as "stress" or "initial_void_ratio"
    place: str  # such as 'column C, "Void ratio"'


@dataclass(frozen=True)
class Increment:
    """The state at the end of one load increment or decrement."""

    stress: float  # kPa
    void_ratio: float
    cv: float | None = None  # m²/yr; k is derived from this one
    reported_mv: float | None = None  # m²/MN
    c_alpha_strain: float | None = None  # the laboratory's creep: strain per log cycle of time


@dataclass(frozen=True)
class IndexTests:
    """Index properties of the same sample."""

    liquid_limit: float | None = None  # %
    plastic_limit: float | None = None  # %
    water_content: float | None = None  # %
    specific_gravity: float | None = None


@dataclass(frozen=True)
class Reported:
    """The laboratory's own interpretation. It is shown beside ours and never feeds it."""

    preconsolidation: float | None = None  # kPa
    cc: float | None = None
    cs: float | None = None


@dataclass(frozen=True, repr=False)
class OedometerTest:
    """One specimen, with its increments in test order.

    A first increment at zero stress stands for `initial_void_ratio` when that is not given.
    """

    name: str
    increments: tuple[Increment, ...]
    initial_void_ratio: float | None = None
    in_situ_stress: float | None = None  # kPa, vertical effective
    depth: float | None = None  # m
    description: str = ""
    index: IndexTests = field(default_factory=IndexTests)
    reported: Reported = field(default_factory=Reported)
    warnings: tuple[str, ...] = ()  # the reader's
    location: str = ""  # the borehole or pit
    bulk_density: float | None = None  # Mg/m³, before the test
    condition: str = ""  # as the laboratory wrote it, such as "Undisturbed"
    remoulded: bool = False  # or recompacted: its yield stress is not that of the ground
    origins: tuple[Origin, ...] = field(default=(), compare=False)
    unused: tuple[str, ...] = field(default=(), compare=False)  # columns and cells passed over

    def __repr__(self) -> str:
        greatest = max((increment.stress for increment in self.increments), default=0)
        initial = "" if self.initial_void_ratio is None else f", e0 {self.initial_void_ratio:.3f}"
        return (
            f"<OedometerTest {self.name!r}: {len(self.increments)} points to {greatest:g} kPa"
            f"{initial}{_count_of(self.warnings)}>"
        )


@dataclass(frozen=True)
class CurveChoices:
    """Overrides for a compression curve. Stresses are in kPa, and None means automatic."""

    recompression_range: Range | None = None  # the line before yield
    virgin_range: Range | None = None  # the line after yield, and so Cc
    swelling_range: Range | None = None  # Cs
    casagrande_point: float | None = None  # stress at the point of greatest curvature
    method: str = "casagrande"  # whose σ′p is adopted for OCR and the field curve
    preconsolidation: float | None = None  # adopted in place of any method's
    reconstituted: bool = False


@dataclass(frozen=True, repr=False)
class LoadStep:
    """The readings of one load step. They may have either sign, and any datum."""

    name: str
    minutes: tuple[float, ...]  # since the load was applied
    settlement_mm: tuple[float, ...]
    drainage_path_mm: float | None = None  # without it, there are times but no cv
    height_mm: float | None = None  # at the start of the step; for Cα
    void_ratio: float | None = None  # at the start of the step; for Cα
    warnings: tuple[str, ...] = ()  # the reader's
    origins: tuple[Origin, ...] = field(default=(), compare=False)
    unused: tuple[str, ...] = field(default=(), compare=False)  # columns and cells passed over

    def __repr__(self) -> str:
        movement = max(self.settlement_mm, default=0) - min(self.settlement_mm, default=0)
        return (
            f"<LoadStep {self.name!r}: {len(self.minutes)} readings, {movement:.3f} mm in "
            f"{max(self.minutes, default=0):g} min{_count_of(self.warnings)}>"
        )


def _count_of(warnings: tuple[str, ...]) -> str:
    return f", {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""


@dataclass(frozen=True)
class StepChoices:
    """Overrides for a load step. Times are in minutes, and None means automatic."""

    early_range: Range | None = None  # the straight part against root time
    secondary_range: Range | None = None  # the straight tail against log time


class Failure(NamedTuple):
    """A test that could not be read or interpreted. The others go on."""

    name: str
    reason: str
