"""Products of wreath products of symmetric groups, whose stabilizers have a closed form.

These are the groups of complete graphs and perfect matchings. Their bases are about as long as
their degrees, so that a stabilizer chain takes GAP minutes on a few hundred points.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.permutation import PermutationGroup


def symmetric_generators(size: int) -> list[Ints]:
    """A transposition and a full cycle."""
    points = np.arange(size)
    return [np.concatenate([points[1::-1], points[2:]]), np.roll(points, -1)]


class WreathProduct(PermutationGroup):
    """Given disjoint tables of points: permute each table's rows, and each row's points.

    >>> matching = WreathProduct([np.array([[0, 1], [2, 3], [4, 5]])], 6)
    >>> matching.order, matching.stabilizer([0]).orbits
    (48, [[0], [1], [2, 3, 4, 5]])
    """

    def __init__(self, tables: Sequence[Ints], degree: int) -> None:
        self._tables = [table for table in tables if table.size > 1]
        generators, order = [], 1
        for table in self._tables:
            rows, columns = table.shape
            moves = [(table[0], table[0, g]) for g in symmetric_generators(columns)]
            moves += [(table, table[g]) for g in symmetric_generators(rows)]
            for points, images in moves:
                generators.append(np.arange(degree))
                generators[-1][points] = images
            order *= math.factorial(columns) ** rows * math.factorial(rows)
        super().__init__(np.array(generators), degree)
        self._order = order

    def stabilizer(self, points: Iterable[int]) -> PermutationGroup:
        """A row with a fixed point stays in place, and its other points form their own table."""
        fixed = self._points(points)
        tables = []
        for table in self._tables:
            free = ~np.isin(table, fixed)
            whole = free.all(axis=1)
            tables.append(table[whole])
            tables += [table[row, free[row]][None] for row in np.flatnonzero(~whole)]
        return WreathProduct(tables, self.degree)
