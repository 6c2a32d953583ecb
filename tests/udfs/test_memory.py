"""A solver is not run again for the same cells."""

import numpy as np

from claycalc._surface import find
from claycalc_udfs._evaluate import Memory
from tests.support.xlwings_server import call_udf


def test_only_identical_calls_are_answered_from_memory(monkeypatch):
    entry, calls = find("info"), []
    monkeypatch.setattr(entry, "function", lambda *given: calls.append(given) or len(calls))
    given = ["a", "a", "b", 1.0, True, "1.0", None, 1.0, "a"]
    assert [call_udf("info", value) for value in given] == [1, 1, 2, 3, 4, 5, 6, 3, 1]


def test_a_row_is_not_a_column_and_the_longest_unused_is_forgotten():
    memory, solved = Memory(most_cells=2500), []

    def ask(cells):
        memory.answer("f", [np.array(cells)], lambda: solved.append(cells) or np.zeros((1000, 1)))

    row, column, other = [[1.0, 2.0]], [[1.0], [2.0]], [[3.0]]
    for cells in (row, column, row, other, row, column):
        ask(cells)
    assert solved == [row, column, other, column]
