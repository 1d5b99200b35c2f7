"""A lower bound for meshes, from connected sets that many disjoint paths join.

If k disjoint connected sets are joined in pairs by k disjoint paths, the bandwidth is at least k.
The rows of a grid are such sets. They are sought as disjoint paths between opposite sides of the
graph, as the Laplacian's lowest eigenvectors draw it.
"""

import functools
import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from cohalg._arrays import Ints
from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.proofs import LinkageProof
from cohalg.limits import MAX_ALGEBRA_POINTS
from cohalg.schemes.graphs.graph import Graph

_TURN = 30  # degrees between the directions that are tried
_SIDE_SIZES = 1.0, 1.5, 3.0  # in units of the largest bound that is possible


async def raise_by_linkage(context: Context, piece: Piece) -> None:
    """Look for linked sets, unless the bound is already past what they can prove."""
    board, graph = context.board, piece.graph
    most = min(piece.ordering.width, math.isqrt(graph.n))  # k sets of k vertices or more
    if board.lower < most and graph.n <= MAX_ALGEBRA_POINTS:
        found = await context.lane.call(linkage_bound, graph, board.lower, most, context.seed)
        if found:
            board.prove("linkage", len(found.sets), piece, found)


def linkage_bound(
    graph: Graph, lower: int, most: int, seed: int, deadline: float
) -> LinkageProof | None:
    """The best proof found of a bound above ``lower``, on a connected graph; ``most`` ends it."""
    best = None
    for near, far in _sides(graph, most, seed):
        if lower >= most or time.monotonic() >= deadline:
            break
        if (flow := _flow(graph, near, far)).flow_value > lower:
            sets = _linked(graph, _strands(graph, flow.flow), max(lower + 1, 2), deadline)
            if sets:
                lower, best = len(sets), LinkageProof(sets)
    return best


def _sides(graph: Graph, most: int, seed: int) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of disjoint sets that lie far apart."""
    laplacian = sparse.csc_array(csgraph.laplacian(graph.adjacency))
    start = np.random.default_rng(seed).random(graph.n)
    try:
        values, vectors = linalg.eigsh(laplacian, 3, sigma=-1e-4, v0=start, tol=1e-6)
    except linalg.ArpackError:  # the drawing only guides the search
        return
    drawing = vectors[:, np.argsort(values)[1:]]
    angles = np.radians(np.arange(180))
    shadows = np.column_stack([np.cos(angles), np.sin(angles)]) @ drawing.T
    # Where the two eigenvalues agree the drawing is turned, and its sides face its least extent.
    for degrees in [np.ptp(shadows, axis=1).argmin(), *range(0, 180, _TURN)]:
        across = np.argsort(shadows[degrees])
        for share in _SIDE_SIZES:
            size = min(int(share * most), graph.n // 2)
            yield across[:size], across[-size:]


def _flow(graph: Graph, near: Ints, far: Ints) -> Any:
    """A largest set of disjoint paths, as a flow that enters vertex v at v and leaves at n + v."""
    n, (u, v), every = graph.n, graph.edges.T, np.arange(graph.n)
    source, sink = 2 * n, 2 * n + 1
    tails = np.concatenate([every, n + u, n + v, np.full_like(near, source), n + far])
    heads = np.concatenate([n + every, v, u, near, np.full_like(far, sink)])
    capacities = np.ones(len(tails), np.int32)
    network = sparse.csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    return csgraph.maximum_flow(network, source, sink)


def _strands(graph: Graph, flow: Any) -> list[Ints]:
    """The flow's paths, each with the other vertices that lie nearest to it; the smallest first."""
    n = graph.n
    used = flow[n : 2 * n, :n] > 0
    labels = csgraph.connected_components(used, directed=False)[1]
    on_paths = np.flatnonzero(np.bincount(labels)[labels] > 1)
    *_, nearest = csgraph.dijkstra(
        graph.adjacency, indices=on_paths, min_only=True, return_predecessors=True
    )
    labels = labels[nearest]
    return sorted((np.flatnonzero(labels == label) for label in np.unique(labels)), key=len)


def _linked(graph: Graph, sets: list[Ints], least: int, deadline: float) -> list[Ints]:
    """Choose k of the sets, greedily, that k paths join in pairs; none if k would be too small."""

    @functools.cache
    def paths(i: int, j: int) -> int:
        return _flow(graph, sets[i], sets[j]).flow_value if time.monotonic() < deadline else 0

    for k in range(len(sets), least - 1, -1):
        chosen = [i for i, members in enumerate(sets) if len(members) >= k]
        # Small sets are the likeliest to fail, so they are tried first, and they are dropped.
        for i in list(chosen):
            if len(chosen) >= k and any(paths(i, j) < k for j in reversed(chosen) if j > i):
                chosen.remove(i)
        if len(chosen) >= k:
            return [sets[i] for i in chosen[-k:]]
    return []
