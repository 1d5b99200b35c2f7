import itertools

import numpy as np
import pytest
from hypothesis import given

import cohalg
from laws import cyclic, quaternion, small_groups
from support import family


def basis(configuration):
    return np.array([configuration.colours == i for i in range(configuration.rank)], dtype=int)


@given(small_groups(max_degree=5))
def test_invariants_agree_with_the_matrices(group):
    configuration = cohalg.orbitals(group)
    matrices, p = basis(configuration), configuration.intersection_numbers
    products = matrices[:, None] @ matrices
    assert p.dtype.kind == "i"
    assert np.array_equal(products, np.tensordot(p, matrices, 1))
    assert np.array_equal(configuration.valencies, matrices.sum(axis=2).max(axis=1))
    assert configuration.is_commutative == np.array_equal(products, products.swapaxes(0, 1))
    assert configuration.is_symmetric == np.array_equal(matrices, matrices.swapaxes(1, 2))


def test_a_homogeneous_scheme_need_be_neither_symmetric_nor_commutative():
    schemes = map(cohalg.orbitals, [family("Q 3").group, cyclic(5), quaternion()])
    found = [(scheme.is_symmetric, scheme.is_commutative) for scheme in schemes]
    assert found == [(True, True), (False, True), (False, False)]


def test_the_intersection_array_of_a_johnson_graph():
    p = cohalg.orbitals(family("J 9 4").group).intersection_numbers
    assert [p[1, i + 1, i] for i in range(4)] == [(4 - i) * (5 - i) for i in range(4)]
    assert [p[1, i - 1, i] for i in range(1, 5)] == [i**2 for i in range(1, 5)]


@given(small_groups())
def test_the_regular_representation_keeps_products_transposes_and_eigenvalues(group):
    configuration = cohalg.orbitals(group)
    rng = np.random.default_rng(0)
    x, y = (configuration.element(rng.standard_normal(configuration.rank)) for _ in range(2))
    a, b, ab, transposed = (
        configuration.regular_representation(m).toarray() for m in (x, y, x @ y, x.T)
    )
    np.testing.assert_allclose(ab, a @ b, atol=1e-10)
    np.testing.assert_allclose(transposed, a.T, atol=1e-10)
    spectra = np.linalg.eigvalsh(a + a.T), np.linalg.eigvalsh(x + x.T)
    for one, other in itertools.permutations(spectra):
        assert np.abs(one[:, None] - other).min(axis=1).max() < 1e-9


def test_large_ranks_are_refused():
    configuration = cohalg.orbitals(cohalg.PermutationGroup([], 500))
    with pytest.raises(cohalg.LimitError, match="intersection numbers of rank 250,000"):
        _ = configuration.intersection_numbers
    with pytest.raises(cohalg.LimitError, match="regular representation"):
        configuration.regular_representation(np.eye(500))
    assert not configuration.is_commutative


def test_the_point_extension_of_a_johnson_scheme_is_its_stabilizers_algebra():
    group = family("J 6 2").group
    extension = cohalg.orbitals(group).point_extension([0, 5])
    assert np.array_equal(extension.colours, cohalg.orbitals(group.stabilizer([0, 5])).colours)
