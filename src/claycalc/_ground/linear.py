"""Linear consolidation of layered ground: exact in the Laplace domain, then inverted.

Each layer is solved in closed form, so thin layers, great contrasts and early times cost nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from claycalc._ground.model import Floats

Complexes = NDArray[np.complex128]

# The upper half of Talbot's contour with Weideman's parameters; 24 nodes give about 12 digits.
_NODES = 24
_ANGLES = np.pi * np.arange(1, _NODES, 2) / _NODES
_CONTOUR: Any = _NODES * (0.5017 * _ANGLES / np.tan(0.6407 * _ANGLES) - 0.6122 + 0.2645j * _ANGLES)
_SLOPES = (
    0.5017 / np.tan(0.6407 * _ANGLES)
    - 0.5017 * 0.6407 * _ANGLES / np.sin(0.6407 * _ANGLES) ** 2
    + 0.2645j
)
_WEIGHTS = 2 * np.exp(_CONTOUR) * _SLOPES / _CONTOUR
_BLOCK = 5000  # layers × times worked out together, which bounds the memory
_LONG_AFTER = 10  # ramp times; the difference of two ramps would lose digits from here on


class LinearGround(NamedTuple):
    """Layers from the top down, under a wide load. Any consistent units will do."""

    thickness: Floats
    mv: Floats
    cv: Floats
    drainage: str

    def degree(self, time: Floats, ramp_time: float) -> Floats:
        """U by settlement."""
        return self._history(time, ramp_time, None)

    def pore_pressure(self, depth: float, time: Floats, ramp_time: float) -> Floats:
        """Excess pore pressure over the full load."""
        bottoms = np.cumsum(self.thickness)
        drained = (depth <= 0 and self.drainage != "bottom") or (
            depth >= bottoms[-1] and self.drainage != "top"
        )
        placed = np.minimum(time / ramp_time, 1) if ramp_time else np.sign(time + 1)
        return 0 * placed if drained else placed - self._history(time, ramp_time, depth)

    def _history(self, time: Floats, ramp_time: float, depth: float | None) -> Floats:
        """The effective stress over the load: at a depth, or averaged by compressibility."""
        result = np.where(np.isnan(time), np.nan, 0.0)
        late = time > _LONG_AFTER * ramp_time
        ratio = ramp_time / time[late, None] * _CONTOUR
        delay = -np.expm1(-ratio) / ratio if ramp_time else 1
        result[late] = self._invert(time[late], delay, depth)
        early = (time > 0) & ~late
        for sign, since in ((1, time), (-1, time - ramp_time)):
            acting = early & (since > 0)
            rising = self._invert(since[acting], 1 / _CONTOUR, depth)
            result[acting] += sign * rising * since[acting] / ramp_time if ramp_time else 0
        return np.clip(result, 0, 1)

    def _invert(self, time: Floats, factor: Any, depth: float | None) -> Floats:
        transfer = np.empty((time.size, _CONTOUR.size), dtype=complex)
        step = max(_BLOCK // self.thickness.size, 1)
        for first in range(0, time.size, step):
            block = slice(first, first + step)
            transfer[block] = self._transfer(np.sqrt(_CONTOUR) / np.sqrt(time[block, None]), depth)
        return np.asarray((transfer * factor * _WEIGHTS).imag.sum(axis=1))

    def _transfer(self, root: Complexes, depth: float | None) -> Complexes:
        """The transform of the effective stress over that of the load, given √s."""
        thickness, mv, cv = (values[:, None, None] for values in self[:3])
        decay = root / np.sqrt(cv)
        fade = np.exp(-decay * thickness)
        loss = -np.expm1(-decay * thickness)
        half_tanh = loss / (1 + fade)
        # A layer is a resistance between its faces, with a leak into storage at each.
        conductance = mv * np.sqrt(cv)
        through = conductance * 2 * fade / (loss * (1 + fade))
        faces = self._face_stresses(through, conductance * half_tanh)
        if depth is None:
            stored = (mv * (faces[:-1] + faces[1:]) * half_tanh / decay).sum(axis=0)
            return np.asarray(stored / (self.mv @ self.thickness))
        bottoms = np.cumsum(self.thickness)
        at = min(int(np.searchsorted(bottoms, depth)), bottoms.size - 1)
        above = float(np.clip(bottoms[at] - depth, 0, self.thickness[at]))
        below = self.thickness[at] - above
        rate = decay[at]
        from_top = faces[at] * np.exp(-rate * below) * np.expm1(-2 * rate * above)
        from_bottom = faces[at + 1] * np.exp(-rate * above) * np.expm1(-2 * rate * below)
        return np.asarray((from_top + from_bottom) / np.expm1(-2 * rate * self.thickness[at]))

    def _face_stresses(self, through: Complexes, leak: Complexes) -> Complexes:
        """Eliminate downward and substitute upward, with no subtraction to lose digits."""
        count = len(through)
        own = np.empty_like(through)  # a face's stress is own + passed × that of the next
        passed = np.empty_like(through)
        admittance, source = np.zeros_like(leak[0]), np.zeros_like(leak[0])
        for at in range(count):
            if at == 0 and self.drainage != "bottom":
                own[at], passed[at], series = 1, 0, through[at]
            else:
                held = admittance + leak[at]
                own[at] = source / (held + through[at])
                passed[at] = through[at] / (held + through[at])
                series = held * passed[at]
            admittance, source = series + leak[at], through[at] * own[at]
        faces = np.empty((count + 1, *source.shape), dtype=complex)
        faces[count] = source / admittance if self.drainage == "top" else 1
        for at in reversed(range(count)):
            faces[at] = own[at] + passed[at] * faces[at + 1]
        return faces
