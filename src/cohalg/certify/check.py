"""Checking a whole certificate: its graph, its ordering and its proof."""

import dataclasses
import os
import time
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from cohalg.certify import document
from cohalg.certify.assignments.check import check_assignment, check_three_point_cut
from cohalg.certify.cuts import check_cut, check_eigenvalue
from cohalg.certify.document import Record, distinct, indices, integer, record, require
from cohalg.certify.families.proofs import check_family
from cohalg.certify.formula import check_formula
from cohalg.certify.graphs import StatedGraph, arcs, read_graph
from cohalg.certify.linkage import check_linkage
from cohalg.certify.prefixes import check_prefix
from cohalg.certify.rules import cut_sizes
from cohalg.certify.verification import Verification
from cohalg.certify.windows import check_windows
from cohalg.errors import InputError
from cohalg.limits import MAX_ALGEBRA_POINTS
from cohalg.progress import Listener, Progress, as_listener

_CHECKS = {
    "eigenvalue": check_eigenvalue,
    "cut": check_cut,
    "three-point": check_three_point_cut,
    "formula": check_formula,
    "prefix": check_prefix,
    "window": check_windows,
    "linkage": check_linkage,
}


def verify(path: str | os.PathLike[str], *, progress: Listener | None = None) -> Verification:
    """Check a certificate from `bandwidth`, `qap`, `partition` or `mincut`, without their code.

    Parameters
    ----------
    path
        The certificate's file.
    progress
        A function, called with a `Progress` as the work goes on.

    Raises
    ------
    InputError
        Only if the file cannot be read. Any fault in its content gives ``valid=False``.
    """
    started, listener = time.monotonic(), as_listener(progress)
    try:
        result = verify_document(document.read(path), listener)
    except document.Unreadable:
        raise
    except InputError as error:
        result = Verification(False, reason=str(error))
    return dataclasses.replace(result, seconds=time.monotonic() - started)


def verify_document(content: Record, progress: Listener | None = None) -> Verification:
    """Check a parsed certificate."""
    started, listener = time.monotonic(), as_listener(progress)
    try:
        result = _check(content, listener)
    except (InputError, np.linalg.LinAlgError) as error:
        result = Verification(False, reason=str(error))
    return dataclasses.replace(result, seconds=time.monotonic() - started)


def _check(content: Record, progress: Listener) -> Verification:
    document.require_format(content)
    if content["format"] == document.ASSIGNMENT:
        return check_assignment(content, progress)
    graph = read_graph(content)
    name, n, family = graph.name, graph.n, graph.family is not None
    lower, upper = integer(content.get("lower"), "the lower bound", 0, n - 1), None
    if content.get("upper") is not None or graph.listed is not None:
        upper = integer(content.get("upper"), "the upper bound", 0, n - 1)
        width = _width(content.get("ordering"), graph)
        require(width <= upper, f"the ordering has width {width}, above the upper bound {upper}")
        require(lower <= width, f"the lower bound {lower} is above the ordering's width, {width}")

    kind = None
    if content.get("proof") is None:
        has_edge = graph.family.edge_count if graph.family else len(graph.edges)
        require(lower <= bool(has_edge), f"the lower bound {lower} has no proof")
    elif (proof := record(content["proof"], "the proof")).get("kind") == "family":
        sizes, tolerated = cut_sizes(proof, n, lower)
        check_family(proof, graph.named_family(), sizes, True, Fraction(tolerated))
    else:
        kind = proof.get("kind")
        require(kind in ("ball", *_CHECKS), "the proof is of no known kind")
        induced = subgraph_of(proof, graph)
        progress(Progress(f"checking the {kind} proof"))
        if kind == "ball":
            _check_balls(proof.get("centre"), induced, lower)
        else:
            _CHECKS[proof["kind"]](proof, induced.astype(bool).toarray(), lower, progress)
    replayed = kind in ("formula", "prefix")
    basis: Any = "replayed" if replayed else "checked"
    return Verification(True, lower, upper, basis, name, n, family, problem="bandwidth")


def subgraph_of(proof: Record, graph: StatedGraph) -> Any:
    """The sparse adjacency matrix of the subgraph that a proof is about."""
    n, (u, v) = graph.n, graph.edges.T
    vertices = indices(proof.get("vertices"), "the proof's vertices", n)
    require(len(vertices) and distinct(vertices), "the proof's vertices are none, or repeat")
    small = len(vertices) <= MAX_ALGEBRA_POINTS
    local = proof.get("kind") == "ball" and proof.get("centre") is not None
    require(small or local, f"such a proof takes up to {MAX_ALGEBRA_POINTS:,} vertices")
    return (arcs(u, v, n) + arcs(v, u, n))[vertices][:, vertices]


def _width(listed: Any, graph: StatedGraph) -> int:
    ordering = indices(listed, "the ordering", graph.n, graph.n)
    require(distinct(ordering), "the ordering repeats a vertex")
    return int(np.abs(np.diff(np.argsort(ordering)[graph.edges])).max(initial=0))


def _check_balls(centre: Any, adjacency: Any, lower: int) -> None:
    """At width k, a ball of radius r holds at most 2rk others, and rk around the first vertex."""
    n, sides = adjacency.shape[0], 1 if centre is None else 2
    for vertex in range(n) if centre is None else [integer(centre, "the centre", 0, n - 1)]:
        distances = csgraph.dijkstra(adjacency, indices=vertex, unweighted=True)
        others = np.bincount(distances[np.isfinite(distances)].astype(np.int64))[1:].cumsum()
        crowded = others > sides * np.arange(1, len(others) + 1) * (lower - 1)
        require(lower == 0 or crowded.any(), f"the balls do not prove the lower bound {lower}")
