import cvxpy as cp
import numpy as np
import pytest

import cohalg
from cohalg import reduce

PENTAGON = np.roll(np.eye(5), 1, axis=1)
TWINS = np.array([[1, 4, 2], [3, 0, 5], [2, 6, 0]])[np.ix_(*[[0, 2, 0, 1, 0]] * 2)]
MODELS = {
    "family": lambda: reduce.partition(cohalg.johnson(7, 2), [11, 10]),
    "fixed": lambda: reduce.mincut(cohalg.hypercube(3), [2, 3, 3], (0, 3)),
    "twins": lambda: reduce.qap(PENTAGON, TWINS),
    "swapped twins": lambda: reduce.qap(TWINS, PENTAGON),
    "three-point": lambda: reduce.partition(cohalg.hamming(2, 3), [4, 5], method="three-point"),
    "three-point twins": lambda: reduce.qap(TWINS, PENTAGON, method="three-point"),
    "maximum": lambda: reduce.sdp(
        np.ones((5, 5)),
        [(np.eye(5), "==", 1), reduce.entries(PENTAGON, "==", 0)],
        cone="dnn",
        maximize=True,
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_another_solver_finds_the_same_bound_from_the_arrays(name):
    model = MODELS[name]()
    arrays, bound = model.arrays(), cohalg.solve(model)
    x = cp.Variable(len(arrays.cost))
    rows = [
        arrays.equations @ x == arrays.equation_sides,
        arrays.inequalities @ x >= arrays.inequality_sides,
    ]
    squares = [cp.reshape(b @ x, (round(b.shape[0] ** 0.5), -1), "C") >> 0 for b in arrays.blocks]
    face = [arrays.face @ x == 0] if arrays.face.shape[0] else []
    problem = cp.Problem(cp.Minimize(arrays.cost @ x + arrays.constant), rows + squares + face)
    assert arrays.sign * problem.solve("SCS", eps=1e-7) == pytest.approx(bound.value, abs=1e-3)
    theirs = cohalg.safe_bound(model, -rows[0].dual_value, rows[1].dual_value)
    assert theirs == pytest.approx(bound.value, abs=1e-2)


@pytest.mark.parametrize("name", MODELS)
def test_the_variables_are_the_entries_that_they_name(name):
    model = MODELS[name]()
    arrays, bound = model.arrays(), cohalg.solve(model)
    x, lifted = bound.point / arrays._factors, model.lift(bound.point)
    first, *_, last = arrays.entries.T
    pairs = arrays.entries[:, 1] == last  # of a triple, those that name only two rows
    assert pairs.any()
    assert x[pairs] == pytest.approx(lifted[first, last][pairs], abs=1e-4)
    left = arrays.equations @ x - arrays.equation_sides
    assert bound.residuals.equations == pytest.approx(left, abs=1e-9)
    assert min(bound.residuals.inequalities.min(), bound.multipliers.inequalities.min()) > -1e-4
    own = cohalg.safe_bound(model, bound.multipliers.equations, bound.multipliers.inequalities)
    assert own == pytest.approx(bound.lower if arrays.sign > 0 else bound.upper, abs=1e-6)


def test_poor_multipliers_give_a_weak_bound_and_wrong_shapes_an_error():
    model, rng = MODELS["family"](), np.random.default_rng(0)
    counts = len(model.arrays().equation_sides), len(model.arrays().inequality_sides)
    for scale in (0, 1, 1e6):
        assert cohalg.safe_bound(model, *(scale * rng.normal(size=n) for n in counts)) <= 110 / 3
    with pytest.raises(cohalg.InputError, match="one multiplier each"):
        cohalg.safe_bound(model, [], [])
