import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles


def sharing(vertices, n):
    """The terms that count the pairs among ``vertices`` that share one of two parts."""
    return [(1, a + x, a + y) for a in (0, n) for x, y in itertools.combinations(vertices, 2)]


def test_one_inequality_brings_its_whole_orbit():
    model = cohalg.reduce.partition(cohalg.johnson(7, 2), [11, 10])
    every = np.transpose([*itertools.combinations(range(21), 3)])
    bound = cohalg.solve(whole := model.with_inequality(sharing(every, 21), ">=", 1))
    assert 39.999 < bound.lower <= 40
    assert len(whole.inequalities) == 4  # a triple has 0, 1, 2 or 3 edges
    one = model.with_inequality([(-1, *term[1:]) for term in sharing([0, 11, 18], 21)], "<=", -1)
    assert 39.999 < cohalg.solve(one).lower <= 40
    assert cohalg.solve(model).lower < 37


def test_a_closure_that_is_no_groups_does_not_spread_an_inequality():
    """The Shrikhande graph's closure merges two orbitals of non-edges. The new model does not."""
    steps = {(0, 1), (1, 0), (1, 1)}
    cells = [*itertools.product(range(4), repeat=2)]
    edges = [
        (i, j)
        for (i, p), (j, q) in itertools.product(enumerate(cells), repeat=2)
        if ((p[0] - q[0]) % 4, (p[1] - q[1]) % 4) in steps
    ]
    model = cohalg.reduce.partition(cohalg.Graph(16, edges), [7, 9])
    stronger = model.with_inequality(sharing(range(5), 16), ">=", 4)
    assert (model.dimension, stronger.dimension) == (9, 12)
    assert stronger.with_inequality(sharing(range(3), 16), ">=", 1).dimension == 12


@settings(max_examples=10)
@given(oracles.qaps(5), st.integers(0, 999), st.sampled_from(["dnn", "dnn", "three-point"]))
def test_tight_inequalities_never_give_a_false_bound(data, seed, method):
    n, rng = len(data[0]), np.random.default_rng(seed)
    every = np.eye(n)[[*itertools.permutations(range(n))]].transpose(0, 2, 1).reshape(-1, n * n)
    model = cohalg.reduce.qap(*data, method=method if n < 5 else "dnn")
    before = cohalg.solve(model).lower
    cost = np.kron(data[1], data[0]) + np.diag(data[2].T.ravel())
    best = oracles.optimum(data[0], data[1], [1] * n, data[2])
    for matrix in (rng.integers(-3, 4, cost.shape) * (rng.random(cost.shape) < 0.05), cost):
        terms = [(0, 0, 0), *((matrix[p, q], p, q) for p, q in np.argwhere(matrix)[:30])]
        least = sum(w * every[:, p] * every[:, q] for w, p, q in terms).min()
        model = model.with_inequality(terms, ">=", least)
    assert before - 1e-2 <= cohalg.solve(model).lower <= best


@pytest.mark.parametrize(
    ("terms", "sense", "cause"),
    [
        ([(1, 0, 8)], ">=", "0..7"),
        ([(1, 0)], ">=", "triples"),
        ([(1, 0, 1)], "==", "sense"),
        ([(1, [0, 1], [0, 1, 2])], ">=", "broadcast"),
        ([(1, 0, 1), (-1, 1, 0)], ">=", "no assignment"),
    ],
)
def test_bad_inequalities(terms, sense, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        cohalg.reduce.partition(nx.path_graph(4), [2, 2]).with_inequality(terms, sense, 1)


def test_a_users_program_takes_none():
    with pytest.raises(cohalg.InputError, match="give sdp"):
        cohalg.reduce.sdp(np.eye(2), [(np.eye(2), "==", 1)]).with_inequality([(1, 0, 0)], ">=", 0)


def test_a_family_too_large_to_number_takes_none():
    with pytest.raises(cohalg.LimitError, match="too many vertices"):
        cohalg.reduce.partition(cohalg.hypercube(30), [2**29] * 2).with_inequality([], ">=", 0)
