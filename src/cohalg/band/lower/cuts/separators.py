"""Partitions into three parts with few edges between the first two: upper bounds on the min-cut."""

import numpy as np

from cohalg._arrays import Ints, as_ints
from cohalg.errors import InputError
from cohalg.limits import require_algebra_size
from cohalg.schemes.graphs.graph import Graph


def best_partition(
    graph: Graph,
    sizes: tuple[int, int, int],
    *,
    enough: int = 0,
    effort: int = 1,
    seed: int = 0,
    start: Ints | None = None,
) -> tuple[int, Ints]:
    """Search for parts of the given sizes with few edges between parts 0 and 1.

    Return the number of those edges and the part of each vertex. The search stops once the number
    is at most ``enough``, and its work is proportional to ``effort``. It begins at the partition
    ``start``, if given, from which vertices are moved at random until the sizes are right.
    """
    if len(sizes) != 3 or min(sizes) < 0 or sum(sizes) != graph.n:
        raise InputError(f"the part sizes must be three counts that add up to {graph.n}")
    if effort < 1:
        raise InputError(f"the effort must be at least 1, not {effort}")
    require_algebra_size(graph.n)
    rng = np.random.default_rng(seed)
    parts = _resized(np.full(graph.n, 2) if start is None else start, sizes, rng)
    if _cut(graph, parts) > max(enough, 0):
        from cohalg.band.lower.cuts.tabu import search

        parts = search(graph, parts, max(enough, 0), effort, rng)
    return _cut(graph, parts), parts


def cut_table(graph: Graph, vertices: Ints) -> Ints:
    """Count the edges between the first m1 and the last m2 vertices of an ordering.

    The count is entry ``[m1, m2]``, which has that meaning only where m1 + m2 <= n.
    """
    n = graph.n
    require_algebra_size(n)
    graph.width(vertices)  # refuses what is not an ordering
    early, late = np.sort(np.argsort(vertices)[graph.edges], axis=1).T
    table = np.zeros((n + 1, n + 1), np.int64)
    table[early + 1, n - late] = 1
    return table.cumsum(axis=0, out=table).cumsum(axis=1, out=table)


def _cut(graph: Graph, parts: Ints) -> int:
    u, v = graph.edges.T
    return int(np.count_nonzero(parts[u] + parts[v] == 1))


def _resized(start: Ints, sizes: tuple[int, int, int], rng: np.random.Generator) -> Ints:
    """Return a partition of the given sizes that differs from ``start`` in the fewest vertices."""
    parts = as_ints(start, "the starting partition")
    if parts.shape != (sum(sizes),) or parts.min() < 0 or parts.max() > 2:
        raise InputError("the starting partition must put each vertex in part 0, 1 or 2")
    shuffled = rng.permutation(len(parts))
    spare = [shuffled[parts[shuffled] == part][size:] for part, size in enumerate(sizes)]
    missing = np.maximum(np.array(sizes) - np.bincount(parts, minlength=3), 0)
    parts[np.concatenate(spare)] = np.repeat(np.arange(3), missing)
    return parts
