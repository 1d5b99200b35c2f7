"""Orbital branching: splitting an assignment problem into cases, up to symmetry.

A case is a table of the slots that each item may take. Let two groups keep the problem and the
table, one on the items and one on the slots. If an assignment puts any item of i's orbit in any
slot of a's orbit, an image of it, at the same cost, puts i in a. So two cases remain: i is in a,
or the one orbit is barred from the other.
"""

from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from cohalg._arrays import Bools, Floats, Ints
from cohalg.groups.permutation import PermutationGroup
from cohalg.parallel.runner import first
from cohalg.reduce.assignments.problem import Assignment, Pairs, item_group, slot_group

#: The way from the root: the byte 0 for a split's first case, and 1 for its second.
Path: TypeAlias = bytes
Proof = TypeVar("Proof")


@dataclass(frozen=True, eq=False)
class Split:
    """Either ``item`` is in ``slot``, or none of ``items`` is in any of ``slots``."""

    item: int
    slot: int
    #: The two orbits, and the generators of their groups.
    items: Ints
    slots: Ints
    item_generators: Ints
    slot_generators: Ints

    @classmethod
    def of(cls, item: int, slot: int, items: PermutationGroup, slots: PermutationGroup) -> "Split":
        """The split under two groups, which must keep the problem and the case."""
        item_orbit = np.flatnonzero(items.orbit_labels == items.orbit_labels[item])
        slot_orbit = np.flatnonzero(slots.orbit_labels == slots.orbit_labels[slot])
        return cls(item, slot, item_orbit, slot_orbit, items.generators, slots.generators)


@dataclass(frozen=True, eq=False)
class Case:
    """An open case: the pairs that the splits have fixed, and what its parent left to it."""

    pairs: Pairs = ()
    start: Any = None


class Tree(Generic[Proof]):
    """Cases that together hold an image of every assignment.

    A closed case has a proof, or None if it holds no assignment of interest.
    """

    def __init__(self, allowed: Bools) -> None:
        self._allowed = allowed
        self.splits: dict[Path, Split] = {}
        self.closed: dict[Path, Proof | None] = {}
        self.open: dict[Path, Case] = {b"": Case()}

    def __len__(self) -> int:
        """The number of nodes that have been split or closed."""
        return len(self.splits) + len(self.closed)

    def allowed(self, path: Path) -> Bools:
        """The table of a case."""
        allowed = self._allowed.copy()
        for depth, barred in enumerate(path):
            split = self.splits[path[:depth]]
            if barred:
                allowed[np.ix_(split.items, split.slots)] = False
            else:
                allowed[split.item] &= np.arange(allowed.shape[1]) == split.slot
        return allowed

    def split(self, path: Path, split: Split, start: Any = None) -> None:
        """Replace an open case by the two of ``split``."""
        pairs = self.open[path].pairs
        self.splits[path] = split
        self.open[path + b"\0"] = Case((*pairs, (split.item, split.slot)), start)
        self.open[path + b"\1"] = Case(pairs, start)
        del self.open[path]

    def close(self, path: Path, proof: Proof | None) -> None:
        """Close an open case."""
        self.closed[path] = proof
        del self.open[path]

    def preorder(self) -> list[Split | Proof | None]:
        """The nodes, each split before its two subtrees. An open case stands as None."""
        nodes = dict.fromkeys(self.open) | self.splits | self.closed
        return [nodes[path] for path in sorted(nodes)]

    async def grow(
        self,
        examine: Callable[[Path], Awaitable[Any]],
        jobs: int,
        size: float,
        rank: Callable[[Path], Any] = bytes,
    ) -> Any | None:
        """Have ``examine`` split or close cases, until there are ``size`` nodes.

        The case of least ``rank`` goes first, which by default is depth first. If ``examine``
        returns anything, that ends the growth and is returned.
        """

        def ready() -> Iterator[Awaitable[Any] | None]:
            taken: set[Path] = set()
            while len(self) < size:
                if (path := min(self.open.keys() - taken, key=rank, default=None)) is not None:
                    taken.add(path)
                yield None if path is None else examine(path)

        return await first(ready(), jobs)

    def fill(self, slot: int, items: PermutationGroup) -> None:
        """In each open case, branch until one more item of ``slot`` is fixed."""
        still = PermutationGroup([], self._allowed.shape[1])
        for path, case in list(self.open.items()):
            fixed = [item for item, _ in case.pairs]
            group = items.stabilizer(fixed)
            choices = [orbit[0] for orbit in group.orbits if orbit[0] not in fixed]
            self._exhaust(path, [Split.of(item, slot, group, still) for item in choices])

    def place(self, item: int, slots: PermutationGroup, capacities: Ints) -> None:
        """In each open case, branch until the slot of ``item`` is fixed."""
        still = PermutationGroup([], len(self._allowed))
        for path, case in list(self.open.items()):
            used = [slot for _, slot in case.pairs]
            group = slots.stabilizer(used)
            choices = [o[0] for o in group.orbits if capacities[o[0]] > used.count(o[0])]
            self._exhaust(path, [Split.of(item, slot, still, group) for slot in choices])

    def _exhaust(self, path: Path, splits: list[Split]) -> None:
        """Make splits in a row, whose orbits leave no assignment to the last case."""
        for split in splits:
            self.split(path, split)
            path += b"\1"
        self.close(path, None)


def fixing_tree(problem: Assignment, depth: int, deadline: float) -> Tree[Any]:
    """Branch until ``depth`` pairs are fixed in each open case.

    Either chosen items go to some slots, or chosen slots take some items. The side that varies
    needs one case for each orbit, so it is the one with fewer orbits.
    """
    (n, k), tree = problem.allowed.shape, Tree[Any](problem.allowed)
    items, slots = item_group(problem), slot_group(problem)
    if (len(slots.orbits), -k) < (len(items.orbits), -n):
        for item in _anchors(problem.items, np.ones(n, dtype=np.int64))[:depth]:
            tree.place(item, slots, problem.capacities)
    else:
        for slot in _anchors(problem.slots, problem.capacities)[:depth]:
            tree.fill(slot, items)
    return tree


def _anchors(matrix: Floats, room: Ints) -> list[int]:
    """Two places whose fixing should tell most: the least average one, and its closest partner."""
    unusual = np.abs(matrix - room @ matrix @ room / room.sum() ** 2)
    unusual = unusual + unusual.T
    one = int((unusual @ room).argmax())
    others = np.flatnonzero(room > (np.arange(len(room)) == one))
    return [one, *others[np.argsort(-unusual[one, others], kind="stable")[:1]].tolist()]
