"""What a site investigation recorded. Depths are in metres below each hole's ground level."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from claycalc._ground.model import Layer
from claycalc._oedometer.records import OedometerTest


class Stratum(NamedTuple):
    """One row of a log."""

    top: float
    base: float
    description: str = ""
    legend: str = ""  # the AGS legend code, such as "201" for clay
    formation: str = ""  # its geological name or code
    by_cone: bool = False  # inferred from a cone's readings


class WaterLevel(NamedTuple):
    """A strike, or the highest reading of one installation."""

    depth: float
    kind: Literal["reading", "strike"]
    words: str  # such as "strike at 3.20 m, which stood at 2.80 m after 20 min"
    intake: float | None = None  # the depth of the strike, or of the top of the response zone


class Sample(NamedTuple):
    """The index tests or the density of one sample."""

    depth: float
    water_content: float | None = None  # %
    liquid_limit: float | None = None  # %
    plastic_limit: float | None = None  # %
    specific_gravity: float | None = None
    bulk_density: float | None = None  # Mg/m³


StrengthTest = Literal["vane", "triaxial", "hand", "spt"]


class Strength(NamedTuple):
    """An undrained strength in kPa, or the blow count N60 of an SPT."""

    depth: float
    test: StrengthTest
    value: float


class ConeReading(NamedTuple):
    """In kPa."""

    depth: float
    resistance: float  # qt, or qc where there is no pore pressure to correct it by
    friction: float | None = None  # fs
    pore_pressure: float | None = None  # u2


@dataclass(eq=False)
class Hole:
    """A borehole, pit or cone."""

    name: str
    position: tuple[float, float] | None = None  # easting and northing, m
    strata: list[Stratum] = field(default_factory=list)
    water: list[WaterLevel] = field(default_factory=list)
    dry_to: float | None = None  # the depth to which it is logged as dry
    samples: list[Sample] = field(default_factory=list)
    tests: list[OedometerTest] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # the reader's
    level: float | None = None  # of the ground, m above a datum
    chainage: float | None = None  # m
    strengths: list[Strength] = field(default_factory=list)
    cone: list[ConeReading] = field(default_factory=list)
    tubes: dict[float, float] = field(default_factory=dict)  # each tube sample's base, by its top

    def distance(self, other: "Hole") -> float | None:
        """In plan, in metres."""
        if other is self:
            return 0.0
        own, theirs = self.position, other.position
        return math.dist(own, theirs) if own and theirs else None

    def height_above(self, other: "Hole") -> float:
        """Of its ground level. Ground of unknown level is taken as flat."""
        return 0.0 if self.level is None or other.level is None else self.level - other.level


@dataclass
class Site:
    """The holes of one file."""

    holes: list[Hole]
    project: str = ""
    job_number: str = ""
    warnings: list[str] = field(default_factory=list)  # about the file as a whole
    unused: list[str] = field(default_factory=list)  # its groups that bear on settlement


Basis = Literal["log", "own tests", "nearby tests", "correlation", "assumed", "given", "missing"]


class Value(NamedTuple):
    """One input of a settlement calculation. If it is missing, `origin` says what follows."""

    value: float | str | None
    basis: Basis
    origin: str
    cautions: tuple[str, ...] = ()
    # Where no measurement fixes it: the least and the greatest that it might plausibly be
    plausible: tuple[float, float] | None = None

    @property
    def number(self) -> float:
        """The value, or 0 if it is no number."""
        return 0.0 if self.value is None or isinstance(self.value, str) else self.value


@dataclass(frozen=True)
class GroundModel:
    """The ground at one hole. `layers`, `water_depth` and `drainage` suit a `SettlementCase`.

    While there are `questions`, some values are provisional. `warnings` say where the evidence
    disagrees, and `notes` what else was assumed or left out. The two settlements, in metres, are
    under the wide load for which the model was made: by its layers, and straight from the
    specimens' curves, which is None without an oedometer test.
    """

    layers: list[Layer]
    water_depth: float
    drainage: str
    questions: list[str]
    warnings: list[str]
    notes: list[str]
    settlement: float
    settlement_from_curves: float | None


def rounded(number: float) -> float:
    """To three figures, which is as much as a test supports."""
    return float(f"{number:.3g}")
