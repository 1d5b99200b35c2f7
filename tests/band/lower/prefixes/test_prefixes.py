import functools
import itertools
import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cohalg
from cohalg.band.lower.prefixes import viable
from cohalg.band.lower.prefixes.kernels import PATIENCE, _viable, normalise
from cohalg.problems.cut import CutProblem
from small_graphs import sample
from support import family

ORDERINGS = Path(__file__).parents[3] / "reference" / "kneser-orderings.json"


def problem_of(graph):
    return CutProblem(graph, graph.group, 0)


def levels(graph, width):
    """The sets that the search keeps, for each size."""
    problem, sets = problem_of(graph), np.zeros((1, 0), dtype=np.int16)
    for _ in range(min(graph.n - width - 1, viable.LARGEST_SET)):
        yield (sets := viable.extend(problem, width, sets, math.inf))


def has_an_order(masks, size, far):
    """The definition of a viable set, tried on every chain of subsets."""

    @functools.cache
    def good(subset):
        if not subset:
            return True
        free = sum(not mask & subset for mask in masks)
        return free >= min(far - subset.bit_count(), len(masks)) and any(
            good(subset ^ 1 << i) for i in range(size) if subset >> i & 1
        )

    return good((1 << size) - 1)


def elements(graph):
    """Every automorphism, from NetworkX."""
    plain = nx.from_numpy_array(graph.matrix())
    maps = nx.isomorphism.GraphMatcher(plain, plain).isomorphisms_iter()
    return np.array([[images[v] for v in range(graph.n)] for images in maps])


def least_image(group, members):
    return int((1 << group[:, list(members)]).sum(axis=1).min())


def test_viability_agrees_with_its_definition():
    rng, answers = np.random.default_rng(0), []
    for _ in range(4000):
        size, outside = int(rng.integers(1, 10)), int(rng.integers(1, 14))
        masks = (rng.random((outside, size)) < rng.uniform(0.1, 0.7)) @ (1 << np.arange(size))
        far = size + int((masks == 0).sum()) - int(rng.integers(3))  # the whole set passes
        stack = np.empty((PATIENCE + 1) * outside, dtype=np.int64)
        answers.append(has_an_order(masks.tolist(), size, far))
        assert _viable(masks, outside, size, far, stack) == answers[-1], (masks, size, far)
    assert 400 < sum(answers) < 3600


def test_a_search_that_runs_out_of_patience_keeps_the_set():
    pairs = [3 << 2 * i for i in range(20)]
    masks = np.array([*pairs, *[(1 << 62) - (1 << 40)] * 30])
    stack = np.empty((PATIENCE + 1) * len(masks), dtype=np.int64)
    assert not _viable(masks, len(masks), 62, 62, stack)
    assert _viable(masks, len(masks), 62, 52, stack)


@pytest.mark.parametrize(
    ("name", "width"),
    [("K 5 2", 4), ("K 5 2", 5), ("Q 4", 6), ("Q 4", 7), ("H 2 3", 5), ("K 6 2", 9), ("J 5 2", 7)],
)
def test_the_orbits_are_those_of_a_naive_enumeration(name, width):
    graph = family(name)
    group, adjacent, naive = elements(graph), graph.matrix().astype(int), {frozenset()}
    for size, sets in enumerate(levels(graph, width), 1):
        grown = {old | {v} for old in naive for v in range(graph.n) if v not in old}
        naive = set()
        for members in grown:
            masks = np.delete(adjacent[:, [*members]] @ (1 << np.arange(size)), [*members])
            if has_an_order(masks.tolist(), size, graph.n - width):
                naive.add(members)
        orbits = {least_image(group, members) for members in naive}
        assert {least_image(group, members) for members in sets} == orbits
        assert len(sets) <= 2 * len(orbits)


def test_the_search_never_dies_out_at_a_width_that_is_attained():
    for graph, bandwidth in sample(150):
        for width in range(max(bandwidth, 1), graph.n - 1):
            assert all(map(len, levels(graph, width))), (graph.name, width)


def test_sets_of_the_largest_size():
    cycle = cohalg.Graph(90, list(nx.cycle_graph(90).edges))
    assert [len(sets) for sets in levels(cycle, 2)] == [1] * 62  # an arc of each length


@pytest.mark.parametrize("name", ["K 8 3", "K 9 3", "K 10 3", "J 6 3", "H 3 3"])
def test_sets_are_moved_by_automorphisms_only(name):
    graph = family(name)
    adjacent, *_, returns = viable._tables(problem_of(graph))
    assert (np.sort(returns, axis=1) == np.arange(graph.n)).all()
    assert all((adjacent[np.ix_(row, row)] == graph.matrix()).all() for row in returns)


@pytest.mark.parametrize(("v", "width"), [(7, 14), (8, 32), (9, 56), (10, 86)])
def test_every_prefix_of_a_narrow_ordering_of_a_kneser_graph_is_kept(v, width):
    graph = cohalg.kneser(v, 3)
    ordering = np.array(json.loads(ORDERINGS.read_text())[f"K {v} 3"])
    assert graph.width(ordering) == width
    problem, (_, *chain) = problem_of(graph), viable._tables(problem_of(graph))
    work = np.zeros((3, graph.n), dtype=np.int64)
    for vertices, size in itertools.product([ordering, ordering[::-1]], range(graph.n - width - 1)):
        parent, child = (np.sort(vertices[None, :s]).astype(np.int16) for s in (size, size + 1))
        normalise(child, *chain, work)
        assert sorted(child[0]) in viable.extend(problem, width, parent, math.inf).tolist()
