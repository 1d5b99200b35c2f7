"""Refuting a width by asking which vertices can stand near an end of the ordering.

A case supposes that a vertex is among the first t. Distances then give every vertex a latest place,
and the case fails if too many need the same places. Once it has failed, the vertex is barred from
there, and a case also fails when fewer than t vertices are left for the first t places.
"""

import time
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.windows.symmetry import fixing, leaders
from cohalg.band.proofs import WindowProof
from cohalg.schemes.graphs.graph import Graph

_BATCH_WORK = 20_000_000  # operations between looks at the clock
_PROOF_WORK = 300_000_000  # cases times arcs, which keeps checking to about a minute


@dataclass
class _Case:
    """``latest[0, v]`` is the last place that v can take, and ``latest[1, v]`` from the far end."""

    latest: Ints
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
        self._cases: list[tuple[int, int, int]] = []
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
            self.stuck |= len(self._cases) * (len(lists[1]) + 1000) > _PROOF_WORK
            if time.thread_time() >= end:
                break

    def _step(self, lists: tuple[Ints, Ints], deadline: float) -> None:
        """Work on the innermost open case: close it, tighten it, or open one within it."""
        case, n = self._open[-1], self.graph.n
        if not _propagate(lists, case.latest, self.width):
            self._open.pop()
            if self._open:
                self._bar(np.array([case.vertex]), np.array([case.places]))
            return
        before = case.latest.copy()
        spare, vertex, places = self._scarcest(lists, deadline)
        if spare > 0 and places:
            latest = case.latest.copy()
            latest[0, vertex] = places
            generators, new = fixing(case.generators, vertex, self._rng)
            least = case.leaders if generators is case.generators else leaders(generators)
            self._generators += new
            self._cases.append((len(self._open) - 1, vertex, places))
            self._open.append(_Case(latest, generators, least, vertex, places))
        elif (before == case.latest).all() and time.monotonic() < deadline:
            # Every rung is filled, so go on to more places.
            self.stuck = self._rungs[-1] >= n - 1
            self._rungs = np.append(self._rungs, min(2 * self._rungs[-1], n - 1))

    def _scarcest(self, lists: tuple[Ints, Ints], deadline: float) -> tuple[int, int, int]:
        """Probe for the t such that the first t places have the fewest vertices to spare.

        Return that number, the vertex that fits there most tightly, and t, which is 0 if none.
        """
        from cohalg.band.lower.windows.kernels import probe

        case, n, width = self._open[-1], self.graph.n, self.width
        (latest, opposite), leading = case.latest, case.leaders == np.arange(n)
        scratch, probed = np.empty((5, n + 1), np.int64), np.zeros(n, bool)
        batch = 1 + _BATCH_WORK // (10 * (len(lists[1]) + 5 * n))
        best = n + 1, 0, 0
        for index, t in enumerate(self._rungs.tolist()):
            if (empty := t - np.count_nonzero(latest <= t)) <= 0:
                continue
            while True:
                # A vertex that has been probed fits in every rung from which it is not barred.
                free = (opposite > n - t) & (latest > t)
                fitting = free & probed[case.leaders]
                spare = np.count_nonzero(fitting) - empty
                waiting = np.flatnonzero(free & leading & ~probed)
                if spare >= best[0] or not len(waiting):
                    break
                if time.monotonic() >= deadline:
                    return 0, 0, 0
                waiting = waiting[np.lexsort((self._tightness[waiting], -opposite[waiting]))]
                barred, rungs = opposite.copy(), self._rungs[index:]
                state = *lists, latest, barred, width, n - width, scratch
                tried = probe(*state, waiting[:batch], rungs, best[0] - spare, self._tightness)
                done = waiting[:tried]
                probed[done] = True
                failed = done[barred[done] < opposite[done]]
                depth, places = len(self._open) - 1, n - barred[failed]
                self._cases += zip([depth] * tried, failed.tolist(), places.tolist(), strict=False)
                self._bar(failed, places)
            if spare < best[0]:
                best = int(spare), int(np.where(fitting & leading, self._tightness, -1).argmax()), t
            if spare <= 0:
                break
        return best

    def _bar(self, vertices: Ints, places: Ints) -> None:
        """Bar the orbits of some leaders from the first places, in the innermost open case."""
        case, n = self._open[-1], self.graph.n
        bound = np.full(n, n)
        bound[vertices] = n - places
        # Where nothing is supposed, the reverse of an ordering is as good.
        ends = case.latest if len(self._open) == 1 else case.latest[1]
        np.minimum(ends, bound[case.leaders], out=ends)


def _propagate(lists: tuple[Ints, Ints], latest: Ints, width: int) -> bool:
    """Narrow the windows from both ends until nothing changes. False if the vertices do not fit."""
    from cohalg.band.lower.windows.kernels import spread

    n = latest.shape[1]
    scratch, places, total = np.empty((5, n + 1), np.int64), np.arange(n + 1), -1
    while total != (total := int(latest.sum())):
        for near, far in (latest, latest[::-1]):
            if near.min() < 1 or spread(*lists, near, far, width, n, scratch) < 0:
                return False
            # If t vertices need the first t places, the others come after them.
            full = np.bincount(near, minlength=n + 1).cumsum() == places
            np.minimum(far, n - np.maximum.accumulate(full * places)[near - 1], out=far)
    return True
