"""A check as data, so that the core can raise it and a sheet can print it as a live test."""

from typing import Any, NamedTuple


class Rule(NamedTuple):
    """`broken` is a truth value, an array of them, or an expression on cells."""

    broken: Any
    field: str
    # A message or its template. It follows "field = value", unless the field holds no number.
    problem: str
    brief: str  # a few words for a cell


def given(record: Any, names: tuple[str, ...]) -> list[str]:
    """Those of the names that a layer or load fills in."""
    return [name for name in names if getattr(record, name) is not None]
