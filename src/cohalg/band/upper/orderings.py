"""Upper bounds on the bandwidth: a quick first ordering, and a schedule of searches for better."""

import math
import time
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.schemes.graphs.graph import Graph

HEURISTICS = ("auto", "rcm")

_ROUND = 4  # steps: Cuthill-McKee, then annealing from the best, from a new start, and hot
_STEP_WORK = 150_000_000  # operations in a step of the first round
_MAX_GROWTH = 12


@dataclass(frozen=True)
class Ordering:
    """``vertices[i]`` stands at position i; ``method`` is "rcm" or "anneal"."""

    vertices: Ints
    width: int
    method: str


def first_ordering(graph: Graph) -> Ordering:
    """Return SciPy's reverse Cuthill-McKee ordering. Nothing is compiled for it."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    vertices = reverse_cuthill_mckee(graph.adjacency, symmetric_mode=True).astype(np.int64)
    return Ordering(vertices, graph.width(vertices), "rcm")


def standard_steps(graph: Graph, heuristic: str) -> int:
    """Return how many steps of `improve` a run with no time limit makes."""
    if heuristic == "rcm":
        return 1 if graph.n <= 30 else 3
    return 2 if graph.n <= 12 else _ROUND if graph.n <= 30 else 2 * _ROUND


def improve(
    graph: Graph,
    best: Ordering,
    step: int,
    *,
    lower: int,
    heuristic: str,
    seed: int,
    deadline: float = math.inf,
) -> Ordering:
    """Run step 0, 1, 2, ... of the search, and return ``best`` or a narrower ordering.

    The result depends only on the arguments, unless the step is cut short at ``deadline``, a time
    on `time.monotonic`. The search stops at width ``lower``. Later steps are longer.
    """
    lower = max(lower, 1)
    if best.width <= lower or time.monotonic() >= deadline:
        return best
    from cohalg.band.kernels import Budget
    from cohalg.band.upper import anneal, cuthill

    rng = np.random.default_rng([seed, step])
    rounds, kind = divmod(step, _ROUND)
    budget = Budget(_STEP_WORK * min(rounds + 1, _MAX_GROWTH), deadline)
    if heuristic == "rcm" or kind == 0:
        found, method = cuthill.restarts(graph, best.width, lower, rng, budget), "rcm"
    else:
        start = best.vertices
        if kind == 2:
            fresh = cuthill.restarts(graph, graph.n, lower, rng, Budget(1, deadline))
            start = start if fresh is None else fresh
        # No one temperature suits all graphs, so each kind of step draws from its own range.
        heat = 0.3 * 6 ** (kind - 1 + rng.random())
        margin = best.width * rng.uniform(0.15, 0.4) if rounds % 2 else 0.0
        found = anneal.cool(graph, start, best.width, lower, heat, margin, rng, budget)
        method = "anneal"
    return best if found is None else Ordering(found, graph.width(found), method)
