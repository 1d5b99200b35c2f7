"""With two slots, reflections sort an assignment at no cost: slot 0 is a down-set of an order."""

import graphlib
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import Bools, Floats, Ints, components
from cohalg.groups.labels import ranks
from cohalg.groups.mirrors import conjugates, mirrored_pairs
from cohalg.groups.permutation import PermutationGroup
from cohalg.groups.poset import Poset
from cohalg.problems.branching import Split
from cohalg.reduce.assignments.problem import Assignment, item_group


@dataclass(frozen=True, eq=False)
class Order:
    """For each pair (u, v) of each reflection, u is in slot 0 if v is."""

    reflections: list[Ints]
    capacities: Ints

    def __reduce__(self) -> tuple[Any, ...]:
        return Order, (self.reflections, self.capacities)  # without the matrix

    @cached_property
    def _up_to(self) -> Bools:
        n = int(self.capacities.sum())
        return Poset(n, self.reflections).below | np.eye(n, dtype=bool)

    def narrowed(self, allowed: Bools) -> Bools:
        """Bar what no sorted assignment within ``allowed`` does."""
        first, second = allowed.T
        while True:
            count = first.sum() + second.sum()
            first = first & ~self._up_to[~first].any(axis=0)
            second = second & ~self._up_to[:, ~second].any(axis=1)
            # An item fills its slot with those that it takes along, beside the settled ones.
            first &= (~second).sum() + self._up_to[second].sum(axis=0) <= self.capacities[0]
            second &= (~first).sum() + self._up_to[:, first].sum(axis=1) <= self.capacities[1]
            if first.sum() + second.sum() == count:
                return np.column_stack([first, second])

    def split(self, usable: Bools, shares: Floats) -> Split:
        """The best item settles many others whichever slot it takes, and is in doubt."""
        free = usable[:, 0] & usable[:, 1]
        settles = self._up_to[free].sum(axis=0) * self._up_to[:, free].sum(axis=1)
        item = int((free * settles * (shares.prod(axis=1) + 0.05)).argmax())
        return Split.of(item, 0, PermutationGroup([], len(free)), PermutationGroup([], 2))


def find_order(case: Assignment, deadline: float) -> Order | None:
    """The order, if the reflections move the items as far as their whole group does.

    Otherwise orbital branching, which the order rules out, is likely to gain more.
    """
    flows, n = case.items, len(case.items)
    (a, b), (c, d) = (map(Fraction, row) for row in case.slots.tolist())
    if (flows != flows.T).any():
        return None
    closeness = ranks(0.0 + (flows if a + d < b + c else -flows)).reshape(n, n).astype(np.int64)
    np.fill_diagonal(closeness, 0)
    links, group = sparse.csr_array(closeness), item_group(case)
    found, swapped = list[Ints](), np.zeros((n, n), dtype=bool)
    for u, *others in (orbit for orbit in group.orbits if len(orbit) > 1):
        for w in np.array(others)[np.unique(group.suborbits(u)[others], return_index=True)[1]]:
            pairs = None if swapped[u, w] else mirrored_pairs(links, u, int(w))
            if pairs is not None and _is_reflection(case, closeness, pairs):
                found += conjugates(pairs, group.generators, swapped)
    if not found or components(n, *np.concatenate(found).T).max() > group.orbit_labels.max():
        return None
    try:
        covers = Poset(n, found).is_cover
    except graphlib.CycleError:
        return None
    return Order([pairs for pairs in found if covers[tuple(pairs.T)].any()], case.capacities)


def _is_reflection(case: Assignment, closeness: Ints, pairs: Ints) -> bool:
    (half, image), swap = pairs.T, np.arange(len(closeness))
    swap[half], swap[image] = image, half
    tables = case.linear, case.allowed
    keeps = (case.items[np.ix_(image, swap)] == case.items[half]).all()
    drawn_across = closeness[np.ix_(half, image)] > closeness[np.ix_(half, half)]
    np.fill_diagonal(drawn_across, False)
    return bool(
        keeps and all((t[half] == t[image]).all() for t in tables) and not drawn_across.any()
    )
