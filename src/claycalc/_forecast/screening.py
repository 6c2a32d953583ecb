"""Find what in a plate's readings is no movement of the ground: wild readings, and jumps.

The ground never rises suddenly, and cannot move between two readings at one time. Every wild
reading has such a step on one side of it, and every lengthened rod or new zero is one, so these are
found first, and with certainty. A lesser step, or a sudden fall, may be real. It stays in the
settlement, and becomes a question for the engineer.
"""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.sublayers import Floats

MOMENT = 1e-7  # yr; keeps apart two readings at one time, as before and after an extension
ROD = 0.5  # m; rods are lengthened by multiples of this
_OUT_OF_LINE = 6.0  # standard deviations
_FINEST = 1e-3  # of the settlement: a jump or a change of rate is judged against no less noise
_SMALL, _LARGE = 0.03, 0.25  # m: no smaller step is gross, and any larger one is
_REBOUND = (0.2, 0.1)  # m, and of the settlement: a rise within either may be a real rebound
_LONGEST_RUN = 3  # wild readings in a row
_EITHER_SIDE = 3  # readings from which the size of a jump is found
_MOST_GROSS, _MOST_FOLLOWED = 200, 2000
_DECAYS = (0.03, 0.1, 0.3, 1.0)  # time constants, over the length of the record
_UNSEEN = (0.25, 0.15)  # error in the settlement within a jump, without and with the fill to go by


class Decision(Enum):
    """What the engineer says of a reading."""

    JUMP = "jump"  # the step up to it is no movement of the ground
    REAL = "real"  # it stands as it is
    LEAVE_OUT = "leave out"


class Ruling(NamedTuple):
    """A decision, with the metres by which a jump raised the rod's top if that is known."""

    decision: Decision
    rise: float | None = None


class Kind(Enum):
    """What was found, and so what was done."""

    STRAY = auto()  # left out
    LATEST = auto()  # left out, though no later reading shows it to be wrong
    JUMP = auto()  # taken out of the later readings
    STEP = auto()  # lasting, and perhaps real; it stays in the settlement
    FILL = auto()  # a height of fill that is left out


class Finding(NamedTuple):
    """A reading out of line with its neighbours."""

    row: int  # in the readings as they were given
    time: float  # yr
    kind: Kind
    size: float  # m, positive down
    error: float = 0.0  # m, of the size of a jump; nil if it was given, or is a whole rod
    decided: bool = False  # by the engineer


class Rods(NamedTuple):
    """What is known of the lengths by which a site's rods are extended."""

    unit: float = ROD  # m; they are often multiples of this
    jumps: Sequence[Finding] = ()  # those of the whole site that are not

    def sized(self, size: float, error: float) -> tuple[float, float]:
        """A jump and its error: as whole units, or else as a length that is common on the site."""
        whole = self.unit * round(size / self.unit)
        if whole and abs(size - whole) < min(3 * error, self.unit / 4):
            # A rough size is near some whole length by chance, so it stays in doubt.
            return whole, error if error > self.unit / 15 else 0.0
        sizes, errors = np.reshape([(each.size, each.error) for each in self.jumps], (-1, 2)).T
        alike = np.abs(sizes - size) < 3 * np.hypot(errors, error)
        if alike.sum() < max(3, sizes.size / 4):
            return size, error
        weights = errors[alike] ** -2
        pooled = float(np.average(sizes[alike], weights=weights))
        # Like lifts give like errors, so the mean is less sure than it seems.
        return pooled, min(2 * float(weights.sum()) ** -0.5, error)


class Screening:
    """Readings in order of time and positive down, which lose their faults as these are found.

    `rows` says where each was given. `loading` is the change of the fill up to each reading.
    """

    def __init__(
        self,
        time: Floats,
        settlement: Floats,
        rows: NDArray[np.intp],
        rulings: Mapping[int, Ruling],
        loading: Floats,
        rods: Rods,
    ) -> None:
        self.time, self.value, self.rows = time, settlement.copy(), rows
        self.findings: list[Finding] = []
        self._rods = rods
        self._loading = dict(zip(rows.tolist(), np.cumsum(loading).tolist(), strict=True))
        self._real = {row for row, each in rulings.items() if each.decision is Decision.REAL}
        self._passed = set(self._real)  # rows whose step from the last is not to be judged
        self._jumps: list[Finding] = []  # with sizes that are only a first estimate
        for at, row in enumerate(rows.tolist()):
            if at and rulings.get(row) == Ruling(Decision.JUMP):
                self._take_out(at, float(self._steps()[1][at - 1]), decided=True)
        for _ in range(_MOST_GROSS):
            if self.time.size <= 3 or not self._mend_gross_step():
                break
        self._size_jumps()
        self._merge_moments()
        self.noise = self._noise()
        for _ in range(self.time.size // 6):
            if self.time.size < 6 or not self._mend_fine_step():
                break
        self._doubt_first_step()

    def _noise(self) -> float:
        """From how far each reading lies off the chord between its neighbours."""
        time, value = self.time, self.value
        least = max(_FINEST * float(np.abs(value).max()), 1e-9)
        if time.size < 3:
            return least
        share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
        off = value[1:-1] - (1 - share) * value[:-2] - share * value[2:]
        scatter = np.abs(off) / np.sqrt(1 + share**2 + (1 - share) ** 2)
        return max(1.48 * float(np.median(scatter)), least)

    def _steps(self) -> tuple[Floats, Floats]:
        """Each step between readings, and by how much it exceeds what the steps around it imply."""
        gaps, steps = np.diff(self.time), np.diff(self.value)
        rates, usual = steps / gaps, steps > -_LARGE
        # Where jumps and slips crowd together, they would set the pace themselves.
        rates = (
            np.interp(self.time[1:], self.time[1:][usual], rates[usual]) if usual.any() else rates
        )
        return steps, steps - _median_around(rates) * gaps

    def _among(self, rows: set[int]) -> NDArray[np.bool_]:
        return np.isin(self.rows, list(rows))

    def _loaded(self) -> Floats:
        """The change of the fill in each step and the one before, whose effect may come late."""
        fill = np.array([self._loading[row] for row in self.rows.tolist()])
        return np.asarray(fill[1:] - np.append(fill[0], fill[:-2]))

    def _mend_gross_step(self) -> bool:
        steps, excess = self._steps()
        least = np.clip(_OUT_OF_LINE * np.sqrt(2) * self._noise(), _SMALL, _LARGE)
        at_once = np.diff(self.time) < 2 * MOMENT
        rises = (steps < -least) & (excess < np.minimum(-least, 0.7 * steps))
        sizes = np.abs(excess) * (rises | (at_once & (np.abs(steps) > _SMALL)))
        sizes *= ~self._among(self._passed)[1:]
        # A lone wild reading goes first, lest one side of it be paired with a jump nearby.
        returns = np.abs(excess[1:] + excess[:-1]) < 0.1 * np.abs(excess[1:])
        lone = sizes * (np.append(returns, False) | np.append(False, returns))
        step = int((lone if lone.any() else sizes).argmax())
        if not sizes[step]:
            return False
        at, size = step + 1, float(excess[step])
        if run := self._wild_run(step, excess):
            if self._among(self._real)[run].any():
                self._passed.add(int(self.rows[at]))
            else:
                self._leave_out(run, np.cumsum(excess[run.start - 1 : run.stop - 1]))
        elif at == self.time.size - 1:
            self._leave_out(range(at, at + 1), np.array([size]), Kind.LATEST)
        elif step == 0 and self.value[0] > _SMALL and self.rows[0] not in self._real:
            self._leave_out(range(1), np.array([-size]))
        elif at_once[step] or self._is_no_rebound(step, least):
            self._take_out(at, size)
        elif not self._join_to_jump(at, size):
            self._passed.add(int(self.rows[at]))
            self._leave_in(at, size)
        return True

    def _join_to_jump(self, at: int, size: float) -> bool:
        """A rise next to a jump is part of it, with a misread level between the two."""
        for jump in self._jumps:
            other = int(np.searchsorted(self.time, jump.time))
            between = min(at, other)
            free = not (jump.decided or self.rows[between] in self._real)
            if abs(other - at) == 1 and free and self._loaded()[at - 1] > -_LARGE:
                self.value[other:] += jump.size
                self._jumps.remove(jump)
                self._passed.discard(jump.row)
                self._leave_out(range(between, between + 1), np.array([max(size, jump.size)]))
                return True
        return False

    def _wild_run(self, step: int, excess: Floats) -> range | None:
        """The fewest readings beside a gross step that go out of line and come back."""
        size = excess[step]
        for length in range(1, _LONGEST_RUN + 1):
            found = []
            for other in (step - length, step + length):
                if 0 <= other < excess.size and excess[other] * size < 0:
                    first, last = sorted((step, other))
                    left = abs(excess[first : last + 1].sum())
                    returns = abs(excess[other]) > abs(size) / 2 and left < 0.4 * abs(size)
                    # Beside a jump, a wild reading does not come back all the way.
                    if returns or (length == 1 and abs(excess[other]) > _LARGE):
                        found.append((left, first + 1, last + 1))
            if found:
                return range(*min(found)[1:])
        return None

    def _is_no_rebound(self, step: int, least: float) -> bool:
        before, after = self.value[step : step + 2] + self._taken_out(step)
        if abs(after) < least / 2 and before > 2 * least:  # a new zero
            return True
        unloaded = self._loaded()[step] < -_LARGE
        rebound = max(_REBOUND[0], _REBOUND[1] * self.value[step]) * (2 if unloaded else 1)
        return bool(before - after > rebound)

    def _taken_out(self, at: int) -> float:
        return sum(each.size for each in self._jumps if each.time <= self.time[at])

    def _leave_out(self, run: range, sizes: Floats, kind: Kind = Kind.STRAY) -> None:
        for at, size in zip(run, sizes.tolist(), strict=True):
            self.findings.append(Finding(int(self.rows[at]), float(self.time[at]), kind, size))
        kept = np.delete(np.arange(self.time.size), run)
        self.time, self.value, self.rows = self.time[kept], self.value[kept], self.rows[kept]

    def _take_out(self, at: int, size: float, decided: bool = False) -> None:
        row, time = int(self.rows[at]), float(self.time[at])
        self._jumps.append(Finding(row, time, Kind.JUMP, size, decided=decided))
        self._passed.add(row)
        self.value[at:] -= size

    def _leave_in(self, at: int, size: float) -> None:
        """The earlier readings move to match, so that the step does not bend the forecast."""
        self.findings.append(Finding(int(self.rows[at]), float(self.time[at]), Kind.STEP, size))
        self.value[:at] += size

    def _size_jumps(self) -> None:
        """By a parabola with a step in it. A size that is near enough to whole rods is that."""
        noise, followed = self._noise(), self._following_the_fill()
        for jump in self._jumps:
            at = int(np.searchsorted(self.time, jump.time))
            if not 0 < at < self.time.size:
                continue
            more, error = self._step_at(at, noise, followed)
            size = jump.size + more
            if abs(self.value[at] + self._taken_out(at)) > 1e-9:  # or it is a new zero
                size, error = self._rods.sized(size, error)
            self.value[at:] -= size - jump.size
            self.findings.append(jump._replace(size=size, error=error))

    def _following_the_fill(self) -> Floats:
        """The part of the settlement that a few decays after each lift account for.

        Rods are lengthened as lifts go on, just when the settlement bends most.
        """
        from scipy.optimize import nnls

        time, fill = self.time, np.array([self._loading[row] for row in self.rows.tolist()])
        if not self._jumps or np.ptp(fill) < _LARGE or not 8 <= time.size <= _MOST_FOLLOWED:
            return 0 * time
        edges = np.linspace(time[0], time[-1], 400)
        ages = np.maximum(time[:, None] - (edges[1:] + edges[:-1]) / 2, 0) / np.ptp(time)
        lifts = np.diff(np.interp(edges, time, fill))
        terms = np.column_stack(
            [*(-np.expm1(-ages / each) @ lifts for each in _DECAYS), self.value]
        )
        # Each run between jumps has a level of its own.
        runs = np.searchsorted(np.sort([each.time for each in self._jumps]), time, "right")
        centred = terms - np.array([terms[runs == run].mean(axis=0) for run in runs])
        return np.asarray(terms[:, :-1] @ nnls(centred[:, :-1], centred[:, -1], maxiter=2000)[0])

    def _step_at(self, at: int, noise: float, followed: Floats) -> tuple[float, float]:
        """What is left of the step up to a reading, and its standard error."""
        if self.time[at] - self.time[at - 1] < 2 * MOMENT:
            return float(self.value[at] - self.value[at - 1]), noise
        near = np.arange(max(at - _EITHER_SIDE, 0), min(at + _EITHER_SIDE, self.time.size))
        time = (self.time[near] - self.time[at]) / np.ptp(self.time[near])
        terms = np.column_stack([near >= at, np.vander(time, min(3, near.size - 1))])
        inverse = np.linalg.pinv(terms)
        rest = (self.value - followed)[near]
        off, step = rest - terms @ inverse @ rest, float(inverse[0] @ rest)
        scatter = max(np.sqrt(off @ off / max(near.size - terms.shape[1], 1)), noise)
        unseen = _UNSEEN[bool(followed.any())] * (self.value[at] - self.value[at - 1] - step)
        return step, float(np.hypot(scatter * np.linalg.norm(inverse[0]), unseen))

    def _merge_moments(self) -> None:
        first = np.diff(self.time, prepend=-np.inf) >= 2 * MOMENT
        group = np.cumsum(first) - 1
        self.value = np.bincount(group, self.value) / np.bincount(group)
        self.time, self.rows = self.time[first], self.rows[first]

    def _mend_fine_step(self) -> bool:
        """The step that is least like the steps around it, if it is far from them."""
        gaps, (steps, excess) = np.diff(self.time), self._steps()
        scatter = self.noise * np.sqrt(2 + 0.5 * (gaps / _median_around(gaps)) ** 2)
        real = self._among(self._real)
        score = excess / np.hypot(scatter, 0.3 * (steps - excess)) * ~(real[1:] | real[:-1])
        # A stray reading goes out and comes back.
        stray = np.minimum(abs(score[:-1]), abs(score[1:])) * (score[:-1] * score[1:] < 0)
        at = int(stray.argmax())
        if stray[at] > 0.7 * _OUT_OF_LINE:
            self._leave_out(range(at + 1, at + 2), (excess[at : at + 1] - excess[at + 1]) / 2)
            return True
        # A new load also makes a long step, but the next is long too. So are the first of a record.
        lone = np.abs(np.append(excess[1:] / gaps[1:], 0)) * gaps < 0.25 * np.abs(excess)
        lone[:2] = False
        lone &= (self._loaded() * np.sign(excess) < _LARGE) | (np.abs(excess) > _LARGE)
        at = int(np.abs(score * lone).argmax())
        if not lone[at] or abs(score[at]) <= _OUT_OF_LINE:
            return False
        if at + 2 < self.time.size:
            self._leave_in(at + 1, float(excess[at]))
        else:
            self._leave_out(range(at + 1, at + 2), excess[at:], Kind.LATEST)
        return True

    def _doubt_first_step(self) -> None:
        """All that follows counts from the first reading, and nothing before it can check it."""
        if self.time.size < 5 or self._among(self._real)[:2].any():
            return
        gaps, steps = np.diff(self.time[:5]), np.diff(self.value[:5])
        expected = max(float(np.max(steps[1:] / gaps[1:])), 0) * gaps[0]
        if steps[0] > max(_LARGE, 8 * expected) and gaps[0] < 3 * np.median(gaps):
            self._leave_in(1, float(steps[0] - expected))


def _median_around(values: Floats) -> Floats:
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 3, "reflect"), 7)
    return np.asarray(np.median(windows, axis=1))
