"""Digraphs with labelled arcs: colour refinement and twins.

Both compare neighbourhoods by 64-bit hashes. A collision can only make unlike vertices look
alike, so it hides no automorphism; `LabelledDigraph.is_kept_by` exposes a false one.
"""

from functools import cached_property
from typing import Any

import numpy as np

from cohalg._arrays import Ints, Sparse, components
from cohalg.groups.labels import meet, ranks
from cohalg.limits import MAX_ALGEBRA_POINTS

_ROUNDS = 50


class LabelledDigraph:
    """A digraph without loops, held as a CSR array of positive labels."""

    def __init__(self, arcs: Sparse) -> None:
        self.arcs = arcs
        self.n: int = arcs.shape[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return LabelledDigraph, (self.arcs,)

    @classmethod
    def from_labels(cls, labels: Ints) -> "LabelledDigraph":
        """Take the pairs of distinct points as arcs, but for those with the commonest label."""
        from scipy import sparse

        counts = np.bincount(labels.ravel())
        np.subtract.at(counts, labels.diagonal(), 1)
        number = np.argsort(np.argsort(-counts, kind="stable")).astype(np.int32)
        dense = number[labels]
        np.fill_diagonal(dense, 0)
        return cls(sparse.csr_array(dense))

    def induced(self, vertices: Ints) -> "LabelledDigraph":
        """Return the subgraph on ``vertices``, numbered in the order given."""
        return LabelledDigraph(self.arcs[vertices][:, vertices])

    def is_kept_by(self, permutation: Ints) -> bool:
        """Whether ``permutation`` is an automorphism."""
        moved = np.flatnonzero(permutation != np.arange(self.n))
        return not any(
            (side[permutation[moved]][:, permutation] != side[moved]).nnz for side in self._sides
        )

    def refine(self, colours: Ints) -> Ints:
        """Split the colours until vertices of one colour see each colour alike.

        A large digraph gets only so many rounds, since a path would take one for each vertex.
        """
        colours = ranks(colours)
        for _ in range(self.n if self.n <= MAX_ALGEBRA_POINTS else _ROUNDS):
            count = colours.max() + 1
            if count == self.n or (finer := self._split(colours)).max() + 1 == count:
                break
            colours = finer
        return colours

    def is_equitable(self, refined: Ints) -> bool:
        """Whether `refine` had rounds enough for these colours."""
        return self.n <= MAX_ALGEBRA_POINTS or bool(self._split(refined).max() == refined.max())

    def _split(self, colours: Ints) -> Ints:
        return meet(colours, ranks(self._views(self._keys[:, colours])))

    def twins(self, colours: Ints) -> Ints:
        """Label the classes of vertices of one colour whose transpositions are automorphisms."""
        views = self._views(self._keys)
        own = self._keys.sum(axis=0)
        arcs = self._hashed.tocoo(copy=False)
        u, v = arcs.coords
        joined = views[u] - views[v] == arcs.data * (own[v] - own[u])
        joined &= colours[u] == colours[v]
        apart = meet(colours, ranks(views))
        classes = components(self.n, apart[u[joined]], apart[v[joined]])
        return ranks(classes[apart])

    def _views(self, keys: Any) -> Any:
        """For each vertex, a hash of its arcs out and in, with the keys of their other ends."""
        return self._hashed @ keys[0] + keys[1] @ self._hashed

    @cached_property
    def _sides(self) -> tuple[Sparse, ...]:
        reverse = self.arcs.T.tocsr()
        return (self.arcs, reverse) if (reverse != self.arcs).nnz else (self.arcs,)

    @property
    def is_directed(self) -> bool:
        """Whether some arc differs from its reverse."""
        return len(self._sides) == 2

    @cached_property
    def _keys(self) -> Any:
        return _random_words(0, 2 * self.n).reshape(2, -1)

    @cached_property
    def _hashed(self) -> Sparse:
        arcs = self.arcs
        words = _random_words(1, int(arcs.data.max(initial=0)) + 1) | np.uint64(1)
        return type(arcs)((words[arcs.data], arcs.indices, arcs.indptr), shape=arcs.shape)


def _random_words(seed: int, count: int) -> Any:
    return np.random.PCG64(seed).random_raw(count)
