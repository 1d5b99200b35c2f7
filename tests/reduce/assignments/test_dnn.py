import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.reduce import Assignment, assignment
from oracles import CUT
from support import family


@pytest.mark.parametrize(
    ("name", "sizes", "fixed"),
    [
        ("Q 3", (2, 3, 3), ()),
        ("Q 3", (3, 3, 2), (0, 7)),
        ("K 5 2", (4, 4, 2), ()),
        ("K 5 2", (3, 4, 3), (0, 1)),
        ("H 2 3", (1, 5, 3), ()),
        ("H 2 3", (1, 5, 3), (0, 4)),
        ("GH 2 4", (3, 3, 2), (0, 5)),
    ],
)
def test_the_reduced_cut_equals_the_unreduced(name, sizes, fixed):
    graph = family(name)
    allowed = np.ones((graph.n, 3))
    allowed[list(fixed)] = np.eye(3)[: len(fixed)]
    problem = Assignment(graph.matrix(), CUT, sizes, allowed=allowed)
    bound = cohalg.solve(assignment(problem, graph.group.stabilizer(fixed)))
    pairs = [(vertex, part) for part, vertex in enumerate(fixed)]
    expected = oracles.unreduced(graph.matrix(), CUT, sizes, fixed=pairs)
    assert bound.value == pytest.approx(expected, abs=2e-4)
    assert bound.lower == pytest.approx(expected, abs=5e-4)


@settings(max_examples=15)
@given(oracles.planted(4, 6), oracles.planted(2, 3), st.data())
def test_symmetry_keeps_the_value(left, right, data):
    (group, items), (_, slots) = left, right
    capacities = data.draw(oracles.capacities_of(len(items), len(slots)))
    linear = np.outer(group.orbit_labels, np.arange(len(slots)) - 1)
    bound = cohalg.solve(assignment(Assignment(items, slots, capacities, linear=linear), group))
    expected = oracles.unreduced(items, slots, capacities, linear)
    assert bound.lower == pytest.approx(expected, rel=1e-3, abs=1e-2)


@settings(max_examples=60)
@given(oracles.planted(), oracles.planted(2, 3), st.data())
def test_bounds_with_barred_slots_are_at_most_the_optimum(left, right, data):
    (group, items), (_, slots) = left, right
    n, k = len(items), len(slots)
    capacities = data.draw(oracles.capacities_of(n, k))
    allowed = np.random.default_rng(data.draw(st.integers(0, 999))).random((n, k)) < 0.75
    allowed = allowed[group.orbit_labels]
    model = assignment(Assignment(items, slots, capacities, allowed=allowed), group)
    best = oracles.optimum(items, slots, capacities, allowed=allowed)
    bound = cohalg.solve(model, data.draw(st.sampled_from(["clarabel", "admm"])))
    assert bound.lower <= best
    assert np.isinf(bound.lower) == np.isinf(best)


def test_a_lifted_solution_is_feasible_and_has_the_value():
    graph, sizes = cohalg.kneser(5, 2), np.array([4, 4, 2])
    allowed = np.ones((10, 3))
    allowed[0] = 1, 0, 0
    problem = Assignment(graph.matrix(), CUT, sizes, allowed=allowed)
    model = assignment(problem, graph.group.stabilizer([0]))
    bound = cohalg.solve(model)
    matrix = model.lift(bound.point)
    assert min(matrix.min(), np.linalg.eigvalsh(matrix)[0]) > -1e-6
    assert matrix.reshape(3, 10, 3, 10).sum(axis=(1, 3)) == pytest.approx(np.outer(sizes, sizes))
    assert matrix[0, 0] == pytest.approx(1)
    assert np.vdot(np.kron(CUT, graph.matrix()), matrix) == pytest.approx(bound.value, abs=1e-6)


def test_data_that_the_group_does_not_keep_is_refused():
    cube = cohalg.hypercube(3)
    with pytest.raises(cohalg.InputError, match="not invariant"):
        assignment(Assignment(np.triu(cube.matrix()), CUT, [2, 3, 3]), cube.group)
    allowed = np.ones((8, 3))
    allowed[5, 0] = 0
    with pytest.raises(cohalg.InputError, match="allowed slots are not invariant"):
        assignment(Assignment(cube.matrix(), CUT, [2, 3, 3], allowed=allowed), cube.group)


def test_a_model_past_the_memory_limit_is_refused():
    with pytest.raises(cohalg.LimitError, match="memory limit"):
        assignment(Assignment(*np.random.default_rng(0).random((2, 200, 200))))
