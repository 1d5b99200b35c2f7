"""Bounds for the quadratic assignment and graph partition problems, in one call."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Unpack

from numpy.typing import ArrayLike

from cohalg._arrays import Ints
from cohalg._display import Displayed
from cohalg._files import PathLike
from cohalg.errors import InputError, as_integer, require_choice
from cohalg.limits import MAX_ALGEBRA_POINTS
from cohalg.problems import tasks
from cohalg.problems.certificates.file import (
    claim,
    is_wanted,
    problem_record,
    write_certificate,
)
from cohalg.problems.certificates.statements import GraphStatement, QapStatement, Statement
from cohalg.problems.exact.search import ExactSearch
from cohalg.problems.options import RunKeywords, RunOptions, best_so_far, takes_run_options
from cohalg.problems.search import TOLERANCE, AssignmentSearch
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.quadratic import collapse
from cohalg.reduce.assignments.relaxation import RELAXATIONS
from cohalg.schemes.blocks.decomposition import Block
from cohalg.solvers.status import shortfall

_METHODS = (*RELAXATIONS, "exact")


@dataclass(frozen=True, eq=False, repr=False)
class _Bounds(Displayed):
    n: int
    method: str
    value: float
    lower_bound: float
    lower: int | None
    upper_bound: float | None
    status: str
    note: str
    stronger_method: str
    optimal: bool
    subproblems: int
    nodes: int
    blocks: tuple[Block, ...]

    def _headline(self) -> tuple[str, ...]:
        return ("n", "lower_bound", "upper_bound", "status")

    def _details(self) -> tuple[str, ...]:
        return ("lower", "value", "optimal", "subproblems", "nodes", "note")


@dataclass(frozen=True, eq=False, repr=False)
class QapResult(_Bounds):
    """Bounds ``lower_bound <= optimum <= upper_bound``.

    Attributes
    ----------
    value
        The solver's estimate of the relaxation's optimum. It is no bound. With the method
        ``exact`` it is ``lower_bound``.
    lower
        With integer data, ``lower_bound`` rounded up; otherwise None.
    note
        Empty, or why the work ended short of the relaxation's optimum, and what to try.
    stronger_method
        Empty, or a method that looks affordable and might narrow the gap.
    permutation
        ``permutation[i]`` is the location of facility i. Its cost is ``upper_bound``.
    optimal
        Whether it is proved that nothing costs less than the solution.
    subproblems
        The number of cases that fixing or branching split the problem into.
    nodes
        How many cases the method ``exact`` has split or closed, earlier runs included; else 0.
    blocks
        The blocks of the reduced model without fixing.
    """

    permutation: Ints


@dataclass(frozen=True, eq=False, repr=False)
class PartitionResult(_Bounds):
    """Like `QapResult`. ``parts[v]`` is the part of vertex v, at the cost ``upper_bound``.

    Both are None for a family of more than 5,000 vertices.
    """

    parts: Ints | None


@takes_run_options
def qap(
    flow: ArrayLike,
    distance: ArrayLike,
    linear: ArrayLike | None = None,
    *,
    method: str = "dnn",
    fix: int = 0,
    certificate: PathLike | None = None,
    resume: PathLike | None = None,
    **keywords: Unpack[RunKeywords],
) -> QapResult:
    """Bound the problem of `cohalg.reduce.qap` from below, and find a good permutation.

    Parameters
    ----------
    flow, distance
        Square matrices of one order, symmetric or not.
    linear
        ``linear[i, a]`` is what facility i costs at location a. Zero by default.
    method
        ``dnn`` is the doubly nonnegative relaxation. ``three-point`` is stronger, and affordable
        with much symmetry or many twins. ``exact`` branches until the optimum is proved, for 30
        seconds unless ``time_limit`` says otherwise.
    fix
        How many entries of the permutation to fix: 0, 1 or 2. Each gives a bound at least as
        strong as the last, from one subproblem for each orbit or orbital.
    certificate
        A file to write, with which `verify` proves both bounds. ``exact`` keeps it up to date.
    resume
        A certificate from ``exact``, to go on from. It is kept up to date unless ``certificate``
        names another file.

    Examples
    --------
    >>> import cohalg
    >>> result = qap(cohalg.hypercube(3).matrix(), cohalg.johnson(8, 1).matrix())
    >>> result.lower, result.upper_bound
    (24, 24.0)
    """
    options = RunOptions(**keywords)
    collapsed = collapse(flow, distance, linear)
    statement = QapStatement(collapsed)
    search = _search(collapsed.problem, statement, method, fix, certificate, resume, options)

    def result(cause: str) -> QapResult:
        _save(search, statement, certificate)
        return QapResult(**_bounds(search, cause), permutation=collapsed.permutation(search.slots))

    return best_so_far(search.run, result)


@takes_run_options
def partition(
    graph: Any,
    sizes: ArrayLike,
    *,
    method: str = "dnn",
    fix: int = 0,
    certificate: PathLike | None = None,
    resume: PathLike | None = None,
    **keywords: Unpack[RunKeywords],
) -> PartitionResult:
    """Bound the weight of the edges between parts of the given sizes, and find good parts.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes. An edge without a weight weighs 1.
    sizes
        The parts' sizes, which sum to the number of vertices.
    method, fix, certificate, resume
        As for `qap`.

    Examples
    --------
    >>> import cohalg
    >>> result = partition(cohalg.hamming(3, 3), [9, 9, 9])
    >>> result.lower, result.upper_bound
    (27, 27.0)
    """
    options = RunOptions(**keywords)
    problem = GraphProblem.partition(graph, sizes)
    one_relaxation = not fix and resume is None and method != "exact"
    if problem.graph.n > MAX_ALGEBRA_POINTS and problem.by_parameters and one_relaxation:
        return _partition_by_parameters(problem, method, certificate, options)
    statement = GraphStatement(problem)
    search = _search(problem, statement, method, fix, certificate, resume, options)

    def result(cause: str) -> PartitionResult:
        _save(search, statement, certificate)
        return PartitionResult(**_bounds(search, cause), parts=search.slots)

    return best_so_far(search.run, result)


def _search(
    source: tasks.Source,
    statement: Statement,
    method: str,
    fix: int,
    certificate: PathLike | None,
    resume: PathLike | None,
    options: RunOptions,
) -> AssignmentSearch | ExactSearch:
    if require_choice("method", method, _METHODS) == "exact":
        if as_integer(fix, "fix, the number of entries to fix,"):
            raise InputError("the method exact chooses what to fix by itself: leave out fix")
        problem = source.listed() if isinstance(source, GraphProblem) else source
        return ExactSearch(problem, statement, certificate, resume, options)
    if resume is not None:
        raise InputError(f"only the method exact can resume, not {method}")
    return AssignmentSearch(source, method, fix, is_wanted(certificate), options)


def _save(
    search: AssignmentSearch | ExactSearch, statement: Statement, certificate: PathLike | None
) -> None:
    if isinstance(search, ExactSearch):
        search.save()
    elif certificate is not None:
        lower, proof = search.evidence()
        found = statement.solution(search.slots, search.upper)
        proof = statement.sides | proof
        write_certificate(certificate, **statement.problem, **found, lower=lower, proof=proof)


def _bounds(search: AssignmentSearch | ExactSearch, cause: str) -> dict[str, Any]:
    return {
        "n": len(search.slots),
        "method": search.method,
        "value": search.value,
        "lower_bound": search.lower,
        "lower": search.rounded,
        "upper_bound": search.upper,
        "status": search.status(cause),
        "optimal": search.optimal,
        "subproblems": search.subproblems,
        "nodes": search.nodes,
        "blocks": search.blocks,
        "note": search.note(cause),
        "stronger_method": search.stronger_method,
    }


def _partition_by_parameters(
    problem: GraphProblem, method: str, certificate: PathLike | None, options: RunOptions
) -> PartitionResult:
    """One relaxation of a family that is too large for a local search."""
    method = require_choice("method", method, RELAXATIONS)
    relaxation = tasks.Relaxation(problem, method, (), options.seed, is_wanted(certificate))
    runner, solved = options.runner(1, len(problem.sizes), one_solve=True), list[tasks.Solved]()

    async def search() -> None:
        request = options.request(tolerance=TOLERANCE, unit=problem.unit(1.0))
        solved.append(await runner.lane().call(tasks.solve, relaxation, request))

    def result(cause: str) -> PartitionResult:
        done = solved[0] if solved else None
        lower, status = (max(done.bound.lower, 0.0), done.bound.status) if done else (0.0, cause)
        if certificate is not None:
            proof = done.leaf if done and lower else None
            claimed = max(claim(lower, problem.graph.edge_count, 1, whole=True), 0)
            write_certificate(certificate, **problem_record(problem), lower=claimed, proof=proof)
        return PartitionResult(
            n=problem.graph.n,
            method=method,
            value=done.bound.value if done else math.nan,
            lower_bound=lower,
            lower=math.ceil(lower),
            upper_bound=None,
            status=status,
            optimal=False,
            subproblems=1,
            nodes=0,
            blocks=done.blocks if done else (),
            note=shortfall(status, options.solver),
            stronger_method="three-point" if done and done.affords_more else "",
            parts=None,
        )

    return best_so_far(lambda: runner.run(search), result)
