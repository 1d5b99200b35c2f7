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

    def just_below(self, value: Fraction) -> Fraction:
        """The largest number under ``value`` that `divisor` allows as a cost."""
        return self._some_cost + just_below(value - self._some_cost, self.divisor)

    @cached_property
    def _some_cost(self) -> Fraction:
        return self.cost(np.repeat(np.arange(len(self.slots)), self.capacities))

    @cached_property
    def divisor(self) -> Fraction:
        """A positive number of which the difference of any two costs is a whole multiple.

        Eliminate slot 0, which holds the items that no other does. The cost is then a constant,
        plus ``apart[i, j] * bent[s(i), s(j)]`` for each pair, plus ``single[i, s(i)]`` for each i.
        """
        data = self.apart, self.slots, self.items.diagonal(), self.own, self.linear
        unit = _common([Fraction(x) for part in data for x in {1.0, *np.unique(part).tolist()}])
        apart, slots, loops, own, linear = (_in_units(part, unit) for part in data)
        outward, inward = slots[:, 0] - slots[0, 0], slots[0, :] - slots[0, 0]
        bent = slots - slots[0, 0] - outward[:, None] - inward
        single = linear * unit.denominator + loops[:, None] * own
        single += apart.sum(axis=1)[:, None] * outward + apart.sum(axis=0)[:, None] * inward
        # The capacities are fixed, so only the differences between items and between slots count.
        single = single - single[0]
        single = single - single[:, :1]
        # If one side is symmetric, the terms (i, j) and (j, i) have its entry in common.
        if (apart == apart.T).all():
            pairs = _gcd(apart) * _gcd(bent + bent.T)
        elif (bent == bent.T).all():
            pairs = _gcd(apart + apart.T) * _gcd(bent)
        else:
            pairs = _gcd(apart) * _gcd(bent)
        # If all costs are equal, any number will do.
        return math.gcd(pairs, _gcd(single)) * unit**2 or Fraction(
            4 * math.ceil(self.magnitude) + 1
        )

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
        k = table.shape[1]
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
        whole = (np.sort(chosen) == places).all()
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


def just_below(value: Fraction, divisor: Fraction) -> Fraction:
    """The largest multiple of ``divisor`` under ``value``: a cost above it reaches ``value``."""
    return (math.ceil(value / divisor) - 1) * divisor


def _in_units(values: Floats, unit: Fraction) -> Any:
    """The multiples of ``unit``, as Python's integers."""
    listed, places = np.unique(values, return_inverse=True)
    multiples = np.array([int(Fraction(x) / unit) for x in listed.tolist()], dtype=object)
    return multiples[places.reshape(values.shape)]


def _gcd(integers: Any) -> int:
    return math.gcd(*set(integers.ravel().tolist()))


def _common(numbers: list[Fraction]) -> Fraction:
    denominator = math.lcm(*(x.denominator for x in numbers))
    return Fraction(math.gcd(*(int(x * denominator) for x in numbers)), denominator)
