"""The doubly nonnegative relaxation of an assignment problem, reduced by symmetry.

With X the n x k matrix of an assignment, Y stands for vec(X) vec(X)', indexed by (slot, item).
It lies in the product of the slots' algebra and the items' algebra, and on the face
{vec X : X e = t e, X' e = t m}. No matrix of order kn is formed.
"""

import functools
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Bools, Floats, Ints
from cohalg.errors import InputError
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.reduce.frame import Frame
from cohalg.reduce.model import Model, Rows
from cohalg.reduce.problem import Assignment, usable_slots
from cohalg.schemes.configuration import CoherentConfiguration, from_labels
from cohalg.schemes.decompose import transform_entries
from cohalg.schemes.orbitals import orbitals
from cohalg.schemes.tensor import tensor_decomposition

__all__ = ["assignment"]

Symmetry: TypeAlias = PermutationGroup | CoherentConfiguration

_BYTES_PER_TRANSFORM_ENTRY = 100
BYTES_PER_RELATION = 600


@dataclass(frozen=True, eq=False)
class AssignmentSpace:
    """How a model's coordinates stand for matrices over the open (slot, item) pairs.

    The model's own matrix is D Y D, where D holds ``scale[a]`` for slot a. That gives every
    slot the trace 1, and ADMM needs fewer iterations for it.
    """

    #: The n x k assignment matrix of the items that have one slot left.
    settled: Floats
    items: Ints
    slots: Ints
    scale: Floats
    item_algebra: CoherentConfiguration
    slot_algebra: CoherentConfiguration
    frame: Frame

    def table(self, point: Floats) -> Floats:
        """The entries of the model's matrix, on the axes (slot, slot, relation of items)."""
        ranks = self.slot_algebra.rank, self.item_algebra.rank
        values = self.frame.coefficients(point, ranks[0] * ranks[1]).reshape(ranks)
        return values[self.slot_algebra.colours]

    def marginals(self, point: Floats) -> Floats:
        """The n x k matrix of how much of each item lies in each slot."""
        diagonal = self.table(point).diagonal()[self.item_algebra.colours.diagonal()]
        shares = self.settled.copy()
        shares[np.ix_(self.items, self.slots)] = diagonal / self.scale**2
        return shares

    def lift(self, point: Floats) -> Floats:
        """The matrix Y of order kn, whose row a * n + i belongs to item i in slot a."""
        n = len(self.settled)
        mean = self.marginals(point).T.ravel()
        matrix = np.outer(mean, mean)
        table = self.table(point) / np.outer(self.scale, self.scale)[:, :, None]
        rows = (self.slots[:, None] * n + self.items).ravel()
        entries = table[:, :, self.item_algebra.colours].swapaxes(1, 2)
        matrix[np.ix_(rows, rows)] = entries.reshape(len(rows), -1)
        return matrix


@dataclass(frozen=True, eq=False)
class SettledSpace:
    """The space of a problem with no choice left."""

    settled: Floats

    def marginals(self, point: Floats) -> Floats:
        return self.settled

    def lift(self, point: Floats) -> Floats:
        return np.outer(self.settled.T, self.settled.T)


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
        A group or a coherent configuration for each side; none by default. `InputError` is
        raised unless the data is invariant.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.

    Examples
    --------
    >>> import cohalg
    >>> petersen = cohalg.kneser(5, 2)
    >>> cut = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    >>> assignment(Assignment(petersen.adjacency, cut, [3, 4, 3]), petersen.group)
    Model(18 entries, 3 blocks of orders 2, 2, 1)
    """
    n, k = problem.allowed.shape
    for order, symmetry in ((n, item_symmetry), (k, slot_symmetry)):
        if symmetry is None:
            require_memory("the model", BYTES_PER_RELATION * order**2, memory_limit)
    item_algebra, slot_algebra = _algebra(item_symmetry, n), _algebra(slot_symmetry, k)
    _require_invariant(problem, item_algebra, slot_algebra)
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
    item_algebra = _restricted(item_algebra, free.tobytes())
    slot_algebra = _restricted(slot_algebra, (room > 0).tobytes())
    require_memory("the model", model_bytes(item_algebra, slot_algebra), memory_limit)
    usable, room = usable[np.ix_(items, slots)], room[slots]
    frame = _frame(item_algebra, slot_algebra, usable.tobytes(), seed)
    scale = 1 / np.sqrt(room)
    space = AssignmentSpace(settled, items, slots, scale, item_algebra, slot_algebra, frame)
    linear = problem.linear + pull + flows.T @ settled @ distances
    return _relax(problem, space, linear, room, constant, slack)


def model_bytes(items: CoherentConfiguration, slots: CoherentConfiguration) -> float:
    """Estimate the memory that building a model and solving it by ADMM takes."""
    entries = float(transform_entries(items)) * transform_entries(slots)
    return _BYTES_PER_TRANSFORM_ENTRY * entries + BYTES_PER_RELATION * items.rank * slots.rank


def _relax(
    problem: Assignment,
    space: AssignmentSpace,
    linear: Floats,
    room: Floats,
    constant: float,
    slack: float,
) -> Model:
    """Write the objective, the face and the zeros as tables over (slot, item) relations."""
    frame, n = space.frame, len(space.items)
    a, b = space.slot_algebra.representatives.T
    i, j = space.item_algebra.representatives.T
    one_slot, one_item = (a == b)[:, None], i == j
    unscale = 1 / (space.scale[a] * space.scale[b])[:, None]
    slot_a, slot_b, item_i, item_j = space.slots[a], space.slots[b], space.items[i], space.items[j]

    cost = np.outer(problem.slots[slot_a, slot_b], problem.items[item_i, item_j])
    cost += (one_slot & one_item) * linear[np.ix_(item_i, slot_a)].T
    centre = np.eye(len(room)) - room[:, None] / n
    gram = (one_item - 1 / n) + (centre.T @ centre)[a, b, None] / n
    zero = np.where(one_slot, ~one_item & (room[a, None] == 1), one_item)
    to_blocks, cones, error = frame.null_face(frame.coordinates(gram * unscale))
    trace = float(room @ space.scale**2)
    identity = frame.coordinates(1.0 * (one_slot & one_item))
    is_zero = zero.ravel()[frame.relations]
    return Model(
        cost=frame.coordinates(cost * unscale),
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
        space=space,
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
        space=SettledSpace(settled),
    )


def _algebra(symmetry: Symmetry | None, order: int) -> CoherentConfiguration:
    if symmetry is None:
        return _full_algebra(order)
    algebra = orbitals(symmetry) if isinstance(symmetry, PermutationGroup) else symmetry
    if algebra.n != order:
        raise InputError(f"the symmetry acts on {algebra.n} points, but the data has {order}")
    return algebra


def _require_invariant(
    problem: Assignment, items: CoherentConfiguration, slots: CoherentConfiguration
) -> None:
    items.coefficients(problem.items, tolerance=0)
    slots.coefficients(problem.slots, tolerance=0)
    item, slot = (c.representatives[c.colours.diagonal(), 0] for c in (items, slots))
    for what, table in (
        ("sizes", np.broadcast_to(problem.capacities, problem.allowed.shape)),
        ("linear costs", problem.linear),
        ("allowed slots", problem.allowed),
    ):
        if (table != table[np.ix_(item, slot)]).any():
            raise InputError(f"the {what} are not invariant: they vary within an orbit")


# A search over capacities meets the same algebras again and again. They hash by identity.


@functools.lru_cache(maxsize=4)
def _full_algebra(order: int) -> CoherentConfiguration:
    return from_labels(np.arange(order * order).reshape(order, order))


@functools.lru_cache(maxsize=16)
def _restricted(algebra: CoherentConfiguration, kept: bytes) -> CoherentConfiguration:
    return algebra.without(np.flatnonzero(~np.frombuffer(kept, dtype=bool)))


@functools.lru_cache(maxsize=8)
def _frame(
    items: CoherentConfiguration, slots: CoherentConfiguration, usable: bytes, seed: int
) -> Frame:
    open_pairs: Bools = np.frombuffer(usable, dtype=bool).reshape(items.n, slots.n).T
    (a, b), (i, j) = slots.representatives.T, items.representatives.T
    return Frame.build(
        tensor_decomposition(slots.wedderburn(seed)._parts, items.wedderburn(seed)._parts),
        sizes=np.outer(slots.sizes, items.sizes).ravel(),
        transposes=np.add.outer(slots.transposes * items.rank, items.transposes).ravel(),
        kept=(open_pairs[np.ix_(a, i)] & open_pairs[np.ix_(b, j)]).ravel(),
        kept_fibres=open_pairs[np.ix_(*([f[0] for f in c.fibres] for c in (slots, items)))].ravel(),
    )
