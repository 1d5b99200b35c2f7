"""The clauses of a ``formula`` proof. ``docs/certificates.md`` says why each kind holds."""

import itertools
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from cohalg.certify.document import (
    Bools,
    Ints,
    Record,
    distinct,
    flag,
    indices,
    integer,
    items,
    record,
    require,
)
from cohalg.certify.graphs import automorphisms, orbits
from cohalg.certify.sorting import Order, reflections_of
from cohalg.limits import MEMORY_LIMIT, require_memory

Clauses: TypeAlias = list[list[int]]

_COMPARED = 40  # any number is sound


class Formula:
    """Has a model if the bandwidth is at most k. ``x[t][v]``: v is among the first t vertices."""

    def __init__(self, proof: Record, adjacent: Bools, width: int) -> None:
        self.n, self.k = n, k = len(adjacent), width
        self._adjacent = adjacent
        self.order = Order(reflections_of(proof.get("reflections"), adjacent), n)
        self._generators = automorphisms(proof.get("generators"), adjacent)
        self._stabilizers = items(proof.get("stabilizers"), "the stabilizers")
        self._symmetries = automorphisms(proof.get("symmetries", []), adjacent)
        self._priority = indices(proof.get("priority", []), "the priority", n)
        self._closed, nested = flag(proof, "closed"), flag(proof, "nested")
        sorts = len(self.order.steps) or self._symmetries or self._closed
        mixed = sorts and (self._generators or self._stabilizers)
        require(not mixed, "reflections cannot be combined with other symmetry breaking")
        cuts = indices(proof.get("cuts", [*range(1, n - k)]), "the cuts", n - k)
        require(len(cuts) and cuts.all() and distinct(cuts), "the cuts are none, 0 or repeated")

        self.first_cut = int(cuts[0])
        self._starts, self._ends = set(cuts.tolist()), set((cuts + k).tolist())
        levels = sorted(self._starts | self._ends)
        self._apart = self._closed and not nested and np.ptp(cuts) < k and len(cuts) < n - k - 1
        self.x = {t: np.arange(i * n + 1, i * n + n + 1) for i, t in enumerate(levels)}
        self.fresh = itertools.count(n * len(levels) + 1)

        require_memory("the formula", 250 * int(adjacent.sum()), MEMORY_LIMIT)
        near = [np.append(np.flatnonzero(row), v) for v, row in enumerate(adjacent)]
        self._last = [self.order.last(vertices).tolist() for vertices in near]
        self._first = [self.order.first(vertices).tolist() for vertices in near]
        firsts = [set(vertices) for vertices in self._first]
        self._arcs = np.array([(u, v) for u in range(n) for v in self._last[u] if u in firsts[v]])

    def size(self) -> int:
        """About how many clauses there are, without the counts."""
        each_level = len(self.order.steps) + 2 * self.n
        comparing = 3 * _COMPARED * len(self._symmetries)
        return len(self._arcs) * len(self._starts) + each_level * len(self.x) + comparing

    def counts(self) -> Iterator[tuple[int, Ints, int]]:
        """A cut, literals of one of its levels, and the least number of them that are true."""
        for t, level in self.x.items():
            if t in self._starts or not self._closed:
                yield t, level, t
            if t in self._ends or not self._closed:
                yield t - self.k, -level, self.n - t

    def clauses(self) -> Iterator[Clauses]:
        """All the other constraints, in batches."""
        x, (u, v), (early, late) = self.x, self._arcs.T, self.order.steps.T
        for previous, t in itertools.pairwise([0, *x]):
            if previous and not (self._apart and t == min(self._ends)):
                yield _imply(x[previous], x[t])
            if t in self._starts:
                yield _imply(x[t][u], x[t + self.k][v])
            yield _imply(x[t][late], x[t][early])
            if self._closed and t not in self._ends:
                bound = min(s for s in self._ends if s > t)
                yield self._unless(x[t], -x[bound], -x[t + self.k], self._last)
            if self._closed and t not in self._starts:
                bound = max(s for s in self._starts if s < t)
                yield self._unless(-x[t], x[bound], x[t - self.k], self._first)
        yield from map(self._compare, self._symmetries)
        yield from self._fix_ends()

    def _unless(self, wanted: Ints, bound: Ints, across: Ints, near: list[list[int]]) -> Clauses:
        """Each wanted literal holds, unless the nesting or a neighbour across the cut bars it."""
        clauses, barring = wanted[:, None].tolist(), across.tolist()
        for clause, nested, vertices in zip(clauses, bound.tolist(), near, strict=True):
            clause += [barring[w] for w in vertices] + ([] if self._apart else [nested])
        return list(clauses)

    def _compare(self, symmetry: Ints) -> Clauses:
        """On the first cut's level, the model is lexicographically at least its image."""
        n, t = self.n, self.first_cut
        if not self.order.is_reversed_by(symmetry):
            image = self.x[t][symmetry]
        elif all(n - s in self._ends for s in self._starts):
            image = -self.x[n - t][symmetry]
        else:
            return []
        compared = [(int(self.x[t][v]), int(image[v])) for v in self._priority]
        clauses: Clauses = []
        decided: list[int] = []
        for ours, theirs in [pair for pair in compared if pair[0] != pair[1]][:_COMPARED]:
            equal = next(self.fresh)
            clauses += [decided + c for c in ([ours, -theirs], [ours, equal], [-theirs, equal])]
            decided = [-equal]
        return clauses

    def _fix_ends(self) -> Iterator[Clauses]:
        n, x = self.n, self.x
        if 1 in x:
            yield (-x[1][_not_least(self._generators, n), None]).tolist()
        for entry in self._stabilizers:
            first = integer(record(entry, "a stabilizer").get("vertex"), "its vertex", 0, n - 1)
            fixing = automorphisms(entry.get("generators"), self._adjacent)
            require(all(g[first] == first for g in fixing), "a stabilizer moves its vertex")
            if 1 in x and n - 1 in x:
                not_last = _not_least(fixing, n)
                yield _imply(np.full(len(not_last), x[1][first]), x[n - 1][not_last])


def _imply(premises: Ints, conclusions: Ints) -> Clauses:
    return list(np.column_stack([-premises, conclusions]).tolist())


def _not_least(generators: list[Ints], n: int) -> Ints:
    """The vertices that are not the least of their orbits."""
    return np.delete(np.arange(n), np.unique(orbits(generators, n), return_index=True)[1])
