"""A model as a pencil: "minimise c . x with F_0 + x_1 F_1 + ... semidefinite".

There are two ways. With its equations solved, the model is a pencil in the variables that stay
free. Its dual is a pencil in the multipliers. Whichever has fewer variables is the cheaper.
"""

import itertools
from abc import ABC, abstractmethod
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import LinearOperator, lsmr

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import require_memory
from cohalg.reduce.affine import affine_hull
from cohalg.reduce.arrays import linear_rows
from cohalg.reduce.conic import AffineHull, row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.projection import FaceProjection
from cohalg.solvers.safe import Multipliers
from cohalg.solvers.scaling import Blocks, Signs

_CONSTANT = 1e-11  # a row that the free variables move by less than this is left out
_DEPENDENT = 1e-13  # the squared distance from the others' span below which a unit row is in it


def free_variables(model: Model) -> float:
    """About how many variables the smaller pencil has."""
    if model.parametrisation:
        return model.parametrisation.free
    return min(_counts(model))


def memory_estimate(model: Model, free: float) -> float:
    """Bytes for the pencil's matrices, their scaled triangles, and the Schur complement."""
    return 8.0 * free * (4.5 * model.variables + 4 * free)


def smaller_pencil(model: Model, memory_limit: float) -> "Pencil":
    """Build the pencil that has fewer variables."""
    primal, dual = _counts(model)
    if model.parametrisation or primal <= dual:
        return Primal(model, memory_limit)
    return Dual(model, memory_limit)


def _counts(model: Model) -> tuple[int, int]:
    """The fewest variables that the equations can leave free, and the number of multipliers."""
    equations = len(model.equations) + int(model.zero.sum())
    signs = len(model.inequalities) + int(model.nonnegative.sum())
    return max(model.variables - equations, 0), equations + signs


class Pencil(ABC):
    """Minimise ``start + cost . x``, which varies by about ``spread``, with x in the ``cones``.

    The least value is ``sign`` times the model's. The first cone holds the linear inequalities.
    """

    cost: Floats
    start: float
    spread: float
    sign: int

    def __init__(self, model: Model, hull: AffineHull, signs: Signs, memory_limit: float) -> None:
        need = memory_estimate(model, hull.directions.shape[1])
        require_memory("the solver schur", need, memory_limit)
        self._model, self._hull = model, hull
        stacks, self._members = _stacks(model, hull, *self._uncertainty())
        self.cones: list[Signs | Blocks] = [signs, *stacks]

    @abstractmethod
    def _uncertainty(self) -> tuple[Floats, float]:
        """The size of each cone's F_0, and the share of it within which it counts as singular."""

    @abstractmethod
    def point(self, x: Floats, duals: list[Floats]) -> Floats:
        """The model's point, from an iterate with its dual variables for each cone."""

    @abstractmethod
    def multipliers(self, x: Floats, duals: list[Floats]) -> Multipliers:
        """The model's multipliers, from such an iterate."""

    def _from_faces(self, duals: list[Floats]) -> Floats:
        """The adjoint of `Model.on_faces`, at the dual variables of the blocks."""
        members, blocks = itertools.chain(*self._members), itertools.chain(*duals[1:])
        by_cone = dict(zip(members, blocks, strict=True))
        faces = (cone.face for cone in self._model.cones)
        entries = [(face @ by_cone[j] @ face.T).ravel() for j, face in enumerate(faces)]
        return np.asarray(np.concatenate(entries) @ self._model.to_blocks)


class Primal(Pencil):
    """The model itself, in the variables that its equations leave free."""

    sign = 1

    def __init__(self, model: Model, memory_limit: float) -> None:
        hull = affine_hull(model, memory_limit)
        equations, signs = linear_rows(model)
        self._equations, self._rows = equations.matrix, signs.matrix
        moves = sparse.csr_array(self._rows @ hull.directions)
        reach = abs(self._rows) @ abs(hull.directions).sum(axis=1)
        self._kept = np.flatnonzero(abs(moves).sum(axis=1) > _CONSTANT * reach)
        slacks = self._rows @ hull.start - signs.sides
        super().__init__(model, hull, Signs(slacks[self._kept], moves[self._kept]), memory_limit)
        self.cost = model.cost @ hull.directions
        self.start = float(model.cost @ hull.start) + model.constant
        spread = np.abs(model.cost) @ np.abs(hull.start) or np.linalg.norm(model.cost)
        self.spread = float(spread) or 1.0

    def _uncertainty(self) -> tuple[Floats, float]:
        """F_0 is a sum, in which the terms may cancel up to the error of the block map."""
        terms = abs(self._model.to_blocks) @ np.abs(self._hull.start)
        return np.maximum.reduceat(terms, _starts(self._model)[:-1]), 10 * self._model.error

    def point(self, x: Floats, duals: list[Floats]) -> Floats:
        return np.asarray(self._hull.start + self._hull.directions @ x)

    def multipliers(self, x: Floats, duals: list[Floats]) -> Multipliers:
        weights = np.zeros(self._rows.shape[0])
        weights[self._kept] = duals[0]
        unexplained = self._model.cost - weights @ self._rows - self._from_faces(duals)
        return _multipliers(self._model, self._equation_weights(unexplained), weights)

    def _equation_weights(self, remainder: Floats) -> Floats:
        """Weigh the equations and the zeros so that they add up to ``remainder`` on the faces."""
        rows = self._equations
        if (own := _own_columns(self._model, rows)) is not None:
            return np.asarray(remainder[own] / rows[:, own].diagonal())
        lengths = row_norms(rows)
        columns = sparse.csr_array(rows.T / lengths)
        across, onto = sparse.csr_array(columns.T), FaceProjection(self._model)
        operator = LinearOperator(
            columns.shape, lambda w: onto(columns @ w), lambda y: across @ onto(y), dtype=np.float64
        )
        found = lsmr(operator, onto(remainder), atol=1e-14, btol=1e-14, conlim=0, maxiter=1000)
        return np.asarray(found[0] / lengths)


class Dual(Pencil):
    """Maximise the weighted right-hand sides, with the cost less the weighted rows in the cone."""

    sign = -1

    def __init__(self, model: Model, memory_limit: float) -> None:
        (equations, targets), (signs, floors) = ((r.matrix, r.sides) for r in linear_rows(model))
        need = memory_estimate(model, len(targets) + len(floors))
        require_memory("the solver schur", need, memory_limit)
        self._count, self._kept = len(targets), _independent(model, equations)
        rows = sparse.vstack([equations[self._kept], signs], format="csr")
        self._lengths = row_norms(rows)
        hull = AffineHull(model.cost, sparse.csr_array(-rows.T / self._lengths))
        size = float(np.linalg.norm(model.cost)) or 1.0
        units = sparse.eye_array(rows.shape[0], format="csr")[len(self._kept) :]
        super().__init__(model, hull, Signs(np.zeros(len(floors)), units), memory_limit)
        self.cost = -np.append(targets[self._kept], floors) / self._lengths
        self.start = -model.constant
        self.spread = size * (float(np.abs(self.cost).sum()) or 1.0)

    def _uncertainty(self) -> tuple[Floats, float]:
        """F_0 is the cost, whose small blocks say nothing about the size of the solution."""
        return np.full(len(self._model.cones), np.linalg.norm(self._model.cost)), 1.0

    def point(self, x: Floats, duals: list[Floats]) -> Floats:
        return self._from_faces(duals)

    def multipliers(self, x: Floats, duals: list[Floats]) -> Multipliers:
        equations = np.zeros(self._count)
        equations[self._kept], signs = np.split(x / self._lengths, [len(self._kept)])
        return _multipliers(self._model, equations, signs)


def _multipliers(model: Model, equations: Floats, signs: Floats) -> Multipliers:
    """Sort the weights of the rows of `linear_rows`."""
    entries = np.zeros(model.dimension)
    equations, entries[model.zero] = np.split(equations, [len(model.equations)])
    entries[model.nonnegative] += signs[len(model.inequalities) :]
    return Multipliers(entries, equations, signs[: len(model.inequalities)])


def _own_columns(model: Model, rows: Sparse) -> Ints | None:
    """For each row a column in which it stands alone, if all have one and no cone has a face.

    Such a column gives the row's weight directly, however the rows are scaled. Of several, the
    one with the least entry is taken: an error then stays where it is relatively small.
    """
    stored = rows.tocoo()
    alone = np.flatnonzero((np.bincount(stored.col)[stored.col] == 1) & (stored.data != 0))
    alone = alone[np.argsort(np.abs(stored.data[alone]), kind="stable")]
    owners, first = np.unique(stored.row[alone], return_index=True)
    if rows.shape[0] and not (model.is_whole and len(owners) == rows.shape[0]):
        return None
    return np.asarray(stored.col[alone[first]], dtype=np.int64)


def _independent(model: Model, rows: Sparse) -> Ints:
    """Choose rows that span all of them on the faces, by a pivoted Cholesky factorisation."""
    if not rows.shape[0]:
        return np.zeros(0, dtype=np.int64)
    units = sparse.csr_array(rows.T / row_norms(rows))
    if not model.is_whole:
        onto = FaceProjection(model)
        units = np.column_stack([onto(units[:, [j]].toarray()[:, 0]) for j in range(rows.shape[0])])
    gram = units.T @ units
    _, pivots, rank, _ = lapack.dpstrf(gram.toarray() if model.is_whole else gram, tol=_DEPENDENT)
    return np.sort(pivots[:rank] - 1)


def _starts(model: Model) -> Ints:
    return np.cumsum([0] + [len(cone.face) ** 2 for cone in model.cones])


def _stacks(
    model: Model, hull: AffineHull, sizes: Floats, noise: float
) -> tuple[list[Blocks], list[list[int]]]:
    """The pencil on the faces, with the cones of one order stacked, and each stack's cones."""
    starts = _starts(model)
    columns = sparse.hstack([sparse.csr_array(hull.start[:, None]), hull.directions], format="csr")
    by_order = defaultdict(list)
    for index, cone in enumerate(model.cones):
        by_order[cone.order].append(index)
    stacks = []
    for order, members in by_order.items():
        pencil = np.empty((len(members), columns.shape[1], order, order))
        for place, index in enumerate(members):
            face = model.cones[index].face
            entries = (model.to_blocks[starts[index] : starts[index + 1]] @ columns).toarray()
            half = (face.T @ entries.reshape(len(face), -1)).reshape(order, len(face), -1)
            pencil[place] = (face.T @ half).transpose(2, 0, 1)
        stacks.append(Blocks(pencil, sizes[members], noise))
    return stacks, list(by_order.values())
