"""Refuting a width by asking which vertices can stand near an end of the ordering.

A case supposes that a vertex is among the first t. Distances then give every vertex a latest place,
and the case fails if too many need the same places. Once it has failed, the vertex is barred from
there, and a case also fails when fewer than t vertices are left for the first t places.
"""

import time
from array import array
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.windows.symmetry import fixing, leaders
from cohalg.band.proofs import WindowProof
from cohalg.schemes.graphs.graph import Graph

_BATCH_WORK = 5_000_000  # operations between looks at the clock
_PROOF_WORK = 600_000_000  # cases times arcs, which keeps checking to a few minutes


@dataclass
class _Case:
    """Row 0 of ``windows`` has each vertex's last possible place, and row 1 from the far end."""

    windows: Ints
    generators: Ints
    leaders: Ints
    vertex: int = 0
    places: int = 0


class WindowSearch:
    """A depth-first search for one width, which can be stopped, pickled and taken up again.

    Its cases speak of the first t places for t in the rising ``rungs``, which are below n. When a
    case has filled them all, twice the last is added.
    """

    def __init__(self, graph: Graph, width: int, generators: Ints, rungs: list[int]) -> None:
        self.graph, self.width = graph, width
        #: Set when the search has met a case that it cannot split, or its proof has grown too long.
        self.stuck = False
        self._open = [_Case(np.full((2, graph.n), graph.n), generators, leaders(generators))]
        self._generators = list(generators)
        self._cases = array("q")  # three numbers each
        self._tightness = np.zeros(graph.n)
        self._rng = np.random.default_rng(0)
        self._rungs = np.array(rungs)

    @property
    def proof(self) -> WindowProof | None:
        """The proof, once the width is refuted."""
        if self._open:
            return None
        generators = np.array(self._generators, np.int64).reshape(-1, self.graph.n)
        return WindowProof(self.width, generators, np.array(self._cases, np.int64).reshape(-1, 3))

    def advance(self, seconds: float, deadline: float) -> None:
        """Search for about ``seconds`` of processor time, and at least one step."""
        from cohalg.band.kernels import neighbour_lists

        lists, end = neighbour_lists(self.graph), time.thread_time() + seconds
        while self._open and not self.stuck and time.monotonic() < deadline:
            self._step(lists, deadline)
            self.stuck |= len(self._cases) // 3 * (len(lists[1]) + 1000) > _PROOF_WORK
            if time.thread_time() >= end:
                break

    def _step(self, lists: tuple[Ints, Ints], deadline: float) -> None:
        """Work on the innermost open case: close it, tighten it, or open one within it."""
        from cohalg.band.lower.windows.kernels import narrow, scarcest

        case, n, depth = self._open[-1], self.graph.n, len(self._open) - 1
        state = *lists, case.windows, self.width, np.empty((5, n + 1), np.int64)
        if not narrow(*state):
            return self._close()
        failures, known = np.full((n, 3), depth), len(self._cases)
        choices = case.leaders, self._rungs, depth == 0
        notes = self._tightness, np.zeros(n, bool), failures
        probes, places = 1 + _BATCH_WORK // (len(lists[1]) + 5 * n), -1
        while places < 0:
            if time.monotonic() >= deadline:
                return None
            failed, spare, vertex, places = scarcest(*state, *choices, *notes, probes)
            self._cases.frombytes(failures[:failed].tobytes())
        if places and spare > 0:
            self._suppose(vertex, places)
        elif len(self._cases) == known:  # every rung is filled
            self.stuck = self._rungs[-1] >= n - 1
            self._rungs = np.append(self._rungs, min(2 * self._rungs[-1], n - 1))
        return None

    def _suppose(self, vertex: int, places: int) -> None:
        """Open the case that ``vertex`` is within the first ``places``."""
        outer = self._open[-1]
        windows, generators, least = outer.windows.copy(), outer.generators, outer.leaders
        windows[0, vertex] = places
        if len(generators):
            generators, new = fixing(generators, vertex, self._rng)
            least = least if generators is outer.generators else leaders(generators)
            self._generators += new
        self._cases.extend((len(self._open) - 1, vertex, places))
        self._open.append(_Case(windows, generators, least, vertex, places))

    def _close(self) -> None:
        """Drop the innermost case, and bar its vertex's orbit from its places in the next."""
        closed = self._open.pop()
        if self._open:
            outer, bound = self._open[-1], self.graph.n - closed.places
            # Where nothing is supposed, the reverse of an ordering is as good.
            ends = outer.windows if len(self._open) == 1 else outer.windows[1]
            np.minimum(ends, bound, out=ends, where=outer.leaders == closed.vertex)
