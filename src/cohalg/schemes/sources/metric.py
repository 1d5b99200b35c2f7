"""Products of the schemes of distance-regular graphs, from their intersection arrays."""

import functools
import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import MEMORY_LIMIT, require_memory, require_rank
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.blocks.exact import ExactBlock, Label, rounded_decomposition
from cohalg.schemes.invariants.characters import Characters
from cohalg.schemes.invariants.intersections import require_cube
from cohalg.schemes.sources.arrays import IntersectionArray
from cohalg.schemes.sources.source import Source
from cohalg.schemes.structure import Counts, as_counts, kronecker


def spheres(factors: Sequence[IntersectionArray]) -> list[Label]:
    """List the tuples of distances, one in each factor, as they first occur from point 0."""
    firsts = [[f.first_at(i) for i in range(f.diameter + 1)] for f in factors]
    distances = itertools.product(*(range(f.diameter + 1) for f in factors))
    return sorted(distances, key=lambda own: sum(f[i] for f, i in zip(firsts, own, strict=True)))


class MetricScheme(Source):
    """A relation is a distance in each factor."""

    labels: Sequence[Label]

    def __init__(self, factors: Sequence[IntersectionArray]) -> None:
        self._factors = factors
        self._shape = [factor.diameter + 1 for factor in factors]
        require_rank("the scheme", rank := math.prod(self._shape))
        self.n = math.prod(factor.n for factor in factors)
        self.is_abstract = not all(factor.has_points for factor in factors)
        self.labels = spheres(factors)
        #: Each relation's place in the Kronecker product of the factors' relations.
        self._places = np.ravel_multi_index(tuple(np.array(self.labels).T), self._shape)
        valencies = self._product([as_counts(factor.valencies) for factor in factors])
        self.sizes = as_counts(valencies[self._places].astype(object) * self.n)
        self.transposes, self.identities = np.arange(rank), np.arange(1)
        self.ends = np.zeros((rank, 2), dtype=np.int64)

    @staticmethod
    def _product(arrays: list[Counts]) -> Counts:
        return functools.reduce(kronecker, map(as_counts, arrays))

    def relations(self, x: Ints, y: Ints) -> Ints:
        distances = tuple(factor.distances(x, y) for factor in self._factors)
        return np.asarray(self._numbers[np.ravel_multi_index(distances, self._shape)])

    @cached_property
    def _numbers(self) -> Ints:
        return np.argsort(self._places)

    @property
    def _is_rational(self) -> bool:
        return all(factor.eigenvalues is not None for factor in self._factors)

    def _eigenspaces(self) -> tuple[Counts, Counts]:
        """The eigenmatrix and the multiplicities, with the rows in the order of the product."""
        estimate = (200 + self.n.bit_length() / 2) * self.rank**2
        require_memory(f"the eigenmatrix of rank {self.rank:,}", estimate, MEMORY_LIMIT)
        table = self._product([factor.eigenmatrix for factor in self._factors])[:, self._places]
        return table, self._product([as_counts(factor.multiplicities) for factor in self._factors])

    def characters(self) -> Characters:
        if not self._is_rational:
            return super().characters()
        return Characters.in_order(*self._eigenspaces(), self.valencies)

    def exact_blocks(self) -> tuple[ExactBlock, ...]:
        if not self._is_rational:
            return super().exact_blocks()
        table, multiplicities = self._eigenspaces()
        blocks = []
        for label, row, multiplicity in zip(
            np.ndindex(*self._shape), table, multiplicities.tolist(), strict=True
        ):
            used = np.flatnonzero(row)
            terms = used, np.zeros((len(used), 2), dtype=np.int64), row[used].astype(object)
            rows = ((0,) * len(label),)
            blocks.append(
                ExactBlock(label, multiplicity, rows, self.identities, (1,), *terms, self.labels)
            )
        return tuple(sorted(blocks, key=lambda block: block.multiplicity))

    def _decompose(self, seed: int) -> Decomposition:
        if not self._is_rational:
            return super()._decompose(seed)
        known = next(iter(self.decompositions.values()), None)
        return known or rounded_decomposition(self, self.exact_blocks())

    def intersection_numbers(self) -> Counts:
        require_cube(self, 64)
        numbers = self._product([factor.intersection_numbers() for factor in self._factors])
        return np.asarray(numbers[np.ix_(self._places, self._places, self._places)])

    def left_multiplications(self, elements: Floats) -> list[Sparse]:
        from scipy import sparse

        numbers = self.intersection_numbers().astype(np.float64)
        return [sparse.csr_array(np.tensordot(x, numbers, 1).T) for x in elements]
