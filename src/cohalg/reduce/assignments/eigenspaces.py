"""The doubly nonnegative relaxation on a family's scheme, in numbers that do not grow with n.

Orthonormal coordinates span a factor of sqrt(n), which a huge family turns into rounding error.
Here Y is written by its share W_j of each eigenspace j. With the slots scaled as in `dnn`, the
probabilities of a pair in relation r are the sum of W_j times the cosine P[j, r] / P[0, r].
"""

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import EPSILON, Floats, Ints
from cohalg.errors import LimitError
from cohalg.limits import require_memory
from cohalg.reduce.assignments.orbits import OrbitProblem
from cohalg.reduce.conic import Cone, Rows, unfolding
from cohalg.reduce.model import Model, unchanged
from cohalg.schemes.blocks.decomposition import Block

_LEAST_SHARE = 10**9
_NO_MATRIX = "the family has too many vertices to number the entries of its matrix"


@dataclass(frozen=True, eq=False)
class EigenspaceLifting:
    """After the trace, the model's rows are the probabilities of each relation's pairs."""

    problem: OrbitProblem
    #: The root of the share of the items that each slot takes.
    roots: Floats

    def forms(self, equations: Floats, inequalities: Floats) -> Floats:
        """The cost less these multiples of the rows, on the axes (relation, slot, slot)."""
        k, algebra = len(self.roots), self.problem.algebra
        own = np.zeros(k * (k + 1) // 2)
        own[_is_off_diagonal(k)] = equations[1:]
        taken = (unfolding(k) @ np.append(own, inequalities).reshape(algebra.rank, -1).T).T
        taken = taken.reshape(-1, k, k) / np.outer(self.roots, self.roots)
        slots = (self.problem.slots + self.problem.slots.T) / 2
        costs = self.problem.items[:, None, None] * slots
        return np.asarray(costs - taken / algebra.sizes.astype(np.float64)[:, None, None])

    @property
    def order(self) -> NoReturn:
        raise LimitError(_NO_MATRIX)

    def lift(self, point: Floats) -> NoReturn:
        raise LimitError(_NO_MATRIX)

    def entries(self, rows: Ints, columns: Ints) -> NoReturn:
        raise LimitError(_NO_MATRIX)


def eigenspace_model(problem: OrbitProblem, memory_limit: float) -> Model:
    """Build the relaxation on a symmetric scheme with integer eigenvalues, and no linear costs.

    Relation 0 is the identity, and no slot is empty.
    """
    algebra, k = problem.algebra, len(problem.slots)
    if min(problem.capacities.tolist()) * _LEAST_SHARE < algebra.n:
        raise LimitError("a part with under a billionth of the vertices would be lost in rounding")
    require_memory("the model", 200.0 * (algebra.rank * k) ** 2, memory_limit)
    table: Any = algebra.eigenmatrix.astype(object)  # its first row holds the valencies
    cosines = (table / table[0]).astype(np.float64)
    roots = np.sqrt((problem.capacities.astype(object) / algebra.n).astype(np.float64))
    fold, identity = unfolding(k).T, np.eye(k).ravel()
    slots = fold @ (problem.slots * np.outer(roots, roots)).ravel()
    eigenvalues = (table @ problem.items.astype(np.int64).astype(object)).astype(np.float64)

    # The constant vectors hold the slots' shares, and the others sum to 0 over the slots.
    faces = [roots[:, None], *[linalg.null_space(roots[None])] * (algebra.rank - 1)]
    cones = [Cone.on_face(face, Block(k, 1, "R"), 4 * k * EPSILON) for face in faces]
    pairs = sparse.csr_array(sparse.kron(cosines.T, sparse.eye_array(len(slots))))
    trace = sparse.csr_array(np.tile(fold @ identity, algebra.rank)[None])
    equations = sparse.vstack([trace, pairs[np.flatnonzero(_is_off_diagonal(k))]], format="csr")
    nothing = np.zeros(pairs.shape[1], dtype=bool)
    return Model(
        cost=float(algebra.n) * np.kron(eigenvalues, slots),
        constant=0.0,
        to_blocks=sparse.block_diag([fold.T] * algebra.rank, format="csr"),
        cones=tuple(cones),
        nonnegative=nothing,
        zero=nothing,
        equations=Rows(equations, k * np.eye(1, equations.shape[0])[0]),
        inequalities=Rows(pairs[len(slots) :], np.zeros(pairs.shape[0] - len(slots))),
        trace_range=(float(k), float(k)),
        error=4 * EPSILON,
        slack=0.0,
        lifting=EigenspaceLifting(problem, roots),
        data_error=16 * EPSILON,
        under_groups=unchanged,
    )


def _is_off_diagonal(k: int) -> Any:
    """Over the triangle of `unfolding`."""
    return np.not_equal(*np.tril_indices(k))
