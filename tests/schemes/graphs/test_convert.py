import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import cohalg
from cohalg import Graph, InputError, as_graph

MATRIX = [[7, 2, 0], [0, 0, 0], [0, 5, 0]]
PATH = Graph(3, [(0, 1), (1, 2)])


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_matrix, sparse.dok_array])
def test_matrices(kind):
    graph = as_graph(kind(MATRIX), weighted=True)
    assert (graph, graph.labels, graph.weights.tolist()) == (PATH, None, [2, 5])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind):
    edges = [("x", "y", {"weight": 2}), ("y", "x", {"weight": 2}), ("z", "y", {})]
    graph = as_graph(kind(edges), weighted=True)
    assert (graph, graph.labels, graph.weights.tolist()) == (PATH, ("x", "y", "z"), [2, 1])
    assert as_graph(kind([(1, 2), (1, 0)])) == PATH


def test_sage():
    assert Graph(3, [(0, 1), (1, 2)]).group.order == 2  # starts Sage the way cohalg does
    sage = pytest.importorskip("sage.graphs.graph")
    graph = as_graph(sage.Graph([(2, 1, 5), (0, 1, None)]), weighted=True)
    assert (graph, graph.weights.tolist()) == (PATH, [1, 5])


@pytest.mark.parametrize("obj", [None, "J 8 3", [[0, 1]], [[0, 1], [1]], np.full((2, 2), np.nan)])
def test_refusals(obj):
    with pytest.raises(InputError):
        as_graph(obj)


def test_weights_must_agree():
    assert as_graph([[0, 1], [2, 0]]).weights is None
    assert as_graph(PATH, weighted=True).weights.tolist() == [1, 1]
    with pytest.raises(InputError, match="two weights"):
        as_graph([[0, 1], [2, 0]], weighted=True)


def test_the_entry_points_convert():
    cycle = nx.cycle_graph(6)
    assert cohalg.bandwidth(cycle, "eig", heuristic="rcm").upper == 2
    assert len(cohalg.graph_orbitals(cycle)) == 4
    assert cohalg.mincut(nx.complete_graph(5), [2, 2, 1], "eig").value == pytest.approx(4)


def test_a_pickle_leaves_out_the_caches():
    graph = cohalg.johnson(6, 3)
    size = len(pickle.dumps(graph))
    assert graph.adjacency.nnz == graph.scheme.sizes[1]
    assert len(pickle.dumps(graph)) == size
    assert pickle.loads(pickle.dumps(graph)).scheme.rank == 4
