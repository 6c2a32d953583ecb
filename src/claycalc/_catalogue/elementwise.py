"""A formula's entry: its rules, and its evaluation element by element with the faults found."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.conditions import RELATIONS, Condition
from claycalc._catalogue.entry import Entry, Parameter
from claycalc._catalogue.quantities import QUANTITIES
from claycalc._catalogue.quantity import Kind, Quantity
from claycalc._messages import Measure, Message, joined

Arrays = Mapping[str, NDArray[Any]]
Mask = NDArray[np.bool_]
Index = tuple[int, ...]
_any = np.count_nonzero  # quicker than any() on short arrays
_IMPOSSIBLE = "{values}: {rule}"
_OUTSIDE = "{values} is outside the published range, {rule}"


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


class Formula(Entry):
    """A function of numbers that applies to each element of an array on its own."""

    soil: str
    requires: tuple[Condition, ...]
    published_range: tuple[Condition, ...]
    needs_one_of: tuple[str, ...]
    native: bool  # the body can be printed as an Excel formula

    def set_rules(self, requires: Sequence[Condition], published: Sequence[Condition]) -> None:
        """Record the formula's own conditions, after the general relations that apply to it."""
        general = [rule for rule in RELATIONS if set(rule.names) <= set(self.names)]
        self.requires, self.published_range = (*general, *requires), tuple(published)

    @property
    def range_text(self) -> str:
        """The published range in words, or "" if none was published."""
        return joined("; ", (condition.text for condition in self.published_range))

    @np.errstate(all="ignore")
    def evaluate(self, arguments: Arrays) -> Evaluation:
        """Work out every element without raising.

        Each argument is a float array with NaN for blanks, or an array of options with "".
        They must broadcast. A blank in a required argument outranks any other fault.
        """
        given = self._with_defaults(arguments)
        shape = np.broadcast(*given.values()).shape
        values = self.body(*given.values())
        values = np.asarray(values, dtype=float if self.returns.kind is Kind.NUMBER else object)
        if values.shape != shape:  # an argument that only the checks use is the longest
            values = np.broadcast_to(values, shape).copy()
        return self._outcome(given, values)

    def _with_defaults(self, arguments: Arrays) -> Arrays:
        given = {}
        for parameter in self.parameters:
            array = arguments[parameter.name]
            if not (parameter.required or parameter.may_be_blank):
                blank = _is_blank(array)
                array = np.where(blank, parameter.default, array) if _any(blank) else array
            given[parameter.name] = array
        return given

    def _outcome(self, given: Arrays, values: NDArray[Any]) -> Evaluation:
        """Find the elements that break a rule. An element has one fault at most."""
        suspect = [
            each for each in self.parameters if not _all_fit(given[each.name], each.quantity)
        ]
        absent = {name: mask for name, *_ in suspect if _any(mask := _is_blank(given[name]))}
        blanks = self._blanks(absent) if absent else []
        invalid, faults = list(blanks), []
        for fault in self._faults(given, values, suspect, absent):
            faults += _apart_from(invalid, [fault], values.shape)
            invalid.append(fault.mask)
        outside = _breaches(self.published_range, given, absent, _OUTSIDE)
        extrapolations = _apart_from(invalid, outside, values.shape)
        if invalid:
            values = np.where(union(invalid, values.shape), np.nan, values)
        return Evaluation(values, blanks, faults, extrapolations)

    def _blanks(self, absent: Mapping[str, Mask]) -> list[Mask]:
        needed = [each.name for each in self.parameters if each.required]
        blanks = [absent[name] for name in needed if name in absent]
        if self.needs_one_of and absent.keys() >= set(self.needs_one_of):
            masks = [absent[name] for name in self.needs_one_of]
            blanks.append(functools.reduce(np.logical_and, masks))
        return blanks

    def _faults(
        self,
        given: Arrays,
        values: NDArray[Any],
        suspect: Sequence[Parameter],
        absent: Mapping[str, Mask],
    ) -> Iterator[Finding]:
        for name, quantity, *_ in suspect:
            if quantity.kind is Kind.NUMBER:
                least, greatest = quantity.bounds
                if _any(mask := (given[name] < least) | (given[name] > greatest)):
                    yield Finding(mask, functools.partial(_limit_words, given, name, quantity))
        yield from _breaches(self.requires, given, absent, _IMPOSSIBLE)
        if self.returns.kind is Kind.NUMBER and not _all_fit(values, self.returns):
            least, greatest = self.returns.bounds
            if _any(mask := ~((values >= least) & (values <= greatest))):
                yield Finding(mask, functools.partial(self._result_words, given, values))

    def _result_words(self, given: Arrays, values: NDArray[Any], index: Index) -> str:
        result = Measure(values[index], self.returns.unit, ".4g")
        rule = f", which must be {self.returns.limits}"
        return Message(
            "{} would give {} = {}{}",
            quote(given, self.names, index),
            self.returns.symbol,
            result,
            rule,
        )


def _all_fit(array: NDArray[Any], quantity: Quantity) -> bool:
    """True for numbers of which none is blank or impossible: quicker than a look at each."""
    if quantity.kind is not Kind.NUMBER or not array.size:
        return False
    least, greatest = quantity.bounds
    return bool(least <= array.min() and array.max() <= greatest)  # a NaN fails both


def _is_blank(array: NDArray[Any]) -> Mask:
    return np.asarray(np.isnan(array) if array.dtype.kind == "f" else array == "")


def _breaches(
    conditions: Sequence[Condition],
    given: Arrays,
    absent: Mapping[str, Mask],
    pattern: str,
) -> Iterator[Finding]:
    for condition in conditions:
        if _any(mask := np.logical_not(condition.holds(given))):
            for name in () if condition.sees_blanks else absent.keys() & condition.names:
                mask = mask & ~absent[name]
            yield Finding(mask, functools.partial(_condition_words, given, condition, pattern))


def _apart_from(
    invalid: Sequence[Mask], findings: Iterable[Finding], shape: tuple[int, ...]
) -> list[Finding]:
    """The findings in the full shape, less the elements that already have no value."""
    left = []
    for mask, words in findings:
        mask = np.broadcast_to(mask & ~union(invalid, shape) if invalid else mask, shape)
        if mask.any():
            left.append(Finding(mask, words))
    return left


def _limit_words(given: Arrays, name: str, quantity: Quantity, index: Index) -> str:
    return Message(
        "{} {}", quote(given, [name], index), quantity.fault(element(given[name], index))
    )


def _condition_words(given: Arrays, condition: Condition, pattern: str, index: Index) -> str:
    return Message(pattern, values=quote(given, condition.names, index), rule=condition.text)
