"""Sorting an assignment to two slots by reflections, which never raises its cost.

A reflection swaps pairs (u, v). Wherever v is in slot 0 and u is not, let the two change places.
If the pairs of all reflections form no cycle, repeating that ends: with u in slot 0 wherever v is.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify.assignments.problem import Problem
from cohalg.certify.document import Bools, Ints, distinct, items, pairs, require
from cohalg.certify.graphs import arcs


@dataclass(frozen=True, eq=False)
class Order:
    """``before[u, v]`` says that u is in slot 0 if v is, and so that v is in slot 1 if u is."""

    before: Bools
    capacities: Ints

    @classmethod
    def read(cls, value: Any, problem: Problem, table: Bools) -> "Order":
        """Check the reflections, which must keep the costs and ``table``."""
        n, k = table.shape
        require(k == 2, "only a problem with two slots can be sorted")
        reflections = [pairs(entry, "a reflection", n) for entry in items(value, "the reflections")]
        require(reflections, "a sorted case needs a reflection")
        for swapped in reflections:
            _check_reflection(swapped, problem, table)
        u, v = np.concatenate(reflections).T
        before = np.isfinite(csgraph.dijkstra(arcs(u, v, n), unweighted=True))
        require(not before[v, u].any(), "the reflections' pairs form a cycle")
        return cls(before, problem.capacities)

    def narrowed(self, table: Bools) -> Bools:
        """Bar an item from a slot unless all that it would take along may go there, and fit."""
        while True:
            narrower = table.copy()
            for slot, along in enumerate([self.before.T, self.before]):
                taken = along | ~table[:, 1 - slot]
                narrower[:, slot] &= taken.sum(axis=1) <= self.capacities[slot]
                narrower[:, slot] &= ~(along & ~table[:, slot]).any(axis=1)
            if (narrower == table).all():
                return table
            table = narrower


def _check_reflection(swapped: Ints, problem: Problem, table: Bools) -> None:
    """In one slot, two items of the half must cost no more than one and the other's image."""
    require(distinct(swapped), "a reflection's pairs overlap")
    (half, image), swap = swapped.T, np.arange(len(table))
    swap[half], swap[image] = image, half
    flows = problem.items
    keeps = all((matrix[image][:, swap] == matrix[half]).all() for matrix in (flows, flows.T))
    keeps = keeps and all((rows[image] == rows[half]).all() for rows in (problem.linear, table))
    require(keeps, "a reflection changes the costs or the case")
    (a, b), (c, d) = (map(Fraction, row) for row in problem.slots.tolist())
    sign = (a + d > b + c) - (a + d < b + c)
    dearer = sign * flows[half][:, half] > sign * flows[half][:, image]
    np.fill_diagonal(dearer, False)
    require(not dearer.any(), "sorting by a reflection could raise the cost")
