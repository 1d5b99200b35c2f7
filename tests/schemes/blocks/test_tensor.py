import itertools

import numpy as np
import pytest

import cohalg
from laws import check_coherent, check_wedderburn, cyclic, product, quaternion, repeated

# Each has a block of order 2 or more over the field that it is named for.
GROUPS = {
    "R": cohalg.PermutationGroup([[0, 2, 1, 3], [0, 2, 3, 1]]),
    "C": repeated(cyclic(3), 2),
    "H": repeated(quaternion(), 2),
}


@pytest.fixture(params=itertools.product(GROUPS, repeat=2), ids="".join)
def groups(request):
    return [GROUPS[field] for field in request.param]


def tensor(groups):
    left, right = map(cohalg.orbitals, groups)
    return left.tensor(right)


def test_the_product_map_obeys_the_laws(groups):
    check_wedderburn(tensor(groups))


def test_its_blocks_are_those_of_the_product_group(groups):
    direct = cohalg.orbitals(product(*groups))
    assert tensor(groups).wedderburn().blocks == direct.wedderburn().blocks


def test_each_row_lives_on_its_stated_fibre(groups):
    configuration = tensor(groups)
    parts = configuration._decomposition(0)
    images = configuration.wedderburn()(np.diag(configuration.fibre_labels))
    for block, fibres, image in zip(parts.blocks, parts.row_fibres, images, strict=True):
        expected = np.diag(np.repeat(fibres, block.real_order // block.size))
        np.testing.assert_allclose(image, expected, atol=1e-8)


def test_relations_are_kronecker_products():
    left, right = cohalg.orbitals(GROUPS["R"]), cohalg.orbitals(cyclic(3))
    both = left.tensor(right)
    check_coherent(both)
    for i, j in itertools.product(range(left.rank), range(right.rank)):
        expected = np.kron(left.colours == i, right.colours == j)
        assert np.array_equal(both.colours == i * right.rank + j, expected)


def test_a_triple_product_decomposes_only_its_factors(monkeypatch):
    factors = [cohalg.orbitals(group) for group in (quaternion(), cyclic(3), GROUPS["R"])]
    for factor, seed in itertools.product(factors, range(2)):
        factor.wedderburn(seed)
    monkeypatch.delattr("cohalg.schemes.sources.source.decompose")
    check_wedderburn(factors[0].tensor(factors[1]).tensor(factors[2]))


def test_bad_factors_are_refused():
    scheme = cohalg.orbitals(cyclic(100))
    with pytest.raises(cohalg.LimitError, match="10,000"):
        _ = scheme.tensor(scheme).colours
    with pytest.raises(cohalg.InputError, match="not ndarray"):
        scheme.tensor(scheme.colours)
