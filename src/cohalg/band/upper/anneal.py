"""The rough shape of an ordering, by annealing that moves all the vertices at once.

Each edge longer than a rest length pulls its ends together, like a spring. In a sweep every vertex
moves by its mean pull and some noise, and sorting turns the places back into an ordering. The
*strain* is the sum of the squares by which the edges pass the rest length.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from cohalg._arrays import Floats, Ints
from cohalg._jit import compiled
from cohalg.band.kernels import Budget, Stream, draw, inverse, new_stream
from cohalg.schemes.graphs.graph import Graph

_SWEEPS = 50
_INERTIA = 0.7  # a vertex moves as if this many more edges held it in place
_CALL_OVERHEAD = 40_000  # what the interpreter adds to a start or a hop, in operations


class Shape(NamedTuple):
    """An ordering, as the position of each vertex."""

    strain: float
    position: Ints


class Springs:
    """Makes shapes of a connected graph, and charges the work to ``budget``."""

    def __init__(self, graph: Graph, rest: int, rng: np.random.Generator, budget: Budget) -> None:
        self._graph, self._rest, self._rng, self._budget = graph, rest, rng, budget
        self._ends = graph.edges.copy()
        self._stream = new_stream(rng)
        self._noise = rest * 0.05 * 8 ** rng.random()

    def settle(self, places: Floats | Ints, rest: int | None = None) -> Shape:
        """Sort the vertices by ``places``, and cool that ordering."""
        n, strain = len(places), np.inf
        position = inverse(np.argsort(places, kind="stable"))
        scratch = np.empty((3, n), np.int64), np.empty(4 * n + 1, np.int64)
        sweep_work = len(self._ends) + 4 * n
        batch = max(1, min(_SWEEPS, 10_000_000 // sweep_work))
        noises = self._noise * np.linspace(1, 0, _SWEEPS)
        for start in range(0, _SWEEPS, batch):
            if not self._budget.late():
                noise, length = noises[start : start + batch], rest or self._rest
                strain = _sweep(self._ends, position, length, noise, self._stream, *scratch)
        self._budget.left -= _CALL_OVERHEAD + _SWEEPS * sweep_work
        return Shape(strain, position)

    def fresh(self) -> Shape:
        """Start from the distances to a vertex, to a far set, or to two vertices far apart."""
        rng, n = self._rng, self._graph.n
        places = self._distances(rng.integers(n))
        kind = rng.integers(4)
        if kind > 0:
            places = self._distances((places + rng.random(n)).argmax())
        if kind == 2:
            places = self._distances(np.flatnonzero(places >= places.max() - rng.integers(2)))
        elif kind == 3:
            places -= self._distances((places + rng.random(n)).argmax())
        return self.settle(self.settle(places + rng.random(n), self._rest // 2).position)

    def hop(self, shape: Shape) -> Shape:
        """Carry the surroundings of a random vertex to a random place, and settle again."""
        rng, n = self._rng, self._graph.n
        size = int(0.3 * n * 0.05 ** rng.random()) + 1
        near = np.argsort(self._distances(rng.integers(n)) + rng.random(n))[:size]
        places = shape.position.astype(np.float64)
        places[near] = n * rng.uniform(-0.2, 1.2) + 0.2 * (places[near] - n / 2)
        return self.settle(places)

    def _distances(self, sources: object) -> Floats:
        graph = self._graph
        self._budget.left -= _CALL_OVERHEAD + 4 * len(graph.edges) + 20 * graph.n
        found = csgraph.dijkstra(graph.adjacency, indices=sources, unweighted=True, min_only=True)
        return np.asarray(np.minimum(found, graph.n))


@compiled
def _sweep(
    ends: Ints,
    position: Ints,
    rest: int,
    noises: Floats,
    stream: Stream,
    scratch: Ints,
    counts: Ints,
) -> float:
    """Make a sweep for each of the ``noises``, and return the strain before the last."""
    n, strain = len(position), 0.0
    pull, taut, bucket = scratch[0], scratch[1], scratch[2]
    for noise in noises:
        strain = 0.0
        for v in range(n):
            pull[v] = taut[v] = 0
        for i in range(len(counts)):
            counts[i] = 0
        for edge in range(len(ends)):
            u, v = ends[edge, 0], ends[edge, 1]
            excess = abs(position[v] - position[u]) - rest
            if excess > 0:
                strain += excess * excess
                excess = excess if position[v] > position[u] else -excess
                pull[u] += excess
                pull[v] -= excess
                taut[u] += 1
                taut[v] += 1
        # A counting sort, with two buckets a place from -n/2 to 3n/2.
        for v in range(n):
            shake = noise * (draw(stream) / 2.0**63 - 0.5)
            i = int(2 * (position[v] + pull[v] / (taut[v] + _INERTIA) + shake) + n)
            bucket[v] = 0 if i < 0 else i if i < 4 * n else 4 * n - 1
            counts[bucket[v] + 1] += 1
        for i in range(4 * n):
            counts[i + 1] += counts[i]
        for v in range(n):
            position[v] = counts[bucket[v]]
            counts[bucket[v]] += 1
    return strain
