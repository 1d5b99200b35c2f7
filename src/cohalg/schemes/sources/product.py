"""The tensor product of two configurations, from the structures of its factors."""

from functools import cached_property

import numpy as np

from cohalg._arrays import Ints
from cohalg.limits import MEMORY_LIMIT, require_algebra_size, require_memory, require_order
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.blocks.numerical import require_map_memory
from cohalg.schemes.blocks.tensor import tensor_decomposition
from cohalg.schemes.invariants.characters import Characters
from cohalg.schemes.invariants.intersections import require_cube
from cohalg.schemes.sources.source import Source
from cohalg.schemes.structure import Counts, kronecker


class TensorProduct(Source):
    """Points, fibres and relations are pairs, numbered with the right one running fastest."""

    def __init__(self, left: Source, right: Source) -> None:
        rank = left.rank * right.rank
        require_memory(f"a tensor product of rank {rank:,}", 100.0 * rank, MEMORY_LIMIT)
        self._left, self._right = left, right
        self.n = left.n * right.n
        require_order("the tensor product", self.n)
        self.is_abstract = left.is_abstract or right.is_abstract
        self.sizes = kronecker(left.sizes, right.sizes)
        self.transposes = np.add.outer(left.transposes * right.rank, right.transposes).ravel()
        self.identities = np.add.outer(left.identities * right.rank, right.identities).ravel()
        self.ends = (left.ends[:, None] * len(right.identities) + right.ends).reshape(-1, 2)

    def relations(self, x: Ints, y: Ints) -> Ints:
        (a, i), (b, j) = np.divmod(x, self._right.n), np.divmod(y, self._right.n)
        return self._left.relations(a, b) * self._right.rank + self._right.relations(i, j)

    def row(self, x: int) -> Ints:
        self.require_points()
        a, i = divmod(x, self._right.n)
        return np.add.outer(self._left.row(a) * self._right.rank, self._right.row(i)).ravel()

    @cached_property
    def colours(self) -> Ints:
        require_algebra_size(self.n)
        left, right = self._left.colours * self._right.rank, self._right.colours
        colours = (left[:, None, :, None] + right[:, None, :]).reshape(self.n, self.n)
        colours.flags.writeable = False
        return colours

    def _decompose(self, seed: int) -> Decomposition:
        require_map_memory(self)
        factors = self._left.decomposition(seed), self._right.decomposition(seed)
        return tensor_decomposition(*factors).largest_first()

    def intersection_numbers(self) -> Counts:
        require_cube(self)
        return kronecker(self._left.intersection_numbers(), self._right.intersection_numbers())

    def commutes(self) -> bool:
        return self._left.commutes() and self._right.commutes()

    def characters(self) -> Characters:
        require_map_memory(self)
        return self._left.characters().tensor(self._right.characters())
