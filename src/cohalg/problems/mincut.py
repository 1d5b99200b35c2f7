"""Lower bounds on the min-cut problem, in one call."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from cohalg._display import Displayed
from cohalg.errors import Interrupted, require_choice
from cohalg.limits import require_algebra_size, require_memory
from cohalg.parallel.runner import first
from cohalg.problems import cut
from cohalg.problems.options import RunKeywords, RunOptions, takes_run_options
from cohalg.problems.spectral import spectrum
from cohalg.progress import Progress
from cohalg.reduce.assignments.cut import checked_sizes
from cohalg.reduce.assignments.problem import Pairs
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.solvers.status import ended_short, shortfall

__all__ = ["CutBound", "Subproblem", "mincut"]

_TOLERANCE, _UNIT = 5e-5, 10.0  # a cut of up to 10 edges is found to within 5e-4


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
        once for each orbital, and takes the least.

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
    method = require_choice("method", method, ("eig", "cop", "qap", "fix"))
    graph = as_graph(graph)
    parts = checked_sizes(sizes, graph.n)
    request = options.request(tolerance=_TOLERANCE, unit=_UNIT)
    require_algebra_size(graph.n)
    require_memory("the adjacency matrix", 8.0 * graph.n**2, options.memory_limit)
    runner = options.runner(graph.n, 3, one_solve=method != "fix")
    lane = runner.lane()
    cases: list[Pairs] = []
    solved: dict[Pairs, tuple[float, float, str]] = {}

    async def settle(problem: cut.CutProblem, fixed: Pairs) -> None:
        bound = await lane.call(cut.relax, problem, parts, fixed, request)
        value = bound.value if ended_short(bound.status) else max(bound.value, 0.0)
        solved[fixed] = value, max(bound.lower, 0.0), bound.status
        options.report(Progress("solving subproblems", len(solved), len(cases)))

    async def search() -> None:
        if method == "eig":
            value, lower = (await lane.call(spectrum, graph)).cut(*parts[:2])
            solved[()] = float(value), float(lower), "converged"
            return
        limits = options.memory_limit, math.inf
        problem, tree = await lane.call(cut.pose, graph, method, options.seed, *limits)
        cases[:] = cut.slowest_first(tree)
        await first((settle(problem, fixed) for fixed in cases), runner.jobs)

    def result(cause: str) -> CutBound:
        """A case that was not reached has only the bound 0, and no estimate."""
        unsolved = math.nan, 0.0, cause
        outcomes = {fixed: solved.get(fixed, unsolved) for fixed in sorted(cases) or [()]}
        values, lowers, statuses = zip(*outcomes.values(), strict=True)
        status = next((status for status in statuses if status != "converged"), "converged")
        rows = [Subproblem((f[0][0], f[1][0]), *outcome) for f, outcome in outcomes.items() if f]
        value, note = float(np.min(values)), shortfall(status, options.solver)
        return CutBound(method, parts, value, min(lowers), status, tuple(rows), note)

    try:
        runner.run(search)
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit")
