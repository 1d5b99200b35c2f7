"""Orbital branching: a tree of relaxations that proves a cut bound."""

import itertools
from collections.abc import Awaitable, Iterator
from typing import TypeAlias

import numpy as np

from cohalg._arrays import Bools
from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.cuts.nodes import WarmStart, examine
from cohalg.band.lower.cuts.rule import tolerated_cut
from cohalg.band.lower.cuts.separators import best_partition
from cohalg.band.proofs import CutProof, Node
from cohalg.limits import require_algebra_size
from cohalg.parallel.runner import first
from cohalg.problems import cut
from cohalg.problems.cut import CutProblem, Sizes
from cohalg.schemes.graph import Graph

#: The way from the root: 0 for a first child and 1 for a second.
Path: TypeAlias = tuple[int, ...]

_MOST_EXCESS = 3
_FIRST_NODES = 100  # what the most promising tree gets before a second one is begun


class Tree:
    """Grows until every node is closed, or until it meets a cut that is too small."""

    def __init__(self, context: Context, problem: CutProblem, sizes: Sizes, threshold: int) -> None:
        self._context, self._problem = context, problem
        self.sizes, self._threshold = sizes, threshold
        self.hopeless = False
        self.nodes: dict[Path, Node] = {}
        #: A node leaves this table only when its verdict has come.
        self._open: dict[Path, tuple[Bools, WarmStart | None]] = {
            (): (np.ones((problem.graph.n, 3), dtype=bool), None)
        }

    async def grow(self, size: int) -> CutProof | None:
        """Examine nodes, depth first, until there are ``size``. Return the proof if it is whole."""

        def ready() -> Iterator[Awaitable[None] | None]:
            taken: set[Path] = set()
            while not self.hopeless and len(self.nodes) < size:
                if (path := min(self._open.keys() - taken, default=None)) is not None:
                    taken.add(path)
                yield None if path is None else self._examine(path)

        await first(ready(), self._context.lane.jobs)
        if self._open:
            return None
        return CutProof(self.sizes, self._threshold, [self.nodes[p] for p in sorted(self.nodes)])

    async def _examine(self, path: Path) -> None:
        question = self._problem, self.sizes, self._threshold
        verdict = await self._context.lane.call(
            examine, *question, *self._open[path], self._context.request
        )
        if verdict is None:
            self.hopeless = True
            return
        for index, allowed in enumerate(verdict.children):
            self._open[*path, index] = allowed, verdict.start
        self.nodes[path] = verdict.node
        del self._open[path]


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
            Tree(context, problem, sizes, tolerated_cut(target - sizes[2]))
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
