"""Checking k disjoint connected sets, any two of which are joined by k disjoint paths."""

import itertools

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify.document import Bools, Ints, Record, distinct, indices, items, require
from cohalg.certify.graphs import arcs
from cohalg.progress import Listener, Progress


def check_linkage(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Check the sets, and find the paths."""
    n = len(adjacent)
    sets = [indices(entry, "a set", n) for entry in items(proof.get("sets"), "the sets")]
    k = len(sets)
    require(k >= max(lower, 2), f"{k} linked sets do not prove the lower bound {lower}")
    require(min(map(len, sets)) >= k, f"a set has fewer than {k} vertices")
    require(distinct(np.concatenate(sets)), "the sets overlap")
    for members in sets:
        parts = csgraph.connected_components(adjacent[members][:, members], directed=False)[0]
        require(parts == 1, "a set is not connected")
    # Vertex v becomes an arc from 2v to 2v + 1, so that only one path can use it.
    u, v = np.nonzero(adjacent)
    tails = np.concatenate([2 * np.arange(n), 2 * u + 1])
    heads = np.concatenate([2 * np.arange(n) + 1, 2 * v])
    for done, (one, other) in enumerate(itertools.combinations(sets, 2)):
        progress(Progress("joining the sets", done, k * (k - 1) // 2))
        joined = _count_paths(tails, heads, 2 * one, 2 * other + 1, 2 * n) >= k
        require(joined, f"two sets are joined by fewer than {k} disjoint paths")


def _count_paths(tails: Ints, heads: Ints, starts: Ints, ends: Ints, nodes: int) -> int:
    """The value of a flow with at most 1 on each arc. SciPy's answer is treated as a guess."""
    source, sink = nodes, nodes + 1
    tails = np.concatenate([tails, np.full(len(starts), source), ends])
    heads = np.concatenate([heads, starts, np.full(len(ends), sink)])
    network = arcs(tails, heads, nodes + 2).astype(np.int32)
    used = csgraph.maximum_flow(network, source, sink).flow[tails, heads] > 0
    leaving, entering = (np.bincount(side[used], minlength=nodes + 2) for side in (tails, heads))
    require(np.array_equal(leaving[:nodes], entering[:nodes]), "a flow is not conserved")
    return int(leaving[source])
