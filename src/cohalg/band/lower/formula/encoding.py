"""Deciding "is the bandwidth at most k?", or its restriction to some cuts, with a SAT solver."""

import math
import threading
import time
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.lower.formula.clauses import Formula
from cohalg.band.lower.formula.counting import at_least
from cohalg.band.lower.formula.refinement import completed
from cohalg.band.proofs import FormulaProof
from cohalg.parallel.pool import giving_up_after
from cohalg.schemes.graphs.graph import Graph

_BYTES_PER_CLAUSE = 70
_BYTES_PER_VARIABLE = 400
_SECONDS_PER_CLAUSE = 1.5e-6
_LONG_STINT = 20.0  # seconds; its solver is never given up, or a hard formula might never end
_KEPT = 2  # undecided formulas that a worker keeps, with what the solver has learnt


@dataclass(frozen=True)
class _Loaded:
    solver: Any
    levels: int


_undecided: dict[Hashable, _Loaded] = {}


def formula_cost(graph: Graph, question: FormulaProof) -> tuple[float, float]:
    """Estimate the bytes, and the seconds to build it."""
    n, cuts, breaking = graph.n, len(question.cuts), question.breaking
    levels, pairs = min(n, 2 * cuts), sum(map(len, breaking.reflections))
    arcs = 2 * len(graph.edges)
    if breaking.closed:  # the poset makes most redundant; pairs of twins leave a quarter
        arcs = min(arcs, max(2 * n + pairs, arcs // 4))
    clauses = arcs * cuts + (2 * n + pairs) * levels + 2 * n * n * question.counted
    memory = _BYTES_PER_CLAUSE * clauses + _BYTES_PER_VARIABLE * n * levels
    return memory, _SECONDS_PER_CLAUSE * clauses


def decide(
    graph: Graph, question: FormulaProof, seconds: float, deadline: float
) -> Ints | Literal[False] | None:
    """Return False if the formula has no model, so that ``question`` is a proof.

    Otherwise return an ordering made from a model, or None if time ran out. That ordering is
    within the width if the question has every cut. The width is from 1 to n - 2.
    """
    # Equal graphs can have different groups. Of their breaking, only `closed` bears on the verdict.
    form = question.counted, question.nested, question.breaking.closed
    key = graph, question.width, question.cuts, form
    if (loaded := _undecided.pop(key, None) or _load(graph, question, deadline)) is None:
        return None
    solver = loaded.solver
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
        _undecided[key] = loaded
        for stale in list(_undecided)[:-_KEPT]:
            _undecided.pop(stale, None)
        return None
    if not verdict:
        return False
    inside = np.array(solver.get_model()[: loaded.levels * graph.n]).reshape(-1, graph.n) > 0
    blocks = -inside.sum(axis=0)
    if len(question.cuts) == graph.n - question.width - 1:
        return np.argsort(blocks, kind="stable")
    return completed(graph, question.width, blocks)


def _load(graph: Graph, question: FormulaProof, deadline: float) -> _Loaded | None:
    from pysat.solvers import Gluecard4

    formula, solver = Formula(graph, question), Gluecard4()
    for batch in formula.clauses():
        if time.monotonic() >= deadline:
            return None
        for clause in batch:
            solver.add_clause(clause)
    for cut, literals, least in formula.counts():
        if question.counted and cut == question.cuts[0]:
            solver.append_formula(at_least(formula, literals, least))
        else:
            solver.add_atmost((-literals).tolist(), graph.n - least)
    return _Loaded(solver, len(formula.x))
