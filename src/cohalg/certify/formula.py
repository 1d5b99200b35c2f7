"""Replaying a SAT search: the formula "the bandwidth is at most k" has no model."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify.document import (
    Bools,
    Ints,
    Record,
    distinct,
    integer,
    items,
    pairs,
    record,
    require,
)
from cohalg.certify.graphs import arcs, automorphisms, orbits
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress


def refuted_width(proof: Record, n: int, lower: int) -> int:
    """The width that a search claims to rule out."""
    width = integer(proof.get("width"), "the width", 1, n - 2)
    require(width + 1 >= lower, f"refuting width {width} does not prove the lower bound {lower}")
    return width


def check_formula(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Check the symmetry breaking, build the formula, and refute it."""
    from pysat.solvers import Minicard

    n = len(adjacent)
    width = refuted_width(proof, n, lower)
    early, late = _sorted_pairs(proof.get("reflections"), adjacent).T
    generators = automorphisms(proof.get("generators"), adjacent)
    stabilizers = items(proof.get("stabilizers"), "the stabilizers")
    mixed = len(early) and (generators or stabilizers)
    require(not mixed, "reflections cannot be combined with other symmetry breaking")
    levels = [t for t in range(1, n) if t < n - width or t > width]
    u, v = np.nonzero(adjacent)
    clauses = len(u) * (n - width) + len(levels) * len(early)
    require_memory("the formula", 60 * clauses + 400 * n * len(levels), MEMORY_LIMIT)

    # x[t][v] says that v is among the first t vertices.
    x = dict(zip(levels, np.arange(1, n * len(levels) + 1).reshape(-1, n), strict=True))
    solver = Minicard()  # freed by its last reference, so never while `_solve` still runs it

    def imply(premises: Ints, conclusions: Ints) -> None:
        solver.append_formula(np.column_stack([-premises, conclusions]).tolist())

    for index, t in enumerate(levels):
        if index:
            imply(x[levels[index - 1]], x[t])
        if t + width < n:
            imply(x[t][u], x[t + width][v])
        imply(x[t][late], x[t][early])
    for t in levels:
        solver.add_atmost(x[t].tolist(), t)
        solver.add_atmost((-x[t]).tolist(), n - t)
    solver.append_formula((-x[1][_not_least(generators, n), None]).tolist())
    for entry in stabilizers:
        first = integer(record(entry, "a stabilizer").get("vertex"), "its vertex", 0, n - 1)
        fixing = automorphisms(entry.get("generators"), adjacent)
        require(all(g[first] == first for g in fixing), "a stabilizer moves its vertex")
        not_last = _not_least(fixing, n)
        imply(np.full(len(not_last), x[1][first]), x[n - 1][not_last])
    progress(Progress(f"refuting width {width}"))
    require(_solve(solver) is False, f"the formula for width {width} has a model")


def _solve(solver: Any) -> Any:
    """Solve in another thread, which leaves this one free to take Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(solver.solve_limited, expect_interrupt=True)
            while not wait([answer], 0.1).done:
                pass
            return answer.result()
        finally:
            solver.interrupt()


def _sorted_pairs(value: Any, adjacent: Bools) -> Ints:
    """Check the reflections. Some optimal ordering has x before y for each row (x, y)."""
    n = len(adjacent)
    reflections = [pairs(entry, "a reflection", n) for entry in items(value, "the reflections")]
    for swapped in reflections:
        require(distinct(swapped), "a reflection's pairs overlap")
        (half, image), swap = swapped.T, np.arange(n)
        swap[half], swap[image] = image, half
        kept = np.array_equal(adjacent[image][:, swap], adjacent[half])
        require(kept, "a reflection is not an automorphism")
        crossing = adjacent[half][:, image] & ~np.eye(len(half), dtype=bool)
        require(adjacent[half][:, half][crossing].all(), "a reflection has a crossing edge alone")
    together = np.vstack([np.zeros((0, 2), dtype=np.int64), *reflections])
    order = arcs(together[:, 0], together[:, 1], n)
    acyclic = csgraph.connected_components(order, connection="strong")[0] == n
    require(acyclic, "the reflections' pairs form a cycle")
    return together


def _not_least(generators: list[Ints], n: int) -> Ints:
    """The vertices that are not the least of their orbits."""
    return np.delete(np.arange(n), np.unique(orbits(generators, n), return_index=True)[1])
