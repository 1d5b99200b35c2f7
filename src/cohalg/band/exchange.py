"""Tabu search over three-part partitions, by exchanging vertices between two parts."""

import numpy as np

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band._kernels import Stream, draw, neighbour_lists, new_stream
from cohalg.schemes.graph import Graph

RUNS, LEN, TEN = 6, 6, 4


def search(graph: Graph, start: Ints, enough: int, effort: int, rng: np.random.Generator) -> Ints:
    """Return the best partition met, with the sizes of ``start``. Parts 0 and 1 are not empty."""
    first, others = neighbour_lists(graph)
    bounds = np.concatenate([[0], np.bincount(start, minlength=3).cumsum()])
    members = np.argsort(start, kind="stable")
    labels = start[members]
    best = members.copy()
    stream = new_stream(rng)
    record = len(others)
    for _ in range(RUNS * effort):
        scratch = np.zeros((4, graph.n), np.int64)
        record = _run(
            first,
            others,
            bounds,
            members,
            scratch,
            best,
            record,
            enough,
            LEN * graph.n,
            TEN,
            stream,
        )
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
    moves: int,
    ten: int,
    stream: Stream,
) -> int:
    """Make ``moves`` exchanges, copy to ``best`` what beats ``record``, and return the new record.

    Part p is ``members[bounds[p]:bounds[p + 1]]``. ``scratch[p, v]`` counts the cut edges that v
    would have in part p, and ``scratch[3, v]`` is the move until which v should stay.
    """
    cut = 0
    for i in range(bounds[2]):
        v, opposite = members[i], int(i < bounds[1])
        cut += scratch[1, v] * (1 - opposite)
        for e in range(first[v], first[v + 1]):
            scratch[opposite, others[e]] += 1
    for move in range(moves):
        if cut < record:
            record = cut
            for i in range(len(best)):
                best[i] = members[i]
            if record <= enough:
                break
        bits = draw(stream)
        count = 3 if bounds[3] > bounds[2] else 2
        a = (bits >> 32) % count
        b = (a + 1 + (bits & 1) * (count - 2)) % count
        place = 0
        for half in range(2):
            salt = draw(stream) | 1
            least = 1 << 62
            for i in range(bounds[a], bounds[a + 1]):
                v = members[i]
                change = scratch[b, v] - scratch[a, v] + ((scratch[3, v] > move) << 20)
                score = (change << 32) + ((((v + 1) * (salt & 0xFFFFFFFF)) >> 12 & 0xFFF) << 20) + i
                least = score if score < least else least
            i = least & 0xFFFFF
            v = members[i]
            cut += scratch[b, v] - scratch[a, v]
            scratch[3, v] = (
                move + 2 + (((salt >> 40) * (2 + (bounds[b + 1] - bounds[b]) * ten // 8)) >> 23)
            )
            for e in range(first[v], first[v + 1]):
                if a < 2:
                    scratch[1 - a, others[e]] -= 1
                if b < 2:
                    scratch[1 - b, others[e]] += 1
            if half:
                members[i], members[place] = members[place], v
            place, a, b = i, b, a
    return record
