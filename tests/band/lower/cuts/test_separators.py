"""Partitions and cut tables, against brute force and closed forms."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohalg import Graph, InputError, LimitError
from cohalg.band.lower.cuts.separators import best_partition, cut_table
from support import family


def random_graph(n, seed):
    return Graph(n, np.argwhere(np.random.default_rng(seed).random((n, n)) < 0.4))


def cut(graph, parts):
    return graph.matrix()[parts == 0][:, parts == 1].sum()


@given(st.tuples(st.integers(1, 3), st.integers(0, 3), st.integers(0, 2)), st.integers(0, 99))
def test_partition_is_optimal_on_small_graphs(sizes, seed):
    graph = random_graph(sum(sizes), seed)
    every = [p for p in product(range(3), repeat=graph.n) if tuple(map(p.count, range(3))) == sizes]
    edges, parts = best_partition(graph, sizes, seed=seed)
    assert tuple(np.bincount(parts, minlength=3)) == sizes
    assert edges == cut(graph, parts) == min(cut(graph, np.array(p)) for p in every)


@pytest.mark.parametrize(("sizes", "optimum"), [((32, 32, 0), 32), ((22, 22, 20), 0)])
def test_hypercube_is_cut_along_a_face_or_a_middle_layer(sizes, optimum):
    assert best_partition(family("Q 6"), sizes)[0] == optimum


def test_start_is_kept_when_good_enough_and_resized_when_not():
    graph = family("K 8 3")
    edges, start = best_partition(graph, (14, 14, 28))
    kept = start.copy()
    again = best_partition(graph, (14, 14, 28), enough=edges, seed=1, start=start)[1]
    assert np.array_equal(again, kept)
    fewer, parts = best_partition(graph, (13, 14, 29), enough=edges, start=start)
    assert fewer <= edges
    assert (parts != kept).sum() == 1
    assert np.array_equal(start, kept)


@pytest.mark.parametrize(
    ("sizes", "options", "cause"),
    [
        ((1, 1, 1), {}, "add up to 4"),
        ((3, 2, -1), {}, "three counts"),
        ((1, 1, 2), {"effort": 0}, "effort"),
        ((1, 1, 2), {"start": [0, 1, 2]}, "starting partition"),
        ((1, 1, 2), {"start": [0, 1, 2, 3]}, "starting partition"),
    ],
)
def test_bad_input(sizes, options, cause):
    with pytest.raises(InputError, match=cause):
        best_partition(family("Q 2"), sizes, **options)


@given(st.integers(1, 9), st.integers(0, 99))
def test_cut_table_counts_edges_between_the_ends(n, seed):
    graph = random_graph(n, seed)
    vertices = np.random.default_rng(seed).permutation(n)
    matrix = graph.matrix()[np.ix_(vertices, vertices)]
    table = cut_table(graph, vertices)
    assert table.shape == (n + 1, n + 1)
    for m1 in range(n + 1):
        for m2 in range(n + 1 - m1):
            assert table[m1, m2] == matrix[:m1, n - m2 :].sum()


def test_cut_table_refuses_bad_input():
    with pytest.raises(InputError, match="once"):
        cut_table(family("Q 2"), [0, 1, 1, 2])
    with pytest.raises(LimitError):
        cut_table(Graph(100_000, []), np.arange(100_000))
