"""What every soil model provides.

A law is a plain expression that branches only on which fields are blank. The fields may hold
numbers, arrays or cells, so the same code calculates and prints for Excel.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from claycalc._catalogue import Quantity, Values, named
from claycalc._ground.rule import Rule, given
from claycalc._messages import Message

HISTORY_FIELDS = ("ocr", "preconsolidation", "pop")
LN_10 = math.log(10)

# The heading and unit of each named step of a law, in the order of the calculation
STEPS = {
    "yield": ("σ′p", "kPa"),
    "start": ("σ′i", "kPa"),
    "void_ratio": ("e0", ""),
    "line_from": ("Line at σ′p", ""),
    "line_to": ("Line at the end", ""),
    "elastic": ("Δe on Cs", ""),
    "virgin": ("Δe virgin", ""),
    "change": ("Δe", ""),
    "elastic_strain": ("ε below σ′p", ""),
    "virgin_strain": ("ε virgin", ""),
    "strain": ("ε", ""),
}


@dataclass(frozen=True, kw_only=True)
class AnyLayer(Protocol):
    """What the models read of a checked `Layer`, in which the fields that they need are not blank.

    A parameter is a number, an array for many cases at once, or a cell of a sheet.
    """

    model: Values  # its name, once the layer is prepared
    line: str
    cc_from: str | None
    void_ratio: Values
    cc: Values
    cs: Values
    mv: Values
    log_slope: Values
    void_ratio_shift: Values
    cc2: Values
    cc3: Values
    stress2: Values
    stress3: Values
    compression_ratio: Values
    recompression_ratio: Values
    modulus_number: Values
    recompression_modulus_number: Values
    stress_exponent: Values
    youngs_modulus: Values
    poissons_ratio: Values
    ocr: Values
    preconsolidation: Values
    pop: Values
    swell_pressure: Values
    c_alpha: Values
    creep_ratio: Values


class State(NamedTuple):
    """The soil before loading. What a model lacks is NaN."""

    start: Values  # kPa carried by the skeleton
    yield_stress: Values
    void_ratio: Values


class Compression(NamedTuple):
    """The response to one change of stress."""

    state: State
    law_strain: Values  # by the law alone
    unlimited: Values  # the same, or with natural strain 1 − exp(−ε)
    strain: Values  # the same, held short of closing every void: settlement over thickness


class Swelling(NamedTuple):
    """Off the virgin line, ε = slope·((σ′/σ′i)^j − 1)/j, which at j = 0 is slope·ln(σ′/σ′i)."""

    slope: Values
    exponent: Values = 0.0


class SoilModel(ABC):
    """A model's parameters, checks, law and description."""

    name: str
    title: str
    synonyms: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    signs: tuple[str, ...] = ()  # fields that choose this model when a layer names none
    quantities: tuple[Quantity, ...] = ()  # of the parameters that the catalogue does not have
    rigid_at_zero: str | None = None  # the field in which 0 marks an incompressible layer
    swelling_field: str | None = None  # the parameter of its swelling line, if it has one
    correlation_prefix: str | None = None  # tried first when a correlation's name is shortened

    compresses = True
    yields = False  # it has a preconsolidation stress
    follows_void_ratio = False  # its law gives Δe
    drains_freely = False  # unless the layer says how water flows through it
    stiffens_without_limit = False  # its mv vanishes faster than 1/σ′
    uses_elastic_constants = False  # then they give no immediate settlement as well

    @abstractmethod
    def describe(self, layer: AnyLayer) -> str:
        """The law in words, with its source."""

    @abstractmethod
    def strain(self, layer: AnyLayer, state: State, stress: Values) -> Values:
        """The strain when the stress goes one way from its starting value."""

    @abstractmethod
    def swelling(self, layer: AnyLayer, state: State) -> Swelling:
        """The line of unloading and reloading."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The numbers that the law reads, beside the stress history."""
        return (*self.required, *self.optional)

    def suits(self, layer: AnyLayer) -> bool:
        """Whether a layer that names no model has the look of this one."""
        for name in self.signs:  # noqa: SIM110 (every model asks, and a loop is quickest)
            if getattr(layer, name) is not None:
                return True
        return False

    def gives_way_to(self, other: "SoilModel") -> bool:
        """Whether a layer that suits both is meant for the other."""
        return False

    def rules(self, layer: AnyLayer) -> Iterator[Rule]:
        """What the layer's parameters must satisfy, in the order of checking."""
        for name in self.needs(layer):
            if getattr(layer, name) is None:
                rigid = " Use 0 for an incompressible layer." if name == self.rigid_at_zero else ""
                problem = Message("`{}` is blank; the {} model needs it.{}", name, self.name, rigid)
                yield Rule(True, name, problem, f"needs {name}")
        if layer.swell_pressure is not None and not self.yields:
            problem = Message("needs `cs`, not the {} model", self.name)
            yield Rule(True, "swell_pressure", problem, "cannot heave")

    def needs(self, layer: AnyLayer) -> tuple[str, ...]:
        """The fields that this layer may not leave blank."""
        return self.required

    def sublayer_rules(self, layer: AnyLayer, at: Compression, final: Values) -> Iterator[Rule]:
        """Where the law gives a number that is no answer."""
        yield from ()

    def unit_warnings(self, layer: AnyLayer) -> Iterator[str]:
        """Parameters that are possible, but more likely typed in another unit."""
        yield from ()

    def state(self, layer: AnyLayer, initial: Values) -> State:
        """The soil under its overburden σ′0."""
        return State(initial, np.nan, own_void_ratio(layer))

    def compress(
        self, layer: AnyLayer, initial: Values, final: Values, natural_strain: bool = False
    ) -> Compression:
        """The drained response from σ′0 to σ′f."""
        state = self.state(layer, initial)
        law = self.strain(layer, state, final)
        unlimited = 1 - np.exp(-law) if natural_strain else law
        limited = np.minimum(unlimited, self.greatest_strain(state)) if self.yields else unlimited
        return Compression(state, law, unlimited, named("strain", limited))

    def greatest_strain(self, state: State) -> Values:
        """The most that a slice is allowed to shorten by."""
        return math.inf

    def virgin_slope(self, layer: AnyLayer, state: State) -> Values | None:
        """Strain for each unit of ln σ′ on the virgin line, if that is a constant."""
        return None

    def creep_slope(self, layer: AnyLayer, state: State) -> Values:
        """Strain for each unit of ln t. It is NaN if the layer has Cα and no void ratio."""
        if layer.creep_ratio is not None:
            return layer.creep_ratio / LN_10
        return 0.0 if layer.c_alpha is None else layer.c_alpha / (1 + state.void_ratio) / LN_10

    def branch(self, initial: Values, state: State, final: Values) -> Values:
        """The part of the compression curve that a sublayer follows, in words."""
        return self.name

    def form(self, layer: AnyLayer) -> Hashable:
        """Layers of one form have the same expressions, and can be `joined`."""
        return self.name, layer.line, *given(layer, self._joined_fields)

    def joined(self, layers: Sequence[AnyLayer], counts: Sequence[int]) -> AnyLayer:
        """One layer whose parameters are arrays, with each layer's repeated `counts` times."""
        joint = copy.copy(layers[0])
        for name in given(joint, self._joined_fields):
            vars(joint)[name] = np.repeat([getattr(layer, name) for layer in layers], counts)
        return joint

    @property
    def _joined_fields(self) -> tuple[str, ...]:
        return (*self.parameters, "c_alpha", "creep_ratio")


def own_void_ratio(layer: AnyLayer) -> Values:
    """The e0 that a layer gives, or NaN."""
    return np.nan if layer.void_ratio is None else named("void_ratio", layer.void_ratio)


def porosity(state: State) -> Values:
    """The strain that closes every void; 1 if the void ratio is not known."""
    void_ratio = state.void_ratio
    unknown = isinstance(void_ratio, float) and math.isnan(void_ratio)
    return 1 if unknown else void_ratio / (1 + void_ratio)
