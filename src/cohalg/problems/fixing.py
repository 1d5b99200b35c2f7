"""Case splits that fix entries of an assignment, one case for each orbit or orbital."""

from typing import TypeAlias

import numpy as np

from cohalg._arrays import Bools, Floats, Ints
from cohalg.groups.automorphisms import automorphism_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.symmetry import row_kinds

#: Pairs (item, slot) that hold throughout a case. Its parent is the case without the last pair.
Case: TypeAlias = tuple[tuple[int, int], ...]


def restricted(problem: Assignment, case: Case) -> Assignment:
    """Return the problem in which the pairs of ``case`` hold."""
    allowed: Bools = problem.allowed.copy()
    for item, slot in case:
        allowed[item] = np.arange(len(problem.slots)) == slot
    return Assignment(
        problem.items, problem.slots, problem.capacities, linear=problem.linear, allowed=allowed
    )


def cases(problem: Assignment, depth: int, deadline: float) -> list[list[Case]]:
    """Return the cases with 1, ..., ``depth`` pairs. Each level covers the one before it.

    Either chosen items go to some slots, or chosen places in the slots take some items. The side
    that varies needs one case for each orbit, so it is the one with fewer orbits.
    """
    n, k = problem.linear.shape
    capacities, once = problem.capacities, np.ones(n, dtype=np.int64)
    items = automorphism_group(problem.items, colours=row_kinds(problem.linear))
    slots = automorphism_group(problem.slots, colours=row_kinds(problem.linear.T, capacities))
    by_slot = (len(slots.orbits), -k) < (len(items.orbits), -n)
    if by_slot:
        group, room, anchors = slots, capacities, _anchors(problem.items, once)
    else:
        group, room, anchors = items, once, _anchors(problem.slots, capacities)
    levels: list[list[Case]] = []
    images: list[tuple[int, ...]] = [()]
    for _ in anchors[:depth]:
        images = [(*known, x) for known in images for x in _next_images(group, room, known)]
        pairs = [list(zip(anchors, image, strict=False)) for image in images]
        levels.append([tuple((a, x) if by_slot else (x, a) for a, x in case) for case in pairs])
    return levels


def _next_images(group: PermutationGroup, room: Ints, known: tuple[int, ...]) -> list[int]:
    leaders = (orbit[0] for orbit in group.stabilizer(known).orbits)
    return [point for point in leaders if room[point] > known.count(point)]


def _anchors(matrix: Floats, room: Ints) -> list[int]:
    """Two places whose fixing should tell most: the least average one, and its closest partner."""
    unusual = np.abs(matrix - room @ matrix @ room / room.sum() ** 2)
    unusual = unusual + unusual.T
    one = int((unusual @ room).argmax())
    others = np.flatnonzero(room > (np.arange(len(room)) == one))
    return [one, *others[np.argsort(-unusual[one, others], kind="stable")[:1]].tolist()]
