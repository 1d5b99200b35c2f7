"""Limits on size, memory and time. Each is checked before the allocation that it guards."""

import math
import time
from numbers import Real

from cohalg.errors import InputError, LimitError

MAX_ALGEBRA_POINTS = 5_000
MAX_VERTICES = 1_000_000
MAX_EDGES = 30_000_000
GIB = 2**30
MEMORY_LIMIT = 4 * GIB


def require_algebra_size(points: int) -> None:
    """Refuse group and algebra work on too many points."""
    if points > MAX_ALGEBRA_POINTS:
        raise LimitError(
            f"group and algebra work takes up to {MAX_ALGEBRA_POINTS:,} vertices, not {points:,}"
        )


def require_graph_size(what: str, vertices: int, edges: int = 0) -> None:
    """Refuse a graph that is too large to hold."""
    if vertices > MAX_VERTICES:
        raise LimitError(f"{what} has more than {MAX_VERTICES:,} vertices, the limit")
    if edges > MAX_EDGES:
        raise LimitError(f"{what} has more than {MAX_EDGES:,} edges, the limit")


def require_memory(what: str, estimate: float, limit: float) -> None:
    """Refuse work whose estimated memory, in bytes, passes ``limit``."""
    if not isinstance(limit, Real) or not limit > 0:
        raise InputError(f"the memory limit must be a positive number, not {limit!r}")
    if estimate > limit:
        raise LimitError(
            f"{what} would need about {estimate / GIB:.3g} GiB, "
            f"more than the memory limit of {limit / GIB:.3g} GiB"
        )


def require_time(seconds: float, allowance: float) -> None:
    """Refuse work that is expected to take more seconds than its allowance."""
    if seconds > allowance:
        raise LimitError(f"it would take about {math.ceil(seconds):,} s")


def deadline_after(seconds: float | None) -> float:
    """Return when a time limit that starts now ends, on the clock `time.monotonic`."""
    if seconds is None:
        return math.inf
    if not isinstance(seconds, Real) or not seconds >= 0:
        raise InputError(f"the time limit must be a number of seconds, 0 or more, not {seconds!r}")
    return time.monotonic() + seconds
