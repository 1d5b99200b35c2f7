"""Choosing a back end, and turning its answer into a safe bound."""

import dataclasses
import functools
import math
import time
from dataclasses import dataclass

import numpy as np
from threadpoolctl import ThreadpoolController

from cohalg._arrays import Floats
from cohalg._display import Displayed
from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, deadline_after, require_memory
from cohalg.reduce.model import Model
from cohalg.solvers import admm, interior
from cohalg.solvers.request import Answer, Iterate, Request
from cohalg.solvers.safe import Multipliers, safe_bound, shrunk

__all__ = ["Bound", "solve"]

_BUILT_IN = ("auto", "clarabel", "admm")
_MIRRORED = {"above threshold": "below threshold", "below threshold": "above threshold"}
_NO_TRACE_BOUND = (
    "no limit on the trace was found in the constraints, so the value could not be turned into "
    "a safe bound: add such a constraint, or give trace_bound"
)
# Where Clarabel was measured to be faster than ADMM.
_CLARABEL_VARIABLES = 500
_CLARABEL_VARIABLES_FOR_A_THRESHOLD = 100
_CLARABEL_ORDER = 24


@dataclass(frozen=True, eq=False, repr=False)
class Bound(Displayed):
    """What solving a model gave.

    Attributes
    ----------
    lower
        A safe lower bound on the optimum, whatever the status. It is -inf for a maximisation.
    upper
        A safe upper bound on the optimum of a maximisation. It is inf for a minimisation.
    value
        The solver's estimate of the optimum. It is no bound: never round it.
    status
        Why the solver stopped: ``converged``, ``above threshold``, ``below threshold``,
        ``time limit``, ``iteration limit``, ``inaccurate``, ``stalled``, ``infeasible`` or
        ``unbounded``.
    point
        The solver's last point, for `Model.lift`.
    note
        Empty, or why the safe bound is infinite or far from the value.
    """

    lower: float
    upper: float
    value: float
    status: str
    solver: str
    iterations: int
    seconds: float
    note: str
    point: Floats
    _multipliers: Multipliers
    _iterate: Iterate | None

    def _headline(self) -> tuple[str, ...]:
        return ("lower", "upper", "value", "status")

    def _details(self) -> tuple[str, ...]:
        return ("solver", "iterations", "note")


def solve(
    model: Model,
    solver: str = "auto",
    *,
    tolerance: float = 1e-5,
    threshold: float | None = None,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    start: Bound | None = None,
    memory_limit: float = MEMORY_LIMIT,
) -> Bound:
    """Solve ``model``, and return a safe bound: ``lower``, or ``upper`` if it maximises.

    Parameters
    ----------
    solver
        ``clarabel``, ``admm``, or ``auto`` for the one that should be faster; or any installed
        semidefinite solver of CVXPY, such as ``scs`` or ``mosek``.
    tolerance
        The gap between value and bound to aim for, relative to the value where that passes 1.
    threshold
        Lets ADMM stop once the bound is above this number, or the optimum seems not to be. For a
        maximisation: once ``upper`` is below it, or the optimum seems not to be.
    start
        An earlier result of ADMM on a model with the same entries, to go on from.

    Examples
    --------
    >>> import cohalg
    >>> cube = cohalg.hypercube(3)
    >>> cut = cohalg.reduce.Assignment(cube.adjacency, [[0, 1, 0], [0, 0, 0], [0, 0, 0]], [2, 3, 3])
    >>> round(solve(cohalg.reduce.assignment(cut, cube.group)).lower, 3)
    0.551
    """
    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must lie between 0 and 1, not {tolerance!r}")
    if max_iterations is not None and max_iterations < 1:
        raise InputError(f"the iteration limit must be at least 1, not {max_iterations!r}")
    iterate = start._iterate if start else None
    if iterate is not None and len(iterate.point) != model.dimension:
        raise InputError("the start belongs to a model with other entries")
    request = Request(
        solver_name(solver),
        tolerance,
        threshold,
        deadline_after(time_limit),
        max_iterations,
        iterate,
        memory_limit,
    )
    return fulfil(model, request)


def solver_name(solver: str) -> str:
    """Return the name of a back end that is there, or raise `InputError`."""
    if isinstance(solver, str) and solver.lower() in _BUILT_IN:
        return solver.lower()
    from cohalg.solvers import generic

    return generic.checked_name(solver, _BUILT_IN)


def fulfil(model: Model, request: Request) -> Bound:
    """Do the work of `solve`, for a request that is known to be valid."""
    started = time.monotonic()
    if request.threshold is not None:
        request = dataclasses.replace(request, threshold=model.sign * request.threshold)
    solver = _choose(model, request) if request.solver == "auto" else request.solver
    with _blas().limit(limits=1), np.errstate(all="ignore"):  # the blocks are small
        if not model.cones:
            status = "converged" if np.isfinite(model.constant) else "infeasible"
            answer = Answer(np.zeros(model.dimension), Multipliers.zeros(model), status, 0)
        elif solver == "admm":
            answer = admm.run(model, request)
        else:
            need = interior.memory_estimate(model)
            require_memory(f"the solver {solver}", need, request.memory_limit)
            if solver == "clarabel":
                answer = interior.run(model, request)
            else:
                from cohalg.solvers import generic

                answer = generic.run(model, request)
        if model.trace_range[1] == math.inf:
            answer = _without_trace(model, request, answer)
        lower = safe_bound(model, answer.multipliers)
        value = float(model.cost @ answer.point) + model.constant
    value = value if value >= lower else lower
    close = value <= lower + request.allowed_gap(value)
    # Clarabel is asked for far more than the request, so falling short of that may be no failure.
    status = "converged" if close and answer.status == "inaccurate" else answer.status
    minimises = model.sign > 0
    return Bound(
        lower=lower if minimises else -math.inf,
        upper=math.inf if minimises else -lower,
        value=model.sign * value,
        status=status if minimises else _MIRRORED.get(status, status),
        note=_NO_TRACE_BOUND if model.trace_range[1] == math.inf and not close else "",
        solver=solver,
        iterations=answer.iterations,
        seconds=time.monotonic() - started,
        point=answer.point,
        _multipliers=answer.multipliers,
        _iterate=answer.iterate,
    )


def _without_trace(model: Model, request: Request, answer: Answer) -> Answer:
    """Mend the multipliers. A direction of descent means "unbounded" only if a point exists."""
    status = answer.status
    if status == "unbounded" and model.cost.any():
        costless = dataclasses.replace(model, cost=np.zeros(model.dimension), sign=1)
        found = fulfil(costless, dataclasses.replace(request, threshold=None)).status
        status = status if found == "converged" else found
    return dataclasses.replace(answer, multipliers=shrunk(model, answer.multipliers), status=status)


def iteration_seconds(model: Model) -> float:
    """About how long one iteration of ADMM takes."""
    orders = np.array([cone.order for cone in model.cones], dtype=np.float64)
    return (
        2e-4
        + float((1.3e-7 * orders**2 + 2e-10 * orders**3).sum())
        + 3e-9 * int(model.to_blocks.nnz)
    )


def _choose(model: Model, request: Request) -> str:
    most = _CLARABEL_VARIABLES if request.threshold is None else _CLARABEL_VARIABLES_FOR_A_THRESHOLD
    small = model.variables <= most and all(c.order <= _CLARABEL_ORDER for c in model.cones)
    fits = interior.memory_estimate(model) <= request.memory_limit
    return "clarabel" if small and fits else "admm"


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
