"""A three-slope line as live cells: its stresses, and its void ratio at each."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from claycalc._catalogue.native import expression, formula_of
from claycalc._excel.expression import Call, Expr, Ref, where
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS, ncl_trilinear
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER


class NclSoil(NamedTuple):
    """The cells of one soil. The parameters are by the argument names of `ncl_trilinear`."""

    name: Ref
    liquid_limit: Ref
    used: dict[str, Ref]
    flag: Ref


def predicted(liquid_limit: Ref) -> dict[str, Expr]:
    """Al-Badran's six parameters, each a dash if it cannot be had."""
    cells = {"liquid_limit": liquid_limit}
    return {
        name: (positive if name == "cc1" else or_dash)(expression(formula_of(function), cells))
        for name, function in AL_BADRAN_PARAMETERS.items()
    }


def void_ratio_at(parameters: Mapping[str, Ref], stress: Ref) -> Expr:
    """The line's void ratio; an error if any cell is not a number."""
    # MIN and MAX would pass over text in the stress's cell, but a product does not.
    return expression(formula_of(ncl_trilinear), {**parameters, "stress": stress * 1})


def stress_points(
    parameters: Mapping[str, Ref], top: Ref, standard: Sequence[float]
) -> list[Callable[[Ref | None], Expr]]:
    """For each row of a curve, its stress as a function of the cell above.

    The standard stresses are merged with σ′2 and σ′3 by formula, so that both stay among the
    points, in order, when the liquid limit changes.
    """
    second, third = parameters["stress2"], parameters["stress3"]

    def stress(place: int, above: Ref | None) -> Expr:
        candidates: list[Expr | float] = []
        for offset, change in ((0, second), (1, third)):
            if 0 <= place - offset <= len(standard):
                last = place - offset == len(standard)
                candidates.append(change if last else Call("MIN", standard[place - offset], change))
        if place >= 2:
            candidates.append(standard[min(place - 2, len(standard) - 1)])
        merged = candidates[0] if len(candidates) == 1 else Call("MAX", *candidates)
        value = top if place == len(standard) + 2 else Call("MIN", top, merged)
        return value if above is None else where(above >= top, NO_ANSWER, value)

    return [functools.partial(stress, place) for place in range(len(standard) + 3)]
