"""The total settlement of many variants of one case, worked out together."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from claycalc._catalogue import Kind, Values
from claycalc._ground.fields import FIELDS, Many
from claycalc._ground.model import CaseError, Limits, Part, SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.soil_models import MODELS

_BLOCK = 400  # cases at a time, so that the arrays stay in the processor's cache


class Input(NamedTuple):
    """One field of a case, such as Input("layer", 1, "cc") or Input("case", None, "x")."""

    part: Part
    index: int | None  # type: ignore[assignment]
    field: str


def changed(case: SettlementCase, changes: Mapping[Input, Any]) -> SettlementCase:
    """The case with new values in some of its fields."""
    for (part, index, field), value in changes.items():
        if part == "case":
            case = dataclasses.replace(case, **{field: value})
        elif part == "drains" and case.drains is None:
            raise CaseError(part, None, field, "the case has no drains; add them first.")
        elif part in ("drains", "limits"):
            record: Any = dataclasses.replace(getattr(case, part) or Limits(), **{field: value})
            case = dataclasses.replace(case, **{part: record})
        else:
            records: Any = list(getattr(case, f"{part}s"))
            records[index] = dataclasses.replace(records[index], **{field: value})
            case = dataclasses.replace(case, **{f"{part}s": records})
    return case


def total_settlement(case: SettlementCase) -> float:
    """The converged total, with no table. Layers that set their own sublayers keep them."""
    return float(Ground(prepare(case).case).total())


def can_batch(place: Input, values: NDArray[Any]) -> bool:
    """Options, counts of sublayers and Cc = 0 change the form of the calculation."""
    quantity = FIELDS[place.part].get(place.field)
    plain = quantity is not None and quantity.kind is Kind.NUMBER and not quantity.whole
    marks_rigid = any(place.field == model.rigid_at_zero for model in MODELS.values())
    plain &= place.part not in ("footing", "point", "limits")
    return plain and (not marks_rigid or bool(values.all()))


def total_settlements(
    case: SettlementCase,
    changes: Mapping[Input, ArrayLike],
    measure: Callable[[SettlementCase], Values] = lambda prepared: Ground(prepared).total(),
) -> NDArray[np.float64]:
    """`total_settlement` for each element of arrays that broadcast. Any bad case raises."""
    arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in changes.values()))
    columns = dict(zip(changes, (array.reshape(-1, 1) for array in arrays), strict=True))
    totals = np.empty(arrays[0].size)
    # The wedge of a widening has other corners for each size of the loads.
    redrawn = any(each.widening for each in case.loads) and any(p.part == "load" for p in columns)
    if redrawn or not all(can_batch(each, column) for each, column in columns.items()):
        for at in range(totals.size):
            values = {each: column[at, 0] for each, column in columns.items()}
            totals[at] = measure(prepare(changed(case, values)).case)
    else:
        for first in range(0, totals.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            many = {each: Many(column[block]) for each, column in columns.items()}
            totals[block] = measure(prepare(changed(case, many)).case)
    return totals.reshape(arrays[0].shape)
