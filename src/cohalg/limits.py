"""Limits on size, memory and time. Each is checked before the allocation that it guards."""

import math
import time

from cohalg.errors import LimitError, as_real

MAX_ALGEBRA_POINTS = 5_000
MAX_VERTICES = 1_000_000
MAX_RANK = 1_000_000
MAX_ORDER_BITS = 1_000  # the roots of a configuration's counts then fit in floats
MAX_EDGES = 30_000_000
GIB = 2**30
MEMORY_LIMIT = 4 * GIB


def require_algebra_size(points: int) -> None:
    """Refuse work with a matrix on too many points."""
    if points > MAX_ALGEBRA_POINTS:
        raise LimitError(
            f"work on an n x n matrix takes up to {MAX_ALGEBRA_POINTS:,} vertices, not {points:,}"
        )


def require_degree(points: int) -> None:
    """Refuse a group, or a list of a configuration's points, on too many points."""
    if points > MAX_VERTICES:
        raise LimitError(f"work that lists the points takes up to {MAX_VERTICES:,}, not {points:,}")


def require_generators(count: int, points: int) -> None:
    """Refuse a group with more generators than can be held, each as a row of images."""
    require_memory(
        f"{count:,} generators on {points:,} points", 40.0 * count * points, MEMORY_LIMIT
    )


def require_order(what: str, points: int) -> None:
    """Refuse parameters that give too many points even to count in floats."""
    if points > 2**MAX_ORDER_BITS:
        raise LimitError(f"{what} has more than 2^{MAX_ORDER_BITS} points, the limit")


def require_rank(what: str, rank: int) -> None:
    """Refuse to list too many relations."""
    if rank > MAX_RANK:
        raise LimitError(f"{what} has rank {rank:,} or more; the limit is {MAX_RANK:,}")


def require_graph_size(what: str, vertices: int, edges: int = 0) -> None:
    """Refuse a graph that is too large to hold."""
    if vertices > MAX_VERTICES:
        raise LimitError(f"{what} has more than {MAX_VERTICES:,} vertices, the limit")
    if edges > MAX_EDGES:
        raise LimitError(f"{what} has more than {MAX_EDGES:,} edges, the limit")


def as_bytes(limit: object) -> float:
    """Return a memory limit as a float."""
    return as_real(limit, "the memory limit", "a positive number of bytes", lambda size: size > 0)


def as_seconds(limit: object) -> float:
    """Return a time limit as a float."""
    return as_real(limit, "the time limit", "a number of seconds, 0 or more", lambda s: s >= 0)


def require_memory(what: str, estimate: float, limit: float) -> None:
    """Refuse work whose estimated memory, in bytes, passes ``limit``."""
    limit = as_bytes(limit)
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
    return math.inf if seconds is None else time.monotonic() + as_seconds(seconds)
