"""Bounds for the quadratic assignment and graph partition problems, in one call."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from cohalg._arrays import Ints
from cohalg._display import Displayed
from cohalg.errors import Interrupted
from cohalg.limits import MEMORY_LIMIT
from cohalg.problems.bracket import TOLERANCE, Bracket
from cohalg.progress import Listener
from cohalg.reduce.assignments.quadratic import collapse, partition_problem
from cohalg.schemes.blocks import Block
from cohalg.solvers.dispatch import solver_name
from cohalg.solvers.request import Request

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
    subproblems: int
    blocks: tuple[Block, ...]

    def _headline(self) -> tuple[str, ...]:
        return ("n", "lower_bound", "upper_bound", "status")

    def _details(self) -> tuple[str, ...]:
        return ("lower", "value", "subproblems")


@dataclass(frozen=True, eq=False, repr=False)
class QapResult(_Bounds):
    """Bounds ``lower_bound <= optimum <= upper_bound``.

    Attributes
    ----------
    value
        The solver's estimate of the relaxation's optimum. It is no bound.
    lower
        With integer data, ``lower_bound`` rounded up; otherwise None.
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


def qap(
    flow: ArrayLike,
    distance: ArrayLike,
    linear: ArrayLike | None = None,
    *,
    fix: int = 0,
    solver: str = "auto",
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
    progress: Listener | None = None,
) -> QapResult:
    """Bound the problem of `cohalg.reduce.qap` from below, and find a good permutation.

    Parameters
    ----------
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
    started = time.monotonic()
    request = Request(solver_name(solver), TOLERANCE, memory_limit=memory_limit)
    collapsed = collapse(flow, distance, linear)
    bracket = Bracket(collapsed.problem, fix, request, seed, progress)
    return _run(
        bracket,
        time_limit,
        jobs,
        scheduler,
        started,
        lambda bounds: QapResult(**bounds, permutation=collapsed.permutation(bracket.slots)),
    )


def partition(
    graph: Any,
    sizes: ArrayLike,
    *,
    fix: int = 0,
    solver: str = "auto",
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
    progress: Listener | None = None,
) -> PartitionResult:
    """Bound the weight of the edges between parts of the given sizes, and find good parts.

    Examples
    --------
    >>> import cohalg
    >>> result = partition(cohalg.hamming(3, 3), [9, 9, 9])
    >>> result.lower, result.upper_bound
    (27, 27.0)
    """
    started = time.monotonic()
    request = Request(solver_name(solver), TOLERANCE, memory_limit=memory_limit)
    bracket = Bracket(partition_problem(graph, sizes), fix, request, seed, progress)
    return _run(
        bracket,
        time_limit,
        jobs,
        scheduler,
        started,
        lambda bounds: PartitionResult(**bounds, parts=bracket.slots),
    )


def _run(
    bracket: Bracket,
    time_limit: float | None,
    jobs: int | None,
    scheduler: str | None,
    started: float,
    build: Callable[[dict[str, Any]], Result],
) -> Result:
    def result(cause: str) -> Result:
        return build(
            {
                "n": len(bracket.slots),
                "value": bracket.value,
                "lower_bound": bracket.lower,
                "lower": bracket.rounded,
                "upper_bound": bracket.upper,
                "status": bracket.status(cause),
                "subproblems": bracket.subproblems,
                "blocks": bracket.blocks,
            }
        )

    try:
        bracket.run(time_limit, jobs, scheduler, started)
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit")
