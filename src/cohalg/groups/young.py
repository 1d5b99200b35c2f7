"""Symmetric and alternating groups, whose stabilizers have a closed form."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups.permutation import PermutationGroup, symmetric_generators
from cohalg.limits import require_generators


class YoungGroup(PermutationGroup):
    """All the permutations that keep each of some disjoint cells, or only the even ones.

    >>> alternating = YoungGroup([np.arange(5)], 5, even=True)
    >>> alternating.order, alternating.set_stabilizer([0, 1]).order
    (60, 6)
    """

    has_quick_stabilizers = True

    def __init__(self, cells: Sequence[Ints], degree: int, even: bool) -> None:
        self._cells, self._even = [cell for cell in cells if len(cell) > 1], even
        require_generators((4 if even else 2) * len(self._cells), degree)
        rows, odd = [], []
        for cell in self._cells:
            for move, length in zip(symmetric_generators(len(cell)), (2, len(cell)), strict=True):
                rows.append(np.arange(degree))
                rows[-1][cell] = cell[move]
                odd.append(length % 2 == 0)
        if even and rows:  # Schreier's generators, for the transversal {1, swap}
            swap = rows[0]
            pairs = (
                (swap[row], row[swap]) if is_odd else (row, swap[row[swap]])
                for row, is_odd in zip(rows, odd, strict=True)
            )
            rows = [row for pair in pairs for row in pair]
        super().__init__(np.array(list({row.tobytes(): row for row in rows}.values())), degree)

    def _count(self) -> int:
        order = math.prod(math.factorial(len(cell)) for cell in self._cells)
        return order // 2 if self._even else order

    def _fixing(self, points: Ints) -> PermutationGroup:
        cells = [cell[~np.isin(cell, points)] for cell in self._cells]
        return YoungGroup(cells, self.degree, self._even)

    def _keeping(self, colours: Ints) -> PermutationGroup:
        parts = []
        for cell in self._cells:
            ordered = cell[np.argsort(colours[cell], kind="stable")]
            parts += np.split(ordered, np.flatnonzero(np.diff(colours[ordered])) + 1)
        return YoungGroup(parts, self.degree, self._even)

    def _in_gap(self, gap: Any) -> Any:
        """GAP needs no stabilizer chain for a group that it knows to be symmetric."""
        if len(self._cells) == 1:
            natural = gap.AlternatingGroup if self._even else gap.SymmetricGroup
            return natural((self._cells[0] + 1).tolist())
        self._order = self.order
        return super()._in_gap(gap)


def order_bits(group: PermutationGroup) -> float:
    """The binary logarithm of the order. A large factorial takes seconds to multiply out."""
    if not isinstance(group, YoungGroup):
        return math.log2(group.order)
    factorials = sum(math.lgamma(len(cell) + 1) for cell in group._cells) / math.log(2)
    return max(0.0, factorials - group._even)
