"""The solution in time, as the user reads it."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from claycalc._catalogue import QUANTITIES, Values
from claycalc._catalogue.coerce import to_numbers
from claycalc._catalogue.procedures import check_number
from claycalc._errors import InputError
from claycalc._ground.in_time import notes
from claycalc._ground.in_time.assembly import SMALLEST_MOVEMENT, Accuracy, Assembly
from claycalc._ground.in_time.batch import solve
from claycalc._ground.in_time.classical_creep import ClassicalCreep
from claycalc._ground.in_time.column import ONE_DAY
from claycalc._ground.in_time.history import History, Series
from claycalc._ground.model import Floats
from claycalc._ground.strength import StrengthInTime
from claycalc._messages import Message, once_each

if TYPE_CHECKING:
    import pandas as pd

_NOTABLE = 0.05  # of the settlement at the design life
_LEAST_NET = 0.25  # of all the movement; U is a ratio to the net, and magnifies errors below this


class ConsolidationResult:
    """The solution at all times. Times are in years, and settlements in metres, positive down.

    Each method takes a number or an array. `definitions` says what primary settlement and U mean
    under the case's method of creep. Immediate settlement is not included; see `static`.
    """

    def __init__(
        self, built: Assembly, accuracy: Accuracy, history: History, creep: ClassicalCreep | None
    ) -> None:
        self.static = built.static
        self.depth = built.mesh.nodes  # m, of the points of an isochrone
        self._built, self._accuracy, self._history, self._creep = built, accuracy, history, creep
        self.isotache = bool(built.elements.creep.any())  # some layer creeps by that law
        self._primary = _total(history.primary)
        self._coupled = _total(history.compression) if self.isotache else self._primary
        # Primary settlement after infinite time. A surcharge may leave more than the static total.
        self.final_primary = float(self._primary.final)
        # When classical secondary compression first starts; None if it never does.
        self.creep_start = min(creep.starts().values(), default=None) if creep else None
        self.creeps = self.isotache or self.creep_start is not None
        self.definitions = (
            notes.ISOTACHE_DEFINITIONS if self.isotache else notes.CLASSICAL_DEFINITIONS
        )
        unresolved = self.isotache * 3 * accuracy.tolerance * built.movement
        least = max(1e-3 * self._primary.greatest(), unresolved, SMALLEST_MOVEMENT)
        self._settles = abs(self.final_primary) > least

    def __repr__(self) -> str:
        life = self.static.case.design_life
        crept = f", settlement({life:g})={self.settlement(life):.4g} m" if self.creeps else ""
        answer = (
            f"ConsolidationResult(final_primary={self.final_primary:.4g} m, "
            f"t50={self.t50:.3g} yr, t90={self.t90:.3g} yr{crept})"
        )
        return "\n".join([answer, *(f"  Warning: {warning}" for warning in self.warnings)])

    def to_frame(self, time: ArrayLike | None = None) -> "pd.DataFrame":
        """A row for each time (by default, `times()`): settlement, its parts, U and the rest."""
        import pandas as pd

        times = self.times() if time is None else checked_times(time).ravel()
        names = ["settlement", "primary", "secondary", "degree", "remaining"]
        names += ["without_load"] if self.isotache else []
        return pd.DataFrame({"time": times} | {name: getattr(self, name)(times) for name in names})

    @functools.cached_property
    def t50(self) -> float:
        """The first time at which U reaches 50 %."""
        return self.time_to(0.5)

    @functools.cached_property
    def t90(self) -> float:
        """The first time at which U reaches 90 %."""
        return self.time_to(0.9)

    def settlement(self, time: ArrayLike) -> Values:
        """Primary and secondary settlement together."""
        times = checked_times(time)
        return (self._coupled.at(times) + self._classical(times).sum(axis=-1))[()]

    def primary(self, time: ArrayLike) -> Values:
        """Settlement by consolidation, without creep."""
        return self._primary.at(checked_times(time))[()]

    def secondary(self, time: ArrayLike) -> Values:
        """Settlement by creep."""
        times = checked_times(time)
        coupled = self._coupled.at(times) - self._primary.at(times)
        return (coupled + self._classical(times).sum(axis=-1))[()]

    def layer_settlement(self, time: ArrayLike) -> Values:
        """The compression of each layer, along a last axis. They add up to the settlement."""
        times = checked_times(time)
        firsts = np.flatnonzero(np.diff(self._built.mesh.layer[self._built.mesh.parts], prepend=-1))
        layers = self._history.compression.mapped(lambda rows: np.add.reduceat(rows, firsts, 1))
        each = layers.at(times)
        # Each curve is interpolated on its own, so they do not quite add up to the total.
        missed = self._coupled.at(times) - each.sum(axis=-1)
        weights = np.abs(each) / np.maximum(np.abs(each).sum(axis=-1, keepdims=True), 1e-300)
        return each + weights * missed[..., None] + self._classical(times)

    def without_load(self, time: ArrayLike) -> Values:
        """The part of the settlement that isotache creep would give with no load; otherwise 0."""
        times = checked_times(time)
        return (self._unloaded.at(times) if self.isotache else 0 * times)[()]

    def degree(self, time: ArrayLike) -> Values:
        """U: primary settlement over its final value; NaN if that is nil."""
        return self.primary(time) / (self.final_primary if self._settles else math.nan)

    def remaining(self, time: ArrayLike) -> Values:
        """All the primary settlement after a time, and the secondary up to the design life.

        With isotache creep it is the settlement from then to the design life. Any rebound is taken
        off; compare `greatest_remaining`.
        """
        times, life = checked_times(time), self.static.case.design_life
        within = self.settlement(life) - self.settlement(np.minimum(times, life))
        beyond = self.final_primary - self.primary(np.maximum(times, life))
        return within + beyond * (1 - self._built.isotache_share)

    def greatest_remaining(self, time: ArrayLike) -> Values:
        """The greatest downward movement between any two later times. Rebound cannot cancel it."""
        times = checked_times(time)
        steps = np.append(self._primary.step_times(), self.static.case.design_life)
        grid = np.union1d(steps[steps >= np.nanmin(times, initial=np.inf)], times[~np.isnan(times)])
        to_come = np.append(self.remaining(grid), 0)[::-1]
        greatest = np.maximum.accumulate(to_come - np.minimum.accumulate(to_come))[::-1]
        return (greatest[np.searchsorted(grid, times)] + 0 * times)[()]

    def pore_pressure(self, time: ArrayLike, depth: ArrayLike | None = None) -> Values:
        """Excess pore pressure in kPa, with a last axis for `depth` (by default, `self.depth`).

        With drains it is the average between them.
        """
        isochrones = self._history.pore_pressure.at(checked_times(time))
        if depth is None:
            return isochrones
        at_depths = functools.partial(np.interp, self._checked_depths(depth), self.depth)
        return np.apply_along_axis(at_depths, -1, isochrones)[()]

    def undrained_strength(self, time: ArrayLike, depth: ArrayLike | None = None) -> Values:
        """su in kPa by SHANSEP, with a last axis for `depth` (by default, `self.depth`).

        It follows the effective stress reached so far, and the greatest that it has been. It is
        NaN in sand, and in soil that is dug out.
        """
        depths = self.depth if depth is None else self._checked_depths(depth)
        return self._strength.at(checked_times(time), depths)[()]

    def time_to(self, degree: float) -> float:
        """The first time at which U reaches a value; NaN if it never does."""
        return self._primary.time_to(degree * self.final_primary) if self._settles else math.nan

    def times(self, count: int = 60) -> Floats:
        """Times that draw the curve well on a log axis: about `count`, and each change of load."""
        starts = np.array(self._primary.starts[1:])
        ends = [self.time_to(0.95 if self.isotache else 0.999), 2 * self._primary.starts[-1]]
        if self.creeps or not self._settles:
            ends.append(self.static.case.design_life)
        last = 10 ** math.ceil(math.log10(max(np.nanmax(ends), ONE_DAY)))
        first = np.nanmin([self.time_to(0.05), last / 1000, *starts / 2])
        first = 10 ** math.floor(math.log10(max(first, last / 1e7)))
        following = np.outer(starts, [1, 1.02, 1.06]).ravel()
        return np.union1d(np.geomspace(first, last, count), following)

    @functools.cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, beyond the notes of `static`."""
        found = list(notes.time_notes(self._built, self._creep))
        if not self._settles:
            ends = (
                "The loads cause no primary settlement"
                if self.creeps
                else "The ground ends where it began"
            )
            found.append(f"{ends}, so U, t50 and t90 have no meaning.")
        elif abs(self.final_primary) < _LEAST_NET * np.abs(self.static.sublayers.settlement).sum():
            found.append(
                "Heave cancels most of the settlement: read the curve, and not U, t50 or t90."
            )
        return once_each(found)

    @functools.cached_property
    def warnings(self) -> tuple[str, ...]:
        """What deserves a second look: the warnings of `static`, and then those about time."""
        built, life = self._built, self.static.case.design_life
        found = [*self.static.warnings, *notes.input_warnings(built)]
        if self._creep is not None:
            found += notes.late_load_warnings(built, self._creep)
        if self.isotache:
            crept, unloaded = float(self.secondary(life)), float(self.without_load(life))
            found += notes.isotache_warnings(built, self.layer_settlement(life), crept, unloaded)
            beyond = self.final_primary - self.primary(life)
            if beyond > max(_NOTABLE * abs(self.settlement(life)), 1e-3):
                found.append(
                    Message(
                        "The ground is still consolidating at the design life of {:g yr}. Another "
                        "{:.0f mm} of primary settlement comes later, and is not counted in the "
                        "settlement that remains.",
                        life,
                        1000 * beyond,
                    )
                )
        return once_each(found)

    @functools.cached_property
    def _unloaded(self) -> Series:
        schedule = self._built.schedule.without_loads()
        (history,) = solve([self._built.problem(schedule, self._accuracy.for_a_side_result())])
        if isinstance(history, InputError):
            raise history
        return _total(history.compression)

    @functools.cached_property
    def _strength(self) -> StrengthInTime:
        return StrengthInTime(self.static.case, self.depth, self._history.stress_gain)

    def _checked_depths(self, depth: ArrayLike) -> Floats:
        depths = to_numbers(depth, "depth")
        if np.any((depths < 0) | (depths > self.depth[-1] * (1 + 1e-9))):
            raise InputError(
                Message("depth must lie within the layers, {:g m}.", (0, self.depth[-1]))
            )
        return depths

    def _classical(self, times: Floats) -> Floats:
        count = len(self.static.case.layers)
        if self._creep is None:
            return np.zeros((*times.shape, count))
        return self._creep.by_layer(times, count)


def _total(parts: Series) -> Series:
    return parts.mapped(lambda rows: rows.sum(axis=1))


def checked_times(time: ArrayLike) -> Floats:
    """Times as an array of the same shape, with NaN for blanks."""
    times = to_numbers(time, "time")
    for wrong in times[(times < 0) | np.isinf(times)][:1]:
        check_number(float(wrong), QUANTITIES["time"], "time")
    return times
