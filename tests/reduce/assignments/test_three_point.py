import re
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.reduce import Assignment, assignment
from support import data_path, family


@st.composite
def problems(draw, most):
    """Asymmetric data of both signs with a planted symmetry, bans, and interchangeable slots."""
    group, items = draw(oracles.planted(3, most))
    n, rng = len(items), np.random.default_rng(draw(st.integers(0, 2**16)))
    k = draw(st.integers(2, 3))
    capacities, kinds = draw(oracles.capacities_of(n, k)), np.arange(k)
    slots = rng.integers(-3, 4, (k, k))
    if capacities[0] == capacities[1] and draw(st.booleans()):
        swap, kinds[1] = [1, 0, 2][:k], 0
        slots = slots + slots[np.ix_(swap, swap)]
    places = np.ix_(group.orbit_labels, kinds)
    linear = draw(st.sampled_from([0, 1])) * rng.integers(-5, 6, (n, k))[places]
    allowed = (rng.random((n, k)) >= draw(st.sampled_from([0, 0, 0.2])))[places]
    return items, slots, capacities, linear, allowed


def built(data, method="three-point"):
    return assignment(Assignment(*data[:3], linear=data[3], allowed=data[4]), method=method)


@given(problems(8))
def test_the_bound_lies_between_the_dnn_bound_and_the_optimum(data):
    best = oracles.optimum(*data)
    weaker, bound = (cohalg.solve(built(data, method)) for method in ("dnn", "three-point"))
    assert bound.lower <= best
    assert bound.lower == best or bound.lower >= weaker.lower - 1e-3 * (1 + abs(best))


@settings(max_examples=8)
@given(problems(5))
def test_the_value_is_that_of_the_unreduced_model_and_lifts(data):
    assume(oracles.optimum(*data) < np.inf)
    items, slots, capacities, linear, _ = data
    bound = cohalg.solve(model := built(data))
    assert bound.lower == pytest.approx(oracles.unreduced_three_point(*data), abs=5e-3)
    matrix = model.lift(bound.point)
    cost = np.kron(slots, items) + np.diag(linear.T.ravel())
    assert np.vdot(cost, matrix) == pytest.approx(bound.value, abs=5e-3)
    assert matrix.diagonal().reshape(len(slots), -1).sum(axis=1) == pytest.approx(capacities, 1e-3)
    assert min(matrix.min(), np.linalg.eigvalsh(matrix)[0]) > -1e-4


def test_it_equals_the_unreduced_model_where_both_fall_short_of_the_optimum():
    ring = np.roll(np.eye(7), 1, axis=1) + 2 * np.roll(np.eye(7), 3, axis=1)
    data = ring, oracles.CUT + 0.0, [3, 3, 1], np.zeros((7, 3)), np.ones((7, 3), dtype=bool)
    weaker, bound = (cohalg.solve(built(data, method)).lower for method in ("dnn", "three-point"))
    assert bound == pytest.approx(oracles.unreduced_three_point(*data), abs=2e-3)
    assert weaker + 0.01 < bound <= oracles.optimum(*data)


@pytest.mark.parametrize(
    ("name", "sizes", "value"),
    [
        ("J 8 3", (13, 14, 29), 3.500),
        ("H 3 4", (18, 19, 27), 1.153),
        ("K 9 3", (18, 19, 47), 8.747),
        ("H 3 6", (62, 62, 92), 3.518),
        ("J 11 3", (41, 41, 83), 4.750),
        ("Q 7", (44, 45, 39), 1.190),
        ("GH 3 4 5", (17, 18, 25), 1.426),
        ("J 7 2", (11, 10), 40.0),
        ("H 3 3", (14, 13), 24.666),
        ("J 9 3", (42, 42), 224.0),
        ("H 3 5", (63, 62), 156.24),
    ],
)
def test_reference_values(name, sizes, value):
    build = cohalg.reduce.mincut if len(sizes) == 3 else cohalg.reduce.partition
    bound = cohalg.solve(build(family(name), sizes, method="three-point"))
    assert (bound.solver, bound.status) == ("schur", "converged")
    assert bound.lower == pytest.approx(value, abs=3e-3)


def test_a_qap_with_twins():
    model = cohalg.reduce.qap(
        *cohalg.read_qap(data_path("qaplib/tai64c.dat")), method="three-point"
    )
    assert cohalg.solve(model).lower == pytest.approx(1_840_849, rel=1e-5)


def test_a_relabelled_graph_gives_its_familys_value():
    graph = cohalg.johnson(7, 3)
    shuffled = cohalg.Graph(35, np.random.default_rng(0).permutation(35)[graph.edges])
    own, other = (
        cohalg.solve(cohalg.reduce.mincut(g, (8, 9, 18), method="three-point")).lower
        for g in (graph, shuffled)
    )
    assert own == pytest.approx(other, abs=1e-4)
    assert own > 1


@pytest.fixture(scope="module")
def bisection():
    return cohalg.reduce.partition(cohalg.hamming(3, 3), (14, 13), method="three-point")


@pytest.mark.parametrize("solver", ["schur", "clarabel", "admm", "scs"])
def test_every_solver_takes_the_model(bisection, solver):
    assert 24.66 < cohalg.solve(bisection, solver).lower <= 74 / 3


def test_the_model_in_cvxpy(bisection):
    assert bisection.to_cvxpy().solve(solver="CLARABEL") == pytest.approx(74 / 3, abs=1e-3)
    assert bisection.inner(np.eye(54)).value == pytest.approx(27, abs=1e-3)


@pytest.mark.skipif(not shutil.which("csdp"), reason="CSDP is not installed")
@pytest.mark.parametrize(
    ("name", "sizes", "expected"),
    [
        ("H 3 3", (14, 13), 74 / 3),
        ("H 3 50", (62_500, 62_500), 50**4 / 4),  # n / 4 times the Laplacian's second eigenvalue
        ("K 30 3", (2030, 2030), 4060 * 2900 / 4),
    ],
)
def test_csdp_solves_the_export(name, sizes, expected, tmp_path):
    model = cohalg.reduce.partition(family(name), sizes, method="three-point")
    model.export(path := tmp_path / "model.dat-s")
    printed = subprocess.run(["csdp", path], capture_output=True, text=True, check=True).stdout
    values = [float(value) for value in re.findall(r"objective value: (\S+)", printed)]
    assert values == pytest.approx([expected] * 2, rel=1e-5)


def test_a_closure_will_not_do_for_the_symmetry():
    graph = cohalg.kneser(5, 2)
    problem = Assignment(graph.matrix(), oracles.CUT, [3, 3, 4])
    with pytest.raises(cohalg.InputError, match="needs a group"):
        assignment(problem, cohalg.coherent_closure(graph), method="three-point")


def test_a_model_past_the_memory_limit_is_refused():
    flow, distance = np.random.default_rng(0).integers(0, 99, (2, 30, 30))
    with pytest.raises(cohalg.LimitError, match="three-point model would need"):
        cohalg.qap(flow, distance, method="three-point")
