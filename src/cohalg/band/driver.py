"""Bounds on the bandwidth, in one call."""

import functools
import time

from cohalg._files import PathLike
from cohalg.band.board import Board
from cohalg.band.context import Context
from cohalg.band.plans import PLANS, follow
from cohalg.band.result import BandwidthResult
from cohalg.band.upper import orderings
from cohalg.errors import Interrupted, SolverError, require_choice, require_seed
from cohalg.limits import MEMORY_LIMIT
from cohalg.parallel.runner import Lane, Runner, first
from cohalg.problems.cut import TINY
from cohalg.progress import Listener
from cohalg.schemes.convert import GraphLike, as_graph
from cohalg.solvers.dispatch import solver_name
from cohalg.solvers.request import Request

__all__ = ["bandwidth"]

_LATE_SHARE = 0.5


def bandwidth(
    graph: GraphLike,
    method: str = "auto",
    *,
    heuristic: str = "auto",
    solver: str = "auto",
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    memory_limit: float = MEMORY_LIMIT,
    certificate: PathLike | None = None,
    resume: PathLike | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> BandwidthResult:
    """Bound the bandwidth: the least, over all orderings, of the longest edge's length.

    Parameters
    ----------
    method
        For the lower bound. ``eig``, ``cop``, ``qap``, ``fix`` and ``branch`` are cut bounds of
        rising strength. ``exact`` is a SAT search, and ``prefix`` lists the ways in which an
        ordering can begin. ``auto`` runs whichever of them it can afford, side by side.
    heuristic
        For the ordering: ``rcm`` is improved reverse Cuthill-McKee, and ``auto`` adds annealing.
    time_limit
        In seconds. The default is 30 for ``auto``, ``branch``, ``exact`` and ``prefix``, and none
        for the others. The time that checking an earlier certificate takes comes on top.
    jobs, scheduler
        How many tasks run at once, and the address of a Dask scheduler to run them.
    certificate
        A file for `verify`, which is replaced whenever a bound improves.
    resume
        A certificate to start from. It is also the one that is kept up to date, by default.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the best result so far.

    Examples
    --------
    >>> import cohalg
    >>> result = bandwidth(cohalg.hypercube(4), "fix")
    >>> result.bounds, result.upper
    ({'eig': 5, 'qap': 6, 'fix': 7}, 7)
    """
    started = time.monotonic()
    method = require_choice("method", method, PLANS)
    heuristic = require_choice("heuristic", heuristic, orderings.HEURISTICS)
    graph = as_graph(graph)
    require_seed(seed)
    request = Request(solver_name(solver), memory_limit=memory_limit)
    plan, choosy = PLANS[method], method == "auto"
    time_limit = plan.time_limit if time_limit is None else time_limit
    runner = Runner(time_limit, jobs, scheduler, tiny=graph.n <= TINY, started=started)
    if certificate is None and resume is None:
        board = Board(graph, progress)
    else:
        from cohalg.band.certificates.file import certified_board

        board, checking = certified_board(graph, certificate, resume, progress)
        runner.deadline += checking

    async def both_sides() -> None:
        lines = [
            follow(chain, Context(board, runner.lane(share), request, seed, choosy))
            for chain, share in plan.chains.items()
        ]
        lines.append(_narrow(board, runner.lane(), heuristic, seed, endless=choosy))
        await first(lines, len(lines))

    async def search() -> None:
        await board.only_while(lambda: board.lower < board.upper, both_sides())

    def result(status: str) -> BandwidthResult:
        ordering = board.ordering
        upper = graph.width(ordering)
        if board.lower > upper:
            raise SolverError(f"{board.lower_method} gave {board.lower}, above the width {upper}")
        if board.lower == upper:
            status = "optimal"
            for name in plan.listed:
                board.inherit(name)
        return BandwidthResult(
            n=graph.n,
            lower=board.lower,
            upper=upper,
            lower_method=board.lower_method,
            upper_method=board.upper_method,
            ordering=ordering,
            bounds=dict(board.bounds),
            sizes=dict(board.sizes),
            status=status,
            notes=tuple(board.notes),
            seconds=time.monotonic() - started,
        )

    try:
        runner.run(search)
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit" if runner.expired else "finished")


async def _narrow(board: Board, lane: Lane, heuristic: str, seed: int, endless: bool) -> None:
    """Run the ordering heuristics on whichever component is widest.

    If ``endless``, they go on after their standard steps, with a smaller share of the time.
    """
    while True:
        piece = board.widest()
        if piece.steps >= orderings.standard_steps(piece.graph, heuristic):
            if not endless:
                return board.end_heuristics()
            lane.weight = _LATE_SHARE
        step = functools.partial(
            orderings.improve, lower=board.lower, heuristic=heuristic, seed=seed
        )
        found = await lane.call(step, piece.graph, piece.ordering, piece.steps)
        piece.steps += 1
        board.offer(piece, found.vertices, found.method)
