"""Reflections: automorphisms that let an optimal ordering be assumed sorted.

A reflection is an automorphism s of order 2 with a half H, holding one vertex of each swapped
pair, such that for distinct x and y in H, x ~ s(y) implies x ~ y. Giving each pair's earlier
place to its vertex in H never widens an ordering. If one linear order puts H before s(H) for
every reflection, repeating that ends, so some optimal ordering has x before s(x) throughout.
"""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csgraph

from cohalg._arrays import Bools, Ints
from cohalg.schemes.graphs.graph import Graph


def is_reflection(adjacent: Bools, pairs: Ints) -> bool:
    """Whether swapping the ``pairs`` is a reflection whose half is their first column."""
    half, image = pairs.T
    if len(np.unique(pairs)) != pairs.size:
        return False
    swap = np.arange(len(adjacent))
    swap[half], swap[image] = image, half
    if (adjacent[np.ix_(image, swap)] != adjacent[half]).any():
        return False
    crossing = adjacent[np.ix_(half, image)] & ~np.eye(len(half), dtype=bool)
    return not (crossing & ~adjacent[np.ix_(half, half)]).any()


def find_reflections(graph: Graph) -> list[Ints]:
    """Return checked reflections of a connected graph, as pairs, that one linear order suits."""
    adjacent = graph.matrix() > 0
    distances = csgraph.dijkstra(graph.adjacency, unweighted=True).astype(np.int64)
    # In products of complete graphs and in Johnson graphs, any such sum suits every reflection.
    height = distances @ np.random.default_rng(0).integers(1 << 30, size=graph.n)
    found = []
    for pairs in _candidates(graph, adjacent, distances, height):
        rises = np.diff(height[pairs]).ravel()
        pairs = pairs[:, ::-1] if rises[0] < 0 else pairs
        if (rises * np.sign(rises[0]) > 0).all() and is_reflection(adjacent, pairs):
            found.append(pairs)
    return _without_implied(found, graph.n)


def _candidates(graph: Graph, adjacent: Bools, distances: Ints, height: Ints) -> Iterator[Ints]:
    """Twins that are not adjacent, and for each edge the matching between its two sides."""
    rows = np.packbits(adjacent, axis=1)
    kinds = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
    for kind in np.flatnonzero(np.bincount(kinds) > 1):
        twins = np.flatnonzero(kinds == kind)
        for pair in itertools.pairwise(twins[np.argsort(height[twins])]):
            yield np.array([pair])
    swapped = np.zeros_like(adjacent)
    for u, w in graph.edges.tolist():
        if swapped[u, w]:
            continue
        near, far = (np.flatnonzero(side * (distances[u] - distances[w]) < 0) for side in (1, -1))
        if len(near) == len(far) and ((links := adjacent[np.ix_(near, far)]).sum(1) == 1).all():
            pairs = np.column_stack([near, far[links.argmax(axis=1)]])
            swapped[pairs, pairs[:, ::-1]] = True
            yield pairs


def _without_implied(reflections: list[Ints], n: int) -> list[Ints]:
    """Drop each reflection whose first pair is already ordered by two others."""
    before = np.zeros((n, n), dtype=bool)
    for pairs in reflections:
        before[tuple(pairs.T)] = True
    return [p for p in reflections if not (before[p[0, 0]] & before[:, p[0, 1]]).any()]
