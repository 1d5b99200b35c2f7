"""Closed forms for the Hamming and Johnson schemes, and for the stabilizer of one vertex.

Both build on the algebra of the subsets of N points under the symmetric group, whose blocks are
those of Schrijver (2005). docs/algebra.md states the formulas.
"""

import functools
import itertools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.subsets import Subsets
from cohalg.schemes.blocks.exact import Label
from cohalg.schemes.sources.arrays import IntersectionArray
from cohalg.schemes.structure import Counts


class Component(NamedTuple):
    """A block of one factor's Terwilliger algebra, with the norm of each row by its distance."""

    label: Label
    multiplicity: int
    norms: dict[int, int]


class Factor(IntersectionArray, ABC):
    """A scheme in which the orbit of a triple (u, x, y) is a count of patterns.

    A relation's label starts with the distances i and j of x and y from u.
    """

    has_points = True
    #: How many things the group permutes: the symbols of all places, or the points.
    symbols: int
    #: The rearrangements of the counts that exchanging u with x, and x with y, make.
    turn: tuple[int, ...]
    transpose: tuple[int, ...]

    @abstractmethod
    def widths(self) -> Ints:
        """The number of relations for each i and j."""

    @abstractmethod
    def relations(self, i: int, j: int) -> list[tuple[Label, Label, int]]:
        """Each relation's label, counts of patterns, and number of pairs (x, y)."""

    @abstractmethod
    def components(self) -> list[Component]:
        """The blocks, in increasing order of their labels."""

    @abstractmethod
    def table(self, i: int, j: int) -> Counts:
        """The entry (i, j), with a row for each block that has it and a column a relation."""

    @abstractmethod
    def patterns(self, u: Ints, x: Ints, y: Ints) -> list[Ints]:
        """The counts of patterns of triples of vertices."""


class Hamming(Factor):
    """H(d,q), on the digits of a vertex that have the place values ``strides``.

    The patterns are the places where only u differs, only x, only y, and where all three do.
    """

    turn, transpose = (1, 0, 2, 3), (0, 2, 1, 3)

    def __init__(self, q: int, strides: Sequence[int]) -> None:
        self.d, self.q, self._strides = len(strides), q, sorted(strides)
        d, self.symbols = self.d, self.d * q
        super().__init__([(d - i) * (q - 1) for i in range(d)], range(1, d + 1))
        self.eigenvalues = [d * (q - 1) - q * j for j in range(d + 1)]
        self.multiplicities = self.valencies

    def first_at(self, distance: int) -> int:
        return sum(self._strides[:distance])

    def distances(self, x: Ints, y: Ints) -> Ints:
        total = np.zeros(np.broadcast_shapes(x.shape, y.shape), dtype=np.int64)
        for stride in self._strides:
            total += x // stride % self.q != y // stride % self.q
        return total

    def patterns(self, u: Ints, x: Ints, y: Ints) -> list[Ints]:
        counts = np.zeros((4, *np.broadcast_shapes(u.shape, x.shape, y.shape)), dtype=np.int64)
        for stride in self._strides:
            a, b, c = (word // stride % self.q for word in (u, x, y))
            ux, uy, xy = a != b, a != c, b != c
            for count, found in zip(
                counts, (ux & ~xy, ux & ~uy, uy & ~ux, ux & uy & xy), strict=True
            ):
                count += found
        return list(counts)

    def widths(self) -> Ints:
        least, most = _overlap_limits(self.d, self.d)
        if self.q == 2:
            return most - least + 1
        return np.asarray((most - least + 1) * (least + most + 2) // 2)  # t + 1 for each overlap t

    def _shapes(self, i: int, j: int) -> list[tuple[int, int]]:
        """x and y both differ from u in t places, and from each other in p of those."""
        shared = _overlaps(self.d, i, j)
        return [(t, p) for t in shared for p in range(t + 1 if self.q > 2 else 1)]

    def relations(self, i: int, j: int) -> list[tuple[Label, Label, int]]:
        q = self.q
        return [
            (
                (i, j, t, p) if q > 2 else (i, j, t),
                (t - p, i - t, j - t, p),
                _pairs(self.d, i, j, t) * (q - 1) ** (i + j - t) * comb(t, p) * (q - 2) ** p,
            )
            for t, p in self._shapes(i, j)
        ]

    def components(self) -> list[Component]:
        d, q = self.d, self.q
        return [
            Component(
                (a, k) if q > 2 else (k,),
                comb(d, a) * (q - 2) ** a * _copies(d - a, k),
                {
                    i: comb(d - a - 2 * k, i - a - k) * (q - 1) ** (i - a)
                    for i in range(a + k, d - k + 1)
                },
            )
            for a in range(d + 1 if q > 2 else 1)
            for k in range((d - a) // 2 + 1)
        ]

    def table(self, i: int, j: int) -> Counts:
        q, shapes, parts = self.q, self._shapes(i, j), []
        for a in range(min(i, j) + 1 if q > 2 else 1):
            beta = _beta(self.d - a, i - a, j - a)
            least = _overlaps(self.d - a, i - a, j - a).start
            scales = [
                (q - 1) ** (i + j - t - a) * _krawtchouk(q - 1, t, p, a) if t - a >= least else 0
                for t, p in shapes
            ]
            columns = [max(0, t - a - least) for t, _ in shapes]
            parts.append(beta[:, columns] * np.array(scales, dtype=object))
        return np.concatenate(parts)


class Johnson(Factor):
    """J(v,d), under the symmetric group on the v points.

    The patterns are the points in only u, only x and only y, and those missing from only u,
    only x and only y.
    """

    turn, transpose = (1, 0, 2, 4, 3, 5), (0, 2, 1, 3, 5, 4)

    def __init__(self, subsets: Subsets) -> None:
        self._subsets = subsets
        self.v, self.d = v, d = subsets.v, subsets.d
        self.symbols = v
        steps = range(min(d, v - d))
        super().__init__([(d - i) * (v - d - i) for i in steps], [(i + 1) ** 2 for i in steps])
        self.eigenvalues = [(d - j) * (v - d - j) - j for j in range(self.diameter + 1)]
        self.multiplicities = [_copies(v, j) for j in range(self.diameter + 1)]

    def distances(self, x: Ints, y: Ints) -> Ints:
        return self.diameter - self._subsets.shared(x, y)

    def patterns(self, u: Ints, x: Ints, y: Ints) -> list[Ints]:
        shared = self._subsets.shared
        every = shared(u, x, y)
        missing = [shared(*others) - every for others in ((x, y), (u, y), (u, x))]
        alone = [self.diameter - every - sum(missing) + own for own in missing]
        return missing + alone if self._subsets.is_complemented else alone + missing

    def widths(self) -> Ints:
        (a, b), (c, d) = (_overlap_limits(n, self.diameter) for n in (self.d, self.v - self.d))
        return (b - a + 1) * (d - c + 1)

    def relations(self, i: int, j: int) -> list[tuple[Label, Label, int]]:
        inside, outside = self.d, self.v - self.d
        return [
            (
                (i, j, t, s),
                (t, i - s, j - s, s, i - t, j - t),
                _pairs(inside, i, j, t) * _pairs(outside, i, j, s),
            )
            for t, s in itertools.product(_overlaps(inside, i, j), _overlaps(outside, i, j))
        ]

    def components(self) -> list[Component]:
        inside, outside = self.d, self.v - self.d
        halves = (range(min(side // 2, self.diameter) + 1) for side in (inside, outside))
        return [
            Component(
                (k, m),
                _copies(inside, k) * _copies(outside, m),
                {i: comb(inside - 2 * k, i - k) * comb(outside - 2 * m, i - m) for i in rows},
            )
            for k, m in itertools.product(*halves)
            if (rows := range(max(k, m), min(inside - k, outside - m) + 1))
        ]

    def table(self, i: int, j: int) -> Counts:
        return np.kron(_beta(self.d, i, j), _beta(self.v - self.d, i, j))


def _overlaps(n: int, i: int, j: int) -> range:
    """How many of n points two subsets of sizes i and j can share."""
    return range(max(0, i + j - n), min(i, j) + 1)


def _overlap_limits(n: int, largest: int) -> tuple[Ints, Ints]:
    """The least and the most of `_overlaps`, for all sizes up to ``largest``."""
    i, j = np.indices((largest + 1, largest + 1))
    return np.maximum(0, i + j - min(n, 2 * largest)), np.minimum(i, j)


def _pairs(n: int, i: int, j: int, t: int) -> int:
    """The number of pairs of subsets of n points that have the sizes i and j, and share t."""
    return comb(n, i) * comb(i, t) * comb(n - i, j - t)


def _copies(n: int, k: int) -> int:
    """The multiplicity of block k in the algebra of the subsets of n points."""
    return comb(n, k) - (comb(n, k - 1) if k else 0)


@functools.lru_cache(maxsize=1 << 16)
def _krawtchouk(q: int, length: int, degree: int, x: int) -> int:
    return sum(
        (-1) ** g * comb(x, g) * comb(length - x, degree - g) * (q - 1) ** (degree - g)
        for g in range(degree + 1)
    )


def _beta(n: int, i: int, j: int) -> Counts:
    """Schrijver's numbers, with a row for each block k and a column for each overlap t."""
    shared = _overlaps(n, i, j)

    def weight(k: int, u: int) -> int:
        if u < k:
            return 0
        return comb(n - 2 * k, u - k) * comb(n - k - u, i - u) * comb(n - k - u, j - u)

    # There are as many blocks as overlaps. A term with u under the least overlap is zero.
    weights = [[weight(k, u) for u in shared] for k in range(len(shared))]
    signs = [[(-1) ** (u + t) * comb(u, t) for t in shared] for u in shared]
    return np.asarray(np.array(weights, dtype=object) @ np.array(signs, dtype=object))
