"""The assignment problem: n items into k slots with capacities, at a quadratic cost."""

from __future__ import annotations

import copy
import math
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from cohalg._arrays import Bools, Floats, Ints, as_ints, require_moderate, require_square
from cohalg._exact import exact_array, exact_floats
from cohalg.errors import InputError
from cohalg.groups.automorphisms import automorphism_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import require_algebra_size
from cohalg.reduce.symmetry import row_kinds

#: Pairs (item, slot) that are fixed.
Pairs: TypeAlias = tuple[tuple[int, int], ...]


class Assignment:
    """Give each item i a slot s(i), with ``capacities[a]`` items in slot a, to minimise ::

        sum of items[i, j] * slots[s(i), s(j)]  +  sum of linear[i, s(i)]

    The first sum runs over all ordered pairs (i, j), those with i = j included.

    Parameters
    ----------
    items, slots
        Square matrices of orders n and k, symmetric or not.
    capacities
        k nonnegative integers that sum to n. All 1 by default, which is a QAP.
    linear
        An n x k matrix of costs. Zero by default.
    allowed
        An n x k matrix that is false where an item may not go. All true by default.

    An entry that float64 cannot hold exactly, such as ``Fraction(1, 3)``, raises `InputError`.

    Examples
    --------
    >>> path = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    >>> Assignment(path, [[0, 1], [0, 0]], capacities=[1, 2]).cost([1, 0, 1])
    2.0
    """

    def __init__(
        self,
        items: ArrayLike,
        slots: ArrayLike,
        capacities: ArrayLike | None = None,
        *,
        linear: ArrayLike | None = None,
        allowed: ArrayLike | None = None,
    ) -> None:
        for matrix in (items, slots):
            require_algebra_size(max(getattr(matrix, "shape", ()), default=0))
        self.items: Floats = exact_floats(items, "the item matrix")
        self.slots: Floats = exact_floats(slots, "the slot matrix")
        n = require_square(self.items, "the item matrix")
        k = require_square(self.slots, "the slot matrix")
        self.capacities: Ints = as_ints([1] * k if capacities is None else capacities, "the sizes")
        if self.capacities.shape != (k,) or (self.capacities < 0).any():
            raise InputError(f"give {k} sizes, none negative")
        if self.capacities.sum() != n:
            raise InputError(f"the sizes sum to {self.capacities.sum()}, but n is {n}")
        self.linear: Floats = _table(linear, 0.0, (n, k), "the linear cost")
        if allowed is not None:
            allowed = exact_array(allowed, "the table of allowed slots") != 0
        self.allowed: Bools = _table(allowed, 1.0, (n, k), "the table of allowed slots") != 0
        for table in (self.items, self.slots, self.linear):
            require_moderate(table)

    def __repr__(self) -> str:
        return f"Assignment(items={len(self.items)}, slots={len(self.slots)})"

    @property
    def magnitude(self) -> float:
        """A bound on the sum of the sizes of any assignment's terms."""
        linear = np.abs(self.linear).max(axis=1).sum()
        return float(np.abs(self.items).sum() * np.abs(self.slots).max() + linear)

    def cost(self, chosen: ArrayLike) -> float:
        """Return the cost of putting each item i in the slot ``chosen[i]``, rounded up.

        Parameters
        ----------
        chosen
            A slot for each item. The capacities are not checked.
        """
        slots, (n, k) = as_ints(chosen, "the slots"), self.linear.shape
        if slots.shape != (n,) or slots.min() < 0 or slots.max() >= k:
            raise InputError(f"give each of the {n} items a slot from 0..{k - 1}")
        exact = exact_cost(self, slots)
        return near if (near := float(exact)) >= exact else math.nextafter(near, math.inf)


def exact_cost(problem: Assignment, slots: Ints) -> Fraction:
    """The cost of putting each item i in ``slots[i]``."""
    n = len(slots)
    left = np.append(problem.items, problem.linear[np.arange(n), slots])
    return _inner_product(left, np.append(problem.slots[np.ix_(slots, slots)], np.ones(n)))


def _inner_product(left: Floats, right: Floats) -> Fraction:
    """The exact sum of the products. Floats give it for halves, as long as they stay small."""
    halves = not (np.fmod(left, 0.5).any() or np.fmod(right, 0.5).any())
    if halves and np.abs(left) @ np.abs(right) < 2.0**50:
        return Fraction(float(left @ right))
    pairs, counts = np.unique((left + 1j * right)[(left != 0) & (right != 0)], return_counts=True)
    terms = zip(pairs.tolist(), counts.tolist(), strict=True)
    return sum((Fraction(z.real) * Fraction(z.imag) * count for z, count in terms), Fraction(0))


def _table(values: ArrayLike | None, default: float, shape: tuple[int, int], what: str) -> Floats:
    table = np.full(shape, default) if values is None else exact_floats(values, what)
    if table.shape != shape:
        raise InputError(f"{what} must have shape {shape}, not {table.shape}")
    return table


def within(problem: Assignment, allowed: Bools) -> Assignment:
    """Return the problem with another table of allowed slots."""
    restricted = copy.copy(problem)
    restricted.allowed = allowed
    return restricted


def with_fixed(problem: Assignment, pairs: Pairs) -> Assignment:
    """Return the problem in which the ``pairs`` hold."""
    allowed = problem.allowed.copy()
    for item, slot in pairs:
        allowed[item] &= np.arange(len(problem.slots)) == slot
    return within(problem, allowed)


def item_group(problem: Assignment) -> PermutationGroup:
    """The permutations of the items that keep the problem."""
    return automorphism_group(problem.items, colours=row_kinds(problem.linear, problem.allowed))


def slot_group(problem: Assignment) -> PermutationGroup:
    """The permutations of the slots that keep the problem."""
    kinds = row_kinds(problem.linear.T, problem.allowed.T, problem.capacities)
    return automorphism_group(problem.slots, colours=kinds)


def usable_slots(allowed: Bools, capacities: Ints, counts: Ints | None = None) -> Bools | None:
    """Keep the (item, slot) pairs that some assignment uses; None if there is no assignment.

    With ``counts``, row i stands for that many items. A maximum flow gives one assignment. Any
    other differs from it along cycles of slots.
    """
    n, k = allowed.shape
    counts = np.ones(n, dtype=np.int64) if counts is None else counts
    allowed = allowed & (capacities > 0)
    if not allowed.any(axis=1).all():
        return None
    # Rows with one slot leave first, so that the common case needs no flow, at any size.
    settled = allowed.sum(axis=1) == 1
    room = capacities - counts[settled] @ allowed[settled]
    allowed[~settled] &= room > 0
    if (room < 0).any():
        return None
    if (allowed[~settled] == (room > 0)).all():
        return allowed
    item, slot = np.nonzero(allowed)
    source, sink = n + k, n + k + 1
    tails = np.concatenate([np.full(n, source), item, n + np.arange(k)])
    heads = np.concatenate([np.arange(n), n + slot, np.full(k, sink)])
    limits = np.concatenate([counts, counts[item], capacities])
    network = sparse.csr_array(
        (limits.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))),
        shape=(sink + 1, sink + 1),
    )
    flow = csgraph.maximum_flow(network, source, sink)
    if flow.flow_value < counts.sum():
        return None
    chosen = sparse.csr_array(flow.flow[:n, n:source] > 0)
    moves = sparse.csr_array(chosen.T @ sparse.csr_array(allowed))
    cycle = csgraph.connected_components(moves, connection="strong")[1]
    return np.asarray(allowed & (chosen @ (cycle[:, None] == cycle)))
