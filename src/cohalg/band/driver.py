"""Bounds on the bandwidth, in one call."""

from __future__ import annotations

import functools
import itertools
import math
import time
from typing import Unpack

from cohalg._files import PathLike
from cohalg.band.board import Board
from cohalg.band.context import Context
from cohalg.band.plans import FIRST_SHARE, PLANS, follow, give_head_start
from cohalg.band.proofs import RelaxationProof
from cohalg.band.result import BandwidthResult
from cohalg.band.upper import orderings
from cohalg.errors import Interrupted, SolverError, require_choice
from cohalg.limits import MAX_EDGES, MAX_VERTICES
from cohalg.parallel.runner import Lane, first
from cohalg.problems.options import RunKeywords, RunOptions, takes_run_options
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.parametric import SchemeGraph

_FIRST_STEPS = 2  # of the heuristics; the exact searches start from the width that these reach
_SLOW_TO_LIST = 2_000_000  # edges; such a family gets the bounds from its parameters first
_LISTING = 4e-7  # seconds an edge, roughly, to list a family and find its first ordering


@takes_run_options
def bandwidth(
    graph: GraphLike,
    method: str = "auto",
    *,
    heuristic: str = "auto",
    certificate: PathLike | None = None,
    resume: PathLike | None = None,
    **keywords: Unpack[RunKeywords],
) -> BandwidthResult:
    """Bound the bandwidth: the least, over all orderings, of the longest edge's length.

    The time limit is 30 s by default for ``auto``, ``branch``, ``exact``, ``prefix`` and
    ``window``, and none for the others. Checking an earlier certificate comes on top.

    Parameters
    ----------
    graph
        Anything that `as_graph` takes.
    method
        For the lower bound. ``eig``, ``cop``, ``qap``, ``fix`` and ``branch`` are cut bounds of
        rising strength, and ``three-point`` is the strongest single one on a symmetric graph.
        ``exact`` is a SAT search, and ``prefix`` lists the ways in which an
        ordering can begin. ``window`` narrows the places that each vertex can take, and suits
        sparse graphs. ``auto`` runs whichever of them it can afford, side by side.
    heuristic
        For the ordering: ``rcm`` is improved reverse Cuthill-McKee, and ``auto`` adds annealing.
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
    options = RunOptions(**keywords)
    method = require_choice("method", method, PLANS)
    heuristic = require_choice("heuristic", heuristic, orderings.HEURISTICS)
    graph = as_graph(graph)
    plan, choosy = PLANS[method], method == "auto"
    if options.time_limit is None:
        options.time_limit = plan.time_limit
    early: list[tuple[str, int, RelaxationProof]] = []
    if isinstance(graph, SchemeGraph):
        unlisted = graph.n > MAX_VERTICES or graph.edge_count > MAX_EDGES
        slow = graph.parametric and graph.edge_count > _SLOW_TO_LIST
        if unlisted or (slow and method in ("auto", "three-point")):
            from cohalg.band.unlisted import unlisted_bandwidth

            spare = 0.0 if unlisted else _LISTING * graph.edge_count
            found = unlisted_bandwidth(graph, method, certificate, resume, options, early, spare)
            if unlisted:
                return found
    runner = options.runner(graph.n, 3)
    if certificate is None and resume is None:
        board = Board(graph, options.progress)
    else:
        from cohalg.band.certificates.file import certified_board

        board, checking = certified_board(graph, certificate, resume, options.progress)
        runner.deadline += checking
    for name, bound, proof in early:
        board.prove(name, bound, board.piece(0), proof)

    async def both_sides() -> None:
        lines = [
            follow(
                chain, Context(board, runner.lane(share), options.request(), options.seed, choosy)
            )
            for chain, share in plan.chains.items()
        ]
        lines.append(_narrow(board, runner.lane(), heuristic, options.seed, endless=choosy))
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
            seconds=time.monotonic() - options.started,
        )

    try:
        runner.run(search)
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit" if runner.expired else "finished")


async def _narrow(board: Board, lane: Lane, heuristic: str, seed: int, endless: bool) -> None:
    """Run the ordering heuristics on whichever component is widest.

    If ``endless``, they go on after their standard steps, also on every worker that is idle.
    """

    async def step() -> None:
        piece = board.widest()
        piece.steps += 1
        improve = functools.partial(
            orderings.improve, lower=board.lower, heuristic=heuristic, seed=seed
        )
        found = await lane.call(improve, piece.graph, piece.ordering, piece.steps - 1)
        board.offer(piece, found.vertices, found.method)

    async def standard_steps(most: float) -> None:
        taken = 0
        while (widest := board.widest()).steps < orderings.standard_steps(widest.graph, heuristic):
            if (taken := taken + 1) > most:
                return
            await step()

    if endless:
        await give_head_start(board)
        lane.weight = FIRST_SHARE
        await standard_steps(_FIRST_STEPS)
        lane.weight = lane.share
    board.narrowed.set()
    await standard_steps(math.inf)
    if endless:
        await first((step() for _ in itertools.count()), lane.jobs)
    board.end_heuristics()
