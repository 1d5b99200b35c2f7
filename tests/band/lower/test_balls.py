import math

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.band.lower.balls import ball_bound, degree_bound
from cohalg.problems.cut import pose


def connected(n, seed):
    return cohalg.Graph(
        n,
        [
            *nx.random_labeled_tree(n, seed=seed).edges,
            *nx.gnp_random_graph(n, seed % 5 / 5, seed).edges,
        ],
    )


@settings(max_examples=60)
@given(st.integers(2, 7), st.integers(0, 999))
def test_the_bounds_are_true(n, seed):
    graph = connected(n, seed)
    lower = ball_bound(graph, 0, math.inf).lower
    assert degree_bound(graph).lower <= lower <= oracles.bandwidth(graph)


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (nx.star_graph(9), 5),
        (nx.complete_graph(8), 7),
        (nx.cycle_graph(9), 2),
        (nx.balanced_tree(2, 6), 11),
    ],
)
def test_graphs_on_which_the_bound_is_the_bandwidth(graph, expected):
    assert ball_bound(cohalg.Graph(len(graph), list(graph.edges)), 0, math.inf).lower == expected


@pytest.mark.parametrize("method", ["auto", "fix"])
def test_components_are_bounded_one_by_one(method):
    union = nx.disjoint_union_all([nx.path_graph(30), nx.petersen_graph(), nx.empty_graph(5)])
    result = cohalg.bandwidth(cohalg.Graph(len(union), list(union.edges)), method)
    assert (result.lower, result.upper) == (5, 5)


def test_a_graph_with_no_symmetry_cannot_afford_fixing():
    graph = cohalg.Graph(400, list(nx.random_regular_graph(4, 400, seed=1).edges))
    with pytest.raises(cohalg.LimitError, match="would take about"):
        pose(graph, "fix", 0, math.inf, allowance=30, deadline=math.inf)


def test_auto_says_what_it_skips():
    result = cohalg.bandwidth(cohalg.hypercube(4), memory_limit=1000, time_limit=1)
    assert any(note.startswith("exact was skipped") for note in result.notes)
    assert 2 <= result.lower <= 7 <= result.upper


def test_a_method_asked_for_by_name_refuses():
    with pytest.raises(cohalg.LimitError, match="memory limit"):
        cohalg.bandwidth(cohalg.hamming(2, 5), "fix", memory_limit=10_000)
