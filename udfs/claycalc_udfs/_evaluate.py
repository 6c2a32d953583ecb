"""Apply a catalogue entry to blocks of cells as Excel would, with an error for each element."""

import functools
import hashlib
import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from claycalc._catalogue import Entry, Formula, Kind, Parameter
from claycalc._catalogue.coerce import to_number, to_option
from claycalc._errors import BlankError, ExtrapolationWarning, InputError, UnreadableError
from claycalc._grid import CellError
from claycalc._log import record
from claycalc_udfs._cells import OMITTED, Block, result_block, to_block, to_reply

_MOST_CELLS = 500_000
_CELLS_FOR_AN_ENTRY = 100  # what its key and upkeep count as
_SINGLE_VALUES = (Kind.NUMBER, Kind.OPTION, Kind.TEXT)


class Memory:
    """Recent answers of the solvers and fits, as Excel often asks again for what has not changed.

    It forgets those that have gone longest unused.
    """

    def __init__(self, most_cells: int) -> None:
        self._most_cells, self._cells = most_cells, 0
        self._answers: dict[bytes, Block] = {}

    def answer(self, name: str, arguments: Sequence[Block], solve: Callable[[], Block]) -> Block:
        """What `solve` gave for the same function and cells, or gives now."""
        # As text, because in Python TRUE equals 1.
        key = hashlib.sha256(
            ascii([name, *(each.tolist() for each in arguments)]).encode()
        ).digest()
        answer = self._answers.pop(key, None)
        if answer is None:
            answer = solve()
            self._cells += answer.size + _CELLS_FOR_AN_ENTRY
        self._answers[key] = answer
        while self._cells > self._most_cells:
            oldest = self._answers.pop(next(iter(self._answers)))
            self._cells -= oldest.size + _CELLS_FOR_AN_ENTRY
        return answer


MEMORY = Memory(_MOST_CELLS)


def answer(entry: Entry, arguments: Sequence[object]) -> Any:
    """A worksheet call, from Excel or Calc. It never raises: a cell would show that as text."""
    values = list(arguments)
    while values and values[-1] is OMITTED and not isinstance(entry, Formula):
        values.pop()
    try:
        blocks = [to_block(value) for value in values]
        if isinstance(entry, Formula):
            return to_reply(evaluate_formula(entry, blocks))
        return to_reply(evaluate_procedure(entry, blocks))
    except Exception:
        record(entry.cell_name)
        return CellError.VALUE.value


def evaluate_formula(formula: Formula, blocks: Sequence[Block]) -> Block:
    """An error cell outranks unreadable text, which outranks a blank, and that a bad number."""
    blocks = _conformed(blocks)
    read = [_read(block, each) for block, each in zip(blocks, formula.parameters, strict=True)]
    outcome = formula.evaluate(
        {n: array for n, (array, _) in zip(formula.names, read, strict=True)}
    )
    faults: list[tuple[NDArray[np.bool_], Any]] = [
        (outcome.impossible, CellError.NUM),
        (outcome.blank, CellError.NA),
        *((unreadable, CellError.VALUE) for _, unreadable in read),
        *((_is_error(block), block) for block in reversed(blocks)),
    ]
    values = outcome.values
    for mask, error in faults:
        if mask.any():
            values = np.where(mask, error, values)
    return values


def evaluate_procedure(procedure: Entry, blocks: Sequence[Block]) -> Block:
    """A range given for a single value repeats the procedure for each of its cells."""
    last = len(procedure.parameters) - 1
    kinds = [procedure.parameters[min(at, last)].quantity.kind for at in range(len(blocks))]
    repeated = [
        at for at, block in enumerate(blocks) if kinds[at] in _SINGLE_VALUES and block.size > 1
    ]
    if not repeated:
        return _along_its_range(_call(procedure, blocks), blocks, kinds)
    spread = np.broadcast_arrays(*_conformed([blocks[at] for at in repeated]))
    results = np.empty(spread[0].shape, dtype=object)
    for row, column in np.ndindex(results.shape):
        single = list(blocks)
        for at, block in zip(repeated, spread, strict=True):
            single[at] = block[row : row + 1, column : column + 1]
        result = _call(procedure, single)
        results[row, column] = result.item() if result.size == 1 else CellError.VALUE
    return results


def quietly() -> AbstractContextManager[None]:
    """Outside its published range a function gives its value; a cell has no place for a warning."""
    return warnings.catch_warnings(action="ignore", category=ExtrapolationWarning)


def _call(procedure: Entry, blocks: Sequence[Block]) -> Block:
    for block in blocks:
        for error in block[_is_error(block)][:1]:
            return result_block(error)
    return MEMORY.answer(procedure.name, blocks, lambda: _solved(procedure, blocks))


def _solved(procedure: Entry, blocks: Sequence[Block]) -> Block:
    values = [block.item() if block.size == 1 else block.tolist() for block in blocks]
    try:
        with quietly():
            return result_block(procedure.function(*values))
    except UnreadableError:
        return result_block(CellError.VALUE)
    except BlankError:
        return result_block(CellError.NA)
    except InputError:
        return result_block(CellError.NUM)


def _along_its_range(result: Block, blocks: Sequence[Block], kinds: Sequence[Kind]) -> Block:
    """A list of results, one for each value of the last such range, takes that range's shape."""
    if result.shape[1] == 1:
        for block, kind in zip(reversed(blocks), reversed(kinds), strict=True):
            if kind is Kind.NUMBERS and block.size == result.size:
                return result.reshape(block.shape)
    return result


def _conformed(blocks: Sequence[Block]) -> list[Block]:
    """As in Excel, one row or column is repeated, and a range that runs short ends in #N/A."""
    shape = [max(sizes) for sizes in zip(*(block.shape for block in blocks), strict=True)]
    conformed = []
    for block in blocks:
        wanted = tuple(
            1 if own == 1 else full for own, full in zip(block.shape, shape, strict=True)
        )
        if wanted == block.shape:
            conformed.append(block)
        else:
            conformed.append(np.full(wanted, CellError.NA))
            conformed[-1][: block.shape[0], : block.shape[1]] = block
    return conformed


def _is_error(block: Block) -> NDArray[np.bool_]:
    if block.dtype.kind == "f":
        return np.zeros(block.shape, dtype=bool)
    return np.array([type(cell) is CellError for cell in block.flat]).reshape(block.shape)


def _read(block: Block, parameter: Parameter) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The array that the formula takes, and which of its cells could not be read."""
    is_option = parameter.quantity.kind is Kind.OPTION
    unreadable = np.zeros(block.shape, dtype=bool)
    if block.dtype.kind == "f" and not is_option:
        return block, unreadable
    convert = functools.partial(to_option, quantity=parameter.quantity) if is_option else to_number
    values: list[Any] = []
    for position, cell in enumerate(block.flat):
        try:
            values.append(convert(cell, name=parameter.name))
        except UnreadableError:
            values.append("" if is_option else math.nan)
            unreadable.flat[position] = True
    return np.array(values).reshape(block.shape), unreadable
