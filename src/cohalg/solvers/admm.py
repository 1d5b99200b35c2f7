"""ADMM, in its Douglas-Rachford form, with an adaptive penalty and Anderson acceleration."""

import dataclasses
import itertools
import time

import numpy as np

from cohalg._arrays import Floats
from cohalg.reduce.conic import row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.anderson import Anderson
from cohalg.solvers.request import Answer, Iterate, Request
from cohalg.solvers.safe import Multipliers, safe_bound, shrunk
from cohalg.solvers.splitting import Step, split

_CHECK_EVERY = 15
_DIVERGENCE_EVERY = 10  # checks
_FAR = 1e7  # a point this many times larger than the data suggests counts as infinitely far
_MAX_ITERATIONS = 200_000
_PATIENCE = 3000  # iterations without a better bound, at least, after which ADMM gives up
_SHORTEST_EPOCH = 30  # iterations between changes of the penalty ...
_EPOCH_GROWTH = 1.3  # ... which become rarer by this factor


def run(model: Model, request: Request) -> Answer:
    """Iterate until the request is met. The best multipliers seen are kept throughout."""
    splitting = split(model)
    accelerator = Anderson(splitting.dimension)
    state = np.zeros(splitting.dimension)
    if request.start is None:
        penalty = _first_penalty(model)
    else:
        penalty = request.start.penalty
        state = splitting.embed(request.start.point)
        if len(request.start.slack) == len(state):
            state = state - request.start.slack / penalty
    nothing = Multipliers.zeros(model)
    termwise = dataclasses.replace(nothing, entries=model.cost)  # exact where the optimum is 0
    best = max(nothing, termwise, key=lambda multipliers: safe_bound(model, multipliers))
    lower, hopeless, last_gain = safe_bound(model, best), 0, 0
    anchor, epoch_end = None, _SHORTEST_EPOCH
    for iteration in itertools.count(1):
        step = splitting.step(state, penalty)
        late = time.monotonic() >= request.deadline
        spent = iteration >= (request.max_iterations or _MAX_ITERATIONS)
        if iteration % _CHECK_EVERY == 0 or late or spent or (iteration == 1 and request.start):
            multipliers = splitting.multipliers(step, penalty)
            if (bound := safe_bound(model, multipliers)) > lower or lower == -np.inf:
                lower, best, last_gain = bound, multipliers, iteration
            value, doubt, infeasibility = _estimate(model, step, multipliers, penalty)
            threshold = request.threshold
            below = (
                threshold is not None
                and value + 2 * doubt < threshold + request.allowed_gap(value)
                and infeasibility < 3e-3
            )
            hopeless = hopeless + 1 if below else 0
            if model.trace_range[1] < np.inf:
                gap = max(value + doubt - lower, doubt)
            else:  # the safe bound may stay far away, so judge by the residuals
                gap = doubt if _is_stationary(model, step, penalty, request.tolerance) else np.inf
            settled = gap < np.inf and doubt <= request.allowed_gap(value) / 10
            if threshold is not None and lower > threshold:
                status = "above threshold"
            elif gap <= request.allowed_gap(value) and infeasibility <= request.tolerance**0.5 / 10:
                status = "converged"
            elif hopeless >= 2:
                status = "below threshold"
            elif settled and iteration > 2 * last_gain + _PATIENCE:
                status = "stalled"
            elif late or spent:
                status = "time limit" if late else "iteration limit"
            else:
                due = iteration % (_CHECK_EVERY * _DIVERGENCE_EVERY) == 0
                status = _divergence(model, step, multipliers) if due else ""
            if status:
                break
        if iteration >= epoch_end or anchor is None:
            slack = penalty * (step.near - step.state)
            if anchor is not None:
                epoch_end = max(int(iteration * _EPOCH_GROWTH), iteration + _SHORTEST_EPOCH)
                better = _balanced(penalty, step.near - anchor[0], slack - anchor[1])
                if not 1 / 1.3 < better / penalty < 1.3:
                    penalty, anchor = better, (step.near, slack)
                    state = step.near - slack / penalty
                    accelerator.reset()
                    continue
            anchor = step.near, slack
        state = accelerator.step(state, step.residual)
    point = step.near[: model.dimension]
    slack = penalty * (step.near - step.state)
    if model.trace_range[1] == np.inf:
        best = max(best, shrunk(model, multipliers), key=lambda m: safe_bound(model, m))
    return Answer(point, best, status, iteration, Iterate(point, slack, penalty))


def _is_stationary(model: Model, step: Step, penalty: float, tolerance: float) -> bool:
    """Whether the primal and the dual residual are small, each on its own scale."""
    primal = np.linalg.norm(step.near) + _natural_size(model)
    dual = (np.linalg.norm(model.cost) or np.inf) / penalty
    return bool(np.linalg.norm(step.residual) <= tolerance / 100 * min(primal, dual))


def _natural_size(model: Model) -> float:
    """The distance from 0 of the farthest row's hyperplane, or 1 if all pass through 0."""
    both = model.equations, model.inequalities
    distances = np.concatenate([np.abs(rows.sides) / row_norms(rows.matrix) for rows in both])
    return float(distances.max(initial=0)) or 1.0


def _divergence(model: Model, step: Step, multipliers: Multipliers) -> str:
    """Return ``infeasible`` or ``unbounded`` if the iterates show it. Only a status rests on it."""
    size, reach = float(np.linalg.norm(step.near)), model.trace_range
    if reach[1] == np.inf:
        descends = (
            model.cost @ step.near[: model.dimension]
            < -np.linalg.norm(model.cost) * size / _FAR**0.5
        )
        if (
            descends
            and size > _FAR * _natural_size(model)
            and np.linalg.norm(step.residual) < size / 100
        ):
            return "unbounded"
        reach = reach[0], _FAR * _natural_size(model)
    costless = dataclasses.replace(
        model, cost=np.zeros(model.dimension), constant=0.0, trace_range=reach
    )
    return "infeasible" if safe_bound(costless, multipliers) > 0 else ""


def _first_penalty(model: Model) -> float:
    """The ratio of the sizes that the dual and the primal solution are likely to have."""
    trace = model.trace_range[1] if 0 < model.trace_range[1] < np.inf else 1.0
    return (float(np.linalg.norm(model.cost)) or 1.0) / trace


def _balanced(penalty: float, primal_move: Floats, dual_move: Floats) -> float:
    """Move the penalty towards the one under which both sides would have moved equally far."""
    primal, dual = np.linalg.norm(primal_move), np.linalg.norm(dual_move)
    ratio = (dual + 1e-30 * penalty) / (penalty * (primal + 1e-30))
    return float(np.clip(penalty * np.clip(ratio, 0.01, 100) ** 0.5, 1e-100, 1e100))


def _estimate(
    model: Model, step: Step, multipliers: Multipliers, penalty: float
) -> tuple[float, float, float]:
    """The objective, how far infeasibility may have lowered it, and the relative residual."""
    point = step.near[: model.dimension]
    violation = np.where(model.zero, np.abs(point), np.maximum(-point, 0) * model.nonnegative)
    doubt = float(np.abs(multipliers.entries) @ violation)
    if multipliers.equations.any() or multipliers.inequalities.any():
        equations, inequalities = model.equations, model.inequalities
        doubt += np.abs(multipliers.equations) @ np.abs(equations.matrix @ point - equations.sides)
        doubt += multipliers.inequalities @ np.abs(inequalities.matrix @ point - inequalities.sides)
    infeasibility = np.linalg.norm(step.residual) / (np.linalg.norm(step.near) + 1e-30)
    return float(model.cost @ point) + model.constant, doubt, float(infeasibility)
