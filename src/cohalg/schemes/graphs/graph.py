"""Finite simple graphs on the vertices 0..n-1."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Bools, Floats, Ints, Sparse, as_ints
from cohalg._exact import exact_floats
from cohalg.errors import InputError, as_integer
from cohalg.groups.automorphisms import automorphism_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_algebra_size, require_graph_size
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.orbitals import orbitals
from cohalg.schemes.triples import Triples, group_triples


class Graph:
    """An undirected graph. Loops are dropped, and repeated edges count once.

    Parameters
    ----------
    n
        The number of vertices.
    edges
        Pairs of vertices, numbered from 0.
    name
        What reports call the graph.
    labels
        The vertices' own names. The attribute is None if they are just 0..n-1.
    weights
        One number for each pair, the same for the repeats of an edge. The attribute has one for
        each row of ``edges``, or is None. The group, equality and bandwidth ignore them.

    Examples
    --------
    >>> path = Graph(3, [(0, 1), (2, 1)])
    >>> path.width([0, 1, 2]), path.width([1, 0, 2])
    (1, 2)
    """

    _caches: tuple[str, ...] = ("adjacency", "algebra", "adjacent_relations", "triples")

    def __init__(
        self,
        n: int,
        edges: ArrayLike,
        *,
        name: str = "graph",
        labels: Sequence[Hashable] | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        n = as_integer(n, "the number of vertices")
        if n < 1:
            raise InputError("a graph needs at least one vertex")
        require_graph_size(name, n)
        pairs = as_ints(edges, "the edges")
        if pairs.size == 0:
            pairs = pairs.reshape(0, 2)
        if pairs.shape[1:] != (2,) or (pairs < 0).any() or (pairs >= n).any():
            raise InputError(f"each edge must be a pair of vertices from 0..{n - 1}")
        low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
        given = np.where(low != high, low * n + high, -1)
        codes = np.sort(given[given >= 0])
        self.n = n
        self.name = str(name)
        self.edges: Ints = np.column_stack(np.divmod(codes[np.diff(codes, prepend=-1) > 0], n))
        self.edges.flags.writeable = False
        self.labels = None if labels is None else _checked_labels(labels, self.n)
        self.weights = None if weights is None else self._edge_weights(given, weights)

    def _edge_weights(self, codes: Ints, weights: ArrayLike) -> Floats:
        """Return one weight an edge, from one for each pair as given. A loop has the code -1."""
        values = exact_floats(weights, "the weights")
        if values.shape != codes.shape:
            raise InputError(f"give one weight for each of the {len(codes)} pairs")
        values = values[codes >= 0]
        rows = np.searchsorted(self.edges @ [self.n, 1], codes[codes >= 0])
        kept = np.empty(len(self.edges))
        kept[rows] = values
        for clash in np.flatnonzero(kept[rows] != values)[:1]:
            u, v = ((self.labels or range(self.n))[end] for end in self.edges[rows[clash]])
            raise InputError(
                f"the edge between {u!r} and {v!r} has two weights, "
                f"{values[clash]} and {kept[rows[clash]]}"
            )
        kept.flags.writeable = False
        return kept

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the large caches, which are quick to rebuild."""
        return {key: item for key, item in vars(self).items() if key not in self._caches}

    def __repr__(self) -> str:
        return f"Graph({self.name!r}, n={self.n}, edges={self.edge_count})"

    @property
    def edge_count(self) -> int:
        """The number of edges. A family knows it without listing them."""
        return len(self.edges)

    @cached_property
    def adjacency(self) -> Sparse:
        """The adjacency matrix, as a SciPy sparse array."""
        from scipy import sparse

        both = np.concatenate([self.edges[:, ::-1], self.edges])  # so that each row is sorted
        return sparse.csr_array((np.ones(len(both)), tuple(both.T)), shape=(self.n, self.n))

    def matrix(self) -> Floats:
        """Return the adjacency matrix as a dense array."""
        require_algebra_size(self.n)
        matrix = np.zeros((self.n, self.n))
        u, v = self.edges.T
        matrix[u, v] = matrix[v, u] = 1
        return matrix

    @cached_property
    def group(self) -> PermutationGroup:
        """The automorphism group, or the subgroup of it that `with_group` was given."""
        require_graph_size(self.name, self.n)
        return self._automorphisms()

    def _automorphisms(self) -> PermutationGroup:
        return automorphism_group(self)

    @cached_property
    def algebra(self) -> CoherentConfiguration:
        """The orbitals of `group`."""
        return orbitals(self.group)

    @cached_property
    def adjacent_relations(self) -> Bools:
        """For each relation of `algebra`, whether its pairs are edges."""
        return self.are_edges(self.algebra.representatives)

    @cached_property
    def triples(self) -> Triples:
        """The orbits of `group` on ordered triples of vertices."""
        return group_triples(self.group, self.algebra)

    def parametric_orbitals(
        self, fixed: Sequence[int], subgroup_will_do: bool = False
    ) -> tuple[CoherentConfiguration, int | None] | None:
        """The orbitals and the order of the stabilizer of ``fixed``, if parameters give them.

        Where `group` is larger than the parameters' own, that subgroup stands in for it if asked
        to, or if the vertices cannot be listed. An order with very many digits is None.
        """
        return None

    def are_edges(self, pairs: Ints) -> Bools:
        """For each row of ``pairs``, whether its two vertices are adjacent."""
        codes = np.append(self.edges @ [self.n, 1], -1)
        wanted = np.sort(pairs) @ [self.n, 1]
        return np.asarray(codes[np.searchsorted(codes[:-1], wanted)] == wanted)

    def with_group(self, group: PermutationGroup) -> Graph:
        """Return this graph with ``group`` as its `group`, which every bound then uses.

        Raises `InputError` unless each generator is an automorphism.

        >>> square = Graph(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
        >>> square.group.order, square.with_group(PermutationGroup([[1, 2, 3, 0]])).group.order
        (8, 4)
        """
        if not isinstance(group, PermutationGroup):
            group = PermutationGroup(group, self.n)
        if group.degree != self.n:
            raise InputError(
                f"the group acts on {group.degree} points, but {self.name} has {self.n} vertices"
            )
        for index, generator in enumerate(group.generators):
            kept = self.are_edges(generator[self.edges])
            if not kept.all():
                u, v = self.edges[kept.argmin()]
                raise InputError(
                    f"generator {index} is not an automorphism of {self.name}: it maps the edge "
                    f"({u}, {v}) to ({generator[u]}, {generator[v]}), which is not an edge "
                    "(generators and vertices count from 0, and identities are not counted)"
                )
        graph = copy.copy(self)
        graph.group = group
        return graph

    def width(self, ordering: Sequence[int] | Ints) -> int:
        """Return the length of the longest edge when ``ordering[i]`` stands at position i."""
        vertices = as_ints(ordering, "the ordering")
        if vertices.shape != (self.n,) or (np.sort(vertices) != np.arange(self.n)).any():
            raise InputError(f"an ordering lists each of the {self.n} vertices once")
        position = np.argsort(vertices)
        return int(np.abs(np.diff(position[self.edges])).max(initial=0))

    @cached_property
    def _digest(self) -> bytes:
        return hashlib.sha256(self.edges.tobytes()).digest()

    def __hash__(self) -> int:
        return hash((self.n, self.edge_count))

    def __eq__(self, other: object) -> bool:
        """Graphs are equal when they have the same vertices and edges."""
        if not isinstance(other, Graph) or (self.n, self.edge_count) != (other.n, other.edge_count):
            return False
        return self is other or self._digest == other._digest


def _checked_labels(labels: Sequence[Hashable], n: int) -> Sequence[Hashable] | None:
    try:
        names = labels if isinstance(labels, range) else tuple(labels)
        distinct = len(set(names) if isinstance(names, tuple) else names)
    except TypeError:
        raise InputError("the labels must be a sequence of hashable names") from None
    if not len(names) == distinct == n:
        raise InputError(f"give a different label for each of the {n} vertices")
    return None if all(name == vertex for vertex, name in enumerate(names)) else names
