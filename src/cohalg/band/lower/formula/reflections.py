"""Reflections: automorphisms that let an optimal ordering be assumed sorted.

A reflection is an automorphism s of order 2 with a half H, holding one vertex of each swapped
pair, such that for distinct x and y in H, x ~ s(y) implies x ~ y. Giving each pair's earlier
place to its vertex in H never widens an ordering. If one linear order puts H before s(H) for
every reflection, repeating that ends, so some optimal ordering has x before s(x) throughout.

Every reflection is a product of *irreducible* ones, whose half is connected by edges x ~ y without
x ~ s(y). For those, K = exp(adjacency matrix) has K[x, z] > K[s(x), z] whenever x and z are in H.
So if each half holds the least vertex that moves, the lexicographic order of K's rows suits all.
"""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cohalg._arrays import Bools, Ints
from cohalg.groups.mirrors import conjugates, mirrored_pairs
from cohalg.groups.poset import Poset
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


def find_reflections(graph: Graph, deadline: float = math.inf) -> list[Ints]:
    """Return reflections of a connected graph, as pairs, without those that the others imply."""
    adjacent, links = graph.matrix() > 0, graph.adjacency.astype(np.int64)
    found, swapped = [], np.zeros_like(adjacent)
    for twins in _twin_classes(adjacent):
        found += [np.array([pair]) for pair in itertools.pairwise(twins)]
        swapped[np.ix_(twins, twins)] = True
    for u, w in _close_pairs(graph):
        if time.monotonic() >= deadline:
            break
        pairs = None if swapped[u, w] else mirrored_pairs(links, u, w)
        if pairs is not None and is_reflection(adjacent, pairs):
            found += conjugates(pairs, graph.group.generators, swapped)
    covers = Poset(graph.n, found).is_cover
    return [pairs for pairs in found if covers[tuple(pairs.T)].any()]


def _twin_classes(adjacent: Bools) -> Iterator[Ints]:
    """The sets of two or more vertices with the same neighbours, apart from each other."""
    for neighbours in (adjacent, adjacent | np.eye(len(adjacent), dtype=bool)):
        kinds = np.unique(np.packbits(neighbours, axis=1), axis=0, return_inverse=True)[1].ravel()
        for kind in np.flatnonzero(np.bincount(kinds) > 1):
            yield np.flatnonzero(kinds == kind)


def _close_pairs(graph: Graph) -> list[list[int]]:
    """One of each orbit on the pairs within distance 2. Every reflection swaps such a pair."""
    group, links = graph.group, graph.adjacency.astype(bool)
    u, w = (links @ links + links).nonzero()
    alike = (u < w) & (group.orbit_labels[u] == group.orbit_labels[w])
    u, w = u[alike], w[alike]
    if not len(u):
        return []
    index = np.zeros((graph.n, graph.n), dtype=np.int32)
    index[u, w] = index[w, u] = orbit = np.arange(len(u))
    for g in group.generators:
        joins = np.ones(len(u), dtype=bool), (orbit, orbit[index[g[u], g[w]]])
        orbit = csgraph.connected_components(sparse.coo_array(joins, (len(u),) * 2))[1][orbit]
    return [[int(u[i]), int(w[i])] for i in np.unique(orbit, return_index=True)[1]]
