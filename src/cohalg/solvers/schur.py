"""A primal-dual interior-point method for models with few free variables or few constraints.

It works on a pencil, "minimise c . x with F_0 + x_1 F_1 + ... semidefinite", with dense blocks.
Each step solves a system of the order of x, the Schur complement, in the scaling of Nesterov and
Todd and with Mehrotra's corrector.
"""

import itertools
import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from cohalg._arrays import Floats
from cohalg.reduce.arrays import linear_rows
from cohalg.reduce.conic import row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.pencils import Pencil, free_variables, memory_estimate, smaller_pencil
from cohalg.solvers.request import Answer, Request
from cohalg.solvers.safe import safe_bound
from cohalg.solvers.scaling import Blocks, Signs

_MAX_ITERATIONS = 150
_AIM = 0.02  # the share of the allowed gap to aim for, as a further digit costs only one step
_LONGEST_STEP = 20.0  # seconds
_NEAR = 1e-6
_ROUNDING = 1e-9  # of the size of the objective's terms, which can cancel to far less
_KEPT = 12  # iterates among which the multipliers are chosen
_PATIENCE = 6  # steps without a better iterate
_QR_WORK = 3e8  # up to this many operations a step uses QR, which does not square the condition


class _Iterate(NamedTuple):
    """A point, its dual variables for each cone, and how far its value may be from the optimum."""

    x: Floats
    duals: list[Floats]
    error: float
    step: int


def step_seconds(model: Model) -> float:
    """About how long one step takes."""
    free, products = free_variables(model), sum(12.0 * cone.order**3 for cone in model.cones)
    return 5e-3 + 4e-11 * free * (free * (model.variables + free) + products)


def is_affordable(model: Model, memory_limit: float) -> bool:
    """Whether the model fits, and a step is short enough to beat a first-order method."""
    fits = memory_estimate(model, free_variables(model)) <= memory_limit
    return fits and step_seconds(model) <= _LONGEST_STEP


def run(model: Model, request: Request) -> Answer:
    """Solve the smaller pencil, and take the multipliers from one of its last iterates."""
    pencil = smaller_pencil(model, request.memory_limit)
    (*path, best), status, iterations = _follow(pencil, request)
    point, multipliers = pencil.point(best.x, best.duals), pencil.multipliers(best.x, best.duals)
    lost_in_rounding = best.error <= _ROUNDING * (np.abs(model.cost) @ np.abs(point))
    if status == "stalled" and model.is_ill_scaled and lost_in_rounding:
        status = "inaccurate"
    solved = status in ("converged", "inaccurate")
    if solved and not model.parametrisation and _breaks_rows(model, point, request):
        status = "stalled"
    if model.is_ill_scaled:
        # An earlier remainder is more clearly definite, which can save more than its gap costs.
        value, lower = float(model.cost @ point) + model.constant, safe_bound(model, multipliers)
        for earlier in reversed(path):
            if value - lower <= max(earlier.error / 10, request.allowed_gap(value)):
                break
            other = pencil.multipliers(earlier.x, earlier.duals)
            if (bound := safe_bound(model, other)) > lower:
                lower, multipliers = bound, other
    return Answer(point, multipliers, status, iterations)


def _breaks_rows(model: Model, point: Floats, request: Request) -> bool:
    """Whether a row is unmet. A pencil leaves out those that others decide, even if they clash."""
    equations, signs = (
        (rows.sides - rows.matrix @ point) / row_norms(rows.matrix) for rows in linear_rows(model)
    )
    worst = max(np.abs(equations).max(initial=0), signs.max(initial=0))
    return bool(worst > 10 * request.tolerance * (np.linalg.norm(point) + request.unit))


def _follow(pencil: Pencil, request: Request) -> tuple[list[_Iterate], str, int]:
    """Return the last iterates that beat all before them, the status and the steps made."""
    cost, cones = pencil.cost, pencil.cones
    x, degree = np.zeros(len(cost)), sum(cone.degree for cone in cones)
    for cone in cones:
        cone.begin(10 * pencil.spread / degree)
    best = _Iterate(x, [cone.dual() for cone in cones], math.inf, 0)
    path, status, step = deque([best], _KEPT), "stalled", 0
    try:
        for step in itertools.count():
            for cone in cones:
                cone.scale(x)
            solve = _factored(cones)
            unmet = cost - sum(cone.pull(cone.centre) for cone in cones)
            gap, value = sum(float(c.centre @ c.centre) for c in cones), pencil.start + cost @ x
            # What the two residuals may change the objective by. The first sees the dual's.
            length = np.linalg.norm(np.concatenate([cone.centre for cone in cones]))
            off = np.linalg.norm(np.concatenate([cone.residual for cone in cones]))
            doubt = math.sqrt(abs(unmet @ solve(unmet))) * length + off * length
            doubt += abs(float(unmet @ x))
            if (error := gap + doubt) < best.error:
                path.append(best := _Iterate(x, [cone.dual() for cone in cones], error, step))
            if stop := _verdict(request, pencil.sign * float(value), error, doubt, step):
                status = stop
                break
            # Far from the optimum the error is no steady guide, since the scaling still changes.
            near = best.error < _NEAR * pencil.spread
            if (near and step > best.step + _PATIENCE) or not math.isfinite(error):
                break
            x = x + _advance(cones, solve, unmet, gap / degree)
    except np.linalg.LinAlgError:
        pass
    allowed = request.allowed_gap(pencil.start + float(cost @ best.x))
    if status == "stalled" and best.error <= allowed:
        status = "converged"
    return list(path), status, step


def _verdict(request: Request, value: float, error: float, doubt: float, step: int) -> str:
    threshold = request.threshold
    if error <= request.allowed_gap(value) * _AIM:
        return "converged"
    if threshold is not None and doubt < error / 100 and abs(value - threshold) > 20 * error:
        return "above threshold" if value > threshold else "below threshold"
    if time.monotonic() >= request.deadline:
        return "time limit"
    return "iteration limit" if step >= (request.max_iterations or _MAX_ITERATIONS) else ""


def _factored(cones: list[Signs | Blocks]) -> Callable[[Floats], Floats]:
    """Factor the Schur complement G'G, where G holds the scaled pencil; return its solver."""
    free = cones[0].scaled.shape[1]
    if not free:
        return np.copy
    if sum(cone.scaled.shape[0] for cone in cones) * free**2 <= _QR_WORK:
        parts: list[Any] = [cone.scaled for cone in cones]
        dense = [part.toarray() if sparse.issparse(part) else part for part in parts]
        factor = np.linalg.qr(np.concatenate(dense), mode="r")
    else:
        schur = cones[0].gram()
        for cone in cones[1:]:
            schur += cone.gram()
        for ridge in 10.0 ** np.arange(-15, -6, 2):
            schur[np.diag_indices(free)] *= 1 + ridge
            factor, failed = linalg.lapack.dpotrf(schur)
            if not failed:
                break
        else:
            raise np.linalg.LinAlgError
    return lambda right: np.asarray(linalg.lapack.dpotrs(factor, right)[0])


def _advance(
    cones: list[Signs | Blocks], solve: Callable[[Floats], Floats], unmet: Floats, mu: float
) -> Floats:
    """Take one predictor-corrector step in the cones, and return that of x."""

    def direction(
        aims: list[Floats], refinements: int
    ) -> tuple[Floats, list[Floats], list[Floats]]:
        """Solve ds = G dx + residual, ds + dz = aim, G'dz = unmet."""
        dx = np.zeros(len(unmet))
        primal = [cone.residual for cone in cones]
        for _ in range(1 + refinements):
            pulls = (c.pull(aim - ds) for c, aim, ds in zip(cones, aims, primal, strict=True))
            more = solve(sum(pulls) - unmet)
            primal = [ds + cone.scaled @ more for cone, ds in zip(cones, primal, strict=True)]
            dx += more
        return dx, primal, [aim - ds for aim, ds in zip(aims, primal, strict=True)]

    def reach(moves: list[Floats]) -> float:
        return 1 / max(1e-3, *(cone.strain(m) for cone, m in zip(cones, moves, strict=True)))

    _, primal, dual = direction([-cone.centre for cone in cones], 0)
    short = min(reach(primal), reach(dual), 1.0)
    target = mu * (1 - short) ** (3 if short > 0.3 else 1)
    aims = [cone.aim(target, ds, dz) for cone, ds, dz in zip(cones, primal, dual, strict=True)]
    dx, primal, dual = direction(aims, 1)
    alpha, beta = (min((0.9 + 0.09 * short) * reach(moves), 1.0) for moves in (primal, dual))
    for cone, ds, dz in zip(cones, primal, dual, strict=True):
        cone.move(alpha * ds, beta * dz)
    return alpha * dx
