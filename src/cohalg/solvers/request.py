"""What a back end is asked for, and what it hands back."""

import math
from dataclasses import dataclass

from cohalg._arrays import Floats
from cohalg.limits import MEMORY_LIMIT
from cohalg.solvers.safe import Multipliers


@dataclass(frozen=True, eq=False)
class Iterate:
    """Where ADMM stopped: enough to go on from there on a similar model."""

    point: Floats
    slack: Floats
    penalty: float


@dataclass(frozen=True, eq=False)
class Request:
    """How to solve, and when to stop. ``deadline`` is on the clock `time.monotonic`."""

    solver: str = "auto"
    tolerance: float = 1e-5
    threshold: float | None = None
    deadline: float = math.inf
    max_iterations: int | None = None
    start: Iterate | None = None
    memory_limit: float = MEMORY_LIMIT
    #: The tolerance is relative to the value, or to this where the value is smaller.
    unit: float = 1.0

    def allowed_gap(self, value: float) -> float:
        """The distance between ``value`` and the safe bound that counts as convergence."""
        return self.tolerance * max(self.unit, abs(value))


@dataclass(frozen=True, eq=False)
class Answer:
    """A back end's last point and best multipliers. Nothing in it is trusted."""

    point: Floats
    multipliers: Multipliers
    status: str
    iterations: int
    iterate: Iterate | None = None
