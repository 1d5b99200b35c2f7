"""Tabu search over three-part partitions, by exchanging vertices between two parts."""

import numpy as np

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band.kernels import Stream, draw, neighbour_lists, new_stream
from cohalg.schemes.graphs.graph import Graph

_RUNS = 24  # for each unit of effort; fewer on large graphs, where a run is long
_RUN_VERTICES = 6_000
_MOVES_PER_VERTEX = 4


def search(graph: Graph, start: Ints, enough: int, effort: int, rng: np.random.Generator) -> Ints:
    """Return the best partition met, with the sizes of ``start``. Parts 0 and 1 are not empty."""
    first, others = neighbour_lists(graph)
    bounds = np.concatenate([[0], np.bincount(start, minlength=3).cumsum()])
    members = np.argsort(start, kind="stable")
    labels = start[members]
    best = members.copy()
    stream = new_stream(rng)
    record = len(others)
    for _ in range(effort * min(_RUNS, _RUN_VERTICES // graph.n + 1)):
        scratch = np.zeros((4, graph.n), np.int64)
        record = _run(first, others, bounds, members, scratch, best, record, enough, stream)
        if record <= enough:
            break
        rng.shuffle(members)
    parts = np.empty_like(start)
    parts[best] = labels
    return parts


@compiled
def _run(
    first: Ints,
    others: Ints,
    bounds: Ints,
    members: Ints,
    scratch: Ints,
    best: Ints,
    record: int,
    enough: int,
    stream: Stream,
) -> int:
    """Make a run of exchanges, copy to ``best`` what beats ``record``, and return the new record.

    Part p is ``members[bounds[p]:bounds[p + 1]]``. ``scratch[p, v]`` counts the cut edges that v
    would have in part p, and ``scratch[3, v]`` is the move until which v should stay.
    """
    cut = 0
    for i in range(bounds[2]):
        v, opposite = members[i], int(i < bounds[1])
        cut += scratch[1, v] * (1 - opposite)
        for e in range(first[v], first[v + 1]):
            scratch[opposite, others[e]] += 1
    for move in range(_MOVES_PER_VERTEX * len(members)):
        if cut < record:
            record = cut
            for i in range(len(best)):
                best[i] = members[i]
            if record <= enough:
                break
        bits = draw(stream)
        a, b = bits & 1, 2
        if bounds[3] == bounds[2] or (bits >> 8) & 15 == 0:  # from 0 to 1 is costly, so seldom
            b = 1 - a
        if bits & 2:
            a, b = b, a
        place = 0
        for half in range(2):
            bits = draw(stream)
            least = 1 << 62
            for i in range(bounds[a], bounds[a + 1]):
                # One integer ranks by tabu, then by change, then at random, and holds the place.
                v = members[i]
                change = scratch[b, v] - scratch[a, v] + ((scratch[3, v] > move) << 21)
                noise = ((v + 1) * (bits & 0xFFFFFFFF) >> 12) & 0xFFF
                score = (change << 32) + (noise << 20) + i
                least = score if score < least else least
            i = least & 0xFFFFF
            v = members[i]
            cut += scratch[b, v] - scratch[a, v]
            scratch[3, v] = move + 2 + (bits >> 32) % (2 + (bounds[b + 1] - bounds[b]) // 8)
            for e in range(first[v], first[v + 1]):
                if a < 2:
                    scratch[1 - a, others[e]] -= 1
                if b < 2:
                    scratch[1 - b, others[e]] += 1
            if half:
                members[i], members[place] = members[place], v
            place, a, b = i, b, a
    return record
