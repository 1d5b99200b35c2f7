"""The inner loops of the window search. Places count from 1, and from one end of the ordering.

``latest[v]`` is the last place that v can take, and ``opposite[v]`` the same from the other end.
``windows`` holds both, as its rows.
"""

from cohalg._arrays import Bools, Floats, Ints
from cohalg._jit import compiled


@compiled
def _spread(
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
def narrow(first: Ints, others: Ints, windows: Ints, width: int, scratch: Ints) -> bool:
    """Narrow the windows from both ends until nothing changes. False if the vertices do not fit."""
    n, needed = windows.shape[1], scratch[0]
    end = settled = 0
    while settled < 2:
        latest, opposite = windows[end], windows[1 - end]
        if _spread(first, others, latest, opposite, width, n, scratch) < 0:
            return False
        for t in range(n + 1):
            needed[t] = 0
        for v in range(n):
            needed[latest[v]] += 1
        # If t vertices need the first t places, the others come after them.
        count = full = 0
        for t in range(1, n + 1):
            count += needed[t]
            needed[t], full = full, t if count == t else full
        settled, end = settled + 1, 1 - end
        for v in range(n):
            if n - needed[latest[v]] < opposite[v]:
                opposite[v], settled = n - needed[latest[v]], 1
    return True


@compiled
def scarcest(
    first: Ints,
    others: Ints,
    windows: Ints,
    width: int,
    scratch: Ints,
    leaders: Ints,
    rungs: Ints,
    mirrored: bool,
    tightness: Floats,
    probed: Bools,
    failures: Ints,
    probes: int,
) -> tuple[int, int, int, int]:
    """Find the rung t such that the first t places have the fewest vertices to spare.

    A leader is probed once. If it does not fit, its orbit is barred from the highest rung that it
    fails, at both ends if ``mirrored``, and ``failures`` gets a row that ends in it and that rung.

    Return the number of rows; the number to spare; the vertex that fits most tightly; and t, which
    is 0 if all rungs are filled, or -1 if more than ``probes`` vertices would have to be probed.
    """
    n, latest, opposite, trial = len(leaders), windows[0], windows[1], scratch[4][:-1]
    failed, least, vertex, places = 0, n + 1, 0, 0
    for lowest in range(len(rungs)):
        t = rungs[lowest]
        while True:
            empty, fitting, tightest, v = t, 0, -1, -1
            for u in range(n):
                if latest[u] <= t:
                    empty -= 1
                elif opposite[u] > n - t:
                    fitting += probed[leaders[u]]
                    if probed[u]:
                        if tightest < 0 or tightness[u] > tightness[tightest]:
                            tightest = u
                    elif leaders[u] == u and (v < 0 or tightness[u] < tightness[v]):
                        v = u
            if empty <= 0 or fitting - empty >= least:
                break
            if v < 0:
                least, vertex, places = fitting - empty, tightest, t
                break
            if probes == 0:
                return failed, 0, 0, -1
            probes, probed[v] = probes - 1, True
            fails, fits, rung = lowest - 1, len(rungs), lowest
            while fits - fails > 1:
                found = 0.0
                if rungs[rung] < latest[v]:
                    for u in range(n):
                        trial[u] = latest[u]
                    trial[v] = rungs[rung]
                    found = _spread(first, others, trial, opposite, width, n - width, scratch)
                if found < 0:
                    fails = rung
                else:
                    fits, tightness[v] = rung, found
                # Most vertices that fail the lowest rung fail the highest too.
                rung = fits - 1 if rung == lowest else (fails + fits) // 2
            if fails >= lowest:
                failures[failed, 1], failures[failed, 2] = v, rungs[fails]
                failed += 1
                for u in range(n):
                    if leaders[u] == v:
                        opposite[u] = n - rungs[fails]
                        if mirrored and opposite[u] < latest[u]:
                            latest[u] = opposite[u]
        if least <= 0:
            break
    return failed, least, vertex, places
