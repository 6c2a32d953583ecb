"""Choose among the columns that could give one quantity: by their numbers, then by their words."""

import math
import re
from collections.abc import Sequence

import numpy as np

from claycalc._errors import InputError
from claycalc._files.lab.choices import ReadingLog, how_to_choose, spoken
from claycalc._files.lab.columns import LabColumn
from claycalc._files.lab.contents import listed
from claycalc._files.lab.qualifiers import is_barred, weight_of
from claycalc._files.lab.roles import COLUMN_UNITS, own_words
from claycalc._oedometer.fitting import Array

MEAN_OF_BASE_PRESSURE = 2 / 3  # a parabola of pore pressure, from the undrained base to the top
_MOST_COMPARED = 300  # rows
_ROUNDING = 0.003  # of the greatest value
_CLEAR_LEAD = 2  # in weight, for the words alone to settle a choice
_NEAR = 0.05  # of the range: two workings of one specimen differ by less
# Role -> the role of what may be taken off it, and the share of that
_DEDUCTIONS = {
    "settlement": ("correction", 1.0),
    "stress": ("pore_pressure", MEAN_OF_BASE_PRESSURE),
}
_IDENTIFIER = re.compile(r".*\d.*|[a-z]")


def ranked(columns: Sequence[LabColumn], role: str, rows: Sequence[int]) -> list[LabColumn]:
    """The candidates for a role, the best first, less those that are worked out from another."""
    found = [c for c in columns if c.role == role and not is_barred(c.weight)]
    if len(found) > 1 and rows:
        counts = {id(column): len(column.filled(rows)) for column in found}
        found = [c for c in found if 2 * counts[id(c)] >= max(counts.values())]
        found = [column for column in found if column.varies(rows)] or found
        found = [
            column
            for column in found
            if not any(_gives_way(column, other, columns, rows) for other in found)
        ] or found
    return sorted(found, key=lambda column: (-column.weight, bool(own_words(column.title))))


def is_net(column: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]) -> bool:
    """Whether the numbers show that a column is another, less its correction or pore pressure."""
    others = (c for c in columns if c.role == column.role and c is not column)
    return any(_lacks_deduction(other, column, columns, rows) for other in others)


def best(
    columns: Sequence[LabColumn], role: str, rows: Sequence[int], log: ReadingLog
) -> LabColumn | None:
    """The column to read, which goes in the log. A close rival with other values is named."""
    candidates = ranked(columns, role, rows)
    if not candidates or not candidates[0].filled(rows):
        return None
    note_choice(candidates[0], candidates, rows, log)
    return candidates[0]


def note_choice(
    column: LabColumn, candidates: Sequence[LabColumn], rows: Sequence[int], log: ReadingLog
) -> None:
    """Log where a quantity came from, with a warning if that is in doubt."""
    role = column.role
    log.places[role] = column.place
    close = (c for c in candidates if c is not column and column.weight - c.weight < _CLEAR_LEAD)
    rivals = [other.place for other in close if not _same(other, column, rows)]
    if rivals:
        log.warnings.append(
            f"The {spoken(role)} was read from {column.place}, though {listed(rivals)} fits as "
            f"well. To read another, {how_to_choose(role)}."
        )
    elif weight_of(role, column.qualifiers & {"derived", "part"}) and not column.chosen:
        log.warnings.append(f"The {spoken(role)} is from {column.place}, as there is no better.")


def separate(candidates: Sequence[LabColumn], rows: Sequence[int]) -> list[LabColumn]:
    """Of ranked candidates, the best of each specimen or load step that stands side by side."""
    kept: list[LabColumn] = []
    for column in candidates:
        if column.weight == candidates[0].weight and all(apart(column, c, rows) for c in kept):
            kept.append(column)
    return sorted(kept, key=lambda column: column.index)


def apart(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> bool:
    """Whether two columns of one role are of different specimens, and not one worked two ways."""
    words = own_words(one.title), own_words(other.title)
    named = [any(map(_IDENTIFIER.fullmatch, each)) for each in words]
    if all(named) and words[0] != words[1]:
        return True
    first, second = _movement(one, rows), _movement(other, rows)
    near = _close(first, second, _NEAR * _size(first - first[:1]))
    return not near and (one.title == other.title or any(named) or all(words))


def misfit(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> float:
    """How far one column is from a straight line against another, as a share of its range."""
    x, y = series(other, rows), series(one, rows)
    both = np.isfinite(x) & np.isfinite(y)
    if both.sum() < 3 or not np.ptp(x[both]) or not np.ptp(y[both]):
        return math.inf
    x, y = ((each[both] - each[both].mean()) / np.ptp(each[both]) for each in (x, y))
    return float(np.abs(y - x * (x @ y) / (x @ x)).max())


def series(column: LabColumn, rows: Sequence[int]) -> Array:
    """A column's numbers for comparison, with NaN for whatever cannot be read."""

    def number(row: int) -> float:
        try:
            value = column.number(row, COLUMN_UNITS[column.role])
        except InputError:
            return math.nan
        return value if value is not None and abs(value) < 1e100 else math.nan

    return np.array([number(row) for row in rows[:: len(rows) // _MOST_COMPARED + 1]])


def _gives_way(
    column: LabColumn, other: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]
) -> bool:
    """Whether a column is the other's increments, start or middle, or lacks its deduction."""
    # Where stresses rise in a steady ratio, the effective one can equal the last row's total.
    effective = bool({"effective", "through"} & (column.qualifiers - other.qualifiers))
    if column is other or column.chosen or (effective and "mean" not in column.qualifiers):
        return False
    first = rows[: _MOST_COMPARED - 1]
    own, total = series(column, first), series(other, first)
    tolerance = _ROUNDING * _size(total)
    middles = (total[:-1] + total[1:]) / 2
    if not _close(own, total, 3 * tolerance) and any(
        _close(np.abs(own[1:]), np.abs(worked), tolerance, unknown=False)
        for worked in ([middles] if effective else [np.diff(total), total[:-1], middles])
    ):
        return True
    return _lacks_deduction(column, other, columns, rows)


def _lacks_deduction(
    column: LabColumn, other: LabColumn, columns: Sequence[LabColumn], rows: Sequence[int]
) -> bool:
    role, share = _DEDUCTIONS.get(column.role, ("", 0))
    own, total = series(column, rows), series(other, rows)
    excess = np.abs(own - own[0]) - np.abs(total - total[0])
    for deduction in (series(each, rows) for each in columns if role and each.role == role):
        expected = share * (np.abs(deduction) - abs(deduction[0]))
        if _size(expected) and _close(excess, expected, 0.15 * _size(expected), unknown=False):
            return True
    return False


def _same(one: LabColumn, other: LabColumn, rows: Sequence[int]) -> bool:
    first, second = _movement(one, rows), _movement(other, rows)
    return _close(first, second, _ROUNDING * _size(first))


def _movement(column: LabColumn, rows: Sequence[int]) -> Array:
    """Gauges and clocks may have any zero, and gauges either sign."""
    values = series(column, rows)
    if column.role in ("settlement", "time") and np.isfinite(values).any():
        return np.asarray(np.abs(values - values[np.isfinite(values)][0]))
    return values


def _size(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _close(first: Array, second: Array, tolerance: float, unknown: bool = True) -> bool:
    """`unknown` is the answer if too few rows have both numbers."""
    gaps = np.abs(first - second)
    gaps = gaps[np.isfinite(gaps)]
    return bool((gaps <= tolerance).all()) if len(gaps) >= 3 else unknown
