"""How much: the final primary settlement under the permanent loads, sublayer by sublayer."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Values
from claycalc._ground.estimates import Estimate
from claycalc._ground.immediate import immediate_settlements, lasting, share_in_place
from claycalc._ground.model import SettlementCase
from claycalc._ground.notes import static_notes
from claycalc._ground.prepare import prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.response import Response
from claycalc._ground.soil_models import model_of
from claycalc._ground.stresses import actions
from claycalc._ground.sublayers import Floats, Sublayers, choose_sublayers
from claycalc._ground.unused import unused_inputs
from claycalc._ground.warnings import static_warnings
from claycalc._messages import once_each

if TYPE_CHECKING:
    import pandas as pd

DUG_OUT = "dug out"


@dataclass(frozen=True, eq=False, repr=False)
class SettlementResult:
    """Settlements are in metres, positive down."""

    total: float  # the sum over the sublayers
    converged_total: float  # what ever thinner sublayers would give
    by_layer: tuple[float, ...]
    sublayers: Sublayers
    case: SettlementCase  # as calculated: each layer names its model and holds its estimates
    estimates: tuple[Estimate, ...]
    notes: tuple[str, ...]  # what was assumed
    warnings: tuple[str, ...]  # what deserves a second look
    immediate_by_layer: tuple[float, ...]  # elastic, under the permanent loads; not in `total`
    immediate_by_action: tuple[float, ...]  # the same for each new load, temporary ones included
    sinking: float | None  # of the point that began at the water table, if submergence counts

    @property
    def immediate(self) -> float:
        """The immediate settlement under the permanent loads, which `total` leaves out."""
        return sum(self.immediate_by_layer)

    def immediate_at(self, time: ArrayLike) -> Values:
        """The immediate settlement under the loads that are in place at a time, in years."""
        times = np.asarray(time, dtype=float)
        pairs = zip(actions(self.case), self.immediate_by_action, strict=True)
        return sum((part * share_in_place(load, times) for load, part in pairs), 0 * times)[()]

    def __repr__(self) -> str:
        parts = ", ".join(f"{part:.4g}" for part in self.by_layer)
        immediate = f", immediate={self.immediate:.4g} m" if self.immediate else ""
        lines = [f"SettlementResult(total={self.total:.4g} m, by_layer=({parts}){immediate})"]
        return "\n".join(lines + [f"  Warning: {warning}" for warning in self.warnings])

    def to_frame(self) -> "pd.DataFrame":
        """The table of sublayers, with layers numbered from 1."""
        import pandas as pd

        table = pd.DataFrame(vars(self.sublayers) | {"layer": self.sublayers.layer + 1})
        return table if self.case.submergence else table.drop(columns="submergence")


def settle(case: SettlementCase) -> SettlementResult:
    """The final primary settlement of a case under its permanent loads."""
    case, estimates = prepare(case)
    ground = Ground(case)
    edges, converged = choose_sublayers(ground)
    parts = []
    for index, depths in enumerate(edges):
        at, further = _evaluate(ground, index, depths)
        parts.append(_layer_rows(ground, index, depths, at))
        converged += further
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    held_back = columns.pop("held_back")
    rows = Sublayers(**columns)
    by_layer = tuple(float(part["settlement"].sum()) for part in parts)
    total = sum(by_layer)
    immediate = immediate_settlements(case)
    harmless, unused = unused_inputs(case, estimates)
    return SettlementResult(
        total=total,
        converged_total=converged,
        by_layer=by_layer,
        sublayers=rows,
        case=case,
        estimates=estimates,
        notes=once_each(static_notes(case, estimates)) + once_each(harmless),
        warnings=once_each(
            [*static_warnings(case, estimates, rows, held_back, converged), *unused]
        ),
        immediate_by_layer=tuple(immediate[lasting(case)].sum(axis=0).tolist()),
        immediate_by_action=tuple(immediate.sum(axis=1).tolist()),
        sinking=None if ground.sinking is None else float(ground.sinking),
    )


def _evaluate(ground: Ground, index: int, edges: Floats) -> tuple[Response, float]:
    """The response at the middles and, if the user set them, the layer's converged settlement."""
    middles = (edges[1:] + edges[:-1]) / 2
    if ground.case.layers[index].sublayers is None:
        return ground.at(index, middles), 0.0
    depths, weights = zip(*(piece.gauss_points() for piece in ground.pieces(index)), strict=True)
    both, count = ground.at(index, np.concatenate([middles, *depths])), middles.size
    own = Response(*(each[:count] if isinstance(each, np.ndarray) else each for each in both))
    return own, float(both.strain[count:] @ np.concatenate(weights))


def _layer_rows(ground: Ground, index: int, edges: Floats, at: Response) -> dict[str, Any]:
    layer = ground.case.layers[index]
    depth, thickness = (edges[1:] + edges[:-1]) / 2, edges[1:] - edges[:-1]
    final = at.initial_stress + at.stress_increase
    branch = model_of(layer).branch(at.initial_stress, at.state, final)
    columns = {
        "layer": index,
        "top": edges[:-1],
        "bottom": edges[1:],
        "depth": depth,
        "initial_stress": at.initial_stress,
        "stress_increase": at.stress_increase,
        "preconsolidation": at.preconsolidation,
        "start_stress": at.start_stress,
        "branch": np.where(depth < ground.dug_depth, DUG_OUT, branch),
        "void_ratio": at.void_ratio,
        "void_ratio_change": at.void_ratio_change,
        "settlement": at.strain * thickness,
        "submergence": ground.submergence(depth),
        "held_back": at.unlimited_strain > at.strain,
    }
    return {name: np.broadcast_to(column, depth.shape) for name, column in columns.items()}
