"""The question "is the bandwidth at most k?" as clauses over nested prefix sets.

The variable x[t, v] says that v is among the first t vertices. The *cut* t says that x[t, u]
implies x[t + k, v] for each edge. The whole formula has the cuts 1..n-k-1, and any of them alone
give a weaker and smaller one. ``docs/certificates.md`` proves each kind of clause.
"""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.band.proofs import FormulaProof, SymmetryBreaking
from cohalg.groups.permutation import PermutationGroup
from cohalg.groups.poset import Poset
from cohalg.schemes.graphs.graph import Graph

Clauses: TypeAlias = list[list[int]]

_COMPARED = 40  # vertices on which a level is compared with each of its images


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the clauses of every level are made from."""

    poset: Poset
    covers: Ints
    #: Pairs (u, v) with x[t, u] implying x[t + k, v]. With the covers they imply all edges.
    arcs: Ints
    #: For each vertex, the maximal and the minimal ones among itself and its neighbours.
    highest: list[list[int]]
    lowest: list[list[int]]


@functools.lru_cache(maxsize=2)
def pattern_of(graph: Graph, breaking: SymmetryBreaking) -> Pattern:
    """Return the pattern of ``graph``, whose edges the poset thins out."""
    poset = Poset(graph.n, breaking.reflections)
    near = (graph.matrix() > 0) | np.eye(graph.n, dtype=bool)
    highest, lowest = poset.maximal(near), poset.minimal(near)
    arcs = np.argwhere(highest & lowest.T)
    return Pattern(poset, np.argwhere(poset.is_cover), arcs, _lists(highest), _lists(lowest))


def _lists(sets: Bools) -> list[list[int]]:
    return [np.flatnonzero(row).tolist() for row in sets]


class Formula:
    """The clauses of some cuts at one width. The first cut is the one that is compared."""

    def __init__(self, graph: Graph, question: FormulaProof) -> None:
        width, cuts, breaking = question.width, question.cuts, question.breaking
        self.n, self._width, self._first, self.breaking = graph.n, width, cuts[0], breaking
        self.pattern = pattern_of(graph, breaking)
        self._sources, self._targets = set(cuts), {t + width for t in cuts}
        #: Whether the levels that begin cuts are nested apart from those that end them.
        whole = len(cuts) == graph.n - width - 1
        nested = whole or question.nested or max(cuts) >= min(self._targets)
        self._apart = breaking.closed and not nested
        levels = sorted(self._sources | self._targets)
        variables = 1 + np.arange(len(levels) * graph.n).reshape(-1, graph.n)
        self.x: dict[int, Ints] = dict(zip(levels, variables, strict=True))
        self.fresh = itertools.count(variables.size + 1)

    def counts(self) -> Iterator[tuple[int, Ints, int]]:
        """A cut, literals of one of its levels, and the least number of them that are true."""
        for t, level in self.x.items():
            if t in self._sources or not self.breaking.closed:
                yield t, level, t
            if t in self._targets or not self.breaking.closed:
                yield t - self._width, -level, self.n - t

    def clauses(self) -> Iterator[Clauses]:
        """All but the counts, in batches."""
        x, (u, v), (early, late) = self.x, self.pattern.arcs.T, self.pattern.covers.T
        for previous, t in itertools.pairwise([0, *x]):
            if previous and not (self._apart and previous in self._sources and t in self._targets):
                yield _imply(x[previous], x[t])
            if t in self._sources:
                yield _imply(x[t][u], x[t + self._width][v])
            yield _imply(x[t][late], x[t][early])
            if self.breaking.closed and (t in self._sources) != (t in self._targets):
                yield self._closure(t)
        yield from map(self._no_less_than_image, self.breaking.symmetries)
        yield from self._ends()

    def _closure(self, t: int) -> Clauses:
        """A level that only begins a cut holds all it may; one that only ends one, all it must."""
        x, k = self.x, self._width
        if t in self._sources:
            own, across, near = x[t], -x[t + k], self.pattern.highest
            limit = -x[min(s for s in self._targets if s > t)]
        else:
            own, across, near = -x[t], x[t - k], self.pattern.lowest
            limit = x[max(s for s in self._sources if s < t)]
        heads = np.column_stack([own] if self._apart else [own, limit]).tolist()
        reasons = across.tolist()
        return [head + [reasons[w] for w in near[v]] for v, head in enumerate(heads)]

    def _no_less_than_image(self, symmetry: Ints) -> Clauses:
        """The first cut's level is lexicographically no less than that of the model's image."""
        level = self.x[self._first]
        early, late = symmetry[self.pattern.covers[0]]
        if self.pattern.poset.below[early, late]:
            image = level[symmetry]
        elif self._targets == {self.n - t for t in self._sources}:
            image = -self.x[self.n - self._first][symmetry]
        else:
            return []
        pairs = np.column_stack([level, image])[self.breaking.priority]
        clauses: Clauses = []
        unequal: list[int] = []
        for own, other in pairs[pairs[:, 0] != pairs[:, 1]][:_COMPARED].tolist():
            tied = next(self.fresh)
            clauses += [[*unequal, own, -other], [*unequal, own, tied], [*unequal, -other, tied]]
            unequal = [-tied]
        return clauses

    def _ends(self) -> Iterator[Clauses]:
        if (first := self.x.get(1)) is None:
            return
        yield (-first[_not_least(self.breaking.generators), None]).tolist()
        if (all_but_last := self.x.get(self.n - 1)) is not None:
            for vertex, generators in self.breaking.stabilizers.items():
                not_last = all_but_last[_not_least(generators)]
                yield _imply(np.full(len(not_last), first[vertex]), not_last)


def _imply(premises: Ints, conclusions: Ints) -> Clauses:
    clauses: Clauses = np.column_stack([-premises, conclusions]).tolist()
    return clauses


def _not_least(generators: Ints) -> Ints:
    """The vertices that are not the least of their orbits."""
    orbits = PermutationGroup(generators, generators.shape[1]).orbits
    return np.array([vertex for orbit in orbits for vertex in orbit[1:]], dtype=np.int64)
