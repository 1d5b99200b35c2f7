import itertools
import math
import pickle
import runpy
from fractions import Fraction
from pathlib import Path

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.reduce import Variables, entries, sdp, semidefinite
from cohalg.solvers.safe import Multipliers, safe_bound

EXAMPLES = Path(__file__).parents[3] / "examples"
CODES = runpy.run_path(str(EXAMPLES / "code_bound.py"))
CROSSINGS = runpy.run_path(str(EXAMPLES / "crossing_number.py"))
QUATERNION = [[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]]
ALGEBRAS = [
    cohalg.orbitals(generators)
    for generators in ([[1, 2, 0, 4, 5, 3, 6]], QUATERNION, [[1, 0, 2, 3]])
]
x = Variables("x")


def random_program(seed):
    """Three matrices in four variables, with 0 inside and a box; and its value by CVXPY."""
    rng, z = np.random.default_rng(seed), cp.Variable(4)
    ours = np.array([x[i] for i in range(4)])
    cost, row = rng.integers(-5, 6, (2, 4))
    rules = [row @ ours == 0, *(v <= 2 for v in ours), *(v >= -3 for v in ours)]
    theirs = [row @ z == 0, z <= 2, z >= -3]
    for algebra in ALGEBRAS:
        terms = rng.integers(-2, 3, (algebra.rank, 4)) / 4
        identity = np.isin(np.arange(algebra.rank), algebra.identities)
        rules.append(semidefinite(identity + terms @ ours, algebra))
        matrix = np.eye(algebra.n) + sum(z[i] * algebra.element(terms[:, i]) for i in range(4))
        theirs.append(matrix + matrix.T >> 0)
    return cost @ ours + 7, rules, cp.Problem(cp.Minimize(cost @ z + 7), theirs).solve("CLARABEL")


@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_the_value_is_the_unreduced_one(seed):
    objective, rules, expected = random_program(seed)
    model = pickle.loads(pickle.dumps(sdp(objective, rules)))
    assert {block.field for block in model.blocks} == {"R", "C", "H"}
    for solver in ("schur", "clarabel"):
        bound = cohalg.solve(model, solver)
        assert expected - 1e-4 < bound.lower < expected + 1e-6
    values = model.lift(bound.point)["x"]
    cost = sum(c * (values[name[1]] if name else 1) for name, c in objective.terms.items())
    assert cost == pytest.approx(expected, abs=1e-4)
    assert (
        -expected - 1e-6
        < cohalg.solve(sdp(-objective, rules, maximize=True)).upper
        < 1e-4 - expected
    )


def test_any_multipliers_give_a_true_bound():
    objective, rules, best = random_program(1)
    model, rng = sdp(objective, rules), np.random.default_rng(0)
    good = cohalg.solve(model)._multipliers
    for size in (0, 1e-12, 1e-6, 1e-2, 1, 1e15, 1e99, 1e300, np.nan):
        parts = good.entries, good.equations, good.inequalities
        noisy = Multipliers(*(part + size * rng.standard_normal(len(part)) for part in parts))
        with np.errstate(all="ignore"):
            assert safe_bound(model, noisy) <= best + 1e-6


@pytest.mark.parametrize("scale", [1, Fraction(1, 3), 10**12, Fraction(1, 10**12)])
def test_a_rational_optimum_is_never_passed(scale):
    rules = [semidefinite([[scale, scale * x[0]], [scale * x[0], scale * x[1]]])]
    rules += [semidefinite([Fraction(1, 9) - x[1], 0], cohalg.hamming(1, 10**6).scheme)]
    bound = cohalg.solve(sdp(x[0], rules, maximize=True), tolerance=1e-9)
    assert Fraction(1, 3) <= Fraction(bound.upper) < 0.33334


@pytest.mark.parametrize(
    ("objective", "rules", "status", "value"),
    [
        (x[0], [x[0] == 1, 2 * x[0] == 3], "infeasible", math.inf),
        (x[0], [x[0] == 1, x[0] >= 2], "infeasible", math.inf),
        (x[0], [x[0] >= 0, False], "infeasible", math.inf),
        (x[0], [semidefinite([[0, 1], [1, x[0]]])], "infeasible", math.inf),
        (x[0] + x[1], [x[0] >= 0], "unbounded", -math.inf),
        (x[0], [], "unbounded", -math.inf),
        (x[0], [x[0] + x[1] == 3, x[1] == 1, True], "converged", 2),
        (x[0] + x[1], [x[0] >= 1, x[1] >= x[0] / 2], "converged", 1.5),
        (x[0] + x[1], [semidefinite([[0, x[0] - 1], [x[0] - 1, x[1]]])], "converged", 1),
        (x[0], [semidefinite([[x[0], 4], [0, 1]])], "converged", 4),
        (5, [x[0] >= 0], "converged", 5),
    ],
)
def test_degenerate_programs(objective, rules, status, value):
    bound = cohalg.solve(sdp(objective, rules))
    assert (bound.status, bound.lower) == (status, pytest.approx(value, abs=1e-4))
    assert bound.lower <= value


def test_expressions_are_exact():
    large = np.int64(2**62)
    assert (large * x[0] * large - np.uint8(1)).terms == {("x", 0): 2**124, None: -1}
    assert (np.float64(0.1) * x[0] - x[0] / 10).terms == {("x", 0): Fraction(0.1) - Fraction(1, 10)}
    assert (x[0] - np.array([1], dtype=np.uint8))[0].terms == {("x", 0): 1, None: -1}
    assert repr(np.float64(2) <= x[np.int64(1)] - x[1] + x[2]) == "x[2] - 2 >= 0"


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: 0 <= x[0] <= 1, "two constraints"),
        (lambda: x[0] * x[1], "not affine"),
        (lambda: x[0] / 0, "by zero"),
        (lambda: x[0] + math.nan, "NaN"),
        (lambda: sdp(x[0] / 10**200, [x[0] >= 1]), "scale it"),
        (lambda: x[[0]], "hashable"),
        (lambda: semidefinite([x[0], 1]), "without a symmetry"),
        (lambda: semidefinite([x[0], 1], ALGEBRAS[1]), "each of 8 relations"),
        (lambda: semidefinite([[x[0], 1], [1, x[1]]], [[1, 0]]), "not invariant"),
        (lambda: sdp(x[0], [(np.eye(2), "==", 1)]), "constraint 0 must compare"),
        (lambda: sdp(np.eye(2), [x[0] >= 1]), "objective must be an expression"),
        (lambda: sdp(x[0], [], cone="dnn"), "takes no cone"),
        (lambda: sdp(x[0], [x[0] >= 0]).entry(0, 0), "no one matrix"),
        (lambda: sdp([1, 2], []), "unless one symmetry"),
        (lambda: sdp([1, 2], [], symmetry=ALGEBRAS[1]), "2 values, but there are 8"),
        (lambda: sdp([1] * 201, [], symmetry=cohalg.hypercube(200).scheme), "10\\^40"),
    ],
)
def test_refusals(mistake, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        mistake()


@pytest.mark.parametrize("algebra", ALGEBRAS)
@pytest.mark.parametrize("cone", ["psd", "dnn"])
def test_values_on_relations_stand_for_their_matrices(algebra, cone):
    rng = np.random.default_rng(0)
    cost, row = rng.integers(-9, 10, (2, algebra.rank))
    mask = np.arange(algebra.rank) == algebra.rank - 1

    def value(form, solver):
        rules = [(np.eye(algebra.n), "==", 1), (form(row), "<=", 9), entries(form(mask), "==", 0)]
        return cohalg.solve(sdp(form(cost), rules, cone=cone, symmetry=algebra), solver).lower

    assert value(list, "auto") == pytest.approx(value(algebra.element, "clarabel"), abs=1e-4)


def test_a_face_from_values_costs_no_accuracy():
    scheme = cohalg.hypercube(20).scheme
    identity, adjacency = np.eye(21)[:2]
    rules = [(identity, "==", 1), ([1] * 21, "==", 0)]
    assert 18 <= cohalg.solve(sdp(adjacency, rules, maximize=True, symmetry=scheme)).upper < 18.0001


def test_an_indefinite_row_on_very_many_points_is_no_face():
    scheme = cohalg.hypercube(100).scheme
    identity, adjacency = np.eye(101)[:2]
    model = sdp(identity, [(identity, "==", 1), (adjacency, "==", 0)], symmetry=scheme)
    assert (len(model.blocks), len(model.equations)) == (101, 2)


@pytest.mark.parametrize(
    ("words", "last"), [((19, 6), [1289, 1280]), ((18, 7), [145, 142]), ((17, 6, 7), [249, 228])]
)
def test_published_bounds_on_codes(capsys, words, last):
    CODES["main"](*words)
    assert [int(line.split()[-1]) for line in capsys.readouterr().out.splitlines()] == last


@pytest.mark.parametrize(
    ("n", "d", "w"), [(5, 3, None), (4, 1, None), (3, 0, None), (3, 5, None), (7, 4, 3)]
)
def test_no_code_passes_its_bound(capsys, n, d, w):
    words = [word for word in range(2**n) if w in (None, word.bit_count())]
    far = nx.Graph((u, v) for u, v in itertools.combinations(words, 2) if (u ^ v).bit_count() >= d)
    far.add_nodes_from(words)
    CODES["main"](n, d, w)
    assert int(capsys.readouterr().out.split()[-1]) == max(map(len, nx.find_cliques(far)))


def test_the_published_alpha_7(capsys):
    CROSSINGS["main"](7)
    assert 4.3593 <= float(capsys.readouterr().out.split()[-1]) < 4.3594
