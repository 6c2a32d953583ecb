"""How far predictions lie from measurements.

Each score is one expression: on arrays it gives the number, and on ranges of cells the live
formula. A NaN in an array is passed over, as a dash is in a range.
"""

from collections.abc import Callable

import numpy as np

from claycalc._catalogue import Values
from claycalc._excel.expression import Call, Expr

_ON_NUMBERS: dict[str, Callable[[Values], float]] = {
    "COUNT": len,
    "AVERAGE": np.mean,
    "SUMSQ": lambda values: values @ values,
    "DEVSQ": lambda values: np.var(values) * len(values),
}


def _over(function: str, *parts: Values) -> Values:
    if isinstance(parts[0], Expr):
        return Call(function, *parts)
    values = np.concatenate(parts)
    return _ON_NUMBERS[function](values[np.isfinite(values)])


def count(*values: Values) -> Values:
    return _over("COUNT", *values)


def mean(*values: Values) -> Values:
    return _over("AVERAGE", *values)


def root_mean_square(*errors: Values) -> Values:
    return np.sqrt(_over("SUMSQ", *errors) / count(*errors))


def leave_one_out_error(*errors: Values) -> Values:
    """The root mean square of each error's distance from the mean of the others."""
    return np.sqrt(_over("DEVSQ", *errors) * count(*errors)) / (count(*errors) - 1)


def r_squared(errors: Values, measured: Values) -> Values:
    """It is negative where the mean of the measurements would predict them better."""
    return 1 - _over("SUMSQ", errors) / _over("DEVSQ", measured)
