import itertools
import runpy
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import cohalg
from cohalg.reduce import entries, kron, sdp
from cohalg.solvers.safe import Multipliers, safe_bound

SOLVERS = pytest.mark.parametrize("solver", ["clarabel", "admm"])
THETA = runpy.run_path(str(Path(__file__).parents[3] / "examples" / "theta_prime.py"))
QUATERNION = np.array([[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]])
GROUPS = {
    "R": cohalg.PermutationGroup([[1, 2, 0, 4, 5, 3, 6], [1, 0, 2, 4, 3, 5, 6]]),
    "C": cohalg.PermutationGroup([[1, 2, 0, 4, 5, 3, 6]]),
    "H": cohalg.PermutationGroup(np.hstack([QUATERNION, QUATERNION + 8])),
}
EYE, ONES = np.eye(5), np.ones((5, 5))
EDGES = np.roll(EYE, 1, axis=1) + np.roll(EYE, -1, axis=1)
ROTATION = cohalg.PermutationGroup([[1, 2, 3, 4, 0]])


def unreduced(objective, constraints, cone="psd", maximize=False):
    x = cp.Variable(objective.shape, PSD=True)
    rules = [x >= 0] if cone == "dnn" else []
    for matrix, sense, side in constraints:
        left = cp.sum(cp.multiply(matrix, x))
        rules.append({"==": left == side, "<=": left <= side, ">=": left >= side}[sense])
    goal = (cp.Maximize if maximize else cp.Minimize)(cp.sum(cp.multiply(objective, x)))
    return cp.Problem(goal, rules).solve("CLARABEL")


def invariant(group, rng):
    algebra = cohalg.orbitals(group)
    return algebra.element(rng.integers(-9, 10, algebra.rank) / 4)


def random_program(group, rng):
    """A strictly feasible program, bounded by the trace or by a definite matrix."""
    n, root = group.degree, invariant(group, rng)
    inside = np.eye(n) + 0.2
    limit = [np.eye(n), np.eye(n) + root @ root.T / 32][rng.integers(2)]
    rows = [(limit, rng.choice(["==", "<="]), np.vdot(limit, inside))]
    for sense, room in (("==", 0), ("<=", 0.5), (">=", -0.5)):
        matrix = invariant(group, rng)
        rows.append((matrix, sense, np.vdot(matrix, inside) + room))
    return invariant(group, rng), rows


def check(model, solver, expected):
    bound = cohalg.solve(model, solver)
    safe, other = (bound.lower, bound.upper) if model.sign > 0 else (bound.upper, bound.lower)
    scale = max(1, abs(expected))
    assert bound.value == pytest.approx(expected, abs=1e-4 * scale)
    assert -3e-7 <= model.sign * (expected - safe) / scale <= 1e-4
    assert (other, bound.note) == (model.sign * np.inf, "")
    return bound


@SOLVERS
@pytest.mark.parametrize(
    ("q", "sizes", "theta"),
    [(3, [2, 2, 3], 5.0), (5, [2, 2, 2, 3], 10.066926), (7, [2, 2, 2, 2, 3], 15.743402)],
)
def test_theta_prime(solver, q, sizes, theta):
    model = THETA["theta_prime"](THETA["polarity_graph"](q))
    assert sorted(block.size for block in model.blocks) == sizes
    check(model, solver, theta)


@pytest.mark.parametrize("field", GROUPS)
@pytest.mark.parametrize("cone", ["psd", "dnn"])
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_the_reduced_value_is_the_unreduced_one(field, cone, seed):
    group = GROUPS[field]
    objective, rows = random_program(group, np.random.default_rng(seed))
    for maximize, symmetry in ((False, group), (True, None)):
        model = sdp(objective, rows, cone=cone, maximize=maximize, symmetry=symmetry)
        assert symmetry is None or field in {block.field for block in model.blocks}
        expected = unreduced(objective, rows, cone, maximize)
        for solver in ("clarabel", "admm"):
            bound = check(model, solver, expected)
            assert np.vdot(objective, model.lift(bound.point)) == pytest.approx(
                bound.value, 1e-4, 1e-4
            )


@pytest.mark.parametrize("symmetry", [None, (None, GROUPS["C"]), ([[1, 2, 0]], None)])
def test_kronecker_sums_match_the_formed_products(symmetry):
    rng, turn = np.random.default_rng(1), cohalg.PermutationGroup([[1, 2, 0]])
    pairs = [(invariant(turn, rng), invariant(GROUPS["C"], rng)) for _ in range(3)]
    (a, b, c), (p, q, r) = ([product(*pair) for pair in pairs] for product in (kron, np.kron))
    rows = [(kron(np.eye(3), sparse.eye_array(7)), "==", 1), (-c, ">=", 0.3)]
    model = sdp(a - np.float64(0.3) * b, rows, symmetry=symmetry)
    expected = unreduced(p - 0.3 * q, [(np.eye(21), "==", 1), (-r, ">=", 0.3)])
    bound = check(model, "auto", expected)
    assert np.vdot(p - 0.3 * q, model.lift(bound.point)) == pytest.approx(expected, 1e-4)
    check(sdp(a - 0.3 * b, [(np.eye(21), "==", 1), rows[1]]), "auto", expected)


def test_a_product_too_large_to_form():
    a, eye = cohalg.hypercube(7).matrix(), np.eye(128)
    check(sdp(kron(a, eye) + kron(eye, a), [(kron(eye, eye), "==", 1)]), "auto", -14)


@SOLVERS
def test_max_cut_by_a_mask_and_by_a_permuted_family(solver):
    laplacian, expected = (2 * EYE - EDGES) / 4, 5 * (5 + 5**0.5) / 8
    family = [(sparse.diags_array(row), "==", 1) for row in EYE]
    for rows, symmetry in (([entries(EYE, "==", 1)], None), (family, ROTATION)):
        model = sdp(laplacian, rows, maximize=True, symmetry=symmetry)
        assert model.dimension == 3
        check(model, solver, expected)


@SOLVERS
def test_entrywise_inequalities(solver):
    rows = [entries(EYE, "<=", 1), entries(np.triu(EDGES), ">=", -0.5)]
    check(sdp(EDGES, rows), solver, -5)
    check(sdp(EDGES, [rows[0], entries(EDGES, ">=", 0)]), solver, 0)


@SOLVERS
def test_the_sum_of_entries_limits_a_nonnegative_trace(solver):
    check(sdp(EYE + EDGES, [(ONES, "==", 1)], cone="dnn"), solver, 5**-0.5)


@SOLVERS
@pytest.mark.parametrize("gram", [ONES, -3 * ONES, 0.1 * ONES])
def test_a_semidefinite_row_gives_a_face(solver, gram):
    model = sdp(EDGES, [(EYE, "==", 1), (gram, "==", 0)], maximize=True)
    assert len(model.blocks) == 2
    check(model, solver, (5**0.5 - 1) / 2)


@pytest.mark.parametrize("small", [2.0**-20, 2.0**-30, 2.0**-33])
def test_a_negative_eigenvalue_within_rounding_opens_a_dropped_block(small):
    """In the four eigenspaces this is a linear program, with x1 = x2 * tiny / small at best."""
    signs, tiny = np.kron(*[[[1, 1], [1, -1]]] * 2), 2.0**-47
    e = [np.outer(row, row) / 4 for row in signs]
    rules = [(np.eye(4), "==", 1), (e[0] + small * e[1] - tiny * e[2], "==", 0)]
    model = sdp(-e[1], rules, symmetry=[[1, 0, 3, 2], [2, 3, 0, 1]])
    assert -0.2 < cohalg.solve(model).lower <= -tiny / (small + tiny)


def test_a_row_that_is_semidefinite_only_up_to_rounding():
    rows = [(np.eye(2), "==", 1), (np.diag([1, -1e-15]), "==", 0)]
    assert -1e-5 < cohalg.solve(sdp([[0, 1], [1, 0]], rows)).lower <= -2 * 1e-15**0.5


@SOLVERS
def test_a_lone_equation_that_is_not_the_trace(solver):
    model = sdp(np.diag([0, 1]), [(np.diag([1, 2]), "==", 2)], trace_bound=1)
    assert cohalg.solve(model, solver).lower <= 1
    check(sdp(np.diag([0, 1]), [(np.diag([1, 2]), "==", 2)], maximize=True), solver, 1)


@SOLVERS
def test_without_a_trace_bound(solver):
    objective, rows = np.diag([1, 0]), [(np.diag([1, 0]), ">=", 2)]
    bound = cohalg.solve(sdp(objective, rows), solver)
    assert (bound.lower, bound.status) == (-np.inf, "converged")
    assert bound.value == pytest.approx(2, 1e-4)
    assert "trace_bound" in bound.note
    assert "the safe bound is infinite" in bound.note
    check(sdp(objective, rows, trace_bound=10), solver, 2)
    check(sdp(EYE, [(EDGES, ">=", 2)]), solver, 1)


@SOLVERS
@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ([(EYE, "==", -1)], "infeasible"),
        ([(EYE, "==", 0), (ONES, "==", 1)], "infeasible"),
        ([(EYE, "==", 1), (EDGES, ">=", 3)], "infeasible"),
        ([(ONES, "<=", -1)], "infeasible"),
        ([(EDGES, "==", 1)], "unbounded"),
        ([], "unbounded"),
    ],
)
def test_programs_without_an_optimum(solver, rows, status):
    bound = cohalg.solve(sdp(ONES, rows, maximize=True), solver, max_iterations=5000)
    assert bound.status == status
    assert status == "infeasible" or bound.upper == np.inf


@pytest.mark.parametrize(
    ("solver", "status"), [("clarabel", "infeasible"), ("admm", "iteration limit")]
)
def test_an_infeasible_program_with_a_descent_direction_is_not_unbounded(solver, status):
    model = sdp(ONES, [(EDGES, "==", 1), (EDGES, "==", 2)], maximize=True)
    assert cohalg.solve(model, solver, max_iterations=600).status == status


def test_thresholds_and_starts_of_a_maximisation():
    model = sdp(ONES, [(EYE, "==", 1), (EDGES, "<=", 0)], maximize=True)
    proved = cohalg.solve(model, "admm", threshold=3)
    assert proved.status == "below threshold"
    assert 5**0.5 <= proved.upper < 3
    assert cohalg.solve(model, "admm", threshold=2).upper >= 5**0.5
    assert cohalg.solve(model, "admm", start=cohalg.solve(model, "admm")).iterations == 1
    assert model.to_cvxpy().solve("CLARABEL") == pytest.approx(5**0.5)
    assert model.entry(0, 0).value == pytest.approx(0.2)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(["psd", "dnn"]), st.booleans())
def test_any_multipliers_give_a_true_bound(seed, cone, bounded):
    rng = np.random.default_rng(seed)
    objective, rows = random_program(GROUPS["C"], rng)
    model = sdp(objective, rows if bounded else rows[1:], cone=cone)
    best, good = unreduced(objective, rows, cone), cohalg.solve(model)._multipliers
    parts = good.entries, good.equations, good.inequalities
    sizes = [0, 1e-9, 1e-3, 1, 1e6, 1e15, 1e99, 1e300, np.inf, np.nan]
    for size, share in itertools.product(sizes, (0.2, 1)):
        noisy = (
            np.where(rng.random(len(p)) < share, p + size * rng.standard_normal(len(p)), p)
            for p in parts
        )
        assert safe_bound(model, Multipliers(*noisy)) <= best + 1e-6 * max(1, abs(best))


CORNER = np.diag([1, 0, 0, 0, 0])


@pytest.mark.parametrize(
    ("objective", "rows", "options", "cause"),
    [
        (CORNER, [], {"symmetry": ROTATION}, r"the objective.*\(0, 0\) and \(1, 1\)"),
        (EYE, [(CORNER, "==", 1)], {"symmetry": ROTATION}, "constraint 0.*images"),
        (EYE, [(np.diag(r), "==", r[0]) for r in EYE], {"symmetry": ROTATION}, "images"),
        (EYE, [entries(CORNER, "==", 1)], {"symmetry": ROTATION}, "not invariant"),
        (kron(EYE, CORNER), [], {"symmetry": (None, ROTATION)}, "right factor of term 0"),
        (EYE, [], {"symmetry": (None, ROTATION)}, "pair"),
        (np.eye(3), [], {"symmetry": ROTATION}, "5 points"),
        (EYE, [(np.eye(3), "==", 1)], {}, "order 3"),
        (EYE, [(EYE, "<", 1)], {}, "sense"),
        (EYE, [(EYE, "==", np.nan)], {}, "NaN"),
        (EYE, (EYE, "==", 1), {}, "constraint 0 must be"),
        (EYE, [entries(2 * EYE, "==", 1)], {}, "only 0 and 1"),
        (EYE, [(EYE, "==", 2)], {"trace_bound": 1}, "trace bound is false"),
        (EYE, [], {"maximize": np.ones(2)}, "maximize must be True or False"),
        (0.1 * kron(EYE, EYE) - 0.1 * kron(EYE, EYE), [], {}, "cancel"),
    ],
)
def test_refusals(objective, rows, options, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        sdp(objective, rows, **options)


@pytest.mark.parametrize("small", [0.1, 0.3, 0.7])
def test_rounding_in_the_data_counts_when_the_multipliers_cancel_the_cost(small):
    eye = np.eye(2)
    rounded = kron(1e7 * eye, eye) + kron(small * eye, eye) + kron(-1e7 * eye, eye)
    for objective, row, optimum in (
        (rounded, kron(eye, eye), small),
        (kron(eye, eye), rounded, 1 / small),
    ):
        bound = cohalg.solve(sdp(objective, [(row, "==", 1)]), "clarabel")
        assert optimum - 1e-4 < bound.lower <= optimum
