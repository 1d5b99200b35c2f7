import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from support import data_path


@settings(max_examples=30)
@given(oracles.qaps(7))
def test_more_fixing_is_never_worse_and_never_false(data):
    flow, distance, linear = data
    n, previous = len(flow), -np.inf
    best = oracles.optimum(flow, distance, [1] * n, linear)
    for fix in range(3):
        result = cohalg.qap(flow, distance, linear, fix=fix)
        assert previous <= result.lower_bound <= result.lower <= best <= result.upper_bound
        p, previous = result.permutation, result.lower_bound
        assert sorted(p) == list(range(n))
        assert (flow * distance[np.ix_(p, p)]).sum() + linear[
            range(n), p
        ].sum() == result.upper_bound
    assert result.upper_bound == best


@settings(max_examples=20)
@given(oracles.qaps(5))
def test_the_reduced_value_equals_the_unreduced_and_lifts(data):
    flow, distance, linear = data
    n, model = len(flow), cohalg.reduce.qap(flow, distance, linear)
    bound = cohalg.solve(model)
    expected = oracles.unreduced(flow, distance, [1] * n, linear)
    assert bound.lower == pytest.approx(expected, rel=1e-3, abs=1e-2)
    matrix = model.lift(bound.point)
    cost = np.kron(distance, flow) + np.diag(linear.T.ravel())
    assert np.vdot(cost, matrix) == pytest.approx(bound.value, rel=1e-3, abs=1e-2)
    assert min(matrix.min(), np.linalg.eigvalsh(matrix)[0]) > -1e-4
    assert matrix.reshape(n, n, n, n).sum(axis=(1, 3)) == pytest.approx(np.ones((n, n)), abs=1e-3)


@settings(max_examples=20)
@given(st.integers(3, 7), st.integers(0, 999), st.integers(0, 2), st.data())
def test_partitions_bracket_the_optimum(n, seed, fix, data):
    graph = nx.gnp_random_graph(n, 0.6, seed) if seed % 2 else nx.circulant_graph(n, [1, 3])
    for (u, v), weight in zip(graph.edges, itertools.cycle([1, 2.5, -1][: 1 + seed % 3])):
        graph[u][v]["weight"] = weight
    sizes = data.draw(oracles.capacities_of(n, data.draw(st.integers(1, 3))))
    weights = np.triu(nx.to_numpy_array(graph), 1)
    result = cohalg.partition(graph, sizes, fix=fix)
    best = oracles.optimum(weights, 1 - np.eye(len(sizes)), sizes)
    assert result.lower_bound <= best == result.upper_bound
    assert (result.lower is None) == (2.5 in weights)
    assert result.lower is None or result.lower <= best
    assert np.bincount(result.parts).tolist() == sizes.tolist()
    assert weights[result.parts[:, None] != result.parts].sum() == best


@pytest.mark.parametrize(
    ("name", "value", "optimum"),
    [
        ("esc16a", 63.285, 68),
        ("esc16f", 0, 0),
        ("esc16j", 7.7942, 8),
        ("esc32b", 131.88, 168),
        ("esc64a", 97.75, 116),
        ("nug12", 567.99, 578),
        ("tai64c", 1811366, 1855928),
    ],
)
def test_published_instances(name, value, optimum):
    result = cohalg.qap(*cohalg.read_qap(data_path(f"qaplib/{name}.dat")))
    assert result.lower_bound == pytest.approx(value, rel=1e-4)
    assert result.upper_bound == optimum


def test_a_search_that_is_cut_short_keeps_a_finite_bound():
    flow, distance = np.random.default_rng(0).integers(-5, 9, (2, 6, 6))
    result = cohalg.qap(flow, distance, fix=2, time_limit=0)
    assert result.status == "time limit"
    assert -np.inf < result.lower_bound <= oracles.optimum(flow, distance, [1] * 6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((np.eye(2), np.eye(3)), "order 3"),
        ((np.eye(2), [[1, np.nan], [0, 0]]), "NaN"),
        ((np.eye(2), np.eye(2), np.eye(3)), "linear"),
        ((np.eye(2) * 1e200, np.eye(2) * 1e200), "too large"),
    ],
)
def test_bad_data(arguments, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        cohalg.qap(*arguments)


@pytest.mark.parametrize(
    ("flow", "distance", "linear"),
    [
        ((2**30 + 1) * np.eye(2), (2**30 - 1) * np.eye(2), np.full((2, 2), -(2.0**60))),
        (np.diag([1, 0]), [[-1e-9, 1e9], [1e9, -1e-9]], np.zeros((2, 2))),
        ([[0, 1], [1, 0]], [[0, 1e9], [-1e-9, 0]], np.zeros((2, 2))),
    ],
)
def test_bounds_hold_in_exact_arithmetic_when_sums_of_the_data_round(flow, distance, linear):
    exact = np.vectorize(lambda x: Fraction(float(x)), otypes=[object])
    a, b, c = exact(flow), exact(distance), exact(linear)
    optimum = min((a * b[np.ix_(p, p)]).sum() + c[[0, 1], p].sum() for p in ([0, 1], [1, 0]))
    result = cohalg.qap(flow, distance, linear)
    assert result.lower_bound <= optimum
    assert result.lower is None or (result.lower <= optimum and optimum.denominator == 1)


def test_the_upper_bound_is_exact_where_large_terms_cancel():
    flow = np.diag([53009605, 50661105, 57010691, 82530809, 75976629, 86510223])
    result = cohalg.qap(flow, 99999999 * (1 - np.eye(6)))
    assert result.lower <= result.upper_bound == 0


@given(st.integers(0, 2**16), st.sampled_from([0.1, 1, 0.5, 3.0**17, 1e-30]))
def test_a_cost_is_the_least_float_that_is_not_below_the_exact_one(seed, scale):
    rng = np.random.default_rng(seed)
    data, p = scale * rng.integers(-99, 100, (3, 4, 4)), rng.permutation(4)
    a, b, c = np.vectorize(Fraction, otypes=[object])(data)
    exact = (a * b[np.ix_(p, p)]).sum() + c[range(4), p].sum()
    cost = cohalg.reduce.Assignment(data[0], data[1], linear=data[2]).cost(p)
    assert float(np.nextafter(cost, -np.inf)) < exact <= cost
