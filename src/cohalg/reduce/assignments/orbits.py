"""An assignment problem in tables of the size of the rank, so that its items need no listing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cohalg._arrays import Bools, Floats
from cohalg.schemes.configuration import CoherentConfiguration


@dataclass(frozen=True, eq=False)
class OrbitProblem:
    """Like `Assignment`, with the item matrix as its value on each relation of ``algebra``.

    ``linear`` and ``allowed`` have one row for each fibre.
    """

    algebra: CoherentConfiguration
    items: Floats
    slots: Floats
    #: Integers, which may be Python's.
    capacities: NDArray[Any]
    linear: Floats
    allowed: Bools

    @classmethod
    def of(
        cls,
        algebra: CoherentConfiguration,
        items: Floats,
        slots: Floats,
        capacities: NDArray[Any],
        linear: Floats,
        allowed: Bools,
    ) -> "OrbitProblem":
        """Read off an `Assignment`'s data, which is known to be constant on the relations."""
        leaders = algebra.representatives[algebra.identities, 0]
        values = items[tuple(algebra.representatives.T)]
        return cls(algebra, values, slots, capacities, linear[leaders], allowed[leaders])

    @property
    def magnitude(self) -> float:
        """A bound on the sum of the sizes of any assignment's terms."""
        sizes = self.algebra.sizes.astype(np.float64)
        linear = sizes[self.algebra.identities] @ np.abs(self.linear).max(axis=1)
        return float(sizes @ np.abs(self.items) * np.abs(self.slots).max() + linear)
