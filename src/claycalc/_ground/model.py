"""The description of a settlement case. Depths are below the original ground surface."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._ground.soil_models import model_of
from claycalc._messages import Message, Subject

Floats = NDArray[np.float64]
Part = Literal["layer", "load", "drains", "case", "footing", "point", "limits"]


class _Record:
    """Prints as the call that makes it, with only the fields that were given."""

    def __repr__(self) -> str:
        record: Any = self
        given = (
            f"{each.name}={value!r}"
            for each in fields(record)
            if repr(value := getattr(self, each.name)) != repr(each.default)
        )
        return f"{type(self).__name__}({', '.join(given)})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Layer(_Record):
    """One layer of soil. Only the parameters of its `model` are used.

    cc: `void_ratio`, `cc`, `cs`.
    mv: `mv`.
    chai: `void_ratio`, `log_slope`, `void_ratio_shift`, and `cs` below yield.
    ncl: `cc`, `cs`, and `void_ratio` or `n`; for more slopes, `cc2`, `stress2`, `cc3`, `stress3`.
    icl: `cc` (that is Cc*), `line`, `cs`, and `void_ratio` or `void_ratio_100`.
    ratios: `compression_ratio`, and `recompression_ratio` below yield.
    janbu: `modulus_number`, `stress_exponent`, and `recompression_modulus_number` below yield.
    elastic: `youngs_modulus`, `poissons_ratio`.
    incompressible: none.

    For ncl and icl, `liquid_limit` and `specific_gravity` are enough: the line is then Al-Badran's
    or Burland's, unless `method` names another.
    A blank model follows from the parameters given, and `cc = 0` marks an incompressible layer.
    Give at most one of `ocr`, `preconsolidation` and `pop`; none means normally consolidated.
    A field such as `cc_from` names the correlation that estimates its parameter if that is blank.
    With any model but elastic, `youngs_modulus` and `poissons_ratio` give immediate settlement.
    """

    thickness: float  # m
    unit_weight: float  # kN/m³, bulk
    name: str = ""
    model: str | None = None

    void_ratio: float | None = None  # before loading
    cc: float | None = None
    cs: float | None = None
    mv: float | None = None  # m²/MN
    log_slope: float | None = None  # Chai's λ1
    void_ratio_shift: float | None = None  # Chai's ec
    n: float | None = None  # void ratio on the NCL at 1 kPa
    cc2: float | None = None
    cc3: float | None = None
    stress2: float | None = None  # kPa
    stress3: float | None = None  # kPa
    void_ratio_100: float | None = None
    line: str = "burland_1990"

    ocr: float | None = None
    preconsolidation: float | None = None  # kPa
    pop: float | None = None  # kPa
    swell_pressure: float | None = None  # kPa; the layer is taken to be wetted, and heaves on cs

    cv: float | None = None  # m²/yr; give this or permeability
    ch: float | None = None  # m²/yr; blank: as cv
    permeability: float | None = None  # m/s, vertical, before loading
    horizontal_permeability: float | None = None  # m/s; blank: as vertical
    ck: float | None = None  # blank: half the void ratio
    free_draining: bool = False
    c_alpha: float | None = None

    liquid_limit: float | None = None  # %
    plastic_limit: float | None = None  # %
    shrinkage_limit: float | None = None  # %
    water_content: float | None = None  # %
    specific_gravity: float | None = None
    undrained_strength: float | None = None  # kPa
    mineral: str | None = None
    void_ratio_from: str | None = None
    cc_from: str | None = None
    cs_from: str | None = None
    mv_from: str | None = None
    ncl_from: str | None = None  # for all six parameters of the ncl model
    void_ratio_100_from: str | None = None
    preconsolidation_from: str | None = None
    cv_from: str | None = None
    permeability_from: str | None = None

    sublayers: int | None = None  # this many of equal thickness; blank: chosen for accuracy

    compression_ratio: float | None = None  # strain per log10 cycle, Cc/(1 + e0)
    recompression_ratio: float | None = None
    creep_ratio: float | None = None  # in place of c_alpha, with any model
    modulus_number: float | None = None  # Janbu's m
    recompression_modulus_number: float | None = None
    stress_exponent: float | None = None  # Janbu's j; blank: 0
    youngs_modulus: float | None = None  # MPa
    poissons_ratio: float | None = None

    unit_weight_above_water: float | None = None  # kN/m³; blank: as unit_weight
    piezometric_depth: float | None = None  # m to the level in a standpipe; negative if artesian
    final_piezometric_depth: float | None = None  # m; blank: no change

    strength_ratio: float | None = None  # S of SHANSEP; blank: from undrained_strength, or 0.22
    strength_exponent: float | None = None  # m of SHANSEP; blank: 0.8

    method: str | None = None  # gives the whole NCL or ICL, such as "Model 2"
    slurry_water_content: float | None = None  # % at which it is reconstituted; blank: at LL
    origin: str = ""  # where its parameters came from, for the page to sign


@dataclass(frozen=True, kw_only=True, repr=False)
class Load(_Record):
    """One load, or a lowering of the water table.

    wide: `pressure`.
    strip: `pressure`, `width`.
    rectangle: `pressure`, `width` (along x), `length` (along y).
    circle: `pressure`, `diameter`.
    embankment: `pressure` under the crest, `width` of the crest, `slope_width` of each side.
    polygon: `pressure`, and the (x, y) of its corners as `points`.
    section: `unit_weight`, and its (x, height) from left to right as `points`. A `height` scales
        it, and a `pressure` in place of both is that under its highest point.
    drawdown: `drawdown`. With a `diameter` and `radius_of_influence` it dies away with distance.

    A fill may give `height` and `unit_weight` in place of `pressure`, and an `excavation` its
    `depth`. An `existing` load is part of the initial stress. A `widening` gives the new outline
    of an existing bank, and adds only the fill between the two.

    Strips, embankments and sections run along y. A load with an `end` is a temporary surcharge: it
    acts in the solution in time, and is no part of the static total.
    """

    shape: str = "wide"
    pressure: float | None = None  # kPa, net, at the founding depth; negative unloads
    name: str = ""
    width: float | None = None  # m
    length: float | None = None  # m
    diameter: float | None = None  # m
    slope_width: float | None = None  # m, in plan
    drawdown: float | None = None  # m by which the water table falls
    x: float = 0.0  # m, of the centre
    y: float = 0.0
    depth: float = 0.0  # m, founding depth
    start: float = 0.0  # yr
    ramp_time: float = 0.0  # yr over which the load rises evenly
    end: float | None = None  # yr at which it is removed
    height: float | None = None  # m of fill; with unit_weight, in place of pressure
    unit_weight: float | None = None  # kN/m³, of the fill
    unit_weight_below_water: float | None = None  # kN/m³, bulk; blank: as unit_weight
    right_slope_width: float | None = None  # m, on the side of greater x; blank: as slope_width
    existing: bool = False  # it was there before, and the ground has settled under it
    excavation: bool = False  # the soil above `depth` is dug out; in place of pressure
    points: Sequence[Sequence[float]] | str | None = None  # m from (x, y); as text, "0 0; 6 3; 9 0"
    radius_of_influence: float | None = None  # m from the centre, beyond which there is no drawdown
    widening: bool = False  # the outline includes the existing banks
    rigid: bool = False  # it has one settlement, wherever the point lies on it


@dataclass(frozen=True, kw_only=True, repr=False)
class Footing(_Record):
    """One row of a column schedule: a load, and a point whose settlement is wanted.

    Give `force` or `pressure`, and `width` or `diameter`.
    """

    x: float  # m, of the centre
    y: float = 0.0
    name: str = ""
    force: float | None = None  # kN, net
    pressure: float | None = None  # kPa, net, at the founding depth
    width: float | None = None  # m, along x
    length: float | None = None  # m, along y; blank: as width
    diameter: float | None = None  # m
    depth: float = 0.0  # m, founding depth
    start: float = 0.0  # yr
    ramp_time: float = 0.0  # yr over which the load rises evenly
    rigid: bool = False  # otherwise its settlement is that of its centre
    building: str = ""  # distortion is measured between the footings that share this


@dataclass(frozen=True, kw_only=True, repr=False)
class Point(_Record):
    """A named place. Points that share a `line`, such as a wall or a pipe, are joined in order."""

    x: float  # m
    y: float = 0.0
    name: str = ""
    line: str = ""


@dataclass(frozen=True, kw_only=True, repr=False)
class Limits(_Record):
    """What every footing, named point and line must keep within. Give any of them."""

    total: float | None = None  # m of design settlement
    remaining: float | None = None  # m of downward movement after the date
    after: float | None = None  # yr, that date; blank: the end of loading
    differential: float | None = None  # m, between neighbours or along a line
    distortion: float | None = None  # angular distortion, as 500 for 1 in 500
    tilt: float | None = None  # likewise
    deflection: float | None = None  # deflection ratio, likewise


@dataclass(frozen=True, kw_only=True, repr=False)
class Drains(_Record):
    """A grid of vertical drains that run down from the surface.

    They cover the footprint of the new loads, unless a zone is given: a strip by `zone_width`, a
    rectangle by that and `zone_length`, or a polygon by `zone_points`.
    """

    spacing: float  # m
    diameter: float  # m, equivalent
    pattern: str = "triangular"
    smear_ratio: float = 1.0  # diameter of the smeared zone over that of the drain
    permeability_ratio: float = 1.0  # kh/ks
    depth: float | None = None  # m; blank: through every layer
    start: float = 0.0  # yr
    discharge_capacity: float | None = None  # m³/yr of one drain; blank: no well resistance
    vacuum: float | None = None  # kPa of suction in the drains
    vacuum_start: float | None = None  # yr; blank: when the drains are installed
    vacuum_end: float | None = None  # yr at which the pumps stop
    membrane: bool = False  # the surface is sealed, so that the vacuum acts there too
    zone_width: float | None = None  # m, along x
    zone_length: float | None = None  # m, along y
    zone_x: float = 0.0  # m, of its centre
    zone_y: float = 0.0
    zone_points: Sequence[Sequence[float]] | str | None = None  # m from (zone_x, zone_y)


@dataclass(frozen=True, kw_only=True, repr=False)
class SettlementCase(_Record):
    """The ground, from the top down, its loads, and the point in plan that is calculated."""

    layers: Sequence[Layer]
    loads: Sequence[Load]
    water_depth: float  # m; negative for standing water
    x: float = 0.0  # m
    y: float = 0.0
    spread: str = "boussinesq"
    drainage: str = "both"  # which of the top and bottom faces drain
    drains: Drains | None = None
    creep_start: float | None = None  # yr; blank: when each soil is 95 % consolidated
    design_life: float = 50.0  # yr to which secondary compression is counted as still to come
    large_strain: bool = False  # drainage paths shorten as the soil compresses
    creep: str = "classical"  # or "isotache"
    submergence: bool = False  # fill and soil lose weight as they sink below the water table
    natural_strain: bool = False  # a slice compresses by h·(1 − exp(−ε))
    unit_weight_of_water: float = UNIT_WEIGHT_OF_WATER  # kN/m³
    piezometric_start: float = 0.0  # yr at which the layers' piezometric levels change
    history_measured: str | None = None  # σ′p is from "under" or "beside" any existing fill
    footings: Sequence[Footing] = ()  # they act as loads do
    points: Sequence[Point] = ()  # `settlement_in_plan` gives these and the footings
    limits: Limits | None = None  # and its verdict on these


class CaseError(InputError):
    """A fault in one field of a case, so that a caller can point at where it was typed."""

    def __init__(self, part: Part, index: int | None, field: str, problem: str) -> None:
        super().__init__(part, index, field, problem)
        self.part = part
        self.index = index  # of the layer or load, from 0
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        if self.index is not None:
            return Message("{}: {}", Subject(self.part.capitalize(), self.index), self.problem)
        return self.problem if self.part == "case" else f"{self.part.title()}: " + self.problem


def boundaries(case: SettlementCase) -> list[Any]:
    """The depth of the top of each layer, and then of the base."""
    depths = [0.0]
    for layer in case.layers:
        depths.append(depths[-1] + layer.thickness)
    return depths


def drains_freely(layer: Layer) -> bool:
    """True if the layer never holds excess pore pressure, and so drains its neighbours."""
    model = model_of(layer)
    slow = layer.permeability is not None or (model.compresses and layer.cv is not None)
    return layer.free_draining or (model.drains_freely and not slow)


def layer_title(index: int, layer: Layer) -> Message:
    """A layer as the subject of a message."""
    return Message("{}", Subject("Layer", index, layer.name))
