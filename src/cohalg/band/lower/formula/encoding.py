"""The question "is the bandwidth at most k?" as a formula over nested prefix sets.

The variable x[t, v] says that v is among the first t vertices. Only the levels t in 1..n-k-1
and k+1..n-1 matter. Exactly t of a level's variables are true, each level lies in the next, and
x[t, u] implies x[t + k, v] for each edge.
"""

import math
import threading
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.formula.reflections import find_reflections
from cohalg.band.proofs import SymmetryBreaking
from cohalg.groups.permutation import PermutationGroup
from cohalg.parallel.pool import giving_up_after
from cohalg.schemes.graphs.graph import Graph

_BYTES_PER_CLAUSE = 70
_BYTES_PER_VARIABLE = 400
_SECONDS_PER_CLAUSE = 1.5e-6
_LONG_STINT = 20.0  # seconds; its solver is never given up, or a hard formula might never end
_KEPT = 2  # undecided formulas that a worker keeps, with what the solver has learnt

_undecided: dict[tuple[Graph, int], Any] = {}


def formula_cost(graph: Graph, width: int) -> tuple[float, float]:
    """Estimate the bytes, and the seconds to build it."""
    variables = graph.n * min(graph.n, 2 * (graph.n - width))
    clauses = 2.0 * len(graph.edges) * (graph.n - width) + 2 * variables
    memory = _BYTES_PER_CLAUSE * clauses + _BYTES_PER_VARIABLE * variables
    return memory, _SECONDS_PER_CLAUSE * clauses


def break_symmetry(graph: Graph, deadline: float) -> SymmetryBreaking:
    """Use reflections if the graph has any, and else its orbitals."""
    if reflections := find_reflections(graph):
        return SymmetryBreaking(reflections, np.zeros((0, graph.n), dtype=np.int64), {})
    group = graph.group
    firsts = [orbit[0] for orbit in group.orbits] if len(group.generators) else []
    stabilizers = {u: group.stabilizer([u]).generators for u in firsts}
    return SymmetryBreaking([], group.generators, {u: g for u, g in stabilizers.items() if len(g)})


def decide(
    graph: Graph, width: int, breaking: SymmetryBreaking, seconds: float, deadline: float
) -> Ints | bool | None:
    """Return an ordering of at most ``width``, False if there is none, or None if time ran out.

    ``width`` is from 1 to n - 2.
    """
    n = graph.n
    levels = np.union1d(np.arange(1, n - width), np.arange(width + 1, n))
    solver = _undecided.pop((graph, width), None)
    if solver is None and (solver := _build(graph, width, levels, breaking, deadline)) is None:
        return None
    timer = threading.Timer(max(0.0, min(seconds, deadline - time.monotonic())), solver.interrupt)
    timer.daemon = True
    timer.start()
    # Gluecard looks for the interruption only when it restarts, which can take minutes.
    with giving_up_after(2 * seconds + 1 if seconds < _LONG_STINT else math.inf):
        verdict = solver.solve_limited(expect_interrupt=True)
    timer.cancel()
    timer.join()
    if verdict is None:
        solver.clear_interrupt()
        _undecided[graph, width] = solver
        for stale in list(_undecided)[:-_KEPT]:
            _undecided.pop(stale, None)
        return None
    if not verdict:
        return False
    inside = np.array(solver.get_model()[: len(levels) * n]).reshape(-1, n) > 0
    return np.argsort(-inside.sum(axis=0), kind="stable")


def _build(
    graph: Graph, width: int, levels: Ints, breaking: SymmetryBreaking, deadline: float
) -> Any:
    from pysat.solvers import Gluecard4

    n, solver = graph.n, Gluecard4()
    x = np.zeros((n, n), dtype=np.int64)
    x[levels] = 1 + np.arange(len(levels) * n).reshape(-1, n)
    for premises, conclusions in _implications(graph, width, levels, breaking, x):
        if time.monotonic() >= deadline:
            return None
        for clause in np.column_stack([-premises, conclusions]).tolist():
            solver.add_clause(clause)
    for t in levels.tolist():
        solver.add_atmost(x[t].tolist(), t)
        solver.add_atmost((-x[t]).tolist(), n - t)
    for vertex in _not_least(breaking.generators).tolist():
        solver.add_clause([-int(x[1, vertex])])
    return solver


def _implications(
    graph: Graph, width: int, levels: Ints, breaking: SymmetryBreaking, x: Ints
) -> Iterator[tuple[Ints, Ints]]:
    n = graph.n
    u, v = np.concatenate([graph.edges, graph.edges[:, ::-1]]).T
    early, late = np.concatenate([np.zeros((0, 2), dtype=np.int64), *breaking.reflections]).T
    for index, t in enumerate(levels.tolist()):
        if index:
            yield x[levels[index - 1]], x[t]
        if t + width < n:
            yield x[t, u], x[t + width, v]
        yield x[t, late], x[t, early]
    for first, generators in breaking.stabilizers.items():
        not_last = _not_least(generators)
        yield np.full(len(not_last), x[1, first]), x[n - 1, not_last]


def _not_least(generators: Ints) -> Ints:
    """The vertices that are not the least of their orbits."""
    orbits = PermutationGroup(generators, generators.shape[1]).orbits
    return np.array([vertex for orbit in orbits for vertex in orbit[1:]], dtype=np.int64)
