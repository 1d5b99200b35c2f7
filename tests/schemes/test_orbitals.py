import numpy as np
import pytest
from hypothesis import given

import cohalg
from laws import check_coherent, cyclic, elements, small_groups


@given(small_groups())
def test_orbitals_match_brute_force(group):
    configuration, every = cohalg.orbitals(group), elements(group)
    for relation, (x, y) in enumerate(configuration.representatives):
        pairs = set(zip(*configuration.basis_matrix(relation).nonzero(), strict=True))
        assert pairs == {(g[x], g[y]) for g in every}
        assert configuration.sizes[relation] == len(pairs)
    assert configuration.fibres == group.orbits
    check_coherent(configuration)


@given(small_groups(max_degree=5))
def test_the_numbering_ignores_the_choice_of_generators(group):
    regenerated = cohalg.PermutationGroup(sorted(elements(group), reverse=True))
    assert np.array_equal(cohalg.orbitals(group).colours, cohalg.orbitals(regenerated).colours)


def test_only_whole_fibres_can_be_left_out():
    configuration = cohalg.orbitals(cohalg.kneser(5, 2).group.stabilizer([0]))
    check_coherent(configuration.without([0]))
    for points in ([1], range(10)):
        with pytest.raises(cohalg.InputError, match="whole fibres"):
            configuration.without(points)


def test_a_matrix_outside_the_algebra_is_refused():
    with pytest.raises(cohalg.InputError, match="not invariant"):
        cohalg.orbitals(cyclic(3)).coefficients(np.diag([1, 1, 2]))
