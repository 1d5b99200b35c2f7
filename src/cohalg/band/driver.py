"""Bounds on the bandwidth, in one call."""

import functools
import time

from cohalg.band import orderings
from cohalg.band.board import Board, Piece
from cohalg.band.cutsearch import RelaxationSearch, eigenvalue_search
from cohalg.band.result import BandwidthResult
from cohalg.errors import Interrupted, SolverError, require_choice, require_seed
from cohalg.limits import MEMORY_LIMIT, require_algebra_size
from cohalg.parallel.runner import Lane, Runner, first
from cohalg.problems.cut import TINY
from cohalg.progress import Listener
from cohalg.schemes.graph import Graph
from cohalg.solvers.dispatch import solver_name
from cohalg.solvers.request import Request

__all__ = ["bandwidth"]

#: Each method, after the weaker ones that it builds on.
_CHAINS = {
    "auto": ("eig", "qap", "fix"),
    "eig": ("eig",),
    "qap": ("eig", "qap"),
    "fix": ("eig", "qap", "fix"),
}


def bandwidth(
    graph: Graph,
    method: str = "auto",
    *,
    heuristic: str = "auto",
    solver: str = "auto",
    time_limit: float | None = None,
    jobs: int | None = None,
    memory_limit: float = MEMORY_LIMIT,
    seed: int = 0,
    progress: Listener | None = None,
) -> BandwidthResult:
    """Bound the bandwidth: the least, over all orderings, of the longest edge's length.

    Examples
    --------
    >>> import cohalg
    >>> result = bandwidth(cohalg.hypercube(4), "fix")
    >>> result.bounds, result.upper
    ({'eig': 5, 'qap': 6, 'fix': 7}, 7)
    """
    started = time.monotonic()
    method = require_choice("method", method, _CHAINS)
    heuristic = require_choice("heuristic", heuristic, orderings.HEURISTICS)
    require_seed(seed)
    request = Request(solver_name(solver), memory_limit=memory_limit)
    runner = Runner(time_limit, jobs, tiny=graph.n <= TINY)
    board = Board(graph, progress)
    lower_lane = runner.lane()

    async def raise_lower(name: str, piece: Piece) -> None:
        require_algebra_size(piece.graph.n)
        if name == "eig":
            work = eigenvalue_search(board, piece, lower_lane)
        else:
            work = RelaxationSearch(board, piece, lower_lane, name, request, seed).run()
        await board.only_while(lambda: board.is_open(piece), work)

    async def lower_bounds() -> None:
        for name in _CHAINS[method]:
            await first((raise_lower(name, piece) for piece in board.open_pieces()), runner.jobs)
            board.prove(name, board.lower)

    async def both_sides() -> None:
        await first([lower_bounds(), _narrow(board, runner.lane(), heuristic, seed)], 2)

    async def search() -> None:
        await board.only_while(lambda: board.lower < board.upper, both_sides())

    def result(status: str) -> BandwidthResult:
        ordering = board.ordering
        upper = graph.width(ordering)
        if board.lower > upper:
            raise SolverError(f"{board.lower_method} gave {board.lower}, above the width {upper}")
        if board.lower == upper:
            status = "optimal"
            for name in _CHAINS[method]:  # a method that was not needed is at least as strong
                board.bounds.setdefault(name, board.lower)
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


async def _narrow(board: Board, lane: Lane, heuristic: str, seed: int) -> None:
    """Run the ordering heuristics on whichever component is widest."""
    while (piece := board.widest()).steps < orderings.standard_steps(piece.graph, heuristic):
        piece.steps += 1
        step = functools.partial(
            orderings.improve, lower=board.lower, heuristic=heuristic, seed=seed
        )
        found = await lane.call(step, piece.graph, piece.ordering, piece.steps - 1)
        board.offer(piece, found.vertices, found.method)
