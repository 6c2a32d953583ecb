"""Solve cases together, laid end to end in one column with an idle element between them.

A step costs little more for many cases than for one. The cases share their steps, and each passes
through its own stages at its own pace.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._errors import InputError
from claycalc._ground.in_time.balance import Cases, ColumnState, Sinking, Stage
from claycalc._ground.in_time.column import Elements, SoilColumn, VirginCurve
from claycalc._ground.in_time.history import History, Series
from claycalc._ground.in_time.soils import CurvedLayer
from claycalc._ground.in_time.stepper import march
from claycalc._ground.model import Floats
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.base import AnyLayer, State

_IDLE_STRESS = 1e9  # kPa; no pore pressure can lift it
_IDLE = Elements.of(np.ones(1), start_stress=_IDLE_STRESS, yield_stress=_IDLE_STRESS)


class Problem(NamedTuple):
    """One column and its loading."""

    elements: Elements
    curved: Sequence[tuple[int, CurvedLayer]]  # each with its first element
    parts: NDArray[np.int_]  # the first element of each part whose compression is kept
    starts: Sequence[float]  # yr
    stages: Sequence[Stage]
    first_steps: Sequence[float]  # yr
    allowed: float  # m; the error that one step may make
    large_strain: bool
    natural_strain: bool

    @property
    def form(self) -> Hashable:
        """Problems of one form can be solved together."""
        sinks = self.stages[0].sinking is not None
        return len(self.stages), self.large_strain, self.natural_strain, sinks


def solve(problems: Sequence[Problem]) -> list[History | InputError]:
    """The history of each problem, or why it has none."""
    alike: dict[Hashable, list[int]] = {}
    for index, problem in enumerate(problems):
        alike.setdefault(problem.form, []).append(index)
    found: dict[int, History | InputError] = {}
    groups = list(alike.values())
    while groups:
        group = groups.pop()
        try:
            found.update(zip(group, _solve([problems[at] for at in group]), strict=True))
        except InputError as error:
            if len(group) == 1:
                found[group[0]] = error
            else:  # halve the batch until the case that fails is alone
                groups += [group[::2], group[1::2]]
    return [found[index] for index in range(len(problems))]


def _solve(problems: Sequence[Problem]) -> list[History]:
    first = problems[0]
    nodes = np.cumsum([0, *(each.elements.thickness.size + 1 for each in problems)])
    properties = zip(_IDLE, *(each.elements for each in problems), strict=True)
    elements = Elements(*(_joined(arrays, idle[0]) for idle, *arrays in properties))
    column = SoilColumn(
        elements,
        _curves(problems, nodes),
        large_strain=first.large_strain,
        natural_strain=first.natural_strain,
    )
    cases = Cases(elements.thickness, nodes[:-1], np.array([each.allowed for each in problems]))
    parts = np.concatenate([each.parts + at for each, at in zip(problems, nodes, strict=False)])
    half = elements.thickness / 2

    def by_part(strain: Floats) -> Floats:
        return np.add.reduceat((strain[0] + strain[1]) * half, parts)

    state = ColumnState.at_rest(column)
    compression = primary = [by_part(state.strain)]
    roots, compressions, primaries, pressures, gains = [], [], [], [], []
    for index in range(len(first.stages)):
        own = [each.stages[index] for each in problems]
        duration = own[0].duration
        paces = [1.0 if duration == math.inf else each.duration / duration for each in own]
        step = min(
            each.first_steps[index] / pace for each, pace in zip(problems, paces, strict=True)
        )
        times, pressure, compression, primary = [0.0], [], compression[-1:], primary[-1:]
        stress = [state.stress]
        for state in march(column, cases, state, _joined_stage(own, paces), step):  # noqa: B020
            times.append(state.time)
            pressure.append(state.pore_pressure)
            stress.append(state.stress)
            compression.append(by_part(state.strain))
            if column.creeps:
                primary.append(by_part(state.strain - column.creep_strain(state.past)))
        roots.append(np.sqrt(np.outer(paces, times)))
        compressions.append(np.array(compression))
        primaries.append(np.array(primary) if column.creeps else compressions[-1])
        pressures.append(np.array([pressure[0], *pressure]))
        gains.append(np.mean(stress, axis=1) - elements.start_stress)

    def series(at: int, values: list[Floats], edges: Floats, *, creeps: bool = False) -> Series:
        own = [each[:, edges[at] : edges[at + 1]] for each in values]
        return Series(problems[at].starts, [each[at] for each in roots], own, creeps=creeps)

    edges = np.cumsum([0, *(each.parts.size for each in problems)])
    return [
        History(
            series(at, compressions, edges, creeps=bool(problem.elements.creep.any())),
            series(at, primaries, edges),
            series(at, pressures, nodes),
            series(at, gains, nodes),
        )
        for at, problem in enumerate(problems)
    ]


def _joined(arrays: Sequence[Floats], idle: float = 0.0) -> Floats:
    gap = np.array([idle])
    return np.concatenate([*itertools.chain(*((each, gap) for each in arrays))][:-1])


def _joined_stage(stages: Sequence[Stage], paces: Sequence[float]) -> Stage:
    paced = list(zip(stages, paces, strict=True))
    sinkings = [(stage.sinking, pace) for stage, pace in paced if stage.sinking is not None]

    def loss(sunk: Floats, time: float) -> tuple[Floats, Floats]:
        each = (own.loss(sunk[at : at + 1], time * pace) for at, (own, pace) in enumerate(sinkings))
        losses, slopes = zip(*each, strict=True)
        return _joined(losses), _joined(slopes)

    return Stage(
        duration=stages[0].duration,
        stress=_joined([stage.stress for stage in stages], _IDLE_STRESS),
        stress_rate=_joined([stage.stress_rate * pace for stage, pace in paced]),
        drain_rate=_joined([stage.drain_rate for stage in stages]),
        vacuum=_joined([stage.vacuum for stage in stages]),
        time_scale=_joined([stage.time_scale * pace for stage, pace in paced]),
        drained=np.concatenate([stage.drained for stage in stages]),
        boundary=np.concatenate([stage.boundary for stage in stages]),
        sinking=Sinking(_joined([own.below for own, _ in sinkings]), loss) if sinkings else None,
    )


def _curves(problems: Sequence[Problem], offsets: NDArray[np.int_]) -> list[VirginCurve]:
    """Layers of one form are worked out together."""
    alike: dict[Hashable, list[tuple[int, CurvedLayer]]] = {}
    for problem, offset in zip(problems, offsets, strict=False):
        for first, curved in problem.curved:
            form = model_of(curved.layer).form(curved.layer)
            alike.setdefault(form, []).append((offset + first, curved))
    curves = []
    for members in alike.values():
        at = np.concatenate([first + np.arange(each.scale.size) for first, each in members])
        layers, states, scales = zip(*(each for _, each in members), strict=True)
        layer = model_of(layers[0]).joined(layers, [scale.size for scale in scales])
        state = State(*map(np.concatenate, zip(*states, strict=True)))
        unbroken = at[-1] - at[0] < at.size
        strain = _first_loading(layer, state, np.concatenate(scales))
        curves.append(VirginCurve(slice(at[0], at[-1] + 1) if unbroken else at, strain))
    return curves


def _first_loading(layer: AnyLayer, state: State, scale: Floats) -> Callable[[Floats], Floats]:
    model = model_of(layer)
    return lambda stress: scale * model.strain(layer, state, np.maximum(stress, state.start))
