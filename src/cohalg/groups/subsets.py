"""The subsets of one size, and the symmetric group's action on them."""

import itertools
import math
from functools import cached_property
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.labels import by_first_place, meet
from cohalg.groups.permutation import PermutationGroup, symmetric_generators
from cohalg.limits import require_degree


class Subsets:
    """The d-subsets of v points, numbered in lexicographic order and listed on demand.

    A subset with d > v / 2 is held as its complement, which reverses that order.
    """

    def __init__(self, v: int, d: int) -> None:
        self.v, self.d, self.size = v, d, min(d, v - d)
        self.is_complemented = d > self.size
        self.n = math.comb(v, self.size)

    def __reduce__(self) -> tuple[Any, ...]:
        return Subsets, (self.v, self.d)

    @cached_property
    def members(self) -> Ints:
        """The points of each subset as it is held, with shape (n, size)."""
        require_degree(self.n)
        listed = itertools.combinations(range(self.v if self.size else 0), self.size)
        points = np.fromiter(itertools.chain.from_iterable(listed), np.int64, self.n * self.size)
        return points.reshape(self.n, -1)[:: -1 if self.is_complemented else 1]

    @cached_property
    def _later(self) -> Ints:
        """Entry (i, p) counts the ways to fill the places from i on with points above p."""
        above = range(self.v - 1, -1, -1)
        return np.array([[math.comb(a, self.size - i) for a in above] for i in range(self.size)])

    def numbers(self, subsets: Ints) -> Ints:
        """The number of each subset, given as it is held along the last axis, in any order."""
        later = np.zeros(subsets.shape[:-1], dtype=np.int64)
        for counts, points in zip(self._later, np.moveaxis(np.sort(subsets), -1, 0), strict=True):
            later += counts[points]
        return later if self.is_complemented else self.n - 1 - later

    def outside(self) -> Ints:
        """The points that are not among the `members` of each subset."""
        outside = np.ones((self.n, self.v), dtype=bool)
        np.put_along_axis(outside, self.members, False, axis=1)
        return np.nonzero(outside)[1].reshape(self.n, -1)

    def shared(self, first: Ints, *others: Ints) -> Ints:
        """How many `members` the subsets with these numbers share. The arrays broadcast."""
        if self.v < 64:
            common = self._masks[first]
            for other in others:
                common = common & self._masks[other]
            return np.bitwise_count(common).astype(np.int64)
        total = np.zeros(np.broadcast_shapes(*(a.shape for a in (first, *others))), dtype=np.int64)
        rest = [self.members[other] for other in others]
        for point in np.moveaxis(self.members[first], -1, 0):
            everywhere = np.ones(total.shape, dtype=bool)
            for members in rest:
                everywhere &= (members == point[..., None]).any(axis=-1)
            total += everywhere
        return total

    @cached_property
    def _masks(self) -> Ints:
        return np.asarray((1 << self.members).sum(axis=1))


class SubsetGroup(PermutationGroup):
    """The automorphisms of J(v,d), for 1 < d < v - 1, that fix some of its vertices.

    They permute each cell of the fixed subsets' Venn diagram freely. If v = 2d, and each cell is
    as large as the opposite one, they can also exchange the two and take complements.
    """

    has_quick_stabilizers = True

    def __init__(self, subsets: Subsets, fixed: tuple[int, ...] = ()) -> None:
        self._subsets, self._fixed = subsets, fixed
        cells = self._cells(fixed)
        moves = []
        for cell in cells.values():
            for move in symmetric_generators(len(cell))[: len(cell) - 1]:
                moves.append(np.arange(subsets.v))
                moves[-1][cell] = cell[move]
        generators = [subsets.numbers(move[subsets.members]) for move in moves]
        order = math.prod(math.factorial(len(cell)) for cell in cells.values())
        if (exchange := self._exchange(cells)) is not None:
            generators.append(subsets.numbers(exchange[subsets.outside()]))
            order *= 2
        super().__init__(np.array(generators), subsets.n)
        self._order = order

    def _cells(self, fixed: tuple[int, ...]) -> dict[tuple[bool, ...], Ints]:
        sets = [set(self._subsets.members[vertex].tolist()) for vertex in fixed]
        cells: dict[tuple[bool, ...], list[int]] = {}
        for point in range(self._subsets.v):
            cells.setdefault(tuple(point in own for own in sets), []).append(point)
        return {pattern: np.array(cell) for pattern, cell in cells.items()}

    def _exchange(self, cells: dict[tuple[bool, ...], Ints]) -> Ints | None:
        """A permutation that takes each fixed subset to its complement, if there is one."""
        if self._subsets.v != 2 * self._subsets.size:
            return None
        images = np.arange(self._subsets.v)
        for pattern, cell in cells.items():
            opposite = cells.get(tuple(not inside for inside in pattern), cell[:0])
            if len(opposite) != len(cell):
                return None
            images[cell] = opposite
        return images

    def _fixing(self, points: Ints) -> PermutationGroup:
        return SubsetGroup(self._subsets, (*self._fixed, *points.tolist()))

    def _suborbits(self, leader: int) -> Ints:
        """Without complements, an orbit is a number of points in each cell."""
        cells = self._cells((*self._fixed, leader))
        if self._exchange(cells) is not None:
            return super()._suborbits(leader)
        kinds = np.empty(self._subsets.v, dtype=np.int64)
        for kind, cell in enumerate(cells.values()):
            kinds[cell] = kind
        labels = np.zeros(self.degree, dtype=np.int64)
        for column in np.sort(kinds[self._subsets.members]).T:
            labels = meet(labels, column)
        return by_first_place(labels)
