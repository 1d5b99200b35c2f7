"""The method ``prefix``: first the closures of the beginnings, and then the sets themselves."""

import numpy as np

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.decision import UNSUITED_WEIGHT, close_gap, has_large_orbits
from cohalg.band.lower.prefixes import Sets, closed
from cohalg.band.lower.prefixes.viable import LARGEST_SET, distinct, extend
from cohalg.band.proofs import PrefixProof
from cohalg.errors import LimitError
from cohalg.parallel.runner import first
from cohalg.problems import cut
from cohalg.problems.cut import CutProblem

_FIRST_SETS = 1000
_SETS_A_TASK = 1000
_PREFIX_VERTICES = 500


async def list_prefixes(context: Context, piece: Piece) -> None:
    """Raise the lower bound by listing the ways in which an ordering can begin."""
    board, graph, lane = context.board, piece.graph, context.lane
    if graph.n > _PREFIX_VERTICES:
        raise LimitError(f"the prefix search takes up to {_PREFIX_VERTICES} vertices")
    problem, _ = await lane.call(cut.pose, graph, "prefix", context.seed, np.inf, np.inf)
    most_sets = context.request.memory_limit / (64 * LARGEST_SET)
    lane.weight = lane.share if has_large_orbits(problem.group.generators) else UNSUITED_WEIGHT

    await board.narrowed.wait()
    await _bisect_closures(context, piece, problem)

    async def attempt(width: int, effort: int) -> bool:
        board.report(f"prefix: is it at most {width}?")
        sets: Sets = np.zeros((1, 0), dtype=np.int16)
        for depth in range(1, min(graph.n - width - 1, LARGEST_SET) + 1):
            if len(sets) > min(_FIRST_SETS * effort**2, most_sets):
                return len(sets) <= most_sets
            if not len(sets := await _next_level(context, problem, width, sets)):
                proof = PrefixProof(width, depth, problem.group.generators)
                board.prove("prefix", width + 1, piece, proof)
                break
        return False

    await close_gap(context, piece, attempt)


async def _bisect_closures(context: Context, piece: Piece, problem: CutProblem) -> None:
    """Find the largest width at which the closures die out. Any width costs about the same."""
    board, surviving = context.board, piece.graph.n - 1

    async def ask(width: int) -> None:
        nonlocal surviving
        board.report(f"prefix: is it at most {width}?")
        level = closed.Level.first(piece.graph.n)
        while not level.ended and board.lower <= width < piece.ordering.width:
            level = await context.lane.call(closed.advance, problem, width, level)
        if level.survives:
            surviving = width
        elif level.ended:
            proof = PrefixProof(width, level.depth, problem.group.generators, closed=True)
            board.prove("prefix", width + 1, piece, proof)

    while board.lower < (end := min(surviving, piece.ordering.width)):
        # The heuristics' width is often the bandwidth, and then one question settles all.
        is_untried = context.choosy and end == piece.ordering.width
        await ask(end - 1 if is_untried else (board.lower + end - 1) // 2)


async def _next_level(context: Context, problem: CutProblem, width: int, sets: Sets) -> Sets:
    parts = np.array_split(sets, -(-len(sets) // _SETS_A_TASK))
    children = []

    async def work(part: Sets) -> None:
        children.append(await context.lane.call(extend, problem, width, part))

    await first(map(work, parts), context.lane.jobs)
    return distinct(np.concatenate(children))
