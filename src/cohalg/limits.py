"""Limits on size and memory. Each is checked before the allocation that it guards."""

from cohalg.errors import LimitError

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
    if estimate > limit:
        raise LimitError(
            f"{what} would need about {estimate / GIB:.3g} GiB, "
            f"more than the memory limit of {limit / GIB:.3g} GiB"
        )
