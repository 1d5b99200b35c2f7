"""The Wedderburn map: a coherent algebra as a direct sum of full matrix algebras."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Floats, Sparse, as_floats
from cohalg.errors import InputError
from cohalg.schemes.blocks import Block, Decomposition
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.decompose import decompose, require_map_memory
from cohalg.schemes.tensor import tensor_decomposition

__all__ = ["WedderburnMap"]


class WedderburnMap:
    """A *-isomorphism from a coherent algebra onto a direct sum of matrix algebras.

    Get one from `CoherentConfiguration.wedderburn`. Images are real matrices: a complex or
    quaternion entry stands as the 2 x 2 or 4 x 4 matrix of left multiplication by it.

    Examples
    --------
    >>> import cohalg
    >>> petersen = cohalg.kneser(5, 2)
    >>> phi = petersen.scheme.wedderburn()
    >>> [block.multiplicity for block in phi.blocks]
    [1, 4, 5]
    >>> [round(image.item()) for image in phi(petersen.adjacency)]
    [3, -2, 1]
    """

    def __init__(self, configuration: CoherentConfiguration, parts: Decomposition) -> None:
        self.configuration = configuration
        self._parts = parts

    def __repr__(self) -> str:
        return f"WedderburnMap(rank={self.configuration.rank}, blocks={len(self.blocks)})"

    @property
    def blocks(self) -> tuple[Block, ...]:
        """The simple components, largest first."""
        return self._parts.blocks

    @cached_property
    def _transform(self) -> Sparse:
        return self._parts.real_transform()

    def __call__(self, matrix: ArrayLike) -> list[Floats]:
        """Return the blocks of a matrix that lies in the algebra."""
        scaled = self.configuration.coefficients(matrix) * np.sqrt(self.configuration.sizes)
        ends = np.cumsum([block.real_order**2 for block in self.blocks])
        return [
            entries.reshape(block.real_order, -1) / np.sqrt(block.multiplicity)
            for block, entries in zip(
                self.blocks, np.split(self._transform @ scaled, ends[:-1]), strict=True
            )
        ]

    def inverse(self, images: Sequence[ArrayLike]) -> Floats:
        """Return the matrix of the algebra whose blocks are nearest to ``images``."""
        arrays = [as_floats(image, "a block") for image in images]
        orders = [block.real_order for block in self.blocks]
        if [array.shape for array in arrays] != [(order, order) for order in orders]:
            raise InputError(f"expected square blocks of orders {orders}")
        entries = [
            array.ravel() * np.sqrt(block.multiplicity)
            for block, array in zip(self.blocks, arrays, strict=True)
        ]
        scaled = self._transform.T @ np.concatenate(entries)
        return self.configuration.element(scaled / np.sqrt(self.configuration.sizes))


def decomposition(configuration: CoherentConfiguration, seed: int) -> Decomposition:
    """Decompose a tensor product through its factors, and anything else from random elements."""
    if not configuration._factors:
        return decompose(configuration, seed)
    require_map_memory(configuration)
    factors = (factor._decomposition(seed) for factor in configuration._factors)
    return tensor_decomposition(*factors).largest_first()
