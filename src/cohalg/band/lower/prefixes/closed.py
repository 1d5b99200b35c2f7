"""The prefix search on closures, which merges all beginnings with the same neighbours.

Let A_t hold the vertices whose neighbours are all neighbours of the first t, and B_t those that
are no neighbour of the first t. With m = n - k, the first t vertices are in A_t and the last
m - u are in B_u. So |A_t| >= t, |B_u| >= m - u, and A_t and B_u together hold t + m - u vertices.

Knowing A_s, these give every closed subset an earliest and a latest time at which it can be A_t.
A_s is dropped if no chain of closed subsets covers all the times before s.
``docs/certificates.md`` has the proof. A set of vertices is held in the bits of an integer.
"""

import dataclasses
import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Bools
from cohalg.band.lower.prefixes.viable import images
from cohalg.problems.cut import CutProblem

_MOST_SETS = 500  # of one level; past that, closures merge too little to be worth their cost
_FEW_SETS = 8
_STINT = 0.5  # seconds
_PATIENCE = 2000  # subsets after which a chain is taken to exist


@dataclass(frozen=True, eq=False)
class Level:
    """An image of each closure that the first ``depth`` vertices can have, one a row."""

    depth: int
    closures: Bools
    #: Whether the search is not expected to die out, and has been given up.
    survives: bool = False

    @classmethod
    def first(cls, n: int) -> "Level":
        """The level of the empty set."""
        return cls(0, np.zeros((1, n), dtype=bool))

    @property
    def ended(self) -> bool:
        """Whether the search has been given up or has died out."""
        return self.survives or not len(self.closures)


def advance(problem: CutProblem, width: int, level: Level, deadline: float) -> Level:
    """Go on for some levels of the search."""
    n, chains = problem.graph.n, _Chains(problem.graph.matrix() > 0, width)
    pause = time.monotonic() + _STINT
    while not level.ended:
        depth = level.depth + 1
        kept = [*itertools.islice(_successors(problem, chains, level, deadline), _MOST_SETS + 1)]
        if len(kept) > _MOST_SETS:
            return dataclasses.replace(level, survives=True)
        if time.monotonic() >= deadline:  # the level may not be whole
            break
        # Past the middle the far end gets small, so lists that grow there go on growing.
        growing = 2 * depth > n - width and len(kept) > max(len(level.closures), _FEW_SETS)
        survives = bool(kept) and (growing or depth == min(n - width - 1, width + 1))
        level = Level(depth, np.array(kept, dtype=bool).reshape(-1, n), survives)
        if time.monotonic() >= pause:
            break
    return level


def _successors(
    problem: CutProblem, chains: "_Chains", level: Level, deadline: float
) -> Iterator[Bools]:
    """The next level's closures. Each is tested alone, and then with a parent."""
    depth, wanted = level.depth + 1, dict[int, bool]()
    for parent, members in zip(_pack(level.closures), level.closures, strict=True):
        children = chains.children(members, depth)
        moved = images(problem, children)
        for child, image, row in zip(_pack(children), _pack(moved), moved, strict=True):
            if time.monotonic() >= deadline:
                return
            if image not in wanted:
                wanted[image] = chains.exist({depth: image})
            if wanted[image] and chains.exist({depth - 1: parent, depth: child}):
                wanted[image] = False
                yield row


class _Chains:
    """The closed sets of a graph without isolated vertices, at one width."""

    def __init__(self, adjacent: Bools, width: int) -> None:
        self._adjacent, self._links = adjacent, adjacent.astype(np.float32)
        self._neighbours, self._width = _pack(adjacent), width

    def children(self, members: Bools, depth: int) -> Bools:
        """The closures of ``members`` with one more vertex that have room for ``depth``."""
        reached = self._adjacent | self._adjacent[members].any(axis=0)
        reached = reached[reached.sum(axis=1) <= depth + self._width]
        distinct = dict(zip(_pack(reached), range(len(reached)), strict=True))
        closures: Bools = ~reached[list(distinct.values())] @ self._links == 0
        return closures

    def exist(self, known: dict[int, int]) -> bool:
        """Whether a chain could have the ``known`` closures at their times."""
        k, anchors = self._width, [(t, a, self._reach(a)) for t, a in known.items()]

        def earliest(reached: int) -> int:
            crowded = (t + (reached & ~a).bit_count() for t, a, _ in anchors)
            return max(reached.bit_count(), *crowded) - k

        def latest(members: int) -> int:
            crowded = (t + k - (far & ~members).bit_count() for t, _, far in anchors)
            return min(members.bit_count(), *crowded)

        if not all(earliest(reached) <= t <= latest(a) for t, a, reached in anchors):
            return False
        stack = [known[min(known)]]
        seen = set(stack)
        while stack and len(seen) < _PATIENCE:
            reached = self._reach(members := stack.pop())
            if (before := earliest(reached) - 1) <= 0:
                return True
            smaller = {members & ~self._neighbours[w] for w in _bits(reached)}
            fitting = [s for s in smaller if s.bit_count() >= before and latest(s) >= before]
            fresh = [subset for subset in _maximal(fitting) if subset not in seen]
            seen.update(fresh)
            stack += fresh
        return bool(stack)

    def _reach(self, members: int) -> int:
        reached = 0
        for vertex in _bits(members):
            reached |= self._neighbours[vertex]
        return reached


def _maximal(sets: list[int]) -> list[int]:
    kept: list[int] = []
    for candidate in sorted(sets, key=int.bit_count, reverse=True):
        if all(candidate & ~other for other in kept):
            kept.append(candidate)
    return kept


def _bits(members: int) -> Iterator[int]:
    while members:
        yield (vertex := members.bit_length() - 1)
        members ^= 1 << vertex


def _pack(sets: Bools) -> list[int]:
    return [int.from_bytes(row, "little") for row in np.packbits(sets, axis=1, bitorder="little")]
