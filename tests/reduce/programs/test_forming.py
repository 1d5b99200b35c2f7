import os
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import cohalg
from cohalg.reduce import entries, kron, sdp
from cohalg.reduce.programs.forming import formed, symmetric_part

EYE = np.eye(2)
CANCELLING = kron(1e12 * EYE, EYE) + kron(0.3 * EYE, EYE) - kron(1e12 * EYE, EYE)
SEEDS = range(int(os.environ.get("COHALG_TEST_PROGRAMS", "25")))
exact = np.vectorize(lambda x: Fraction(*x.as_integer_ratio()), otypes=[object])


def number(rng):
    """A small number, of a random type."""
    k = int(rng.integers(-9, 10))
    kinds = k, k / 10, Fraction(k, 7), Decimal(k) / 10, np.longdouble(k) / 3, k * 1e-30
    return kinds[rng.integers(len(kinds))]


def square(rng, n):
    """A matrix of such numbers: a circulant, or any."""
    values = [[number(rng) for _ in range(n)] for _ in range(n)]
    if rng.random() < 0.5:
        values = [[values[0][(i - j) % n] for j in range(n)] for i in range(n)]
    return np.array(values, dtype=object)


def disguised(rng, shift, factored):
    """A matrix of order 6 with large parts that cancel, and its value in Fractions."""
    huge = [10**5, 1e5 / 3, Fraction(10**6, 7), 10**20 + 1, 1e18][
        rng.integers(3 if factored else 5)
    ]
    terms = [(number(rng), square(rng, 2), square(rng, 3)) for _ in range(2)]
    noise = square(rng, 2), square(rng, 3)
    eyes = np.eye(2).astype(object), np.eye(3).astype(object)
    terms = [(huge, *noise), *terms, (shift, *eyes), (-huge, *noise)]
    value = sum(exact(w).item() * np.kron(exact(a), exact(b)) for w, a, b in terms)
    if factored or rng.random() < 0.5:
        return sum(kron(a, b) * w for w, a, b in terms), value
    skew = exact(square(rng, 6)) * Fraction(huge)
    return (value + skew - skew.T).tolist(), value


def is_definite(matrix):
    """Gaussian elimination on the symmetric part, in Fractions."""
    rest = matrix + matrix.T
    while len(rest) and rest[0, 0] > 0:
        rest = rest[1:, 1:] - np.outer(rest[0, 1:], rest[0, 1:]) / rest[0, 0]
    return not len(rest)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bound_holds_in_rational_arithmetic(seed):
    """For a definite A, the least <C, X> with <A, X> = b is above t just if bC - tA is definite."""
    rng = np.random.default_rng(seed)
    factored, side = seed % 3 == 0, Fraction(int(rng.integers(1, 9)), 7)
    (cost, c), (row, a) = disguised(rng, 1, factored), disguised(rng, 10**4, factored)
    idle = [] if factored else [(np.zeros((6, 6)), "==", 0)]
    bound = cohalg.solve(sdp(cost, [(row, "==", side), *idle]), tolerance=1e-9, max_iterations=300)
    assert is_definite(side * c - Fraction(bound.lower) * a)
    assert not is_definite(side * c - Fraction(bound.lower + 1e-5) * a)


@pytest.mark.parametrize("seed", SEEDS)
def test_forming_and_symmetrising_are_exact(seed):
    matrix, value = disguised(np.random.default_rng(seed), 1, factored=False)
    part, found = symmetric_part(formed(matrix, "it"), "it"), np.zeros((6, 6), dtype=object)
    found[part.places] = part.exact
    assert (found == (value + value.T) / 2).all()
    assert (part.rounded.toarray() == found.astype(float)).all()


def test_terms_that_cancel_leave_what_they_should():
    bound = cohalg.solve(sdp(CANCELLING, [(np.eye(4), "==", 1)]))
    assert 0.3 - 1e-9 < bound.lower <= 0.3
    bound = cohalg.solve(sdp(np.eye(4), [(CANCELLING, "==", 0.3), (np.eye(4), "==", 1)]))
    assert (bound.status, bound.lower) == ("converged", pytest.approx(1))


@pytest.mark.parametrize(
    "cost",
    [
        [[0, 2**60 + 1], [1 - 2**60, 0.0]],
        np.array([[0, 2**60 + 1], [1 - 2**60, 0]]),
        sparse.coo_array(([1e20, 2, -1e20], ([0, 0, 0], [1, 1, 1])), shape=(2, 2)),
        (2**60 + 2) * kron([[1]], [[0, 1], [0, 0]]) - 2**60 * kron([[1]], [[0, 1], [0, 0]]),
    ],
)
def test_a_small_symmetric_part_survives(cost):
    assert -1 - 1e-6 < cohalg.solve(sdp(cost, [(EYE, "==", 1)])).lower <= -1


def test_thirds_keep_a_program_feasible():
    third = Fraction(1, 3)
    rows = [(third * np.eye(3, dtype=int), "==", third), (np.eye(3), "==", 1)]
    bound = cohalg.solve(sdp(third * np.eye(3, dtype=int), rows))
    assert third - Fraction(1, 10**6) < bound.lower <= third


def test_permuted_constraints_are_compared_and_averaged_exactly():
    swap, third = cohalg.PermutationGroup([[1, 0]]), Fraction(1, 3)
    rows = [([[s * third, 0], [0, -s * third]], "==", 0) for s in (1, -1)]
    model = sdp(EYE, [*rows, (EYE, "==", 1)], symmetry=swap)
    assert cohalg.solve(model).lower == pytest.approx(1)
    with pytest.raises(cohalg.InputError, match="images"):
        sdp(EYE, [rows[0], ([[-1 / 3, 0], [0, 1 / 3]], "==", 0)], symmetry=swap)


def test_an_entry_that_underflows_forces_no_zero():
    model = sdp(EYE, [([[1, -5e-324], [0, 0]], "==", 0), (EYE, "==", 1)], cone="dnn")
    assert not model.zero.any()


def test_a_mask_does_not_come_of_rounding():
    one = kron(EYE, EYE)
    with pytest.raises(cohalg.InputError, match="cancel"):
        sdp(one, [entries(-one + 1e20 * one - 1e20 * one + one, "==", 1)])


def test_a_vanishing_symmetric_part_is_refused_by_name():
    with pytest.raises(cohalg.InputError, match=r"symmetric part .* constraint 0 is too"):
        sdp(EYE, [([[0, 1], [-1, 1e-200]], "==", 0)])
