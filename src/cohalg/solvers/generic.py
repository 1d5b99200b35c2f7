"""Any semidefinite solver that CVXPY can call."""

import contextlib
import functools
import math
import os
import sys
import threading
import time
import warnings
from collections.abc import Collection, Iterator
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

from cohalg.errors import InputError, SolverError, require_choice
from cohalg.reduce import modelling
from cohalg.reduce.model import Model
from cohalg.solvers.request import Answer, Request
from cohalg.solvers.safe import Multipliers, safe_bound

_PACKAGES = {
    "mosek": '".[mosek]"',
    "scs": "scs",
    "cvxopt": "cvxopt",
    "sdpa": "sdpa-python",
    "copt": "coptpy",
}
_STATUS = {
    "optimal": "converged",
    "optimal_inaccurate": "inaccurate",
    "infeasible": "infeasible",
    "infeasible_inaccurate": "infeasible",
    "unbounded": "unbounded",
    "unbounded_inaccurate": "unbounded",
}
_SCS_INTERRUPTED = -5  # SCS catches Ctrl-C itself, and returns this status


def checked_name(solver: object, built_in: Collection[str]) -> str:
    """Return the lower-case name of a solver that can be used, or say why it cannot."""
    name = solver.lower() if isinstance(solver, str) else ""
    capable, installed = _solvers()
    choices = dict.fromkeys([*built_in, *sorted(capable & installed)])
    if name in capable - installed:
        advice = f"run pip install {_PACKAGES[name]}" if name in _PACKAGES else "see CVXPY's guide"
        raise InputError(f"the solver {name} is not installed: {advice}")
    if name not in capable and (name in installed or name.upper() in SOLVER_MAP_CONIC):
        raise InputError(f"{name} solves no semidefinite program: choose from {', '.join(choices)}")
    require_choice("solver", solver, choices)
    if name == "mosek":  # it looks for its licence only once it has a problem
        _call(cp.Problem(cp.Minimize(cp.trace(cp.Variable((2, 2), PSD=True)))), Request(name))
    return name


@functools.cache
def _solvers() -> tuple[set[str], set[str]]:
    """CVXPY's solvers that have a semidefinite cone, and those that are installed."""
    capable = {
        name.lower()
        for name, solver in SOLVER_MAP_CONIC.items()
        if any(cone.__name__.endswith("PSD") for cone in solver.SUPPORTED_CONSTRAINTS)
    }
    return capable, {name.lower() for name in cp.installed_solvers()}


def run(model: Model, request: Request) -> Answer:
    """Solve through CVXPY, and read the multipliers from its dual values."""
    triangles = cp.Variable(model.variables)
    rows = modelling.rows(model, triangles)
    cost = model.cost @ model.from_triangles
    scale = float(np.abs(cost).max()) or 1.0
    constraints = [*rows.values(), *modelling.cones(model, triangles)]
    status, iterations = _call(
        cp.Problem(cp.Minimize(cost / scale @ triangles), constraints), request
    )

    def duals(kind: str) -> Any:
        found = rows[kind].dual_value if kind in rows else None
        return 0.0 if found is None else scale * np.ravel(found)

    # CVXPY adds the multiple of an equation to the cost, and subtracts that of an inequality.
    weights = Multipliers.zeros(model)
    weights.equations[:], weights.entries[model.zero] = -duals("equations"), -duals("zero")
    weights.inequalities[:] = duals("inequalities")
    weights.entries[model.nonnegative] = duals("nonnegative")
    lower, plain = safe_bound(model, weights), Multipliers.zeros(model)
    if safe_bound(model, plain) > lower:
        weights = plain
    point = np.zeros(model.dimension)
    if triangles.value is not None:
        point = model.from_triangles @ triangles.value
    value = float(model.cost @ point) + model.constant
    if status == "converged" and request.allowed_gap(value) < value - lower < math.inf:
        status = "inaccurate"
    if status != "converged" and time.monotonic() >= request.deadline:
        status = "time limit"
    elif status != "converged" and iterations >= (request.max_iterations or math.inf):
        status = "iteration limit"
    return Answer(point, weights, status, iterations)


def _call(problem: Any, request: Request) -> tuple[str, int]:
    """Give the problem's variables and constraints their values; return status and iterations."""
    try:
        with warnings.catch_warnings(action="ignore"), _silence(request.solver):
            data, chain, inverse = problem.get_problem_data(request.solver.upper())
            raw = chain.solve_via_data(problem, data, solver_opts=_options(request))
            solution = chain.invert(raw, inverse)
            if solution.status in _STATUS:
                problem.unpack(solution)
    except MemoryError:
        raise
    except Exception as error:  # each solver has exceptions of its own
        code = str(getattr(error, "errno", ""))
        if request.solver == "mosek" and ("licen" in code or "flexlm" in code):
            # No SolverError, which a search would note and pass over: every call would fail.
            raise InputError(
                f"MOSEK has no valid licence ({code.removeprefix('rescode.')}): get one from "
                "mosek.com and save it as ~/mosek/mosek.lic, or name its file in "
                "MOSEKLM_LICENSE_FILE, or choose another solver, such as auto"
            ) from None
        raise SolverError(f"{request.solver} failed: {error}") from error
    if request.solver == "scs" and raw["info"]["status_val"] == _SCS_INTERRUPTED:
        raise KeyboardInterrupt
    return _STATUS.get(solution.status, "stalled"), int(solution.attr.get("num_iters") or 0)


def _options(request: Request) -> dict[str, Any]:
    """The request in the solver's own words. A solver that is not named keeps its defaults."""
    # The safe bound loses the dual residual times the trace, so ask for more than is needed.
    accuracy = max(request.tolerance / 1000, 1e-12)
    left = request.deadline - time.monotonic()
    seconds = max(left, 1e-6) if left < math.inf else None  # SCS reads 0 as no limit
    steps = request.max_iterations and min(int(request.max_iterations), 2**31 - 1)

    def given(**options: Any) -> dict[str, Any]:
        return {key: value for key, value in options.items() if value is not None}

    mosek = given(
        MSK_DPAR_INTPNT_CO_TOL_PFEAS=accuracy,
        MSK_DPAR_INTPNT_CO_TOL_DFEAS=accuracy,
        MSK_DPAR_INTPNT_CO_TOL_REL_GAP=accuracy,
        MSK_DPAR_OPTIMIZER_MAX_TIME=seconds,
        MSK_IPAR_INTPNT_MAX_ITERATIONS=steps,
        MSK_IPAR_NUM_THREADS=1,
    )
    return {
        "scs": given(eps_abs=accuracy, eps_rel=accuracy, time_limit_secs=seconds, max_iters=steps),
        "mosek": given(mosek_params=mosek, accept_unknown=True),
        "cvxopt": given(  # its default factorisation needs independent equations
            abstol=accuracy, reltol=accuracy, feastol=accuracy, max_iters=steps, kktsolver="robust"
        ),
        "sdpa": given(epsilonStar=accuracy, epsilonDash=accuracy, maxIteration=steps, numThreads=1),
    }.get(request.solver, {})


@contextlib.contextmanager
def _silence(solver: str) -> Iterator[None]:
    """Even when told to be quiet, SCS prints its failures through Python, and SDPA from C++."""
    with contextlib.ExitStack() as stack:
        if solver == "sdpa":
            sys.stdout.flush()
            stack.callback(os.close, saved := os.dup(1))
            stack.callback(os.close, sink := os.open(os.devnull, os.O_WRONLY))
            stack.callback(os.dup2, saved, 1)
            os.dup2(sink, 1)
        stack.enter_context(contextlib.redirect_stdout(_Muted()))
        yield


class _Muted:
    """Standard output without what this thread writes."""

    def __init__(self) -> None:
        self._stream, self._thread = sys.stdout, threading.get_ident()

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() == self._thread else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
