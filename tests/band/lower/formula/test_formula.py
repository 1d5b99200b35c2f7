import itertools
import math

import networkx as nx
import numpy as np
import pytest

import cohalg
from cohalg.band.board import Board
from cohalg.band.lower.formula import encoding
from cohalg.band.lower.formula.breaking import break_symmetry
from cohalg.band.lower.formula.refinement import all_cuts
from cohalg.band.lower.formula.reflections import find_reflections, is_reflection
from cohalg.band.proofs import FormulaProof
from small_graphs import sample
from support import family


def whole(graph, width):
    return FormulaProof(width, break_symmetry(graph, math.inf), all_cuts(graph, width))


def decide(graph, width):
    return encoding.decide(graph, whole(graph, width), 60, math.inf)


def test_every_width_is_decided_rightly():
    for graph, bandwidth in sample(200):
        if len(Board(graph, None).widest().vertices) < graph.n:
            continue
        for width in range(1, graph.n - 1):
            answer = decide(graph, width)
            assert answer is False if width < bandwidth else graph.width(answer) <= width


@pytest.mark.parametrize(
    ("name", "bandwidth"), [("H 3 3", 13), ("H 2 5", 14), ("J 6 3", 13), ("Q 5", 13), ("K 6 2", 10)]
)
def test_a_solve_that_is_interrupted_and_resumed_gives_the_same_answer(name, bandwidth):
    graph = family(name)
    for width in (bandwidth - 1, bandwidth):
        question = whole(graph, width)
        stints = (1e-4 * 1.3**turn for turn in itertools.count())
        answers = (encoding.decide(graph, question, stint, math.inf) for stint in stints)
        answer = next(answer for answer in answers if answer is not None)
        assert answer is False if width < bandwidth else graph.width(answer) == width


def test_a_deadline_that_has_passed_decides_nothing():
    graph = cohalg.hypercube(4)
    assert encoding.decide(graph, whole(graph, 3), 60, -math.inf) is None


def point_swap(graph, v, d):
    """The pairs that swapping the points 0 and 1 gives, on subsets in lexicographic order."""
    index = {frozenset(s): i for i, s in enumerate(itertools.combinations(range(v), d))}
    pairs = np.array([(index[s], index[s ^ {0, 1}]) for s in index if s & {0, 1} == {0}])
    swap = np.arange(graph.n)
    swap[pairs] = pairs[:, ::-1]
    assert cohalg.Graph(graph.n, swap[graph.edges]) == graph
    return pairs


@pytest.mark.parametrize(("v", "d"), [(5, 2), (6, 2), (7, 3), (8, 3)])
def test_a_point_swap_is_a_reflection_of_johnson_graphs_but_not_of_kneser_graphs(v, d):
    johnson, kneser = cohalg.johnson(v, d), cohalg.kneser(v, d)
    assert is_reflection(johnson.matrix() > 0, point_swap(johnson, v, d))
    assert not is_reflection(kneser.matrix() > 0, point_swap(kneser, v, d))
    assert not find_reflections(kneser)


def test_what_is_not_an_automorphism_of_order_two_is_no_reflection():
    path = nx.to_numpy_array(nx.path_graph(4)) > 0
    assert is_reflection(path, np.array([(0, 3), (1, 2)]))
    for pairs in ([(0, 3)], [(0, 3), (2, 1)], [(0, 3), (1, 2), (3, 0)]):
        assert not is_reflection(path, np.array(pairs))


def test_sorting_by_the_reflections_ends_and_never_widens_an_ordering():
    rng, swaps = np.random.default_rng(0), 0
    for drawn, _ in sample(200):
        graph = Board(drawn, None).widest().graph
        reflections, place = find_reflections(graph), rng.permutation(graph.n)
        order = nx.DiGraph([tuple(pair) for pairs in reflections for pair in pairs])
        assert nx.is_directed_acyclic_graph(order)
        while unsorted := [pairs for pairs in reflections if (np.diff(place[pairs]) < 0).any()]:
            before = graph.width(np.argsort(place))
            place[unsorted[0]] = np.sort(place[unsorted[0]])
            assert graph.width(np.argsort(place)) <= before
            swaps += 1
    assert swaps
