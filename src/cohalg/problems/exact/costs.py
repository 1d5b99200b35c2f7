"""The values that a cost can take: any two differ by a multiple of one divisor."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg.reduce.assignments.problem import Assignment, exact_cost


@dataclass(frozen=True)
class Costs:
    """Every assignment costs ``offset`` plus a whole multiple of ``divisor``."""

    offset: Fraction
    divisor: Fraction

    @classmethod
    def of(cls, problem: Assignment) -> "Costs":
        """Write x[i, 0] as 1 minus the other x[i, a], and take the coefficients' divisor."""
        (flows, slots, linear), scale = _integers(problem.items, problem.slots, problem.linear)
        alone = scale * linear + np.outer(flows.diagonal(), slots.diagonal())
        np.fill_diagonal(flows, 0)
        leaving, entering = slots[:, 0] - slots[0, 0], slots[0] - slots[0, 0]
        alone += np.outer(flows.sum(axis=1), leaving) + np.outer(flows.sum(axis=0), entering)
        slots = _against_first(slots)
        # If one side is symmetric, the terms (i, j) and (j, i) have its entry in common.
        if (flows == flows.T).all():
            slots = slots + slots.T
        elif (slots == slots.T).all():
            flows = flows + flows.T
        # A slot holds a fixed number of items, so what they all pay there makes no difference.
        divisor = math.gcd(_gcd(flows) * _gcd(slots), _gcd(_against_first(alone)))
        some = np.repeat(np.arange(len(slots)), problem.capacities)
        beyond_all = Fraction(4 * math.ceil(problem.magnitude) + 1)  # if all costs are equal
        return cls(exact_cost(problem, some), Fraction(divisor, scale**2) or beyond_all)

    @property
    def are_whole(self) -> bool:
        """Whether every cost is an integer."""
        return self.offset.denominator == self.divisor.denominator == 1

    def least_above(self, value: float) -> Fraction:
        """The least possible cost that is greater than ``value``."""
        return self.offset + ((Fraction(value) - self.offset) // self.divisor + 1) * self.divisor


def rounded_down(value: Fraction) -> float:
    """The largest float that is no more than ``value``."""
    return near if (near := float(value)) <= value else math.nextafter(near, -math.inf)


def _integers(*tables: Any) -> tuple[list[Any], int]:
    """The tables as Python integers, and the power of 2 by which all were multiplied."""
    distinct = [np.unique(table) for table in tables]
    scale = max(Fraction(x).denominator for values in distinct for x in values.tolist())
    scaled = [np.array([int(Fraction(x) * scale) for x in v.tolist()], object) for v in distinct]
    parts = zip(scaled, distinct, tables, strict=True)
    return [whole[np.searchsorted(values, table)] for whole, values, table in parts], scale


def _against_first(table: Any) -> Any:
    return table - table[:, :1] - table[:1] + table[0, 0]


def _gcd(table: Any) -> int:
    return math.gcd(*set(table.flat))
