"""March a column through one stage, by backward differences (BDF) of up to third order.

The gap between each solution and its extrapolation from the steps before estimates the error of
the step, and sets the length of the next.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from claycalc._errors import InputError
from claycalc._ground.in_time.balance import Balance, Cases, ColumnState, Stage
from claycalc._ground.in_time.column import SoilColumn
from claycalc._ground.model import Floats

_ORDER = 3
_GREATEST_GROWTH = 1.4  # of the step; the third-order formula is unstable from about 1.6
_MOST_ATTEMPTS = 20_000  # a stage needs a few hundred; absurd inputs must not hang Excel
_AT_REST = 1e-3  # of the error allowed in a step
_LONG_AFTER = 1e4  # yr; creep, and the flow to a vacuum, go on for ever, but steadily by then


def march(
    column: SoilColumn,
    cases: Cases,
    state: ColumnState,
    stage: Stage,
    first_step: float,
    longest_step: float = math.inf,
) -> Iterator[ColumnState]:
    """The states through a stage, from just after its start."""
    balance = Balance(column, cases, stage)
    states, step = [balance.undrained(state)], first_step
    for _ in range(_MOST_ATTEMPTS):
        now = states[-1].time
        left, step = stage.duration - now, min(step, longest_step)
        time = stage.duration if step >= left else now + min(step, left / 2)  # leave no sliver
        attempt = _step(cases, balance, states, time)
        if attempt is None:
            step = (time - now) / 4  # the guess is then nearer, and storage outweighs the flow
            if step < 1e-12 * max(now, first_step):
                break
            continue
        state, error, compliance = attempt
        # The error goes as step^(order + 1). Aim a little short, as a refused step is wasted.
        growth = 0.85 * max(error, 1e-300) ** (-1 / (_ORDER + 1))
        step = (time - now) * min(max(growth, 0.2), _GREATEST_GROWTH)
        # A step too long is taken again. At a corner in the curve no step is short enough.
        if error > 2 and time - now > 1e-6 * time:
            continue
        yield state
        if time == stage.duration:
            return
        if stage.duration == math.inf:
            if stage.vacuum.any():  # u never vanishes, so see how far σ′ still moves with ln t
                unsettled = np.abs(state.stress - states[-1].stress) * time / (time - now)
            else:
                unsettled = np.abs((state.pore_pressure[:-1], state.pore_pressure[1:]))
            to_come = cases.error(compliance * unsettled)
            endless = column.creeps or stage.vacuum.any()
            if (to_come < 1 and time > _LONG_AFTER) if endless else to_come < _AT_REST:
                return
        # The state before a jump says nothing of the trend after it.
        states = [*states[-_ORDER:], state] if now else [state]
    raise InputError(
        "The solution in time does not converge; look for an extreme cv, permeability or ck."
    )


def _step(
    cases: Cases, balance: Balance, states: Sequence[ColumnState], time: float
) -> tuple[ColumnState, float, Floats] | None:
    """The state at a time, its error over that allowed, and dε/dσ′; None if Newton fails."""
    last, times = states[-1], [state.time for state in states]
    strains, trend = [state.strain for state in states], _extrapolation(times, time)
    pressure = _combined(trend, [state.pore_pressure for state in states])
    guess = ColumnState(time, pressure, last.stress, _combined(trend, strains), last.past)
    # ε̇ is the slope, at the new time, of the polynomial through the new ε and the last few.
    order = max(len(states) - 1, 1)
    pairs = zip(_extrapolation(times[-order:], time), times[-order:], strict=True)
    weights = [weight / (own - time) for weight, own in pairs]
    solved = balance.solve(last, guess, -sum(weights), _combined(weights, strains[-order:]))
    if solved is None:
        return None
    state, compliance = solved
    gap = cases.error(np.abs(state.strain - guess.strain)) if len(states) > 1 else 0.0
    return state, gap / -sum(weights) / (time - times[0]), compliance


def _combined(weights: Sequence[float], arrays: Sequence[Floats]) -> Floats:
    total = weights[0] * arrays[0]
    for weight, array in zip(weights[1:], arrays[1:], strict=True):
        total += weight * array
    return total


def _extrapolation(times: Sequence[float], time: float) -> list[float]:
    """Lagrange's weights for the value at a new time."""
    return [
        math.prod([(time - other) / (own - other) for other in times if other != own])
        for own in times
    ]
