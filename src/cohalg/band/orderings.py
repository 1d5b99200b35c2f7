"""Upper bounds on the bandwidth: a quick first ordering, and a schedule of searches for better."""

import math
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError
from cohalg.schemes.graph import Graph

HEURISTICS = ("auto", "rcm")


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
    _require_heuristic(heuristic)
    return 3 if heuristic == "rcm" else 9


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
    """Run step 0, 1, 2, ... of the search, and return ``best`` or a narrower ordering."""
    _require_heuristic(heuristic)
    lower = max(lower, 1)
    if best.width <= lower:
        return best
    from cohalg.band import anneal, cuthill
    from cohalg.band._kernels import Budget

    rng = np.random.default_rng([seed, step])
    budget = Budget(150_000_000, deadline)
    if heuristic == "rcm" or step % 3 == 0:
        found, method = cuthill.restarts(graph, best.width, lower, rng, budget), "rcm"
    else:
        heat = 0.5 if step % 3 == 1 else 5.0
        found = anneal.cool(graph, best.vertices, best.width, lower, heat, rng, budget)
        method = "anneal"
    return best if found is None else Ordering(found, graph.width(found), method)


def _require_heuristic(heuristic: str) -> None:
    if heuristic not in HEURISTICS:
        raise InputError(f"the heuristic must be {' or '.join(HEURISTICS)}, not {heuristic!r}")
