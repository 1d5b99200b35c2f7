"""Searches that decide "is the bandwidth at most k?", and the order in which they are asked."""

import itertools
from collections.abc import Awaitable, Callable
from typing import TypeAlias

import numpy as np

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.formula import encoding, refinement
from cohalg.band.lower.formula.breaking import break_symmetry
from cohalg.band.lower.prefixes import Sets, closed
from cohalg.band.lower.prefixes.viable import LARGEST_SET, distinct, extend
from cohalg.band.proofs import FormulaProof, PrefixProof
from cohalg.errors import LimitError, SolverError
from cohalg.groups.permutation import orbit_labels
from cohalg.limits import require_algebra_size, require_memory
from cohalg.parallel.runner import first
from cohalg.problems import cut
from cohalg.problems.cut import CutProblem

#: Works on a width with an effort of 1, 2, 4, ..., and puts what it finds on the board. It
#: returns whether more effort could decide that width.
Attempt: TypeAlias = Callable[[int, int], Awaitable[bool]]

_FIRST_SECONDS = 0.5
_MOST_SECONDS = 30.0
_WHOLE_SHARE = 0.1  # of the time left, for building the whole formula before any part of it
_BUILDING_SHARE = 0.5
_NOTED_SECONDS = 3.0  # with less left, a formula that is left out is no news
_SUITED_SHARE = 8.0
_UNSUITED_SHARE = 0.4
_LARGE_ORBIT = 10
_COUNTED_EFFORT = 4
_COUNTED_VERTICES = 400
_FIRST_SETS = 1000
_SETS_A_TASK = 1000
_PREFIX_VERTICES = 500


async def solve_formulas(context: Context, piece: Piece) -> None:
    """Close the gap with a SAT solver, from a few cuts up to all that there is time for."""
    board, graph, lane = context.board, piece.graph, context.lane
    require_algebra_size(graph.n)
    breaking = await lane.call(break_symmetry, graph)
    least = FormulaProof(board.lower, breaking, (1,))
    require_memory(
        "the formula", encoding.formula_cost(graph, least)[0], context.request.memory_limit
    )
    # Reflections make the formula the best search. Other symmetry serves the prefix search better.
    if breaking.closed:
        lane.weight = _SUITED_SHARE
    elif _LARGE_ORBIT * (orbit_labels(breaking.generators).max() + 1) <= graph.n:
        lane.weight = _UNSUITED_SHARE
    asked: dict[int, tuple[int, ...]] = {}

    def affordable(question: FormulaProof, share: float) -> bool:
        memory, seconds = encoding.formula_cost(graph, question)
        return memory <= context.request.memory_limit and seconds <= share * lane.seconds_left

    def first_cuts(width: int) -> tuple[int, ...]:
        """Single cuts are strong only where reflections sort most of the vertices."""
        whole = FormulaProof(width, breaking, refinement.all_cuts(graph, width))
        if not breaking.closed and affordable(whole, _WHOLE_SHARE):
            return whole.cuts
        return refinement.middle_cuts(graph, width)

    async def attempt(width: int, effort: int) -> bool:
        board.report(f"exact: is it at most {width}?")
        while True:
            cuts = asked[width] = asked.get(width) or first_cuts(width)
            hard = breaking.closed and effort >= _COUNTED_EFFORT and graph.n <= _COUNTED_VERTICES
            question = FormulaProof(width, breaking, cuts, counted=hard)
            if not affordable(question, _BUILDING_SHARE):
                if lane.seconds_left > _NOTED_SECONDS:
                    board.note("exact left out formulas too large for the time or memory")
                return False
            building = encoding.formula_cost(graph, question)[1]
            stint = min(_FIRST_SECONDS * effort, _MOST_SECONDS) + building
            answer = await lane.call(encoding.decide, graph, question, stint)
            if not isinstance(answer, np.ndarray):
                if answer is False:
                    board.prove("exact", width + 1, piece, question)
                return answer is None
            board.offer(piece, answer, "exact")
            if graph.width(answer) <= width:
                return False
            if len(cuts) == graph.n - width - 1:
                raise SolverError(f"the SAT solver's model is wider than {width}")
            orderings = [answer, piece.ordering.vertices]
            asked[width] = refinement.more_cuts(graph, width, cuts, orderings)

    await _close_gap(context, piece, attempt)


async def list_prefixes(context: Context, piece: Piece) -> None:
    """Raise the lower bound by listing the ways in which an ordering can begin."""
    board, graph, lane = context.board, piece.graph, context.lane
    if graph.n > _PREFIX_VERTICES:
        raise LimitError(f"the prefix search takes up to {_PREFIX_VERTICES} vertices")
    problem, _ = await lane.call(cut.pose, graph, "prefix", context.seed, np.inf, np.inf)
    most_sets = context.request.memory_limit / (64 * LARGEST_SET)

    surviving = {graph.n}  # widths at which the closures do not die out

    async def attempt(width: int, effort: int) -> bool:
        board.report(f"prefix: is it at most {width}?")
        level = closed.Level.first(graph.n)
        while width < min(surviving):
            level = await lane.call(closed.advance, problem, width, level)
            if level.survives:
                surviving.add(width)
            elif level.ended:
                proof = PrefixProof(width, level.depth, problem.group.generators, closed=True)
                board.prove("prefix", width + 1, piece, proof)
                return False
        sets: Sets = np.zeros((1, 0), dtype=np.int16)
        for depth in range(1, min(graph.n - width - 1, LARGEST_SET) + 1):
            if len(sets) > min(_FIRST_SETS * effort**2, most_sets):
                return len(sets) <= most_sets
            if not len(sets := await _next_level(context, problem, width, sets)):
                proof = PrefixProof(width, depth, problem.group.generators)
                board.prove("prefix", width + 1, piece, proof)
                break
        return False

    await _close_gap(context, piece, attempt)


async def _next_level(context: Context, problem: CutProblem, width: int, sets: Sets) -> Sets:
    parts = np.array_split(sets, -(-len(sets) // _SETS_A_TASK))
    children = []

    async def work(part: Sets) -> None:
        children.append(await context.lane.call(extend, problem, width, part))

    await first(map(work, parts), context.lane.jobs)
    return distinct(np.concatenate(children))


async def _close_gap(context: Context, piece: Piece, attempt: Attempt) -> None:
    """Ask about the width just under the best ordering's, which would settle all at once.

    Beside that, climb from the lower bound in growing steps, for when that question is too hard.
    """
    board = context.board

    async def ask(width: int, effort: int) -> bool | None:
        """None if the width has left the gap, through this attempt or another method's."""
        again = False

        def is_open() -> bool:
            return board.lower <= width < piece.ordering.width

        async def work() -> None:
            nonlocal again
            again = await attempt(width, effort)

        await board.only_while(is_open, work())
        return again if is_open() else None

    async def from_above() -> None:
        while board.is_open(piece):
            width = piece.ordering.width - 1
            for power in itertools.count():
                if not (again := await ask(width, 1 << power)):
                    break
            if again is not None and not await board.narrower(piece):
                return

    async def from_below() -> None:
        step, effort = 1, 1
        while (width := min(board.lower + step - 1, piece.ordering.width - 2)) >= board.lower:
            again = await ask(width, effort)
            if again is None:
                step *= 2
            elif width > board.lower:
                step = 1
            elif again:
                effort *= 2
            else:
                return

    await first([from_above(), from_below()], 2)
