"""Hamming, Johnson and Kneser graphs, with their schemes and automorphism groups."""

import contextlib
import itertools
import math
from collections import Counter
from functools import cached_property

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError, as_integer
from cohalg.groups.permutation import PermutationGroup
from cohalg.groups.subsets import SubsetGroup, Subsets
from cohalg.groups.words import WordGroup
from cohalg.groups.wreath import WreathProduct
from cohalg.limits import MAX_ORDER_BITS, require_order
from cohalg.schemes.configuration import CoherentConfiguration, from_source
from cohalg.schemes.graphs.parametric import SchemeGraph
from cohalg.schemes.sources.factors import Hamming, Johnson
from cohalg.schemes.sources.metric import MetricScheme

_MAX_FACTORS = MAX_ORDER_BITS + 1  # this many factors of size 2 already pass the limit


def hamming(d: int, q: int) -> SchemeGraph:
    """Return H(d,q): words of length d over q symbols, adjacent when they differ in one place.

    Vertices are in `itertools.product` order. Relation i of the scheme is distance i.

    Parameters
    ----------
    d, q
        The length of a word, and the number of symbols.

    Examples
    --------
    >>> hamming(3, 3)
    Graph('H(3,3)', n=27, edges=81)
    """
    name, (d, q) = _named("H", d, q)
    return _Hamming(name, [q] * min(d, _MAX_FACTORS), by_distance=True)


def hypercube(d: int) -> SchemeGraph:
    """Return Q(d), which is H(d,2).

    Parameters
    ----------
    d
        The dimension.
    """
    name, (d,) = _named("Q", d)
    return _Hamming(name, [2] * min(d, _MAX_FACTORS), by_distance=True)


def generalized_hamming(*sizes: int) -> SchemeGraph:
    """Return the Cartesian product of complete graphs of the given sizes.

    The scheme has one relation for each set of places in which two words can differ.

    Parameters
    ----------
    sizes
        The number of symbols in each place.

    Examples
    --------
    >>> generalized_hamming(2, 3, 3).group.order
    144
    """
    return _Hamming(*_named("GH", *sizes), by_distance=False)


def johnson(v: int, d: int) -> SchemeGraph:
    """Return J(v,d): the d-subsets of v points, adjacent when they share d - 1 points.

    Vertices are in `itertools.combinations` order. Relation i of the scheme is distance i.

    Parameters
    ----------
    v, d
        The number of points, and the size of a subset.

    Examples
    --------
    >>> johnson(6, 3).scheme.sizes // 20
    array([1, 9, 9, 1])
    """
    name, (v, d) = _named("J", v, d)
    return _Subsets(name, v, d, distance=1)


def kneser(v: int, d: int) -> SchemeGraph:
    """Return K(v,d): the d-subsets of v points, adjacent when disjoint.

    Its vertices and its scheme are those of J(v,d).

    Parameters
    ----------
    v, d
        The number of points, and the size of a subset.

    Examples
    --------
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
        self._sizes, self._by_distance = [q for q in sizes if q > 1], by_distance
        self._strides: list[int] = []
        n = 1
        for q in reversed(self._sizes):
            self._strides.insert(0, n)
            require_order(name, n := n * q)
        places = list(zip(self._sizes, self._strides, strict=True))
        factors = [
            Hamming(q, [stride for size, stride in places if size == q])
            for q in sorted(set(self._sizes)) or [2]
        ]
        super().__init__(name, ("H", *self._sizes), factors, distance=1)

    @cached_property
    def scheme(self) -> CoherentConfiguration:
        if self._by_distance or not self._sizes:
            return super().scheme
        places = zip(self._sizes, self._strides, strict=True)
        return from_source(MetricScheme([Hamming(q, [stride]) for q, stride in places]))

    def _pairs(self) -> Ints:
        grid = np.arange(self.n).reshape(self._sizes)
        edges = [
            np.column_stack([grid.take(end, axis).ravel() for end in np.triu_indices(q, 1)])
            for axis, q in enumerate(self._sizes)
        ]
        return np.concatenate(edges)

    def _automorphisms(self) -> PermutationGroup:
        if len(self._sizes) <= 1:
            return WreathProduct([np.arange(self.n)[None]], self.n)
        return WordGroup(self._sizes)

    def parameter_order(self) -> int:
        counts = Counter(self._sizes).items()
        return math.prod(math.factorial(q) ** d * math.factorial(d) for q, d in counts)


class _Subsets(SchemeGraph):
    """The d-subsets of v points, adjacent when each has ``distance`` points outside the other."""

    def __init__(self, name: str, v: int, d: int, distance: int) -> None:
        if d > v:
            raise InputError(f"{name} does not exist: {v} points have no subset of size {d}")
        require_order(name, math.comb(v, min(d, v - d, _MAX_FACTORS)))
        self._subsets = Subsets(v, d)
        super().__init__(name, ("J", v, d, distance), [Johnson(self._subsets)], distance)

    def _pairs(self) -> Ints:
        subsets, outside = self._subsets, self._subsets.outside()
        edges = []
        for dropped in itertools.combinations(range(subsets.size), self._distance):
            kept = np.delete(subsets.members, dropped, axis=1)
            for added in itertools.combinations(range(outside.shape[1]), self._distance):
                # Each edge once: from the end that has the least point in which the two differ.
                here = np.flatnonzero(subsets.members[:, dropped[0]] < outside[:, added[0]])
                there = subsets.numbers(np.hstack([kept[here], outside[here[:, None], added]]))
                edges.append(np.column_stack([here, there]))
        return np.concatenate(edges)

    def _automorphisms(self) -> PermutationGroup:
        if self.degree in (0, self.n - 1):
            return WreathProduct([np.arange(self.n)[None]], self.n)
        if self.degree == 1:
            return WreathProduct([self.edges], self.n)
        return SubsetGroup(self._subsets)

    def parameter_order(self) -> int:
        return math.factorial(self._subsets.v) if self.n > 1 else 1

    def _index(self, fixed: bool) -> int | None:
        if self.degree <= 1:
            return None
        if self._subsets.v == 2 * self._subsets.d:  # taking complements keeps each distance
            return None if fixed else 2
        return 1
