"""Window searches of one width side by side, as no one choice of rungs suits all graphs."""

import time

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.windows.search import WindowSearch
from cohalg.band.proofs import WindowProof
from cohalg.schemes.graphs.graph import Graph

_TURN = 0.02  # seconds
_HEAD_START = 0.02
_FEW = 5  # places


def choices(n: int, width: int) -> list[list[int]]:
    """The rungs to try: a few places, as suits expanders; many, as suits meshes; and a ladder."""
    ladder, top = [1], min(width, (n - width) // 6 + 2, n - 1)
    while (rung := 3 * ladder[-1] // 2 + 1) <= top:
        ladder.append(rung)
    return [[min(_FEW, top)], [min(top, max(2 * _FEW, 2 * top // 3))], ladder]


class Race:
    """The ``leader`` is the search that won the last race. It has most of the time."""

    def __init__(self, graph: Graph, width: int, generators: Ints, leader: int) -> None:
        self.width, self.leader = width, leader
        self.proof: WindowProof | None = None
        self._searches = [
            WindowSearch(graph, width, generators, rungs) for rungs in choices(graph.n, width)
        ]
        self._spent = np.full(len(self._searches), _HEAD_START)
        self._spent[leader] = 0

    @property
    def stuck(self) -> bool:
        """Whether no search can go on."""
        return bool(np.isinf(self._spent).all())

    def run(self, seconds: float, deadline: float) -> "Race":
        """Go on for about ``seconds`` of processor time, or to a proof, and return self."""
        _load_kernels()
        end = time.thread_time() + seconds
        while not self.stuck and time.thread_time() < end and time.monotonic() < deadline:
            index, started = int(self._spent.argmin()), time.thread_time()
            search = self._searches[index]
            search.advance(_TURN, deadline)
            if proof := search.proof:
                self.proof, self.leader, self._searches = proof, index, []
                break
            spent = np.inf if search.stuck else time.thread_time() - started
            self._spent[index] += spent / 4 if index == self.leader else spent
        return self


def _load_kernels() -> None:
    """Run a tiny search, so that compiling is charged to none of the real ones."""
    path = Graph(3, [(0, 1), (1, 2)])
    WindowSearch(path, 1, np.zeros((0, 3), np.int64), [1]).advance(0, np.inf)
