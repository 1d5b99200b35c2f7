"""An assignment problem, its exact costs, and the tables of slots that its items may take."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from cohalg.certify.document import Bools, Floats, Ints, distinct, indices, items, require


@dataclass(frozen=True, eq=False)
class Problem:
    """Item i takes a slot s(i), and ``capacities[a]`` items take slot a. The cost is the sum of

    ``items[i, j] * slots[s(i), s(j)]`` over all i other than j, and of
    ``items[i, i] * own[s(i)] + linear[i, s(i)]`` over all i.
    """

    items: Floats
    slots: Floats
    own: Floats
    linear: Floats
    capacities: Ints

    @cached_property
    def apart(self) -> Floats:
        """``items`` without its diagonal."""
        return self.items - np.diag(self.items.diagonal())

    @cached_property
    def alone(self) -> Floats:
        """What each item costs by itself in each slot, rounded twice."""
        return self.linear + np.outer(self.items.diagonal(), self.own)

    @cached_property
    def _alone_kinds(self) -> Ints:
        """Labels that are equal where the entries of `alone` are, before any rounding."""
        parts = np.broadcast_arrays(self.linear, self.items.diagonal()[:, None], self.own)
        rows, places = np.unique(np.dstack(parts).reshape(-1, 3), axis=0, return_inverse=True)
        exact = [Fraction(x) + Fraction(y) * Fraction(z) for x, y, z in rows.tolist()]
        return np.unique(np.array(exact), return_inverse=True)[1][places].reshape(self.linear.shape)

    @cached_property
    def magnitude(self) -> float:
        """About the most that the sizes of an assignment's terms add up to."""
        largest = max(np.abs(self.slots).max(), np.abs(self.own).max())
        return float(np.abs(self.items).sum() * largest + np.abs(self.linear).max(axis=1).sum())

    def cost(self, chosen: Ints) -> Fraction:
        """The exact cost of the slots ``chosen``."""
        n, between = len(chosen), self.slots[chosen][:, chosen]
        np.fill_diagonal(between, self.own[chosen])
        left = np.append(self.items, self.linear[np.arange(n), chosen])
        pairs, counts = np.unique(left + 1j * np.append(between, np.ones(n)), return_counts=True)
        terms = zip(pairs.tolist(), counts.tolist(), strict=True)
        return sum((Fraction(z.real) * Fraction(z.imag) * count for z, count in terms), Fraction())

    def divisor(self) -> Fraction:
        """A positive number of which every cost is a whole multiple."""
        between, slots = self.apart, self.slots
        # If one side is symmetric, the terms (i, j) and (j, i) have its entry in common.
        if (between == between.T).all():
            pairs = _gcd(between) * _gcd_of_sums(slots)
        elif (slots == slots.T).all():
            pairs = _gcd_of_sums(between) * _gcd(slots)
        else:
            pairs = _gcd(between) * _gcd(slots)
        singles = _gcd(self.items.diagonal()) * _gcd(self.own)
        return _common([pairs, singles, _gcd(self.linear)]) or Fraction(1)

    def item_generators(self, value: Any, table: Bools) -> list[Ints]:
        """Read permutations of the items, each of which must keep the costs and the table."""
        return _generators(value, "item", self.items, [self.linear, table])

    def slot_generators(self, value: Any, table: Bools) -> list[Ints]:
        """The same for the slots, with their capacities."""
        rows: list[Any] = [self._alone_kinds.T, table.T, self.capacities]
        return _generators(value, "slot", self.slots, rows)

    def usable(self, table: Bools) -> Bools | None:
        """Bar the pairs that no assignment within ``table`` uses. None if there is none.

        SciPy's matching is only a guess: each conclusion is checked by counting.
        """
        n, k = table.shape
        table = table & (self.capacities > 0)
        places = np.repeat(np.arange(k), self.capacities)
        matched = csgraph.maximum_bipartite_matching(sparse.csr_array(table[:, places]), "column")
        # An item in slot a could move to each slot that it may take. Those left over are in slot k.
        chosen, moves = np.append(places, k)[matched], np.zeros((k + 1, k + 1), dtype=bool)
        item, slot = np.nonzero(table)
        moves[chosen[item], slot] = True
        if (chosen == k).any():
            reached = np.isin(np.arange(k), csgraph.breadth_first_order(moves, k)[0])
            confined = np.count_nonzero(~table[:, ~reached].any(axis=1))
            return None if confined > self.capacities[reached].sum() else table
        whole = table[np.arange(n), chosen].all() and (np.sort(chosen) == places).all()
        # Any two assignments differ along cycles of such moves.
        cycle = csgraph.connected_components(moves, connection="strong")[1]
        return table & (cycle[chosen, None] == cycle[:k]) if whole else table


def with_twins_as_slots(flows: Floats, points: Floats, linear: Floats, classes: Ints) -> Problem:
    """Merge the points of each class of a QAP, after checking that no cost tells them apart."""
    sizes = np.bincount(classes)
    require(sizes.all(), "a class of twins is empty")
    members = np.argsort(classes, kind="stable")
    first, last = members[sizes.cumsum() - sizes], members[sizes.cumsum() - 1]
    problem = Problem(flows, points[first][:, last], points[first, first], linear[:, first], sizes)
    rebuilt = problem.slots[classes][:, classes]
    np.fill_diagonal(rebuilt, problem.own[classes])
    alike = (rebuilt == points).all() and (problem.linear[:, classes] == linear).all()
    require(alike, "the costs tell apart two points of one class of twins")
    return problem


def _generators(value: Any, side: str, matrix: Floats, tables: list[Any]) -> list[Ints]:
    n = len(matrix)
    generators = [indices(g, "a generator", n, n) for g in items(value, f"the {side} generators")]
    for g in generators:
        require(distinct(g), "a generator is not a permutation")
        keeps = (matrix[g][:, g] == matrix).all() and all((t[g] == t).all() for t in tables)
        require(keeps, f"a generator on the {side}s changes the costs or the case")
    return generators


def _gcd(values: Floats) -> Fraction:
    return _common([*map(Fraction, np.unique(values).tolist())])


def _gcd_of_sums(matrix: Floats) -> Fraction:
    """The divisor of the exact sums ``matrix[a, b] + matrix[b, a]``."""
    pairs = np.unique(matrix + 1j * matrix.T).tolist()
    return _common([Fraction(z.real) + Fraction(z.imag) for z in pairs])


def _common(numbers: list[Fraction]) -> Fraction:
    denominator = math.lcm(*(x.denominator for x in numbers))
    return Fraction(math.gcd(*(int(x * denominator) for x in numbers)), denominator)
