"""The order that reflections let an optimal ordering keep, and that order's symmetries."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify.document import Bools, Ints, distinct, items, pairs, require
from cohalg.certify.graphs import arcs


def reflections_of(value: Any, adjacent: Bools) -> list[Ints]:
    """Read a list of reflections, each a row (x, s(x)) for every x of its half."""
    n = len(adjacent)
    reflections = [pairs(entry, "a reflection", n) for entry in items(value, "the reflections")]
    for swapped in reflections:
        require(distinct(swapped), "a reflection's pairs overlap")
        (half, image), swap = swapped.T, np.arange(n)
        swap[half], swap[image] = image, half
        kept = np.array_equal(adjacent[image][:, swap], adjacent[half])
        require(kept, "a reflection is not an automorphism")
        crossing = adjacent[half][:, image] & ~np.eye(len(half), dtype=bool)
        require(adjacent[half][:, half][crossing].all(), "a reflection has a crossing edge alone")
    return reflections


class Order:
    """Some optimal ordering has x before y wherever ``before[x, y]``. ``steps`` generate it."""

    def __init__(self, reflections: list[Ints], n: int) -> None:
        self.steps = np.vstack([np.zeros((0, 2), dtype=np.int64), *reflections])
        links = arcs(self.steps[:, 0], self.steps[:, 1], n)
        acyclic = csgraph.connected_components(links, connection="strong")[0] == n
        require(acyclic, "the reflections' pairs form a cycle")
        self.before = np.zeros((n, n), dtype=bool)
        for x in np.unique(self.steps[:, 0]):
            reached = csgraph.breadth_first_order(links, x, return_predecessors=False)
            self.before[x, reached[1:]] = True

    def last(self, vertices: Ints) -> Ints:
        """Those of ``vertices`` that are before none of the others."""
        return np.extract(~self.before[np.ix_(vertices, vertices)].any(axis=1), vertices)

    def first(self, vertices: Ints) -> Ints:
        """Those of ``vertices`` that are after none of the others."""
        return np.extract(~self.before[np.ix_(vertices, vertices)].any(axis=0), vertices)

    def is_reversed_by(self, symmetry: Ints) -> bool:
        """Whether a permutation reverses the order. If not, it must keep it."""
        early, late = symmetry[self.steps.T]
        if self.before[early, late].all():
            return False
        require(self.before[late, early].all(), "a symmetry neither keeps nor reverses the order")
        return True
