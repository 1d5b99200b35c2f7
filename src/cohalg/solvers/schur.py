"""A primal-dual interior-point method for models with few free variables and dense blocks.

With the equations solved, a model reads "minimise c . x with F_0 + x_1 F_1 + ... semidefinite".
Each step solves a system of the order of x, the Schur complement, in the scaling of Nesterov and
Todd and with Mehrotra's corrector.
"""

import itertools
import math
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, lsmr

from cohalg._arrays import Floats, Sparse
from cohalg.limits import require_memory
from cohalg.reduce.affine import affine_hull
from cohalg.reduce.conic import AffineHull, row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.projection import FaceProjection
from cohalg.solvers.request import Answer, Request
from cohalg.solvers.safe import Multipliers
from cohalg.solvers.scaling import Blocks, Signs

_MAX_ITERATIONS = 150
_AIM = 0.02  # the share of the allowed gap to aim for, as a further digit costs only one step
_LONGEST_STEP = 20.0  # seconds
_NEAR = 1e-6
_PATIENCE = 6  # steps without a better iterate
_QR_WORK = 3e8  # up to this many operations a step uses QR, which does not square the condition
_CONSTANT = 1e-11  # a row that the free variables move by less than this is left out


def memory_estimate(model: Model, free: float) -> float:
    """Bytes for the pencil's matrices, their scaled triangles, and the Schur complement."""
    return 8.0 * free * (4.5 * model.variables + 4 * free)


def step_seconds(model: Model) -> float:
    """About how long one step takes, on a model whose equations have a known structure."""
    assert model.parametrisation
    free, products = model.parametrisation.free, sum(12.0 * cone.order**3 for cone in model.cones)
    return 5e-3 + 4e-11 * free * (free * (model.variables + free) + products)


def is_affordable(model: Model, memory_limit: float) -> bool:
    """Whether such a model fits, and a step is short enough to beat a first-order method."""
    assert model.parametrisation
    fits = memory_estimate(model, model.parametrisation.free) <= memory_limit
    return fits and step_seconds(model) <= _LONGEST_STEP


def run(model: Model, request: Request) -> Answer:
    """Solve the equations, then the pencil; then find the equations' multipliers."""
    hull = affine_hull(model, request.memory_limit)
    need = memory_estimate(model, hull.directions.shape[1])
    require_memory("the solver schur", need, request.memory_limit)
    rows = sparse.vstack(
        [model.inequalities.matrix, sparse.eye_array(model.dimension).tocsr()[model.nonnegative]]
    ).tocsr()
    moves = sparse.csr_array(rows @ hull.directions)
    reach = abs(rows) @ abs(hull.directions).sum(axis=1)
    kept = np.flatnonzero(abs(moves).sum(axis=1) > _CONSTANT * reach)
    slacks = rows @ hull.start - np.pad(model.inequalities.sides, (0, int(model.nonnegative.sum())))
    signs, (stacks, members) = Signs(slacks[kept], moves[kept]), _stacks(model, hull)

    start = float(model.cost @ hull.start) + model.constant
    spread = float(np.abs(model.cost) @ np.abs(hull.start)) or float(np.linalg.norm(model.cost))
    x, duals, status, iterations = _iterate(
        model.cost @ hull.directions, start, spread or 1.0, [signs, *stacks], request
    )

    weights = np.zeros(len(slacks))
    weights[kept] = duals[0]
    blocks = dict(zip(itertools.chain(*members), itertools.chain(*duals[1:]), strict=True))
    explained = weights @ rows + _from_faces(model, [blocks[j] for j in sorted(blocks)])
    equations, entries = _equation_multipliers(model, model.cost - explained)
    entries[model.nonnegative] += weights[len(model.inequalities) :]
    multipliers = Multipliers(entries, equations, weights[: len(model.inequalities)])
    return Answer(hull.start + hull.directions @ x, multipliers, status, iterations)


def _stacks(model: Model, hull: AffineHull) -> tuple[list[Blocks], list[list[int]]]:
    """The pencil on the faces, with the cones of one order stacked, and each stack's cones."""
    starts = np.cumsum([0] + [len(cone.face) ** 2 for cone in model.cones])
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
        stacks.append(Blocks(pencil))
    return stacks, list(by_order.values())


def _iterate(
    cost: Floats, start: float, spread: float, cones: list[Signs | Blocks], request: Request
) -> tuple[Floats, list[Floats], str, int]:
    """Return the best x met, its dual variables for each cone, the status and the steps made.

    The objective is ``start + cost . x``, and varies by about ``spread``.
    """
    x, degree = np.zeros(len(cost)), sum(cone.degree for cone in cones)
    for cone in cones:
        cone.begin(10 * spread / degree)
    best, best_error, best_step, status = (
        (x, [cone.dual() for cone in cones]),
        math.inf,
        0,
        "stalled",
    )
    step = 0
    try:
        for step in itertools.count():
            for cone in cones:
                cone.scale(x)
            solve = _factored(cones)
            unmet = cost - sum(cone.pull(cone.centre) for cone in cones)
            gap, value = sum(float(c.centre @ c.centre) for c in cones), start + float(cost @ x)
            # What the two residuals may change the objective by. The first sees the dual's.
            length = np.linalg.norm(np.concatenate([cone.centre for cone in cones]))
            off = np.linalg.norm(np.concatenate([cone.residual for cone in cones]))
            doubt = math.sqrt(abs(unmet @ solve(unmet))) * length + off * length
            doubt += abs(float(unmet @ x))
            if (error := gap + doubt) < best_error:
                best, best_error, best_step = (x, [cone.dual() for cone in cones]), error, step
            if stop := _verdict(request, value, error, doubt, step):
                status = stop
                break
            # Far from the optimum the error is no steady guide, since the scaling still changes.
            near = best_error < _NEAR * spread
            if (near and step > best_step + _PATIENCE) or not math.isfinite(error):
                break
            x = x + _advance(cones, solve, unmet, gap / degree)
    except np.linalg.LinAlgError:
        pass
    if status == "stalled" and best_error <= request.allowed_gap(start + float(cost @ best[0])):
        status = "converged"
    return *best, status, step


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


def _from_faces(model: Model, blocks: list[Floats]) -> Floats:
    """The adjoint of `Model.on_faces`."""
    pairs = zip(model.cones, blocks, strict=True)
    entries = np.concatenate([(cone.face @ block @ cone.face.T).ravel() for cone, block in pairs])
    return np.asarray(entries @ model.to_blocks)


def _equation_multipliers(model: Model, remainder: Floats) -> tuple[Floats, Floats]:
    """Weigh the equations and the zeros so that they add up to ``remainder`` on the faces."""
    zeros = sparse.eye_array(model.dimension, format="csr")[model.zero]
    rows: Sparse = sparse.vstack([model.equations.matrix, zeros], format="csr")
    entries = np.zeros(model.dimension)
    if not rows.shape[0]:
        return np.zeros(0), entries
    lengths = row_norms(rows)
    columns = sparse.csr_array(rows.T / lengths)
    across = sparse.csr_array(columns.T)
    onto = FaceProjection(model)
    operator = LinearOperator(
        columns.shape, lambda w: onto(columns @ w), lambda y: across @ onto(y), dtype=np.float64
    )
    weights = lsmr(operator, onto(remainder), atol=1e-14, btol=1e-14, conlim=0, maxiter=1000)[0]
    equations, entries[model.zero] = np.split(weights / lengths, [len(model.equations)])
    return equations, entries
