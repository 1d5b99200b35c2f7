"""Checking a whole certificate: its graph, its ordering and its proof."""

import dataclasses
import os
import time
from typing import Any, Literal

import numpy as np
from scipy.sparse import csgraph

from cohalg._display import Displayed
from cohalg.certify import document
from cohalg.certify.cuts import check_cut, check_eigenvalue
from cohalg.certify.document import Record, distinct, indices, integer, pairs, record, require
from cohalg.certify.formula import check_formula
from cohalg.certify.graphs import arcs, check_family
from cohalg.certify.prefixes import check_prefix
from cohalg.certify.windows import check_windows
from cohalg.errors import InputError
from cohalg.limits import MAX_ALGEBRA_POINTS, MAX_VERTICES
from cohalg.progress import Listener, Progress, as_listener

__all__ = ["Verification", "verify"]

_CHECKS = {
    "eigenvalue": check_eigenvalue,
    "cut": check_cut,
    "formula": check_formula,
    "prefix": check_prefix,
    "window": check_windows,
}


@dataclasses.dataclass(frozen=True, repr=False)
class Verification(Displayed):
    """What a certificate proves. An invalid one has only a ``reason``.

    ``basis`` is "checked" if the file holds the lower bound's whole proof, and "replayed" if the
    checker repeated a search. ``family`` says that the graph is the family member that its name
    ``graph`` denotes; any other name is only a label.
    """

    valid: bool
    lower: int | None = None
    upper: int | None = None
    basis: Literal["checked", "replayed", ""] = ""
    graph: str = ""
    n: int | None = None
    family: bool = False
    reason: str = ""
    seconds: float = 0.0

    def _headline(self) -> tuple[str, ...]:
        return ("valid", "lower", "upper", "basis") if self.valid else ("valid", "reason")

    def _details(self) -> tuple[str, ...]:
        return ("graph", "n", "family") if self.valid else ()


def verify(path: str | os.PathLike[str], *, progress: Listener | None = None) -> Verification:
    """Check a certificate from `bandwidth`, without the code that found its bounds.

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
    graph = record(content.get("graph"), "the graph")
    require(type(graph.get("name")) is str, "the graph's name must be a string")
    name, n = graph["name"], integer(graph.get("n"), "the number of vertices", 1, MAX_VERTICES)
    edges = np.sort(pairs(graph.get("edges"), "the edges", n))
    u, v = edges.T
    require((u < v).all() and distinct(u * n + v), "the graph has a loop or a repeated edge")
    family = check_family(name, n, edges)

    upper = integer(content.get("upper"), "the upper bound", 0, n - 1)
    ordering = indices(content.get("ordering"), "the ordering", n, n)
    require(distinct(ordering), "the ordering repeats a vertex")
    position = np.argsort(ordering)
    width = int(np.abs(position[u] - position[v]).max(initial=0))
    require(width <= upper, f"the ordering has width {width}, above the upper bound {upper}")

    lower = integer(content.get("lower"), "the lower bound", 0, n - 1)
    require(lower <= width, f"the lower bound {lower} is above the ordering's width, {width}")
    kind = None
    if content.get("proof") is None:
        require(lower <= 1, f"the lower bound {lower} has no proof")
    else:
        proof = record(content["proof"], "the proof")
        kind = proof.get("kind")
        require(kind in ("ball", *_CHECKS), "the proof is of no known kind")
        vertices = indices(proof.get("vertices"), "the proof's vertices", n)
        require(len(vertices) and distinct(vertices), "the proof's vertices are none, or repeat")
        small = len(vertices) <= MAX_ALGEBRA_POINTS
        local = kind == "ball" and proof.get("centre") is not None
        require(small or local, f"such a proof takes up to {MAX_ALGEBRA_POINTS:,} vertices")
        induced = (arcs(u, v, n) + arcs(v, u, n))[vertices][:, vertices]
        progress(Progress(f"checking the {kind} proof"))
        if kind == "ball":
            _check_balls(proof.get("centre"), induced, lower)
        else:
            _CHECKS[proof["kind"]](proof, induced.astype(bool).toarray(), lower, progress)
    replayed = kind in ("formula", "prefix")
    return Verification(True, lower, upper, "replayed" if replayed else "checked", name, n, family)


def _check_balls(centre: Any, adjacency: Any, lower: int) -> None:
    """At width k, a ball of radius r holds at most 2rk others, and rk around the first vertex."""
    n, sides = adjacency.shape[0], 1 if centre is None else 2
    for vertex in range(n) if centre is None else [integer(centre, "the centre", 0, n - 1)]:
        distances = csgraph.dijkstra(adjacency, indices=vertex, unweighted=True)
        others = np.bincount(distances[np.isfinite(distances)].astype(np.int64))[1:].cumsum()
        crowded = others > sides * np.arange(1, len(others) + 1) * (lower - 1)
        require(lower == 0 or crowded.any(), f"the balls do not prove the lower bound {lower}")
