import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import cohalg
from cohalg.groups import _bliss, _small
from cohalg.groups.digraph import LabelledDigraph


def cayley_table(rng):
    """Labelled arcs that a product of two cyclic groups keeps."""
    a, b = rng.integers(2, 7, size=2)
    x, y = np.divmod(np.arange(a * b), b)
    return rng.integers(rng.integers(2, 4), size=(a, b))[x[:, None] - x, y[:, None] - y]


def samples():
    rng = np.random.default_rng(0)
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    steps = [(0, 1), (1, 0), (1, 1)]
    shrikhande = nx.Graph(
        ((x, y), ((x + a) % 4, (y + b) % 4)) for x in range(4) for y in range(4) for a, b in steps
    )
    graphs = [shrikhande, nx.disjoint_union(rook, shrikhande), nx.frucht_graph()]
    graphs += [nx.hoffman_singleton_graph(), nx.hypercube_graph(6), nx.balanced_tree(2, 4)]
    graphs += [nx.disjoint_union_all(map(nx.cycle_graph, [3, 3, 4, 5, 6, 6]))]
    graphs += [nx.random_regular_graph(3, 10, seed=seed) for seed in range(10)]
    tables = [nx.to_numpy_array(graph, dtype=int) for graph in graphs]
    for table in tables + [cayley_table(rng) for _ in range(30)]:
        order = rng.permutation(len(table))
        yield table[np.ix_(order, order)]


@pytest.mark.parametrize("marked", [0, 2])
def test_the_group_is_that_of_bliss(marked, monkeypatch):
    monkeypatch.setattr(_small, "_MOST_NODES", 10**5)
    for table in samples():
        digraph, n = LabelledDigraph.from_labels(table), len(table)
        colours = (np.arange(n) < marked).astype(np.int64)
        ours, theirs = (search.generators(digraph, colours) for search in (_small, _bliss))
        assert all(digraph.is_kept_by(g) and (colours[g] == colours).all() for g in ours)
        assert cohalg.PermutationGroup(ours, n).order == cohalg.PermutationGroup(theirs, n).order


def test_a_search_that_runs_long_is_left_to_bliss(monkeypatch):
    monkeypatch.setattr(_small, "_MOST_NODES", 5)
    table = nx.to_numpy_array(nx.petersen_graph(), dtype=int)
    assert _small.generators(LabelledDigraph.from_labels(table), np.zeros(10, int)) is None
    assert cohalg.automorphism_group(table).order == 120


def test_a_small_graph_starts_no_gap():
    program = """
import sys, cohalg
group = cohalg.automorphism_group(cohalg.kneser(7, 3).matrix())
print(group.order, group.stabilizer([0]).order, "sage" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program]) == b"5040 144 False\n"
