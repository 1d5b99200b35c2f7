"""The model of an `Assignment`, by either relaxation."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any

from cohalg.errors import InputError, require_choice
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.assignments.dnn import dnn_model
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.assignments.problem import Assignment, item_group, slot_group, usable_slots
from cohalg.reduce.assignments.three_point.model import WHAT, least_bytes, three_point_model
from cohalg.reduce.model import Model, unchanged
from cohalg.reduce.symmetry import Symmetry, checked_algebra
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.schemes.triples import group_triples

RELAXATIONS = ("dnn", "three-point")


def assignment(
    problem: Assignment,
    item_symmetry: Symmetry | None = None,
    slot_symmetry: Symmetry | None = None,
    *,
    method: str = "dnn",
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build a reduced relaxation of ``problem``. The doubly nonnegative one is::

        minimise <C, Y>  subject to  Y >= 0,  Y = V R V' with R semidefinite,  tr Y = n,
        Y = 0 where an item takes two slots, or two items share a slot of capacity 1.

    Parameters
    ----------
    problem
        The items, the slots and the costs.
    item_symmetry, slot_symmetry
        A group for each side; for ``dnn``, a coherent configuration will do. `InputError` is
        raised unless the data is invariant. By default the symmetry is found.
    method
        ``dnn``, or ``three-point``, which has one such Y for each item in each slot. That is
        stronger, and affordable only with much symmetry or few slots.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.
    seed
        Seeds the block diagonalisation.

    Examples
    --------
    >>> import cohalg
    >>> petersen = cohalg.kneser(5, 2)
    >>> cut = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    >>> assignment(Assignment(petersen.adjacency, cut, [3, 4, 3]))
    Model(18 entries, 3 blocks of orders 2, 2, 1)
    """
    if not isinstance(problem, Assignment):
        raise InputError("give the problem as reduce.Assignment(items, slots, capacities)")
    method = require_choice("method", method, RELAXATIONS)
    tables: dict[str, Any] = {"linear costs": problem.linear, "allowed slots": problem.allowed}
    item_algebra = _checked(item_symmetry, problem.items, tables)
    tables = {"sizes": problem.capacities, **{what: t.T for what, t in tables.items()}}
    slot_algebra = _checked(slot_symmetry, problem.slots, tables)
    usable = usable_slots(problem.allowed, problem.capacities) if method != "dnn" else None
    if usable is None or usable.sum() == len(usable):  # with no choice left, the two are one
        model = dnn_model(problem, item_algebra, slot_algebra, memory_limit, seed)
        given = item_symmetry, slot_symmetry
        regroup = functools.partial(_under_groups, problem, given, memory_limit, seed)
        return dataclasses.replace(model, under_groups=regroup)

    items = item_group(problem) if item_symmetry is None else _group(item_symmetry, problem.items)
    slots = slot_group(problem) if slot_symmetry is None else _group(slot_symmetry, problem.slots)
    require_memory(WHAT, least_bytes(items, slots), memory_limit)
    triples = group_triples(items)
    data = problem.items, problem.slots, problem.capacities, problem.linear, problem.allowed
    reduced = OrbitProblem.of(triples.algebra, *data)
    return three_point_model(reduced, triples, items, slots, memory_limit, seed)


def _under_groups(
    problem: Assignment, given: tuple[Any, Any], memory_limit: float, seed: int, model: Model
) -> Model:
    """Build the model again, with the automorphisms of each side that was given no group."""
    items, slots = (
        find(problem)
        if symmetry is None or isinstance(symmetry, CoherentConfiguration)
        else symmetry
        for symmetry, find in zip(given, (item_group, slot_group), strict=True)
    )
    model = assignment(problem, items, slots, memory_limit=memory_limit, seed=seed)
    return dataclasses.replace(model, under_groups=unchanged)


def _checked(
    symmetry: Symmetry | None, matrix: Any, tables: dict[str, Any]
) -> CoherentConfiguration | None:
    return None if symmetry is None else checked_algebra(symmetry, matrix, tables)


def _group(symmetry: Symmetry, matrix: Any) -> PermutationGroup:
    if isinstance(symmetry, CoherentConfiguration):
        raise InputError(
            "the three-point relaxation needs a group, not a coherent configuration: "
            "give automorphism_group(...), or leave the symmetry out"
        )
    if isinstance(symmetry, PermutationGroup):
        return symmetry
    return PermutationGroup(symmetry, len(matrix))
