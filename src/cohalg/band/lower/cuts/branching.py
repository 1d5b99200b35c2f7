"""The method ``branch``: trees of relaxations that prove cut bounds."""

import itertools

import numpy as np

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.cuts.nodes import examine
from cohalg.band.lower.cuts.rule import tolerated_cut
from cohalg.band.lower.cuts.separators import best_partition
from cohalg.band.proofs import CutProof, Leaf
from cohalg.limits import require_algebra_size
from cohalg.problems import cut
from cohalg.problems.branching import Path, Split, Tree
from cohalg.problems.cut import CutProblem, Sizes
from cohalg.schemes.graphs.graph import Graph

_MOST_EXCESS = 3
_FIRST_NODES = 100  # what the most promising tree gets before a second one is begun


class CutTree:
    """Grows until every node is closed, or until it meets a cut that is too small."""

    def __init__(self, context: Context, problem: CutProblem, sizes: Sizes, threshold: int) -> None:
        self._context, self._question = context, (problem, sizes, threshold)
        self._tree = Tree[Leaf](np.ones((problem.graph.n, 3), dtype=bool))
        self.hopeless = False

    async def grow(self, size: int) -> CutProof | None:
        """Examine nodes until there are ``size``. Return the proof if it is whole."""
        self.hopeless = bool(await self._tree.grow(self._examine, self._context.lane.jobs, size))
        return None if self._tree.open else CutProof(*self._question[1:], self._tree.preorder())

    async def _examine(self, path: Path) -> bool | None:
        case = self._tree.allowed(path), self._tree.open[path].start, self._context.request
        if (verdict := await self._context.lane.call(examine, *self._question, *case)) is None:
            return True
        if isinstance(verdict.node, Split):
            self._tree.split(path, verdict.node, verdict.start)
        else:
            self._tree.close(path, verdict.node)
        return None


def promising_sizes(graph: Graph, target: int, seed: int, deadline: float) -> list[Sizes]:
    """Return the sizes that could prove ``target``, for all that local search can tell.

    The best have the least threshold, and then the largest best known cut.
    """
    ranked = []
    for excess in range(1, min(_MOST_EXCESS, target) + 1):
        ends, threshold, parts = graph.n - target + excess, tolerated_cut(excess), None
        for size in range(ends // 2, 0, -1):
            sizes = size, ends - size, target - excess
            known, parts = best_partition(graph, sizes, enough=threshold, seed=seed, start=parts)
            if known > threshold:
                ranked.append((excess, -known, -size, sizes))
        if ranked:
            break
    return [sizes for *_, sizes in sorted(ranked)]


async def branch(context: Context, piece: Piece) -> None:
    """Prove one target after another, until no sizes are left that could prove the next."""
    board, graph = context.board, piece.graph
    require_algebra_size(graph.n)
    limits = context.request.memory_limit, context.allowance
    problem, _ = await context.lane.call(cut.pose, graph, "branch", context.seed, *limits)

    async def reach(target: int) -> None:
        board.report(f"branch: trying to prove {target}")
        trees = [
            CutTree(context, problem, sizes, tolerated_cut(target - sizes[2]))
            for sizes in await context.lane.call(promising_sizes, graph, target, context.seed)
        ]
        for turn in itertools.count():  # the tree of rank r gets a share of about 4^-r
            if not (trees := [tree for tree in trees if not tree.hopeless]):
                return
            for rank, tree in enumerate(trees[: turn // 2 + 1]):
                if proof := await tree.grow(_FIRST_NODES << turn >> 2 * rank):
                    board.prove("branch", target, piece, proof)
                    return

    await board.raise_stepwise(piece, reach)
