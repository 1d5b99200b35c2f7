"""Orbitals from one row for each orbit, and blocks from the regular representation."""

import numpy as np
import pytest
from hypothesis import given, settings

import cohalg
from cohalg.schemes.blocks import modules, numerical
from cohalg.schemes.configuration import from_source
from cohalg.schemes.sources.rows import GroupRows
from laws import (
    check_same,
    check_wedderburn,
    check_without_points,
    cyclic,
    product,
    quaternion,
    repeated,
    small_groups,
)
from support import family

GROUPS = {
    "complex": lambda: repeated(cyclic(5), 3),
    "quaternion": lambda: repeated(product(quaternion(), family("H 1 3").group), 2),
    "long cycle": lambda: cyclic(200),
    "subsets": lambda: family("J 8 3").group.stabilizer([0, 11]),
    "complements": lambda: family("J 8 4").group.stabilizer([3]),
    "words": lambda: family("GH 3 2 3").group.stabilizer([4]),
    "automorphisms": lambda: cohalg.automorphism_group(family("K 7 3")).stabilizer([2]),
}


def check_against_the_matrix(group):
    matrix, rows = cohalg.orbitals(group), from_source(GroupRows(group))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numerical, "smaller_module", modules.RegularModule)
        check_wedderburn(rows)
    assert np.array_equal(rows.colours, matrix.colours)
    assert np.array_equal(rows.relations(*np.indices(matrix.colours.shape)), matrix.colours)
    check_same(rows, matrix)


@settings(max_examples=30)
@given(small_groups(max_degree=8))
def test_random_groups(group):
    check_against_the_matrix(group)


@pytest.mark.parametrize("name", GROUPS)
def test_each_field_and_each_kind_of_group(name):
    check_against_the_matrix(GROUPS[name]())


@pytest.mark.parametrize("module", [modules.StandardModule, modules.RegularModule])
def test_the_error_covers_a_fault_in_a_block_of_any_multiplicity(module, monkeypatch):
    """Mixing two rows of the transform keeps it orthogonal, so only the images can show it."""
    algebra, exact, angle = family("H 2 20").terwilliger(), numerical._transform, 1e-9
    for row in range(algebra.rank - 1):

        def faulty(*arguments, row=row):
            turn = np.eye(algebra.rank)
            turn[row, row + 1], turn[row + 1, row] = angle, -angle
            return turn @ exact(*arguments).toarray()

        monkeypatch.setattr(numerical, "_transform", faulty)
        found = numerical._draw(module(algebra), np.random.default_rng(row))
        assert found.error > angle / 10


def test_a_group_on_many_points_needs_no_matrix():
    graph = cohalg.johnson(40, 3)
    algebra = cohalg.orbitals(graph.group.stabilizer([0]))
    check_without_points(algebra)
    assert algebra.wedderburn().blocks == graph.terwilliger().wedderburn().blocks
    spectrum = np.concatenate(
        [np.linalg.eigvalsh(image) for image in algebra.wedderburn()(graph.adjacency)]
    )
    assert {graph.degree - x for x in spectrum.round(6)} == set(graph.laplacian_eigenvalues)
    assert list(map(len, algebra.fibres)) == graph.scheme.valencies.tolist()
    with pytest.raises(cohalg.LimitError, match="5,000"):
        _ = algebra.colours
    broken = graph.adjacency.copy()
    broken.data[7] = 0
    with pytest.raises(cohalg.InputError, match="not invariant"):
        algebra.coefficients(broken)
    broken.eliminate_zeros()
    with pytest.raises(cohalg.InputError, match="not invariant"):
        algebra.coefficients(broken)


def test_gauss_periods_from_generators_alone():
    p, x = 10_007, np.arange(10_007)  # 25 generates the squares, and -1 is none
    group = cohalg.PermutationGroup([(x + 1) % p, 25 * x % p])
    scheme = cohalg.orbitals(group)
    assert [block.field for block in scheme.wedderburn().blocks] == ["R", "C"]
    np.testing.assert_allclose(scheme.eigenmatrix[1, 1], (-1 + 1j * p**0.5) / 2)
    assert (group.order, group.stabilizer([0]).order) == (p * (p // 2), p // 2)


def test_a_generator_that_moves_few_points_is_not_missed():
    points = np.arange(6000)
    swap = np.concatenate([[3000], points[1:3000], [0], points[3001:]])
    group = cohalg.PermutationGroup([np.roll(points, 1), swap])  # each pair x, x + 3000 can swap
    assert cohalg.orbitals(group).rank == 3001


@pytest.mark.parametrize("tail", [0, 5500])
def test_automorphisms_of_a_large_sparse_graph(tail):
    """The Petersen graph beside a long cycle, or with a long path at one vertex; relabelled."""
    chain = [(v, v + 1) for v in range(10, 5509)]
    edges = np.array([*family("K 5 2").edges, *chain, (0, 10) if tail else (10, 5509)])
    graph = cohalg.Graph(5510, np.random.default_rng(0).permutation(5510)[edges])
    assert graph.group.order == (12 if tail else 120 * 11_000)
    if not tail:
        assert graph.algebra.rank == 3 + 2 + 2751
        assert graph.algebra.sizes[graph.adjacent_relations].sum() == 2 * len(edges)


def test_too_many_orbitals_are_refused():
    with pytest.raises(cohalg.LimitError, match="rank"):
        cohalg.orbitals(cohalg.PermutationGroup([np.arange(10_000)[::-1]]))
