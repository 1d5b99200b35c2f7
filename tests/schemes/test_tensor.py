import itertools
from collections import Counter

import numpy as np
import pytest

import cohalg
from cohalg.schemes.decompose import decompose
from cohalg.schemes.tensor import tensor_decomposition
from laws import check_wedderburn, cyclic, product, quaternion, repeated

# Each has a block of order 2 or more over the field that it is named for.
GROUPS = {
    "R": cohalg.PermutationGroup([[0, 2, 1, 3], [0, 2, 3, 1]]),
    "C": repeated(cyclic(3), 2),
    "H": repeated(quaternion(), 2),
}


class TensorProduct(cohalg.CoherentConfiguration):
    """A product whose Wedderburn map comes from its factors' maps."""

    def __init__(self, left, right):
        colours = left.colours[:, None, :, None] * right.rank + right.colours[:, None, :]
        super().__init__(colours.reshape(left.n * right.n, -1))
        self.factors = left, right

    def parts(self, seed=0):
        return tensor_decomposition(*(decompose(factor, seed) for factor in self.factors))

    def wedderburn(self, seed=0):
        return cohalg.WedderburnMap(self, self.parts(seed))


@pytest.fixture(params=itertools.product(GROUPS, repeat=2), ids="".join)
def groups(request):
    return [GROUPS[field] for field in request.param]


def test_the_product_map_obeys_the_laws(groups):
    check_wedderburn(TensorProduct(*map(cohalg.orbitals, groups)))


def test_its_blocks_are_those_of_the_product_group(groups):
    direct = cohalg.orbitals(product(*groups)).wedderburn()
    assert Counter(TensorProduct(*map(cohalg.orbitals, groups)).parts().blocks) == Counter(
        direct.blocks
    )


def test_each_row_lives_on_its_stated_fibre(groups):
    configuration = TensorProduct(*map(cohalg.orbitals, groups))
    parts, labels = configuration.parts(), configuration.fibre_labels
    images = cohalg.WedderburnMap(configuration, parts)(np.diag(labels))
    for block, fibres, image in zip(parts.blocks, parts.row_fibres, images, strict=True):
        expected = np.diag(np.repeat(fibres, block.real_order // block.size))
        np.testing.assert_allclose(image, expected, atol=1e-8)
