"""Hamming, Johnson and Kneser graphs, with their schemes and automorphism groups."""

import contextlib
import itertools
import math
from abc import ABC, abstractmethod
from collections import Counter
from functools import cached_property

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError, as_integer
from cohalg.groups.permutation import PermutationGroup, group_of_order, symmetric_generators
from cohalg.groups.wreath import WreathProduct
from cohalg.limits import MAX_VERTICES, require_algebra_size, require_graph_size
from cohalg.schemes.configuration import CoherentConfiguration, from_labels
from cohalg.schemes.graphs.graph import Graph

__all__ = ["SchemeGraph", "generalized_hamming", "hamming", "hypercube", "johnson", "kneser"]

_MAX_FACTORS = MAX_VERTICES.bit_length()  # this many factors of size 2 already pass the limit


class SchemeGraph(Graph, ABC):
    """A graph whose edges are relations of a known association scheme."""

    @cached_property
    def scheme(self) -> CoherentConfiguration:
        """The association scheme. Relation 0 is the identity."""
        require_algebra_size(self.n)
        return from_labels(self._relations())

    @abstractmethod
    def _relations(self) -> Ints: ...


def hamming(d: int, q: int) -> SchemeGraph:
    """Return H(d,q): words of length d over q symbols, adjacent when they differ in one place.

    Vertices are in `itertools.product` order. Relation i of the scheme is distance i.

    >>> hamming(3, 3)
    Graph('H(3,3)', n=27, edges=81)
    """
    name, (d, q) = _named("H", d, q)
    return _Hamming(name, [q] * min(d, _MAX_FACTORS), by_distance=True)


def hypercube(d: int) -> SchemeGraph:
    """Return Q(d), which is H(d,2)."""
    name, (d,) = _named("Q", d)
    return _Hamming(name, [2] * min(d, _MAX_FACTORS), by_distance=True)


def generalized_hamming(*sizes: int) -> SchemeGraph:
    """Return the Cartesian product of complete graphs of the given sizes.

    The scheme has one relation for each set of places in which two words can differ.

    >>> generalized_hamming(2, 3, 3).group.order
    144
    """
    return _Hamming(*_named("GH", *sizes), by_distance=False)


def johnson(v: int, d: int) -> SchemeGraph:
    """Return J(v,d): the d-subsets of v points, adjacent when they share d - 1 points.

    Vertices are in `itertools.combinations` order. Relation i of the scheme is distance i.

    >>> johnson(6, 3).scheme.sizes // 20
    array([1, 9, 9, 1])
    """
    name, (v, d) = _named("J", v, d)
    return _Subsets(name, v, d, distance=1)


def kneser(v: int, d: int) -> SchemeGraph:
    """Return K(v,d): the d-subsets of v points, adjacent when disjoint.

    Its vertices and its scheme are those of J(v,d).

    >>> kneser(5, 2).group.order
    120
    """
    name, (v, d) = _named("K", v, d)
    return _Subsets(name, v, d, distance=d)


def _named(letter: str, *parameters: int) -> tuple[str, list[int]]:
    """Return a family member's name, and its parameters as Python integers."""
    with contextlib.suppress(InputError):
        if numbers := [as_integer(parameter, "a parameter", 1) for parameter in parameters]:
            return f"{letter}({','.join(map(str, numbers))})", numbers
    name = f"{letter}({','.join(map(repr, parameters))})"
    raise InputError(f"{name} does not exist: its parameters must be positive integers")


class _Hamming(SchemeGraph):
    def __init__(self, name: str, sizes: list[int], by_distance: bool) -> None:
        self._sizes = [q for q in sizes if q > 1] or [1]
        self._by_distance = by_distance
        n = math.prod(self._sizes)
        require_graph_size(name, n, n * sum(q - 1 for q in self._sizes) // 2)
        grid = np.arange(n).reshape(self._sizes)
        edges = [
            np.column_stack([grid.take(end, axis).ravel() for end in np.triu_indices(q, 1)])
            for axis, q in enumerate(self._sizes)
        ]
        super().__init__(n, np.concatenate(edges), name=name)

    def _relations(self) -> Ints:
        labels = np.zeros((self.n, self.n), dtype=np.int64)
        for place, symbols in enumerate(np.unravel_index(np.arange(self.n), self._sizes)):
            labels += (symbols[:, None] != symbols) * (1 if self._by_distance else 1 << place)
        return labels

    def _automorphisms(self) -> PermutationGroup:
        """Complete graphs are prime, so the group is one wreath product for each factor size."""
        grid = np.arange(self.n).reshape(self._sizes)
        if grid.ndim == 1:
            return WreathProduct([grid[None]], self.n)
        generators, order = [], 1
        for q, count in Counter(self._sizes).items():
            first, *others = (axis for axis, size in enumerate(self._sizes) if size == q)
            generators += [grid.take(symbols, first) for symbols in symmetric_generators(q)]
            generators += [grid.swapaxes(first, other) for other in others]
            order *= math.factorial(q) ** count * math.factorial(count)
        return group_of_order(order, np.array([g.ravel() for g in generators]))


class _Subsets(SchemeGraph):
    """The d-subsets of v points, adjacent when each has ``distance`` points outside the other.

    A subset with d > v / 2 is held as its complement, which reverses the lexicographic order.
    """

    def __init__(self, name: str, v: int, d: int, distance: int) -> None:
        if d > v:
            raise InputError(f"{name} does not exist: {v} points have no subset of size {d}")
        self._v, self._size, self._distance = v, min(d, v - d), distance
        self._reversed = d > self._size
        n = math.comb(v, min(self._size, _MAX_FACTORS))
        require_graph_size(name, n)
        degree = math.comb(self._size, distance) * math.comb(v - self._size, distance)
        require_graph_size(name, n, n * degree // 2)
        self.n = n
        super().__init__(n, self._edges() if degree else [], name=name)

    def _subsets(self) -> Ints:
        subsets = np.array(list(itertools.combinations(range(self._v), self._size)))
        return subsets[::-1] if self._reversed else subsets

    @cached_property
    def _later(self) -> Ints:
        """Entry (i, p) counts the ways to fill the places from i on with points above p."""
        above = range(self._v - 1, -1, -1)
        return np.array([[math.comb(a, self._size - i) for a in above] for i in range(self._size)])

    def _vertices(self, subsets: Ints) -> Ints:
        """The vertex of each subset, given along the last axis in any order."""
        later = np.zeros(subsets.shape[:-1], dtype=np.int64)
        for counts, points in zip(self._later, np.moveaxis(np.sort(subsets), -1, 0), strict=True):
            later += counts[points]
        return later if self._reversed else self.n - 1 - later

    def _complements(self, subsets: Ints) -> Ints:
        outside = np.ones((self.n, self._v), dtype=bool)
        np.put_along_axis(outside, subsets, False, axis=1)
        return np.nonzero(outside)[1].reshape(self.n, -1)

    def _edges(self) -> Ints:
        subsets = self._subsets()
        outside = self._complements(subsets)
        here, edges = np.arange(self.n), []
        for kept in itertools.combinations(range(self._size), self._size - self._distance):
            for added in itertools.combinations(range(self._v - self._size), self._distance):
                there = self._vertices(np.hstack([subsets[:, kept], outside[:, added]]))
                edges.append(np.column_stack([here, there])[here < there])
        return np.concatenate(edges)

    def _relations(self) -> Ints:
        if self.n == 1:
            return np.zeros((1, 1), dtype=np.int64)
        incidence = np.zeros((self.n, self._v))
        np.put_along_axis(incidence, self._subsets(), 1, axis=1)
        return self._size - (incidence @ incidence.T).astype(np.int64)

    def _automorphisms(self) -> PermutationGroup:
        if len(self.edges) in (0, math.comb(self.n, 2)):
            return WreathProduct([np.arange(self.n)[None]], self.n)
        if 2 * len(self.edges) == self.n:
            return WreathProduct([self.edges], self.n)
        subsets = self._subsets()
        generators = [self._vertices(g[subsets]) for g in symmetric_generators(self._v)]
        order = math.factorial(self._v)
        if self._v == 2 * self._size:
            generators.append(self._vertices(self._complements(subsets)))
            order *= 2
        return group_of_order(order, np.array(generators))
