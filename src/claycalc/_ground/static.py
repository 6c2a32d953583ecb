"""How much: the final primary settlement under the permanent loads, sublayer by sublayer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import Values
from claycalc._ground.estimates import Estimate
from claycalc._ground.immediate import immediate_settlements, lasting, share_in_place
from claycalc._ground.model import Floats, SettlementCase
from claycalc._ground.notes import static_notes, static_warnings
from claycalc._ground.prepare import prepare
from claycalc._ground.quadrature import Ground
from claycalc._ground.response import Response
from claycalc._ground.soil_models import model_of
from claycalc._ground.stresses import actions
from claycalc._ground.sublayers import Sublayers, choose_sublayers
from claycalc._ground.unused import unused_inputs
from claycalc._messages import once_each

if TYPE_CHECKING:
    import pandas as pd

DUG_OUT = "dug out"
_Value = TypeVar("_Value")


class _WhenRead(Generic[_Value]):
    """A field that may be given as the function that makes it, as most callers read only totals."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, record: object, value: _Value | Callable[[], _Value]) -> None:
        vars(record)[self._name] = value

    def __get__(self, record: object, owner: type | None = None) -> _Value:
        if record is None:
            raise AttributeError(self._name)  # so that the dataclass takes it for no default
        value: Any = vars(record)[self._name]
        made: _Value = value() if callable(value) else value
        self.__set__(record, made)
        return made


@dataclass(frozen=True, eq=False, repr=False)
class SettlementResult:
    """Settlements are in metres, positive down."""

    total: float  # the sum over the sublayers
    converged_total: float  # what ever thinner sublayers would give
    by_layer: tuple[float, ...]
    case: SettlementCase  # as calculated: each layer names its model and holds its estimates
    estimates: tuple[Estimate, ...]
    immediate_by_layer: tuple[float, ...]  # elastic, under the permanent loads; not in `total`
    immediate_by_action: tuple[float, ...]  # the same for each new load, temporary ones included
    sinking: float | None  # of the point that began at the water table, if submergence counts
    sublayers: _WhenRead[Sublayers] = _WhenRead()
    notes: _WhenRead[tuple[str, ...]] = _WhenRead()  # what was assumed
    warnings: _WhenRead[tuple[str, ...]] = _WhenRead()  # what deserves a second look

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
    layers = []
    for index, depths in enumerate(edges):
        middles = (depths[1:] + depths[:-1]) / 2
        at, further = _evaluate(ground, index, middles)
        settlement = at.strain * (depths[1:] - depths[:-1])
        layers.append(_Cut(depths, middles, at, settlement, ground.submergence(middles)))
        converged += further
    by_layer = tuple(float(each.settlement.sum()) for each in layers)
    immediate = immediate_settlements(case)
    account = _Account(case, estimates, layers, ground.dug_depth, converged)
    return SettlementResult(
        total=sum(by_layer),
        converged_total=converged,
        by_layer=by_layer,
        case=case,
        estimates=estimates,
        immediate_by_layer=tuple(immediate[lasting(case)].sum(axis=0).tolist()),
        immediate_by_action=tuple(immediate.sum(axis=1).tolist()),
        sinking=None if ground.sinking is None else float(ground.sinking),
        sublayers=account.table,
        notes=account.notes,
        warnings=account.warnings,
    )


def _evaluate(ground: Ground, index: int, middles: Floats) -> tuple[Response, float]:
    """The response at the middles and, if the user set them, the layer's converged settlement."""
    if ground.case.layers[index].sublayers is None:
        return ground.at(index, middles), 0.0
    depths, weights = zip(*(piece.gauss_points() for piece in ground.pieces(index)), strict=True)
    both, count = ground.at(index, np.concatenate([middles, *depths])), middles.size
    own = Response(*(each[:count] if isinstance(each, np.ndarray) else each for each in both))
    return own, float(both.strain[count:] @ np.concatenate(weights))


class _Cut(NamedTuple):
    """A layer cut into sublayers."""

    edges: Floats
    middles: Floats
    at: Response
    settlement: Floats
    submergence: Values


@dataclass(frozen=True)
class _Account:
    """The table and the sentences that account for a total."""

    case: SettlementCase
    estimates: tuple[Estimate, ...]
    layers: list[_Cut]
    dug_depth: Values
    converged: float

    def table(self) -> Sublayers:
        return self._rows

    def notes(self) -> tuple[str, ...]:
        return once_each(static_notes(self.case, self.estimates)) + once_each(self._unused[0])

    def warnings(self) -> tuple[str, ...]:
        held_back = self._joined([cut.at.unlimited_strain > cut.at.strain for cut in self.layers])
        found = static_warnings(self.case, self.estimates, self._rows, held_back, self.converged)
        return once_each([*found, *self._unused[1]])

    @cached_property
    def _unused(self) -> tuple[Sequence[str], Sequence[str]]:
        return unused_inputs(self.case, self.estimates)

    @cached_property
    def _rows(self) -> Sublayers:
        parts = [self._columns(index, cut) for index, cut in enumerate(self.layers)]
        return Sublayers(**{key: self._joined([part[key] for part in parts]) for key in parts[0]})

    def _joined(self, parts: Sequence[Values]) -> Any:
        """One column from each layer's array or single value."""
        pairs = zip(parts, self.layers, strict=True)
        return np.concatenate([np.full(cut.middles.size, part) for part, cut in pairs])

    def _columns(self, index: int, cut: _Cut) -> dict[str, Any]:
        at = cut.at
        final = at.initial_stress + at.stress_increase
        branch = model_of(self.case.layers[index]).branch(at.initial_stress, at.state, final)
        return {
            "layer": index,
            "top": cut.edges[:-1],
            "bottom": cut.edges[1:],
            "depth": cut.middles,
            "initial_stress": at.initial_stress,
            "stress_increase": at.stress_increase,
            "preconsolidation": at.preconsolidation,
            "start_stress": at.start_stress,
            "branch": np.where(cut.middles < self.dug_depth, DUG_OUT, branch),
            "void_ratio": at.void_ratio,
            "void_ratio_change": at.void_ratio_change,
            "settlement": cut.settlement,
            "submergence": cut.submergence,
        }
