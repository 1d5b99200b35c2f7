import math

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import cohalg
from cohalg.band.board import Board
from cohalg.band.lower.prefixes.closed import Level, advance
from cohalg.certify.prefixes import check_prefix
from cohalg.problems.cut import CutProblem
from small_graphs import sample


def depth_at(graph, width):
    """Where the search dies out, or 0."""
    problem, level = CutProblem(graph, graph.group, 0, False), Level.first(graph.n)
    with threadpool_limits(1):
        while not level.ended:
            level = advance(problem, width, level, math.inf)
    return 0 if level.survives else level.depth


def accepts(graph, width, depth):
    generators = graph.group.generators.tolist()
    proof = {"width": width, "depth": depth, "closed": True, "generators": generators}
    try:
        check_prefix(proof, graph.matrix() > 0, width + 1, lambda step: None)
    except cohalg.InputError:
        return False
    return True


def test_only_widths_under_the_bandwidth_are_refuted():
    tight = 0
    for graph, bandwidth in sample(30):
        if bandwidth < graph.n - 1:
            deepest = min(graph.n - bandwidth - 1, bandwidth + 1)
            assert not accepts(graph, bandwidth, deepest), graph.name
        if len(Board(graph, None).widest().vertices) == graph.n and 1 < bandwidth < graph.n - 1:
            assert depth_at(graph, bandwidth) == 0, graph.name
            if depth := depth_at(graph, bandwidth - 1):
                assert accepts(graph, bandwidth - 1, depth), graph.name
                tight += 1
    assert tight > 5


@pytest.mark.parametrize(("v", "d", "bandwidth"), [(7, 2, 15), (8, 2, 22), (8, 3, 32), (9, 3, 56)])
def test_kneser_graphs_get_the_values_of_the_search_on_sets(v, d, bandwidth):
    graph = cohalg.kneser(v, d)
    depth = depth_at(graph, bandwidth - 1)
    assert accepts(graph, bandwidth - 1, depth) and not accepts(graph, bandwidth - 1, depth - 1)
    assert d == 3 or depth_at(graph, bandwidth) == 0


def test_closures_are_refused_past_the_depth_where_the_two_ends_overlap():
    path = cohalg.Graph(9, np.column_stack([np.arange(8), np.arange(1, 9)]))
    assert not any(accepts(path, 1, depth) for depth in range(1, 10))


def test_a_search_without_time_decides_nothing():
    graph = cohalg.kneser(7, 2)
    level = advance(CutProblem(graph, graph.group, 0, False), 14, Level.first(graph.n), -math.inf)
    assert level.depth == 0 and not level.ended
