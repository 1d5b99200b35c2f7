"""The doubly nonnegative relaxation of an assignment problem, reduced by symmetry.

With X the n x k matrix of an assignment, Y stands for vec(X) vec(X)', indexed by (slot, item).
It lies in the product of the slots' algebra and the items' algebra, and on the face
{vec X : X e = t e, X' e = t m}. No matrix of order kn is formed.
"""

import dataclasses
import functools
from typing import Any, cast

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats
from cohalg.limits import require_memory
from cohalg.reduce.assignments.lifting import AssignmentLifting, SettledLifting
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.assignments.problem import Assignment, usable_slots
from cohalg.reduce.basis import model_bytes, product_basis
from cohalg.reduce.conic import Rows
from cohalg.reduce.model import Model
from cohalg.reduce.symmetry import found_algebra, row_kinds
from cohalg.schemes.configuration import CoherentConfiguration


def dnn_model(
    problem: Assignment,
    item_algebra: CoherentConfiguration | None,
    slot_algebra: CoherentConfiguration | None,
    memory_limit: float,
    seed: int,
) -> Model:
    """Build the relaxation in algebras that hold the problem; None for one that is to be found.

    An item with one usable slot leaves the problem, and so does a full slot.
    """
    n, k = problem.allowed.shape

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
    tables = flows[np.ix_(items, items)], distances[np.ix_(slots, slots)], room[slots], own, usable
    model = orbit_model(OrbitProblem.of(item_algebra, *tables), slot_algebra, memory_limit, seed)
    lifting = cast(AssignmentLifting, model.lifting)
    lifting = dataclasses.replace(lifting, placed=settled, kept=slots)
    return dataclasses.replace(model, constant=constant, slack=slack, lifting=lifting)


def orbit_model(
    problem: OrbitProblem, slot_algebra: CoherentConfiguration, memory_limit: float, seed: int
) -> Model:
    """Build the relaxation of a problem in which every allowed pair is usable and no slot empty."""
    algebra, room = problem.algebra, problem.capacities.astype(np.float64)
    require_memory("the model", model_bytes(algebra, slot_algebra), memory_limit)
    usable = problem.allowed[:, [fibre[0] for fibre in slot_algebra.fibres]]
    basis = product_basis(algebra, slot_algebra, usable.tobytes(), seed)
    lifting = AssignmentLifting(1 / np.sqrt(room), algebra, slot_algebra, basis)
    a, b = slot_algebra.representatives.T
    one_slot, one_item = (a == b)[:, None], np.isin(np.arange(algebra.rank), algebra.identities)
    unscale = 1 / (lifting.scale[a] * lifting.scale[b])[:, None]

    cost = np.outer(problem.slots[a, b], problem.items)
    cost += (one_slot & one_item) * problem.linear[np.ix_(algebra.ends[:, 0], a)].T
    centre = np.eye(len(room)) - room[:, None] / room.sum()
    gram = one_item + ((centre.T @ centre)[a, b, None] - 1) / room.sum()
    zero = np.where(one_slot, ~one_item & (room[a, None] == 1), one_item)

    to_blocks, cones = basis.null_face(basis.coordinates(gram * unscale))
    trace = float(room @ lifting.scale**2)
    identity = basis.coordinates(1.0 * (one_slot & one_item))
    is_zero = zero.ravel()[basis.relations]
    return Model(
        cost=basis.coordinates(cost * unscale),
        constant=0.0,
        to_blocks=to_blocks,
        cones=cones,
        nonnegative=~is_zero,
        zero=is_zero,
        equations=Rows(sparse.csr_array(identity[None]), np.array([trace])),
        inequalities=Rows.none(len(identity)),
        trace_range=(trace, trace),
        error=basis.error,
        slack=16 * EPSILON * problem.magnitude,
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
