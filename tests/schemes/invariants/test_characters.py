from fractions import Fraction
from math import comb

import numpy as np
import pytest

import cohalg
from cohalg.schemes.invariants.characters import is_eigenmatrix
from laws import cyclic, product, quaternion
from support import family


def affine(p, multiplier):
    """The scheme of the group of x -> x + 1 and x -> multiplier * x, modulo p."""
    x = np.arange(p)
    return cohalg.orbitals(cohalg.PermutationGroup([(x + 1) % p, x * multiplier % p]))


def johnson(v, d):
    """The Johnson scheme, with relation i at distance i."""
    return cohalg.orbitals(family(f"J {v} {d}").group)


SCHEMES = {
    "point": lambda: cohalg.orbitals(cyclic(1)),
    "J(7,3)": lambda: johnson(7, 3),
    "GH(2,3,4)": lambda: cohalg.orbitals(family("GH 2 3 4").group),
    "pentagon": lambda: affine(5, 4),
    "Paley tournament": lambda: affine(7, 2),
    "C4 x C3": lambda: cohalg.orbitals(product(cyclic(4), cyclic(3))),
    "tensor": lambda: affine(7, 2).tensor(cohalg.orbitals(cyclic(3))),
}


def test_the_eigenmatrix_of_j63():
    rows = [[1, 9, 9, 1], [1, 3, -3, -1], [1, -1, -1, 1], [1, -3, 3, -1]]
    assert johnson(6, 3).eigenmatrix.tolist() == rows
    assert johnson(6, 3).eigenmatrix.dtype.kind == "i"


@pytest.mark.parametrize(("v", "d"), [(5, 2), (8, 4), (9, 3)])
def test_johnson_schemes_give_eberlein_polynomials(v, d):
    def eberlein(i, j):
        return sum(
            (-1) ** h * comb(j, h) * comb(d - j, i - h) * comb(v - d - j, i - h)
            for h in range(i + 1)
        )

    scheme, degrees = johnson(v, d), range(d + 1)
    assert scheme.eigenmatrix.tolist() == [[eberlein(i, j) for i in degrees] for j in degrees]
    assert np.cumsum(scheme.multiplicities).tolist() == [comb(v, j) for j in degrees]


@pytest.mark.parametrize(("d", "q"), [(5, 2), (3, 4)])
def test_hamming_schemes_give_krawtchouk_polynomials_and_are_self_dual(d, q):
    def krawtchouk(i, j):
        return sum(
            (-1) ** h * (q - 1) ** (i - h) * comb(j, h) * comb(d - j, i - h) for h in range(i + 1)
        )

    scheme, degrees = cohalg.orbitals(family(f"H {d} {q}").group), range(d + 1)
    table = [[krawtchouk(i, j) for i in degrees] for j in degrees]
    assert scheme.eigenmatrix.tolist() == scheme.dual_eigenmatrix.tolist() == table
    assert scheme.krein_parameters.tolist() == scheme.intersection_numbers.tolist()


def test_rational_schemes_are_exact():
    scheme = johnson(7, 3)
    p, q, krein = scheme.eigenmatrix, scheme.dual_eigenmatrix, scheme.krein_parameters
    assert {type(x) for x in q.flat} == {type(x) for x in krein.flat} == {int, Fraction}
    assert (p @ q == 35 * np.eye(4, dtype=int)).all()
    assert (krein @ q.T == q.T[:, None] * q.T).all()


def test_irrational_eigenvalues_match_the_gauss_sums():
    a, b = (-1 + 5**0.5) / 2, (-1 - 5**0.5) / 2
    assert affine(5, 4).eigenmatrix.dtype.kind == "f"
    np.testing.assert_allclose(affine(5, 4).eigenmatrix, [[1, 2, 2], [1, a, b], [1, b, a]])
    a, b = (-1 + 7**0.5 * 1j) / 2, (-1 - 7**0.5 * 1j) / 2
    np.testing.assert_allclose(affine(7, 2).eigenmatrix, [[1, 3, 3], [1, a, b], [1, b, a]])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_definitions_and_the_krein_conditions(name):
    scheme = SCHEMES[name]()
    n, krein = scheme.n, scheme.krein_parameters.astype(float)
    e = scheme.dual_eigenmatrix.astype(complex).T[:, scheme.colours] / n
    identity = np.eye(scheme.rank)
    np.testing.assert_allclose(e[:, None] @ e, identity[:, :, None, None] * e, atol=1e-9)
    np.testing.assert_allclose(np.trace(e, axis1=1, axis2=2), scheme.multiplicities)
    matrices = np.tensordot(scheme.eigenmatrix.T, e, 1)
    np.testing.assert_allclose(matrices, identity[:, scheme.colours], atol=1e-9)
    np.testing.assert_allclose(e[:, None] * e, np.tensordot(krein, e, 1) / n, atol=1e-9)
    assert krein.min() >= 0
    assert scheme.eigenmatrix[0].tolist() == scheme.valencies.tolist()


@pytest.mark.parametrize("name", SCHEMES)
def test_the_rows_order_ignores_the_map_and_the_points_order(name):
    scheme = SCHEMES[name]()
    for seed in range(5):
        points = np.random.default_rng(seed).permutation(scheme.n)
        other = cohalg.CoherentConfiguration(scheme.colours[np.ix_(points, points)])
        other._source.decompositions[0] = other._decomposition(seed)
        np.testing.assert_allclose(other.eigenmatrix, scheme.eigenmatrix, atol=1e-9)


def test_the_identity_need_not_be_relation_zero():
    scheme = cohalg.CoherentConfiguration(2 - johnson(5, 2).colours)
    assert scheme.eigenmatrix.tolist() == [[3, 6, 1], [1, -2, 1], [-2, 1, 1]]
    assert scheme.multiplicities.tolist() == [1, 5, 4]


def test_the_exact_test_refuses_every_near_miss():
    scheme = johnson(6, 3)
    table = scheme.eigenmatrix.astype(float)
    assert is_eigenmatrix(scheme, table)
    assert not is_eigenmatrix(scheme, table[[0, 1, 2, 2]])
    for change in np.eye(16).reshape(16, 4, 4):
        assert not is_eigenmatrix(scheme, table - change)


@pytest.mark.parametrize(
    "name", ["eigenmatrix", "dual_eigenmatrix", "multiplicities", "krein_parameters"]
)
def test_they_need_a_commutative_scheme(name):
    with pytest.raises(cohalg.InputError, match="not commutative"):
        getattr(cohalg.orbitals(quaternion()), name)
