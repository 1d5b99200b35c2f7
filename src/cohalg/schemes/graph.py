"""Finite simple graphs on the vertices 0..n-1."""

import copy
import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cohalg._arrays import Floats, Ints, Sparse, as_ints
from cohalg.errors import InputError
from cohalg.groups.automorphisms import automorphism_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_algebra_size, require_graph_size

__all__ = ["Graph"]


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

    Examples
    --------
    >>> path = Graph(3, [(0, 1), (2, 1)])
    >>> path.width([0, 1, 2]), path.width([1, 0, 2])
    (1, 2)
    """

    def __init__(self, n: int, edges: ArrayLike, *, name: str = "graph") -> None:
        if n < 1:
            raise InputError("a graph needs at least one vertex")
        require_graph_size(name, n)
        pairs = as_ints(edges, "the edges")
        if pairs.size == 0:
            pairs = pairs.reshape(0, 2)
        if pairs.shape[1:] != (2,) or (pairs < 0).any() or (pairs >= n).any():
            raise InputError(f"each edge must be a pair of vertices from 0..{n - 1}")
        low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
        codes = np.sort((low * n + high)[low != high])
        self.n = int(n)
        self.name = name
        self.edges: Ints = np.column_stack(np.divmod(codes[np.diff(codes, prepend=-1) > 0], n))
        self.edges.flags.writeable = False

    def __repr__(self) -> str:
        return f"Graph({self.name!r}, n={self.n}, edges={len(self.edges)})"

    @cached_property
    def adjacency(self) -> Sparse:
        """The adjacency matrix, as a SciPy sparse array."""
        from scipy import sparse

        both = np.concatenate([self.edges, self.edges[:, ::-1]])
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
        require_algebra_size(self.n)
        return self._automorphisms()

    def _automorphisms(self) -> PermutationGroup:
        return automorphism_group(self)

    def with_group(self, group: PermutationGroup) -> "Graph":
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
        adjacent = self.matrix() > 0
        for index, generator in enumerate(group.generators):
            kept = adjacent[tuple(generator[self.edges].T)]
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
        return hash((self.n, self._digest))

    def __eq__(self, other: object) -> bool:
        """Graphs are equal when they have the same vertices and edges."""
        return isinstance(other, Graph) and (self.n, self._digest) == (other.n, other._digest)
