"""The best bounds so far, shared by all the methods that work on one graph."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from cohalg._arrays import Ints
from cohalg.band.proofs import CutProof, EigenvalueProof, Proof, RelaxationProof
from cohalg.band.upper.orderings import Ordering, first_ordering
from cohalg.parallel.runner import first
from cohalg.problems.cut import Sizes
from cohalg.progress import Listener, Progress
from cohalg.schemes.graphs.graph import Graph


@dataclass(eq=False)
class Piece:
    """A connected component. Its vertex i is the graph's ``vertices[i]``."""

    index: int
    graph: Graph
    vertices: Ints
    ordering: Ordering
    #: How many steps of the ordering heuristics it has had.
    steps: int = 0
    #: The m1 of its last cut bound and that bound's excess over m3, where the next search starts.
    first_size: int = 0
    excess: int = 1


class Board:
    """The bandwidth of a graph is the largest among its components', so each is worked on alone."""

    def __init__(
        self, graph: Graph, progress: Listener | None, start: Ordering | None = None
    ) -> None:
        self.graph = graph
        self.lower, self.lower_method = min(1, len(graph.edges)), "trivial"
        #: The vertices of the component that ``lower`` was proved on, and the proof.
        self.evidence: tuple[Ints, Proof] | None = None
        self.bounds: dict[str, int] = {}
        self.sizes: dict[str, Sizes] = {}
        self.notes: list[str] = []
        #: Called whenever a bound has improved.
        self.on_change: Callable[[], object] = lambda: None
        #: Set once the ordering heuristics have had their first steps, which gain the most.
        self.narrowed = asyncio.Event()
        self._resumed = False
        self._progress = progress
        self._activity = "starting"
        self._changed = asyncio.Event()
        self._pieces: dict[int, Piece] = {}
        self._heuristics_ended = False

        count, self._labels = csgraph.connected_components(graph.adjacency, directed=False)
        start = start or first_ordering(graph)
        self._first_method = start.method
        self._vertices = start.vertices[np.argsort(self._labels[start.vertices], kind="stable")]
        self._starts = np.concatenate([[0], np.bincount(self._labels).cumsum()])
        self._widths = np.zeros(count, dtype=np.int64)
        lengths = np.abs(np.diff(np.argsort(self._vertices)[graph.edges])).ravel()
        np.maximum.at(self._widths, self._labels[graph.edges[:, 0]], lengths)

    @property
    def upper(self) -> int:
        """The width of the best ordering."""
        return int(self._widths.max())

    @property
    def upper_method(self) -> str:
        """The method behind the ordering of the widest component."""
        piece = self._pieces.get(int(self._widths.argmax()))
        return piece.ordering.method if piece else self._first_method

    @property
    def ordering(self) -> Ints:
        """The components' best orderings, one after another."""
        return self._vertices.copy()

    def widest(self) -> Piece:
        """The component that sets the upper bound."""
        return self.piece(int(self._widths.argmax()))

    def open_pieces(self) -> Iterator[Piece]:
        """The components that could still raise the lower bound, widest first."""
        wide = np.flatnonzero(self._widths > self.lower)
        for index in wide[np.argsort(-self._widths[wide], kind="stable")].tolist():
            if self._widths[index] > self.lower:
                yield self.piece(index)

    def piece(self, index: int) -> Piece:
        """One component, built when it is first needed."""
        if index not in self._pieces:
            ordered = self._vertices[self._starts[index] : self._starts[index + 1]]
            vertices, graph = np.sort(ordered), self.graph
            if len(vertices) < graph.n:
                edges = graph.edges[self._labels[graph.edges[:, 0]] == index]
                graph = Graph(len(vertices), np.searchsorted(vertices, edges), name=graph.name)
            local, width = np.searchsorted(vertices, ordered), int(self._widths[index])
            ordering = Ordering(local, width, self._first_method)
            self._pieces[index] = Piece(index, graph, vertices, ordering, first_size=graph.n)
        return self._pieces[index]

    def is_open(self, piece: Piece) -> bool:
        """Whether work on ``piece`` could still move a bound."""
        return piece.ordering.width > self.lower

    def prove(self, method: str, lower: int, piece: Piece, proof: Proof) -> None:
        """Record a lower bound, with its proof on one component."""
        if lower > self.bounds.get(method, -1):
            self.bounds[method] = lower
            if isinstance(proof, CutProof | EigenvalueProof | RelaxationProof):
                self.sizes[method] = proof.sizes
                piece.first_size, piece.excess = proof.sizes[0], lower - proof.sizes[2]
        if lower > self.lower:
            self.lower, self.lower_method, self.evidence = lower, method, (piece.vertices, proof)
            self.on_change()
            self._announce()

    def resume(self, lower: int, method: str) -> None:
        """Start from a lower bound that an earlier run proved."""
        if lower > self.lower:
            self.lower, self.lower_method, self._resumed = lower, method, True

    def inherit(self, method: str) -> None:
        """List ``method`` with the lower bound, as it is no weaker than those that ran before."""
        if not self._resumed:
            self.bounds.setdefault(method, self.lower)

    def offer(self, piece: Piece, vertices: Ints, method: str) -> None:
        """Keep an ordering of ``piece`` if it is narrower than the best one."""
        if (width := piece.graph.width(vertices)) < piece.ordering.width:
            piece.ordering = Ordering(vertices, width, method)
            start = self._starts[piece.index]
            self._vertices[start : start + len(vertices)] = piece.vertices[vertices]
            upper, self._widths[piece.index] = self.upper, width
            if self.upper < upper:
                self.on_change()
            self._announce()

    def note(self, text: str) -> None:
        """Tell the user, in the result, of something that was skipped or failed."""
        if text not in self.notes:
            self.notes.append(text)

    def report(self, activity: str) -> None:
        """Tell the listener what is going on."""
        self._activity = activity
        if self._progress:
            bounds = self.lower, self.upper, self.lower_method, self.upper_method
            self._progress(Progress(activity, 0, None, *bounds))

    def end_heuristics(self) -> None:
        """Record that the ordering heuristics have had all their steps."""
        self._heuristics_ended = True
        self._announce()

    async def narrower(self, piece: Piece) -> bool:
        """Wait for a narrower ordering of ``piece``. False if the heuristics end without one."""
        width = piece.ordering.width
        while piece.ordering.width == width and not self._heuristics_ended:
            await self._changed.wait()
        return piece.ordering.width < width

    async def raise_stepwise(self, piece: Piece, reach: Callable[[int], Awaitable[None]]) -> None:
        """Call ``reach`` for the next lower bound, until one is not reached by any method."""

        async def attain(target: int) -> bool:
            await self.only_while(lambda: self.lower < target, reach(target))
            return self.lower >= target

        while self.is_open(piece) and await attain(self.lower + 1):
            pass

    async def only_while(self, wanted: Callable[[], bool], work: Awaitable[object]) -> None:
        """Await ``work``, but drop it when a change of the bounds makes ``wanted`` false."""

        async def watch() -> bool:
            while wanted():
                await self._changed.wait()
            return True

        async def finish() -> bool:
            await task
            return True

        task = asyncio.ensure_future(work)
        try:
            await first((search() for search in (watch, finish)), 2)
        finally:
            task.cancel()

    def _announce(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
        self.report(self._activity)
