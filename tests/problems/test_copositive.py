import itertools

import numpy as np
import pytest

import cohalg
import oracles
from cohalg.reduce import kron, sdp
from support import ROWS, family

CUBES = [row for row in ROWS if row["graph"].startswith("Q")]


@pytest.mark.parametrize("row", CUBES, ids=lambda row: row["graph"])
@pytest.mark.parametrize("solver", ["clarabel", "admm"])
def test_cop_equals_qap_on_hypercubes(row, solver):
    bound = cohalg.mincut(family(row["graph"]), row["paper"]["m_qap"], "cop", solver=solver)
    expected = row["recomputed"]["qap_at_m_qap"]
    assert bound.status == "converged"
    assert expected - 1e-3 <= bound.lower_bound <= expected + 1e-5


@pytest.mark.parametrize("row", CUBES[:3], ids=lambda row: row["graph"])
def test_the_papers_bandwidth_bounds(row):
    assert cohalg.bandwidth(family(row["graph"]), "cop").bounds["cop"] == row["paper"]["qap"]


@pytest.mark.parametrize("seed", range(3))
def test_cop_lies_between_eig_and_the_optimum(seed):
    upper = np.triu(np.random.default_rng(seed).random((6, 6)) < 0.7, 1)
    graph = cohalg.as_graph(1 * (upper | upper.T))
    for sizes in ([1, 1, 4], [1, 3, 2], [2, 3, 1], [3, 3, 0]):
        eig, cop = (cohalg.mincut(graph, sizes, method).lower_bound for method in ("eig", "cop"))
        assert eig - 1e-3 <= cop <= oracles.optimum(graph.matrix(), oracles.CUT, sizes)


def test_the_papers_own_constraints_give_the_same_value():
    graph, m, n = cohalg.kneser(5, 2), [3, 4, 3], 10
    part, eye, ones = np.eye(3), np.eye(n), np.ones((n, n))
    rows = [(kron(np.ones((3, 3)), np.diag(vertex)), "==", 1) for vertex in eye]
    for a, b in itertools.combinations_with_replacement(range(3), 2):
        rows.append((kron(np.outer(part[a], part[b]), eye), "==", m[a] * (a == b)))
        rows.append((kron(np.outer(part[a], part[b]), ones), "==", m[a] * m[b]))
    for a, vertex in itertools.product(range(3), eye):
        rows.append((kron(np.outer([1, 1, 1], part[a]), np.outer(vertex, ones[0])), "==", m[a]))
    model = sdp(kron(oracles.CUT, graph.matrix()), rows, cone="dnn", symmetry=(None, graph.group))
    expected = cohalg.mincut(graph, m, "cop").value
    assert cohalg.solve(model).value == pytest.approx(expected, abs=5e-3)
