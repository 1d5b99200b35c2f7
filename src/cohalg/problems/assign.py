"""Bounds for the quadratic assignment and graph partition problems, in one call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, Unpack

from numpy.typing import ArrayLike

from cohalg._arrays import Ints
from cohalg._display import Displayed
from cohalg.errors import Interrupted
from cohalg.problems.options import RunKeywords, RunOptions, takes_run_options
from cohalg.problems.search import AssignmentSearch
from cohalg.reduce.assignments.quadratic import collapse, partition_problem
from cohalg.schemes.blocks.decomposition import Block

__all__ = ["PartitionResult", "QapResult", "partition", "qap"]

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False, repr=False)
class _Bounds(Displayed):
    n: int
    value: float
    lower_bound: float
    lower: int | None
    upper_bound: float
    status: str
    note: str
    subproblems: int
    blocks: tuple[Block, ...]

    def _headline(self) -> tuple[str, ...]:
        return ("n", "lower_bound", "upper_bound", "status")

    def _details(self) -> tuple[str, ...]:
        return ("lower", "value", "subproblems", "note")


@dataclass(frozen=True, eq=False, repr=False)
class QapResult(_Bounds):
    """Bounds ``lower_bound <= optimum <= upper_bound``.

    Attributes
    ----------
    value
        The solver's estimate of the relaxation's optimum. It is no bound.
    lower
        With integer data, ``lower_bound`` rounded up; otherwise None.
    note
        Empty, or why the work ended short of the relaxation's optimum, and what to try.
    permutation
        ``permutation[i]`` is the location of facility i. Its cost is ``upper_bound``.
    subproblems
        The number of cases that fixing split the problem into.
    blocks
        The blocks of the reduced model without fixing.
    """

    permutation: Ints


@dataclass(frozen=True, eq=False, repr=False)
class PartitionResult(_Bounds):
    """Like `QapResult`. ``parts[v]`` is the part of vertex v, at the cost ``upper_bound``."""

    parts: Ints


@takes_run_options
def qap(
    flow: ArrayLike,
    distance: ArrayLike,
    linear: ArrayLike | None = None,
    *,
    fix: int = 0,
    **keywords: Unpack[RunKeywords],
) -> QapResult:
    """Bound the problem of `cohalg.reduce.qap` from below, and find a good permutation.

    Parameters
    ----------
    flow, distance
        Square matrices of one order, symmetric or not.
    linear
        ``linear[i, a]`` is what facility i costs at location a. Zero by default.
    fix
        How many entries of the permutation to fix: 0, 1 or 2. Each gives a bound at least as
        strong as the last, from one subproblem for each orbit or orbital.

    Examples
    --------
    >>> import cohalg
    >>> result = qap(cohalg.hypercube(3).matrix(), cohalg.johnson(8, 1).matrix())
    >>> result.lower, result.upper_bound
    (24, 24.0)
    """
    options = RunOptions(**keywords)
    collapsed = collapse(flow, distance, linear)
    search = AssignmentSearch(collapsed.problem, fix, options)
    return _run(
        search, lambda bounds: QapResult(**bounds, permutation=collapsed.permutation(search.slots))
    )


@takes_run_options
def partition(
    graph: Any,
    sizes: ArrayLike,
    *,
    fix: int = 0,
    **keywords: Unpack[RunKeywords],
) -> PartitionResult:
    """Bound the weight of the edges between parts of the given sizes, and find good parts.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes. An edge without a weight weighs 1.
    sizes
        The parts' sizes, which sum to the number of vertices.
    fix
        How many vertices to fix in parts, as for `qap`.

    Examples
    --------
    >>> import cohalg
    >>> result = partition(cohalg.hamming(3, 3), [9, 9, 9])
    >>> result.lower, result.upper_bound
    (27, 27.0)
    """
    options = RunOptions(**keywords)
    search = AssignmentSearch(partition_problem(graph, sizes), fix, options)
    return _run(search, lambda bounds: PartitionResult(**bounds, parts=search.slots))


def _run(search: AssignmentSearch, build: Callable[[dict[str, Any]], Result]) -> Result:
    def result(cause: str) -> Result:
        return build(
            {
                "n": len(search.slots),
                "value": search.value,
                "lower_bound": search.lower,
                "lower": search.rounded,
                "upper_bound": search.upper,
                "status": search.status(cause),
                "note": search.note(cause),
                "subproblems": search.subproblems,
                "blocks": search.blocks,
            }
        )

    try:
        search.run()
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit")
