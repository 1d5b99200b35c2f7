"""Anderson acceleration (type II) of a fixed-point iteration."""

import numpy as np
from scipy.linalg import lapack

from cohalg._arrays import Floats

_MEMORY = 20
_RIDGE = 1e-9
_GROWTH = 1.5  # an extrapolation that raises the residual by more than this factor is undone


class Anderson:
    """Extrapolates from the last few steps, and takes back an extrapolation that did harm."""

    def __init__(self, dimension: int) -> None:
        self._residual_changes = np.zeros((_MEMORY, dimension))
        self._image_changes = np.zeros((_MEMORY, dimension))
        self._gram = np.zeros((_MEMORY, _MEMORY))
        self.reset()

    def reset(self) -> None:
        """Forget the past; the iteration has changed."""
        self._count = 0
        self._last: tuple[Floats, Floats, float] | None = None

    def step(self, point: Floats, residual: Floats) -> Floats:
        """Return the next point, where the plain iteration would give ``point + residual``."""
        image, size = point + residual, float(residual @ residual)
        if self._last is None:
            self._last = image, residual, size
            return image
        last_image, last_residual, last_size = self._last
        if self._count and not size <= _GROWTH**2 * last_size:
            self.reset()
            return last_image
        self._last = image, residual, size
        slot, used = self._count % _MEMORY, min(self._count + 1, _MEMORY)
        self._count += 1
        np.subtract(residual, last_residual, out=self._residual_changes[slot])
        np.subtract(image, last_image, out=self._image_changes[slot])
        changes = self._residual_changes[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = changes @ changes[slot]
        gram = self._gram[:used, :used].copy()
        gram.flat[:: used + 1] += _RIDGE * (gram.trace() + size)
        _, weights, failed = lapack.dposv(gram, changes @ residual)
        return image if failed else np.asarray(image - weights @ self._image_changes[:used])
