"""Clarabel, called directly."""

import time
from typing import Any

import clarabel
import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import Floats, Ints, Sparse
from cohalg.errors import SolverError
from cohalg.reduce.conic import row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.request import Answer, Request
from cohalg.solvers.safe import Multipliers

_FAER_FROM = 150  # variables from which the supernodal factorisation is faster than QDLDL
_DEPENDENT = 1e-10  # how near a unit row may be to the span of the others, to count as in it
_STATUS = {
    "Solved": "converged",
    "AlmostSolved": "inaccurate",
    "MaxTime": "time limit",
    "MaxIterations": "iteration limit",
    "PrimalInfeasible": "infeasible",
    "AlmostPrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "AlmostDualInfeasible": "unbounded",
}


def memory_estimate(model: Model) -> float:
    """Bytes for the KKT factor, which is dense on the cones' variables and their duals."""
    return 100.0 * model.variables**2


def run(model: Model, request: Request) -> Answer:
    """Solve in Clarabel's form: minimise q'x with Ax + s = b and s in a product of cones."""
    span, count = model.from_triangles, model.variables
    zeros = sparse.eye_array(model.dimension, format="csr")[np.flatnonzero(model.zero)]
    equations = sparse.vstack([model.equations.matrix, zeros], format="csr")
    targets = np.append(model.equations.sides, np.zeros(zeros.shape[0]))
    kept = _independent(equations, targets, span)
    groups = [
        equations[kept] @ span,
        model.inequalities.matrix @ span,
        span[np.flatnonzero(model.nonnegative)],
        sparse.eye_array(count),
    ]
    heights = [group.shape[0] for group in groups]
    sides = [targets[kept], model.inequalities.sides, np.zeros(heights[2] + count)]
    cones = [
        clarabel.ZeroConeT(heights[0]),
        clarabel.NonnegativeConeT(heights[1] + heights[2]),
        *(clarabel.PSDTriangleConeT(cone.order) for cone in model.cones),
    ]
    cost = model.cost @ span
    scale = float(np.abs(cost).max()) or 1.0
    try:
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix((count, count)),
            cost / scale,
            sparse.csc_matrix(-sparse.vstack(groups)),
            -np.concatenate(sides),
            cones,
            _settings(request, count),
        ).solve()
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how a Rust panic arrives
            raise
        raise SolverError(f"Clarabel failed: {error}") from None
    duals = np.split(np.array(solution.z) * scale, np.cumsum(heights))
    entries, weights = np.zeros(model.dimension), np.zeros(len(targets))
    weights[kept] = duals[0]
    weights, entries[model.zero] = np.split(weights, [len(model.equations)])
    entries[model.nonnegative] = duals[2]
    return Answer(
        point=span @ np.array(solution.x),
        multipliers=Multipliers(entries, weights, duals[1]),
        status=_STATUS.get(str(solution.status), "stalled"),
        iterations=solution.iterations,
    )


def _independent(equations: Sparse, sides: Floats, span: Sparse) -> Ints:
    """Choose equations that imply all the others on the face, which ``span`` parametrises.

    The face makes many equations dependent. Each such one is a zero pivot in Clarabel's KKT
    matrix, and what Clarabel puts in its place can spoil the step. A row is taken with its
    right-hand side, so that a contradiction stays.
    """
    scale = 1 / row_norms(equations)
    distances = scale * sides
    distances /= np.abs(distances).max(initial=0) or 1.0
    rows = sparse.hstack(
        [sparse.diags_array(scale) @ equations @ span, sparse.csr_array(distances[:, None])],
        format="csr",
    )
    kept, batch = np.zeros(0, dtype=np.int64), 2 * rows.shape[1]  # batches limit the memory
    for start in range(0, len(sides), batch):
        candidates = np.append(kept, np.arange(start, min(start + batch, len(sides))))
        triangle, pivots = linalg.qr(rows[candidates].toarray().T, mode="r", pivoting=True)
        rank = np.count_nonzero(np.abs(triangle.diagonal()) > _DEPENDENT)
        kept = np.sort(candidates[pivots[:rank]])
    return kept


def _settings(request: Request, variables: int) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.direct_solve_method = "faer" if variables >= _FAER_FROM else "qdldl"
    # Refinement takes nearly half of the time, and changes a bound by about 1e-5.
    settings.iterative_refinement_enable = variables < _FAER_FROM or request.allowed_gap(0) < 1e-4
    settings.chordal_decomposition_enable = False
    # The safe bound loses the dual residual times the trace, so ask for more than is needed.
    settings.tol_feas = min(request.tolerance / 1000, 1e-8)
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas
    settings.time_limit = max(request.deadline - time.monotonic(), 0.0)
    if request.max_iterations is not None:
        settings.max_iter = request.max_iterations
    return settings
