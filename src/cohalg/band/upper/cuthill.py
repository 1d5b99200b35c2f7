"""The improved reverse Cuthill-McKee heuristic of van Dam and Sotirov (2015)."""

import numpy as np

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band.kernels import SLICE, Budget, inverse, neighbour_lists
from cohalg.schemes.graphs.graph import Graph

_RUN_OVERHEAD = 20_000  # what the interpreter adds to a run, in operations


def restarts(
    graph: Graph, width: int, lower: int, rng: np.random.Generator, budget: Budget
) -> Ints | None:
    """Return the best of many random runs, if it is narrower than ``width``."""
    n = graph.n
    first, others = neighbour_lists(graph)
    degree = np.diff(first)
    found = None
    while width > lower and budget.open():
        roots = rng.permutation(n)
        key = degree * n + inverse(roots)
        order, lowest = np.empty(n, np.int64), np.full(n, -1)
        ends = np.zeros(3, np.int64)
        while ends[0] < n:
            if budget.late():
                return found
            _visit(first, others, roots, key, order, lowest, ends)
        order = order[::-1].copy()
        position = inverse(order)
        length = int((position - position[lowest]).max())
        state = np.array([length, n - 1])
        budget.left -= _RUN_OVERHEAD + 4 * len(others) + 30 * n
        while state[1] >= 0 and budget.open():
            budget.left -= _shift(first, others, order, position, lowest, state)
        if state[0] < width:
            found, width = order, int(state[0])
    return found


@compiled
def _visit(
    first: Ints, others: Ints, roots: Ints, key: Ints, order: Ints, last: Ints, ends: Ints
) -> None:
    """Go on with a breadth-first search that queues each vertex's neighbours by rising key.

    ``ends`` holds the queue's head and tail and the next root. ``last[v]`` is -1 until v is queued,
    and ends as the latest in ``order`` of v and its neighbours.
    """
    head, tail, root = ends[0], ends[1], ends[2]
    work = 0
    while head < len(order) and work < SLICE:
        if head == tail:
            while last[roots[root]] >= 0:
                root += 1
            order[tail] = roots[root]
            tail += 1
        v = order[head]
        head += 1
        last[v] = v
        begin = tail
        for e in range(first[v], first[v + 1]):
            if last[others[e]] < 0:
                order[tail] = others[e]
                tail += 1
            last[others[e]] = v
        gap = tail - begin
        while gap > 1:  # Shell sort: numba's own sorts take seconds to compile
            gap = (gap + 1) // 3
            for i in range(begin + gap, tail):
                w, j = order[i], i
                while j >= begin + gap and key[order[j - gap]] > key[w]:
                    order[j] = order[j - gap]
                    j -= gap
                order[j] = w
        work += 10 + first[v + 1] - first[v]
    ends[0], ends[1], ends[2] = head, tail, root


@compiled
def _shift(
    first: Ints, others: Ints, order: Ints, position: Ints, lowest: Ints, state: Ints
) -> int:
    """Go on shortening the last of the longest edges, and return the work done.

    For that edge w < u, move to u's place the last vertex z between them that has no neighbour at
    or before w. ``lowest[v]`` is the first of v and its neighbours. ``state`` holds a bound on the
    width and the place from which to look down for u, which is -1 once there is no z.
    """
    n = len(order)
    width, u = state[0], state[1]
    work = 0
    while u >= 0 and work < SLICE:
        work += 2
        w = u - width
        if w < 0:
            width, u = width - 1, n - 1
        elif position[lowest[order[u]]] > w:
            u -= 1
        else:
            z = u - 1
            while z > w and position[lowest[order[z]]] <= w:
                z -= 1
            if z <= w:
                u = -1
                break
            moved = order[z]
            for i in range(z, u):
                order[i] = order[i + 1]
                position[order[i]] = i
            order[u], position[moved] = moved, u
            work += 4 * (u - z) + first[moved + 1] - first[moved]
            for e in range(first[moved], first[moved + 1] + 1):
                v = others[e] if e < first[moved + 1] else moved
                if lowest[v] == moved:
                    lowest[v] = v
                    for f in range(first[v], first[v + 1]):
                        if position[others[f]] < position[lowest[v]]:
                            lowest[v] = others[f]
                    work += first[v + 1] - first[v]
            u = u + width if u + width < n else n - 1
    state[0], state[1] = width, u
    return work
