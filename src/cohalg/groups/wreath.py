"""Products of wreath products of symmetric groups, whose stabilizers have a closed form.

These are the groups of complete graphs and perfect matchings. Their bases are about as long as
their degrees, so that a stabilizer chain takes GAP minutes on a few hundred points.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.automorphisms import AutomorphismGroup
from cohalg.groups.digraph import LabelledDigraph
from cohalg.groups.labels import meet
from cohalg.groups.permutation import PermutationGroup, symmetric_generators


class WreathProduct(PermutationGroup):
    """Given disjoint tables of points: permute each table's rows, and each row's points.

    >>> matching = WreathProduct([np.array([[0, 1], [2, 3], [4, 5]])], 6)
    >>> matching.order, matching.stabilizer([0]).orbits
    (48, [[0], [1], [2, 3, 4, 5]])
    """

    has_quick_stabilizers = True

    def __init__(self, tables: Sequence[Ints], degree: int) -> None:
        self._tables = [table for table in tables if table.size > 1]
        generators = []
        for table in self._tables:
            rows, columns = table.shape
            moves = [(table[0], table[0, g]) for g in symmetric_generators(columns)]
            moves += [(table, table[g]) for g in symmetric_generators(rows)]
            for points, images in moves:
                generators.append(np.arange(degree))
                generators[-1][points] = images
        super().__init__(np.array(generators), degree)

    def _count(self) -> int:
        shapes = (table.shape for table in self._tables)
        return math.prod(math.factorial(b) ** a * math.factorial(a) for a, b in shapes)

    def stabilizer(self, points: int | Iterable[int]) -> PermutationGroup:
        """A row with a fixed point stays in place, and its other points form their own table."""
        fixed = self._points(points)
        tables = []
        for table in self._tables:
            free = ~np.isin(table, fixed)
            whole = free.all(axis=1)
            tables.append(table[whole])
            tables += [table[row, free[row]][None] for row in np.flatnonzero(~whole)]
        return WreathProduct(tables, self.degree)

    def _keeping(self, colours: Ints) -> PermutationGroup:
        """This is the group of a graph: a colour for each table, and a clique for each row."""
        from scipy import sparse

        n = self.degree
        kinds = np.arange(n)
        arcs = [np.empty((2, 0), dtype=np.int64)]
        for table in self._tables:
            kinds[table] = table[0, 0]
            if len(table) > 1:
                ends = np.nonzero(~np.eye(table.shape[1], dtype=bool))
                arcs.append(np.array([table[:, end].ravel() for end in ends]))
        tails, heads = np.hstack(arcs)
        cliques = sparse.csr_array((np.ones_like(tails), (tails, heads)), shape=(n, n))
        return AutomorphismGroup(LabelledDigraph(cliques), meet(kinds, colours))
