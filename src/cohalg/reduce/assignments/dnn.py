"""The doubly nonnegative relaxation of an assignment problem, reduced by symmetry.

With X the n x k matrix of an assignment, Y stands for vec(X) vec(X)', indexed by (slot, item).
It lies in the product of the slots' algebra and the items' algebra, and on the face
{vec X : X e = t e, X' e = t m}. No matrix of order kn is formed.
"""

import functools
from typing import Any

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats
from cohalg.errors import InputError, require_seed
from cohalg.limits import MEMORY_LIMIT, as_bytes, require_memory
from cohalg.reduce.assignments.lifting import AssignmentLifting, SettledLifting
from cohalg.reduce.assignments.problem import Assignment, usable_slots
from cohalg.reduce.basis import model_bytes, product_basis
from cohalg.reduce.conic import Rows
from cohalg.reduce.model import Model
from cohalg.reduce.symmetry import Symmetry, checked_algebra, found_algebra, row_kinds
from cohalg.schemes.configuration import CoherentConfiguration

__all__ = ["assignment"]


def assignment(
    problem: Assignment,
    item_symmetry: Symmetry | None = None,
    slot_symmetry: Symmetry | None = None,
    *,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build the reduced relaxation of ``problem``::

        minimise <C, Y>  subject to  Y >= 0,  Y = V R V' with R semidefinite,  tr Y = n,
        Y = 0 where an item takes two slots, or two items share a slot of capacity 1.

    An item with one usable slot leaves the problem, and so does a full slot.

    Parameters
    ----------
    item_symmetry, slot_symmetry
        A group or a coherent configuration for each side. `InputError` is raised unless the data
        is invariant. By default the symmetry is found.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.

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
    seed, memory_limit = require_seed(seed), as_bytes(memory_limit)
    n, k = problem.allowed.shape
    tables: dict[str, Any] = {"linear costs": problem.linear, "allowed slots": problem.allowed}
    item_algebra = _checked(item_symmetry, problem.items, tables)
    tables = {"sizes": problem.capacities, **{what: t.T for what, t in tables.items()}}
    slot_algebra = _checked(slot_symmetry, problem.slots, tables)
    usable = usable_slots(problem.allowed, problem.capacities)
    if usable is None:
        return _constant_model(np.inf, 0.0, np.zeros((n, k)))
    free = usable.sum(axis=1) > 1
    settled = (usable & ~free[:, None]).astype(np.float64)
    flows, distances = problem.items, problem.slots
    pull = flows @ settled @ distances.T
    constant = float(np.vdot(settled, pull + problem.linear))
    magnitude = np.abs(flows).sum() * np.abs(distances).max() + np.abs(problem.linear).sum()
    slack = float(8 * (n + k) * EPSILON * magnitude)
    if not free.any():
        return _constant_model(constant, slack, settled)

    room = problem.capacities - settled.sum(axis=0)
    items, slots = np.flatnonzero(free), np.flatnonzero(room)
    linear = problem.linear + pull + flows.T @ settled @ distances
    usable, own = usable[np.ix_(items, slots)], linear[np.ix_(items, slots)]
    item_algebra = _remaining(item_algebra, flows, free, own, usable)
    slot_algebra = _remaining(slot_algebra, distances, room > 0, own.T, usable.T, room[slots])
    require_memory("the model", model_bytes(item_algebra, slot_algebra), memory_limit)
    room = room[slots]
    basis = product_basis(item_algebra, slot_algebra, usable.tobytes(), seed)
    scale = 1 / np.sqrt(room)
    lifting = AssignmentLifting(settled, items, slots, scale, item_algebra, slot_algebra, basis)
    return _relax(problem, lifting, linear, room, constant, slack)


def _relax(
    problem: Assignment,
    lifting: AssignmentLifting,
    linear: Floats,
    room: Floats,
    constant: float,
    slack: float,
) -> Model:
    """Write the objective, the face and the zeros as tables over (slot, item) relations."""
    basis, n = lifting.basis, len(lifting.items)
    a, b = lifting.slot_algebra.representatives.T
    i, j = lifting.item_algebra.representatives.T
    one_slot, one_item = (a == b)[:, None], i == j
    unscale = 1 / (lifting.scale[a] * lifting.scale[b])[:, None]
    slot_a, slot_b, item_i, item_j = (
        lifting.slots[a],
        lifting.slots[b],
        lifting.items[i],
        lifting.items[j],
    )

    cost = np.outer(problem.slots[slot_a, slot_b], problem.items[item_i, item_j])
    cost += (one_slot & one_item) * linear[np.ix_(item_i, slot_a)].T
    centre = np.eye(len(room)) - room[:, None] / n
    gram = (one_item - 1 / n) + (centre.T @ centre)[a, b, None] / n
    zero = np.where(one_slot, ~one_item & (room[a, None] == 1), one_item)
    to_blocks, cones, error = basis.null_face(basis.coordinates(gram * unscale))
    trace = float(room @ lifting.scale**2)
    identity = basis.coordinates(1.0 * (one_slot & one_item))
    is_zero = zero.ravel()[basis.relations]
    return Model(
        cost=basis.coordinates(cost * unscale),
        constant=constant,
        to_blocks=to_blocks,
        cones=cones,
        nonnegative=~is_zero,
        zero=is_zero,
        equations=Rows(sparse.csr_array(identity[None]), np.array([trace])),
        inequalities=Rows.none(len(identity)),
        trace_range=(trace, trace),
        error=error,
        slack=slack,
        lifting=lifting,
    )


def _constant_model(value: float, slack: float, settled: Floats) -> Model:
    nothing, none = np.zeros(0, dtype=bool), Rows.none(0)
    return Model(
        cost=np.zeros(0),
        constant=value,
        to_blocks=none.matrix,
        cones=(),
        nonnegative=nothing,
        zero=nothing,
        equations=none,
        inequalities=none,
        trace_range=(0.0, 0.0),
        error=0.0,
        slack=slack,
        lifting=SettledLifting(settled),
    )


def _checked(
    symmetry: Symmetry | None, matrix: Floats, tables: dict[str, Floats]
) -> CoherentConfiguration | None:
    return None if symmetry is None else checked_algebra(symmetry, matrix, tables)


def _remaining(
    given: CoherentConfiguration | None, matrix: Floats, kept: Bools, *tables: Any
) -> CoherentConfiguration:
    """The algebra on the points that stay in the problem, each with a row of the tables."""
    if given is None:
        return found_algebra(matrix[np.ix_(kept, kept)], row_kinds(*tables))
    return _restricted(given, kept.tobytes())


# A search over capacities meets the same algebras again and again. They hash by identity.


@functools.lru_cache(maxsize=16)
def _restricted(algebra: CoherentConfiguration, kept: bytes) -> CoherentConfiguration:
    return algebra.without(np.flatnonzero(~np.frombuffer(kept, dtype=bool)))
