"""Clarabel, called directly."""

import time
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from cohalg.errors import SolverError
from cohalg.reduce.model import Model
from cohalg.solvers.request import Answer, Request
from cohalg.solvers.safe import Multipliers

_FAER_FROM = 150  # variables from which the supernodal factorisation is faster than QDLDL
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
    groups = [
        model.equations.matrix @ span,
        span[np.flatnonzero(model.zero)],
        model.inequalities.matrix @ span,
        span[np.flatnonzero(model.nonnegative)],
        sparse.eye_array(count),
    ]
    heights = [group.shape[0] for group in groups]
    sides = [np.zeros(height) for height in heights]
    sides[0], sides[2] = model.equations.sides, model.inequalities.sides
    cones = [
        clarabel.ZeroConeT(heights[0] + heights[1]),
        clarabel.NonnegativeConeT(heights[2] + heights[3]),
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
    entries = np.zeros(model.dimension)
    entries[model.zero], entries[model.nonnegative] = duals[1], duals[3]
    return Answer(
        point=span @ np.array(solution.x),
        multipliers=Multipliers(entries, duals[0], duals[2]),
        status=_STATUS.get(str(solution.status), "stalled"),
        iterations=solution.iterations,
    )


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
