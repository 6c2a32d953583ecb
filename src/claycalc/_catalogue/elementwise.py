"""A formula's entry: its rules, and its evaluation element by element with the faults found."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.conditions import RELATIONS, Condition
from claycalc._catalogue.entry import Entry
from claycalc._catalogue.findings import (
    RESULT,
    Arrays,
    Doubts,
    Finding,
    Index,
    Mask,
    Outcome,
    element,
    quote,
    union,
)
from claycalc._catalogue.quantity import Kind, Quantity

_LONG = 100_000  # elements, from which a first look at the whole saves time
_any = np.count_nonzero  # quicker than any() on short arrays
_IMPOSSIBLE = "{values}: {rule}"
_OUTSIDE = "{values} is outside the published range, {rule}"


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
        return "; ".join(condition.text for condition in self.published_range)

    @np.errstate(all="ignore")
    def evaluate(self, arguments: Arrays) -> Outcome:
        """Work out every element without raising.

        Each argument is a float array with NaN for blanks, or an array of options with "".
        They must broadcast. A blank in a required argument outranks any other fault.
        """
        given = self._with_defaults(arguments)
        shape = np.broadcast(*given.values()).shape
        conditions = self.requires + self.published_range
        doubts: Doubts
        if math.prod(shape) < _LONG:
            values, doubts = self.body(*given.values()), {*self.names, *conditions, RESULT}
        else:
            from claycalc._catalogue.screen import Screen  # Excel waits for every import

            screen = Screen(self, conditions, given, shape)
            values, doubts = screen.values, screen.doubts
        values = np.asarray(values, dtype=float if self.returns.kind is Kind.NUMBER else object)
        if values.shape != shape:  # an argument that only the checks use is the longest
            values = np.broadcast_to(values, shape).copy()
        return self._outcome(given, values, doubts) if doubts else Outcome(values, [], [], [])

    def _with_defaults(self, arguments: Arrays) -> Arrays:
        given = {}
        for parameter in self.parameters:
            array = arguments[parameter.name]
            if not (parameter.required or parameter.may_be_blank):
                blank = _is_blank(array)
                array = np.where(blank, parameter.default, array) if _any(blank) else array
            given[parameter.name] = array
        return given

    def _outcome(self, given: Arrays, values: NDArray[Any], doubts: Doubts) -> Outcome:
        """Look at each element for the rules in doubt. An element has one fault at most."""
        absent = {
            name: mask
            for name, array in given.items()
            if name in doubts and _any(mask := _is_blank(array))
        }
        blanks = self._blanks(absent) if absent else []
        void, faults = list(blanks), []
        for fault in self._faults(given, values, doubts, absent):
            faults += _apart_from(void, [fault], values.shape)
            void.append(fault.mask)
        outside = _breaches(self.published_range, given, doubts, absent, _OUTSIDE)
        extrapolations = _apart_from(void, outside, values.shape)
        if void:
            values = np.where(union(void, values.shape), np.nan, values)
        return Outcome(values, blanks, faults, extrapolations)

    def _blanks(self, absent: Mapping[str, Mask]) -> list[Mask]:
        needed = [each.name for each in self.parameters if each.required]
        blanks = [absent[name] for name in needed if name in absent]
        if self.needs_one_of and absent.keys() >= set(self.needs_one_of):
            masks = [absent[name] for name in self.needs_one_of]
            blanks.append(functools.reduce(np.logical_and, masks))
        return blanks

    def _faults(
        self, given: Arrays, values: NDArray[Any], doubts: Doubts, absent: Mapping[str, Mask]
    ) -> Iterator[Finding]:
        for name, quantity, *_ in self.parameters:
            if name in doubts and quantity.kind is Kind.NUMBER:
                least, greatest = quantity.bounds
                if _any(mask := (given[name] < least) | (given[name] > greatest)):
                    yield Finding(mask, functools.partial(_limit_words, given, name, quantity))
        yield from _breaches(self.requires, given, doubts, absent, _IMPOSSIBLE)
        if RESULT in doubts and self.returns.kind is Kind.NUMBER:
            least, greatest = self.returns.bounds
            if _any(mask := ~((values >= least) & (values <= greatest))):
                yield Finding(mask, functools.partial(self._result_words, given, values))

    def _result_words(self, given: Arrays, values: NDArray[Any], index: Index) -> str:
        return (
            f"{quote(given, self.names, index)} would give {self.returns.symbol} = "
            f"{values[index]:.4g}, which must be {self.returns.limits}"
        )


def _is_blank(array: NDArray[Any]) -> Mask:
    return np.asarray(np.isnan(array) if array.dtype.kind == "f" else array == "")


def _breaches(
    conditions: Sequence[Condition],
    given: Arrays,
    doubts: Doubts,
    absent: Mapping[str, Mask],
    pattern: str,
) -> Iterator[Finding]:
    for condition in conditions:
        if condition in doubts and _any(mask := np.logical_not(condition.holds(given))):
            for name in () if condition.sees_blanks else absent.keys() & condition.names:
                mask = mask & ~absent[name]
            yield Finding(mask, functools.partial(_condition_words, given, condition, pattern))


def _apart_from(
    void: Sequence[Mask], findings: Iterable[Finding], shape: tuple[int, ...]
) -> list[Finding]:
    """The findings in the full shape, less the elements that already have no value."""
    left = []
    for mask, words in findings:
        mask = np.broadcast_to(mask & ~union(void, shape) if void else mask, shape)
        if mask.any():
            left.append(Finding(mask, words))
    return left


def _limit_words(given: Arrays, name: str, quantity: Quantity, index: Index) -> str:
    return f"{quote(given, [name], index)} {quantity.fault(element(given[name], index))}"


def _condition_words(given: Arrays, condition: Condition, pattern: str, index: Index) -> str:
    return pattern.format(values=quote(given, condition.names, index), rule=condition.text)
