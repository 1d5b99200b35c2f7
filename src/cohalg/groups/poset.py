"""The partial order that reflections put on the vertices. Each prefix is a down-set of it."""

import graphlib

import numpy as np

from cohalg._arrays import Bools, Ints


class Poset:
    """``below[u, v]`` says that u comes before v, and ``is_cover`` that nothing is between."""

    def __init__(self, n: int, reflections: list[Ints]) -> None:
        later: dict[int, list[int]] = {}
        for pairs in reflections:
            for early, late in pairs.tolist():
                later.setdefault(early, []).append(late)
        self.below = np.zeros((n, n), dtype=bool)
        self.is_cover = np.zeros((n, n), dtype=bool)
        for vertex in graphlib.TopologicalSorter(later).static_order():
            if after := later.get(vertex):
                further = np.logical_or.reduce(self.below[after])
                self.is_cover[vertex, after] = ~further[after]
                self.below[vertex] = further | self.is_cover[vertex]

    def maximal(self, sets: Bools) -> Bools:
        """Keep, in each row, the vertices that come before no other of that row."""
        return _without(sets, np.ascontiguousarray(self.below.T))

    def minimal(self, sets: Bools) -> Bools:
        """Keep, in each row, the vertices that come after no other of that row."""
        return _without(sets, self.below)


def _without(sets: Bools, beaten_by: Bools) -> Bools:
    packed = np.packbits(beaten_by, axis=1)
    beaten = np.array([np.bitwise_or.reduce(packed[row], axis=0) for row in sets])
    kept: Bools = sets & (np.unpackbits(beaten, axis=1, count=sets.shape[1]) == 0)
    return kept
