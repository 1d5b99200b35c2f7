"""Good assignments: a relaxation's solution is rounded, and then improved by tabu search."""

import time

import numpy as np

from cohalg._arrays import Floats, Ints
from cohalg.reduce.assignments.problem import Assignment

_WORK = 3e7  # table entries computed by one search
_MOST_STEPS = 1500


def round_shares(shares: Floats, capacities: Ints, rng: np.random.Generator) -> Ints:
    """Give the items slots greedily, the largest shares first, with ties broken at random."""
    n, k = shares.shape
    slots, room, left = np.full(n, -1), capacities.tolist(), n
    noisy = np.nan_to_num(shares) + 1e-3 * rng.random((n, k))
    for entry in np.argsort(-noisy, axis=None).tolist():
        item, slot = divmod(entry, k)
        if room[slot] and slots[item] < 0:
            slots[item], room[slot], left = slot, room[slot] - 1, left - 1
            if not left:
                break
    return slots


def tabu_search(
    problem: Assignment,
    start: Ints,
    rng: np.random.Generator,
    deadline: float,
    steps: int = _MOST_STEPS,
) -> Ints:
    """Exchange the slots of two items again and again; return the best assignment met.

    Each step makes the best exchange that does not send both items back to slots they just left.
    """
    flows, distances, (n, k) = problem.items, problem.slots, problem.linear.shape
    slots, items = start.copy(), np.arange(n)
    apart = flows - np.diag(flows.diagonal())
    # alone[i, a] is what item i would pay in slot a if no other item moved.
    alone = problem.linear + np.outer(flows.diagonal(), distances.diagonal())
    alone += apart @ distances.T[slots] + apart.T @ distances[slots]
    bond = flows + flows.T
    bend = distances + distances.T - np.add.outer(distances.diagonal(), distances.diagonal())
    barred_until = np.zeros((n, k), dtype=np.int64)
    tenures = rng.integers(n // 2, 3 * n // 2 + 2, (steps, 2))
    best, excess = slots.copy(), 0.0
    fullest = int(problem.capacities.argmax())  # every exchange moves an item outside this slot
    pairs = n * (n - int(problem.capacities[fullest]))
    for step in range(1, min(steps, 40 * n, 2 * pairs, n + int(_WORK / (pairs + 1)))):
        if time.monotonic() >= deadline:
            break
        rows = (slots != fullest).nonzero()[0]
        homes, move = slots[rows], alone - alone[items, slots, None]
        move[items, slots] = np.inf
        change = bend.take(slots, 1).take(homes, 0)
        change *= bond.take(rows, 0)
        change += move.take(rows, 0).take(slots, 1)
        change += move.T.take(homes, 0)
        entry = int(change.argmin())
        if change.flat[entry] + excess >= 0:  # a new record is allowed even if barred
            barred = barred_until > step
            change[barred.take(rows, 0).take(slots, 1) & barred.T.take(homes, 0)] = np.inf
            entry = int(change.argmin())
        i, j, delta = rows[entry // n], entry % n, change.flat[entry]
        if delta == np.inf:
            continue
        a, b = slots[i], slots[j]
        slots[i], slots[j] = b, a
        barred_until[i, a], barred_until[j, b] = step + tenures[step]
        alone += (apart[:, i] - apart[:, j])[:, None] * (distances[:, b] - distances[:, a])
        alone += (apart[i] - apart[j])[:, None] * (distances[b] - distances[a])
        if (excess := excess + delta) < 0:
            best, excess = slots.copy(), 0.0
    return best
