"""The numbers of a reduced model: a small conic program that knows nothing of its solver."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import Bools, Floats, Ints, Sparse
from cohalg.schemes.blocks.decomposition import UNITS, Block

_NEGLIGIBLE = 1e-11


@dataclass(frozen=True, eq=False)
class Cone:
    """The matrices V R V' with R positive semidefinite, for an orthonormal V, the ``face``.

    ``block`` is the type of R, and ``tilt`` bounds the angle between V's span and the true face.
    """

    face: Floats
    block: Block
    tilt: float = 0.0

    @classmethod
    def on_face(cls, face: Floats, whole: Block, tilt: float) -> "Cone":
        """The cone on a subspace of the block ``whole``."""
        size = -(-face.shape[1] // len(UNITS[whole.field]))
        return cls(face, Block(size, whole.multiplicity, whole.field), tilt)

    @property
    def order(self) -> int:
        """The order of R as a real matrix."""
        return int(self.face.shape[1])


@dataclass(frozen=True, eq=False)
class Rows:
    """Linear constraints that compare ``matrix @ y`` with ``sides``."""

    matrix: Sparse
    sides: Floats

    def __len__(self) -> int:
        return len(self.sides)

    @classmethod
    def none(cls, dimension: int) -> "Rows":
        """No constraints on a vector of that length."""
        return cls(sparse.csr_array((0, dimension)), np.zeros(0))


@dataclass(frozen=True, eq=False)
class AffineHull:
    """The y = ``start + directions @ x`` that meet a model's equations, zeros and faces."""

    start: Floats
    directions: Sparse

    def itself(self) -> "AffineHull":
        """Serves as the ``solve`` of a `Parametrisation`, where the hull is at hand."""
        return self


@dataclass(frozen=True, eq=False)
class Parametrisation:
    """How to solve equations whose structure is known, and about how many variables stay free."""

    solve: Callable[[], AffineHull]
    free: float


@dataclass(frozen=True, eq=False)
class Summands:
    """Y is block diagonal, and these say in which block each coordinate and each cone lies.

    It also promises that the data lies in the algebra exactly, and that each number of the cost
    and the rows is right to 4 units in the last place. So no error passes between the blocks.
    """

    coordinates: Ints
    cones: Ints


class Lifting(Protocol):
    """The original problem's matrices, as seen from a model."""

    def lift(self, point: Floats) -> Any:
        """Return the matrix, or the variables' values, whose coordinates are ``point``."""

    @property
    def order(self) -> int:
        """The order of that matrix."""

    def entries(self, rows: Ints, columns: Ints) -> tuple[Sparse, Floats]:
        """Return A and b with ``lift(point)[rows, columns] = A @ point + b``."""


@dataclass(frozen=True, eq=False, repr=False)
class ConicProgram:
    """A semidefinite program, reduced by symmetry and to its face.

    ::

        minimise    cost . y + constant
        subject to  y = to_blocks' (V_1 R_1 V_1', V_2 R_2 V_2', ...),  each R_j semidefinite
                    y[nonnegative] >= 0,  y[zero] = 0
                    equations.matrix y = equations.sides
                    inequalities.matrix y >= inequalities.sides

    The vector y holds a symmetric matrix Y of the algebra in an orthonormal basis, with one
    coordinate for each relation and its transpose.
    """

    cost: Floats
    constant: float
    to_blocks: Sparse
    cones: tuple[Cone, ...]
    nonnegative: Bools
    zero: Bools
    equations: Rows
    inequalities: Rows
    #: Proved limits on the trace of a feasible Y.
    trace_range: tuple[float, float]
    #: A bound on the relative error of ``to_blocks``.
    error: float
    #: A bound on how far rounding of the data moves the objective at a feasible point.
    slack: float
    lifting: Lifting = field(repr=False)
    #: -1 if the user maximises: the cost and the constant are then the negatives of theirs.
    sign: int = 1
    #: A bound on the relative error of the cost and of any weighted sum of rows, before any
    #: cancellation, where ``slack`` does not cover it.
    data_error: float = 0.0
    #: No bound rests on this.
    parametrisation: Parametrisation | None = None
    summands: Summands | None = None
    #: Whether the solution's entries may span many digits, as with a user's own variables, or on
    #: very many points. It only guides the choice of a back end.
    is_ill_scaled: bool = False

    def __repr__(self) -> str:
        orders = sorted((cone.order for cone in self.cones), reverse=True)
        shown = ", ".join(map(str, orders[:8])) + (", ..." if len(orders) > 8 else "")
        return f"Model({self.dimension} entries, {len(orders)} blocks of orders {shown or 0})"

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The semidefinite blocks that remain after both reductions."""
        return tuple(cone.block for cone in self.cones)

    @property
    def dimension(self) -> int:
        """The number of distinct entries of Y."""
        return len(self.cost)

    @property
    def variables(self) -> int:
        """The number of entries in the upper triangles of all the R_j."""
        return sum(cone.order * (cone.order + 1) // 2 for cone in self.cones)

    @cached_property
    def is_whole(self) -> bool:
        """Whether the cones span every y: no face has taken a direction away."""
        whole = all(cone.order == len(cone.face) for cone in self.cones)
        entries = sum(b.size + b.real_order * (b.size - 1) // 2 for b in self.blocks)
        return whole and entries == self.dimension

    @property
    def fixed_trace(self) -> float | None:
        """The trace of Y, if the constraints leave it one positive value, up to rounding."""
        least, most = self.trace_range
        return most if 0 < most * (1 - 1e-9) <= least else None

    def on_faces(self, point: Floats) -> list[Floats]:
        """Return V' B V for each block B of ``point``, times the root of its multiplicity."""
        entries, done, parts = self.to_blocks @ point, 0, []
        for cone in self.cones:
            size = len(cone.face)
            block = entries[done : done + size * size].reshape(size, size)
            parts.append(cone.face.T @ block @ cone.face)
            done += size * size
        return parts

    @cached_property
    def from_triangles(self) -> Sparse:
        """The sparse matrix P with y = P x, where x parametrises the cones for an LMI solver.

        For each cone, x holds the upper triangle of a semidefinite matrix, column by column,
        with the entries off the diagonal times the root of 2. That matrix is congruent to R,
        in a sparse basis of the face.
        """
        spans = [_triangle_span(_sparse_basis(cone.face)) for cone in self.cones]
        matrix = sparse.csr_array(self.to_blocks.T @ sparse.block_diag(spans, format="csr"))
        matrix.data[np.abs(matrix.data) < _NEGLIGIBLE] = 0
        matrix.eliminate_zeros()
        return matrix

    @property
    def to_triangles(self) -> Sparse:
        """The inverse of `from_triangles`, for a y on the faces."""
        picks = []
        for cone in self.cones:
            rows = sparse.eye_array(len(cone.face), format="csr")[pivots(cone.face)]
            picks.append(unfolding(cone.order).T @ sparse.kron(rows, rows))
        return sparse.csr_array(sparse.block_diag(picks) @ self.to_blocks)


def pivots(face: Floats) -> Ints:
    """Rows on which the face's basis is well conditioned."""
    return np.asarray(linalg.qr(face.T, mode="r", pivoting=True)[1][: face.shape[1]])


def _sparse_basis(face: Floats) -> Sparse:
    """A basis of the same span that is the identity on well-chosen rows."""
    basis = np.linalg.solve(face[pivots(face)].T, face.T).T
    return sparse.csr_array(np.where(np.abs(basis) > _NEGLIGIBLE, basis, 0))


def _triangle_span(basis: Sparse) -> Sparse:
    """The map from the scaled triangle of R to the entries of ``basis R basis'``."""
    return sparse.kron(basis, basis, format="csr") @ unfolding(basis.shape[1])


def unfolding(order: int) -> Sparse:
    """The map from the scaled triangle of a symmetric matrix to all its entries."""
    column, row = np.tril_indices(order)
    weight = np.where(row == column, 0.5, np.sqrt(0.5))
    places = np.concatenate([row * order + column, column * order + row])
    return sparse.csr_array((np.tile(weight, 2), (places, np.tile(np.arange(len(row)), 2))))


def row_norms(matrix: Sparse) -> Floats:
    """The norm of each row, or 1 for a row of zeros."""
    norms = np.sqrt(matrix.multiply(matrix).sum(axis=1))
    return np.where(norms > 0, norms, 1.0)
