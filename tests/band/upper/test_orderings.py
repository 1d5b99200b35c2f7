"""Orderings, against brute force, closed forms and published widths."""

import subprocess
import sys
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import mmread
from scipy.sparse.csgraph import reverse_cuthill_mckee

from cohalg import Graph
from cohalg.band.kernels import Budget
from cohalg.band.upper import cuthill
from cohalg.band.upper.anneal import Springs
from cohalg.band.upper.orderings import Ordering, first_ordering, improve, standard_steps
from cohalg.band.upper.repair import Repair
from support import ROWS, data_path, family


def search(graph, lower, heuristic="auto", steps=None):
    best = first_ordering(graph)
    for step in range(steps or standard_steps(graph, heuristic)):
        last, best = best, improve(graph, best, step, lower=lower, heuristic=heuristic, seed=0)
        assert best.width == graph.width(best.vertices) <= last.width
    return best


def random_graph(n, edges, seed):
    return Graph(n, np.random.default_rng(seed).integers(n, size=(edges, 2)))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["graph"])
def test_standard_run_reaches_the_best_known_width(row):
    known = row["reached"]["upper"]
    assert search(family(row["graph"]), known).width <= known


@pytest.mark.parametrize(
    "row",
    # On K(7,3) the paper's 15 is not reproduced: this heuristic stops at 18.
    [row for row in ROWS if row["paper"]["upper"] and row["graph"] != "K 7 3"],
    ids=lambda row: row["graph"],
)
def test_improved_cuthill_mckee_reproduces_the_paper(row):
    published = row["paper"]["upper"]
    best = search(family(row["graph"]), published, "rcm")
    assert best.method == "rcm"
    assert best.width <= published


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("bcsstk01", 16), ("curtis54", 10), ("ash85", 9), ("dwt_245", 21), ("arc130", 63)],
)
def test_harwell_boeing_optima(name, optimum):
    matrix = mmread(data_path(f"matrices/{name}.mtx"))
    graph = Graph(matrix.shape[0], np.column_stack([matrix.row, matrix.col]))
    assert search(graph, optimum).width == optimum


@given(st.integers(1, 7), st.integers(0, 20), st.integers(0, 99))
def test_small_graphs_are_solved(n, edges, seed):
    graph = random_graph(n, edges, seed)
    positions = np.array(list(permutations(range(n))))
    optimum = np.abs(np.diff(positions[:, graph.edges])).max(axis=(1, 2), initial=0).min()
    assert search(graph, optimum).width == optimum


@given(st.integers(2, 80), st.integers(0, 200), st.integers(0, 99))
def test_searches_return_only_what_is_narrower(n, edges, seed):
    graph = random_graph(n, edges, seed)
    best = first_ordering(graph)
    rng = np.random.default_rng(seed)
    found = cuthill.restarts(graph, best.width, 1, rng, Budget(100_000, np.inf))
    assert found is None or graph.width(found) < best.width
    width, found = Repair(graph, rng).narrow(best.vertices, 1, Budget(100_000, np.inf))
    assert width == graph.width(found) <= best.width
    rcm = reverse_cuthill_mckee(graph.adjacency, symmetric_mode=True)
    assert best.width == min(graph.width(rcm), graph.width(np.arange(n)))


@given(st.integers(2, 80), st.integers(0, 200), st.integers(0, 99))
def test_shapes_are_orderings(n, edges, seed):
    graph = random_graph(n, edges, seed)
    springs = Springs(graph, seed % n, np.random.default_rng(seed), Budget(1, np.inf))
    shape = springs.fresh()
    assert sorted(shape.position) == sorted(springs.hop(shape).position) == list(range(n))


def kings(rows, columns):
    """Row by row, the width is ``columns`` + 1. Cuthill-McKee's levels are twice as long."""
    return nx.to_scipy_sparse_array(nx.strong_product(nx.path_graph(rows), nx.path_graph(columns)))


def test_the_order_of_the_input_is_a_candidate():
    graph = Graph(400, np.argwhere(kings(20, 20).toarray()))
    first = first_ordering(graph)
    assert (first.width, first.method) == (21, "input")
    poor = Ordering(np.roll(np.arange(400), 1), 399, "rcm")
    assert improve(graph, poor, 0, lower=21, heuristic="rcm", seed=0).method == "input"


def test_so_is_the_order_of_whole_number_labels():
    moved = np.random.default_rng(0).permutation(400)
    edges = moved[np.argwhere(kings(20, 20).toarray())]
    assert first_ordering(Graph(400, edges, labels=np.argsort(moved).tolist())).width == 21


def test_a_relabelled_mesh_gets_its_best_ordering():
    labels = np.random.default_rng(0).permutation(15 * 20)
    assert search(Graph(300, labels[np.argwhere(kings(20, 15).toarray())]), 16).width == 16


def test_complete_graph_cannot_be_improved():
    assert search(Graph(6, list(combinations(range(6), 2))), 0).width == 5


def test_a_search_goes_on_across_slices():
    n = 300_000
    labels = np.random.default_rng(0).permutation(n)
    cycle = Graph(n, np.column_stack([labels, np.roll(labels, 1)]))
    poor = Ordering(np.arange(n), cycle.width(np.arange(n)), "rcm")
    assert improve(cycle, poor, 0, lower=2, heuristic="rcm", seed=0).width == 2


@pytest.mark.parametrize("step", [0, 2])
def test_steps_repeat_and_leave_their_input_alone(step):
    graph = random_graph(100, 300, 0)
    best = first_ordering(graph)
    one, two = (improve(graph, best, step, lower=0, heuristic="auto", seed=5) for _ in range(2))
    assert one.width < best.width
    assert np.array_equal(one.vertices, two.vertices)
    assert np.array_equal(best.vertices, first_ordering(graph).vertices)


def test_no_search_after_the_deadline():
    graph = family("K 9 3")
    best = first_ordering(graph)
    assert improve(graph, best, 0, lower=0, heuristic="auto", seed=0, deadline=0) is best


def test_first_ordering_does_not_load_numba():
    code = (
        "import sys, cohalg; from cohalg.band.upper.orderings import first_ordering;"
        "first_ordering(cohalg.Graph(3, [(0, 2)])); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_kernels_compile_with_nowhere_to_cache(monkeypatch):
    from numba.core.caching import _CacheLocator

    from cohalg._jit import compiled

    def refuse(self):
        raise PermissionError

    monkeypatch.setattr(_CacheLocator, "ensure_cache_path", refuse)
    double = compiled(lambda x: 2 * x)
    assert double(21) == 42
    assert double.stats.cache_path is None
