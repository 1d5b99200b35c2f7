"""Cheap lower bounds from how fast the balls around a vertex grow.

In an ordering of width k, the vertices within distance r of v stand within rk places of v. So
the ball holds at most 2rk others, and at most rk if v comes first.
"""

import time

import numpy as np
from scipy.sparse import csgraph

from cohalg.band.proofs import BallProof
from cohalg.schemes.graphs.graph import Graph

_WORK = 60_000_000  # edges and vertices visited, over all the searches
_AT_ONCE = 1 << 20  # distances held at one time


def degree_bound(graph: Graph) -> BallProof:
    """The bound from the largest ball of radius 1."""
    degrees = np.bincount(graph.edges.ravel(), minlength=1)
    return BallProof((int(degrees.max()) + 1) // 2, int(degrees.argmax()))


def ball_bound(graph: Graph, seed: int, deadline: float) -> BallProof:
    """The best bound on a connected graph, from all centres or as many as the work allows."""
    n, best = graph.n, degree_bound(graph)
    centres = np.random.default_rng(seed).permutation(n)[: 2 + _WORK // (n + 2 * len(graph.edges))]
    step, at_the_front = max(1, _AT_ONCE // n), []
    for start in range(0, len(centres), step):
        if time.monotonic() >= deadline:
            break
        batch = centres[start : start + step]
        distances = csgraph.dijkstra(graph.adjacency, indices=batch, unweighted=True)
        for centre, row in zip(batch.tolist(), distances.astype(np.int64), strict=True):
            others = np.bincount(row)[1:].cumsum()
            at_the_front.append(int((-(-others // np.arange(1, len(others) + 1))).max(initial=0)))
            if (anywhere := (at_the_front[-1] + 1) // 2) > best.lower:
                best = BallProof(anywhere, centre)
    if len(at_the_front) == n and min(at_the_front) > best.lower:
        return BallProof(min(at_the_front), None)
    return best
