"""Upper bounds on the bandwidth: a quick first ordering, and the search for better ones."""

import math
import time
from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Ints
from cohalg.schemes.graphs.graph import Graph

HEURISTICS = ("auto", "rcm")


@dataclass(frozen=True)
class Ordering:
    """``vertices[i]`` stands at position i; ``method`` is "input", "rcm", "anneal" or "exact"."""

    vertices: Ints
    width: int
    method: str


def first_ordering(graph: Graph) -> Ordering:
    """Return SciPy's reverse Cuthill-McKee ordering, or the input's. Nothing is compiled for it."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    vertices = reverse_cuthill_mckee(graph.adjacency, symmetric_mode=True).astype(np.int64)
    return _or_input(graph, Ordering(vertices, graph.width(vertices), "rcm"))


def standard_steps(graph: Graph, heuristic: str) -> int:
    """Return how many steps of `improve` a run with no time limit makes."""
    if heuristic == "rcm":
        return 1 if graph.n <= 30 else 3
    return 2 if graph.n <= 12 else 4 if graph.n <= 30 else 8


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
    from cohalg.band.upper.schedule import run_step

    if step == 0:
        best = _or_input(graph, best)
    rng = np.random.default_rng([seed, step])
    found, method = run_step(
        graph, best.vertices, best.method == "rcm", step, lower, heuristic, rng, deadline
    )
    return Ordering(found, width, method) if (width := graph.width(found)) < best.width else best


def _or_input(graph: Graph, ordering: Ordering) -> Ordering:
    """Return the order of the vertices' numbers, or of their labels, if that is narrower."""
    orders = [np.arange(graph.n)]
    if graph.labels is not None and all(isinstance(label, int) for label in graph.labels):
        orders.append(np.argsort(np.array(graph.labels)))
    own = [Ordering(vertices, graph.width(vertices), "input") for vertices in orders]
    return min([ordering, *own], key=lambda candidate: candidate.width)
