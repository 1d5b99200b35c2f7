"""Annealing towards a target width, on the total length by which edges pass it."""

import math

import numpy as np

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band.kernels import (
    SLICE,
    Budget,
    Stream,
    draw,
    inverse,
    neighbour_lists,
    new_stream,
)
from cohalg.schemes.graphs.graph import Graph

_STAGES = 50  # the least number of temperatures in a run
_COLD = 0.12  # the last temperature


def cool(
    graph: Graph,
    start: Ints,
    width: int,
    lower: int,
    heat: float,
    margin: float,
    rng: np.random.Generator,
    budget: Budget,
) -> Ints | None:
    """Cool ``start`` from temperature ``heat``; return the best ordering met under ``width``.

    The target begins ``margin`` below ``width - 1`` and rises to it. Many edges pass a low target,
    so it shows a way downhill where the last target alone would leave a plateau.
    """
    first, others = neighbour_lists(graph)
    left, right = graph.edges.T
    order = start.copy()
    position = inverse(order)
    stream = new_stream(rng)
    total = budget.left
    work = min(SLICE, total // _STAGES + 1)
    found = None
    excess = np.zeros(1, np.int64)
    unchecked = 0
    while not budget.late():
        share = budget.left / total
        if excess[0] == 0 or unchecked >= max(work, 50 * len(left)) or share <= 0:
            lengths = np.abs(position[left] - position[right])
            budget.left -= 10 * len(lengths)
            if (longest := int(lengths.max(initial=0))) < width:
                found, width = order.copy(), longest
            if width <= lower or share <= 0:
                break
            target = max(1, width - 1 - math.ceil(margin * max(0, 3 * share - 1) / 2))
            excess[0], unchecked = np.maximum(lengths - target, 0).sum(), 0
        temperature = _COLD * (heat / _COLD) ** share
        done = _swap(first, others, order, position, excess, target, temperature, work, stream)
        budget.left -= done
        unchecked += done
    return found


@compiled
def _swap(
    first: Ints,
    others: Ints,
    order: Ints,
    position: Ints,
    excess: Ints,
    target: int,
    temperature: float,
    work: int,
    stream: Stream,
) -> int:
    """Try swaps until ``excess[0]`` is 0 or ``work`` is spent, and return the work done."""
    n = len(order)
    done = 0
    while done < work and excess[0] > 0:
        bits = draw(stream)
        i = ((bits & 0x7FFFFFFF) * n) >> 31
        reach = 3 if (bits >> 31) & 1 else 2 * target
        jump = 1 + (((bits >> 33) * reach) >> 30)
        j = i + jump if (bits >> 32) & 1 else i - jump
        done += 2
        if j < 0 or j >= n:
            continue
        u, v = order[i], order[j]
        change = 0
        for _ in range(2):
            for e in range(first[u], first[u + 1]):
                p = position[others[e]]
                if p != j:
                    after, before = abs(p - j) - target, abs(p - i) - target
                    change += (after if after > 0 else 0) - (before if before > 0 else 0)
            done += 10 + first[u + 1] - first[u]
            u, v, i, j = v, u, j, i
        if change <= 0 or (
            change < 20 * temperature and draw(stream) < 2.0**63 * math.exp(-change / temperature)
        ):
            order[i], order[j], position[u], position[v] = v, u, j, i
            excess[0] += change
    return done
