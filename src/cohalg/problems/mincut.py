"""Lower bounds on the min-cut problem, in one call."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack, cast

import numpy as np

from cohalg._arrays import Ints
from cohalg._display import Displayed
from cohalg._files import PathLike
from cohalg.errors import LimitError, require_choice
from cohalg.limits import MAX_ALGEBRA_POINTS, require_algebra_size, require_memory
from cohalg.parallel.runner import first
from cohalg.problems import cut, tasks
from cohalg.problems.branching import Tree
from cohalg.problems.certificates.file import (
    Proved,
    claim,
    is_wanted,
    problem_record,
    require_checkable,
    tree_record,
    write_certificate,
)
from cohalg.problems.certificates.leaves import FAMILY_EIGENVALUES
from cohalg.problems.options import RunKeywords, RunOptions, best_so_far, takes_run_options
from cohalg.problems.spectral import eigenvalue_cut
from cohalg.progress import Progress
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.problem import Pairs
from cohalg.schemes.graphs.convert import GraphLike
from cohalg.solvers.dispatch import Bound
from cohalg.solvers.request import Request
from cohalg.solvers.status import ended_short, shortfall

_TOLERANCE, _UNIT = 5e-5, 10.0  # a cut of up to 10 edges is found to within 5e-4
_MOST_EDGES = 1e300  # the bound is a float


@dataclass(frozen=True)
class Subproblem:
    """The bound on the partitions with ``pair[0]`` in part 0 and ``pair[1]`` in part 1."""

    pair: tuple[int, int]
    value: float
    lower_bound: float
    status: str


@dataclass(frozen=True, repr=False)
class CutBound(Displayed):
    """``lower_bound`` is safe and not yet rounded. ``value`` is the solver's estimate.

    ``note`` is empty, or says why the work ended short, and what to try.
    """

    method: str
    sizes: tuple[int, int, int]
    value: float
    lower_bound: float
    status: str
    subproblems: tuple[Subproblem, ...]
    note: str = ""

    def _headline(self) -> tuple[str, ...]:
        return ("method", "sizes", "lower_bound", "status")

    def _details(self) -> tuple[str, ...]:
        return ("value", "note")


@takes_run_options
def mincut(
    graph: GraphLike,
    sizes: Sequence[int],
    method: str = "fix",
    *,
    certificate: PathLike | None = None,
    **keywords: Unpack[RunKeywords],
) -> CutBound:
    """Bound from below the edges between the first two of three parts with the given sizes.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes.
    sizes
        The three parts' sizes, which sum to the number of vertices.
    method
        ``eig`` is the eigenvalue bound, ``cop`` the relaxation of Povh and Rendl, and ``qap`` the
        assignment relaxation. ``fix`` puts one vertex in each of the two parts, solves the last
        once for each orbital, and takes the least. ``three-point`` couples such cases, and is
        usually the strongest. ``dnn`` is another name for ``qap``. Only ``cop`` and ``fix``
        need to list a family's vertices.
    certificate
        A file to write, with which `verify` proves the bound, rounded up.

    Examples
    --------
    >>> import cohalg
    >>> round(mincut(cohalg.hypercube(4), [4, 6, 6]).lower_bound, 2)
    0.36

    References
    ----------
    E.R. van Dam and R. Sotirov, On bounding the bandwidth of graphs with symmetry, INFORMS
    Journal on Computing 27 (2015) 75-88.
    """
    options = RunOptions(**keywords)
    method = require_choice("method", method, ("eig", "cop", "qap", "dnn", "fix", "three-point"))
    problem = GraphProblem.cut(graph, sizes)
    search = _CutSearch(problem, method, is_wanted(certificate), options)

    def result(cause: str) -> CutBound:
        bound = search.result(cause)
        if certificate is not None:
            write_certificate(certificate, **problem_record(problem), **search.evidence())
        return bound

    return best_so_far(search.run, result)


class _CutSearch:
    """Solves each case of one method. A case that was not reached has only the bound 0."""

    def __init__(
        self, problem: GraphProblem, method: str, certified: bool, options: RunOptions
    ) -> None:
        self._problem, self._method, self._options = problem, method, options
        self._certified, n = certified, problem.graph.n
        #: Whether a matrix of order n is formed.
        self._is_listed = method in ("cop", "fix") or not problem.by_parameters
        if self._is_listed:
            require_algebra_size(n)
            require_memory("the adjacency matrix", 8.0 * n**2, options.memory_limit)
        elif problem.graph.edge_count > _MOST_EDGES:
            raise LimitError(f"a cut's bound takes up to {_MOST_EDGES:.0e} edges")
        if certified and self._is_listed and method != "eig":
            require_checkable(3 * n)
        one_solve = method != "fix" and (method != "three-point" or not self._is_listed)
        self._runner = options.runner(
            n if self._is_listed or not one_solve else 100, 3, one_solve=one_solve
        )
        self._lane = self._runner.lane()
        self._tree = Tree[Any](np.ones((0, 3), dtype=bool))
        self._solved: dict[Pairs, tuple[float, float, str]] = {}
        self._proved: dict[Pairs, Proved] = {}
        self._parts: Ints | None = None

    def run(self) -> None:
        self._runner.run(self._search)

    async def _search(self) -> None:
        problem, options, call = self._problem, self._options, self._lane.call
        request = options.request(tolerance=_TOLERANCE, unit=problem.unit(_UNIT))
        if self._method == "eig":
            value, lower = await call(eigenvalue_cut, problem)
            self._solved[()] = value, lower, "converged"
            leaf = FAMILY_EIGENVALUES if problem.by_parameters else {"kind": "eigenvalue"}
            self._proved[()] = Proved(lower, leaf)
        elif self._method in ("cop", "fix"):
            limits = options.seed, options.memory_limit, math.inf
            posed, self._tree = await call(cut.pose, problem.graph, self._method, *limits)
            if self._method == "cop":
                self._keep((), await call(cut.relax, posed, problem.sizes, (), request))
        # The proof of cop is that of the assignment relaxation, which is no weaker.
        if self._method not in ("eig", "cop") or (self._method == "cop" and self._certified):
            cases = cut.slowest_first(self._tree)
            await first((self._settle(pairs, request) for pairs in cases), self._runner.jobs)
        if self._certified and problem.graph.n <= MAX_ALGEBRA_POINTS:
            start = np.repeat(np.arange(3), problem.sizes)
            self._parts = await call(tasks.polish, problem.listed(), [start], options.seed)

    async def _settle(self, pairs: Pairs, request: Request) -> None:
        method = "three-point" if self._method == "three-point" else "dnn"
        relaxation = tasks.Relaxation(
            self._problem, method, pairs, self._options.seed, self._certified
        )
        done = await self._lane.call(tasks.solve, relaxation, request)
        self._proved[pairs] = Proved(done.bound.lower, done.leaf)
        self._keep(pairs, done.bound)

    def _keep(self, pairs: Pairs, bound: Bound) -> None:
        value = bound.value if ended_short(bound.status) else max(bound.value, 0.0)
        self._solved.setdefault(pairs, (value, max(bound.lower, 0.0), bound.status))
        done, total = len(self._solved), len(self._tree.open)
        self._options.report(Progress("solving subproblems", done, total))

    def result(self, cause: str) -> CutBound:
        """The least of the cases' bounds; ``cause`` is the status of one that was not reached."""
        cases = sorted(case.pairs for case in self._tree.open.values())
        outcomes = {pairs: self._solved.get(pairs, (math.nan, 0.0, cause)) for pairs in cases}
        values, lowers, statuses = zip(*outcomes.values(), strict=True)
        status = next((status for status in statuses if status != "converged"), "converged")
        rows = [Subproblem((f[0][0], f[1][0]), *outcome) for f, outcome in outcomes.items() if f]
        value, note = float(np.min(values)), shortfall(status, self._options.solver)
        sizes = cast(cut.Sizes, self._problem.sizes)
        return CutBound(self._method, sizes, value, min(lowers), status, tuple(rows), note)

    def evidence(self) -> dict[str, Any]:
        """The members of a certificate that hold the bounds."""
        graph, unproved = self._problem.graph, Proved(0.0, {})
        lower = min(self._proved.get(c.pairs, unproved).lower for c in self._tree.open.values())
        order = 3 * graph.n if self._is_listed else 1
        claimed = claim(max(lower, 0.0), 2 * graph.edge_count, order, whole=True)
        members: dict[str, Any] = {"lower": max(claimed, 0), "proof": None}
        if claimed > 0:
            members["proof"] = tree_record(self._tree, self._proved, lower, 0.0)
        if self._parts is not None:
            upper = int(self._problem.listed().cost(self._parts))
            members |= {"upper": upper, "solution": self._parts.tolist()}
        return members
