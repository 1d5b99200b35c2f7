"""Local search that shortens the edges that pass a target width, one at a time.

An edge of weight w that is too long by x costs w (x + 3). A step picks such an edge, and swaps one
of its ends towards the other if that lowers the cost. If no swap does, the edge's weight rises,
until it pays to stretch other edges instead.
"""

import numpy as np

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band.kernels import SLICE, Budget, Stream, draw, inverse, neighbour_lists, new_stream
from cohalg.schemes.graphs.graph import Graph

_FINE = 3  # what being too long costs, on top of the excess
_TRIES = 6  # places tried for each end of an edge
_DRIFTS = 6  # random swaps that cost nothing, tried between two steps


class Repair:
    """The search on one graph."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        first, others = neighbour_lists(graph)
        tails = np.repeat(np.arange(graph.n), np.diff(first))
        codes = np.minimum(tails, others) * graph.n + np.maximum(tails, others)
        edge_of_arc = np.searchsorted(graph.edges @ [graph.n, 1], codes)
        self._ends = graph.edges.copy()
        self._graph = first, others, edge_of_arc, self._ends
        self._stream = new_stream(rng)

    def narrow(self, start: Ints, lower: int, budget: Budget) -> tuple[int, Ints]:
        """Return the width and the vertices of the best ordering met, which may be ``start``."""
        order, position, (left, right) = start.copy(), inverse(start), self._ends.T
        weights, long = np.ones(len(left), np.int64), np.empty(len(left), np.int64)
        width, best, stride = len(start), start, 1
        while True:
            lengths = np.abs(position[left] - position[right])
            if (longest := int(lengths.max(initial=0))) < width:
                width, best = longest, order.copy()
            if width <= max(lower, 1) or not budget.open():
                return width, best
            target = max(width - stride, lower, 1)
            found = np.flatnonzero(lengths > target)
            long[: len(found)] = found
            slots = np.full(len(left), -1)
            slots[found] = np.arange(len(found))
            work = min(budget.left, max(SLICE, 10 * len(left)))
            state = *self._graph, order, position, weights, long, slots
            done = _search(*state, len(found), target, work, self._stream)
            budget.left -= done + 2 * len(left) + 5_000
            # While targets are met for less than it costs to set them, they fall faster.
            stride = 2 * stride if done < min(work, 2 * len(left)) else (stride + 1) // 2


@compiled
def _search(
    first: Ints,
    others: Ints,
    edge_of_arc: Ints,
    ends: Ints,
    order: Ints,
    position: Ints,
    weights: Ints,
    long: Ints,
    slots: Ints,
    count: int,
    target: int,
    work: int,
    stream: Stream,
) -> int:
    """Swap until no edge passes ``target`` or ``work`` is spent, and return the work done.

    ``long[:count]`` lists the edges that pass it. ``slots[e]`` is the index of e there, or -1.
    """
    n = len(order)
    done = turn = 0
    while count > 0 and done < work:
        turn += 1
        drifting = turn % (_DRIFTS + 1) != 0
        bits = draw(stream)
        edge = long[((bits & 0x7FFFFFFF) * count) >> 31]
        least, here, there = 1 if drifting else 0, -1, -1
        for side in range(1 if drifting else 2):
            u = order[((bits >> 32) * n) >> 31] if drifting else ends[edge, side]
            i, low, high, cost = position[u], 0, n - 1, 0
            for arc in range(first[u], first[u + 1]):
                p = position[others[arc]]
                low = p - target if p - target > low else low
                high = p + target if p + target < high else high
                excess = abs(p - i) - target
                if excess > 0:
                    cost += weights[edge_of_arc[arc]] * (excess + _FINE)
            done += 10 + first[u + 1] - first[u]
            # From low to high, no edge of u is too long. A step looks only towards the other end.
            if not drifting:
                p = position[ends[edge, 1 - side]]
                if p > i:
                    low, high = i + 1, 1 + (high if high > p - target else p - target)
                else:
                    low, high = (low if low < p + target else p + target) - 1, i - 1
            span = high - low + 1
            for attempt in range(1 if drifting else _TRIES):
                few = span <= _TRIES and not drifting
                j = low + (attempt if few else ((draw(stream) >> 32) * span) >> 31)
                if j > high or j < low or j < 0 or j >= n or j == i:
                    continue
                v, change = order[j], -cost
                for arc in range(first[v], first[v + 1]):
                    p = position[others[arc]]
                    after, before = abs(p - i) - target, abs(p - j) - target
                    if after > 0:
                        change += weights[edge_of_arc[arc]] * (after + _FINE)
                    if before > 0 and p != i:
                        change -= weights[edge_of_arc[arc]] * (before + _FINE)
                done += 5 + first[v + 1] - first[v]
                if change >= least:
                    continue
                for arc in range(first[u], first[u + 1]):
                    p = position[others[arc]]
                    excess = abs((i if p == j else p) - j) - target
                    if excess > 0:
                        change += weights[edge_of_arc[arc]] * (excess + _FINE)
                done += first[u + 1] - first[u]
                if change < least:
                    least, here, there = change, i, j
        if here < 0:
            weights[edge] += 0 if drifting else 1
            continue
        u, v = order[here], order[there]
        order[here], order[there], position[u], position[v] = v, u, there, here
        for _ in range(2):
            for arc in range(first[u], first[u + 1]):
                edge = edge_of_arc[arc]
                if abs(position[others[arc]] - position[u]) > target:
                    if slots[edge] < 0:
                        slots[edge], long[count] = count, edge
                        count += 1
                elif slots[edge] >= 0:
                    count -= 1
                    long[slots[edge]], slots[long[count]] = long[count], slots[edge]
                    slots[edge] = -1
            done += first[u + 1] - first[u]
            u = v
    return done
