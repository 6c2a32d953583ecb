"""A dash where there is no answer, so that no edit leaves a wrong number or a raw error."""

import math
from typing import Any

from claycalc._excel.expression import Call, Expr, where
from claycalc._sheets.page import NO_ANSWER, Content


def dashed(value: Content) -> Content:
    """A dash in place of None, or of a number that could not be found."""
    missing = value is None or (isinstance(value, float) and not math.isfinite(value))
    return NO_ANSWER if missing else value


def or_dash(value: Any) -> Expr:
    """The value, or a dash if it cannot be worked out.

    Arithmetic on a dash fails in its turn, but SUM, MIN and MAX pass over it: check with COUNT.
    """
    return Call("IFERROR", value, NO_ANSWER)


def positive(value: Expr) -> Expr:
    """The value if it is greater than zero, and otherwise a dash."""
    return or_dash(where(value > 0, value, NO_ANSWER))
