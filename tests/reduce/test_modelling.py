import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import cohalg
import oracles
import suite


def check_entries(model, seed=0):
    rng = np.random.default_rng(seed)
    point = rng.standard_normal(model.dimension)
    lifted = model.lift(point)
    assert model.lifting.order == len(lifted)
    matrix, offsets = model.lifting.entries(*np.indices(lifted.shape).reshape(2, -1))
    np.testing.assert_allclose(matrix @ point + offsets, lifted.ravel(), atol=1e-12)


@pytest.mark.parametrize("name", suite.NAMES)
def test_the_problem_has_the_model_s_value_and_matrix(name):
    model, expected = suite.case(name)
    check_entries(model)
    assert model.to_cvxpy().solve("CLARABEL") == pytest.approx(expected, rel=1e-5, abs=1e-5)
    index = np.arange(model.lifting.order)
    matrix = model.entry(index[:, None], index).value
    assert np.linalg.eigvalsh(matrix)[0] > -1e-5
    assert model.entry(1, 2).shape == ()
    assert model.entry(1, 2).value == pytest.approx(matrix[1, 2])
    np.testing.assert_allclose(model.entry([[0], [1]], [1, 2, 0]).value, matrix[:2, [1, 2, 0]])
    weights = np.random.default_rng(0).integers(-1, 2, matrix.shape)
    for form in (weights, sparse.csr_array(weights), 0 * weights):
        assert model.inner(form).value == pytest.approx((form * matrix).sum())


@given(oracles.planted(), st.data())
def test_entries_are_those_of_the_lifted_matrix(planted, data):
    items, seed = planted[1], data.draw(st.integers(0, 99))
    rng, sizes = np.random.default_rng(seed), data.draw(oracles.capacities_of(len(items), 3))
    allowed = rng.random((len(items), 3)) < 0.7
    problem = cohalg.reduce.Assignment(items, oracles.CUT, sizes, allowed=allowed)
    check_entries(cohalg.reduce.assignment(problem), seed)


def test_a_model_with_no_point_is_infeasible():
    assert suite.impossible().to_cvxpy().solve("CLARABEL") == np.inf


def test_a_constraint_acts_on_the_whole_orbit():
    """The two ends of one edge of the pentagon are always apart only if those of all edges are."""
    model = cohalg.reduce.partition(cohalg.Graph(5, [(i, (i + 1) % 5) for i in range(5)]), [2, 3])
    problem = model.to_cvxpy()
    together = model.entry(0, 1) + model.entry(5, 6)
    extended = cp.Problem(problem.objective, [*problem.constraints, together <= 0.3])
    assert extended.solve("CLARABEL") == pytest.approx(5 * 0.7, abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.entry(0, 24), r"0\.\.23"),
        (lambda model: model.entry(-1, 0), r"0\.\.23"),
        (lambda model: model.entry(0.5, 0), "integers"),
        (lambda model: model.entry([0, 1], [0, 1, 2]), "shapes"),
        (lambda model: model.entry([], []), "one entry"),
        (lambda model: model.inner(np.eye(3)), r"\(24, 24\)"),
        (lambda model: model.inner(sparse.eye_array(24) * np.nan), "NaN"),
    ],
)
def test_bad_places_are_refused(call, message):
    with pytest.raises(cohalg.InputError, match=message):
        call(suite.case("real")[0])
