import dataclasses
import functools
import itertools
import math

import numpy as np
import pytest

import cohalg
from cohalg.band.board import Board
from cohalg.band.context import Context
from cohalg.band.lower.cuts import nodes
from cohalg.band.lower.cuts.branching import CutTree
from cohalg.band.lower.cuts.sizes import try_sizes
from cohalg.parallel.runner import Runner
from cohalg.problems import cut
from cohalg.solvers.request import Request
from small_graphs import sample

REQUEST = Request("auto")


@functools.cache
def all_partitions(n):
    return np.indices((3,) * n, dtype=np.int8).reshape(n, -1).T


@functools.cache
def partitions(sizes):
    every = all_partitions(sum(sizes))
    return every[((every == 0).sum(axis=1) == sizes[0]) & ((every == 1).sum(axis=1) == sizes[1])]


def cuts(graph, parts):
    return (parts[:, graph.edges[:, 0]] + parts[:, graph.edges[:, 1]] == 1).sum(axis=1)


def closes(graph, sizes, threshold):
    runner, proofs = Runner(None, 1, tiny=True), []
    context = Context(Board(graph, None), runner.lane(), REQUEST, 0, False)
    tree = CutTree(context, cut.CutProblem(graph, graph.group, 0), sizes, threshold)

    async def grow():
        proofs.append(await tree.grow(10**6))

    runner.run(grow)
    assert tree.hopeless == (proofs[0] is None)
    return not tree.hopeless


@pytest.mark.parametrize("threshold", [0, 1, 3])
def test_a_tree_closes_exactly_when_the_least_cut_is_above_its_threshold(threshold, monkeypatch):
    # Local search would find the small cuts at the root, before a faulty split could lose them.
    monkeypatch.setattr(nodes, "best_partition", lambda *_, **__: (math.inf, None))
    seen = set()
    for graph, _ in sample(10):
        size = 2 + len(graph.edges) % 2
        for other in range(1, graph.n - size + 1):  # the least cut grows with it
            if cuts(graph, partitions((size, other, graph.n - size - other))).min() > threshold:
                break
        for sizes in [(size, m, graph.n - size - m) for m in (other - 1, other) if m > 0]:
            above = cuts(graph, partitions(sizes)).min() > threshold
            assert closes(graph, sizes, threshold) == above, (graph.name, sizes)
            seen.add(above)
    assert seen == {False, True}


def test_propagation_keeps_every_partition_within_the_threshold():
    rng = np.random.default_rng(0)
    for (graph, _), threshold in itertools.product(sample(60), [0, 1, 3]):
        n, size = graph.n, graph.n // 3
        sizes, given = (size, size, n - 2 * size), rng.random((n, 3)) < 0.75
        parts = partitions(sizes)
        parts = parts[given[np.arange(n), parts].all(axis=1)]
        parts = parts[cuts(graph, parts) <= threshold]
        allowed = nodes.propagate(graph.matrix(), sizes, threshold, given)
        assert not len(parts) if allowed is None else allowed[np.arange(n), parts].all()


def test_a_case_whose_bound_is_not_a_number_proves_nothing(monkeypatch):
    problem, tree = cut.pose(cohalg.hypercube(3), "fix", 0, math.inf, math.inf, math.inf)
    cases, solve_case = cut.slowest_first(tree), cut.solve_case
    question = problem, (3, 3, 2), tree, cases, 0, {}, REQUEST, math.inf
    assert try_sizes(*question).proved

    def spoilt(problem, sizes, fixed, *rest):
        model, bound = solve_case(problem, sizes, fixed, *rest)
        return model, dataclasses.replace(bound, lower=math.nan) if fixed == cases[-1] else bound

    monkeypatch.setattr(cut, "solve_case", spoilt)
    assert try_sizes(*question).proved is None
