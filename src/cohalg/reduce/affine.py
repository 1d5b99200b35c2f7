"""Solving a model's linear equations, for the tools that need free variables."""

import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.limits import require_memory
from cohalg.reduce.conic import AffineHull, ConicProgram, Rows, row_norms

DEPENDENT = 1e-9  # a row of length 1 that shrinks below this follows from the others
BYTES_PER_NUMBER = 60
_NEGLIGIBLE = 1e-13


def affine_hull(model: ConicProgram, memory_limit: float) -> AffineHull:
    """Solve the equations of a model with cones. If they clash, some are left unmet."""
    if model.parametrisation:
        return model.parametrisation.solve()
    span = sparse.eye_array(model.dimension, format="csr") if model.is_whole else _span(model)
    equations = unit_rows(model.equations, np.flatnonzero(model.zero))
    need = BYTES_PER_NUMBER * float(len(equations)) * model.variables
    require_memory("solving the equations", need, memory_limit)
    start, directions, _ = solutions((equations.matrix @ span).toarray(), equations.sides)
    return AffineHull(span @ start, sparse.csr_array(span @ directions))


def _span(model: ConicProgram) -> Sparse:
    """A basis of the faces. The real form of a complex or quaternion block has entries to spare."""
    span = model.from_triangles
    if all(block.field == "R" for block in model.blocks):
        return span
    triangle, pivots = linalg.qr(span.toarray(), mode="r", pivoting=True)
    return span[:, pivots[: (np.abs(triangle.diagonal()) > DEPENDENT).sum()]]


def unit_rows(rows: Rows, entries: Ints) -> Rows:
    """The rows scaled to length 1, then one row that compares each of ``entries`` with 0."""
    scale = 1 / row_norms(rows.matrix)
    units = sparse.eye_array(rows.matrix.shape[1], format="csr")[entries]
    matrix = sparse.vstack([rows.matrix.multiply(scale[:, None]), units], format="csr")
    return Rows(matrix, np.pad(rows.sides * scale, (0, len(entries))))


def solutions(
    matrix: Floats, sides: Floats, dependent: float = DEPENDENT
) -> tuple[Floats, Sparse, Ints]:
    """Solve the equations for as many variables as their rank, in terms of the free ones."""
    count = matrix.shape[1]
    start = np.zeros(count)
    if not matrix.size:
        return start, sparse.eye_array(count, format="csr"), np.arange(count)
    basis, triangle, pivots = linalg.qr(matrix, mode="economic", pivoting=True)
    rank = int((np.abs(triangle.diagonal()) > dependent).sum())
    right = np.column_stack([sides @ basis[:, :rank], -triangle[:rank, rank:]])
    solved = linalg.solve_triangular(triangle[:rank, :rank], right)
    start[pivots[:rank]] = solved[:, 0]
    # A solver would take rounding noise for the scale of a block. The equations can do without it.
    clean = np.where(np.abs(start) > _NEGLIGIBLE * np.abs(start).max(), start, 0.0)
    if (np.abs(matrix @ clean - sides) <= DEPENDENT * (np.abs(matrix) @ np.abs(clean))).all():
        start = clean
    stacked = sparse.vstack([pruned(solved[:, 1:]), sparse.eye_array(count - rank)], format="csr")
    return start, stacked[np.argsort(pivots)], pivots[rank:]


def pruned(matrix: Sparse) -> Sparse:
    kept = sparse.csr_array(matrix)
    kept.data[np.abs(kept.data) < _NEGLIGIBLE] = 0
    kept.eliminate_zeros()
    return kept
