"""Choosing a back end, and turning its answer into a safe bound."""

import contextlib
import dataclasses
import math
import os
import time
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Floats
from cohalg._blas import one_thread
from cohalg._display import Displayed
from cohalg.errors import InputError, LimitError, SolverError, as_integer, as_real
from cohalg.io.sdpa import SdpaProgram
from cohalg.limits import MEMORY_LIMIT, as_bytes, deadline_after, require_memory
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.model import Model
from cohalg.solvers import admm, interior, schur
from cohalg.solvers.choice import back_ends
from cohalg.solvers.multipliers import RowValues, row_multipliers, row_residuals
from cohalg.solvers.request import Answer, Iterate, Request
from cohalg.solvers.safe import Multipliers, cushion, safe_bound, shrunk
from cohalg.solvers.status import ended_short, shortfall

_BUILT_IN = ("auto", "clarabel", "admm", "schur")
_MIRRORED = {"above threshold": "below threshold", "below threshold": "above threshold"}
_NO_TRACE_BOUND = (
    "no limit on the trace was found in the constraints, so the safe bound {}: "
    "add such a constraint, or give trace_bound"
)
_OVERSHOOT = 10  # allowed gaps by which a feasible point may seem to pass the safe bound
_SECOND_OPINION = 2000  # iterations for the next back end, after one has ended near the optimum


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
        The solver's estimate of the optimum. It is no bound: never round it. After a solve that
        ended short it can lie on either side of the bound.
    status
        Why the solver stopped: ``converged``, ``above threshold``, ``below threshold``,
        ``time limit``, ``iteration limit``, ``inaccurate``, ``stalled``, ``infeasible`` or
        ``unbounded``.
    point
        The solver's last point, for `Model.lift`.
    note
        Empty, or why the safe bound is infinite or may be weak, and what to try.
    multipliers, residuals
        For each row of `Model.arrays`: the multiplier behind the safe bound, and the left side
        minus the right side at ``point``.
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
    _fell_back: bool
    multipliers: RowValues | None = None
    residuals: RowValues | None = None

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
        ``clarabel``, ``admm``, ``schur``, or any installed semidefinite solver of CVXPY, such as
        ``scs`` or ``mosek``. ``auto`` takes the one that should be fastest, and goes on with
        another if that stalls.
    tolerance
        The gap between value and bound to aim for, relative to the value where that passes 1.
    threshold
        Lets ADMM stop once the bound is above this number, or the optimum seems not to be. For a
        maximisation: once ``upper`` is below it, or the optimum seems not to be.
    start
        An earlier result of ADMM on a model with the same entries, to go on from.
    time_limit, max_iterations
        Stop after so many seconds, or so many iterations of one back end.
    memory_limit
        In bytes. A back end that would need more raises `LimitError`.

    Examples
    --------
    >>> import cohalg
    >>> cube = cohalg.hypercube(3)
    >>> cut = cohalg.reduce.Assignment(cube.adjacency, [[0, 1, 0], [0, 0, 0], [0, 0, 0]], [2, 3, 3])
    >>> round(solve(cohalg.reduce.assignment(cut, cube.group)).lower, 3)
    0.551
    """
    _require_model(model)
    tolerance = as_real(tolerance, "the tolerance", "between 0 and 1", lambda x: 0 < x < 1)
    if threshold is not None:
        threshold = as_real(threshold, "the threshold", "a number", lambda x: not math.isnan(x))
    if max_iterations is not None:
        max_iterations = as_integer(max_iterations, "the iteration limit", 1)
    if start is not None and not isinstance(start, Bound):
        raise InputError(
            f"the start must be an earlier result of solve, not {type(start).__name__}"
        )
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
        as_bytes(memory_limit),
    )
    bound = fulfil(model, request)
    return dataclasses.replace(
        bound,
        multipliers=row_multipliers(model, bound._multipliers),
        residuals=row_residuals(model, bound.point),
    )


def _require_model(given: object) -> None:
    if isinstance(given, Model):
        return
    if isinstance(given, Assignment):
        call = "solve(cohalg.reduce.assignment(problem))"
    elif isinstance(given, SdpaProgram):
        call = "solve(cohalg.reduce.sdp(program))"
    elif isinstance(given, str | bytes | os.PathLike):
        call = "solve(cohalg.reduce.qap(*cohalg.read_qap(path))) for a QAPLIB file"
    else:
        call = "cohalg.reduce.qap, partition, assignment or sdp to build one"
    raise InputError(f"solve takes a model, not {type(given).__name__}: call {call}")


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
    solvers = back_ends(model, request) if request.solver == "auto" else [request.solver]
    with one_thread(), np.errstate(all="ignore"):
        outcome = _in_turn(model, request, solvers)
    answer, lower, value = outcome.answer, outcome.lower, outcome.value
    if not ended_short(answer.status) and not value >= lower:
        value = lower
    notes = [shortfall(answer.status, request.solver)]
    if model.trace_range[1] == math.inf and not value <= lower + request.allowed_gap(value):
        notes.append(_NO_TRACE_BOUND.format("may be weak" if lower > -math.inf else "is infinite"))
    minimises = model.sign > 0
    return Bound(
        lower=lower if minimises else -math.inf,
        upper=math.inf if minimises else -lower,
        value=model.sign * value,
        status=answer.status if minimises else _MIRRORED.get(answer.status, answer.status),
        note="; ".join(filter(None, notes)),
        solver=outcome.solver,
        iterations=answer.iterations,
        seconds=time.monotonic() - started,
        point=answer.point,
        _multipliers=answer.multipliers,
        _iterate=answer.iterate,
        _fell_back=outcome.solver != solvers[0],
    )


@dataclass(frozen=True, eq=False)
class _Outcome:
    """A back end's answer, with the safe bound of its multipliers and the cost of its point."""

    solver: str
    answer: Answer
    lower: float
    value: float


def _in_turn(model: Model, request: Request, solvers: list[str]) -> _Outcome:
    """Run the back ends until one does not fail, and keep the best multipliers of all."""
    best: _Outcome | None = None
    for solver in solvers:
        near_miss = best is not None and best.answer.status == "inaccurate"
        if near_miss:
            most = min(request.max_iterations or _SECOND_OPINION, _SECOND_OPINION)
            request = dataclasses.replace(request, max_iterations=most)
        try:
            answer = _answered(model, dataclasses.replace(request, solver=solver))
        except (SolverError, LimitError):
            if best is None and solver == solvers[-1]:
                raise
            continue
        if best is not None:
            strongest = (
                answer if safe_bound(model, answer.multipliers) > best.lower else best.answer
            )
            if ended_short(answer.status) and (near_miss or strongest is best.answer):
                solver, answer = best.solver, best.answer
            answer = dataclasses.replace(answer, multipliers=strongest.multipliers)
        best = _judged(model, request, solver, answer)
        if not _failed(model, best, request):
            break
    assert best is not None
    return best


def _run(model: Model, request: Request) -> Answer:
    """Call the one back end that the request names."""
    if not model.cones:
        status = "converged" if np.isfinite(model.constant) else "infeasible"
        answer = Answer(np.zeros(model.dimension), Multipliers.zeros(model), status, 0)
    elif request.solver == "admm":
        answer = admm.run(model, request)
    elif request.solver == "schur":
        answer = schur.run(model, request)
    else:
        need = interior.memory_estimate(model)
        require_memory(f"the solver {request.solver}", need, request.memory_limit)
        if request.solver == "clarabel":
            answer = interior.run(model, request)
        else:
            from cohalg.solvers import generic

            answer = generic.run(model, request)
    return answer


def _answered(model: Model, request: Request) -> Answer:
    """Call the back end, and mend its multipliers where their safe bound falls short."""
    raw = answer = _run(model, request)
    if model.trace_range[1] == math.inf:
        answer = _without_trace(model, request, answer)
    solved = answer.status in ("converged", "inaccurate")
    if not (solved and model.is_ill_scaled and model.cones and request.solver != "admm"):
        return answer
    value = float(model.cost @ answer.point) + model.constant
    lower = safe_bound(model, answer.multipliers)
    if value - lower <= request.allowed_gap(value):
        return answer
    if (shift := cushion(model, raw.multipliers)) is None:
        return answer
    if (price := float(shift @ answer.point)) > 0:  # a thicker one also covers the next residual
        shift *= max(1.0, request.allowed_gap(value) / 4 / price)
    with contextlib.suppress(SolverError):
        cushioned = dataclasses.replace(model, cost=model.cost - shift)
        other = _run(cushioned, dataclasses.replace(request, threshold=None)).multipliers
        if safe_bound(model, other) > lower:
            return dataclasses.replace(answer, multipliers=other)
    return answer


def _judged(model: Model, request: Request, solver: str, answer: Answer) -> _Outcome:
    """Let the safe bound decide between ``converged`` and ``inaccurate``, where it can."""
    lower = safe_bound(model, answer.multipliers)
    value = float(model.cost @ answer.point) + model.constant
    if model.cones and model.is_ill_scaled and answer.status == "infeasible":
        costless = dataclasses.replace(model, cost=np.zeros(model.dimension), constant=0.0)
        if safe_bound(costless, answer.multipliers) > 0:  # then no point is feasible
            lower = math.inf
    if model.cones and answer.status in ("converged", "inaccurate"):
        if model.is_ill_scaled and value < lower - _OVERSHOOT * request.allowed_gap(value):
            answer = dataclasses.replace(answer, status="inaccurate")  # the point is not feasible
        elif value <= lower + request.allowed_gap(value):
            answer = dataclasses.replace(answer, status="converged")
        elif model.trace_range[1] < math.inf:
            answer = dataclasses.replace(answer, status="inaccurate")
    return _Outcome(solver, answer, lower, value)


def _failed(model: Model, outcome: _Outcome, request: Request) -> bool:
    """Whether the back end gave up of its own accord, with the question open and time left."""
    status, threshold = outcome.answer.status, request.threshold
    if threshold is not None and (
        outcome.lower > threshold or (status == "inaccurate" and outcome.value < threshold)
    ):
        return False
    by_schur = model.is_ill_scaled and outcome.solver == "schur"
    if by_schur and status == "inaccurate" and outcome.value > outcome.lower:
        return False  # it solved the model, and no other back end gets a smaller margin
    own_limit = status == "iteration limit" and request.max_iterations is None
    return (status in ("stalled", "inaccurate") or own_limit) and (
        time.monotonic() < request.deadline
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
