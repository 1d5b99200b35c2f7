"""The inner loops of the window search. Places count from 1, and from one end of the ordering.

``latest[v]`` is the last place that v can take, and ``opposite[v]`` the same from the other end.
"""

from cohalg._arrays import Floats, Ints
from cohalg._jit import compiled


@compiled
def spread(
    first: Ints, others: Ints, latest: Ints, opposite: Ints, width: int, stop: int, scratch: Ints
) -> float:
    """Lower ``latest``: if j neighbours of u are in the first t places, u is in t - j + 1 + width.

    Only t < ``stop`` is used. Return -1 if the vertices do not fit, or else a measure of how
    tightly they do.
    """
    n = len(latest)
    # Dijkstra's algorithm, with a doubly linked list of the vertices for each place.
    head, seen, after, before = scratch[0], scratch[1], scratch[2], scratch[3]
    for t in range(n + 1):
        head[t], seen[t] = -1, 0
    for v in range(n):
        if latest[v] < n:
            after[v], before[v] = head[latest[v]], -1
            before[after[v]] = head[latest[v]] = v  # the index -1 is a spare entry
    count, tightness = 0, 0.0
    for t in range(1, n):
        while head[t] >= 0:
            v = head[t]
            head[t], before[after[v]] = after[v], -1
            count += 1
            if count > t or t + opposite[v] <= n:
                return -1.0
            for arc in range(first[v], first[v + 1] if t < stop else 0):
                u = others[arc]
                place = t + width - seen[u] if seen[u] < width else t
                seen[u] += 1
                if place < latest[u]:
                    if latest[u] < n:
                        if before[u] >= 0:
                            after[before[u]] = after[u]
                        else:
                            head[latest[u]] = after[u]
                        before[after[u]] = before[u]
                    latest[u], after[u], before[u] = place, head[place], -1
                    before[after[u]] = head[place] = u
        tightness += 1.0 / ((1 + t - count) * (1 + t - count))
    return tightness


@compiled
def probe(
    first: Ints,
    others: Ints,
    latest: Ints,
    opposite: Ints,
    width: int,
    stop: int,
    scratch: Ints,
    candidates: Ints,
    rungs: Ints,
    wanted: int,
    tightness: Floats,
) -> int:
    """Try the ``candidates`` in the first ``rungs[0]`` places, until ``wanted`` of them fit.

    One that does not is barred, in ``opposite``, from as many places as any of the rising ``rungs``
    that it fails. Return how many were tried.
    """
    n, trial, tried = len(latest), scratch[4][:-1], 0
    while tried < len(candidates) and wanted > 0:
        v = candidates[tried]
        tried += 1
        fails, fits, rung = -1, len(rungs), 0
        while fits - fails > 1:
            found = 0.0
            if rungs[rung] < latest[v]:
                for u in range(n):
                    trial[u] = latest[u]
                trial[v] = rungs[rung]
                found = spread(first, others, trial, opposite, width, stop, scratch)
            if found < 0:
                fails = rung
            else:
                fits, tightness[v] = rung, found
            # Most vertices that fail the lowest rung fail the highest too.
            rung = fits - 1 if rung == 0 else (fails + fits) // 2
        if fails < 0:
            wanted -= 1
        else:
            opposite[v] = n - rungs[fails]
    return tried
