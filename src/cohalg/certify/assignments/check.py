"""Checking a certificate for a QAP, a partition or a cut: its data, its solution and its proof."""

import functools
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg.certify.assignments.problem import Problem, just_below, with_twins_as_slots
from cohalg.certify.assignments.tree import check_tree
from cohalg.certify.assignments.triples import check_three_point
from cohalg.certify.cuts import require_cut_by_eigenvalues
from cohalg.certify.document import (
    Bools,
    Floats,
    Record,
    indices,
    integer,
    items,
    numbers,
    record,
    require,
)
from cohalg.certify.families.proofs import check_family
from cohalg.certify.graphs import StatedGraph, read_graph
from cohalg.certify.rules import cut_sizes
from cohalg.certify.verification import Verification
from cohalg.limits import MAX_ALGEBRA_POINTS
from cohalg.progress import Listener

#: The cost of an edge, in either direction, between the parts of a cut.
CUT = np.array([[0.0, 1, 0], [0, 0, 0], [0, 0, 0]])


def check_assignment(content: Record, progress: Listener) -> Verification:
    """Check a parsed certificate, and raise `InputError` at its first fault."""
    kind, lower = content.get("problem"), _bound(content.get("lower"), "lower")
    require(kind in ("qap", "partition", "mincut"), "the problem is of no known kind")
    valid = Verification(True, content["lower"], content.get("upper"), "checked", problem=str(kind))
    if kind == "qap":
        proof = record(content.get("proof"), "the proof")
        whole, problem = _qap(content, proof)
        known = None if content.get("upper") is None else _solution_cost(content, whole)
        check_tree(proof, problem, lower, known, progress)
        return replace(valid, n=len(whole.items))

    graph, is_cut = read_graph(content), kind == "mincut"
    sizes = [integer(m, "a size", 0, graph.n) for m in items(content.get("sizes"), "the sizes")]
    require(sum(sizes) == graph.n, f"the sizes must sum to {graph.n}")
    shaped = len(sizes) == 3 and all(sizes[:2]) if is_cut else all(sizes)
    require(shaped, "only the last of a cut's three parts can be empty")
    weights = content["graph"].get("weights")
    require(weights is None or not is_cut, "a cut takes no weights")
    listed = functools.cache(lambda: _graph_problem(graph, weights, sizes, is_cut))
    known = None if content.get("upper") is None else _solution_cost(content, listed())

    proof = {} if content.get("proof") is None else record(content["proof"], "the proof")
    if not proof:
        require(weights is None and lower <= 0, "the lower bound has no proof")
    elif proof.get("kind") == "family":
        require(weights is None, "a proof from a family's parameters takes no weights")
        check_family(proof, graph.named_family(), sizes, is_cut, just_below(lower, Fraction(1)))
    elif is_cut and proof.get("kind") == "eigenvalue":
        limit = just_below(lower, Fraction(1))
        require_cut_by_eigenvalues(listed().items > 0, sizes[0], sizes[1], limit, content["lower"])
    else:
        check_tree(proof, listed(), lower, known, progress)
    family = graph.family is not None and weights is None
    return replace(valid, graph=graph.name, n=graph.n, family=family, sizes=tuple(sizes))


def _solution_cost(content: Record, problem: Problem) -> Fraction:
    n, k = problem.linear.shape
    chosen = indices(content.get("solution"), "the solution", k, n)
    fits = (np.bincount(chosen, minlength=k) == problem.capacities).all()
    require(fits, "the solution is no assignment")
    cost, upper = problem.cost(chosen), _bound(content.get("upper"), "upper")
    require(cost <= upper, "the solution costs more than the upper bound")
    return cost


def check_three_point_cut(proof: Record, adjacent: Bools, lower: int, progress: Listener) -> None:
    """Prove by the three-point relaxation that a cut is above what an ordering could tolerate."""
    n = len(adjacent)
    sizes, tolerated = cut_sizes(proof, n, lower)
    problem = Problem(
        adjacent.astype(float), CUT, CUT.diagonal(), np.zeros((n, 3)), np.array(sizes)
    )
    check_three_point(proof, problem, np.ones((n, 3), dtype=bool), Fraction(tolerated))


def _bound(value: Any, which: str) -> Fraction:
    finite = type(value) is int or (type(value) is float and np.isfinite(value))
    require(finite, f"the {which} bound must be a finite number")
    return Fraction(value)


def _qap(content: Record, proof: Record) -> tuple[Problem, Problem]:
    """The problem as it is stated, and as the proof sees it."""
    n = len(items(content.get("flow"), "the flows"))
    require(0 < n <= MAX_ALGEBRA_POINTS, f"a QAP has from 1 to {MAX_ALGEBRA_POINTS:,} facilities")
    flow, distance = (
        numbers(content.get(key), f"the {key}s", n, n) for key in ("flow", "distance")
    )
    linear: Floats = np.zeros((n, n))
    if content.get("linear") is not None:
        linear = numbers(content["linear"], "the linear costs", n, n)
    whole = Problem(flow, distance, distance.diagonal(), linear, np.ones(n, dtype=np.int64))
    require(type(proof.get("swapped")) is bool, "swapped must be true or false")
    sides = (distance, flow, linear.T) if proof["swapped"] else (flow, distance, linear)
    return whole, with_twins_as_slots(*sides, indices(proof.get("classes"), "the classes", n, n))


def _graph_problem(graph: StatedGraph, weights: Any, sizes: list[int], is_cut: bool) -> Problem:
    n, k = graph.n, len(sizes)
    require(n <= MAX_ALGEBRA_POINTS, f"such a proof takes up to {MAX_ALGEBRA_POINTS:,} vertices")
    require(weights is None or graph.listed is not None, "weights need a list of edges")
    matrix, (u, v) = np.zeros((n, n)), graph.edges.T
    matrix[u, v] = 1.0 if weights is None else numbers([weights], "the weights", 1, len(u))[0]
    slots = CUT if is_cut else (1 - np.eye(k)) / 2
    return Problem(matrix + matrix.T, slots, slots.diagonal(), np.zeros((n, k)), np.array(sizes))
