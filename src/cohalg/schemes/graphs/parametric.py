"""Graphs that are known by their parameters, and whose edges are listed only on demand."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.errors import InputError, LimitError, as_integer
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MAX_VERTICES, require_graph_size, require_rank
from cohalg.schemes.configuration import CoherentConfiguration, from_source
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.sources.factors import Factor
from cohalg.schemes.sources.metric import MetricScheme
from cohalg.schemes.sources.terwilliger import Terwilliger
from cohalg.schemes.triples import Triples

_SYMBOLS = 20_000  # the order of a symmetric group on more has over 75,000 digits


class SchemeGraph(Graph, ABC):
    """A member of a family: a Cartesian product of relations of Hamming or Johnson schemes.

    Attributes
    ----------
    factors
        One Johnson scheme, or a Hamming scheme for each size of alphabet in increasing order.
    degree
        The number of neighbours of each vertex.
    parametric
        Whether `algebra` and `triples` come from the parameters, as they do unless `with_group`
        gave a group. For subsets they are then the orbits of the symmetric group on the points,
        even where the graph has more automorphisms.
    """

    _caches = (*Graph._caches, "edges", "scheme", "_scheme", "_digest")

    def __init__(self, name: str, key: Hashable, factors: Sequence[Factor], distance: int) -> None:
        self.name, self._key, self.factors, self._distance = name, key, tuple(factors), distance
        self.labels = self.weights = None
        self.parametric = True
        self.n = prod(factor.n for factor in factors)
        self.degree = sum(f.valencies[distance] for f in factors if distance <= f.diameter)

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if self.parametric:
            state.pop("group", None)
        return state

    __hash__ = Graph.__hash__

    def __eq__(self, other: object) -> bool:
        """Members that are too large to list are equal when their parameters are."""
        if isinstance(other, SchemeGraph) and self._key == other._key:
            return True
        try:
            return super().__eq__(other)
        except LimitError:
            return False

    @property
    def edge_count(self) -> int:
        return self.n * self.degree // 2

    @cached_property
    def edges(self) -> Ints:  # type: ignore[override]
        """Each edge once, with its lesser vertex first, in increasing order."""
        require_graph_size(self.name, self.n, self.edge_count)
        return Graph(self.n, self._pairs() if self.degree else []).edges

    @abstractmethod
    def _pairs(self) -> Ints: ...

    @abstractmethod
    def parameter_order(self) -> int:
        """The order of the group whose orbits the parameters give."""

    def are_edges(self, pairs: Ints) -> Bools:
        return np.asarray(sum(f.distances(*pairs.T) for f in self.factors) == self._distance)

    def parametric_orbitals(
        self, fixed: Sequence[int], subgroup_will_do: bool = False
    ) -> tuple[CoherentConfiguration, int | None] | None:
        if not self.parametric or len(fixed) > 1:
            return None
        index = self._index(bool(fixed))
        if index is None and self.n <= MAX_VERTICES and not subgroup_will_do:
            return None
        algebra = self.terwilliger(fixed[0]) if fixed else self.algebra
        if sum(factor.symbols for factor in self.factors) > _SYMBOLS:
            return algebra, None
        return algebra, (index or 1) * self.parameter_order() // (self.n if fixed else 1)

    def _index(self, fixed: bool) -> int | None:
        """The index in `group` of the parameters' own, or None if their orbitals may differ."""
        return 1

    def with_group(self, group: PermutationGroup) -> Graph:
        graph = super().with_group(group)
        assert isinstance(graph, SchemeGraph)
        graph.parametric = False
        return graph

    @cached_property
    def _scheme(self) -> CoherentConfiguration:
        return from_source(MetricScheme(self.factors))

    @cached_property
    def scheme(self) -> CoherentConfiguration:
        """The association scheme, from the parameters. Relation 0 is the identity."""
        return self._scheme

    def terwilliger(self, vertex: int = 0) -> CoherentConfiguration:
        """Return the Terwilliger algebra, from the parameters.

        It is the algebra of the orbitals of one vertex's stabilizer. Its `relation_labels` say
        what each relation is, and its `exact_blocks` are in integers.

        Parameters
        ----------
        vertex
            The fixed vertex. It matters only to what names points, such as `fibres`.

        Examples
        --------
        >>> import cohalg
        >>> algebra = cohalg.hypercube(24).terwilliger()
        >>> algebra.rank, algebra.relation_labels[100], len(algebra.wedderburn().blocks)
        (2925, (2, 10, 0), 13)
        """
        vertex = as_integer(vertex, "the vertex")
        if not 0 <= vertex < self.n:
            raise InputError(f"there is no vertex {vertex}: they are 0..{self.n - 1}")
        return from_source(Terwilliger(self.factors, vertex))

    @cached_property
    def algebra(self) -> CoherentConfiguration:
        return self._scheme if self.parametric else super().algebra

    @cached_property
    def adjacent_relations(self) -> Bools:
        if not self.parametric:
            return super().adjacent_relations
        return np.asarray(np.array(self._scheme.relation_labels).sum(axis=1) == self._distance)

    @cached_property
    def triples(self) -> Triples:
        if not self.parametric:
            return super().triples
        source = Terwilliger(self.factors, 0)
        pairs = np.arange(self.algebra.rank)
        return Triples(self.algebra, (from_source(source),), pairs, source.turns, source.patterns)

    @property
    def laplacian_eigenvalues(self) -> dict[int, int]:
        """The multiplicity of each eigenvalue of the Laplacian, in increasing order of those."""
        found = {0: 1}
        for factor in self.factors:
            require_rank(self.name, len(found) * (factor.diameter + 1))
            values = [0] * (factor.diameter + 1)
            if self._distance <= factor.diameter:
                values = factor.eigenmatrix[:, self._distance].tolist()
            sums: Counter[int] = Counter()
            for value, multiplicity in zip(values, factor.multiplicities, strict=True):
                for total, count in found.items():
                    sums[total + values[0] - value] += count * multiplicity
            found = sums
        return dict(sorted(found.items()))
