"""A first look at long arrays, which clears the rules that every element keeps.

It never finds a fault. What it leaves in doubt is then looked at as it is in a short array.
"""

import contextlib
import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue.conditions import Condition
from claycalc._catalogue.entry import Entry
from claycalc._catalogue.findings import RESULT, Arrays, Doubts
from claycalc._catalogue.intervals import Interval, over_intervals
from claycalc._catalogue.quantity import Kind
from claycalc._catalogue.second_core import side_by_side

_BLOCK = 250_000  # elements: few enough to stay in the cache, and enough to be worth a call
_SAMPLE = 200  # elements
_all = np.logical_and.reduce
_least, _greatest = np.minimum.reduce, np.maximum.reduce  # both are NaN if any element is


class Screen:
    """Works out the bare `values` and the `doubts`, on two cores.

    Most rules follow from the least and greatest of each argument. A condition that does not is
    tested block by block, and the formula is then worked out in the same pass.
    """

    def __init__(
        self, entry: Entry, conditions: Sequence[Condition], given: Arrays, shape: tuple[int, ...]
    ) -> None:
        self.doubts: Doubts = set()
        self._entry, self._given, self._rank = entry, given, len(shape)
        self._ends: dict[str, list[float]] = {
            name: [] for name, array in given.items() if array.size > 1 and array.dtype.kind == "f"
        }
        tested = self._unlikely_to_follow([each for each in conditions if len(each.names) > 1])
        height = math.ceil(shape[0] / math.ceil(math.prod(shape) / _BLOCK))
        blocks = [slice(top, top + height) for top in range(0, shape[0], height)]
        is_number = entry.returns.kind is Kind.NUMBER
        if in_one_pass := is_number and tested:
            self.values = np.empty(shape)
            side_by_side([partial(self._work_out, rows, tested) for rows in blocks])
        else:
            looks = [partial(self._look_at, rows, tested) for rows in blocks]
            self.values = side_by_side([partial(entry.body, *given.values()), *looks])[0]
        spans = self._spans()
        left = [c for c in conditions if c not in tested and not _over(c.test, c.names, spans)]
        misjudged = [c for c in left if len(c.names) > 1 and spans.keys() >= set(c.names)]
        self.doubts.update(each for each in left if each not in misjudged)
        if misjudged:
            side_by_side([partial(self._test, self._block(rows), misjudged) for rows in blocks])
        if is_number and not in_one_pass:
            self._check_result(self.values, _over(entry.body, entry.names, spans))

    def _unlikely_to_follow(self, joint: Sequence[Condition]) -> list[Condition]:
        """Of conditions on several arguments, judged on a sample. A wrong guess costs time only."""
        spans: dict[str, Any] = {}
        for name in {name for each in joint for name in each.names}:
            array = self._given[name]
            if array.size == 1:
                spans[name] = array.flat[0]
            elif name in self._ends:
                sample = array.flat[:: array.size // _SAMPLE + 1]
                with contextlib.suppress(ValueError):
                    spans[name] = Interval(float(_least(sample)), float(_greatest(sample)))
        return [each for each in joint if not _over(each.test, each.names, spans)]

    def _block(self, rows: slice) -> Arrays:
        return {
            name: array[rows] if array.ndim == self._rank and len(array) > 1 else array
            for name, array in self._given.items()
        }

    def _test(self, block: Arrays, conditions: Sequence[Condition]) -> None:
        for condition in conditions:
            if condition not in self.doubts and not _all(condition.holds(block), None):
                self.doubts.add(condition)

    def _look_at(self, rows: slice, conditions: Sequence[Condition]) -> Arrays:
        block = self._block(rows)
        for name, ends in self._ends.items():
            ends.extend((_least(block[name], None), _greatest(block[name], None)))
        self._test(block, conditions)
        return block

    def _work_out(self, rows: slice, conditions: Sequence[Condition]) -> None:
        self.values[rows] = part = self._entry.body(*self._look_at(rows, conditions).values())
        self._check_result(part, None)

    def _spans(self) -> dict[str, Any]:
        """An interval or a single value for each argument that can be cleared."""
        spans: dict[str, Any] = {}
        for name, quantity, *_ in self._entry.parameters:
            array = self._given[name]
            if quantity.kind is Kind.NUMBER:
                ends = list(map(float, self._ends.get(name) or array.flat))
                low, high = quantity.bounds
                if all(low <= end <= high for end in ends):  # min and max could pass over a NaN
                    is_single = array.size == 1
                    spans[name] = array.flat[0] if is_single else Interval(min(ends), max(ends))
            elif array.size == 1 and array.item():
                spans[name] = array.item()
            if name not in spans:
                self.doubts.add(name)
        return spans

    def _check_result(self, values: NDArray[Any], reach: Any) -> None:
        """Only an end that `reach` does not settle is looked for."""
        low, high = self._entry.returns.bounds
        known = isinstance(reach, Interval)
        least = reach.low if known and low <= reach.low else _least(values, None)
        greatest = reach.high if known and reach.high <= high else _greatest(values, None)
        if not (low <= least and greatest <= high):
            self.doubts.add(RESULT)


def _over(function: Any, names: Sequence[str], spans: Mapping[str, Any]) -> Any:
    if not spans.keys() >= set(names):
        return None
    return over_intervals(function, [spans[name] for name in names])
