"""What an evaluation found, and the words for it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.quantities import QUANTITIES
from claycalc._messages import (
    Measure,
    Message,
    joined,
)

Arrays = Mapping[str, NDArray[Any]]
Mask = NDArray[np.bool_]
Index = tuple[int, ...]


class Finding(NamedTuple):
    """The elements that break one rule, and the words for it at a given index."""

    mask: Mask
    words: Callable[[Index], str]

    def message(self) -> str:
        """The words for the first such element."""
        index = tuple(int(at) for at in np.unravel_index(self.mask.argmax(), self.mask.shape))
        if self.mask.size == 1:
            return self.words(index) + "."
        position = index[0] if len(index) == 1 else index
        count = np.count_nonzero(self.mask)
        return self.words(index) + f" (at index {position}; {count} of {self.mask.size})."


class Evaluation(NamedTuple):
    """All arrays have the broadcast shape. `values` is NaN where blank or impossible."""

    values: NDArray[Any]
    blanks: list[Mask]
    faults: list[Finding]
    extrapolations: list[Finding]

    @property
    def blank(self) -> Mask:
        """Where an argument that the formula needs is blank."""
        return union(self.blanks, self.values.shape)

    @property
    def impossible(self) -> Mask:
        """Where there is a fault."""
        return union([fault.mask for fault in self.faults], self.values.shape)


def union(masks: Sequence[Mask], shape: tuple[int, ...]) -> Mask:
    """A new mask of that shape, true wherever one of them is."""
    total = np.zeros(shape, dtype=bool)
    for mask in masks:
        total |= mask
    return total


def element(array: NDArray[Any], index: Index) -> Any:
    """What an array that is not broadcast would hold at that index if it were."""
    own = index[len(index) - array.ndim :]
    return array[tuple(at % size for at, size in zip(own, array.shape, strict=True))]


def quote(given: Arrays, names: Sequence[str], index: Index) -> str:
    """The arguments' names and values at that index."""

    def shown(name: str) -> str | Measure:
        value = element(given[name], index)
        if isinstance(value, str):
            return value
        if math.isnan(value):
            return "blank"
        return QUANTITIES[name].measure(value) if name in QUANTITIES else f"{value:.10g}"

    return joined(", ", (Message("`{}` = {}", name, shown(name)) for name in names))
