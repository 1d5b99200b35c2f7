"""The search for part sizes whose cut bound raises the bandwidth's lower bound.

To prove the target b, some sizes with m3 = b - excess need a cut above `tolerated_cut(excess)`.
The search only chooses where to look: what it finds is proved by safe bounds alone.
"""

import copy
import dataclasses
import math
from collections.abc import Awaitable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.cuts.nodes import leaf_of
from cohalg.band.lower.cuts.rule import bandwidth_from_cut, tolerated_cut
from cohalg.band.lower.cuts.separators import best_partition, cut_table
from cohalg.band.proofs import MARGIN, CutProof, Leaf
from cohalg.limits import require_algebra_size
from cohalg.parallel.runner import first
from cohalg.problems import cut
from cohalg.problems.branching import Tree
from cohalg.problems.cut import CutProblem, Sizes
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.problem import Pairs, with_fixed
from cohalg.solvers.request import Iterate, Request

#: A bound on the bandwidth, and its proof.
Proved: TypeAlias = tuple[int, CutProof]

_TOLERANCE = 5e-4  # an optimum this close to the threshold is given up
_MAX_ITERATIONS = 3000
_SCANNED_IF_CHEAP = 3  # up to this excess, a relaxation with one case tries every m1
_FURTHER = 2  # how far the excess is tried beyond that of the best known sizes


@dataclass(frozen=True, eq=False)
class Trial:
    """What the relaxation gave for some sizes."""

    #: About the most that the relaxation could give.
    ceiling: float
    #: The case that stayed under the threshold.
    failed: Pairs | None = None
    iterates: dict[Pairs, Iterate | None] = field(default_factory=dict)
    #: If no case did, the bound on the bandwidth and its proof.
    proved: Proved | None = None


def try_sizes(
    problem: CutProblem,
    sizes: Sizes,
    tree: Tree[Leaf],
    cases: list[Pairs],
    threshold: int,
    starts: dict[Pairs, Iterate | None],
    request: Request,
    deadline: float,
) -> Trial:
    """Try to show, one by one, that the tree's ``cases`` have cuts above ``threshold``."""
    if len(cases) > 1:
        known = best_partition(problem.graph, sizes, enough=threshold, seed=problem.seed)[0]
        if known <= threshold:
            return Trial(known)
    request = dataclasses.replace(request, threshold=threshold + MARGIN)
    lower, iterates, leaves = math.inf, {}, {}
    if problem.copositive:  # the proof is that of the assignment relaxation, which is no weaker
        bound = cut.relax(problem, sizes, (), request, deadline)
        if not (lower := bound.lower - MARGIN) > threshold:
            return Trial(max(bound.lower, bound.value))
        problem = dataclasses.replace(problem, copositive=False)
    for fixed in cases:
        asked = dataclasses.replace(request, start=starts.get(fixed))
        model, bound = cut.solve_case(problem, sizes, fixed, asked, deadline)
        iterates[fixed] = bound._iterate
        if not bound.lower - MARGIN > threshold:
            return Trial(max(bound.lower, bound.value), fixed, iterates)
        lower = min(lower, bound.lower - MARGIN)
        generators = cut.symmetry(problem, fixed)[0].generators
        allowed = with_fixed(
            GraphProblem(problem.graph, sizes, is_cut=True).listed(), fixed
        ).allowed
        leaves[fixed] = leaf_of(model, bound, allowed, generators)
    tree = copy.deepcopy(tree)
    for path, case in list(tree.open.items()):
        tree.close(path, leaves[case.pairs])
    bandwidth = bandwidth_from_cut(sizes[2], lower)
    proof = CutProof(sizes, tolerated_cut(bandwidth - sizes[2]), tree.preorder())
    return Trial(math.inf, None, iterates, (bandwidth, proof))


class RelaxationSearch:
    """Raises the lower bound with one relaxation, target by target, until a target fails."""

    def __init__(self, context: Context, piece: Piece, method: str) -> None:
        self._context, self._piece, self._method = context, piece, method
        self._lane = context.lane
        self._request = dataclasses.replace(
            context.request, tolerance=_TOLERANCE, max_iterations=_MAX_ITERATIONS
        )
        self._starts: dict[Pairs, Iterate | None] = {}
        self._tried: dict[Sizes, float] = {}

    async def run(self) -> None:
        """Search from the board's lower bound upwards."""
        context, piece, board = self._context, self._piece, self._context.board
        require_algebra_size(piece.graph.n)
        limits = self._request.memory_limit, context.allowance
        self._problem, self._tree = await self._lane.call(
            cut.pose, piece.graph, self._method, context.seed, *limits
        )
        self._cases = cut.slowest_first(self._tree)
        self._deepest = piece.excess + _FURTHER

        async def reach(target: int) -> None:
            board.report(f"{self._method}: trying to prove {target}")
            self._ceilings = cut_table(piece.graph, piece.ordering.vertices)
            if found := await first(self._lines(target), self._lane.jobs):
                board.prove(self._method, found[0], piece, found[1])

        await board.raise_stepwise(piece, reach)

    def _lines(self, target: int) -> Iterator[Awaitable[Proved | None]]:
        """Try every m1 at a small excess, and climb towards the best m1 at a larger one.

        At a small excess the optimum is 0 nearly everywhere, and gives no slope to follow.
        """
        scanned = _SCANNED_IF_CHEAP if len(self._cases) == 1 else 1
        usual = self._piece.excess
        excesses = range(1, min(max(self._deepest, usual + _FURTHER), target) + 1)
        for excess in sorted(excesses, key=lambda excess: abs(excess - usual)):
            half = (self._piece.graph.n - target + excess) // 2
            if excess <= scanned:
                for size in sorted(
                    range(half, 0, -1), key=lambda size: abs(size - self._piece.first_size)
                ):
                    yield self._probe(target, excess, size)
            elif half:
                for size in dict.fromkeys([min(self._piece.first_size, half), half]):
                    yield self._climb(target, excess, size, half)

    async def _climb(self, target: int, excess: int, start: int, half: int) -> Proved | None:
        if found := await self._probe(target, excess, start):
            return found
        for step in (1, -1):
            size, best = start + step, self._tried[self._sizes(target, excess, start)]
            while 1 <= size <= half:
                if found := await self._probe(target, excess, size):
                    return found
                value = self._tried[self._sizes(target, excess, size)]
                if value <= best + _TOLERANCE:
                    break
                size, best = size + step, value
        return None

    def _sizes(self, target: int, excess: int, size: int) -> Sizes:
        return size, self._piece.graph.n - size - target + excess, target - excess

    async def _probe(self, target: int, excess: int, size: int) -> Proved | None:
        sizes, threshold = self._sizes(target, excess, size), tolerated_cut(excess)
        m1, m2, _ = sizes
        known = min(self._ceilings[m1, m2], self._ceilings[m2, m1])
        if self._tried.setdefault(sizes, math.inf) <= threshold + _TOLERANCE:
            return None
        if known <= threshold:
            self._tried[sizes] = known
            return None
        question = self._problem, sizes, self._tree, self._cases, threshold
        trial = await self._lane.call(try_sizes, *question, self._starts, self._request)
        self._starts = self._starts | trial.iterates
        if trial.proved:
            return trial.proved
        self._tried[sizes] = min(trial.ceiling, threshold)
        if trial.failed is not None:
            self._cases = sorted(self._cases, key=lambda fixed: fixed != trial.failed)
        return None
