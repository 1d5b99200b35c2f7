"""The quadratic assignment problem, with one side's twins collapsed into slots."""

from __future__ import annotations

import dataclasses
import functools
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cohalg._arrays import Floats, Ints, Sparse, first_places, require_square
from cohalg._exact import exact_floats
from cohalg.errors import InputError
from cohalg.groups.digraph import LabelledDigraph
from cohalg.groups.labels import ranks
from cohalg.limits import MEMORY_LIMIT, require_algebra_size, require_memory
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.assignments.relaxation import assignment
from cohalg.reduce.conic import Lifting
from cohalg.reduce.model import Model, unchanged
from cohalg.reduce.symmetry import found_algebra, row_kinds


@dataclass(frozen=True, eq=False)
class Collapsed:
    """A QAP with one side as the items, and the other side's classes of twins as the slots.

    Twins are two facilities, or two locations, whose exchange changes no cost.
    """

    problem: Assignment
    #: The slot of each point of the collapsed side.
    classes: Ints
    #: Whether the items are the locations.
    swapped: bool
    #: The QAP as it was given.
    whole: Assignment

    def permutation(self, slots: Ints) -> Ints:
        """Return each facility's location, when item i is in ``slots[i]``."""
        image = np.empty_like(slots)
        image[np.argsort(slots, kind="stable")] = np.argsort(self.classes, kind="stable")
        return np.argsort(image) if self.swapped else image

    def expand(self, matrix: Floats) -> Floats:
        """Share a matrix over (slot, item) pairs evenly among twins, to (location, facility)."""
        n, classes, sizes = len(self.classes), self.classes, self.problem.capacities
        require_memory("the lifted matrix", 24.0 * n**4, MEMORY_LIMIT)
        entries = matrix.reshape(len(sizes), n, -1, n)[classes][:, :, classes]
        same = np.eye(n)
        others = np.maximum(sizes[classes] - (classes[:, None] == classes), 1)
        ways = sizes[classes][:, None] * np.where(same, 1, others)
        entries *= (same[:, None, :, None] == same[:, None, :]) / ways[:, None, :, None]
        return (entries.transpose(1, 0, 3, 2) if self.swapped else entries).reshape(n * n, -1)


@dataclass(frozen=True, eq=False)
class _Expanding:
    collapsed: Collapsed
    lifting: Lifting

    def lift(self, point: Floats) -> Floats:
        return self.collapsed.expand(self.lifting.lift(point))

    @property
    def order(self) -> int:
        return len(self.collapsed.classes) ** 2

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        classes, sizes = self.collapsed.classes, self.collapsed.problem.capacities
        ends = np.divmod(np.stack([rows, columns]), n := len(classes))
        (p, q), (i, j) = ends[::-1] if self.collapsed.swapped else ends
        a, b = classes[p], classes[q]
        ways = sizes[a] * np.where(p == q, 1, np.maximum(sizes[b] - (a == b), 1))
        shares = ((p == q) == (i == j)) / ways
        matrix, offsets = self.lifting.entries(a * n + i, b * n + j)
        return sparse.csr_array(matrix.multiply(shares[:, None])), offsets * shares

    def variables(self) -> tuple[Ints, Floats]:
        """Give different items different twins, and count the ways to do so."""
        rows, factors = cast(Any, self.lifting).variables()
        classes, sizes = self.collapsed.classes, self.collapsed.problem.capacities
        slots, items = np.divmod(rows, n := len(classes))
        twins = np.zeros_like(slots)  # which of its class's points each takes
        for later in range(rows.shape[1]):
            alike = slots[:, :later] == slots[:, [later]]
            repeats = alike & (items[:, :later] == items[:, [later]])
            taken = ((twins[:, :later] + 1) * alike).max(axis=1, initial=0)
            again = (twins[:, :later] * repeats).max(axis=1, initial=0)
            left = np.maximum(sizes[slots[:, later]] - taken, 1)
            twins[:, later] = np.where(repeats.any(axis=1), again, sizes[slots[:, later]] - left)
            factors = factors * np.where(repeats.any(axis=1), 1, left)
        points = np.argsort(classes, kind="stable")[(sizes.cumsum() - sizes)[slots] + twins]
        return (items * n + points if self.collapsed.swapped else points * n + items), factors


def qap(
    flow: ArrayLike,
    distance: ArrayLike,
    linear: ArrayLike | None = None,
    *,
    method: str = "dnn",
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
) -> Model:
    """Build a reduced relaxation of a quadratic assignment problem::

        minimise  sum of flow[i, j] * distance[p(i), p(j)]  +  sum of linear[i, p(i)]

    over the permutations p. The matrices may be asymmetric, with entries of any sign. Their
    symmetry is found. In `Model.lift`, row ``a * n + i`` is facility i at location a.

    Parameters
    ----------
    flow, distance
        Square matrices of one order.
    linear
        A matrix of that order. Zero by default.
    method
        ``dnn`` or ``three-point``, as for `assignment`.
    memory_limit
        In bytes. A larger model raises `LimitError` before it is built.
    seed
        Seeds the block diagonalisation.

    Examples
    --------
    >>> import cohalg
    >>> ring = np.roll(np.eye(8), 1, axis=1)
    >>> model = qap(ring, 1 - cohalg.hypercube(3).matrix())
    >>> round(cohalg.solve(model).value, 4)
    0.0
    """
    collapsed = collapse(flow, distance, linear)
    model = assignment(collapsed.problem, method=method, memory_limit=memory_limit, seed=seed)
    return _expanded(collapsed, model)


def _expanded(collapsed: Collapsed, model: Model) -> Model:
    """The same model, whose matrix Y is that of the QAP as it was given."""
    regroup = functools.partial(_regrouped, collapsed, model)
    lifting = _Expanding(collapsed, model.lifting)
    return dataclasses.replace(model, lifting=lifting, under_groups=regroup)


def _regrouped(collapsed: Collapsed, inner: Model, outer: Model) -> Model:
    assert inner.under_groups
    return dataclasses.replace(
        _expanded(collapsed, inner.under_groups(inner)), under_groups=unchanged
    )


def collapse(flow: ArrayLike, distance: ArrayLike, linear: ArrayLike | None) -> Collapsed:
    """Collapse the twins of the side on which that gives the smaller model."""
    for matrix in (flow, distance):
        require_algebra_size(max(getattr(matrix, "shape", ()), default=0))
    flows, distances = exact_floats(flow, "the flows"), exact_floats(distance, "the distances")
    n, order = require_square(flows, "the flows"), require_square(distances, "the distances")
    if n != order:
        raise InputError(f"the flows have order {n}, but the distances have order {order}")
    whole = Assignment(flows, distances, linear=linear)
    choices = [
        Collapsed(*_with_twins_as_slots(flows, distances, whole.linear), False, whole),
        Collapsed(*_with_twins_as_slots(distances, flows, whole.linear.T), True, whole),
    ]
    if len(choices[0].problem.slots) == n or len(choices[1].problem.slots) == n:
        return min(choices, key=lambda choice: len(choice.problem.slots))
    return min(choices, key=lambda choice: _rank(choice.problem))


def _rank(problem: Assignment) -> int:
    items = found_algebra(problem.items, row_kinds(problem.linear))
    slots = found_algebra(problem.slots, row_kinds(problem.linear.T, problem.capacities))
    return items.rank * slots.rank


def _with_twins_as_slots(items: Floats, points: Floats, linear: Floats) -> tuple[Assignment, Ints]:
    """A slot's own entry is that between two of its twins. Their diagonal becomes a linear cost."""
    n, kinds = len(points), row_kinds(linear.T, points.diagonal())
    classes = LabelledDigraph.from_labels(ranks(points + 0.0)).twins(kinds)
    first, last = first_places(classes), n - 1 - first_places(classes[::-1])
    slots = points[np.ix_(first, last)]
    rebuilt = slots[np.ix_(classes, classes)]
    np.fill_diagonal(rebuilt, points.diagonal())
    collision = (rebuilt != points).any() or (kinds != kinds[first][classes]).any()  # of hashes
    moved = _shifted(linear[:, first], items.diagonal(), points.diagonal()[first], slots.diagonal())
    if collision or moved is None:
        return Assignment(items, points, linear=linear), np.arange(n)
    return Assignment(items, slots, np.bincount(classes), linear=moved), classes


def _shifted(linear: Floats, weights: Floats, old: Floats, new: Floats) -> Floats | None:
    """Add ``weights[i] * (old[a] - new[a])`` to ``linear[i, a]``; None if that might round."""
    i, a = np.nonzero(np.outer(weights != 0, old != new))
    whole = not any((part % 1).any() for part in (linear[i, a], weights[i], old[a], new[a]))
    size = np.abs(linear[i, a]) + np.abs(weights[i]) * (np.abs(old[a]) + np.abs(new[a]))
    return linear + np.outer(weights, old - new) if whole and (size < 2.0**53).all() else None
