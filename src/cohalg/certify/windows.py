"""Checking a tree of cases, each of which supposes that a vertex is among the first few.

Places count from 1. ``latest[0, v]`` is the last place that v can take, and ``latest[1, v]`` is the
same in the reversed ordering.
"""

from dataclasses import dataclass

import numpy as np

from cohalg.certify.document import Bools, Ints, Record, indices, items, require
from cohalg.certify.formula import refuted_width
from cohalg.certify.graphs import automorphisms, orbits
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress

_REPORT_EVERY = 200  # cases


@dataclass
class _Case:
    """An open case. Its generators fix the vertices that it and the cases around it speak of."""

    vertex: int
    places: int
    latest: Ints
    generators: list[Ints]
    labels: Ints | None = None
    #: Whether the rules have been applied since the last case with cases of its own was closed.
    narrowed: bool = False
    split: bool = False


def check_windows(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Close each case in turn, and bar its vertex from those places in the case around it."""
    n = len(adjacent)
    width = refuted_width(proof, n, lower)
    rules, cases = _Rules(adjacent, width), items(proof.get("cases"), "the cases")
    stack = [_Case(0, 0, np.full((2, n), n), automorphisms(proof.get("generators"), adjacent))]

    def close() -> None:
        case = stack.pop()
        require(rules.refute(case.latest), f"a case leaves room for an ordering of width {width}")
        if stack:
            outer = stack[-1]
            if outer.labels is None:
                outer.labels = orbits(outer.generators, n)
            orbit = outer.labels == outer.labels[case.vertex]
            for end in (0, 1) if len(stack) == 1 else (1,):
                outer.latest[end, orbit] = np.minimum(outer.latest[end, orbit], n - case.places)
            outer.narrowed &= not case.split

    for index, entry in enumerate(cases):
        if index % _REPORT_EVERY == 0:
            progress(Progress(f"refuting width {width}", index, len(cases)))
        depth, vertex, places = indices(entry, "a case", max(n, len(stack)), 3).tolist()
        require(depth < len(stack), "a case lies within no other")
        require(vertex < n and 1 <= places < n, "a case's vertex or places are out of range")
        while len(stack) > depth + 1:
            close()
        require_memory("the open cases", 24 * n * len(stack), MEMORY_LIMIT)
        outer = stack[-1]
        if not outer.narrowed:  # once for all its cases, which only saves time
            rules.refute(outer.latest)
        outer.narrowed = outer.split = True
        latest = outer.latest.copy()
        latest[0, vertex] = min(latest[0, vertex], places)
        fixing = [g for g in outer.generators if g[vertex] == vertex]
        stack.append(_Case(vertex, places, latest, fixing))
    while stack:
        close()


class _Rules:
    """What every ordering of the width satisfies."""

    def __init__(self, adjacent: Bools, width: int) -> None:
        self._n = n = len(adjacent)
        tails, self._heads = np.nonzero(adjacent)
        self._vertices, self._starts = np.unique(tails, return_index=True)
        self._blocks = (tails * (n + 1)).astype(np.int32 if n < 2**15 else np.int64)
        # The j-th earliest neighbour, counted from 0, has j others before it.
        rank = np.arange(len(tails)) - np.searchsorted(tails, tails)
        self._shift = width - rank - self._blocks
        self._places = np.arange(n + 1)

    def refute(self, latest: Ints) -> bool:
        """Apply the rules to ``latest`` until it is settled, or return True if nothing fits."""
        n, settled, end = self._n, 0, 0
        while settled < 2:
            near, far, before = latest[end], latest[1 - end], int(latest.sum())
            while True:
                if (near + far).min() <= n:  # neither passes n, so from here on both are positive
                    return True
                needed = np.bincount(near, minlength=n + 1).cumsum()
                if (needed > self._places).any():
                    return True
                if not self._follow_edges(near):
                    break
            taken = np.maximum.accumulate(np.where(needed == self._places, self._places, 0))
            np.minimum(far, n - taken[near - 1], out=far)
            settled, end = settled + 1 if latest.sum() == before else 0, 1 - end
        return False

    def _follow_edges(self, latest: Ints) -> bool:
        """Bound each vertex by its earliest neighbour, and return whether that changed anything."""
        if not len(self._heads):
            return False
        keys = latest.astype(self._blocks.dtype)[self._heads] + self._blocks
        keys.sort()
        bounds = np.minimum.reduceat(keys + self._shift, self._starts)
        lowered = bounds < latest[self._vertices]
        latest[self._vertices[lowered]] = bounds[lowered]
        return bool(lowered.any())
