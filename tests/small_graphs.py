"""Seeded graphs with up to 12 vertices, and their bandwidths from Sage's exact search."""

import functools
import os

import networkx as nx
import numpy as np

import cohalg

#: Generators of S3, D4, Q8, C2 x C2 x C2, C3 x C3, D5, A4 and D6.
_GROUPS = [
    [(1, 0, 2), (1, 2, 0)],
    [(1, 2, 3, 0), (3, 2, 1, 0)],
    [(1, 2, 3, 0, 5, 6, 7, 4), (4, 7, 6, 5, 2, 1, 0, 3)],
    [(1, 0, 2, 3, 4, 5), (0, 1, 3, 2, 4, 5), (0, 1, 2, 3, 5, 4)],
    [(1, 2, 0, 3, 4, 5), (0, 1, 2, 4, 5, 3)],
    [(1, 2, 3, 4, 0), (4, 3, 2, 1, 0)],
    [(1, 2, 0, 3), (1, 0, 3, 2)],
    [(1, 2, 3, 4, 5, 0), (5, 4, 3, 2, 1, 0)],
]


def sample(count):
    """Return pairs of a graph and its bandwidth. COHALG_TEST_GRAPHS overrides their number."""
    return map(_seeded, range(int(os.environ.get("COHALG_TEST_GRAPHS") or count)))


@functools.cache
def _seeded(seed):
    import passagemath_graphs  # noqa: F401
    from sage.graphs.graph import Graph
    from sage.graphs.graph_decompositions.bandwidth import bandwidth

    rng = np.random.default_rng(seed)
    kind = (_random, _circulant, _cayley, _disconnected, _with_twins)[seed % 5]
    drawn = nx.convert_node_labels_to_integers(kind(rng, 12))
    n, pairs = len(drawn), np.array(drawn.edges, dtype=int)
    graph = cohalg.Graph(n, rng.permutation(n)[pairs], name=f"{kind.__name__[1:]} {seed}")
    sage = Graph([range(n), graph.edges.tolist()], format="vertices_and_edges")
    return graph, int(bandwidth(sage)[0])


def _random(rng, most):
    return nx.gnp_random_graph(int(rng.integers(most // 2, most + 1)), rng.uniform(0.2, 0.8), rng)


def _circulant(rng, most):
    n = int(rng.integers(max(2, most // 2), most + 1))
    return nx.circulant_graph(n, rng.integers(1, n, size=rng.integers(1, 5)).tolist())


def _cayley(rng, most):
    def times(g, h):
        return tuple(g[point] for point in h)

    generators = _GROUPS[rng.integers(len(_GROUPS))]
    group = list(generators)
    for g in group:
        group += sorted({times(g, h) for h in generators} - set(group))
    steps = [group[i] for i in rng.choice(len(group), rng.integers(2, 5), replace=False)]
    return nx.Graph((g, times(g, step)) for g in group for step in steps)


def _disconnected(rng, most):
    one = _random(rng, most - 4)
    return nx.disjoint_union(one, _circulant(rng, most - len(one)))


def _with_twins(rng, most):
    graph = _random(rng, most - 4)
    for new in range(len(graph), most):
        old = int(rng.integers(new))
        graph.add_node(new)
        graph.add_edges_from((new, w) for w in [*graph[old], *[old] * int(rng.integers(2))])
    return graph
